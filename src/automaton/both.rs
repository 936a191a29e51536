//! Two machines as one, so that a search can compare a state of each.

use super::{Label, Machine, Pair, StateId};
use crate::limits::{Budget, Exhausted};

/// Two machines over one alphabet, side by side: the left's states get the even numbers and the
/// right's the odd. Neither size has to be known.
pub(crate) struct Both<A, B>(pub(crate) A, pub(crate) B);

const LEFT: u32 = 0;
const RIGHT: u32 = 1;

/// The numbers in [`Both`] of a state of each side.
pub(crate) fn both(left: StateId, right: StateId) -> Pair {
    [joined(LEFT, left), joined(RIGHT, right)]
}

#[inline(always)]
fn joined(side: u32, own: StateId) -> StateId {
    StateId::from_raw(2 * own.raw() + side)
}

/// The side that a state belongs to, and its number there.
#[inline(always)]
fn split(state: StateId) -> (u32, StateId) {
    (state.raw() % 2, StateId::from_raw(state.raw() / 2))
}

impl<A: Machine, B: Machine> Machine for Both<A, B> {
    fn letters(&self) -> usize {
        self.0.letters()
    }

    #[inline(always)]
    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        let (side, own) = split(state);
        let from = row.len();
        if side == LEFT {
            self.0.expand(own, budget, row)?;
        } else {
            self.1.expand(own, budget, row)?;
        }
        for target in &mut row[from..] {
            *target = joined(side, *target);
        }
        Ok(())
    }

    #[inline]
    fn label(&self, state: StateId) -> Label {
        match split(state) {
            (LEFT, own) => self.0.label(own),
            (_, own) => self.1.label(own),
        }
    }

    #[inline]
    fn is_dead(&self, state: StateId) -> bool {
        match split(state) {
            (LEFT, own) => self.0.is_dead(own),
            (_, own) => self.1.is_dead(own),
        }
    }

    #[inline(always)]
    fn touch(&self, state: StateId) -> u32 {
        match split(state) {
            (LEFT, own) => self.0.touch(own),
            (_, own) => self.1.touch(own),
        }
    }

    fn size_hint(&self) -> usize {
        2 * self.0.size_hint().max(self.1.size_hint())
    }
}
