//! The patterns of a tree-sitter grammar.

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::{Count, Expr};
use crate::text::quote;

/// A pattern as tree-sitter reads it: in the syntax of the `regex` crate, with `\w`, `\s` and `\d`
/// kept to ASCII.
pub(super) fn pattern(source: &str, flags: &str) -> Result<Expr> {
    let (mut plain, mut chars) = (String::new(), source.chars());
    while let Some(c) = chars.next() {
        match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('w')) => plain.push_str("[0-9A-Za-z_]"),
            (_, Some('W')) => plain.push_str("[^0-9A-Za-z_]"),
            (_, Some('s')) => plain.push_str(r"[\t-\r ]"),
            (_, Some('S')) => plain.push_str(r"[^\t-\r ]"),
            (_, Some('d')) => plain.push_str("[0-9]"),
            (_, Some('D')) => plain.push_str("[^0-9]"),
            (_, Some('0')) => plain.push_str(r"\x00"),
            (_, Some(c @ ('<' | '>'))) => plain.push(c),
            (c, escaped) => plain.extend([c].into_iter().chain(escaped)),
        }
    }
    let mut parser = regex_syntax::ParserBuilder::new();
    let parsed = parser
        .case_insensitive(flags.contains('i'))
        .nest_limit(50)
        .build()
        .parse(&plain);
    let failure = |cause: &str| {
        Error::syntax(format!(
            "the pattern {} cannot be read: {cause}",
            quote(source)
        ))
    };
    let hir = parsed.map_err(|cause| {
        failure(
            cause
                .to_string()
                .rsplit("error: ")
                .next()
                .unwrap_or_default(),
        )
    })?;
    lower(&hir).ok_or_else(|| failure("tree-sitter has no assertions"))
}

fn lower(hir: &Hir) -> Option<Expr> {
    Some(match hir.kind() {
        HirKind::Empty => Expr::EMPTY,
        HirKind::Literal(bytes) => {
            Expr::seq(String::from_utf8_lossy(&bytes.0).chars().map(Expr::char))
        }
        HirKind::Class(Class::Unicode(class)) => {
            let set = CharSet::from_ranges(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into())),
            );
            // tree-sitter does not let a caseless `s` match the long s.
            if set.ranges() == ['S', 's', 'ſ'].map(|c| (u32::from(c), u32::from(c))) {
                return Some(Expr::Chars(set.minus(&CharSet::single('ſ'.into()))));
            }
            Expr::Chars(set.minus(&CharSet::range(0xD800, 0xDFFF)))
        }
        HirKind::Class(Class::Bytes(class)) => Expr::Chars(CharSet::from_ranges(
            class
                .iter()
                .map(|range| (range.start().into(), range.end().into())),
        )),
        HirKind::Look(_) => return None,
        HirKind::Repetition(repeat) => {
            lower(&repeat.sub)?.repeat(Count::new(repeat.min, repeat.max))
        }
        HirKind::Capture(group) => lower(&group.sub)?,
        HirKind::Concat(items) => Expr::seq(items.iter().map(lower).collect::<Option<Vec<_>>>()?),
        HirKind::Alternation(items) => {
            Expr::alt(items.iter().map(lower).collect::<Option<Vec<_>>>()?)
        }
    })
}
