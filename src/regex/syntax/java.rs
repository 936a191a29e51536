//! Where `java.util.regex` does something other than its documentation says.
//!
//! What can be said in a tree is said there. The rest is recorded as a [`Departure`].

use super::Reading;
use super::pairs::{differs_inside_pair, is_passable_inside_pair};
use super::parser::Parser;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::{LOW_SURROGATES, surrogates};
use crate::regex::tree::{Departure, Node};

/// The last character that takes one UTF-16 unit.
const LAST_NARROW: u32 = 0xffff;

/// A reach of this many characters is as good as none being set.
const FAR: i32 = 1 << 30;

impl Parser<'_> {
    /// Whether a repeat, which is written at `start`, never goes back into an iteration of this
    /// body.
    ///
    /// Java does that with any body that it takes to leave no choice, and it overlooks that `\R`
    /// may leave the `\n` of a `\r\n` unread. Only an optional group is built otherwise.
    pub(super) fn commits_to_iterations(
        &self,
        body: &Node,
        is_group: bool,
        bounds: (u32, Option<u32>),
        start: usize,
    ) -> bool {
        if self.reading == Reading::OfFirstProofs {
            let (before, repeat) = self.source.split_at(start);
            return body.is_line_break() && before.ends_with(r"\R") && !repeat.starts_with('?');
        }
        let is_optional_group = is_group && bounds == (0, Some(1));
        !is_optional_group && can_split_line_break(body) && body.is_straight()
    }

    /// Notes a character that is written alone, not as the end of a range.
    pub(super) fn note_sharp_s(&mut self, code: u32) {
        let is_noted = || {
            self.departures
                .iter()
                .any(|departure| matches!(departure, Departure::SharpS(_)))
        };
        if code == u32::from('ß') && self.flags.fold() == Some(Fold::Java) && !is_noted() {
            self.departures
                .push(Departure::SharpS(self.source.to_owned()));
        }
    }

    /// A search moves on one UTF-16 unit at a time, unless something in the pattern speaks of wider
    /// characters.
    pub(super) fn note_search_inside_pair(&mut self, root: &Node) {
        if !self.has_wide_class && !has_wide_character(self.source) && differs_inside_pair(root) {
            self.departures.push(Departure::SearchInsidePair);
        }
    }

    /// The body of the lookbehind that began at `start` and has just ended.
    ///
    /// Java adds up its least and greatest length, and tries the body from each place that far
    /// back. It counts characters only if one that takes two UTF-16 units is written in the rest of
    /// the pattern. Otherwise it counts units.
    pub(super) fn java_lookbehind(&mut self, start: usize, branches: Vec<Node>) -> Result<Node> {
        let mut body = Node::alt(branches);
        let Some(reach) = greatest_length(&body) else {
            return Err(self.error(start, "a lookbehind in Java must have a greatest length"));
        };
        if self.reading == Reading::OfFirstProofs {
            return Ok(body);
        }
        let text = || self.source[start..self.at].to_owned();
        let counts_characters = has_wide_character(&self.source[start..]);
        let (least, most) = body.width();
        // The place to start from is found by a subtraction that overflows too. If the lookbehind
        // cannot be much shorter than the sum's excess, the two overflows cancel.
        let excess = reach.wrapping_sub(i32::MAX) as u32;
        let is_unlimited =
            reach >= FAR || reach < 0 && !counts_characters && u64::from(excess) <= least + 1;
        if !is_unlimited && most.is_none_or(|most| i64::from(reach) < most as i64) {
            self.departures.push(Departure::LookbehindOverflow(text()));
        } else if !counts_characters
            && !model_units(&mut body, (!is_unlimited).then_some(reach as usize))
        {
            self.departures.push(Departure::LookbehindInUnits(text()));
        }
        Ok(body)
    }
}

/// Whether a class, as opposed to one character, has members that take two UTF-16 units.
pub(super) fn is_wide_class(set: &CharSet) -> bool {
    set.ranges()
        .last()
        .is_some_and(|range| range.1 > LAST_NARROW)
        && set.len() > 2
}

fn has_wide_character(source: &str) -> bool {
    source.chars().any(|c| u32::from(c) > LAST_NARROW)
}

fn can_split_line_break(node: &Node) -> bool {
    match node {
        Node::Look { .. } | Node::Atomic(_) => false,
        _ => node.is_line_break() || node.children().iter().any(can_split_line_break),
    }
}

/// Whether a node can read a surrogate, or a character that takes two units.
fn reads_wide(node: &Node) -> bool {
    match node {
        Node::Set(set) => !set
            .minus(&CharSet::range(0, LAST_NARROW).minus(&surrogates()))
            .is_empty(),
        Node::Look { .. } => false,
        _ => node.children().iter().any(reads_wide),
    }
}

/// Rewrites the body of a lookbehind to match as it does when it is tried from at most `reach`
/// units back. Returns false if that cannot be done.
fn model_units(body: &mut Node, reach: Option<usize>) -> bool {
    if let Node::Alt(branches) = body {
        return branches.iter_mut().all(|branch| model_units(branch, reach));
    }
    if !reads_wide(body) {
        return true;
    }
    // From far enough back every character is seen whole, so only the places inside a pair are new.
    let Some(reach) = reach else {
        return !is_passable_inside_pair(body);
    };

    // A branch of as many characters as the reach has one unit for each. Only the first can be half
    // of a pair.
    let parts = match body {
        Node::Concat(parts) => &mut parts[..],
        _ => std::slice::from_mut(body),
    };
    if parts.len() != reach {
        return false;
    }
    let lows = CharSet::from_ranges([LOW_SURROGATES]);
    for (position, part) in parts.iter_mut().enumerate() {
        let Node::Set(set) = part else { return false };
        let mut seen = set.intersect(&CharSet::range(0, LAST_NARROW));
        let own_lows = set.intersect(&lows);
        if position == 0 && own_lows == lows {
            seen = seen.union(&CharSet::range(LAST_NARROW + 1, CharSet::MAX));
        } else if position == 0 && !own_lows.is_empty() {
            return false;
        }
        *part = Node::set(seen);
    }
    true
}

/// The greatest length of a node as Java adds it up, in 32 bits that wrap. If there is none, Java
/// refuses it.
fn greatest_length(node: &Node) -> Option<i32> {
    let mut sum = Sum::default();
    sum.add(node)?;
    Some(sum.total())
}

/// Java begins a new sum after each choice, and looks for an overflow only in that one, at some
/// repeats.
#[derive(Default)]
struct Sum {
    up_to_last_choice: i32,
    since: i32,
}

impl Sum {
    fn total(&self) -> i32 {
        self.up_to_last_choice.wrapping_add(self.since)
    }

    fn add(&mut self, node: &Node) -> Option<()> {
        match node {
            Node::Look { .. } => {}
            Node::Backref { .. } | Node::Opaque { .. } => return None,
            Node::Set(_) => self.since = self.since.wrapping_add(1),
            Node::Alt(_) if node.is_boundary() => {}
            Node::Alt(_) if node.is_line_break() => self.since = self.since.wrapping_add(2),
            Node::Alt(branches) => self.add_choice(branches, -1)?,
            Node::Repeat {
                body,
                min: 0,
                max: Some(1),
                ..
            } => match **body {
                Node::Set(_) | Node::Atomic(_) => self.add(body)?,
                _ => self.add_choice(std::slice::from_ref(body), 0)?,
            },
            Node::Repeat {
                body,
                max: None,
                greedy: true,
                ..
            } if matches!(**body, Node::Set(_)) => {
                self.since = self.since.wrapping_add(i32::MAX);
            }
            Node::Repeat { body, max, .. } => {
                if !body.is_straight() && !matches!(**body, Node::Atomic(_)) {
                    return None;
                }
                let count = max.map_or(i32::MAX, |max| max as i32);
                let sum = greatest_length(body)?
                    .wrapping_mul(count)
                    .wrapping_add(self.since);
                if sum < self.since {
                    return None;
                }
                self.since = sum;
            }
            _ => {
                for part in node.children() {
                    self.add(part)?;
                }
            }
        }
        Some(())
    }

    fn add_choice(&mut self, branches: &[Node], mut longest: i32) -> Option<()> {
        for branch in branches {
            longest = longest.max(greatest_length(branch)?);
        }
        *self = Self {
            up_to_last_choice: self.total().wrapping_add(longest),
            since: 0,
        };
        Some(())
    }
}
