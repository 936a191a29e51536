//! The editions of Unicode that engines are built on, and the properties as each has them.
//!
//! `regex-syntax` has the tables of one edition, the base. An older one is first taken to be the
//! base with the later characters unassigned. `editions.txt` then lists, for each edition and
//! property, the code points on which that is wrong: those that were reclassified, and all that is
//! newer than the base.

use std::sync::{Arc, OnceLock};

use super::unicode::{self, surrogates};
use crate::alphabet::CharSet;

/// Lines of an edition, the names of a property with commas between, and ranges of code points.
const CORRECTIONS: &str = include_str!("editions.txt");

/// No edition assigns this code point, so it has the properties of all that are unassigned.
const UNASSIGNED: u32 = 0x5_0000;

/// The names of the script of the code points that have none, which `regex-syntax` lacks.
pub(crate) const UNKNOWN_SCRIPT: [&str; 2] = ["unknown", "zzzz"];

/// The binary properties that are later than some edition, by the first that has them.
const LATER_PROPERTIES: [(Edition, &str); 2] = [
    (
        Edition::V15_1,
        "idsu idsunaryoperator idcompatmathstart idcompatmathcontinue",
    ),
    (Edition::V16, "mcm modifiercombiningmark"),
];

/// A version of the Unicode standard. It is called an edition here, to tell it from the version of
/// an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Edition {
    V13,
    V14,
    V15,
    V15_1,
    V16,
    V17,
}

impl Edition {
    /// The number of variants.
    pub(super) const COUNT: usize = 6;

    /// That of the tables of `regex-syntax`.
    pub(crate) const BASE: Self = Self::V16;

    pub(crate) fn number(self) -> &'static str {
        ["13.0", "14.0", "15.0", "15.1", "16.0", "17.0"][self as usize]
    }

    /// The characters with a property, which is named as for [`unicode::property`].
    pub(crate) fn property(self, name: &str) -> Option<CharSet> {
        let key = key(name);
        let is_script = name.starts_with(['s', 'S']) && name.contains('=');
        if is_script && UNKNOWN_SCRIPT.contains(&key.trim_start_matches("scx=")) {
            return Some(self.table("Cn Co Cs"));
        }
        if self == Self::BASE {
            return unicode::property(name);
        }
        let is_later =
            |&(first, keys): &(Self, &str)| self < first && keys.split(' ').any(|own| own == key);
        if LATER_PROPERTIES.iter().any(is_later) {
            return None;
        }
        // The corrections know no prefixes, so they must not make `gc=Greek` a property. Only a
        // script can be new.
        let mut set = match self.uncorrected(name) {
            Some(set) => set,
            None if is_script && unicode::property(&key).is_none() => CharSet::default(),
            None => return None,
        };
        if let Some(wrong) = self.corrections(&key) {
            set = set.symmetric_difference(&wrong);
        }
        // A property without members, such as a later script, is not known yet.
        (!set.is_empty()).then_some(set)
    }

    /// The union of properties that every edition has, with spaces between their names.
    pub(crate) fn table(self, names: &str) -> CharSet {
        let mut all = CharSet::default();
        for name in names.split(' ') {
            all = all.union(
                &self
                    .property(name)
                    .expect("every edition has this property"),
            );
        }
        all
    }

    pub(crate) fn assigned(self) -> &'static CharSet {
        static ASSIGNED: ByEdition = ByEdition::new(|edition| edition.table("Assigned"));
        ASSIGNED.get(self)
    }

    /// A property of the base, with the characters that are later than this edition unassigned.
    pub(crate) fn uncorrected(self, name: &str) -> Option<CharSet> {
        static UNKNOWN: ByEdition = ByEdition::new(|edition| {
            let known = unicode::table(&format!("age={}", edition.number()));
            known.union(&surrogates()).complement()
        });
        let set = unicode::property(name)?;
        Some(if self >= Self::BASE {
            set
        } else if set.contains(UNASSIGNED) {
            set.union(UNKNOWN.get(self))
        } else {
            set.minus(UNKNOWN.get(self))
        })
    }

    fn corrections(self, key: &str) -> Option<CharSet> {
        for line in CORRECTIONS.lines() {
            let mut fields = line.split(' ');
            if fields.next() == Some(self.number())
                && fields.next()?.split(',').any(|own| own == key)
            {
                return Some(CharSet::from_ranges(fields.map(range)));
            }
        }
        None
    }
}

/// A name as `editions.txt` spells it. No name is both a category, a script and a binary property,
/// so only the extensions of a script keep their prefix.
pub(crate) fn key(name: &str) -> String {
    let loose = name.to_ascii_lowercase().replace([' ', '_', '-'], "");
    let (prefix, value) = loose.split_once('=').unwrap_or(("", &loose));
    let value = value.strip_prefix("is").unwrap_or(value);
    match prefix {
        "scx" | "scriptextensions" => format!("scx={value}"),
        _ => value.to_owned(),
    }
}

/// Reads `41` or `41-5A`.
fn range(text: &str) -> (u32, u32) {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let code = |digits| u32::from_str_radix(digits, 16).expect("the table is in hexadecimal");
    (code(low), code(high))
}

/// A set that is built once for each edition, when it is first used.
pub(crate) struct ByEdition {
    build: fn(Edition) -> CharSet,
    sets: [OnceLock<Arc<CharSet>>; Edition::COUNT],
}

impl ByEdition {
    pub(crate) const fn new(build: fn(Edition) -> CharSet) -> Self {
        Self {
            build,
            sets: [const { OnceLock::new() }; Edition::COUNT],
        }
    }

    pub(crate) fn get(&self, edition: Edition) -> &Arc<CharSet> {
        self.sets[edition as usize].get_or_init(|| (self.build)(edition).into())
    }

    /// Whether a set is one of these, and not merely equal to one.
    pub(super) fn holds(&self, set: &Arc<CharSet>) -> bool {
        let mut built = self.sets.iter().filter_map(OnceLock::get);
        built.any(|own| Arc::ptr_eq(own, set))
    }
}
