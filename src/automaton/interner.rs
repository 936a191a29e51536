//! Dense numbers for sequences of numbers, such as sets of states.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::limits::{Budget, Exhausted};

/// Numbers each distinct sequence in order of first appearance, and stores them all in one vector.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    items: Vec<u32>,
    ends: Vec<usize>,
    /// Half of each hash is kept beside the number, so that growing never reads the sequences.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Interner {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &[u32] {
        let start = id
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.items[start..self.ends[id as usize]]
    }

    /// The sequence's number, and whether it is new. A new one counts as a state of the budget.
    pub(crate) fn intern(
        &mut self,
        items: &[u32],
        budget: &mut Budget,
    ) -> Result<(u32, bool), Exhausted> {
        let hash = self.hasher.hash_one(items) as u32;
        if let Some(&(_, id)) = self.table.find(widen(hash), |&(kept, id)| {
            kept == hash && self.get(id) == items
        }) {
            return Ok((id, false));
        }
        budget.check_states(self.len() + 1)?;
        budget.allocate(size_of_val(items) + 32)?;
        let id = self.len() as u32;
        self.items.extend_from_slice(items);
        self.ends.push(self.items.len());
        self.table
            .insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        Ok((id, true))
    }
}
