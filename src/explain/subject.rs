//! The small complete machine, with names, that a method is shown on.

use crate::alphabet::Letter;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Dfa, Explored, Joint, Names, StateId, joint_alphabet};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};
use crate::question::Options;

/// What is shown grows with the square of this.
const MOST_STATES: usize = 500;

/// One automaton, or two side by side.
pub(super) struct Subject<'a> {
    joint: &'a Joint<'a>,
    /// The states of deterministic automata keep their order, reachable or not. A sink comes last.
    pub(super) dfa: Dfa,
    pub(super) names: Vec<String>,
    /// The start state of each automaton, or the chosen states.
    pub(super) starts: Vec<StateId>,
    /// For each state, the joint states that it stands for.
    members: Vec<Vec<StateId>>,
}

impl Subject<'_> {
    /// Calls `show` on the subject. With `chosen` states of one automaton, those are its starts.
    pub(super) fn with<T>(
        automata: &[&Automaton],
        chosen: &[&str],
        options: &Options,
        show: impl FnOnce(&Subject, &mut Budget) -> Result<T, Exhausted>,
    ) -> Result<T> {
        let (&[first] | &[first, _]) = automata else {
            return Err(Error::usage("a method is shown on one automaton or on two"));
        };
        let too_many = || {
            Error::limit(format!(
                "a method is shown on at most {MOST_STATES} states; check and states take any number"
            ))
        };
        if automata
            .iter()
            .any(|automaton| automaton.size() > 100 * MOST_STATES)
        {
            return Err(too_many());
        }
        let alphabet = joint_alphabet([first, automata[automata.len() - 1]], options)?;
        let budget = &mut Budget::new(&options.limits);
        let joint = Joint::new(automata, &alphabet, budget)?;
        let mut machine = joint.machine();
        let starts: Vec<Vec<StateId>> = match chosen {
            [] => (0..automata.len()).map(|side| joint.starts(side)).collect(),
            _ => first
                .states_named(chosen)?
                .into_iter()
                .map(|state| vec![state])
                .collect(),
        };
        // Exploring numbers its roots first, which keeps each side's states together and in order.
        let (mut roots, mut shift, small) = (Vec::new(), 0, &mut budget.with_at_most(MOST_STATES));
        let mut find_roots = || -> Result<Vec<StateId>, Exhausted> {
            for (side, automaton) in automata.iter().enumerate() {
                if automaton.is_deterministic() {
                    StateId::all(automaton.size()).try_for_each(|state| {
                        machine
                            .state(&[state.after(shift)], small)
                            .map(|id| roots.push(id))
                    })?;
                } else if chosen.is_empty() {
                    let start = machine.state(&joint.starts(side), small)?;
                    roots.extend(
                        Dfa::explore(&mut machine, &[start], small)?
                            .origins
                            .into_iter()
                            .filter(|&id| id != StateId::DEAD),
                    );
                }
                shift += automaton.size();
            }
            starts
                .iter()
                .map(|states| machine.state(states, small))
                .collect()
        };
        let explored = find_roots().and_then(|starts| {
            Dfa::explore(&mut machine, &[roots.clone(), starts].concat(), small)
        });
        let Explored {
            dfa,
            starts,
            origins,
        } = match explored {
            Err(Exhausted::States(MOST_STATES)) => return Err(too_many()),
            other => other?,
        };
        let names = Names::distinct(origins.iter().map(|&state| joint.name(&machine, state)));
        let members = origins
            .iter()
            .map(|&state| machine.members(state))
            .collect();
        Ok(show(
            &Subject {
                joint: &joint,
                dfa,
                names,
                starts: starts[roots.len()..].to_vec(),
                members,
            },
            budget,
        )?)
    }

    pub(super) fn name(&self, state: StateId) -> String {
        self.names[state.index()].clone()
    }

    pub(super) fn word(&self, path: &[Letter]) -> Word {
        self.joint.alphabet.word(path)
    }

    /// The word that tells two states apart, given the path from them to differing labels.
    pub(super) fn witness(&self, pair: [StateId; 2], path: &[Letter]) -> Word {
        self.joint.word(
            pair.map(|state| self.members[state.index()].as_slice()),
            path,
        )
    }

    /// How many letters ahead labels see: one in a Mealy machine, and otherwise none.
    pub(super) fn lookahead(&self) -> usize {
        self.joint.looks_ahead().into()
    }

    /// The names in each class, given any number that each state shares with its class alone.
    pub(super) fn grouped(&self, classes: &[StateId]) -> Vec<Vec<String>> {
        crate::equivalence::refine::grouped(classes.iter().copied().zip(self.names.iter().cloned()))
    }
}
