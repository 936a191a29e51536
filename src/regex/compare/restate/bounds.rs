//! Under `--depth`, a bound on a repeat that no compared text can reach is no bound.
//!
//! `.{0,300}` costs the machine a state for each count, and a search a set of them, where `.*` costs
//! one. A bound shows only when it refuses one more iteration. If the text has no room for that
//! iteration beside what the pattern has read already, it would have failed anyway. What the pattern
//! has yet to read counts too, up to the end of an atomic group or a lookaround: a path that leaves
//! no room for it fails, and without verbs such a path has no effect.
//!
//! An empty iteration takes no room, so a body that can be empty has rules of its own.

use std::collections::BTreeSet;

use crate::alphabet::CharSet;
use crate::question::Dialect;
use crate::regex::compare::envelope::is_regular;
use crate::regex::tree::{Node, Tree, references};

/// How much of the text is not there for a node to read.
#[derive(Clone, Copy, Default)]
struct Taken {
    before: u64,
    after: u64,
}

struct Lifting {
    depth: u64,
    called: BTreeSet<u32>,
    read: BTreeSet<u32>,
    /// Whether the groups that are read have few values. They keep their bounds, and so stay exact.
    has_few_values: bool,
    reports_groups: bool,
    has_verb: bool,
}

/// Takes away the bounds that texts of at most `depth` symbols cannot reach.
pub(super) fn lift(trees: &mut [Tree; 2], depth: usize, reports_groups: bool) {
    let recorded = references::recorded(&trees.each_ref(), &CharSet::all());
    for tree in trees {
        let lifting = Lifting {
            depth: depth as u64,
            called: tree.root.called_groups(),
            read: tree.root.walk().filter_map(Node::group_read).collect(),
            has_few_values: recorded.is_few,
            reports_groups,
            has_verb: tree.root.has_verb(),
        };
        lifting.within(&mut tree.root, Taken::default());
    }
}

impl Lifting {
    fn within(&self, node: &mut Node, mut taken: Taken) {
        match node {
            Node::Concat(parts) => return self.within_sequence(parts, taken),
            Node::Group(group, _) if self.has_few_values && self.read.contains(group) => return,
            Node::Group(group, _) if self.called.contains(group) => taken = Taken::default(),
            // The machine can report such a group only if the lookbehind has one length.
            Node::Look {
                behind: true, body, ..
            } if body.has_group() => return,
            Node::Look { behind: true, .. } => taken = Taken::default(),
            Node::Look { .. } | Node::Atomic(_) => taken.after = 0,
            _ => {}
        }
        let used = taken.before.saturating_add(taken.after);
        if self.is_out_of_reach(node, self.depth.saturating_sub(used))
            && let Node::Repeat { max, .. } = node
        {
            *max = None;
        }
        for child in node.children_mut() {
            self.within(child, taken);
        }
    }

    fn within_sequence(&self, parts: &mut [Node], mut taken: Taken) {
        // A part that is longer than any text counts as just so long, which keeps the sums exact.
        let least = |part: &Node| part.width().0.min(u32::MAX.into());
        let mut rest: u64 = parts.iter().map(least).sum();
        let outer_after = taken.after;
        for part in parts {
            let own = least(part);
            rest -= own;
            if !self.has_verb {
                taken.after = outer_after.saturating_add(rest);
            }
            self.within(part, taken);
            taken.before = taken.before.saturating_add(own);
        }
    }

    /// Whether a node is a repeat whose bound cannot show, if it has so many symbols to read.
    fn is_out_of_reach(&self, node: &Node, room: u64) -> bool {
        let &Node::Repeat {
            ref body,
            min,
            max: Some(max),
            dialect,
            ..
        } = node
        else {
            return false;
        };
        if max == min || max == 1 || body.has_verb() {
            return false;
        }
        let (min, max) = (u64::from(min), u64::from(max));
        let (least, _) = body.width();
        if least > 0 {
            return least.saturating_mul(max + 1) > room;
        }

        let shows = |(group, _): (u32, &Node)| self.reports_groups || self.read.contains(&group);
        let leaves_trace = body.groups().any(shows) || body.walk().any(|n| *n == Node::Keep);
        // If reading is always tried first, a path with an empty iteration comes after the same
        // path without it, and ends at the same place. A path that reaches the bound has enough
        // iterations to do without its empty ones.
        if !leaves_trace && is_regular(body) && prefers_reading(body) && max >= room.max(2 * min) {
            return true;
        }
        // Once the least count is reached, these engines end a repeat at an empty iteration, with or
        // without a bound. JavaScript undoes it, and the others keep what it captured.
        match dialect {
            Dialect::JavaScript => max >= min.saturating_add(room),
            Dialect::Python | Dialect::Java => {
                max >= room.saturating_add(min + u64::from(leaves_trace))
            }
            _ => false,
        }
    }
}

/// Whether a node matches the empty word only after it has tried all else.
fn prefers_reading(node: &Node) -> bool {
    if !node.may_be_empty() || node.is_zero_width() {
        return true;
    }
    match node {
        Node::Alt(branches) => {
            let mut after_empty = branches.iter().skip_while(|branch| !branch.may_be_empty());
            after_empty.next().is_some_and(prefers_reading) && after_empty.next().is_none()
        }
        Node::Repeat { greedy: false, .. } => false,
        _ => node.children().iter().all(prefers_reading),
    }
}
