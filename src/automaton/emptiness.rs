//! Machines that say nothing about any word. Any two of them are the same, and such a machine is
//! nearly always a file that was misread or not finished, so every report points it out.

use std::collections::VecDeque;

use super::{Automaton, Graph, NONE, Outputs, StateId};

impl Automaton {
    /// What is wrong, as the rest of a sentence about the machine, if it accepts no word or gives
    /// no output.
    pub(crate) fn emptiness(&self) -> Option<&'static str> {
        *self.emptiness.get_or_init(|| match &self.outputs {
            None if self.reaches(|state| self.is_accepting(state)) => None,
            None if self.is_compiled => Some("accepts no word"),
            None if (0..self.size() as StateId).any(|state| self.is_accepting(state)) => {
                Some("accepts no word, since no accepting state can be reached")
            }
            None => Some("accepts no word, since no state is marked as accepting"),
            Some(outputs) if self.reaches(|state| puts_out(outputs, state)) => None,
            Some(_) => Some("gives no output on any word"),
        })
    }

    /// Whether some word leads to a wanted state. The search stops at the first, so it seldom sees
    /// much of the machine.
    fn reaches(&self, is_wanted: impl Fn(StateId) -> bool) -> bool {
        let mut is_seen = vec![false; self.size()];
        let mut waiting: VecDeque<StateId> = self.starts().iter().copied().collect();
        while let Some(state) = waiting.pop_front() {
            if is_wanted(state) {
                return true;
            }
            let mut visit = |target: StateId| {
                if target != NONE && !is_seen[target as usize] {
                    is_seen[target as usize] = true;
                    waiting.push_back(target);
                }
            };
            match &self.graph {
                Graph::Table(dfa) => dfa.row(state).iter().for_each(|&target| visit(target)),
                Graph::Lists(nfa) => nfa
                    .moves(state)
                    .iter()
                    .for_each(|&(_, target)| visit(target)),
            }
        }
        false
    }
}

/// Whether a state, or a transition from it, has an output that is not empty.
fn puts_out(outputs: &Outputs, state: StateId) -> bool {
    match outputs {
        Outputs::Moore(by_state) => by_state[state as usize]
            .as_ref()
            .is_some_and(|output| !output.is_empty()),
        Outputs::Mealy(by_edge) => {
            let first = by_edge.partition_point(|(edge, _)| edge.0 < state);
            let mut own = by_edge[first..]
                .iter()
                .take_while(|(edge, _)| edge.0 == state);
            own.any(|(_, output)| !output.is_empty())
        }
    }
}
