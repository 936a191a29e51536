//! PCRE's backtracking verbs, and which of them are modelled.
//!
//! Each is a [`Node::Opaque`], since the machine can run none. `(*SKIP)` and `(*PRUNE)` have a
//! meaning that the plain matcher knows, unless they stand in a lookaround, an atomic group or a
//! called group, where PCRE has further rules. The others have none here: what `(*COMMIT)` does
//! depends on how the engine optimises a search, and `(*THEN)` on how a choice is written.

use super::node::{Node, WHOLE_PATTERN};

/// A verb that does nothing until the engine goes back to it. Then the attempt fails as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Verb {
    /// The search goes on at the next place.
    Prune,
    /// The search goes on where the verb was passed, if that is further.
    Skip,
}

impl Verb {
    /// The feature of the node for any other verb.
    pub(crate) const OTHER: &str = "a backtracking verb";

    /// The feature of its node.
    pub(crate) fn feature(self) -> &'static str {
        match self {
            Self::Prune => "the backtracking verb (*PRUNE)",
            Self::Skip => "the backtracking verb (*SKIP)",
        }
    }
}

impl Node {
    /// The verb that this very node is.
    pub(crate) fn verb(&self) -> Option<Verb> {
        let Self::Opaque { feature, .. } = self else {
            return None;
        };
        let mut verbs = [Verb::Prune, Verb::Skip].into_iter();
        verbs.find(|verb| verb.feature() == *feature)
    }

    /// Whether there is a [`Verb`] in here.
    pub(crate) fn has_verb(&self) -> bool {
        // Every comparison asks this, and a walk would allocate.
        self.verb().is_some() || self.children().iter().any(Self::has_verb)
    }

    /// Whether the pattern with this root has a verb whose meaning is not known.
    pub(crate) fn has_unmodelled_verb(&self) -> bool {
        if !self.walk().any(|node| matches!(node, Self::Opaque { .. })) {
            return false;
        }
        let called = self.called_groups();
        self.walk().any(|node| match node {
            Self::Opaque { feature, .. } if *feature == Verb::OTHER => true,
            Self::Opaque { .. } => called.contains(&WHOLE_PATTERN) && node.verb().is_some(),
            Self::Look { .. } | Self::Atomic(_) => node.has_verb(),
            Self::Group(group, _) => called.contains(group) && node.has_verb(),
            _ => false,
        })
    }
}
