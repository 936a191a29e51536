//! Putting regular nodes to the machine, on texts whose places carry flags.
//!
//! A flag stands for any set of places, so a proof on all flagged texts is a proof for every set. A
//! letter here is a class of characters with the flags of the place before it. One more class, which
//! no set holds, carries the flags of the end of the text. Nothing can read or look past it, so it
//! does no harm anywhere else. Where it is missing, no flag is set.
//!
//! In the nodes, [`Node::Captured`] is a test of the flag with that number.

use std::collections::BTreeSet;

use crate::alphabet::{CharSet, Classes};
use crate::equivalence::{Question, decide_sets};
use crate::limits::{Budget, Exhausted};
use crate::question::{Dialect, Expect};
use crate::regex::machine::{Anchoring, Engine, Query, Tag};
use crate::regex::tree::{Node, Tree};

/// The most flags. Each doubles the letters.
const MOST_FLAGS: u32 = 4;

/// What the machine has to keep to.
#[derive(Clone, Copy)]
pub(crate) struct Machinery {
    /// The length of the longest text that matters.
    pub(crate) depth: Option<usize>,
    /// The bound on its recursion.
    pub(crate) stack_depth: usize,
}

/// Two nodes over flagged letters.
pub(super) struct Annotated {
    trees: [Tree; 2],
    letters: Classes,
}

impl Annotated {
    /// Nothing if there are too many flags.
    pub(super) fn new(
        mut roots: [Node; 2],
        dialects: [Dialect; 2],
        universe: &CharSet,
    ) -> Option<Self> {
        let nodes = || roots.iter().flat_map(Node::walk);
        let last_flag = nodes().filter_map(Node::group_read).max();
        let flags = last_flag.map_or(0, |last| last + 1);
        let sets = roots.iter().flat_map(Node::sets);
        let classes = Classes::new(universe, sets.map(|set| &**set));
        let count = (classes.len() as u64 + 1) << flags.min(MOST_FLAGS);
        if flags > MOST_FLAGS || count > CharSet::MAX.into() {
            return None;
        }
        let all = CharSet::range(0, count as u32 - 1);
        for root in &mut roots {
            annotate(root, &classes, flags, &all);
        }
        let sets = roots.iter().flat_map(Node::sets);
        let letters = Classes::new(&all, sets.map(|set| &**set));
        let [left, right] = roots;
        Some(Self {
            trees: [
                Tree::plain(left, dialects[0]),
                Tree::plain(right, dialects[1]),
            ],
            letters,
        })
    }

    /// Whether the right matches from each place that the left does.
    pub(super) fn is_included(&self, machinery: Machinery, budget: &mut Budget) -> bool {
        let query = Query::matches(Anchoring::Attempt);
        self.all_hold(&[query], Expect::Subset, machinery, budget) == Ok(true)
    }

    /// Whether from each place both prefer the same end, with the same groups.
    pub(super) fn prefer_alike(&self, machinery: Machinery, budget: &mut Budget) -> bool {
        let groups = self.trees.iter().flat_map(|tree| tree.root.groups());
        let mut tags = vec![Tag::MATCH_END];
        for group in groups.map(|(group, _)| group).collect::<BTreeSet<u32>>() {
            tags.extend([Tag::start(group), Tag::end(group)]);
        }
        let query = |tag| Query::position(Anchoring::Attempt, tag);
        let queries: Vec<Query> = tags.into_iter().map(query).collect();
        self.all_hold(&queries, Expect::Same, machinery, budget) == Ok(true)
    }

    fn all_hold(
        &self,
        queries: &[Query],
        expect: Expect,
        machinery: Machinery,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let trees = self.trees.iter().collect();
        let mut engine = Engine::new(&self.letters, trees, None, machinery.stack_depth, budget);
        for &query in queries {
            let threads = engine.first_threads(query, budget)?;
            if threads.are_identical() {
                continue;
            }
            let starts = engine.starts(&threads)?;
            // The end of the text is a letter too.
            let extra = query.marks() + 1;
            let question = Question {
                depth: machinery.depth.map(|depth| depth.saturating_add(extra)),
                ..Question::plain(expect)
            };
            let finding = decide_sets(&mut engine, [starts[0], starts[1]], question, budget);
            if finding.answer?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A letter's low bits are its flags, and the others are its class.
fn annotate(node: &mut Node, classes: &Classes, flags: u32, all: &CharSet) {
    match *node {
        Node::Set(ref set) => {
            let own = classes.letters(set).into_iter();
            let ranges = own.map(|class| {
                let first = (class.index() as u32) << flags;
                (first, first + (1 << flags) - 1)
            });
            *node = Node::set(CharSet::from_ranges(ranges));
        }
        Node::Captured(flag, is_set) => {
            let chosen = all.iter().filter(|code| code >> flag & 1 == 1);
            let flagged = CharSet::from_ranges(chosen.map(|code| (code, code)));
            *node = Node::set(flagged).look(false, !is_set);
        }
        _ => {
            for child in node.children_mut() {
                annotate(child, classes, flags, all);
            }
        }
    }
}
