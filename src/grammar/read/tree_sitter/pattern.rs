//! The patterns of a tree-sitter grammar.

use regex_syntax::hir::{Class, Hir, HirKind, Literal};

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::{Count, Expr};
use crate::text::quote;

/// How deeply a pattern may nest.
const MAX_DEPTH: u32 = 50;

/// A pattern as tree-sitter reads it.
pub(super) fn parse(source: &str, flags: &str) -> Result<Expr> {
    let unreadable = |cause: &str| {
        Error::syntax(format!(
            "the pattern {} cannot be read: {cause}",
            quote(source)
        ))
    };
    let mut parser = regex_syntax::ParserBuilder::new()
        .case_insensitive(flags.contains('i'))
        .nest_limit(MAX_DEPTH)
        .build();
    let hir = parser.parse(&for_regex_crate(source)).map_err(|cause| {
        // The message first draws the pattern, and ends with the cause.
        let message = cause.to_string();
        unreadable(message.rsplit("error: ").next().unwrap_or_default())
    })?;
    lower(&hir).ok_or_else(|| unreadable("tree-sitter has no assertions"))
}

/// tree-sitter has the syntax of the `regex` crate, but with `\w`, `\s` and `\d` kept to ASCII, and
/// with a few escapes of JavaScript.
fn for_regex_crate(source: &str) -> String {
    let mut plain = String::new();
    let mut chars = source.chars();
    while let Some(c) = chars.next() {
        if c != '\\' {
            plain.push(c);
            continue;
        }
        match chars.next() {
            Some('w') => plain.push_str("[0-9A-Za-z_]"),
            Some('W') => plain.push_str("[^0-9A-Za-z_]"),
            Some('s') => plain.push_str(r"[\t-\r ]"),
            Some('S') => plain.push_str(r"[^\t-\r ]"),
            Some('d') => plain.push_str("[0-9]"),
            Some('D') => plain.push_str("[^0-9]"),
            Some('0') => plain.push_str(r"\x00"),
            Some(bracket @ ('<' | '>')) => plain.push(bracket),
            Some(other) => plain.extend([c, other]),
            None => plain.push(c),
        }
    }
    plain
}

/// Nothing if the pattern has an assertion.
fn lower(hir: &Hir) -> Option<Expr> {
    let all = |items: &[Hir]| items.iter().map(lower).collect::<Option<Vec<_>>>();
    Some(match hir.kind() {
        HirKind::Empty => Expr::EMPTY,
        HirKind::Literal(Literal(bytes)) => {
            Expr::seq(String::from_utf8_lossy(bytes).chars().map(Expr::char))
        }
        HirKind::Class(class) => Expr::Chars(members(class)),
        HirKind::Look(_) => return None,
        HirKind::Repetition(repeat) => {
            lower(&repeat.sub)?.repeat(Count::new(repeat.min, repeat.max))
        }
        HirKind::Capture(group) => lower(&group.sub)?,
        HirKind::Concat(items) => Expr::seq(all(items)?),
        HirKind::Alternation(items) => Expr::alt(all(items)?),
    })
}

fn members(class: &Class) -> CharSet {
    let set = match class {
        Class::Unicode(class) => CharSet::from_ranges(
            class
                .iter()
                .map(|own| (own.start().into(), own.end().into())),
        ),
        Class::Bytes(class) => CharSet::from_ranges(
            class
                .iter()
                .map(|own| (own.start().into(), own.end().into())),
        ),
    };
    // tree-sitter does not let a caseless `s` match the long s.
    if set.ranges() == ['S', 's', 'ſ'].map(|c| (u32::from(c), u32::from(c))) {
        return set.minus(&CharSet::single('ſ'.into()));
    }
    let surrogates = CharSet::range(0xD800, 0xDFFF);
    set.minus(&surrogates)
}
