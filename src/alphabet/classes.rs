//! The coarsest split of the code points that some sets can tell apart.
//!
//! Two patterns over all of Unicode usually distinguish a dozen classes, so machines work on those.

use index_vec::{IndexVec, index_vec};

use super::symbol::rank;
use super::{CharSet, Letter};
use crate::id::id_type;

/// The letter of the code points that are outside the universe.
const OUTSIDE: Letter = Letter::NONE;

id_type! {
    /// A class while the partition is being refined. It may end up empty, or outside the universe.
    struct BlockId;
}

/// Classes of code points, numbered in the witness order of their least members.
#[derive(Clone, Debug)]
pub(crate) struct Classes {
    intervals: Intervals,
    /// The class of each interval.
    letters: Vec<Letter>,
    members: IndexVec<Letter, CharSet>,
    representatives: IndexVec<Letter, u32>,
}

impl Classes {
    /// Splits `universe` so that each of `sets` holds a class either whole or not at all.
    pub(crate) fn new<'a>(
        universe: &'a CharSet,
        sets: impl IntoIterator<Item = &'a CharSet>,
    ) -> Self {
        let mut sets: Vec<&CharSet> = sets.into_iter().chain([universe]).collect();
        sets.sort();
        sets.dedup();
        let intervals = Intervals::new(&sets);
        let partition = Partition::new(&intervals, &sets);
        let mut blocks = partition.blocks_within(universe, &intervals);
        blocks.sort_by_key(|block| rank(block.least));

        let mut members = IndexVec::with_capacity(blocks.len());
        let mut representatives = IndexVec::with_capacity(blocks.len());
        let mut letter_of: IndexVec<BlockId, Letter> = index_vec![OUTSIDE; partition.blocks];
        for block in blocks {
            letter_of[block.id] = members.push(block.members);
            representatives.push(block.least);
        }
        let letters = partition.block_of.iter().map(|&block| letter_of[block]);
        Self {
            intervals,
            letters: letters.collect(),
            members,
            representatives,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// The class of a code point, unless it is outside the universe.
    pub(crate) fn letter(&self, code: u32) -> Option<Letter> {
        let letter = self.letters[self.intervals.containing(code)];
        (letter != OUTSIDE).then_some(letter)
    }

    /// The classes, in order, that make up one of the sets given to [`Classes::new`].
    pub(crate) fn letters(&self, set: &CharSet) -> Vec<Letter> {
        let intervals = self.intervals.within(set);
        let mut letters: Vec<Letter> = intervals.map(|interval| self.letters[interval]).collect();
        letters.retain(|&letter| letter != OUTSIDE);
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    pub(crate) fn members(&self, letter: Letter) -> &CharSet {
        &self.members[letter]
    }

    /// The least member of a class in witness order.
    pub(crate) fn representative(&self, letter: Letter) -> u32 {
        self.representatives[letter]
    }
}

/// All code points, cut wherever a range of some set begins or ends. An interval goes by its
/// position.
#[derive(Clone, Debug)]
struct Intervals {
    /// Where each begins, in increasing order. The first begins at 0.
    starts: Vec<u32>,
}

impl Intervals {
    fn new(sets: &[&CharSet]) -> Self {
        let mut starts = vec![0];
        for set in sets {
            for &(low, high) in set.ranges() {
                starts.push(low);
                if high < CharSet::MAX {
                    starts.push(high + 1);
                }
            }
        }
        // The stable sort is the fast one here, since each set's part is in order already.
        starts.sort();
        starts.dedup();
        Self { starts }
    }

    fn len(&self) -> usize {
        self.starts.len()
    }

    /// The first and the last code point of an interval.
    fn range(&self, interval: usize) -> (u32, u32) {
        let next_start = self.starts.get(interval + 1);
        let last = next_start.map_or(CharSet::MAX, |start| start - 1);
        (self.starts[interval], last)
    }

    fn containing(&self, code: u32) -> usize {
        self.starts.partition_point(|&start| start <= code) - 1
    }

    /// The intervals that begin inside `set`, in order.
    fn within(&self, set: &CharSet) -> impl Iterator<Item = usize> {
        // The ranges are in order too, so each search goes on from the end of the last.
        let mut end = 0;
        set.ranges().iter().flat_map(move |&(low, high)| {
            let first = end + count_below(&self.starts[end..], low);
            let inside = self.starts[first..]
                .iter()
                .take_while(|&&start| start <= high);
            end = first + inside.count();
            first..end
        })
    }
}

/// How many of some sorted code points are less than `bound`.
fn count_below(sorted: &[u32], bound: u32) -> usize {
    // In a set with hundreds of ranges, the next one is nearly always an interval or two further
    // on.
    const NEAR: usize = 4;
    match sorted.iter().take(NEAR).position(|&code| code >= bound) {
        Some(count) => count,
        None => sorted.partition_point(|&code| code < bound),
    }
}

/// The intervals in blocks. Two share a block exactly if each set holds both or neither.
struct Partition {
    /// The block of each interval.
    block_of: Vec<BlockId>,
    /// How many blocks there are, counting empty ones.
    blocks: usize,
}

/// A part of a block that has moved to a new one.
#[derive(Clone, Copy)]
struct Split {
    /// The position of the set that holds this part.
    by_set: usize,
    new_block: BlockId,
}

/// A block that is not empty.
struct Block {
    id: BlockId,
    members: CharSet,
    /// The first member in witness order.
    least: u32,
}

impl Partition {
    fn new(intervals: &Intervals, sets: &[&CharSet]) -> Self {
        // All intervals start in one block. Each set then moves its part of each block to a new
        // one.
        let mut last_split: IndexVec<BlockId, Option<Split>> = IndexVec::new();
        let mut block_of = vec![last_split.push(None); intervals.len()];
        for (by_set, set) in sets.iter().enumerate() {
            for interval in intervals.within(set) {
                let block = block_of[interval];
                block_of[interval] = match last_split[block] {
                    Some(split) if split.by_set == by_set => split.new_block,
                    _ => {
                        let new_block = last_split.push(None);
                        last_split[block] = Some(Split { by_set, new_block });
                        new_block
                    }
                };
            }
        }
        Self {
            block_of,
            blocks: last_split.len(),
        }
    }

    /// The blocks that make up one of the sets.
    fn blocks_within(&self, set: &CharSet, intervals: &Intervals) -> Vec<Block> {
        let mut ranges: IndexVec<BlockId, Vec<(u32, u32)>> = index_vec![Vec::new(); self.blocks];
        for interval in intervals.within(set) {
            ranges[self.block_of[interval]].push(intervals.range(interval));
        }
        let mut blocks = Vec::new();
        for (id, ranges) in ranges.into_iter_enumerated() {
            let members = CharSet::from_ranges(ranges);
            if let Some(least) = members.least() {
                blocks.push(Block { id, members, least });
            }
        }
        blocks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_code_points_share_a_class_exactly_when_no_set_separates_them() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let mut range = || (rng.u32(20..130), rng.u32(20..130));
            let sets: Vec<CharSet> = (0..4)
                .map(|_| CharSet::from_ranges([range(), range()]))
                .collect();
            let classes = Classes::new(&CharSet::range(30, 120), &sets);
            for a in 30..=120 {
                for b in 30..=120 {
                    let alike = sets.iter().all(|set| set.contains(a) == set.contains(b));
                    assert_eq!(classes.letter(a) == classes.letter(b), alike);
                }
                let letter = classes.letter(a).unwrap();
                assert!(rank(classes.representative(letter)) <= rank(a));
                assert_eq!(
                    classes.letters(&sets[0]).contains(&letter),
                    sets[0].contains(a)
                );
            }
            assert_eq!(classes.letter(121), None);
            assert!(
                classes
                    .representatives
                    .iter()
                    .is_sorted_by_key(|&code| rank(code))
            );
        }
    }
}
