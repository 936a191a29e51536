//! What "ignore case" means to each engine.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::unicode;
use crate::alphabet::CharSet;

/// A way to sort characters into those that match one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    /// `A-Z` with `a-z`, and nothing else.
    Ascii,
    /// Unicode's simple case folding: PCRE, Go, Rust, and JavaScript with `u` or `v`.
    Simple,
    /// Simple folding as of Python 3.11, with the dotted and the dotless i beside `i`.
    Python,
    /// The same lower case, which is all that a Python backreference checks.
    Lower,
    /// The same upper case, but never from outside ASCII into it: JavaScript without `u` or `v`.
    Upper,
    /// The same lower case of the upper case: Java's `UNICODE_CASE`.
    Java,
}

/// Each character with each other one that it matches, sorted.
type Pairs = Vec<(u32, u32)>;

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

fn least_of_simple_fold(c: char) -> char {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    class.ranges()[0].start()
}

impl Fold {
    /// Two characters match if they have the same key.
    fn key(self, c: char) -> char {
        match (self, c) {
            (Self::Ascii, _) => c.to_ascii_uppercase(),
            (Self::Python | Self::Java, 'İ' | 'ı') => 'I',
            (Self::Java, '\u{1fd3}' | '\u{1fe3}' | '\u{fb06}') => c,
            (Self::Simple | Self::Python | Self::Java, _) => least_of_simple_fold(c),
            (Self::Lower, _) => c.to_lowercase().next().unwrap_or(c),
            (Self::Upper, _) => only(c.to_uppercase())
                .filter(|upper| upper.is_ascii() == c.is_ascii())
                .unwrap_or(c),
        }
    }

    fn pairs(self) -> &'static Pairs {
        static TABLES: [OnceLock<Pairs>; 6] = [const { OnceLock::new() }; 6];
        TABLES[self as usize].get_or_init(|| {
            let cased = unicode::table("Changes_When_Casemapped");
            let cased = match self {
                Self::Ascii => CharSet::range(0, 0x7f),
                Self::Python | Self::Lower => unicode::in_python(&cased),
                Self::Upper => cased.intersect(&CharSet::range(0, 0xffff)),
                Self::Simple | Self::Java => cased,
            };
            let mut alike: BTreeMap<char, Vec<u32>> = BTreeMap::new();
            cased
                .iter()
                .filter_map(char::from_u32)
                .for_each(|c| alike.entry(self.key(c)).or_default().push(c.into()));
            let all = alike.values().flat_map(|class| {
                class
                    .iter()
                    .flat_map(|&a| class.iter().map(move |&b| (a, b)))
            });
            let mut pairs: Pairs = all.filter(|(a, b)| a != b).collect();
            pairs.sort_unstable();
            pairs
        })
    }

    /// The set with every character that matches one of its members.
    pub(crate) fn close(self, set: &CharSet) -> CharSet {
        let pairs = self.pairs();
        let others = set.ranges().iter().flat_map(|&(low, high)| {
            let inside = pairs[pairs.partition_point(|pair| pair.0 < low)..]
                .iter()
                .take_while(move |p| p.0 <= high);
            inside
                .filter(move |pair| !(low..=high).contains(&pair.1))
                .map(|pair| (pair.1, pair.1))
        });
        CharSet::from_ranges(others.chain(set.ranges().iter().copied()))
    }

    /// What Java lets a range match when it ignores case: each character that is in it, or whose
    /// upper case is, or the lower case of that. So `[A-Z]` does not match the Kelvin sign, though
    /// `K` does.
    pub(crate) fn java_range(low: u32, high: u32) -> CharSet {
        let reaches = |&&(member, other): &&(u32, u32)| {
            let Some(other) = char::from_u32(other).filter(|_| (low..=high).contains(&member))
            else {
                return false;
            };
            // Where the full upper case is longer, the simple one is the only other character of
            // that case.
            let upper = only(other.to_uppercase()).map_or(member, u32::from);
            let lower = char::from_u32(upper).and_then(|upper| upper.to_lowercase().next());
            other != 'ß' && (member == upper || Some(member) == lower.map(u32::from))
        };
        CharSet::from_ranges(
            Self::Java
                .pairs()
                .iter()
                .filter(reaches)
                .map(|pair| (pair.1, pair.1))
                .chain([(low, high)]),
        )
    }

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
            Fold::Simple,
            Fold::Python,
            Fold::Lower,
            Fold::Upper,
            Fold::Java,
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
