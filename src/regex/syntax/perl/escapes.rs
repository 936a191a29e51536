//! Everything that begins with `\`: anchors, named classes, and characters by letter or by number.

use std::sync::Arc;

use super::bytes::LAST_BYTE;
use super::named;
use super::parser::{PADDING, Parser, Piece};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::unicode::surrogates;
use crate::regex::tree::{Node, utf16};
use crate::text::quote;

pub(super) const VERTICAL_TAB: u32 = 0x0b;

/// `\cX` is `X` with this bit flipped.
const CONTROL_BIT: u32 = 0x40;

/// What can stand both in a class and outside one.
pub(super) enum ClassAtom {
    Char(u32),
    /// Already folded, as far as the engine folds it.
    Class(Arc<CharSet>),
}

/// Where an escape stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    InClass,
    OutsideClass,
}

impl Parser<'_> {
    /// Reads what follows a `\` outside a class.
    pub(super) fn escape(&mut self, start: usize) -> Result<Piece> {
        if let Some(node) = self.anchor_escape() {
            return Ok(Piece::Anchor(node));
        }
        if let Some(node) = self.compound_escape(start)? {
            return Ok(Piece::Atom(node));
        }
        let node = match self.char_or_class_escape(Place::OutsideClass, start)? {
            ClassAtom::Char(code) => self.literal(code),
            ClassAtom::Class(set) => Node::Set(set),
        };
        Ok(Piece::Atom(node))
    }

    /// Reads an escape that matches no character, if one is next.
    fn anchor_escape(&mut self) -> Option<Node> {
        if self.dialect == Java && self.eat("b{g}") {
            return Some(Node::Opaque {
                feature: "a grapheme boundary",
                text: r"\b{g}".into(),
            });
        }
        let letter = self.peek()?;
        let node = match (letter, self.dialect) {
            ('A', _) => Node::text_start(),
            ('Z', Python) | ('z', Pcre | Java | Go) => Node::text_end(),
            ('z', Python) if self.has(Change::LowerCaseEnd) => Node::text_end(),
            ('Z', Pcre | Java) => self.flags.end_of_last_line(),
            ('b' | 'B', _) => self.flags.boundary(letter == 'B', self.reading),
            ('G', Pcre | Java) => Node::SearchStart,
            ('K', Pcre) => Node::Keep,
            _ => return None,
        };
        self.bump();
        Some(node)
    }

    /// Reads an escape that matches text but cannot stand in a class, if one is next.
    fn compound_escape(&mut self, start: usize) -> Result<Option<Node>> {
        let dialect = self.dialect;
        if dialect != Go && matches!(self.peek(), Some('1'..='9')) {
            return self.numbered_reference(start);
        }
        let node = match dialect {
            Pcre if self.eat("R") => Node::line_break().atomic(),
            Java if self.eat("R") => Node::line_break(),
            Pcre if !self.is_at_code_point_escape() && self.eat("N") => {
                self.refuse_name_in_pcre(start)?;
                Node::set(CharSet::single('\n'.into()).complement())
            }
            Pcre | Java if self.eat("X") => Node::Opaque {
                feature: r"a grapheme cluster (\X)",
                text: format!(r"{dialect}\X {}", self.flags.bytes).into(),
            },
            Pcre if self.flags.bytes && self.eat("C") => Node::any(),
            Pcre if self.eat("C") => {
                return Err(self.unsupported(start, r"matching a single byte with \C"));
            }
            Pcre | Java if self.eat("k") => self.k_reference(start)?,
            Pcre if self.eat("g") => self.g_reference(start)?,
            _ => return Ok(None),
        };
        Ok(Some(node))
    }

    /// Reads what follows a `\`, as a character or a named class.
    pub(super) fn char_or_class_escape(&mut self, place: Place, start: usize) -> Result<ClassAtom> {
        let Some(letter) = self.bump() else {
            let error = self.error(start, r"the pattern ends with a \");
            return Err(error.with_help(r"write \\ to match a backslash"));
        };
        match (letter, self.dialect) {
            // At the start of a range, Java reads `\v` as one character.
            ('v', Java) if place == Place::InClass && self.peek() == Some('-') => {
                Ok(ClassAtom::Char(VERTICAL_TAB))
            }
            ('d' | 'D' | 's' | 'S' | 'w' | 'W', _) | ('h' | 'H' | 'v' | 'V', Pcre | Java) => {
                Ok(ClassAtom::Class(named::shorthand(letter, &self.flags)))
            }
            ('p' | 'P', Pcre | Java | Go) => {
                let set = self.property(letter, start)?;
                Ok(ClassAtom::Class(set.into()))
            }
            _ => {
                let code = self.char_escape(letter, place, start)?;
                if code > CharSet::MAX || self.dialect == Pcre && surrogates().contains(code) {
                    return Err(self.error(start, format!("U+{code:X} is not a character")));
                }
                if self.flags.bytes && code > LAST_BYTE {
                    return Err(self.needs_utf(start, format!("U+{code:04X} is not a byte")));
                }
                Ok(ClassAtom::Char(code))
            }
        }
    }

    /// Reads what follows a `\` and `letter`, as the number of a character.
    fn char_escape(&mut self, letter: char, place: Place, start: usize) -> Result<u32> {
        let dialect = self.dialect;
        Ok(match (letter, dialect) {
            ('a', _) => 0x07,
            ('b', Python | Pcre) => 0x08,
            ('t', _) => 0x09,
            ('n', _) => 0x0a,
            ('v', _) => VERTICAL_TAB,
            ('f', _) => 0x0c,
            ('r', _) => 0x0d,
            ('e', Pcre | Java) => 0x1b,
            ('c', Pcre | Java) => self.control_character(start)?,
            ('x', Pcre | Java | Go) if self.eat("{") => self.braced_number(16, start)?,
            ('o', Pcre) if self.eat("{") => self.braced_number(8, start)?,
            ('N', Pcre) if self.flags.bytes && self.eat_code_point_opening() => {
                return Err(self.needs_utf(start, r"\N{U+...} names a character".to_owned()));
            }
            ('N', Pcre) if self.eat_code_point_opening() => self.braced_number(16, start)?,
            ('N', Python | Java) if self.eat("{") => self.named_character(start)?,
            ('x', Pcre) => {
                // Fewer digits will do, and none at all mean 0.
                let digits = self.take_up_to(2, |c| c.is_ascii_hexdigit());
                if digits.is_empty() && self.has(Change::StrictHexEscape) {
                    let error = self.error(start, "this escape needs a hexadecimal digit");
                    return Err(error.with_help(r"write \x00 for the null character"));
                }
                u32::from_str_radix(digits, 16).unwrap_or(0)
            }
            ('x', _) => self.hexadecimal(2, start)?,
            ('u', Python) => self.hexadecimal(4, start)?,
            ('u', Java) => self.utf16_escape(start)?,
            ('U', Python) => self.hexadecimal(8, start)?,
            ('0', Java) => self.java_octal(start)?,
            ('0'..='7', Python | Pcre | Go) => self.octal(start)?,
            ('8' | '9' | 'g', Pcre) if place == Place::InClass => letter.into(),
            ('k', Pcre) if self.has(Change::RewrittenClasses) => letter.into(),
            _ if letter.is_ascii_alphanumeric() || dialect == Go && !letter.is_ascii() => {
                return Err(self.unknown_escape(letter, place, start));
            }
            _ => letter.into(),
        })
    }

    /// After PCRE's `\N`, a brace can only begin a count.
    fn refuse_name_in_pcre(&mut self, start: usize) -> Result<()> {
        let after = self.at;
        if self.peek() == Some('{') && self.bounds()?.is_none() {
            let error = self.error(start, "PCRE knows no names of characters");
            return Err(error.with_help(r"write its number, as in \N{U+2014}"));
        }
        self.at = after;
        Ok(())
    }

    /// Whether the rest of PCRE's `\N{U+...}` is next, from its `N`.
    fn is_at_code_point_escape(&self) -> bool {
        let inside = self.rest().strip_prefix("N{");
        inside.is_some_and(|inside| inside.trim_start_matches(PADDING).starts_with("U+"))
    }

    /// Reads the `{U+` of that escape, if it is next.
    fn eat_code_point_opening(&mut self) -> bool {
        let before = self.at;
        if self.eat("{") {
            self.skip_padding();
            if self.eat("U+") {
                return true;
            }
        }
        self.at = before;
        false
    }

    fn unknown_escape(&self, letter: char, place: Place, start: usize) -> Error {
        let dialect = self.dialect_name();
        let mut message = format!(r"the {dialect} dialect has no escape \{letter}");
        if place == Place::InClass {
            message += " in a class";
        }
        let error = self.error(start, message);
        if letter == 'u' {
            let help = r"write \x{...}, or choose the pattern's dialect with --dialect";
            return error.with_help(help);
        }
        error
    }

    /// Reads what follows a `\c`.
    fn control_character(&mut self, start: usize) -> Result<u32> {
        match self.bump() {
            Some(c) if self.dialect == Java => Ok(u32::from(c) ^ CONTROL_BIT),
            Some(c @ ' '..='~') => Ok(u32::from(c.to_ascii_uppercase()) ^ CONTROL_BIT),
            _ => Err(self.error(start, r"\c must be followed by a printable ASCII character")),
        }
    }

    /// Reads exactly `length` digits.
    fn hexadecimal(&mut self, length: usize, start: usize) -> Result<u32> {
        let digits = self.take_up_to(length, |c| c.is_ascii_hexdigit());
        match u32::from_str_radix(digits, 16) {
            Ok(code) if digits.len() == length => Ok(code),
            _ => {
                let message = format!("this escape needs {length} hexadecimal digits");
                Err(self.error(start, message))
            }
        }
    }

    /// Reads what follows Java's `\u`. Two such escapes can be the halves of one character.
    fn utf16_escape(&mut self, start: usize) -> Result<u32> {
        let first = self.hexadecimal(4, start)?;
        let second_start = self.at;
        if utf16::is_high_surrogate(first) && self.eat(r"\u") {
            let second = self.hexadecimal(4, second_start)?;
            if utf16::is_low_surrogate(second) {
                return Ok(utf16::join_pair(first, second));
            }
            self.at = second_start;
        }
        Ok(first)
    }

    /// Reads digits and the `}` after them.
    fn braced_number(&mut self, radix: u32, start: usize) -> Result<u32> {
        self.skip_padding();
        let digits = self.take_while(|c| c.is_digit(radix));
        self.skip_padding();
        match u32::from_str_radix(digits, radix) {
            Ok(code) if self.eat("}") => Ok(code),
            _ => Err(self.error(start, "the braces must hold a character's number")),
        }
    }

    /// Reads up to three octal digits, of which the first has been passed already.
    fn octal(&mut self, start: usize) -> Result<u32> {
        self.at -= 1;
        let first_digit = self.at;
        let code = self.octal_digits(3, start)?;
        let is_one_digit = self.at == first_digit + 1;
        if self.dialect == Go && is_one_digit && code != 0 {
            return Err(self.error(start, "the go dialect has no backreferences"));
        }
        if self.dialect == Python && code > 0o377 {
            return Err(self.error(start, r"an octal escape is at most \377"));
        }
        Ok(code)
    }

    /// Reads what follows Java's `\0`: as many digits as keep the number within `377`.
    fn java_octal(&mut self, start: usize) -> Result<u32> {
        let most = match self.peek() {
            Some('0'..='3') => 3,
            _ => 2,
        };
        self.octal_digits(most, start)
    }

    fn octal_digits(&mut self, most: usize, start: usize) -> Result<u32> {
        let digits = self.take_up_to(most, |c| c.is_digit(8));
        u32::from_str_radix(digits, 8)
            .map_err(|_| self.error(start, "this escape needs an octal digit"))
    }

    /// Reads the `L`, `{Lu}` or `{^Lu}` that follows `letter`, which is `p` or `P`.
    fn property(&mut self, letter: char, start: usize) -> Result<CharSet> {
        let written = if self.eat("{") {
            self.until('}', start)?
        } else {
            self.take_up_to(1, |_| true)
        };
        let mut name = written;
        let mut negated = letter == 'P';
        let trimmed =
            written.trim_start_matches(|c: char| c.is_ascii_whitespace() || "-_".contains(c));
        if self.dialect != Java
            && let Some(rest) = trimmed.strip_prefix('^')
            && (trimmed == written || self.dialect == Pcre && self.has(Change::SpaceBeforeCaret))
        {
            name = rest;
            negated = !negated;
        }
        match named::by_property(name, &self.flags) {
            Some(set) if negated => Ok(set.complement()),
            Some(set) => Ok(set),
            None => Err(self.unknown_property(written, start)),
        }
    }

    fn unknown_property(&self, name: &str, start: usize) -> Error {
        let dialect = self.dialect_name();
        let name = quote(name);
        let message = format!("no property {name} is known in the {dialect} dialect");
        self.error(start, message)
    }
}
