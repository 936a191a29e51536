//! What an answer must be besides right.

use samelang::grade::{Credit, Form};

use crate::sketch::{Sketch, edge};
use crate::{mark, pattern};

#[test]
fn each_unmet_requirement_names_its_place_and_earns_nothing() {
    let mut assignment = pattern("a*");
    assignment.credit = Credit::Similarity;
    let wanted = &mut assignment.questions[0].requirements;
    wanted.complete = true;
    wanted.minimal = true;
    wanted.at_most_states = Some(2);
    wanted.alphabet = Some(vec!['a'.into(), 'b'.into()]);
    let word = Sketch {
        start: 0,
        accepting: vec![true],
        edges: vec![edge(0, "a", 0), edge(0, "ba", 0)],
    }
    .jflap();
    for (answer, unmet) in [
        ("a b\n->*p p d\nd d d", ""),
        (
            "a\n->*p p",
            "not complete: state p has no transition on \"b\"",
        ),
        (
            "a b c\n->*p p d -\nd d d d",
            "outside the alphabet: state d reads \"c\"",
        ),
        (
            "a b\n->*p {p,d} d\nd d d",
            "not deterministic: state p goes to both p and d on \"a\"",
        ),
        (
            "a b ε\n->*p p d d\nd d d -",
            "not deterministic: state p has an empty move to d",
        ),
        (
            "a b\n->*p p d\n->d d d",
            "not deterministic: both p and d are start states",
        ),
        (
            "a b\n->*p p p\nd d d",
            "not minimal: no word leads to state d",
        ),
        (
            "a b\n->*p q d\n*q p d\nd d d",
            "not minimal: states p and q are equivalent|\
             too many states: 3, where the limit is 2",
        ),
        (
            &word,
            "not deterministic: state q0 reads \"ba\", which is more than one symbol|\
             not complete: state q0 has no transition on \"b\"",
        ),
        (
            "a*",
            "wrong form: the answer must be an automaton, not an expression",
        ),
    ] {
        let mark = mark(&assignment, answer);
        assert_eq!(mark.unmet.join("|"), unmet, "{answer}");
        assert_eq!(mark.score, f64::from(unmet.is_empty()), "{answer}");
    }
}

#[test]
fn a_minimal_answer_may_have_a_dead_state_or_not() {
    let mut partial = pattern("ab");
    partial.questions[0].requirements.minimal = true;
    assert!(mark(&partial, "a b\n->p q -\nq - r\n*r - -").is_right());
    assert!(mark(&partial, "a b\n->p q d\nq - r\n*r - -\nd - -").is_right());
}

#[test]
fn an_expression_can_be_required() {
    let mut expression = pattern("a*");
    expression.questions[0].requirements.form = Some(Form::Expression);
    assert_eq!(mark(&expression, "a*a*").score, 1.0);
    assert_eq!(mark(&expression, "a\n->*p p").score, 0.0);
}
