//! Equivalence of sets of states, up to congruence (Bonchi and Pous).
//!
//! A set accepts the union of what its members accept. So from `X = Y` and `X' = Y'` follows
//! `X ∪ X' = Y ∪ Y'`. Read each assumed pair as two rules, "a set that holds one side may take in
//! the other": a new pair follows from the old ones exactly when each of its sides can grow to hold
//! the other.

use super::Pair;
use super::closure::Assumptions;
use super::pruned::Pruning;
use crate::automaton::{Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

#[derive(Default)]
pub(crate) struct Congruence {
    /// For each member, the rules `[if, then]` that wait for it. A rule waits for one member that
    /// it needs, and moves on to another when that one arrives, so most rules are never looked at.
    waiting: Vec<Vec<Pair>>,
    /// What the rules with an empty left side give.
    free: Vec<StateId>,
    /// Scratch: the growing set, as flags and as a list.
    is_held: Vec<bool>,
    held: Vec<u32>,
}

impl Congruence {
    fn take_in(&mut self, members: &[u32]) {
        self.held.extend(
            members
                .iter()
                .filter(|&&member| !std::mem::replace(&mut self.is_held[member as usize], true)),
        );
    }

    /// Whether the rules let one set grow to hold another.
    fn grows_to_hold(&mut self, [set, goal]: Pair, machine: &impl Sets, work: &mut usize) -> bool {
        self.held
            .drain(..)
            .for_each(|member| self.is_held[member as usize] = false);
        self.take_in(machine.members(set));
        (0..self.free.len()).for_each(|rule| self.take_in(machine.members(self.free[rule])));
        let (mut missing, mut taken) = (machine.members(goal), 0);
        loop {
            missing = &missing[missing
                .iter()
                .take_while(|&&member| self.is_held[member as usize])
                .count()..];
            let Some(&arrived) = self.held.get(taken).filter(|_| !missing.is_empty()) else {
                return missing.is_empty();
            };
            taken += 1;
            let mut rules = std::mem::take(&mut self.waiting[arrived as usize]);
            *work += 1 + 8 * rules.len();
            rules.retain(|&rule| {
                let needed = machine
                    .members(rule[0])
                    .iter()
                    .rfind(|&&member| !self.is_held[member as usize]);
                match needed {
                    Some(&member) => self.waiting[member as usize].push(rule),
                    None => self.take_in(machine.members(rule[1])),
                }
                needed.is_none()
            });
            self.waiting[arrived as usize] = rules;
        }
    }
}

impl<M: Sets> Assumptions<M> for Congruence {
    fn add(
        &mut self,
        [left, right]: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted> {
        if left == right {
            return Ok(None);
        }
        let size = [left, right]
            .iter()
            .filter_map(|&set| machine.members(set).last())
            .max()
            .map_or(0, |&last| last as usize + 1);
        if size > self.waiting.len() {
            self.waiting.resize_with(size, Vec::new);
            self.is_held.resize(size, false);
        }
        let (rules, mut work) = ([[left, right], [right, left]], 0);
        let follows = rules
            .iter()
            .all(|&rule| self.grows_to_hold(rule, machine, &mut work));
        budget.spend(work)?;
        for rule in rules.into_iter().filter(|_| !follows) {
            match machine.members(rule[0]).last() {
                Some(&member) => self.waiting[member as usize].push(rule),
                None => self.free.push(rule[1]),
            }
        }
        Ok((!follows).then_some([left, right]))
    }
}

impl Pruning for Congruence {
    const EXPECT: Expect = Expect::Same;
}

/// An inclusion as an equation: `X ⊆ Y` says that `X ∪ Y = Y`.
pub(super) fn equation(
    machine: &mut impl Sets,
    inclusion: Pair,
    budget: &mut Budget,
) -> Result<Pair, Exhausted> {
    let mut both = inclusion.map(|set| machine.members(set)).concat();
    both.sort_unstable();
    both.dedup();
    Ok([machine.state_of(&both, budget)?, inclusion[1]])
}
