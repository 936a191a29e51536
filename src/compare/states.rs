//! Comparing states of one automaton.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use super::automata::compare_from_states;
use super::fallback::with_fallback;
use crate::automaton::{
    Automaton, Dfa, DfaMachine, Explored, Joint, JointMachine, Pair, StateId, joint_alphabet,
};
use crate::equivalence::table::{self, TABLE_STATES, Table};
use crate::equivalence::{Finding, Found, Path, Question, least_witness, refine};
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
        let mut by_algorithm = BTreeMap::new();
        by_algorithm.insert(options.algorithm, self.compare_states_once(pairs, options)?);
        let mut results = Vec::with_capacity(pairs.len());
        for position in 0..pairs.len() {
            let result = with_fallback(options, |options| {
                let all = match by_algorithm.entry(options.algorithm) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(self.compare_states_once(pairs, options)?),
                };
                Ok(all[position].clone())
            })?;
            results.push(result);
        }
        Ok(results)
    }

    fn compare_states_once(
        &self,
        named: &[(&str, &str)],
        options: &Options,
    ) -> Result<Vec<Comparison>> {
        let names: Vec<&str> = named.iter().flat_map(|&(p, q)| [p, q]).collect();
        let states = self.states_named(&names)?;
        let (pairs, _) = states.as_chunks::<2>();
        let alphabet = joint_alphabet([self, self], options)?;
        let undecided = |cause: Exhausted| Comparison::undecided(options.expect, cause);
        let mut budget = Budget::new(&options.limits);
        let joint = match Joint::new(&[self], &alphabet, &mut budget) {
            Ok(joint) => joint,
            Err(cause) => return Ok(vec![undecided(cause); pairs.len()]),
        };
        let machine = &mut joint.machine();
        let question = Question::from(options);

        // The work after which a table answers the remaining pairs, if one may.
        let mut table_cost = match options.algorithm {
            Algorithm::TableFill => Some(0),
            Algorithm::Auto if self.size() < TABLE_STATES => {
                Some((self.size().pow(2) * (alphabet.len() + 1)) as u64)
            }
            _ => None,
        };
        let mut results = Vec::new();
        let mut work = 0;
        for (done, &[p, q]) in pairs.iter().enumerate() {
            if table_cost.is_some_and(|cost| work >= cost) {
                let rest = &pairs[done..];
                match compare_by_table(&joint, machine, rest, question, &mut budget.clone()) {
                    Ok(rest) => {
                        results.extend(rest);
                        break;
                    }
                    Err(_) => table_cost = None,
                }
            }
            let mut allowance = budget.allowance(u64::MAX);
            let result =
                compare_from_states(&joint, machine, [&[p], &[q]], question, &mut allowance);
            results.push(result.unwrap_or_else(undecided));
            work += allowance.spent();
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
                "only refinement finds the classes up to a depth, so there is nothing to \
                 cross-check",
            ));
        }
        let by = |algorithm| self.state_classes_once(&options.clone().with_algorithm(algorithm));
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
        let starts = machine_states(&mut machine, &states, &mut budget)?;
        let Explored { dfa, starts, .. } = match options.algorithm {
            Algorithm::TableFill => table::explore(&mut machine, &starts, &budget)?,
            _ => Dfa::explore(&mut machine, &starts, &mut budget)?,
        };
        let (classes, algorithm) = partition(&dfa, &joint, options, &mut budget)?;
        let mut members = Vec::with_capacity(states.len());
        for (state, start) in states.into_iter().zip(starts) {
            members.push((classes[start], self.name(state).into_owned()));
        }
        Ok(StateClasses {
            classes: refine::grouped(members.into_iter()),
            algorithm,
            depth: options.depth,
        })
    }
}

/// For each state of `dfa`, the first of its class, and the algorithm that found them.
fn partition(
    dfa: &Dfa,
    joint: &Joint,
    options: &Options,
    budget: &mut Budget,
) -> Result<(IndexVec<StateId, StateId>, Algorithm), Exhausted> {
    // No word of length 0 tells Mealy states apart.
    if options.depth == Some(0) && joint.looks_ahead() {
        let one_class = index_vec![StateId::new(0); dfa.states()];
        return Ok((one_class, Algorithm::Refinement));
    }
    if let Some(depth) = Question::from(options).about(joint).depth {
        let classes = refine::classes_to_depth(dfa, depth, budget)?;
        return Ok((classes, Algorithm::Refinement));
    }
    let is_small = options.algorithm == Algorithm::Auto && dfa.states() <= SMALL_TABLE;
    if is_small || options.algorithm == Algorithm::TableFill {
        let classes = Table::fill(dfa, Expect::Same, budget)?.classes();
        return Ok((classes, Algorithm::TableFill));
    }
    Ok((refine::classes(dfa, budget)?, Algorithm::Refinement))
}

/// The machine's state for each state of the automaton.
fn machine_states(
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
fn compare_by_table(
    joint: &Joint,
    machine: &mut JointMachine,
    pairs: &[Pair],
    asked: Question,
    budget: &mut Budget,
) -> Result<Vec<Comparison>, Exhausted> {
    let starts = machine_states(machine, pairs.as_flattened(), budget)?;
    let Explored { dfa, starts, .. } = table::explore(machine, &starts, budget)?;
    let table = Table::fill(&dfa, asked.expect, budget)?;
    let question = asked.about(joint);
    let is_within_depth = |path: &Path| {
        let length = path.len() + usize::from(joint.looks_ahead());
        asked.depth.is_none_or(|depth| length <= depth)
    };

    let (start_pairs, _) = starts.as_chunks::<2>();
    let mut results = Vec::with_capacity(pairs.len());
    for (&[p, q], &starts) in pairs.iter().zip(start_pairs) {
        let search = |wanted: Question, budget: &mut Budget| {
            let path = if wanted.expect == question.expect {
                Ok(table.witness(starts).filter(is_within_depth))
            } else {
                // The relation takes other expectations than the one that the table is filled for.
                let starts = starts.map(DfaMachine::id);
                least_witness(&mut dfa.machine(), starts, wanted.expect, None, budget)
            };
            let answer = path.map(|path| path.map(Found::least));
            (answer, Algorithm::TableFill)
        };
        let finding = Finding::new(question, &mut budget.clone(), search);
        let mut result = finding.confirm(|path| joint.replay([&[p], &[q]], path));
        result.depth = asked.depth;
        results.push(result);
    }
    Ok(results)
}
