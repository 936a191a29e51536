//! How tree-sitter settles [`conflicts`], and how its [`lexer`] chooses a token.

mod conflicts;
mod lexer;

pub(super) use conflicts::{actions, is_repetition};
pub(super) use lexer::{Lexer, preference};
