//! The reports of a batch, written as its rows finish.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::sync::Mutex;

use super::comparison::scope;
use super::{github, junit};
use crate::compare::batch::{Batch, Row, Tally};
use crate::error::{Error, Result};
use crate::text::{count, keywords, markup, printable};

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
        write!(
            f,
            "{}: {} passed, {} failed",
            count(self.total(), "pair"),
            self.proven,
            self.refuted
        )?;
        write!(
            f,
            ", {} undecided, {}",
            self.undecided,
            count(self.errors, "error")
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
    // JUnit puts the counts first, so its cases wait, on disk if they are many.
    let mut cases = tempfile::spooled_tempfile(16 << 20);
    let emit = |text: Vec<u8>, tally: &Tally| {
        let sink: &mut dyn Write = if style == BatchStyle::Junit {
            &mut cases
        } else {
            &mut output
        };
        sink.write_all(&text)
            .and_then(|()| sink.flush())
            .inspect(|()| progress(tally))
    };
    // A row that passes has no report of its own, so the summary says what was compared in those
    // about patterns.
    let passed = Mutex::new(BTreeMap::<String, usize>::new());
    let report_row = |text: &mut Vec<u8>, row: Row| {
        let proven = row
            .result
            .as_ref()
            .ok()
            .filter(|result| result.verdict.is_proven() && style != BatchStyle::Json);
        if let Some(scope) = proven.and_then(scope) {
            *passed
                .lock()
                .expect("counting cannot panic")
                .entry(scope)
                .or_default() += 1;
        }
        write_row(text, &row, name, style);
    };
    let tally = batch
        .fold(input, report_row, emit)
        .map_err(|error| error.within(name))?;
    let mut scopes = String::new();
    for (scope, rows) in passed.into_inner().expect("counting cannot panic") {
        scopes += &format!("{rows} passed with {scope}\n");
    }
    let mut finish = || -> io::Result<()> {
        match style {
            BatchStyle::Json => {}
            BatchStyle::Text | BatchStyle::Github => writeln!(output, "{scopes}{tally}")?,
            BatchStyle::Junit => {
                output.write_all(
                    junit::opening(
                        name,
                        [tally.total(), tally.refuted, tally.errors, tally.undecided],
                    )
                    .as_bytes(),
                )?;
                cases.rewind()?;
                io::copy(&mut cases, &mut output)?;
                if !scopes.is_empty() {
                    writeln!(
                        output,
                        "    <system-out>{}</system-out>",
                        markup(scopes.trim_end())
                    )?;
                }
                output.write_all(junit::CLOSING.as_bytes())?;
            }
        }
        output.flush()
    };
    finish()
        .map(|()| tally)
        .map_err(|cause| Error::io("write the results", cause))
}

fn write_row(out: &mut Vec<u8>, row: &Row, name: &str, style: BatchStyle) {
    if style == BatchStyle::Json {
        serde_json::to_writer(&mut *out, row)
            .expect("a row is plain data, and a vector takes any bytes");
        return out.push(b'\n');
    }
    let (problem, mut report) = match &row.result {
        Ok(result) if result.verdict.is_proven() => (None, String::new()),
        Ok(result) if result.verdict.is_refuted() => {
            (Some(junit::Problem::Failure), result.to_string())
        }
        Ok(result) => (Some(junit::Problem::Skipped), result.to_string()),
        Err(error) => (Some(junit::Problem::Error), format!("error: {error}\n")),
    };
    let warnings = row.result.iter().flat_map(|result| &result.warnings);
    report.extend(warnings.map(|warning| format!("warning: {}\n", printable(warning))));
    let (id, place) = (
        row.id.to_string(),
        row.place
            .as_ref()
            .map_or((name, row.line), |(file, line)| (file, *line)),
    );
    let text = match (style, problem) {
        (BatchStyle::Junit, None) if !report.is_empty() => {
            junit::warned_case(name, &id, place, &report)
        }
        (BatchStyle::Junit, _) => junit::case(
            name,
            &id,
            place,
            problem.map(|problem| (problem, report.as_str())),
        ),
        _ if report.is_empty() => return,
        (BatchStyle::Github, None | Some(junit::Problem::Skipped)) => {
            github::annotation("warning", place, &id, &report)
        }
        (BatchStyle::Github, _) => github::annotation("error", place, &id, &report),
        _ => format!("[{}] {report}\n", printable(&id)),
    };
    out.extend_from_slice(text.as_bytes());
}
