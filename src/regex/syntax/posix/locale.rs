//! The classes of the locale C.UTF-8 in glibc 2.36, which derives them from Unicode 14.0.

use std::sync::LazyLock;

use crate::alphabet::CharSet;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::{Shared, WHITE_SPACE, char_class, posix, table};

pub(super) const FOLD: Fold = Fold::Glibc;

/// Old characters that Unicode has made alphabetic since 14.0.
const LATER_ALPHABETIC: &str =
    "\u{363}-\u{36f}\u{c04}\u{f82}\u{f83}\u{1dd3}-\u{1de6}\u{11080}\u{11081}";

/// Those that it has made lower case.
const LATER_LOWER: &str = "\u{10fc}\u{a7f2}-\u{a7f4}\u{ab69}";

/// Spaces at which a line must not be broken, and the control character for the next line.
const NOT_SPACE: &str = "\u{85}\u{a0}\u{2007}\u{202f}";

/// The titlecase letters that have an upper case too.
const TITLECASE_DIGRAPHS: &str = "ǅǈǋǲ";

static KNOWN: Shared = LazyLock::new(|| table("age=14.0").minus(&table("Cn Cs")).into());

static ALPHANUMERIC: Shared = LazyLock::new(|| {
    let letters = table("Alphabetic Nd").minus(&char_class(LATER_ALPHABETIC));
    letters.intersect(&KNOWN).into()
});

pub(super) static WORD: Shared = LazyLock::new(|| ALPHANUMERIC.union(&char_class("_")).into());

pub(super) static SPACE: Shared =
    LazyLock::new(|| WHITE_SPACE.minus(&char_class(NOT_SPACE)).into());

/// The class `[:name:]`.
pub(super) fn class(name: &str) -> Option<CharSet> {
    let control = || table("Cc Zl Zp");
    let printing = || KNOWN.minus(&control());
    Some(match name {
        "digit" | "xdigit" => posix(name)?,
        // The digits of other scripts count as letters.
        "alpha" => ALPHANUMERIC.minus(&posix("digit")?),
        "alnum" => CharSet::clone(&ALPHANUMERIC),
        "upper" => table("Uppercase Lt").intersect(&KNOWN),
        "lower" => table("Lowercase")
            .union(&char_class(TITLECASE_DIGRAPHS))
            .minus(&char_class(LATER_LOWER))
            .intersect(&KNOWN),
        "space" => CharSet::clone(&SPACE),
        "blank" => SPACE.minus(&char_class("\n-\r\u{2028}\u{2029}")),
        "cntrl" => control(),
        "print" => printing(),
        "graph" => printing().minus(&SPACE),
        "punct" => printing().minus(&SPACE).minus(&ALPHANUMERIC),
        _ => return None,
    })
}
