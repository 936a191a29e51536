//! A sequence of symbols, and how it is written for people and for programs.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use serde::ser::SerializeStruct;

use super::Symbol;
use crate::text::push_escaped;

/// A sequence of symbols.
///
/// It prints in quotes with invisible characters escaped, or as `the empty word`.
#[derive(Clone, Debug, Default)]
pub struct Word {
    symbols: Vec<Symbol>,
    /// Whether the symbols are written with spaces between them. Comparisons ignore this.
    spaced: bool,
}

impl Word {
    /// `spaced` says that the alphabet has names, even if this word happens to use none.
    pub(crate) fn spaced(symbols: Vec<Symbol>, spaced: bool) -> Self {
        Self { symbols, spaced }
    }

    pub(crate) fn from_code_points(codes: impl IntoIterator<Item = u32>) -> Self {
        Self {
            symbols: codes.into_iter().map(Symbol::from_code_point).collect(),
            spaced: false,
        }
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
    /// A surrogate becomes U+FFFD.
    pub fn text(&self) -> String {
        self.joined(|out, code| {
            out.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
        })
    }

    /// The symbols in a range of positions, which is cut to fit.
    pub(crate) fn slice(&self, range: std::ops::Range<usize>) -> Self {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        Self::spaced(self.symbols[start..end].to_vec(), self.spaced)
    }

    /// The text in quotes, escaped so that no two words look alike. The empty word is `""`.
    pub(crate) fn quoted(&self) -> String {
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
            if self.spaced && position > 0 {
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
        Self { symbols, spaced }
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

impl serde::Serialize for Word {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut word = serializer.serialize_struct("Word", 2)?;
        word.serialize_field("text", &self.text())?;
        word.serialize_field("symbols", &self.symbols)?;
        word.end()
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
    fn a_newline_and_a_backslash_before_n_print_differently() {
        assert_eq!(Word::from("\n\\n\"").to_string(), r#""\n\\n\"""#);
        assert_eq!(Word::from("").to_string(), "the empty word");
    }
}
