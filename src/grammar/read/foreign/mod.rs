//! Notations that are not read, and how to recognise them.
//!
//! Several are close enough to one of ours to get through its reader with another meaning: a PEG's
//! `/` is ordered and ABNF's is not, and every bison file is also a flex file. [`lookalike`] stops
//! those, so it goes only by what ours never have. [`guess`] puts a name to a file that nothing
//! vouches for, or that could not be read anyway.

mod marks;
mod names;
mod sections;

use std::path::Path;

use super::antlr;
use super::code::in_identifier;
use crate::grammar::Notation;
use names::Foreign;

pub(super) use names::{by_name, notations_read};

/// What a file really is, if it has something that is at home in another notation and not in this
/// one.
pub(super) fn lookalike(text: &str, path: &Path, notation: Notation) -> Option<Foreign> {
    match notation {
        Notation::Flex => sections::other_than_flex(text),
        Notation::Abnf if marks::has_peg_operators(text) => guess(text).or(Some(names::PEGGY)),
        Notation::Ebnf if marks::is_gbnf(text) => Some(names::GBNF),
        Notation::Antlr if marks::is_antlr_3(text, path) => Some(names::ANTLR_3),
        Notation::TreeSitter if !text.trim_start().starts_with('{') => {
            guess(text).filter(|&other| other == names::GRAMMAR_JS)
        }
        _ => None,
    }
}

/// Whether a file has something that its notation's lookalikes lack.
pub(super) fn has_own_marks(text: &str, notation: Notation) -> bool {
    let has_line = |prefix: &str| text.lines().any(|line| line.starts_with(prefix));
    match notation {
        Notation::Abnf => marks::has_abnf_marks(text),
        Notation::Ebnf => marks::has_ebnf_marks(text),
        Notation::Flex => sections::other_than_flex(text).is_none() && has_line("%%"),
        Notation::Antlr => antlr::has_header(text),
        Notation::Lark => has_line("%import ") || has_line("%ignore "),
        Notation::TreeSitter => text.contains("\"rules\""),
    }
}

/// What a file most looks like, of the notations that are not read. The surest signs come first.
pub(super) fn guess(text: &str) -> Option<Foreign> {
    let has = |mark: &str| text.contains(mark);
    if has("grammar(") && (has("module.exports") || has("export default")) {
        Some(names::GRAMMAR_JS)
    } else if has("\"scopeName\"") {
        Some(names::TEXTMATE)
    } else if has("PARSER_BEGIN") {
        Some(names::JAVACC)
    } else if text.lines().any(|line| line.trim() == "grammar;") {
        Some(names::LALRPOP)
    } else if let Some(other) = sections::other_than_flex(text) {
        Some(other)
    } else if marks::has_angle_heads(text) {
        Some(names::ANGLE_BNF)
    } else if marks::defines_root(text) {
        Some(names::GBNF)
    } else if has("::=") {
        None
    } else {
        guess_by_definitions(text)
    }
}

/// What a file looks like by the way that its rules begin.
fn guess_by_definitions(text: &str) -> Option<Foreign> {
    // What follows the name, on each line that starts with one.
    let tails: Vec<&str> = text
        .lines()
        .map(str::trim_start)
        .filter(|line| line.starts_with(in_identifier))
        .map(|line| line.trim_start_matches(|c| in_identifier(c) || c == '-'))
        .map(str::trim_start)
        .collect();
    let defines_with = |sign: &str| tails.iter().any(|tail| tail.starts_with(sign));
    let bodies: Vec<&str> = tails
        .iter()
        .filter_map(|tail| tail.strip_prefix('='))
        .map(str::trim_start)
        .collect();

    if !bodies.is_empty() && bodies.iter().all(|body| marks::is_pest_body(body)) {
        Some(names::PEST)
    } else if defines_with("<-") || defines_with("←") {
        Some(names::PEG)
    } else if defines_with("->") && !defines_with(":") {
        Some(names::NEARLEY)
    } else if bodies.iter().any(|body| marks::is_iso_body(body)) {
        Some(names::ISO_EBNF)
    } else if !bodies.is_empty() && (marks::has_peg_operators(text) || marks::has_peg_signs(text)) {
        Some(names::PEGGY)
    } else {
        None
    }
}
