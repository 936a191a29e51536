//! Inclusion of sets of states, pruned by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! `X ⊆ Y` holds for languages when it holds for each member `p` of `X`. Once `p ⊆ Y` is assumed, it says nothing new
//! for any larger `Y`. So each pair is cut down to the members of `X` that no earlier pair covers. Only earlier pairs
//! are used, which keeps the witness the least.

use super::closure::{Assumptions, Closure};
use super::{Found, Pair, is_subset};
use crate::automaton::{Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::options::Expect;

/// A right-hand set with a summary: one bit for each member, modulo the width. A subset has no bit more.
#[derive(Clone, Copy)]
struct Bound {
    summary: u128,
    size: u32,
    state: StateId,
}

#[derive(Default)]
struct Antichains {
    /// For each member, the minimal sets that it is assumed to lie within.
    bounds: Vec<Vec<Bound>>,
    uncovered: Vec<u32>,
}

impl<M: Sets> Assumptions<M> for Antichains {
    fn add(&mut self, [left, right]: Pair, machine: &mut M, budget: &mut Budget) -> Result<Option<Pair>, Exhausted> {
        let (members, within) = (machine.members(left), machine.members(right));
        let Some(&last) = members.last() else { return Ok(None) };
        if self.bounds.len() <= last as usize {
            self.bounds.resize_with(last as usize + 1, Vec::new);
        }
        let summary = within.iter().fold(0, |bits, member| bits | 1 << (member % 128));
        let new = Bound { summary, size: within.len() as u32, state: right };
        let lies_in = |small: &Bound, large: &Bound| {
            small.state == large.state
                || (small.size < large.size
                    && small.summary & !large.summary == 0
                    && is_subset(machine.members(small.state), machine.members(large.state)))
        };
        self.uncovered.clear();
        let mut work = within.len();
        for &member in members.iter().filter(|member| within.binary_search(member).is_err()) {
            let bounds = &mut self.bounds[member as usize];
            work += 1 + bounds.len();
            if !bounds.iter().any(|old| lies_in(old, &new)) {
                bounds.retain(|old| !lies_in(&new, old));
                bounds.push(new);
                self.uncovered.push(member);
            }
        }
        budget.spend(work)?;
        budget.allocate(self.uncovered.len() * size_of::<Bound>())?;
        Ok(match self.uncovered.len() {
            0 => None,
            all if all == members.len() => Some([left, right]),
            _ => Some([machine.state_of(&self.uncovered, budget)?, right]),
        })
    }
}

/// The least word that breaks any of the inclusions, each given as `[smaller, larger]`.
///
/// They are searched in step, so that a hard one that holds cannot hide a short witness for the other.
pub(super) fn search<M: Sets>(
    machine: &mut M,
    inclusions: &[Pair],
    depth: Option<usize>,
    budget: &mut Budget,
) -> Result<Option<Found>, Exhausted> {
    let start = |&pair: &Pair| Closure::new(machine, pair, Expect::Subset, Antichains::default(), budget);
    let mut searches = inclusions.iter().map(start).collect::<Result<Vec<_>, _>>()?;
    let mut outcome = Ok(());
    for length in 0.. {
        if let Some(path) = searches.iter().filter_map(Closure::witness).min() {
            return Ok(Some(Found { path, is_least: outcome.is_ok() }));
        }
        outcome?;
        searches.retain(|search| !search.is_over());
        if searches.is_empty() || Some(length) == depth {
            break;
        }
        outcome = searches.iter_mut().try_for_each(|search| search.advance(machine, budget));
    }
    Ok(None)
}
