//! Unicode properties, read from the tables of `regex-syntax`, and the named classes that engines
//! build from them.

use std::sync::{Arc, LazyLock};

use regex_syntax::hir::{Class, ClassUnicode, HirKind, Literal};

use crate::alphabet::CharSet;

pub(crate) const HIGH_SURROGATES: (u32, u32) = (0xd800, 0xdbff);
pub(crate) const LOW_SURROGATES: (u32, u32) = (0xdc00, 0xdfff);

const BEFORE_SURROGATES: char = '\u{d7ff}';
const AFTER_SURROGATES: char = '\u{e000}';

/// A set that is built once, when it is first used.
pub(crate) type Shared = LazyLock<Arc<CharSet>>;

pub(crate) static ASCII_DIGIT: Shared = LazyLock::new(|| char_class("0-9").into());
pub(crate) static ASCII_WORD: Shared = LazyLock::new(|| char_class("0-9A-Z_a-z").into());
pub(crate) static ASCII_SPACE: Shared = LazyLock::new(|| char_class("\t-\r ").into());
pub(crate) static DIGIT: Shared = LazyLock::new(|| table("Nd").into());
pub(crate) static WHITE_SPACE: Shared = LazyLock::new(|| table("White_Space").into());
/// The word characters of Unicode's guidelines for regular expressions.
pub(crate) const WORD_PROPERTIES: &str = "Alphabetic M Nd Pc Join_Control";
pub(crate) static WORD: Shared = LazyLock::new(|| table(WORD_PROPERTIES).into());

pub(crate) fn surrogates() -> CharSet {
    CharSet::from_ranges([HIGH_SURROGATES, LOW_SURROGATES])
}

/// The set that is written as between square brackets, such as `"0-9a-z_"`. There are no escapes.
pub(crate) fn char_class(members: &str) -> CharSet {
    let mut ranges = Vec::new();
    let mut chars = members.chars().peekable();
    while let Some(low) = chars.next() {
        let high = match chars.next_if_eq(&'-') {
            Some(_) => chars.next().expect("a range has an end"),
            None => low,
        };
        ranges.push((low.into(), high.into()));
    }
    CharSet::from_ranges(ranges)
}

/// The set of a `regex-syntax` class. It has no surrogates, even if a range runs across them.
pub(crate) fn from_class(class: &ClassUnicode) -> CharSet {
    let mut ranges = Vec::with_capacity(class.ranges().len() + 1);
    for range in class.ranges() {
        let (low, high) = (range.start(), range.end());
        if low <= BEFORE_SURROGATES && AFTER_SURROGATES <= high {
            ranges.push((low.into(), BEFORE_SURROGATES.into()));
            ranges.push((AFTER_SURROGATES.into(), high.into()));
        } else {
            ranges.push((low.into(), high.into()));
        }
    }
    CharSet::from_ranges(ranges)
}

/// The characters with a property, such as `Lu`, `Greek`, `XID_Start` or `scx=Latn`. Case, spaces,
/// hyphens and underscores in the name are ignored.
pub(crate) fn property(name: &str) -> Option<CharSet> {
    // The name becomes a part of a pattern, so it must not hold syntax.
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " _-=.".contains(c);
    if !name.chars().all(is_plain) {
        return None;
    }
    let loose = name.to_ascii_lowercase().replace([' ', '_', '-'], "");
    let category = loose
        .strip_prefix("gc=")
        .or(loose.strip_prefix("generalcategory="))
        .unwrap_or(&loose);
    // `regex-syntax` leaves the surrogates out of every set.
    match category {
        "cs" | "surrogate" => Some(surrogates()),
        "c" | "other" | "any" | "assigned" => Some(scalars_with(name)?.union(&surrogates())),
        _ => scalars_with(name),
    }
}

/// What `regex-syntax` makes of `\p{name}`.
fn scalars_with(name: &str) -> Option<CharSet> {
    let hir = regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?;
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(from_class(class)),
        // A class with one member is simplified to that character.
        HirKind::Literal(Literal(bytes)) => {
            let only = str::from_utf8(bytes).ok()?.chars().next()?;
            Some(CharSet::single(only.into()))
        }
        _ => Some(CharSet::default()),
    }
}

/// The union of properties that are known to exist, with spaces between their names.
pub(crate) fn table(names: &str) -> CharSet {
    let sets = names
        .split(' ')
        .map(|name| property(name).expect("regex-syntax has this property"));
    sets.reduce(|all, set| all.union(&set)).unwrap_or_default()
}

/// A POSIX class such as `alpha`, in ASCII.
pub(crate) fn posix(name: &str) -> Option<CharSet> {
    let members = match name {
        "alnum" => "0-9A-Za-z",
        "alpha" => "A-Za-z",
        "ascii" => "\0-\x7f",
        "blank" => "\t ",
        "cntrl" => "\0-\x1f\x7f",
        "digit" => "0-9",
        "graph" => "!-~",
        "lower" => "a-z",
        "print" => " -~",
        "punct" => "!-/:-@[-`{-~",
        "space" => "\t-\r ",
        "upper" => "A-Z",
        "word" => "0-9A-Z_a-z",
        "xdigit" => "0-9A-Fa-f",
        _ => return None,
    };
    Some(char_class(members))
}
