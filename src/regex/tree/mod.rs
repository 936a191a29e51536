//! What a pattern means, whatever its dialect.
//!
//! Flags are gone by now: case is folded into the sets, and every anchor is spelled out as a
//! lookaround.

pub(crate) mod fold;
pub(crate) mod references;
pub(crate) mod unicode;
pub(crate) mod utf16;

use std::sync::{Arc, LazyLock};

use crate::alphabet::CharSet;
use crate::question::Dialect;
use fold::Fold;

/// How deeply groups may nest. Every walk of a tree recurses, and relies on this.
pub(crate) const MAX_NESTING: usize = 250;

static ANY: LazyLock<Arc<CharSet>> = LazyLock::new(|| Arc::new(CharSet::all()));

/// What `\R` reads as one character. Its address tells a `\R` from the same choice written out.
static LINE_BREAKS: LazyLock<Arc<CharSet>> = LazyLock::new(|| {
    Arc::new(CharSet::from_ranges([
        (0x0a, 0x0d),
        (0x85, 0x85),
        (0x2028, 0x2029),
    ]))
});

/// A part of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// One character of the set.
    Set(Arc<CharSet>),
    /// Each in turn. With no parts, it matches the empty word.
    Concat(Vec<Node>),
    /// The first that lets the rest match. With no parts, it never matches.
    Alt(Vec<Node>),
    /// Engines differ on iterations that match nothing, so a repeat knows whose it is.
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
        dialect: Dialect,
    },
    /// A capture group, numbered from 1.
    Group(u32, Box<Node>),
    Look {
        behind: bool,
        negated: bool,
        body: Box<Node>,
    },
    Atomic(Box<Node>),
    /// The text of the group. If it has none, this matches the empty word or fails, as `or_empty`
    /// says.
    Backref {
        group: u32,
        fold: Option<Fold>,
        or_empty: bool,
    },
    /// Holds if the group has, or has not, taken part. A conditional is a choice between two of
    /// these.
    Captured(u32, bool),
    /// Matches the body of a group, or the whole pattern for 0, and then forgets what that
    /// captured.
    Call(u32),
    /// `\G`: where the search began.
    SearchStart,
    /// `\K`: the match is reported as starting here.
    Keep,
    /// Something that is not modelled. Two are alike only if their `text` is.
    Opaque {
        feature: &'static str,
        text: Arc<str>,
    },
}

/// The least and greatest length of a match. No greatest means no bound.
pub(crate) type Width = (u64, Option<u64>);

impl Node {
    pub(crate) const EMPTY: Self = Self::Concat(Vec::new());
    pub(crate) const FAIL: Self = Self::Alt(Vec::new());

    pub(crate) fn set(set: impl Into<Arc<CharSet>>) -> Self {
        Self::Set(set.into())
    }

    pub(crate) fn char(code: impl Into<u32>) -> Self {
        Self::set(CharSet::single(code.into()))
    }

    pub(crate) fn any() -> Self {
        Self::Set(ANY.clone())
    }

    pub(crate) fn concat(parts: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(Self::Concat, |[only]| only)
    }

    pub(crate) fn alt(parts: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(Self::Alt, |[only]| only)
    }

    pub(crate) fn repeat(self, min: u32, max: Option<u32>, greedy: bool, dialect: Dialect) -> Self {
        Self::Repeat {
            body: Box::new(self),
            min,
            max,
            greedy,
            dialect,
        }
    }

    /// A greedy `*`, for a body that cannot match the empty word.
    pub(crate) fn star(self) -> Self {
        self.repeat(0, None, true, Dialect::Pcre)
    }

    pub(crate) fn look(self, behind: bool, negated: bool) -> Self {
        Self::Look {
            behind,
            negated,
            body: Box::new(self),
        }
    }

    pub(crate) fn ahead(self) -> Self {
        self.look(false, false)
    }

    pub(crate) fn not_ahead(self) -> Self {
        self.look(false, true)
    }

    pub(crate) fn behind(self) -> Self {
        self.look(true, false)
    }

    pub(crate) fn not_behind(self) -> Self {
        self.look(true, true)
    }

    pub(crate) fn atomic(self) -> Self {
        Self::Atomic(Box::new(self))
    }

    pub(crate) fn then(self, next: Self) -> Self {
        Self::Concat(vec![self, next])
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self::Alt(vec![self, other])
    }

    pub(crate) fn text_start() -> Self {
        Self::any().not_behind()
    }

    pub(crate) fn text_end() -> Self {
        Self::any().not_ahead()
    }

    /// At the start of the text, or after one of `breaks`.
    pub(crate) fn line_start(breaks: &CharSet) -> Self {
        Self::set(breaks.complement()).not_behind()
    }

    /// At the end of the text, or before one of `breaks`.
    pub(crate) fn line_end(breaks: &CharSet) -> Self {
        Self::set(breaks.complement()).not_ahead()
    }

    /// Anywhere but between a carriage return and a line feed.
    pub(crate) fn outside_crlf() -> Self {
        Self::char('\r').behind().then(Self::char('\n')).not_ahead()
    }

    /// `\R`, as a choice that can be gone back into.
    pub(crate) fn line_break() -> Self {
        Self::char('\r')
            .then(Self::char('\n'))
            .or(Self::Set(LINE_BREAKS.clone()))
    }

    pub(crate) fn is_line_break(&self) -> bool {
        matches!((self, self.children()), (Self::Alt(_), [_, Self::Set(set)]) if Arc::ptr_eq(set, &LINE_BREAKS))
    }

    /// `\b`, or `\B` if `negated`, given what a word character before and after the place looks
    /// like.
    pub(crate) fn boundary(before: Self, after: Self, negated: bool) -> Self {
        let after_word = before
            .clone()
            .behind()
            .then(after.clone().look(false, !negated));
        after_word.or(before.not_behind().then(after.look(false, negated)))
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Concat(parts) | Self::Alt(parts) => parts,
            Self::Repeat { body, .. }
            | Self::Group(_, body)
            | Self::Look { body, .. }
            | Self::Atomic(body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Concat(parts) | Self::Alt(parts) => parts,
            Self::Repeat { body, .. }
            | Self::Group(_, body)
            | Self::Look { body, .. }
            | Self::Atomic(body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// This node and all below it, in the order in which they are written.
    pub(crate) fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            let node = todo.pop()?;
            todo.extend(node.children().iter().rev());
            Some(node)
        })
    }

    /// Every set of characters that is read or looked at.
    pub(crate) fn sets(&self) -> impl Iterator<Item = &Arc<CharSet>> {
        self.walk().filter_map(|node| {
            if let Self::Set(set) = node {
                Some(set)
            } else {
                None
            }
        })
    }

    /// The capture groups in here, with their bodies.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (u32, &Self)> {
        self.walk().filter_map(|node| {
            if let Self::Group(number, body) = node {
                Some((*number, &**body))
            } else {
                None
            }
        })
    }

    /// Whether it leaves no choice, as far as Java can tell. Java repeats such a body in a way of
    /// its own.
    pub(crate) fn is_straight(&self) -> bool {
        match self {
            Self::Look { .. } => true,
            Self::Alt(_) => self.is_boundary() || self.is_line_break(),
            Self::Repeat { min, max, .. } if Some(*min) != *max => false,
            _ => self.children().iter().all(Self::is_straight),
        }
    }

    /// Whether this is `\b` or `\B`: a choice between lookarounds here, but a single step to an
    /// engine.
    pub(crate) fn is_boundary(&self) -> bool {
        let is_side = |part: &Self| {
            matches!(
                part.children(),
                [Self::Look { behind: true, .. }, Self::Look { .. }]
            )
        };
        matches!(self, Self::Alt(parts) if parts.iter().all(is_side))
    }

    /// Bounds on the length of a match.
    pub(crate) fn width(&self) -> Width {
        self.width_given(&|_| (0, None))
    }

    /// The same, where `of_group` gives the width of what a backreference or a call refers to.
    pub(crate) fn width_given(&self, of_group: &dyn Fn(u32) -> Width) -> Width {
        let parts = self
            .children()
            .iter()
            .map(|part| part.width_given(of_group));
        match self {
            Self::Set(_) => (1, Some(1)),
            Self::Concat(_) | Self::Group(..) | Self::Atomic(_) => {
                parts.fold((0, Some(0)), |sum, part| {
                    (
                        sum.0.saturating_add(part.0),
                        sum.1.zip(part.1).map(|(a, b)| a.saturating_add(b)),
                    )
                })
            }
            Self::Alt(_) => parts
                .reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))))
                .unwrap_or((0, Some(0))),
            Self::Repeat { body, min, max, .. } => {
                let (least, most) = body.width_given(of_group);
                let most = match (most, *max) {
                    (Some(0), _) | (_, Some(0)) => Some(0),
                    _ => most
                        .zip(*max)
                        .map(|(most, max)| most.saturating_mul(max.into())),
                };
                (least.saturating_mul((*min).into()), most)
            }
            Self::Backref { group, .. } | Self::Call(group) => of_group(*group),
            Self::Opaque { .. } => (0, None),
            Self::Look { .. } | Self::Captured(..) | Self::SearchStart | Self::Keep => (0, Some(0)),
        }
    }
}

/// What the strings of an engine are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    /// Unicode scalar values, so no surrogates.
    Scalars,
    /// Any code points.
    CodePoints,
    /// UTF-16 read as code points: a surrogate can stand alone, but a high one and a low one make a
    /// pair.
    Paired,
    /// UTF-16, one unit at a time.
    Utf16,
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
}

/// A whole pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tree {
    pub(crate) root: Node,
    /// The number of capture groups.
    pub(crate) groups: u32,
    /// The groups that have names.
    pub(crate) names: Vec<(u32, String)>,
    pub(crate) units: Units,
    pub(crate) dialect: Dialect,
    pub(crate) departures: Vec<Departure>,
}

impl Tree {
    /// A tree that was built by hand, over all code points.
    pub(crate) fn plain(root: Node, dialect: Dialect) -> Self {
        let groups = root.groups().map(|group| group.0).max().unwrap_or(0);
        Self {
            root,
            groups,
            names: Vec::new(),
            units: Units::CodePoints,
            dialect,
            departures: Vec::new(),
        }
    }

    /// The body of a group, or the whole pattern for 0.
    pub(crate) fn group(&self, number: u32) -> Option<&Node> {
        if number == 0 {
            Some(&self.root)
        } else {
            self.root
                .groups()
                .find(|group| group.0 == number)
                .map(|g| g.1)
        }
    }
}
