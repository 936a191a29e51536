//! A machine's transitions, backwards.

use super::StateId;

/// For each of some numbered slots, such as target states, the states that lead there.
pub(crate) struct Sources {
    offsets: Vec<u32>,
    states: Vec<StateId>,
}

impl Sources {
    /// `edges` gives `(source, slot)` pairs, and is called twice.
    pub(crate) fn new<I: Iterator<Item = (StateId, usize)>>(
        slots: usize,
        edges: impl Fn() -> I,
    ) -> Self {
        let mut offsets = vec![0; slots + 1];
        edges().for_each(|(_, slot)| offsets[slot] += 1);
        (1..offsets.len()).for_each(|slot| offsets[slot] += offsets[slot - 1]);
        // Each offset is now the end of its list, and moves to the beginning as the list is filled.
        let mut states = vec![0; offsets[slots] as usize];
        edges().for_each(|(source, slot)| {
            offsets[slot] -= 1;
            states[offsets[slot] as usize] = source;
        });
        Self { offsets, states }
    }

    #[inline]
    pub(crate) fn at(&self, slot: usize) -> &[StateId] {
        &self.states[self.offsets[slot] as usize..self.offsets[slot + 1] as usize]
    }
}
