//! What became of the patterns of a file. Serialised, these types are the JSON of `samelang diff`.

use serde::Serialize;

use super::likeness::{self, Bigrams};
use crate::alphabet::Word;
use crate::question::{Comparison, Dialect, Verdict};
use crate::text::keywords;

/// The result of comparing two versions of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SourceDiff {
    /// `different` if any change is, or else `undecided` if any change is or anything is
    /// unresolved, or else `same`.
    pub verdict: Verdict,
    /// The patterns whose text, flags or anchoring changed, by line. Some may be proven the same.
    pub changes: Vec<PatternChange>,
    /// The patterns that only the new version has. They pass.
    pub added: Vec<Site>,
    /// The patterns that only the old version has. They pass.
    pub removed: Vec<Site>,
    /// The changes that could not be evaluated or paired.
    pub unresolved: Vec<Unresolved>,
    /// What was left out of the comparison.
    pub warnings: Vec<String>,
}

impl SourceDiff {
    /// The result with these findings, and the verdict that they add up to.
    pub(crate) fn new(changes: Vec<PatternChange>, unresolved: Vec<Unresolved>) -> Self {
        let any = |verdict| {
            let mut comparisons = changes.iter().map(|change| &change.comparison);
            comparisons.any(|comparison| comparison.verdict == verdict)
        };
        let verdict = if any(Verdict::Different) {
            Verdict::Different
        } else if any(Verdict::Undecided) || !unresolved.is_empty() {
            Verdict::Undecided
        } else {
            Verdict::Same
        };
        Self {
            verdict,
            changes,
            added: Vec::new(),
            removed: Vec::new(),
            unresolved,
            warnings: Vec::new(),
        }
    }
}

keywords! {
    /// How a changed pattern differs, as its calls see it.
    pub enum Effect as "effect" {
        /// It matches every string that it did, and others.
        More = "more",
        /// It matches only some of the strings that it did.
        Less = "less",
        /// It matches some strings that it did not, and no longer matches others.
        MoreAndLess = "more-and-less",
        /// The same strings match, but the matches or their groups lie elsewhere.
        Positions = "positions",
        /// It differs, and the limits were reached before it was known how.
        Other = "other",
    }
}

/// One pattern, before and after.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PatternChange {
    /// Its line in the new version, from 1.
    pub line: usize,
    /// Its column there, in characters from 1.
    pub column: usize,
    /// Its line in the old version.
    pub old_line: usize,
    /// The variable or key that holds it, or else the function that it stands in.
    pub name: Option<String>,
    /// The dialect that it was read in.
    pub dialect: Dialect,
    /// The old pattern as the engine receives it, without quotes or delimiters.
    pub left: String,
    /// The new pattern.
    pub right: String,
    /// The old flags, in the dialect's own letters.
    pub left_flags: String,
    /// The new flags.
    pub right_flags: String,
    /// What the program does with it, as a clause: "it is only tested, with `search`".
    #[serde(rename = "use")]
    pub usage: String,
    /// False if it may be used where the file does not show, so that the default views were taken.
    pub use_is_visible: bool,
    /// How it differs, if it does.
    pub effect: Option<Effect>,
    /// A string that only the new version matches.
    pub now_matches: Option<Word>,
    /// A string that only the old version matches.
    pub no_longer_matches: Option<Word>,
    /// The comparison of the two, each anchored by its own call.
    #[serde(flatten)]
    pub comparison: Comparison,
    /// Tells this change from any other to the same pattern, wherever in the file it stands.
    #[serde(skip)]
    pub(crate) identity: String,
}

/// A pattern that was added or removed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Site {
    /// Its line in the version that has it, from 1.
    pub line: usize,
    /// Its column there, in characters from 1.
    pub column: usize,
    /// The variable or key that holds it, or else the function that it stands in.
    pub name: Option<String>,
    /// The dialect that it is written in.
    pub dialect: Dialect,
    /// The pattern, unless a part of it is known only at run time.
    pub pattern: Option<String>,
    /// Its flags, as far as they are known.
    pub flags: String,
    /// Whether it stands outside every function and class.
    #[serde(skip)]
    pub(crate) is_at_top: bool,
}

impl Site {
    /// For two of one name in different files. Local names are too common to go by alone.
    pub(crate) fn may_have_become(&self, new: &Self) -> bool {
        let [before, after] =
            [self, new].map(|site| Bigrams::new(site.pattern.as_deref().unwrap_or_default()));
        (self.is_at_top && new.is_at_top) || before.likeness(&after) >= likeness::SOMEWHAT
    }
}

/// A change that may be to a pattern, and that could not be compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unresolved {
    /// Its line in the new version, from 1.
    pub line: usize,
    /// Its column there, in characters from 1.
    pub column: usize,
    /// The variable or key that holds the pattern, or else the function that it stands in.
    pub name: Option<String>,
    /// Why it could not be compared.
    pub reason: String,
    /// Tells this change from any other to the same pattern, wherever in the file it stands.
    #[serde(skip)]
    pub(crate) identity: String,
}
