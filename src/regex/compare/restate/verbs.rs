//! `x(*SKIP)(*F)|y` and its like, written without the verb.
//!
//! Take a branch `a(*SKIP)b` or `a(*PRUNE)b` of the whole pattern. Once `a` has matched, neither
//! another match of `a` nor a later branch is ever tried. So in one attempt it is `(?>a)b`, and each
//! later branch begins with `(?!a)`.
//!
//! After an attempt has failed, the first branch whose `a` matches says where the next is made: at
//! the end of `a` for `(*SKIP)`, and otherwise one character on. So a search is one attempt of
//! `\G(?>step)*?\K(?:attempt)`. The repeat is lazy, so it steps only where the attempt has failed.

use std::collections::BTreeSet;

use crate::question::View;
use crate::regex::compare::envelope::without_groups;
use crate::regex::tree::verbs::Verb;
use crate::regex::tree::{Node, Tree};

/// Each later branch repeats what leads to the verbs before it, so there may not be too many.
const MOST_VERBS: usize = 16;

/// A verb's node holds the source of its pattern, so that it is like no other. One whose meaning is
/// known has no need of that.
pub(super) fn forget_source(node: &mut Node) {
    if node.verb().is_some()
        && let Node::Opaque { feature, text } = node
    {
        *text = (*feature).into();
    }
    for child in node.children_mut() {
        forget_source(child);
    }
}

/// Gives the tree a root without verbs that does the same under a view, if there is one.
pub(super) fn write_out(tree: &mut Tree, view: View) {
    if !tree.root.has_verb() {
        return;
    }
    let mut root = tree.root.clone();
    root.flatten();
    let Some(Unfolded { attempt, steps }) = unfold(&root) else {
        return;
    };
    let skips = steps.iter().any(|&(verb, _)| verb == Verb::Skip);
    if !skips || matches!(view, View::Full | View::Prefix | View::Offsets) {
        tree.root = attempt;
        return;
    }
    // After an empty match PCRE makes a single attempt, which must not step.
    let may_be_empty = attempt.may_be_empty() || tree.has(&Node::Keep);
    if view == View::All && may_be_empty {
        return;
    }
    let mut step = Vec::new();
    for (verb, lead) in steps {
        step.push(match verb {
            Verb::Skip if lead.may_be_empty() => return,
            Verb::Skip => lead,
            Verb::Prune => lead.ahead().then(Node::any()),
        });
    }
    step.push(Node::any());
    let steps = Node::Alt(step)
        .atomic()
        .repeat(0, None, false, tree.dialect);
    tree.root = Node::Concat(vec![Node::SearchStart, steps, Node::Keep, attempt]);
}

struct Unfolded {
    attempt: Node,
    /// Each verb, with what leads up to it.
    steps: Vec<(Verb, Node)>,
}

/// Nothing unless each verb stands directly in a branch of the root, and is the only one there.
fn unfold(root: &Node) -> Option<Unfolded> {
    let read: BTreeSet<u32> = root.walk().filter_map(Node::group_read).collect();
    let branches = match root {
        Node::Alt(branches) => branches.as_slice(),
        _ => std::slice::from_ref(root),
    };
    let mut attempts = Vec::new();
    let mut steps: Vec<(Verb, Node)> = Vec::new();
    for branch in branches {
        let mut attempt: Vec<Node> = Vec::new();
        attempt.extend(steps.iter().map(|(_, lead)| lead.clone().not_ahead()));
        let parts = branch.parts();
        match parts.iter().position(Node::has_verb) {
            None => attempt.push(branch.clone()),
            Some(at) => {
                let lead = Node::concat(parts[..at].to_vec());
                let rest = Node::concat(parts[at + 1..].to_vec());
                // The copies of the lead capture nothing.
                let needs_captures = lead.groups().any(|(group, _)| read.contains(&group));
                if rest.has_verb() || needs_captures || steps.len() == MOST_VERBS {
                    return None;
                }
                if lead.walk().any(|node| *node == Node::Keep) {
                    return None;
                }
                steps.push((parts[at].verb()?, without_groups(&lead)));
                attempt.extend([lead.atomic(), rest]);
            }
        }
        attempts.push(Node::Concat(attempt));
    }
    Some(Unfolded {
        attempt: Node::alt(attempts),
        steps,
    })
}
