//! The classes that have names: `\d`, `\h`, `[:alpha:]` and `\p{Lu}`.

use super::parser::{Repertoire, Ruby};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::syntax::perl::blocks;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::unicode::{char_class, posix};
use crate::text::quote;

/// Below U+0100, `\b` and a `\w` outside brackets use a table that counts these as word characters.
const LATIN_1_NUMBERS: &str = "²³¹¼-¾";

/// Properties that Unicode's tables have, and Onigmo's have not.
const NOT_IN_ONIGMO: [&str; 3] = ["bidimirrored", "bidim", "incb"];

/// A class before its case is folded.
#[derive(Default)]
pub(super) struct Class {
    pub(super) members: CharSet,
    /// The members that match their other cases even across the edge of ASCII, as `k` matches the
    /// Kelvin sign. Those of `\w` do not.
    pub(super) crossing: CharSet,
    pub(super) negated: bool,
}

impl Class {
    pub(super) fn new(members: CharSet, crosses_ascii: bool) -> Self {
        let crossing = if crosses_ascii {
            members.clone()
        } else {
            CharSet::default()
        };
        Self {
            members,
            crossing,
            negated: false,
        }
    }

    /// The same characters, with no negation left to apply.
    pub(super) fn flattened(self) -> Self {
        if !self.negated {
            return self;
        }
        Self {
            members: self.members.complement(),
            crossing: self.crossing.complement(),
            negated: false,
        }
    }
}

/// The word characters of `\b`, and of a `\w` outside brackets.
pub(super) fn bare_word(parser: &Ruby, is_ascii: bool) -> CharSet {
    let word = by_posix_name(parser, "word", is_ascii).unwrap_or_default();
    if is_ascii {
        word
    } else {
        word.union(&char_class(LATIN_1_NUMBERS))
    }
}

/// The class of `\d`, `\h`, `\s` or `\w`, or for a capital letter its complement.
pub(super) fn shorthand(parser: &Ruby, letter: char) -> Option<CharSet> {
    let name = match letter.to_ascii_lowercase() {
        'd' => "digit",
        'h' => "xdigit",
        's' => "space",
        'w' => "word",
        _ => return None,
    };
    let is_ascii = parser.options.repertoire != Repertoire::Unicode;
    let set = by_posix_name(parser, name, is_ascii)?;
    Some(if letter.is_ascii_uppercase() {
        set.complement()
    } else {
        set
    })
}

/// The class `[:name:]`.
pub(super) fn by_posix_name(parser: &Ruby, name: &str, is_ascii: bool) -> Option<CharSet> {
    let ascii = posix(name)?;
    if is_ascii || matches!(name, "ascii" | "xdigit") {
        return Some(ascii);
    }
    let edition = match name {
        "digit" | "space" | "word" => parser.edition(),
        _ => parser.rules.properties(),
    };
    let table = |names| edition.table(names);
    let graph = || table("White_Space Cc Cn Cs").complement();
    Some(match name {
        "alnum" => table("Alphabetic Nd"),
        "alpha" => table("Alphabetic"),
        "blank" => table("Zs").union(&ascii),
        "cntrl" => table("Cc"),
        "digit" => table("Nd"),
        "graph" => graph(),
        "lower" => table("Lowercase"),
        "print" => graph().union(&table("Zs")),
        "punct" => table("P").union(&ascii),
        "space" => table("White_Space"),
        "upper" => table("Uppercase"),
        _ if parser.has(Change::JoinersInWords) => table("Alphabetic M Nd Pc Join_Control"),
        _ => table("Alphabetic M Nd Pc"),
    })
}

/// A name without what Onigmo ignores in it.
pub(super) fn loosely(name: &str) -> String {
    name.to_ascii_lowercase().replace([' ', '_', '-'], "")
}

/// The class `\p{name}`.
pub(super) fn by_property(parser: &Ruby, written: &str, start: usize) -> Result<CharSet> {
    let edition = parser.rules.properties();
    let name = loosely(written);
    let found = match name.as_str() {
        "punct" => Some(edition.table("P")),
        "xposixpunct" => by_posix_name(parser, "punct", false),
        name if posix(name).is_some() => by_posix_name(parser, name, false),
        name if name.starts_with("age=") || name.starts_with("graphemeclusterbreak=") => {
            edition.property(name)
        }
        // Unicode's tables would take a key or an `is` before the name.
        name if name.contains('=') || name.starts_with("is") => None,
        name if NOT_IN_ONIGMO.contains(&name) => None,
        name => edition
            .property(&format!("gc={name}"))
            .or_else(|| edition.property(&format!("sc={name}")))
            .or_else(|| edition.property(name))
            .or_else(|| blocks::by_loose_name(name.strip_prefix("in")?, edition)),
    };
    found.ok_or_else(|| {
        let name = quote(written);
        parser.error(
            start,
            format!("no property {name} is known in the ruby dialect"),
        )
    })
}
