//! Comparing states of one automaton.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use serde::Serialize;

use super::fallback::with_fallback;
use super::operands::from_states;
use crate::automaton::{
    Automaton, Dfa, DfaMachine, Explored, Joint, JointMachine, StateId, joint_alphabet,
};
use crate::equivalence::table::{self, TABLE_STATES, Table};
use crate::equivalence::{Finding, Found, Question, least_witness, refine};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Expect, Options};

/// Up to this many states, a table takes under a millisecond, and `auto` uses it when all pairs are
/// wanted.
const SMALL_TABLE: usize = 256;

/// The states of an automaton, grouped by what they do with every word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StateClasses {
    /// Each class's states, reachable or not, in the order of the file.
    pub classes: Vec<Vec<String>>,
    /// The algorithm that ran.
    pub algorithm: Algorithm,
    /// Set if only words up to this length were compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<usize>,
}

impl Automaton {
    /// Compares pairs of states by name. In an NFA, a state stands for the words that are accepted
    /// from it.
    ///
    /// With [`Algorithm::Auto`], once the forward closure has done more work on the pairs so far
    /// than a table of all pairs would take, the table answers the rest.
    pub fn compare_states(
        &self,
        pairs: &[(&str, &str)],
        options: &Options,
    ) -> Result<Vec<Comparison>> {
        // An algorithm that is wanted for one pair answers all of them, so that a table is filled
        // only once.
        let mut answers =
            BTreeMap::from([(options.algorithm, self.compare_states_once(pairs, options)?)]);
        let mut results = Vec::with_capacity(pairs.len());
        for number in 0..pairs.len() {
            results.push(with_fallback(options, |options| {
                let all = match answers.entry(options.algorithm) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(self.compare_states_once(pairs, options)?),
                };
                Ok(all[number].clone())
            })?);
        }
        Ok(results)
    }

    fn compare_states_once(
        &self,
        pairs: &[(&str, &str)],
        options: &Options,
    ) -> Result<Vec<Comparison>> {
        let states = self.states_named(
            &pairs
                .iter()
                .flat_map(|&(left, right)| [left, right])
                .collect::<Vec<_>>(),
        )?;
        let alphabet = joint_alphabet([self, self], options)?;
        let undecided = |cause: Exhausted| Comparison::undecided(options.expect, cause);
        let mut budget = Budget::new(&options.limits);
        let joint = match Joint::new(&[self], &alphabet, &mut budget) {
            Ok(joint) => joint,
            Err(cause) => return Ok(vec![undecided(cause); pairs.len()]),
        };
        let (mut machine, question) = (joint.machine(), Question::from(options));
        let mut table_cost = match options.algorithm {
            Algorithm::TableFill => 0,
            Algorithm::Auto if self.size() < TABLE_STATES => {
                (self.size().pow(2) * (alphabet.len() + 1)) as u64
            }
            _ => u64::MAX,
        };
        let (mut results, mut work) = (Vec::new(), 0);
        for (done, pair) in states.chunks(2).enumerate() {
            if work >= table_cost {
                match by_table(
                    &joint,
                    &mut machine,
                    &states[2 * done..],
                    question,
                    &mut budget.clone(),
                ) {
                    Ok(rest) => return Ok([results, rest].concat()),
                    Err(_) => table_cost = u64::MAX,
                }
            }
            let mut own = budget.allowance(u64::MAX);
            results.push(
                from_states(
                    &joint,
                    &mut machine,
                    [&pair[..1], &pair[1..]],
                    question,
                    &mut own,
                )
                .unwrap_or_else(undecided),
            );
            work += own.spent();
        }
        Ok(results)
    }

    /// All classes of equivalent states, or with a depth, of states that agree on all words up to
    /// that length.
    pub fn state_classes(&self, options: &Options) -> Result<StateClasses> {
        if !options.cross_check {
            return self.state_classes_once(options);
        }
        if options.depth.is_some() {
            return Err(Error::usage(
                "only refinement finds the classes up to a depth, so there is nothing to cross-check",
            ));
        }
        let by = |algorithm: Algorithm| {
            self.state_classes_once(&Options {
                algorithm,
                ..options.clone()
            })
        };
        let by_table = by(Algorithm::TableFill)?;
        if by_table.classes != by(Algorithm::Refinement)?.classes {
            return Err(Error::undecided(
                "table-fill and refinement disagree (a fault in samelang; please report it)",
            ));
        }
        Ok(by_table)
    }

    fn state_classes_once(&self, options: &Options) -> Result<StateClasses> {
        let alphabet = joint_alphabet([self, self], options)?;
        let mut budget = Budget::new(&options.limits);
        let joint = Joint::new(&[self], &alphabet, &mut budget)?;
        let states: Vec<StateId> = StateId::all(self.states()).collect();
        let mut machine = joint.machine();
        let starts = starts_of(&mut machine, &states, &mut budget)?;
        let Explored { dfa, starts, .. } = match options.algorithm {
            Algorithm::TableFill => table::explore(&mut machine, &starts, &budget)?,
            _ => Dfa::explore(&mut machine, &starts, &mut budget)?,
        };
        let by_table = options.algorithm == Algorithm::TableFill
            || (options.algorithm == Algorithm::Auto && dfa.states() <= SMALL_TABLE);
        let (firsts, algorithm) = match Question::from(options).about(&joint).depth {
            _ if options.depth == Some(0) && joint.looks_ahead() => (
                index_vec::index_vec![StateId::new(0); dfa.states()],
                Algorithm::Refinement,
            ),
            Some(depth) => (
                refine::classes_to_depth(&dfa, depth, &mut budget)?,
                Algorithm::Refinement,
            ),
            None if by_table => (
                Table::fill(&dfa, Expect::Same, &mut budget)?.classes(),
                Algorithm::TableFill,
            ),
            None => (refine::classes(&dfa, &mut budget)?, Algorithm::Refinement),
        };
        let names = states
            .iter()
            .zip(&starts)
            .map(|(&state, &start)| (firsts[start.index()], self.name(state).into_owned()));
        Ok(StateClasses {
            classes: refine::grouped(names),
            algorithm,
            depth: options.depth,
        })
    }
}

fn starts_of(
    machine: &mut JointMachine,
    states: &[StateId],
    budget: &mut Budget,
) -> Result<Vec<StateId>, Exhausted> {
    states
        .iter()
        .map(|&state| machine.state(&[state], budget))
        .collect()
}

/// The results for many pairs of states, read from one table.
fn by_table(
    joint: &Joint,
    machine: &mut JointMachine,
    states: &[StateId],
    asked: Question,
    budget: &mut Budget,
) -> Result<Vec<Comparison>, Exhausted> {
    let starts = starts_of(machine, states, budget)?;
    let explored = table::explore(machine, &starts, budget)?;
    let (table, question) = (
        Table::fill(&explored.dfa, asked.expect, budget)?,
        asked.about(joint),
    );
    let result = |(states, starts): (&[StateId], &[StateId])| {
        let starts = [starts[0], starts[1]];
        let finding = Finding::new(question, &mut budget.clone(), |wanted, budget| {
            let path = match wanted.expect == question.expect {
                true => Ok(table.witness(starts).filter(|path| {
                    asked
                        .depth
                        .is_none_or(|depth| path.len() + usize::from(joint.looks_ahead()) <= depth)
                })),
                false => least_witness(
                    &mut explored.dfa.machine(),
                    starts.map(DfaMachine::id),
                    wanted.expect,
                    None,
                    budget,
                ),
            };
            (
                path.map(|path| {
                    path.map(|path| Found {
                        path,
                        is_least: true,
                    })
                }),
                Algorithm::TableFill,
            )
        });
        Comparison {
            depth: asked.depth,
            ..finding.confirm(|path| joint.replay([&states[..1], &states[1..]], path))
        }
    };
    Ok(states
        .chunks(2)
        .zip(explored.starts.chunks(2))
        .map(result)
        .collect())
}
