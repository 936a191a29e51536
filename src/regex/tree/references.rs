//! Backreferences and calls: when they leave a pattern regular, and what the machine then needs.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;

use super::fold::Fold;
use super::{Node, Tree, WHOLE_PATTERN};
use crate::alphabet::{CharSet, Classes, Letter};

/// The most values that a group may have for a reference to it to be decided exactly.
const FEW_VALUES: u64 = 10_000;

/// The most characters that such groups may hold between them, since each becomes a letter.
const FEW_CHARS: usize = 1_024;

/// What the groups that backreferences read can hold.
pub(crate) struct Recorded {
    pub(crate) chars: CharSet,
    /// Whether there are few enough values and characters to decide the references exactly.
    pub(crate) is_few: bool,
    /// The ways in which those references ignore case.
    pub(crate) folds: Vec<Fold>,
}

/// What the backreferences of some patterns can read, in texts over `universe`.
pub(crate) fn recorded(trees: &[impl Deref<Target = Tree>], universe: &CharSet) -> Recorded {
    let mut ranges = Vec::new();
    let mut folds = Vec::new();
    let mut has_few_values = true;
    for tree in trees {
        let mut groups_read = BTreeSet::new();
        for node in tree.root.walk() {
            let Node::Backref { group, fold, .. } = *node else {
                continue;
            };
            groups_read.insert(group);
            if let Some(fold) = fold
                && !folds.contains(&fold)
            {
                folds.push(fold);
            }
        }
        // Most patterns have no backreference, and are spared the second walk.
        if groups_read.is_empty() {
            continue;
        }
        for (group, body) in tree.root.groups() {
            if groups_read.contains(&group) {
                let values = count_values(body, universe, &mut ranges);
                has_few_values &= values <= FEW_VALUES;
            }
        }
    }
    let chars = CharSet::from_ranges(ranges);
    Recorded {
        is_few: has_few_values && chars.len() <= FEW_CHARS,
        chars,
        folds,
    }
}

/// A bound on how many strings a node matches. The characters that it reads are added to `ranges`.
fn count_values(node: &Node, universe: &CharSet, ranges: &mut Vec<(u32, u32)>) -> u64 {
    let mut count = |part: &Node| count_values(part, universe, ranges);
    match node {
        Node::Set(set) => {
            let set = set.intersect(universe);
            ranges.extend(set.ranges());
            set.len() as u64
        }
        Node::Look { .. } => 1,
        Node::Alt(branches) => branches.iter().map(count).fold(0, u64::saturating_add),
        Node::Repeat { body, min, max, .. } => {
            let each = count(body);
            let Some(max) = *max else { return u64::MAX };
            // Any further terms would add to a sum that is too large already.
            let iterations = (*min..=max).take(FEW_VALUES as usize + 1);
            iterations
                .map(|times| each.saturating_pow(times))
                .fold(0, u64::saturating_add)
        }
        _ => node
            .children()
            .iter()
            .map(count)
            .fold(1, u64::saturating_mul),
    }
}

/// Whether each of these characters, and each that matches one when case is ignored, is a class of
/// its own.
pub(crate) fn are_apart(chars: &CharSet, folds: &[Fold], classes: &Classes) -> bool {
    if chars.is_empty() {
        return true;
    }
    let mut all_cases = chars.clone();
    for fold in folds {
        all_cases = all_cases.union(&fold.close(chars));
    }
    Letter::all(classes.len()).all(|letter| {
        let members = classes.members(letter);
        members.len() == 1 || members.intersect(&all_cases).is_empty()
    })
}

/// The feature, if any, that makes the machine endless or inexact.
pub(crate) fn irregularity(
    trees: &[impl Deref<Target = Tree>],
    has_few_values: bool,
) -> Option<&'static str> {
    if !has_few_values {
        Some("a backreference to a group with many possible values")
    } else if trees.iter().any(|tree| is_recursive(tree)) {
        Some("recursion")
    } else {
        None
    }
}

/// Whether some group can call itself, directly or through others.
fn is_recursive(tree: &Tree) -> bool {
    let called = tree.root.called_groups();
    if called.is_empty() {
        return false;
    }
    // The groups that may lie on a cycle, with those that they call. Of several groups with one
    // number, a call means the first.
    let mut suspects: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
    for (group, body) in tree.root.groups().chain([(WHOLE_PATTERN, &tree.root)]) {
        if called.contains(&group) {
            suspects
                .entry(group)
                .or_insert_with(|| body.called_groups());
        }
    }
    // A group that calls no suspect is cleared. What is left lies on or before a cycle.
    loop {
        let is_suspect = |group: &u32| suspects.contains_key(group);
        let cleared = suspects
            .iter()
            .find(|(_, callees)| !callees.iter().any(is_suspect));
        let Some((&group, _)) = cleared else {
            return !suspects.is_empty();
        };
        suspects.remove(&group);
    }
}

/// The tree with each `(?=(x))\1`, which is how JavaScript spells an atomic group, as `(?>(x))`.
///
/// Stored proofs name the states of exactly this tree, so it must not learn more spellings. A
/// comparison knows those from `compare::restate`.
pub(crate) fn without_atomic_idiom(tree: &Tree) -> Cow<'_, Tree> {
    let mut neighbours = tree.root.walk().flat_map(|node| node.children().windows(2));
    if !neighbours.any(|pair| group_of_atomic_idiom(&pair[0], &pair[1]).is_some()) {
        return Cow::Borrowed(tree);
    }
    let mut tree = tree.clone();
    rewrite_atomic_idioms(&mut tree.root);
    Cow::Owned(tree)
}

/// The `(x)`, if the two nodes are `(?=(x))` and a reference to that group.
fn group_of_atomic_idiom<'a>(first: &'a Node, second: &Node) -> Option<&'a Node> {
    if let Node::Look {
        behind: false,
        negated: false,
        body,
    } = first
        && let Node::Group(captured, _) = **body
        && matches!(*second, Node::Backref { group, .. } if group == captured)
    {
        return Some(body);
    }
    None
}

fn rewrite_atomic_idioms(node: &mut Node) {
    // JavaScript runs a lookbehind backwards, so there the reference comes before its group.
    if matches!(node, Node::Look { behind: true, .. }) {
        return;
    }
    for child in node.children_mut() {
        rewrite_atomic_idioms(child);
    }
    let Node::Concat(parts) = node else { return };
    for second in 1..parts.len() {
        let first = second - 1;
        if let Some(group) = group_of_atomic_idiom(&parts[first], &parts[second]) {
            parts[first] = group.clone().atomic();
            parts[second] = Node::EMPTY;
        }
    }
}
