//! The row of one version while a pattern is read, and what the pattern has asked of it.

use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::table::{Change, Version};
use crate::question::Dialect;
use crate::regex::tree::edition::Edition;

/// The version that a pattern is read in.
pub(crate) struct Rules {
    version: Version,
    /// The bits of an [`Asked`]. A deeply nested pattern is read on another thread.
    asked: AtomicU64,
}

/// All that the tree of a pattern, or its refusal, can owe to the version: a bit for each
/// [`Change`], and two for Unicode.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Asked(u64);

const SHORTHANDS: u64 = 1 << 62;
const PROPERTIES: u64 = 1 << 63;

fn bit(change: Change) -> u64 {
    1 << change as u8
}

impl Rules {
    pub(crate) fn new(version: Version) -> Self {
        Self {
            version,
            asked: AtomicU64::new(0),
        }
    }

    /// The dialect as it was named, perhaps with a version.
    pub(crate) fn dialect(&self) -> Dialect {
        self.version.dialect
    }

    /// The dialect without its version.
    pub(crate) fn family(&self) -> Dialect {
        self.version.family
    }

    /// Whether the version has a change. Ask only once the pattern is known to use what changed:
    /// every question can cost a comparison in each other version.
    pub(crate) fn has(&self, change: Change) -> bool {
        self.asked.fetch_or(bit(change), Relaxed);
        self.version.changes().any(|own| own == change)
    }

    /// The edition of Unicode, for `\d`, `\s`, `\w`, `\b` and ignoring case.
    pub(crate) fn edition(&self) -> Edition {
        self.asked.fetch_or(SHORTHANDS, Relaxed);
        self.version.edition
    }

    /// The same, for any other use.
    pub(crate) fn properties(&self) -> Edition {
        self.asked.fetch_or(PROPERTIES, Relaxed);
        self.version.edition
    }

    pub(crate) fn asked(&self) -> Asked {
        Asked(self.asked.load(Relaxed))
    }
}

/// This becomes a part of the text of a construct that is not modelled.
impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.version.dialect.fmt(f)
    }
}

impl Asked {
    pub(crate) fn is_nothing(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether Unicode was asked for more than `\d`, `\s`, `\w`, `\b` and ignoring case.
    pub(crate) fn has_properties(self) -> bool {
        self.0 & PROPERTIES != 0
    }

    /// What is left if it is known that the edition of Unicode cannot matter.
    pub(crate) fn without_unicode(self) -> Self {
        Self(self.0 & !(SHORTHANDS | PROPERTIES))
    }

    /// Whether two versions answer all of it alike. A parser then takes the same steps in both.
    pub(crate) fn is_alike_in(self, first: Dialect, second: Dialect) -> bool {
        let [first, second] = [first, second].map(Version::of);
        let bits = |version: Version| version.changes().map(bit).sum::<u64>();
        let mut differences = bits(first) ^ bits(second);
        if first.edition != second.edition {
            differences |= SHORTHANDS | PROPERTIES;
        }
        self.0 & differences == 0
    }
}
