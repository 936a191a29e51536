//! The transitions that an author drew.
//!
//! A label of several symbols is stored as a chain of edges. The states inside it come after all
//! the drawn ones, and one edge leads into each.

use crate::alphabet::Letter;
use crate::automaton::{Automaton, EPSILON, Edge, StateId};

/// A transition as its author drew it, between two drawn states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Arrow {
    pub(crate) from: StateId,
    /// Nothing for an empty move, and several letters for a label that is a word.
    pub(crate) label: Vec<Letter>,
    pub(crate) to: StateId,
    /// The edge that ends it, which carries any output.
    pub(crate) last: Edge,
}

/// Every arrow, in the order of the states that they leave.
pub(crate) fn arrows(automaton: &Automaton) -> Vec<Arrow> {
    let inner_edges = inner_edges(automaton);
    let mut arrows = Vec::new();
    for last in automaton.edges() {
        if last.to.index() >= automaton.drawn {
            continue;
        }
        // The label is read backwards, until it reaches a drawn state.
        let mut label = Vec::new();
        if last.letter != EPSILON {
            label.push(last.letter);
        }
        let mut from = last.from;
        while let Some(inner) = from.index().checked_sub(automaton.drawn) {
            label.push(inner_edges[inner].letter);
            from = inner_edges[inner].from;
        }
        label.reverse();
        arrows.push(Arrow {
            from,
            label,
            to: last.to,
            last,
        });
    }
    arrows.sort_by_key(|arrow| arrow.from);
    arrows
}

/// The one edge into each state that lies inside a label, in the order of those states.
pub(super) fn inner_edges(automaton: &Automaton) -> Vec<Edge> {
    let inner_states = automaton.size() - automaton.drawn;
    if inner_states == 0 {
        return Vec::new();
    }
    let mut edges = vec![Edge::new(StateId::NONE, EPSILON, StateId::NONE); inner_states];
    for edge in automaton.edges() {
        if let Some(inner) = edge.to.index().checked_sub(automaton.drawn) {
            edges[inner] = edge;
        }
    }
    edges
}
