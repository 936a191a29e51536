//! The TOML file that describes an [`Assignment`].

use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::assignment::{Assignment, Credit, Question, Reference};
use super::requirements::{Form, Requirements};
use crate::alphabet::Symbol;
use crate::error::Result;
use crate::format::Labels;
use crate::question::Dialect;
use crate::text::{origin, parse_settings, read_text};

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    /// Checked by `parse_settings`.
    #[serde(rename = "version")]
    _version: Option<i64>,
    title: Option<String>,
    credit: Option<Credit>,
    labels: Option<Labels>,
    dialect: Option<Dialect>,
    #[serde(default)]
    accept_readings: bool,
    #[serde(default)]
    question: Vec<Spanned<Entry>>,
}

/// One `[[question]]` table.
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
    /// Reads an assignment's TOML file. The paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = read_text(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        parse(&text, folder).map_err(|error| error.within(origin(path)))
    }
}

fn parse(text: &str, folder: &Path) -> Result<Assignment> {
    let file: File = parse_settings(text, VERSION)?;
    let mut assignment = Assignment::new(Vec::new());
    assignment.title = file.title;
    assignment.credit = file.credit.unwrap_or_default();
    assignment.read.labels = file.labels.unwrap_or_default();
    assignment.read.dialect = file.dialect.unwrap_or(Dialect::Textbook);
    assignment.accept_readings = file.accept_readings;
    for entry in file.question {
        let start = entry.span().start;
        let question = entry.into_inner().into_question(folder);
        // Each is checked here too, where an error can name its line.
        assignment.questions.push(question);
        assignment
            .validate_question(assignment.questions.len() - 1)
            .map_err(|error| error.at(text, start))?;
    }
    assignment.validate()?;
    Ok(assignment)
}

impl Entry {
    fn into_question(self, folder: &Path) -> Question {
        let reference = match Reference::operand(self.reference) {
            Reference::File(path) => Reference::File(folder.join(path)),
            other => other,
        };
        let symbols = |names: Vec<String>| names.iter().map(|name| Symbol::new(name)).collect();
        Question {
            name: Some(self.name),
            reference,
            points: self.points.unwrap_or(1.0),
            files: self.files,
            requirements: Requirements {
                form: self.form,
                deterministic: self.deterministic,
                complete: self.complete,
                minimal: self.minimal,
                at_most_states: self.at_most_states,
                alphabet: self.alphabet.map(symbols),
            },
        }
    }
}
