//! The coarsest split of the code points that some sets can tell apart.
//!
//! Two patterns over all of Unicode usually distinguish a dozen classes, so machines work on those.

use super::symbol::rank;
use super::{Alphabet, CharSet, Letter, Symbol};

const OUTSIDE: Letter = Letter::NONE;

/// Classes of code points, numbered in the witness order of their least members.
#[derive(Clone, Debug)]
pub(crate) struct Classes {
    /// Where each run of code points in one class begins. The first begins at 0.
    starts: Vec<u32>,
    /// The class of each run.
    runs: Vec<Letter>,
    members: Vec<CharSet>,
    representatives: Vec<u32>,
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
        let bounds = sets
            .iter()
            .flat_map(|set| set.ranges())
            .flat_map(|&(low, high)| [low, high + 1]);
        let mut starts: Vec<u32> = [0]
            .into_iter()
            .chain(bounds)
            .filter(|&start| start <= CharSet::MAX)
            .collect();
        starts.sort();
        starts.dedup();

        // Each set moves its part of a block to a new block. `moved` remembers where to, and for
        // which set.
        let mut blocks = vec![0; starts.len()];
        let mut moved = vec![(usize::MAX, 0)];
        for (number, set) in sets.iter().enumerate() {
            for run in runs_in(&starts, set) {
                if moved[blocks[run]].0 != number {
                    moved[blocks[run]] = (number, moved.len());
                    moved.push((usize::MAX, 0));
                }
                blocks[run] = moved[blocks[run]].1;
            }
        }

        let mut ranges = vec![Vec::new(); moved.len()];
        for run in runs_in(&starts, universe) {
            ranges[blocks[run]].push((
                starts[run],
                starts.get(run + 1).map_or(CharSet::MAX, |next| next - 1),
            ));
        }
        let sets = ranges.into_iter().map(CharSet::from_ranges).enumerate();
        let mut classes: Vec<_> = sets
            .filter_map(|(block, set)| Some((set.least()?, block, set)))
            .collect();
        classes.sort_by_key(|class| rank(class.0));
        let mut letters = vec![OUTSIDE; moved.len()];
        for (letter, class) in classes.iter().enumerate() {
            letters[class.1] = Letter::new(letter);
        }
        let (representatives, members) = classes
            .into_iter()
            .map(|(least, _, set)| (least, set))
            .unzip();
        Self {
            starts,
            runs: blocks.iter().map(|&block| letters[block]).collect(),
            members,
            representatives,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// The class of a code point, unless it is outside the universe.
    pub(crate) fn letter(&self, code: u32) -> Option<Letter> {
        Some(self.runs[self.starts.partition_point(|&start| start <= code) - 1])
            .filter(|&letter| letter != OUTSIDE)
    }

    /// The classes, in order, that make up one of the sets given to [`Classes::new`].
    pub(crate) fn letters(&self, set: &CharSet) -> Vec<Letter> {
        let mut letters: Vec<Letter> = runs_in(&self.starts, set)
            .map(|run| self.runs[run])
            .collect();
        letters.retain(|&letter| letter != OUTSIDE);
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    pub(crate) fn members(&self, letter: Letter) -> &CharSet {
        &self.members[letter.index()]
    }

    /// The least member of a class in witness order.
    pub(crate) fn representative(&self, letter: Letter) -> u32 {
        self.representatives[letter.index()]
    }

    /// The representatives, whose letters are those of their classes.
    pub(crate) fn alphabet(&self) -> Alphabet {
        Alphabet::new(
            self.representatives
                .iter()
                .map(|&code| Symbol::from_code_point(code)),
        )
    }
}

/// The runs that begin inside `set`.
fn runs_in<'a>(starts: &'a [u32], set: &'a CharSet) -> impl Iterator<Item = usize> + 'a {
    let mut end = 0;
    set.ranges().iter().flat_map(move |&(low, high)| {
        // In a set with hundreds of ranges, the next one is nearly always a run or two further on.
        let near = starts[end..].iter().take(4).position(|&start| start >= low);
        let first =
            end + near.unwrap_or_else(|| starts[end..].partition_point(|&start| start < low));
        end = first
            + starts[first..]
                .iter()
                .take_while(|&&start| start <= high)
                .count();
        first..end
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_code_points_share_a_class_exactly_when_no_set_parts_them() {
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
            assert!(classes.representatives.is_sorted_by_key(|&code| rank(code)));
        }
    }
}
