//! What is asked of a class, and the TOML file that says it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;

use super::{Form, Requirements};
use crate::alphabet::Symbol;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::format::{Labels, ReadOptions};
use crate::limits::Limits;
use crate::question::Dialect;
use crate::text::{keywords, origin, parse_settings, quote, read_text};

const VERSION: i64 = 1;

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
        match operand
            .as_ref()
            .to_str()
            .and_then(|text| text.strip_prefix("re:"))
        {
            Some(pattern) => Self::Pattern(pattern.to_owned()),
            None => Self::File(operand.as_ref().to_owned()),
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
    /// Bounds on judging one answer: by default, 10 seconds and 500,000 states.
    pub limits: Limits,
    /// How many wrongly accepted words to list, and how many wrongly rejected: 3 by default, and at
    /// most 100.
    pub words: usize,
    /// The largest answer that is read, in bytes: 4 MiB by default.
    pub max_file_size: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<i64>,
    title: Option<String>,
    credit: Option<Credit>,
    labels: Option<Labels>,
    dialect: Option<Dialect>,
    #[serde(default)]
    question: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    reference: String,
    points: Option<f64>,
    files: Option<String>,
    form: Option<Form>,
    #[serde(default)]
    deterministic: bool,
    #[serde(default)]
    complete: bool,
    #[serde(default)]
    minimal: bool,
    at_most_states: Option<usize>,
    alphabet: Option<Vec<String>>,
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
            limits: Limits::default()
                .with_timeout(Duration::from_secs(10))
                .with_max_states(500_000),
            words: 3,
            max_file_size: 4 << 20,
        }
    }

    /// Reads an assignment's TOML file. The paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&read_text(path)?, path.parent().unwrap_or(Path::new("")))
            .map_err(|e| e.within(origin(path)))
    }

    fn parse(text: &str, folder: &Path) -> Result<Self> {
        let file: File = parse_settings(text, VERSION)?;
        let mut assignment = Self {
            title: file.title,
            credit: file.credit.unwrap_or_default(),
            ..Self::new(Vec::new())
        };
        assignment.read.labels = file.labels.unwrap_or_default();
        assignment.read.dialect = file.dialect.unwrap_or(Dialect::Textbook);
        for entry in file.question {
            let start = entry.span().start;
            let Entry {
                name,
                reference,
                points,
                files,
                form,
                deterministic,
                complete,
                minimal,
                at_most_states,
                alphabet,
            } = entry.into_inner();
            let reference = match Reference::operand(reference) {
                Reference::File(path) => Reference::File(folder.join(path)),
                other => other,
            };
            let alphabet =
                alphabet.map(|symbols| symbols.iter().map(|symbol| Symbol::new(symbol)).collect());
            let requirements = Requirements {
                form,
                deterministic,
                complete,
                minimal,
                at_most_states,
                alphabet,
            };
            let points = points.unwrap_or(1.0);
            assignment.questions.push(Question {
                name: Some(name),
                reference,
                points,
                files,
                requirements,
            });
            assignment
                .validate_question(assignment.questions.len() - 1)
                .map_err(|error| error.at(text, start))?;
        }
        assignment.validate()?;
        Ok(assignment)
    }

    pub(super) fn validate(&self) -> Result<()> {
        if self.questions.is_empty() {
            return Err(Error::usage("there is no question")
                .with_help("add a [[question]] with a name and a reference"));
        }
        if !(1..=100).contains(&self.words) {
            return Err(Error::usage(format!(
                "between 1 and 100 words can be listed, not {}",
                self.words
            )));
        }
        (0..self.questions.len()).try_for_each(|index| self.validate_question(index))
    }

    fn validate_question(&self, index: usize) -> Result<()> {
        let Question {
            name,
            points,
            files,
            requirements,
            ..
        } = &self.questions[index];
        let name = name.as_deref().unwrap_or_default();
        let cause = if name.trim().is_empty() && self.questions.len() > 1 {
            "each of several questions needs a name".to_owned()
        } else if self.questions[..index]
            .iter()
            .any(|other| other.name.as_deref() == Some(name))
        {
            format!("two questions are called {}", quote(name))
        } else if !(0.0..=1e9).contains(points) {
            format!("the points must be between 0 and 1000000000, not {points}")
        } else if requirements.form == Some(Form::Expression) && requirements.is_about_states() {
            "an expression has no states, so it cannot meet the other requirements".to_owned()
        } else if requirements
            .alphabet
            .iter()
            .flatten()
            .any(|symbol| symbol.name() == Some(""))
        {
            "the alphabet has an empty symbol".to_owned()
        } else {
            return files
                .iter()
                .try_for_each(|pattern| super::matching::glob(pattern).map(drop));
        };
        Err(Error::usage(cause))
    }
}
