//! When PCRE2 looks for what can follow a repeat, and gets through an atomic group by leaving out a
//! group in it or by an empty branch, it stops at the end of that group. So `a+(?:bc)?+a` never gives
//! back an `a`.

use crate::alphabet::CharSet;
use crate::regex::tree::Node;

/// What the rest of a pattern can begin with. Each set may be too large.
#[derive(Clone, Default)]
struct Next {
    first: CharSet,
    /// Those of them that lie behind such a group.
    overlooked: CharSet,
    /// Whether it matches whatever comes next. Then nothing needs to be given back.
    is_free: bool,
}

impl Next {
    fn free() -> Self {
        Self {
            is_free: true,
            ..Self::default()
        }
    }

    fn reading(first: CharSet) -> Self {
        Self {
            first,
            ..Self::default()
        }
    }

    fn or(self, other: &Self) -> Self {
        Self {
            first: self.first.union(&other.first),
            overlooked: self.overlooked.union(&other.overlooked),
            is_free: self.is_free || other.is_free,
        }
    }
}

/// The characters that some repeat may wrongly keep.
pub(super) fn wrongly_kept(root: &Node) -> CharSet {
    let mut kept = CharSet::default();
    if has_misleading_group(root) {
        // A called group can be followed by anything.
        let is_called = !root.called_groups().is_empty();
        let end = if is_called {
            Next::reading(CharSet::all())
        } else {
            Next::free()
        };
        before(root, end, &mut kept);
    }
    kept
}

fn has_misleading_group(node: &Node) -> bool {
    is_misleading(node) || node.children().iter().any(has_misleading_group)
}

fn is_misleading(node: &Node) -> bool {
    let is_a_way_round = |part: &Node| match part {
        Node::Repeat { body, min: 0, .. } => !matches!(**body, Node::Set(_)),
        Node::Alt(branches) => branches.iter().rev().skip(1).any(Node::may_be_empty),
        _ => false,
    };
    matches!(node, Node::Atomic(body) if body.may_be_empty() && body.walk().any(is_a_way_round))
}

/// What a node and then `next` can begin with. On the way it adds to `kept`.
fn before(node: &Node, next: Next, kept: &mut CharSet) -> Next {
    match node {
        Node::Set(set) => Next::reading(CharSet::clone(set)),
        Node::Alt(branches) => {
            let mut any = Next::default();
            for branch in branches {
                any = any.or(&before(branch, next.clone(), kept));
            }
            any
        }
        Node::Repeat {
            body,
            min,
            max,
            greedy,
            ..
        } => {
            if let Node::Set(set) = &**body
                && *greedy
                && *max != Some(*min)
            {
                *kept = kept.union(&set.intersect(&next.overlooked));
            }
            let mut after = next.clone();
            if *max != Some(1) {
                // Another iteration can follow, and begins with something that the body reads.
                let again = CharSet::from_ranges(body.sets().flat_map(|set| set.ranges().to_vec()));
                if has_misleading_group(body) {
                    after.overlooked = after.overlooked.union(&again).union(&next.first);
                }
                after.first = after.first.union(&again);
            }
            let inside = before(body, after, kept);
            if *min == 0 { inside.or(&next) } else { inside }
        }
        _ if *node == Node::text_end() => Next::default(),
        Node::Look {
            behind,
            negated,
            body,
        } => {
            let inside = before(body, Next::free(), kept);
            if !behind && !negated && !inside.is_free {
                Next::reading(inside.first)
            } else if next.is_free {
                Next::reading(CharSet::all())
            } else {
                Next::reading(next.first)
            }
        }
        Node::Backref { .. } | Node::Call(_) | Node::Opaque { .. } | Node::SearchStart => {
            Next::reading(CharSet::all())
        }
        _ => {
            let mut rest = next;
            if is_misleading(node) {
                rest.overlooked = rest.first.clone();
            }
            for part in node.children().iter().rev() {
                rest = before(part, rest, kept);
            }
            rest
        }
    }
}
