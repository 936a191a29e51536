//! What a table-driven parser does next, and what its lexer finds.

use crate::grammar::proof::lr::{LrStateId, ProductionId, TokenId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Shift(LrStateId),
    Reduce(ProductionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexed {
    /// A token for the parser, and where it ends.
    Token(TokenId, usize),
    /// Text that the parser does not see, and where it ends.
    Skipped(usize),
    /// No token matches, so the text is rejected.
    Nothing,
    /// It depends on something that is not modelled.
    Unknown,
}
