//! A thread is one way through a pattern: what is left to match, and what it takes to succeed.
//!
//! Threads are numbered in a normal form, so that those with the same future are one thread.

use super::engine::Engine;
use super::tables::{
    Captures, Context, DONE, FAILED, Goal, MATCHED, Shape, TermList, Thread, ThreadKey,
};

impl Engine<'_> {
    /// The number of a thread. One whose outcome is already certain is [`FAILED`] or [`MATCHED`].
    pub(super) fn thread(&mut self, mut key: ThreadKey) -> Thread {
        let facts = *self.terms.facts(key.term);
        if !facts.traits.tagged {
            // Nothing that is left can move the tag, so it stays where it is.
            if key.goal == Goal::ReachMark {
                return FAILED;
            }
            key.goal = Goal::Match;
        }
        let only_matches = key.goal == Goal::Match;
        let cannot_fail = !facts.traits.can_fail && key.passed == TermList::EMPTY;
        if key.term == DONE || (only_matches && cannot_fail) {
            return MATCHED;
        }
        if key.captures != Captures::NONE {
            let lists = &mut self.terms.lists;
            key.captures = lists.forget_unread(key.captures, facts.traits.reads);
        }
        if let Some(known) = self.threads.find(key) {
            return known;
        }
        let needs_context = facts.traits.looks_back || !only_matches;
        let shape = if only_matches {
            facts.shape
        } else {
            Shape::NONE
        };
        self.threads.add(key, needs_context, shape)
    }

    /// The thread that succeeds if this one matches, wherever it leaves the tag.
    pub(super) fn matching(&mut self, thread: Thread) -> Thread {
        let key = self.threads.key(thread);
        if key.goal == Goal::Match {
            thread
        } else {
            self.thread(key.with_goal(Goal::Match))
        }
    }

    /// Whether `large` succeeds whenever `small` does, by having larger counts and no other
    /// difference.
    pub(super) fn covers(&self, large: Thread, small: Thread) -> bool {
        let shape = self.threads.facts(large).shape;
        if shape == Shape::NONE || shape != self.threads.facts(small).shape {
            return false;
        }
        let large = self.threads.key(large);
        let small = self.threads.key(small);
        large == small.with_term(large.term) && self.terms.covers(large.term, small.term)
    }

    /// Whether a thread has missed the mark for good.
    pub(super) fn has_missed(&self, thread: Thread, context: Context) -> bool {
        self.threads.key(thread).goal == Goal::ReachMark
            && self.contexts.marks(context).is_too_late_to_tag()
    }
}
