//! Partition refinement: every class of equivalent states of a complete DFA, in O(kn log n).
//!
//! Moore's rounds read the table in order and settle most machines in a handful of passes, but a
//! chain needs n of them. So they get a linear amount of work, and Hopcroft's algorithm finishes
//! what they leave.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use index_vec::IndexVec;

use super::hopcroft;
use crate::automaton::{Dfa, StateId};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};

/// Moore's rounds may look at each state this many times on average.
const PASSES: usize = 10;

/// For each state, the first state of its class.
pub(crate) type Partition = IndexVec<StateId, StateId>;

/// The classes of equivalent states.
pub(crate) fn classes(dfa: &Dfa, budget: &mut Budget) -> Result<Partition, Exhausted> {
    let mut rounds = Rounds::new(dfa);
    let mut visits = 0;
    while visits < PASSES * dfa.states() {
        visits += rounds.shared.len();
        budget.spend(rounds.shared.len() * (dfa.letters + 4))?;
        if !rounds.refine() {
            return Ok(rounds.classes);
        }
    }
    hopcroft::classes(dfa, &rounds.classes, budget)
}

/// The classes of states that agree on all words of at most `depth` letters.
pub(crate) fn classes_to_depth(
    dfa: &Dfa,
    depth: usize,
    budget: &mut Budget,
) -> Result<Partition, Exhausted> {
    if depth >= dfa.states() {
        return classes(dfa, budget);
    }
    let mut rounds = Rounds::new(dfa);
    for _ in 0..depth {
        budget.spend(rounds.shared.len() * (dfa.letters + 4))?;
        if !rounds.refine() {
            break;
        }
    }
    Ok(rounds.classes)
}

/// The items of each class. Classes and items keep the order in which they come.
pub(crate) fn grouped<T>(items: impl Iterator<Item = (StateId, T)>) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut positions = HashMap::new();
    for (class, item) in items {
        let position = *positions.entry(class).or_insert(groups.len());
        if position == groups.len() {
            groups.push(vec![item]);
        } else {
            groups[position].push(item);
        }
    }
    groups
}

/// The machine with equivalent states merged, and each state's number in it.
pub(crate) fn minimal(
    dfa: &Dfa,
    budget: &mut Budget,
) -> Result<(Dfa, IndexVec<StateId, StateId>), Exhausted> {
    Ok(quotient(dfa, &classes(dfa, budget)?))
}

/// The machine of the classes, and each state's number in it. Classes keep the order of their first
/// states.
pub(crate) fn quotient(
    dfa: &Dfa,
    classes: &IdSlice<StateId, StateId>,
) -> (Dfa, IndexVec<StateId, StateId>) {
    let mut numbers: IndexVec<StateId, StateId> = IndexVec::with_capacity(classes.len());
    let mut firsts: IndexVec<StateId, StateId> = IndexVec::new();
    for (state, &first) in classes.iter_enumerated() {
        if state == first {
            numbers.push(firsts.push(state));
        } else {
            numbers.push(numbers[first]);
        }
    }
    let mut next = Vec::with_capacity(firsts.len() * dfa.letters);
    for &state in &firsts {
        next.extend(dfa.row(state).iter().map(|&target| numbers[target]));
    }
    let merged = Dfa {
        letters: dfa.letters,
        next,
        labels: firsts.iter().map(|&state| dfa.labels[state]).collect(),
        start: numbers[dfa.start],
    };
    (merged, numbers)
}

/// The partitions P0, P1, ... of k-equivalence: states that agree on all words of at most k
/// letters.
pub(crate) struct Rounds<'a> {
    dfa: &'a Dfa,
    classes: Partition,
    /// The states that are not alone in their class, increasing. Only these can change class.
    shared: Vec<StateId>,
    /// For each of `shared`, its class and those of its successors.
    signatures: Vec<StateId>,
    /// For each distinct signature, the first position in `shared` that has it.
    firsts: HashTable<u32>,
}

impl<'a> Rounds<'a> {
    /// Begins with P0, which goes by the labels.
    pub(crate) fn new(dfa: &'a Dfa) -> Self {
        let mut firsts = HashMap::new();
        let mut classes = Partition::with_capacity(dfa.states());
        for (state, &label) in dfa.labels.iter_enumerated() {
            classes.push(*firsts.entry(label).or_insert(state));
        }
        Self {
            dfa,
            classes,
            shared: StateId::all(dfa.states()).collect(),
            signatures: Vec::new(),
            firsts: HashTable::new(),
        }
    }

    pub(crate) fn classes(&self) -> &Partition {
        &self.classes
    }

    /// Moves on to the next partition, and says whether it differs.
    pub(crate) fn refine(&mut self) -> bool {
        let width = self.dfa.letters + 1;
        self.write_signatures(width);
        // The number of classes is at most raised to the power `width`. Making room at once saves
        // rehashing.
        let most_classes = self.firsts.len().saturating_pow(width.min(64) as u32);
        self.firsts = HashTable::with_capacity(most_classes.min(self.shared.len()));

        let signature = |position: u32| &self.signatures[position as usize * width..][..width];
        let hasher = DefaultHashBuilder::default();
        let hash = |position: &u32| hasher.hash_one(signature(*position));
        let mut has_company = vec![false; self.shared.len()];
        let mut has_changed = false;
        for (position, &state) in (0..).zip(&self.shared) {
            let is_alike = |&other: &u32| signature(other) == signature(position);
            let first = match self.firsts.entry(hash(&position), is_alike, hash) {
                Entry::Vacant(entry) => *entry.insert(position).get(),
                Entry::Occupied(entry) => {
                    has_company[*entry.get() as usize] = true;
                    has_company[position as usize] = true;
                    *entry.get()
                }
            };
            let class = self.shared[first as usize];
            has_changed |= self.classes[state] != class;
            self.classes[state] = class;
        }

        let mut has_company = has_company.into_iter();
        self.shared.retain(|_| has_company.next() == Some(true));
        has_changed
    }

    fn write_signatures(&mut self, width: usize) {
        self.signatures.clear();
        self.signatures.reserve(self.shared.len() * width);
        for &state in &self.shared {
            let successors = self.dfa.row(state).iter();
            self.signatures.push(self.classes[state]);
            self.signatures
                .extend(successors.map(|&target| self.classes[target]));
        }
    }
}
