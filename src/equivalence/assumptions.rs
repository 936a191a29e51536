//! The two plain ways to keep assumed pairs: merged in a union-find, or one by one.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use hashbrown::HashSet;

use super::Pair;
use super::closure::Assumptions;
use crate::automaton::{Machine, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(StateId);

impl UnifyKey for Key {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "state"
    }
}

/// For equivalence, which is symmetric and transitive: classes of states, by rank and with path
/// compression.
///
/// Each new pair merges two classes, so there are fewer pairs than states.
pub(crate) struct Merged(InPlaceUnificationTable<Key>);

impl Merged {
    pub(crate) fn new(machine: &impl Machine) -> Self {
        let mut merged = Self(InPlaceUnificationTable::new());
        merged.0.reserve(machine.size_hint().max(16));
        merged.grow(machine.size_hint());
        merged
    }

    #[cold]
    fn grow(&mut self, states: usize) {
        (self.0.len()..states).for_each(|_| _ = self.0.new_key(()));
    }
}

impl<M> Assumptions<M> for Merged {
    #[inline(always)]
    fn add(&mut self, pair: Pair, _: &mut M, _: &mut Budget) -> Result<Option<Pair>, Exhausted> {
        let needed = pair[0].max(pair[1]) as usize + 1;
        if needed > self.0.len() {
            self.grow(needed);
        }
        let left = self.0.inlined_probe_key_value(Key(pair[0])).0;
        let right = self.0.inlined_probe_key_value(Key(pair[1])).0;
        if left == right {
            return Ok(None);
        }
        self.0.union(left, right);
        Ok(Some(pair))
    }

    fn most_pairs(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn prefetch(&self, states: &[StateId]) {
        let known = states
            .iter()
            .filter(|&&state| (state as usize) < self.0.len());
        std::hint::black_box(
            known
                .filter(|&&state| self.0.try_probe_value(Key(state)).is_some())
                .count(),
        );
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
        let is_plain = match self.expect {
            Expect::Same => left == right,
            Expect::Subset => left == right || machine.is_dead(left),
            Expect::Superset => left == right || machine.is_dead(right),
            Expect::Disjoint => machine.is_dead(left) || machine.is_dead(right),
            Expect::Cover => false,
        };
        if is_plain || !self.pairs.insert(u64::from(left) << 32 | u64::from(right)) {
            return Ok(None);
        }
        budget.allocate(16)?;
        Ok(Some(pair))
    }
}
