//! The irregular nodes that a stretch can hold, with a regular stand-in for each.
//!
//! No group that is read is set within a stretch. So there a condition, `\G`, a lookaround or a
//! reference to a group of one length either matches at a place or does not, and has one length if
//! it does. Its stand-in looks at a flag on the place, and a proof for all flags covers the truth.
//!
//! A call has no one length. But say that its group is *bracketed*: it begins with a character that
//! nothing else in the stretch reads or looks at, and it has at most one end. Then the only way past
//! such a character is the call, and nothing sees the text between its start and its end. Cutting
//! that text out leaves a call that reads one character, and a flag says whether it matches.

use std::collections::{BTreeMap, BTreeSet};

use crate::alphabet::CharSet;
use crate::regex::compare::envelope::Envelopes;
use crate::regex::tree::Node;

pub(super) struct Pieces<'a> {
    envelopes: &'a Envelopes<'a>,
    /// The groups that either side reads or calls.
    used: BTreeSet<u32>,
    /// The characters that each bracketed group begins with.
    pub(super) bracketed: BTreeMap<u32, CharSet>,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(roots: [&Node; 2], envelopes: &'a Envelopes) -> Self {
        let mut used = BTreeSet::new();
        for root in roots {
            used.extend(root.walk().filter_map(Node::group_read));
            used.extend(root.called_groups());
        }
        Self {
            envelopes,
            used,
            bracketed: BTreeMap::new(),
        }
    }

    pub(super) fn is_used(&self, group: u32) -> bool {
        self.used.contains(&group)
    }

    /// Whether a node has a group in it that is read or called.
    pub(super) fn sets_used_group(&self, node: &Node) -> bool {
        node.groups().any(|(group, _)| self.is_used(group))
    }

    /// Whether a node can be a part of a stretch.
    pub(super) fn fits_in_stretch(&self, node: &Node) -> bool {
        !self.sets_used_group(node) && self.has_stand_ins(node)
    }

    fn has_stand_ins(&self, node: &Node) -> bool {
        self.text_of(node).is_some() || self.is_kept(node)
    }

    /// Whether a node stays as it is, but for the stand-ins in it.
    fn is_kept(&self, node: &Node) -> bool {
        let is_irregular = matches!(
            node,
            Node::Backref { .. }
                | Node::Call(_)
                | Node::Captured(..)
                | Node::SearchStart
                | Node::Keep
                | Node::Opaque { .. }
        );
        !is_irregular && node.children().iter().all(|n| self.has_stand_ins(n))
    }

    /// What the stand-in for this very node reads, if it gets one.
    fn text_of(&self, node: &Node) -> Option<Node> {
        match node {
            Node::Captured(..) | Node::SearchStart => Some(Node::EMPTY),
            Node::Backref { .. } => Some(self.envelopes.of(node)).filter(Node::is_fixed_width),
            Node::Call(group) => Some(Node::set(self.bracketed.get(group)?.clone())),
            Node::Look { .. } => {
                let has_effect =
                    |n: &Node| matches!(n, Node::Keep | Node::Group(..) | Node::Call(_));
                (!node.walk().any(has_effect) && !self.is_kept(node)).then_some(Node::EMPTY)
            }
            _ => None,
        }
    }

    /// Puts the stand-ins in a node that fits in a stretch. The flag for each piece is written as a
    /// condition on its position in `flagged`.
    pub(super) fn replace(&self, node: &mut Node, flagged: &mut Vec<Node>) {
        let Some(text) = self.text_of(node) else {
            for child in node.children_mut() {
                self.replace(child, flagged);
            }
            return;
        };
        // A piece and its negation share a flag.
        let mut piece = node.clone();
        let holds = match &mut piece {
            Node::Captured(_, is_set) => std::mem::replace(is_set, true),
            Node::Look { negated, .. } => !std::mem::replace(negated, false),
            _ => true,
        };
        let position = flagged.iter().position(|known| *known == piece);
        let position = position.unwrap_or_else(|| {
            flagged.push(piece);
            flagged.len() - 1
        });
        *node = Node::Captured(position as u32, holds).then(text);
    }

    /// Whether the text that the calls in some stretches match can be cut out.
    pub(super) fn can_cut_out_calls(&self, stretches: &[&Node]) -> bool {
        let called = stretches.iter().flat_map(|node| node.called_groups());
        let mut openers = CharSet::default();
        for group in called.collect::<BTreeSet<u32>>() {
            let own = &self.bracketed[&group];
            if !own.intersect(&openers).is_empty() {
                return false;
            }
            openers = openers.union(own);
        }
        if openers.is_empty() {
            return true;
        }
        let avoids_openers = |set: &CharSet| set.intersect(&openers).is_empty();
        let mut nodes = stretches.iter().flat_map(|node| node.walk());
        nodes.all(|node| match node {
            Node::Set(set) => avoids_openers(set),
            Node::Backref { .. } => self
                .envelopes
                .of(node)
                .sets()
                .all(|set| avoids_openers(set)),
            Node::Look { behind, .. } => !behind,
            _ => true,
        })
    }
}
