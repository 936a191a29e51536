//! Which groups of the left pattern are compared with which of the right.
//!
//! The machine knows groups by number only. To compare by name, each named group gets one more
//! group just inside it, whose number stands for its name on both sides.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use crate::question::{Dialect, Groups};
use crate::regex::tree::{Node, Tree};

/// The groups that two patterns must agree on.
#[derive(Clone)]
pub(crate) enum Paired {
    /// Those with these numbers, on both sides.
    Numbers(Range<u32>),
    /// One side has a group that the other lacks, so they differ on any match.
    Unequal,
}

/// The trees for the machine, and how their groups pair up.
pub(crate) struct Pairing<'a> {
    pub(crate) trees: [Cow<'a, Tree>; 2],
    numbered: Paired,
    named: Paired,
}

impl<'a> Pairing<'a> {
    /// Groups can be paired by name only if that is `asked` here.
    pub(crate) fn new(given: [&'a Tree; 2], asked: Option<Groups>) -> Self {
        let [left, right] = given;
        let mut pairing = Self {
            trees: given.map(Cow::Borrowed),
            numbered: Paired::Unequal,
            named: Paired::Unequal,
        };
        if left.groups == right.groups {
            pairing.numbered = Paired::Numbers(1..left.groups + 1);
        }
        if asked == Some(Groups::Named) && names(left) == names(right) {
            let first = left.groups.max(right.groups) + 1;
            let numbers = first..first + names(left).len() as u32;
            pairing.trees = given.map(|tree| Cow::Owned(with_numbered_names(tree, &numbers)));
            pairing.named = Paired::Numbers(numbers);
        }
        pairing
    }

    pub(crate) fn paired(&self, groups: Groups) -> Paired {
        match groups {
            Groups::Numbered => self.numbered.clone(),
            Groups::Named => self.named.clone(),
        }
    }
}

fn names(tree: &Tree) -> BTreeSet<&str> {
    tree.names.iter().map(|(_, name)| name.as_str()).collect()
}

/// The tree with a group for each name, numbered in the order of the names.
fn with_numbered_names(tree: &Tree, numbers: &Range<u32>) -> Tree {
    let mut numbered = tree.clone();
    for (number, name) in numbers.clone().zip(names(tree)) {
        for (group, own) in &tree.names {
            if own == name {
                add_inside(&mut numbered.root, *group, number);
            }
        }
    }
    numbered.groups = numbers.end - 1;
    numbered
}

/// Puts the body of each group numbered `outer` in a group numbered `inner`.
fn add_inside(node: &mut Node, outer: u32, inner: u32) {
    for child in node.children_mut() {
        add_inside(child, outer, inner);
    }
    if let Node::Group(number, body) = node
        && *number == outer
    {
        let old_body = std::mem::replace(&mut **body, Node::EMPTY);
        **body = Node::Group(inner, Box::new(old_body));
    }
}

/// A name that several groups share, unless it plainly means the one of them that is set.
pub(crate) fn unclear_name(tree: &Tree) -> Option<&str> {
    names(tree).into_iter().find(|&name| {
        let mut sharing = BTreeSet::new();
        for (group, own) in &tree.names {
            if own == name {
                sharing.insert(*group);
            }
        }
        match tree.dialect {
            _ if sharing.len() == 1 => false,
            // It lets only groups in different branches share a name, and a repeat unsets them.
            Dialect::JavaScript => false,
            Dialect::Pcre => most_set(&tree.root, &sharing) > 1,
            _ => true,
        }
    })
}

/// A bound on how many times a match of the node sets one of these groups.
fn most_set(node: &Node, groups: &BTreeSet<u32>) -> usize {
    let parts = node.children().iter().map(|part| most_set(part, groups));
    match node {
        Node::Alt(_) => parts.max().unwrap_or(0),
        Node::Group(number, _) if groups.contains(number) => 1 + parts.sum::<usize>(),
        Node::Repeat { max, .. } if *max != Some(1) => {
            parts.sum::<usize>().saturating_mul(2).min(2)
        }
        _ => parts.sum(),
    }
}
