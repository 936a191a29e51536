//! The supported versions of each engine, and all that differs between them.

use crate::question::Dialect::{self, *};
use crate::regex::tree::edition::Edition::{self, *};
use Change::*;

/// Something that a later version of an engine does otherwise. Each names the release that brought
/// it, and where that is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// `\z` is `\Z`. Python 3.14, gh-133306.
    LowerCaseEnd,
    /// `\B` matches an empty text. Python 3.14, gh-124130.
    NonBoundaryInEmptyText,

    /// After an empty match, a global replace searches again from the same place. PCRE2 10.47,
    /// with `pcre2_next_match`.
    NextMatch,

    /// `(?<name>...)` is `(?P<name>...)`. Go 1.22, issue 58458.
    NamedGroupWithoutP,
}

const PYTHON_3_14: &[Change] = &[LowerCaseEnd, NonBoundaryInEmptyText];
const PCRE_10_47: &[Change] = &[NextMatch];
const GO_1_22: &[Change] = &[NamedGroupWithoutP];

/// A bare name comes first, with the meaning that it had in the first release. Its versions follow,
/// from the oldest. A dialect without versions needs no row.
const VERSIONS: &[Version] = &[
    row(Pcre, Pcre, V16, &[]),
    row(Pcre10_42, Pcre, V14, &[]),
    row(Pcre10_47, Pcre, V16, &[PCRE_10_47]),
    row(Php, Php, V16, &[]),
    row(Php8_2, Php, V14, &[]),
    row(Php8_5, Php, V16, &[]),
    row(Python, Python, V14, &[]),
    row(Python3_11, Python, V14, &[]),
    row(Python3_12, Python, V15, &[]),
    row(Python3_13, Python, V15_1, &[]),
    row(Python3_14, Python, V16, &[PYTHON_3_14]),
    row(JavaScript, JavaScript, V16, &[]),
    row(JavaScript20, JavaScript, V17, &[]),
    row(JavaScript26, JavaScript, V17, &[]),
    row(Java, Java, V16, &[]),
    row(Java17, Java, V13, &[]),
    row(Java21, Java, V15, &[]),
    row(Java25, Java, V16, &[]),
    row(Go, Go, V16, &[GO_1_22]),
    row(Go1_19, Go, V13, &[]),
    row(Go1_26, Go, V15, &[GO_1_22]),
];

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Version {
    /// Its name, such as `python@3.14`.
    pub(crate) dialect: Dialect,
    /// The bare name, which is the only kind that a parser or a tree sees.
    pub(crate) family: Dialect,
    pub(super) edition: Edition,
    /// What it has, by the release that brought it.
    changes: &'static [&'static [Change]],
}

const fn row(
    dialect: Dialect,
    family: Dialect,
    edition: Edition,
    changes: &'static [&'static [Change]],
) -> Version {
    Version {
        dialect,
        family,
        edition,
        changes,
    }
}

impl Version {
    pub(crate) fn of(dialect: Dialect) -> Self {
        match VERSIONS.iter().find(|version| version.dialect == dialect) {
            Some(&version) => version,
            None => row(dialect, dialect, Edition::BASE, &[]),
        }
    }

    pub(super) fn has(&self, change: Change) -> bool {
        self.changes.iter().any(|release| release.contains(&change))
    }
}
