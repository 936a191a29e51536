//! Table-fill: which pairs of states can be told apart, and by how short a word.
//!
//! Pairs whose labels disagree are marked first. A pair that some letter takes to a marked pair is
//! marked next, found through predecessor lists. Each pair is marked once, so the cost is O(kn²).
//! This shares no search code with the forward closure, so that each can test the other.

use super::{Pair, Path, refutes};
use crate::automaton::{Dfa, Explored, Machine, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The most states that a table may have. It then takes 200 MB.
pub(crate) const TABLE_STATES: usize = 5_000;

/// The filled table of one complete DFA.
pub(crate) struct Table<'a> {
    dfa: &'a Dfa,
    /// For each ordered pair, one more than the length of its shortest witness, or 0 if it has
    /// none.
    marks: Vec<u32>,
}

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
    Dfa::explore(machine, starts, &mut budget.with_at_most(TABLE_STATES)).map_err(|cause| {
        match cause {
            Exhausted::States(TABLE_STATES) => too_large(),
            other => other,
        }
    })
}

impl<'a> Table<'a> {
    pub(crate) fn fill(
        dfa: &'a Dfa,
        expect: Expect,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let n = dfa.states();
        if n > TABLE_STATES {
            return Err(too_large());
        }
        let predecessors = dfa.sources();
        let mut marks = vec![0; n * n];
        let mut queue: Vec<[u16; 2]> = Vec::new();
        let mark =
            |p: usize, q: usize, round: u32, marks: &mut [u32], queue: &mut Vec<[u16; 2]>| {
                if marks[p * n + q] == 0 {
                    marks[p * n + q] = round;
                    if expect == Expect::Same {
                        marks[q * n + p] = round;
                    }
                    queue.push([p as u16, q as u16]);
                }
            };

        for p in 0..n {
            budget.spend(n)?;
            for q in (0..n).filter(|&q| refutes(expect, [dfa.labels[p], dfa.labels[q]])) {
                mark(p, q, 1, &mut marks, &mut queue);
            }
        }
        let mut taken = 0;
        while let Some(&[p, q]) = queue.get(taken) {
            taken += 1;
            let round = marks[usize::from(p) * n + usize::from(q)] + 1;
            for letter in 0..dfa.letters {
                let [into_p, into_q] =
                    [p, q].map(|state| predecessors.at(usize::from(state) * dfa.letters + letter));
                budget.spend(1 + into_p.len() * into_q.len())?;
                for &before_p in into_p {
                    for &before_q in into_q {
                        mark(
                            before_p as usize,
                            before_q as usize,
                            round,
                            &mut marks,
                            &mut queue,
                        );
                    }
                }
            }
        }
        Ok(Self { dfa, marks })
    }

    /// The round in which a pair was marked, which is the length of its shortest witness.
    pub(crate) fn round(&self, [p, q]: Pair) -> Option<u32> {
        self.marks[p as usize * self.dfa.states() + q as usize].checked_sub(1)
    }

    /// The least witness of a pair: at each step, the first letter that leads to a pair of the
    /// round before.
    pub(crate) fn witness(&self, mut pair: Pair) -> Option<Path> {
        let mut path = Vec::new();
        for round in (0..self.round(pair)?).rev() {
            let successors = self
                .dfa
                .row(pair[0])
                .iter()
                .zip(self.dfa.row(pair[1]))
                .map(|(&p, &q)| [p, q]);
            let mut earlier = (0..)
                .zip(successors)
                .filter(|&(_, next)| self.round(next) == Some(round));
            let (letter, next) = earlier
                .next()
                .expect("a pair is marked through a successor of the round before");
            path.push(letter);
            pair = next;
        }
        Some(path)
    }

    /// For each state, the first state that cannot be told from it.
    pub(crate) fn classes(&self) -> Vec<StateId> {
        let states = 0..self.dfa.states() as StateId;
        states
            .map(|p| (0..p).find(|&q| self.round([p, q]).is_none()).unwrap_or(p))
            .collect()
    }
}
