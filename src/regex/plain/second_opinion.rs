//! A second opinion on a proof about patterns.
//!
//! A witness is replayed before it is shown, but a proof is only as good as the machine that it was
//! found on. So the plain matcher runs strings from the syntax trees, which take each choice of
//! each pattern in turn. One on which the sides disagree is a confirmed witness, and shows a fault
//! in samelang.

use super::examples::{Examples, Way};
use super::replay::{REPLAY_WORK, Replay};
use crate::alphabet::{CharSet, Word};
use crate::limits::{Budget, Exhausted};
use crate::question::{Comparison, Options, View, Witness};
use crate::regex::compare::setting::Setting;
use crate::regex::tree::{Node, Tree, Units, utf16};

/// The work that a second opinion gets for each view, however easy the proof was. That is a few
/// strings.
pub(crate) const QUICK_WORK: u64 = 2_400;

/// The work that it gets in tests. That is some hundreds of strings.
pub(crate) const THOROUGH_WORK: u64 = 1 << 17;

/// The work that it gets in a cross-check, and otherwise at most. That is some thousands of
/// strings.
pub(crate) const MOST_WORK: u64 = 1 << 22;

/// The work of spelling a string and starting the matcher on it, apart from their steps.
const WORK_PER_STRING: usize = 100;

/// Characters that anchors and classes treat in different ways, to put beside a string.
const NEIGHBOURS: [char; 9] = ['a', '\n', ' ', '0', '-', 'B', '\r', 'é', '😀'];

/// The work to spend on doubting proofs for so many views, which took `proof_work` to find.
pub(crate) fn allowance(views: usize, proof_work: u64) -> u64 {
    let least = if cfg!(debug_assertions) {
        THOROUGH_WORK
    } else {
        QUICK_WORK * views as u64
    };
    MOST_WORK.min(least + proof_work / 16)
}

/// What to tell the user about a string that refutes a proof. Tests stop here.
pub(crate) fn fault(word: &Word) -> String {
    let message = format!(
        "the plain matcher contradicts the compiled pattern on {word} (a fault in samelang; please report it)"
    );
    debug_assert!(false, "{message}");
    message
}

/// Replaces each proof that some string refutes with that witness, and returns the string.
pub(crate) fn review(
    setting: &Setting,
    replay: &Replay,
    options: &Options,
    results: &mut [(View, Comparison)],
    work: u64,
) -> Option<Word> {
    let is_proven = |view: View| {
        results
            .iter()
            .any(|(own, result)| *own == view && result.verdict.is_proven())
    };
    // These three views run the same search, and each compares all that the one before it does.
    let is_covered = |view: View| match view {
        View::Search => is_proven(View::Span) || is_proven(View::Groups),
        View::Span => is_proven(View::Groups),
        _ => false,
    };
    let doubted: Vec<View> = View::ALL
        .iter()
        .copied()
        .filter(|&view| is_proven(view) && !is_covered(view))
        .collect();
    if doubted.is_empty() {
        return None;
    }
    let text = find_witness(&replay.trees, &setting.universe, work, |text, budget| {
        if options.depth.is_some_and(|depth| text.len() > depth) {
            return Ok(false);
        }
        for &view in &doubted {
            if replay.refutes(view, options.expect, text, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    })?;

    for (view, result) in results
        .iter_mut()
        .filter(|(_, result)| result.verdict.is_proven())
    {
        let budget = &mut Budget::default().allowance(REPLAY_WORK);
        if replay.refutes(*view, options.expect, &text, budget) == Ok(true)
            && let Ok(witness) = replay.witness(*view, &text, budget)
        {
            let witness = Witness {
                shortest: false,
                ..witness
            };
            *result = Comparison {
                depth: result.depth,
                ..Comparison::refuted(options.expect, witness)
            };
        }
    }
    Some(Word::from_code_points(text))
}

/// A string over `universe`, made from the trees, that passes `is_witness`. It gives up after
/// `work`.
pub(crate) fn find_witness(
    trees: &[&Tree],
    universe: &CharSet,
    work: u64,
    mut is_witness: impl FnMut(&[u32], &mut Budget) -> Result<bool, Exhausted>,
) -> Option<Vec<u32>> {
    let is_in_units = trees.iter().any(|tree| tree.units == Units::Utf16);
    let allowed = if is_in_units {
        utf16::with_pairs(universe)
    } else {
        universe.clone()
    };
    let mut neighbours: Vec<u32> = NEIGHBOURS
        .map(u32::from)
        .into_iter()
        .filter(|&code| allowed.contains(code))
        .collect();
    if neighbours.len() < NEIGHBOURS.len() {
        neighbours.extend(allowed.iter().take(NEIGHBOURS.len()));
    }
    let mut examples = Examples::new(&allowed, &neighbours);
    let mut walks: Vec<Choices> = trees.iter().map(|tree| Choices::new(tree)).collect();
    if let [left, right] = &mut walks[..] {
        begin_where_they_differ(left, right);
    }

    let mut budget = Budget::default().allowance(work);
    for turn in 0.. {
        // The sides take turns. Every third string of each has a character amiss, and some later
        // ones are drawn freely.
        let walk = &mut walks[turn % trees.len()];
        let round = turn / trees.len();
        let is_free = round > 8 && round % 3 == 1;
        let mut text = if is_free {
            examples.any(walk.tree)
        } else {
            walk.next_example(&mut examples)
        };
        if round % 3 == 2 {
            examples.disturb(&mut text);
        }
        if is_in_units {
            text = utf16::encode(&text);
        }
        // A string that the matcher cannot run, or not within its share of the work, shows nothing.
        let mut share = Budget::default().allowance(work.max(THOROUGH_WORK) / 8);
        if is_witness(&text, &mut share) == Ok(true) {
            return Some(text);
        }
        budget
            .spend(WORK_PER_STRING + 4 * examples.steps() + share.spent() as usize)
            .ok()?;
    }
    None
}

/// A node of a tree, and the position of its parent in the same list.
struct Place<'a> {
    node: &'a Node,
    parent: Option<usize>,
}

/// Goes round the choices of one tree: each way at each node.
struct Choices<'a> {
    tree: &'a Tree,
    /// Every node, in the order in which they are written.
    places: Vec<Place<'a>>,
    /// The position of the next node to visit.
    next: usize,
    /// The nodes from the root to the one being visited, and the ways that it has yet to go, the
    /// next one last.
    route: Vec<&'a Node>,
    ways: Vec<Way>,
}

impl<'a> Choices<'a> {
    fn new(tree: &'a Tree) -> Self {
        let mut places = Vec::with_capacity(64);
        let mut todo = vec![Place {
            node: &tree.root,
            parent: None,
        }];
        while let Some(place) = todo.pop() {
            let parent = Some(places.len());
            todo.extend(
                place
                    .node
                    .children()
                    .iter()
                    .rev()
                    .map(|node| Place { node, parent }),
            );
            places.push(place);
        }
        Self {
            tree,
            places,
            next: 0,
            route: Vec::new(),
            ways: Vec::new(),
        }
    }

    fn next_example(&mut self, examples: &mut Examples) -> Vec<u32> {
        for _ in 0..=self.places.len() {
            if let Some(way) = self.ways.pop() {
                return examples.through(self.tree, &self.route, way);
            }
            self.visit_next_node();
        }
        examples.any(self.tree)
    }

    fn visit_next_node(&mut self) {
        let position = self.next % self.places.len();
        self.next = position + 1;
        self.ways = Way::all(self.places[position].node);
        self.ways.reverse();
        self.route.clear();
        let mut step = Some(position);
        while let Some(position) = step {
            self.route.push(self.places[position].node);
            step = self.places[position].parent;
        }
        self.route.reverse();
    }
}

/// Skips the nodes that two trees begin with alike. Little work then goes to the part that was
/// rewritten.
fn begin_where_they_differ(left: &mut Choices, right: &mut Choices) {
    let are_alike = |(left, right): &(&Place, &Place)| match (left.node, right.node) {
        (Node::Set(left), Node::Set(right)) => left == right,
        (Node::Alt(left), Node::Alt(right)) => left.len() == right.len(),
        (
            Node::Repeat {
                min, max, greedy, ..
            },
            Node::Repeat {
                min: low,
                max: high,
                greedy: other,
                ..
            },
        ) => (min, max, greedy) == (low, high, other),
        (left, right) => std::mem::discriminant(left) == std::mem::discriminant(right),
    };
    let common = left
        .places
        .iter()
        .zip(&right.places)
        .take_while(are_alike)
        .count();
    left.next = common;
    right.next = common;
}
