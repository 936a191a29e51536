//! Other patterns that answer the same question, and that the machine does better on.
//!
//! The machine gets these, while the plain matcher keeps the patterns as they were written. So each
//! witness, and the second opinion on each proof, checks the restatement too. No automaton or stored
//! proof is made from one.

mod bounds;
pub(crate) mod idiom;
mod verbs;

use std::borrow::Cow;

use super::envelope::{Envelopes, is_regular};
use crate::question::{Expect, Options, View};
use crate::regex::tree::Tree;

/// Two patterns to ask about in place of the given ones.
pub(crate) struct Restatement {
    pub(crate) trees: [Tree; 2],
    pub(crate) views: Vec<View>,
    /// If not, a proof about these is one about the given patterns, but a witness may be none.
    pub(crate) is_exact: bool,
}

/// The tree with the changes that can only help.
pub(crate) fn simplified(tree: &Tree) -> Cow<'_, Tree> {
    let mut tree = idiom::as_atomic_groups(tree);
    if tree.root.has_verb() && !tree.root.has_unmodelled_verb() {
        verbs::forget_source(&mut tree.to_mut().root);
    }
    tree
}

/// What is worth trying before the [`simplified`] trees themselves. Usually that is nothing.
pub(crate) fn restatements(
    given: [&Tree; 2],
    views: &[View],
    options: &Options,
) -> Vec<Restatement> {
    let mut all: Vec<Restatement> = Vec::new();
    let mut add = |trees: [Tree; 2], view: View, is_exact: bool| {
        if trees.each_ref() == given {
            return;
        }
        match all.iter_mut().find(|known| known.trees == trees) {
            Some(known) => known.views.push(view),
            None => all.push(Restatement {
                trees,
                views: vec![view],
                is_exact,
            }),
        }
    };
    let is_plain = given.iter().all(|tree| is_regular(&tree.root));
    if (is_plain && options.depth.is_none())
        || given.iter().any(|tree| tree.root.has_unmodelled_verb())
    {
        return all;
    }

    let reports_groups = views.iter().any(|v| v.groups(options.groups).is_some());
    for &view in views {
        let mut trees = given.map(Tree::clone);
        if let Some(depth) = options.depth {
            bounds::lift(&mut trees, depth, reports_groups);
        }
        for tree in &mut trees {
            verbs::write_out(tree, view);
        }
        add(trees, view, true);
    }
    if let Some(trees) = with_envelopes(given, options.expect) {
        for &view in views {
            add(trees.clone(), view, false);
        }
    }
    all
}

/// What holds of a pattern's envelope holds of the pattern, where it is the one to match less.
fn with_envelopes(given: [&Tree; 2], expect: Expect) -> Option<[Tree; 2]> {
    let sides: &[usize] = match expect {
        Expect::Subset => &[0],
        Expect::Superset => &[1],
        Expect::Disjoint => &[0, 1],
        _ => return None,
    };
    let mut trees = given.map(Tree::clone);
    let mut has_changed = false;
    for &side in sides {
        let root = &given[side].root;
        if !is_regular(root) {
            trees[side].root = Envelopes::new(&[root]).of(root);
            has_changed = true;
        }
    }
    has_changed.then_some(trees)
}
