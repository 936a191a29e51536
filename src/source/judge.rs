//! Putting the questions about one pair of patterns, and adding up the answers.

use std::time::Instant;

use super::engine::NO_DELIMITERS;
use super::plan::{DEFAULT_VIEWS, Plan};
use super::questions::Question;
use super::result::Effect;
use crate::alphabet::{Symbol, Word};
use crate::compare::{Operand, compare};
use crate::error::Result;
use crate::limits::Limits;
use crate::question::{Comparison, Dialect, Expect, Options, Outcome, Relation, Verdict};
use crate::regex::Pattern;
use crate::regex::call::Call;

const SIDES: [&str; 2] = ["old", "new"];

pub(super) struct Judge<'a> {
    pub(super) patterns: [&'a str; 2],
    pub(super) flags: [&'a str; 2],
    pub(super) dialect: Dialect,
    /// Whether both are Python's patterns of bytes.
    pub(super) reads_bytes: bool,
    pub(super) limits: &'a Limits,
    pub(super) started: Instant,
}

pub(super) struct Judgement {
    pub(super) comparison: Comparison,
    pub(super) effect: Option<Effect>,
    pub(super) now_matches: Option<Word>,
    pub(super) no_longer_matches: Option<Word>,
}

impl Judgement {
    pub(super) fn undecided(reason: String) -> Self {
        Self::of(Comparison::undecided(Expect::Same, reason))
    }

    fn of(comparison: Comparison) -> Self {
        Self {
            comparison,
            effect: None,
            now_matches: None,
            no_longer_matches: None,
        }
    }
}

impl Judge<'_> {
    /// Why the engine would refuse one side, or why it cannot be modelled.
    pub(super) fn refusal(&self, side: usize) -> Option<String> {
        let name = SIDES[side];
        if self.flags[side].contains(NO_DELIMITERS) {
            return Some(format!(
                "the {name} pattern lacks its delimiters, or has an unknown modifier"
            ));
        }
        let error = self.operand(side, &Call::default()).err()?;
        Some(format!(
            "the {name} pattern cannot be read: {}",
            error.message()
        ))
    }

    fn operand(&self, side: usize, call: &Call) -> Result<Operand> {
        let pattern = Pattern::called(self.patterns[side], self.dialect, self.flags[side], call)?;
        Ok(Operand::from_pattern(pattern))
    }

    /// Asks some questions that differ only in their views.
    fn ask(&self, questions: &[Question], expect: Expect) -> Comparison {
        let mut options = Options::default().with_views(questions.iter().map(|own| own.view));
        options.expect = expect;
        options.groups = questions[0].groups;
        options.limits = *self.limits;
        // All the questions about one pair share its time.
        if let Some(timeout) = &mut options.limits.timeout {
            *timeout = timeout.saturating_sub(self.started.elapsed());
        }
        if self.reads_bytes {
            options.alphabet = Some(('\0'..='\u{ff}').map(Symbol::from).collect());
        }
        let [old, new] = &questions[0].calls;
        let compared = || compare(&self.operand(0, old)?, &self.operand(1, new)?, &options);
        compared().unwrap_or_else(|error| Comparison::undecided(expect, error.message().to_owned()))
    }

    pub(super) fn judge(&self, plan: &Plan) -> Judgement {
        if let Some(reason) = self.refusal(1).or_else(|| self.refusal(0)) {
            return Judgement::undecided(reason);
        }
        let (whether, places): (Vec<Question>, Vec<Question>) = plan
            .questions
            .iter()
            .cloned()
            .partition(Question::says_yes_or_no);
        let mut answers = Vec::new();
        // What has reached a limit once is likely to again, and stops the change as it is.
        let is_undecided = |answer: &Comparison| answer.verdict == Verdict::Undecided;
        for question in &whether {
            if !answers.iter().any(is_undecided) {
                answers.push(self.ask(std::slice::from_ref(question), Expect::Same));
            }
        }
        let is_different = |answer: &Comparison| answer.verdict == Verdict::Different;
        if answers.iter().any(is_different) {
            return self.of_other_strings(&whether, answers);
        }

        let has_same_strings =
            !whether.is_empty() && answers.iter().all(|own| own.verdict == Verdict::Same);
        for together in
            places.chunk_by(|one, other| (&one.calls, one.groups) == (&other.calls, other.groups))
        {
            if answers.iter().all(|answer| answer.verdict == Verdict::Same) {
                answers.push(self.ask(together, Expect::Same));
            }
        }
        let mut judgement = Judgement::of(summed(answers));
        match judgement.comparison.verdict {
            Verdict::Different if has_same_strings => judgement.effect = Some(Effect::Positions),
            Verdict::Different => judgement.effect = Some(Effect::Other),
            Verdict::Same if let Some(doubt) = plan.doubt => {
                return Judgement::undecided(doubt.to_owned());
            }
            Verdict::Same if plan.is_reachable && plan.changed_calls.is_empty() => {
                judgement
                    .comparison
                    .warnings
                    .extend(self.warning_for_other_files());
            }
            _ => {}
        }
        judgement
    }

    /// For patterns that are known to match other strings: which way that goes.
    fn of_other_strings(&self, questions: &[Question], answers: Vec<Comparison>) -> Judgement {
        // For the strings of the old side alone and of the new: one of them, and whether it is
        // proven that there are none.
        let mut words: [Option<Word>; 2] = [None, None];
        let mut are_none = [answers.len() == questions.len(); 2];
        for (question, answer) in questions.iter().zip(&answers) {
            for side in 0..2 {
                if words[side].is_none() {
                    let (word, is_none) = self.only_on(side, question, answer);
                    words[side] = word;
                    are_none[side] &= is_none;
                }
            }
        }
        let effect = match (&words, are_none) {
            ([Some(_), Some(_)], _) => Effect::MoreAndLess,
            (_, [true, _]) => Effect::More,
            (_, [_, true]) => Effect::Less,
            _ => Effect::Other,
        };
        let [no_longer_matches, now_matches] = words;
        Judgement {
            comparison: summed(answers),
            effect: Some(effect),
            now_matches,
            no_longer_matches,
        }
    }

    /// A string that only one side matches, and whether it is proven that there is none.
    fn only_on(
        &self,
        side: usize,
        question: &Question,
        answer: &Comparison,
    ) -> (Option<Word>, bool) {
        let witness = answer.witness.as_ref();
        let is_own =
            witness.filter(|witness| *[&witness.left, &witness.right][side] == Outcome::Accept);
        let known = [&answer.only_left, &answer.only_right][side].as_ref();
        if let Some(word) = is_own.map(|witness| &witness.word).or(known) {
            return (Some(word.clone()), false);
        }
        let (within, expect) = [
            (Relation::Subset, Expect::Subset),
            (Relation::Superset, Expect::Superset),
        ][side];
        if answer.verdict == Verdict::Same || answer.relation == Some(within) {
            return (None, true);
        }
        let answer = self.ask(std::slice::from_ref(question), expect);
        (
            answer.witness.map(|witness| witness.word),
            answer.verdict == Verdict::Holds,
        )
    }

    fn warning_for_other_files(&self) -> Option<String> {
        let questions = DEFAULT_VIEWS.map(|view| Question::plain(view, None));
        let word = self.ask(&questions, Expect::Same).witness?.word;
        Some(format!(
            "it is the same to the calls in this file, but another file that uses it could see a \
             difference on {word}"
        ))
    }
}

/// The first answer that is a difference, or else the first that is undecided, with the views and
/// the warnings of all.
fn summed(answers: Vec<Comparison>) -> Comparison {
    let first = |verdict| answers.iter().find(|answer| answer.verdict == verdict);
    let decisive = first(Verdict::Different)
        .or(first(Verdict::Undecided))
        .or(answers.first());
    let Some(mut sum) = decisive.cloned() else {
        return Comparison::undecided(Expect::Same, "its calls could not be paired".to_owned());
    };
    for answer in answers {
        for (view, own) in answer.views {
            sum.views.entry(view).or_insert(own);
        }
        for warning in answer.warnings {
            if !sum.warnings.contains(&warning) {
                sum.warnings.push(warning);
            }
        }
    }
    // They advise on the options of another command.
    sum.notes.clear();
    sum
}
