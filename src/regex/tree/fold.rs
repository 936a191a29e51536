//! What "ignore case" means to each engine.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::edition::Edition;
use super::unicode::Shared;
use crate::alphabet::CharSet;

/// A way to sort characters into those that match one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    /// `A-Z` with `a-z`, and nothing else.
    Ascii,
    /// Unicode's simple case folding: PCRE, Go, Rust, and JavaScript with `u` or `v`.
    Simple(Edition),
    /// Simple folding with the dotted and the dotless i beside `i`.
    Python(Edition),
    /// The same lower case, which is all that a Python backreference checks.
    Lower(Edition),
    /// The same upper case, but never from outside ASCII into it: JavaScript without `u` or `v`.
    Upper(Edition),
    /// The same lower case of the upper case: Java's `UNICODE_CASE`.
    Java(Edition),
    /// Simple folding, but never between ASCII and the rest: PCRE's `(?r)`.
    Restricted(Edition),
    /// The same upper case, as of Unicode 14: grep and sed.
    Glibc,
}

/// The number of variants of [`Fold`].
const FOLDS: usize = 8;

/// A character, and another one that it matches.
type Pair = (u32, u32);

/// The character, if there is exactly one.
fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    match (chars.next(), chars.next()) {
        (Some(only), None) => Some(only),
        _ => None,
    }
}

/// Whether `member` is the upper case of `code`, or the lower case of that. The two are a [`Pair`]
/// of [`Fold::Java`].
fn maps_to_in_java(code: u32, member: u32) -> bool {
    let Some(c) = char::from_u32(code) else {
        return false;
    };
    // Where the full upper case is longer, the simple one is the only other character of that
    // case. Only `ß` has no simple one.
    let Some(upper) = only(c.to_uppercase()) else {
        return c != 'ß';
    };
    let lower = upper.to_lowercase().next();
    member == u32::from(upper) || Some(member) == lower.map(u32::from)
}

fn least_of_simple_fold(c: char, edition: Edition) -> char {
    static IN_BASE: Shared = LazyLock::new(|| Edition::BASE.table("Assigned").into());
    // Simple folding has paired these with others only since Unicode 15.1.
    if edition < Edition::V15_1 && matches!(c, '\u{1fd3}' | '\u{1fe3}' | '\u{fb06}') {
        return c;
    }
    // The standard library knows the pairs that are newer than the base. Each has a new capital.
    if edition > Edition::BASE
        && let Some(upper) = only(c.to_uppercase())
        && !IN_BASE.contains(upper.into())
    {
        return upper;
    }
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    class.ranges()[0].start()
}

impl Fold {
    /// Two characters match if they have the same key.
    fn key(self, c: char) -> char {
        match (self, c) {
            (Self::Ascii, _) => c.to_ascii_uppercase(),
            (Self::Python(_) | Self::Java(_), 'İ' | 'ı') => 'I',
            // Java goes by upper and lower case, which do not pair these with others.
            (Self::Java(_), '\u{1fd3}' | '\u{1fe3}' | '\u{fb06}') => c,
            (Self::Restricted(_), 'ſ' | '\u{212a}') => c,
            // Python has always had the pairs of 15.1.
            (Self::Python(edition), _) => least_of_simple_fold(c, edition.max(Edition::V15_1)),
            (Self::Simple(edition) | Self::Java(edition) | Self::Restricted(edition), _) => {
                least_of_simple_fold(c, edition)
            }
            // Where the full upper case is longer, the simple one has the same lower case.
            (Self::Glibc, _) => only(c.to_uppercase())
                .or(only(c.to_lowercase()))
                .unwrap_or(c),
            (Self::Lower(_), _) => c.to_lowercase().next().unwrap_or(c),
            (Self::Upper(_), _) => match only(c.to_uppercase()) {
                Some(upper) if upper.is_ascii() == c.is_ascii() => upper,
                _ => c,
            },
        }
    }

    /// The characters that may match another.
    fn cased(self) -> CharSet {
        let (_, edition) = self.kind_and_edition();
        let cased = || edition.table("Changes_When_Casemapped");
        match self {
            Self::Ascii => CharSet::range(0, 0x7f),
            // It sees UTF-16 units.
            Self::Upper(_) => cased().intersect(&CharSet::range(0, u16::MAX.into())),
            _ => cased(),
        }
    }

    /// All its pairs, sorted. They are found once, when they are first needed.
    fn pairs(self) -> &'static [Pair] {
        static TABLES: [[OnceLock<Vec<Pair>>; Edition::COUNT]; FOLDS] =
            [const { [const { OnceLock::new() }; Edition::COUNT] }; FOLDS];
        let (kind, edition) = self.kind_and_edition();
        TABLES[kind][edition as usize].get_or_init(|| self.find_pairs())
    }

    /// The number of its variant, and the edition whose characters it knows.
    fn kind_and_edition(self) -> (usize, Edition) {
        match self {
            Self::Ascii => (0, Edition::BASE),
            Self::Simple(edition) => (1, edition),
            Self::Python(edition) => (2, edition),
            Self::Lower(edition) => (3, edition),
            Self::Upper(edition) => (4, edition),
            Self::Java(edition) => (5, edition),
            Self::Restricted(edition) => (7, edition),
            Self::Glibc => (6, Edition::V14),
        }
    }

    fn find_pairs(self) -> Vec<Pair> {
        let mut by_key: BTreeMap<char, Vec<u32>> = BTreeMap::new();
        for c in self.cased().iter().filter_map(char::from_u32) {
            by_key.entry(self.key(c)).or_default().push(c.into());
        }
        let mut pairs = Vec::new();
        for alike in by_key.values() {
            for &a in alike {
                pairs.extend(alike.iter().filter(|&&b| b != a).map(|&b| (a, b)));
            }
        }
        pairs.sort_unstable();
        pairs
    }

    /// The pairs whose first character lies in an inclusive range.
    fn pairs_from(self, low: u32, high: u32) -> impl Iterator<Item = Pair> {
        let pairs = self.pairs();
        let first = pairs.partition_point(|&(member, _)| member < low);
        let later = pairs[first..].iter().copied();
        later.take_while(move |&(member, _)| member <= high)
    }

    /// The set with every character that matches one of its members.
    pub(crate) fn close(self, set: &CharSet) -> CharSet {
        let mut ranges = Vec::new();
        for &(low, high) in set.ranges() {
            ranges.push((low, high));
            for (_, other) in self.pairs_from(low, high) {
                // A wide range holds most of its own pairs, which need not be sorted in again.
                if !(low..=high).contains(&other) {
                    ranges.push((other, other));
                }
            }
        }
        CharSet::from_ranges(ranges)
    }

    /// What Java lets a range match when it ignores case: each character that is in it, or whose
    /// upper case is, or the lower case of that. So `[A-Z]` does not match the Kelvin sign, though
    /// `K` does.
    pub(crate) fn java_range(self, low: u32, high: u32) -> CharSet {
        let mut ranges = vec![(low, high)];
        for (member, other) in self.pairs_from(low, high) {
            if maps_to_in_java(other, member) {
                ranges.push((other, other));
            }
        }
        CharSet::from_ranges(ranges)
    }

    /// Whether two characters are the same but for case.
    pub(crate) fn matches(self, a: u32, b: u32) -> bool {
        a == b || self.pairs().binary_search(&(a, b)).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn engines_differ_on_the_kelvin_sign_and_the_turkish_i() {
        let alike = |fold: Fold, c: char| -> String {
            fold.close(&CharSet::single(c.into()))
                .iter()
                .filter_map(char::from_u32)
                .collect()
        };
        let folds = [
            Fold::Ascii,
            Fold::Simple(Edition::BASE),
            Fold::Python(Edition::BASE),
            Fold::Lower(Edition::BASE),
            Fold::Upper(Edition::BASE),
            Fold::Java(Edition::BASE),
        ];
        let kelvin = "Kk\u{212a}";
        assert_eq!(
            folds.map(|fold| alike(fold, 'k')),
            ["Kk", kelvin, kelvin, kelvin, "Kk", kelvin]
        );
        assert_eq!(
            folds.map(|fold| alike(fold, 'i')),
            ["Ii", "Ii", "Iiİı", "Iiİ", "Ii", "Iiİı"]
        );
    }
}
