//! Every algorithm against the naive product, on seeded random machines.

use std::collections::{HashSet, VecDeque};

use fastrand::Rng;
use samelang::{
    Algorithm, Automaton, Comparison, Expect, Limits, Options, Relation, Verdict, Word,
};

use crate::counters::cycle;
use crate::naive::{Nfa, Transducer, least, spelled, words};

pub fn options(expect: Expect, algorithm: Algorithm) -> Options {
    Options::default()
        .with_expect(expect)
        .with_algorithm(algorithm)
}

pub fn witness_word(result: &Comparison) -> Option<Word> {
    result.witness.as_ref().map(|witness| witness.word.clone())
}

#[test]
fn every_algorithm_finds_the_least_witness_for_every_expectation() {
    let mut rng = Rng::with_seed(1);
    let mut verdicts = [0, 0];
    for _ in 0..400 {
        let [a, b] = Nfa::random_pair(&mut rng, 7);
        let [left, right] = [a.build(), b.build()];
        for &expect in Expect::ALL {
            let want = least(&a, &b, expect);
            verdicts[usize::from(want.is_some())] += 1;
            for &algorithm in Algorithm::ALL {
                let options = options(expect, algorithm).with_relation(false);
                let result = left.compare(&right, &options).unwrap();
                let case = format_args!("{expect} {algorithm} {a:?} {b:?}");
                assert_eq!(result.verdict.is_proven(), want.is_none(), "{case}");
                assert_eq!(witness_word(&result), want, "{case}");
                assert!(result.witness.is_none_or(|found| found.shortest), "{case}");
                let may_choose = algorithm == Algorithm::Auto || expect > Expect::Superset;
                assert!(result.algorithm == algorithm || may_choose);
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
}

#[test]
fn pruning_keeps_the_least_witness_on_larger_nfas() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let [a, b] = Nfa::random_pair(&mut rng, 16);
        let [left, right] = [a.build(), b.build()];
        for expect in [Expect::Same, Expect::Subset, Expect::Superset] {
            let want = least(&a, &b, expect);
            for algorithm in [Algorithm::Antichains, Algorithm::Congruence] {
                let result = left.compare(&right, &options(expect, algorithm)).unwrap();
                assert_eq!(result.reason, None, "{algorithm} {a:?} {b:?}");
                assert_eq!(witness_word(&result), want, "{algorithm} {a:?} {b:?}");
            }
        }
    }
}

#[test]
fn the_relation_and_each_side_s_own_word_are_right() {
    let mut rng = Rng::with_seed(3);
    let mut seen = HashSet::new();
    for _ in 0..400 {
        let [a, b] = Nfa::random_pair(&mut rng, 6);
        let only_left = least(&a, &b, Expect::Subset);
        let only_right = least(&a, &b, Expect::Superset);
        let common = least(&a, &b, Expect::Disjoint);
        let relation = match (&only_left, &only_right, common) {
            (None, None, _) => Relation::Same,
            (None, _, _) => Relation::Subset,
            (_, None, _) => Relation::Superset,
            (_, _, None) => Relation::Disjoint,
            _ => Relation::Overlap,
        };
        seen.insert(relation);
        let options = options(*rng.choice(Expect::ALL).unwrap(), Algorithm::Auto);
        let result = a.build().compare(&b.build(), &options).unwrap();
        assert_eq!(result.relation, Some(relation));
        assert_eq!(result.only_left, only_left);
        assert_eq!(result.only_right, only_right);
    }
    assert_eq!(seen.len(), Relation::ALL.len());
}

#[test]
fn machines_of_a_few_hundred_states_always_get_the_relation() {
    // The first word that both accept has 400 · 401 - 1 letters.
    let result = cycle(400).compare(&cycle(401), &Options::default());
    assert_eq!(result.unwrap().relation, Some(Relation::Overlap));
}

#[test]
fn a_depth_hides_exactly_the_longer_witnesses() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let [a, b] = Nfa::random_pair(&mut rng, 7);
        let depth = rng.usize(..4);
        let want = least(&a, &b, Expect::Same).filter(|word| word.len() <= depth);
        for &algorithm in Algorithm::ALL {
            let options = options(Expect::Same, algorithm).with_depth(depth);
            let result = a.build().compare(&b.build(), &options).unwrap();
            assert_eq!(witness_word(&result), want);
            assert_eq!(result.depth, Some(depth));
            assert_eq!(result.relation, None);
        }
    }
}

#[test]
fn moore_and_mealy_machines_differ_on_the_least_word_with_different_outputs() {
    let mut rng = Rng::with_seed(5);
    let long_words = words(3, 7);
    let short_words = words(3, 4);
    let defaults = Options::default();
    let mut differing = 0;
    for _ in 0..300 {
        let [a, b] = Transducer::random_pair(&mut rng);
        let [left, right] = [a.build(), b.build()];
        let differ_on = |word: &[usize]| a.last_output(word) != b.last_output(word);
        let want = long_words.iter().find(|word| differ_on(word));
        differing += usize::from(want.is_some());
        for &algorithm in Algorithm::ALL {
            let mut options = options(Expect::Same, algorithm);
            options.depth = rng.bool().then(|| rng.usize(..4));
            let longest = options.depth.unwrap_or(usize::MAX);
            let want = want
                .filter(|word| word.len() <= longest)
                .map(|word| spelled(word));
            let result = left.compare(&right, &options).unwrap();
            assert_eq!(result.reason, None, "{a:?} {b:?}");
            assert_eq!(witness_word(&result), want, "{a:?} {b:?}");
        }

        let difference = left.difference(&right, &defaults).unwrap();
        for word in &short_words {
            assert_eq!(difference.accepts(&spelled(word)), differ_on(word));
        }

        let minimal = right.minimize(&Limits::default()).unwrap().into_automaton();
        let result = minimal.compare(&right, &defaults).unwrap();
        assert_eq!(result.verdict, Verdict::Same, "{b:?}");
        let classes = minimal.state_classes(&defaults).unwrap().classes;
        assert_eq!(classes.len(), minimal.states());
    }
    assert!((100..280).contains(&differing), "{differing}");
}

/// Large tables are searched a block of pairs at a time, after a glance for an early difference.
#[test]
fn large_machines_give_the_same_witness_as_a_walk_of_the_product() {
    const SIZE: u32 = 6_000;
    let mut rng = Rng::with_seed(9);
    for round in 0..12 {
        let next: Vec<u32> = (0..2 * SIZE).map(|_| rng.u32(..SIZE)).collect();
        let accepting: Vec<bool> = (0..SIZE).map(|_| rng.bool()).collect();
        // The first rounds change only successors of the start, for an early difference.
        let cells = if round < 4 { 2 } else { next.len() };
        let mut flipped = accepting.clone();
        for _ in 0..round % 4 {
            flipped[next[rng.usize(..cells)] as usize] ^= true;
        }
        let [left, right] = [&accepting, &flipped]
            .map(|labels| Automaton::from_table(['a', 'b'], next.clone(), labels).unwrap());
        let want = least_word_to(&next, |state| accepting[state] != flipped[state]);
        let result = left.compare(&right, &Options::default()).unwrap();
        assert_eq!(result.reason, None);
        assert_eq!(result.witness.map(|found| found.word.text()), want);
    }
}

/// The least word that leads to a goal, in a table over `a` and `b`.
fn least_word_to(next: &[u32], is_goal: impl Fn(usize) -> bool) -> Option<String> {
    let mut queue = VecDeque::from([(0, String::new())]);
    let mut seen = HashSet::new();
    while let Some((state, word)) = queue.pop_front() {
        if is_goal(state) {
            return Some(word);
        }
        if seen.insert(state) {
            queue.push_back((next[2 * state] as usize, word.clone() + "a"));
            queue.push_back((next[2 * state + 1] as usize, word + "b"));
        }
    }
    None
}

#[test]
fn a_table_in_memory_is_checked_and_may_list_its_symbols_in_any_order() {
    let ends_in_a = Automaton::from_table(['b', 'a'], vec![0, 1, 0, 1], &[false, true]).unwrap();
    assert!(ends_in_a.accepts(&"ba".into()) && !ends_in_a.accepts(&"ab".into()));
    let message = |symbols: [char; 2], next: Vec<u32>| {
        Automaton::from_table(symbols, next, &[true])
            .unwrap_err()
            .to_string()
    };
    assert_eq!(message(['a', 'a'], vec![0, 0]), "a symbol is listed twice");
    assert_eq!(
        message(['a', 'b'], vec![0]),
        "1 state and 2 symbols need 2 cells, not 1"
    );
    assert_eq!(
        message(['a', 'b'], vec![0, 1]),
        "there is no state 1: the last is 0"
    );
}
