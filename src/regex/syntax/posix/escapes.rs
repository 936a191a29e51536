//! Everything that begins with `\` and is no operator: GNU's anchors and classes, backreferences,
//! and the characters that only sed can name.

use super::locale::{FOLD, SPACE, WORD};
use super::parser::{Parser, Piece};
use crate::error::Result;
use crate::regex::tree::Node;

/// What sed would go on to read as syntax, if an escape gave it.
const SYNTAX: &str = r"$()*+,-.:=?[\]^{|}";

impl Parser<'_> {
    /// Reads what follows a `\` outside brackets.
    pub(super) fn escape(&mut self, start: usize) -> Result<Piece> {
        if let Some(c) = self.sed_character(start)? {
            return Ok(Piece::Atom(self.literal(c)));
        }
        let Some(letter) = self.bump() else {
            let error = self.error(start, r"the pattern ends with a \");
            return Err(error.with_help(r"write \\ to match a backslash"));
        };
        if let Some(node) = anchor(letter) {
            return Ok(Piece::Anchor(node));
        }
        let node = match letter {
            'w' => self.set(WORD.clone())?,
            'W' => self.set(WORD.complement())?,
            's' => self.set(SPACE.clone())?,
            'S' => self.set(SPACE.complement())?,
            '1'..='9' => self.backreference(letter, start)?,
            _ => self.stray_backslash(letter, start)?,
        };
        Ok(Piece::Atom(node))
    }

    fn backreference(&self, digit: char, start: usize) -> Result<Node> {
        let group = u32::from(digit) - u32::from('0');
        if !self.closed.contains(&group) {
            let message = format!("no group {group} is closed on the way to this reference");
            return Err(self.error(start, message));
        }
        Ok(Node::Backref {
            group,
            fold: self.ignore_case.then_some(FOLD),
            or_empty: false,
        })
    }

    /// A backslash before any other character is ignored.
    fn stray_backslash(&mut self, c: char, start: usize) -> Result<Node> {
        let advice = match c {
            'd' => "for a digit, write [0-9]",
            'D' => "for anything but a digit, write [^0-9]",
            'A' => "for the start, write ^",
            'z' | 'Z' => "for the end, write $",
            _ => "leave out the backslash if that is meant",
        };
        if self.ignore_case && c.is_lowercase() {
            // glibc puts the text in upper case, but not an escaped letter.
            let message = format!(r"\{c} is no escape, and with the flag i it has no one meaning");
            return Err(self.unsupported(start, message).with_help(advice));
        }
        if c.is_alphanumeric() {
            self.warn(format!(r"\{c} matches just {c} in grep and sed; {advice}"));
        }
        Ok(self.literal(c))
    }

    /// Reads what follows a `\`, if sed replaces the escape with a character, as it does `\t` and
    /// `\x41`. It does so even in brackets.
    pub(super) fn sed_character(&mut self, start: usize) -> Result<Option<char>> {
        let after_backslash = self.at;
        let code = match self.bump() {
            Some('a') => Some(0x07),
            Some('t') => Some(0x09),
            Some('n') => Some(0x0a),
            Some('v') => Some(0x0b),
            Some('f') => Some(0x0c),
            Some('r') => Some(0x0d),
            Some('o') => self.number(8, 3),
            Some('d') => self.number(10, 3),
            Some('x') => self.number(16, 2),
            Some('c') => {
                let error = self.unsupported(start, r"the escape \c is not supported");
                return Err(error.with_help(r"with --flags s, write the number, as in \x01"));
            }
            _ => None,
        };
        let Some(code) = code else {
            self.at = after_backslash;
            return Ok(None);
        };

        let written = &self.source[start..self.at];
        if !self.is_sed {
            let letters = &written[1..];
            let message =
                format!("{written} is one character to sed, but grep reads it as {letters}");
            let help = "use --flags s for sed; for grep, write the character itself";
            return Err(self.unsupported(start, message).with_help(help));
        }
        match char::from_u32(code) {
            Some(c) if c.is_ascii() && !SYNTAX.contains(c) => Ok(Some(c)),
            _ => {
                let message = format!("sed reads {written} as a bare byte or as syntax");
                let error = self.unsupported(start, message);
                Err(error.with_help("write the character itself"))
            }
        }
    }

    fn number(&mut self, radix: u32, most_digits: usize) -> Option<u32> {
        u32::from_str_radix(self.digits(radix, most_digits), radix).ok()
    }
}

fn anchor(letter: char) -> Option<Node> {
    let word = || Node::set(WORD.clone());
    Some(match letter {
        '`' => Node::text_start(),
        '\'' => Node::text_end(),
        '<' => word().not_behind().then(word().ahead()),
        '>' => word().behind().then(word().not_ahead()),
        'b' | 'B' => Node::boundary(word(), word(), letter == 'B'),
        _ => return None,
    })
}
