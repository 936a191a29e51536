//! The words on which an answer and the reference disagree: the first few, and how many there are
//! of each length.
//!
//! Both are read off the product of the two minimal DFAs, so nothing is enumerated.

use index_vec::IndexVec;

use super::language::Language;
use super::similarity::Disagreement;
use crate::alphabet::{Alphabet, Symbol, Word};
use crate::automaton::{Both, Dfa, Label, both, product};
use crate::equivalence::first_words;
use crate::limits::{Budget, Exhausted};

/// The labels of the product: which sides accept.
const NEITHER: Label = Label::new(0);
const REFERENCE_ONLY: Label = Label::new(1);
const ANSWER_ONLY: Label = Label::new(2);
const BOTH: Label = Label::new(3);

/// The labels on which the sides disagree.
const WRONG: [Label; 2] = [REFERENCE_ONLY, ANSWER_ONLY];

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
    /// Lists up to so many `words` each way. The two languages must differ, and `question` must
    /// have all the symbols of `reference`.
    pub(super) fn new(
        reference: &Language,
        answer: &Language,
        question: &Alphabet,
        words: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let alphabet = question.join(&answer.alphabet);
        let product = product_of(reference, answer, &alphabet, budget)?;

        // A second word is sought even if one is wanted, to tell whether the first is the only one.
        let [rejected, accepted] = first_words(&product, WRONG, words.max(2), budget)?;
        let is_only_empty_word = rejected.iter().chain(&accepted).all(|path| path.is_empty());
        let wrongly_rejected = rejected.iter().take(words).map(|path| alphabet.word(path));
        let wrongly_accepted = accepted.iter().take(words).map(|path| alphabet.word(path));

        let is_in_question = |symbol: &Symbol| question.letter(symbol).is_some();
        let is_native: IndexVec<_, _> = alphabet.symbols().iter().map(is_in_question).collect();
        let disagreement = Disagreement {
            product: &product,
            wrong_labels: WRONG,
            is_native: &is_native,
            longest: 2 * reference.states_over(question),
        };
        let never_agrees = product.labels.iter().all(|label| WRONG.contains(label));
        Ok(Self {
            wrongly_accepted: wrongly_accepted.collect(),
            wrongly_rejected: wrongly_rejected.collect(),
            similarity: disagreement.similarity(budget).ok(),
            is_complement: never_agrees && alphabet == *question,
            is_only_empty_word,
        })
    }
}

fn product_of(
    reference: &Language,
    answer: &Language,
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Dfa, Exhausted> {
    let reference = reference.machine(alphabet);
    let answer = answer.machine(alphabet);
    let starts = both(reference.start(), answer.start());
    let mut machines = Both(reference, answer);
    product(&mut machines, starts, budget, |arrival| {
        match arrival.labels.map(Label::accepts) {
            [false, false] => NEITHER,
            [true, false] => REFERENCE_ONLY,
            [false, true] => ANSWER_ONLY,
            [true, true] => BOTH,
        }
    })
}
