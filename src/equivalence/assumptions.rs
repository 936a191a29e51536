//! The pairs that a search has assumed to agree, and the two plain ways to keep them: merged in a
//! union-find, or one by one.

use std::hint::black_box;

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use hashbrown::HashSet;

use crate::automaton::{Machine, Pair, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The pairs assumed so far, with some way to tell what follows from them.
pub(crate) trait Assumptions<M> {
    /// Assumes `pair`, and returns the part of it that did not follow already.
    fn add(
        &mut self,
        pair: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted>;

    /// How many pairs can be assumed, if that is known.
    fn most_pairs(&self) -> usize {
        0
    }

    /// Brings what [`Assumptions::add`] will read about these states into the cache.
    fn prefetch(&self, _states: &[StateId]) {}
}

impl UnifyKey for StateId {
    type Value = ();

    #[inline]
    fn index(&self) -> u32 {
        self.raw()
    }

    #[inline]
    fn from_index(index: u32) -> Self {
        Self::from_raw(index)
    }

    fn tag() -> &'static str {
        "state"
    }
}

/// For equivalence, which is symmetric and transitive: classes of states, by rank and with path
/// compression.
///
/// Each new pair merges two classes, so there are fewer pairs than states.
pub(crate) struct Merged {
    classes: InPlaceUnificationTable<StateId>,
}

impl Merged {
    pub(crate) fn new(machine: &impl Machine) -> Self {
        let mut merged = Self {
            classes: InPlaceUnificationTable::new(),
        };
        merged.classes.reserve(machine.size_hint().max(16));
        merged.grow(machine.size_hint());
        merged
    }

    /// Gives each state that is not known yet a class of its own.
    #[cold]
    fn grow(&mut self, states: usize) {
        for _ in self.classes.len()..states {
            self.classes.new_key(());
        }
    }
}

impl<M> Assumptions<M> for Merged {
    #[inline(always)]
    fn add(&mut self, pair: Pair, _: &mut M, _: &mut Budget) -> Result<Option<Pair>, Exhausted> {
        let needed = pair[0].max(pair[1]).index() + 1;
        if needed > self.classes.len() {
            self.grow(needed);
        }
        let (left, ()) = self.classes.inlined_probe_key_value(pair[0]);
        let (right, ()) = self.classes.inlined_probe_key_value(pair[1]);
        if left == right {
            return Ok(None);
        }
        self.classes.union(left, right);
        Ok(Some(pair))
    }

    fn most_pairs(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    fn prefetch(&self, states: &[StateId]) {
        let mut roots = 0;
        for &state in states {
            if state.index() < self.classes.len() {
                roots += usize::from(self.classes.try_probe_value(state).is_some());
            }
        }
        black_box(roots);
    }
}

/// For any expectation: the pairs themselves, which makes the search a walk of the product machine.
pub(crate) struct Visited {
    expect: Expect,
    pairs: HashSet<u64>,
}

impl Visited {
    pub(crate) fn new(expect: Expect) -> Self {
        Self {
            expect,
            pairs: HashSet::with_capacity(28),
        }
    }
}

impl<M: Machine> Assumptions<M> for Visited {
    #[inline]
    fn add(
        &mut self,
        pair: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted> {
        let [left, right] = pair;
        let holds_anyway = match self.expect {
            Expect::Same => left == right,
            Expect::Subset => left == right || machine.is_dead(left),
            Expect::Superset => left == right || machine.is_dead(right),
            Expect::Disjoint => machine.is_dead(left) || machine.is_dead(right),
            Expect::Cover => false,
        };
        let key = u64::from(left.raw()) << 32 | u64::from(right.raw());
        if holds_anyway || !self.pairs.insert(key) {
            return Ok(None);
        }
        budget.allocate(16)?;
        Ok(Some(pair))
    }
}
