//! Which groups a pattern refers to.

use index_vec::IndexVec;

use crate::regex::machine::tables::Slot;
use crate::regex::tree::Node;

/// A use of a group by a backreference or a conditional.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub(super) group: u32,
    /// Otherwise it only matters whether the group has taken part.
    pub(super) needs_text: bool,
}

impl Reference {
    pub(super) fn of(node: &Node) -> Option<Self> {
        let (group, needs_text) = match *node {
            Node::Backref { group, .. } => (group, true),
            Node::Captured(group, _) => (group, false),
            _ => return None,
        };
        Some(Self { group, needs_text })
    }
}

/// Each group that is referred to, once, in the order of the first references.
pub(super) fn slots(root: &Node) -> IndexVec<Slot, Reference> {
    let mut slots: IndexVec<Slot, Reference> = IndexVec::new();
    for reference in root.walk().filter_map(Reference::of) {
        match slots.iter_mut().find(|slot| slot.group == reference.group) {
            Some(slot) => slot.needs_text |= reference.needs_text,
            None => {
                slots.push(reference);
            }
        }
    }
    slots
}

/// How many references to a group there are in a node.
pub(super) fn count_references(node: &Node, group: u32) -> usize {
    node.walk()
        .filter_map(Reference::of)
        .filter(|reference| reference.group == group)
        .count()
}

pub(super) fn has_group(node: &Node, group: u32) -> bool {
    node.groups().any(|(number, _)| number == group)
}

pub(super) fn has_call(node: &Node) -> bool {
    node.walk().any(|node| matches!(node, Node::Call(_)))
}
