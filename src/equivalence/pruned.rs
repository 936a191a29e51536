//! The forward search on sets of states, in the order that prunes most.
//!
//! A pair of small sets covers many larger ones, so small sets should come first, which is not the
//! order of their words. The verdict is found that way; the shortest length, by taking small sets
//! first within each length; and the least word of that length, by asking at each position whether
//! an earlier letter would do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::closure::Assumptions;
use super::{Found, Pair, Path, refutes};
use crate::alphabet::Letter;
use crate::automaton::{Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// Assumptions that can tell what follows from them by union.
pub(crate) trait Pruning: Default {
    /// What each pair claims: [`Expect::Same`] or [`Expect::Subset`].
    const EXPECT: Expect;
}

/// A pair, with the pair that it succeeds. A first pair is its own parent.
#[derive(Clone, Copy)]
struct Step {
    pair: Pair,
    parent: u32,
    letter: Letter,
    length: u32,
}

#[derive(Clone, Copy)]
enum Order {
    SmallestSets,
    /// By length, up to a bound, and then by size.
    ShortestWord(usize),
}

/// A search with one kind of pruning.
pub(crate) struct Pruned<'a, M, P> {
    machine: &'a mut M,
    budget: &'a mut Budget,
    rows: [Vec<StateId>; 2],
    /// What the last exploration assumed.
    assumptions: P,
    assumed: Vec<Pair>,
}

impl<'a, M: Sets, P: Pruning + Assumptions<M>> Pruned<'a, M, P> {
    pub(crate) fn new(machine: &'a mut M, budget: &'a mut Budget) -> Self {
        Self {
            machine,
            budget,
            rows: Default::default(),
            assumptions: P::default(),
            assumed: Vec::new(),
        }
    }

    /// The least word that refutes any of the pairs.
    pub(super) fn search(
        mut self,
        starts: &[Pair],
        depth: Option<usize>,
    ) -> Result<Option<Found>, Exhausted> {
        let mut some = None;
        if depth.is_none() {
            let Some((_, path)) = self.explore(starts, Order::SmallestSets)? else {
                return Ok(None);
            };
            some = Some(path);
        }
        let bound = some.as_ref().map(Vec::len).or(depth).unwrap_or(usize::MAX);
        match (self.explore(starts, Order::ShortestWord(bound)), some) {
            (Ok(Some((_, mut path))), _) => {
                let is_least = self.lessen(starts, &mut path).is_ok();
                Ok(Some(Found { path, is_least }))
            }
            (_, Some(path)) => Ok(Some(Found {
                path,
                is_least: false,
            })),
            (outcome, None) => outcome.map(|_| None),
        }
    }

    /// Pairs that prove each other and the first, unless it is false.
    pub(crate) fn prove(mut self, start: Pair) -> Result<Option<Vec<Pair>>, Exhausted> {
        Ok(self
            .explore(&[start], Order::SmallestSets)?
            .is_none()
            .then_some(self.assumed))
    }

    /// Calls `each` with every letter that leads to a pair in doubt, and with that pair.
    fn successors(
        &mut self,
        [left, right]: Pair,
        mut each: impl FnMut(Letter, Pair),
    ) -> Result<(), Exhausted> {
        let Self {
            machine,
            budget,
            rows: [lefts, rights],
            ..
        } = self;
        lefts.clear();
        rights.clear();
        machine.expand(left, budget, lefts)?;
        match P::EXPECT {
            Expect::Subset => machine.expand_beside(right, lefts, budget, rights)?,
            _ => machine.expand(right, budget, rights)?,
        }
        for (letter, (&left, &right)) in (0..).zip(lefts.iter().zip(rights.iter())) {
            if left != right && !(P::EXPECT == Expect::Subset && machine.is_dead(left)) {
                each(letter, [left, right]);
            }
        }
        budget.spend(4 + lefts.len() / 8)
    }

    /// Some word that refutes one of the pairs, with the position of that pair.
    fn explore(
        &mut self,
        starts: &[Pair],
        order: Order,
    ) -> Result<Option<(usize, Path)>, Exhausted> {
        (self.assumptions, self.assumed) = Default::default();
        let first = |(parent, &pair): (u32, &Pair)| Step {
            pair,
            parent,
            letter: 0,
            length: 0,
        };
        let mut steps: Vec<Step> = (0..).zip(starts).map(first).collect();
        let (mut waiting, mut known) = (BinaryHeap::new(), 0);
        loop {
            for (position, step) in (known as u32..).zip(&steps[known..]) {
                if refutes(P::EXPECT, step.pair.map(|state| self.machine.label(state))) {
                    return Ok(Some(path_to(step, &steps)));
                }
                let [left, right] = step
                    .pair
                    .map(|state| self.machine.members(state).len() as u32);
                let size = if P::EXPECT == Expect::Subset {
                    right
                } else {
                    left + right
                };
                match order {
                    Order::SmallestSets => waiting.push(Reverse((0, size, position))),
                    Order::ShortestWord(bound) if step.length as usize >= bound => {}
                    Order::ShortestWord(_) => waiting.push(Reverse((step.length, size, position))),
                }
            }
            self.budget.check_states(steps.len())?;
            self.budget.allocate(2 * size_of_val(&steps[known..]))?;
            known = steps.len();
            let Some(Reverse((_, _, parent))) = waiting.pop() else {
                return Ok(None);
            };
            let Step { pair, length, .. } = steps[parent as usize];
            if let Some(pair) = self.assumptions.add(pair, self.machine, self.budget)? {
                self.assumed.push(pair);
                self.successors(pair, |letter, pair| {
                    steps.push(Step {
                        pair,
                        parent,
                        letter,
                        length: length + 1,
                    })
                })?;
            }
        }
    }

    fn is_refuted_by(&mut self, mut pair: Pair, path: &[Letter]) -> Result<bool, Exhausted> {
        for &wanted in path {
            let mut next = None;
            self.successors(pair, |letter, pair| {
                next = next.or((letter == wanted).then_some(pair))
            })?;
            let Some(next) = next else { return Ok(false) };
            pair = next;
        }
        Ok(refutes(
            P::EXPECT,
            pair.map(|state| self.machine.label(state)),
        ))
    }

    /// Replaces a shortest witness by the least. After an error it is still a shortest one.
    fn lessen(&mut self, starts: &[Pair], path: &mut Path) -> Result<(), Exhausted> {
        let mut pairs = starts.to_vec();
        for position in 0..path.len() {
            let mut next: Vec<(Letter, Pair)> = Vec::new();
            pairs.iter().try_for_each(|&pair| {
                self.successors(pair, |letter, pair| next.push((letter, pair)))
            })?;
            next.sort_unstable();
            // Often an earlier letter will do with the same ending, which takes no search.
            for &(letter, pair) in &next {
                if letter < path[position] && self.is_refuted_by(pair, &path[position + 1..])? {
                    path[position] = letter;
                }
            }
            loop {
                let earlier: Vec<Pair> = next
                    .iter()
                    .take_while(|step| step.0 < path[position])
                    .map(|step| step.1)
                    .collect();
                let order = Order::ShortestWord(path.len() - position - 1);
                let Some((first, rest)) = self.explore(&earlier, order)? else {
                    break;
                };
                path.splice(position.., [next[first].0].into_iter().chain(rest));
            }
            pairs = next
                .iter()
                .filter(|step| step.0 == path[position])
                .map(|step| step.1)
                .collect();
        }
        Ok(())
    }
}

/// The position of the first pair that a step comes from, and the word from there.
fn path_to<'a>(mut step: &'a Step, steps: &'a [Step]) -> (usize, Path) {
    let mut path = vec![0; step.length as usize];
    for letter in path.iter_mut().rev() {
        *letter = step.letter;
        step = &steps[step.parent as usize];
    }
    (step.parent as usize, path)
}
