//! Conditions on the rest of the input, as reduced ordered binary decision diagrams (Bryant).
//!
//! A variable is a thread, and is true if that thread succeeds. Equal conditions get equal numbers.

use hashbrown::HashMap;

use super::store::Store;
use super::threads::Thread;
use super::{Engine, Step};

pub(super) type Guard = u32;

pub(super) const NEVER: Guard = 0;
pub(super) const ALWAYS: Guard = 1;

/// A test of one thread. Threads with greater numbers are tested first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Test {
    pub(super) thread: Thread,
    pub(super) yes: Guard,
    pub(super) no: Guard,
}

/// What holds of some thread that a guard tests.
#[derive(Clone, Copy, Default)]
pub(super) struct GuardFacts {
    pub(super) needs_context: bool,
    pub(super) has_counts: bool,
}

pub(super) struct Guards {
    pub(super) tests: Store<Test, GuardFacts>,
    choices: HashMap<[Guard; 3], Guard>,
    assumed: HashMap<(Guard, Thread, bool), Guard>,
    pub(super) pruned: HashMap<Guard, Guard>,
}

impl Guards {
    pub(super) fn new() -> Self {
        let mut tests = Store::new();
        for constant in [NEVER, ALWAYS] {
            tests.add(
                Test {
                    thread: 0,
                    yes: constant,
                    no: constant,
                },
                GuardFacts::default(),
            );
        }
        Self {
            tests,
            choices: HashMap::new(),
            assumed: HashMap::new(),
            pruned: HashMap::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.tests.bytes() + 28 * (self.choices.len() + self.assumed.len() + self.pruned.len())
    }

    /// The guard if `thread`, which it tests first or not at all, succeeds and if it fails.
    fn branches(&self, guard: Guard, thread: Thread) -> (Guard, Guard) {
        let test = self.tests.key(guard);
        if test.thread == thread {
            (test.yes, test.no)
        } else {
            (guard, guard)
        }
    }
}

impl Engine<'_> {
    pub(super) fn test(&mut self, thread: Thread, yes: Guard, no: Guard) -> Guard {
        if yes == no {
            return yes;
        }
        let (tests, test, own) = (
            &mut self.guards.tests,
            Test { thread, yes, no },
            self.threads.facts(thread),
        );
        tests.find(test).unwrap_or_else(|| {
            let (yes, no) = (*tests.facts(yes), *tests.facts(no));
            let needs_context = own.needs_context | yes.needs_context | no.needs_context;
            tests.add(
                test,
                GuardFacts {
                    needs_context,
                    has_counts: (own.shape != 0) | yes.has_counts | no.has_counts,
                },
            )
        })
    }

    /// The condition that a thread succeeds. The two threads that always fail and succeed are
    /// numbered like guards.
    pub(super) fn succeeds(&mut self, thread: Thread) -> Guard {
        if thread <= ALWAYS {
            thread
        } else {
            self.test(thread, ALWAYS, NEVER)
        }
    }

    /// `yes` where `condition` holds, and `no` elsewhere.
    #[inline]
    pub(super) fn choose(&mut self, condition: Guard, yes: Guard, no: Guard) -> Step<Guard> {
        let (yes, no) = (
            if yes == condition { ALWAYS } else { yes },
            if no == condition { NEVER } else { no },
        );
        match condition {
            ALWAYS => Ok(yes),
            NEVER => Ok(no),
            _ if yes == no => Ok(yes),
            _ if (yes, no) == (ALWAYS, NEVER) => Ok(condition),
            _ => self.choose_by_cases([condition, yes, no]),
        }
    }

    fn choose_by_cases(&mut self, guards: [Guard; 3]) -> Step<Guard> {
        let [first, yes, no] = guards.map(|guard| self.guards.tests.key(guard));
        if first.thread > yes.thread.max(no.thread) && first.yes.max(first.no) == ALWAYS {
            let pick = |branch| {
                if branch == ALWAYS {
                    guards[1]
                } else {
                    guards[2]
                }
            };
            return Ok(self.test(first.thread, pick(first.yes), pick(first.no)));
        }
        if let Some(&known) = self.guards.choices.get(&guards) {
            return Ok(known);
        }
        let thread = first.thread.max(yes.thread).max(no.thread);
        let [condition, yes, no] = guards.map(|guard| self.guards.branches(guard, thread));
        let (yes, no) = self.deeper(|this| {
            Ok((
                this.choose(condition.0, yes.0, no.0)?,
                this.choose(condition.1, yes.1, no.1)?,
            ))
        })?;
        let result = self.test(thread, yes, no);
        self.guards.choices.insert(guards, result);
        Ok(result)
    }

    #[inline]
    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Step<Guard> {
        self.choose(a.max(b), a.min(b), NEVER)
    }

    #[inline]
    pub(super) fn or(&mut self, a: Guard, b: Guard) -> Step<Guard> {
        self.choose(a.max(b), ALWAYS, a.min(b))
    }

    /// `guard`, where `unless` does not hold.
    #[inline]
    pub(super) fn unless(&mut self, guard: Guard, unless: Guard) -> Step<Guard> {
        self.choose(unless, NEVER, guard)
    }

    /// What is left of a guard once it is known whether a thread succeeds.
    pub(super) fn assume(&mut self, guard: Guard, thread: Thread, succeeds: bool) -> Step<Guard> {
        let test = self.guards.tests.key(guard);
        if guard <= ALWAYS || test.thread < thread {
            return Ok(guard);
        } else if test.thread == thread {
            return Ok(if succeeds { test.yes } else { test.no });
        } else if let Some(&known) = self.guards.assumed.get(&(guard, thread, succeeds)) {
            return Ok(known);
        }
        let (yes, no) = self.deeper(|this| {
            Ok((
                this.assume(test.yes, thread, succeeds)?,
                this.assume(test.no, thread, succeeds)?,
            ))
        })?;
        let result = self.test(test.thread, yes, no);
        self.guards
            .assumed
            .insert((guard, thread, succeeds), result);
        Ok(result)
    }

    /// The threads with large counts that must fail for a guard to hold, as far as its first tests
    /// show.
    pub(super) fn must_fail(&self, mut guard: Guard) -> impl Iterator<Item = Thread> {
        let forced = std::iter::from_fn(move || {
            let test = self.guards.tests.key(guard);
            let is_forced =
                self.guards.tests.facts(guard).has_counts && test.yes.min(test.no) == NEVER;
            guard = test.yes.max(test.no);
            is_forced.then_some(test)
        });
        forced
            .filter(|test| test.yes == NEVER && self.threads.facts(test.thread).shape != 0)
            .map(|test| test.thread)
    }

    /// The same condition without the threads whose failure follows from that of one with larger
    /// counts.
    ///
    /// In a search for `x.{0,100}y`, this leaves one thread for the last `x` where there would be
    /// one for each.
    pub(super) fn prune(&mut self, guard: Guard) -> Step<Guard> {
        if !self.guards.tests.facts(guard).has_counts {
            return Ok(guard);
        } else if let Some(&known) = self.guards.pruned.get(&guard) {
            return Ok(known);
        }
        let failing: Vec<Thread> = self.must_fail(guard).collect();
        self.spend(failing.len() * failing.len())?;
        let mut pruned = guard;
        for &small in &failing {
            if failing
                .iter()
                .any(|&large| large != small && self.covers(large, small))
            {
                pruned = self.assume(pruned, small, false)?;
            }
        }
        self.guards.pruned.insert(guard, pruned);
        Ok(pruned)
    }
}
