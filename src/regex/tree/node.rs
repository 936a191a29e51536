//! The parts of a pattern, how anchors are spelled in them, and how to walk them.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use super::fold::Fold;
use super::unicode::{Shared, char_class};
use crate::alphabet::CharSet;
use crate::question::Dialect;

/// How deeply groups may nest. Every walk of a tree recurses, and relies on this.
pub(crate) const MAX_NESTING: usize = 250;

/// The number by which a call names the whole pattern, as if that were a group.
pub(crate) const WHOLE_PATTERN: u32 = 0;

static ANY: Shared = LazyLock::new(|| CharSet::all().into());

/// What `\R` reads as one character. Its address tells a `\R` from the same choice written out.
static LINE_BREAKS: Shared = LazyLock::new(|| char_class("\n-\r\u{85}\u{2028}\u{2029}").into());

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
    /// A lookahead or a lookbehind.
    Look {
        behind: bool,
        negated: bool,
        body: Box<Node>,
    },
    /// The first match of the body, which is never gone back into.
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
    /// Matches the body of a group, or the [`WHOLE_PATTERN`], and then forgets what that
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

    /// A sequence, or its only part.
    pub(crate) fn concat(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            1 => parts.remove(0),
            _ => Self::Concat(parts),
        }
    }

    /// A choice, or its only branch.
    pub(crate) fn alt(mut branches: Vec<Self>) -> Self {
        match branches.len() {
            1 => branches.remove(0),
            _ => Self::Alt(branches),
        }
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

    /// Whether this was made by [`Self::line_break`].
    pub(crate) fn is_line_break(&self) -> bool {
        let Self::Alt(branches) = self else {
            return false;
        };
        matches!(&branches[..], [_, Self::Set(set)] if Arc::ptr_eq(set, &LINE_BREAKS))
    }

    /// `\b`, or `\B` if `negated`, given what a word character before and after the place looks
    /// like.
    pub(crate) fn boundary(before: Self, after: Self, negated: bool) -> Self {
        let (after_word, after_other) = if negated {
            (after.clone().ahead(), after.not_ahead())
        } else {
            (after.clone().not_ahead(), after.ahead())
        };
        Self::Alt(vec![
            before.clone().behind().then(after_word),
            before.not_behind().then(after_other),
        ])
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
        self.walk().filter_map(|node| match node {
            Self::Set(set) => Some(set),
            _ => None,
        })
    }

    /// The capture groups in here, with their bodies.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (u32, &Self)> {
        self.walk().filter_map(|node| match node {
            Self::Group(number, body) => Some((*number, &**body)),
            _ => None,
        })
    }

    pub(crate) fn has_group(&self) -> bool {
        self.groups().next().is_some()
    }

    /// The highest number of a group in here, or 0.
    pub(crate) fn last_group(&self) -> u32 {
        self.groups().map(|(number, _)| number).max().unwrap_or(0)
    }

    /// The groups that are called in here.
    pub(crate) fn called_groups(&self) -> BTreeSet<u32> {
        let calls = self.walk().filter_map(|node| match node {
            Self::Call(group) => Some(*group),
            _ => None,
        });
        calls.collect()
    }

    /// The group whose capture this very node depends on, if it is a backreference or a condition.
    pub(crate) fn group_read(&self) -> Option<u32> {
        match *self {
            Self::Backref { group, .. } | Self::Captured(group, _) => Some(group),
            _ => None,
        }
    }
}
