//! A pattern as one call in a program runs it.
//!
//! Two calls can anchor their patterns differently, or read groups that have other numbers. Both
//! are put into the trees, and then one ordinary comparison asks whether the calls agree.

use super::tree::{Node, Tree, WHOLE_PATTERN};
use crate::error::{Error, Result};

/// A capture group, as a program names it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Number(u32),
    Name(String),
}

/// What a call adds to its pattern. The text of such a pattern is never a `/.../flags` literal.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Call {
    /// Whether a match has to begin at the start of the text.
    pub(crate) from_start: bool,
    pub(crate) to_end: bool,
    /// Whether it stops after one match, where the other call goes through them all.
    pub(crate) first_only: bool,
    /// If given, the groups that it reads. They become the only ones with names, and these are
    /// their names.
    pub(crate) groups: Option<Vec<(Group, String)>>,
}

impl Call {
    pub(super) fn apply(&self, mut tree: Tree) -> Result<Tree> {
        if let Some(groups) = &self.groups {
            let mut names = Vec::new();
            for (group, label) in groups {
                for number in numbers(&tree, group) {
                    names.push((number, label.clone()));
                }
            }
            tree.names = names;
        }
        if !(self.from_start || self.to_end || self.first_only) {
            return Ok(tree);
        }
        if tree.root.called_groups().contains(&WHOLE_PATTERN) || tree.root.has_verb() {
            return Err(Error::unsupported(
                "a pattern that calls itself or has a verb cannot be anchored in another way",
            ));
        }

        let mut parts = Vec::new();
        if self.from_start {
            parts.push(Node::text_start());
        } else if self.first_only {
            // The search is made within the one attempt at the start, so no other can follow.
            let skipped = Node::any().repeat(0, None, false, tree.dialect);
            parts.extend([Node::text_start(), skipped, Node::Keep]);
        }
        parts.push(tree.root);
        if self.to_end {
            parts.push(Node::text_end());
        }
        tree.root = Node::Concat(parts);
        Ok(tree)
    }
}

/// The groups of a tree that a program gets by this number or name.
fn numbers(tree: &Tree, group: &Group) -> Vec<u32> {
    match group {
        Group::Number(number) => Vec::from_iter((*number <= tree.groups).then_some(*number)),
        Group::Name(name) => {
            let named = tree.names.iter().filter(|(_, own)| own == name);
            named.map(|&(number, _)| number).collect()
        }
    }
}
