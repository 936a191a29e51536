//! The top of the grammar: a pattern is alternatives, each a sequence of pieces and their repeats.

use super::java::is_wide_class;
use super::parser::{Parser, Piece};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::question::Dialect::{Go, Java};
use crate::regex::tree::Node;

/// How the groups in some alternatives are numbered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    Consecutive,
    /// PCRE's `(?|...)`: each branch starts from the same number.
    BranchReset,
}

/// What a repeat would follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    /// The start of the sequence, or a piece that cannot be repeated.
    Nothing,
    Repeatable,
    Repeat,
}

impl Parser<'_> {
    /// Reads the whole text.
    pub(super) fn pattern(&mut self) -> Result<Node> {
        self.leading_options()?;
        let branches = self.alternatives(Numbering::Consecutive)?;
        if self.at < self.source.len() {
            let error = self.error(self.at, "this ) closes no group");
            return Err(error.with_help(r"write \) to match a parenthesis"));
        }
        Ok(Node::alt(branches))
    }

    /// Reads the branches up to a `)` or the end.
    pub(super) fn alternatives(&mut self, numbering: Numbering) -> Result<Vec<Node>> {
        let groups_before = self.groups.count;
        let mut groups_after = groups_before;
        let mut branches = Vec::new();
        loop {
            branches.push(self.sequence()?);
            groups_after = groups_after.max(self.groups.count);
            if !self.eat("|") {
                break;
            }
            if numbering == Numbering::BranchReset {
                self.groups.count = groups_before;
            }
        }
        self.groups.count = groups_after;
        Ok(branches)
    }

    /// Reads up to a `|`, a `)` or the end.
    fn sequence(&mut self) -> Result<Node> {
        let mut parts = Vec::new();
        let mut previous = Previous::Nothing;
        // The tree does not show whether the last part was written in parentheses.
        let mut is_group = false;
        loop {
            self.skip_ignored()?;
            if self.peek().is_none() || matches!(self.peek_syntax(), Some('|' | ')')) {
                self.outline.note_branch(self.at, &parts);
                return Ok(Node::concat(parts));
            }
            let start = self.at;
            if let Some(bounds) = self.bounds()? {
                let body = self.body_of_repeat(&mut parts, previous, start)?;
                let repeat = self.repeat(body, is_group, bounds, start)?;
                self.outline
                    .note_repeat(self.source, start..self.at, &repeat);
                parts.push(repeat);
                previous = Previous::Repeat;
                continue;
            }

            is_group = self.peek_syntax() == Some('(');
            let opening = self.outline.open(start);
            let piece = self.piece()?;
            let is_repeatable = match piece {
                Piece::Atom(_) => true,
                Piece::Anchor(_) => matches!(self.dialect, Java | Go),
                // In Go, a repeat after flags applies to what came before them.
                Piece::Directive => self.dialect == Go && previous != Previous::Nothing,
            };
            previous = if is_repeatable {
                Previous::Repeatable
            } else {
                Previous::Nothing
            };
            if let Piece::Atom(node) | Piece::Anchor(node) = piece {
                // A byte of a character has the place of the whole character.
                let end = self.at.max(self.source.ceil_char_boundary(start + 1));
                self.outline.close(opening, end, &node);
                parts.push(node);
            }
        }
    }

    /// Takes out of `parts` what the repeat at `start` applies to.
    fn body_of_repeat(
        &self,
        parts: &mut Vec<Node>,
        previous: Previous,
        start: usize,
    ) -> Result<Node> {
        if previous == Previous::Repeatable
            && let Some(body) = parts.pop()
        {
            return Ok(body);
        }
        // Java reads a count with nothing before it as a count of the empty word.
        if self.dialect == Java && self.source[start..].starts_with('{') {
            return Ok(Node::EMPTY);
        }
        if previous == Previous::Repeat {
            let error = self.error(start, "a repeat follows another");
            return Err(error.with_help("put the first in a group: (?:...)"));
        }
        let error = self.error(start, "there is nothing to repeat");
        Err(error.with_help(r"put \ before it to match it as it is"))
    }

    fn piece(&mut self) -> Result<Piece> {
        let start = self.at;
        let piece = match self.bump().unwrap_or_default() {
            c if self.quoting => Piece::Atom(self.literal(c.into())),
            // The sets inside a group are counted as they are read.
            '(' => return self.group(start),
            '[' => self.bracket(start)?,
            '\\' => self.escape(start)?,
            '.' => Piece::Atom(self.flags.dot()),
            '^' => Piece::Anchor(self.flags.caret()),
            '$' => Piece::Anchor(self.flags.dollar()),
            c => Piece::Atom(self.literal(c.into())),
        };
        if let Piece::Atom(Node::Set(set)) = &piece {
            self.count_ranges(set)?;
            if self.source[start..].starts_with(['[', '\\']) && is_wide_class(set) {
                self.has_wide_class = true;
            }
        }
        Ok(piece)
    }

    /// One character, with its other cases if case is ignored.
    pub(super) fn literal(&mut self, code: u32) -> Node {
        self.note_sharp_s(code);
        Node::set(self.flags.folded(CharSet::single(code)))
    }
}
