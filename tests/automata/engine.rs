//! Every algorithm against the naive product, on seeded random machines.

use std::time::Duration;

use fastrand::Rng;
use samelang::{Algorithm, Automaton, Expect, Format, Limits, Options, Relation, Verdict, Word};

use crate::families::{nth_from_end, shuffled_nfa};
use crate::naive::{Nfa, Transducer, least, spelled, words};

fn options(expect: Expect, algorithm: Algorithm) -> Options {
    let mut options = Options::default();
    (options.expect, options.algorithm) = (expect, algorithm);
    options
}

/// A DFA that counts `a` up to `length`, and then wraps round or stays. Only the last state
/// accepts.
fn counter(length: u32, wraps: bool) -> Automaton {
    let next = (1..=length)
        .map(|next| {
            if wraps {
                next % length
            } else {
                next.min(length - 1)
            }
        })
        .collect();
    Automaton::from_table(
        ['a'],
        next,
        &(1..=length)
            .map(|state| state == length)
            .collect::<Vec<_>>(),
    )
    .unwrap()
}

#[test]
fn every_algorithm_finds_the_least_witness_for_every_expectation() {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), [0, 0]);
    for _ in 0..400 {
        let [a, b] = Nfa::random_pair(&mut rng, 7);
        let (left, right) = (a.build(), b.build());
        for &expect in Expect::ALL {
            let want = least(&a, &b, expect);
            verdicts[usize::from(want.is_some())] += 1;
            for &algorithm in Algorithm::ALL {
                let mut options = options(expect, algorithm);
                options.relation = false;
                let result = left.compare(&right, &options).unwrap();
                assert_eq!(
                    result.verdict.is_proven(),
                    want.is_none(),
                    "{expect} {algorithm} {a:?} {b:?}"
                );
                assert_eq!(
                    result.witness.map(|found| (found.word, found.shortest)),
                    want.clone().map(|word| (word, true)),
                    "{expect} {algorithm} {a:?} {b:?}"
                );
                assert!(
                    result.algorithm == algorithm
                        || algorithm == Algorithm::Auto
                        || expect > Expect::Superset
                );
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
        for expect in [Expect::Same, Expect::Subset, Expect::Superset] {
            let want = least(&a, &b, expect);
            for algorithm in [Algorithm::Antichains, Algorithm::Congruence] {
                let result = a
                    .build()
                    .compare(&b.build(), &options(expect, algorithm))
                    .unwrap();
                assert_eq!(
                    (result.reason, result.witness.map(|found| found.word)),
                    (None, want.clone()),
                    "{algorithm} {a:?} {b:?}"
                );
            }
        }
    }
}

#[test]
fn the_relation_and_each_side_s_own_word_are_right() {
    let (mut rng, mut seen) = (Rng::with_seed(3), std::collections::HashSet::new());
    for _ in 0..400 {
        let [a, b] = Nfa::random_pair(&mut rng, 6);
        let [only_left, only_right, common] = [Expect::Subset, Expect::Superset, Expect::Disjoint]
            .map(|expect| least(&a, &b, expect));
        let relation = match (&only_left, &only_right, common) {
            (None, None, _) => Relation::Same,
            (None, _, _) => Relation::Subset,
            (_, None, _) => Relation::Superset,
            (_, _, None) => Relation::Disjoint,
            _ => Relation::Overlap,
        };
        seen.insert(relation);
        let result = a
            .build()
            .compare(
                &b.build(),
                &options(*rng.choice(Expect::ALL).unwrap(), Algorithm::Auto),
            )
            .unwrap();
        assert_eq!(
            (result.relation, result.only_left, result.only_right),
            (Some(relation), only_left, only_right)
        );
    }
    assert_eq!(seen.len(), Relation::ALL.len());
}

#[test]
fn machines_of_a_few_hundred_states_always_get_the_relation() {
    // The first word that both accept has 400 · 401 - 1 letters.
    let result = counter(400, true)
        .compare(&counter(401, true), &Options::default())
        .unwrap();
    assert_eq!(result.relation, Some(Relation::Overlap));
}

#[test]
fn a_depth_hides_exactly_the_longer_witnesses() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let ([a, b], depth) = (Nfa::random_pair(&mut rng, 7), rng.usize(..4));
        let want = least(&a, &b, Expect::Same).filter(|word| word.len() <= depth);
        for &algorithm in Algorithm::ALL {
            let mut options = options(Expect::Same, algorithm);
            options.depth = Some(depth);
            let result = a.build().compare(&b.build(), &options).unwrap();
            assert_eq!(
                (
                    result.witness.map(|found| found.word),
                    result.depth,
                    result.relation
                ),
                (want.clone(), Some(depth), None)
            );
        }
    }
}

#[test]
fn moore_and_mealy_machines_differ_on_the_least_word_with_different_outputs() {
    let (mut rng, all, mut differing) = (Rng::with_seed(5), words(3, 7), 0);
    for _ in 0..300 {
        let [a, b] = Transducer::random_pair(&mut rng);
        let want = all
            .iter()
            .find(|word| a.last_output(word) != b.last_output(word))
            .map(|word| spelled(word));
        differing += usize::from(want.is_some());
        for &algorithm in Algorithm::ALL {
            let mut options = options(Expect::Same, algorithm);
            options.depth = rng.bool().then(|| rng.usize(..4));
            let want = want
                .clone()
                .filter(|word| options.depth.is_none_or(|depth| word.len() <= depth));
            let result = a.build().compare(&b.build(), &options).unwrap();
            assert_eq!(
                (result.reason, result.witness.map(|found| found.word)),
                (None, want),
                "{a:?} {b:?}"
            );
        }
        let (right, difference) = (
            b.build(),
            a.build()
                .difference(&b.build(), &Options::default())
                .unwrap(),
        );
        assert!(
            all[..121]
                .iter()
                .all(|word| difference.accepts(&spelled(word))
                    == (a.last_output(word) != b.last_output(word)))
        );
        let minimal = right.minimize(&Limits::default()).unwrap().into_automaton();
        assert_eq!(
            minimal
                .compare(&right, &Options::default())
                .unwrap()
                .verdict,
            Verdict::Same,
            "{b:?}"
        );
        assert_eq!(
            minimal
                .state_classes(&Options::default())
                .unwrap()
                .classes
                .len(),
            minimal.states()
        );
    }
    assert!((100..280).contains(&differing), "{differing}");
}

#[test]
fn states_are_compared_and_grouped_as_the_naive_product_would() {
    let (mut rng, mut fallbacks) = (Rng::with_seed(6), 0);
    for _ in 0..60 {
        let [_, nfa] = Nfa::random_pair(&mut rng, 4);
        let names: Vec<String> = (0..nfa.accepting.len())
            .map(|state| format!("s{state}"))
            .collect();
        let numbers: Vec<(usize, usize)> = (0..names.len())
            .flat_map(|p| (0..names.len()).map(move |q| (p, q)))
            .collect();
        let pairs: Vec<(&str, &str)> = numbers
            .iter()
            .map(|&(p, q)| (&*names[p], &*names[q]))
            .collect();
        let want: Vec<_> = numbers
            .iter()
            .map(|&(p, q)| least(&nfa.starting_at(p), &nfa.starting_at(q), Expect::Same))
            .collect();
        for algorithm in [
            Algorithm::Auto,
            Algorithm::ForwardClosure,
            Algorithm::TableFill,
            Algorithm::Refinement,
        ] {
            let results = nfa
                .build()
                .compare_states(&pairs, &options(Expect::Same, algorithm))
                .unwrap();
            assert_eq!(
                results
                    .iter()
                    .map(|result| Some(result.witness.clone()?.word))
                    .collect::<Vec<_>>(),
                want,
                "{nfa:?}"
            );
            if algorithm == Algorithm::Auto {
                assert_eq!(results[0].algorithm, Algorithm::ForwardClosure);
                fallbacks += usize::from(results.last().unwrap().algorithm == Algorithm::TableFill);
            }
            let mut options = options(Expect::Same, algorithm);
            options.depth = rng.bool().then(|| rng.usize(..3));
            let is_seen = |word: &Word| options.depth.is_none_or(|depth| word.len() <= depth);
            let classes = nfa.build().state_classes(&options).unwrap().classes;
            let class_of = |name: &str| {
                classes
                    .iter()
                    .position(|class| class.iter().any(|other| other == name))
                    .unwrap()
            };
            assert!(
                pairs.iter().zip(&want).all(|(&(p, q), word)| (class_of(p) == class_of(q)) != word.iter().any(is_seen)),
                "{nfa:?}"
            );
        }
    }
    assert!(
        fallbacks > 10,
        "auto fell back to the table only {fallbacks} times"
    );
}

#[test]
fn minimising_is_canonical_and_leaves_no_two_states_alike() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..300 {
        let [a, mut b] = Nfa::random_pair(&mut rng, 6);
        b.letters = b.letters.max(a.letters);
        let a = Nfa {
            letters: b.letters,
            ..a
        };
        let [left, right] = [&a, &b].map(|nfa| {
            nfa.build()
                .minimize(&Limits::default())
                .unwrap()
                .into_automaton()
        });
        assert!(
            words(a.letters, 4)
                .iter()
                .all(|word| left.accepts(&spelled(word)) == a.accepts(word))
        );
        assert_eq!(
            left.state_classes(&options(Expect::Same, Algorithm::TableFill))
                .unwrap()
                .classes
                .len(),
            left.states()
        );
        let are_alike =
            left.to_text(Format::Table).unwrap() == right.to_text(Format::Table).unwrap();
        assert_eq!(
            are_alike,
            least(&a, &b, Expect::Same).is_none(),
            "{a:?} {b:?}"
        );
    }
}

/// Moore's rounds give up on these, so Hopcroft's algorithm does the work.
#[test]
fn refinement_agrees_with_the_table_on_long_thin_machines() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let (period, laps) = (rng.u32(25..60), rng.u32(1..4));
        let (size, jumps) = (period * laps, [rng.u32(..period), rng.u32(..period)]);
        let mut next: Vec<u32> = (0..size)
            .flat_map(|state| {
                [
                    (state + 1) % size,
                    if state % period == jumps[0] {
                        jumps[1]
                    } else {
                        state
                    },
                ]
            })
            .collect();
        if rng.bool() {
            next[rng.usize(..size as usize) * 2 + 1] = rng.u32(..size);
        }
        let dfa = Automaton::from_table(
            ['a', 'b'],
            next,
            &(0..size)
                .map(|state| state % period == 0)
                .collect::<Vec<_>>(),
        )
        .unwrap();
        let [refined, tabled] = [Algorithm::Refinement, Algorithm::TableFill].map(|algorithm| {
            dfa.state_classes(&options(Expect::Same, algorithm))
                .unwrap()
        });
        assert_eq!(refined.classes, tabled.classes);
    }
    assert_eq!(
        counter(50_000, false)
            .minimize(&Limits::default())
            .unwrap()
            .automaton()
            .states(),
        50_000
    );
}

/// Large tables are searched a block of pairs at a time, after a glance for an early difference.
#[test]
fn large_machines_give_the_same_witness_as_a_walk_of_the_product() {
    let mut rng = Rng::with_seed(9);
    for round in 0..12 {
        let size = 6_000;
        let next: Vec<u32> = (0..2 * size).map(|_| rng.u32(..size)).collect();
        let accepting: Vec<bool> = (0..size).map(|_| rng.bool()).collect();
        let mut flipped = accepting.clone();
        (0..round % 4).for_each(|_| {
            flipped[next[rng.usize(..if round < 4 { 2 } else { next.len() })] as usize] ^= true
        });
        let [left, right] = [&accepting, &flipped]
            .map(|labels| Automaton::from_table(['a', 'b'], next.clone(), labels).unwrap());
        let (mut queue, mut seen) = (
            std::collections::VecDeque::from([(0, String::new())]),
            vec![false; size as usize],
        );
        let want = std::iter::from_fn(|| {
            let (state, word) = queue.pop_front()?;
            if !std::mem::replace(&mut seen[state], true) {
                queue.extend([
                    (next[2 * state] as usize, word.clone() + "a"),
                    (next[2 * state + 1] as usize, word.clone() + "b"),
                ]);
            }
            Some((state, word))
        })
        .find(|&(state, _)| accepting[state] != flipped[state]);
        let result = left.compare(&right, &Options::default()).unwrap();
        assert_eq!(
            (result.reason, result.witness.map(|found| found.word.text())),
            (None, want.map(|found| found.1))
        );
    }
}

#[test]
fn the_classic_blow_up_is_decided_with_few_states() {
    let mut options = Options::default();
    options.limits.max_states = Some(100_000);
    assert_eq!(
        nth_from_end(100, 1)
            .compare(&nth_from_end(100, 2), &options)
            .unwrap()
            .verdict,
        Verdict::Same
    );
    assert_eq!(
        shuffled_nfa(500, 1)
            .compare(&shuffled_nfa(500, 2), &options)
            .unwrap()
            .verdict,
        Verdict::Same
    );
    let witness = nth_from_end(100, 1)
        .compare(&nth_from_end(101, 2), &options)
        .unwrap()
        .witness
        .unwrap();
    assert_eq!(
        (witness.word.text(), witness.shortest),
        ("a".repeat(100), true)
    );
}

#[test]
fn a_witness_that_may_not_be_the_least_says_so() {
    let (left, right) = (nth_from_end(30, 1), nth_from_end(31, 2));
    let outcomes = (1..100).map(|step| {
        let mut options = options(Expect::Same, Algorithm::Antichains);
        options.limits.max_states = Some(step * 10);
        left.compare(&right, &options)
            .unwrap()
            .witness
            .map(|found| (found.shortest, found.word.text() == "a".repeat(30)))
    });
    let outcomes: Vec<_> = outcomes.collect();
    assert!(
        outcomes.contains(&None)
            && outcomes.contains(&Some((false, false)))
            && !outcomes.contains(&Some((true, false)))
    );
}

#[test]
fn a_limit_gives_undecided_and_names_itself() {
    let reason = |options: &Options, [left, right]: [&Automaton; 2]| {
        let result = left.compare(right, options).unwrap();
        assert_eq!(
            (result.verdict, result.relation),
            (Verdict::Undecided, None)
        );
        result.reason.unwrap()
    };
    let (long, hard) = (
        counter(6_000, false),
        [nth_from_end(40, 1), nth_from_end(40, 2)],
    );
    assert!(
        reason(&options(Expect::Same, Algorithm::TableFill), [&long, &long])
            .contains("at most 5000 states")
    );
    let mut options = options(Expect::Same, Algorithm::ForwardClosure);
    options.limits.max_states = Some(5_999);
    assert!(reason(&options, [&long, &long]).contains("5999 states"));
    (options.limits.max_states, options.limits.timeout) = (None, Some(Duration::ZERO));
    assert!(reason(&options, hard.each_ref()).contains("time limit"));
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

/// A DFA that counts its input modulo `states`, and accepts where `accepts` says.
fn modulo(states: usize, accepts: impl Fn(usize) -> bool) -> Automaton {
    let mut table = "a b\n".to_owned();
    for state in 0..states {
        let marks = format!(
            "{}{}",
            if state == 0 { "->" } else { "" },
            if accepts(state) { "*" } else { "" }
        );
        table += &format!("{marks}q{state} q{} q{state}\n", (state + 1) % states);
    }
    Automaton::parse(&table, samelang::Format::Table).unwrap()
}

#[test]
fn auto_fills_the_table_when_the_closure_has_too_many_pairs() {
    let mut options = Options::default();
    (options.expect, options.limits.max_states) = (Expect::Disjoint, Some(500));
    let (left, right) = (
        modulo(59, |state| state == 58),
        modulo(61, |state| state == 60),
    );
    let result = left.compare(&right, &options).unwrap();
    assert_eq!(
        (result.algorithm, result.witness.unwrap().word.len()),
        (Algorithm::TableFill, 59 * 61 - 1)
    );
    assert!(result.notes[0].starts_with("Decided by table-fill"));

    options.algorithm = Algorithm::ForwardClosure;
    assert!(
        left.compare(&right, &options)
            .unwrap()
            .reason
            .unwrap()
            .contains("500 states")
    );

    // With no room for the combined DFA either, the closure's reason stands.
    (options.algorithm, options.limits.max_states) = (Algorithm::Auto, Some(100));
    let result = left.compare(&right, &options).unwrap();
    assert!(result.algorithm == Algorithm::ForwardClosure && result.reason.is_some());
}

#[test]
fn a_cross_check_uses_refinement_where_no_table_fits() {
    let mut options = Options::default();
    options.cross_check = true;
    for (states, other) in [(30, "table-fill"), (3_000, "refinement")] {
        let result = modulo(states, |state| state % 3 == 0)
            .compare(&modulo(2 * states, |state| state % 3 == 0), &options);
        assert_eq!(
            result.unwrap().notes,
            [format!("Cross-checked: forward-closure and {other} agree.")]
        );
    }
    let results = modulo(6, |state| state % 3 == 0)
        .compare_states(&[("q0", "q3"), ("q1", "q2")], &options)
        .unwrap();
    assert!(results[0].verdict.is_proven() && results[1].verdict.is_refuted());
    assert!(
        results
            .iter()
            .all(|result| result.notes[0].starts_with("Cross-checked"))
    );
    assert_eq!(
        modulo(6, |state| state % 3 == 0)
            .state_classes(&options)
            .unwrap()
            .classes
            .len(),
        3
    );
}

#[test]
fn classes_up_to_a_depth_part_one_more_state_of_a_cycle_with_each_letter() {
    let (cycle, mut options) = (modulo(12, |state| state == 0), Options::default());
    for depth in 0..14 {
        options.depth = Some(depth);
        assert_eq!(
            cycle.state_classes(&options).unwrap().classes.len(),
            (depth + 2).min(12),
            "depth {depth}"
        );
    }
}
