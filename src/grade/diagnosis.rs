//! What is said about a wrong answer besides its verdict: its path on the witness, the words that
//! it gets wrong, its similarity, and a hint.

use super::answer_key::AnswerKey;
use super::difference::Difference;
use super::gradebook::Mark;
use super::groups::GroupState;
use super::hints::Hint;
use super::language::Language;
use super::repair::{Example, Task, repair};
use crate::alphabet::Word;
use crate::automaton::{Automaton, Kind};
use crate::error::Result;
use crate::question::Outcome;

pub(super) struct WrongAnswer<'a> {
    pub(super) key: &'a AnswerKey<'a>,
    pub(super) answer: &'a Automaton,
    /// An answer that is too large to minimise has no language here, and so no group.
    pub(super) language: Option<&'a Language>,
    pub(super) group: Option<&'a GroupState>,
    /// The hint, if only its notation is wrong.
    pub(super) notation: Option<Hint>,
}

impl WrongAnswer<'_> {
    /// Fills in the answer's mark, which has its witness already.
    pub(super) fn diagnose(&self, mark: &mut Mark) -> Result<()> {
        let Some(witness) = &mark.witness else {
            return Ok(());
        };
        // The states of an expression are not the student's own.
        if !self.answer.is_compiled {
            mark.path = self.path(&witness.word);
        }
        if self.answer.kind() != Kind::Acceptor {
            return Ok(());
        }
        let difference = self.difference();
        if let Some(difference) = difference {
            mark.wrongly_accepted = difference.wrongly_accepted.clone();
            mark.wrongly_rejected = difference.wrongly_rejected.clone();
            mark.similarity = difference.similarity;
        } else {
            // The engine needs no minimal DFA, but gives only one word each way.
            let comparison = self.key.compare_both_ways(self.answer)?;
            mark.wrongly_accepted = Vec::from_iter(comparison.only_right);
            mark.wrongly_rejected = Vec::from_iter(comparison.only_left);
        }
        // If the reference is what is too large, the instructor is told once.
        if mark.similarity.is_none() && self.key.language.is_some() {
            let warning = "it is too large for its similarity to be worked out";
            mark.warnings.push(warning.to_owned());
        }
        if let Some(hint) = self.hint(difference, mark) {
            mark.hint = Some(hint.full);
            mark.student_hint = Some(hint.for_student);
        }
        Ok(())
    }

    /// The names of the answer's states at the start, and after each symbol of the word.
    fn path(&self, word: &Word) -> Vec<Vec<String>> {
        let name = |state| self.answer.name(state).into_owned();
        let names = |states: Vec<_>| states.into_iter().map(name).collect();
        let path = self.answer.path_from(self.answer.starts(), word);
        path.into_iter().map(names).collect()
    }

    /// The difference from the reference, which the first of the group to come works out.
    fn difference(&self) -> Option<&Difference> {
        let language = self.language?;
        let difference = self.group?.difference.get_or_init(|| {
            let difference = self.key.difference(language);
            difference.filter(|difference| self.confirms(difference))
        });
        difference.as_ref()
    }

    /// Runs each listed word on the two automata as they were written.
    fn confirms(&self, difference: &Difference) -> bool {
        let reference = &self.key.reference;
        let only_answer = |word: &Word| self.answer.accepts(word) && !reference.accepts(word);
        let only_reference = |word: &Word| reference.accepts(word) && !self.answer.accepts(word);
        difference.wrongly_accepted.iter().all(only_answer)
            && difference.wrongly_rejected.iter().all(only_reference)
    }

    fn hint(&self, difference: Option<&Difference>, mark: &Mark) -> Option<Hint> {
        if self.notation.is_some() {
            return self.notation.clone();
        }
        let about_language = difference.and_then(Hint::of_difference);
        match (about_language, self.repair_hint(mark)) {
            (Some(first), Some(second)) => Some(first.and(second)),
            (first, second) => first.or(second),
        }
    }

    /// The hint that names one edit, if one is found that makes the answer right.
    fn repair_hint(&self, mark: &Mark) -> Option<Hint> {
        if self.answer.is_compiled {
            return None;
        }
        let task = Task {
            answer: self.answer,
            reference: self.key.language.as_ref()?,
            question: &self.key.alphabet,
            wrong: wrong_words(mark)?,
            may_add_choice: !self.key.question.requirements.needs_determinism(),
        };
        let found = repair(&task, &mut self.key.extra_budget()).ok()?;
        Some(Hint::of_edit(self.answer, &found?))
    }
}

/// The witness, and then the other words that the answer gets wrong.
fn wrong_words(mark: &Mark) -> Option<Vec<Example<&Word>>> {
    let witness = mark.witness.as_ref()?;
    let first = Example {
        word: &witness.word,
        should_accept: witness.left == Outcome::Accept,
    };
    let listed = mark.wrongly_accepted.len() + mark.wrongly_rejected.len();
    let mut examples = Vec::with_capacity(1 + listed);
    examples.push(first);
    for (words, should_accept) in [
        (&mark.wrongly_accepted, false),
        (&mark.wrongly_rejected, true),
    ] {
        for word in words {
            let example = Example {
                word,
                should_accept,
            };
            if example != first {
                examples.push(example);
            }
        }
    }
    Some(examples)
}
