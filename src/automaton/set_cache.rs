//! What every lazy subset construction has to remember: its sets, and their rows once computed.

use std::ops::Range;

use bytemuck::NoUninit;
use index_vec::IndexVec;

use super::{Interner, Label, Move, StateId};
use crate::limits::{Budget, Exhausted};

/// Sets of `T` as numbered states. The empty set is [`StateId::DEAD`].
pub(crate) struct SetCache<T> {
    sets: Interner<StateId, T>,
    accepting: IndexVec<StateId, bool>,
    /// Where in `moves` the row of each expanded state lies.
    rows: IndexVec<StateId, Option<Range<usize>>>,
    /// The moves that do not lead to the empty set.
    moves: Vec<Move>,
}

impl<T: NoUninit> SetCache<T> {
    pub(crate) fn new() -> Self {
        let mut cache = Self {
            sets: Interner::default(),
            accepting: IndexVec::new(),
            rows: IndexVec::new(),
            moves: Vec::new(),
        };
        cache
            .state_of(&[], |_| false, &mut Budget::default())
            .expect("the default budget holds one state");
        cache
    }

    /// The state with these members, which are increasing. It accepts if one of them does.
    pub(crate) fn state_of(
        &mut self,
        members: &[T],
        accepts: impl Fn(T) -> bool,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let (state, is_new) = self.sets.intern(members, budget)?;
        if is_new {
            self.accepting
                .push(members.iter().any(|&member| accepts(member)));
            self.rows.push(None);
        }
        Ok(state)
    }

    #[inline]
    pub(crate) fn members(&self, state: StateId) -> &[T] {
        self.sets.get(state)
    }

    #[inline]
    pub(crate) fn label(&self, state: StateId) -> Label {
        self.accepting[state].into()
    }

    /// The moves of a state by increasing letter, if they have been kept.
    #[inline]
    pub(crate) fn row(&self, state: StateId) -> Option<&[Move]> {
        Some(&self.moves[self.rows[state].clone()?])
    }

    pub(crate) fn keep_row(
        &mut self,
        state: StateId,
        moves: &[Move],
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        budget.allocate(size_of_val(moves) + size_of::<Option<Range<usize>>>())?;
        let from = self.moves.len();
        self.moves.extend_from_slice(moves);
        self.rows[state] = Some(from..self.moves.len());
        Ok(())
    }
}

/// Appends a successor for each of `letters`: that of `moves`, or else the empty set.
#[inline]
pub(crate) fn spell_out(moves: &[Move], letters: usize, row: &mut Vec<StateId>) {
    let base = row.len();
    row.resize(base + letters, StateId::DEAD);
    for &(letter, target) in moves {
        row[base + letter.index()] = target;
    }
}
