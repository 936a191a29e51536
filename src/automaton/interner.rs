//! Dense numbers for sequences of numbers, such as sets of states.

use std::hash::BuildHasher;

use bytemuck::NoUninit;
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{Idx, IndexVec};

use crate::limits::{Budget, Exhausted};

/// Gives each distinct sequence of `T` an id `I`, in order of first appearance, and stores all the
/// sequences in one vector.
#[derive(Clone, Debug)]
pub(crate) struct Interner<I: Idx, T = u32> {
    items: Vec<T>,
    /// Where each sequence ends in `items`. It begins where the one before it ends.
    ends: IndexVec<I, usize>,
    /// Half of each hash is kept beside the id, so that growing never reads the sequences.
    table: HashTable<(u32, I)>,
    hasher: DefaultHashBuilder,
}

/// The table looks at both the highest and the lowest bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Idx, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            ends: IndexVec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }
}

impl<I: Idx, T: NoUninit> Interner<I, T> {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> &[T] {
        let start = match id.index() {
            0 => 0,
            index => self.ends.raw[index - 1],
        };
        &self.items[start..self.ends[id]]
    }

    /// The sequence's id, and whether it is new. A new one counts as a state of the budget.
    pub(crate) fn intern(
        &mut self,
        items: &[T],
        budget: &mut Budget,
    ) -> Result<(I, bool), Exhausted> {
        // Bytes are hashed and compared many at a time.
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let hash = self.hasher.hash_one(bytes) as u32;
        let is_equal = |&(kept, id): &(u32, I)| {
            kept == hash && bytemuck::cast_slice::<T, u8>(self.get(id)) == bytes
        };
        if let Some(&(_, id)) = self.table.find(widen(hash), is_equal) {
            return Ok((id, false));
        }

        budget.check_states(self.len() + 1)?;
        budget.allocate(size_of_val(items) + 32)?;
        self.items.extend_from_slice(items);
        let id = self.ends.push(self.items.len());
        self.table
            .insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        Ok((id, true))
    }
}
