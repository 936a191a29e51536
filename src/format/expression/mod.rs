//! Regular expressions as a course on automata writes them: union, concatenation and star, and
//! nothing else.

mod doubts;
mod read;
mod spellings;
mod terms;
mod tokens;
mod write;

pub(crate) use read::read;
pub(crate) use spellings::{DOUBTFUL, is_operator, meaning_of_doubtful, unpasted};
pub(crate) use tokens::Syntax;
