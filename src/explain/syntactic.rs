//! The classes of a language's syntactic congruence, which make its syntactic monoid.
//!
//! Two words are congruent if no prefix and suffix around them tell them apart. That is so exactly
//! when they move every state of the minimal DFA alike, so each class is one such move.

use hashbrown::HashMap;
use serde::Serialize;

use super::named_dfa::NamedDfa;
use crate::alphabet::{Letter, Symbol, Word};
use crate::automaton::{Automaton, Dfa, Kind, StateId};
use crate::equivalence::Path;
use crate::error::{Error, Result};
use crate::question::Options;

/// A DFA of n states can have nⁿ classes.
const MOST_CLASSES: usize = 5_000;

/// The classes of words that no context tells apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Syntactic {
    /// The states of the minimal complete DFA.
    pub states: Vec<String>,
    /// The symbols.
    pub alphabet: Vec<Symbol>,
    /// The classes, in the order of their least words. The first is the empty word's.
    pub classes: Vec<SyntacticClass>,
}

/// One class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SyntacticClass {
    /// Its least word.
    pub word: Word,
    /// Whether its words are in the language.
    pub accepted: bool,
    /// Where its words take each state, as positions in [`Syntactic::states`].
    pub targets: Vec<usize>,
    /// For each symbol, the position of the class that its words are in with that symbol added.
    pub next: Vec<usize>,
}

/// The classes of the syntactic congruence.
pub fn syntactic(automaton: &Automaton, options: &Options) -> Result<Syntactic> {
    if automaton.kind() != Kind::Acceptor {
        return Err(Error::usage(
            "the syntactic congruence is for languages, not for machines with outputs",
        ));
    }
    let minimized = automaton.minimize(&options.limits)?;
    let found = NamedDfa::with(&[minimized.automaton()], &[], options, |named, _| {
        let Some(moves) = all_moves(&named.dfa) else {
            return Ok(None);
        };
        let mut classes = Vec::with_capacity(moves.len());
        for one in moves {
            let end = one.targets[named.starts[0].index()];
            classes.push(SyntacticClass {
                word: named.word(&one.path),
                accepted: named.dfa.labels[end].accepts(),
                targets: one.targets.iter().map(|state| state.index()).collect(),
                next: one.next,
            });
        }
        let letters: Vec<Letter> = Letter::all(named.dfa.letters).collect();
        Ok(Some(Syntactic {
            states: named.names(),
            alphabet: named.word(&letters).symbols().to_vec(),
            classes,
        }))
    })?;
    found.ok_or_else(|| Error::limit(format!("there are more than {MOST_CLASSES} classes")))
}

/// What the words of one class do to the states.
struct Move {
    /// The least of them.
    path: Path,
    targets: Vec<StateId>,
    /// The position of the move that each letter extends it to.
    next: Vec<usize>,
}

/// Every move, breadth first from the empty word's. Nothing if there are too many.
fn all_moves(dfa: &Dfa) -> Option<Vec<Move>> {
    let identity: Vec<StateId> = StateId::all(dfa.states()).collect();
    let mut positions = HashMap::new();
    positions.insert(identity.clone(), 0);
    let mut moves = vec![Move {
        path: Path::new(),
        targets: identity,
        next: Vec::new(),
    }];
    // The moves after the first `done` are the queue.
    let mut done = 0;
    while done < moves.len() {
        for letter in Letter::all(dfa.letters) {
            let step = |&state: &StateId| dfa.target(state, letter);
            let targets: Vec<StateId> = moves[done].targets.iter().map(step).collect();
            let position = *positions.entry(targets.clone()).or_insert(moves.len());
            if position == MOST_CLASSES {
                return None;
            }
            if position == moves.len() {
                let mut path = moves[done].path.clone();
                path.push(letter);
                let next = Vec::new();
                moves.push(Move {
                    path,
                    targets,
                    next,
                });
            }
            moves[done].next.push(position);
        }
        done += 1;
    }
    Some(moves)
}
