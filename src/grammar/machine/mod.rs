//! The rules of two grammars as a machine that the searches can run on.
//!
//! [`symbols`] numbers all that the rules can match. [`builder`] turns the rules into a [`system`]
//! of equations, out of shared [`terms`] and with the left [`recursion`] removed. [`stacks`] runs
//! that.

pub(crate) mod builder;
mod recursion;
pub(crate) mod stacks;
pub(crate) mod symbols;
pub(crate) mod system;
pub(crate) mod terms;
