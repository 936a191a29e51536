//! Comparing two NFAs: plainly while that is quick, and otherwise after making one small machine of
//! them.

use std::cell::OnceCell;

use super::decide::{PLAIN_WORK, search, search_pruned};
use super::{Finding, Pair, Question};
use crate::automaton::{NONE, Nfa, StateId, Subsets};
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

    fn renumbered(&self, numbers: &[StateId]) -> Self {
        let own = |starts: &Vec<StateId>| {
            starts
                .iter()
                .map(|&start| numbers[start as usize])
                .filter(|&start| start != NONE)
                .collect()
        };
        Self {
            nfa: self.nfa.renumbered(numbers),
            starts: self.starts.each_ref().map(own),
        }
    }

    /// The same two languages, without useless states, and with bisimilar states merged across both
    /// sides.
    fn reduced(&self, budget: &Budget) -> Self {
        let allowance = || {
            budget.unhurried(MERGING_PASSES * (self.nfa.edge_count() + self.nfa.states()) as u64)
        };
        let plain = self
            .nfa
            .has_empty_moves()
            .then(|| self.nfa.without_empty_moves(&mut allowance()).ok())
            .flatten();
        let plain = plain.map(|nfa| Self {
            nfa,
            starts: self.starts.clone(),
        });
        let plain = plain.as_ref().unwrap_or(self);
        let trimmed = plain.renumbered(&plain.nfa.useful());
        trimmed
            .nfa
            .bisimilar(&mut allowance())
            .map(|classes| trimmed.renumbered(&classes))
            .unwrap_or(trimmed)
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
    let (given, reduced) = (Sides::new(left, right), OnceCell::new());
    let (mut plain, starts) = given.machine(budget)?;
    let mut pruned = None;
    Ok(Finding::new(question, budget, |question, budget| {
        match question.algorithm {
            Algorithm::Auto if pruned.is_none() => {
                match search(
                    &mut plain,
                    starts,
                    question,
                    &mut budget.allowance(PLAIN_WORK),
                ) {
                    (Err(Exhausted::Work | Exhausted::States(_)), _) => {}
                    answer => return answer,
                }
            }
            Algorithm::Auto | Algorithm::Antichains | Algorithm::Congruence => {}
            _ => return search(&mut plain, starts, question, budget),
        }
        match pruned.get_or_insert_with(|| {
            reduced
                .get_or_init(|| given.reduced(budget))
                .machine(budget)
        }) {
            Ok((machine, starts)) => search_pruned(machine, *starts, question, budget),
            Err(cause) => (Err(cause.clone()), Algorithm::Antichains),
        }
    }))
}
