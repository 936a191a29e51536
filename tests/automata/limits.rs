//! What a comparison does within a limit and at one, and when it asks a second algorithm.

use std::time::Duration;

use samelang::{Algorithm, Automaton, Expect, Limits, Options, Verdict};

use crate::counters::{chain, modulo};
use crate::engine::options;
use crate::families::{nth_from_end, shuffled_nfa};

fn at_most(states: usize) -> Limits {
    Limits::default().with_max_states(states)
}

#[test]
fn the_classic_blow_up_is_decided_with_few_states() {
    let options = Options::default().with_limits(at_most(100_000));
    let compare = |left: Automaton, right: Automaton| left.compare(&right, &options).unwrap();
    let result = compare(nth_from_end(100, 1), nth_from_end(100, 2));
    assert_eq!(result.verdict, Verdict::Same);
    let result = compare(shuffled_nfa(500, 1), shuffled_nfa(500, 2));
    assert_eq!(result.verdict, Verdict::Same);
    let result = compare(nth_from_end(100, 1), nth_from_end(101, 2));
    let witness = result.witness.unwrap();
    assert_eq!(witness.word.text(), "a".repeat(100));
    assert!(witness.shortest);
}

#[test]
fn a_witness_that_may_not_be_the_least_says_so() {
    let left = nth_from_end(30, 1);
    let right = nth_from_end(31, 2);
    let mut without_witness = 0;
    let mut not_least = 0;
    for states in (10..1_000).step_by(10) {
        let options = options(Expect::Same, Algorithm::Antichains).with_limits(at_most(states));
        let Some(witness) = left.compare(&right, &options).unwrap().witness else {
            without_witness += 1;
            continue;
        };
        if witness.word.text() != "a".repeat(30) {
            assert!(!witness.shortest);
            not_least += 1;
        }
    }
    assert!(without_witness > 0 && not_least > 0);
}

#[test]
fn a_limit_gives_undecided_and_names_itself() {
    let reason = |options: Options, [left, right]: [&Automaton; 2]| {
        let result = left.compare(right, &options).unwrap();
        assert_eq!(result.verdict, Verdict::Undecided);
        assert_eq!(result.relation, None);
        result.reason.unwrap()
    };
    let closure = |limits| options(Expect::Same, Algorithm::ForwardClosure).with_limits(limits);
    let long = chain(6_000);
    let table = options(Expect::Same, Algorithm::TableFill);
    assert!(reason(table, [&long, &long]).contains("at most 5000 states"));
    assert!(reason(closure(at_most(5_999)), [&long, &long]).contains("5999 states"));

    let hard = [&nth_from_end(40, 1), &nth_from_end(40, 2)];
    let no_time = Limits::default().with_timeout(Duration::ZERO);
    assert!(reason(closure(no_time), hard).contains("time limit"));
}

#[test]
fn auto_fills_the_table_when_the_closure_has_too_many_pairs() {
    let left = modulo(59, |state| state == 58);
    let right = modulo(61, |state| state == 60);
    let compare = |algorithm: Algorithm, states: usize| {
        let options = options(Expect::Disjoint, algorithm).with_limits(at_most(states));
        left.compare(&right, &options).unwrap()
    };
    let result = compare(Algorithm::Auto, 500);
    assert_eq!(result.algorithm, Algorithm::TableFill);
    assert_eq!(result.witness.unwrap().word.len(), 59 * 61 - 1);
    assert!(result.notes[0].starts_with("Decided by table-fill"));

    let result = compare(Algorithm::ForwardClosure, 500);
    assert!(result.reason.unwrap().contains("500 states"));

    // With no room for the combined DFA either, the closure's reason stands.
    let result = compare(Algorithm::Auto, 100);
    assert_eq!(result.algorithm, Algorithm::ForwardClosure);
    assert!(result.reason.is_some());
}

#[test]
fn a_cross_check_uses_refinement_where_no_table_fits() {
    let options = Options::default().with_cross_check(true);
    let thirds = |states: usize| modulo(states, |state| state % 3 == 0);
    for (states, other) in [(30, "table-fill"), (3_000, "refinement")] {
        let result = thirds(states).compare(&thirds(2 * states), &options);
        let note = format!("Cross-checked: forward-closure and {other} agree.");
        assert_eq!(result.unwrap().notes, [note]);
    }
    let pairs = [("q0", "q3"), ("q1", "q2")];
    let results = thirds(6).compare_states(&pairs, &options).unwrap();
    assert!(results[0].verdict.is_proven() && results[1].verdict.is_refuted());
    for result in results {
        assert!(result.notes[0].starts_with("Cross-checked"));
    }
    assert_eq!(thirds(6).state_classes(&options).unwrap().classes.len(), 3);
}
