//! Conditions on the rest of the input, as reduced ordered binary decision diagrams (Bryant).
//!
//! A variable is a thread, and is true if that thread succeeds. Equal conditions get equal numbers.

use super::engine::Engine;
use super::tables::{ALWAYS, FAILED, Guard, GuardFacts, MATCHED, NEVER, Test, Thread};
use crate::limits::Exhausted;

impl Engine<'_> {
    /// `yes` if a thread succeeds, and else `no`. Those two must test only threads with smaller
    /// numbers.
    pub(super) fn test(&mut self, thread: Thread, yes: Guard, no: Guard) -> Guard {
        if yes == no {
            return yes;
        }
        let test = Test { thread, yes, no };
        let tests = &mut self.guards.tests;
        if let Some(known) = tests.find(test) {
            return known;
        }
        let own = GuardFacts {
            needs_context: self.threads.facts(thread).needs_context,
            has_counts: self.threads.has_counts(thread),
        };
        let facts = own.union(*tests.facts(yes)).union(*tests.facts(no));
        tests.add(test, facts)
    }

    /// The condition that a thread succeeds.
    pub(super) fn succeeds(&mut self, thread: Thread) -> Guard {
        match thread {
            FAILED => NEVER,
            MATCHED => ALWAYS,
            _ => self.test(thread, ALWAYS, NEVER),
        }
    }

    /// If-then-else: `yes` where `condition` holds, and `no` elsewhere.
    #[inline]
    pub(super) fn choose(
        &mut self,
        condition: Guard,
        yes: Guard,
        no: Guard,
    ) -> Result<Guard, Exhausted> {
        let yes = if yes == condition { ALWAYS } else { yes };
        let no = if no == condition { NEVER } else { no };
        if condition == ALWAYS || yes == no {
            Ok(yes)
        } else if condition == NEVER {
            Ok(no)
        } else if yes == ALWAYS && no == NEVER {
            Ok(condition)
        } else {
            self.choose_by_cases(condition, yes, no)
        }
    }

    /// The same by Shannon expansion, on the first thread that any of the three tests.
    fn choose_by_cases(
        &mut self,
        condition: Guard,
        yes: Guard,
        no: Guard,
    ) -> Result<Guard, Exhausted> {
        let tests = &self.guards.tests;
        let first = tests.key(condition);
        let first_of_others = tests.key(yes).thread.max(tests.key(no).thread);
        if first.thread > first_of_others && first.yes.is_constant() && first.no.is_constant() {
            // The condition is one test that goes on top, so this needs no recursion and no cache.
            let pick = |branch| if branch == ALWAYS { yes } else { no };
            return Ok(self.test(first.thread, pick(first.yes), pick(first.no)));
        }
        let operands = [condition, yes, no];
        if let Some(&known) = self.guards.choices.get(&operands) {
            return Ok(known);
        }
        let thread = first.thread.max(first_of_others);
        let [condition, yes, no] = operands.map(|guard| self.guards.split(guard, thread));
        let (if_succeeds, if_fails) = self.deeper(|this| {
            let if_succeeds = this.choose(condition.yes, yes.yes, no.yes)?;
            let if_fails = this.choose(condition.no, yes.no, no.no)?;
            Ok((if_succeeds, if_fails))
        })?;
        let result = self.test(thread, if_succeeds, if_fails);
        self.guards.choices.insert(operands, result);
        Ok(result)
    }

    /// The operands are put in order, so that both orders share one entry of the cache.
    #[inline]
    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Result<Guard, Exhausted> {
        self.choose(a.max(b), a.min(b), NEVER)
    }

    #[inline]
    pub(super) fn or(&mut self, a: Guard, b: Guard) -> Result<Guard, Exhausted> {
        self.choose(a.max(b), ALWAYS, a.min(b))
    }

    /// `guard`, where `unless` does not hold.
    #[inline]
    pub(super) fn unless(&mut self, guard: Guard, unless: Guard) -> Result<Guard, Exhausted> {
        self.choose(unless, NEVER, guard)
    }

    /// What is left of a guard once it is known how a thread ends: as [`MATCHED`] or as [`FAILED`].
    fn assume(&mut self, guard: Guard, thread: Thread, end: Thread) -> Result<Guard, Exhausted> {
        let test = self.guards.tests.key(guard);
        if guard.is_constant() || test.thread < thread {
            // Threads are tested in decreasing order, so this one is not tested at all.
            return Ok(guard);
        }
        let succeeds = end == MATCHED;
        if test.thread == thread {
            return Ok(if succeeds { test.yes } else { test.no });
        }
        let key = (guard, thread, succeeds);
        if let Some(&known) = self.guards.assumed.get(&key) {
            return Ok(known);
        }
        let (yes, no) = self.deeper(|this| {
            let yes = this.assume(test.yes, thread, end)?;
            let no = this.assume(test.no, thread, end)?;
            Ok((yes, no))
        })?;
        let result = self.test(test.thread, yes, no);
        self.guards.assumed.insert(key, result);
        Ok(result)
    }

    /// The threads with large counts that must fail for a guard to hold, as far as its first tests
    /// show.
    fn must_fail(&self, guard: Guard) -> impl Iterator<Item = Thread> {
        self.guards
            .forced_tests(guard)
            .filter(|test| test.yes == NEVER && self.threads.has_counts(test.thread))
            .map(|test| test.thread)
    }

    /// The same condition without the threads whose failure follows from that of one with larger
    /// counts.
    ///
    /// In a search for `x.{0,100}y`, this leaves one thread for the last `x` where there would be
    /// one for each.
    pub(super) fn prune(&mut self, guard: Guard) -> Result<Guard, Exhausted> {
        if !self.guards.tests.facts(guard).has_counts {
            return Ok(guard);
        }
        if let Some(&known) = self.guards.pruned.get(&guard) {
            return Ok(known);
        }
        let failing: Vec<Thread> = self.must_fail(guard).collect();
        self.spend(failing.len() * failing.len())?;
        let mut pruned = guard;
        for &small in &failing {
            let covers_it = |&large: &Thread| large != small && self.covers(large, small);
            if failing.iter().any(covers_it) {
                pruned = self.assume(pruned, small, FAILED)?;
            }
        }
        self.guards.pruned.insert(guard, pruned);
        Ok(pruned)
    }

    /// What is left of a thread's guard, given that the guard matters only if the thread matches.
    pub(super) fn guard_for(&mut self, thread: Thread, guard: Guard) -> Result<Guard, Exhausted> {
        if guard == ALWAYS || thread == MATCHED {
            return Ok(guard);
        }
        let matching = self.matching(thread);
        if matching == MATCHED {
            return Ok(guard);
        }
        // If a thread that covers this one must fail, this one cannot match.
        let covers_it = |large| self.covers(large, matching);
        if self.threads.has_counts(matching) && self.must_fail(guard).any(covers_it) {
            return Ok(NEVER);
        }
        self.assume(guard, matching, MATCHED)
    }
}
