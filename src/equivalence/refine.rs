//! Partition refinement: every class of equivalent states of a complete DFA, in O(kn log n).
//!
//! Moore's rounds read the table in order and settle most machines in a handful of passes, but a
//! chain needs n of them. So they get a linear amount of work, and Hopcroft's algorithm finishes
//! what they leave.
//!
//! A partition is written as the first state of each state's class.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::automaton::{Dfa, NONE, StateId};
use crate::limits::{Budget, Exhausted};

/// Moore's rounds may look at each state this many times on average.
const PASSES: usize = 10;

/// The classes of equivalent states.
pub(crate) fn classes(dfa: &Dfa, budget: &mut Budget) -> Result<Vec<StateId>, Exhausted> {
    let mut rounds = Rounds::new(dfa);
    let mut visits = 0;
    while visits < PASSES * dfa.states() {
        visits += rounds.shared.len();
        budget.spend(rounds.shared.len() * (dfa.letters + 4))?;
        if !rounds.refine() {
            return Ok(rounds.classes);
        }
    }
    hopcroft(dfa, &rounds.classes, budget)
}

/// The classes of states that agree on all words of at most `depth` letters.
pub(crate) fn classes_to_depth(
    dfa: &Dfa,
    depth: usize,
    budget: &mut Budget,
) -> Result<Vec<StateId>, Exhausted> {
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
    let (mut groups, mut positions) = (Vec::<Vec<T>>::new(), HashMap::new());
    for (class, item) in items {
        let position = *positions.entry(class).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), || Vec::with_capacity(1));
        groups[position].push(item);
    }
    groups
}

/// The machine with equivalent states merged, and each state's number in it.
pub(crate) fn minimal(dfa: &Dfa, budget: &mut Budget) -> Result<(Dfa, Vec<StateId>), Exhausted> {
    Ok(quotient(dfa, &classes(dfa, budget)?))
}

/// The machine of the classes, and each state's number in it. Classes keep the order of their first
/// states.
pub(crate) fn quotient(dfa: &Dfa, classes: &[StateId]) -> (Dfa, Vec<StateId>) {
    let (mut numbers, mut firsts) = (Vec::with_capacity(classes.len()), Vec::new());
    for (state, &first) in (0..).zip(classes) {
        numbers.push(if state == first {
            firsts.len() as StateId
        } else {
            numbers[first as usize]
        });
        firsts.extend((state == first).then_some(state));
    }
    let mut next = Vec::with_capacity(firsts.len() * dfa.letters);
    firsts.iter().for_each(|&state| {
        next.extend(
            dfa.row(state)
                .iter()
                .map(|&target| numbers[target as usize]),
        )
    });
    let labels = firsts
        .iter()
        .map(|&state| dfa.labels[state as usize])
        .collect();
    (
        Dfa {
            letters: dfa.letters,
            next,
            labels,
            start: numbers[dfa.start as usize],
        },
        numbers,
    )
}

/// The partitions P0, P1, ... of k-equivalence: states that agree on all words of at most k
/// letters.
pub(crate) struct Rounds<'a> {
    dfa: &'a Dfa,
    classes: Vec<StateId>,
    /// The states that are not alone in their class, increasing.
    shared: Vec<StateId>,
    signatures: Vec<StateId>,
    firsts: HashTable<u32>,
}

impl<'a> Rounds<'a> {
    pub(crate) fn new(dfa: &'a Dfa) -> Self {
        let mut firsts = HashMap::new();
        let classes = (0..)
            .zip(&dfa.labels)
            .map(|(state, label)| *firsts.entry(label).or_insert(state))
            .collect();
        let shared = (0..dfa.states() as StateId).collect();
        Self {
            dfa,
            classes,
            shared,
            signatures: Vec::new(),
            firsts: HashTable::new(),
        }
    }

    pub(crate) fn classes(&self) -> &[StateId] {
        &self.classes
    }

    /// Moves on to the next partition, and says whether it differs.
    pub(crate) fn refine(&mut self) -> bool {
        let Self {
            dfa,
            classes,
            shared,
            signatures,
            firsts,
        } = self;
        let width = dfa.letters + 1;
        signatures.clear();
        signatures.reserve(shared.len() * width);
        for &state in shared.iter() {
            signatures.push(classes[state as usize]);
            signatures.extend(
                dfa.row(state)
                    .iter()
                    .map(|&target| classes[target as usize]),
            );
        }
        let signature = |position: u32| &signatures[position as usize * width..][..width];
        let hasher = DefaultHashBuilder::default();
        let hash = |position: &u32| hasher.hash_one(signature(*position));
        // The number of classes is at most raised to the power `width`. Making room at once saves
        // rehashing.
        let expected = firsts
            .len()
            .saturating_pow(width.min(64) as u32)
            .min(shared.len());
        *firsts = HashTable::with_capacity(expected);
        let (mut has_company, mut changed) = (vec![false; shared.len()], false);
        for (position, &state) in (0..).zip(shared.iter()) {
            let first = match firsts.entry(
                hash(&position),
                |&other| signature(other).iter().eq(signature(position)),
                hash,
            ) {
                Entry::Vacant(entry) => *entry.insert(position).get(),
                Entry::Occupied(entry) => {
                    has_company[*entry.get() as usize] = true;
                    has_company[position as usize] = true;
                    *entry.get()
                }
            };
            changed |= std::mem::replace(&mut classes[state as usize], shared[first as usize])
                != shared[first as usize];
        }
        let mut has_company = has_company.into_iter();
        shared.retain(|_| has_company.next() == Some(true));
        changed
    }
}

/// A stretch of `order`. The states before `marked` lead into the current splitter.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

/// Hopcroft's algorithm, from any partition that keeps equivalent states together and unlike labels
/// apart.
fn hopcroft(
    dfa: &Dfa,
    classes: &[StateId],
    budget: &mut Budget,
) -> Result<Vec<StateId>, Exhausted> {
    let predecessors = dfa.sources();
    let mut order: Vec<StateId> = (0..dfa.states() as StateId).collect();
    order.sort_by_key(|&state| classes[state as usize]);
    // For each state, its block and its position in `order`.
    let (mut places, mut blocks) = (vec![(0, 0); order.len()], Vec::<Block>::new());
    for members in order.chunk_by(|&p, &q| classes[p as usize] == classes[q as usize]) {
        let start = blocks.last().map_or(0, |block| block.end);
        (start..)
            .zip(members)
            .for_each(|(at, &state)| places[state as usize] = (blocks.len() as u32, at));
        blocks.push(Block {
            start,
            marked: start,
            end: start + members.len() as u32,
        });
    }
    let mut waiting: Vec<u32> = (0..blocks.len() as u32).collect();
    let (mut splitter, mut touched) = (Vec::new(), Vec::new());

    while let Some(taken) = waiting.pop() {
        let Block { start, end, .. } = blocks[taken as usize];
        splitter.clear();
        splitter.extend_from_slice(&order[start as usize..end as usize]);
        budget.spend(4 * splitter.len() * dfa.letters)?;
        for letter in 0..dfa.letters {
            for &state in splitter
                .iter()
                .flat_map(|&target| predecessors.at(target as usize * dfa.letters + letter))
            {
                let (number, at) = places[state as usize];
                let block = &mut blocks[number as usize];
                touched.extend((block.marked == block.start).then_some(number));
                order.swap(at as usize, block.marked as usize);
                places[order[at as usize] as usize].1 = at;
                places[state as usize].1 = block.marked;
                block.marked += 1;
            }
            for number in touched.drain(..) {
                let Block { start, marked, end } = blocks[number as usize];
                let [front, back] = [(start, marked), (marked, end)].map(|(start, end)| Block {
                    start,
                    marked: start,
                    end,
                });
                // The smaller half becomes the new block and waits, so a state waits O(log n)
                // times.
                let (small, large) = if marked - start <= end - marked {
                    (front, back)
                } else {
                    (back, front)
                };
                blocks[number as usize] = large;
                if small.start < small.end {
                    let members = &order[small.start as usize..small.end as usize];
                    members
                        .iter()
                        .for_each(|&state| places[state as usize].0 = blocks.len() as u32);
                    waiting.push(blocks.len() as u32);
                    blocks.push(small);
                }
            }
        }
    }

    let mut firsts = vec![NONE; blocks.len()];
    let first_of = |(state, &(block, _)): (StateId, &(u32, u32))| {
        firsts[block as usize] = firsts[block as usize].min(state);
        firsts[block as usize]
    };
    Ok((0..).zip(&places).map(first_of).collect())
}
