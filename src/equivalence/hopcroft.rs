//! Hopcroft's algorithm for the classes of equivalent states of a complete DFA.
//!
//! The states are kept in blocks that only ever split. Each waiting block serves once as a
//! *splitter*: for each letter, the states that lead into it are parted from those that do not. Of
//! the two halves of a block only the smaller has to wait, so a state waits O(log n) times.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::alphabet::Letter;
use crate::automaton::{Dfa, StateId};
use crate::id::{IdSlice, id_type};
use crate::limits::{Budget, Exhausted};

id_type! {
    struct BlockId;
}

/// A stretch of `order`. The states before `marked` lead into the current splitter.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

impl Block {
    fn new(start: u32, end: u32) -> Self {
        let marked = start;
        Self { start, marked, end }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where a state is.
#[derive(Clone, Copy)]
struct Place {
    block: BlockId,
    /// In `order`.
    position: u32,
}

struct Partition {
    /// Every state, with those of one block together.
    order: Vec<StateId>,
    places: IndexVec<StateId, Place>,
    blocks: IndexVec<BlockId, Block>,
    /// The blocks that have a marked state.
    touched: Vec<BlockId>,
}

/// For each state, the first that is equivalent to it. `classes` is any partition that keeps
/// equivalent states together and unlike labels apart.
pub(super) fn classes(
    dfa: &Dfa,
    classes: &IdSlice<StateId, StateId>,
    budget: &mut Budget,
) -> Result<IndexVec<StateId, StateId>, Exhausted> {
    let predecessors = dfa.sources();
    let mut partition = Partition::new(classes);
    let mut waiting: Vec<BlockId> = partition.blocks.indices().collect();
    let mut splitter = Vec::new();
    while let Some(block) = waiting.pop() {
        // The block may itself be split below, so its states are copied.
        splitter.clear();
        splitter.extend_from_slice(&partition.order[partition.blocks[block].range()]);
        budget.spend(4 * splitter.len() * dfa.letters)?;
        for letter in Letter::all(dfa.letters) {
            for &target in &splitter {
                for &state in predecessors.at(dfa.cell(target, letter)) {
                    partition.mark(state);
                }
            }
            partition.split_touched(&mut waiting);
        }
    }
    Ok(partition.first_states())
}

impl Partition {
    fn new(classes: &IdSlice<StateId, StateId>) -> Self {
        let mut order: Vec<StateId> = classes.indices().collect();
        order.sort_by_key(|&state| classes[state]);
        let nowhere = Place {
            block: BlockId::new(0),
            position: 0,
        };
        let mut places = index_vec![nowhere; order.len()];
        let mut blocks = IndexVec::new();
        let mut position = 0;
        for members in order.chunk_by(|&p, &q| classes[p] == classes[q]) {
            let block = blocks.push(Block::new(position, position + members.len() as u32));
            for &state in members {
                places[state] = Place { block, position };
                position += 1;
            }
        }
        Self {
            order,
            places,
            blocks,
            touched: Vec::new(),
        }
    }

    /// Swaps a state into the marked front of its block. It has one successor under a letter, so it
    /// is never marked twice.
    #[inline]
    fn mark(&mut self, state: StateId) {
        let place = self.places[state];
        let block = &mut self.blocks[place.block];
        if block.marked == block.start {
            self.touched.push(place.block);
        }
        self.order
            .swap(place.position as usize, block.marked as usize);
        self.places[self.order[place.position as usize]].position = place.position;
        self.places[state].position = block.marked;
        block.marked += 1;
    }

    /// Parts the marked states from the others. The smaller half becomes the new block, and waits.
    #[inline]
    fn split_touched(&mut self, waiting: &mut Vec<BlockId>) {
        for old in self.touched.drain(..) {
            let Block { start, marked, end } = self.blocks[old];
            let mut small = Block::new(start, marked);
            let mut large = Block::new(marked, end);
            if marked - start > end - marked {
                std::mem::swap(&mut small, &mut large);
            }
            self.blocks[old] = large;
            if small.start < small.end {
                let new = self.blocks.push(small);
                for &state in &self.order[small.range()] {
                    self.places[state].block = new;
                }
                waiting.push(new);
            }
        }
    }

    fn first_states(&self) -> IndexVec<StateId, StateId> {
        let mut firsts: IndexVec<BlockId, StateId> = index_vec![StateId::NONE; self.blocks.len()];
        let mut classes = IndexVec::with_capacity(self.places.len());
        for (state, place) in self.places.iter_enumerated() {
            let first = &mut firsts[place.block];
            *first = state.min(*first);
            classes.push(*first);
        }
        classes
    }
}
