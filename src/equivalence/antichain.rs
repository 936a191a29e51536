//! Inclusion of sets of states, pruned by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! `X ⊆ Y` holds for languages when it holds for each member `p` of `X`. Once `p ⊆ Y` is assumed,
//! it says nothing new for any larger `Y`. So each pair is cut down to the members of `X` that no
//! earlier pair covers.

use index_vec::{Idx, IndexVec};

use super::assumptions::Assumptions;
use super::pruned::Pruning;
use crate::automaton::{Pair, Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The assumed inclusions, among sets of `T`.
pub(super) struct Antichains<T: Idx> {
    /// For each member, the sets that it is assumed to lie within.
    bounds: IndexVec<T, Vec<StateId>>,
    /// The number of the current call of `add`. An entry of the next two tables counts only if it
    /// has this number, so nothing needs clearing.
    call: u32,
    /// For each member, the last call whose `Y` had it.
    in_right: IndexVec<T, u32>,
    /// For each set, the last call that compared it with its `Y`, and whether it lay within that.
    compared: IndexVec<StateId, (u32, bool)>,
    uncovered: Vec<T>,
}

impl<T: Idx> Default for Antichains<T> {
    fn default() -> Self {
        Self {
            bounds: IndexVec::new(),
            call: 0,
            in_right: IndexVec::new(),
            compared: IndexVec::new(),
            uncovered: Vec::new(),
        }
    }
}

/// Makes a table reach up to `last`.
fn grow<I: Idx, T: Clone + Default>(table: &mut IndexVec<I, T>, last: Option<&I>) {
    if let Some(last) = last
        && last.index() >= table.len()
    {
        table.resize(last.index() + 1, T::default());
    }
}

impl<T: Idx> Antichains<T> {
    /// Whether a member is assumed to lie within a subset of this call's `Y`, which has `size`
    /// members.
    fn is_covered(
        &mut self,
        member: T,
        size: usize,
        machine: &impl Sets<Member = T>,
        work: &mut usize,
    ) -> bool {
        for &bound in self.bounds[member].iter().rev() {
            *work += 1;
            let (call, is_within) = &mut self.compared[bound];
            if *call != self.call {
                let members = machine.members(bound);
                let is_in_right = |&other: &T| self.in_right[other] == self.call;
                *call = self.call;
                *is_within = members.len() <= size && members.iter().all(is_in_right);
                *work += 2;
            }
            if *is_within {
                return true;
            }
        }
        false
    }
}

impl<T: Idx> Pruning for Antichains<T> {
    const EXPECT: Expect = Expect::Subset;
}

impl<M: Sets> Assumptions<M> for Antichains<M::Member> {
    fn add(
        &mut self,
        [left, right]: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted> {
        let lefts = machine.members(left);
        let rights = machine.members(right);
        self.call += 1;
        grow(&mut self.bounds, lefts.last());
        grow(&mut self.in_right, lefts.last().max(rights.last()));
        grow(&mut self.compared, Some(&right));
        for &member in rights {
            self.in_right[member] = self.call;
        }

        self.uncovered.clear();
        let mut work = rights.len();
        for &member in lefts {
            let is_in_right = self.in_right[member] == self.call;
            if !is_in_right && !self.is_covered(member, rights.len(), machine, &mut work) {
                self.bounds[member].push(right);
                self.uncovered.push(member);
            }
        }
        budget.spend(work)?;
        budget.allocate(size_of_val(self.uncovered.as_slice()))?;

        if self.uncovered.is_empty() {
            Ok(None)
        } else if self.uncovered.len() == lefts.len() {
            Ok(Some([left, right]))
        } else {
            Ok(Some([machine.state_of(&self.uncovered, budget)?, right]))
        }
    }
}
