//! Groups in which an engine can keep what was captured on a path that failed, or during a call.

use crate::question::Dialect;
use crate::regex::tree::{Node, Tree};

fn has_group(node: &Node) -> bool {
    node.groups().next().is_some()
}

/// The body of a repeat that Java runs without keeping track of what it captures.
fn straight_body(node: &Node) -> Option<&Node> {
    match node {
        Node::Repeat { body, min, max, .. }
            if (*min, *max) != (0, Some(1)) && body.is_straight() =>
        {
            Some(body)
        }
        _ => None,
    }
}

fn leaks_in_java(node: &Node) -> bool {
    match node {
        Node::Look { .. } | Node::Atomic(_) => has_group(node),
        // Of a straight body, only a group that is the whole of it is looked after, and only
        // outside other repeats.
        Node::Repeat { body, max, .. } => {
            straight_body(node).is_some_and(|body| body.children().iter().any(has_group))
                || *max != Some(1) && body.walk().filter_map(straight_body).any(has_group)
        }
        _ => false,
    }
}

/// Whether this is a possessive repeat with a group in it.
fn leaks_in_python(node: &Node) -> bool {
    matches!(node, Node::Atomic(_))
        && matches!(node.children(), [Node::Repeat { body, .. }] if matches!(**body, Node::Atomic(_)) && has_group(body))
}

/// After a call, PCRE2 10.42 restores the captures only up to the last group that was set before
/// it. Those after that count as unset until a still later group is set, and then show what the
/// call captured.
fn leaking_from_calls(tree: &Tree) -> Vec<u32> {
    let mut called: Vec<u32> = Vec::new();
    for node in tree.root.walk() {
        if let Node::Call(group) = node {
            called.push(*group);
        }
    }
    called.sort_unstable();
    called.dedup();
    let mut groups = Vec::new();
    for body in called.into_iter().filter_map(|group| tree.group(group)) {
        groups.extend(
            body.groups()
                .map(|(number, _)| number)
                .filter(|&number| number < tree.groups),
        );
    }
    groups
}

/// The groups whose captures cannot be trusted.
pub(super) fn leaking_groups(tree: &Tree) -> Vec<u32> {
    let leaks = match tree.dialect {
        Dialect::Java => leaks_in_java,
        Dialect::Python => leaks_in_python,
        Dialect::Pcre => return leaking_from_calls(tree),
        _ => return Vec::new(),
    };
    let mut groups = Vec::new();
    for node in tree.root.walk().filter(|node| leaks(node)) {
        groups.extend(node.groups().map(|(number, _)| number));
    }
    groups
}
