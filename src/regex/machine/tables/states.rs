//! The states of the deterministic machine, and their members.

use index_vec::IndexVec;

use super::ids::{Context, Guard, MemberId, Thread};
use super::rows::{Row, Rows};
use super::store::Store;
use crate::automaton::{Interner, StateId};

/// A state of the nondeterministic machine: all that decides which inputs a thread accepts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    pub(crate) thread: Thread,
    pub(crate) guard: Guard,
    pub(crate) context: Context,
}

#[derive(Clone, Copy)]
pub(crate) struct StateFacts {
    pub(crate) accepts: bool,
    /// Its successors, or [`Row::UNKNOWN`].
    pub(crate) row: Row<StateId>,
}

pub(crate) struct States {
    /// Each with whether it accepts at the end of the input.
    pub(crate) members: Store<MemberId, Member, bool>,
    pub(crate) sets: Interner<StateId, MemberId>,
    pub(crate) facts: IndexVec<StateId, StateFacts>,
    pub(crate) rows: Rows<StateId>,
}

impl States {
    pub(crate) fn new() -> Self {
        Self {
            members: Store::new(),
            sets: Interner::default(),
            facts: IndexVec::new(),
            rows: Rows::new(),
        }
    }

    /// This leaves out `sets`, which charges a budget itself.
    pub(crate) fn bytes(&self) -> usize {
        self.members.bytes() + self.facts.len() * size_of::<StateFacts>() + self.rows.bytes()
    }
}
