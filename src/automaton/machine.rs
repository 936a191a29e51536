//! What the searches need from a machine, however it is built.

use index_vec::Idx;

use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

id_type! {
    /// A state's number in its machine.
    pub(crate) struct StateId;
}

impl StateId {
    /// In a stored table, the target of a transition that is missing.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// In a [`Machine`] that has one, the state that rejects and is never left: the sink of a
    /// table, or the empty set.
    pub(crate) const DEAD: Self = Self(0);

    /// Turns [`StateId::NONE`] into `None`.
    #[inline]
    pub(crate) fn if_any(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    /// The number that this state has when `states` others are put before it.
    #[inline]
    pub(crate) fn after(self, states: usize) -> Self {
        Self::new(self.index() + states)
    }
}

id_type! {
    /// What a state shows to the outside: whether it accepts, or the number of an output.
    pub(crate) struct Label;
}

impl Label {
    /// A rejecting state, or one with no output.
    pub(crate) const REJECT: Self = Self(0);
    pub(crate) const ACCEPT: Self = Self(1);

    #[inline]
    pub(crate) fn accepts(self) -> bool {
        self != Self::REJECT
    }
}

impl From<bool> for Label {
    #[inline]
    fn from(accepts: bool) -> Self {
        Self(accepts.into())
    }
}

/// A left and a right state of one machine.
pub(crate) type Pair = [StateId; 2];

/// A complete deterministic machine with labelled states, which may be built as it is explored.
///
/// State numbers should be dense, since the searches index tables by them. The first three methods
/// define the machine. The others are hints that make a search faster.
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

    /// True only if every state reachable from here rejects. False is always safe.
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
    /// What the sets are made of, such as the states of an NFA. Its numbers should be dense too.
    type Member: Idx;

    /// The members, increasing.
    fn members(&self, state: StateId) -> &[Self::Member];

    /// The state with exactly these members, which are increasing.
    fn state_of(
        &mut self,
        members: &[Self::Member],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted>;

    /// Like [`Machine::expand`], but where the row `other` has a dead state, any state will do.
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
