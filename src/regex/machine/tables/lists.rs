//! Ids for lists of ids.

use bytemuck::Pod;

use super::ids::{Captures, Context, ExprId, ExprList, Memory, SetId, Spelling, Term, TermList};
use crate::alphabet::Letter;
use crate::automaton::Interner;
use crate::id::id_type;
use crate::limits::{Budget, Limits};

/// About how much memory a list takes apart from its items.
const LIST_BYTES: usize = 24;

/// The id of one kind of list. Both it and its items are 32 bits.
pub(crate) trait ListId: Pod {
    type Item: Pod;
}

impl ListId for SetId {
    type Item = Letter;
}

impl ListId for Spelling {
    type Item = Letter;
}

impl ListId for ExprList {
    type Item = ExprId;
}

impl ListId for TermList {
    type Item = Term;
}

// These three are records, with ids of several types. Only the file for each reads its items.

impl ListId for Captures {
    type Item = u32;
}

impl ListId for Context {
    type Item = u32;
}

impl ListId for Memory {
    type Item = u32;
}

id_type! {
    struct AnyList;
}

/// Distinct lists of any kind. The empty list is number 0.
///
/// The kinds share one numbering. Moves and branches are sorted by the ids of their sets, so a
/// table for each kind would number the states differently.
pub(crate) struct Lists {
    interner: Interner<AnyList>,
    /// These lists are no states, so they count only as memory, through [`Lists::bytes`].
    unbounded: Budget,
    bytes: usize,
}

impl Lists {
    pub(super) fn new() -> Self {
        let limits = Limits {
            max_states: Some(usize::MAX),
            ..Limits::default()
        };
        let mut lists = Self {
            interner: Interner::default(),
            unbounded: Budget::new(&limits),
            bytes: 0,
        };
        lists.intern(&[]);
        lists
    }

    fn intern(&mut self, items: &[u32]) -> AnyList {
        let (id, is_new) = self
            .interner
            .intern(items, &mut self.unbounded)
            .expect("memory runs out before numbers do");
        if is_new {
            self.bytes += size_of_val(items) + LIST_BYTES;
        }
        id
    }

    #[inline]
    pub(crate) fn add<L: ListId>(&mut self, items: &[L::Item]) -> L {
        bytemuck::cast(self.intern(bytemuck::cast_slice(items)))
    }

    #[inline]
    pub(crate) fn get<L: ListId>(&self, id: L) -> &[L::Item] {
        bytemuck::cast_slice(self.interner.get(bytemuck::cast(id)))
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }
}
