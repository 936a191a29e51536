//! Running a drawing on a word as if it were edited. Most edits are refuted here, so nothing is
//! built for them, and the buffers serve every run.

use super::drawing::Drawing;
use super::edit::{Edit, Letters};
use crate::alphabet::Letter;
use crate::automaton::StateId;
use crate::limits::{Budget, Exhausted};

/// A state, with how many letters of the word were read on the way to it.
#[derive(Clone, Copy)]
pub(super) struct Configuration {
    pub(super) state: StateId,
    pub(super) read: usize,
}

impl Configuration {
    /// Its position in a table with a row of `states` for each length.
    #[inline]
    fn cell(self, states: usize) -> usize {
        self.read * states + self.state.index()
    }
}

pub(super) struct Simulation<'a> {
    drawing: &'a Drawing<'a>,
    /// In the order in which they were found. It is the queue of the search too.
    reached: Vec<Configuration>,
    /// True for exactly the cells of `reached`.
    is_reached: Vec<bool>,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(drawing: &'a Drawing<'a>) -> Self {
        Self {
            drawing,
            reached: Vec::new(),
            is_reached: Vec::new(),
        }
    }

    /// All that the last run reached, earliest first.
    pub(super) fn reached(&self) -> &[Configuration] {
        &self.reached
    }

    /// Whether the drawing accepts a word after the edit, if there is one.
    pub(super) fn accepts(
        &mut self,
        edit: Option<Edit<Letters<'a>>>,
        word: &[Letter],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let drawing = self.drawing;
        self.reset(word.len(), budget)?;
        for &start in drawing.starts(edit.as_ref()) {
            self.reach(start, 0);
        }
        let removed = edit.and_then(Edit::removed);
        let added = edit.and_then(Edit::added);
        let mut accepts = false;
        let mut work = 0;
        let mut expanded = 0;
        while let Some(&Configuration { state, read }) = self.reached.get(expanded) {
            expanded += 1;
            let rest = &word[read..];
            accepts |= rest.is_empty() && drawing.is_accepting(edit, state);
            let transitions = drawing.leaving(state);
            work += 2 + transitions.len();
            for transition in transitions {
                if transition.reads(rest) && Some(*transition) != removed {
                    self.reach(transition.to, read + transition.label.len());
                }
            }
            if let Some(transition) = added
                && transition.from == state
                && transition.reads(rest)
            {
                self.reach(transition.to, read + transition.label.len());
            }
        }
        budget.spend(work)?;
        Ok(accepts)
    }

    /// Forgets the last run, touching only the cells that it set, and makes room for a word.
    #[inline]
    fn reset(&mut self, length: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        let states = self.drawing.states();
        for configuration in self.reached.drain(..) {
            self.is_reached[configuration.cell(states)] = false;
        }
        let cells = (length + 1) * states;
        if self.is_reached.len() < cells {
            budget.spend((cells - self.is_reached.len()) / 2)?;
            self.is_reached.resize(cells, false);
        }
        Ok(())
    }

    #[inline]
    fn reach(&mut self, state: StateId, read: usize) {
        let configuration = Configuration { state, read };
        let is_reached = &mut self.is_reached[configuration.cell(self.drawing.states())];
        if !*is_reached {
            *is_reached = true;
            self.reached.push(configuration);
        }
    }
}
