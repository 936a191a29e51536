//! `(?=(x))\1`, which is how an atomic group is written where there is none.
//!
//! A lookahead keeps the first match of its body, and nothing goes back into it. The reference then
//! reads the very text that the group has just matched, so it cannot fail, however it treats case or
//! an unset group. Together they do what `(?>(x))` does, and that is regular.
//!
//! The same holds for several groups in a row that are read in that order. What the lookahead has
//! after them is still only looked at: `(?=(x)y)\1` is `(?>(x)(?=y))`.

use std::borrow::Cow;
use std::collections::{BTreeSet, VecDeque};

use crate::regex::compare::envelope::is_assertion;
use crate::regex::tree::{Node, Tree};

/// The tree with an atomic group for each such lookahead.
pub(crate) fn as_atomic_groups(tree: &Tree) -> Cow<'_, Tree> {
    let is_reference = |node: &Node| matches!(node, Node::Backref { .. });
    if tree.groups == 0 || !tree.root.walk().any(is_reference) {
        return Cow::Borrowed(tree);
    }
    let mut flat = tree.root.clone();
    flat.flatten();
    let mut root = flat.clone();
    rewrite(&mut root, &tree.root.called_groups());
    if root == flat {
        return Cow::Borrowed(tree);
    }
    Cow::Owned(Tree {
        root,
        ..tree.clone()
    })
}

fn rewrite(node: &mut Node, called: &BTreeSet<u32>) {
    // JavaScript runs a lookbehind backwards, so there the reference comes before its group.
    if matches!(node, Node::Look { behind: true, .. }) {
        return;
    }
    for child in node.children_mut() {
        rewrite(child, called);
    }
    let Node::Concat(parts) = node else { return };
    let mut rest = VecDeque::from(std::mem::take(parts));
    while let Some(part) = rest.pop_front() {
        let rewritten = match &part {
            Node::Look {
                behind: false,
                negated: false,
                body,
            } if can_be_atomic(body) => with_reference(&part, body, &mut rest, called),
            _ => None,
        };
        parts.push(rewritten.unwrap_or(part));
    }
}

/// `\K` and verbs mean something else in a lookahead. A group must be set just once.
fn can_be_atomic(body: &Node) -> bool {
    let mut groups = BTreeSet::new();
    let is_special = |node: &Node| matches!(node, Node::Keep | Node::Opaque { .. });
    !body.walk().any(is_special)
        && body.groups().all(|(group, _)| groups.insert(group))
        && !groups.is_empty()
}

/// One node for a lookahead and for the parts that it takes from `rest`, if those read its groups.
fn with_reference(
    look: &Node,
    body: &Node,
    rest: &mut VecDeque<Node>,
    called: &BTreeSet<u32>,
) -> Option<Node> {
    // An assertion in between can as well come first.
    let between = rest.iter().take_while(|part| is_assertion(part)).count();
    // No more parts can be taken than the body has.
    let near = rest.range(between..).take(body.parts().len());
    let mut after: VecDeque<Node> = near.cloned().collect();
    let end_of_near = between + after.len();
    let joined = match after.front()? {
        Node::Group(group, inner) if !called.contains(group) => {
            let mut inside = VecDeque::from(inner.parts().to_vec());
            let joined = with_reference(look, body, &mut inside, called)?;
            inside.push_front(joined);
            let group = Node::Group(*group, Box::new(Node::concat(inside.into())));
            after.pop_front();
            group
        }
        &Node::Repeat {
            body: ref reference,
            min: 0,
            max: Some(1),
            greedy,
            ..
        } if matches!(**reference, Node::Backref { .. }) => {
            let taken = read_groups(body, &mut VecDeque::from([Node::clone(reference)]))?;
            let mut branches = vec![taken, look.clone()];
            if !greedy {
                branches.reverse();
            }
            after.pop_front();
            Node::Alt(branches)
        }
        _ => read_groups(body, &mut after)?,
    };
    let mut parts: Vec<Node> = rest.drain(..end_of_near).take(between).collect();
    parts.push(joined);
    for part in after.into_iter().rev() {
        rest.push_front(part);
    }
    Some(Node::concat(parts))
}

/// The atomic group for a lookahead's body, if references to its first groups can be taken from
/// `rest`.
fn read_groups(body: &Node, rest: &mut VecDeque<Node>) -> Option<Node> {
    let parts = body.parts();
    let mut read = 0;
    for (position, part) in parts.iter().enumerate() {
        if take_reference_to(part, rest) {
            read = position + 1;
        } else if !part.is_zero_width() {
            break;
        }
    }
    if read == 0 {
        return None;
    }
    let (taken, looked_at) = parts.split_at(read);
    let mut inside = taken.to_vec();
    if !looked_at.is_empty() {
        inside.push(Node::concat(looked_at.to_vec()).ahead());
    }
    Some(Node::concat(inside).atomic())
}

/// Takes one reference to all that `part` matches from the start of `rest`, if there is one.
fn take_reference_to(part: &Node, rest: &mut VecDeque<Node>) -> bool {
    let reads_part = |node: &Node| match node {
        Node::Backref { group, .. } => is_captured_by(part, *group),
        _ => false,
    };
    match rest.front_mut() {
        Some(next) if reads_part(next) => {
            rest.pop_front();
        }
        Some(Node::Repeat { body, min, max, .. }) if *min > 0 && reads_part(body) => {
            *min -= 1;
            *max = max.map(|max| max - 1);
        }
        _ => return false,
    }
    true
}

fn is_captured_by(part: &Node, group: u32) -> bool {
    match part {
        Node::Group(own, _) if *own == group => true,
        Node::Group(_, body) | Node::Atomic(body) => is_captured_by(body, group),
        _ => false,
    }
}
