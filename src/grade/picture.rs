//! Choosing the automaton that a report draws for an answer or a reference.

use super::language::Language;
use crate::automaton::{Automaton, Graph, Names};

/// The most states of an automaton that a report draws.
const MAX_STATES: usize = 120;

/// An automaton that is small enough to draw.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub(crate) automaton: Box<Automaton>,
    /// Whether it is the minimal DFA of the language, in place of what the author wrote.
    pub(crate) is_minimised: bool,
}

impl Picture {
    /// The automaton as its author drew it, or else the minimal DFA of its language, if that is
    /// small.
    pub(super) fn of(automaton: Automaton, language: Option<&Language>) -> Option<Self> {
        if Self::can_show_as_written(&automaton) {
            return Some(Self {
                automaton: Box::new(automaton),
                is_minimised: false,
            });
        }
        let language = language?;
        if language.has_outputs() || language.dfa.states() > MAX_STATES {
            return None;
        }
        let graph = Graph::Table(language.dfa.clone());
        let minimal = Automaton::new(language.alphabet.clone(), graph, Names::Numbered(""));
        Some(Self {
            automaton: Box::new(minimal),
            is_minimised: true,
        })
    }

    pub(super) fn can_show_as_written(automaton: &Automaton) -> bool {
        !automaton.is_compiled && automaton.drawn <= MAX_STATES
    }
}
