//! `x(*SKIP)(*F)|y` and its like, written without the verb.
//!
//! Take a branch `a(*SKIP)b` or `a(*PRUNE)b` of the whole pattern. Once `a` has matched, neither
//! another match of `a` nor a later branch is ever tried. So in one attempt it is `(?>a)b`, and each
//! later branch begins with `(?!a)`.
//!
//! After an attempt has failed, the first branch whose `a` matches says where the next is made: at
//! the end of `a` for `(*SKIP)`, and otherwise one character on. So a search is one attempt of
//! `\G(?>step)*?\K(?:attempt)`. The repeat is lazy, so it steps only where the attempt has failed.

use std::collections::{BTreeMap, BTreeSet};

use crate::question::View;
use crate::regex::compare::envelope::drop_groups;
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
    let mut groups = tree.groups;
    let Some(Unfolded { attempt, steps }) = unfold(&root, &mut groups) else {
        return;
    };
    let skips = steps.iter().any(|&(verb, _)| verb == Verb::Skip);
    if !skips || matches!(view, View::Full | View::Prefix | View::Offsets) {
        (tree.root, tree.groups) = (attempt, groups);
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
    tree.groups = groups;
}

struct Unfolded {
    attempt: Node,
    /// Each verb, with what leads up to it.
    steps: Vec<(Verb, Node)>,
}

/// Nothing unless each verb stands directly in a branch of the root, and is the only one there.
fn unfold(root: &Node, groups: &mut u32) -> Option<Unfolded> {
    // A group that is called would read the captures of the pattern, not those of a copy.
    if !root.called_groups().is_empty() && root.walk().any(|node| node.group_read().is_some()) {
        return None;
    }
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
                if rest.has_verb() || steps.len() == MOST_VERBS {
                    return None;
                }
                steps.push((parts[at].verb()?, copy_of(&lead, groups)?));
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

/// A node that matches as the lead of a branch does, but sets none of the pattern's groups.
///
/// It may read its own groups, as `(["']).*?\1` does. Those get new numbers after `groups`. Each
/// must be set before it is read, or it could still hold what an earlier step captured.
fn copy_of(lead: &Node, groups: &mut u32) -> Option<Node> {
    if lead.walk().any(|node| *node == Node::Keep) {
        return None;
    }
    let own: BTreeSet<u32> = lead.groups().map(|(group, _)| group).collect();
    let mut set = BTreeSet::new();
    let mut numbers = BTreeMap::new();
    for part in lead.parts() {
        for group in part.walk().filter_map(Node::group_read) {
            if set.contains(&group) {
                numbers.entry(group).or_insert_with(|| {
                    *groups += 1;
                    *groups
                });
            } else if own.contains(&group) {
                return None;
            }
        }
        if let Node::Group(group, _) = part {
            set.insert(*group);
        }
    }
    let mut copy = lead.clone();
    drop_groups(&mut copy, &|group| !numbers.contains_key(&group));
    renumber(&mut copy, &numbers);
    Some(copy)
}

fn renumber(node: &mut Node, numbers: &BTreeMap<u32, u32>) {
    if let Node::Group(group, _) | Node::Backref { group, .. } | Node::Captured(group, _) = node
        && let Some(&number) = numbers.get(group)
    {
        *group = number;
    }
    for child in node.children_mut() {
        renumber(child, numbers);
    }
}
