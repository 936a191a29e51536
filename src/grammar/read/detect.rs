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
    Some(
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "abnf" => Notation::Abnf,
            "ebnf" => Notation::Ebnf,
            "g4" => Notation::Antlr,
            "lark" => Notation::Lark,
            other if FLEX_EXTENSIONS.contains(&other) => Notation::Flex,
            _ => return None,
        },
    )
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
    let starts = |prefixes: &[&str]| {
        text.lines()
            .any(|line| prefixes.iter().any(|prefix| line.starts_with(prefix)))
    };
    if text.trim_start().starts_with('{') && text.contains("\"rules\"") && text.contains("\"type\"")
    {
        Some(Notation::TreeSitter)
    } else if antlr::has_header(text) {
        Some(Notation::Antlr)
    } else if starts(&["%%"]) {
        Some(Notation::Flex)
    } else if starts(&["%import ", "%ignore "]) {
        Some(Notation::Lark)
    } else {
        None
    }
}

/// The notation whose way of defining a rule the most lines follow.
fn by_definitions(text: &str) -> Option<Notation> {
    let in_name = |c: char| c.is_alphanumeric() || "_-.?![]".contains(c);
    let after_names: Vec<&str> = (text
        .lines()
        .map(str::trim_start)
        .filter(|line| line.starts_with(in_name)))
    .map(|line| line.trim_start_matches(|c| in_name(c) || c == ' ' || c == '\t'))
    .collect();
    let lines = |sign: &str| {
        after_names
            .iter()
            .filter(|rest| rest.starts_with(sign))
            .count()
    };
    let counts = [
        (lines("::="), Notation::Ebnf),
        (lines("="), Notation::Abnf),
        (lines(":") - lines("::="), Notation::Lark),
    ];
    counts
        .into_iter()
        .max()
        .filter(|best| best.0 > 0)
        .map(|best| best.1)
}

/// The notation to read a file in. One that was `given` overrules the file's name, but not content
/// that only another notation has.
pub(super) fn detect(text: &str, path: &Path, given: Option<Notation>) -> Result<Notation> {
    if let (None, Some(other)) = (given, foreign::by_name(path)) {
        return Err(other.refusal());
    }
    let stated = given.or_else(|| by_content(text)).or_else(|| by_name(path));
    let Some(notation) = stated.or_else(|| by_definitions(text)) else {
        let cause = if text.trim().is_empty() {
            "the file is empty"
        } else {
            "cannot tell the grammar's notation"
        };
        return Err(
            foreign::guess(text).map_or_else(|| ask_for_notation(cause), foreign::Foreign::refusal)
        );
    };
    if let Some(other) = foreign::lookalike(text, path, notation) {
        return Err(other.refusal());
    }
    if stated.is_none() {
        if let Some(other) =
            foreign::guess(text).filter(|_| !foreign::has_own_marks(text, notation))
        {
            return Err(other.refusal());
        }
        if notation == Notation::Abnf && !foreign::has_own_marks(text, notation) {
            let cause =
                "cannot tell the grammar's notation: it may be ABNF, or a PEG such as Peggy's";
            return Err(
                Error::syntax(cause).with_help("PEGs are not read; for ABNF, give --from abnf")
            );
        }
    }
    Ok(notation)
}

fn ask_for_notation(cause: &str) -> Error {
    let choices: Vec<&str> = Notation::ALL
        .iter()
        .map(|notation| notation.name())
        .collect();
    Error::syntax(cause).with_help(format!(
        "name the notation with --from: {}",
        choices.join(", ")
    ))
}

/// Adds to a reader's error what else the file seems to be, if it seems to be anything.
pub(super) fn with_guess(error: Error, text: &str, path: &Path, notation: Notation) -> Error {
    let by_content = || foreign::guess(text).filter(|_| !foreign::has_own_marks(text, notation));
    match foreign::by_name(path).or_else(by_content) {
        Some(other) => error.with_help(format!(
            "it was read as {notation}, but {}",
            other.described()
        )),
        None => error,
    }
}
