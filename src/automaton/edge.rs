//! One transition.

use super::StateId;
use crate::alphabet::Letter;

/// The letter of an empty move. It sorts after every real one.
pub(crate) const EPSILON: Letter = Letter::NONE;

/// A transition. Edges sort by source, then by letter, then by target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub(crate) from: StateId,
    pub(crate) letter: Letter,
    pub(crate) to: StateId,
}

impl Edge {
    #[inline]
    pub(crate) fn new(from: StateId, letter: Letter, to: StateId) -> Self {
        Self { from, letter, to }
    }
}

/// The letter and the target of a transition whose source is known.
pub(crate) type Move = (Letter, StateId);
