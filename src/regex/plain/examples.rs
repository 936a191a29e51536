//! Strings that a pattern matches, or nearly matches, spelled from its syntax tree.
//!
//! Nothing here looks at the machine or at its classes of characters, so a fault in those cannot
//! hide a string.

use std::ops::Range;

use crate::alphabet::CharSet;
use crate::regex::tree::{Node, Tree};

/// The most nodes that spelling one string may visit.
const MOST_STEPS: usize = 20_000;

/// How deeply a spelling may nest.
const MOST_DEPTH: usize = 300;

/// How many levels a call counts as, which keeps recursive patterns short.
const CALL_DEPTH: usize = 10;

/// How many favourites are drawn in search of one that is in a set.
const FAVOURITE_DRAWS: usize = 3;

/// Enough for a typical string.
const FIRST_CAPACITY: usize = 32;

/// How many of a set's ranges have their edges tried. A Unicode class has hundreds.
const MOST_RANGES: usize = 6;

/// One way for a node to go. At a repeat or a set, it may be just outside what the node allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Branch(usize),
    Count(usize),
    Char(u32),
}

impl Way {
    /// The ways worth trying at a node: every alternative, or the bounds and their neighbours.
    pub(crate) fn all(node: &Node) -> Vec<Self> {
        match node {
            Node::Alt(branches) => (0..branches.len()).map(Self::Branch).collect(),
            Node::Repeat { min, max, .. } => Self::counts(*min, *max),
            Node::Set(set) => Self::edges(set),
            _ => Vec::new(),
        }
    }

    fn counts(min: u32, max: Option<u32>) -> Vec<Self> {
        let min = min as usize;
        let max = max.map_or(min + 2, |max| max as usize);
        let mut ways = Vec::new();
        for way in [min, min + 1, max, max + 1, min.saturating_sub(1)].map(Self::Count) {
            if !ways.contains(&way) {
                ways.push(way);
            }
        }
        ways
    }

    fn edges(set: &CharSet) -> Vec<Self> {
        // The first ranges hold the everyday characters, and the last those that take two UTF-16
        // units.
        let ranges = set.ranges();
        let (first, rest) = ranges.split_at(ranges.len().min(MOST_RANGES - 1));
        let mut ways = Vec::new();
        for &(low, high) in first.iter().chain(rest.last()) {
            ways.extend([low, high, low.saturating_sub(1), high + 1].map(Self::Char));
        }
        ways.dedup();
        ways
    }
}

/// Spells strings. Its choices are pseudo-random, and the same on every run.
pub(crate) struct Examples<'a> {
    /// The characters that a string may hold.
    allowed: &'a CharSet,
    /// Some of those, which are put beside a string and preferred within a set.
    favourites: &'a [u32],
    seed: u64,
    text: Vec<u32>,
    /// Where in `text` each group was last spelled.
    captures: Vec<Range<usize>>,
    steps: usize,
    /// Whether a repeat may now and then run far past its least count.
    allows_long_repeats: bool,
}

/// What a string has to do at the node being spelled, or below it.
#[derive(Clone, Copy)]
enum Aim<'a> {
    /// Nothing in particular.
    Free,
    /// Go this way here.
    Here(Way),
    /// Go through `child` and then through the nodes of `rest`, and this way at the last.
    Below {
        child: &'a Node,
        rest: &'a [&'a Node],
        way: Way,
    },
}

impl<'a> Aim<'a> {
    /// The aim at the parent of the first node of `route`.
    fn along(route: &'a [&'a Node], way: Way) -> Self {
        match *route {
            [] => Self::Here(way),
            [child, ref rest @ ..] => Self::Below { child, rest, way },
        }
    }

    /// The aim at a child of the node that this one is for.
    fn inside(self, node: &Node) -> Self {
        match self {
            Self::Below { child, rest, way } if std::ptr::eq(child, node) => Self::along(rest, way),
            _ => Self::Free,
        }
    }
}

impl<'a> Examples<'a> {
    pub(crate) fn new(allowed: &'a CharSet, favourites: &'a [u32]) -> Self {
        Self {
            allowed,
            favourites,
            seed: 0,
            text: Vec::new(),
            captures: Vec::new(),
            steps: 0,
            allows_long_repeats: false,
        }
    }

    /// The work that the last string took.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// A short string that goes this way at the last node of `route`, which begins with the tree's
    /// root.
    pub(crate) fn through(&mut self, tree: &Tree, route: &[&Node], way: Way) -> Vec<u32> {
        self.allows_long_repeats = false;
        self.spell_tree(tree, Aim::along(&route[1..], way))
    }

    /// A short string that the pattern is likely to match.
    pub(crate) fn short(&mut self, tree: &Tree) -> Vec<u32> {
        self.allows_long_repeats = false;
        self.spell_tree(tree, Aim::Free)
    }

    /// Any string that the pattern is likely to match, or one that is close to such a string.
    pub(crate) fn any(&mut self, tree: &Tree) -> Vec<u32> {
        self.allows_long_repeats = true;
        let mut text = self.spell_tree(tree, Aim::Free);
        for _ in 0..self.below(3) {
            self.disturb(&mut text);
        }
        text
    }

    /// Adds, doubles or drops one character, as often at an end of the text as inside it.
    pub(crate) fn disturb(&mut self, text: &mut Vec<u32>) {
        let Some(neighbour) = self.favourite() else {
            return;
        };
        let at = match self.below(4) {
            0 => 0,
            1 => text.len(),
            _ => self.below(text.len() + 1),
        };
        match self.below(4) {
            0 if at < text.len() => {
                text.remove(at);
            }
            1 if at < text.len() => text.insert(at, text[at]),
            _ => text.insert(at, neighbour),
        }
    }

    /// A number below `bound`, from a linear congruential generator.
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self
            .seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (((self.seed >> 32) * bound as u64) >> 32) as usize
    }

    fn favourite(&mut self) -> Option<u32> {
        let position = self.below(self.favourites.len());
        self.favourites.get(position).copied()
    }

    fn spell_tree(&mut self, tree: &Tree, aim: Aim) -> Vec<u32> {
        self.steps = 0;
        self.text.reserve(FIRST_CAPACITY);
        self.captures.clear();
        self.captures.resize(tree.groups as usize + 1, 0..0);
        self.spell(tree, &tree.root, aim, 0);
        std::mem::take(&mut self.text)
    }

    /// Appends a string for `node`.
    fn spell(&mut self, tree: &Tree, node: &Node, aim: Aim, depth: usize) {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > MOST_DEPTH {
            return;
        }
        match node {
            Node::Set(set) => self.spell_set(set, aim),
            Node::Alt(branches) if !branches.is_empty() => {
                let branch = match aim {
                    Aim::Here(Way::Branch(number)) => &branches[number],
                    Aim::Below { child, .. } => child,
                    _ => &branches[self.below(branches.len())],
                };
                self.spell(tree, branch, aim.inside(branch), depth + 1);
            }
            Node::Repeat { body, min, max, .. } => {
                let count = match aim {
                    Aim::Here(Way::Count(count)) => count,
                    Aim::Below { .. } => self.count(*min, *max).max(1),
                    _ => self.count(*min, *max),
                };
                // Only the first iteration has an aim.
                let mut aim = aim.inside(body);
                for _ in 0..count.min(MOST_STEPS.saturating_sub(self.steps)) {
                    self.spell(tree, body, aim, depth + 1);
                    aim = Aim::Free;
                }
            }
            Node::Group(group, body) => {
                let start = self.text.len();
                self.spell(tree, body, aim.inside(body), depth + 1);
                self.captures[*group as usize] = start..self.text.len();
            }
            Node::Backref { group, .. } => self.spell_again(*group),
            Node::Call(group) => {
                if let Some(body) = tree.group(*group) {
                    self.spell(tree, body, Aim::Free, depth + CALL_DEPTH);
                }
            }
            Node::Look { negated, .. } if self.skips_lookaround(*negated, aim) => {}
            _ => {
                for child in node.children() {
                    self.spell(tree, child, aim.inside(child), depth + 1);
                }
            }
        }
    }

    fn spell_set(&mut self, set: &CharSet, aim: Aim) {
        if let Aim::Here(Way::Char(code)) = aim
            && self.allowed.contains(code)
        {
            self.text.push(code);
        } else if let Some(code) = self.member(set) {
            self.text.push(code);
        }
    }

    fn spell_again(&mut self, group: u32) {
        let captured = self.captures[group as usize].clone();
        self.steps += captured.len();
        self.text.extend_from_within(captured);
    }

    /// What a lookaround looks at is usually read by another part, and what it forbids spoils the
    /// match.
    fn skips_lookaround(&mut self, negated: bool, aim: Aim) -> bool {
        matches!(aim, Aim::Free) && (negated || self.below(3) > 0)
    }

    /// How often to repeat. Differences lie at the bounds, and just past the other pattern's.
    fn count(&mut self, min: u32, max: Option<u32>) -> usize {
        let most = max.map_or(MOST_STEPS, |max| max as usize);
        // Each draw is equally likely, and a short repeat has only the first five.
        let draws = if self.allows_long_repeats { 10 } else { 5 };
        let more = match self.below(draws) {
            0 | 1 => 0,
            2..=4 => 1,
            5 | 6 => 2,
            7 => 3,
            8 => 1 << self.below(9),
            _ => max.unwrap_or(0) as usize,
        };
        most.min(min as usize + more)
    }

    /// An allowed member of the set: a favourite if one is soon found, or else the edge of a range.
    fn member(&mut self, set: &CharSet) -> Option<u32> {
        let is_one_character = matches!(set.ranges(), [(low, high)] if low == high);
        if !is_one_character {
            for _ in 0..FAVOURITE_DRAWS {
                if let Some(code) = self.favourite()
                    && set.contains(code)
                {
                    return Some(code);
                }
            }
        }
        let edge = self.edge(set)?;
        if self.allowed.contains(edge) {
            return Some(edge);
        }
        self.steps += set.ranges().len();
        self.edge(&set.intersect(self.allowed))
    }

    /// The first or the last character of any range of the set.
    fn edge(&mut self, set: &CharSet) -> Option<u32> {
        let position = self.below(2 * set.ranges().len());
        let &(low, high) = set.ranges().get(position / 2)?;
        Some(if position.is_multiple_of(2) {
            low
        } else {
            high
        })
    }
}
