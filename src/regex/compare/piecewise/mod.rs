//! Proving two patterns alike piece by piece, where the machine cannot take them whole.
//!
//! With a backreference, recursion or a verb there is no finite machine for a pattern. But most
//! edits leave those alone. So the two trees are [aligned](align): each such node is paired with one
//! that does the same on the other side, and each regular [stretch] between them is proven, on the
//! machine, to be interchangeable with its counterpart. This can only ever prove. If it fails,
//! nothing is known.
//!
//! # Why it is sound
//!
//! A backtracking engine takes the ends of a stretch in some order, and stops at the first from
//! which the rest of the pattern does not simply fail. No group that is read is set in a stretch, so
//! the rest can depend only on where the stretch ended. It is therefore some set of places. Two
//! stretches are interchangeable if, for *every* such set, they stop at the same place with the same
//! reported groups. Where only yes or no is asked, and nothing commits to a first choice, it is
//! enough that the right one gets to each end that the left one does.
//!
//! The claim is that from any point that the right pattern can get to, what is left of either
//! pattern does the same. It follows by induction on what is left to run. Paired nodes do the same
//! in the same state. At a stretch, the left stretch followed by the left rest does what the right
//! stretch followed by the *left* rest does, and from each of its ends the two rests are alike. So a
//! proof may assume what the *right* pattern has matched before the stretch, and may ignore the ends
//! from which the *left* rest must fail. That is a stretch's [context]. It would be unsound to take
//! both from one side, since two stretches could then each rely on what the other has dropped.
//!
//! A called group is aligned with no context, so calls are alike by the same induction. A pattern
//! that can call itself without reading is left alone, since that induction needs its runs to end.

mod align;
mod annotated;
mod context;
mod normal;
mod pieces;
mod respell;
mod runs;
mod stretch;

use std::collections::BTreeSet;
use std::ops::Range;

use super::envelope::Envelopes;
use crate::alphabet::CharSet;
use crate::limits::Budget;
use crate::question::Dialect;
use crate::regex::tree::{Node, Tree, WHOLE_PATTERN};
use align::Aligner;
pub(crate) use annotated::Machinery;
use context::Context;
use normal::{Form, normal_form};
use pieces::Pieces;
use stretch::{Need, Stretches};

/// The most nodes that a pattern may have. Aligning takes time that grows with their square.
const MOST_NODES: usize = 20_000;

/// What is to be proven of the left and the right pattern.
#[derive(Clone, PartialEq)]
pub(crate) struct Claim {
    pub(crate) agreement: Agreement,
    pub(crate) start: Start,
    pub(crate) end: End,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Agreement {
    /// If the left matches, so does the right.
    Subset,
    Superset,
    /// Both match, or neither does.
    Matching,
    /// They prefer the same match, with the same spans for these groups.
    Preferring(Range<u32>),
}

/// Where a match may start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    OfText,
    /// The claim is about each place by itself.
    EachPlace,
    /// It does not matter where.
    SomePlace,
}

/// Where a match may end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    OfText,
    Anywhere,
    /// Some ends may be refused, as an empty match is after another.
    Unknown,
}

/// Whether the claim can be proven piece by piece, on texts over `universe`.
pub(crate) fn prove(
    trees: [&Tree; 2],
    claim: &Claim,
    universe: &CharSet,
    machinery: Machinery,
    budget: &mut Budget,
) -> bool {
    if !can_be_aligned(trees) {
        return false;
    }
    let reported = match &claim.agreement {
        Agreement::Preferring(groups) => groups.clone(),
        _ => 0..0,
    };
    let dialects = trees.map(|tree| tree.dialect);
    // Respelling brings more patterns together, but can also take two that were close apart.
    let mut tried = None;
    for form in [Form::Respelled, Form::AsWritten] {
        let roots = trees.map(|tree| normal_form(tree, &reported, form));
        if tried.as_ref() == Some(&roots) {
            break;
        }
        let mut proof = Proof {
            dialects,
            universe,
            machinery,
            budget,
        };
        if proof.of_claim([&roots[0], &roots[1]], claim) {
            return true;
        }
        tried = Some(roots);
    }
    false
}

struct Proof<'a> {
    dialects: [Dialect; 2],
    universe: &'a CharSet,
    machinery: Machinery,
    budget: &'a mut Budget,
}

impl Proof<'_> {
    fn of_claim(&mut self, [left, right]: [&Node; 2], claim: &Claim) -> bool {
        // A verb acts on the first path that gets to it, so with one the order always matters.
        let has_verb = left.has_verb() || right.has_verb();
        let mut include = |roots| !has_verb && self.of_inclusion(roots, claim);
        let is_included = match claim.agreement {
            Agreement::Subset => include([left, right]),
            Agreement::Superset => include([right, left]),
            Agreement::Matching => include([left, right]) && include([right, left]),
            Agreement::Preferring(_) => false,
        };
        // To prefer alike implies every claim. It can be proven either way round, and the two ways
        // have different contexts.
        is_included
            || self.of_roots([left, right], Need::Order, claim)
            || self.of_roots([right, left], Need::Order, claim)
    }

    fn of_inclusion(&mut self, roots: [&Node; 2], claim: &Claim) -> bool {
        if self.of_roots(roots, Need::Inclusion, claim) {
            return true;
        }
        if claim.start != Start::SomePlace || roots.into_iter().any(calls_itself) {
            return false;
        }
        // The right pattern may match from another place than the left.
        let [left, right] = roots.map(|root| {
            let skipped = [Node::any().star()];
            Node::Concat([&skipped, root.parts()].concat())
        });
        self.of_roots([&left, &right], Need::Inclusion, claim)
    }

    fn of_roots(&mut self, roots: [&Node; 2], need: Need, claim: &Claim) -> bool {
        let envelopes = Envelopes::new(&roots);
        let mut stretches = Stretches {
            pieces: Pieces::new(roots, &envelopes),
            envelopes: &envelopes,
            dialects: self.dialects,
            universe: self.universe,
            machinery: self.machinery,
            budget: self.budget,
        };
        stretches.find_bracketed(roots[0]);
        let mut aligner = Aligner::new(stretches, roots, need);
        if roots.into_iter().any(calls_itself) {
            return aligner.called(roots, need);
        }
        let edges = [Node::text_start(), Node::text_end()];
        let mut context = Context::unknown();
        if claim.start == Start::OfText {
            context = context.preceded_by(&edges[..1]);
        }
        match claim.end {
            End::OfText => context = context.followed_by(&edges[1..]),
            End::Anywhere => context = context.committing(),
            End::Unknown => {}
        }
        aligner.nodes(roots, need, &context)
    }
}

fn calls_itself(root: &Node) -> bool {
    root.called_groups().contains(&WHOLE_PATTERN)
}

fn can_be_aligned(trees: [&Tree; 2]) -> bool {
    // JavaScript alone runs a lookbehind backwards, which shows in what its groups capture.
    let [left, right] = trees.map(|tree| tree.dialect == Dialect::JavaScript);
    let shows_direction = |node: &Node| {
        left != right && matches!(node, Node::Look { behind: true, .. }) && node.has_group()
    };
    trees.iter().all(|tree| {
        let root = &tree.root;
        root.walk().nth(MOST_NODES).is_none()
            && !root.has_unmodelled_verb()
            && !root.walk().any(shows_direction)
            && calls_are_plain(tree)
    })
}

/// Whether each call names just one group, and no group can call itself without reading.
fn calls_are_plain(tree: &Tree) -> bool {
    let called = tree.root.called_groups();
    for &group in &called {
        let namesakes = tree.root.groups().filter(|&(own, _)| own == group);
        if namesakes.count() > 1 {
            return false;
        }
        let mut reached = BTreeSet::new();
        let mut todo = vec![group];
        while let Some(caller) = todo.pop() {
            let mut first = Vec::new();
            add_first_calls(tree.group(caller).unwrap_or(&Node::FAIL), &mut first);
            first.retain(|&callee| reached.insert(callee));
            todo.extend(first);
        }
        if reached.contains(&group) {
            return false;
        }
    }
    true
}

/// Adds the groups that a node may call before it has read anything.
fn add_first_calls(node: &Node, calls: &mut Vec<u32>) {
    if let Node::Call(group) = node {
        calls.push(*group);
    }
    for child in node.children() {
        add_first_calls(child, calls);
        if matches!(node, Node::Concat(_)) && !child.may_be_empty() {
            break;
        }
    }
}
