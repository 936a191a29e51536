//! The languages that the machine can be asked for.

use crate::regex::tree::{AfterEmpty, Tree};

/// How many letters the machine has after the classes of characters: the mark of the attempt, and
/// then the mark of the tag.
pub(crate) const MARKS: usize = 2;

/// Where a match is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchoring {
    Full,
    Prefix,
    Search,
    /// At the mark of the attempt, where `\G` holds.
    Attempt,
    /// At that mark, as one step of a search that began at the start of the input.
    SearchStep,
    /// At that mark or anywhere after it, with `\G` at the mark.
    SearchFrom,
    /// The same, but not at the mark itself.
    SearchPast,
}

/// One position that a match reports: the start or the end of a group. Group 0 is the whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag {
    pub(crate) group: u32,
    pub(crate) is_end: bool,
}

impl Tag {
    pub(crate) const MATCH_START: Self = Self::start(0);
    pub(crate) const MATCH_END: Self = Self::end(0);

    pub(crate) const fn start(group: u32) -> Self {
        Self {
            group,
            is_end: false,
        }
    }

    pub(crate) const fn end(group: u32) -> Self {
        Self {
            group,
            is_end: true,
        }
    }
}

/// How much of each pattern a query is about.
///
/// What comes first in a pattern sees of the rest only whether it matches. So patterns that begin
/// alike agree if their rests, from any offset, agree on that and on the tag. A large count in the
/// common part then costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Whole,
    /// What follows the part that the patterns begin with.
    Rest,
    /// The same rest, but only whether it matches.
    RestMatching,
}

/// A language that a pattern defines: the inputs with a match or, given a tag, those marked where
/// the match puts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Query {
    pub(crate) anchoring: Anchoring,
    pub(crate) tag: Option<Tag>,
    pub(crate) part: Part,
    /// Whether a path that ends at the mark of the attempt fails.
    pub(crate) must_advance: bool,
}

impl Query {
    /// The inputs with a match.
    pub(crate) const fn matches(anchoring: Anchoring) -> Self {
        Self {
            anchoring,
            tag: None,
            part: Part::Whole,
            must_advance: false,
        }
    }

    /// The inputs that are marked where the match puts a tag.
    pub(crate) const fn position(anchoring: Anchoring, tag: Tag) -> Self {
        Self {
            tag: Some(tag),
            ..Self::matches(anchoring)
        }
    }

    /// The search that an engine makes from the place of an empty match, unless it simply steps on.
    pub(crate) fn after_empty(rule: AfterEmpty) -> Option<Self> {
        match rule {
            AfterEmpty::SearchAgain => Some(Self::matches(Anchoring::SearchFrom).advancing()),
            AfterEmpty::AttemptAgain | AfterEmpty::SearchThenAttempt => {
                Some(Self::matches(Anchoring::Attempt).advancing())
            }
            AfterEmpty::StepPastOrigin => Some(Self::matches(Anchoring::SearchPast)),
            AfterEmpty::Step | AfterEmpty::StepAndSkipAbutting => None,
        }
    }

    /// This query, for a match that does not end where it was looked for.
    pub(crate) const fn advancing(self) -> Self {
        Self {
            must_advance: true,
            ..self
        }
    }

    /// Whether `\G` is the mark of the attempt, not the start of the input.
    pub(super) fn begins_at_mark(self) -> bool {
        self.has_attempt() && self.anchoring != Anchoring::SearchStep
    }

    pub(super) fn has_attempt(self) -> bool {
        !matches!(
            self.anchoring,
            Anchoring::Full | Anchoring::Prefix | Anchoring::Search
        )
    }

    pub(super) fn has_tag(self) -> bool {
        self.tag.is_some() && self.part != Part::RestMatching
    }

    /// How many marks an accepted word has.
    pub(crate) fn marks(self) -> usize {
        usize::from(self.has_attempt()) + usize::from(self.has_tag())
    }
}

/// Inputs that are no strings of the engines, and whether every pattern is to accept or to reject
/// them.
pub(crate) struct Excluded {
    pub(crate) inputs: Tree,
    pub(crate) are_accepted: bool,
}
