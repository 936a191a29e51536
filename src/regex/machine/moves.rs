//! The moves that a thread can make before it reads a character: its epsilon closure.
//!
//! A backtracking engine takes, at each choice, the first branch that can succeed. So a later
//! branch carries the guard that the earlier ones fail. That one rule gives lazy and possessive
//! repeats, atomic groups and captures.

use super::engine::Engine;
use super::tables::{
    ALWAYS, Context, Expr, ExprList, FAILED, Goal, Guard, Look, MATCHED, Move, MoveRange, NEVER,
    NO_CONTEXT, OnEmpty, Passed, Repeat, SetId, Site, Term, Thread, ThreadKey, one_fewer,
};
use crate::limits::Exhausted;

impl Engine<'_> {
    /// The moves of a thread, sorted. They are worked out once, or once for each context if that
    /// matters.
    pub(super) fn moves_of(
        &mut self,
        thread: Thread,
        context: Context,
    ) -> Result<MoveRange, Exhausted> {
        let facts = self.threads.facts(thread);
        if !facts.needs_context {
            if let Some(known) = facts.moves {
                return Ok(known);
            }
            let moves = self.work_out_moves(thread, NO_CONTEXT)?;
            self.threads.facts_mut(thread).moves = Some(moves);
            return Ok(moves);
        }
        if let Some(&known) = self.moves.in_context.get(&(thread, context)) {
            return Ok(known);
        }
        let moves = self.work_out_moves(thread, context)?;
        self.moves.in_context.insert((thread, context), moves);
        Ok(moves)
    }

    fn work_out_moves(&mut self, thread: Thread, context: Context) -> Result<MoveRange, Exhausted> {
        // The pending moves below `base` are those of the callers. They are left as they were,
        // even after an error.
        let base = self.moves.pending.len();
        let moves = self
            .deeper(|this| this.gather(thread, context))
            .and_then(|()| self.keep_pending(base));
        self.moves.pending.truncate(base);
        moves
    }

    /// Stores the pending moves from `base` on, with those that differ only in their guards joined.
    fn keep_pending(&mut self, base: usize) -> Result<MoveRange, Exhausted> {
        self.moves.pending[base..].sort_unstable();
        self.spend(8 + 2 * (self.moves.pending.len() - base))?;
        let start = self.moves.kept.next_idx();
        for position in base..self.moves.pending.len() {
            let mut new = self.moves.pending[position];
            let is_alike = |last: &mut Move| last.next == new.next && last.set == new.set;
            if position > base
                && let Some(last) = self.moves.kept.raw.pop_if(is_alike)
            {
                new.guard = self.or(last.guard, new.guard)?;
            }
            self.moves.kept.push(new);
        }
        let end = self.moves.kept.next_idx();
        Ok(MoveRange { start, end })
    }

    /// Adds the moves of another thread to the pending ones, under a guard.
    fn follow(&mut self, key: ThreadKey, guard: Guard, context: Context) -> Result<(), Exhausted> {
        if guard == NEVER {
            return Ok(());
        }
        let thread = self.thread(key);
        for id in self.moves_of(thread, context)?.ids() {
            let onward = self.moves.kept[id];
            let guard = self.and(guard, onward.guard)?;
            if guard != NEVER {
                self.moves.pending.push(Move { guard, ..onward });
            }
        }
        Ok(())
    }

    /// Adds the moves of a thread to the pending ones.
    fn gather(&mut self, thread: Thread, context: Context) -> Result<(), Exhausted> {
        if thread == MATCHED {
            self.moves.add_pending(self.terms.anything_or_end, MATCHED);
            return Ok(());
        }
        if thread == FAILED || self.has_missed(thread, context) {
            return Ok(());
        }
        let key = self.threads.key(thread);
        let (expr, rest) = self.terms.pop(key.term);
        let next = key.with_term(rest);
        match expr {
            Expr::Set(set) => self.read(set, next.after_character()),
            Expr::Wait => {
                self.moves.add_pending(self.terms.anything, thread);
                Ok(())
            }
            Expr::Stop => {
                // A move that reads nothing is how a lookbehind sees that its body has matched.
                self.moves.add_pending(SetId::EMPTY, thread);
                Ok(())
            }
            Expr::Alt(branches, site) => {
                let branches = self.branch_keys(branches, next);
                self.branch(key, site, &branches, context)
            }
            Expr::Repeat(repeat) => {
                let again = self.iteration(repeat, next);
                if repeat.min > 0 {
                    self.follow(again, ALWAYS, context)
                } else if repeat.greedy {
                    self.branch(key, repeat.site, &[again, next], context)
                } else {
                    self.branch(key, repeat.site, &[next, again], context)
                }
            }
            Expr::Look(look) => self.look(look, next, context),
            Expr::Obstacle { feature, .. } => Err(Exhausted::Other(format!(
                "{} cannot be decided",
                self.patterns.features[feature]
            ))),
            _ => match self.pass(expr, next, context) {
                Some(next) => self.follow(next, ALWAYS, context),
                None => Ok(()),
            },
        }
    }

    /// The thread after an expression that neither reads nor branches, unless it fails. `next` is
    /// the thread with that expression popped.
    fn pass(&mut self, expr: Expr, mut next: ThreadKey, context: Context) -> Option<ThreadKey> {
        let is_empty_iteration = next.fresh > 0;
        match expr {
            Expr::FailIfEmpty if is_empty_iteration => return None,
            Expr::ExitIfEmpty if is_empty_iteration => {
                next.term = self.terms.rest(next.term);
                next.fresh -= 1;
            }
            Expr::AtAttempt if self.contexts.marks(context).attempt != Passed::Just => return None,
            Expr::Atomic(body) => {
                let rest = self.terms.push_new(Expr::Commit, next.term);
                next.term = self.terms.push(body, rest);
            }
            Expr::Tag | Expr::Untag if next.goal != Goal::Match => {
                let is_at_mark = self.contexts.marks(context).tag == Passed::Just;
                next.goal = if expr == Expr::Tag && is_at_mark {
                    Goal::KeepMark
                } else {
                    Goal::ReachMark
                };
            }
            _ => return self.use_captures(expr, next),
        }
        Some(next)
    }

    /// For each branch, the thread that matches it and then goes on as `next`.
    fn branch_keys(&mut self, branches: ExprList, next: ThreadKey) -> Vec<ThreadKey> {
        let branches = self.terms.lists.get(branches).to_vec();
        branches
            .iter()
            .map(|&branch| next.with_term(self.terms.push(branch, next.term)))
            .collect()
    }

    /// The thread that begins one more iteration of a repeat, and then goes on with the repeat and
    /// with `next`.
    fn iteration(&mut self, repeat: Repeat, mut next: ThreadKey) -> ThreadKey {
        let Repeat { body, min, max, .. } = repeat;
        if min == 2 && max == 2 && repeat.on_empty == OnEmpty::Continue {
            // What is left is `x{1}`, whose normal form is `x`.
            next.term = self.terms.push(body, next.term);
        } else if max > 1 {
            let left = Repeat {
                min: min.saturating_sub(1),
                max: one_fewer(max),
                ..repeat
            };
            next.term = self.terms.push_new(Expr::Repeat(left), next.term);
        }
        let check = match repeat.on_empty {
            OnEmpty::Fail if min == 0 => Some(Expr::FailIfEmpty),
            OnEmpty::Exit(required) if min <= required && max > 1 => Some(Expr::ExitIfEmpty),
            _ => None,
        };
        if let Some(check) = check {
            next.term = self.terms.push_new(check, next.term);
            next.fresh += 1;
        }
        next.with_term(self.terms.push(body, next.term))
    }

    /// Follows each branch of the choice at `key`. Where their order matters, each needs the
    /// earlier ones to fail.
    fn branch(
        &mut self,
        key: ThreadKey,
        site: Site,
        branches: &[ThreadKey],
        context: Context,
    ) -> Result<(), Exhausted> {
        let mut passed = key.passed;
        if site != Site::NONE {
            let mut choices = self.terms.lists.get(passed).to_vec();
            let Err(position) = choices.binary_search(&key.term) else {
                // The path has come round to this choice without reading, and ends.
                return Ok(());
            };
            choices.insert(position, key.term);
            passed = self.terms.lists.add(&choices);
        }
        let mut earlier_fail = ALWAYS;
        for (number, branch) in branches.iter().enumerate() {
            let branch = ThreadKey { passed, ..*branch };
            self.follow(branch, earlier_fail, context)?;
            if number + 1 < branches.len()
                && let Some(term) = self.deciding_part(branch)
            {
                let rival = self.thread(branch.with_term(term).with_goal(Goal::Match));
                let succeeds = self.succeeds(rival);
                earlier_fail = self.unless(earlier_fail, succeeds)?;
            }
        }
        Ok(())
    }

    /// The part of a branch that rules out the later branches by matching. There is none if it only
    /// matters that some branch matches.
    fn deciding_part(&self, branch: ThreadKey) -> Option<Term> {
        match self.terms.facts(branch.term).cut {
            // In an atomic group, a branch has succeeded once it reaches the end of the group.
            Some(to_end_of_group) => Some(to_end_of_group),
            None if branch.goal != Goal::Match => Some(branch.term),
            None => None,
        }
    }

    /// Follows `next` under the guard that a lookaround holds.
    fn look(&mut self, look: Look, next: ThreadKey, context: Context) -> Result<(), Exhausted> {
        let matches = self.body_succeeds(look, next.with_goal(Goal::Match), context)?;
        if next.goal == Goal::Match || !self.terms.facts(look.body).traits.tagged {
            let holds = if look.negated {
                self.unless(ALWAYS, matches)?
            } else {
                matches
            };
            return self.follow(next, holds, context);
        }
        // The body sets the tag, so it is not negated. What is left to do depends on whether it
        // leaves the tag at the mark.
        let at_mark = self.body_succeeds(look, next, context)?;
        let elsewhere = self.unless(matches, at_mark)?;
        self.follow(next.with_goal(Goal::KeepMark), at_mark, context)?;
        self.follow(next.with_goal(Goal::ReachMark), elsewhere, context)
    }

    /// The condition that the body of a lookaround meets the goal of `outer`.
    fn body_succeeds(
        &mut self,
        look: Look,
        outer: ThreadKey,
        context: Context,
    ) -> Result<Guard, Exhausted> {
        let mut key = ThreadKey::new(look.body).with_goal(outer.goal);
        if look.behind {
            let first = self.thread(key);
            return self.ends_here(first, context);
        }
        key.captures = outer.captures;
        let first = self.thread(key);
        Ok(self.succeeds(first))
    }
}
