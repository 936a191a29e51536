//! How a file's notation is told.

use std::path::Path;

use super::antlr;
use crate::error::{Error, Result};
use crate::grammar::Notation;

/// The notation that a file's name suggests.
pub(in crate::grammar) fn by_name(path: &Path) -> Option<Notation> {
    if path.file_name()?.eq_ignore_ascii_case("grammar.json") {
        return Some(Notation::TreeSitter);
    }
    Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "abnf" => Notation::Abnf,
        "ebnf" => Notation::Ebnf,
        "g4" => Notation::Antlr,
        "l" | "ll" | "lex" | "flex" | "lpp" => Notation::Flex,
        "lark" => Notation::Lark,
        _ => return None,
    })
}

/// The notation that a file's content shows beyond doubt.
pub(in crate::grammar) fn by_content(text: &str) -> Option<Notation> {
    let starts = |prefixes: &[&str]| text.lines().any(|line| prefixes.iter().any(|prefix| line.starts_with(prefix)));
    if text.trim_start().starts_with('{') && text.contains("\"rules\"") && text.contains("\"type\"") {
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
    let after_names: Vec<&str> = (text.lines().map(str::trim_start).filter(|line| line.starts_with(in_name)))
        .map(|line| line.trim_start_matches(|c| in_name(c) || c == ' ' || c == '\t'))
        .collect();
    let lines = |sign: &str| after_names.iter().filter(|rest| rest.starts_with(sign)).count();
    let counts =
        [(lines("::="), Notation::Ebnf), (lines("="), Notation::Abnf), (lines(":") - lines("::="), Notation::Lark)];
    counts.into_iter().max().filter(|best| best.0 > 0).map(|best| best.1)
}

pub(super) fn detect(text: &str, path: &Path) -> Result<Notation> {
    by_content(text).or_else(|| by_name(path)).or_else(|| by_definitions(text)).ok_or_else(|| {
        let choices: Vec<&str> = Notation::ALL.iter().map(|notation| notation.name()).collect();
        let cause = if text.trim().is_empty() { "the file is empty" } else { "cannot tell the grammar's notation" };
        Error::syntax(cause).with_help(format!("name the notation with --from: {}", choices.join(", ")))
    })
}
