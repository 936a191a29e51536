//! Running patterns, and variants of them, on the witness.

use crate::limits::{Budget, Exhausted};
use crate::question::{Comparison, Expect, Groups, View};
use crate::regex::plain::replay::Replay;
use crate::regex::tree::{Node, Tree};

/// The work allowed for one location or explanation: some tens of milliseconds.
const WORK: u64 = 1 << 25;

/// The work of making a node of a variant, and of preparing it for the matcher.
const WORK_PER_NODE: usize = 32;

/// A witness, the question that it answers, and the work that is left to spend on it.
pub(super) struct Trial {
    pub(super) text: Vec<u32>,
    pub(super) view: View,
    pub(super) groups: Option<Groups>,
    pub(super) budget: Budget,
}

impl Trial {
    /// There is none unless the result has a witness.
    pub(super) fn of(result: &Comparison) -> Option<Self> {
        let witness = result.witness.as_ref()?;
        let symbols = witness.word.symbols().iter();
        Some(Self {
            text: symbols.map(|one| one.code_point()).collect::<Option<_>>()?,
            view: result.deciding_view(),
            groups: result.groups,
            // It has no clock, so the answer is the same on every machine.
            budget: Budget::default().allowance(WORK),
        })
    }

    /// Whether two patterns do the same with the witness.
    pub(super) fn agree(&mut self, trees: [&Tree; 2]) -> Result<bool, Exhausted> {
        for tree in trees {
            self.budget
                .spend(WORK_PER_NODE * tree.root.walk().count())?;
        }
        let replay = Replay::new(trees).with_groups(self.groups);
        let differ = replay.refutes(self.view, Expect::Same, &self.text, &mut self.budget)?;
        Ok(!differ)
    }

    /// Whether it matters what some pattern captures, and so where its groups are.
    pub(super) fn needs_groups(&self, trees: [&Tree; 2]) -> bool {
        let refers = |node: &Node| node.group_read().is_some() || matches!(node, Node::Call(_));
        self.view.groups(self.groups).is_some()
            || trees.iter().any(|tree| tree.root.walk().any(refers))
    }
}
