//! Comparing a pattern that reads UTF-16 units with one that reads characters, by rewriting the
//! second in units.

use std::collections::BTreeMap;

use super::unicode::{HIGH_SURROGATES, LOW_SURROGATES, surrogates};
use super::{Node, Tree, Units};
use crate::alphabet::CharSet;

const FIRST_PAIRED: u32 = 0x1_0000;

fn high() -> CharSet {
    CharSet::from_ranges([HIGH_SURROGATES])
}

fn low() -> CharSet {
    CharSet::from_ranges([LOW_SURROGATES])
}

pub(crate) fn pair() -> Node {
    Node::set(high()).then(Node::set(low()))
}

/// The surrogates of a set, where they are no half of a pair.
fn lone(set: &CharSet) -> Node {
    let high_alone = Node::set(set.intersect(&high())).then(Node::set(low()).not_ahead());
    high_alone.or(Node::set(high())
        .not_behind()
        .then(Node::set(set.intersect(&low()))))
}

pub(crate) fn lone_surrogate() -> Node {
    lone(&CharSet::all())
}

fn inside_pair() -> Node {
    Node::set(high()).behind().then(Node::set(low()))
}

/// The same pattern over units. A match is never attempted inside a pair, except that a search with
/// a pattern that was written for units does go there.
pub(crate) fn in_units(tree: &Tree) -> Tree {
    let mut root = tree.root.clone();
    let barred = if tree.units == Units::Utf16 {
        Node::SearchStart.then(inside_pair())
    } else {
        rewrite(&mut root, tree.units == Units::Paired);
        inside_pair()
    };
    Tree {
        root: barred.not_ahead().then(root),
        units: Units::Utf16,
        names: Vec::new(),
        departures: Vec::new(),
        ..*tree
    }
}

fn rewrite(node: &mut Node, has_lone_surrogates: bool) {
    match node {
        Node::Set(set) => *node = spelled(set, has_lone_surrogates),
        Node::Backref { .. } => *node = node.clone().then(inside_pair().not_ahead()),
        _ => node
            .children_mut()
            .iter_mut()
            .for_each(|part| rewrite(part, has_lone_surrogates)),
    }
}

fn spelled(set: &CharSet, has_lone_surrogates: bool) -> Node {
    let mut lows: BTreeMap<u32, Vec<(u32, u32)>> = BTreeMap::new();
    for &(first, last) in set
        .intersect(&CharSet::range(FIRST_PAIRED, CharSet::MAX))
        .ranges()
    {
        let (first, last) = (first - FIRST_PAIRED, last - FIRST_PAIRED);
        for block in first >> 10..=last >> 10 {
            let [from, to] = [first.max(block << 10), last.min(block << 10 | 0x3ff)]
                .map(|code| LOW_SURROGATES.0 + (code & 0x3ff));
            lows.entry(HIGH_SURROGATES.0 + block)
                .or_default()
                .push((from, to));
        }
    }
    let mut highs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    lows.into_iter()
        .for_each(|(high, lows)| highs.entry(lows).or_default().push((high, high)));
    let mut choices = vec![Node::set(
        set.intersect(&CharSet::range(0, 0xffff))
            .minus(&surrogates()),
    )];
    let half = |ranges| Node::set(CharSet::from_ranges(ranges));
    choices.extend(
        highs
            .into_iter()
            .map(|(lows, highs)| half(highs).then(half(lows))),
    );
    if has_lone_surrogates && !set.intersect(&surrogates()).is_empty() {
        choices.push(lone(set));
    }
    Node::alt(choices)
}

/// The characters that some units spell, and the offset of each, with one more for the end.
pub(crate) fn decode(units: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let (mut chars, mut offsets) = (Vec::new(), vec![0]);
    for decoded in char::decode_utf16(units.iter().map(|&unit| unit as u16)) {
        chars.push(
            decoded
                .clone()
                .map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from),
        );
        offsets.push(offsets[offsets.len() - 1] + decoded.map_or(1, char::len_utf16));
    }
    (chars, offsets)
}

/// The units that spell some code points. A surrogate stands for itself.
pub(crate) fn encode(codes: &[u32]) -> Vec<u32> {
    let mut units = Vec::with_capacity(codes.len());
    for &code in codes {
        match code.checked_sub(FIRST_PAIRED) {
            Some(bits) => units.extend([
                HIGH_SURROGATES.0 + (bits >> 10),
                LOW_SURROGATES.0 + (bits & 0x3ff),
            ]),
            None => units.push(code),
        }
    }
    units
}

/// Some units, with the characters that pairs of surrogates spell if every surrogate is among them.
pub(crate) fn with_pairs(units: &CharSet) -> CharSet {
    if surrogates().minus(units).is_empty() {
        units.union(&CharSet::range(FIRST_PAIRED, CharSet::MAX))
    } else {
        units.clone()
    }
}
