//! Table-fill: which pairs of states can be told apart, and by how short a word.
//!
//! Pairs whose labels disagree are marked first. A pair that some letter takes to a marked pair is
//! marked next, found through predecessor lists. Each pair is marked once, so the cost is O(kn²).
//! This shares no search code with the forward closure, so that each can test the other.

use index_vec::IndexVec;

use super::{Path, refutes};
use crate::alphabet::Letter;
use crate::automaton::{Dfa, Explored, Machine, Pair, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The most states that a table may have. It then takes 200 MB.
pub(crate) const TABLE_STATES: usize = 5_000;

/// The filled table of one complete DFA.
pub(crate) struct Table<'a> {
    dfa: &'a Dfa,
    expect: Expect,
    /// For each ordered pair, one more than the length of its shortest witness, or 0 if it has
    /// none.
    marks: Vec<u32>,
}

/// The marked pairs in the order of their rounds. A state fits in 16 bits, which halves its size.
type Queue = Vec<[u16; 2]>;

fn too_large() -> Exhausted {
    Exhausted::Other(format!(
        "table-fill takes at most {TABLE_STATES} states in all (use --algorithm auto)"
    ))
}

/// Determinises for a table, and gives up as soon as there are too many states for one.
pub(crate) fn explore(
    machine: &mut impl Machine,
    starts: &[StateId],
    budget: &Budget,
) -> Result<Explored, Exhausted> {
    match Dfa::explore(machine, starts, &mut budget.with_at_most(TABLE_STATES)) {
        Err(Exhausted::States(TABLE_STATES)) => Err(too_large()),
        outcome => outcome,
    }
}

impl<'a> Table<'a> {
    pub(crate) fn fill(
        dfa: &'a Dfa,
        expect: Expect,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let states = dfa.states();
        if states > TABLE_STATES {
            return Err(too_large());
        }
        let marks = vec![0; states * states];
        let mut table = Self { dfa, expect, marks };
        let mut queue = Queue::new();
        for p in StateId::all(states) {
            budget.spend(states)?;
            for q in StateId::all(states) {
                if refutes(expect, [dfa.labels[p], dfa.labels[q]]) {
                    table.mark([p, q], 1, &mut queue);
                }
            }
        }

        // The predecessors of the first `taken` pairs are marked.
        let predecessors = dfa.sources();
        let mut taken = 0;
        while let Some(pair) = queue.get(taken) {
            let [p, q] = pair.map(|state| StateId::from_raw(state.into()));
            taken += 1;
            let mark = table.marks[table.cell([p, q])] + 1;
            for letter in Letter::all(dfa.letters) {
                let into_p = predecessors.at(dfa.cell(p, letter));
                let into_q = predecessors.at(dfa.cell(q, letter));
                budget.spend(1 + into_p.len() * into_q.len())?;
                for &before_p in into_p {
                    for &before_q in into_q {
                        table.mark([before_p, before_q], mark, &mut queue);
                    }
                }
            }
        }
        Ok(table)
    }

    #[inline]
    fn cell(&self, [p, q]: Pair) -> usize {
        p.index() * self.dfa.states() + q.index()
    }

    /// Marks and queues a pair, unless it has a mark already.
    #[inline]
    fn mark(&mut self, [p, q]: Pair, mark: u32, queue: &mut Queue) {
        let cell = self.cell([p, q]);
        if self.marks[cell] != 0 {
            return;
        }
        self.marks[cell] = mark;
        if self.expect == Expect::Same {
            let mirror = self.cell([q, p]);
            self.marks[mirror] = mark;
        }
        queue.push([p.raw() as u16, q.raw() as u16]);
    }

    /// The round in which a pair was marked, which is the length of its shortest witness.
    pub(crate) fn round(&self, pair: Pair) -> Option<u32> {
        self.marks[self.cell(pair)].checked_sub(1)
    }

    /// The least witness of a pair: at each step, the first letter that leads to a pair of the
    /// round before.
    pub(crate) fn witness(&self, mut pair: Pair) -> Option<Path> {
        let mut path = Vec::new();
        for round in (0..self.round(pair)?).rev() {
            let after = |letter: Letter| pair.map(|state| self.dfa.target(state, letter));
            let letter = Letter::all(self.dfa.letters)
                .find(|&letter| self.round(after(letter)) == Some(round))
                .expect("a pair is marked through a successor of the round before");
            path.push(letter);
            pair = after(letter);
        }
        Some(path)
    }

    /// For each state, the first state that cannot be told from it.
    pub(crate) fn classes(&self) -> IndexVec<StateId, StateId> {
        let mut classes = IndexVec::new();
        for p in StateId::all(self.dfa.states()) {
            let earlier = StateId::all(p.index()).find(|&q| self.round([p, q]).is_none());
            classes.push(earlier.unwrap_or(p));
        }
        classes
    }
}
