//! Strings that a pattern matches, or nearly matches, spelled from its syntax tree.
//!
//! Nothing here looks at the machine or at its classes of characters, so a fault in those cannot
//! hide a string.

use crate::alphabet::CharSet;
use crate::regex::tree::{Node, Tree};

/// The most nodes that spelling one string may visit.
const MOST_STEPS: usize = 20_000;

/// How deeply a spelling may nest. A call counts as ten levels.
const MOST_DEPTH: usize = 300;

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
            Node::Repeat { min, max, .. } => {
                let min = *min as usize;
                let max = max.map_or(min + 2, |max| max as usize);
                let mut counts = Vec::new();
                for count in [min, min + 1, max, max + 1, min.saturating_sub(1)] {
                    if !counts.contains(&count) {
                        counts.push(count);
                    }
                }
                counts.into_iter().map(Self::Count).collect()
            }
            Node::Set(set) => {
                let mut codes = Vec::new();
                // The first ranges hold the everyday characters, and the last those that take two
                // UTF-16 units.
                let (first, rest) = set
                    .ranges()
                    .split_at(set.ranges().len().min(MOST_RANGES - 1));
                for &(low, high) in first.iter().chain(rest.last()) {
                    codes.extend([low, high, low.saturating_sub(1), high + 1]);
                }
                codes.dedup();
                codes.into_iter().map(Self::Char).collect()
            }
            _ => Vec::new(),
        }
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
    captures: Vec<std::ops::Range<usize>>,
    steps: usize,
    /// Whether a repeat may now and then run far past its least count.
    allows_long_repeats: bool,
}

/// A node that a string has to pass, and the way to go there.
#[derive(Clone, Copy)]
struct Aim<'a> {
    /// The nodes that lead to it from the one being spelled, itself last.
    route: &'a [&'a Node],
    way: Way,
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
        self.spell_tree(
            tree,
            Some(Aim {
                route: &route[1..],
                way,
            }),
        )
    }

    /// A short string that the pattern is likely to match.
    pub(crate) fn short(&mut self, tree: &Tree) -> Vec<u32> {
        self.allows_long_repeats = false;
        self.spell_tree(tree, None)
    }

    /// Any string that the pattern is likely to match, or one that is close to such a string.
    pub(crate) fn any(&mut self, tree: &Tree) -> Vec<u32> {
        self.allows_long_repeats = true;
        let mut text = self.spell_tree(tree, None);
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

    fn spell_tree(&mut self, tree: &Tree, aim: Option<Aim>) -> Vec<u32> {
        self.steps = 0;
        self.text.reserve(32);
        self.captures.clear();
        self.captures.resize(tree.groups as usize + 1, 0..0);
        self.spell(tree, &tree.root, aim, 0);
        std::mem::take(&mut self.text)
    }

    /// Appends a string for `node`. There is an `aim` only if its node is this one or lies below
    /// it.
    fn spell(&mut self, tree: &Tree, node: &Node, aim: Option<Aim>, depth: usize) {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > MOST_DEPTH {
            return;
        }
        let way = aim.filter(|aim| aim.route.is_empty()).map(|aim| aim.way);
        let next_on_route = aim.and_then(|aim| aim.route.first().copied());
        let aim_in = |child: &Node| {
            let aim = aim?;
            std::ptr::eq(next_on_route?, child).then(|| Aim {
                route: &aim.route[1..],
                ..aim
            })
        };
        match node {
            Node::Set(set) => {
                let code = match way {
                    Some(Way::Char(code)) if self.allowed.contains(code) => Some(code),
                    _ => self.member(set),
                };
                self.text.extend(code);
            }
            Node::Alt(branches) if !branches.is_empty() => {
                let branch = match (way, next_on_route) {
                    (Some(Way::Branch(number)), _) => &branches[number],
                    (_, Some(branch)) => branch,
                    _ => &branches[self.below(branches.len())],
                };
                self.spell(tree, branch, aim_in(branch), depth + 1);
            }
            Node::Repeat { body, min, max, .. } => {
                let count = match way {
                    Some(Way::Count(count)) => count,
                    _ => self.count(*min, *max).max(next_on_route.is_some().into()),
                };
                for iteration in 0..count.min(MOST_STEPS.saturating_sub(self.steps)) {
                    self.spell(
                        tree,
                        body,
                        aim_in(body).filter(|_| iteration == 0),
                        depth + 1,
                    );
                }
            }
            Node::Group(group, body) => {
                let start = self.text.len();
                self.spell(tree, body, aim_in(body), depth + 1);
                self.captures[*group as usize] = start..self.text.len();
            }
            Node::Backref { group, .. } => {
                let captured = self.captures[*group as usize].clone();
                self.steps += captured.len();
                self.text.extend_from_within(captured);
            }
            Node::Call(group) => {
                if let Some(body) = tree.group(*group) {
                    self.spell(tree, body, None, depth + 10);
                }
            }
            // What a lookaround looks at is usually read by another part, and what it forbids
            // spoils the match.
            Node::Look { negated, .. } if aim.is_none() && (*negated || self.below(3) > 0) => {}
            _ => {
                for child in node.children() {
                    self.spell(tree, child, aim_in(child), depth + 1);
                }
            }
        }
    }

    /// How often to repeat. Differences lie at the bounds, and just past the other pattern's.
    fn count(&mut self, min: u32, max: Option<u32>) -> usize {
        let most = max.map_or(MOST_STEPS, |max| max as usize);
        let more = match self.below(if self.allows_long_repeats { 10 } else { 5 }) {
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
        for _ in 0..if is_one_character { 0 } else { 3 } {
            if let Some(code) = self.favourite().filter(|&code| set.contains(code)) {
                return Some(code);
            }
        }
        let edge = self.edge(set)?;
        if self.allowed.contains(edge) {
            return Some(edge);
        }
        self.steps += set.ranges().len();
        self.edge(&set.intersect(self.allowed))
    }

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
