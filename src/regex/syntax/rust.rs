//! Patterns of the `regex` crate, read by its own parser.

use std::sync::Arc;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Literal, Look, LookSet};

use super::limits::{MAX_RANGES, too_large};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::tree::unicode::{ASCII_WORD, WORD, char_class, from_class};
use crate::regex::tree::{AfterEmpty, MAX_NESTING, Node, Tree, Units};

/// More ranges than any one escape stands for.
const RANGES_PER_ESCAPE: usize = 1_000;

pub(super) fn parse(source: &str, flags: &str) -> Result<Tree> {
    check_size(source)?;
    let mut parser = ParserBuilder::new()
        .nest_limit(MAX_NESTING as u32)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'))
        .swap_greed(flags.contains('U'))
        .crlf(flags.contains('R'))
        .build();
    let hir = parser
        .parse(source)
        .map_err(|error| placed(error, source))?;
    let mut names = Vec::new();
    let root = translate(&hir, &mut names);
    let groups = root.last_group();
    Ok(Tree {
        root,
        groups,
        names,
        units: Units::Scalars,
        dialect: Dialect::Rust,
        after_empty: AfterEmpty::of(Dialect::Rust),
        departures: Vec::new(),
    })
}

/// The parser builds every set before any can be counted, so the limit is checked on an estimate.
fn check_size(source: &str) -> Result<()> {
    let mut large_classes = source
        .match_indices('\\')
        .map(|(at, _)| at)
        .filter(|at| source[at + 1..].starts_with(['p', 'P', 'w', 'W']));
    match large_classes.nth(MAX_RANGES / RANGES_PER_ESCAPE) {
        Some(at) => Err(too_large(source, at)),
        None => Ok(()),
    }
}

fn placed(error: regex_syntax::Error, source: &str) -> Error {
    let (message, span) = match &error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
        other => return Error::syntax(other.to_string()),
    };
    Error::syntax(message).at(source, span.start.offset)
}

/// The groups that have names are added to `names`.
pub(super) fn translate(hir: &Hir, names: &mut Vec<(u32, String)>) -> Node {
    match hir.kind() {
        HirKind::Empty => Node::EMPTY,
        HirKind::Literal(Literal(bytes)) => {
            // Nothing is lost: the parser refuses whatever could match anything but UTF-8.
            let text = String::from_utf8_lossy(bytes);
            Node::concat(text.chars().map(Node::char).collect())
        }
        HirKind::Class(Class::Unicode(class)) => Node::set(from_class(class)),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class
                .iter()
                .map(|range| (range.start().into(), range.end().into()));
            Node::set(CharSet::from_ranges(ranges))
        }
        HirKind::Look(look) => assertion(*look),
        HirKind::Repetition(repeat) => {
            let body = translate(&repeat.sub, names);
            body.repeat(repeat.min, repeat.max, repeat.greedy, Dialect::Rust)
        }
        HirKind::Capture(group) => {
            if let Some(name) = &group.name {
                names.push((group.index, name.to_string()));
            }
            Node::Group(group.index, Box::new(translate(&group.sub, names)))
        }
        HirKind::Concat(parts) => {
            Node::Concat(parts.iter().map(|part| translate(part, names)).collect())
        }
        HirKind::Alternation(parts) => {
            Node::Alt(parts.iter().map(|part| translate(part, names)).collect())
        }
    }
}

fn assertion(look: Look) -> Node {
    use Look::*;
    let is_ascii = LookSet::singleton(look).contains_word_ascii();
    let word_chars = if is_ascii { &ASCII_WORD } else { &WORD };
    let word = || Node::set(Arc::clone(word_chars));
    match look {
        Start => Node::text_start(),
        End => Node::text_end(),
        StartLF => Node::line_start(&char_class("\n")),
        EndLF => Node::line_end(&char_class("\n")),
        StartCRLF => Node::line_start(&char_class("\n\r")).then(Node::outside_crlf()),
        EndCRLF => Node::line_end(&char_class("\n\r")).then(Node::outside_crlf()),
        WordAscii | WordUnicode => Node::boundary(word(), word(), false),
        WordAsciiNegate | WordUnicodeNegate => Node::boundary(word(), word(), true),
        WordStartAscii | WordStartUnicode => word().not_behind().then(word().ahead()),
        WordEndAscii | WordEndUnicode => word().behind().then(word().not_ahead()),
        WordStartHalfAscii | WordStartHalfUnicode => word().not_behind(),
        WordEndHalfAscii | WordEndHalfUnicode => word().not_ahead(),
    }
}
