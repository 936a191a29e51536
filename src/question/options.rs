//! What to ask about two operands, and how.

use crate::alphabet::Symbol;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::text::keywords;

keywords! {
    /// The relation that two languages are expected to have.
    #[derive(Default)]
    pub enum Expect as "expectation" {
        /// They are equal.
        #[default]
        Same = "same",
        /// Every word of the left is in the right.
        Subset = "subset",
        /// Every word of the right is in the left.
        Superset = "superset",
        /// No word is in both.
        Disjoint = "disjoint",
        /// No word is in neither.
        Cover = "cover",
    }
}

impl Expect {
    /// Whether a word that the two sides accept or reject like this is a witness.
    #[inline]
    pub(crate) fn is_broken_by(self, left: bool, right: bool) -> bool {
        match self {
            Self::Same => left != right,
            Self::Subset => left && !right,
            Self::Superset => right && !left,
            Self::Disjoint => left && right,
            Self::Cover => !left && !right,
        }
    }
}

keywords! {
    /// A way to decide a comparison. All give the same verdict and the same witness.
    #[derive(Default)]
    pub enum Algorithm as "algorithm" {
        /// Whichever suits the inputs, and table-fill if that gives no answer. A result never names
        /// this, but the one that ran.
        #[default]
        Auto = "auto",
        /// Hopcroft and Karp's closure on a union-find; for an expectation other than `same`, on
        /// the pairs themselves.
        ForwardClosure = "forward-closure",
        /// The table of distinguishable pairs, filled backwards.
        TableFill = "table-fill",
        /// The forward search on sets of states, skipping what a smaller set has covered.
        Antichains = "antichains",
        /// The forward search on sets of states, skipping what follows from earlier pairs by union.
        Congruence = "congruence",
        /// Partition refinement, which finds every class of equivalent states at once.
        Refinement = "refinement",
    }
}

keywords! {
    /// What two patterns must agree on.
    pub enum View as "view" {
        /// Whether the whole string matches.
        Full = "full",
        /// Whether a match starts at the beginning.
        Prefix = "prefix",
        /// Whether a match exists anywhere.
        Search = "search",
        /// Where the first match of a search starts and ends.
        Span = "span",
        /// That, and the span of every capture group, by number.
        Groups = "groups",
        /// Where a match attempted at each offset ends.
        Offsets = "offsets",
        /// Where every match that `findall`, `split` or a global replace visits starts and ends.
        All = "all",
    }
}

impl View {
    /// The groups that it compares, given those that were asked for.
    pub(crate) fn groups(self, asked: Option<Groups>) -> Option<Groups> {
        match self {
            Self::Search => None,
            Self::Groups => Some(Groups::Numbered),
            _ => asked,
        }
    }
}

keywords! {
    /// How the capture groups of two patterns are paired.
    pub enum Groups as "way to pair groups" {
        /// Every group, by its number.
        Numbered = "numbered",
        /// The groups that have names, by those. A name that only one side has is a difference.
        Named = "named",
    }
}

/// The settings of one comparison. Start from [`Options::default`] and set what you need.
///
/// ```
/// use std::time::Duration;
/// use samelang::{Expect, Limits, Options};
///
/// let options = Options::default()
///     .with_expect(Expect::Subset)
///     .with_limits(Limits::default().with_timeout(Duration::from_secs(2)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The relation to check.
    pub expect: Expect,
    /// The algorithm to use.
    pub algorithm: Algorithm,
    /// Decide by a second algorithm as well, and give no verdict if the two disagree.
    pub cross_check: bool,
    /// What patterns must agree on. If empty: `full`, `search` and `span` for two patterns of an
    /// engine's dialect that are expected to be the same, and otherwise `full`.
    pub views: Vec<View>,
    /// Compare the span of the match and of these groups too, under each view but `search`. The
    /// view `groups` always pairs them by number.
    pub groups: Option<Groups>,
    /// Compare only words over these symbols, instead of the symbols of both sides.
    pub alphabet: Option<Vec<Symbol>>,
    /// Compare two automata only on the symbols that both have.
    pub shared_alphabet: bool,
    /// Compare only words up to this length.
    pub depth: Option<usize>,
    /// Whether to spend a little more work on how two different languages relate, and on which
    /// part of two patterns accounts for the witness. On by default.
    pub relation: bool,
    /// Bounds on time and memory.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            expect: Expect::Same,
            algorithm: Algorithm::Auto,
            cross_check: false,
            views: Vec::new(),
            groups: None,
            alphabet: None,
            shared_alphabet: false,
            depth: None,
            relation: true,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// Fails if they ask for more than which whole strings are accepted.
    pub(crate) fn require_whole_strings(&self) -> Result<()> {
        let option = match self.views.iter().find(|&&view| view != View::Full) {
            Some(view) => format!("--match {view}"),
            None if self.groups.is_some() => "--groups".to_owned(),
            None => return Ok(()),
        };
        Err(Error::usage(format!(
            "{option} needs two patterns in an engine's dialect"
        )))
    }

    /// The same options, for whole strings alone.
    pub(crate) fn for_whole_strings(&self) -> Self {
        Self {
            views: Vec::new(),
            groups: None,
            ..self.clone()
        }
    }

    /// Sets [`Options::expect`].
    #[must_use]
    pub fn with_expect(mut self, expect: Expect) -> Self {
        self.expect = expect;
        self
    }

    /// Sets [`Options::algorithm`].
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Sets [`Options::cross_check`].
    #[must_use]
    pub fn with_cross_check(mut self, cross_check: bool) -> Self {
        self.cross_check = cross_check;
        self
    }

    /// Sets [`Options::views`].
    #[must_use]
    pub fn with_views(mut self, views: impl IntoIterator<Item = View>) -> Self {
        self.views = views.into_iter().collect();
        self
    }

    /// Sets [`Options::groups`].
    #[must_use]
    pub fn with_groups(mut self, groups: Groups) -> Self {
        self.groups = Some(groups);
        self
    }

    /// Sets [`Options::alphabet`].
    #[must_use]
    pub fn with_alphabet(mut self, alphabet: impl IntoIterator<Item = impl Into<Symbol>>) -> Self {
        self.alphabet = Some(alphabet.into_iter().map(Into::into).collect());
        self
    }

    /// Sets [`Options::shared_alphabet`].
    #[must_use]
    pub fn with_shared_alphabet(mut self, shared_alphabet: bool) -> Self {
        self.shared_alphabet = shared_alphabet;
        self
    }

    /// Sets [`Options::depth`].
    #[must_use]
    pub fn with_depth(mut self, depth: usize) -> Self {
        self.depth = Some(depth);
        self
    }

    /// Sets [`Options::relation`].
    #[must_use]
    pub fn with_relation(mut self, relation: bool) -> Self {
        self.relation = relation;
        self
    }

    /// Sets [`Options::limits`].
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }
}
