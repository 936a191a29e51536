//! Numbers for values, so that equal values are one value.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct keys, numbered in order of first appearance, each with facts that were worked out when
/// it was added.
pub(super) struct Store<K, V> {
    entries: Vec<(K, V)>,
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<K: Copy + Eq + Hash, V> Store<K, V> {
    pub(super) fn new() -> Self {
        Self {
            entries: Vec::with_capacity(100),
            table: HashTable::with_capacity(100),
            hasher: Default::default(),
        }
    }

    #[inline]
    pub(super) fn find(&self, key: K) -> Option<u32> {
        let hash = self.hasher.hash_one(key) as u32;
        let found = self.table.find(widen(hash), |&(kept, id)| {
            kept == hash && self.entries[id as usize].0 == key
        });
        found.map(|entry| entry.1)
    }

    /// Adds a key that [`Store::find`] has not found.
    #[inline]
    pub(super) fn add(&mut self, key: K, facts: V) -> u32 {
        let (hash, id) = (self.hasher.hash_one(key) as u32, self.entries.len() as u32);
        self.entries.push((key, facts));
        self.table
            .insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        id
    }

    #[inline]
    pub(super) fn key(&self, id: u32) -> K {
        self.entries[id as usize].0
    }

    #[inline]
    pub(super) fn facts(&self, id: u32) -> &V {
        &self.entries[id as usize].1
    }

    #[inline]
    pub(super) fn facts_mut(&mut self, id: u32) -> &mut V {
        &mut self.entries[id as usize].1
    }

    /// About how much memory the entries take.
    pub(super) fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<(K, V)>() + 12)
    }
}

crate::id::id_type! {
    struct ListId;
}

/// Distinct lists of numbers. The empty list is number 0.
pub(super) struct Lists {
    interner: crate::automaton::Interner<ListId>,
    /// These lists are no states, so they count only as memory, through [`Lists::bytes`].
    unbounded: crate::limits::Budget,
    bytes: usize,
}

impl Lists {
    pub(super) fn new() -> Self {
        let limits = crate::limits::Limits {
            max_states: Some(usize::MAX),
            ..Default::default()
        };
        let mut lists = Self {
            interner: Default::default(),
            unbounded: crate::limits::Budget::new(&limits),
            bytes: 0,
        };
        lists.add(&[]);
        lists
    }

    pub(super) fn add_letters(&mut self, letters: &[crate::alphabet::Letter]) -> u32 {
        self.add(bytemuck::cast_slice(letters))
    }

    pub(super) fn letters(&self, id: u32) -> &[crate::alphabet::Letter] {
        bytemuck::cast_slice(self.get(id))
    }

    pub(super) fn add(&mut self, items: &[u32]) -> u32 {
        let (id, is_new) = self
            .interner
            .intern(items, &mut self.unbounded)
            .expect("memory runs out before numbers do");
        self.bytes += if is_new { size_of_val(items) + 24 } else { 0 };
        id.raw()
    }

    #[inline]
    pub(super) fn get(&self, id: u32) -> &[u32] {
        self.interner.get(ListId::from_raw(id))
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }
}
