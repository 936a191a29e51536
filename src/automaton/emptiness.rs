//! Machines that say nothing about any word. Any two of them are the same, and such a machine is
//! nearly always a file that was misread or not finished, so every report points it out.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::{Automaton, Graph, StateId};

impl Automaton {
    /// What is wrong, as the rest of a sentence about the machine, if it accepts no word or gives
    /// no output.
    pub(crate) fn emptiness(&self) -> Option<&'static str> {
        *self.emptiness.get_or_init(|| self.find_emptiness())
    }

    fn find_emptiness(&self) -> Option<&'static str> {
        if let Some(outputs) = &self.outputs {
            let is_silent = !self.reaches(|state| outputs.has_any_at(state));
            return is_silent.then_some("gives no output on any word");
        }
        if self.reaches(|state| self.is_accepting(state)) {
            None
        } else if self.is_compiled {
            Some("accepts no word")
        } else if StateId::all(self.size()).any(|state| self.is_accepting(state)) {
            Some("accepts no word, since no accepting state can be reached")
        } else {
            Some("accepts no word, since no state is marked as accepting")
        }
    }

    /// Whether some word leads to a wanted state. The search stops at the first, so it seldom sees
    /// much of the machine.
    fn reaches(&self, is_wanted: impl Fn(StateId) -> bool) -> bool {
        let mut is_seen: IndexVec<StateId, bool> = index_vec![false; self.size()];
        let mut waiting: VecDeque<StateId> = self.starts().iter().copied().collect();
        while let Some(state) = waiting.pop_front() {
            if is_wanted(state) {
                return true;
            }
            let mut visit = |target: StateId| {
                if target != StateId::NONE && !is_seen[target] {
                    is_seen[target] = true;
                    waiting.push_back(target);
                }
            };
            match &self.graph {
                Graph::Table(dfa) => {
                    for &target in dfa.row(state) {
                        visit(target);
                    }
                }
                Graph::Lists(nfa) => {
                    for &(_, target) in nfa.moves(state) {
                        visit(target);
                    }
                }
            }
        }
        false
    }
}
