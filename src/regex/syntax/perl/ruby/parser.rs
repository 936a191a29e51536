//! The parser's state: that of the shared parser, and Ruby's own options.

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::syntax::limits::too_deep;
use crate::regex::syntax::perl::flags::Flags;
use crate::regex::syntax::perl::parser::Parser;
use crate::regex::syntax::reading::Reading;
use crate::regex::syntax::versions::{Change, Rules};
use crate::regex::tree::edition::Edition;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::{Departure, MAX_NESTING, Node, Reach};

/// How far the named classes reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repertoire {
    /// `(?d)`: `\d`, `\s` and `\w` are ASCII, but `\b` and `[:alpha:]` are not.
    Default,
    /// `(?a)`
    Ascii,
    /// `(?u)`
    Unicode,
}

/// The options in force at some place in a pattern.
#[derive(Clone, Copy)]
pub(super) struct Options {
    pub(super) ignore_case: bool,
    /// Ruby's `m`.
    pub(super) dot_all: bool,
    pub(super) verbose: bool,
    pub(super) repertoire: Repertoire,
    pub(super) in_lookbehind: bool,
}

/// One item of a sequence, without the repeats that may follow it.
pub(super) enum Piece {
    /// Characters, which can be folded together with those beside them.
    Text(Vec<Letter>),
    Other(Node),
}

/// A character, and how Onigmo strings it together with its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Letter {
    pub(super) code: u32,
    pub(super) joins_previous: bool,
    pub(super) joins_next: bool,
}

impl Letter {
    pub(super) fn plain(code: impl Into<u32>) -> Self {
        Self {
            code: code.into(),
            joins_previous: true,
            joins_next: true,
        }
    }

    /// One that is written as a number. In ASCII, that stands alone.
    pub(super) fn numbered(code: u32) -> Self {
        let is_ascii = code < 0x80;
        Self {
            code,
            joins_previous: !is_ascii,
            joins_next: !is_ascii,
        }
    }
}

/// A node that Onigmo sees neither as a choice nor as a repeat.
pub(super) fn sealed(node: Node) -> Node {
    match node {
        Node::Alt(_) | Node::Repeat { .. } => Node::Concat(vec![node]),
        _ => node,
    }
}

pub(super) struct Ruby<'a> {
    pub(super) text: Parser<'a>,
    pub(super) options: Options,
    pub(super) rules: &'a Rules,
    /// How many groups have been opened, with those that a named group keeps from capturing.
    pub(super) parentheses: u32,
    /// The capture groups that are open.
    pub(super) open_groups: Vec<u32>,
    /// How many groups, classes and options are open, and how many repeats so far follow another.
    depth: usize,
}

impl<'a> Ruby<'a> {
    pub(super) fn new(source: &'a str, letters: &str, rules: &'a Rules) -> Self {
        let flags = Flags::new(Dialect::Ruby, letters, rules);
        Self {
            text: Parser::new(source, flags, Reading::Current),
            options: Options {
                ignore_case: letters.contains('i'),
                dot_all: letters.contains('m'),
                verbose: letters.contains('x'),
                repertoire: Repertoire::Default,
                in_lookbehind: false,
            },
            rules,
            parentheses: 0,
            open_groups: Vec::new(),
            depth: 0,
        }
    }

    pub(super) fn has(&self, change: Change) -> bool {
        self.rules.has(change)
    }

    pub(super) fn edition(&self) -> Edition {
        self.rules.edition()
    }

    /// How case is ignored, if it is.
    pub(super) fn fold(&self) -> Option<Fold> {
        self.options
            .ignore_case
            .then(|| Fold::Simple(self.edition()))
    }

    /// Whether groups without a name capture nothing. That is known only on the second pass.
    pub(super) fn has_named_groups(&self) -> bool {
        let all_groups = self.text.all_groups.as_ref();
        all_groups.is_some_and(|groups| !groups.names.is_empty())
    }

    /// Counts one more level of the tree towards the limit on nesting.
    pub(super) fn deepen(&mut self, start: usize) -> Result<()> {
        if self.depth >= MAX_NESTING {
            return Err(too_deep(self.text.source, start));
        }
        self.depth += 1;
        Ok(())
    }

    /// Reads the inside of a group or a class. Options that are set in there end with it.
    pub(super) fn nested<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer_options = self.options;
        self.deepen(start)?;
        let inside = read(self)?;
        self.depth -= 1;
        self.options = outer_options;
        Ok(inside)
    }

    /// The node for a set, which counts towards the limit on memory.
    pub(super) fn set(&mut self, set: CharSet) -> Result<Node> {
        self.text.count_ranges(&set)?;
        Ok(Node::set(set))
    }

    /// Notes that the engine may not follow the tree. `fault` completes "the ruby engine ...".
    pub(super) fn depart(&mut self, fault: &'static str, reach: Reach) {
        Departure::note(&mut self.text.departures, fault, reach, self.text.source);
    }

    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        self.text.error(at, message)
    }

    pub(super) fn unsupported(&self, at: usize, what: &str) -> Error {
        self.text.unsupported(at, what)
    }
}
