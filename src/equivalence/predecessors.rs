//! A complete DFA's transitions, backwards.

use crate::alphabet::Letter;
use crate::automaton::{Dfa, StateId};

/// For each state and letter, the states that lead there.
pub(super) struct Predecessors {
    letters: usize,
    offsets: Vec<u32>,
    sources: Vec<StateId>,
}

impl Predecessors {
    pub(super) fn new(dfa: &Dfa) -> Self {
        let slot = |letter: Letter, target: StateId| target as usize * dfa.letters + letter as usize;
        let mut offsets = vec![0; dfa.next.len() + 1];
        dfa.edges().for_each(|(_, letter, target)| offsets[slot(letter, target)] += 1);
        (1..offsets.len()).for_each(|slot| offsets[slot] += offsets[slot - 1]);
        // Each offset is now the end of its list, and moves to the beginning as the list is filled.
        let mut sources = vec![0; dfa.next.len()];
        dfa.edges().for_each(|(source, letter, target)| {
            let offset = &mut offsets[slot(letter, target)];
            *offset -= 1;
            sources[*offset as usize] = source;
        });
        Self { letters: dfa.letters, offsets, sources }
    }

    #[inline]
    pub(super) fn of(&self, target: StateId, letter: Letter) -> &[StateId] {
        let slot = target as usize * self.letters + letter as usize;
        &self.sources[self.offsets[slot] as usize..self.offsets[slot + 1] as usize]
    }
}
