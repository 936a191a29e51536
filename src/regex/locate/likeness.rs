//! How alike the parts of two patterns are, and which of them to pair.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;
use std::ops::Range;

use super::parts::{Part, Shape};
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Node;

/// The likeness of parts that have all their atoms in common.
const FULL: usize = 100;

/// Parts that are less alike than this are not taken for an edit of one another.
pub(super) const RELATED: usize = 40;

/// The work of comparing two parts, beside that for each of their atoms.
const WORK_PER_PAIR: usize = 4;

/// The positions of a part of the left and of its partner on the right.
pub(super) type Pair = [usize; 2];

/// Whether two parts mean the same, by their form alone.
pub(super) fn are_equal(left: &Part, right: &Part) -> bool {
    if left.shape != right.shape || left.children.len() != right.children.len() {
        return false;
    }
    match left.shape {
        Shape::Atom => left.node == right.node,
        Shape::Wrapper if !wrap_alike(left, right) => false,
        _ => std::iter::zip(&left.children, &right.children).all(|(a, b)| are_equal(a, b)),
    }
}

/// Whether two wrappers do the same to their bodies.
pub(super) fn wrap_alike(left: &Part, right: &Part) -> bool {
    let rule = |node: &Node| match *node {
        Node::Repeat {
            ref body,
            min,
            max,
            greedy,
            dialect,
        } => {
            // Engines differ only in empty iterations, and in what becomes of groups.
            let is_special = body.may_be_empty() || body.has_group();
            Some((min, max, greedy, is_special.then_some(dialect)))
        }
        _ => None,
    };
    let direction = |node: &Node| match *node {
        Node::Look {
            behind, negated, ..
        } => Some((behind, negated)),
        _ => None,
    };
    discriminant(left.node) == discriminant(right.node)
        && left.name == right.name
        && direction(left.node) == direction(right.node)
        && rule(left.node) == rule(right.node)
}

/// A number for each atom of some parts, in ascending order. Atoms that are nearly the same, such
/// as `\d` in two dialects or a letter with and without its other case, have one number.
pub(super) struct Fingerprint(Vec<u64>);

impl Fingerprint {
    pub(super) fn of(parts: &[Part], source: &str) -> Self {
        let mut numbers = Vec::new();
        for atom in parts.iter().flat_map(Part::atoms) {
            let mut hasher = DefaultHasher::new();
            match ascii_members(atom.node) {
                0 => source[atom.range.clone()].hash(&mut hasher),
                members => members.hash(&mut hasher),
            }
            numbers.push(hasher.finish());
        }
        numbers.sort_unstable();
        Self(numbers)
    }

    pub(super) fn joined(all: &[Self]) -> Self {
        let mut numbers: Vec<u64> = all.iter().flat_map(|one| &one.0).copied().collect();
        numbers.sort_unstable();
        Self(numbers)
    }

    /// The share of atoms that the two have in common, up to [`FULL`].
    pub(super) fn likeness(&self, other: &Self, budget: &mut Budget) -> Result<usize, Exhausted> {
        let (left, right) = (&self.0, &other.0);
        budget.spend(WORK_PER_PAIR + left.len() + right.len())?;
        let (mut i, mut j, mut shared) = (0, 0, 0);
        while i < left.len() && j < right.len() {
            let (a, b) = (left[i], right[j]);
            shared += usize::from(a == b);
            i += usize::from(a <= b);
            j += usize::from(b <= a);
        }
        Ok(2 * FULL * shared / (left.len() + right.len()).max(1))
    }
}

/// A bit for each ASCII character of a set, with capitals counted as small letters.
fn ascii_members(node: &Node) -> u128 {
    const CAPITALS: u128 = ((1 << 26) - 1) << b'A';
    let Node::Set(set) = node else {
        return 0;
    };
    let mut members = 0;
    for &(low, high) in set.ranges().iter().take_while(|&&(low, _)| low < 128) {
        members |= (u128::MAX >> (127 - high.min(127))) & (u128::MAX << low);
    }
    (members & !CAPITALS) | ((members & CAPITALS) << (b'a' - b'A'))
}

/// Pairs the parts of two sequences, keeping their order, so that as much as possible is shared.
pub(super) fn pair_in_order(
    parts: [&[Part]; 2],
    prints: [&[Fingerprint]; 2],
    budget: &mut Budget,
) -> Result<Vec<Pair>, Exhausted> {
    let [left, right] = parts;
    let width = right.len() + 1;
    budget.spend(WORK_PER_PAIR * width * left.len())?;
    // `best[i * width + j]` is the greatest worth of pairs among `left[i..]` and `right[j..]`.
    let mut best = vec![0; (left.len() + 1) * width];
    for i in (0..left.len()).rev() {
        for j in (0..right.len()).rev() {
            let own = worth(
                [&left[i], &right[j]],
                [&prints[0][i], &prints[1][j]],
                budget,
            )?;
            let skipping = usize::max(best[(i + 1) * width + j], best[i * width + j + 1]);
            best[i * width + j] = skipping.max(own + best[(i + 1) * width + j + 1]);
        }
    }

    let mut pairs = Vec::new();
    let (mut i, mut j) = (0, 0);
    while i < left.len() && j < right.len() {
        if best[i * width + j] == best[(i + 1) * width + j] {
            i += 1;
        } else if best[i * width + j] == best[i * width + j + 1] {
            j += 1;
        } else {
            pairs.push([i, j]);
            i += 1;
            j += 1;
        }
    }
    Ok(pairs)
}

/// The positions of a pair, with one partner widened to those of its neighbours within `free` that
/// the other has inside it. So `(?:a+b+)?` is paired with all of `a+b+`.
pub(super) fn widened(
    pair: Pair,
    free: [Range<usize>; 2],
    prints: [&[Fingerprint]; 2],
    budget: &mut Budget,
) -> Result<[Range<usize>; 2], Exhausted> {
    let mut ranges = pair.map(|position| position..position + 1);
    let [left, right] = [&prints[0][pair[0]], &prints[1][pair[1]]];
    let (side, whole) = if left.0.len() < right.0.len() {
        (0, right)
    } else {
        (1, left)
    };
    let mut best = left.likeness(right, budget)?;
    loop {
        let Range { start, end } = ranges[side];
        let before = (start > free[side].start).then(|| start - 1..end);
        let after = (end < free[side].end).then(|| start..end + 1);
        for wider in [before, after].into_iter().flatten() {
            let likeness =
                whole.likeness(&Fingerprint::joined(&prints[side][wider.clone()]), budget)?;
            if likeness > best {
                best = likeness;
                ranges[side] = wider;
            }
        }
        if ranges[side] == (start..end) {
            return Ok(ranges);
        }
    }
}

/// What is gained by pairing two parts of sequences. It is 0 if they should not be paired.
fn worth(
    [left, right]: [&Part; 2],
    prints: [&Fingerprint; 2],
    budget: &mut Budget,
) -> Result<usize, Exhausted> {
    let sizes = prints.map(|print| print.0.len());
    // The `a` of `ab` is not the partner of `(?:ab)?`. The whole of `ab` is.
    if (left.shape == Shape::Atom || right.shape == Shape::Atom) && sizes != [1, 1] {
        return Ok(0);
    }
    let likeness = prints[0].likeness(prints[1], budget)?;
    if likeness >= RELATED {
        let bonus = if are_equal(left, right) { FULL } else { 0 };
        return Ok(likeness * (sizes[0] + sizes[1]) + bonus);
    }
    if sizes != [1, 1] {
        return Ok(0);
    }
    // A class that has gained or lost members is still the same class.
    let [a, b] = [left, right].map(|part| part.atoms().next().map_or(0, |a| ascii_members(a.node)));
    let shared = (a & b).count_ones() as usize;
    Ok(FULL * shared / ((a | b).count_ones() as usize).max(1))
}

/// Pairs the branches of two choices, in any order, the most alike first. The pairs are in the
/// order of the left.
pub(super) fn pair_in_any_order(
    prints: [&[Fingerprint]; 2],
    texts: [&[&str]; 2],
    budget: &mut Budget,
) -> Result<Vec<Pair>, Exhausted> {
    let mut partners = vec![None; prints[0].len()];
    let mut is_taken = vec![false; prints[1].len()];
    // Long lists of words are mostly unchanged, and those need not be compared each with each.
    let mut by_text = hashbrown::HashMap::<&str, Vec<usize>>::new();
    for (j, text) in texts[1].iter().enumerate().rev() {
        by_text.entry(text).or_default().push(j);
    }
    for (i, text) in texts[0].iter().enumerate() {
        if let Some(j) = by_text.get_mut(text).and_then(Vec::pop) {
            partners[i] = Some(j);
            is_taken[j] = true;
        }
    }

    let free: Vec<usize> = (0..is_taken.len()).filter(|&j| !is_taken[j]).collect();
    let mut candidates = Vec::new();
    for i in (0..partners.len()).filter(|&i| partners[i].is_none()) {
        for &j in &free {
            let likeness = prints[0][i].likeness(&prints[1][j], budget)?;
            if likeness >= RELATED {
                candidates.push((FULL - likeness, i.abs_diff(j), i, j));
            }
        }
    }
    candidates.sort_unstable();
    for (_, _, i, j) in candidates {
        if partners[i].is_none() && !is_taken[j] {
            partners[i] = Some(j);
            is_taken[j] = true;
        }
    }
    let pairs = partners.into_iter().enumerate();
    Ok(pairs.filter_map(|(i, j)| Some([i, j?])).collect())
}

/// The most pairs that are in order on the right too: a longest increasing subsequence.
pub(super) fn unmoved(pairs: &[Pair]) -> Vec<Pair> {
    // `ends[n]` is the pair that ends a run of `n + 1` with the least position on the right.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end][1] < pair[1]);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        if length == ends.len() {
            ends.push(index);
        } else {
            ends[length] = index;
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut run: Vec<Pair> = backwards.map(|index| pairs[index]).collect();
    run.reverse();
    run
}
