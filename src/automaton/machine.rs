//! What the searches need from a machine, however it is built.

use crate::limits::{Budget, Exhausted};

/// A state's number in its machine.
pub(crate) type StateId = u32;

/// What a state shows to the outside. Acceptors use 1 for accepting and 0 for rejecting.
pub(crate) type Label = u32;

/// A complete deterministic machine with labelled states, which may be built as it is explored.
///
/// State numbers should be dense, since the searches index tables by them.
pub(crate) trait Machine {
    /// The size of the alphabet.
    fn letters(&self) -> usize;

    /// Appends the successor of `state` under each letter in turn. Work and new states are charged
    /// to `budget`.
    ///
    /// After an error the machine must still be usable with another budget.
    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted>;

    fn label(&self, state: StateId) -> Label;

    /// True only if every state reachable from here has the label 0. It is a hint: false is always
    /// safe.
    fn is_dead(&self, _state: StateId) -> bool {
        false
    }

    /// Reads something of a state's row, to bring it into the cache. The value means nothing.
    fn touch(&self, _state: StateId) -> u32 {
        0
    }

    /// How many states exist before any is explored.
    fn size_hint(&self) -> usize {
        0
    }
}

/// An acceptor whose states are sets, each accepting the union of what its members accept. This
/// allows pruning.
pub(crate) trait Sets: Machine {
    /// The members, increasing. They should be dense numbers too.
    fn members(&self, state: StateId) -> &[u32];

    /// The state with exactly these members, which are increasing.
    fn state_of(&mut self, members: &[u32], budget: &mut Budget) -> Result<StateId, Exhausted>;

    /// Like [`Machine::expand`], but where `other` has a dead state, any state will do.
    fn expand_beside(
        &mut self,
        state: StateId,
        _other: &[StateId],
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        self.expand(state, budget, row)
    }
}

/// Two machines over one alphabet, side by side: the left's states get the even numbers and the
/// right's the odd.
pub(crate) struct Both<A, B>(pub(crate) A, pub(crate) B);

/// The numbers in [`Both`] of a state of each side.
pub(crate) fn both(left: StateId, right: StateId) -> [StateId; 2] {
    [2 * left, 2 * right + 1]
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
        let (side, from) = (state & 1, row.len());
        if side == 0 {
            self.0.expand(state / 2, budget, row)?
        } else {
            self.1.expand(state / 2, budget, row)?
        }
        row[from..]
            .iter_mut()
            .for_each(|target| *target = 2 * *target + side);
        Ok(())
    }

    #[inline]
    fn label(&self, state: StateId) -> Label {
        if state & 1 == 0 {
            self.0.label(state / 2)
        } else {
            self.1.label(state / 2)
        }
    }

    #[inline]
    fn is_dead(&self, state: StateId) -> bool {
        if state & 1 == 0 {
            self.0.is_dead(state / 2)
        } else {
            self.1.is_dead(state / 2)
        }
    }

    #[inline(always)]
    fn touch(&self, state: StateId) -> u32 {
        if state & 1 == 0 {
            self.0.touch(state / 2)
        } else {
            self.1.touch(state / 2)
        }
    }

    fn size_hint(&self) -> usize {
        2 * self.0.size_hint().max(self.1.size_hint())
    }
}
