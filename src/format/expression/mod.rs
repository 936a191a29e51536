//! Regular expressions as a course on automata writes them: union, concatenation and star, and
//! nothing else.

mod doubts;
mod read;
mod terms;
mod tokens;
mod write;

pub(crate) use read::read;
pub(crate) use tokens::Syntax;
