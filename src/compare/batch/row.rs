//! What came of the rows of a batch.

use std::fmt;

use serde::Serialize;
use serde_json::Value;

use crate::error::Result;
use crate::explain::Explanation;
use crate::question::Comparison;

/// A row's `id`, which may be any JSON value. A row without one has its line number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Id(Value);

impl Id {
    pub(super) fn new(given: Option<Value>, line: usize) -> Self {
        Self(given.unwrap_or(line.into()))
    }
}

/// A string as it is, and anything else as JSON.
impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::String(text) => f.pad(text),
            other => f.pad(&other.to_string()),
        }
    }
}

impl PartialEq<&str> for Id {
    fn eq(&self, text: &&str) -> bool {
        self.0 == *text
    }
}

/// What came of one row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Its id.
    pub id: Id,
    /// Its line in the batch, counted from 1.
    pub line: usize,
    /// The file and line of source code that it is about, if it names them with the keys `file` and
    /// `line`.
    pub place: Option<(String, usize)>,
    /// The comparison, or why there is none.
    pub result: Result<Comparison>,
    /// The evidence for it, if that was asked for and there is any.
    pub explanation: Option<Explanation>,
}

impl Serialize for Row {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Compared<'a> {
            id: &'a Id,
            #[serde(flatten)]
            result: &'a Comparison,
            #[serde(skip_serializing_if = "Option::is_none")]
            explanation: &'a Option<Explanation>,
        }
        #[derive(Serialize)]
        struct Failed<'a> {
            id: &'a Id,
            verdict: &'static str,
            error: String,
        }
        let id = &self.id;
        match &self.result {
            Ok(result) => Compared {
                id,
                result,
                explanation: &self.explanation,
            }
            .serialize(serializer),
            Err(error) => {
                let failed = Failed {
                    id,
                    verdict: "error",
                    error: error.to_string(),
                };
                failed.serialize(serializer)
            }
        }
    }
}

/// How many rows ended each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// `same` or `holds`.
    pub proven: usize,
    /// `different` or `fails`.
    pub refuted: usize,
    /// `undecided`.
    pub undecided: usize,
    /// Rows that could not be read or compared.
    pub errors: usize,
}

impl Tally {
    /// All rows.
    pub fn total(&self) -> usize {
        self.proven + self.refuted + self.undecided + self.errors
    }

    pub(super) fn count(&mut self, row: &Row) {
        match &row.result {
            Ok(result) if result.verdict.is_proven() => self.proven += 1,
            Ok(result) if result.verdict.is_refuted() => self.refuted += 1,
            Ok(_) => self.undecided += 1,
            Err(_) => self.errors += 1,
        }
    }

    pub(super) fn add(&mut self, more: Self) {
        self.proven += more.proven;
        self.refuted += more.refuted;
        self.undecided += more.undecided;
        self.errors += more.errors;
    }
}
