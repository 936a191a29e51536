//! A pattern of a file, as the finders give it to the pairing.

use std::ops::Range;

use super::uses::Uses;
use super::value::Form;

/// How sure it is that something is a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It may be an ordinary string, and counts only if its other version is more than that.
    Doubtful,
    /// Its name and its text say so, but nothing in the file is seen to run it.
    Guessed,
    Sure,
}

#[derive(Clone, Debug)]
pub(super) struct Found {
    /// One for each way that conditions can go. There is at least one.
    pub(super) forms: Vec<Form>,
    /// The variable or key that holds it.
    pub(super) holder: Option<String>,
    /// The classes and functions around it, the outermost first.
    pub(super) scope: Vec<String>,
    /// Its bytes in the file.
    pub(super) span: Range<usize>,
    pub(super) uses: Uses,
    pub(super) certainty: Certainty,
    /// The library that runs it, if that is not the language's own.
    pub(super) other_engine: Option<&'static str>,
}

impl Found {
    pub(super) fn name(&self) -> Option<String> {
        self.holder.as_ref().or(self.scope.last()).cloned()
    }

    pub(super) fn has_text_of(&self, other: &Self) -> bool {
        self.forms == other.forms && self.other_engine == other.other_engine
    }
}

/// The patterns of one version of a file.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) sites: Vec<Found>,
    /// The bytes that could not be read, each with the reason.
    pub(super) gaps: Vec<(Range<usize>, &'static str)>,
}
