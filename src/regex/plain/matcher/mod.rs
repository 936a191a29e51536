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
mod trace;

use crate::limits::{Budget, Exhausted};
use crate::regex::tree::{AfterEmpty, Tree};
use analysis::Analysis;
use backtrack::{Backtracker, Bounds, Mode};
pub(crate) use registers::Spans;
pub(crate) use trace::{Run, Tracer};

/// A pattern, ready to run.
pub(crate) struct Matcher<'a> {
    pattern: Analysis<'a>,
    tracer: Option<&'a Tracer>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(tree: &'a Tree) -> Self {
        Self {
            pattern: Analysis::new(tree),
            tracer: None,
        }
    }

    /// One that records each of its runs.
    pub(crate) fn traced(tree: &'a Tree, tracer: &'a Tracer) -> Self {
        let mut pattern = Analysis::new(tree);
        // An attempt on too short a text shows what is missing.
        pattern.least_length = 0;
        let tracer = Some(tracer);
        Self { pattern, tracer }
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
        let rule = self.pattern.tree.after_empty;
        let mut matches = Vec::new();
        // The next match, and where the search for it began.
        let mut next = self.search(text, budget)?.map(|spans| (spans, 0));
        let mut last = None;
        while let Some((spans, origin)) = next {
            let (start, end) = spans[0].expect("a match has a span");
            let is_empty = start >= end;
            let is_skipped = match (rule, last) {
                (AfterEmpty::StepAndSkipAbutting, Some((_, last_end))) => {
                    is_empty && last_end == end
                }
                _ => last == Some((start, end)),
            };
            if !is_skipped {
                matches.push(spans);
            }
            last = Some((start, end));

            let mut searches = vec![Bounds::search(end, text)];
            if is_empty && (rule != AfterEmpty::SearchThenAttempt || origin == end) {
                searches = searches_after_empty(rule, end, text);
            }
            next = None;
            for bounds in searches {
                let origin = bounds.origin;
                if let Some(spans) = self.first(text, bounds, budget)? {
                    next = Some((spans, origin));
                    break;
                }
            }
        }
        Ok(matches)
    }

    /// The match at the first start that has one within the bounds. Under POSIX's rule that is the
    /// longest.
    fn first(
        &self,
        text: &[u32],
        mut bounds: Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        if !self.pattern.tree.prefers_longest() {
            return self.preferred(text, bounds, budget);
        }
        // Each round asks for a longer match from the same start.
        let mut longest = None;
        while !bounds.ends.is_empty()
            && let Some(spans) = self.preferred(text, bounds.clone(), budget)?
        {
            let (start, end) = spans[0].expect("a match has a span");
            bounds.starts = start..=start;
            bounds.ends = end + 1..=*bounds.ends.end();
            longest = Some(spans);
        }
        Ok(longest)
    }

    /// The match within the bounds that backtracking comes to first.
    fn preferred(
        &self,
        text: &[u32],
        bounds: Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Spans>, Exhausted> {
        let origin = bounds.origin;
        if !self.pattern.must_remember {
            let mut quick = Backtracker::new(&self.pattern, text, origin, Mode::Quick, budget);
            let found = self.run(&mut quick, bounds.clone());
            if !quick.is_out_of_steps() {
                return found;
            }
        }
        let mut careful = Backtracker::new(&self.pattern, text, origin, Mode::Remembering, budget);
        self.run(&mut careful, bounds)
    }

    fn run(
        &self,
        backtracker: &mut Backtracker,
        bounds: Bounds,
    ) -> Result<Option<Spans>, Exhausted> {
        backtracker.registers.trace = self.tracer.map(Tracer::start);
        let found = backtracker.first(bounds)?;
        if let (Some(tracer), Some(trace)) = (self.tracer, backtracker.registers.trace.take()) {
            let span = found.as_ref().and_then(|spans| spans[0]);
            tracer.add(trace.finish(span.map(|(_, end)| end)));
        }
        Ok(found)
    }
}

/// Where an engine looks in turn for the match that follows an empty one at `place`.
fn searches_after_empty(rule: AfterEmpty, place: usize, text: &[u32]) -> Vec<Bounds> {
    if place == text.len() {
        return Vec::new();
    }
    let advancing = |bounds| Bounds {
        ends: place + 1..=text.len(),
        ..bounds
    };
    let step = Bounds::search(place + 1, text);
    match rule {
        AfterEmpty::SearchAgain => vec![advancing(Bounds::search(place, text))],
        AfterEmpty::AttemptAgain | AfterEmpty::SearchThenAttempt => {
            vec![advancing(Bounds::attempt(place, text)), step]
        }
        AfterEmpty::StepPastOrigin => vec![Bounds {
            origin: place,
            ..step
        }],
        AfterEmpty::Step | AfterEmpty::StepAndSkipAbutting => vec![step],
    }
}
