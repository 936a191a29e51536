//! Everything that begins with `\` in Python, PCRE, Java and Go.

use std::sync::Arc;

use super::named;
use super::parser::{Parser, Piece};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::tree::Node;
use crate::regex::tree::unicode::surrogates;
use crate::text::quote;

/// What an escape that can also stand in a class means.
pub(super) enum Escaped {
    Char(u32),
    /// Already folded, as far as the engine folds it.
    Class(Arc<CharSet>),
}

impl Parser<'_> {
    /// Reads what follows a `\` at `start`, outside a class.
    pub(super) fn escape(&mut self, start: usize) -> Result<Piece> {
        let letter = self.bump().unwrap_or_default();
        let anchor = match (letter, self.dialect) {
            ('A', _) => Node::text_start(),
            ('Z', Python) | ('z', Pcre | Java | Go) => Node::text_end(),
            ('Z', Pcre | Java) => self.flags.end_of_last_line(),
            ('b', Java) if self.eat("{g}") => Node::Opaque {
                feature: "a grapheme boundary",
                text: r"\b{g}".into(),
            },
            ('b' | 'B', _) => self.flags.boundary(letter == 'B'),
            ('G', Pcre | Java) => Node::SearchStart,
            ('K', Pcre) => Node::Keep,
            _ => return self.consuming_escape(letter, start).map(Piece::Atom),
        };
        Ok(Piece::Anchor(anchor))
    }

    fn consuming_escape(&mut self, letter: char, start: usize) -> Result<Node> {
        let dialect = self.dialect;
        match (letter, dialect) {
            ('R', Pcre | Java) => {
                return Ok(if dialect == Pcre {
                    Node::line_break().atomic()
                } else {
                    Node::line_break()
                });
            }
            ('N', Pcre) if !self.rest().starts_with("{U+") => {
                return Ok(Node::set(CharSet::single('\n'.into()).complement()));
            }
            ('X', Pcre | Java) => {
                return Ok(Node::Opaque {
                    feature: r"a grapheme cluster (\X)",
                    text: format!(r"{dialect}\X").into(),
                });
            }
            ('C', Pcre) => return Err(self.unsupported(start, r"matching a single byte with \C")),
            ('k', Pcre | Java) => {
                return match (self.bump(), dialect) {
                    (Some('<'), _) => self.named_reference('>', start),
                    (Some('{'), Pcre) => self.named_reference('}', start),
                    (Some('\''), Pcre) => self.named_reference('\'', start),
                    _ => Err(self.error(start, r"\k must be followed by <name>")),
                };
            }
            ('g', Pcre) => return self.general_reference(start),
            ('1'..='9', Python | Pcre | Java) => {
                self.at = start + 1;
                if let Some(node) = self.numbered_reference(start)? {
                    return Ok(node);
                }
            }
            _ => {}
        }
        self.at = start + 1;
        Ok(match self.escaped(start, false)? {
            Escaped::Char(code) => self.literal(code),
            Escaped::Class(set) => Node::Set(set),
        })
    }

    /// PCRE's `\g`, which is a call with angle brackets or quotes, and otherwise a backreference.
    fn general_reference(&mut self, start: usize) -> Result<Node> {
        for (open, close) in [("<", '>'), ("'", '\''), ("{", '}')] {
            if self.eat(open) {
                let target = self.until(close, start)?;
                return if open == "{" {
                    self.reference(target, start)
                } else {
                    self.call(target, start)
                };
            }
        }
        self.take(1, |c| c == '+' || c == '-');
        self.take(usize::MAX, |c| c.is_ascii_digit());
        self.reference(&self.source[start + 2..self.at], start)
    }

    /// Reads digits as a backreference, unless the engine takes them for an octal escape.
    fn numbered_reference(&mut self, start: usize) -> Result<Option<Node>> {
        let digits = self.take(9, |c| c.is_ascii_digit());
        let exists = |digits: &str| {
            digits
                .parse()
                .is_ok_and(|number: u32| number <= self.groups.count)
        };
        let length = match self.dialect {
            Python
                if matches!(
                    digits.as_bytes(),
                    [b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]
                ) =>
            {
                return Ok(None);
            }
            Python => digits.len().min(2),
            Java => (2..=digits.len())
                .take_while(|&length| exists(&digits[..length]))
                .last()
                .unwrap_or(1),
            _ if digits.len() == 1 || digits.starts_with(['8', '9']) || exists(digits) => {
                digits.len()
            }
            _ => return Ok(None),
        };
        self.at = start + 1 + length;
        let is_missing = |count: u32| {
            digits[..length]
                .parse()
                .is_ok_and(|number: u32| number > count)
        };
        if self.dialect == Java
            && self
                .all_groups
                .as_ref()
                .is_some_and(|all| is_missing(all.count))
        {
            // Java accepts a reference to a group that does not exist, and it never matches.
            return Ok(Some(Node::Backref {
                group: 0,
                fold: None,
                or_empty: false,
            }));
        }
        self.reference(&digits[..length], start).map(Some)
    }

    /// Reads a character or a class, after a `\` at `start`.
    pub(super) fn escaped(&mut self, start: usize, in_class: bool) -> Result<Escaped> {
        let dialect = self.dialect;
        let Some(letter) = self.bump() else {
            return Err(self
                .error(start, r"the pattern ends with a \")
                .with_help(r"write \\ to match a backslash"));
        };
        let code = match (letter, dialect) {
            // At the start of a range, Java reads it as it did before it was a class.
            ('v', Java) if in_class && self.rest().starts_with('-') => 0x0b,
            ('d' | 'D' | 's' | 'S' | 'w' | 'W', _) | ('h' | 'H' | 'v' | 'V', Pcre | Java) => {
                return Ok(Escaped::Class(named::shorthand(letter, &self.flags)));
            }
            ('p' | 'P', Pcre | Java | Go) => return self.property(start, letter == 'P'),
            ('a', _) => 0x07,
            ('b', Python | Pcre) => 0x08,
            ('t', _) => 0x09,
            ('n', _) => 0x0a,
            ('v', _) => 0x0b,
            ('f', _) => 0x0c,
            ('r', _) => 0x0d,
            ('e', Pcre | Java) => 0x1b,
            ('c', Pcre | Java) => match self.bump() {
                Some(c) if dialect == Java => u32::from(c) ^ 0x40,
                Some(c @ ' '..='~') => u32::from(c.to_ascii_uppercase()) ^ 0x40,
                _ => {
                    return Err(
                        self.error(start, r"\c must be followed by a printable ASCII character")
                    );
                }
            },
            ('x', Pcre | Java | Go) if self.eat("{") => self.braced_number(16, start)?,
            ('o', Pcre) if self.eat("{") => self.braced_number(8, start)?,
            ('N', Pcre) if self.eat("{U+") => self.braced_number(16, start)?,
            ('N', Python | Java) if self.eat("{") => {
                let error = self.unsupported(start, "naming a character");
                return Err(error.with_help(r"write the character itself, or its number as \uXXXX"));
            }
            ('x', Pcre) => {
                u32::from_str_radix(self.take(2, |c| c.is_ascii_hexdigit()), 16).unwrap_or(0)
            }
            ('x', _) => self.hexadecimal(2, start)?,
            ('u', Python) => self.hexadecimal(4, start)?,
            ('u', Java) => self.utf16_escape(start)?,
            ('U', Python) => self.hexadecimal(8, start)?,
            ('0'..='7', _) => self.octal(letter, start)?,
            ('8' | '9' | 'g', Pcre) if in_class => letter.into(),
            _ if letter.is_ascii_alphanumeric() || dialect == Go && !letter.is_ascii() => {
                return Err(self.unknown_escape(letter, start, in_class));
            }
            _ => letter.into(),
        };
        if code > CharSet::MAX || dialect == Pcre && surrogates().contains(code) {
            return Err(self.error(start, format!("U+{code:X} is not a character")));
        }
        Ok(Escaped::Char(code))
    }

    fn unknown_escape(&self, letter: char, start: usize, in_class: bool) -> Error {
        let place = if in_class { " in a class" } else { "" };
        let error = self.error(
            start,
            format!(
                r"the {} dialect has no escape \{letter}{place}",
                self.dialect
            ),
        );
        match letter {
            'u' => {
                error.with_help(r"write \x{...}, or choose the pattern's dialect with --dialect")
            }
            _ => error,
        }
    }

    fn hexadecimal(&mut self, length: usize, start: usize) -> Result<u32> {
        let digits = self.take(length, |c| c.is_ascii_hexdigit());
        let code = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| digits.len() == length);
        code.ok_or_else(|| {
            self.error(
                start,
                format!("this escape needs {length} hexadecimal digits"),
            )
        })
    }

    /// Java's `\uXXXX`, two of which can be the halves of one character.
    fn utf16_escape(&mut self, start: usize) -> Result<u32> {
        let (high, after) = (self.hexadecimal(4, start)?, self.at);
        if (0xd800..0xdc00).contains(&high)
            && self.eat(r"\u")
            && let low @ 0xdc00..0xe000 = self.hexadecimal(4, after)?
        {
            return Ok(0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00));
        }
        self.at = after;
        Ok(high)
    }

    fn braced_number(&mut self, radix: u32, start: usize) -> Result<u32> {
        let code = u32::from_str_radix(self.take(usize::MAX, |c| c.is_digit(radix)), radix).ok();
        code.filter(|_| self.eat("}"))
            .ok_or_else(|| self.error(start, "the braces must hold a character's number"))
    }

    fn octal(&mut self, first: char, start: usize) -> Result<u32> {
        // Java's digits come after a 0. Elsewhere the first digit counts.
        self.at -= usize::from(self.dialect != Java);
        let most = if self.dialect == Java && !self.rest().starts_with(['0', '1', '2', '3']) {
            2
        } else {
            3
        };
        let digits = self.take(most, |c| c.is_digit(8));
        match (self.dialect, u32::from_str_radix(digits, 8)) {
            (Java, _) if first != '0' => Err(self.unknown_escape(first, start, true)),
            (Go, Ok(1..)) if digits.len() == 1 => {
                Err(self.error(start, "the go dialect has no backreferences"))
            }
            (Python, Ok(0o400..)) => Err(self.error(start, r"an octal escape is at most \377")),
            (_, code) => code.map_err(|_| self.error(start, "this escape needs an octal digit")),
        }
    }

    fn property(&mut self, start: usize, negated: bool) -> Result<Escaped> {
        let name = if self.eat("{") {
            self.until('}', start)?
        } else {
            self.take(1, |_| true)
        };
        let opposite = name.strip_prefix('^').filter(|_| self.dialect != Java);
        let Some(set) = named::by_property(opposite.unwrap_or(name), &self.flags) else {
            let is_block = ["In", "blk=", "block="]
                .iter()
                .any(|prefix| name.starts_with(prefix));
            return Err(match self.dialect {
                Java if is_block => self
                    .unsupported(start, "a Unicode block")
                    .with_help("write its range instead"),
                dialect => self.error(
                    start,
                    format!(
                        "no property {} is known in the {dialect} dialect",
                        quote(name)
                    ),
                ),
            });
        };
        Ok(Escaped::Class(
            if negated == opposite.is_some() {
                set
            } else {
                set.complement()
            }
            .into(),
        ))
    }
}
