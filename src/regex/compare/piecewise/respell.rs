//! One spelling for what stands around references and calls, so that more trees line up.
//!
//! Each rule keeps the ends that a node gets to, their order and the captures, apart from ends that
//! are got to a second time, where the rest can only fail again. Most rest on this: a backreference
//! has at most one end, and captures nothing.

use std::collections::BTreeSet;

use super::runs::{Run, with_runs_joined};
use crate::alphabet::CharSet;
use crate::regex::compare::envelope::{Envelopes, first_characters, is_assertion, is_regular};
use crate::regex::tree::Node;

/// The most nodes that writing out the required iterations of one repeat may make.
const MOST_WRITTEN_OUT: usize = 100;

pub(super) struct Respelling<'a> {
    pub(super) envelopes: Envelopes<'a>,
    pub(super) called: BTreeSet<u32>,
}

impl Respelling<'_> {
    /// The node must be flat, and stays so. If `next` is given, the rest of the pattern simply fails
    /// unless the node ends before one of those characters.
    pub(super) fn apply(&self, node: &mut Node, next: Option<&CharSet>) {
        match node {
            // JavaScript runs this backwards, where first characters are last.
            Node::Look { behind: true, .. } => return,
            Node::Concat(parts) => {
                let mut next = next.cloned();
                for part in parts.iter_mut().rev() {
                    self.apply(part, next.as_ref());
                    next = self.required_first(part);
                }
            }
            Node::Group(group, body) if !self.called.contains(group) => self.apply(body, next),
            _ => {
                for child in node.children_mut() {
                    self.apply(child, None);
                }
            }
        }
        self.read_singly(node, next);
        *node = match std::mem::replace(node, Node::EMPTY) {
            Node::Group(group, body) if !self.called.contains(&group) => {
                with_assertions_outside(group, *body)
            }
            Node::Atomic(body) => self.atomic(*body),
            repeat @ Node::Repeat { .. } if !is_regular(&repeat) => self.repeat(repeat),
            Node::Alt(branches) if !branches.iter().all(is_regular) => self.choice(branches),
            other => other,
        };
        node.flatten();
        if let Node::Concat(parts) = node {
            with_assertions_first(parts);
            *node = Node::concat(with_runs_joined(std::mem::take(parts)));
        }
    }

    /// The characters that a node can begin with, if it simply fails before any other.
    fn required_first(&self, node: &Node) -> Option<CharSet> {
        let envelope = self.envelopes.of(node);
        (!envelope.may_be_empty() && !node.has_verb()).then(|| first_characters(&envelope))
    }

    /// `(?:a+|x)*` is `(?:a|x)*`, if `x` never begins with an `a`. Within a run of `a`s both can then
    /// only go on or leave, and both leave as late as they can. `a++` never leaves within the run,
    /// which is no loss if the rest cannot begin with an `a` either.
    fn read_singly(&self, node: &mut Node, next: Option<&CharSet>) {
        let Node::Repeat {
            body,
            min: 0 | 1,
            max: None,
            greedy: true,
            ..
        } = node
        else {
            return;
        };
        if is_regular(body) {
            return;
        }
        let Node::Alt(branches) = &mut **body else {
            return;
        };
        let firsts: Option<Vec<CharSet>> = branches
            .iter()
            .map(|branch| self.required_first(branch))
            .collect();
        let Some(firsts) = firsts else { return };
        for (branch, own) in branches.iter_mut().zip(&firsts) {
            let overlaps = |other: &&CharSet| !other.intersect(own).is_empty();
            let plus = match &*branch {
                Node::Atomic(plus) if next.is_some_and(|next| !overlaps(&next)) => plus,
                other => other,
            };
            if let Node::Repeat {
                body,
                min: 1,
                max: None,
                greedy: true,
                ..
            } = plus
                && matches!(**body, Node::Set(_))
                && firsts.iter().filter(overlaps).count() == 1
            {
                *branch = Node::clone(body);
            }
        }
    }

    /// `(?>(x))` is `((?>x))`, and `(?>\1)` is `\1`.
    fn atomic(&self, body: Node) -> Node {
        match body {
            Node::Group(group, inner) if !self.called.contains(&group) => {
                Node::Group(group, Box::new(self.atomic(*inner)))
            }
            Node::Backref { .. } | Node::Atomic(_) => body,
            _ => body.atomic(),
        }
    }

    /// `x{2,}` is `xxx*` and `x?` is `x|`, unless an iteration can be empty.
    fn repeat(&self, repeat: Node) -> Node {
        if let Some(run) = Run::of(&repeat) {
            return run.into_node();
        }
        let Node::Repeat {
            ref body,
            min,
            max,
            greedy,
            dialect,
        } = repeat
        else {
            return repeat;
        };
        if !self.envelopes.always_reads(body) {
            return repeat;
        }
        let body = Node::clone(body);
        if (min, max) == (0, Some(1)) {
            let mut branches = vec![body, Node::EMPTY];
            if !greedy {
                branches.reverse();
            }
            return self.choice(branches);
        }
        let size = body.walk().count().saturating_mul(min as usize);
        if min == 0 || body.has_group() || size > MOST_WRITTEN_OUT {
            return repeat;
        }
        let mut parts = vec![body.clone(); min as usize];
        if max != Some(min) {
            let more = max.map(|max| max - min);
            parts.push(self.repeat(body.repeat(0, more, greedy, dialect)));
        }
        Node::Concat(parts)
    }

    fn choice(&self, given: Vec<Node>) -> Node {
        let mut branches = Vec::new();
        for branch in given {
            match branch {
                Node::Alt(inner) => branches.extend(inner),
                _ => branches.push(branch),
            }
        }
        if let Some(run) = Run::of_choice(&branches) {
            return run.into_node();
        }
        if let Some(factored) = factored(&branches) {
            return factored;
        }
        self.sort_if_order_is_free(&mut branches);
        Node::alt(branches)
    }

    /// A branch may stand anywhere if no other can begin as it does. If that is so for all the
    /// irregular ones, they go last, in the order of their first characters.
    fn sort_if_order_is_free(&self, branches: &mut Vec<Node>) {
        let mut taken_by_any = CharSet::default();
        let mut taken_by_irregular = CharSet::default();
        let mut keys = Vec::new();
        for branch in branches.iter() {
            let envelope = self.envelopes.of(branch);
            if envelope.may_be_empty() || branch.has_verb() {
                return;
            }
            let first = first_characters(&envelope);
            let is_moved = !is_regular(branch);
            let rivals = if is_moved {
                &taken_by_any
            } else {
                &taken_by_irregular
            };
            if !first.intersect(rivals).is_empty() {
                return;
            }
            taken_by_any = taken_by_any.union(&first);
            if is_moved {
                taken_by_irregular = taken_by_irregular.union(&first);
            }
            keys.push(first.least().filter(|_| is_moved));
        }
        let mut keyed: Vec<_> = keys.into_iter().zip(branches.drain(..)).collect();
        keyed.sort_by_key(|&(key, _)| key);
        branches.extend(keyed.into_iter().map(|(_, branch)| branch));
    }
}

/// Among neighbours that read nothing, the plain assertions go first. They have no effect.
fn with_assertions_first(parts: &mut [Node]) {
    for run in parts.split_mut(|part| !part.is_zero_width()) {
        run.sort_by_key(|part| !is_assertion(part));
    }
}

/// `(\bx\b)` is `\b(x)\b`.
fn with_assertions_outside(group: u32, body: Node) -> Node {
    let is_assertion = |part: &&Node| is_assertion(part);
    let all = body.parts();
    let (before, rest) = all.split_at(all.iter().take_while(is_assertion).count());
    let trailing = rest.iter().rev().take_while(is_assertion).count();
    let (inside, after) = rest.split_at(rest.len() - trailing);
    let group = Node::Group(group, Box::new(Node::concat(inside.to_vec())));
    Node::Concat([before, &[group], after].concat())
}

/// `a\1|b\1` is `(?:a|b)\1`, as with any common end. `\1a|\1b` is `\1(?:a|b)`.
fn factored(branches: &[Node]) -> Option<Node> {
    let all: Vec<&[Node]> = branches.iter().map(Node::parts).collect();
    let [one, _, ..] = all[..] else { return None };
    let choice_of = |rest: &dyn Fn(&[Node]) -> Vec<Node>| {
        Node::Alt(all.iter().map(|parts| Node::concat(rest(parts))).collect())
    };
    if let Some(last @ (Node::Backref { .. } | Node::Call(_))) = one.last()
        && all.iter().all(|parts| parts.last() == Some(last))
    {
        return Some(choice_of(&|parts| parts[..parts.len() - 1].to_vec()).then(last.clone()));
    }
    if let Some(first @ Node::Backref { .. }) = one.first()
        && all.iter().all(|parts| parts.first() == Some(first))
    {
        return Some(first.clone().then(choice_of(&|parts| parts[1..].to_vec())));
    }
    None
}
