//! Patterns on which an engine is known to break its own rules. The rules are what is compared, so for these a
//! proof counts for nothing and a witness comes with a warning.

use super::Dialect;
use super::tree::{Node, Tree};
use crate::options::Expect;
use crate::result::Comparison;

fn has_group(node: &Node) -> bool {
    node.groups().next().is_some()
}

/// The body of a repeat that Java runs without keeping track of what it captures.
fn straight_body(node: &Node) -> Option<&Node> {
    match node {
        Node::Repeat { body, min, max, .. } if (*min, *max) != (0, Some(1)) && body.is_straight() => Some(body),
        _ => None,
    }
}

fn leaks_in_java(node: &Node) -> bool {
    match node {
        Node::Look { .. } | Node::Atomic(_) => has_group(node),
        // Of a straight body, only a group that is the whole of it is looked after, and only outside other repeats.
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

/// How the engine may depart from its rules on a pattern. `with_groups` says whether its groups are compared.
pub(super) fn departure(tree: &Tree, with_groups: bool) -> Option<String> {
    let reads_captures =
        with_groups || tree.root.walk().any(|node| matches!(node, Node::Backref { .. } | Node::Captured(..)));
    let keeps_failed_captures = match tree.dialect {
        Dialect::Java => tree.root.walk().any(leaks_in_java),
        Dialect::Python => tree.root.walk().any(leaks_in_python),
        _ => false,
    };
    (reads_captures && keeps_failed_captures).then(|| {
        format!(
            "the {} engine can keep what a group captured on a path that failed, which is not modelled",
            tree.dialect
        )
    })
}

/// What becomes of a proof about a pattern with a [`departure`].
pub(super) fn unproven(expect: Expect, departure: &str) -> Comparison {
    Comparison::undecided(expect, format!("no difference was found, but {departure}"))
}
