//! A sequence of symbols, and how it is written for people and for programs.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use serde::ser::SerializeMap;

use super::Symbol;
use crate::text::push_escaped;

/// A sequence of symbols.
///
/// It prints in quotes with invisible characters escaped, or as `the empty word`. A word of
/// [bytes](Self::bytes) prints as a string literal of PHP.
#[derive(Clone, Debug, Default)]
pub struct Word {
    symbols: Vec<Symbol>,
    /// Comparisons ignore this.
    spelling: Spelling,
}

/// How the symbols of a word are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Spelling {
    #[default]
    Joined,
    /// With spaces between them.
    Spaced,
    /// Each code point is a byte, and the text is what they spell in UTF-8.
    Bytes,
}

impl Word {
    /// `spaced` says that the alphabet has names, even if this word happens to use none.
    pub(crate) fn spaced(symbols: Vec<Symbol>, spaced: bool) -> Self {
        let spelling = if spaced {
            Spelling::Spaced
        } else {
            Spelling::Joined
        };
        Self { symbols, spelling }
    }

    pub(crate) fn from_code_points(codes: impl IntoIterator<Item = u32>) -> Self {
        Self {
            symbols: codes.into_iter().map(Symbol::from_code_point).collect(),
            spelling: Spelling::Joined,
        }
    }

    pub(crate) fn from_bytes(bytes: impl IntoIterator<Item = u8>) -> Self {
        Self {
            spelling: Spelling::Bytes,
            ..Self::from_code_points(bytes.into_iter().map(u32::from))
        }
    }

    /// The bytes, if the word is for a pattern that reads bytes, as PHP's do without `u`. The code
    /// point of each symbol is then one byte, and no character.
    ///
    /// ```
    /// use samelang::{Dialect, Operand, Options, compare};
    ///
    /// let left = Operand::pattern("/é+/", Dialect::Php, "")?;
    /// let right = Operand::pattern("/(?:é)+/", Dialect::Php, "")?;
    /// let word = compare(&left, &right, &Options::default())?.witness.unwrap().word;
    /// assert_eq!(word.bytes().unwrap(), b"\xC3\xA9\xA9");
    /// assert_eq!(word.to_string(), r#""é\xA9""#);
    /// # Ok::<(), samelang::Error>(())
    /// ```
    pub fn bytes(&self) -> Option<Vec<u8>> {
        let codes = self.symbols.iter().filter_map(Symbol::code_point);
        (self.spelling == Spelling::Bytes).then(|| codes.map(|code| code as u8).collect())
    }

    /// The symbols.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether this is the empty word.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The symbols joined: with nothing if all of the alphabet's are characters, else with spaces.
    /// A surrogate becomes U+FFFD. Bytes are read as UTF-8, and what is invalid becomes U+FFFD too.
    pub fn text(&self) -> String {
        if let Some(bytes) = self.bytes() {
            return String::from_utf8_lossy(&bytes).into_owned();
        }
        self.joined(|out, code| {
            out.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
        })
    }

    /// The symbols in a range of positions, which is cut to fit.
    pub(crate) fn slice(&self, range: std::ops::Range<usize>) -> Self {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        Self {
            symbols: self.symbols[start..end].to_vec(),
            spelling: self.spelling,
        }
    }

    /// The text in quotes, escaped so that no two words look alike. The empty word is `""`.
    pub(crate) fn quoted(&self) -> String {
        if let Some(bytes) = self.bytes() {
            return php_literal(&bytes);
        }
        let text = self.joined(|out, code| {
            if code == u32::from('"') || code == u32::from('\\') {
                out.push('\\');
            }
            push_escaped(out, code);
        });
        format!("\"{text}\"")
    }

    /// The symbols as text, in which `push` writes each code point.
    fn joined(&self, push: impl Fn(&mut String, u32)) -> String {
        let mut out = String::with_capacity(self.len());
        for (position, symbol) in self.symbols.iter().enumerate() {
            if self.spelling == Spelling::Spaced && position > 0 {
                out.push(' ');
            }
            if let Some(code) = symbol.code_point() {
                push(&mut out, code);
            } else if let Some(name) = symbol.name() {
                for c in name.chars() {
                    push(&mut out, c.into());
                }
            }
        }
        out
    }
}

/// Bytes in double quotes as PHP reads them: valid UTF-8 as text, and any other byte as `\xE9`.
fn php_literal(bytes: &[u8]) -> String {
    let mut out = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if matches!(c, '"' | '\\' | '$') {
                out.push('\\');
            }
            push_escaped(&mut out, c.into());
        }
        for byte in chunk.invalid() {
            out += &format!("\\x{byte:02X}");
        }
    }
    out + "\""
}

impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        self.symbols == other.symbols
    }
}

impl Eq for Word {}

impl Hash for Word {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.symbols.hash(hasher);
    }
}

/// Witness order: a shorter word comes first, and among words of one length the symbols decide.
impl Ord for Word {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.len(), &self.symbols).cmp(&(other.len(), &other.symbols))
    }
}

impl PartialOrd for Word {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// One symbol for each character.
impl From<&str> for Word {
    fn from(text: &str) -> Self {
        Self::from_code_points(text.chars().map(u32::from))
    }
}

impl FromIterator<Symbol> for Word {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        let symbols: Vec<Symbol> = symbols.into_iter().collect();
        let spaced = symbols.iter().any(|symbol| symbol.name().is_some());
        Self::spaced(symbols, spaced)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            f.pad("the empty word")
        } else {
            f.pad(&self.quoted())
        }
    }
}

impl Word {
    /// Adds `text` and `symbols` to an object, and for a word of bytes also `bytes`.
    pub(crate) fn serialize_entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("text", &self.text())?;
        let Some(bytes) = self.bytes() else {
            return map.serialize_entry("symbols", &self.symbols);
        };
        let symbols: Vec<Symbol> = bytes.iter().copied().map(Symbol::from_byte).collect();
        map.serialize_entry("symbols", &symbols)?;
        map.serialize_entry("bytes", &bytes)
    }
}

impl serde::Serialize for Word {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.serialize_entries(&mut map)?;
        map.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surrogate_is_named_in_symbols_and_replaced_in_text() {
        let word = Word::from_code_points([0x61, 0xD800]);
        assert_eq!(
            serde_json::to_string(&word).unwrap(),
            "{\"text\":\"a\u{fffd}\",\"symbols\":[\"a\",\"U+D800\"]}"
        );
        assert_eq!(word.to_string(), r#""a\u{d800}""#);
    }

    #[test]
    fn bytes_are_text_where_they_are_valid_and_named_in_symbols() {
        let word = Word::from_bytes(*b"$\xc3\xa9\xe9");
        assert_eq!(word.to_string(), r#""\$é\xE9""#);
        assert_eq!(word.slice(1..2).to_string(), r#""\xC3""#);
        assert_eq!(
            serde_json::to_string(&word).unwrap(),
            r#"{"text":"$é�","symbols":["$","0xC3","0xA9","0xE9"],"bytes":[36,195,169,233]}"#
        );
    }

    #[test]
    fn a_newline_and_a_backslash_before_n_print_differently() {
        assert_eq!(Word::from("\n\\n\"").to_string(), r#""\n\\n\"""#);
        assert_eq!(Word::from("").to_string(), "the empty word");
    }
}
