//! One change to an automaton, of the kinds that undo a slip.

use crate::alphabet::{Alphabet, Letter, Word};
use crate::automaton::StateId;

/// A label during the search, which copies many edits and so borrows their letters. The edit that
/// is found has a [`Word`] instead.
pub(super) type Letters<'a> = &'a [Letter];

/// A transition between two drawn states. Its label may be empty, or longer than one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::grade) struct Transition<L> {
    pub(in crate::grade) from: StateId,
    pub(in crate::grade) label: L,
    pub(in crate::grade) to: StateId,
}

impl Transition<Letters<'_>> {
    /// Whether `rest` begins with the label.
    #[inline]
    pub(super) fn reads(&self, rest: &[Letter]) -> bool {
        // A label is mostly one letter, which `starts_with` would hand to `memcmp`.
        self.label.len() <= rest.len() && self.label.iter().zip(rest).all(|(a, b)| a == b)
    }

    fn spelled(self, alphabet: &Alphabet) -> Transition<Word> {
        Transition {
            from: self.from,
            label: alphabet.word(self.label),
            to: self.to,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grade) enum Edit<L> {
    /// The state becomes accepting, or stops being so.
    Flip(StateId),
    /// The state becomes the only start.
    Start(StateId),
    Add(Transition<L>),
    Remove(Transition<L>),
    Change {
        old: Transition<L>,
        new: Transition<L>,
    },
}

impl<'a> Edit<Letters<'a>> {
    /// The transition that goes.
    #[inline]
    pub(super) fn removed(self) -> Option<Transition<Letters<'a>>> {
        match self {
            Self::Remove(old) | Self::Change { old, .. } => Some(old),
            Self::Flip(_) | Self::Start(_) | Self::Add(_) => None,
        }
    }

    /// The transition that comes.
    #[inline]
    pub(super) fn added(self) -> Option<Transition<Letters<'a>>> {
        match self {
            Self::Add(new) | Self::Change { new, .. } => Some(new),
            Self::Flip(_) | Self::Start(_) | Self::Remove(_) => None,
        }
    }

    pub(super) fn spelled(self, alphabet: &Alphabet) -> Edit<Word> {
        match self {
            Self::Flip(state) => Edit::Flip(state),
            Self::Start(state) => Edit::Start(state),
            Self::Add(new) => Edit::Add(new.spelled(alphabet)),
            Self::Remove(old) => Edit::Remove(old.spelled(alphabet)),
            Self::Change { old, new } => Edit::Change {
                old: old.spelled(alphabet),
                new: new.spelled(alphabet),
            },
        }
    }
}
