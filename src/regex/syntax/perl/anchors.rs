//! What the flags make of `.`, `^`, `$`, `\Z` and `\b`.

use super::flags::Flags;
use super::named;
use crate::alphabet::CharSet;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::syntax::reading::Reading;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;
use crate::regex::tree::unicode::char_class;

impl Flags<'_> {
    pub(super) fn dot(&self) -> Node {
        if self.dot_all {
            Node::any()
        } else {
            Node::set(self.line_breaks().complement())
        }
    }

    pub(super) fn caret(&self) -> Node {
        if !self.multiline {
            return Node::text_start();
        }
        let before_end = || Node::any().ahead();
        match self.dialect {
            // No line starts after a line break that ends the text.
            Pcre => Node::text_start().or(Node::char('\n').behind().then(before_end())),
            // Nor, in Java, does one start in an empty text.
            Java => self.outside_crlf(Node::line_start(&self.line_breaks()).then(before_end())),
            _ => Node::line_start(&self.line_breaks()),
        }
    }

    pub(super) fn dollar(&self) -> Node {
        if self.multiline {
            self.outside_crlf(Node::line_end(&self.line_breaks()))
        } else if self.dialect == Go || self.dollar_at_end_only {
            Node::text_end()
        } else {
            self.end_of_last_line()
        }
    }

    /// At the end, or before a line break that ends the text.
    pub(super) fn end_of_last_line(&self) -> Node {
        let mut endings = vec![Node::EMPTY, Node::set(self.line_breaks())];
        if self.has_unicode_line_breaks() {
            endings.push(Node::char('\r').then(Node::char('\n')));
        }
        self.outside_crlf(Node::Alt(endings).then(Node::text_end()).ahead())
    }

    /// `\b`, or `\B` if `negated`.
    pub(super) fn boundary(&self, negated: bool, reading: Reading) -> Node {
        if self.dialect == Java {
            let edition = self.rules.edition();
            return if self.unicode {
                Node::java_unicode_boundary(edition, negated)
            } else if reading == Reading::OfFirstProofs {
                Node::first_java_boundary(negated)
            } else {
                Node::java_boundary(edition, self.rules.has(Change::AsciiBoundary), negated)
            };
        }
        // Go's `\w` grows when case is ignored, but its `\b` stays the same.
        let with_case = Self {
            ignore_case: false,
            ..*self
        };
        let word = Node::set(named::shorthand('w', &with_case));
        let boundary = Node::boundary(word.clone(), word, negated);
        if negated && self.dialect == Python && !self.rules.has(Change::NonBoundaryInEmptyText) {
            let text_is_empty = Node::text_start().then(Node::text_end());
            return boundary.then(text_is_empty.not_ahead());
        }
        boundary
    }

    fn has_unicode_line_breaks(&self) -> bool {
        self.dialect == Java && !self.unix_lines
    }

    fn line_breaks(&self) -> CharSet {
        if self.has_unicode_line_breaks() {
            char_class("\n\r\u{85}\u{2028}\u{2029}")
        } else {
            char_class("\n")
        }
    }

    /// Keeps an anchor from matching inside a `\r\n`, where that is one line break.
    fn outside_crlf(&self, anchor: Node) -> Node {
        if self.has_unicode_line_breaks() {
            anchor.then(Node::outside_crlf())
        } else {
            anchor
        }
    }
}
