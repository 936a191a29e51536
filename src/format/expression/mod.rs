//! Regular expressions as a course on automata writes them: union, concatenation and star, and
//! nothing else.

mod doubts;
mod read;
mod write;

pub(crate) use read::{Syntax, read};
