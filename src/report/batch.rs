//! The reports of a batch, written as its rows finish.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::sync::Mutex;

use tempfile::SpooledTempFile;

use super::comparison::scope;
use super::github;
use super::junit::{self, Problem};
use crate::compare::batch::{Batch, Row, Tally};
use crate::error::{Error, Result};
use crate::text::{count, keywords, printable};

/// JUnit cases wait in memory up to this size, and on disk beyond it.
const CASES_IN_MEMORY: usize = 16 << 20;

keywords! {
    /// A kind of report for a batch.
    pub enum BatchStyle as "report" {
        /// Each row that did not pass, and a summary.
        Text = "text",
        /// One JSON object a line, for every row.
        Json = "json",
        /// JUnit XML, in which an undecided row is a skipped test.
        Junit = "junit",
        /// Annotations for GitHub Actions.
        Github = "github",
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = count(self.total(), "pair");
        let errors = count(self.errors, "error");
        write!(
            f,
            "{pairs}: {} passed, {} failed, {} undecided, {errors}",
            self.proven, self.refuted, self.undecided
        )
    }
}

/// Runs a batch and writes its report to `output`. `name` is that of the input, and `progress`
/// hears of each step.
pub fn write_batch(
    batch: &Batch,
    name: &str,
    input: impl Read + Send,
    style: BatchStyle,
    mut output: impl Write + Send,
    mut progress: impl FnMut(&Tally) + Send,
) -> Result<Tally> {
    // JUnit puts the counts first, so its cases have to wait for the end.
    let mut cases = tempfile::spooled_tempfile(CASES_IN_MEMORY);
    let emit = |text: Vec<u8>, tally: &Tally| {
        let sink: &mut dyn Write = match style {
            BatchStyle::Junit => &mut cases,
            _ => &mut output,
        };
        sink.write_all(&text)?;
        sink.flush()?;
        progress(tally);
        Ok(())
    };
    let passed = PassedScopes::default();
    let gather = |text: &mut Vec<u8>, row: Row| {
        if style == BatchStyle::Json {
            write_json_row(text, &row);
        } else {
            passed.count(&row);
            text.extend_from_slice(row_text(&row, name, style).as_bytes());
        }
    };
    let tally = batch
        .fold(input, gather, emit)
        .map_err(|error| error.within(name))?;

    let scopes = passed.summary();
    let written = match style {
        BatchStyle::Json => Ok(()),
        BatchStyle::Text | BatchStyle::Github => writeln!(output, "{scopes}{tally}"),
        BatchStyle::Junit => write_junit(&mut output, name, &tally, cases, &scopes),
    };
    match written.and_then(|()| output.flush()) {
        Ok(()) => Ok(tally),
        Err(cause) => Err(Error::io("write the results", cause)),
    }
}

/// How many rows about patterns passed under each [`scope`]. A row that passes has no report of its
/// own, so the summary says what was compared.
#[derive(Default)]
struct PassedScopes(Mutex<BTreeMap<String, usize>>);

impl PassedScopes {
    fn count(&self, row: &Row) {
        if let Ok(result) = &row.result
            && result.verdict.is_proven()
            && let Some(scope) = scope(result)
        {
            let mut counts = self.0.lock().expect("counting cannot panic");
            *counts.entry(scope).or_default() += 1;
        }
    }

    /// A line for each scope.
    fn summary(self) -> String {
        let mut summary = String::new();
        for (scope, rows) in self.0.into_inner().expect("counting cannot panic") {
            summary += &format!("{rows} passed with {scope}\n");
        }
        summary
    }
}

fn write_junit(
    output: &mut impl Write,
    name: &str,
    tally: &Tally,
    mut cases: SpooledTempFile,
    scopes: &str,
) -> io::Result<()> {
    let counts = junit::Counts {
        tests: tally.total(),
        failures: tally.refuted,
        errors: tally.errors,
        skipped: tally.undecided,
    };
    output.write_all(junit::opening(name, &counts).as_bytes())?;
    cases.rewind()?;
    io::copy(&mut cases, output)?;
    if !scopes.is_empty() {
        output.write_all(junit::suite_output(scopes.trim_end()).as_bytes())?;
    }
    output.write_all(junit::CLOSING.as_bytes())
}

fn write_json_row(text: &mut Vec<u8>, row: &Row) {
    serde_json::to_writer(&mut *text, row)
        .expect("a row is plain data, and a vector takes any bytes");
    text.push(b'\n');
}

/// A row in any report but JSON. `name` is that of the batch.
fn row_text(row: &Row, name: &str, style: BatchStyle) -> String {
    let (problem, report) = problem_and_report(row);
    let id = row.id.to_string();
    let place = match &row.place {
        Some((file, line)) => (file.as_str(), *line),
        None => (name, row.line),
    };
    if style == BatchStyle::Junit {
        return match problem {
            Some(problem) => junit::case(name, &id, place, Some((problem, &report))),
            None if report.is_empty() => junit::case(name, &id, place, None),
            None => junit::warned_case(name, &id, place, &report),
        };
    }
    if report.is_empty() {
        return String::new();
    }
    if style == BatchStyle::Github {
        let level = match problem {
            None | Some(Problem::Skipped) => "warning",
            Some(Problem::Failure | Problem::Error) => "error",
        };
        return github::annotation(level, place, &id, &report);
    }
    format!("[{}] {report}\n", printable(&id))
}

/// Why a row did not pass, and what there is to say of it. Of one that passed, that is only its
/// warnings.
fn problem_and_report(row: &Row) -> (Option<Problem>, String) {
    let result = match &row.result {
        Ok(result) => result,
        Err(error) => return (Some(Problem::Error), format!("error: {error}\n")),
    };
    let (problem, mut report) = if result.verdict.is_proven() {
        (None, String::new())
    } else if result.verdict.is_refuted() {
        (Some(Problem::Failure), result.to_string())
    } else {
        (Some(Problem::Skipped), result.to_string())
    };
    if let Some(explanation) = row.explanation.as_ref().filter(|_| problem.is_some()) {
        report += &format!("\n{explanation}");
    }
    for warning in &result.warnings {
        report += &format!("warning: {}\n", printable(warning));
    }
    (problem, report)
}
