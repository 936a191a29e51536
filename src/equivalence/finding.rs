//! What the searches found about one question, and turning that into a confirmed result.

use super::Path;
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Expect, Options, Outcome, Relation, Witness};

/// The work allowed for each search behind `relation`: enough for the whole product of two DFAs of
/// 500 states.
const RELATION_WORK: u64 = 2_000_000;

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

/// A witness, and whether every smaller word was ruled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) path: Path,
    pub(crate) is_least: bool,
}

impl Found {
    pub(crate) fn least(path: Path) -> Self {
        Self {
            path,
            is_least: true,
        }
    }
}

/// A witness, or a proof that there is none, or the limit that prevented both.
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
        if finding.answer.is_err() || question.depth.is_some() {
            return finding;
        }
        if question.expect == Expect::Same && finding.answer == Ok(None) {
            finding.relation = Some(Relation::Same);
        } else if question.relation {
            let known = finding.answer.clone();
            finding.find_relation(|expect| {
                if expect == question.expect {
                    return known.clone();
                }
                let allowance = &mut budget.allowance(RELATION_WORK);
                search(Question::plain(expect), allowance).0
            });
        }
        finding
    }

    fn find_relation(&mut self, mut ask: impl FnMut(Expect) -> Answer) {
        let only_left = ask(Expect::Subset);
        let only_right = ask(Expect::Superset);
        self.relation = match (&only_left, &only_right) {
            (Err(_), _) | (_, Err(_)) => None,
            (Ok(None), Ok(None)) => Some(Relation::Same),
            (Ok(None), Ok(Some(_))) => Some(Relation::Subset),
            (Ok(Some(_)), Ok(None)) => Some(Relation::Superset),
            (Ok(Some(_)), Ok(Some(_))) => match ask(Expect::Disjoint) {
                Ok(None) => Some(Relation::Disjoint),
                Ok(Some(_)) => Some(Relation::Overlap),
                Err(_) => None,
            },
        };
        let if_least = |answer: Answer| match answer {
            Ok(Some(found)) if found.is_least => Some(found.path),
            _ => None,
        };
        self.only_left = if_least(only_left);
        self.only_right = if_least(only_right);
    }

    /// The result, once `replay` has confirmed each word.
    ///
    /// `replay` spells the letters and runs both inputs on the word, with code that the search does
    /// not use. A word that it does not confirm makes the result undecided, never wrong.
    pub(crate) fn confirm(self, mut replay: impl FnMut(&[Letter]) -> Witness) -> Comparison {
        let expect = self.question.expect;
        let mut unconfirmed = None;
        let mut confirmed = |path: &[Letter], expect: Expect| {
            let witness = replay(path);
            if !is_refutation(&witness, expect) {
                unconfirmed = Some(witness.word.clone());
            }
            witness
        };

        let mut shown = None;
        let mut result = match &self.answer {
            Ok(None) => Comparison::proven(expect),
            Ok(Some(found)) => {
                shown = Some(&found.path);
                let mut witness = confirmed(&found.path, expect);
                witness.shortest &= found.is_least;
                Comparison::refuted(expect, witness)
            }
            Err(cause) => Comparison::undecided(expect, cause),
        };
        result.relation = self.relation;
        for (word, path, expect) in [
            (&mut result.only_left, &self.only_left, Expect::Subset),
            (&mut result.only_right, &self.only_right, Expect::Superset),
        ] {
            if let Some(path) = path
                && Some(path) != shown
            {
                *word = Some(confirmed(path, expect).word);
            }
        }
        if self.question.relation {
            credit_witness_to_its_side(&mut result);
        }

        if let Some(word) = unconfirmed {
            let reason = format!(
                "the search found {word}, but running both sides on it did not confirm it \
                 (a fault in samelang)"
            );
            result = Comparison::undecided(expect, reason);
            result.search_failed = true;
        }
        result.search_failed |=
            matches!(self.answer, Err(Exhausted::States(_) | Exhausted::Memory));
        result.algorithm = self.algorithm;
        result.depth = self.question.depth;
        result
    }
}

fn is_refutation(witness: &Witness, expect: Expect) -> bool {
    let accepts = |outcome: &Outcome| *outcome == Outcome::Accept;
    match expect {
        Expect::Same => witness.left != witness.right,
        _ => expect.is_broken_by(accepts(&witness.left), accepts(&witness.right)),
    }
}

/// A witness that belongs to one side alone is that side's least word.
fn credit_witness_to_its_side(result: &mut Comparison) {
    let Some(witness) = &result.witness else {
        return;
    };
    let only = match (&witness.left, &witness.right) {
        (Outcome::Accept, Outcome::Reject) => &mut result.only_left,
        (Outcome::Reject, Outcome::Accept) => &mut result.only_right,
        _ => return,
    };
    if only.is_none() {
        *only = Some(witness.word.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::question::Verdict;

    #[test]
    fn a_witness_that_the_replay_does_not_confirm_is_never_reported() {
        let found = |_: Question, _: &mut Budget| {
            (
                Ok(Some(Found::least(vec![Letter::new(0)]))),
                Algorithm::ForwardClosure,
            )
        };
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
