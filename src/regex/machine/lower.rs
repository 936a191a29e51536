//! From a tree to expressions, keeping only the groups that matter to one question.
//!
//! Two patterns that differ only in how they are written get the same number: see
//! [`normal`](super::normal).

use std::sync::Arc;

use super::Engine;
use super::terms::{DONE, Expr, ExprId, OnEmpty, SetId, Site, Term, UNBOUNDED};
use crate::alphabet::{CharSet, Letter};
use crate::question::Dialect;
use crate::regex::tree::{Node, Tree};

/// One position that a match reports: the start or the end of a group. Group 0 is the whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tag {
    pub(crate) group: u32,
    pub(crate) is_end: bool,
}

/// A whole pattern.
#[derive(Clone)]
pub(super) struct Lowered {
    pub(super) root: ExprId,
    /// The list of the bodies that [`Expr::Call`] refers to.
    pub(super) callees: u32,
    /// The bodies of the lookbehinds.
    pub(super) behinds: Vec<Term>,
}

pub(super) struct Lowering<'a, 'e> {
    pub(super) engine: &'a mut Engine<'e>,
    pub(super) tree: &'a Tree,
    /// Whether `\G` is the mark of an attempt, not the start of the text.
    is_attempt: bool,
    /// The group of each slot, and whether its text is needed.
    pub(super) slots: Vec<(u32, bool)>,
    called: Vec<u32>,
    pub(super) behinds: Vec<Term>,
    sites: Site,
}

/// Where a node stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) tag: Option<Tag>,
    /// Inside a loop whose choices need a [`Site`].
    pub(super) has_sites: bool,
    /// Inside a repeat that keeps the captures of one iteration for the next.
    pub(super) carries_captures: bool,
}

/// The group that a node refers to, and whether it needs the group's text.
pub(super) fn referent(node: &Node) -> Option<(u32, bool)> {
    match *node {
        Node::Backref { group, .. } => Some((group, true)),
        Node::Captured(group, _) => Some((group, false)),
        _ => None,
    }
}

impl Engine<'_> {
    pub(super) fn lower(&mut self, tree: &Tree, tag: Option<Tag>, is_attempt: bool) -> Lowered {
        let mut slots: Vec<(u32, bool)> = Vec::new();
        for (group, needs_text) in tree.root.walk().filter_map(referent) {
            match slots.iter_mut().find(|slot| slot.0 == group) {
                Some(slot) => slot.1 |= needs_text,
                None => slots.push((group, needs_text)),
            }
        }
        let mut lowering = Lowering {
            engine: self,
            tree,
            is_attempt,
            slots,
            called: Vec::new(),
            behinds: Vec::new(),
            sites: 0,
        };
        let mut root = lowering.expr(
            &tree.root,
            Place {
                tag,
                ..Place::default()
            },
        );
        // A verb can stop other branches from being tried, so nothing in a pattern with one can be
        // taken at its word.
        if let Some(Node::Opaque { feature, .. }) = tree
            .root
            .walk()
            .find(|node| matches!(node, Node::Opaque { .. }))
        {
            root = lowering.obstacle(feature, root);
        }
        let mut callees = Vec::new();
        while let Some(&group) = lowering.called.get(callees.len()) {
            // Only `\K` outlasts a call.
            let place = Place {
                tag: tag.filter(|tag| tag.group == 0),
                carries_captures: true,
                has_sites: false,
            };
            let mut callee = lowering.expr(tree.group(group).unwrap_or(&Node::FAIL), place);
            if lowering.engine.terms.traits(callee).tagged {
                callee = lowering.obstacle(r"\K in a group that is called", callee);
            }
            callees.push(callee);
        }
        Lowered {
            root,
            behinds: lowering.behinds,
            callees: self.terms.lists.add(&callees),
        }
    }

    pub(super) fn letters_of(&mut self, set: &Arc<CharSet>) -> SetId {
        let classes = self.classes;
        if let &[(code, last)] = set.ranges()
            && code == last
        {
            return self
                .terms
                .lists
                .add_letters(classes.letter(code).as_slice());
        }
        let known = self
            .known_sets
            .entry(Arc::as_ptr(set) as usize)
            .or_insert_with(|| {
                let inside = (Letter::all(classes.len()))
                    .filter(|&letter| set.contains(classes.representative(letter)));
                (
                    self.terms.lists.add_letters(&inside.collect::<Vec<_>>()),
                    set.clone(),
                )
            });
        known.0
    }
}

impl Lowering<'_, '_> {
    pub(super) fn expr(&mut self, node: &Node, place: Place) -> ExprId {
        let term = self.onto(node, place, DONE);
        self.engine.terms.sequence(term)
    }

    pub(super) fn slot(&self, group: u32) -> Option<u32> {
        self.slots
            .iter()
            .position(|slot| slot.0 == group)
            .map(|slot| slot as u32)
    }

    fn site(&mut self, place: Place) -> Site {
        self.sites += Site::from(place.has_sites);
        if place.has_sites { self.sites } else { 0 }
    }

    pub(super) fn obstacle(&mut self, feature: &'static str, content: ExprId) -> ExprId {
        let features = &mut self.engine.features;
        let position = features
            .iter()
            .position(|known| *known == feature)
            .unwrap_or_else(|| {
                features.push(feature);
                features.len() - 1
            });
        self.engine.terms.expr(Expr::Obstacle {
            feature: position as u32,
            content,
        })
    }

    /// Pushes a node on a stack.
    fn onto(&mut self, node: &Node, place: Place, rest: Term) -> Term {
        let expr = match node {
            Node::Concat(parts) => {
                return parts
                    .iter()
                    .rev()
                    .fold(rest, |rest, part| self.onto(part, place, rest));
            }
            Node::Group(group, body) => return self.group(*group, body, place, rest),
            Node::SearchStart if !self.is_attempt => {
                return self.onto(&Node::text_start(), place, rest);
            }
            Node::Keep
                if place.tag
                    != Some(Tag {
                        group: 0,
                        is_end: false,
                    }) =>
            {
                return rest;
            }
            Node::Alt(nodes) => {
                let (site, branches) = (
                    self.site(place),
                    nodes
                        .iter()
                        .map(|node| self.expr(node, place))
                        .collect::<Vec<_>>(),
                );
                self.engine.terms.choice(&branches, site)
            }
            Node::Repeat {
                body,
                min,
                max,
                greedy,
                dialect,
            } => self.repeat(
                body,
                (*min, max.unwrap_or(UNBOUNDED)),
                *greedy,
                *dialect,
                place,
            ),
            Node::Look {
                behind,
                negated,
                body,
            } => self.look(*behind, *negated, body, place),
            Node::Opaque { feature, text } => {
                let letters = self
                    .engine
                    .terms
                    .lists
                    .add(&text.chars().map(u32::from).collect::<Vec<_>>());
                let content = self.engine.terms.expr(Expr::Set(letters));
                self.obstacle(feature, content)
            }
            _ => {
                let expr = self.simple(node, place);
                self.engine.terms.expr(expr)
            }
        };
        self.engine.terms.prepend(expr, rest)
    }

    fn simple(&mut self, node: &Node, place: Place) -> Expr {
        let slot = referent(node)
            .and_then(|(group, _)| self.slot(group))
            .unwrap_or_default();
        match *node {
            Node::Set(ref set) => Expr::Set(self.engine.letters_of(set)),
            Node::Atomic(ref body) => Expr::Atomic(self.expr(body, place)),
            Node::Backref { fold, or_empty, .. } => Expr::Backref {
                slot,
                fold,
                or_empty,
            },
            Node::Captured(_, is_set) => Expr::Captured(slot, is_set),
            Node::Call(group) => Expr::Call(
                self.called
                    .iter()
                    .position(|&known| known == group)
                    .unwrap_or_else(|| {
                        self.called.push(group);
                        self.called.len() - 1
                    }) as u32,
            ),
            Node::SearchStart => Expr::AtAttempt,
            Node::Keep => Expr::Tag,
            _ => unreachable!("the other nodes have functions of their own"),
        }
    }

    fn group(&mut self, group: u32, body: &Node, place: Place, rest: Term) -> Term {
        let slot = self.slot(group);
        let recording = slot.filter(|&slot| self.slots[slot as usize].1);
        let tag = |is_end| (place.tag == Some(Tag { group, is_end })).then_some(Expr::Tag);
        let push = |this: &mut Self, exprs: [Option<Expr>; 2], rest| {
            exprs
                .into_iter()
                .flatten()
                .fold(rest, |rest, expr| this.engine.terms.push_new(expr, rest))
        };
        let rest = push(self, [tag(true), slot.map(Expr::Close)], rest);
        let term = if recording.is_some() && body.walk().any(|node| matches!(node, Node::Call(_))) {
            let body = self.expr(body, place);
            let obstacle = self.obstacle("a backreference to a group that calls another", body);
            self.engine.terms.push(obstacle, rest)
        } else {
            self.onto(body, place, rest)
        };
        push(self, [tag(false), recording.map(Expr::Open)], term)
    }

    fn repeat(
        &mut self,
        node: &Node,
        (min, max): (u32, u32),
        greedy: bool,
        dialect: Dialect,
        place: Place,
    ) -> ExprId {
        let has_cycle = matches!(dialect, Dialect::Go | Dialect::Rust)
            && max == UNBOUNDED
            && node.width().0 == 0;
        let inside = Place {
            has_sites: place.has_sites || has_cycle,
            carries_captures: place.carries_captures || max > 1 && dialect != Dialect::JavaScript,
            ..place
        };
        let mut body = if max == 0 {
            DONE
        } else {
            self.onto(node, inside, DONE)
        };
        if dialect == Dialect::JavaScript
            && max > 1
            && (place.tag.is_some() || !self.slots.is_empty())
        {
            // Each iteration starts with the groups inside it unset.
            for (group, _) in node.groups() {
                let untag = place
                    .tag
                    .filter(|tag| tag.group == group)
                    .map(|_| Expr::Untag);
                for expr in untag
                    .into_iter()
                    .chain(self.slot(group).map(|slot| Expr::Assign { slot, text: 0 }))
                {
                    body = self.engine.terms.push_new(expr, body);
                }
            }
        }
        let (site, outer_site) = (self.site(inside), self.site(place));
        let terms = &mut self.engine.terms;
        let (is_empty, body) = (body == DONE, terms.sequence(body));
        if is_empty || (min, max) == (1, 1) {
            return body;
        } else if let Some(run) = (site == 0)
            .then(|| terms.flattened(body, min, max, greedy || min == max))
            .flatten()
        {
            return run;
        }
        let on_empty = match dialect {
            _ if terms.traits(body).consumes => OnEmpty::Continue,
            Dialect::JavaScript => OnEmpty::Fail,
            Dialect::Python => OnEmpty::Exit(0),
            Dialect::Pcre if max == UNBOUNDED => OnEmpty::Exit(1),
            Dialect::Java => OnEmpty::Exit(u32::MAX),
            _ => OnEmpty::Continue,
        };
        let greedy = greedy || min == max;
        if has_cycle && min == 0 {
            // Go and Rust compile such an `x*` as `(?:x+)?`.
            let body = terms.expr(Expr::Repeat {
                body,
                min: 1,
                max,
                greedy,
                on_empty,
                site,
            });
            return terms.expr(Expr::Repeat {
                body,
                min: 0,
                max: 1,
                greedy,
                on_empty,
                site: outer_site,
            });
        }
        terms.expr(Expr::Repeat {
            body,
            min,
            max,
            greedy,
            on_empty,
            site,
        })
    }
}
