//! How a file's notation is told.

use std::path::Path;

use super::{antlr, foreign};
use crate::error::{Error, Result};
use crate::grammar::Notation;

pub(crate) const FLEX_EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "flex", "lpp"];

/// The notation that a file's name suggests.
pub(crate) fn by_name(path: &Path) -> Option<Notation> {
    if path.file_name()?.eq_ignore_ascii_case("grammar.json") {
        return Some(Notation::TreeSitter);
    }
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    match extension.as_str() {
        "abnf" => Some(Notation::Abnf),
        "ebnf" => Some(Notation::Ebnf),
        "g4" => Some(Notation::Antlr),
        "lark" => Some(Notation::Lark),
        other if FLEX_EXTENSIONS.contains(&other) => Some(Notation::Flex),
        _ => None,
    }
}

/// The notation of a file whose name says nothing, such as `-` or `g.orig`, going by the name of
/// its other version.
pub(crate) fn by_other_version(own: &Path, other: &Path) -> Option<Notation> {
    if by_name(own).is_some() || foreign::by_name(own).is_some() {
        None
    } else {
        by_name(other)
    }
}

/// The notation that a file's content shows, of those that are read.
pub(crate) fn by_content(text: &str) -> Option<Notation> {
    let has_line = |prefix: &str| text.lines().any(|line| line.starts_with(prefix));
    let is_json = text.trim_start().starts_with('{');
    if is_json && text.contains("\"rules\"") && text.contains("\"type\"") {
        Some(Notation::TreeSitter)
    } else if antlr::has_header(text) {
        Some(Notation::Antlr)
    } else if has_line("%%") {
        Some(Notation::Flex)
    } else if has_line("%import ") || has_line("%ignore ") {
        Some(Notation::Lark)
    } else {
        None
    }
}

/// The notation whose way of defining a rule the most lines follow.
fn by_definitions(text: &str) -> Option<Notation> {
    let in_name = |c: char| c.is_alphanumeric() || "_-.?![]".contains(c);
    let after_names: Vec<&str> = text
        .lines()
        .map(str::trim_start)
        .filter(|line| line.starts_with(in_name))
        .map(|line| line.trim_start_matches(|c| in_name(c) || c == ' ' || c == '\t'))
        .collect();
    let lines_with = |sign: &str| {
        after_names
            .iter()
            .filter(|rest| rest.starts_with(sign))
            .count()
    };
    let counts = [
        (lines_with("::="), Notation::Ebnf),
        (lines_with("="), Notation::Abnf),
        (lines_with(":") - lines_with("::="), Notation::Lark),
    ];
    let (count, notation) = counts.into_iter().max()?;
    (count > 0).then_some(notation)
}

/// The notation to read a file in. One that was `given` overrules the file's name, but not content
/// that only another notation has.
pub(super) fn detect(text: &str, path: &Path, given: Option<Notation>) -> Result<Notation> {
    if given.is_none()
        && let Some(other) = foreign::by_name(path)
    {
        return Err(other.refusal());
    }
    let stated = given.or_else(|| by_content(text)).or_else(|| by_name(path));
    let Some(notation) = stated.or_else(|| by_definitions(text)) else {
        return Err(unknown_notation(text));
    };
    if let Some(other) = foreign::lookalike(text, path, notation) {
        return Err(other.refusal());
    }
    // Many notations define their rules alike, so that alone is weak evidence.
    if stated.is_none() && !foreign::has_own_marks(text, notation) {
        if let Some(other) = foreign::guess(text) {
            return Err(other.refusal());
        }
        if notation == Notation::Abnf {
            let cause =
                "cannot tell the grammar's notation: it may be ABNF, or a PEG such as Peggy's";
            let help = "PEGs are not read; for ABNF, give --from abnf";
            return Err(Error::syntax(cause).with_help(help));
        }
    }
    Ok(notation)
}

/// The error for a file that shows none of the notations that are read.
fn unknown_notation(text: &str) -> Error {
    if let Some(other) = foreign::guess(text) {
        return other.refusal();
    }
    let cause = if text.trim().is_empty() {
        "the file is empty"
    } else {
        "cannot tell the grammar's notation"
    };
    let choices = foreign::notations_read();
    Error::syntax(cause).with_help(format!("name the notation with --from: {choices}"))
}

/// Adds to a reader's error what else the file seems to be, if it seems to be anything.
pub(super) fn with_guess(error: Error, text: &str, path: &Path, notation: Notation) -> Error {
    let mut guess = foreign::by_name(path);
    if guess.is_none() && !foreign::has_own_marks(text, notation) {
        guess = foreign::guess(text);
    }
    match guess {
        Some(other) => {
            let described = other.described();
            error.with_help(format!("it was read as {notation}, but {described}"))
        }
        None => error,
    }
}
