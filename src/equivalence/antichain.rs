//! Inclusion of sets of states, pruned by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! `X ⊆ Y` holds for languages when it holds for each member `p` of `X`. Once `p ⊆ Y` is assumed, it says nothing new
//! for any larger `Y`. So each pair is cut down to the members of `X` that no earlier pair covers.
//!
//! That prunes most when small sets come first, which is not the order of their words. So the verdict is found by
//! taking small sets first; the shortest length, by doing so within each length; and the least word of that length,
//! by asking at each position whether an earlier letter would do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Found, Pair, Path};
use crate::alphabet::Letter;
use crate::automaton::{Sets, StateId};
use crate::limits::{Budget, Exhausted};

/// The assumed inclusions.
#[derive(Default)]
struct Antichains {
    /// For each member, the sets that it is assumed to lie within.
    bounds: Vec<Vec<StateId>>,
    /// Each call has a number. These hold it for the members of the call's `Y`, and for the sets found within or
    /// not within `Y`, so that nothing needs clearing.
    call: u32,
    in_right: Vec<u32>,
    compared: Vec<(u32, bool)>,
    uncovered: Vec<u32>,
}

fn grow<T: Clone + Default>(table: &mut Vec<T>, last: Option<&u32>) {
    let size = last.map_or(0, |&last| last as usize + 1);
    table.resize(table.len().max(size), T::default());
}

impl Antichains {
    /// Assumes a pair, and returns the part of its left side that did not follow already.
    fn add(
        &mut self,
        [left, right]: Pair,
        machine: &mut impl Sets,
        budget: &mut Budget,
    ) -> Result<Option<StateId>, Exhausted> {
        let Self { bounds, call, in_right, compared, uncovered } = self;
        let (members, within) = (machine.members(left), machine.members(right));
        *call += 1;
        grow(bounds, members.last());
        grow(in_right, members.last().max(within.last()));
        grow(compared, Some(&right));
        within.iter().for_each(|&member| in_right[member as usize] = *call);
        uncovered.clear();
        let mut work = within.len();
        for &member in members.iter().filter(|&&member| in_right[member as usize] != *call) {
            let lies_within = |&old: &StateId| {
                work += 1;
                if compared[old as usize].0 != *call {
                    let smaller = machine.members(old);
                    let is_within =
                        smaller.len() <= within.len() && smaller.iter().all(|&other| in_right[other as usize] == *call);
                    compared[old as usize] = (*call, is_within);
                    work += 2;
                }
                compared[old as usize].1
            };
            if !bounds[member as usize].iter().rev().any(lies_within) {
                bounds[member as usize].push(right);
                uncovered.push(member);
            }
        }
        budget.spend(work)?;
        budget.allocate(size_of_val(uncovered.as_slice()))?;
        Ok(match uncovered.len() {
            0 => None,
            all if all == members.len() => Some(left),
            _ => Some(machine.state_of(uncovered, budget)?),
        })
    }
}

/// A pair `[smaller, larger]`, with the pair that it succeeds. A first pair is its own parent.
#[derive(Clone, Copy)]
struct Step {
    pair: Pair,
    parent: u32,
    letter: Letter,
    length: u32,
}

#[derive(Clone, Copy)]
enum Order {
    SmallestSet,
    /// By length, up to a bound, and then by the size of the set.
    ShortestWord(usize),
}

fn refutes(machine: &impl Sets, [left, right]: Pair) -> bool {
    machine.label(left) != 0 && machine.label(right) == 0
}

/// Calls `each` with every letter that leaves something on the left, and with the pair that it leads to.
fn successors<M: Sets>(
    machine: &mut M,
    [left, right]: Pair,
    [lefts, rights]: &mut [Vec<StateId>; 2],
    budget: &mut Budget,
    mut each: impl FnMut(Letter, Pair),
) -> Result<(), Exhausted> {
    lefts.clear();
    rights.clear();
    machine.expand(left, budget, lefts)?;
    machine.expand_beside(right, lefts, budget, rights)?;
    let pairs = (0..)
        .zip(lefts.iter().zip(rights.iter()))
        .filter(|&(_, (&left, &right))| left != right && !machine.is_dead(left));
    pairs.for_each(|(letter, (&left, &right))| each(letter, [left, right]));
    budget.spend(4 + lefts.len() / 8)
}

/// Some witness against one of the inclusions, with the position of that inclusion.
fn explore<M: Sets>(
    machine: &mut M,
    starts: &[Pair],
    order: Order,
    budget: &mut Budget,
) -> Result<Option<(usize, Path)>, Exhausted> {
    let key = |machine: &M, step: &Step, position: usize| {
        let length = if let Order::ShortestWord(_) = order { step.length } else { 0 };
        Reverse((length, machine.members(step.pair[1]).len() as u32, position as u32))
    };
    let mut steps: Vec<Step> =
        (0..).zip(starts).map(|(parent, &pair)| Step { pair, parent, letter: 0, length: 0 }).collect();
    let (mut waiting, mut assumed, mut rows) = (BinaryHeap::new(), Antichains::default(), Default::default());
    let mut known = 0;
    loop {
        for (position, step) in steps.iter().enumerate().skip(known) {
            if refutes(machine, step.pair) {
                let back =
                    std::iter::successors(Some(step), |step| (step.length > 0).then(|| &steps[step.parent as usize]));
                let mut back: Vec<&Step> = back.collect();
                let first = back.pop().map_or(0, |first| first.parent as usize);
                return Ok(Some((first, back.iter().rev().map(|step| step.letter).collect())));
            }
            if !matches!(order, Order::ShortestWord(depth) if step.length as usize >= depth) {
                waiting.push(key(machine, step, position));
            }
        }
        budget.check_states(steps.len())?;
        budget.allocate(2 * size_of_val(&steps[known..]))?;
        known = steps.len();
        let Some(Reverse((_, _, parent))) = waiting.pop() else { return Ok(None) };
        let Step { pair, length, .. } = steps[parent as usize];
        if let Some(left) = assumed.add(pair, machine, budget)? {
            let push = |letter: Letter, pair: Pair| steps.push(Step { pair, parent, letter, length: length + 1 });
            successors(machine, [left, pair[1]], &mut rows, budget, push)?;
        }
    }
}

/// Replaces a shortest witness by the least. After an error it is still a shortest one.
fn lessen<M: Sets>(machine: &mut M, starts: &[Pair], path: &mut Path, budget: &mut Budget) -> Result<(), Exhausted> {
    let (mut pairs, mut rows) = (starts.to_vec(), Default::default());
    for position in 0..path.len() {
        let mut next: Vec<(Letter, Pair)> = Vec::new();
        for &pair in &pairs {
            successors(machine, pair, &mut rows, budget, |letter, pair| next.push((letter, pair)))?;
        }
        next.sort_unstable();
        loop {
            let earlier: Vec<Pair> =
                next.iter().take_while(|step| step.0 < path[position]).map(|step| step.1).collect();
            let order = Order::ShortestWord(path.len() - position - 1);
            let Some((first, rest)) = explore(machine, &earlier, order, budget)? else { break };
            path.splice(position.., [next[first].0].into_iter().chain(rest));
        }
        pairs = next.iter().filter(|step| step.0 == path[position]).map(|step| step.1).collect();
    }
    Ok(())
}

/// The least word that breaks any of the inclusions, each given as `[smaller, larger]`.
pub(super) fn search<M: Sets>(
    machine: &mut M,
    inclusions: &[Pair],
    depth: Option<usize>,
    budget: &mut Budget,
) -> Result<Option<Found>, Exhausted> {
    let mut some = None;
    if depth.is_none() {
        let Some((_, path)) = explore(machine, inclusions, Order::SmallestSet, budget)? else { return Ok(None) };
        some = Some(path);
    }
    let bound = some.as_ref().map(Vec::len).or(depth).unwrap_or(usize::MAX);
    match (explore(machine, inclusions, Order::ShortestWord(bound), budget), some) {
        (Ok(Some((_, mut path))), _) => {
            let is_least = lessen(machine, inclusions, &mut path, budget).is_ok();
            Ok(Some(Found { path, is_least }))
        }
        (_, Some(path)) => Ok(Some(Found { path, is_least: false })),
        (outcome, None) => outcome.map(|_| None),
    }
}
