//! The rules of two grammars as a machine that the searches can run on.
//!
//! [`symbols`] numbers all that the rules can match, [`system`] turns the rules into equations
//! over shared terms, and [`stacks`] runs those.

pub(crate) mod stacks;
pub(crate) mod symbols;
pub(crate) mod system;
