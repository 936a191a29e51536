//! What the machine remembers of the input so far: where the marks were, and what each lookbehind
//! has seen.
//!
//! A context is a list: the marks, then a memory for each lookbehind. A memory is a list too: the
//! thread that begins the lookbehind's body, then each thread, with its guard, that began at some
//! earlier place and is still running.

use super::guards::{ALWAYS, Guard, NEVER};
use super::terms::Term;
use super::threads::{Goal, Thread, ThreadKey};
use super::{Engine, Step};

pub(super) type Context = u32;

/// Stands in for the context wherever nothing depends on it.
pub(super) const NO_CONTEXT: Context = 0;

/// Whether a mark has been read. Only the first of each kind counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passed {
    NotYet,
    /// It has, and no character since.
    Just,
    Earlier,
}

#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub(super) attempt: Passed,
    pub(super) tag: Passed,
    /// Whether some lookbehind sets the tag, and so can find the mark after it was passed.
    tags_behind: bool,
}

impl Marks {
    fn packed(self) -> u32 {
        self.attempt as u32 | (self.tag as u32) << 2 | u32::from(self.tags_behind) << 4
    }

    fn unpacked(bits: u32) -> Self {
        let passed = |bits: u32| [Passed::NotYet, Passed::Just, Passed::Earlier][bits as usize & 3];
        Self {
            attempt: passed(bits),
            tag: passed(bits >> 2),
            tags_behind: bits >> 4 != 0,
        }
    }
}

impl Engine<'_> {
    /// The context at the start of the input, given the lookbehinds and which marks are to come.
    pub(super) fn first_context(
        &mut self,
        behinds: &[Term],
        has_attempt: bool,
        has_tag: bool,
    ) -> Context {
        let (mut memories, mut tags_behind) = (Vec::new(), false);
        for &term in behinds {
            let is_tagged = self.terms.facts(term).traits.tagged;
            tags_behind |= is_tagged;
            for &goal in
                &[Goal::Match, Goal::ReachMark, Goal::KeepMark][..if is_tagged { 3 } else { 1 }]
            {
                let first = self.thread(ThreadKey {
                    term,
                    goal,
                    ..ThreadKey::default()
                });
                memories.push(self.contexts.add(&[first]));
            }
        }
        memories.sort_unstable();
        memories.dedup();
        let awaited = |is_to_come| {
            if is_to_come {
                Passed::NotYet
            } else {
                Passed::Earlier
            }
        };
        memories.insert(
            0,
            Marks {
                attempt: awaited(has_attempt),
                tag: awaited(has_tag),
                tags_behind,
            }
            .packed(),
        );
        self.contexts.add(&memories)
    }

    pub(super) fn marks(&self, context: Context) -> Marks {
        Marks::unpacked(
            self.contexts
                .get(context)
                .first()
                .copied()
                .unwrap_or_default(),
        )
    }

    /// Whether the tag can no longer be set at the mark.
    pub(super) fn is_too_late(&self, context: Context) -> bool {
        let marks = self.marks(context);
        marks.tag == Passed::Earlier && !marks.tags_behind
    }

    fn running(&self, memory: u32) -> Vec<(Thread, Guard)> {
        let (first, others) = self.contexts.get(memory).split_at(1);
        others
            .chunks(2)
            .map(|pair| (pair[0], pair[1]))
            .chain([(first[0], ALWAYS)])
            .collect()
    }

    /// The condition that the lookbehind whose body begins with this thread has a match that ends
    /// here.
    pub(super) fn ends_here(&mut self, first: Thread, context: Context) -> Step<Guard> {
        let memories = &self.contexts.get(context)[1..];
        let memory = memories
            .iter()
            .find(|&&memory| self.contexts.get(memory)[0] == first);
        let mut holds = NEVER;
        for (thread, guard) in self.running(*memory.expect("every lookbehind has a memory")) {
            for position in self.moves_of(thread, context)? {
                if self.moves[position].set == 0 {
                    let stops = self.and(guard, self.moves[position].guard)?;
                    holds = self.or(holds, stops)?;
                }
            }
        }
        Ok(holds)
    }

    /// Where in [`Engine::rows`] the contexts begin that follow each letter, and then each of the
    /// two marks.
    pub(super) fn contexts_after(&mut self, context: Context) -> Step<usize> {
        if let Some(&row) = self.context_rows.get(&context) {
            return Ok(row);
        }
        let (now, marks) = (self.contexts.get(context).to_vec(), self.marks(context));
        let aged = |mark| {
            if mark == Passed::Just {
                Passed::Earlier
            } else {
                mark
            }
        };
        let later = Marks {
            attempt: aged(marks.attempt),
            tag: aged(marks.tag),
            ..marks
        };
        let mut after = vec![later.packed(); now.len() * self.classes.len()];
        for (position, &memory) in now.iter().enumerate().skip(1) {
            let mut buckets = self.advance(&self.running(memory), context)?;
            let mut list = vec![self.contexts.get(memory)[0]];
            for (next, bucket) in after.chunks_mut(now.len()).zip(&mut buckets) {
                self.settle(bucket)?;
                list.truncate(1);
                list.extend(bucket.iter().flat_map(|&(thread, guard)| [thread, guard]));
                next[position] = self.contexts.add(&list);
            }
            self.spare_buckets = buckets;
        }
        self.spend(8 * after.len())?;
        let read = |mark| {
            if mark == Passed::NotYet {
                Passed::Just
            } else {
                mark
            }
        };
        for marks in [
            Marks {
                attempt: read(marks.attempt),
                ..marks
            },
            Marks {
                tag: read(marks.tag),
                ..marks
            },
        ] {
            after.push(marks.packed());
            after.extend(&now[1..]);
        }
        let row = self.rows.len();
        self.rows
            .extend(after.chunks(now.len()).map(|next| self.contexts.add(next)));
        self.context_rows.insert(context, row);
        Ok(row)
    }
}
