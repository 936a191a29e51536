//! Wrong words, similarity and groups, checked against brute force where that is possible.

use std::cmp::Reverse;

use samelang::grade::{Credit, Mark};
use samelang::{Automaton, Word};

use crate::sketch::{Sketch, edge};
use crate::{asking_for, grade, mark, pattern, rounds, same};

/// Twice the states of a reference below, which is as far as its similarity looks.
const LONGEST: usize = 6;

/// Every word over `a`, `b` and `c` of up to `LONGEST` letters, least first.
fn all_words() -> Vec<String> {
    let mut words = vec![String::new()];
    let mut extended = 0;
    while words[extended].len() < LONGEST {
        for letter in ['a', 'b', 'c'] {
            words.push(format!("{}{letter}", words[extended]));
        }
        extended += 1;
    }
    words
}

/// What the two sides do with one word.
struct Fate<'a> {
    word: &'a str,
    should_accept: bool,
    is_accepted: bool,
}

impl Fate<'_> {
    fn is_wrong(&self) -> bool {
        self.should_accept != self.is_accepted
    }
}

fn fates<'a>(words: &'a [String], reference: &Automaton, answer: &Automaton) -> Vec<Fate<'a>> {
    let mut fates = Vec::new();
    for text in words {
        let word = Word::from(text.as_str());
        fates.push(Fate {
            word: text,
            should_accept: reference.accepts(&word),
            is_accepted: answer.accepts(&word),
        });
    }
    fates
}

/// Twice the states of the reference's minimal complete DFA.
fn longest_counted(reference: &Automaton, words: &[String]) -> usize {
    if !words
        .iter()
        .any(|word| reference.accepts(&word.as_str().into()))
    {
        return 2;
    }
    let minimal = reference
        .minimize(&Default::default())
        .unwrap()
        .into_automaton();
    2 * (minimal.states() + usize::from(!minimal.is_complete()))
}

fn exact_similarity(fates: &[Fate<'_>], longest: usize) -> f64 {
    let mut sum = 0.0;
    for length in 0..=longest {
        let mut counted = 0.0;
        let mut wrong = 0.0;
        for fate in fates.iter().filter(|fate| fate.word.len() == length) {
            // `c` is not one of the question's symbols.
            if fate.is_accepted || !fate.word.contains('c') {
                counted += 1.0;
                wrong += f64::from(fate.is_wrong());
            }
        }
        sum += wrong / counted;
    }
    1.0 - sum / (longest + 1) as f64
}

fn assert_lists_the_least_wrong_words(mark: &Mark, fates: &[Fate<'_>]) {
    for (listed, is_accepted) in [
        (&mark.wrongly_accepted, true),
        (&mark.wrongly_rejected, false),
    ] {
        let wrong = fates
            .iter()
            .filter(|fate| fate.is_wrong() && fate.is_accepted == is_accepted);
        let expected: Vec<&str> = wrong.take(3).map(|fate| fate.word).collect();
        let short = listed.iter().filter(|word| word.len() <= LONGEST);
        assert_eq!(short.map(Word::text).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn words_similarity_and_groups_agree_with_trying_every_word() {
    let mut rng = fastrand::Rng::with_seed(1);
    let words = all_words();
    for _ in 0..rounds(2_000) / 200 {
        let sketch = Sketch::random(&mut rng, 3);
        let reference = sketch.automaton();
        let mut sketches = vec![sketch; 12];
        for sketch in &mut sketches {
            for _ in 0..rng.usize(..3) {
                sketch.slip(&mut rng);
            }
        }
        let mut assignment = asking_for(reference.clone());
        assignment.credit = Credit::Similarity;
        assignment.questions[0].points = 10.0;
        let texts: Vec<String> = sketches.iter().map(Sketch::jflap).collect();
        let book = grade(&assignment, &texts);

        let answers: Vec<Automaton> = sketches.iter().map(Sketch::automaton).collect();
        let longest = longest_counted(&reference, &words);
        for (mark, answer) in book.submissions.iter().zip(&answers) {
            let fates = fates(&words, &reference, answer);
            assert_lists_the_least_wrong_words(mark, &fates);
            // Both the similarity and the score are rounded down.
            let exact = exact_similarity(&fates, longest);
            let similarity = mark.similarity.unwrap();
            assert!(
                (-1e-9..1.0001e-4).contains(&(exact - similarity)),
                "{exact} {similarity}"
            );
            assert!((-1e-9..0.01).contains(&(10.0 * similarity - mark.score)));
            let is_right = same(&reference, answer);
            assert_eq!(similarity == 1.0, is_right);
            assert_eq!(mark.score == 10.0, is_right);
            for (other_mark, other) in book.submissions.iter().zip(&answers) {
                assert_eq!(mark.group == other_mark.group, same(answer, other));
            }
        }
        assert!(
            book.groups
                .is_sorted_by_key(|group| Reverse(group.members.len()))
        );
    }
}

/// A cycle of states, which accepts by the length of a word.
fn counter(states: usize, accepts: impl Fn(usize) -> bool) -> Sketch {
    let mut edges = Vec::new();
    for state in 0..states {
        let next = (state + 1) % states;
        edges.extend([edge(state, "a", next), edge(state, "b", next)]);
    }
    Sketch {
        start: 0,
        accepting: (0..states).map(accepts).collect(),
        edges,
    }
}

#[test]
fn counts_past_128_bits_are_exact_and_a_rare_mistake_still_loses_marks() {
    let mut assignment = asking_for(counter(100, |state| state == 0).automaton());
    assignment.credit = Credit::Similarity;
    // Of the lengths 0 to 200, it is wrong on every word of 50 and of 150.
    assert_eq!(
        mark(&assignment, &counter(50, |state| state == 0).jflap()).similarity,
        Some(0.99)
    );
    let late = mark(
        &assignment,
        &counter(400, |state| state % 100 == 0 && state != 300).jflap(),
    );
    assert_eq!((late.similarity, late.score), (Some(0.9999), 0.99));
    assert_eq!(
        late.student_hint.unwrap(),
        "one change would make it right: look at which states are accepting"
    );
}

#[test]
fn the_references_size_counts_the_dead_state_that_the_questions_alphabet_needs() {
    // Over the lengths 0 to 4, the words without b are 1, 1/2, 1/4, 1/8 and 1/16 of all.
    let mut assignment = pattern("a*");
    assignment.questions[0].requirements.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    assert_eq!(mark(&assignment, "∅").similarity, Some(0.6125));
}
