//! The row of one version while a pattern is read, and what the pattern has asked of it.

use std::fmt;

use super::table::{Change, Version};
use crate::question::Dialect;
use crate::regex::tree::edition::Edition;

/// The version that a pattern is read in.
pub(crate) struct Rules {
    version: Version,
}

impl Rules {
    pub(crate) fn new(version: Version) -> Self {
        Self { version }
    }

    /// The dialect without its version.
    pub(crate) fn family(&self) -> Dialect {
        self.version.family
    }

    /// Whether the version has a change. Ask only once the pattern is known to use what changed:
    /// every question can cost a comparison in each other version.
    pub(crate) fn has(&self, change: Change) -> bool {
        self.version.has(change)
    }

    /// The edition of Unicode, for `\d`, `\s`, `\w`, `\b` and ignoring case.
    pub(crate) fn edition(&self) -> Edition {
        self.version.edition
    }
}

/// This becomes a part of the text of a construct that is not modelled.
impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.version.dialect.fmt(f)
    }
}
