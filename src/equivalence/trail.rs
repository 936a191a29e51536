//! How a search got to where it is.
//!
//! A search does not carry words around. Each visit points to the one that it came from, so the
//! visits form a tree, and a word is rebuilt only when somebody asks for it.

use index_vec::IndexVec;

use crate::alphabet::Letter;
use crate::id::{IdSlice, id_type};

/// A word, as letters.
pub(crate) type Path = Vec<Letter>;

id_type! {
    /// The position of a visit in its [`Trail`].
    pub(crate) struct VisitId;
}

/// An arrival at some place, such as a pair of states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit<T> {
    pub(crate) place: T,
    /// The visit before it. One that a search began with is its own parent.
    pub(crate) parent: VisitId,
    /// The letter between the two.
    pub(crate) letter: Letter,
}

/// Visits in the order in which they were made, so a breadth-first search can use it as its queue.
pub(crate) struct Trail<T>(IndexVec<VisitId, Visit<T>>);

impl<T> Trail<T> {
    pub(crate) fn with_capacity(visits: usize) -> Self {
        Self(IndexVec::with_capacity(visits))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn visits(&self) -> &IdSlice<VisitId, Visit<T>> {
        &self.0
    }

    /// The visits after the first `earlier`.
    pub(crate) fn since(&self, earlier: usize) -> &[Visit<T>] {
        &self.0.raw[earlier..]
    }

    #[inline]
    pub(crate) fn place(&self, visit: VisitId) -> &T {
        &self.0[visit].place
    }

    /// Records a place that the empty word leads to.
    pub(crate) fn start(&mut self, place: T) -> VisitId {
        self.extend(self.0.next_idx(), Letter::NONE, place)
    }

    /// Records a place that a letter leads to from an earlier visit.
    #[inline]
    pub(crate) fn extend(&mut self, parent: VisitId, letter: Letter, place: T) -> VisitId {
        self.0.push(Visit {
            place,
            parent,
            letter,
        })
    }

    /// The word that led to a visit.
    pub(crate) fn path_to(&self, visit: VisitId) -> Path {
        self.trace(visit).1
    }

    /// The start that a visit comes from, and the word from there.
    pub(crate) fn trace(&self, mut visit: VisitId) -> (VisitId, Path) {
        let mut path = Vec::new();
        while self.0[visit].parent != visit {
            path.push(self.0[visit].letter);
            visit = self.0[visit].parent;
        }
        path.reverse();
        (visit, path)
    }
}
