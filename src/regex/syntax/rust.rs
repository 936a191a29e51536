//! Patterns of the `regex` crate, read by its own parser.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::{MAX_RANGES, too_large};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::tree::unicode::{ASCII_WORD, WORD, from_class, spans};
use crate::regex::tree::{MAX_NESTING, Node, Tree, Units};

/// More ranges than any one escape stands for.
const RANGES_PER_ESCAPE: usize = 1_000;

pub(super) fn parse(source: &str, flags: &str) -> Result<Tree> {
    let is_class = |&(at, _): &(usize, &str)| source[at + 1..].starts_with(['p', 'P', 'w', 'W']);
    if let Some((at, _)) = source
        .match_indices('\\')
        .filter(is_class)
        .nth(MAX_RANGES / RANGES_PER_ESCAPE)
    {
        return Err(too_large(source, at));
    }
    let mut builder = ParserBuilder::new();
    builder
        .nest_limit(MAX_NESTING as u32)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'));
    builder
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'));
    builder
        .swap_greed(flags.contains('U'))
        .crlf(flags.contains('R'));
    let hir = builder.build().parse(source).map_err(|error| match error {
        regex_syntax::Error::Parse(e) => {
            Error::syntax(e.kind().to_string()).at(source, e.span().start.offset)
        }
        regex_syntax::Error::Translate(e) => {
            Error::syntax(e.kind().to_string()).at(source, e.span().start.offset)
        }
        other => Error::syntax(other.to_string()),
    })?;
    let mut names = Vec::new();
    let root = translate(&hir, &mut names);
    let groups = root.groups().map(|group| group.0).max().unwrap_or(0);
    Ok(Tree {
        root,
        groups,
        names,
        units: Units::Scalars,
        dialect: Dialect::Rust,
        departures: Vec::new(),
    })
}

fn translate(hir: &Hir, names: &mut Vec<(u32, String)>) -> Node {
    match hir.kind() {
        HirKind::Empty => Node::EMPTY,
        // The parser refuses whatever could match anything but UTF-8.
        HirKind::Literal(text) => Node::concat(
            String::from_utf8_lossy(&text.0)
                .chars()
                .map(Node::char)
                .collect(),
        ),
        HirKind::Class(Class::Unicode(class)) => Node::set(from_class(class)),
        HirKind::Class(Class::Bytes(class)) => Node::set(CharSet::from_ranges(
            class
                .iter()
                .map(|range| (range.start().into(), range.end().into())),
        )),
        HirKind::Look(look) => assertion(*look),
        HirKind::Repetition(repeat) => translate(&repeat.sub, names).repeat(
            repeat.min,
            repeat.max,
            repeat.greedy,
            Dialect::Rust,
        ),
        HirKind::Capture(group) => {
            names.extend(
                group
                    .name
                    .as_deref()
                    .map(|name| (group.index, name.to_owned())),
            );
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
    let is_ascii = regex_syntax::hir::LookSet::singleton(look).contains_word_ascii();
    let word = || {
        Node::set(if is_ascii {
            ASCII_WORD.clone()
        } else {
            WORD.clone()
        })
    };
    match look {
        Start => Node::text_start(),
        End => Node::text_end(),
        StartLF => Node::line_start(&spans("\n\n")),
        EndLF => Node::line_end(&spans("\n\n")),
        StartCRLF => Node::line_start(&spans("\n\n\r\r")).then(Node::outside_crlf()),
        EndCRLF => Node::line_end(&spans("\n\n\r\r")).then(Node::outside_crlf()),
        WordAscii | WordUnicode => Node::boundary(word(), word(), false),
        WordAsciiNegate | WordUnicodeNegate => Node::boundary(word(), word(), true),
        WordStartAscii | WordStartUnicode => word().not_behind().then(word().ahead()),
        WordEndAscii | WordEndUnicode => word().behind().then(word().not_ahead()),
        WordStartHalfAscii | WordStartHalfUnicode => word().not_behind(),
        WordEndHalfAscii | WordEndHalfUnicode => word().not_ahead(),
    }
}
