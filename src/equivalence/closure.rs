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

use std::hint::black_box;

use super::{Pair, Path};
use crate::alphabet::Letter;
use crate::automaton::{Machine, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// How many successors are fetched before any is looked up. The search is bound by memory latency,
/// and this lets the cache misses overlap.
const BLOCK: usize = 512;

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

/// An assumed pair, and the earlier one whose successor it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) pair: Pair,
    pub(crate) parent: u32,
    pub(crate) letter: Letter,
}

/// A search that can be advanced one word length at a time.
pub(crate) struct Closure<A> {
    expect: Expect,
    assumptions: A,
    /// Every assumed pair. Those from `taken` on are the queue.
    steps: Vec<Step>,
    taken: usize,
    /// How many pairs are taken at once.
    block: usize,
    refuted_at: Option<usize>,
    rows: [Vec<StateId>; 2],
}

impl<A> Closure<A> {
    pub(crate) fn new<M: Machine>(
        machine: &mut M,
        starts: Pair,
        expect: Expect,
        mut assumptions: A,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted>
    where
        A: Assumptions<M>,
    {
        let mut steps = Vec::with_capacity(assumptions.most_pairs().max(32));
        steps.extend(assumptions.add(starts, machine, budget)?.map(|pair| Step {
            pair,
            parent: 0,
            letter: 0,
        }));
        // A machine that is built on demand takes one pair at a time, so that nothing is built in
        // vain.
        let block = if machine.size_hint() > BLOCK {
            BLOCK.div_ceil(machine.letters() + 1)
        } else {
            1
        };
        let rows = [Vec::with_capacity(32), Vec::with_capacity(32)];
        let mut closure = Self {
            expect,
            assumptions,
            steps,
            taken: 0,
            block,
            refuted_at: None,
            rows,
        };
        closure.check_labels(machine, 0);
        Ok(closure)
    }

    /// Searches to the end, or through all words of at most `depth` letters, and returns the least
    /// witness.
    pub(crate) fn run<M: Machine>(
        &mut self,
        machine: &mut M,
        depth: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Path>, Exhausted>
    where
        A: Assumptions<M>,
    {
        for _ in 0..depth.unwrap_or(usize::MAX) {
            if self.is_over() {
                break;
            }
            self.advance(machine, budget)?;
        }
        Ok(self.witness())
    }

    /// Takes every waiting pair, and so looks at words one letter longer. After an error the search
    /// cannot go on.
    pub(crate) fn advance<M: Machine>(
        &mut self,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<(), Exhausted>
    where
        A: Assumptions<M>,
    {
        let waiting = self.steps.len();
        while self.taken < waiting && self.refuted_at.is_none() {
            let known = self.steps.len();
            let outcome = self.take(waiting.min(self.taken + self.block), machine, budget);
            self.check_labels(machine, known);
            if self.refuted_at.is_none() {
                outcome?;
                budget.check_states(self.steps.len())?;
                budget.allocate(size_of_val(&self.steps[known..]))?;
            }
        }
        Ok(())
    }

    /// Assumes the successors of the waiting pairs before `end`.
    #[inline]
    fn take<M: Machine>(
        &mut self,
        end: usize,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<(), Exhausted>
    where
        A: Assumptions<M>,
    {
        let (letters, [lefts, rights]) = (machine.letters(), &mut self.rows);
        budget.spend((end - self.taken) * (4 + letters / 8))?;
        lefts.clear();
        rights.clear();
        let block = &self.steps[self.taken..end];
        if block.len() > 1 {
            black_box(block.iter().fold(0, |all, step| {
                all ^ machine.touch(step.pair[0]) ^ machine.touch(step.pair[1])
            }));
        }
        for step in block {
            machine.expand(step.pair[0], budget, lefts)?;
            machine.expand(step.pair[1], budget, rights)?;
        }
        if self.block > 1 {
            self.assumptions.prefetch(lefts);
            self.assumptions.prefetch(rights);
            if block.len() == 1 {
                // In a chain there is no block to share the wait, so the next step's reads begin
                // now as well.
                black_box(lefts.iter().chain(&*rights).fold(0, |all, &state| {
                    all ^ machine.touch(state) ^ machine.label(state)
                }));
            }
        }
        let mut successors = lefts.iter().zip(rights.iter());
        for parent in self.taken as u32..end as u32 {
            for (letter, (&left, &right)) in (0..letters as Letter).zip(&mut successors) {
                if let Some(pair) = self.assumptions.add([left, right], machine, budget)? {
                    self.steps.push(Step {
                        pair,
                        parent,
                        letter,
                    });
                }
            }
        }
        self.taken = end;
        Ok(())
    }

    #[inline]
    fn check_labels(&mut self, machine: &impl Machine, from: usize) {
        let refutes = |step: &Step| {
            super::refutes(
                self.expect,
                [machine.label(step.pair[0]), machine.label(step.pair[1])],
            )
        };
        self.refuted_at = self.steps[from..]
            .iter()
            .position(refutes)
            .map(|position| from + position);
    }

    /// Whether there is a witness or nothing waits.
    pub(crate) fn is_over(&self) -> bool {
        self.refuted_at.is_some() || self.taken == self.steps.len()
    }

    pub(crate) fn witness(&self) -> Option<Path> {
        self.refuted_at.map(|step| self.path_to(step))
    }

    /// The assumed pairs in order, up to the one that refutes.
    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps[..self.refuted_at.map_or(self.steps.len(), |step| step + 1)]
    }

    /// The word that led to a step.
    pub(crate) fn path_to(&self, mut step: usize) -> Path {
        let mut path = Vec::new();
        while step != 0 {
            path.push(self.steps[step].letter);
            step = self.steps[step].parent as usize;
        }
        path.reverse();
        path
    }
}
