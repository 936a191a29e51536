//! Reading one letter: what becomes of threads and of their guards.
//!
//! Everything is worked out for all letters at once. A row of guards has one more column, for the
//! end of the input, where each guard has become [`ALWAYS`] or [`NEVER`].

use super::engine::Engine;
use super::tables::{
    ALWAYS, Bucket, Buckets, Context, Guard, Guarded, MATCHED, Move, NEVER, NO_CONTEXT, Row, Test,
    Thread,
};
use crate::alphabet::Letter;
use crate::limits::Exhausted;

impl Engine<'_> {
    /// For each letter, the guard that says the same as `guard` once that letter is read.
    fn guards_after(&mut self, guard: Guard, context: Context) -> Result<Row<Guard>, Exhausted> {
        if guard.is_constant() {
            return Ok(self.guards.constant_row(guard));
        }
        let context = if self.guards.tests.facts(guard).needs_context {
            context
        } else {
            NO_CONTEXT
        };
        if let Some(&row) = self.guards.successors.get(&(guard, context)) {
            return Ok(row);
        }
        let test = self.guards.tests.key(guard);
        let row = self.deeper(|this| {
            if test.yes == ALWAYS && test.no == NEVER {
                this.successes_after(test.thread, context)
            } else {
                this.tests_after(test, context)
            }
        })?;
        self.spend(self.guards.columns())?;
        self.guards.successors.insert((guard, context), row);
        Ok(row)
    }

    /// The same for any test, from the rows of its three parts.
    fn tests_after(&mut self, test: Test, context: Context) -> Result<Row<Guard>, Exhausted> {
        let succeeds = self.succeeds(test.thread);
        let condition = self.guards_after(succeeds, context)?;
        let yes = self.guards_after(test.yes, context)?;
        let no = self.guards_after(test.no, context)?;
        // `choose` adds no rows, so the entries end up side by side.
        let row = self.guards.rows.begin();
        for column in Letter::all(self.guards.columns()) {
            let [condition, yes, no] =
                [condition, yes, no].map(|part| self.guards.rows.get(part, column));
            let next = self.choose(condition, yes, no)?;
            self.guards.rows.push(next);
        }
        Ok(row)
    }

    /// The same for the guard that one thread succeeds: some move on the letter has a guard that
    /// holds, and leads to a thread that succeeds.
    fn successes_after(
        &mut self,
        thread: Thread,
        context: Context,
    ) -> Result<Row<Guard>, Exhausted> {
        let row = self.guards.rows.add_filled(NEVER, self.guards.columns());
        for id in self.moves_of(thread, context)?.ids() {
            let Move { next, set, guard } = self.moves.kept[id];
            let guards = self.guards_after(guard, context)?;
            let succeeds = self.succeeds(next);
            let size = self.terms.lists.get(set).len();
            self.spend(size)?;
            // Most letters of a set have the same operands as the one before, and so its result.
            let mut last_operands = (NEVER, NEVER);
            let mut result = NEVER;
            for position in 0..size {
                let column = self.terms.lists.get(set)[position];
                let by_earlier_moves = self.guards.rows.get(row, column);
                let guard = self.guards.rows.get(guards, column);
                if (by_earlier_moves, guard) != last_operands {
                    last_operands = (by_earlier_moves, guard);
                    let by_this_move = self.and(guard, succeeds)?;
                    result = self.or(by_earlier_moves, by_this_move)?;
                }
                self.guards.rows.set(row, column, result);
            }
        }
        Ok(row)
    }

    /// For each class of characters, what these threads become. Put the buckets back in
    /// [`Engine::spare`] when done.
    pub(super) fn advance(
        &mut self,
        threads: &[Guarded],
        context: Context,
    ) -> Result<Buckets, Exhausted> {
        let mut buckets = std::mem::take(&mut self.spare.buckets);
        for bucket in &mut buckets {
            bucket.clear();
        }
        buckets.raw.resize_with(self.classes.len(), Bucket::new);
        for from in threads {
            for id in self.moves_of(from.thread, context)?.ids() {
                let Move { next, set, guard } = self.moves.kept[id];
                let both = self.and(from.guard, guard)?;
                let row = self.guards_after(both, context)?;
                let letters = self.terms.letters_without_end(set);
                for &letter in letters {
                    let guard = self.guards.rows.get(row, letter);
                    if guard != NEVER {
                        buckets[letter].push(Guarded {
                            thread: next,
                            guard,
                        });
                    }
                }
                self.spend(2 + letters.len())?;
            }
        }
        Ok(buckets)
    }

    /// Whether a thread succeeds, and its guard holds, if the input ends here.
    pub(super) fn accepts(
        &mut self,
        thread: Thread,
        guard: Guard,
        context: Context,
    ) -> Result<bool, Exhausted> {
        for id in self.moves_of(thread, context)?.ids() {
            let onward = self.moves.kept[id];
            if onward.set == self.terms.anything_or_end {
                let both = self.and(guard, onward.guard)?;
                let row = self.guards_after(both, context)?;
                return Ok(self.guards.at_end_of_input(row) == ALWAYS);
            }
            // Only a move to `MATCHED` can read the end, and moves are sorted by where they lead.
            if onward.next > MATCHED {
                break;
            }
        }
        Ok(false)
    }

    /// Puts a bucket in its normal form: sorted, with each thread once, and without those that add
    /// nothing.
    pub(super) fn settle(&mut self, bucket: &mut Bucket) -> Result<(), Exhausted> {
        self.join_equal_threads(bucket)?;
        let mut with_counts = Vec::new();
        for entry in bucket.iter_mut() {
            if entry.guard != ALWAYS {
                entry.guard = self.prune(entry.guard)?;
            }
            if self.threads.has_counts(entry.thread) {
                with_counts.push(*entry);
            }
        }
        self.spend(bucket.len() + with_counts.len() * with_counts.len())?;
        bucket.retain(|&entry| !self.is_covered(entry, &with_counts));
        Ok(())
    }

    /// Sorts a bucket, and leaves one entry for each thread, which holds if any of its guards does.
    fn join_equal_threads(&mut self, bucket: &mut Bucket) -> Result<(), Exhausted> {
        bucket.sort_unstable();
        // The first `kept` entries are the result so far.
        let mut kept = 0;
        for position in 0..bucket.len() {
            let entry = bucket[position];
            if kept > 0 && bucket[kept - 1].thread == entry.thread {
                let last = &mut bucket[kept - 1];
                last.guard = self.or(last.guard, entry.guard)?;
            } else {
                bucket[kept] = entry;
                kept += 1;
            }
        }
        bucket.truncate(kept);
        Ok(())
    }

    /// Whether one of `others` accepts all that `small` does, by having larger counts.
    fn is_covered(&self, small: Guarded, others: &[Guarded]) -> bool {
        self.threads.has_counts(small.thread)
            && others.iter().any(|large| {
                large.thread != small.thread
                    && (large.guard == ALWAYS || large.guard == small.guard)
                    && self.covers(large.thread, small.thread)
            })
    }
}
