//! Runs of one backreference, such as `\1\1+`, each as a single repeat.

use crate::question::Dialect;
use crate::regex::tree::Node;

/// One backreference some number of times. If it is empty, or fails, every engine makes the same of
/// this. Otherwise it is a repeat of fixed text.
#[derive(Clone)]
pub(super) struct Run {
    reference: Node,
    min: u32,
    max: Option<u32>,
    greedy: bool,
}

impl Run {
    pub(super) fn of(node: &Node) -> Option<Self> {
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
    pub(super) fn of_choice(branches: &[Node]) -> Option<Self> {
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

    pub(super) fn into_node(self) -> Node {
        let greedy = self.greedy || self.is_fixed();
        match (self.min, self.max) {
            (0, Some(0)) => Node::EMPTY,
            (1, Some(1)) => self.reference,
            (min, max) => self.reference.repeat(min, max, greedy, Dialect::Pcre),
        }
    }
}

/// `\1\1+` is `\1{2,}`.
pub(super) fn with_runs_joined(parts: Vec<Node>) -> Vec<Node> {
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
