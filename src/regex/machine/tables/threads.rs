//! Threads, and the moves that they can make.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::ids::{
    ALWAYS, Captures, Context, DONE, Guard, MemberId, MoveId, SetId, Shape, Term, TermList, Thread,
};
use super::store::{CACHE_ENTRY_BYTES, Store};
use crate::alphabet::Letter;

/// What it takes for a thread to succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// Some path matches.
    Match,
    /// The preferred path matches and leaves the tag at the mark. So far the tag is not there.
    ReachMark,
    /// The same, where so far the tag is at the mark.
    KeepMark,
}

/// All that tells one thread from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ThreadKey {
    pub(crate) term: Term,
    pub(crate) goal: Goal,
    /// How many of the open iterations have read nothing yet.
    pub(crate) fresh: u32,
    /// The choices with a [`Site`](super::Site) that were passed since the last character.
    pub(crate) passed: TermList,
    pub(crate) captures: Captures,
}

impl ThreadKey {
    /// The thread that only has to match a term, and has no history.
    pub(crate) fn new(term: Term) -> Self {
        Self {
            term,
            goal: Goal::Match,
            fresh: 0,
            passed: TermList::EMPTY,
            captures: Captures::NONE,
        }
    }

    pub(crate) fn with_term(self, term: Term) -> Self {
        Self { term, ..self }
    }

    pub(crate) fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    pub(crate) fn after_character(self) -> Self {
        Self {
            fresh: 0,
            passed: TermList::EMPTY,
            ..self
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ThreadFacts {
    pub(crate) needs_context: bool,
    /// That of its term, if only matching counts.
    pub(crate) shape: Shape,
    /// Its moves, if they are known and need no context.
    pub(crate) moves: Option<MoveRange>,
    /// The member of a state that is this thread with no guard and no context.
    pub(crate) member: Option<MemberId>,
}

pub(crate) struct Threads {
    store: Store<Thread, ThreadKey, ThreadFacts>,
}

impl Threads {
    pub(crate) fn new() -> Self {
        let mut threads = Self {
            store: Store::new(),
        };
        // These take the ids of `FAILED` and `MATCHED`. No other thread has the first one's term.
        for term in [Term::from_raw(u32::MAX), DONE] {
            threads.add(ThreadKey::new(term), false, Shape::NONE);
        }
        threads
    }

    #[inline]
    pub(crate) fn find(&self, key: ThreadKey) -> Option<Thread> {
        self.store.find(key)
    }

    #[inline]
    pub(crate) fn add(&mut self, key: ThreadKey, needs_context: bool, shape: Shape) -> Thread {
        let facts = ThreadFacts {
            needs_context,
            shape,
            moves: None,
            member: None,
        };
        self.store.add(key, facts)
    }

    #[inline]
    pub(crate) fn key(&self, thread: Thread) -> ThreadKey {
        self.store.key(thread)
    }

    #[inline]
    pub(crate) fn facts(&self, thread: Thread) -> &ThreadFacts {
        self.store.facts(thread)
    }

    #[inline]
    pub(crate) fn facts_mut(&mut self, thread: Thread) -> &mut ThreadFacts {
        self.store.facts_mut(thread)
    }

    /// Whether a thread has large counts, and so may cover another or be covered.
    #[inline]
    pub(crate) fn has_counts(&self, thread: Thread) -> bool {
        self.facts(thread).shape != Shape::NONE
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes()
    }
}

/// A thread that counts only if its guard holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Guarded {
    pub(crate) thread: Thread,
    pub(crate) guard: Guard,
}

/// Threads on their way to becoming a state or a memory.
pub(crate) type Bucket = Vec<Guarded>;

/// What each class of characters leads to.
pub(crate) type Buckets = IndexVec<Letter, Bucket>;

/// If the guard holds here and the next letter is in the set, go on as `next`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub(crate) next: Thread,
    pub(crate) set: SetId,
    pub(crate) guard: Guard,
}

/// The moves of one thread. Unlike a slice, this can be held while more moves are added.
#[derive(Clone, Copy)]
pub(crate) struct MoveRange {
    pub(crate) start: MoveId,
    pub(crate) end: MoveId,
}

impl MoveRange {
    #[inline]
    pub(crate) fn ids(self) -> impl Iterator<Item = MoveId> {
        (self.start.raw()..self.end.raw()).map(MoveId::from_raw)
    }
}

#[derive(Default)]
pub(crate) struct Moves {
    pub(crate) kept: IndexVec<MoveId, Move>,
    /// The moves of the threads that need a context. The others have theirs among their facts,
    /// which saves hashing.
    pub(crate) in_context: HashMap<(Thread, Context), MoveRange>,
    /// The moves being gathered, as a stack: those of the innermost thread are on top.
    pub(crate) pending: Vec<Move>,
}

impl Moves {
    /// Adds a pending move with no guard.
    #[inline]
    pub(crate) fn add_pending(&mut self, set: SetId, next: Thread) {
        self.pending.push(Move {
            next,
            set,
            guard: ALWAYS,
        });
    }

    pub(crate) fn bytes(&self) -> usize {
        self.kept.len() * size_of::<Move>() + CACHE_ENTRY_BYTES * self.in_context.len()
    }
}
