//! The subset construction, carried out only as far as a search looks.

use index_vec::{IndexVec, index_vec};

use super::{EPSILON, Label, Machine, Move, Nfa, SetCache, Sets, StateId, spell_out};
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};

/// An [`Nfa`] as a deterministic [`Machine`].
pub(crate) struct Subsets<'a> {
    nfa: &'a Nfa,
    has_empty_moves: bool,
    cache: SetCache<StateId>,
    /// The row that was built last.
    built: Vec<Move>,
    /// Scratch: the targets under each letter. All are empty between two calls.
    buckets: IndexVec<Letter, Vec<StateId>>,
    /// Scratch: one bit for each state of the NFA. All are clear between two calls.
    marks: Vec<u64>,
}

/// Sets a state's bit, and says whether it was clear.
#[inline]
fn mark(marks: &mut [u64], state: StateId) -> bool {
    let word = &mut marks[state.index() / 64];
    let bit = 1 << (state.index() % 64);
    let is_new = *word & bit == 0;
    *word |= bit;
    is_new
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            has_empty_moves: nfa.has_empty_moves(),
            cache: SetCache::new(),
            built: Vec::new(),
            buckets: index_vec![Vec::new(); nfa.letters],
            marks: vec![0; nfa.states().div_ceil(64)],
        }
    }

    /// The state for being in any of `states`, or wherever their empty moves lead.
    pub(crate) fn start(
        &mut self,
        states: &[StateId],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        self.close(&mut states.to_vec(), budget)
    }

    /// Turns `states` into a sorted set that is closed under empty moves, and numbers it.
    fn close(
        &mut self,
        states: &mut Vec<StateId>,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        // From here on, the marked states are exactly those of `states`.
        states.retain(|&state| mark(&mut self.marks, state));
        let mut done = 0;
        while self.has_empty_moves && done < states.len() {
            // Empty moves sort last.
            for &(letter, target) in self.nfa.moves(states[done]).iter().rev() {
                if letter != EPSILON {
                    break;
                }
                if mark(&mut self.marks, target) {
                    states.push(target);
                }
            }
            done += 1;
        }
        self.sort_and_unmark(states);
        budget.spend(16 + states.len())?;
        self.state_of(states, budget)
    }

    fn sort_and_unmark(&mut self, states: &mut Vec<StateId>) {
        if states.len() * 8 < self.marks.len() {
            states.sort_unstable();
            for state in states {
                self.marks[state.index() / 64] = 0;
            }
            return;
        }
        // The set is dense enough that reading the bits in order beats sorting.
        states.clear();
        for (position, word) in self.marks.iter_mut().enumerate() {
            while *word != 0 {
                states.push(StateId::new(64 * position + word.trailing_zeros() as usize));
                *word &= *word - 1;
            }
        }
    }

    /// Leaves in `built` the moves of a state on the wanted letters.
    fn build_row(
        &mut self,
        state: StateId,
        is_wanted: impl Fn(Letter) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut buckets = std::mem::take(&mut self.buckets);
        let mut work = buckets.len() / 4;
        for &member in self.cache.members(state) {
            let moves = self.nfa.moves(member);
            work += 1 + moves.len();
            for &(letter, target) in moves {
                if letter == EPSILON {
                    break;
                }
                if is_wanted(letter) {
                    buckets[letter].push(target);
                }
            }
        }

        // The buckets must be emptied and put back even if the budget runs out.
        self.built.clear();
        let mut outcome = budget.spend(work);
        for (letter, bucket) in buckets.iter_mut_enumerated() {
            if !bucket.is_empty() && outcome.is_ok() {
                match self.close(bucket, budget) {
                    Ok(target) => self.built.push((letter, target)),
                    Err(cause) => outcome = Err(cause),
                }
            }
            bucket.clear();
        }
        self.buckets = buckets;
        outcome
    }
}

impl Machine for Subsets<'_> {
    fn letters(&self) -> usize {
        self.nfa.letters
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        if let Some(moves) = self.cache.row(state) {
            spell_out(moves, self.letters(), row);
            return Ok(());
        }
        self.build_row(state, |_| true, budget)?;
        self.cache.keep_row(state, &self.built, budget)?;
        spell_out(&self.built, self.letters(), row);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.cache.label(state)
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }
}

impl Sets for Subsets<'_> {
    type Member = StateId;

    fn members(&self, state: StateId) -> &[StateId] {
        self.cache.members(state)
    }

    fn state_of(&mut self, members: &[StateId], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let accepts = |member: StateId| self.nfa.accepting[member];
        self.cache.state_of(members, accepts, budget)
    }

    fn expand_beside(
        &mut self,
        state: StateId,
        other: &[StateId],
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        if let Some(moves) = self.cache.row(state) {
            spell_out(moves, self.letters(), row);
            return Ok(());
        }
        // This is only a part of the row, so it is not kept.
        let is_wanted = |letter: Letter| other[letter.index()] != StateId::DEAD;
        self.build_row(state, is_wanted, budget)?;
        spell_out(&self.built, self.letters(), row);
        Ok(())
    }
}
