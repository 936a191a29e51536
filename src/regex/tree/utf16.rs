//! UTF-16, in which a wide character (one above U+FFFF) is a pair of surrogates: a high and a low.
//!
//! A pattern that reads characters is compared with one that reads units by rewriting it in units.

use std::collections::BTreeMap;

use super::unicode::{HIGH_SURROGATES, LOW_SURROGATES, surrogates};
use super::{Node, Units};
use crate::alphabet::CharSet;

/// The last character that takes one unit.
pub(crate) const LAST_NARROW: u32 = 0xffff;

const FIRST_WIDE: u32 = LAST_NARROW + 1;

/// The range of the characters that take two units.
pub(crate) const WIDE_CHARACTERS: (u32, u32) = (FIRST_WIDE, CharSet::MAX);

const FIRST_HIGH: u32 = HIGH_SURROGATES.0;
const FIRST_LOW: u32 = LOW_SURROGATES.0;
const LAST_LOW: u32 = LOW_SURROGATES.1;

/// How many characters share one high surrogate.
const BLOCK: u32 = LAST_LOW - FIRST_LOW + 1;

pub(crate) fn is_high_surrogate(code: u32) -> bool {
    (FIRST_HIGH..FIRST_LOW).contains(&code)
}

pub(crate) fn is_low_surrogate(code: u32) -> bool {
    (FIRST_LOW..=LAST_LOW).contains(&code)
}

/// The wide character that two surrogates spell.
pub(crate) fn join_pair(high: u32, low: u32) -> u32 {
    FIRST_WIDE + (high - FIRST_HIGH) * BLOCK + (low - FIRST_LOW)
}

/// The high and the low surrogate of a wide character.
fn split_pair(wide: u32) -> [u32; 2] {
    let offset = wide - FIRST_WIDE;
    [FIRST_HIGH + offset / BLOCK, FIRST_LOW + offset % BLOCK]
}

fn high_surrogates() -> CharSet {
    CharSet::from_ranges([HIGH_SURROGATES])
}

pub(crate) fn low_surrogates() -> CharSet {
    CharSet::from_ranges([LOW_SURROGATES])
}

pub(crate) fn wide_characters() -> CharSet {
    CharSet::from_ranges([WIDE_CHARACTERS])
}

/// The characters that take one unit, without the surrogates.
pub(crate) fn narrow_scalars() -> CharSet {
    CharSet::from_ranges([(0, FIRST_HIGH - 1), (LAST_LOW + 1, LAST_NARROW)])
}

/// The wide characters whose high surrogate is in a set of units, and those whose low one is.
pub(crate) fn wide_characters_by_half(units: &CharSet) -> [CharSet; 2] {
    let mut by_high = Vec::new();
    for &(first, last) in units.intersect(&high_surrogates()).ranges() {
        by_high.push((join_pair(first, FIRST_LOW), join_pair(last, LAST_LOW)));
    }
    let mut by_low = Vec::new();
    for &(first, last) in units.intersect(&low_surrogates()).ranges() {
        for high in FIRST_HIGH..FIRST_LOW {
            by_low.push((join_pair(high, first), join_pair(high, last)));
        }
    }
    [by_high, by_low].map(CharSet::from_ranges)
}

/// Matches a high surrogate and then a low one.
pub(crate) fn pair() -> Node {
    Node::set(high_surrogates()).then(Node::set(low_surrogates()))
}

/// Matches a surrogate that is no half of a pair.
pub(crate) fn lone_surrogate() -> Node {
    lone_surrogate_in(&CharSet::all())
}

fn lone_surrogate_in(set: &CharSet) -> Node {
    let high = Node::set(set.intersect(&high_surrogates()));
    let low = Node::set(set.intersect(&low_surrogates()));
    let no_low_follows = Node::set(low_surrogates()).not_ahead();
    let no_high_precedes = Node::set(high_surrogates()).not_behind();
    high.then(no_low_follows).or(no_high_precedes.then(low))
}

/// Matches the low surrogate of a pair.
pub(super) fn second_half() -> Node {
    let after_high = Node::set(high_surrogates()).behind();
    after_high.then(Node::set(low_surrogates()))
}

/// Matches the units of one member of a set, for a pattern that reads `from`.
pub(super) fn set_in_units(set: &CharSet, from: Units) -> Node {
    let mut choices = vec![Node::set(set.intersect(&narrow_scalars()))];

    // The high surrogates that take the same low ones share a choice.
    let mut highs_by_lows: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (high, lows) in lows_by_high(set) {
        highs_by_lows.entry(lows).or_default().push((high, high));
    }
    for (lows, highs) in highs_by_lows {
        let high = Node::set(CharSet::from_ranges(highs));
        let low = Node::set(CharSet::from_ranges(lows));
        choices.push(high.then(low));
    }

    if from == Units::Paired && !set.intersect(&surrogates()).is_empty() {
        choices.push(lone_surrogate_in(set));
    }
    Node::alt(choices)
}

/// For each high surrogate, the ranges of the low ones with which it spells a member of the set.
fn lows_by_high(set: &CharSet) -> BTreeMap<u32, Vec<(u32, u32)>> {
    let mut lows: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    for &(first, last) in set.intersect(&wide_characters()).ranges() {
        let [first_high, first_low] = split_pair(first);
        let [last_high, last_low] = split_pair(last);
        for high in first_high..=last_high {
            let from = if high == first_high {
                first_low
            } else {
                FIRST_LOW
            };
            let to = if high == last_high {
                last_low
            } else {
                LAST_LOW
            };
            lows.entry(high).or_default().push((from, to));
        }
    }
    lows
}

/// The characters that some units spell, and the offset of each, with one more for the end.
pub(crate) fn decode(units: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut chars = Vec::new();
    let mut offsets = vec![0];
    let mut offset = 0;
    for decoded in char::decode_utf16(units.iter().map(|&unit| unit as u16)) {
        let (code, length) = match decoded {
            Ok(c) => (c.into(), c.len_utf16()),
            Err(lone) => (lone.unpaired_surrogate().into(), 1),
        };
        chars.push(code);
        offset += length;
        offsets.push(offset);
    }
    (chars, offsets)
}

/// The units that spell some code points. A surrogate stands for itself.
pub(crate) fn encode(codes: &[u32]) -> Vec<u32> {
    let mut units = Vec::with_capacity(codes.len());
    for &code in codes {
        if code <= LAST_NARROW {
            units.push(code);
        } else {
            units.extend(split_pair(code));
        }
    }
    units
}

/// Some units, with the characters that pairs of surrogates spell if every surrogate is among them.
pub(crate) fn with_pairs(units: &CharSet) -> CharSet {
    if surrogates().minus(units).is_empty() {
        units.union(&wide_characters())
    } else {
        units.clone()
    }
}
