//! Onigmo refuses a group that calls itself before it reads anything, or on every way through.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Error, Result};
use crate::regex::tree::{Node, Tree, WHOLE_PATTERN};

pub(super) fn require_an_end(tree: &Tree) -> Result<()> {
    let called = tree.root.called_groups();
    let all = tree.root.groups().chain([(WHOLE_PATTERN, &tree.root)]);
    let bodies: BTreeMap<u32, &Node> = all.filter(|(group, _)| called.contains(group)).collect();

    let finite = least_fixed_point(&bodies, &can_finish);
    let nullable = least_fixed_point(&bodies, &can_be_empty);
    let grounded = least_fixed_point(&bodies, &|body, known| {
        begins_only_with(body, known, &nullable)
    });
    for group in bodies.keys() {
        if !finite.contains(group) || !grounded.contains(group) {
            let message = format!("group {group} would call itself without end");
            return Err(Error::syntax(message));
        }
    }
    Ok(())
}

type Groups = BTreeSet<u32>;

/// The least set of groups such that each passes a test, given the others.
fn least_fixed_point(
    bodies: &BTreeMap<u32, &Node>,
    test: &dyn Fn(&Node, &Groups) -> bool,
) -> Groups {
    let mut known = Groups::new();
    loop {
        let size = known.len();
        for (&group, body) in bodies {
            if !known.contains(&group) && test(body, &known) {
                known.insert(group);
            }
        }
        if known.len() == size {
            return known;
        }
    }
}

/// Whether some way through a node calls only these groups.
fn can_finish(node: &Node, finite: &Groups) -> bool {
    let mut parts = node.children().iter();
    match node {
        Node::Call(group) => finite.contains(group),
        Node::Repeat { min: 0, .. } => true,
        Node::Alt(_) => parts.any(|part| can_finish(part, finite)),
        _ => parts.all(|part| can_finish(part, finite)),
    }
}

fn can_be_empty(node: &Node, nullable: &Groups) -> bool {
    let mut parts = node.children().iter();
    match node {
        Node::Set(_) => false,
        Node::Call(group) => nullable.contains(group),
        Node::Repeat { min: 0, .. } | Node::Look { .. } => true,
        Node::Alt(_) => parts.any(|part| can_be_empty(part, nullable)),
        _ => parts.all(|part| can_be_empty(part, nullable)),
    }
}

/// Whether the calls that a node can make before it reads are all to `allowed`.
fn begins_only_with(node: &Node, allowed: &Groups, nullable: &Groups) -> bool {
    if let Node::Call(group) = node {
        return allowed.contains(group);
    }
    for part in node.children() {
        if !begins_only_with(part, allowed, nullable) {
            return false;
        }
        if matches!(node, Node::Concat(_)) && !can_be_empty(part, nullable) {
            break;
        }
    }
    true
}
