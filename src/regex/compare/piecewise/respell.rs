//! One spelling for what stands around references and calls, so that more trees line up.
//!
//! Each rule keeps the ends that a node gets to, their order and the captures, apart from ends that
//! are got to a second time, where the rest can only fail again. Most rest on this: a backreference
//! has at most one end, and captures nothing.

use std::collections::BTreeSet;

use crate::alphabet::CharSet;
use crate::question::Dialect;
use crate::regex::compare::envelope::{Envelopes, first_characters, is_regular};
use crate::regex::tree::Node;

/// The most nodes that writing out the required iterations of one repeat may make.
const MOST_WRITTEN_OUT: usize = 100;

pub(super) struct Respelling<'a> {
    pub(super) envelopes: Envelopes<'a>,
    pub(super) called: BTreeSet<u32>,
}

impl Respelling<'_> {
    /// The node must be flat, and stays so.
    pub(super) fn apply(&self, node: &mut Node) {
        for child in node.children_mut() {
            self.apply(child);
        }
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
            *node = Node::concat(with_runs_joined(std::mem::take(parts)));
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

/// `(\bx\b)` is `\b(x)\b`.
fn with_assertions_outside(group: u32, body: Node) -> Node {
    let is_assertion = |part: &&Node| part.is_zero_width() && is_regular(part) && !part.has_group();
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

/// One backreference some number of times. If it is empty, or fails, every engine makes the same of
/// this. Otherwise it is a repeat of fixed text.
#[derive(Clone)]
struct Run {
    reference: Node,
    min: u32,
    max: Option<u32>,
    greedy: bool,
}

impl Run {
    fn of(node: &Node) -> Option<Self> {
        match *node {
            Node::Backref { .. } => Some(Self {
                reference: node.clone(),
                min: 1,
                max: Some(1),
                greedy: true,
            }),
            Node::Repeat {
                ref body,
                min,
                max,
                greedy,
                ..
            } => Self::of(body)?.repeated(min, max, greedy),
            _ => None,
        }
    }

    /// `\1|` is `\1?`, and `|\1` is `\1??`.
    fn of_choice(branches: &[Node]) -> Option<Self> {
        match branches {
            [run, empty] if *empty == Node::EMPTY => Self::of(run)?.repeated(0, Some(1), true),
            [empty, run] if *empty == Node::EMPTY => Self::of(run)?.repeated(0, Some(1), false),
            _ => None,
        }
    }

    fn is_fixed(&self) -> bool {
        self.max == Some(self.min)
    }

    /// One run for a repeat of this, if that has no gaps and prefers the same counts.
    fn repeated(self, min: u32, max: Option<u32>, greedy: bool) -> Option<Self> {
        let is_single = self.is_fixed() && self.min == 1;
        let are_fixed = self.is_fixed() && max == Some(min);
        let is_greedy_without_gaps = self.min <= 1 && self.greedy && greedy;
        if !is_single && !are_fixed && !is_greedy_without_gaps {
            return None;
        }
        let max = match (self.max, max) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (Some(own), Some(times)) => Some(own.checked_mul(times)?),
            _ => None,
        };
        Some(Self {
            min: self.min.checked_mul(min)?,
            max,
            greedy,
            ..self
        })
    }

    /// One run for this and the next, if that prefers the same counts.
    fn then(self, next: Self) -> Option<Self> {
        let is_one_way = self.is_fixed() || next.is_fixed() || self.greedy == next.greedy;
        if self.reference != next.reference || !is_one_way {
            return None;
        }
        let max = match (self.max, next.max) {
            (Some(own), Some(more)) => Some(own.checked_add(more)?),
            _ => None,
        };
        Some(Self {
            min: self.min.checked_add(next.min)?,
            max,
            greedy: if self.is_fixed() {
                next.greedy
            } else {
                self.greedy
            },
            ..self
        })
    }

    fn into_node(self) -> Node {
        let greedy = self.greedy || self.is_fixed();
        match (self.min, self.max) {
            (0, Some(0)) => Node::EMPTY,
            (1, Some(1)) => self.reference,
            (min, max) => self.reference.repeat(min, max, greedy, Dialect::Pcre),
        }
    }
}

/// `\1\1+` is `\1{2,}`.
fn with_runs_joined(parts: Vec<Node>) -> Vec<Node> {
    let mut joined: Vec<Node> = Vec::with_capacity(parts.len());
    for part in parts {
        let last = joined.last().and_then(Run::of);
        let both = last.and_then(|last| last.then(Run::of(&part)?));
        match both {
            Some(run) => {
                joined.pop();
                joined.push(run.into_node());
            }
            None => joined.push(part),
        }
    }
    joined
}
