//! How contexts are stored.

use hashbrown::HashMap;

use super::ids::{ALWAYS, Context, Guard, Memory, Thread};
use super::lists::Lists;
use super::rows::{Row, Rows};
use super::store::CACHE_ENTRY_BYTES;
use super::threads::{Bucket, Guarded};
use crate::alphabet::Letter;

/// The position in a context of its first memory, and in a memory of its first running thread.
const AFTER_HEAD: usize = 1;

/// Whether a mark has been read. Only the first of each kind counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passed {
    NotYet,
    /// It has, and no character since.
    Just,
    Earlier,
}

impl Passed {
    const BITS: u32 = 2;

    /// A mark that the query does not use counts as long past, so reading it changes nothing.
    pub(crate) fn at_start(is_used: bool) -> Self {
        if is_used { Self::NotYet } else { Self::Earlier }
    }

    fn after_character(self) -> Self {
        match self {
            Self::Just => Self::Earlier,
            other => other,
        }
    }

    fn after_mark(self) -> Self {
        match self {
            Self::NotYet => Self::Just,
            other => other,
        }
    }

    fn from_low_bits(bits: u32) -> Self {
        match bits % (1 << Self::BITS) {
            0 => Self::NotYet,
            1 => Self::Just,
            _ => Self::Earlier,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Marks {
    pub(crate) attempt: Passed,
    pub(crate) tag: Passed,
    /// Whether some lookbehind sets the tag, and so can find the mark after it was passed.
    pub(crate) tags_behind: bool,
}

impl Marks {
    /// Whether the tag can no longer be set at the mark.
    pub(crate) fn is_too_late_to_tag(self) -> bool {
        self.tag == Passed::Earlier && !self.tags_behind
    }

    pub(crate) fn after_character(mut self) -> Self {
        self.attempt = self.attempt.after_character();
        self.tag = self.tag.after_character();
        self
    }

    pub(crate) fn after_attempt_mark(mut self) -> Self {
        self.attempt = self.attempt.after_mark();
        self
    }

    pub(crate) fn after_tag_mark(mut self) -> Self {
        self.tag = self.tag.after_mark();
        self
    }

    fn packed(self) -> u32 {
        self.attempt as u32
            | (self.tag as u32) << Passed::BITS
            | u32::from(self.tags_behind) << (2 * Passed::BITS)
    }

    fn unpacked(bits: u32) -> Self {
        Self {
            attempt: Passed::from_low_bits(bits),
            tag: Passed::from_low_bits(bits >> Passed::BITS),
            tags_behind: bits >> (2 * Passed::BITS) != 0,
        }
    }
}

/// A context is a list: the [`Marks`], and then a [`Memory`] for each lookbehind.
///
/// A memory is a list too: the thread that begins the lookbehind's body, and then each thread, with
/// its guard, that began at some earlier place and is still running.
pub(crate) struct Contexts {
    lists: Lists,
    pub(crate) rows: Rows<Context>,
    /// What each letter makes of a context, where that is known.
    pub(crate) successors: HashMap<Context, Row<Context>>,
}

impl Contexts {
    pub(crate) fn new() -> Self {
        Self {
            lists: Lists::new(),
            rows: Rows::new(),
            successors: HashMap::new(),
        }
    }

    pub(crate) fn add(&mut self, marks: Marks, memories: Vec<Memory>) -> Context {
        let mut list: Vec<u32> = bytemuck::cast_vec(memories);
        list.insert(0, marks.packed());
        self.lists.add(&list)
    }

    pub(crate) fn marks(&self, context: Context) -> Marks {
        // `NO_CONTEXT` is the empty list.
        let packed = self.lists.get(context).first().copied().unwrap_or(0);
        Marks::unpacked(packed)
    }

    pub(crate) fn memories(&self, context: Context) -> &[Memory] {
        bytemuck::cast_slice(&self.lists.get(context)[AFTER_HEAD..])
    }

    /// The memory of the lookbehind whose body begins with this thread.
    pub(crate) fn memory_of(&self, first: Thread, context: Context) -> Memory {
        let mut memories = self.memories(context).iter().copied();
        memories
            .find(|&memory| self.first_thread(memory) == first)
            .expect("every lookbehind has a memory")
    }

    /// The memory of a lookbehind at the start of the input.
    pub(crate) fn empty_memory(&mut self, first: Thread) -> Memory {
        self.lists.add(&[first.raw()])
    }

    pub(crate) fn add_memory(&mut self, MemoryDraft(list): &MemoryDraft) -> Memory {
        self.lists.add(list)
    }

    pub(crate) fn first_thread(&self, memory: Memory) -> Thread {
        Thread::from_raw(self.lists.get(memory)[0])
    }

    /// The threads of a memory that began earlier, and then the one that begins here.
    pub(crate) fn running(&self, memory: Memory) -> Bucket {
        let (pairs, _) = self.lists.get(memory)[AFTER_HEAD..].as_chunks();
        let earlier = pairs.iter().map(|&[thread, guard]| Guarded {
            thread: Thread::from_raw(thread),
            guard: Guard::from_raw(guard),
        });
        let here = Guarded {
            thread: self.first_thread(memory),
            guard: ALWAYS,
        };
        earlier.chain([here]).collect()
    }

    /// Numbers the contexts that follow `context`, and keeps them as its row.
    pub(crate) fn add_successors(
        &mut self,
        context: Context,
        drafts: &ContextDrafts,
    ) -> Row<Context> {
        let lists = drafts.items.chunks(drafts.width);
        let row = self.rows.add(lists.map(|list| self.lists.add(list)));
        self.successors.insert(context, row);
        row
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lists.bytes() + self.rows.bytes() + CACHE_ENTRY_BYTES * self.successors.len()
    }
}

/// A memory that has no id yet. One draft serves for all letters, which saves allocating.
pub(crate) struct MemoryDraft(Vec<u32>);

impl MemoryDraft {
    pub(crate) fn new(first: Thread) -> Self {
        Self(vec![first.raw()])
    }

    pub(crate) fn set_running(&mut self, running: &[Guarded]) {
        let Self(list) = self;
        list.truncate(AFTER_HEAD);
        list.reserve(2 * running.len());
        for entry in running {
            list.extend([entry.thread.raw(), entry.guard.raw()]);
        }
    }
}

/// A context for each letter, end to end, that have no ids yet.
pub(crate) struct ContextDrafts {
    items: Vec<u32>,
    /// The length of each context.
    width: usize,
}

impl ContextDrafts {
    /// Contexts with these marks, whose memories are all still to be set.
    pub(crate) fn new(letters: usize, marks: Marks, memories: usize) -> Self {
        let width = AFTER_HEAD + memories;
        Self {
            items: vec![marks.packed(); letters * width],
            width,
        }
    }

    pub(crate) fn set_memory(&mut self, letter: Letter, position: usize, memory: Memory) {
        self.items[letter.index() * self.width + AFTER_HEAD + position] = memory.raw();
    }

    /// Adds the context for one more letter.
    pub(crate) fn push(&mut self, marks: Marks, memories: &[Memory]) {
        self.items.push(marks.packed());
        self.items.extend_from_slice(bytemuck::cast_slice(memories));
    }

    /// The lengths of all the contexts together.
    pub(crate) fn size(&self) -> usize {
        self.items.len()
    }
}
