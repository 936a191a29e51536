//! Inclusion of sets of states, pruned by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! `X ⊆ Y` holds for languages when it holds for each member `p` of `X`. Once `p ⊆ Y` is assumed,
//! it says nothing new for any larger `Y`. So each pair is cut down to the members of `X` that no
//! earlier pair covers.

use super::Pair;
use super::closure::Assumptions;
use super::pruned::Pruning;
use crate::automaton::{Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The assumed inclusions.
#[derive(Default)]
pub(super) struct Antichains {
    /// For each member, the sets that it is assumed to lie within.
    bounds: Vec<Vec<StateId>>,
    /// Each call has a number. These hold it for the members of the call's `Y`, and for the sets
    /// found within or not within `Y`, so that nothing needs clearing.
    call: u32,
    in_right: Vec<u32>,
    compared: Vec<(u32, bool)>,
    uncovered: Vec<u32>,
}

fn grow<T: Clone + Default>(table: &mut Vec<T>, last: Option<&u32>) {
    let size = last.map_or(0, |&last| last as usize + 1);
    table.resize(table.len().max(size), T::default());
}

impl Pruning for Antichains {
    const EXPECT: Expect = Expect::Subset;
}

impl<M: Sets> Assumptions<M> for Antichains {
    fn add(
        &mut self,
        [left, right]: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted> {
        let Self {
            bounds,
            call,
            in_right,
            compared,
            uncovered,
        } = self;
        let (members, within) = (machine.members(left), machine.members(right));
        *call += 1;
        grow(bounds, members.last());
        grow(in_right, members.last().max(within.last()));
        grow(compared, Some(&right));
        within
            .iter()
            .for_each(|&member| in_right[member as usize] = *call);
        uncovered.clear();
        let mut work = within.len();
        for &member in members
            .iter()
            .filter(|&&member| in_right[member as usize] != *call)
        {
            let lies_within = |&old: &StateId| {
                work += 1;
                if compared[old as usize].0 != *call {
                    let smaller = machine.members(old);
                    let is_within = smaller.len() <= within.len()
                        && smaller
                            .iter()
                            .all(|&other| in_right[other as usize] == *call);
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
            all if all == members.len() => Some([left, right]),
            _ => Some([machine.state_of(uncovered, budget)?, right]),
        })
    }
}
