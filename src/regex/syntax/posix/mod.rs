//! POSIX's basic and extended expressions, as GNU grep and sed read them in the locale C.UTF-8.
//!
//! The two programs share glibc's parser, but not all its settings, and sed first replaces escapes
//! such as `\t`. Without the flag `s` or `m` a pattern is read as grep reads it, and refused if sed
//! would take it for another. With one of them it is read as sed reads it.
//!
//! In all methods, `start` is the offset at which the construct began, which is where its errors
//! are placed.

mod brackets;
mod escapes;
mod faults;
mod locale;
mod parser;
mod repeats;
mod sequence;

use super::outline::Outline;
use crate::error::Result;
use crate::question::Dialect;
use crate::regex::tree::{Tree, Units};
use parser::Parser;

pub(super) fn parse(
    source: &str,
    dialect: Dialect,
    flags: &str,
    outline: &mut Outline,
) -> Result<Tree> {
    let mut parser = Parser::new(source, dialect, flags);
    parser.outline = outline.fresh();
    let root = parser.pattern()?;
    parser.note_faults(&root);
    *outline = parser.outline;
    Ok(Tree {
        groups: parser.groups,
        units: if parser.is_sed {
            Units::Scalars
        } else {
            Units::Line
        },
        departures: parser.departures,
        ..Tree::plain(root, dialect)
    })
}

/// What a pattern has that means something else in Perl's descendants, and so is likely a mistake.
pub(crate) fn warnings(source: &str, dialect: Dialect, flags: &str) -> Vec<String> {
    if !dialect.is_posix() {
        return Vec::new();
    }
    let mut parser = Parser::new(source, dialect, flags);
    match parser.pattern() {
        Ok(_) => parser.warnings,
        Err(_) => Vec::new(),
    }
}
