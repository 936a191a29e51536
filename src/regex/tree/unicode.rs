//! Unicode properties, read from the tables of `regex-syntax`, and the named classes that engines
//! build from them.

use std::sync::{Arc, LazyLock};

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::alphabet::CharSet;

pub(crate) const HIGH_SURROGATES: (u32, u32) = (0xd800, 0xdbff);
pub(crate) const LOW_SURROGATES: (u32, u32) = (0xdc00, 0xdfff);

/// A set that is built once, when it is first used.
pub(crate) type Shared = LazyLock<Arc<CharSet>>;

pub(crate) static ASCII_DIGIT: Shared = LazyLock::new(|| spans("09").into());
pub(crate) static ASCII_WORD: Shared = LazyLock::new(|| spans("09AZ__az").into());
pub(crate) static ASCII_SPACE: Shared = LazyLock::new(|| spans("\t\r  ").into());
pub(crate) static DIGIT: Shared = LazyLock::new(|| table("Nd").into());
pub(crate) static WHITE_SPACE: Shared = LazyLock::new(|| table("White_Space").into());
/// Letters, numbers and the underscore.
pub(crate) static ALPHANUMERIC_WORD: Shared =
    LazyLock::new(|| table("L N").union(&spans("__")).into());
/// The word characters of Unicode's guidelines for regular expressions.
pub(crate) static WORD: Shared = LazyLock::new(|| table("Alphabetic M Nd Pc Join_Control").into());

pub(crate) fn surrogates() -> CharSet {
    CharSet::from_ranges([HIGH_SURROGATES, LOW_SURROGATES])
}

/// The ranges whose ends are written in pairs: `"09az"` is the digits and the small letters.
pub(crate) fn spans(ends: &str) -> CharSet {
    let mut ends = ends.chars().map(u32::from);
    CharSet::from_ranges(std::iter::from_fn(|| ends.next().zip(ends.next())))
}

/// The set of a `regex-syntax` class. It has no surrogates, even if a range runs across them.
pub(crate) fn from_class(class: &ClassUnicode) -> CharSet {
    let ranges = class
        .ranges()
        .iter()
        .map(|range| (u32::from(range.start()), u32::from(range.end())));
    CharSet::from_ranges(
        ranges.flat_map(|(low, high)| [(low, high.min(0xd7ff)), (low.max(0xe000), high)]),
    )
}

/// The characters with a property, such as `Lu`, `Greek`, `XID_Start` or `scx=Latn`. Case, spaces,
/// hyphens and underscores in the name are ignored.
pub(crate) fn property(name: &str) -> Option<CharSet> {
    if !name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || " _-=.".contains(c))
    {
        return None;
    }
    let loose = name.to_ascii_lowercase().replace([' ', '_', '-'], "");
    let category = loose
        .strip_prefix("gc=")
        .or(loose.strip_prefix("generalcategory="))
        .unwrap_or(&loose);
    if matches!(category, "cs" | "surrogate") {
        return Some(surrogates());
    }
    let set = match regex_syntax::parse(&format!(r"\p{{{name}}}"))
        .ok()?
        .into_kind()
    {
        HirKind::Class(Class::Unicode(class)) => from_class(&class),
        HirKind::Literal(only) => {
            CharSet::single(std::str::from_utf8(&only.0).ok()?.chars().next()?.into())
        }
        _ => CharSet::default(),
    };
    Some(if matches!(category, "c" | "other" | "any" | "assigned") {
        set.union(&surrogates())
    } else {
        set
    })
}

/// The union of properties that are known to exist, with spaces between their names.
pub(crate) fn table(names: &str) -> CharSet {
    let sets = names
        .split(' ')
        .map(|name| property(name).expect("regex-syntax has this property"));
    sets.reduce(|all, set| all.union(&set)).unwrap_or_default()
}

/// The members that Unicode 14, and so Python 3.11, knows.
pub(crate) fn in_python(set: &CharSet) -> CharSet {
    static LATER: LazyLock<CharSet> = LazyLock::new(|| table("age=14.0").complement());
    set.minus(&LATER)
}

/// A POSIX class such as `alpha`, in ASCII.
pub(crate) fn posix(name: &str) -> Option<CharSet> {
    Some(spans(match name {
        "alnum" => "09AZaz",
        "alpha" => "AZaz",
        "ascii" => "\0\x7f",
        "blank" => "\t\t  ",
        "cntrl" => "\0\x1f\x7f\x7f",
        "digit" => "09",
        "graph" => "!~",
        "lower" => "az",
        "print" => " ~",
        "punct" => "!/:@[`{~",
        "space" => "\t\r  ",
        "upper" => "AZ",
        "word" => "09AZ__az",
        "xdigit" => "09AFaf",
        _ => return None,
    }))
}
