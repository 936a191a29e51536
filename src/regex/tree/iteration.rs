//! How an engine goes from one match to the next, in `findall`, `split` or a global replace.
//!
//! Every engine searches on from the end of the last match. They differ in how they keep from
//! finding one empty match for ever.

use super::node::Node;
use crate::question::Dialect;

/// What an engine does once it has reported an empty match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AfterEmpty {
    /// It searches again from the same place, for a match that does not end there.
    SearchAgain,
    /// It attempts such a match at that place only. If there is none, it steps.
    AttemptAgain,
    /// The same if the match lay where its search began. Otherwise it first makes an ordinary
    /// search from the match, and leaves out the same match if it finds that again.
    SearchThenAttempt,
    /// It begins a new search one character later.
    Step,
    /// The same, but `\G` stays where the empty match was.
    StepPastOrigin,
    /// It steps. It also leaves out an empty match at the very end of the match before.
    StepAndSkipAbutting,
}

impl AfterEmpty {
    pub(crate) fn of(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Python => Self::SearchAgain,
            Dialect::Php => Self::AttemptAgain,
            // PCRE2 leaves the loop to its caller. This is that of `pcre2_substitute`.
            Dialect::Pcre => Self::SearchThenAttempt,
            Dialect::Java => Self::StepPastOrigin,
            Dialect::Go | Dialect::Rust => Self::StepAndSkipAbutting,
            // That is sed's rule. `grep -o` finds the same matches, and prints no empty one.
            Dialect::Ere | Dialect::Bre => Self::StepAndSkipAbutting,
            _ => Self::Step,
        }
    }

    /// The simplest rule that finds the same matches of a pattern without `\G`.
    pub(super) fn without_origin(self) -> Self {
        match self {
            Self::AttemptAgain | Self::SearchThenAttempt => Self::SearchAgain,
            Self::StepPastOrigin => Self::Step,
            other => other,
        }
    }
}

/// Whether a match might be reported as empty, which `\K` can do to one that has read much.
pub(super) fn may_report_empty(root: &Node) -> bool {
    let keeps = root.walk().any(|node| *node == Node::Keep);
    for node in root.walk() {
        match node {
            // A verb can end a match early, and a call can come to a `\K`.
            Node::Opaque { .. } => return true,
            Node::Call(_) if keeps => return true,
            _ => {}
        }
    }
    stays_empty(root, true)
}

/// Whether the match may be empty after a node, given whether it may be before it.
fn stays_empty(node: &Node, before: bool) -> bool {
    match node {
        Node::Keep => true,
        Node::Set(_) => false,
        Node::Alt(branches) => branches.iter().any(|branch| stays_empty(branch, before)),
        Node::Repeat { body, min, .. } => (before && *min == 0) || stays_empty(body, before),
        Node::Look { body, .. } => before || body.walk().any(|inner| *inner == Node::Keep),
        _ => {
            let mut is_empty = before;
            for part in node.children() {
                is_empty = stays_empty(part, is_empty);
            }
            is_empty
        }
    }
}
