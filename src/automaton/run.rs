//! Running an automaton on one word, as plainly as possible. Witnesses are confirmed with this, so
//! it shares nothing with the searches.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{Automaton, EPSILON, Edge, Graph, Kind, StateId};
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
        if matches!(text, "ε" | "λ") && !is_symbol {
            Word::default()
        } else if !self.alphabet.has_names() {
            text.into()
        } else if is_symbol {
            Word::spaced(vec![text.into()], true)
        } else {
            Word::spaced(Symbol::list(text), true)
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
        // After a missing transition there is no state, and no more output.
        let mut state = starts.first().copied();
        let mut outputs = Vec::new();
        if self.kind() == Kind::Moore {
            let output = state.and_then(|state| self.state_output(state));
            outputs.push(output.map(str::to_owned));
        }
        for symbol in word.symbols() {
            let edge = state.and_then(|from| self.first_edge(from, symbol));
            let output = edge.and_then(|edge| self.edge_outputs(edge).next());
            outputs.push(output.map(str::to_owned));
            state = edge.map(|edge| edge.to);
        }
        (Outcome::Output(outputs.last().cloned().flatten()), outputs)
    }

    fn first_edge(&self, from: StateId, symbol: &Symbol) -> Option<Edge> {
        let letter = self.alphabet.letter(symbol)?;
        let to = self.targets(from, letter).next()?;
        Some(Edge { from, letter, to })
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
        // A table is in one state at a time, which needs no sets.
        if let (Graph::Table(_), &[mut state]) = (&self.graph, starts) {
            for symbol in word.symbols() {
                match self.first_edge(state, symbol) {
                    Some(edge) => state = edge.to,
                    None => return false,
                }
            }
            return self.is_accepting(state);
        }
        let mut states = self.closed(starts.to_vec());
        for symbol in word.symbols() {
            states = self.step(&states, symbol);
        }
        states.iter().any(|&state| self.is_accepting(state))
    }

    pub(crate) fn step(&self, states: &[StateId], symbol: &Symbol) -> Vec<StateId> {
        let Some(letter) = self.alphabet.letter(symbol) else {
            return Vec::new();
        };
        let mut targets = Vec::new();
        for &state in states {
            targets.extend(self.targets(state, letter));
        }
        self.closed(targets)
    }

    /// The states with all that their empty moves lead to, sorted.
    pub(crate) fn closed(&self, mut states: Vec<StateId>) -> Vec<StateId> {
        let mut todo: Vec<StateId> = Vec::new();
        for &state in &states {
            todo.extend(self.targets(state, EPSILON));
        }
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
