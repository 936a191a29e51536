//! The editions of Unicode that engines are built on.

use std::sync::OnceLock;

use super::unicode::table;
use crate::alphabet::CharSet;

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

    fn number(self) -> &'static str {
        ["13.0", "14.0", "15.0", "15.1", "16.0", "17.0"][self as usize]
    }

    /// The characters of the base edition that this one lacks.
    pub(crate) fn missing(self) -> &'static CharSet {
        static SETS: [OnceLock<CharSet>; Edition::COUNT] =
            [const { OnceLock::new() }; Edition::COUNT];
        SETS[self as usize].get_or_init(|| {
            if self >= Self::BASE {
                return CharSet::default();
            }
            let known = |edition: Self| table(&format!("age={}", edition.number()));
            known(Self::BASE).minus(&known(self))
        })
    }
}
