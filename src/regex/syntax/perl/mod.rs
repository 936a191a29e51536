//! One recursive-descent parser for the dialects that descend from Perl: Python, PCRE, Java and Go.
//!
//! [`parser`] holds its state. Each construct is read by methods in a file of its own, starting
//! from [`sequence`]. In all of them, `start` is the offset at which the construct began, which is
//! where its errors are placed.
//!
//! Flags are applied as the pattern is read: [`anchors`] and [`named`] say what they make of `^`,
//! `\w` and the like.

mod anchors;
mod blocks;
mod bytes;
mod character_names;
mod classes;
mod conditionals;
mod escapes;
mod extended_classes;
mod flags;
mod groups;
mod inline_flags;
mod java;
mod lookarounds;
mod named;
mod parser;
mod references;
mod repeats;
pub(super) mod ruby;
mod sequence;
mod verbs;

use super::outline::Outline;
use super::reading::Reading;
use super::versions::{Change, Rules};
use crate::error::{Error, Result};
use crate::question::Dialect::{self, Java, Python};
use crate::regex::tree::{AfterEmpty, Node, Tree, Units, WHOLE_PATTERN};
use flags::{ASCII_AND_UNICODE, Flags};
use parser::Parser;

pub(super) fn parse(
    source: &str,
    dialect: Dialect,
    letters: &str,
    rules: &Rules,
    reading: Reading,
    outline: &mut Outline,
) -> Result<Tree> {
    if dialect == Python && letters.contains('a') && letters.contains('u') {
        return Err(Error::usage(ASCII_AND_UNICODE));
    }
    let flags = Flags::new(dialect, letters, rules);
    let mut parser = Parser::new(source, flags, reading);
    parser.outline = outline.fresh();
    let mut root = parser.pattern()?;
    if parser.needs_second_pass {
        let all_groups = parser.groups;
        parser = Parser::new(source, flags, reading);
        parser.all_groups = Some(all_groups);
        parser.outline = outline.fresh();
        root = parser.pattern()?;
    }
    *outline = std::mem::take(&mut parser.outline);

    if letters.contains('A') {
        root = anchored(root)?;
    }
    if letters.contains('r') && !rules.has(Change::AsciiFlags) {
        return Err(Error::syntax("the modifier r needs PHP 8.4 or later"));
    }
    if dialect == Java {
        parser.note_search_inside_pair(&root);
    }
    let units = match dialect {
        _ if parser.flags.bytes => {
            // The sets of an outline must stay equal to those of its tree.
            if !outline.is_wanted() {
                bytes::keep_only_bytes(&mut root);
            }
            Units::Bytes
        }
        Python => Units::CodePoints,
        Java => Units::Paired,
        _ => Units::Scalars,
    };
    let mut after_empty = AfterEmpty::of(rules.family());
    // The two loops find different matches only of a pattern with `\G`.
    if rules.family() == Dialect::Pcre
        && root.walk().any(|node| *node == Node::SearchStart)
        && rules.has(Change::NextMatch)
    {
        after_empty = AfterEmpty::SearchAgain;
    }
    Ok(Tree {
        root,
        groups: parser.groups.count,
        names: parser.groups.names,
        units,
        dialect: rules.family(),
        after_empty,
        departures: parser.departures,
    })
}

/// Applies PCRE's flag `A`. The anchor becomes a part of the tree, so a call of the whole pattern
/// would wrongly take it in.
fn anchored(root: Node) -> Result<Node> {
    if root.walk().any(|node| *node == Node::Call(WHOLE_PATTERN)) {
        let message = "the flag A is not supported in a pattern that calls itself";
        return Err(Error::unsupported(message));
    }
    Ok(Node::SearchStart.then(root))
}
