//! The Myhill–Nerode classes of a language.

use serde::Serialize;

use super::subject::Subject;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Joint, StateId};
use crate::compare::operands::from_states;
use crate::equivalence::Question;
use crate::equivalence::table::Table;
use crate::error::Result;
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
    Subject::with(&[automaton], &[], options, |subject, budget| {
        let (dfa, table) = (
            &subject.dfa,
            Table::fill(&subject.dfa, Expect::Same, budget)?,
        );
        let firsts = table.classes();
        let (mut reached, mut taken) = (vec![(subject.starts[0], Vec::new())], 0);
        while let Some((state, path)) = reached.get(taken).cloned() {
            taken += 1;
            for (letter, &target) in crate::alphabet::Letter::all(dfa.letters).zip(dfa.row(state)) {
                if reached.iter().all(|(other, _)| *other != target) {
                    reached.push((target, [&path[..], &[letter]].concat()));
                }
            }
        }
        let groups = crate::equivalence::refine::grouped(
            reached.iter().map(|entry| (firsts[entry.0.index()], entry)),
        );
        let class = |members: &Vec<&(StateId, Vec<crate::alphabet::Letter>)>| {
            let mut states: Vec<StateId> = members.iter().map(|member| member.0).collect();
            states.sort_unstable();
            Class {
                word: subject.word(&members[0].1),
                states: states
                    .into_iter()
                    .map(|state| subject.name(state))
                    .collect(),
            }
        };
        let suffix = |classes: [usize; 2]| {
            let pair = classes.map(|class| groups[class][0].0);
            Some(Suffix {
                classes,
                word: subject.witness(pair, &table.witness(pair)?),
            })
        };
        let pairs = (0..groups.len()).flat_map(|row| (0..row).map(move |column| [column, row]));
        Ok(Nerode {
            classes: groups.iter().map(class).collect(),
            suffixes: pairs.filter_map(suffix).collect(),
        })
    })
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
        automaton
            .path_from(automaton.starts(), word)
            .pop()
            .unwrap_or_default()
    });
    let result = from_states(
        &joint,
        &mut joint.machine(),
        [&after_left, &after_right],
        Question::plain(Expect::Same),
        budget,
    )?;
    match result.reason {
        Some(reason) => Err(crate::error::Error::undecided(reason)),
        None => Ok(Separation {
            words: [left.clone(), right.clone()],
            suffix: result.witness,
        }),
    }
}
