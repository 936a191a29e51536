//! Running an automaton on one word, as plainly as possible. Witnesses are confirmed with this, so
//! it shares nothing with the searches.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{Automaton, EPSILON, Graph, Kind, StateId};
use crate::alphabet::{Symbol, Word};
use crate::error::Result;
use crate::question::{Outcome, Witness};

/// What an automaton does with one word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The word.
    #[serde(flatten)]
    pub word: Word,
    /// Whether it is accepted, or the last output.
    pub result: Outcome,
    /// The states that the automaton can be in at the start and after each symbol.
    pub path: Vec<Vec<String>>,
    /// Each output of a Moore or Mealy machine. A Moore machine's first is that of its start state.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<Option<String>>,
}

/// What two automata do with a word, each from some of its states.
pub(crate) fn replay(sides: [(&Automaton, &[StateId]); 2], word: Word) -> Witness {
    let [(left, left_outputs), (right, right_outputs)] =
        sides.map(|(side, starts)| side.outcome_from(starts, &word));
    Witness {
        left_outputs,
        right_outputs,
        ..Witness::new(word, left, right)
    }
}

impl Automaton {
    /// Whether the word leads to an accepting state. Moore and Mealy machines have none.
    pub fn accepts(&self, word: &Word) -> bool {
        self.accepts_from(self.starts(), word)
    }

    /// A word as people type it for this automaton: named symbols go between spaces or commas, and
    /// `ε` is the empty word unless it is a symbol.
    pub fn word(&self, text: &str) -> Word {
        let is_symbol = self.alphabet.letter(&Symbol::new(text)).is_some();
        match text {
            "ε" | "λ" if !is_symbol => Word::default(),
            _ if !self.alphabet.has_names() => text.into(),
            _ => Word::spaced(
                if is_symbol {
                    vec![text.into()]
                } else {
                    Symbol::list(text)
                },
                true,
            ),
        }
    }

    /// Runs the automaton on a word. It fails for a Moore or Mealy machine that is not
    /// deterministic.
    pub fn run(&self, word: &Word) -> Result<Run> {
        self.require_one_output()?;
        Ok(self.run_from(self.starts(), word))
    }

    pub(crate) fn run_from(&self, starts: &[StateId], word: &Word) -> Run {
        let names = |states: &Vec<StateId>| {
            states
                .iter()
                .map(|&state| self.name(state).into_owned())
                .collect()
        };
        let (result, outputs) = self.outcome_from(starts, word);
        Run {
            word: word.clone(),
            result,
            path: self.path_from(starts, word).iter().map(names).collect(),
            outputs,
        }
    }

    /// The result for a word, and the outputs along it.
    pub(crate) fn outcome_from(
        &self,
        starts: &[StateId],
        word: &Word,
    ) -> (Outcome, Vec<Option<String>>) {
        if self.kind() == Kind::Acceptor {
            return (self.accepts_from(starts, word).into(), Vec::new());
        }
        let mut state = starts.first().copied();
        let mut outputs = Vec::new();
        if self.kind() == Kind::Moore {
            outputs.push(
                state
                    .and_then(|state| self.state_output(state))
                    .map(str::to_owned),
            );
        }
        for symbol in word.symbols() {
            let from_on = state.zip(self.alphabet.letter(symbol));
            let edge = from_on.and_then(|(from, letter)| {
                Some((from, letter, self.targets(from, letter).next()?))
            });
            outputs.push(
                edge.and_then(|edge| self.edge_outputs(edge).next())
                    .map(str::to_owned),
            );
            state = edge.map(|edge| edge.2);
        }
        (Outcome::Output(outputs.last().cloned().flatten()), outputs)
    }

    /// The possible states at the start and after each symbol.
    pub(crate) fn path_from(&self, starts: &[StateId], word: &Word) -> Vec<Vec<StateId>> {
        let mut path = vec![self.closed(starts.to_vec())];
        for (position, symbol) in word.symbols().iter().enumerate() {
            path.push(self.step(&path[position], symbol));
        }
        path
    }

    fn accepts_from(&self, starts: &[StateId], word: &Word) -> bool {
        if let (Graph::Table(_), &[start]) = (&self.graph, starts) {
            let step = |state: StateId, symbol: &Symbol| {
                self.targets(state, self.alphabet.letter(symbol)?).next()
            };
            return word
                .symbols()
                .iter()
                .try_fold(start, step)
                .is_some_and(|state| self.is_accepting(state));
        }
        let ends = word
            .symbols()
            .iter()
            .fold(self.closed(starts.to_vec()), |states, symbol| {
                self.step(&states, symbol)
            });
        ends.iter().any(|&state| self.is_accepting(state))
    }

    pub(crate) fn step(&self, states: &[StateId], symbol: &Symbol) -> Vec<StateId> {
        let Some(letter) = self.alphabet.letter(symbol) else {
            return Vec::new();
        };
        self.closed(
            states
                .iter()
                .flat_map(|&state| self.targets(state, letter))
                .collect(),
        )
    }

    /// The states with all that their empty moves lead to, sorted.
    pub(crate) fn closed(&self, mut states: Vec<StateId>) -> Vec<StateId> {
        let mut todo: Vec<StateId> = Vec::new();
        states
            .iter()
            .for_each(|&state| todo.extend(self.targets(state, EPSILON)));
        let mut reached = BTreeSet::new();
        while let Some(state) = todo.pop() {
            if reached.insert(state) {
                states.push(state);
                todo.extend(self.targets(state, EPSILON));
            }
        }
        states.sort_unstable();
        states.dedup();
        states
    }
}
