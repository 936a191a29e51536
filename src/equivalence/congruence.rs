//! Equivalence of sets of states, up to congruence (Bonchi and Pous).
//!
//! A set accepts the union of what its members accept. So from `X = Y` and `X' = Y'` follows
//! `X ∪ X' = Y ∪ Y'`. Read each assumed pair as two rules, "a set that holds one side may take in
//! the other": a new pair follows from the old ones exactly when each of its sides can grow to hold
//! the other.

use index_vec::{Idx, IndexVec};

use super::assumptions::Assumptions;
use super::pruned::Pruning;
use crate::automaton::{Pair, Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// A set that holds all of `needs` may take in `gives`.
#[derive(Clone, Copy)]
struct Rule {
    needs: StateId,
    gives: StateId,
}

/// The assumed equations, among sets of `T`.
pub(crate) struct Congruence<T: Idx> {
    /// For each member, the rules that wait for it. A rule waits for one member that it needs, and
    /// moves on to another when that one arrives, so most rules are never looked at.
    waiting: IndexVec<T, Vec<Rule>>,
    /// What the rules that need nothing give.
    free: Vec<StateId>,
    growing: GrowingSet<T>,
}

/// One set, both as flags and as a list in order of arrival.
struct GrowingSet<T: Idx> {
    holds: IndexVec<T, bool>,
    members: Vec<T>,
}

impl<T: Idx> GrowingSet<T> {
    fn clear(&mut self) {
        for member in self.members.drain(..) {
            self.holds[member] = false;
        }
    }

    fn take_in(&mut self, members: &[T]) {
        for &member in members {
            if !self.holds[member] {
                self.holds[member] = true;
                self.members.push(member);
            }
        }
    }
}

impl<T: Idx> Default for Congruence<T> {
    fn default() -> Self {
        Self {
            waiting: IndexVec::new(),
            free: Vec::new(),
            growing: GrowingSet {
                holds: IndexVec::new(),
                members: Vec::new(),
            },
        }
    }
}

impl<T: Idx> Congruence<T> {
    /// Whether the rules so far let the set that a rule needs grow to hold what it gives.
    fn follows(&mut self, rule: Rule, machine: &impl Sets<Member = T>, work: &mut usize) -> bool {
        self.growing.clear();
        self.growing.take_in(machine.members(rule.needs));
        for &set in &self.free {
            self.growing.take_in(machine.members(set));
        }

        // The rules that waited for the first `woken` members have been looked at.
        let mut woken = 0;
        for &wanted in machine.members(rule.gives) {
            while !self.growing.holds[wanted] {
                let Some(&arrived) = self.growing.members.get(woken) else {
                    return false;
                };
                woken += 1;
                *work += 1 + 8 * self.waiting[arrived].len();
                self.wake(arrived, machine);
            }
        }
        true
    }

    /// Applies each rule that waited for a member, or lets it wait for another that is missing.
    fn wake(&mut self, arrived: T, machine: &impl Sets<Member = T>) {
        let mut rules = std::mem::take(&mut self.waiting[arrived]);
        rules.retain(|&rule| {
            let needed = machine.members(rule.needs);
            match needed.iter().rfind(|&&member| !self.growing.holds[member]) {
                Some(&missing) => {
                    self.waiting[missing].push(rule);
                    false
                }
                None => {
                    self.growing.take_in(machine.members(rule.gives));
                    true
                }
            }
        });
        self.waiting[arrived] = rules;
    }
}

impl<M: Sets> Assumptions<M> for Congruence<M::Member> {
    fn add(
        &mut self,
        [left, right]: Pair,
        machine: &mut M,
        budget: &mut Budget,
    ) -> Result<Option<Pair>, Exhausted> {
        if left == right {
            return Ok(None);
        }
        let last_member = |set: StateId| machine.members(set).last().copied();
        if let Some(last) = last_member(left).max(last_member(right))
            && last.index() >= self.waiting.len()
        {
            self.waiting.resize_with(last.index() + 1, Vec::new);
            self.growing.holds.resize(last.index() + 1, false);
        }

        let rules = [(left, right), (right, left)].map(|(needs, gives)| Rule { needs, gives });
        let mut work = 0;
        let follows = rules
            .iter()
            .all(|&rule| self.follows(rule, machine, &mut work));
        budget.spend(work)?;
        if follows {
            return Ok(None);
        }
        for rule in rules {
            match last_member(rule.needs) {
                Some(member) => self.waiting[member].push(rule),
                None => self.free.push(rule.gives),
            }
        }
        Ok(Some([left, right]))
    }
}

impl<T: Idx> Pruning for Congruence<T> {
    const EXPECT: Expect = Expect::Same;
}

/// An inclusion as an equation: `X ⊆ Y` says that `X ∪ Y = Y`.
pub(super) fn equation(
    machine: &mut impl Sets,
    [smaller, larger]: Pair,
    budget: &mut Budget,
) -> Result<Pair, Exhausted> {
    let mut union = [machine.members(smaller), machine.members(larger)].concat();
    union.sort_unstable();
    union.dedup();
    Ok([machine.state_of(&union, budget)?, larger])
}
