//! Whether a pattern matches nothing at all, which nearly always means that it was misread.

use super::patterns::compare;
use crate::alphabet::CharSet;
use crate::limits::{Budget, Limits};
use crate::question::{Options, View};
use crate::regex::plain::examples::Examples;
use crate::regex::plain::matcher::Matcher;
use crate::regex::tree::{Node, Tree};

/// How many strings are tried before the machine is asked.
const TRIALS: usize = 3;

/// The work that the matcher gets for them.
const TRIAL_WORK: u64 = 1 << 16;

/// The states that the machine gets. A pattern that cannot match nearly always shows it at once.
const MOST_STATES: usize = 2_000;

/// Whether it is proven that no string matches under a view that says yes or no, over the alphabet
/// of `options`.
pub(crate) fn matches_nothing(tree: &Tree, view: View, options: &Options) -> bool {
    if options.alphabet.is_none() && (only_reads(&tree.root) || matches_an_example(tree, view)) {
        return false;
    }
    let nothing = Tree {
        units: tree.units,
        ..Tree::plain(Node::FAIL, tree.dialect)
    };
    let options = Options {
        views: vec![view],
        alphabet: options.alphabet.clone(),
        relation: false,
        limits: Limits {
            max_states: Some(MOST_STATES),
            ..options.limits
        },
        ..Options::default()
    };
    compare([tree, &nothing], &options).is_ok_and(|result| result.verdict.is_proven())
}

/// Whether some way through a node only reads characters, so that nothing can stop it.
fn only_reads(node: &Node) -> bool {
    match node {
        Node::Set(set) => !set.is_empty(),
        Node::Alt(branches) => branches.iter().any(only_reads),
        Node::Repeat { min: 0, .. } => true,
        Node::Concat(_) | Node::Repeat { .. } | Node::Group(..) => {
            node.children().iter().all(only_reads)
        }
        _ => false,
    }
}

fn matches_an_example(tree: &Tree, view: View) -> bool {
    let matcher = Matcher::new(tree);
    let everything = CharSet::all();
    let mut examples = Examples::new(&everything, &[]);
    let budget = &mut Budget::default().allowance(TRIAL_WORK);
    (0..TRIALS).any(|_| {
        let text = examples.short(tree);
        match view {
            View::Full => matcher.full(&text, budget) == Ok(true),
            _ => matches!(matcher.attempt(&text, 0, budget), Ok(Some(_))),
        }
    })
}
