//! The forward search on sets of states, in the order that prunes most.
//!
//! A pair of small sets covers many larger ones, so small sets should come first, which is not the
//! order of their words. The verdict is found that way; the shortest length, by taking small sets
//! first within each length; and the least word of that length, by asking at each position whether
//! an earlier letter would do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::assumptions::Assumptions;
use super::successors::Successors;
use super::trail::{Path, Trail, VisitId};
use super::{Found, refutes};
use crate::alphabet::Letter;
use crate::automaton::{Pair, Sets};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// Assumptions that can tell what follows from them by union.
pub(crate) trait Pruning: Default {
    /// What each pair claims: [`Expect::Same`] or [`Expect::Subset`].
    const EXPECT: Expect;
}

/// A pair, and the length of the word that led to it.
#[derive(Clone, Copy)]
struct Reached {
    pair: Pair,
    length: u32,
}

#[derive(Clone, Copy)]
enum Order {
    SmallestSets,
    /// By length, up to a bound, and then by size.
    ShortestWord(usize),
}

/// A pair in the queue. The least is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// 0 if the order does not go by length.
    length: u32,
    size: u32,
    visit: VisitId,
}

/// A word that refutes one of the pairs that an exploration began with.
struct Refutation {
    /// The position of that pair.
    start: usize,
    path: Path,
}

/// A search with one kind of pruning.
pub(crate) struct Pruned<'a, M, P> {
    machine: &'a mut M,
    budget: &'a mut Budget,
    successors: Successors,
    /// What the last exploration assumed, for pruning and as a list.
    assumptions: P,
    assumed: Vec<Pair>,
}

impl<'a, M: Sets, P: Pruning + Assumptions<M>> Pruned<'a, M, P> {
    pub(crate) fn new(machine: &'a mut M, budget: &'a mut Budget) -> Self {
        Self {
            successors: Successors::new(machine),
            machine,
            budget,
            assumptions: P::default(),
            assumed: Vec::new(),
        }
    }

    /// The least word that refutes any of the pairs. If the budget runs out once some word is
    /// known, the best so far is returned.
    pub(super) fn search(
        mut self,
        starts: &[Pair],
        depth: Option<usize>,
    ) -> Result<Option<Found>, Exhausted> {
        let shortest = match depth {
            Some(depth) => match self.explore(starts, Order::ShortestWord(depth))? {
                Some(shortest) => shortest,
                None => return Ok(None),
            },
            None => {
                let Some(any) = self.explore(starts, Order::SmallestSets)? else {
                    return Ok(None);
                };
                let Ok(Some(shortest)) = self.explore(starts, Order::ShortestWord(any.path.len()))
                else {
                    return Ok(Some(Found {
                        path: any.path,
                        is_least: false,
                    }));
                };
                shortest
            }
        };
        let mut path = shortest.path;
        let is_least = self.lessen(starts, &mut path).is_ok();
        Ok(Some(Found { path, is_least }))
    }

    /// Pairs that prove each other and the first, unless it is false.
    pub(crate) fn prove(mut self, start: Pair) -> Result<Option<Vec<Pair>>, Exhausted> {
        match self.explore(&[start], Order::SmallestSets)? {
            Some(_) => Ok(None),
            None => Ok(Some(self.assumed)),
        }
    }

    /// Some word that refutes one of the pairs.
    fn explore(&mut self, starts: &[Pair], order: Order) -> Result<Option<Refutation>, Exhausted> {
        self.assumptions = P::default();
        self.assumed.clear();
        let mut trail = Trail::with_capacity(starts.len());
        for &pair in starts {
            trail.start(Reached { pair, length: 0 });
        }

        // The first `known` visits have been checked and queued. A pair is assumed only when it
        // leaves the queue, since a smaller one may have covered it by then.
        let mut known = 0;
        let mut queue = BinaryHeap::new();
        loop {
            for visit in (known..trail.len()).map(VisitId::new) {
                let reached = *trail.place(visit);
                if self.is_conflict(reached.pair) {
                    let (start, path) = trail.trace(visit);
                    let start = start.index();
                    return Ok(Some(Refutation { start, path }));
                }
                if let Some(waiting) = self.place_in_queue(visit, reached, order) {
                    queue.push(Reverse(waiting));
                }
            }
            self.budget.check_states(trail.len())?;
            self.budget.allocate(2 * size_of_val(trail.since(known)))?;
            known = trail.len();

            let Some(Reverse(Waiting { visit, .. })) = queue.pop() else {
                return Ok(None);
            };
            let Reached { pair, length } = *trail.place(visit);
            if let Some(new) = self.assumptions.add(pair, self.machine, self.budget)? {
                self.assumed.push(new);
                let length = length + 1;
                for (letter, pair) in self.successors_in_doubt(new)? {
                    trail.extend(visit, letter, Reached { pair, length });
                }
            }
        }
    }

    fn is_conflict(&self, pair: Pair) -> bool {
        refutes(P::EXPECT, pair.map(|state| self.machine.label(state)))
    }

    /// Nothing if the pair's successors lie past the bound.
    fn place_in_queue(&self, visit: VisitId, reached: Reached, order: Order) -> Option<Waiting> {
        let length = match order {
            Order::SmallestSets => 0,
            Order::ShortestWord(bound) if reached.length as usize >= bound => return None,
            Order::ShortestWord(_) => reached.length,
        };
        let [left, right] = reached
            .pair
            .map(|set| self.machine.members(set).len() as u32);
        let size = match P::EXPECT {
            Expect::Subset => right,
            _ => left + right,
        };
        Some(Waiting {
            length,
            size,
            visit,
        })
    }

    /// Each letter with the pair that it leads to, but for the pairs that hold at a glance.
    fn successors_in_doubt(
        &mut self,
        pair: Pair,
    ) -> Result<impl Iterator<Item = (Letter, Pair)>, Exhausted> {
        let is_inclusion = P::EXPECT == Expect::Subset;
        if is_inclusion {
            self.successors
                .fetch_where_left_lives(pair, self.machine, self.budget)?;
        } else {
            self.successors.fetch([pair], self.machine, self.budget)?;
        }
        self.budget.spend(4 + self.machine.letters() / 8)?;
        let machine = &*self.machine;
        let holds =
            move |[left, right]: Pair| left == right || is_inclusion && machine.is_dead(left);
        Ok(self
            .successors
            .row(0)
            .filter(move |&(_, pair)| !holds(pair)))
    }

    fn is_refuted_by(&mut self, mut pair: Pair, path: &[Letter]) -> Result<bool, Exhausted> {
        for &wanted in path {
            let mut successors = self.successors_in_doubt(pair)?;
            match successors.find(|&(letter, _)| letter == wanted) {
                Some((_, next)) => pair = next,
                None => return Ok(false),
            }
        }
        Ok(self.is_conflict(pair))
    }

    /// Replaces a shortest witness by the least. After an error it is still a shortest one.
    fn lessen(&mut self, starts: &[Pair], path: &mut Path) -> Result<(), Exhausted> {
        // The path before `position` is that of the least witness, and it leads to `pairs`.
        let mut pairs = starts.to_vec();
        for position in 0..path.len() {
            let mut next: Vec<(Letter, Pair)> = Vec::new();
            for &pair in &pairs {
                next.extend(self.successors_in_doubt(pair)?);
            }
            next.sort_unstable();
            let pairs_of = |steps: &[(Letter, Pair)]| -> Vec<Pair> {
                steps.iter().map(|&(_, pair)| pair).collect()
            };

            // Often an earlier letter will do with the same ending, which takes no search.
            for &(letter, pair) in &next {
                if letter < path[position] && self.is_refuted_by(pair, &path[position + 1..])? {
                    path[position] = letter;
                }
            }
            // Or it will do with another ending.
            loop {
                let earlier = next.partition_point(|&(letter, _)| letter < path[position]);
                let order = Order::ShortestWord(path.len() - position - 1);
                let Some(better) = self.explore(&pairs_of(&next[..earlier]), order)? else {
                    break;
                };
                path.truncate(position);
                path.push(next[better.start].0);
                path.extend(better.path);
            }
            next.retain(|&(letter, _)| letter == path[position]);
            pairs = pairs_of(&next);
        }
        Ok(())
    }
}
