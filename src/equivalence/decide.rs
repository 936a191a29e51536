//! Choosing an algorithm for one question.

use super::antichain::Antichains;
use super::assumptions::{Merged, Visited};
use super::closure::Closure;
use super::congruence::{self, Congruence};
use super::pruned::Pruned;
use super::table::{self, Table};
use super::{Answer, Finding, Found, Path, Question, refine};
use crate::automaton::{Dfa, DfaMachine, Machine, Pair, Sets};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Expect};

/// The work that the plain closure gets on sets of states before pruning takes over.
const PLAIN_WORK: u64 = 100_000;

/// The least witness by the forward closure.
pub(crate) fn least_witness<M: Machine>(
    machine: &mut M,
    starts: Pair,
    expect: Expect,
    depth: Option<usize>,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let by_pairs = |machine: &mut M, budget: &mut Budget| {
        let visited = Visited::new(expect);
        Ok(Closure::run(machine, starts, expect, visited, depth, budget)?.witness())
    };
    // Only an equivalence allows states to be merged.
    if expect != Expect::Same {
        return by_pairs(machine, budget);
    }
    // On a large machine, an early difference is found in less time than the union-find takes to
    // set up.
    let glance = machine.size_hint() as u64 / 256;
    if glance > 16
        && let Ok(answer) = by_pairs(machine, &mut budget.allowance(glance))
    {
        return Ok(answer);
    }
    let merged = Merged::new(machine);
    Ok(Closure::run(machine, starts, expect, merged, depth, budget)?.witness())
}

/// Answers a question about any machine.
pub(crate) fn decide<M: Machine>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> Finding {
    Finding::new(question, budget, |question, budget| {
        search(machine, starts, question, budget)
    })
}

/// Answers a question about a machine whose states are sets, with pruning once the plain search
/// proves slow.
pub(crate) fn decide_sets<M: Sets>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> Finding {
    Finding::new(question, budget, |question, budget| {
        search_before_pruning(machine, starts, question, budget)
            .unwrap_or_else(|| search_pruned(machine, starts, question, budget))
    })
}

/// Whether the question may end in a search with pruning.
pub(super) fn may_prune(question: Question) -> bool {
    matches!(
        question.algorithm,
        Algorithm::Auto | Algorithm::Antichains | Algorithm::Congruence
    )
}

/// The plain search on sets of states. Nothing if pruning is asked for, or should take over.
pub(super) fn search_before_pruning(
    machine: &mut impl Sets,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> Option<(Answer, Algorithm)> {
    if !may_prune(question) {
        return Some(search(machine, starts, question, budget));
    }
    if question.algorithm != Algorithm::Auto {
        return None;
    }
    match search(machine, starts, question, &mut budget.allowance(PLAIN_WORK)) {
        (Err(Exhausted::Work | Exhausted::States(_)), _) => None,
        answered => Some(answered),
    }
}

/// The answer of an algorithm that works on any machine, and which one that was.
fn search<M: Machine>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> (Answer, Algorithm) {
    let mut algorithm = question.algorithm;
    let path = match algorithm {
        Algorithm::TableFill => by_table(machine, starts, question, budget),
        Algorithm::Refinement => by_refinement(machine, starts, question, budget),
        _ => {
            algorithm = Algorithm::ForwardClosure;
            least_witness(machine, starts, question.expect, question.depth, budget)
        }
    };
    (path.map(|path| path.map(Found::least)), algorithm)
}

fn by_table(
    machine: &mut impl Machine,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let explored = table::explore(machine, &starts, budget)?;
    let table = Table::fill(&explored.dfa, question.expect, budget)?;
    let witness = table.witness([explored.starts[0], explored.starts[1]]);
    Ok(witness.filter(|path| question.depth.is_none_or(|depth| path.len() <= depth)))
}

fn by_refinement(
    machine: &mut impl Machine,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let explored = Dfa::explore(machine, &starts, budget)?;
    let (minimal, numbers) = refine::minimal(&explored.dfa, budget)?;
    let starts = [0, 1].map(|side| DfaMachine::id(numbers[explored.starts[side]]));
    let Question { expect, depth, .. } = question;
    least_witness(&mut minimal.machine(), starts, expect, depth, budget)
}

pub(super) fn search_pruned<M: Sets>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> (Answer, Algorithm) {
    let [left, right] = starts;
    let inclusions: &[Pair] = match question.expect {
        Expect::Same => &[[left, right], [right, left]],
        Expect::Subset => &[[left, right]],
        Expect::Superset => &[[right, left]],
        Expect::Disjoint | Expect::Cover => return search(machine, starts, question, budget),
    };
    if question.algorithm != Algorithm::Congruence {
        let pruned = Pruned::<M, Antichains<M::Member>>::new(machine, budget);
        let answer = pruned.search(inclusions, question.depth);
        return (answer, Algorithm::Antichains);
    }
    let equation = match inclusions {
        &[only] => congruence::equation(machine, only, budget),
        _ => Ok(starts),
    };
    let answer = equation.and_then(|equation| {
        Pruned::<M, Congruence<M::Member>>::new(machine, budget).search(&[equation], question.depth)
    });
    (answer, Algorithm::Congruence)
}
