//! A whole pattern: its root, its groups, and how its engine reads text.

use super::iteration::{self, AfterEmpty};
use super::node::{Node, WHOLE_PATTERN};
use crate::alphabet::CharSet;
use crate::question::Dialect;

/// What the strings of an engine are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    /// Unicode scalar values, so no surrogates.
    Scalars,
    /// The same without the line feed, since the engine is given one line at a time.
    Line,
    /// Any code points.
    CodePoints,
    /// UTF-16 read as code points: a surrogate can stand alone, but a high one and a low one make a
    /// pair.
    Paired,
    /// UTF-16, one unit at a time.
    Utf16,
    /// Any bytes. They are UTF-8 only where they meet a pattern that reads something else.
    Bytes,
}

/// A way in which an engine breaks its own rules on a pattern, and which the tree does not model.
///
/// Where it hangs on how the pattern is spelled, it holds that text, so that two spellings are
/// never the same tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Departure {
    /// Java's sum for the greatest length of this lookbehind overflows.
    LookbehindOverflow(String),
    /// Java measures this lookbehind in UTF-16 units, and so can start it inside a surrogate pair
    /// or too late.
    LookbehindInUnits(String),
    /// A search can try a match between the halves of a surrogate pair.
    SearchInsidePair,
    /// In this pattern Java ignores the case of a `ß`, which matches `ẞ` only within a run of
    /// literal characters.
    SharpS(String),
    /// This literal has a class that Node 20 misreads under the flag `v`.
    ClassUnderV(String),
    /// This version of Python or PCRE can keep what a group captured in a possessive repeat or in a
    /// call.
    StaleCaptures,
    /// A fault that the parser has put in words, which complete "the ruby engine ...".
    Described {
        fault: &'static str,
        reach: Reach,
        source: String,
    },
}

/// What a [`Departure::Described`] can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    AnyText,
    /// What happens on a text with one of these characters.
    TextsWith(CharSet),
    /// Only whether a whole text matches.
    WholeText,
    /// Where a match and its groups lie, but not whether there is one.
    Positions,
    /// Only what these groups capture.
    Groups(Vec<u32>),
}

impl Departure {
    /// Whether this is the fault that is described so.
    pub(crate) fn is(&self, wanted: &str) -> bool {
        matches!(self, Self::Described { fault, .. } if *fault == wanted)
    }

    /// Adds a described fault of the pattern `source`, unless the list has it already.
    pub(crate) fn note(list: &mut Vec<Self>, fault: &'static str, reach: Reach, source: &str) {
        for noted in list.iter_mut() {
            let Self::Described {
                fault: own_fault,
                reach: own_reach,
                ..
            } = noted
            else {
                continue;
            };
            match (own_reach, &reach) {
                _ if *own_fault != fault => {}
                (Reach::Groups(own), Reach::Groups(more)) => return own.extend(more),
                (own, _) if *own == reach => return,
                _ => {}
            }
        }
        list.push(Self::Described {
            fault,
            reach,
            source: source.to_owned(),
        });
    }
}

/// A whole pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tree {
    pub(crate) root: Node,
    /// The number of capture groups.
    pub(crate) groups: u32,
    /// The number and the name of each group that has a name.
    pub(crate) names: Vec<(u32, String)>,
    pub(crate) units: Units,
    pub(crate) dialect: Dialect,
    pub(crate) after_empty: AfterEmpty,
    pub(crate) departures: Vec<Departure>,
}

impl Tree {
    /// A tree that was built by hand, over all code points.
    pub(crate) fn plain(root: Node, dialect: Dialect) -> Self {
        let groups = root.last_group();
        Self {
            root,
            groups,
            names: Vec::new(),
            units: Units::CodePoints,
            dialect,
            after_empty: AfterEmpty::of(dialect),
            departures: Vec::new(),
        }
    }

    /// Whether the longest of the matches from one start wins, as POSIX has it. Otherwise the first
    /// that backtracking comes to does.
    pub(crate) fn prefers_longest(&self) -> bool {
        self.dialect.is_posix()
    }

    pub(crate) fn has(&self, wanted: &Node) -> bool {
        self.root.walk().any(|node| node == wanted)
    }

    /// The simplest rule that does for this pattern what its engine's does.
    pub(crate) fn rule_after_empty(&self) -> AfterEmpty {
        if self.has(&Node::SearchStart) {
            self.after_empty
        } else {
            self.after_empty.without_origin()
        }
    }

    pub(crate) fn may_report_empty(&self) -> bool {
        iteration::may_report_empty(&self.root)
    }

    /// The body of the first group with this number, or the root for [`WHOLE_PATTERN`].
    pub(crate) fn group(&self, number: u32) -> Option<&Node> {
        if number == WHOLE_PATTERN {
            return Some(&self.root);
        }
        let (_, body) = self.root.groups().find(|&(own, _)| own == number)?;
        Some(body)
    }
}
