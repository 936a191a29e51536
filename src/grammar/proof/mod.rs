//! Proving two versions the same, or finding a string that tells them apart.
//!
//! [`rules`] compares rules as context-free languages, [`lexer`] compares lexers whole, and
//! [`terminals`] handles tokens that are matched one at a time. [`generated`] turns what holds for
//! the rules into what holds for the parser that a tool makes of them, with the tables of [`lr`].
//! Each gives a [`finding`].

pub(crate) mod finding;
pub(crate) mod generated;
pub(crate) mod lexer;
pub(crate) mod lr;
pub(crate) mod rules;
pub(crate) mod terminals;
