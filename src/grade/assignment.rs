//! What is asked of a class.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::names::glob;
use super::requirements::{Form, Requirements};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::format::ReadOptions;
use crate::limits::Limits;
use crate::question::Dialect;
use crate::text::{keywords, quote};

/// The most wrong words of each kind that can be listed.
const MAX_WORDS: usize = 100;

/// The most that one question can be worth.
const MAX_POINTS: f64 = 1e9;

keywords! {
    /// What a wrong answer earns.
    #[derive(Default)]
    pub enum Credit as "kind of credit" {
        /// Nothing.
        #[default]
        Exact = "exact",
        /// Its similarity times the points, rounded down to a hundredth, so never full marks.
        Similarity = "similarity",
    }
}

/// The right answer to a question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reference {
    /// A file in any format, read as the answers are.
    File(PathBuf),
    /// A regular expression in the assignment's dialect.
    Pattern(String),
    /// An automaton.
    Automaton(Box<Automaton>),
}

impl Reference {
    /// An operand as on the command line: `re:PATTERN`, or else a path.
    pub fn operand(operand: impl AsRef<Path>) -> Self {
        let path = operand.as_ref();
        match path.to_str().and_then(|text| text.strip_prefix("re:")) {
            Some(pattern) => Self::Pattern(pattern.to_owned()),
            None => Self::File(path.to_owned()),
        }
    }
}

/// One question of an [`Assignment`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// The name, which the names of files are matched against. The only question of an assignment
    /// needs none.
    pub name: Option<String>,
    /// The right answer.
    pub reference: Reference,
    /// What a right answer earns.
    pub points: f64,
    /// What the files are called, as a glob. If there is none, the only question of an assignment
    /// takes every file.
    pub files: Option<String>,
    /// What an answer must be, besides right.
    pub requirements: Requirements,
}

impl Question {
    /// A question for one point, with no name and no requirements.
    pub fn new(reference: Reference) -> Self {
        Self {
            name: None,
            reference,
            points: 1.0,
            files: None,
            requirements: Requirements::default(),
        }
    }
}

/// Questions, and how their answers are read and marked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assignment {
    /// The heading of reports.
    pub title: Option<String>,
    /// The questions, in order.
    pub questions: Vec<Question>,
    /// What a wrong answer earns.
    pub credit: Credit,
    /// How references and answers are read. The dialect is `textbook` by default.
    pub read: ReadOptions,
    /// Whether a mark outside a question's alphabet is read as the operator that it is in some
    /// courses: `U` or a comma as union, and `e`, `!`, `Λ` or `eps` as the empty word. If not, an
    /// answer that would be right so is told.
    pub accept_readings: bool,
    /// Bounds on judging one answer: by default, 10 seconds and 500,000 states.
    pub limits: Limits,
    /// How many wrongly accepted words to list, and how many wrongly rejected: 3 by default, and at
    /// most 100.
    pub words: usize,
    /// The largest answer that is read, in bytes: 4 MiB by default.
    pub max_file_size: u64,
}

impl Assignment {
    /// An assignment with the default settings.
    pub fn new(questions: Vec<Question>) -> Self {
        Self {
            title: None,
            questions,
            credit: Credit::Exact,
            read: ReadOptions {
                dialect: Dialect::Textbook,
                ..ReadOptions::default()
            },
            accept_readings: false,
            limits: Limits::default()
                .with_timeout(Duration::from_secs(10))
                .with_max_states(500_000),
            words: 3,
            max_file_size: 4 << 20,
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        if self.questions.is_empty() {
            return Err(Error::usage("there is no question")
                .with_help("add a [[question]] with a name and a reference"));
        }
        if !(1..=MAX_WORDS).contains(&self.words) {
            return Err(Error::usage(format!(
                "between 1 and {MAX_WORDS} words can be listed, not {}",
                self.words
            )));
        }
        for index in 0..self.questions.len() {
            self.validate_question(index)?;
        }
        Ok(())
    }

    /// Checks one question, and that none before it has its name.
    pub(super) fn validate_question(&self, index: usize) -> Result<()> {
        let question = &self.questions[index];
        let name = question.name.as_deref().unwrap_or_default();
        if name.trim().is_empty() && self.questions.len() > 1 {
            return Err(Error::usage("each of several questions needs a name"));
        }
        let is_namesake = |other: &Question| other.name.as_deref() == Some(name);
        if self.questions[..index].iter().any(is_namesake) {
            let cause = format!("two questions are called {}", quote(name));
            return Err(Error::usage(cause));
        }
        if !(0.0..=MAX_POINTS).contains(&question.points) {
            return Err(Error::usage(format!(
                "the points must be between 0 and {MAX_POINTS}, not {}",
                question.points
            )));
        }
        let requirements = &question.requirements;
        if requirements.form == Some(Form::Expression) && requirements.is_about_states() {
            return Err(Error::usage(
                "an expression has no states, so it cannot meet the other requirements",
            ));
        }
        if let Some(alphabet) = &requirements.alphabet
            && alphabet.iter().any(|symbol| symbol.name() == Some(""))
        {
            return Err(Error::usage("the alphabet has an empty symbol"));
        }
        if let Some(pattern) = &question.files {
            glob(pattern)?;
        }
        Ok(())
    }
}
