//! Making the closure's cache misses overlap. Nothing here changes what it finds.
//!
//! On a large table the closure is bound by memory latency: each pair reads two rows and two
//! union-find entries from anywhere in memory. So it takes a block of pairs at a time, and reads
//! ahead all that the block will need. Those reads do not depend on one another, so the processor
//! waits for them together.

use std::hint::black_box;

use super::assumptions::Assumptions;
use super::successors::Successors;
use super::trail::Visit;
use crate::automaton::{Machine, Pair};

/// About how many successors a block has.
const BLOCK: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Prefetch {
    /// How many pairs are taken at once.
    pub(super) block: usize,
}

impl Prefetch {
    /// A machine that is built on demand takes one pair at a time, so that nothing is built in
    /// vain. So does a small one, which lies in the cache anyway.
    pub(super) fn new(machine: &impl Machine) -> Self {
        let block = if machine.size_hint() > BLOCK {
            BLOCK.div_ceil(machine.letters() + 1)
        } else {
            1
        };
        Self { block }
    }

    /// Reads ahead for fetching the successors of a block.
    #[inline]
    pub(super) fn rows(self, block: &[Visit<Pair>], machine: &impl Machine) {
        if block.len() == 1 {
            return;
        }
        let mut touched = 0;
        for visit in block {
            let [left, right] = visit.place;
            touched ^= machine.touch(left) ^ machine.touch(right);
        }
        black_box(touched);
    }

    /// Reads ahead for assuming those successors.
    #[inline]
    pub(super) fn assumptions<M: Machine>(
        self,
        successors: &Successors,
        assumptions: &impl Assumptions<M>,
        machine: &M,
    ) {
        if self.block == 1 {
            return;
        }
        assumptions.prefetch(&successors.lefts);
        assumptions.prefetch(&successors.rights);
        // In a chain there is no block to share the wait, so the next step's reads begin now too.
        if successors.lefts.len() == machine.letters() {
            let mut touched = 0;
            for (&left, &right) in successors.lefts.iter().zip(&successors.rights) {
                touched ^= machine.touch(left) ^ machine.label(left).raw();
                touched ^= machine.touch(right) ^ machine.label(right).raw();
            }
            black_box(touched);
        }
    }
}
