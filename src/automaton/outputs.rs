//! The three kinds of automaton, and the outputs that two of them have.

use index_vec::IndexVec;

use super::{Edge, StateId};
use crate::text::keywords;

keywords! {
    /// What an automaton says about a word.
    pub enum Kind as "kind of automaton" {
        /// It accepts or rejects it.
        Acceptor = "acceptor",
        /// It gives an output in each state.
        Moore = "moore",
        /// It gives an output on each transition.
        Mealy = "mealy",
    }
}

/// What a machine puts out.
#[derive(Clone, Debug)]
pub(crate) enum Outputs {
    Moore(IndexVec<StateId, Option<String>>),
    /// Sorted. An edge that was given several outputs appears once with each.
    Mealy(Vec<(Edge, String)>),
}

impl Outputs {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Moore(_) => Kind::Moore,
            Self::Mealy(_) => Kind::Mealy,
        }
    }

    /// Whether a state, or a transition from it, has an output that is not empty.
    pub(super) fn has_any_at(&self, state: StateId) -> bool {
        match self {
            Self::Moore(by_state) => by_state[state]
                .as_deref()
                .is_some_and(|own| !own.is_empty()),
            Self::Mealy(by_edge) => {
                let first = by_edge.partition_point(|(edge, _)| edge.from < state);
                by_edge[first..]
                    .iter()
                    .take_while(|(edge, _)| edge.from == state)
                    .any(|(_, output)| !output.is_empty())
            }
        }
    }
}
