//! Comparing, grouping and merging the states of one automaton.

use fastrand::Rng;
use samelang::{Algorithm, Automaton, Expect, Format, Limits, Options};

use crate::counters::{chain, modulo};
use crate::engine::{options, witness_word};
use crate::naive::{Nfa, least, spelled, words};

fn minimal(automaton: &Automaton) -> Automaton {
    automaton
        .minimize(&Limits::default())
        .unwrap()
        .into_automaton()
}

fn classes(automaton: &Automaton, options: &Options) -> Vec<Vec<String>> {
    automaton.state_classes(options).unwrap().classes
}

fn class_of(state: &str, classes: &[Vec<String>]) -> usize {
    let has_state = |class: &Vec<String>| class.iter().any(|member| member == state);
    classes.iter().position(has_state).unwrap()
}

#[test]
fn states_are_compared_and_grouped_as_the_naive_product_would() {
    let mut rng = Rng::with_seed(6);
    let mut fallbacks = 0;
    for _ in 0..60 {
        let [_, nfa] = Nfa::random_pair(&mut rng, 4);
        let automaton = nfa.build();
        let states = 0..nfa.accepting.len();
        let names: Vec<String> = states.clone().map(|state| format!("s{state}")).collect();
        let mut pairs = Vec::new();
        let mut want = Vec::new();
        for p in states.clone() {
            for q in states.clone() {
                pairs.push((names[p].as_str(), names[q].as_str()));
                want.push(least(
                    &nfa.starting_at(p),
                    &nfa.starting_at(q),
                    Expect::Same,
                ));
            }
        }
        for algorithm in [
            Algorithm::Auto,
            Algorithm::ForwardClosure,
            Algorithm::TableFill,
            Algorithm::Refinement,
        ] {
            let mut options = options(Expect::Same, algorithm);
            let results = automaton.compare_states(&pairs, &options).unwrap();
            let found: Vec<_> = results.iter().map(witness_word).collect();
            assert_eq!(found, want, "{nfa:?}");
            if algorithm == Algorithm::Auto {
                assert_eq!(results[0].algorithm, Algorithm::ForwardClosure);
                fallbacks += usize::from(results.last().unwrap().algorithm == Algorithm::TableFill);
            }

            options.depth = rng.bool().then(|| rng.usize(..3));
            let longest = options.depth.unwrap_or(usize::MAX);
            let classes = classes(&automaton, &options);
            for (&(p, q), word) in pairs.iter().zip(&want) {
                let differ = word.as_ref().is_some_and(|word| word.len() <= longest);
                let are_apart = class_of(p, &classes) != class_of(q, &classes);
                assert_eq!(are_apart, differ, "{nfa:?}");
            }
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
    let by_table = options(Expect::Same, Algorithm::TableFill);
    for _ in 0..300 {
        let [mut a, mut b] = Nfa::random_pair(&mut rng, 6);
        a.letters = a.letters.max(b.letters);
        b.letters = a.letters;
        let [left, right] = [&a, &b].map(|nfa| minimal(&nfa.build()));
        for word in words(a.letters, 4) {
            assert_eq!(left.accepts(&spelled(&word)), a.accepts(&word));
        }
        assert_eq!(classes(&left, &by_table).len(), left.states());
        let [left, right] = [left, right].map(|dfa| dfa.to_text(Format::Table).unwrap());
        let are_same = least(&a, &b, Expect::Same).is_none();
        assert_eq!(left == right, are_same, "{a:?} {b:?}");
    }
}

/// On `a` it runs round a cycle that is several periods long. On `b` it stays, but for one jump in
/// each period and perhaps one more anywhere.
fn long_thin_machine(rng: &mut Rng) -> Automaton {
    let period = rng.u32(25..60);
    let size = period * rng.u32(1..4);
    let jump_from = rng.u32(..period);
    let jump_to = rng.u32(..period);
    let mut next = Vec::new();
    for state in 0..size {
        let jumps = state % period == jump_from;
        next.push((state + 1) % size);
        next.push(if jumps { jump_to } else { state });
    }
    if rng.bool() {
        next[rng.usize(..size as usize) * 2 + 1] = rng.u32(..size);
    }
    let accepting: Vec<bool> = (0..size).map(|state| state % period == 0).collect();
    Automaton::from_table(['a', 'b'], next, &accepting).unwrap()
}

/// Moore's rounds give up on these, so Hopcroft's algorithm does the work.
#[test]
fn refinement_agrees_with_the_table_on_long_thin_machines() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let dfa = long_thin_machine(&mut rng);
        let refined = classes(&dfa, &options(Expect::Same, Algorithm::Refinement));
        let tabled = classes(&dfa, &options(Expect::Same, Algorithm::TableFill));
        assert_eq!(refined, tabled);
    }
    assert_eq!(minimal(&chain(50_000)).states(), 50_000);
}

#[test]
fn classes_up_to_a_depth_part_one_more_state_of_a_cycle_with_each_letter() {
    let cycle = modulo(12, |state| state == 0);
    for depth in 0..14 {
        let classes = classes(&cycle, &Options::default().with_depth(depth));
        assert_eq!(classes.len(), (depth + 2).min(12), "depth {depth}");
    }
}
