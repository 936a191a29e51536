//! The product machine: running two states of a machine at once.
//!
//! A search that only wants a witness never builds it. It is for those who need every word on which
//! the two agree or differ, such as an intersection or a count.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::{Dfa, Label, Machine, Pair, StateId};
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};

/// What the label of a state of the product may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    /// The labels of the two states.
    pub(crate) labels: [Label; 2],
    /// Their labels before the last letter, and that letter. Nothing at the start.
    pub(crate) step: Option<([Label; 2], Letter)>,
}

/// The complete table of the pairs that `starts` lead to, numbered breadth-first from 0.
///
/// A pair that is given two labels, for two ways of arriving at it, becomes two states.
pub(crate) fn product(
    machine: &mut impl Machine,
    starts: Pair,
    budget: &mut Budget,
    label_of: impl Fn(Arrival) -> Label,
) -> Result<Dfa, Exhausted> {
    let letters = machine.letters();
    let first_label = label_of(Arrival {
        labels: starts.map(|state| machine.label(state)),
        step: None,
    });
    let mut states: IndexVec<StateId, (Pair, Label)> = IndexVec::with_capacity(32);
    let start = states.push((starts, first_label));
    let mut numbers = HashMap::with_capacity(56);
    numbers.insert(states[start], start);

    let mut dfa = Dfa::without_states(letters);
    let mut rows = Vec::with_capacity(2 * letters);
    // The states that have no row in `dfa` yet are the queue.
    while let Some(&(pair, label)) = states.get(dfa.labels.next_idx()) {
        budget.spend(8 * (letters + 1))?;
        budget.allocate(4 * letters + 44)?;
        budget.check_states(states.len())?;
        rows.clear();
        machine.expand(pair[0], budget, &mut rows)?;
        machine.expand(pair[1], budget, &mut rows)?;
        let (lefts, rights) = rows.split_at(letters);
        let before = pair.map(|state| machine.label(state));
        for letter in Letter::all(letters) {
            let next = [lefts[letter.index()], rights[letter.index()]];
            let next_label = label_of(Arrival {
                labels: next.map(|state| machine.label(state)),
                step: Some((before, letter)),
            });
            let key = (next, next_label);
            let target = *numbers.entry(key).or_insert_with(|| states.push(key));
            dfa.next.push(target);
        }
        dfa.labels.push(label);
    }
    Ok(dfa)
}
