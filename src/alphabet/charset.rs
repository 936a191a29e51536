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
        // Each range is merged into the last one that is kept, if it overlaps or adjoins that.
        ranges.dedup_by(|(low, high), (_, kept_high)| {
            let touches = *low <= *kept_high + 1;
            if touches {
                *kept_high = (*high).max(*kept_high);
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

    /// The lowest member that is `code` or higher.
    fn first_from(&self, code: u32) -> Option<u32> {
        let ranges_below = self.ranges.partition_point(|&(_, high)| high < code);
        let &(low, _) = self.ranges.get(ranges_below)?;
        Some(low.max(code))
    }

    /// The first member in witness order.
    pub(crate) fn least(&self) -> Option<u32> {
        for (low, high) in READABLE {
            if let Some(code) = self.first_from(low.into())
                && code <= high.into()
            {
                return Some(code);
            }
        }
        self.first_from(0)
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub(crate) fn complement(&self) -> Self {
        let mut gaps = Vec::with_capacity(self.ranges.len() + 1);
        let mut gap_start = 0;
        for &(low, high) in &self.ranges {
            if gap_start < low {
                gaps.push((gap_start, low - 1));
            }
            gap_start = high + 1;
        }
        if gap_start <= Self::MAX {
            gaps.push((gap_start, Self::MAX));
        }
        Self { ranges: gaps }
    }

    pub(crate) fn intersect(&self, other: &Self) -> Self {
        self.complement().union(&other.complement()).complement()
    }

    /// The members of just one of the two.
    pub(crate) fn symmetric_difference(&self, other: &Self) -> Self {
        self.minus(other).union(&other.minus(self))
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
            let count = rng.usize(0..5);
            CharSet::from_ranges((0..count).map(|_| (rng.u32(0..40), rng.u32(0..40))))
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
