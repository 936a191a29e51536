//! What a reader took a mark for because of the alphabet that it was given.

use std::fmt;

use crate::text::quote;

/// A mark that is in no alphabet, and what it was taken to mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assumption {
    pub(crate) mark: String,
    pub(crate) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Union,
    EmptyWord,
    EmptySet,
    /// Any one symbol of the alphabet.
    AnySymbol,
    /// Only spacing.
    Nothing,
}

/// `"U" as union`.
impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self.meaning {
            Meaning::Union => "union",
            Meaning::EmptyWord => "the empty word",
            Meaning::EmptySet => "the empty set",
            Meaning::AnySymbol => "any symbol",
            Meaning::Nothing => "spacing",
        };
        write!(f, "{} as {meaning}", quote(&self.mark))
    }
}
