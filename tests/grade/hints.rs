//! Hints: the known kinds of mistake, and the one edit that repairs an answer.

use samelang::Labels;
use samelang::grade::Verdict;

use crate::sketch::{Sketch, edge};
use crate::{asking_for, grade, mark, pattern, rounds, same};

/// The instructor's hint, which is empty if there is none.
fn hint(reference: &str, answer: &str) -> String {
    mark(&pattern(reference), answer).hint.unwrap_or_default()
}

#[test]
fn one_slip_always_gets_a_hint_and_following_any_hint_makes_the_answer_right() {
    let slips_of = |student: usize| 1 + student % 2;
    let mut rng = fastrand::Rng::with_seed(2);
    let mut followed = 0;
    for _ in 0..rounds(2_000) / 40 {
        let states = rng.usize(2..7);
        let sketch = Sketch::random(&mut rng, states);
        let reference = sketch.automaton();
        let mut answers = vec![sketch; 20];
        for (student, answer) in answers.iter_mut().enumerate() {
            for _ in 0..slips_of(student) {
                answer.slip(&mut rng);
            }
        }
        let texts: Vec<String> = answers.iter().map(Sketch::jflap).collect();
        let book = grade(&asking_for(reference.clone()), &texts);
        for (student, (mark, answer)) in book.submissions.iter().zip(&answers).enumerate() {
            let hint = mark.hint.as_deref().unwrap_or_default();
            if hint.contains("one edit") {
                followed += 1;
                let repaired = answer.following(hint).automaton();
                assert!(same(&repaired, &reference), "{answer:?} {hint}");
            } else if slips_of(student) == 1 {
                assert_eq!(mark.verdict, Verdict::Same, "{answer:?} {reference:?}");
            }
        }
    }
    assert!(followed > 200);
}

#[test]
fn the_known_kinds_of_mistake_are_named() {
    assert!(hint("(a+b)*a", "ε+(a+b)*b").starts_with("it is the complement"));
    assert_eq!(hint("(a+b)*a", "ε+(a+b)*b+(a+b)*c(a+b+c)*"), "");
    assert_eq!(
        hint("(ab)*", "ab(ab)*"),
        "it is wrong only on the empty word"
    );
    let mut brief = pattern("(ab)*");
    brief.words = 1;
    let brief = mark(&brief, "abab(ab)*");
    assert_eq!((brief.hint, brief.wrongly_rejected.len()), (None, 1));
}

#[test]
fn labels_that_jflap_does_not_read_as_meant_are_named() {
    let one = |label| {
        Sketch {
            start: 0,
            accepting: vec![false, true],
            edges: vec![edge(0, label, 1), edge(1, label, 1)],
        }
        .jflap()
    };
    assert!(
        hint("(0+1)(0+1)*", &one("0,1")).starts_with("it would be right if \"0,1\" were a list")
    );
    assert!(hint("00*", &one("0 ")).starts_with("it would be right without the space"));
    assert!(hint("ε", &one("λ")).starts_with("it would be right if \"λ\" read nothing"));
    assert_eq!(hint("(0+1)(0+1)0*", &one("0,1")), "");
    let mut lists = pattern("(0+1)(0+1)*");
    assert_eq!(
        grade(&lists, &[one("0,1")]).warnings,
        ["1 answer would be right with --labels list"]
    );
    lists.read.labels = Labels::List;
    assert!(mark(&lists, &one("0, 1")).is_right());
}

#[test]
fn a_hint_adds_no_choice_where_a_dfa_is_required() {
    let mut assignment = pattern("(a+b)*ab");
    let answer = "a b\n->p p p\nq - r\n*r - -";
    assert!(
        mark(&assignment, answer)
            .hint
            .unwrap()
            .ends_with("add a transition from p on \"a\" to q")
    );
    assignment.questions[0].requirements.deterministic = true;
    assert_eq!(mark(&assignment, answer).hint, None);
}
