//! The form in which trees are aligned: flat sequences, and only the groups that matter, numbered
//! alike on both sides.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::respell::Respelling;
use crate::regex::compare::envelope::{Envelopes, drop_groups, is_regular, without_groups};
use crate::regex::tree::{Node, Tree, WHOLE_PATTERN};

/// How deeply calls within calls are written out.
const MOST_ROUNDS: usize = 4;

/// The most nodes of a group that is written out for its calls.
const MOST_COPIED: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    AsWritten,
    /// With one spelling for what stands around references and calls.
    Respelled,
}

/// A node that matches as the tree does. The `reported` groups keep their numbers.
pub(super) fn normal_form(tree: &Tree, reported: &Range<u32>, form: Form) -> Node {
    let mut root = tree.root.clone();
    if form == Form::Respelled {
        write_out_regular_calls(&mut root);
    }
    let called = root.called_groups();
    let read: BTreeSet<u32> = root.walk().filter_map(Node::group_read).collect();
    drop_groups(&mut root, &|group| {
        !reported.contains(&group) && !read.contains(&group) && !called.contains(&group)
    });
    settle_references(&mut root, &mut Vec::new());
    root.flatten();
    if form == Form::Respelled {
        let before = root.clone();
        let respelling = Respelling {
            envelopes: Envelopes::new(&[&before]),
            called,
        };
        respelling.apply(&mut root, None);
    }
    renumber(&mut root, reported, &mut Vec::new());
    root
}

/// A call forgets what it captured, so one of a regular group is that group's body without groups.
fn write_out_regular_calls(root: &mut Node) {
    // A group that calls only such groups is regular in the next round.
    for _ in 0..MOST_ROUNDS {
        let called = root.called_groups();
        let mut bodies = BTreeMap::new();
        for (group, body) in root.groups() {
            if called.contains(&group) && is_regular(body) && body.walk().count() <= MOST_COPIED {
                bodies.insert(group, without_groups(body));
            }
        }
        if bodies.is_empty() {
            return;
        }
        replace_calls(root, &bodies);
    }
}

fn replace_calls(node: &mut Node, bodies: &BTreeMap<u32, Node>) {
    if let Node::Call(group) = node
        && let Some(body) = bodies.get(group)
    {
        *node = body.clone();
    }
    for child in node.children_mut() {
        replace_calls(child, bodies);
    }
}

/// Where a group is sure to be set, it does not matter what a reference to an unset one would do.
/// `set` holds the groups that are so before the node, and then those that are after it.
///
/// Only JavaScript's references change. It unsets the groups of a repeat's body before each
/// iteration, and those are never in `set` where the repeat begins.
fn settle_references(node: &mut Node, set: &mut Vec<u32>) {
    let known = set.len();
    match node {
        Node::Backref {
            group, or_empty, ..
        } => *or_empty &= !set.contains(group),
        Node::Group(group, body) => {
            settle_references(body, set);
            set.push(*group);
        }
        // This runs backwards.
        Node::Look { behind: true, .. } => {}
        Node::Alt(_) | Node::Repeat { min: 0, .. } | Node::Look { negated: true, .. } => {
            for child in node.children_mut() {
                settle_references(child, set);
                set.truncate(known);
            }
        }
        _ => {
            for child in node.children_mut() {
                settle_references(child, set);
            }
        }
    }
}

/// Numbers the groups that are not reported in the order in which they are first named.
fn renumber(node: &mut Node, reported: &Range<u32>, named: &mut Vec<u32>) {
    if let Node::Group(group, _)
    | Node::Backref { group, .. }
    | Node::Captured(group, _)
    | Node::Call(group) = node
        && *group != WHOLE_PATTERN
        && !reported.contains(group)
    {
        let position = named.iter().position(|known| known == group);
        let position = position.unwrap_or_else(|| {
            named.push(*group);
            named.len() - 1
        });
        *group = reported.end + 1 + position as u32;
    }
    for child in node.children_mut() {
        renumber(child, reported, named);
    }
}
