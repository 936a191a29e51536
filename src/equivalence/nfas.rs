//! Comparing two NFAs.

use super::{Finding, Question, decide_sets};
use crate::automaton::{Nfa, Subsets};
use crate::limits::{Budget, Exhausted};

/// Answers a question about two NFAs over one alphabet.
pub(crate) fn decide_nfas(
    left: &Nfa,
    right: &Nfa,
    question: Question,
    budget: &mut Budget,
) -> Result<Finding, Exhausted> {
    let joint = left.beside(right);
    let mut subsets = Subsets::new(&joint);
    let (lefts, rights) = joint.starts.split_at(left.starts.len());
    let starts = [subsets.start(lefts, budget)?, subsets.start(rights, budget)?];
    Ok(decide_sets(&mut subsets, starts, question, budget))
}
