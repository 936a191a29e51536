//! The flags of Python, PCRE, Java and Go, and what they make of `.`, `^`, `$` and `\b`.

use std::sync::LazyLock;

use super::named;
use crate::alphabet::CharSet;
use crate::question::Dialect::{self, Go, Java, Pcre, Python};
use crate::regex::tree::Node;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::{Shared, WORD, spans, table};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flags {
    pub(super) dialect: Dialect,
    pub(super) ignore_case: bool,
    multiline: bool,
    dot_all: bool,
    pub(super) verbose: bool,
    /// PCRE's `xx`: blanks inside a class are ignored too.
    pub(super) verbose_classes: bool,
    /// Whether `\d`, `\s`, `\w` and the POSIX classes reach beyond ASCII.
    pub(super) unicode: bool,
    unicode_case: bool,
    unix_lines: bool,
    dollar_at_end_only: bool,
    pub(super) ungreedy: bool,
    pub(super) named_captures_only: bool,
    pub(super) duplicate_names: bool,
}

impl Flags {
    pub(super) fn new(dialect: Dialect, letters: &str) -> Self {
        let mut flags = Self {
            dialect,
            unicode: dialect == Python,
            ..Self::default()
        };
        letters
            .chars()
            .for_each(|letter| _ = flags.set(letter, true));
        if dialect == Pcre {
            flags.unicode = letters.contains('u');
            flags.dollar_at_end_only = letters.contains('D');
            flags.verbose_classes = letters.contains("xx");
        }
        flags
    }

    /// Turns an inline flag on or off, and says whether the dialect has it.
    pub(super) fn set(&mut self, letter: char, on: bool) -> bool {
        match (letter, self.dialect) {
            ('i', _) => self.ignore_case = on,
            ('m', _) => self.multiline = on,
            ('s', _) => self.dot_all = on,
            ('x', Python | Pcre | Java) => (self.verbose, self.verbose_classes) = (on, false),
            ('a' | 'u', Python) if on => self.unicode = letter == 'u',
            ('u', Java) => self.unicode_case = on,
            ('U', Java) => (self.unicode, self.unicode_case) = (on, on),
            ('d', Java) => self.unix_lines = on,
            ('U', Pcre | Go) => self.ungreedy = on,
            ('n', Pcre) => self.named_captures_only = on,
            ('J', Pcre) => self.duplicate_names = on,
            _ => return false,
        }
        true
    }

    pub(super) fn fold(&self) -> Option<Fold> {
        self.ignore_case.then_some(match self.dialect {
            Python if self.unicode => Fold::Python,
            Java if self.unicode_case => Fold::Java,
            Python | Java => Fold::Ascii,
            _ => Fold::Simple,
        })
    }

    pub(super) fn folded(&self, set: CharSet) -> CharSet {
        self.fold().map(|fold| fold.close(&set)).unwrap_or(set)
    }

    fn has_many_line_breaks(&self) -> bool {
        self.dialect == Java && !self.unix_lines
    }

    fn line_breaks(&self) -> CharSet {
        spans(if self.has_many_line_breaks() {
            "\n\n\r\r\u{85}\u{85}\u{2028}\u{2029}"
        } else {
            "\n\n"
        })
    }

    fn outside_crlf(&self, node: Node) -> Node {
        if self.has_many_line_breaks() {
            node.then(Node::outside_crlf())
        } else {
            node
        }
    }

    pub(super) fn dot(&self) -> Node {
        if self.dot_all {
            Node::any()
        } else {
            Node::set(self.line_breaks().complement())
        }
    }

    pub(super) fn caret(&self) -> Node {
        match self.dialect {
            _ if !self.multiline => Node::text_start(),
            Pcre => Node::text_start().or(Node::char('\n').behind().then(Node::any().ahead())),
            Java => {
                self.outside_crlf(Node::line_start(&self.line_breaks()).then(Node::any().ahead()))
            }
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
        endings.extend(
            self.has_many_line_breaks()
                .then(|| Node::char('\r').then(Node::char('\n'))),
        );
        self.outside_crlf(Node::Alt(endings).then(Node::text_end()).ahead())
    }

    pub(super) fn boundary(&self, negated: bool) -> Node {
        static BASE: Shared = LazyLock::new(|| table("L Nd").into());
        static MARK: Shared = LazyLock::new(|| table("Mn").into());
        let word = match self.dialect {
            Java if self.unicode => Node::set(WORD.clone()),
            Java => {
                // Java 17 takes letters and digits of any script, with the accents that follow
                // them.
                let (base, mark) = (Node::set(BASE.clone()), Node::set(MARK.clone()));
                let letter = base.clone().then(mark.clone().star());
                let after = Node::Alt(vec![
                    base,
                    Node::char('_'),
                    letter.clone().behind().then(mark),
                ]);
                return Node::boundary(letter.or(Node::char('_')), after, negated);
            }
            _ => Node::set(named::shorthand(
                'w',
                &Self {
                    ignore_case: false,
                    ..*self
                },
            )),
        };
        let boundary = Node::boundary(word.clone(), word, negated);
        // Python 3.11 finds no `\B` in an empty text.
        let has_text = || Node::text_start().then(Node::text_end()).not_ahead();
        if negated && self.dialect == Python {
            boundary.then(has_text())
        } else {
            boundary
        }
    }
}
