//! The words on which an answer and the reference disagree: the first few, and how many there are
//! of each length.
//!
//! Both are read off the product of the two minimal DFAs, so nothing is enumerated.

use std::ops::AddAssign;

use num_bigint::BigUint;

use super::language::Language;
use crate::alphabet::{Alphabet, Word};
use crate::automaton::{Both, Dfa, Label, StateId, both, product};
use crate::equivalence::first_words;
use crate::limits::{Budget, Exhausted};

/// The labels of the product: which sides accept.
const NEITHER: Label = Label::new(0);
const REFERENCE_ONLY: Label = Label::new(1);
const ANSWER_ONLY: Label = Label::new(2);
const BOTH: Label = Label::new(3);

/// How an answer's language differs from the reference's.
#[derive(Clone, Debug, Default)]
pub(super) struct Difference {
    pub(super) wrongly_accepted: Vec<Word>,
    pub(super) wrongly_rejected: Vec<Word>,
    /// Nothing if counting would take too long.
    pub(super) similarity: Option<f64>,
    pub(super) is_complement: bool,
    pub(super) is_only_empty_word: bool,
}

impl Difference {
    /// The two languages must differ. `question` has all the symbols of `reference`.
    pub(super) fn new(
        [reference, answer]: [&Language; 2],
        question: &Alphabet,
        words: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let alphabet = question.join(&answer.alphabet);
        let product = both_at_once([reference, answer], &alphabet, budget)?;
        // A second word is sought even if one is wanted, to tell whether the first is the only one.
        let [mut wrongly_rejected, mut wrongly_accepted] = first_words(
            &product,
            [REFERENCE_ONLY, ANSWER_ONLY],
            words.max(2),
            budget,
        )?
        .map(|paths| {
            paths
                .iter()
                .map(|path| alphabet.word(path))
                .collect::<Vec<_>>()
        });
        let is_only_empty_word = wrongly_accepted
            .iter()
            .chain(&wrongly_rejected)
            .all(Word::is_empty);
        wrongly_accepted.truncate(words);
        wrongly_rejected.truncate(words);
        let is_native: Vec<bool> = alphabet
            .symbols()
            .iter()
            .map(|symbol| question.letter(symbol).is_some())
            .collect();
        let agrees = product
            .labels
            .iter()
            .any(|&label| label == NEITHER || label == BOTH);
        Ok(Self {
            wrongly_accepted,
            wrongly_rejected,
            similarity: similarity(
                &product,
                &is_native,
                2 * reference.states_over(question),
                budget,
            )
            .ok(),
            is_complement: !agrees && alphabet == *question,
            is_only_empty_word,
        })
    }
}

/// The product of the two, with the start first.
fn both_at_once(
    sides: [&Language; 2],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Dfa, Exhausted> {
    let [reference, answer] = sides.map(|language| language.machine(alphabet));
    let starts = both(reference.start(), answer.start());
    product(
        &mut Both(reference, answer),
        starts,
        budget,
        |arrival| match arrival.labels.map(Label::accepts) {
            [false, false] => NEITHER,
            [true, false] => REFERENCE_ONLY,
            [false, true] => ANSWER_ONLY,
            [true, true] => BOTH,
        },
    )
}

/// One minus the mean share of wrong words over the lengths from 0 to `longest`, rounded down, and
/// always below 1.
///
/// The share is among the words over the question's own letters, and any others that the answer
/// accepts. So a stray symbol cannot dilute it with words that both sides reject.
fn similarity(
    product: &Dfa,
    is_native: &[bool],
    longest: usize,
    budget: &mut Budget,
) -> Result<f64, Exhausted> {
    let bits = (longest as f64 * (product.letters.max(1) as f64).log2()) as usize + 1;
    let passes = if is_native.contains(&false) { 2 } else { 1 };
    let is_small = bits < 127;
    let per_sum = if is_small { 1 } else { 3 + bits / 256 };
    budget.spend(
        [passes, longest, product.next.len(), per_sum]
            .into_iter()
            .fold(1, usize::saturating_mul)
            .min(1 << 30),
    )?;
    let wrong = match is_small {
        true => mean_share::<u128>(product, is_native, longest),
        false => mean_share::<BigUint>(product, is_native, longest),
    };
    Ok(((1.0 - wrong) * 1e4 + 1e-7).floor().clamp(0.0, 9_999.0) / 1e4)
}

/// A whole number that is large enough for the counts.
trait Count:
    Clone + Default + From<u8> + for<'a> AddAssign<&'a Self> + std::ops::Sub<Output = Self>
{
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
        let leading = |number: &Self| {
            u128::try_from(number >> whole.bits().saturating_sub(100)).unwrap_or(u128::MAX)
        };
        leading(self).share_of(&leading(whole))
    }
}

fn mean_share<N: Count>(product: &Dfa, is_native: &[bool], longest: usize) -> f64 {
    let native = wrong_words::<N>(product, |letter| is_native[letter], longest);
    let all = if is_native.contains(&false) {
        &wrong_words::<N>(product, |_| true, longest)
    } else {
        &native
    };
    let letters = is_native.iter().filter(|&&is_native| is_native).count();
    let (mut words, mut sum) = (N::from(1), 0.0);
    for (length, (native, all)) in native.iter().zip(all).enumerate() {
        let mut among = all.clone() - native.clone();
        among += &words;
        sum += all.share_of(&among);
        if length < longest {
            words = words.times(letters);
        }
    }
    sum / (longest + 1) as f64
}

/// For each length, the number of words over the allowed letters on which the sides disagree.
fn wrong_words<N: Count>(
    product: &Dfa,
    is_allowed: impl Fn(usize) -> bool,
    longest: usize,
) -> Vec<N> {
    let is_wrong = |&label: &Label| u8::from(label == REFERENCE_ONLY || label == ANSWER_ONLY);
    // How many words of the current length lead from each state to a disagreement.
    let mut counts: Vec<N> = product.labels.iter().map(is_wrong).map(N::from).collect();
    let (mut longer, zero) = (counts.clone(), N::default());
    let mut by_length = vec![counts[0].clone()];
    for _ in 0..longest {
        for (state, sum) in StateId::all(product.states()).zip(&mut longer) {
            sum.clone_from(&zero);
            let row = product
                .row(state)
                .iter()
                .enumerate()
                .filter(|&(letter, _)| is_allowed(letter));
            row.for_each(|(_, &to)| *sum += &counts[to.index()]);
        }
        std::mem::swap(&mut counts, &mut longer);
        by_length.push(counts[0].clone());
    }
    by_length
}
