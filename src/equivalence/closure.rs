//! The forward closure of Hopcroft and Karp.
//!
//! Assume that the two start states agree. Then so must their successors under each letter, and
//! theirs, and so on. A pair that already follows from the assumptions is skipped. If an assumed
//! pair has labels that disagree, the word that led to it is a witness; if the pairs run out first,
//! the assumptions prove each other.
//!
//! Pairs are taken first in, first out, and letters in order, so the witness is the least one. For
//! suppose that the least were `uw`, and the pair at `u` had been skipped. It follows from earlier
//! pairs, so `w` separates one of those, and that pair's own word followed by `w` would be a
//! smaller witness.

use std::ops::Range;

use super::assumptions::Assumptions;
use super::prefetch::Prefetch;
use super::refutes;
use super::successors::Successors;
use super::trail::{Path, Trail, Visit, VisitId};
use crate::automaton::{Machine, Pair};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// One search, which can be looked at after it has run.
pub(crate) struct Closure<A> {
    expect: Expect,
    assumptions: A,
    /// Every assumed pair. Those whose successors have not been assumed yet are the queue.
    trail: Trail<Pair>,
    /// The first assumed pair whose labels disagree.
    conflict: Option<VisitId>,
    successors: Successors,
    prefetch: Prefetch,
}

impl<A> Closure<A> {
    /// Searches to the end, or through all words of at most `depth` letters.
    pub(crate) fn run<M: Machine>(
        machine: &mut M,
        starts: Pair,
        expect: Expect,
        assumptions: A,
        depth: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted>
    where
        A: Assumptions<M>,
    {
        let mut search = Self::new(machine, expect, assumptions);
        if let Some(pair) = search.assumptions.add(starts, machine, budget)? {
            search.trail.start(pair);
        }
        search.look_for_conflict(0, machine);

        // The first `taken` pairs have had their successors assumed, and the others wait. Those
        // before `level_end` are reached by words of `length` letters.
        let mut taken = 0;
        let mut length = 0;
        let mut level_end = search.trail.len();
        while search.conflict.is_none() && taken < level_end && Some(length) != depth {
            let block = taken..level_end.min(taken + search.prefetch.block);
            taken = block.end;
            search.take(block, machine, budget)?;
            if taken == level_end {
                length += 1;
                level_end = search.trail.len();
            }
        }
        Ok(search)
    }

    /// Assumes the successors of some waiting pairs.
    #[inline]
    fn assume_successors<M: Machine>(
        &mut self,
        block: Range<usize>,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<(), Exhausted>
    where
        A: Assumptions<M>,
    {
        budget.spend(block.len() * (4 + machine.letters() / 8))?;
        let visits = &self.trail.visits().raw[block.clone()];
        self.prefetch.rows(visits, machine);
        let pairs = visits.iter().map(|visit| visit.place);
        self.successors.fetch(pairs, machine, budget)?;
        self.prefetch
            .assumptions(&self.successors, &self.assumptions, machine);

        for (row, parent) in block.map(VisitId::new).enumerate() {
            for (letter, pair) in self.successors.row(row) {
                if let Some(new) = self.assumptions.add(pair, machine, budget)? {
                    self.trail.extend(parent, letter, new);
                }
            }
        }
        Ok(())
    }

    /// Assumes them, and checks the new pairs. A conflict among those that were assumed before the
    /// budget ran out is still an answer.
    #[inline]
    fn take<M: Machine>(
        &mut self,
        block: Range<usize>,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<(), Exhausted>
    where
        A: Assumptions<M>,
    {
        let known = self.trail.len();
        let outcome = self.assume_successors(block, machine, budget);
        self.look_for_conflict(known, machine);
        if self.conflict.is_some() {
            return Ok(());
        }
        outcome?;
        budget.check_states(self.trail.len())?;
        budget.allocate(size_of_val(self.trail.since(known)))
    }

    /// Checks the labels of the pairs after the first `known`.
    #[inline]
    fn look_for_conflict(&mut self, known: usize, machine: &impl Machine) {
        for (position, visit) in self.trail.since(known).iter().enumerate() {
            let [left, right] = visit.place;
            if refutes(self.expect, [machine.label(left), machine.label(right)]) {
                self.conflict = Some(VisitId::new(known + position));
                return;
            }
        }
    }

    fn new<M: Machine>(machine: &M, expect: Expect, assumptions: A) -> Self
    where
        A: Assumptions<M>,
    {
        Self {
            expect,
            trail: Trail::with_capacity(assumptions.most_pairs().max(32)),
            assumptions,
            conflict: None,
            successors: Successors::new(machine),
            prefetch: Prefetch::new(machine),
        }
    }

    /// The least witness, if there is one.
    pub(crate) fn witness(&self) -> Option<Path> {
        self.conflict.map(|conflict| self.path_to(conflict))
    }

    /// The assumed pairs in order, up to the conflict.
    pub(crate) fn visits(&self) -> &[Visit<Pair>] {
        let all = &self.trail.visits().raw;
        match self.conflict {
            Some(conflict) => &all[..=conflict.index()],
            None => all,
        }
    }

    /// The word that led to an assumed pair.
    pub(crate) fn path_to(&self, visit: VisitId) -> Path {
        self.trail.path_to(visit)
    }
}
