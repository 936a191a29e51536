//! Ids for values, so that equal values are one value: hash-consing.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{Idx, IndexVec};

/// About how much memory an entry of a cache from ids to ids takes.
pub(super) const CACHE_ENTRY_BYTES: usize = 28;

/// About how much memory an entry takes in the hash table of a store.
const TABLE_ENTRY_BYTES: usize = 12;

/// Enough for a typical pair of patterns, so that its stores never grow.
const FIRST_CAPACITY: usize = 100;

/// Distinct keys `K` with ids `I` in order of first appearance, each with facts `V` that were
/// worked out when it was added.
pub(crate) struct Store<I: Idx, K, V> {
    entries: IndexVec<I, (K, V)>,
    /// Half of each hash is kept beside the id, so that growing never reads the keys.
    table: HashTable<(u32, I)>,
    hasher: DefaultHashBuilder,
}

/// The table looks at both the highest and the lowest bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Idx, K: Copy + Eq + Hash, V> Store<I, K, V> {
    pub(super) fn new() -> Self {
        Self {
            entries: IndexVec::with_capacity(FIRST_CAPACITY),
            table: HashTable::with_capacity(FIRST_CAPACITY),
            hasher: DefaultHashBuilder::default(),
        }
    }

    #[inline]
    pub(crate) fn find(&self, key: K) -> Option<I> {
        let hash = self.hasher.hash_one(key) as u32;
        let is_equal = |&(kept, id): &(u32, I)| kept == hash && self.key(id) == key;
        let &(_, id) = self.table.find(widen(hash), is_equal)?;
        Some(id)
    }

    /// Adds a key that [`Store::find`] has not found.
    #[inline]
    pub(crate) fn add(&mut self, key: K, facts: V) -> I {
        let hash = self.hasher.hash_one(key) as u32;
        let id = self.entries.push((key, facts));
        self.table
            .insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        id
    }

    #[inline]
    pub(crate) fn key(&self, id: I) -> K {
        let (key, _) = &self.entries[id];
        *key
    }

    #[inline]
    pub(crate) fn facts(&self, id: I) -> &V {
        let (_, facts) = &self.entries[id];
        facts
    }

    #[inline]
    pub(super) fn facts_mut(&mut self, id: I) -> &mut V {
        let (_, facts) = &mut self.entries[id];
        facts
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<(K, V)>() + TABLE_ENTRY_BYTES)
    }
}
