//! An answer as its author drew it, and as it would be after an edit.

use index_vec::IndexVec;

use super::edit::{Edit, Letters, Transition};
use crate::automaton::{Automaton, EPSILON, Edge, Nfa, StateId};
use crate::format::layout::Arrow;
use crate::limits::{Budget, Exhausted};

/// The work charged for each edge of an NFA that is built.
const WORK_PER_EDGE: usize = 8;

/// Only the drawn states, with each label whole on one transition.
pub(super) struct Drawing<'a> {
    answer: &'a Automaton,
    /// In the order of the states that they leave.
    pub(super) transitions: Vec<Transition<Letters<'a>>>,
    /// Where each state's transitions begin, and then where the last state's end.
    offsets: Vec<usize>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(answer: &'a Automaton, arrows: &'a [Arrow]) -> Self {
        let transition = |arrow: &'a Arrow| Transition {
            from: arrow.from,
            label: arrow.label.as_slice(),
            to: arrow.to,
        };
        let offset = |state| arrows.partition_point(|arrow| arrow.from < state);
        Self {
            answer,
            transitions: arrows.iter().map(transition).collect(),
            offsets: StateId::all(answer.drawn + 1).map(offset).collect(),
        }
    }

    #[inline]
    pub(super) fn states(&self) -> usize {
        self.answer.drawn
    }

    #[inline]
    pub(super) fn leaving(&self, state: StateId) -> &[Transition<Letters<'a>>] {
        let start = self.offsets[state.index()];
        let end = self.offsets[state.index() + 1];
        &self.transitions[start..end]
    }

    /// Whether a state accepts after the edit, if there is one.
    #[inline]
    pub(super) fn is_accepting(&self, edit: Option<Edit<Letters<'_>>>, state: StateId) -> bool {
        let is_flipped = matches!(edit, Some(Edit::Flip(flipped)) if flipped == state);
        self.answer.is_accepting(state) != is_flipped
    }

    /// The start states after the edit, if there is one.
    #[inline]
    pub(super) fn starts<'b>(&'b self, edit: Option<&'b Edit<Letters<'_>>>) -> &'b [StateId] {
        match edit {
            Some(Edit::Start(state)) => std::slice::from_ref(state),
            _ => self.answer.starts(),
        }
    }

    /// Whether an edit adds an empty move, or a transition that begins as another from its state
    /// does.
    pub(super) fn adds_choice(&self, edit: Edit<Letters<'a>>) -> bool {
        let Some(new) = edit.added() else {
            return false;
        };
        let removed = edit.removed();
        let is_rival = |other: &Transition<Letters<'a>>| {
            other.label.first() == new.label.first() && Some(*other) != removed
        };
        new.label.is_empty() || self.leaving(new.from).iter().any(is_rival)
    }

    /// The automaton after an edit, over so many `letters`.
    pub(super) fn edited(
        &self,
        edit: Edit<Letters<'a>>,
        letters: usize,
        budget: &mut Budget,
    ) -> Result<Nfa, Exhausted> {
        let mut accepting: IndexVec<StateId, bool> = StateId::all(self.states())
            .map(|state| self.is_accepting(Some(edit), state))
            .collect();
        let removed = edit.removed();
        let kept = self.transitions.iter().filter(|&&old| Some(old) != removed);
        let mut edges = Vec::with_capacity(self.transitions.len() + 1);
        for transition in kept.copied().chain(edit.added()) {
            // A label of several letters passes through new states.
            let (&last, leading) = transition.label.split_last().unwrap_or((&EPSILON, &[]));
            let mut from = transition.from;
            for &letter in leading {
                let between = accepting.push(false);
                edges.push(Edge::new(from, letter, between));
                from = between;
            }
            edges.push(Edge::new(from, last, transition.to));
        }
        budget.spend(WORK_PER_EDGE * edges.len())?;
        let starts = self.starts(Some(&edit)).to_vec();
        Ok(Nfa::new(letters, starts, accepting, edges))
    }
}
