//! A machine's transitions, backwards.

use super::StateId;

/// For each of some numbered slots, such as target states, the states that lead there.
pub(crate) struct Sources {
    /// The states of a slot lie between its offset and the next.
    offsets: Vec<u32>,
    states: Vec<StateId>,
}

impl Sources {
    /// `edges` gives `(source, slot)` pairs, and is called twice: this is a counting sort.
    pub(crate) fn new<I>(slots: usize, edges: impl Fn() -> I) -> Self
    where
        I: Iterator<Item = (StateId, usize)>,
    {
        // The edges come from nested iterators, which `for_each` runs much faster than `for`.
        let mut offsets = vec![0; slots + 1];
        edges().for_each(|(_, slot)| offsets[slot] += 1);
        for slot in 1..offsets.len() {
            offsets[slot] += offsets[slot - 1];
        }
        // Each offset is now the end of its list, and moves to the beginning as the list is filled.
        let mut states = bytemuck::zeroed_vec(offsets[slots] as usize);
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
