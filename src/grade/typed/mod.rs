//! What students type, as opposed to what a program saves for them.
//!
//! A typed answer comes as a text file, or as the page that Canvas or Moodle makes of a text box.
//! Around the expression there may be a greeting, a label such as `R =`, or LaTeX's dollar signs.
//! Those are told from the expression by the question's alphabet, and never by what would be right.

mod html;
mod labels;
mod prose;
mod readings;

use std::borrow::Cow;
use std::path::Path;

pub(super) use readings::read_marks_as_empty_moves;

use super::files::File;
use super::matching::Matcher;
use crate::alphabet::Symbol;
use crate::compare::Operand;
use crate::error::{Error, Result};
use crate::format::{Format, ReadOptions, detect};
use crate::question::Dialect;
use crate::text::{Decoded, decode, quote};

/// The largest file that is searched for answers to several questions.
const SEARCHED_BYTES: u64 = 64 << 10;

/// What a file turns out to hold.
pub(super) enum Typed {
    Answer {
        operand: Operand,
        /// What was left out, for the student to check.
        warnings: Vec<String>,
    },
    /// Only prose.
    Note,
}

/// Whether a file's name allows that its text was typed.
pub(super) fn may_be_typed(name: &str) -> bool {
    matches!(Format::from_extension(name), None | Some(Format::Regex))
}

/// The text of a file, without the markup if it is a web page.
pub(super) fn text_of(bytes: &[u8]) -> Result<Decoded<'_>> {
    let mut decoded = decode(bytes)?;
    if html::is_page(&decoded.text) {
        decoded.text = Cow::Owned(html::typed_text(&decoded.text));
        if decoded.text.trim().is_empty() {
            return Err(Error::syntax("nothing was typed"));
        }
    }
    Ok(decoded)
}

/// Each question that a typed file has an answer under, with that answer.
pub(super) fn answers_by_question(file: &File, matcher: &Matcher) -> Vec<(usize, String)> {
    if may_be_typed(file.name())
        && let Ok(bytes) = file.read(SEARCHED_BYTES)
        && let Ok(typed) = text_of(&bytes)
    {
        return labels::split_by_question(&typed.text, matcher);
    }
    Vec::new()
}

/// Reads the text of the file called `name`.
pub(super) fn read(mut typed: Decoded<'_>, name: &str, options: &ReadOptions) -> Result<Typed> {
    let mut options = Cow::Borrowed(options);
    let mut warnings = Vec::new();
    let format = match options.format {
        Some(format) => Some(format),
        None => detect(&typed.text, Path::new(name)).ok(),
    };
    if matches!(format, None | Some(Format::Regex)) {
        let mut lines = Lines::of(&typed.text, &options.alphabet, options.dialect);
        match (lines.expressions.len(), lines.prose.first()) {
            (0, Some(_)) => return Ok(Typed::Note),
            (1, first_prose) => {
                if let Some(prose) = first_prose {
                    warnings.push(format!("{} was taken for a remark", quote(prose.trim())));
                }
                typed.text = Cow::Owned(lines.expressions.remove(0));
                options.to_mut().format = Some(Format::Regex);
            }
            (2.., _) if format.is_none() => {
                return Err(Error::syntax("the format is not recognised").with_help(
                    "write one expression on one line; in a table, mark the start state with ->",
                ));
            }
            _ => {}
        }
    }
    let operand = Operand::from_text(typed, name, &options)?;
    Ok(Typed::Answer { operand, warnings })
}

/// The lines of a text that have something on them.
struct Lines<'a> {
    /// Without their labels and dollar signs.
    expressions: Vec<String>,
    prose: Vec<&'a str>,
}

impl<'a> Lines<'a> {
    fn of(text: &'a str, alphabet: &[Symbol], dialect: Dialect) -> Self {
        let mut expressions = Vec::new();
        let mut prose = Vec::new();
        for line in text.lines() {
            // In an engine's dialect, `=`, `$` and spaces all mean something.
            let expression = match dialect {
                Dialect::Textbook => labels::without_trimmings(line, alphabet),
                _ => line.to_owned(),
            };
            if expression.trim().is_empty() || line.starts_with("```") {
                continue;
            }
            if prose::is_prose(&expression, alphabet) {
                prose.push(line);
            } else {
                expressions.push(expression);
            }
        }
        Self { expressions, prose }
    }
}
