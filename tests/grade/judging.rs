//! Verdicts on answers that are large or are not plain automata, and doubts about the reference.

use samelang::grade::{Assignment, Credit, Verdict};
use samelang::{Builder, Word};

use crate::{asking_for, grade, mark, pattern};

#[test]
fn a_class_that_agrees_against_the_reference_is_reported() {
    let warnings = |answers: &[&str]| grade(&pattern("aa*"), answers).warnings;
    let expected = "3 of 5 answers agree with each other but not with the reference \
                    (group 1): check the reference on the empty word";
    assert_eq!(
        warnings(&["a*", "a*a*", "ε+aa*", "aa*", "b", "("]),
        [expected]
    );
    assert!(warnings(&["a*", "a*", "a*", "aa*", "aa*", "b"]).is_empty());
    let mut sparse = pattern("abab");
    sparse.credit = Credit::Similarity;
    assert_eq!(
        grade(&sparse, &["a"]).warnings,
        ["by similarity, an answer that accepts no word earns 99%"]
    );
}

#[test]
fn an_answer_too_large_to_minimise_still_gets_its_verdict() {
    let mut assignment = pattern("(a+b)*a");
    assignment.limits.max_states = Some(200);
    assignment.credit = Credit::Similarity;
    let tail = format!("(a+b)*a{}", "(a+b)".repeat(30));
    let book = grade(&assignment, &[&tail, "(a+b)*a"]);
    let large = &book.submissions[0];
    assert_eq!(large.verdict, Verdict::Different);
    assert_eq!(large.similarity, None);
    assert_eq!(large.group, None);
    assert_eq!(large.wrongly_rejected, [Word::from("a")]);
    assert_eq!(large.warnings.len(), 1);
    assert!(book.submissions[1].is_right());
    assert_eq!(
        book.warnings,
        ["1 wrong answer got no similarity, and so no credit"]
    );
    assignment.limits.max_states = Some(10);
    let hard = mark(&assignment, &format!("(a+b)*a+{tail}a"));
    assert!(
        hard.verdict == Verdict::Undecided && hard.score == 0.0 && hard.reason.is_some(),
        "{hard:?}"
    );
}

#[test]
fn an_engines_pattern_is_cut_down_only_to_an_alphabet_that_the_question_gives() {
    let mut assignment = pattern("b*");
    assignment.read.dialect = samelang::Dialect::Python;
    let verdicts = |assignment: &Assignment| {
        ["b+|", "[bc]*", ".*", "[^a]*"].map(|text| mark(assignment, text).verdict)
    };
    assert_eq!(
        verdicts(&assignment),
        [
            Verdict::Same,
            Verdict::Different,
            Verdict::Error,
            Verdict::Error
        ]
    );
    assignment.questions[0].requirements.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    assert_eq!(
        verdicts(&assignment),
        [
            Verdict::Same,
            Verdict::Different,
            Verdict::Different,
            Verdict::Same
        ]
    );
}

#[test]
fn machines_with_outputs_are_judged_and_grouped_by_their_outputs() {
    let mut builder = Builder::new();
    let even = builder.state("even");
    let odd = builder.state("odd");
    builder
        .start(even)
        .state_output(even, "0")
        .state_output(odd, "1")
        .edge(even, 'a', odd)
        .edge(odd, 'a', even);
    let answers = [
        "p q 0\nq p 1",
        "p q 0\nq p x",
        "p q 0\nq r x\nr q 0",
        "p q 0\nq p y",
    ]
    .map(|rows| format!("a output\n->{rows}"));
    let book = grade(&asking_for(builder.build().unwrap()), &answers);
    let marks: Vec<_> = book
        .submissions
        .iter()
        .map(|mark| (mark.score, mark.group.unwrap()))
        .collect();
    assert_eq!(marks, [(1.0, 2), (0.0, 1), (0.0, 1), (0.0, 3)]);
    assert!(
        book.to_string()
            .contains("\"x\" after \"a\", where it should be \"1\"")
    );
}
