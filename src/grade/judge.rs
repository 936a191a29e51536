//! Judging the answers to one question.
//!
//! The verdict is the engine's, on the answer as it was written. What depends only on its language,
//! such as the wrong words and the similarity, is worked out once for all who share it, on a budget
//! that does not read the clock. So it does not matter which of them comes first.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::answer::Answer;
use super::answer_key::AnswerKey;
use super::assignment::Credit;
use super::diagnosis::WrongAnswer;
use super::files::File;
use super::gradebook::{Mark, Verdict};
use super::groups::GroupState;
use super::hints::Hint;
use super::language::Language;
use super::layout::Holds;
use super::owners::OwnedFile;
use super::similarity::ROUNDING_SLACK;
use super::typed::Typed;
use crate::automaton::{Assumption, Automaton, Kind, Meaning};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Labels, ReadOptions};
use crate::limits::Budget;
use crate::question;

const NOTE: &str = "this reads as a note, not as an answer over the question's alphabet";

/// What became of one answer.
pub(super) struct Judged {
    /// It has no name on it yet.
    pub(super) mark: Mark,
    /// Nothing if its language is not known.
    pub(super) group: Option<Arc<GroupState>>,
    pub(super) remark: Option<Remark>,
}

/// What the class as a whole needs to know about an answer, besides its mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remark {
    /// It is wrong only because a label such as `0,1` is read as one word.
    RightAsLists,
    /// It is wrong only because a mark such as `U` is read as a letter.
    RightWithReadings,
    /// It has `Σ`, and the question gives no alphabet.
    AlphabetAssumed,
    /// It is prose.
    Note,
}

impl From<Mark> for Judged {
    fn from(mark: Mark) -> Self {
        Self {
            mark,
            group: None,
            remark: None,
        }
    }
}

/// Judges answers from many threads at once, and sorts them into groups as it goes.
pub(super) struct Judge<'a> {
    pub(super) key: AnswerKey<'a>,
    right_group: Arc<GroupState>,
    wrong_groups: Mutex<HashMap<Language, Arc<GroupState>>>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(key: AnswerKey<'a>) -> Self {
        Self {
            key,
            right_group: Arc::default(),
            wrong_groups: Mutex::default(),
        }
    }

    /// `position` is that of the answer's mark in the gradebook. Not even a panic on one file stops
    /// the rest of the class.
    pub(super) fn judge(&self, file: &OwnedFile, position: usize) -> Judged {
        let error = match catch_unwind(AssertUnwindSafe(|| self.try_judge(file, position))) {
            Ok(Ok(judged)) => return judged,
            Ok(Err(error)) => error,
            Err(_panic) => {
                Error::unsupported("samelang failed on this file, which is a fault in samelang")
            }
        };
        Judged::from(failed_mark(&error))
    }

    /// What a file is when it is read as an answer to this question. As in [`Self::judge`], a panic
    /// costs only that file.
    pub(super) fn inspect(&self, file: &File) -> Holds {
        let key = &self.key;
        let read = || Answer::open(file, None, key.assignment.max_file_size)?.read(&key.read);
        match catch_unwind(AssertUnwindSafe(read)) {
            Ok(Ok(Typed::Answer { .. })) => Holds::Answer,
            Ok(Ok(Typed::Note)) => Holds::Note,
            Ok(Err(_)) | Err(_) => Holds::Unreadable,
        }
    }

    fn try_judge(&self, file: &OwnedFile, position: usize) -> Result<Judged> {
        let key = &self.key;
        let limit = key.assignment.max_file_size;
        let source = Answer::open(file.file, file.excerpt.as_deref(), limit)?;
        let Some(mut answer) = key.parse(&source, &key.read)? else {
            let mut judged = Judged::from(failed_mark(&Error::syntax(NOTE)));
            judged.remark = Some(Remark::Note);
            return Ok(judged);
        };
        self.check_comparable(&answer)?;
        let mut judged = Judged::from(self.first_mark(&mut answer)?);
        let is_any_symbol = |assumed: &Assumption| assumed.meaning == Meaning::AnySymbol;
        if key.question.requirements.alphabet.is_none()
            && answer.assumptions.iter().any(is_any_symbol)
        {
            judged.remark = Some(Remark::AlphabetAssumed);
        }
        match judged.mark.verdict {
            Verdict::Same => {
                judged.mark.similarity = Some(1.0);
                self.right_group
                    .offer_leader(position, answer, key.language.as_ref());
                judged.group = Some(self.right_group.clone());
            }
            Verdict::Different => {
                let language = Language::of(&answer, &mut key.extra_budget()).ok();
                judged.group = language.as_ref().map(|language| self.wrong_group(language));
                let (remark, notation) = self.notation_mistake(&answer, &source).unzip();
                judged.remark = remark.or(judged.remark);
                let wrong = WrongAnswer {
                    key,
                    answer: &answer,
                    language: language.as_ref(),
                    group: judged.group.as_deref(),
                    notation,
                };
                wrong.diagnose(&mut judged.mark)?;
                if let Some(group) = &judged.group {
                    group.offer_leader(position, answer, language.as_ref());
                }
            }
            Verdict::Undecided | Verdict::Error | Verdict::Missing => {}
        }
        judged.mark.score = self.score(&judged.mark);
        Ok(judged)
    }

    /// Fails unless the answer is the kind of machine that the question asks for.
    fn check_comparable(&self, answer: &Automaton) -> Result<()> {
        let given = answer.kind();
        let wanted = self.key.reference.kind();
        if (given == Kind::Acceptor) != (wanted == Kind::Acceptor) {
            return Err(Error::unsupported(format!(
                "this is {}, but the question asks for {}",
                kind_in_words(given),
                kind_in_words(wanted)
            )));
        }
        answer
            .require_one_output()
            .map_err(|cause| Error::unsupported(cause.to_string()))
    }

    /// A mark with the engine's verdict and the unmet requirements. The answer's warnings move to
    /// it.
    fn first_mark(&self, answer: &mut Automaton) -> Result<Mark> {
        let key = &self.key;
        let mut warnings = std::mem::take(&mut answer.warnings);
        for assumption in &answer.assumptions {
            if assumption.meaning != Meaning::AnySymbol {
                warnings.push(format!("it was read with {assumption}"));
            }
        }
        let comparison = key.compare(answer)?;
        let verdict = match comparison.verdict {
            question::Verdict::Same => Verdict::Same,
            question::Verdict::Different => Verdict::Different,
            _ => Verdict::Undecided,
        };
        let requirements = &key.question.requirements;
        let mut budget = Budget::new(&key.assignment.limits);
        Ok(Mark {
            witness: comparison.witness,
            reason: comparison.reason,
            warnings,
            unmet: requirements.unmet(answer, &key.alphabet, &mut budget)?,
            ..Mark::new(verdict)
        })
    }

    fn wrong_group(&self, language: &Language) -> Arc<GroupState> {
        let groups = self.wrong_groups.lock();
        let mut groups = groups.unwrap_or_else(PoisonError::into_inner);
        // Most wrong answers repeat a mistake, and need no copy of their language.
        if let Some(group) = groups.get(language) {
            return group.clone();
        }
        groups.entry(language.clone()).or_default().clone()
    }

    /// The hint for a wrong answer that is right when it is read in another way.
    fn notation_mistake(&self, answer: &Automaton, source: &Answer) -> Option<(Remark, Hint)> {
        let key = &self.key;
        // An operator that was read as a letter is a stray symbol.
        let is_stray = |symbol| key.alphabet.letter(symbol).is_none();
        if key.read.accept_readings || !answer.alphabet().iter().any(is_stray) {
            return None;
        }
        let if_right = |read: &ReadOptions| {
            let reread = key.parse(source, read).ok()??;
            let is_right = key.compare(&reread).ok()?.verdict.is_proven();
            is_right.then_some(reread)
        };
        if key.read.labels == Labels::Word && !answer.is_compiled {
            let as_lists = ReadOptions {
                labels: Labels::List,
                ..key.read.clone()
            };
            if if_right(&as_lists).is_some() {
                return Some((Remark::RightAsLists, Hint::of_labels(answer, &key.alphabet)));
            }
        }
        let reread = if_right(&key.with_other_readings())?;
        Some((
            Remark::RightWithReadings,
            Hint::of_readings(answer, &reread),
        ))
    }

    fn score(&self, mark: &Mark) -> f64 {
        let points = self.key.question.points;
        if mark.is_right() {
            return points;
        }
        if self.key.assignment.credit == Credit::Similarity
            && mark.unmet.is_empty()
            && let Some(similarity) = mark.similarity
        {
            let hundredths = (points * similarity * 100.0 + ROUNDING_SLACK).floor();
            return hundredths / 100.0;
        }
        0.0
    }
}

fn kind_in_words(kind: Kind) -> &'static str {
    match kind {
        Kind::Acceptor => "an automaton without outputs",
        Kind::Moore => "a Moore machine",
        Kind::Mealy => "a Mealy machine",
    }
}

/// The mark of a file that cannot be judged.
fn failed_mark(error: &Error) -> Mark {
    let mut cause = match (error.line(), error.column()) {
        (Some(line), Some(column)) => format!("line {line}, column {column}: "),
        (Some(line), None) => format!("line {line}: "),
        (None, _) => String::new(),
    };
    cause += error.message();
    if let Some(help) = error.help() {
        cause += &format!(" ({help})");
    }
    match error.kind() {
        ErrorKind::Undecided => Mark {
            reason: Some(cause),
            ..Mark::new(Verdict::Undecided)
        },
        _ => Mark {
            error: Some(cause),
            ..Mark::new(Verdict::Error)
        },
    }
}
