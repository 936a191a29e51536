//! The Myhill–Nerode classes of a language.

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use super::named_dfa::NamedDfa;
use crate::alphabet::{Letter, Word};
use crate::automaton::{Automaton, Dfa, Joint, StateId};
use crate::compare::compare_from_states;
use crate::equivalence::table::Table;
use crate::equivalence::{Path, Question, refine};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::question::{Expect, Options, Witness};

/// The classes of words that no suffix tells apart. Any DFA for the language needs a state for
/// each.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Nerode {
    /// The classes, in the order of their least words.
    pub classes: Vec<Class>,
    /// A suffix for each two classes, row by row: each class with each one before it.
    pub suffixes: Vec<Suffix>,
}

/// One class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// Its least word.
    pub word: Word,
    /// The states that its words lead to.
    pub states: Vec<String>,
}

/// What tells two classes apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Suffix {
    /// The positions of the two classes.
    pub classes: [usize; 2],
    /// The least suffix that does.
    pub word: Word,
}

/// Whether some suffix tells two words apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Separation {
    /// The two words.
    pub words: [Word; 2],
    /// The least suffix that does, with the result after each word.
    pub suffix: Option<Witness>,
}

/// The Myhill–Nerode classes.
pub fn nerode(automaton: &Automaton, options: &Options) -> Result<Nerode> {
    NamedDfa::with(&[automaton], &[], options, |named, budget| {
        let table = Table::fill(&named.dfa, Expect::Same, budget)?;
        let class_of = table.classes();
        let reached = reach(&named.dfa, named.starts[0]);
        // The first member of each group is the one with the least word.
        let groups = refine::grouped(reached.iter().map(|one| (class_of[one.state], one)));

        let mut classes = Vec::new();
        let mut suffixes = Vec::new();
        for (row, members) in groups.iter().enumerate() {
            let mut states: Vec<StateId> = members.iter().map(|member| member.state).collect();
            states.sort_unstable();
            classes.push(Class {
                word: named.word(&members[0].path),
                states: states.into_iter().map(|state| named.name(state)).collect(),
            });
            for (column, earlier) in groups[..row].iter().enumerate() {
                let pair = [earlier[0].state, members[0].state];
                if let Some(path) = table.witness(pair) {
                    suffixes.push(Suffix {
                        classes: [column, row],
                        word: named.witness(pair, &path),
                    });
                }
            }
        }
        Ok(Nerode { classes, suffixes })
    })
}

/// A state, and the least word that leads to it.
struct Reached {
    state: StateId,
    path: Path,
}

/// The states that `start` leads to, in the order of their least words.
fn reach(dfa: &Dfa, start: StateId) -> Vec<Reached> {
    let mut is_reached: IndexVec<StateId, bool> = index_vec![false; dfa.states()];
    is_reached[start] = true;
    let mut reached = vec![Reached {
        state: start,
        path: Path::new(),
    }];
    // The states after the first `done` are the queue.
    let mut done = 0;
    while done < reached.len() {
        for letter in Letter::all(dfa.letters) {
            let state = dfa.target(reached[done].state, letter);
            if !is_reached[state] {
                is_reached[state] = true;
                let mut path = reached[done].path.clone();
                path.push(letter);
                reached.push(Reached { state, path });
            }
        }
        done += 1;
    }
    reached
}

/// The least suffix that tells two words apart, if any does.
pub fn separate(
    automaton: &Automaton,
    left: &Word,
    right: &Word,
    options: &Options,
) -> Result<Separation> {
    let budget = &mut Budget::new(&options.limits);
    let joint = Joint::new(&[automaton], &automaton.alphabet, budget)?;
    let [after_left, after_right] = [left, right].map(|word| {
        let mut path = automaton.path_from(automaton.starts(), word);
        path.pop().unwrap_or_default()
    });
    let states = [after_left.as_slice(), after_right.as_slice()];
    let question = Question::plain(Expect::Same);
    let result = compare_from_states(&joint, &mut joint.machine(), states, question, budget)?;
    if let Some(reason) = result.reason {
        return Err(Error::undecided(reason));
    }
    Ok(Separation {
        words: [left.clone(), right.clone()],
        suffix: result.witness,
    })
}
