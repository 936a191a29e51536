//! The least few words that end on a label. In a product, those are the first witnesses of a kind.
//!
//! The search is breadth-first, and enters each state as many times as there are words wanted. A
//! word that arrives later is not among the least, since the earlier arrivals can be continued in
//! the same way.

use index_vec::{IndexVec, index_vec};

use super::trail::{Path, Trail, VisitId};
use crate::alphabet::Letter;
use crate::automaton::{Dfa, Label, StateId};
use crate::limits::{Budget, Exhausted};

/// For each of `labels`, up to `wanted` words in witness order. The table must be complete.
pub(crate) fn first_words<const N: usize>(
    dfa: &Dfa,
    labels: [Label; N],
    wanted: usize,
    budget: &mut Budget,
) -> Result<[Vec<Path>; N], Exhausted> {
    let mut found = labels.map(|_| Vec::new());
    let mut entered: IndexVec<StateId, usize> = index_vec![0; dfa.states()];
    let mut trail = Trail::with_capacity(32);
    entered[dfa.start] = 1;
    trail.start(dfa.start);

    let mut taken = 0;
    while taken < trail.len() && found.iter().any(|words| words.len() < wanted) {
        budget.spend(4 * (dfa.letters + 1))?;
        let visit = VisitId::new(taken);
        let state = *trail.place(visit);
        for (words, label) in found.iter_mut().zip(labels) {
            if dfa.labels[state] == label && words.len() < wanted {
                words.push(trail.path_to(visit));
            }
        }
        for (letter, &target) in Letter::all(dfa.letters).zip(dfa.row(state)) {
            if entered[target] < wanted {
                entered[target] += 1;
                trail.extend(visit, letter, target);
            }
        }
        taken += 1;
    }
    Ok(found)
}
