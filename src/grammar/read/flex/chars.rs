//! The characters and classes of flex's patterns. They match bytes, so a character outside ASCII
//! stands for its bytes in UTF-8.

use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::model::Expr;
use crate::grammar::read::code::control_character;
use crate::grammar::read::cursor::Cursor;

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;

/// How the characters of the text stand for the bytes of the file.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    /// Each character is one byte.
    Bytes,
}

pub(super) fn any_byte() -> CharSet {
    CharSet::range(0, u8::MAX.into())
}

/// Reads characters and classes at one place in a pattern.
#[derive(Clone, Copy)]
pub(super) struct CharReader {
    pub(super) encoding: Encoding,
    pub(super) caseless: bool,
}

impl CharReader {
    /// One character or escape, as an item for each of its bytes.
    pub(super) fn character(self, cursor: &mut Cursor) -> Result<Vec<Expr>> {
        let Some(bytes) = self.bytes(cursor) else {
            return Err(cursor.expected("a character"));
        };
        Ok(bytes.into_iter().map(|byte| self.item(byte)).collect())
    }

    /// The `"string"` that is next.
    pub(super) fn string(self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        cursor.expect("\"")?;
        let mut bytes = Vec::new();
        while !cursor.eat("\"") {
            let Some(more) = self.bytes(cursor) else {
                return Err(cursor.unclosed(start, "string"));
            };
            bytes.extend(more);
        }
        Ok(Expr::seq(bytes.into_iter().map(|byte| self.item(byte))))
    }

    /// The class that is next, and those that `{-}` and `{+}` join to it.
    pub(super) fn classes(self, cursor: &mut Cursor, warnings: &mut Vec<String>) -> Result<Expr> {
        let mut class = self.class(cursor)?;
        loop {
            let start = cursor.at;
            let listed = if cursor.eat("{-}") {
                class.members().minus(&self.class(cursor)?.members())
            } else if cursor.eat("{+}") {
                let other = self.class(cursor)?;
                if class.is_negated || other.is_negated {
                    let message = "flex ignores the ^ of a class beside {+}";
                    warnings.push(cursor.warning_at(start, message));
                }
                class.listed.union(&other.listed)
            } else {
                return Ok(Expr::Chars(class.members()));
            };
            class = Class {
                listed,
                is_negated: false,
            };
        }
    }

    fn class(self, cursor: &mut Cursor) -> Result<Class> {
        let start = cursor.at;
        cursor.expect("[")?;
        let is_negated = cursor.eat("^");
        let member = |cursor: &mut Cursor| {
            let bytes = self.bytes(cursor);
            bytes.ok_or_else(|| cursor.unclosed(start, "["))
        };
        let mut ranges = Vec::new();
        // A `]` in the first place is a member.
        let first = cursor.at;
        while cursor.at == first || !cursor.eat("]") {
            if let Some(members) = self.posix_class(cursor)? {
                ranges.extend(members.into_iter().map(|byte| (byte.into(), byte.into())));
                continue;
            }
            let from = cursor.at;
            let mut singles = member(cursor)?;
            if cursor.eat_range_dash() {
                // Of characters with several bytes, the range joins the two beside the dash.
                let mut after = member(cursor)?;
                let low = singles.pop().unwrap_or_default();
                let high = after.remove(0);
                if high < low {
                    return Err(cursor.error_at(from, "the range runs backwards"));
                }
                ranges.extend(self.range(low, high).ranges());
                singles.extend(after);
            }
            for byte in singles {
                ranges.extend(self.range(byte, byte).ranges());
            }
        }
        let listed = CharSet::from_ranges(ranges);
        Ok(Class { listed, is_negated })
    }

    /// The members of the `[:name:]` or `[:^name:]` that is next, if one is.
    fn posix_class(self, cursor: &mut Cursor) -> Result<Option<Vec<u8>>> {
        let start = cursor.at;
        if !cursor.eat("[:") {
            return Ok(None);
        }
        let is_inverted = cursor.eat("^");
        let name = cursor.take_while(|c| c.is_ascii_alphabetic());
        if !cursor.eat(":]") {
            cursor.at = start;
            return Ok(None);
        }
        let mut name = name.to_ascii_lowercase();
        if self.caseless && (name == "lower" || name == "upper") {
            if is_inverted {
                // flex calls this ambiguous, and leaves it empty.
                return Ok(Some(Vec::new()));
            }
            name = "alpha".to_owned();
        }
        let Some(holds) = posix_test(&name) else {
            return Err(cursor.error_at(start, "there is no such class"));
        };
        let members = (0..=u8::MAX).filter(|byte| holds(byte) != is_inverted);
        Ok(Some(members.collect()))
    }

    /// The bytes of one character or escape, unless the line ends first.
    fn bytes(self, cursor: &mut Cursor) -> Option<Vec<u8>> {
        if cursor.eat("\\")
            && let Some(byte) = escape(cursor)
        {
            return Some(vec![byte]);
        }
        match (cursor.next()?, self.encoding) {
            ('\n', _) => None,
            (c, Encoding::Bytes) => Some(vec![c as u8]),
            (c, Encoding::Utf8) => Some(c.to_string().into_bytes()),
        }
    }

    fn item(self, byte: u8) -> Expr {
        Expr::Chars(self.range(byte, byte))
    }

    /// Where case is ignored, flex swaps the case of a range's ends, if both have one. So `[@-_]`
    /// has no small letters.
    fn range(self, low: u8, high: u8) -> CharSet {
        let has_case = low.is_ascii_alphabetic() && high.is_ascii_alphabetic();
        let (other_low, other_high) = (low ^ CASE_BIT, high ^ CASE_BIT);
        if self.caseless && has_case && other_low <= other_high {
            let swapped = (other_low.into(), other_high.into());
            CharSet::from_ranges([(low.into(), high.into()), swapped])
        } else {
            CharSet::range(low.into(), high.into())
        }
    }
}

/// After a backslash, the byte of the escape. Nothing if the next character stands for itself.
fn escape(cursor: &mut Cursor) -> Option<u8> {
    if let Some(code) = cursor.digits(8, 3) {
        // flex keeps the low byte of `\400` and above.
        return Some(code as u8);
    }
    if cursor.eat("x") {
        return Some(cursor.digits(16, 2).map_or(b'x', |code| code as u8));
    }
    if cursor.eat("X") {
        // flex takes the digits for part of the escape, and then makes nothing of them.
        cursor.digits(16, 2);
        return Some(b'X');
    }
    let byte = control_character(cursor.peek()?)?;
    cursor.next();
    Some(byte)
}

struct Class {
    listed: CharSet,
    is_negated: bool,
}

impl Class {
    fn members(&self) -> CharSet {
        if self.is_negated {
            any_byte().minus(&self.listed)
        } else {
            self.listed.clone()
        }
    }
}

/// The test of C's library that a class is named after.
fn posix_test(name: &str) -> Option<fn(&u8) -> bool> {
    Some(match name {
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "blank" => |byte| matches!(byte, b' ' | b'\t'),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| matches!(byte, b' '..=b'~'),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| matches!(byte, b'\t'..=b'\r' | b' '),
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
