//! The similarity of a wrong answer: one minus the mean share of words that it gets wrong, over
//! short lengths.
//!
//! The share is among the words over the question's own letters, and any others that the answer
//! accepts. So a stray symbol cannot dilute it with words that both sides reject. Words are counted
//! exactly, in `u128` where they fit and otherwise in big integers.

use std::ops::{AddAssign, Sub};

use index_vec::IndexVec;
use num_bigint::BigUint;

use crate::alphabet::Letter;
use crate::automaton::{Dfa, Label, StateId};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};

/// Added before rounding down, so that 28.999999999999996 does not lose a whole unit.
pub(super) const ROUNDING_SLACK: f64 = 1e-7;

/// A similarity is a whole number of these parts of one.
const PARTS: f64 = 10_000.0;

/// The most work that is charged for counting. It is more than grading ever allows.
const MAX_WORK: usize = 1 << 30;

/// Where an answer and the reference disagree.
pub(super) struct Disagreement<'a> {
    /// The product of the two.
    pub(super) product: &'a Dfa,
    /// The labels of the states in which only one of them accepts.
    pub(super) wrong_labels: [Label; 2],
    /// Whether each letter is in the question's alphabet.
    pub(super) is_native: &'a IdSlice<Letter, bool>,
    /// The lengths from 0 to this one count.
    pub(super) longest: usize,
}

impl Disagreement<'_> {
    /// Rounded down, and always below 1.
    pub(super) fn similarity(&self, budget: &mut Budget) -> Result<f64, Exhausted> {
        // No count is more than the number of words of the longest length.
        let bits_per_letter = (self.product.letters.max(1) as f64).log2();
        let bits = (self.longest as f64 * bits_per_letter) as usize + 1;
        let fits_u128 = bits < 127;

        let passes: usize = if self.has_stray_letters() { 2 } else { 1 };
        let sums = passes
            .saturating_mul(self.longest)
            .saturating_mul(self.product.next.len());
        let work_per_sum = if fits_u128 { 1 } else { 3 + bits / 256 };
        budget.spend(sums.saturating_mul(work_per_sum).min(MAX_WORK))?;

        let wrong_share = if fits_u128 {
            self.mean_share::<u128>()
        } else {
            self.mean_share::<BigUint>()
        };
        let parts = ((1.0 - wrong_share) * PARTS + ROUNDING_SLACK).floor();
        Ok(parts.clamp(0.0, PARTS - 1.0) / PARTS)
    }

    fn has_stray_letters(&self) -> bool {
        self.is_native.contains(&false)
    }

    fn mean_share<N: Count>(&self) -> f64 {
        let wrong_native = self.count_wrong::<N>(|letter| self.is_native[letter]);
        let wrong = if self.has_stray_letters() {
            &self.count_wrong::<N>(|_| true)
        } else {
            &wrong_native
        };
        let native_letters = self.is_native.iter().filter(|&&native| native).count();
        let mut native_words = N::from(1);
        let mut sum = 0.0;
        for length in 0..=self.longest {
            // The reference rejects every word with a stray letter, so the wrong ones among them
            // are those that the answer accepts.
            let mut words = wrong[length].clone() - wrong_native[length].clone();
            words += &native_words;
            sum += wrong[length].share_of(&words);
            // Past the longest length, the count might not fit.
            if length < self.longest {
                native_words = native_words.times(native_letters);
            }
        }
        sum / (self.longest + 1) as f64
    }

    /// For each length, the number of words over the allowed letters on which the sides disagree.
    fn count_wrong<N: Count>(&self, is_allowed: impl Fn(Letter) -> bool) -> Vec<N> {
        let product = self.product;
        let one_if_wrong = |label| N::from(u8::from(self.wrong_labels.contains(label)));
        // How many words of the current length lead from each state to a disagreement.
        let mut counts: IndexVec<StateId, N> = product.labels.iter().map(one_if_wrong).collect();
        let mut next_counts = counts.clone();
        let zero = N::default();
        let mut by_length = vec![counts[product.start].clone()];
        for _ in 0..self.longest {
            for (state, sum) in next_counts.iter_mut_enumerated() {
                // Unlike an assignment, this keeps a big integer's memory.
                sum.clone_from(&zero);
                for (letter, &to) in Letter::all(product.letters).zip(product.row(state)) {
                    if is_allowed(letter) {
                        *sum += &counts[to];
                    }
                }
            }
            std::mem::swap(&mut counts, &mut next_counts);
            by_length.push(counts[product.start].clone());
        }
        by_length
    }
}

/// A whole number that is large enough for the counts.
trait Count: Clone + Default + From<u8> + for<'a> AddAssign<&'a Self> + Sub<Output = Self> {
    fn times(&self, factor: usize) -> Self;

    /// This over `whole`, which is no smaller. Zero if both are.
    fn share_of(&self, whole: &Self) -> f64;
}

impl Count for u128 {
    fn times(&self, factor: usize) -> Self {
        self * factor as u128
    }

    fn share_of(&self, whole: &Self) -> f64 {
        *self as f64 / (*whole).max(1) as f64
    }
}

impl Count for BigUint {
    fn times(&self, factor: usize) -> Self {
        self * factor
    }

    fn share_of(&self, whole: &Self) -> f64 {
        // This many leading bits fit in a `u128`, and are more than an `f64` can tell apart.
        const KEPT_BITS: u64 = 100;
        let dropped = whole.bits().saturating_sub(KEPT_BITS);
        let leading = |number: &Self| u128::try_from(number >> dropped).unwrap_or(u128::MAX);
        leading(self).share_of(&leading(whole))
    }
}
