//! One symbol, and the order in which witnesses are chosen.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// A character, or a longer name such as `SYN` or `a17`.
///
/// Symbols sort in witness order: `a-z`, `0-9`, `A-Z`, other printable ASCII, space, other
/// characters by code point, then names (numbers by value, the rest as text).
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// Not a `char`, since grammars and JavaScript patterns name surrogates.
    CodePoint(u32),
    Name(Arc<str>),
}

/// The ranges of code points that come first in witness order. The rest follow by value.
pub(super) const READABLE: [(char, char); 8] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('!', '/'),
    (':', '@'),
    ('[', '`'),
    ('{', '~'),
    (' ', ' '),
];

/// A key that sorts code points in witness order: by their range in [`READABLE`], then by value.
pub(super) fn rank(code: u32) -> u64 {
    let tier = READABLE
        .iter()
        .position(|&(low, high)| u32::from(low) <= code && code <= u32::from(high))
        .unwrap_or(READABLE.len());
    (tier as u64) << 32 | u64::from(code)
}

/// Numbers come first, by value. The other names, and the spellings of one number, sort as text.
fn compare_names(a: &str, b: &str) -> Ordering {
    let by_value = match (significant_digits(a), significant_digits(b)) {
        // Numbers of any size compare by their digits, without being parsed.
        (Some(a), Some(b)) => (a.len(), a).cmp(&(b.len(), b)),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => Ordering::Equal,
    };
    by_value.then_with(|| a.cmp(b))
}

/// A name without its leading zeros, if it is a number.
fn significant_digits(name: &str) -> Option<&str> {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| name.trim_start_matches('0'))
}

/// The items between commas, trimmed. If the parentheses are balanced, a comma inside them is a
/// part of its item.
fn split_at_commas(text: &str) -> Vec<&str> {
    let is_balanced = text.matches('(').count() == text.matches(')').count();
    let mut items = Vec::new();
    let mut item_start = 0;
    let mut depth: isize = 0;
    for (offset, c) in text.char_indices() {
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            ',' if depth <= 0 || !is_balanced => {
                items.push(text[item_start..offset].trim());
                item_start = offset + 1;
            }
            _ => {}
        }
    }
    items.push(text[item_start..].trim());
    items
}

impl Symbol {
    /// The symbol written as `text`: a character if that is all it holds, else a name.
    pub fn new(text: &str) -> Self {
        let mut chars = text.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => only.into(),
            _ => Self(Repr::Name(text.into())),
        }
    }

    /// The symbols of a list as people type it: `ab`, `a b`, `a,b` or `SYN, ACK(V,V,0)`.
    ///
    /// Text with no separator is one symbol for each character, so a single name is written `SYN,`.
    pub fn list(text: &str) -> Vec<Self> {
        let mut items = split_at_commas(text);
        if items.len() == 1 {
            items = text.split_whitespace().collect();
        }
        let has_separator = items.len() > 1;
        items.retain(|item| !item.is_empty());
        // In a text that holds nothing but separators, those are the symbols.
        if !has_separator || items.is_empty() {
            return text.chars().map(Self::from).collect();
        }
        items.into_iter().map(Self::new).collect()
    }

    pub(crate) fn from_code_point(code: u32) -> Self {
        Self(Repr::CodePoint(code))
    }

    /// The symbol for a byte among characters: its character in ASCII, and else a name such as
    /// `0xE9`.
    pub(crate) fn from_byte(byte: u8) -> Self {
        if byte.is_ascii() {
            char::from(byte).into()
        } else {
            Self::new(&format!("0x{byte:02X}"))
        }
    }

    /// The byte that [`Self::from_byte`] gives this symbol for.
    pub(crate) fn byte(&self) -> Option<u8> {
        let byte = match &self.0 {
            Repr::CodePoint(code) => u8::try_from(*code).ok()?,
            Repr::Name(name) => u8::from_str_radix(name.strip_prefix("0x")?, 16).ok()?,
        };
        (Self::from_byte(byte) == *self).then_some(byte)
    }

    /// The code point, which may be a surrogate, unless this is a name.
    pub fn code_point(&self) -> Option<u32> {
        match self.0 {
            Repr::CodePoint(code) => Some(code),
            Repr::Name(_) => None,
        }
    }

    /// The name, unless this is a character.
    pub(crate) fn name(&self) -> Option<&str> {
        match &self.0 {
            Repr::CodePoint(_) => None,
            Repr::Name(name) => Some(name),
        }
    }
}

impl From<char> for Symbol {
    fn from(c: char) -> Self {
        Self::from_code_point(c.into())
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::CodePoint(a), Repr::CodePoint(b)) if a == b => Ordering::Equal,
            (Repr::CodePoint(a), Repr::CodePoint(b)) => rank(*a).cmp(&rank(*b)),
            (Repr::CodePoint(_), Repr::Name(_)) => Ordering::Less,
            (Repr::Name(_), Repr::CodePoint(_)) => Ordering::Greater,
            (Repr::Name(a), Repr::Name(b)) => compare_names(a, b),
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The symbol itself, unescaped. A surrogate is written as `U+D800`.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Name(name) => f.pad(name),
            Repr::CodePoint(code) => match char::from_u32(*code) {
                Some(c) => c.fmt(f),
                None => write!(f, "U+{code:04X}"),
            },
        }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

impl serde::Serialize for Symbol {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.code_point().and_then(char::from_u32) {
            Some(c) => serializer.serialize_char(c),
            None => serializer.collect_str(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_sort_in_witness_order() {
        let order = [
            "a", "z", "0", "9", "A", "Z", "!", ":", "[", "~", " ", "\0", "\n", "é", "10", "011",
            "100", "ACK", "a10", "a9",
        ];
        let mut symbols: Vec<Symbol> = order.iter().rev().map(|&text| text.into()).collect();
        symbols.sort();
        assert_eq!(
            symbols.iter().map(Symbol::to_string).collect::<Vec<_>>(),
            order
        );
    }
}
