//! The nodes of the decision diagrams that guards are, and the caches of the operations on them.

use hashbrown::HashMap;

use super::ids::{ALWAYS, Context, FAILED, Guard, NEVER, Thread};
use super::rows::{Row, Rows};
use super::store::{CACHE_ENTRY_BYTES, Store};
use crate::alphabet::Letter;

/// `yes` if a thread succeeds, and else `no`. Threads with greater numbers are tested first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub(crate) thread: Thread,
    pub(crate) yes: Guard,
    pub(crate) no: Guard,
}

impl Test {
    /// A test whose outcome makes no difference.
    fn redundant(thread: Thread, guard: Guard) -> Self {
        Self {
            thread,
            yes: guard,
            no: guard,
        }
    }
}

/// What holds of some thread that a guard tests.
#[derive(Clone, Copy, Default)]
pub(crate) struct GuardFacts {
    pub(crate) needs_context: bool,
    pub(crate) has_counts: bool,
}

impl GuardFacts {
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            needs_context: self.needs_context | other.needs_context,
            has_counts: self.has_counts | other.has_counts,
        }
    }
}

pub(crate) struct Guards {
    pub(crate) tests: Store<Guard, Test, GuardFacts>,
    /// The results of `Engine::choose`, `Engine::assume` and `Engine::prune`, by their arguments.
    pub(crate) choices: HashMap<[Guard; 3], Guard>,
    pub(crate) assumed: HashMap<(Guard, Thread, bool), Guard>,
    pub(crate) pruned: HashMap<Guard, Guard>,
    /// These have a column for each class of characters, and then one for the end of the input.
    pub(crate) rows: Rows<Guard>,
    end_column: Letter,
    /// What each letter makes of a guard, where that is known.
    pub(crate) successors: HashMap<(Guard, Context), Row<Guard>>,
}

impl Guards {
    pub(crate) fn new(classes: usize) -> Self {
        let constants = [NEVER, ALWAYS];
        let columns = classes + 1;
        let mut tests = Store::new();
        let mut rows = Rows::with_capacity(constants.len() * columns);
        for constant in constants {
            // `FAILED` has the least number, so the constants come after every real test.
            tests.add(Test::redundant(FAILED, constant), GuardFacts::default());
            rows.add_filled(constant, columns);
        }
        Self {
            tests,
            choices: HashMap::new(),
            assumed: HashMap::new(),
            pruned: HashMap::new(),
            rows,
            end_column: Letter::new(classes),
            successors: HashMap::new(),
        }
    }

    /// The length of a row.
    #[inline]
    pub(crate) fn columns(&self) -> usize {
        self.end_column.index() + 1
    }

    /// The row that is all [`NEVER`] or all [`ALWAYS`].
    #[inline]
    pub(crate) fn constant_row(&self, constant: Guard) -> Row<Guard> {
        Row::at(constant.index() * self.columns())
    }

    pub(crate) fn at_end_of_input(&self, row: Row<Guard>) -> Guard {
        self.rows.get(row, self.end_column)
    }

    /// A guard as a test of `thread`, which it tests first or not at all.
    pub(crate) fn split(&self, guard: Guard, thread: Thread) -> Test {
        let test = self.tests.key(guard);
        if test.thread == thread {
            test
        } else {
            Test::redundant(thread, guard)
        }
    }

    /// The first tests of a guard, as long as each has only one outcome that lets the guard hold,
    /// and threads with large counts remain.
    pub(crate) fn forced_tests(&self, mut guard: Guard) -> impl Iterator<Item = Test> {
        std::iter::from_fn(move || {
            if !self.tests.facts(guard).has_counts {
                return None;
            }
            let test = self.tests.key(guard);
            guard = match (test.yes, test.no) {
                (NEVER, only) | (only, NEVER) => only,
                _ => return None,
            };
            Some(test)
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        let cached =
            self.choices.len() + self.assumed.len() + self.pruned.len() + self.successors.len();
        self.tests.bytes() + self.rows.bytes() + CACHE_ENTRY_BYTES * cached
    }
}
