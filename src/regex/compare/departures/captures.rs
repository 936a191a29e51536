//! Groups in which an engine can keep what was captured on a path that failed, or during a call.

use crate::question::Dialect;
use crate::regex::tree::{Departure, Node, Tree};

/// The groups whose captures cannot be trusted.
pub(super) fn leaking_groups(tree: &Tree) -> Vec<u32> {
    if tree.groups == 0 {
        return Vec::new();
    }
    match tree.dialect {
        Dialect::Java => groups_inside(tree, leaks_in_java),
        _ if !tree.departures.contains(&Departure::StaleCaptures) => Vec::new(),
        Dialect::Python => groups_inside(tree, leaks_in_python),
        Dialect::Pcre | Dialect::Php => leaking_from_calls(tree),
        _ => Vec::new(),
    }
}

/// The groups inside the nodes that pass a test.
fn groups_inside(tree: &Tree, test: fn(&Node) -> bool) -> Vec<u32> {
    let mut groups = Vec::new();
    for node in tree.root.walk() {
        if test(node) {
            groups.extend(node.groups().map(|(number, _)| number));
        }
    }
    groups
}

fn leaks_in_java(node: &Node) -> bool {
    match node {
        Node::Look { .. } | Node::Atomic(_) => node.has_group(),
        Node::Repeat { body, max, .. } => {
            // Of a straight body, only a group that is the whole of it is looked after...
            if straight_body(node).is_some() && body.children().iter().any(Node::has_group) {
                return true;
            }
            // ...and only outside other repeats.
            *max != Some(1) && body.walk().filter_map(straight_body).any(Node::has_group)
        }
        _ => false,
    }
}

/// The body of a repeat that Java runs without keeping track of what it captures.
fn straight_body(node: &Node) -> Option<&Node> {
    let Node::Repeat { body, min, max, .. } = node else {
        return None;
    };
    let is_optional = *min == 0 && *max == Some(1);
    (!is_optional && body.is_straight()).then_some(body)
}

/// Whether this is a possessive repeat with a group in it. In Python's trees, both such a repeat
/// and its body are atomic.
fn leaks_in_python(node: &Node) -> bool {
    if let Node::Atomic(repeat) = node
        && let Node::Repeat { body, .. } = &**repeat
        && let Node::Atomic(iteration) = &**body
    {
        return iteration.has_group();
    }
    false
}

/// After a call, PCRE2 10.42 restores the captures only up to the last group that was set before
/// it. Those after that count as unset until a still later group is set, and then show what the
/// call captured.
fn leaking_from_calls(tree: &Tree) -> Vec<u32> {
    let mut groups = Vec::new();
    for called in tree.root.called_groups() {
        let Some(body) = tree.group(called) else {
            continue;
        };
        for (number, _) in body.groups() {
            // The last group has no later one.
            if number < tree.groups {
                groups.push(number);
            }
        }
    }
    groups
}
