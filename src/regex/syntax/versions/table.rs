//! The supported versions of each engine, and all that differs between them.

use crate::question::Dialect::{self, *};
use crate::regex::tree::edition::Edition::{self, *};
use Change::*;

/// Something that a later version of an engine does otherwise. Each names the release that brought
/// it, and where that is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// `{,n}` is a count, and spaces may stand inside braces. PCRE2 10.43, ChangeLog 29 and 30.
    LooseBraces,
    /// A lookbehind may vary in length, up to 255. PCRE2 10.43, ChangeLog 24.
    VariableLookbehind,
    /// The flags `(?a)`, `(?aD)` and their kin, and `(?r)`. PCRE2 10.43, ChangeLog 9 and 36.
    AsciiFlags,
    /// Under UCP, `\w` has accents and all connectors. PCRE2 10.43, ChangeLog 32 and 35.
    AccentsInWords,
    /// Under UCP, `[:xdigit:]` has the full-width digits. PCRE2 10.43, ChangeLog 33.
    FullWidthHexDigits,
    /// A call restores every capture. PCRE2 10.43, ChangeLog 31.
    CallsRestoreCaptures,
    /// The name of a group may have 128 bytes, not 32. PCRE2 10.44, ChangeLog 3.
    LongGroupNames,
    /// Ignoring case, `\p{Lu}`, `\p{Ll}` and `\p{Lt}` are `\p{L&}`. PCRE2 10.45, ChangeLog 6.
    CaselessCategories,
    /// Spaces may come before the `^` of `\p{^L}`. PCRE2 10.45, ChangeLog 8.
    SpaceBeforeCaret,
    /// `\x` needs a digit. PCRE2 10.45, ChangeLog 25.
    StrictHexEscape,
    /// `[\W[:alpha:]]` keeps the characters above U+00FF, and `[\k]` is `k`. PCRE2 10.45,
    /// ChangeLog 29.
    RewrittenClasses,
    /// `(*CASELESS_RESTRICT)` and `(*TURKISH_CASING)`. PCRE2 10.45, ChangeLog 40.
    CasingOptions,
    /// `(?[...])`. PCRE2 10.45, ChangeLog 42.
    ExtendedClasses,
    /// `(?1(2))` is a call that keeps what group 2 captured. PCRE2 10.47, ChangeLog 9.
    CallsReturnGroups,
    /// After an empty match, a global replace searches again from the same place. PCRE2 10.47,
    /// with `pcre2_next_match`.
    NextMatch,

    /// A possessive repeat undoes the captures of a path that failed. Python 3.12.8, gh-101955.
    PossessiveRestoresCaptures,
    /// `\N{...}` reads the names of Hangul, Han and Tangut in any case. Late releases of Python
    /// 3.13 and 3.14, as found by asking them.
    AllDerivedNames,
    /// `\z` is `\Z`. Python 3.14, gh-133306.
    LowerCaseEnd,
    /// `\B` matches an empty text. Python 3.14, gh-124130.
    NonBoundaryInEmptyText,

    /// `(?i:...)`, and one name for groups in different branches. ECMAScript 2025, in Node 23.
    Es2025Groups,
    /// Under `v`, a negated class in a repeated group stays negated. Found by asking Node 26.
    RepeatedNegationMended,
    /// Under `iv`, the operands of `--` and `&&` are folded. Found by asking Node 26.
    FoldedOperands,

    /// Without `U`, the word characters of `\b` are those of `\w`. Java 19, JDK-8264160.
    AsciiBoundary,
    /// `\p{IsEmoji}` and five more. Java 21, JDK-8305107.
    EmojiProperties,

    /// `(?<name>...)` is `(?P<name>...)`. Go 1.22, golang/go#58458.
    NamedGroupWithoutP,
    /// `\p{ASCII}`, `\p{Assigned}`, `\p{Cn}`, `\p{LC}` and the long names of categories, all in any
    /// case. `\pC` has the unassigned characters. Go 1.25, release notes.
    MoreProperties,

    /// An escape such as `\u` means nothing in a comment. Found by asking Ruby 4.0.
    EscapesInComments,
    /// A class that ignores case gains the other cases of U+0080 to U+00FF too. Found by asking
    /// Ruby 4.0.
    Latin1FoldsInClasses,
    /// U+200C and U+200D are word characters. Found by asking Ruby 4.0.
    JoinersInWords,
}

const PCRE_10_43: &[Change] = &[
    LooseBraces,
    VariableLookbehind,
    AsciiFlags,
    AccentsInWords,
    FullWidthHexDigits,
    CallsRestoreCaptures,
];
const PCRE_10_44: &[Change] = &[LongGroupNames];
const PCRE_10_45: &[Change] = &[
    CaselessCategories,
    SpaceBeforeCaret,
    StrictHexEscape,
    RewrittenClasses,
    CasingOptions,
    ExtendedClasses,
];
const PCRE_10_47: &[Change] = &[CallsReturnGroups, NextMatch];
const UP_TO_PCRE_10_47: &[&[Change]] = &[PCRE_10_43, PCRE_10_44, PCRE_10_45, PCRE_10_47];
const PYTHON_3_12: &[Change] = &[PossessiveRestoresCaptures];
const PYTHON_3_13: &[Change] = &[AllDerivedNames];
const PYTHON_3_14: &[Change] = &[LowerCaseEnd, NonBoundaryInEmptyText];
const NODE_23: &[Change] = &[Es2025Groups];
const NODE_26: &[Change] = &[RepeatedNegationMended, FoldedOperands];
const JAVA_21: &[Change] = &[AsciiBoundary, EmojiProperties];
const GO_1_22: &[Change] = &[NamedGroupWithoutP];
const GO_1_25: &[Change] = &[MoreProperties];
const RUBY_4_0: &[Change] = &[EscapesInComments, Latin1FoldsInClasses, JoinersInWords];

/// A bare name comes first, with the meaning that it had in the first release. Its versions follow,
/// from the oldest. A dialect without versions needs no row.
const VERSIONS: &[Version] = &[
    row(Pcre, Pcre, V16, &[]),
    row(Pcre10_42, Pcre, V14, &[]),
    row(Pcre10_47, Pcre, V16, UP_TO_PCRE_10_47),
    row(Php, Php, V16, &[]),
    row(Php8_2, Php, V14, &[]),
    row(Php8_5, Php, V16, UP_TO_PCRE_10_47),
    row(Python, Python, V14, &[]),
    row(Python3_11, Python, V14, &[]),
    row(Python3_12, Python, V15, &[PYTHON_3_12]),
    row(Python3_13, Python, V15_1, &[PYTHON_3_12, PYTHON_3_13]),
    row(
        Python3_14,
        Python,
        V16,
        &[PYTHON_3_12, PYTHON_3_13, PYTHON_3_14],
    ),
    row(JavaScript, JavaScript, V16, &[NODE_23]),
    row(JavaScript20, JavaScript, V17, &[]),
    row(JavaScript26, JavaScript, V17, &[NODE_23, NODE_26]),
    row(Java, Java, V16, &[]),
    row(Java17, Java, V13, &[]),
    row(Java21, Java, V15, &[JAVA_21]),
    row(Java25, Java, V16, &[JAVA_21]),
    row(Go, Go, V16, &[GO_1_22]),
    row(Go1_19, Go, V13, &[]),
    row(Go1_26, Go, V15, &[GO_1_22, GO_1_25]),
    row(Ruby, Ruby, V16, &[RUBY_4_0]),
    row(Ruby3_1, Ruby, V13, &[]),
    row(Ruby4_0, Ruby, V17, &[RUBY_4_0]),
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

    pub(super) fn changes(&self) -> impl Iterator<Item = Change> {
        self.changes.iter().copied().flatten().copied()
    }
}

impl Dialect {
    /// The versions that a bare name can stand for, from the oldest. Any other dialect has none.
    pub(crate) fn versions(self) -> impl Iterator<Item = Self> {
        let own = VERSIONS
            .iter()
            .filter(move |row| row.family == self && row.dialect != self);
        own.map(|row| row.dialect)
    }
}
