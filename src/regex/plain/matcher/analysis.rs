//! What is worked out once about a pattern, for all the texts that it is run on.

use hashbrown::HashSet;

use super::frames::NodeRef;
use crate::question::Dialect;
use crate::regex::tree::{Node, Tree};

pub(super) struct Analysis<'a> {
    pub(super) tree: &'a Tree,
    /// No match is shorter.
    pub(super) least_length: u64,
    /// The groups whose captures can change what matches.
    pub(super) referred: Vec<u32>,
    /// The repeats whose bodies can match the empty word.
    pub(super) can_stall: HashSet<NodeRef<'a>>,
    /// Whether it has a loop that only remembering ends: one of Go or Rust that can read nothing.
    pub(super) must_remember: bool,
    /// Whether it has verbs, and the meaning of each is known.
    pub(super) runs_verbs: bool,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(tree: &'a Tree) -> Self {
        let (least_length, _) = tree.root.width();
        let mut analysis = Self {
            tree,
            least_length,
            referred: Vec::new(),
            can_stall: HashSet::new(),
            must_remember: false,
            runs_verbs: false,
        };
        for node in tree.root.walk() {
            analysis.add(node);
        }
        analysis.runs_verbs = analysis.runs_verbs && !tree.root.has_unmodelled_verb();
        analysis
    }

    fn add(&mut self, node: &'a Node) {
        match node {
            Node::Backref { group, .. } | Node::Captured(group, _)
                if !self.referred.contains(group) =>
            {
                self.referred.push(*group);
            }
            Node::Repeat { body, dialect, .. } if body.may_be_empty() => {
                self.can_stall.insert(NodeRef(node));
                self.must_remember |= matches!(dialect, Dialect::Go | Dialect::Rust);
            }
            // A verb such as `(*ACCEPT)` can end a match early.
            Node::Opaque { .. } => {
                self.least_length = 0;
                self.runs_verbs |= node.verb().is_some();
            }
            _ => {}
        }
    }
}
