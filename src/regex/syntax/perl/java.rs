//! Where `java.util.regex` does something other than its documentation says.
//!
//! What can be said in a tree is said there. The rest is recorded as a [`Departure`].

use super::parser::Parser;
use super::repeats::Bounds;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::syntax::reading::Reading;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::inside_pair::{differs_inside_pair, is_passable_inside_pair};
use crate::regex::tree::utf16::{self, LAST_NARROW};
use crate::regex::tree::{Departure, Node};

/// A lookbehind that reaches this many characters back is taken to have no limit.
const FAR: i32 = 1 << 30;

/// How far back Java tries to start the body of a lookbehind.
#[derive(Clone, Copy)]
enum Reach {
    Unlimited,
    AtMost(usize),
    /// Java's sum has overflowed, and is less than the body can match.
    TooShort,
}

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
        bounds: Bounds,
        start: usize,
    ) -> bool {
        if self.reading == Reading::OfFirstProofs {
            let (before, repeat) = self.source.split_at(start);
            return body.is_line_break() && before.ends_with(r"\R") && !repeat.starts_with('?');
        }
        let is_optional_group = is_group && bounds == Bounds::OPTIONAL;
        !is_optional_group && can_split_line_break(body) && body.is_straight()
    }

    /// Notes a character that is written alone, not as the end of a range.
    pub(super) fn note_sharp_s(&mut self, code: u32) {
        if code != u32::from('ß') || !matches!(self.flags.fold(), Some(Fold::Java(_))) {
            return;
        }
        let is_sharp_s = |departure: &Departure| matches!(departure, Departure::SharpS(_));
        if !self.departures.iter().any(is_sharp_s) {
            let source = self.source.to_owned();
            self.departures.push(Departure::SharpS(source));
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
        let Some(length) = greatest_length(&body) else {
            return Err(self.error(start, "a lookbehind in Java must have a greatest length"));
        };
        if self.reading == Reading::OfFirstProofs {
            return Ok(body);
        }
        let text = || self.source[start..self.at].to_owned();
        let counts_characters = has_wide_character(&self.source[start..]);
        let reach = Reach::of(&body, length, counts_characters);
        if matches!(reach, Reach::TooShort) {
            self.departures.push(Departure::LookbehindOverflow(text()));
        } else if !counts_characters && !model_units(&mut body, reach) {
            self.departures.push(Departure::LookbehindInUnits(text()));
        }
        Ok(body)
    }
}

impl Reach {
    /// `length` is the body's greatest length as Java adds it up.
    fn of(body: &Node, length: i32, counts_characters: bool) -> Self {
        let (least, most) = body.width();
        // The place to start from is found by a subtraction that overflows too. If the lookbehind
        // cannot be much shorter than the sum's excess, the two overflows cancel.
        let excess = length.wrapping_sub(i32::MAX) as u32;
        let overflows_cancel = length < 0 && !counts_characters && u64::from(excess) <= least + 1;
        if length >= FAR || overflows_cancel {
            Self::Unlimited
        } else if most.is_some_and(|most| i64::from(length) >= most as i64) {
            Self::AtMost(length as usize)
        } else {
            Self::TooShort
        }
    }
}

/// Whether a class has members that take two UTF-16 units. A set of one or two members is taken for
/// a single character, perhaps in both its cases.
pub(super) fn is_wide_class(set: &CharSet) -> bool {
    matches!(set.ranges(), [.., (_, last)] if *last > LAST_NARROW) && set.len() > 2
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
        Node::Set(set) => !set.minus(&utf16::narrow_scalars()).is_empty(),
        Node::Look { .. } => false,
        _ => node.children().iter().any(reads_wide),
    }
}

/// Rewrites the body of a lookbehind to match as it does when its reach is counted in UTF-16 units.
/// Returns false if that cannot be done.
fn model_units(body: &mut Node, reach: Reach) -> bool {
    if let Node::Alt(branches) = body {
        return branches.iter_mut().all(|branch| model_units(branch, reach));
    }
    if !reads_wide(body) {
        return true;
    }
    // From far enough back every character is seen whole, so only the places inside a pair are new.
    let Reach::AtMost(reach) = reach else {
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
    let lows = utf16::low_surrogates();
    for (position, part) in parts.iter_mut().enumerate() {
        let Node::Set(set) = part else { return false };
        let mut matched = set.intersect(&CharSet::range(0, LAST_NARROW));
        let own_lows = set.intersect(&lows);
        if position == 0 && !own_lows.is_empty() {
            if own_lows != lows {
                return false;
            }
            // It takes the second half of any pair, and so in effect the whole character.
            matched = matched.union(&utf16::wide_characters());
        }
        *part = Node::set(matched);
    }
    true
}

/// The greatest length of a node as Java adds it up, in 32 bits that wrap. If there is none, Java
/// refuses it.
fn greatest_length(node: &Node) -> Option<i32> {
    let mut sum = LengthSum::default();
    sum.add(node)?;
    Some(sum.total())
}

/// Java begins a new sum after each choice, and looks for an overflow only in that one, at some
/// repeats.
#[derive(Default)]
struct LengthSum {
    up_to_last_choice: i32,
    since_last_choice: i32,
}

impl LengthSum {
    fn total(&self) -> i32 {
        self.up_to_last_choice.wrapping_add(self.since_last_choice)
    }

    /// Adds a node's greatest length. Returns nothing if Java finds that it has none.
    fn add(&mut self, node: &Node) -> Option<()> {
        match node {
            Node::Look { .. } => {}
            Node::Backref { .. } | Node::Opaque { .. } => return None,
            Node::Set(_) => self.add_unchecked(1),
            Node::Alt(_) if node.is_java_boundary() => {}
            Node::Alt(_) if node.is_line_break() => self.add_unchecked(2),
            Node::Alt(branches) => {
                // Java's search for the longest branch starts from -1.
                let mut longest = -1;
                for branch in branches {
                    longest = longest.max(greatest_length(branch)?);
                }
                self.add_choice(longest);
            }
            Node::Repeat {
                body,
                min: 0,
                max: Some(1),
                ..
            } => match **body {
                Node::Set(_) | Node::Atomic(_) => self.add(body)?,
                // An optional group is a choice between it and nothing.
                _ => self.add_choice(greatest_length(body)?.max(0)),
            },
            Node::Repeat {
                body,
                max: None,
                greedy: true,
                ..
            } if matches!(**body, Node::Set(_)) => self.add_unchecked(i32::MAX),
            Node::Repeat { body, max, .. } => self.add_repeat(body, *max)?,
            _ => {
                for part in node.children() {
                    self.add(part)?;
                }
            }
        }
        Some(())
    }

    fn add_unchecked(&mut self, length: i32) {
        self.since_last_choice = self.since_last_choice.wrapping_add(length);
    }

    fn add_choice(&mut self, longest_branch: i32) {
        self.up_to_last_choice = self.total().wrapping_add(longest_branch);
        self.since_last_choice = 0;
    }

    /// Here alone Java notices an overflow, and only if the sum comes out smaller than before.
    fn add_repeat(&mut self, body: &Node, max: Option<u32>) -> Option<()> {
        if !body.is_straight() && !matches!(body, Node::Atomic(_)) {
            return None;
        }
        let count = max.map_or(i32::MAX, |max| max as i32);
        let before = self.since_last_choice;
        self.add_unchecked(greatest_length(body)?.wrapping_mul(count));
        (self.since_last_choice >= before).then_some(())
    }
}
