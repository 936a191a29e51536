//! A regular pattern that matches all that an irregular one does, and perhaps more.
//!
//! If a node can match from one place to another, so can its envelope. A backreference becomes the
//! body of its group, and so does a call. What only ever rules matches out is dropped: atomic
//! groups, verbs, conditions, and the lookarounds that are not regular themselves.

use hashbrown::HashMap;

use crate::alphabet::CharSet;
use crate::question::Dialect;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::{Node, WHOLE_PATTERN};

/// The most nodes of a group whose body is written out for a reference or a call.
const MOST_NODES: usize = 200;

/// What the references and calls of some patterns can stand for.
#[derive(Clone)]
pub(super) struct Envelopes<'a> {
    /// The bodies of the groups with each number, in all the patterns.
    bodies: HashMap<u32, Vec<&'a Node>>,
}

/// What a node stands for.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// Itself. References to these groups may match anything.
    Own(&'a [u32]),
    /// A part of a called group.
    Called,
    /// The text that it matched elsewhere, which a backreference reads again.
    Copied(Option<Fold>),
}

impl<'a> Envelopes<'a> {
    /// The patterns must have no verb that ends a match early.
    pub(super) fn new(roots: &[&'a Node]) -> Self {
        let mut bodies: HashMap<u32, Vec<&Node>> = HashMap::new();
        for &root in roots {
            for (group, body) in root.groups().chain([(WHOLE_PATTERN, root)]) {
                let known = bodies.entry(group).or_default();
                if !known.contains(&body) {
                    known.push(body);
                }
            }
        }
        Self { bodies }
    }

    pub(super) fn of(&self, node: &Node) -> Node {
        self.distrusting(node, &[])
    }

    /// The same, where some groups may hold text that their bodies do not match.
    pub(super) fn distrusting(&self, node: &Node, groups: &[u32]) -> Node {
        self.envelope(node, Role::Own(groups))
    }

    /// Whether every match of a node reads something.
    pub(super) fn always_reads(&self, node: &Node) -> bool {
        !node.may_be_empty() || !self.of(node).may_be_empty()
    }

    fn envelope(&self, node: &Node, role: Role) -> Node {
        let each = |nodes: &[Node]| nodes.iter().map(|node| self.envelope(node, role)).collect();
        match (node, role) {
            (Node::Set(set), Role::Copied(Some(fold))) => Node::set(fold.close(set)),
            (Node::Set(_), _) => node.clone(),
            (Node::Concat(parts), _) => Node::Concat(each(parts)),
            (Node::Alt(branches), _) => Node::Alt(each(branches)),
            (Node::Group(_, body) | Node::Atomic(body), _) => self.envelope(body, role),
            (Node::Repeat { body, min, max, .. }, _) => {
                any_way_to_repeat(self.envelope(body, role), *min, *max)
            }
            (Node::Look { .. }, Role::Own(_) | Role::Called) if is_regular(node) => {
                without_groups(node)
            }
            (&Node::Call(group), Role::Own(_)) => self.of_group(group, Role::Called),
            (
                &Node::Backref {
                    group,
                    fold,
                    or_empty,
                },
                Role::Own(distrusted),
            ) if !distrusted.contains(&group) => {
                let text = self.of_group(group, Role::Copied(fold));
                if or_empty { text.or(Node::EMPTY) } else { text }
            }
            (Node::Look { .. } | Node::Captured(..) | Node::SearchStart | Node::Keep, _) => {
                Node::EMPTY
            }
            _ if node.verb().is_some() => Node::EMPTY,
            _ => Node::any().star(),
        }
    }

    fn of_group(&self, group: u32, role: Role) -> Node {
        let bodies = self.bodies.get(&group).map_or(&[][..], Vec::as_slice);
        let mut nodes = bodies.iter().flat_map(|body| body.walk());
        if nodes.nth(MOST_NODES).is_some() {
            return Node::any().star();
        }
        Node::alt(
            bodies
                .iter()
                .map(|body| self.envelope(body, role))
                .collect(),
        )
    }
}

/// A repeat that ends wherever that of any engine can.
pub(super) fn any_way_to_repeat(body: Node, min: u32, max: Option<u32>) -> Node {
    // Engines count empty iterations in their own ways, but none is needed to get anywhere.
    let min = if body.may_be_empty() { 0 } else { min };
    body.repeat(min, max, true, Dialect::Pcre)
}

/// Whether what a node matches depends on nothing but the text and the place.
pub(super) fn is_regular(node: &Node) -> bool {
    match node {
        Node::Backref { .. }
        | Node::Captured(..)
        | Node::Call(_)
        | Node::SearchStart
        | Node::Keep
        | Node::Opaque { .. } => false,
        _ => node.children().iter().all(is_regular),
    }
}

/// Whether a node only tests the text at its place, and so can be moved among others that stay there.
pub(super) fn is_assertion(node: &Node) -> bool {
    node.is_zero_width() && is_regular(node) && !node.has_group()
}

/// The node with each group replaced by its body.
pub(super) fn without_groups(node: &Node) -> Node {
    let mut node = node.clone();
    drop_groups(&mut node, &|_| true);
    node
}

/// Replaces each group that passes a test by its body.
pub(super) fn drop_groups(node: &mut Node, is_dropped: &dyn Fn(u32) -> bool) {
    for child in node.children_mut() {
        drop_groups(child, is_dropped);
    }
    if let Node::Group(group, body) = node
        && is_dropped(*group)
    {
        *node = std::mem::replace(body, Node::EMPTY);
    }
}

/// The characters that an envelope can read first.
pub(super) fn first_characters(envelope: &Node) -> CharSet {
    let mut first = CharSet::default();
    match envelope {
        Node::Set(set) => return CharSet::clone(set),
        Node::Look { .. } => return first,
        _ => {}
    }
    for child in envelope.children() {
        first = first.union(&first_characters(child));
        if matches!(envelope, Node::Concat(_)) && !child.may_be_empty() {
            break;
        }
    }
    first
}
