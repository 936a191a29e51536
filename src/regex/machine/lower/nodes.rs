//! Lowering one tree, node by node. Repeats and lookarounds have files of their own.

use index_vec::IndexVec;

use super::references::{self, Reference, has_call};
use super::sets::LetterSets;
use crate::alphabet::Letter;
use crate::regex::machine::query::Tag;
use crate::regex::machine::tables::{
    DONE, Expr, ExprId, ExprList, Feature, Site, Slot, Term, Terms,
};
use crate::regex::tree::{Node, Tree};

/// What a tree is lowered for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    /// The one position that is tracked.
    pub(super) tag: Option<Tag>,
    /// Whether `\G` is the mark of an attempt, not the start of the text.
    pub(super) is_attempt: bool,
}

/// A whole pattern.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub(crate) root: ExprId,
    /// The bodies that [`Expr::Call`] refers to.
    pub(crate) callees: ExprList,
    /// The bodies of the lookbehinds.
    pub(crate) behinds: Vec<Term>,
}

/// Where a node stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The position that is tracked, if a node here can set it.
    pub(super) tag: Option<Tag>,
    /// Inside a loop whose choices need a [`Site`].
    pub(super) has_sites: bool,
    /// Inside a repeat that keeps the captures of one iteration for the next.
    pub(super) carries_captures: bool,
}

pub(super) struct Lowering<'a, 'c> {
    pub(super) tree: &'a Tree,
    variant: Variant,
    pub(super) terms: &'a mut Terms,
    pub(super) sets: &'a mut LetterSets<'c>,
    features: &'a mut IndexVec<Feature, &'static str>,
    pub(super) slots: IndexVec<Slot, Reference>,
    /// The groups that are called, in the order of the first calls.
    called: Vec<u32>,
    pub(super) behinds: Vec<Term>,
    last_site: Site,
}

impl<'a, 'c> Lowering<'a, 'c> {
    pub(super) fn new(
        tree: &'a Tree,
        variant: Variant,
        terms: &'a mut Terms,
        sets: &'a mut LetterSets<'c>,
        features: &'a mut IndexVec<Feature, &'static str>,
    ) -> Self {
        Self {
            tree,
            variant,
            terms,
            sets,
            features,
            slots: references::slots(&tree.root),
            called: Vec::new(),
            behinds: Vec::new(),
            last_site: Site::NONE,
        }
    }

    pub(super) fn run(mut self) -> Lowered {
        let tree = self.tree;
        let place = Place {
            tag: self.variant.tag,
            has_sites: false,
            carries_captures: false,
        };
        let mut root = self.expr(&tree.root, place);
        // A verb can stop other branches from being tried, so nothing in a pattern with one can be
        // taken at its word.
        let is_opaque = |node: &&Node| matches!(node, Node::Opaque { .. });
        if let Some(Node::Opaque { feature, .. }) = tree.root.walk().find(is_opaque) {
            root = self.obstacle(feature, root);
        }
        let callees = self.callees();
        Lowered {
            root,
            callees,
            behinds: self.behinds,
        }
    }

    /// Lowers the body of each group that is called.
    fn callees(&mut self) -> ExprList {
        let place = Place {
            // Only `\K` outlasts a call.
            tag: self.variant.tag.filter(|tag| tag.group == 0),
            has_sites: false,
            carries_captures: true,
        };
        let mut callees = Vec::new();
        // Lowering one body may add further groups to `called`.
        while let Some(&group) = self.called.get(callees.len()) {
            let mut callee = self.expr(self.tree.group(group).unwrap_or(&Node::FAIL), place);
            if self.terms.traits(callee).tagged {
                callee = self.obstacle(r"\K in a group that is called", callee);
            }
            callees.push(callee);
        }
        self.terms.lists.add(&callees)
    }

    pub(super) fn expr(&mut self, node: &Node, place: Place) -> ExprId {
        let term = self.push(node, place, DONE);
        self.terms.sequence(term)
    }

    pub(super) fn slot(&self, group: u32) -> Option<Slot> {
        self.slots.position(|slot| slot.group == group)
    }

    /// A new site, if a choice at this place needs one.
    pub(super) fn site(&mut self, place: Place) -> Site {
        if !place.has_sites {
            return Site::NONE;
        }
        self.last_site = Site::new(self.last_site.index() + 1);
        self.last_site
    }

    pub(super) fn obstacle(&mut self, name: &'static str, content: ExprId) -> ExprId {
        let feature = match self.features.position(|known| *known == name) {
            Some(known) => known,
            None => self.features.push(name),
        };
        self.terms.expr(Expr::Obstacle { feature, content })
    }

    /// Pushes a node on a stack.
    pub(super) fn push(&mut self, node: &Node, place: Place, mut rest: Term) -> Term {
        let expr = match node {
            Node::Concat(parts) => {
                for part in parts.iter().rev() {
                    rest = self.push(part, place, rest);
                }
                return rest;
            }
            Node::Group(group, body) => return self.push_group(*group, body, place, rest),
            Node::SearchStart if !self.variant.is_attempt => {
                return self.push(&Node::text_start(), place, rest);
            }
            Node::Keep if place.tag != Some(Tag::MATCH_START) => return rest,
            Node::Alt(branches) => self.choice(branches, place),
            Node::Repeat { .. } => self.repeat(node, place),
            Node::Look {
                behind,
                negated,
                body,
            } => self.look(*behind, *negated, body, place),
            Node::Opaque { feature, text } => self.opaque(feature, text),
            _ => {
                let expr = self.simple(node, place);
                self.terms.expr(expr)
            }
        };
        self.terms.prepend(expr, rest)
    }

    fn choice(&mut self, nodes: &[Node], place: Place) -> ExprId {
        let site = self.site(place);
        let branches: Vec<ExprId> = nodes.iter().map(|node| self.expr(node, place)).collect();
        self.terms.choice(&branches, site)
    }

    fn opaque(&mut self, feature: &'static str, text: &str) -> ExprId {
        // The content of an obstacle is never run, so a set can hold the text that tells it apart.
        let codes: Vec<Letter> = text.chars().map(|c| Letter::from_raw(c.into())).collect();
        let codes = self.terms.lists.add(&codes);
        let content = self.terms.expr(Expr::Set(codes));
        self.obstacle(feature, content)
    }

    /// The expression for a node that becomes exactly one.
    fn simple(&mut self, node: &Node, place: Place) -> Expr {
        let slot_of = |group| self.slot(group).expect("every reference has a slot");
        match *node {
            Node::Set(ref set) => Expr::Set(self.sets.letters_of(set, &mut self.terms.lists)),
            Node::Atomic(ref body) => Expr::Atomic(self.expr(body, place)),
            Node::Backref {
                group,
                fold,
                or_empty,
            } => Expr::Backref {
                slot: slot_of(group),
                fold,
                or_empty,
            },
            Node::Captured(group, is_set) => Expr::Captured {
                slot: slot_of(group),
                is_set,
            },
            Node::Call(group) => Expr::Call(self.callee_position(group) as u32),
            Node::SearchStart => Expr::AtAttempt,
            Node::Keep => Expr::Tag,
            _ => unreachable!("the other nodes have functions of their own"),
        }
    }

    fn callee_position(&mut self, group: u32) -> usize {
        if let Some(position) = self.called.iter().position(|&known| known == group) {
            return position;
        }
        self.called.push(group);
        self.called.len() - 1
    }

    /// Pushes a capture group. One that is neither tracked nor referred to is just its body.
    fn push_group(&mut self, group: u32, body: &Node, place: Place, mut term: Term) -> Term {
        let slot = self.slot(group);
        let recorded = slot.filter(|&slot| self.slots[slot].needs_text);
        if place.tag == Some(Tag::end(group)) {
            term = self.terms.push_new(Expr::Tag, term);
        }
        if let Some(slot) = slot {
            term = self.terms.push_new(Expr::Close(slot), term);
        }
        if recorded.is_some() && has_call(body) {
            let body = self.expr(body, place);
            let obstacle = self.obstacle("a backreference to a group that calls another", body);
            term = self.terms.push(obstacle, term);
        } else {
            term = self.push(body, place, term);
        }
        if place.tag == Some(Tag::start(group)) {
            term = self.terms.push_new(Expr::Tag, term);
        }
        if let Some(slot) = recorded {
            term = self.terms.push_new(Expr::Open(slot), term);
        }
        term
    }
}
