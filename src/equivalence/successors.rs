//! Taking pairs of states one letter further: the step of the product machine, without building it.

use crate::alphabet::Letter;
use crate::automaton::{Machine, Pair, Sets, StateId};
use crate::limits::{Budget, Exhausted};

/// The rows of some pairs, one after another. A search keeps one and fills it again and again.
pub(super) struct Successors {
    letters: usize,
    pub(super) lefts: Vec<StateId>,
    pub(super) rights: Vec<StateId>,
}

impl Successors {
    pub(super) fn new(machine: &impl Machine) -> Self {
        Self {
            letters: machine.letters(),
            lefts: Vec::with_capacity(32),
            rights: Vec::with_capacity(32),
        }
    }

    /// Replaces the rows by those of `pairs`.
    #[inline]
    pub(super) fn fetch(
        &mut self,
        pairs: impl IntoIterator<Item = Pair>,
        machine: &mut impl Machine,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.lefts.clear();
        self.rights.clear();
        for [left, right] in pairs {
            machine.expand(left, budget, &mut self.lefts)?;
            machine.expand(right, budget, &mut self.rights)?;
        }
        Ok(())
    }

    /// The same for one pair, if the right does not matter where the left is dead.
    pub(super) fn fetch_where_left_lives(
        &mut self,
        [left, right]: Pair,
        machine: &mut impl Sets,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.lefts.clear();
        self.rights.clear();
        machine.expand(left, budget, &mut self.lefts)?;
        machine.expand_beside(right, &self.lefts, budget, &mut self.rights)
    }

    /// Where a letter takes the pair that was fetched as number `row`.
    #[inline]
    pub(super) fn at(&self, row: usize, letter: Letter) -> Pair {
        let cell = row * self.letters + letter.index();
        [self.lefts[cell], self.rights[cell]]
    }

    /// The same for each letter in turn.
    #[inline]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (Letter, Pair)> {
        let cells = row * self.letters..(row + 1) * self.letters;
        let pairs = self.lefts[cells.clone()].iter().zip(&self.rights[cells]);
        pairs
            .enumerate()
            .map(|(letter, (&left, &right))| (Letter::new(letter), [left, right]))
    }
}
