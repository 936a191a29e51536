//! A lexer: modes, the patterns that compete in each, and what a match does.

use super::expr::{Expr, RuleId};

/// A mode of ANTLR, or a start condition of flex.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub(crate) name: String,
    /// The longest match wins, and then the earliest entry.
    pub(crate) entries: Vec<Entry>,
    /// What runs when the input ends in this mode.
    pub(crate) at_end: Option<Action>,
}

/// One pattern of a mode, with its action.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// The rule that reports name it by.
    pub(crate) rule: RuleId,
    pub(crate) body: Expr,
    /// Whether it matches only at the start of a line.
    pub(crate) line_start: bool,
    pub(crate) action: Action,
}

/// What a lexer does with a match.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub(crate) emit: Emit,
    pub(crate) moves: Vec<Move>,
    /// A fingerprint of the code that the fields above do not describe, or 0 if there is none.
    pub(crate) code: u64,
    /// A fingerprint of the tokens and modes that the code names. `--trust-code` does not pass over
    /// a change of these.
    pub(crate) outlets: u64,
    /// The code may emit something else.
    pub(crate) uncertain: bool,
    /// What else it is seen to emit on some paths.
    pub(crate) alternatives: Vec<Emit>,
    /// The code may change the mode or the position, so what follows is not known.
    pub(crate) strays: bool,
    /// The code may keep less or more text than was matched.
    pub(crate) rewinds: bool,
    /// The code may hand the match on to the next best rule.
    pub(crate) rejects: bool,
}

/// What becomes of the matched text. The ids of edits hash the `Debug` output of this and of
/// [`Move`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Emit {
    #[default]
    Skip,
    /// The text becomes the start of the next token.
    More,
    Token(String),
    /// The first character is the token.
    FirstChar,
}

/// A change to the stack of modes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Set(String),
    Push(String),
    Pop,
}
