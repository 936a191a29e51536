//! The parser's state, and how it moves through the text.

use std::sync::Arc;

use super::locale::FOLD;
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::syntax::limits::{MAX_RANGES, too_large};
use crate::regex::syntax::outline::Outline;
use crate::regex::tree::{Departure, Node, Reach};

/// A pattern with more likely mistakes than this is told of the first ones.
const MOST_WARNINGS: usize = 4;

/// One item of a sequence, without the repeats that may follow it.
pub(super) enum Piece {
    Atom(Node),
    /// An assertion, which cannot be repeated.
    Anchor(Node),
}

/// Where in its branch a piece stands, which decides what `^`, `*` and `{` mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    First,
    AfterCaret,
    AfterOtherAnchor,
    AfterAtom,
}

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    /// Whether `(`, `|` and the like are operators as they stand. Otherwise they need a backslash.
    pub(super) is_extended: bool,
    /// Whether the pattern is read as sed reads it, for a text that may hold line breaks.
    pub(super) is_sed: bool,
    pub(super) ignore_case: bool,
    pub(super) multiline: bool,

    /// The offset of the next character to read.
    pub(super) at: usize,
    /// The offset after the last `\\` in brackets. No escape of sed's begins before it.
    pub(super) pair_end: usize,
    /// How many groups have been opened.
    pub(super) groups: u32,
    /// The groups that a backreference may name here: those that were closed on the way.
    pub(super) closed: Vec<u32>,
    /// How many groups are open.
    pub(super) depth: usize,
    /// How many repeats so far follow another. Each nests the tree one level deeper.
    pub(super) stacked_repeats: usize,
    /// How many ranges the sets so far hold.
    ranges: usize,

    pub(super) departures: Vec<Departure>,
    pub(super) warnings: Vec<String>,
    pub(super) outline: Outline,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a str, dialect: Dialect, flags: &str) -> Self {
        Self {
            source,
            is_extended: dialect == Dialect::Ere,
            is_sed: flags.contains(['s', 'm']),
            ignore_case: flags.contains('i'),
            multiline: flags.contains('m'),
            at: 0,
            pair_end: 0,
            groups: 0,
            closed: Vec::new(),
            depth: 0,
            stacked_repeats: 0,
            ranges: 0,
            departures: Vec::new(),
            warnings: Vec::new(),
            outline: Outline::default(),
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    /// Reads one character.
    pub(super) fn bump(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    /// Reads `text` if it is next, and says whether it was.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        if is_next {
            self.at += text.len();
        }
        is_next
    }

    /// Reads at most `most` digits.
    pub(super) fn digits(&mut self, radix: u32, most: usize) -> &'a str {
        let rest = self.rest();
        let digits = rest.chars().take(most).take_while(|c| c.is_digit(radix));
        let length = digits.count();
        self.at += length;
        &rest[..length]
    }

    /// How one of `(){}|+?` is written as an operator, given how a basic expression writes it.
    pub(super) fn operator(&self, basic: &'static str) -> &'static str {
        if self.is_extended { &basic[1..] } else { basic }
    }

    pub(super) fn is_at_operator(&self, basic: &'static str) -> bool {
        self.rest().starts_with(self.operator(basic))
    }

    pub(super) fn eat_operator(&mut self, basic: &'static str) -> bool {
        self.eat(self.operator(basic))
    }

    /// The node for a set, which counts towards the limit on memory.
    pub(super) fn set(&mut self, set: impl Into<Arc<CharSet>>) -> Result<Node> {
        let set = set.into();
        self.ranges += set.ranges().len();
        if self.ranges > MAX_RANGES {
            return Err(too_large(self.source, self.at));
        }
        Ok(Node::Set(set))
    }

    /// One character, with its other cases if case is ignored.
    pub(super) fn literal(&self, c: char) -> Node {
        if self.ignore_case {
            Node::set(FOLD.close(&CharSet::single(c.into())))
        } else {
            Node::char(c)
        }
    }

    /// What `.` and a negated bracket expression never match.
    pub(super) fn line_breaks(&self) -> CharSet {
        if self.multiline {
            CharSet::single('\n'.into())
        } else {
            CharSet::default()
        }
    }

    /// Notes that the programs may not follow the tree. `fault` completes "the ere engine ...".
    pub(super) fn depart(&mut self, fault: &'static str, reach: Reach) {
        Departure::note(&mut self.departures, fault, reach, self.source);
    }

    pub(super) fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        Error::syntax(message).at(self.source, at)
    }

    /// For what a program accepts, but with no one meaning.
    pub(super) fn unsupported(&self, at: usize, message: impl Into<String>) -> Error {
        Error::unsupported(message).at(self.source, at)
    }
}
