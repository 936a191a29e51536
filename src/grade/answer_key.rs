//! One question with its reference read: all that an answer is read with and compared against.

use super::answer::Answer;
use super::assignment::{Assignment, Credit, Question, Reference};
use super::difference::Difference;
use super::language::Language;
use super::picture::Picture;
use super::typed::{self, Typed};
use crate::alphabet::Alphabet;
use crate::automaton::Automaton;
use crate::compare::Operand;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Labels, ReadOptions};
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Options};
use crate::text::quote;

/// The work allowed for each extra: minimising, counting words, and seeking an edit. It takes under
/// a second.
const EXTRA_WORK: u64 = 100_000_000;

/// The instructor is warned if accepting every word, or none, earns more than this share.
const GENEROUS_SIMILARITY: f64 = 0.7;

pub(super) struct AnswerKey<'a> {
    pub(super) assignment: &'a Assignment,
    pub(super) question: &'a Question,
    pub(super) reference: Automaton,
    /// The reference's. Nothing if it is too large to minimise.
    pub(super) language: Option<Language>,
    /// The one that the question gives, or else the reference's.
    pub(super) alphabet: Alphabet,
    /// How answers are read.
    pub(super) read: ReadOptions,
}

impl<'a> AnswerKey<'a> {
    /// Reads the reference.
    pub(super) fn new(assignment: &'a Assignment, question: &'a Question) -> Result<Self> {
        let given_alphabet = question.requirements.alphabet.as_ref();
        let mut read = assignment.read.clone();
        if let Some(symbols) = given_alphabet {
            read.alphabet = symbols.clone();
        }
        let operand = match &question.reference {
            Reference::File(path) => Operand::read(path, &read)?,
            Reference::Pattern(pattern) => Operand::pattern_with(pattern, &read)?,
            Reference::Automaton(automaton) => Automaton::clone(automaton).into(),
        };
        let reference = automaton_of(operand, question, &assignment.limits)?;
        reference
            .require_one_output()
            .map_err(|cause| Error::unsupported(format!("in the reference, {cause}")))?;
        let language = Language::of(&reference, &mut extra_budget(&assignment.limits)).ok();
        let alphabet = match given_alphabet {
            Some(symbols) => Alphabet::new(symbols.iter().cloned()),
            None => reference.alphabet.clone(),
        };
        read.alphabet = alphabet.symbols().to_vec();
        let mut key = Self {
            assignment,
            question,
            reference,
            language,
            alphabet,
            read,
        };
        key.check_alphabet()?;
        if assignment.accept_readings {
            key.read = key.with_other_readings();
        }
        Ok(key)
    }

    /// Fails if the reference needs a symbol that the question's alphabet lacks.
    fn check_alphabet(&self) -> Result<()> {
        let needed = match &self.language {
            Some(language) => &language.alphabet,
            None => &self.reference.alphabet,
        };
        for symbol in needed.symbols() {
            if self.alphabet.letter(symbol).is_none() {
                let symbol = quote(&symbol.to_string());
                return Err(Error::usage(format!(
                    "the reference reads {symbol}, which is not in the question's alphabet"
                )));
            }
        }
        Ok(())
    }

    /// What the instructor should know about the question itself.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for warning in self.reference.warnings() {
            warnings.push(format!("in the reference, {warning}"));
        }
        let emptiness = self.reference.emptiness();
        if let Some(what) = &emptiness {
            warnings.push(format!("the reference {what}"));
        }
        let no_extras = |cause: &str| {
            format!("the reference {cause}, so wrong answers get no similarity and no hint")
        };
        let Some(language) = &self.language else {
            warnings.push(no_extras("is too large to minimise"));
            return warnings;
        };
        if self.assignment.credit == Credit::Similarity {
            if language.has_outputs() {
                warnings.push(no_extras("has outputs"));
            } else if emptiness.is_none() {
                self.warn_of_easy_credit(&mut warnings);
            }
        }
        warnings
    }

    /// Where few words are accepted, or few rejected, an answer with no thought in it is nearly
    /// always right.
    fn warn_of_easy_credit(&self, warnings: &mut Vec<String>) {
        for (accepts, what) in [(false, "no"), (true, "every")] {
            if let Some(similarity) = self.similarity_of_one_state(accepts)
                && similarity > GENEROUS_SIMILARITY
            {
                let percent = (similarity * 100.0).floor();
                warnings.push(format!(
                    "by similarity, an answer that accepts {what} word earns {percent}%"
                ));
            }
        }
    }

    /// The similarity of the answer that accepts every word, or none. Nothing if it is right.
    fn similarity_of_one_state(&self, accepts: bool) -> Option<f64> {
        let symbols = self.alphabet.symbols().iter().cloned();
        let loops = vec![0; self.alphabet.len()];
        let answer = Automaton::from_table(symbols, loops, &[accepts]).ok()?;
        let language = Language::of(&answer, &mut Budget::default()).ok()?;
        if self.language.as_ref() == Some(&language) {
            return None;
        }
        self.difference(&language)?.similarity
    }

    pub(super) fn picture(&self) -> Option<Picture> {
        Picture::of(self.reference.clone(), self.language.as_ref())
    }

    /// How answers are read if marks outside the alphabet are taken for operators.
    pub(super) fn with_other_readings(&self) -> ReadOptions {
        let mut read = self.read.clone();
        read.accept_readings = true;
        let is_stray = |c: char| self.alphabet.letter(&c.into()).is_none();
        if is_stray(',') && is_stray(' ') {
            read.labels = Labels::List;
        }
        read
    }

    /// Reads an answer. Nothing if it is only a note.
    pub(super) fn parse(&self, answer: &Answer, read: &ReadOptions) -> Result<Option<Automaton>> {
        let Typed::Answer { operand, warnings } = answer.read(read)? else {
            return Ok(None);
        };
        let mut automaton = automaton_of(operand, self.question, &self.assignment.limits)?;
        automaton.warnings.extend(warnings);
        if read.accept_readings {
            automaton = typed::read_marks_as_empty_moves(automaton, &self.alphabet);
        }
        Ok(Some(automaton))
    }

    /// Compares the reference, on the left, with an answer.
    pub(super) fn compare(&self, answer: &Automaton) -> Result<Comparison> {
        self.reference.compare(answer, &self.options())
    }

    /// The same, and also seeks a word that only the one side accepts, for each side.
    pub(super) fn compare_both_ways(&self, answer: &Automaton) -> Result<Comparison> {
        let mut options = self.options();
        options.relation = true;
        self.reference.compare(answer, &options)
    }

    fn options(&self) -> Options {
        Options {
            relation: false,
            limits: self.assignment.limits,
            ..Options::default()
        }
    }

    /// How a wrong language differs from the reference's. Nothing if it is too much work, or if the
    /// reference has outputs.
    pub(super) fn difference(&self, answer: &Language) -> Option<Difference> {
        let reference = self.language.as_ref()?;
        if reference.has_outputs() {
            return None;
        }
        let words = self.assignment.words;
        let mut budget = self.extra_budget();
        Difference::new(reference, answer, &self.alphabet, words, &mut budget).ok()
    }

    /// The budget for one extra. It does not read the clock, so every run gives the same result.
    pub(super) fn extra_budget(&self) -> Budget {
        extra_budget(&self.assignment.limits)
    }
}

fn extra_budget(limits: &Limits) -> Budget {
    let untimed = Limits {
        timeout: None,
        ..*limits
    };
    Budget::new(&untimed).allowance(EXTRA_WORK)
}

/// An operand as an automaton with a letter for each symbol. A pattern such as `[^a]*`, which has
/// too many symbols for that, is read over the alphabet that the question gives. The reference's
/// own may be too small to show a mistake.
fn automaton_of(operand: Operand, question: &Question, limits: &Limits) -> Result<Automaton> {
    if operand.automaton().is_some() {
        let automaton = operand.into_automaton(None, limits)?;
        if automaton.alphabet.bits().is_some() {
            return automaton.spelled_out();
        }
        return Ok(automaton);
    }
    let mut automaton = match operand.to_automaton(limits) {
        Ok(automaton) => automaton.into_owned(),
        Err(error) => match &question.requirements.alphabet {
            Some(alphabet) if error.kind() == ErrorKind::Usage => {
                operand.into_automaton(Some(alphabet), limits)?
            }
            _ => return Err(error),
        },
    };
    automaton.is_compiled = true;
    Ok(automaton)
}
