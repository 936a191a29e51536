//! Judging the answers to one question.
//!
//! The verdict is the engine's, on the answer as it was written. What depends only on its language,
//! such as the wrong words and the similarity, is worked out once for all who share it, on a budget
//! that does not read the clock. So it does not matter which of them comes first.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::difference::Difference;
use super::files::{Content, File};
use super::gradebook::Picture;
use super::hints::Hint;
use super::language::Language;
use super::repair::{Task, repair};
use super::{Assignment, Credit, Form, Mark, Question, Reference, Verdict};
use crate::alphabet::{Alphabet, Word};
use crate::automaton::{Automaton, Graph, Kind, Names};
use crate::compare::operand::Operand;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Labels, ReadOptions};
use crate::limits::{Budget, Limits};
use crate::question::{self, Comparison, Options, Outcome};
use crate::text::quote;

/// The work allowed for each extra: minimising, counting words, and seeking an edit. It takes under
/// a second.
const EXTRA_WORK: u64 = 100_000_000;

/// The most states of an automaton that a report draws.
const PICTURE_STATES: usize = 120;

/// What the answers with one language have in common.
#[derive(Default)]
pub(super) struct Shared {
    difference: OnceLock<Option<Difference>>,
    /// The member of least rank, which stands for the group.
    pub(super) leader: Mutex<Option<(Rank, Option<Picture>)>>,
}

/// Whether an answer cannot be drawn as it was written, and its position among the marks.
type Rank = (bool, usize);

/// One answer's mark, which has no name on it yet.
pub(super) struct Judged {
    pub(super) mark: Mark,
    pub(super) shared: Option<Arc<Shared>>,
    pub(super) is_right_as_lists: bool,
}

impl From<Mark> for Judged {
    fn from(mark: Mark) -> Self {
        Self {
            mark,
            shared: None,
            is_right_as_lists: false,
        }
    }
}

pub(super) struct Judge<'a> {
    assignment: &'a Assignment,
    question: &'a Question,
    pub(super) reference: Automaton,
    /// Nothing if the reference is too large to minimise.
    language: Option<Language>,
    alphabet: Alphabet,
    read: ReadOptions,
    right: Arc<Shared>,
    wrong: Mutex<HashMap<Language, Arc<Shared>>>,
}

impl<'a> Judge<'a> {
    /// Reads the reference.
    pub(super) fn new(assignment: &'a Assignment, question: &'a Question) -> Result<Self> {
        let given = question.requirements.alphabet.as_ref();
        let mut read = assignment.read.clone();
        read.alphabet = given.unwrap_or(&read.alphabet).clone();
        let reference = match &question.reference {
            Reference::File(path) => Operand::read(path, &read)?,
            Reference::Pattern(pattern) => Operand::pattern(pattern, read.dialect, &read.flags)?,
            Reference::Automaton(automaton) => Automaton::clone(automaton).into(),
        };
        let reference = automaton_of(reference, question, &assignment.limits)?;
        reference
            .require_one_output()
            .map_err(|cause| Error::unsupported(format!("in the reference, {cause}")))?;
        let language = Language::of(&reference, &mut extra_budget(&assignment.limits)).ok();
        let alphabet = given.map_or_else(
            || reference.alphabet.clone(),
            |given| Alphabet::new(given.iter().cloned()),
        );
        let used = language
            .as_ref()
            .map_or(&reference.alphabet, |language| &language.alphabet);
        if let Some(symbol) = used
            .symbols()
            .iter()
            .find(|symbol| alphabet.letter(symbol).is_none())
        {
            let symbol = quote(&symbol.to_string());
            return Err(Error::usage(format!(
                "the reference reads {symbol}, which is not in the question's alphabet"
            )));
        }
        read.alphabet = alphabet.symbols().to_vec();
        Ok(Self {
            assignment,
            question,
            reference,
            language,
            alphabet,
            read,
            right: Arc::default(),
            wrong: Mutex::default(),
        })
    }

    /// What the instructor should know about the question itself.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<_> = self
            .reference
            .warnings()
            .iter()
            .map(|w| format!("in the reference, {w}"))
            .collect();
        let emptiness = self.reference.emptiness();
        warnings.extend(emptiness.map(|what| format!("the reference {what}")));
        let Some(language) = self
            .language
            .as_ref()
            .filter(|language| !language.has_outputs())
        else {
            if self.assignment.credit == Credit::Similarity || self.language.is_none() {
                let cause = if self.language.is_none() {
                    "is too large to minimise"
                } else {
                    "has outputs"
                };
                warnings.push(format!(
                    "the reference {cause}, so wrong answers get no similarity and no hint"
                ));
            }
            return warnings;
        };
        if emptiness.is_none() && self.assignment.credit == Credit::Similarity {
            // Where few words are accepted, or few rejected, an answer with no thought in it is
            // nearly always right.
            for (accepts, what) in [(false, "no"), (true, "every")] {
                let symbols = self.alphabet.symbols().iter().cloned();
                let idle =
                    Automaton::from_table(symbols, vec![0; self.alphabet.len()], &[accepts]).ok();
                let idle = idle.and_then(|idle| Language::of(&idle, &mut Budget::default()).ok());
                let similarity = idle
                    .filter(|idle| idle != language)
                    .and_then(|idle| self.difference(&idle)?.similarity);
                let percent = similarity
                    .filter(|&similarity| similarity > 0.7)
                    .map(|s| (s * 100.0).floor());
                warnings.extend(percent.map(|p| {
                    format!("by similarity, an answer that accepts {what} word earns {p}%")
                }));
            }
        }
        warnings
    }

    pub(super) fn picture(&self) -> Option<Picture> {
        picture(self.reference.clone(), self.language.as_ref())
    }

    /// `rank` orders the answers, to choose the one that stands for a group.
    pub(super) fn judge(&self, file: &File, rank: usize) -> Judged {
        let fault = |_| {
            Err(Error::unsupported(
                "samelang failed on this file, which is a fault in samelang",
            ))
        };
        catch_unwind(AssertUnwindSafe(|| self.try_judge(file, rank)))
            .unwrap_or_else(fault)
            .unwrap_or_else(|error| failed(&error).into())
    }

    fn parse(&self, file: &File, bytes: &[u8], read: &ReadOptions) -> Result<Automaton> {
        let operand = match &file.content {
            Content::Pattern(pattern) => Operand::pattern(pattern, read.dialect, &read.flags)?,
            _ => Operand::from_bytes(bytes, file.name(), read)?,
        };
        automaton_of(operand, self.question, &self.assignment.limits)
    }

    fn compare(&self, answer: &Automaton, relation: bool) -> Result<Comparison> {
        self.reference.compare(
            answer,
            &Options {
                relation,
                limits: self.assignment.limits,
                ..Options::default()
            },
        )
    }

    fn try_judge(&self, file: &File, rank: usize) -> Result<Judged> {
        let bytes = file.read(self.assignment.max_file_size)?;
        let mut answer = self.parse(file, &bytes, &self.read)?;
        if (answer.kind() == Kind::Acceptor) != (self.reference.kind() == Kind::Acceptor) {
            let [is, wanted] = [answer.kind(), self.reference.kind()].map(|kind| match kind {
                Kind::Acceptor => "an automaton without outputs",
                Kind::Moore => "a Moore machine",
                Kind::Mealy => "a Mealy machine",
            });
            return Err(Error::unsupported(format!(
                "this is {is}, but the question asks for {wanted}"
            )));
        }
        answer
            .require_one_output()
            .map_err(|cause| Error::unsupported(cause.to_string()))?;
        let warnings = std::mem::take(&mut answer.warnings);
        let comparison = self.compare(&answer, false)?;
        let verdict = match comparison.verdict {
            question::Verdict::Same => Verdict::Same,
            question::Verdict::Different => Verdict::Different,
            _ => Verdict::Undecided,
        };
        let mark = Mark {
            witness: comparison.witness,
            reason: comparison.reason,
            warnings,
            ..Mark::new(verdict)
        };
        let mut judged = Judged::from(mark);
        let form = if answer.is_compiled {
            Form::Expression
        } else {
            Form::Automaton
        };
        let mut budget = Budget::new(&self.assignment.limits);
        judged.mark.unmet =
            self.question
                .requirements
                .unmet((&answer, form), &self.alphabet, &mut budget)?;
        let mut language = None;
        match verdict {
            Verdict::Same => {
                (judged.mark.similarity, judged.shared) = (Some(1.0), Some(self.right.clone()))
            }
            Verdict::Different => {
                language = Language::of(&answer, &mut extra_budget(&self.assignment.limits)).ok();
                judged.shared = language.as_ref().map(|language| self.shared(language));
                judged.is_right_as_lists = self.is_right_as_lists(&answer, file, &bytes);
                self.explain(&answer, language.as_ref(), &mut judged)?;
            }
            _ => {}
        }
        judged.mark.score = self.score(&judged.mark);
        if let Some(shared) = &judged.shared {
            let rank = (
                form == Form::Expression || answer.drawn > PICTURE_STATES,
                rank,
            );
            let mut leader = shared.leader.lock().unwrap_or_else(PoisonError::into_inner);
            if leader.as_ref().is_none_or(|(best, _)| rank < *best) {
                let language = if verdict == Verdict::Same {
                    &self.language
                } else {
                    &language
                };
                *leader = Some((rank, picture(answer, language.as_ref())));
            }
        }
        Ok(judged)
    }

    fn shared(&self, language: &Language) -> Arc<Shared> {
        let mut wrong = self.wrong.lock().unwrap_or_else(PoisonError::into_inner);
        wrong
            .get(language)
            .cloned()
            .unwrap_or_else(|| wrong.entry(language.clone()).or_default().clone())
    }

    fn difference(&self, answer: &Language) -> Option<Difference> {
        let reference = self
            .language
            .as_ref()
            .filter(|language| !language.has_outputs())?;
        let mut budget = extra_budget(&self.assignment.limits);
        Difference::new(
            [reference, answer],
            &self.alphabet,
            self.assignment.words,
            &mut budget,
        )
        .ok()
    }

    /// Adds the path, the wrong words, the similarity and a hint to the mark of a wrong answer.
    fn explain(
        &self,
        answer: &Automaton,
        language: Option<&Language>,
        judged: &mut Judged,
    ) -> Result<()> {
        let Judged {
            mark,
            shared,
            is_right_as_lists,
        } = judged;
        let Some(witness) = &mark.witness else {
            return Ok(());
        };
        if !answer.is_compiled {
            let names = |states: Vec<_>| {
                states
                    .into_iter()
                    .map(|state| answer.name(state).into_owned())
                    .collect()
            };
            mark.path = answer
                .path_from(answer.starts(), &witness.word)
                .into_iter()
                .map(names)
                .collect();
        }
        if answer.kind() != Kind::Acceptor {
            return Ok(());
        }
        let is_confirmed = |difference: &Difference| {
            let is_only = |yes: &Automaton, no: &Automaton, word: &Word| {
                yes.accepts(word) && !no.accepts(word)
            };
            difference
                .wrongly_accepted
                .iter()
                .all(|word| is_only(answer, &self.reference, word))
                && difference
                    .wrongly_rejected
                    .iter()
                    .all(|word| is_only(&self.reference, answer, word))
        };
        let difference = shared
            .as_ref()
            .zip(language)
            .and_then(|(shared, language)| {
                shared
                    .difference
                    .get_or_init(|| self.difference(language).filter(is_confirmed))
                    .as_ref()
            });
        if let Some(Difference {
            wrongly_accepted,
            wrongly_rejected,
            similarity,
            ..
        }) = difference
        {
            (mark.wrongly_accepted, mark.wrongly_rejected) =
                (wrongly_accepted.clone(), wrongly_rejected.clone());
            mark.similarity = *similarity;
        } else {
            let Comparison {
                only_left,
                only_right,
                ..
            } = self.compare(answer, true)?;
            (mark.wrongly_accepted, mark.wrongly_rejected) =
                (Vec::from_iter(only_right), Vec::from_iter(only_left));
        }
        if mark.similarity.is_none() && self.language.is_some() {
            mark.warnings
                .push("it is too large for its similarity to be worked out".to_owned());
        }

        let edit = || {
            let accepted = mark.wrongly_accepted.iter().map(|word| (word, false));
            let others = accepted.chain(mark.wrongly_rejected.iter().map(|word| (word, true)));
            let first = (&witness.word, witness.left == Outcome::Accept);
            let task = Task {
                answer,
                reference: self.language.as_ref().filter(|_| !answer.is_compiled)?,
                question: &self.alphabet,
                wrong: [first]
                    .into_iter()
                    .chain(others.filter(|other| *other != first))
                    .collect(),
                may_add_choice: !self.question.requirements.needs_determinism(),
            };
            Some(Hint::of_edit(
                answer,
                &repair(&task, &mut extra_budget(&self.assignment.limits)).ok()??,
            ))
        };
        let hint = match *is_right_as_lists {
            true => Some(Hint::of_labels(answer, &self.alphabet)),
            false => difference
                .and_then(Hint::of_difference)
                .into_iter()
                .chain(edit())
                .reduce(Hint::and),
        };
        (mark.hint, mark.student_hint) = hint.map(|hint| (hint.full, hint.for_student)).unzip();
        Ok(())
    }

    fn is_right_as_lists(&self, answer: &Automaton, file: &File, bytes: &[u8]) -> bool {
        let is_stray = |symbol| self.alphabet.letter(symbol).is_none();
        let could_be = self.read.labels == Labels::Word
            && !answer.is_compiled
            && answer.alphabet().iter().any(is_stray);
        let compare = || {
            let as_lists = self.parse(
                file,
                bytes,
                &ReadOptions {
                    labels: Labels::List,
                    ..self.read.clone()
                },
            )?;
            self.compare(&as_lists, false)
        };
        could_be && compare().is_ok_and(|comparison| comparison.verdict.is_proven())
    }

    fn score(&self, mark: &Mark) -> f64 {
        let points = self.question.points;
        match (mark.similarity, self.assignment.credit) {
            _ if mark.is_right() => points,
            (Some(similarity), Credit::Similarity) if mark.unmet.is_empty() => {
                (points * similarity * 100.0 + 1e-7).floor() / 100.0
            }
            _ => 0.0,
        }
    }
}

/// The mark of a file that cannot be judged.
fn failed(error: &Error) -> Mark {
    let place = match (error.line(), error.column()) {
        (Some(line), Some(column)) => format!("line {line}, column {column}: "),
        (Some(line), None) => format!("line {line}: "),
        _ => String::new(),
    };
    let help = error
        .help()
        .map(|help| format!(" ({help})"))
        .unwrap_or_default();
    let cause = Some(format!("{place}{}{help}", error.message()));
    match error.kind() {
        ErrorKind::Undecided => Mark {
            reason: cause,
            ..Mark::new(Verdict::Undecided)
        },
        _ => Mark {
            error: cause,
            ..Mark::new(Verdict::Error)
        },
    }
}

fn extra_budget(limits: &Limits) -> Budget {
    Budget::new(&Limits {
        timeout: None,
        ..*limits
    })
    .allowance(EXTRA_WORK)
}

/// An operand as an automaton with a letter for each symbol. A pattern such as `[^a]*`, which has
/// too many symbols for that, is read over the alphabet that the question gives. The reference's
/// own may be too small to show a mistake.
fn automaton_of(operand: Operand, question: &Question, limits: &Limits) -> Result<Automaton> {
    if operand.automaton().is_some() {
        let automaton = operand.into_automaton(None, limits)?;
        return if automaton.alphabet.bits().is_some() {
            automaton.spelled_out()
        } else {
            Ok(automaton)
        };
    }
    let mut automaton = match (
        operand.to_automaton(limits),
        &question.requirements.alphabet,
    ) {
        (Err(error), Some(alphabet)) if error.kind() == ErrorKind::Usage => {
            operand.into_automaton(Some(alphabet), limits)?
        }
        (whole, _) => whole?.into_owned(),
    };
    automaton.is_compiled = true;
    Ok(automaton)
}

/// The automaton as its author drew it, or else the minimal DFA of its language, if that is small.
fn picture(automaton: Automaton, language: Option<&Language>) -> Option<Picture> {
    if !automaton.is_compiled && automaton.drawn <= PICTURE_STATES {
        return Some(Picture {
            automaton: automaton.into(),
            is_minimised: false,
        });
    }
    let language = language
        .filter(|language| !language.has_outputs() && language.dfa.states() <= PICTURE_STATES)?;
    let minimal = Automaton::new(
        language.alphabet.clone(),
        Graph::Table(language.dfa.clone()),
        Names::Numbered(""),
    );
    Some(Picture {
        automaton: minimal.into(),
        is_minimised: true,
    })
}
