//! Comparing two NFAs: plainly while that is quick, and otherwise after making one small machine of
//! them.

use std::cell::OnceCell;

use super::decide::{may_prune, search_before_pruning, search_pruned};
use super::{Finding, Question};
use crate::automaton::{Nfa, Pair, StateId, Subsets};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};
use crate::question::Algorithm;

/// Merging may look at each edge this many times. It is only a help, so past that it is left out.
const MERGING_PASSES: u64 = 400;

/// Two NFAs as one, and the start states of each.
struct Sides {
    nfa: Nfa,
    starts: [Vec<StateId>; 2],
}

impl Sides {
    fn new(left: &Nfa, right: &Nfa) -> Self {
        let nfa = left.beside(right);
        let (lefts, rights) = nfa.starts.split_at(left.starts.len());
        Self {
            starts: [lefts.to_vec(), rights.to_vec()],
            nfa,
        }
    }

    fn renumbered(&self, numbers: &IdSlice<StateId, StateId>) -> Self {
        let kept = |starts: &Vec<StateId>| {
            let numbers = starts.iter().filter_map(|&start| numbers[start].if_any());
            numbers.collect()
        };
        Self {
            nfa: self.nfa.renumbered(numbers),
            starts: self.starts.each_ref().map(kept),
        }
    }

    fn trimmed(&self) -> Self {
        self.renumbered(&self.nfa.useful())
    }

    /// The same two languages, without useless states, and with bisimilar states merged across both
    /// sides.
    fn reduced(&self, budget: &Budget) -> Self {
        let size = self.nfa.edge_count() + self.nfa.states();
        let allowance = || budget.unhurried(MERGING_PASSES * size as u64);
        let trimmed = if self.nfa.has_empty_moves()
            && let Ok(nfa) = self.nfa.without_empty_moves(&mut allowance())
        {
            let starts = self.starts.clone();
            Self { nfa, starts }.trimmed()
        } else {
            self.trimmed()
        };
        match trimmed.nfa.bisimilar(&mut allowance()) {
            Ok(classes) => trimmed.renumbered(&classes),
            Err(_) => trimmed,
        }
    }

    fn machine(&self, budget: &mut Budget) -> Result<(Subsets<'_>, Pair), Exhausted> {
        let mut subsets = Subsets::new(&self.nfa);
        let starts = [
            subsets.start(&self.starts[0], budget)?,
            subsets.start(&self.starts[1], budget)?,
        ];
        Ok((subsets, starts))
    }
}

/// Answers a question about two NFAs over one alphabet.
pub(crate) fn decide_nfas(
    left: &Nfa,
    right: &Nfa,
    question: Question,
    budget: &mut Budget,
) -> Result<Finding, Exhausted> {
    let given = Sides::new(left, right);
    let (mut plain, starts) = given.machine(budget)?;
    // Both are made on first use. The questions behind the relation then go straight to them.
    let reduced = OnceCell::new();
    let mut reduced_machine = None;
    Ok(Finding::new(question, budget, |question, budget| {
        if (reduced_machine.is_none() || !may_prune(question))
            && let Some(answered) = search_before_pruning(&mut plain, starts, question, budget)
        {
            return answered;
        }
        let sides = reduced.get_or_init(|| given.reduced(budget));
        match reduced_machine.get_or_insert_with(|| sides.machine(budget)) {
            Ok((machine, starts)) => search_pruned(machine, *starts, question, budget),
            Err(cause) => (Err(cause.clone()), Algorithm::Antichains),
        }
    }))
}
