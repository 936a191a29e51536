//! One way through a pattern, and the moves that it can make before it reads a character.
//!
//! A backtracking engine takes, at each choice, the first branch that can succeed. So a later
//! branch carries the guard that the earlier ones fail. That one rule gives lazy and possessive
//! repeats, atomic groups and captures.

use super::context::{Context, NO_CONTEXT, Passed};
use super::guards::{ALWAYS, Guard, NEVER};
use super::terms::{DONE, Expr, OnEmpty, SetId, Site, Term, UNBOUNDED};
use super::{Engine, Step};
use crate::limits::Exhausted;

pub(super) type Thread = u32;

pub(super) const FAILED: Thread = NEVER;
pub(super) const MATCHED: Thread = ALWAYS;

/// What it takes for a thread to succeed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    /// Some path matches.
    #[default]
    Match,
    /// The preferred path matches and leaves the tag at the mark. So far the tag is not there.
    ReachMark,
    /// The same, where so far the tag is at the mark.
    KeepMark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct ThreadKey {
    pub(super) term: Term,
    pub(super) goal: Goal,
    /// How many of the open iterations have read nothing yet.
    pub(super) fresh: u32,
    /// The list of choices with a [`Site`] that were passed since the last character.
    pub(super) passed: u32,
    /// See [`captures`](super::captures).
    pub(super) captures: u32,
}

/// A range of [`Engine::moves`].
pub(super) type Moves = std::ops::Range<usize>;

#[derive(Clone, Copy, Default)]
pub(super) struct ThreadFacts {
    pub(super) needs_context: bool,
    /// That of its term, if only matching counts.
    pub(super) shape: u32,
    /// Its moves, if they are known and need no context.
    moves: Option<(u32, u32)>,
    /// The member of a state that is this thread with no guard and no context.
    pub(super) member: Option<super::states::MemberId>,
}

/// If the guard holds here and the next letter is in the set, go on as `next`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move {
    pub(super) next: Thread,
    pub(super) set: SetId,
    pub(super) guard: Guard,
}

impl Engine<'_> {
    pub(super) fn thread(&mut self, mut key: ThreadKey) -> Thread {
        let facts = *self.terms.facts(key.term);
        match key.goal {
            _ if facts.traits.tagged => {}
            Goal::ReachMark => return FAILED,
            _ => key.goal = Goal::Match,
        }
        let only_matches = key.goal == Goal::Match;
        if key.term == DONE || only_matches && !facts.traits.can_fail && key.passed == 0 {
            return MATCHED;
        }
        if key.captures != 0 {
            key.captures = self.keep_captures(key.captures, facts.traits.reads);
        }
        self.threads.find(key).unwrap_or_else(|| {
            let needs_context = facts.traits.looks_back || !only_matches;
            let shape = if only_matches { facts.shape } else { 0 };
            self.threads.add(
                key,
                ThreadFacts {
                    needs_context,
                    shape,
                    ..ThreadFacts::default()
                },
            )
        })
    }

    /// The thread that succeeds if this one matches, wherever it leaves the tag.
    pub(super) fn matching(&mut self, thread: Thread) -> Thread {
        let key = self.threads.key(thread);
        if key.goal == Goal::Match {
            thread
        } else {
            self.thread(ThreadKey {
                goal: Goal::Match,
                ..key
            })
        }
    }

    /// Whether `large` succeeds whenever `small` does, by having larger counts and no other
    /// difference.
    pub(super) fn covers(&self, large: Thread, small: Thread) -> bool {
        let (shape, above, below) = (
            self.threads.facts(large).shape,
            self.threads.key(large),
            self.threads.key(small),
        );
        shape != 0
            && shape == self.threads.facts(small).shape
            && above
                == ThreadKey {
                    term: above.term,
                    ..below
                }
            && self.terms.covers(above.term, below.term)
    }

    /// Whether a thread has missed the mark for good.
    pub(super) fn has_missed(&self, thread: Thread, context: Context) -> bool {
        self.threads.key(thread).goal == Goal::ReachMark && self.is_too_late(context)
    }

    pub(super) fn moves_of(&mut self, thread: Thread, context: Context) -> Step<Moves> {
        let facts = self.threads.facts(thread);
        let context = if facts.needs_context {
            context
        } else {
            NO_CONTEXT
        };
        let known = if facts.needs_context {
            self.moves_in.get(&(thread, context)).copied()
        } else {
            facts.moves
        };
        if let Some((from, to)) = known {
            return Ok(from as usize..to as usize);
        }
        let base = self.pending.len();
        let outcome = self
            .deeper(|this| this.gather(thread, context))
            .and_then(|()| self.keep_pending(base));
        self.pending.truncate(base);
        let moves = outcome?;
        let kept = (moves.start as u32, moves.end as u32);
        match self.threads.facts_mut(thread) {
            facts if facts.needs_context => _ = self.moves_in.insert((thread, context), kept),
            facts => facts.moves = Some(kept),
        }
        Ok(moves)
    }

    /// Stores the pending moves from `base` on, with those that differ only in their guards joined.
    fn keep_pending(&mut self, base: usize) -> Step<Moves> {
        self.pending[base..].sort_unstable();
        self.spend(8 + 2 * (self.pending.len() - base))?;
        let from = self.moves.len();
        for position in base..self.pending.len() {
            let mut new = self.pending[position];
            if position > base
                && let Some(last) = self
                    .moves
                    .pop_if(|last| (last.next, last.set) == (new.next, new.set))
            {
                new.guard = self.or(last.guard, new.guard)?;
            }
            self.moves.push(new);
        }
        Ok(from..self.moves.len())
    }

    /// Adds the moves of another thread to the pending ones, under a guard.
    fn follow(&mut self, key: ThreadKey, guard: Guard, context: Context) -> Step<()> {
        if guard == NEVER {
            return Ok(());
        }
        let thread = self.thread(key);
        for position in self.moves_of(thread, context)? {
            let next = self.moves[position];
            let guard = self.and(guard, next.guard)?;
            if guard != NEVER {
                self.pending.push(Move { guard, ..next });
            }
        }
        Ok(())
    }

    /// Adds the moves of a thread to the pending ones.
    fn gather(&mut self, thread: Thread, context: Context) -> Step<()> {
        if thread == MATCHED {
            self.pending.push(Move {
                next: MATCHED,
                set: self.anything_or_end,
                guard: ALWAYS,
            });
        }
        if thread <= MATCHED || self.has_missed(thread, context) {
            return Ok(());
        }
        let key = self.threads.key(thread);
        let (expr, rest) = self.terms.pop(key.term);
        let mut next = ThreadKey { term: rest, ..key };
        match expr {
            Expr::Set(set) => {
                return self.read(
                    set,
                    ThreadKey {
                        fresh: 0,
                        passed: 0,
                        ..next
                    },
                );
            }
            Expr::Wait | Expr::Stop => {
                // A thread at a stop has a move that reads nothing, which is how a lookbehind sees
                // it.
                let set = if expr == Expr::Wait { self.anything } else { 0 };
                self.pending.push(Move {
                    next: thread,
                    set,
                    guard: ALWAYS,
                });
                return Ok(());
            }
            Expr::Alt(list, site) => {
                let branches = self.terms.lists.get(list).to_vec();
                let keys: Vec<_> = branches
                    .iter()
                    .map(|&top| ThreadKey {
                        term: self.terms.push(top, rest),
                        ..key
                    })
                    .collect();
                return self.branch(key, site, &keys, context);
            }
            Expr::Repeat {
                min, greedy, site, ..
            } => {
                let again = self.iteration(expr, next);
                if min == 0 {
                    return self.branch(
                        key,
                        site,
                        &if greedy { [again, next] } else { [next, again] },
                        context,
                    );
                }
                next = again;
            }
            Expr::Ahead { .. } | Expr::Behind { .. } => return self.look(expr, next, context),
            Expr::FailIfEmpty if key.fresh > 0 => return Ok(()),
            Expr::ExitIfEmpty if key.fresh > 0 => {
                (next.term, next.fresh) = (self.terms.pop(rest).1, key.fresh - 1)
            }
            Expr::AtAttempt if self.marks(context).attempt != Passed::Just => return Ok(()),
            Expr::Atomic(body) => {
                let rest = self.terms.push_new(Expr::Commit, rest);
                next.term = self.terms.push(body, rest);
            }
            Expr::Tag | Expr::Untag if key.goal != Goal::Match => {
                let is_at_mark = expr == Expr::Tag && self.marks(context).tag == Passed::Just;
                next.goal = if is_at_mark {
                    Goal::KeepMark
                } else {
                    Goal::ReachMark
                };
            }
            Expr::Obstacle { feature, .. } => {
                return Err(Exhausted::Other(format!(
                    "{} cannot be decided",
                    self.features[feature as usize]
                )));
            }
            _ => match self.use_captures(expr, next) {
                Some(key) => next = key,
                None => return Ok(()),
            },
        }
        self.follow(next, ALWAYS, context)
    }

    /// The thread that begins one more iteration of a repeat, and then goes on with the repeat and
    /// with `next`.
    fn iteration(&mut self, repeat: Expr, mut next: ThreadKey) -> ThreadKey {
        let Expr::Repeat {
            body,
            min,
            max,
            greedy,
            on_empty,
            site,
        } = repeat
        else {
            return next;
        };
        if (min, max) == (2, 2) && on_empty == OnEmpty::Continue {
            next.term = self.terms.push(body, next.term);
        } else if max > 1 {
            let (min, max) = (min.saturating_sub(1), max - u32::from(max != UNBOUNDED));
            next.term = self.terms.push_new(
                Expr::Repeat {
                    body,
                    min,
                    max,
                    greedy,
                    on_empty,
                    site,
                },
                next.term,
            );
        }
        let check = match on_empty {
            OnEmpty::Fail if min == 0 => Some(Expr::FailIfEmpty),
            OnEmpty::Exit(required) if min <= required && max > 1 => Some(Expr::ExitIfEmpty),
            _ => None,
        };
        if let Some(check) = check {
            (next.term, next.fresh) = (self.terms.push_new(check, next.term), next.fresh + 1);
        }
        ThreadKey {
            term: self.terms.push(body, next.term),
            ..next
        }
    }

    /// Follows each branch of the choice at `key`. Where their order matters, each needs the
    /// earlier ones to fail.
    fn branch(
        &mut self,
        key: ThreadKey,
        site: Site,
        branches: &[ThreadKey],
        context: Context,
    ) -> Step<()> {
        let mut passed = key.passed;
        if site != 0 {
            let mut list = self.terms.lists.get(passed).to_vec();
            let Err(position) = list.binary_search(&key.term) else {
                return Ok(());
            };
            list.insert(position, key.term);
            passed = self.terms.lists.add(&list);
        }
        let mut guard = ALWAYS;
        for (number, branch) in branches.iter().enumerate() {
            let branch = ThreadKey { passed, ..*branch };
            self.follow(branch, guard, context)?;
            // In an atomic group, a branch has succeeded once it reaches the end of the group.
            let rival = self
                .terms
                .facts(branch.term)
                .cut
                .or((key.goal != Goal::Match).then_some(branch.term));
            if let Some(term) = rival.filter(|_| number + 1 < branches.len()) {
                let rival = self.thread(ThreadKey {
                    term,
                    goal: Goal::Match,
                    ..branch
                });
                let succeeds = self.succeeds(rival);
                guard = self.unless(guard, succeeds)?;
            }
        }
        Ok(())
    }

    fn look(&mut self, look: Expr, next: ThreadKey, context: Context) -> Step<()> {
        let (Expr::Ahead { body, negated } | Expr::Behind { body, negated }) = look else {
            return Ok(());
        };
        let captures = if matches!(look, Expr::Ahead { .. }) {
            next.captures
        } else {
            0
        };
        let holds = |this: &mut Self, goal: Goal| {
            let thread = this.thread(ThreadKey {
                term: body,
                goal,
                captures,
                ..ThreadKey::default()
            });
            if matches!(look, Expr::Ahead { .. }) {
                Ok(this.succeeds(thread))
            } else {
                this.ends_here(thread, context)
            }
        };
        let matches = holds(self, Goal::Match)?;
        if next.goal == Goal::Match || !self.terms.facts(body).traits.tagged {
            let guard = if negated {
                self.unless(ALWAYS, matches)?
            } else {
                matches
            };
            return self.follow(next, guard, context);
        }
        let at_mark = holds(self, next.goal)?;
        let elsewhere = self.unless(matches, at_mark)?;
        self.follow(
            ThreadKey {
                goal: Goal::KeepMark,
                ..next
            },
            at_mark,
            context,
        )?;
        self.follow(
            ThreadKey {
                goal: Goal::ReachMark,
                ..next
            },
            elsewhere,
            context,
        )
    }
}
