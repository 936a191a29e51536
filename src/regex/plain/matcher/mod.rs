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

use crate::limits::{Budget, Exhausted};
use crate::regex::tree::{AfterEmpty, Tree};
use analysis::Analysis;
use backtrack::{Backtracker, Bounds, Mode};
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
        Ok(self.whole(text, budget)?.is_some())
    }

    /// The match of the whole text.
    pub(crate) fn whole(
        &self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        let mut bounds = Bounds::attempt(0, text);
        bounds.ends = text.len()..=text.len();
        self.first(text, bounds, budget)
    }

    /// The match that starts at an offset.
    pub(crate) fn attempt(
        &self,
        text: &[u32],
        offset: usize,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        self.first(text, Bounds::attempt(offset, text), budget)
    }

    /// The first match.
    pub(crate) fn search(
        &self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        self.first(text, Bounds::search(0, text), budget)
    }

    /// The matches that `findall` or a global replace visits.
    pub(crate) fn all(&self, text: &[u32], budget: &mut Budget) -> Result<Vec<Spans>, Exhausted> {
        let rule = self.pattern.tree.after_empty();
        let mut matches = Vec::new();
        let mut last_end = None;
        let mut next = self.search(text, budget)?;
        while let Some(spans) = next {
            let (start, end) = spans[0].expect("a match has a span");
            let is_empty = start >= end;
            let is_skipped =
                rule == AfterEmpty::StepAndSkipAbutting && is_empty && last_end == Some(end);
            if !is_skipped {
                matches.push(spans);
            }
            last_end = Some(end);
            next = if is_empty {
                self.after_empty_match(text, end, rule, budget)?
            } else {
                self.first(text, Bounds::search(end, text), budget)?
            };
        }
        Ok(matches)
    }

    /// The match that follows an empty one at `place`.
    fn after_empty_match(
        &self,
        text: &[u32],
        place: usize,
        rule: AfterEmpty,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        if place == text.len() {
            return Ok(None);
        }
        let ends = place + 1..=text.len();
        let mut bounds = Bounds::search(place + 1, text);
        match rule {
            AfterEmpty::SearchAgain => {
                bounds = Bounds::search(place, text);
                bounds.ends = ends;
            }
            AfterEmpty::AttemptAgain => {
                let mut attempt = Bounds::attempt(place, text);
                attempt.ends = ends;
                if let Some(spans) = self.first(text, attempt, budget)? {
                    return Ok(Some(spans));
                }
            }
            AfterEmpty::StepPastOrigin => bounds.origin = place,
            AfterEmpty::Step | AfterEmpty::StepAndSkipAbutting => {}
        }
        self.first(text, bounds, budget)
    }

    /// The match at the first start that has one within the bounds.
    fn first(
        &self,
        text: &[u32],
        bounds: Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        let origin = bounds.origin;
        if !self.pattern.must_remember {
            let mut quick = Backtracker::new(&self.pattern, text, origin, Mode::Quick, budget);
            let found = quick.first(bounds.clone());
            if !quick.is_out_of_steps() {
                return found;
            }
        }
        Backtracker::new(&self.pattern, text, origin, Mode::Remembering, budget).first(bounds)
    }
}
