//! Running a pattern on one text, as a backtracking engine would. Witnesses are confirmed with
//! this, so it shares nothing with the machine but the tree.
//!
//! It keeps its own stack, so a long text cannot overflow the call stack. A run that proves slow
//! starts again and remembers the choices that failed, so the usual catastrophic patterns take
//! polynomial time. A budget stops it in any case.

mod analysis;
mod backtrack;
mod cursor;
mod frames;
mod perform;
mod registers;

use std::ops::RangeInclusive;

use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Tree;
use analysis::Analysis;
use backtrack::{Backtracker, Mode};
pub(crate) use registers::Spans;

/// A pattern, ready to run.
pub(crate) struct Matcher<'a> {
    pattern: Analysis<'a>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(tree: &'a Tree) -> Self {
        Self {
            pattern: Analysis::new(tree),
        }
    }

    /// Whether the whole text matches.
    pub(crate) fn full(&self, text: &[u32], budget: &mut Budget) -> Result<bool, Exhausted> {
        Ok(self.first(text, 0..=0, Some(text.len()), budget)?.is_some())
    }

    /// The match that starts at an offset.
    pub(crate) fn attempt(
        &self,
        text: &[u32],
        offset: usize,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        self.first(text, offset..=offset, None, budget)
    }

    /// The first match.
    pub(crate) fn search(
        &self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        self.first(text, 0..=text.len(), None, budget)
    }

    /// The match at the first of `starts` that has one. If `end` is given, it has to end there.
    fn first(
        &self,
        text: &[u32],
        starts: RangeInclusive<usize>,
        end: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        let origin = *starts.start();
        if !self.pattern.must_remember {
            let mut quick = Backtracker::new(&self.pattern, text, origin, Mode::Quick, budget);
            let found = quick.first(starts.clone(), end);
            if !quick.is_out_of_steps() {
                return found;
            }
        }
        Backtracker::new(&self.pattern, text, origin, Mode::Remembering, budget).first(starts, end)
    }
}
