//! The top of the grammar: alternatives, sequences, groups, and the places where `^` and `$` anchor.

use super::parser::{Parser, Piece, Place};
use crate::error::Result;
use crate::regex::syntax::limits::too_deep;
use crate::regex::tree::{MAX_NESTING, Node, Reach};

/// The last group that a backreference can name.
const LAST_REFERABLE_GROUP: u32 = 9;

impl Parser<'_> {
    /// Reads the whole text.
    pub(super) fn pattern(&mut self) -> Result<Node> {
        if let Some(at) = self.source.find('\n') {
            let error = self.unsupported(at, "a line break ends the pattern in grep and sed");
            let bar = self.operator(r"\|");
            let help = format!(r"join the lines with {bar}, or for sed write \n and use --flags s");
            return Err(error.with_help(help));
        }
        self.alternatives()
    }

    /// Reads the branches up to the end of the group or of the text.
    fn alternatives(&mut self) -> Result<Node> {
        let closed_before = self.closed.len();
        let mut closed_in_branches = Vec::new();
        let mut branches = Vec::new();
        loop {
            branches.push(self.sequence()?);
            // One branch cannot refer to the groups of another.
            closed_in_branches.extend(self.closed.drain(closed_before..));
            if !self.eat_operator(r"\|") {
                break;
            }
        }
        self.closed.extend(closed_in_branches);
        Ok(Node::alt(branches))
    }

    fn is_at_end_of_branch(&self) -> bool {
        self.rest().is_empty()
            || self.is_at_operator(r"\|")
            || self.depth > 0 && self.is_at_operator(r"\)")
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut parts = Vec::new();
        let mut place = Place::First;
        while !self.is_at_end_of_branch() {
            let is_caret = self.rest().starts_with('^');
            let opening = self.outline.open(self.at);
            let piece = self.piece(place)?;
            let (Piece::Atom(node) | Piece::Anchor(node)) = &piece;
            self.outline.close(opening, self.at, node);
            let (node, next_place) = match piece {
                Piece::Atom(node) => (self.repeats(node)?, Place::AfterAtom),
                Piece::Anchor(node) if is_caret => (node, Place::AfterCaret),
                Piece::Anchor(node) => (node, Place::AfterOtherAnchor),
            };
            parts.push(node);
            place = next_place;
        }
        self.outline.note_branch(self.at, &parts);
        Ok(Node::concat(parts))
    }

    fn piece(&mut self, place: Place) -> Result<Piece> {
        let start = self.at;
        if let Some(node) = self.repeat_of_nothing(place)? {
            return Ok(Piece::Atom(node));
        }
        if self.eat_operator(r"\(") {
            return self.group(start).map(Piece::Atom);
        }
        if self.eat_operator(r"\)") {
            return self.unmatched_parenthesis(start).map(Piece::Atom);
        }
        Ok(match self.bump().unwrap_or_default() {
            '\\' => self.escape(start)?,
            '[' => Piece::Atom(self.bracket(start)?),
            '.' if self.multiline => Piece::Atom(Node::set(self.line_breaks().complement())),
            '.' => Piece::Atom(Node::any()),
            '^' if self.is_extended || place == Place::First => {
                Piece::Anchor(Node::line_start(&self.line_breaks()))
            }
            '$' if self.is_extended || self.is_at_end_of_branch() => {
                Piece::Anchor(Node::line_end(&self.line_breaks()))
            }
            '$' if self.rest().len() > 1 && self.rest().starts_with([')', '|']) => {
                let message = "grep and sed take this $ both for an anchor and for text";
                let help = r"write \$ to match a dollar; an operator needs a backslash, as in \|";
                return Err(self.unsupported(start, message).with_help(help));
            }
            c => {
                self.warn_of_extended_syntax(c);
                Piece::Atom(self.literal(c))
            }
        })
    }

    /// In a basic expression, warns of a character that an extended one has as an operator.
    fn warn_of_extended_syntax(&mut self, c: char) {
        if !self.is_extended && "|+?{".contains(c) {
            self.warn(format!(
                r"{c} matches itself in a basic expression; the operator is \{c}"
            ));
        }
    }

    /// Reads what follows the opening of a group.
    fn group(&mut self, start: usize) -> Result<Node> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.source, start));
        }
        if self.is_extended && self.rest().starts_with('?') {
            let error = self.unsupported(start, "grep and sed have no groups that begin with (?");
            let help = "write a plain group (...); for grep -P, use --dialect pcre";
            return Err(error.with_help(help));
        }
        self.groups += 1;
        let number = self.groups;
        self.depth += 1;
        let body = self.alternatives()?;
        self.depth -= 1;
        if !self.eat_operator(r"\)") {
            let closing = self.operator(r"\)");
            let error = self.error(start, "this group is never closed");
            return Err(error.with_help(format!("add {closing}, or write [(] for a parenthesis")));
        }
        if number <= LAST_REFERABLE_GROUP {
            self.closed.push(number);
        }
        Ok(Node::Group(number, Box::new(body)))
    }

    /// Only `grep -E` accepts one, as text.
    fn unmatched_parenthesis(&mut self, start: usize) -> Result<Node> {
        if self.is_sed || !self.is_extended {
            let error = self.error(start, "this parenthesis closes no group");
            return Err(error.with_help("write [)] to match a parenthesis"));
        }
        // `grep -x` puts the text in a group, which this closes too early unless it comes last.
        let is_harmless = self.rest().is_empty() && !self.source.contains('|');
        if !is_harmless {
            self.depart("misreads an unmatched ) under grep -x", Reach::WholeText);
        }
        Ok(Node::char(')'))
    }
}
