//! How an engine goes from one match to the next, in `findall`, `split` or a global replace.
//!
//! Every engine searches on from the end of the last match. They differ in how they keep from
//! finding one empty match for ever.

use super::node::Node;
use super::pattern::Tree;
use crate::question::Dialect;

/// What an engine does once it has reported an empty match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AfterEmpty {
    /// It searches again from the same place, for a match that does not end there.
    SearchAgain,
    /// It attempts such a match at that place only. If there is none, it steps.
    AttemptAgain,
    /// It begins a new search one character later.
    Step,
    /// The same, but `\G` stays where the empty match was.
    StepPastOrigin,
    /// It steps. It also leaves out an empty match at the very end of the match before.
    StepAndSkipAbutting,
}

impl Tree {
    pub(crate) fn after_empty(&self) -> AfterEmpty {
        match self.dialect {
            Dialect::Python => AfterEmpty::SearchAgain,
            Dialect::Pcre => AfterEmpty::AttemptAgain,
            Dialect::Java => AfterEmpty::StepPastOrigin,
            Dialect::Go | Dialect::Rust => AfterEmpty::StepAndSkipAbutting,
            _ => AfterEmpty::Step,
        }
    }

    /// Whether a match might be reported as empty, which `\K` can do to one that has read much.
    pub(crate) fn may_report_empty(&self) -> bool {
        self.root.may_be_empty() || self.has(&Node::Keep)
    }

    pub(crate) fn has(&self, wanted: &Node) -> bool {
        self.root.walk().any(|node| node == wanted)
    }
}
