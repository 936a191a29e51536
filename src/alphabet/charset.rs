//! Sets of code points, as sorted ranges.

use super::symbol::READABLE;

/// A set of code points. Surrogates are ordinary members.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CharSet {
    /// Inclusive, increasing, and neither overlapping nor adjacent.
    ranges: Vec<(u32, u32)>,
}

impl CharSet {
    pub(crate) const MAX: u32 = 0x10_FFFF;

    /// The union of inclusive ranges, in any order. A backward range is empty.
    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let clipped = ranges
            .into_iter()
            .map(|(low, high)| (low, high.min(Self::MAX)));
        let mut ranges: Vec<(u32, u32)> = clipped.filter(|(low, high)| low <= high).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges }
    }

    pub(crate) fn range(low: u32, high: u32) -> Self {
        Self::from_ranges([(low, high)])
    }

    pub(crate) fn single(code: u32) -> Self {
        Self::range(code, code)
    }

    pub(crate) fn all() -> Self {
        Self::range(0, Self::MAX)
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The number of members.
    pub(crate) fn len(&self) -> usize {
        self.ranges
            .iter()
            .map(|&(low, high)| (high - low + 1) as usize)
            .sum()
    }

    /// The members by code point.
    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.ranges.iter().flat_map(|&(low, high)| low..=high)
    }

    pub(crate) fn contains(&self, code: u32) -> bool {
        self.first_from(code) == Some(code)
    }

    fn first_from(&self, code: u32) -> Option<u32> {
        self.ranges
            .get(self.ranges.partition_point(|range| range.1 < code))
            .map(|range| range.0.max(code))
    }

    /// The first member in witness order.
    pub(crate) fn least(&self) -> Option<u32> {
        let readable = READABLE
            .iter()
            .find_map(|&(low, high)| self.first_from(low).filter(|&code| code <= high));
        readable.or_else(|| self.first_from(0))
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub(crate) fn complement(&self) -> Self {
        let starts = [0]
            .into_iter()
            .chain(self.ranges.iter().map(|range| range.1 + 1));
        let ends = self
            .ranges
            .iter()
            .map(|range| range.0)
            .chain([Self::MAX + 1]);
        Self {
            ranges: starts
                .zip(ends)
                .filter(|(start, end)| start < end)
                .map(|(start, end)| (start, end - 1))
                .collect(),
        }
    }

    pub(crate) fn intersect(&self, other: &Self) -> Self {
        self.complement().union(&other.complement()).complement()
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_membership() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = || {
            CharSet::from_ranges(
                (0..rng.usize(0..5))
                    .map(|_| (rng.u32(0..40), rng.u32(0..40)))
                    .collect::<Vec<_>>(),
            )
        };
        for _ in 0..500 {
            let (a, b) = (random(), random());
            for code in (0..42).chain([CharSet::MAX]) {
                let (x, y) = (a.iter().any(|c| c == code), b.iter().any(|c| c == code));
                let got = [a.union(&b), a.intersect(&b), a.minus(&b), a.complement()]
                    .map(|set| set.contains(code));
                assert_eq!(got, [x || y, x && y, x && !y, !x], "{a:?} {b:?} {code}");
            }
        }
    }

    #[test]
    fn the_least_member_is_the_most_readable() {
        assert_eq!(CharSet::all().least(), Some('a'.into()));
        assert_eq!(CharSet::range(0, 0x2f).least(), Some('!'.into()));
        assert_eq!(CharSet::range(5, 0x1f).least(), Some(5));
    }
}
