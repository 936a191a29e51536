//! Reading one letter: what becomes of threads and of their guards.
//!
//! Everything is worked out for all letters at once, as a row with one more column for the end of
//! the input.

use super::context::{Context, NO_CONTEXT};
use super::guards::{ALWAYS, Guard, NEVER};
use super::threads::{MATCHED, Move, Thread};
use super::{Engine, Step};

/// Threads, each with its guard.
pub(super) type Bucket = Vec<(Thread, Guard)>;

impl Engine<'_> {
    /// Where in [`Engine::rows`] the guards begin that say the same as `guard`, one letter later.
    fn guards_after(&mut self, guard: Guard, context: Context) -> Step<usize> {
        let columns = self.classes.len() + 1;
        if guard <= ALWAYS {
            return Ok(guard as usize * columns);
        }
        let context = if self.guards.tests.facts(guard).needs_context {
            context
        } else {
            NO_CONTEXT
        };
        if let Some(&row) = self.guard_rows.get(&(guard, context)) {
            return Ok(row);
        }
        let test = self.guards.tests.key(guard);
        let row = self.deeper(|this| {
            if (test.yes, test.no) == (ALWAYS, NEVER) {
                return this.successes_after(test.thread, context);
            }
            let alone = this.succeeds(test.thread);
            let condition = this.guards_after(alone, context)?;
            let (yes, no) = (
                this.guards_after(test.yes, context)?,
                this.guards_after(test.no, context)?,
            );
            let row = this.rows.len();
            for column in 0..columns {
                let next = this.choose(
                    this.rows[condition + column],
                    this.rows[yes + column],
                    this.rows[no + column],
                )?;
                this.rows.push(next);
            }
            Ok(row)
        })?;
        self.spend(columns)?;
        self.guard_rows.insert((guard, context), row);
        Ok(row)
    }

    /// The same for the guard that one thread succeeds.
    fn successes_after(&mut self, thread: Thread, context: Context) -> Step<usize> {
        let row = self.rows.len();
        self.rows.resize(row + self.classes.len() + 1, NEVER);
        for position in self.moves_of(thread, context)? {
            let Move { next, set, guard } = self.moves[position];
            let (guards, succeeds) = (self.guards_after(guard, context)?, self.succeeds(next));
            let size = self.terms.lists.get(set).len();
            self.spend(size)?;
            // Most letters of a set give the same answer as the one before.
            let mut last = ((NEVER, NEVER), NEVER);
            for index in 0..size {
                let column = self.terms.lists.get(set)[index] as usize;
                let given = (self.rows[row + column], self.rows[guards + column]);
                if given != last.0 {
                    let this_way = self.and(given.1, succeeds)?;
                    last = (given, self.or(given.0, this_way)?);
                }
                self.rows[row + column] = last.1;
            }
        }
        Ok(row)
    }

    /// For each letter, what these threads become. Give the buckets back to `spare_buckets` when
    /// done.
    pub(super) fn advance(
        &mut self,
        threads: &[(Thread, Guard)],
        context: Context,
    ) -> Step<Vec<Bucket>> {
        let mut buckets = std::mem::take(&mut self.spare_buckets);
        buckets.iter_mut().for_each(Vec::clear);
        buckets.resize_with(self.classes.len() + 2, Vec::new);
        for &(thread, guard) in threads {
            for position in self.moves_of(thread, context)? {
                let Move {
                    next,
                    set,
                    guard: own,
                } = self.moves[position];
                let both = self.and(guard, own)?;
                let row = self.guards_after(both, context)?;
                let letters = self.terms.lists.get(if set == self.anything_or_end {
                    self.anything
                } else {
                    set
                });
                for &letter in letters {
                    let guard = self.rows[row + letter as usize];
                    if guard != NEVER {
                        buckets[letter as usize].push((next, guard));
                    }
                }
                self.spend(2 + letters.len())?;
            }
        }
        Ok(buckets)
    }

    /// Whether a thread succeeds, and its guard holds, if the input ends here.
    pub(super) fn accepts(&mut self, thread: Thread, guard: Guard, context: Context) -> Step<bool> {
        // Moves are sorted, and a move to `MATCHED` comes before all but those to `FAILED`.
        for position in self.moves_of(thread, context)? {
            let next = self.moves[position];
            if next.set == self.anything_or_end {
                let both = self.and(guard, next.guard)?;
                let row = self.guards_after(both, context)?;
                return Ok(self.rows[row + self.classes.len()] == ALWAYS);
            } else if next.next > MATCHED {
                break;
            }
        }
        Ok(false)
    }

    /// Puts a bucket in its normal form: sorted, with each thread once, and without those that add
    /// nothing.
    pub(super) fn settle(&mut self, bucket: &mut Bucket) -> Step<()> {
        bucket.sort_unstable();
        let mut kept: usize = 0;
        for position in 0..bucket.len() {
            let (thread, guard) = bucket[position];
            if kept > 0 && bucket[kept - 1].0 == thread {
                bucket[kept - 1].1 = self.or(bucket[kept - 1].1, guard)?;
            } else {
                bucket[kept] = (thread, guard);
                kept += 1;
            }
        }
        bucket.truncate(kept);
        let mut counted = Vec::new();
        for (thread, guard) in bucket.iter_mut() {
            if *guard != ALWAYS {
                *guard = self.prune(*guard)?;
            }
            if self.threads.facts(*thread).shape != 0 {
                counted.push((*thread, *guard));
            }
        }
        self.spend(bucket.len() + counted.len() * counted.len())?;
        bucket.retain(|&(small, guard)| {
            let is_larger = |&(large, own): &(Thread, Guard)| {
                large != small && (own == ALWAYS || own == guard) && self.covers(large, small)
            };
            self.threads.facts(small).shape == 0 || !counted.iter().any(is_larger)
        });
        Ok(())
    }

    /// What is left of a thread's guard, given that the guard matters only if the thread matches.
    pub(super) fn guard_for(&mut self, thread: Thread, guard: Guard) -> Step<Guard> {
        if guard == ALWAYS || thread == MATCHED {
            return Ok(guard);
        }
        let matching = self.matching(thread);
        if self.threads.facts(matching).shape != 0
            && self
                .must_fail(guard)
                .any(|large| self.covers(large, matching))
        {
            return Ok(NEVER);
        }
        if matching == MATCHED {
            Ok(guard)
        } else {
            self.assume(guard, matching, true)
        }
    }
}
