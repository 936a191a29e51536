//! The subset construction, carried out only as far as a search looks.

use super::{EPSILON, Interner, Label, Machine, Nfa, Sets, StateId};
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};

/// An [`Nfa`] as a deterministic [`Machine`]. The empty set is state 0.
pub(crate) struct Subsets<'a> {
    nfa: &'a Nfa,
    has_empty_moves: bool,
    sets: Interner,
    accepting: Vec<bool>,
    /// Where in `moves` the row of each expanded state lies.
    rows: Vec<Option<(usize, usize)>>,
    /// The moves that do not lead to the empty set.
    moves: Vec<(Letter, StateId)>,
    /// Scratch: the targets under each letter, and one bit for each state of the NFA.
    buckets: Vec<Vec<StateId>>,
    marks: Vec<u64>,
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(nfa: &'a Nfa) -> Self {
        let mut subsets = Self {
            nfa,
            has_empty_moves: nfa.has_empty_moves(),
            sets: Interner::default(),
            accepting: Vec::new(),
            rows: Vec::new(),
            moves: Vec::new(),
            buckets: vec![Vec::new(); nfa.letters],
            marks: vec![0; nfa.states().div_ceil(64)],
        };
        subsets
            .state_of(&[], &mut Budget::default())
            .expect("the default budget holds one state");
        subsets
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
        let marks = &mut self.marks;
        let mut mark = |state: StateId| {
            let (word, bit) = (&mut marks[state as usize / 64], 1 << (state % 64));
            let is_new = *word & bit == 0;
            *word |= bit;
            is_new
        };
        states.retain(|&state| mark(state));
        let mut done = 0;
        while self.has_empty_moves && done < states.len() {
            let empty = self
                .nfa
                .moves(states[done])
                .iter()
                .rev()
                .take_while(|&&(letter, _)| letter == EPSILON);
            states.extend(
                empty
                    .map(|&(_, target)| target)
                    .filter(|&target| mark(target)),
            );
            done += 1;
        }
        if states.len() * 8 < self.marks.len() {
            states.sort_unstable();
            states
                .iter()
                .for_each(|&state| self.marks[state as usize / 64] = 0);
        } else {
            // The set is dense enough that reading the bits in order beats sorting.
            states.clear();
            for (base, word) in (0..).step_by(64).zip(&mut self.marks) {
                while *word != 0 {
                    states.push(base + word.trailing_zeros());
                    *word &= *word - 1;
                }
            }
        }
        budget.spend(16 + states.len())?;
        self.state_of(states, budget)
    }

    /// Appends to `moves` those of a state on the wanted letters, and says where they lie.
    fn build_row(
        &mut self,
        state: StateId,
        is_wanted: impl Fn(Letter) -> bool,
        budget: &mut Budget,
    ) -> Result<(usize, usize), Exhausted> {
        let mut buckets = std::mem::take(&mut self.buckets);
        let mut work = buckets.len() / 4;
        for &member in self.sets.get(state) {
            let moves = self.nfa.moves(member);
            work += 1 + moves.len();
            for &(letter, target) in moves.iter().take_while(|&&(letter, _)| letter != EPSILON) {
                if is_wanted(letter) {
                    buckets[letter as usize].push(target);
                }
            }
        }
        let from = self.moves.len();
        let mut outcome = budget.spend(work);
        for (letter, bucket) in (0..)
            .zip(&mut buckets)
            .filter(|(_, bucket)| !bucket.is_empty())
        {
            outcome = outcome
                .and_then(|()| self.close(bucket, budget))
                .map(|to| self.moves.push((letter, to)));
            bucket.clear();
        }
        self.buckets = buckets;
        outcome.map(|()| (from, self.moves.len()))
    }

    fn spell_out(&self, (from, to): (usize, usize), row: &mut Vec<StateId>) {
        let base = row.len();
        row.resize(base + self.letters(), 0);
        self.moves[from..to]
            .iter()
            .for_each(|&(letter, target)| row[base + letter as usize] = target);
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
        let moves = match self.rows[state as usize] {
            Some(moves) => moves,
            None => {
                let moves = self.build_row(state, |_| true, budget)?;
                budget.allocate(size_of_val(&self.moves[moves.0..]) + 24)?;
                *self.rows[state as usize].insert(moves)
            }
        };
        self.spell_out(moves, row);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.accepting[state as usize].into()
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == 0
    }
}

impl Sets for Subsets<'_> {
    fn expand_beside(
        &mut self,
        state: StateId,
        other: &[StateId],
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        // A part of a row is not kept.
        let kept = self.moves.len();
        let moves = self.rows[state as usize].map_or_else(
            || self.build_row(state, |letter| other[letter as usize] != 0, budget),
            Ok,
        )?;
        self.spell_out(moves, row);
        self.moves.truncate(kept);
        Ok(())
    }

    fn members(&self, state: StateId) -> &[u32] {
        self.sets.get(state)
    }

    fn state_of(&mut self, members: &[u32], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let (state, is_new) = self.sets.intern(members, budget)?;
        if is_new {
            self.accepting.push(
                members
                    .iter()
                    .any(|&member| self.nfa.accepting[member as usize]),
            );
            self.rows.push(None);
        }
        Ok(state)
    }
}
