//! The parts of the machine, and its account of work, memory and stack.

use index_vec::IndexVec;

use super::lower::Patterns;
use super::query::Excluded;
use super::tables::{Buckets, Contexts, Guards, MemberId, Moves, States, Terms, Threads};
use crate::alphabet::{Classes, Letter};
use crate::automaton::StateId;
use crate::limits::{Budget, Exhausted};
use crate::regex::stack;
use crate::regex::tree::Tree;

/// Units of work between two looks at the clock and at memory.
const AUDIT_INTERVAL: usize = 1 << 12;

/// The machine for some patterns. It keeps all that it builds, for later searches and queries.
pub(crate) struct Engine<'a> {
    pub(super) classes: &'a Classes,
    pub(super) patterns: Patterns<'a>,
    pub(super) terms: Terms,
    pub(super) threads: Threads,
    pub(super) moves: Moves,
    pub(super) guards: Guards,
    pub(super) contexts: Contexts,
    pub(super) states: States,
    pub(super) spare: Buffers,
    pub(super) meter: Meter,
}

/// Vectors that are taken out for one step and then put back, to save allocating them each time.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) buckets: Buckets,
    pub(super) members: Vec<MemberId>,
    pub(super) row: IndexVec<Letter, StateId>,
}

/// The machine outlives each search, so it keeps its own account of time, states and memory.
pub(super) struct Meter {
    pub(super) budget: Budget,
    /// All the work so far.
    work: usize,
    /// How much work and memory `budget` has been told of.
    audited_work: usize,
    audited_bytes: usize,
    /// How many more levels the machine may recurse.
    depth_left: usize,
    is_too_deep: bool,
}

impl<'a> Engine<'a> {
    /// `classes` must not mix the inside and the outside of any set of the trees. `depth` bounds
    /// recursion.
    ///
    /// Most comparisons take microseconds, so every allocation here shows in their time.
    pub(crate) fn new(
        classes: &'a Classes,
        trees: Vec<&'a Tree>,
        excluded: Option<&'a Excluded>,
        depth: usize,
        budget: &Budget,
    ) -> Self {
        Self {
            classes,
            patterns: Patterns::new(classes, trees, excluded),
            terms: Terms::new(classes.len()),
            threads: Threads::new(),
            moves: Moves::default(),
            guards: Guards::new(classes.len()),
            contexts: Contexts::new(),
            states: States::new(),
            spare: Buffers::default(),
            meter: Meter {
                budget: budget.clone(),
                work: 0,
                audited_work: 0,
                audited_bytes: 0,
                depth_left: depth,
                is_too_deep: false,
            },
        }
    }

    /// Whether some step failed for want of stack, and a larger one can be had.
    pub(crate) fn wants_more_stack(&self) -> bool {
        self.meter.is_too_deep && self.meter.depth_left <= stack::SHALLOW
    }

    /// Runs a step that recurses, unless the stack might not hold it.
    #[inline]
    pub(super) fn deeper<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        if self.meter.depth_left == 0 {
            self.meter.is_too_deep = true;
            return Err(Exhausted::Other(
                "too many parts of a pattern can match at one place without reading".into(),
            ));
        }
        self.spend(8)?;
        self.meter.depth_left -= 1;
        let outcome = step(self);
        self.meter.depth_left += 1;
        outcome
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.meter.work += work;
        if self.meter.work - self.meter.audited_work > AUDIT_INTERVAL {
            self.audit()
        } else {
            Ok(())
        }
    }

    /// Tells the machine's own budget of the memory and the work since the last audit.
    #[cold]
    fn audit(&mut self) -> Result<(), Exhausted> {
        let bytes = self.terms.bytes()
            + self.threads.bytes()
            + self.moves.bytes()
            + self.guards.bytes()
            + self.contexts.bytes()
            + self.states.bytes();
        let meter = &mut self.meter;
        let new_bytes = bytes.saturating_sub(meter.audited_bytes);
        meter.budget.allocate(new_bytes)?;
        meter.audited_bytes += new_bytes;

        let new_work = meter.work - meter.audited_work;
        meter.audited_work = meter.work;
        meter.budget.spend(new_work)
    }

    /// Does a step to its end, and then charges its work to the budget of the search that asked for
    /// it. What the step built is kept even if that budget runs out.
    pub(super) fn charged_to<T>(
        &mut self,
        budget: &mut Budget,
        step: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let before = self.meter.work;
        let result = step(self)?;
        budget.spend(self.meter.work - before)?;
        Ok(result)
    }
}
