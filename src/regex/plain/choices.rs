//! Going round the choices of a pattern, so that some string takes each way at each node.

use index_vec::IndexVec;

use super::examples::{Examples, Way};
use crate::id::id_type;
use crate::regex::tree::{Node, Tree};

/// Enough for the nodes of a typical pattern.
const FIRST_CAPACITY: usize = 64;

id_type! {
    /// A node's position in the order in which the pattern is written.
    struct NodeId;
}

struct Place<'a> {
    node: &'a Node,
    parent: Option<NodeId>,
}

pub(super) struct Choices<'a> {
    pub(super) tree: &'a Tree,
    places: IndexVec<NodeId, Place<'a>>,
    /// How many nodes come before the next one to visit.
    visited: usize,
    /// The nodes from the root to the one being visited.
    route: Vec<&'a Node>,
    /// The ways that this node has yet to go, the next one last.
    ways: Vec<Way>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(tree: &'a Tree) -> Self {
        let mut places = IndexVec::with_capacity(FIRST_CAPACITY);
        let mut todo = vec![Place {
            node: &tree.root,
            parent: None,
        }];
        while let Some(place) = todo.pop() {
            let children = place.node.children();
            let parent = Some(places.push(place));
            todo.extend(children.iter().rev().map(|node| Place { node, parent }));
        }
        Self {
            tree,
            places,
            visited: 0,
            route: Vec::new(),
            ways: Vec::new(),
        }
    }

    /// A string that takes the next way. After the last node, it starts again at the first.
    pub(super) fn next_example(&mut self, examples: &mut Examples) -> Vec<u32> {
        for _ in 0..=self.places.len() {
            if let Some(way) = self.ways.pop() {
                return examples.through(self.tree, &self.route, way);
            }
            self.visit_next_node();
        }
        // No node has a choice.
        examples.any(self.tree)
    }

    fn visit_next_node(&mut self) {
        let id = NodeId::new(self.visited % self.places.len());
        self.visited = id.index() + 1;
        self.ways = Way::all(self.places[id].node);
        self.ways.reverse();
        self.route.clear();
        let mut ancestor = Some(id);
        while let Some(id) = ancestor {
            self.route.push(self.places[id].node);
            ancestor = self.places[id].parent;
        }
        self.route.reverse();
    }
}

/// Skips the nodes that two trees begin with alike. Little work then goes to the part that was
/// rewritten.
pub(super) fn begin_where_they_differ(left: &mut Choices, right: &mut Choices) {
    let common = std::iter::zip(&left.places, &right.places)
        .take_while(|(left, right)| offer_the_same_ways(left.node, right.node))
        .count();
    left.visited = common;
    right.visited = common;
}

/// Whether two nodes are alike, leaving aside their children.
fn offer_the_same_ways(left: &Node, right: &Node) -> bool {
    let counts = |node: &Node| match *node {
        Node::Repeat {
            min, max, greedy, ..
        } => Some((min, max, greedy)),
        _ => None,
    };
    match (left, right) {
        (Node::Set(left), Node::Set(right)) => left == right,
        (Node::Alt(left), Node::Alt(right)) => left.len() == right.len(),
        (Node::Repeat { .. }, Node::Repeat { .. }) => counts(left) == counts(right),
        _ => std::mem::discriminant(left) == std::mem::discriminant(right),
    }
}
