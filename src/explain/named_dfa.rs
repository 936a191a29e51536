//! The small complete machine, with names, that a method is shown on.

use index_vec::IndexVec;

use crate::alphabet::{Letter, Word};
use crate::automaton::{
    Automaton, Dfa, Explored, Joint, JointMachine, Names, Pair, StateId, joint_alphabet,
};
use crate::equivalence::refine;
use crate::error::{Error, Result};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};
use crate::question::Options;

/// What is shown grows with the square of this.
const MOST_STATES: usize = 500;

/// An NFA may have far more states than its subset construction. Past this, that is not tried.
const MOST_NFA_STATES: usize = 100 * MOST_STATES;

/// One automaton, or two side by side.
pub(super) struct NamedDfa<'a> {
    joint: &'a Joint<'a>,
    /// The states of deterministic automata keep their order, reachable or not. A sink comes last.
    pub(super) dfa: Dfa,
    /// The start state of each automaton, or the chosen states.
    pub(super) starts: Vec<StateId>,
    names: IndexVec<StateId, String>,
    /// For each state, the joint states that it stands for.
    members: IndexVec<StateId, Vec<StateId>>,
}

impl NamedDfa<'_> {
    /// Builds the machine and calls `show` on it. With `chosen` states of one automaton, those are
    /// its starts.
    pub(super) fn with<T>(
        automata: &[&Automaton],
        chosen: &[&str],
        options: &Options,
        show: impl FnOnce(&NamedDfa, &mut Budget) -> Result<T, Exhausted>,
    ) -> Result<T> {
        let [first, last] = match *automata {
            [only] => [only, only],
            [left, right] => [left, right],
            _ => return Err(Error::usage("a method is shown on one automaton or on two")),
        };
        if first.size().max(last.size()) > MOST_NFA_STATES {
            return Err(too_many_states());
        }
        let alphabet = joint_alphabet([first, last], options)?;
        let budget = &mut Budget::new(&options.limits);
        let joint = Joint::new(automata, &alphabet, budget)?;
        let mut machine = joint.machine();
        let chosen = match chosen {
            [] => Vec::new(),
            names => first.states_named(names)?,
        };
        let small = &mut budget.with_at_most(MOST_STATES);
        let Explored {
            dfa,
            starts,
            origins,
        } = match explore(&joint, &mut machine, &chosen, small) {
            Err(Exhausted::States(MOST_STATES)) => return Err(too_many_states()),
            explored => explored?,
        };
        let names = origins.iter().map(|&state| joint.name(&machine, state));
        let members = origins.iter().map(|&state| machine.members(state));
        let named = NamedDfa {
            joint: &joint,
            dfa,
            starts,
            names: Names::distinct(names).into(),
            members: members.collect(),
        };
        Ok(show(&named, budget)?)
    }

    pub(super) fn name(&self, state: StateId) -> String {
        self.names[state].clone()
    }

    pub(super) fn pair_names(&self, pair: Pair) -> [String; 2] {
        pair.map(|state| self.name(state))
    }

    /// The names of all states, in order.
    pub(super) fn names(&self) -> Vec<String> {
        self.names.raw.clone()
    }

    pub(super) fn word(&self, path: &[Letter]) -> Word {
        self.joint.alphabet.word(path)
    }

    /// The word that tells two states apart, given the path from them to differing labels.
    pub(super) fn witness(&self, pair: Pair, path: &[Letter]) -> Word {
        let members = pair.map(|state| self.members[state].as_slice());
        self.joint.word(members, path)
    }

    /// Whether labels see one letter ahead, as in a Mealy machine.
    pub(super) fn looks_ahead(&self) -> bool {
        self.joint.looks_ahead()
    }

    /// The names in each class, given any number that each state shares with its class alone.
    pub(super) fn grouped(&self, classes: &IdSlice<StateId, StateId>) -> Vec<Vec<String>> {
        refine::grouped(classes.iter().copied().zip(self.names()))
    }
}

fn too_many_states() -> Error {
    Error::limit(format!(
        "a method is shown on at most {MOST_STATES} states; check and states take any number"
    ))
}

/// The table to show. Its `starts` are the `chosen` states, or with none, the start of each side.
fn explore(
    joint: &Joint,
    machine: &mut JointMachine,
    chosen: &[StateId],
    budget: &mut Budget,
) -> Result<Explored, Exhausted> {
    // Exploring numbers its roots first, which keeps each side's states together and in order.
    let mut roots = Vec::new();
    let mut earlier_states = 0;
    for (side, automaton) in joint.sides.iter().enumerate() {
        if automaton.is_deterministic() {
            for state in StateId::all(automaton.size()) {
                roots.push(machine.state(&[state.after(earlier_states)], budget)?);
            }
        } else if chosen.is_empty() {
            let start = machine.state(&joint.starts(side), budget)?;
            let sets = Dfa::explore(machine, &[start], budget)?.origins;
            roots.extend(sets.into_iter().filter(|&set| set != StateId::DEAD));
        }
        earlier_states += automaton.size();
    }

    // The starts go last among the roots, to learn their numbers.
    let first_start = roots.len();
    if chosen.is_empty() {
        for side in 0..joint.sides.len() {
            roots.push(machine.state(&joint.starts(side), budget)?);
        }
    }
    for &state in chosen {
        roots.push(machine.state(&[state], budget)?);
    }
    let mut explored = Dfa::explore(machine, &roots, budget)?;
    explored.starts.drain(..first_start);
    Ok(explored)
}
