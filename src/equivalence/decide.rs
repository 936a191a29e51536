//! Choosing an algorithm for one question, and turning what it finds into a confirmed result.

use super::antichain::Antichains;
use super::assumptions::{Merged, Visited};
use super::closure::Closure;
use super::congruence::{self, Congruence};
use super::pruned::Pruned;
use super::table::{self, Table};
use super::{Found, Pair, Path, refine};
use crate::alphabet::{Letter, Word};
use crate::automaton::{Dfa, DfaMachine, Machine, Sets};
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Expect, Options, Outcome, Relation, Witness};

/// The work allowed for each search behind `relation`: enough for the whole product of two DFAs of
/// 500 states.
const RELATION_WORK: u64 = 2_000_000;

/// The work that the plain closure gets on sets of states before pruning takes over.
pub(super) const PLAIN_WORK: u64 = 100_000;

/// The part of [`Options`] that a search needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub(crate) expect: Expect,
    pub(crate) algorithm: Algorithm,
    pub(crate) depth: Option<usize>,
    /// Whether to find the relation too. It has a meaning only if labels are accept and reject.
    pub(crate) relation: bool,
}

impl Question {
    /// The least witness alone, by whichever algorithm suits.
    pub(crate) fn plain(expect: Expect) -> Self {
        Self {
            expect,
            algorithm: Algorithm::Auto,
            depth: None,
            relation: false,
        }
    }
}

impl From<&Options> for Question {
    fn from(options: &Options) -> Self {
        Self {
            expect: options.expect,
            algorithm: options.algorithm,
            depth: options.depth,
            relation: options.relation,
        }
    }
}

pub(crate) type Answer = Result<Option<Found>, Exhausted>;

/// What a search found, in letters and not yet confirmed.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) answer: Answer,
    pub(crate) algorithm: Algorithm,
    question: Question,
    relation: Option<Relation>,
    only_left: Option<Path>,
    only_right: Option<Path>,
}

fn least(path: Option<Path>) -> Option<Found> {
    path.map(|path| Found {
        path,
        is_least: true,
    })
}

/// The least witness by the forward closure.
pub(crate) fn least_witness<M: Machine>(
    machine: &mut M,
    starts: Pair,
    expect: Expect,
    depth: Option<usize>,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let by_pairs = |budget: &mut Budget, machine: &mut M| {
        Closure::new(machine, starts, expect, Visited::new(expect), budget)?
            .run(machine, depth, budget)
    };
    if expect != Expect::Same {
        return by_pairs(budget, machine);
    }
    // On a large machine, an early difference is found in less time than the union-find takes to
    // set up.
    let glance = machine.size_hint() as u64 / 256;
    if glance > 16
        && let Ok(answer) = by_pairs(&mut budget.allowance(glance), machine)
    {
        return Ok(answer);
    }
    let merged = Merged::new(machine);
    Closure::new(machine, starts, expect, merged, budget)?.run(machine, depth, budget)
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
        search_sets(machine, starts, question, budget)
    })
}

pub(super) fn search<M: Machine>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> (Answer, Algorithm) {
    let Question {
        expect,
        algorithm,
        depth,
        ..
    } = question;
    let (path, algorithm) = match algorithm {
        Algorithm::TableFill => {
            let path = table::explore(machine, &starts, budget).and_then(|explored| {
                let table = Table::fill(&explored.dfa, expect, budget)?;
                Ok(table.witness([explored.starts[0], explored.starts[1]]))
            });
            (
                path.map(|path| path.filter(|path| depth.is_none_or(|depth| path.len() <= depth))),
                algorithm,
            )
        }
        Algorithm::Refinement => {
            let path = Dfa::explore(machine, &starts, budget).and_then(|explored| {
                let (minimal, numbers) = refine::minimal(&explored.dfa, budget)?;
                let starts =
                    [0, 1].map(|side| DfaMachine::id(numbers[explored.starts[side] as usize]));
                least_witness(&mut minimal.machine(), starts, expect, depth, budget)
            });
            (path, algorithm)
        }
        _ => (
            least_witness(machine, starts, expect, depth, budget),
            Algorithm::ForwardClosure,
        ),
    };
    (path.map(least), algorithm)
}

fn search_sets<M: Sets>(
    machine: &mut M,
    starts: Pair,
    question: Question,
    budget: &mut Budget,
) -> (Answer, Algorithm) {
    match question.algorithm {
        Algorithm::Auto => {
            match search(machine, starts, question, &mut budget.allowance(PLAIN_WORK)) {
                (Err(Exhausted::Work | Exhausted::States(_)), _) => {
                    search_pruned(machine, starts, question, budget)
                }
                answer => answer,
            }
        }
        Algorithm::Antichains | Algorithm::Congruence => {
            search_pruned(machine, starts, question, budget)
        }
        _ => search(machine, starts, question, budget),
    }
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
    if question.algorithm == Algorithm::Congruence {
        let start = if let &[only] = inclusions {
            congruence::equation(machine, only, budget)
        } else {
            Ok(starts)
        };
        let answer = start.and_then(|start| {
            Pruned::<M, Congruence>::new(machine, budget).search(&[start], question.depth)
        });
        return (answer, Algorithm::Congruence);
    }
    (
        Pruned::<M, Antichains>::new(machine, budget).search(inclusions, question.depth),
        Algorithm::Antichains,
    )
}

impl Finding {
    /// Puts the question to `search`, and then the smaller ones that make up the relation.
    pub(crate) fn new(
        question: Question,
        budget: &mut Budget,
        mut search: impl FnMut(Question, &mut Budget) -> (Answer, Algorithm),
    ) -> Self {
        let (answer, algorithm) = search(question, budget);
        let mut finding = Self {
            answer,
            algorithm,
            question,
            relation: None,
            only_left: None,
            only_right: None,
        };
        let Ok(answer) = &finding.answer else {
            return finding;
        };
        if question.depth.is_some() {
            return finding;
        }
        if question.expect == Expect::Same && answer.is_none() {
            finding.relation = Some(Relation::Same);
        } else if question.relation {
            let mut ask = |expect: Expect| match expect == question.expect {
                true => Some(answer.clone()),
                false => search(
                    Question::plain(expect),
                    &mut budget.allowance(RELATION_WORK),
                )
                .0
                .ok(),
            };
            let (only_left, only_right) = (ask(Expect::Subset), ask(Expect::Superset));
            finding.relation = match (&only_left, &only_right) {
                (Some(None), Some(None)) => Some(Relation::Same),
                (Some(None), Some(Some(_))) => Some(Relation::Subset),
                (Some(Some(_)), Some(None)) => Some(Relation::Superset),
                (Some(Some(_)), Some(Some(_))) => ask(Expect::Disjoint)
                    .map(|common| common.map_or(Relation::Disjoint, |_| Relation::Overlap)),
                _ => None,
            };
            [finding.only_left, finding.only_right] = [only_left, only_right].map(|only| {
                Some(only??)
                    .filter(|found| found.is_least)
                    .map(|found| found.path)
            });
        }
        finding
    }

    /// The result, once `replay` has confirmed each word.
    ///
    /// `replay` spells the letters and runs both inputs on the word, with code that the search does
    /// not use. A word that it does not confirm makes the result undecided, never wrong.
    pub(crate) fn confirm(self, mut replay: impl FnMut(&[Letter]) -> Witness) -> Comparison {
        let Question { expect, depth, .. } = self.question;
        let mut unconfirmed = None;
        let mut confirmed = |path: &[Letter], expect: Expect| {
            let witness = replay(path);
            let refutes = match expect {
                Expect::Same => witness.left != witness.right,
                _ => expect.is_broken_by(
                    witness.left == Outcome::Accept,
                    witness.right == Outcome::Accept,
                ),
            };
            if !refutes {
                unconfirmed = Some(witness.word.clone());
            }
            witness
        };
        let shown = self
            .answer
            .as_ref()
            .ok()
            .and_then(|found| Some(&found.as_ref()?.path));
        let mut result = match &self.answer {
            Ok(None) => Comparison::proven(expect),
            Ok(Some(found)) => {
                let witness = confirmed(&found.path, expect);
                Comparison::refuted(
                    expect,
                    Witness {
                        shortest: witness.shortest && found.is_least,
                        ..witness
                    },
                )
            }
            Err(cause) => Comparison::undecided(expect, cause),
        };
        let mut only = |path: Option<Path>, expect: Expect| -> Option<Word> {
            Some(confirmed(&path.filter(|path| Some(path) != shown)?, expect).word)
        };
        result.only_left = only(self.only_left, Expect::Subset);
        result.only_right = only(self.only_right, Expect::Superset);
        result.relation = self.relation;
        // A witness that belongs to one side alone is that side's least word.
        if let Some(witness) = result.witness.as_ref().filter(|_| self.question.relation) {
            match (&witness.left, &witness.right) {
                (Outcome::Accept, Outcome::Reject) => {
                    _ = result.only_left.get_or_insert_with(|| witness.word.clone())
                }
                (Outcome::Reject, Outcome::Accept) => {
                    _ = result
                        .only_right
                        .get_or_insert_with(|| witness.word.clone())
                }
                _ => {}
            }
        }
        let search_failed = unconfirmed.is_some()
            || matches!(self.answer, Err(Exhausted::States(_) | Exhausted::Memory));
        if let Some(word) = unconfirmed {
            let reason = format!(
                "the search found {word}, but running both sides on it did not confirm it (a fault in samelang)"
            );
            result = Comparison::undecided(expect, reason);
        }
        Comparison {
            algorithm: self.algorithm,
            depth,
            search_failed,
            ..result
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::question::Verdict;

    #[test]
    fn a_witness_that_the_replay_does_not_confirm_is_never_reported() {
        let found =
            |_: Question, _: &mut Budget| (Ok(least(Some(vec![0]))), Algorithm::ForwardClosure);
        for (left, verdict) in [
            (Outcome::Accept, Verdict::Different),
            (Outcome::Reject, Verdict::Undecided),
        ] {
            let finding =
                Finding::new(Question::plain(Expect::Same), &mut Budget::default(), found);
            assert_eq!(
                finding
                    .confirm(|_| Witness::new("a".into(), left.clone(), Outcome::Reject))
                    .verdict,
                verdict
            );
        }
    }
}
