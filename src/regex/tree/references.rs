//! Backreferences and calls: when they leave a pattern regular, and what the machine then needs.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::fold::Fold;
use super::{Node, Tree};
use crate::alphabet::{CharSet, Classes, Letter};

/// The most values that a group may have for a reference to it to be decided exactly.
const FEW_VALUES: u64 = 10_000;

/// The most characters that such groups may hold between them, since each becomes a letter.
const FEW_CHARS: usize = 1_024;

/// What the groups that backreferences read can hold.
pub(crate) struct Recorded {
    pub(crate) chars: CharSet,
    pub(crate) is_few: bool,
    /// The ways in which those references ignore case.
    pub(crate) folds: Vec<Fold>,
}

pub(crate) fn recorded(
    trees: &[impl std::ops::Deref<Target = Tree>],
    universe: &CharSet,
) -> Recorded {
    let (mut ranges, mut folds, mut is_few) = (Vec::new(), Vec::new(), true);
    for tree in trees {
        let mut read = BTreeSet::new();
        for node in tree.root.walk() {
            if let Node::Backref { group, fold, .. } = node {
                read.insert(*group);
                folds.extend(fold.filter(|fold| !folds.contains(fold)));
            }
        }
        for (_, body) in tree
            .root
            .groups()
            .take_while(|_| !read.is_empty())
            .filter(|group| read.contains(&group.0))
        {
            is_few &= values(body, universe, &mut ranges) <= FEW_VALUES;
        }
    }
    let chars = CharSet::from_ranges(ranges);
    Recorded {
        is_few: is_few && chars.len() <= FEW_CHARS,
        chars,
        folds,
    }
}

/// A bound on how many strings a node matches. The characters that it reads are added to `ranges`.
fn values(node: &Node, universe: &CharSet, ranges: &mut Vec<(u32, u32)>) -> u64 {
    match node {
        Node::Set(set) => {
            let set = set.intersect(universe);
            ranges.extend(set.ranges());
            set.len() as u64
        }
        Node::Look { .. } => 1,
        Node::Alt(parts) => parts
            .iter()
            .map(|part| values(part, universe, ranges))
            .fold(0, u64::saturating_add),
        Node::Repeat { body, min, max, .. } => match (values(body, universe, ranges), *max) {
            (_, None) => u64::MAX,
            (each, Some(max)) => {
                let counts = (*min..=max).take(FEW_VALUES as usize + 1);
                counts
                    .map(|count| each.saturating_pow(count))
                    .fold(0, u64::saturating_add)
            }
        },
        _ => node
            .children()
            .iter()
            .map(|part| values(part, universe, ranges))
            .fold(1, u64::saturating_mul),
    }
}

/// Whether each of these characters, and each that matches one when case is ignored, is a class of
/// its own.
pub(crate) fn are_apart(chars: &CharSet, folds: &[Fold], classes: &Classes) -> bool {
    let chars = folds
        .iter()
        .fold(chars.clone(), |all, fold| all.union(&fold.close(chars)));
    let is_apart = |letter| {
        classes.members(letter).len() == 1 || classes.members(letter).intersect(&chars).is_empty()
    };
    chars.is_empty() || Letter::all(classes.len()).all(is_apart)
}

/// The feature, if any, that makes the machine endless or inexact.
pub(crate) fn irregularity(
    trees: &[impl std::ops::Deref<Target = Tree>],
    has_few_values: bool,
) -> Option<&'static str> {
    if !has_few_values {
        return Some("a backreference to a group with many possible values");
    }
    trees
        .iter()
        .any(|tree| is_recursive(tree))
        .then_some("recursion")
}

fn is_recursive(tree: &Tree) -> bool {
    let calls = |node: &Node| -> BTreeSet<u32> {
        node.walk()
            .filter_map(|node| {
                if let Node::Call(group) = node {
                    Some(*group)
                } else {
                    None
                }
            })
            .collect()
    };
    let called = calls(&tree.root);
    if called.is_empty() {
        return false;
    }
    let mut open: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
    for (group, body) in tree
        .root
        .groups()
        .chain([(0, &tree.root)])
        .filter(|group| called.contains(&group.0))
    {
        open.entry(group).or_insert_with(|| calls(body));
    }
    // Groups that call only finished groups are finished. What is left lies on or before a cycle.
    while let Some((&group, _)) = open
        .iter()
        .find(|(_, callees)| callees.iter().all(|c| !open.contains_key(c)))
    {
        open.remove(&group);
    }
    !open.is_empty()
}

/// The tree with each `(?=(x))\1`, which is how JavaScript spells an atomic group, as `(?>(x))`.
pub(crate) fn without_atomic_idiom(tree: &Tree) -> Cow<'_, Tree> {
    fn group_of(pair: &[Node]) -> Option<&Node> {
        let [
            Node::Look {
                behind: false,
                negated: false,
                body,
            },
            Node::Backref { group, .. },
        ] = pair
        else {
            return None;
        };
        matches!(**body, Node::Group(number, _) if number == *group).then_some(body)
    }
    fn rewrite(node: &mut Node) {
        if matches!(node, Node::Look { behind: true, .. }) {
            return;
        }
        node.children_mut().iter_mut().for_each(rewrite);
        let Node::Concat(parts) = node else { return };
        for position in 1..parts.len() {
            if let Some(group) = group_of(&parts[position - 1..=position]).cloned() {
                (parts[position - 1], parts[position]) = (group.atomic(), Node::EMPTY);
            }
        }
    }
    if !tree.root.walk().any(|node| {
        node.children()
            .windows(2)
            .any(|pair| group_of(pair).is_some())
    }) {
        return Cow::Borrowed(tree);
    }
    let mut tree = tree.clone();
    rewrite(&mut tree.root);
    Cow::Owned(tree)
}
