//! Everything that begins with `\`. An escape that means nothing is its letter.

use super::named;
use super::parser::{Letter, Piece, Repertoire, Ruby, sealed};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::tree::Node;

/// `\cX` is `X` with only these bits kept.
const CONTROL_BITS: u32 = 0x1f;

/// The most bytes of one character in UTF-8.
const LONGEST_CHARACTER: usize = 4;

impl Ruby<'_> {
    /// Reads what follows a `\` outside a class.
    pub(super) fn escape(&mut self, start: usize) -> Result<Piece> {
        if let Some(node) = self.reference_escape(start)? {
            return Ok(Piece::Other(node));
        }
        if let Some(property) = self.property(start)? {
            return self.class_node(property, start).map(Piece::Other);
        }
        let Some(letter) = self.text.peek() else {
            return self.characters(start).map(Piece::Text);
        };
        if "zZRX".contains(letter) {
            self.refuse_in_lookbehind(start)?;
        }
        let node = match letter {
            'A' => Node::text_start(),
            'z' => Node::text_end(),
            'Z' => Node::EMPTY
                .or(Node::char('\n'))
                .then(Node::text_end())
                .ahead(),
            'G' => Node::SearchStart,
            'K' => Node::Keep,
            'R' => Node::line_break().atomic(),
            'X' => self.text.unmodelled(r"a grapheme cluster (\X)"),
            'b' | 'B' => {
                let is_ascii = self.options.repertoire == Repertoire::Ascii;
                let word = self.set(named::bare_word(self, is_ascii))?;
                sealed(Node::boundary(word.clone(), word, letter == 'B'))
            }
            'w' | 'W' => {
                let word = named::bare_word(self, self.options.repertoire != Repertoire::Unicode);
                self.set(if letter == 'W' {
                    word.complement()
                } else {
                    word
                })?
            }
            _ => match named::shorthand(self, letter) {
                Some(set) => self.set(set)?,
                None => return self.characters(start).map(Piece::Text),
            },
        };
        self.text.bump();
        Ok(Piece::Other(node))
    }

    /// Reads a backreference or a call, if one is next.
    fn reference_escape(&mut self, start: usize) -> Result<Option<Node>> {
        match self.text.rest().as_bytes() {
            [b'1'..=b'9', ..] => self.numbered_reference(start),
            &[kind @ (b'k' | b'g'), b'<' | b'\'', ..] => {
                self.text.bump();
                let target = self.name_in_marks(start)?.unwrap_or_default();
                if kind == b'k' {
                    self.backreference(target, start).map(Some)
                } else {
                    self.call(target, start).map(Some)
                }
            }
            _ => Ok(None),
        }
    }

    /// Reads what follows a `\`, as characters. Only `\u{61 62}` gives more than one.
    pub(super) fn characters(&mut self, start: usize) -> Result<Vec<Letter>> {
        if self.text.eat("u{") {
            return self.unicode_list(start);
        }
        if let Some(byte) = self.byte(start)? {
            return Ok(vec![Letter::numbered(self.rest_of_character(byte, start)?)]);
        }
        let letter = match self.text.bump() {
            Some('u') => {
                let digits = self.text.take_up_to(4, |c| c.is_ascii_hexdigit());
                if digits.len() < 4 {
                    return Err(self.error(start, "this escape needs 4 hexadecimal digits"));
                }
                Letter::numbered(self.scalar(digits, start)?)
            }
            Some('M') => return Err(self.unsupported(start, r"the escape \M")),
            Some(letter) => Letter::plain(control_character(letter).unwrap_or(letter)),
            None => {
                let error = self.error(start, r"the pattern ends with a \");
                return Err(error.with_help(r"write \\ to match a backslash"));
            }
        };
        Ok(vec![letter])
    }

    /// Reads what follows a `\`, if it names a byte.
    fn byte(&mut self, start: usize) -> Result<Option<u8>> {
        let code = if self.text.eat("x") {
            let digits = self.text.take_up_to(2, |c| c.is_ascii_hexdigit());
            u32::from_str_radix(digits, 16).map_err(|_| {
                let error = self.error(start, "this escape needs a hexadecimal digit");
                error.with_help(r"write a character's number as in \u{e9}")
            })?
        } else if self.text.eat("c") || self.text.eat("C-") {
            match self.text.bump() {
                Some('\\') => return Err(self.unsupported(start, r"an escape after \c")),
                Some(c) if c.is_ascii() => u32::from(c) & CONTROL_BITS,
                _ => return Err(self.error(start, "an ASCII character must follow this escape")),
            }
        } else if self.text.eat("C") {
            return Err(self.error(start, r"\C must be followed by - and a character"));
        } else {
            let digits = self.text.take_up_to(3, |c| c.is_digit(8));
            let Ok(code) = u32::from_str_radix(digits, 8) else {
                return Ok(None);
            };
            code
        };
        match u8::try_from(code) {
            Ok(byte) => Ok(Some(byte)),
            Err(_) => Err(self.error(start, r"an octal escape is at most \377")),
        }
    }

    /// The character that begins with a byte. Outside ASCII, further escapes must complete it.
    fn rest_of_character(&mut self, first: u8, start: usize) -> Result<u32> {
        let mut bytes = vec![first];
        loop {
            if let Some(c) = str::from_utf8(&bytes)
                .ok()
                .and_then(|text| text.chars().next())
            {
                return Ok(c.into());
            }
            if bytes.len() < LONGEST_CHARACTER
                && self.text.eat("\\")
                && let Some(byte) = self.byte(start)?
            {
                bytes.push(byte);
            } else {
                let error = self.error(start, "these bytes are no character in UTF-8");
                return Err(error.with_help(r"write a character's number as in \u{e9}"));
            }
        }
    }

    /// Reads what follows a `\u{`.
    fn unicode_list(&mut self, start: usize) -> Result<Vec<Letter>> {
        let list = self.text.until('}', start)?;
        let mut letters = Vec::new();
        for digits in list.split(|c| matches!(c, ' ' | '\t'..='\r')) {
            if !digits.is_empty() {
                letters.push(Letter::numbered(self.scalar(digits, start)?));
            }
        }
        if letters.is_empty() {
            return Err(self.error(start, "the braces must hold a character's number"));
        }
        Ok(letters)
    }

    fn scalar(&self, digits: &str, start: usize) -> Result<u32> {
        let is_number = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        match u32::from_str_radix(digits, 16) {
            Ok(code) if is_number && char::from_u32(code).is_some() => Ok(code),
            _ => Err(self.error(start, "this is not the number of a character")),
        }
    }

    /// Reads the rest of `\p{Lu}`, `\P{Lu}` or `\p{^Lu}`, if that is next.
    pub(super) fn property(&mut self, start: usize) -> Result<Option<named::Class>> {
        let is_capital = self.text.rest().starts_with('P');
        if !self.text.eat("p{") && !self.text.eat("P{") {
            return Ok(None);
        }
        let negated = is_capital != self.text.eat("^");
        let name = self.text.until('}', start)?;
        let members: CharSet = named::by_property(self, name, start)?;
        let crosses_ascii = named::loosely(name) != "ascii";
        Ok(Some(named::Class {
            negated,
            ..named::Class::new(members, crosses_ascii)
        }))
    }
}

fn control_character(letter: char) -> Option<char> {
    Some(match letter {
        'a' => '\x07',
        // Outside a class, this has been read as a boundary.
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'v' => '\x0b',
        'f' => '\x0c',
        'r' => '\r',
        'e' => '\x1b',
        _ => return None,
    })
}
