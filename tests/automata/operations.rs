//! Operations, facts and worked methods, against brute force.

use fastrand::Rng;
use samelang::{
    Automaton, Dialect, Expect, Limits, Operand, Operation, Options, Verdict, Word, combine,
    compare, explain,
};

use crate::naive::{Nfa, least, spelled, words};

type Meaning<'a> = &'a dyn Fn(&[usize]) -> bool;

fn is_in_star(nfa: &Nfa, word: &[usize]) -> bool {
    word.is_empty()
        || (1..=word.len()).any(|cut| nfa.accepts(&word[..cut]) && is_in_star(nfa, &word[cut..]))
}

#[test]
fn each_operation_accepts_the_words_that_it_should() {
    let (mut rng, limits) = (Rng::with_seed(11), Limits::default());
    for _ in 0..80 {
        let (a, b) = (Nfa::random(&mut rng, 4), Nfa::random(&mut rng, 4));
        let (left, right) = (a.build(), b.build());
        let one = |operation| combine(operation, &[&left], &limits).unwrap();
        let two = |operation| combine(operation, &[&left, &right], &limits).unwrap();
        let cases: [(Automaton, Meaning); 9] = [
            (two(Operation::Union), &|word| {
                a.accepts(word) || b.accepts(word)
            }),
            (two(Operation::Intersect), &|word| {
                a.accepts(word) && b.accepts(word)
            }),
            (two(Operation::Minus), &|word| {
                a.accepts(word) && !b.accepts(word)
            }),
            (two(Operation::Concat), &|word| {
                (0..=word.len()).any(|cut| a.accepts(&word[..cut]) && b.accepts(&word[cut..]))
            }),
            (one(Operation::Star), &|word| is_in_star(&a, word)),
            (one(Operation::Reverse), &|word| {
                a.accepts(&word.iter().rev().copied().collect::<Vec<_>>())
            }),
            (one(Operation::Complement), &|word| {
                !a.accepts(word) && word.iter().all(|&letter| letter < a.letters)
            }),
            (
                left.difference(&right, &Options::default()).unwrap(),
                &|word| a.accepts(word) != b.accepts(word),
            ),
            (left.determinize(&limits).unwrap(), &|word| a.accepts(word)),
        ];
        for (case, (automaton, meaning)) in cases.iter().enumerate() {
            assert!(
                words(3, 3)
                    .iter()
                    .all(|word| automaton.accepts(&spelled(word)) == meaning(word)),
                "{case} {a:?} {b:?}"
            );
        }
        assert!(cases[8].0.is_deterministic() && cases[8].0.is_complete());
    }
}

#[test]
fn an_expression_written_in_any_dialect_reads_back_as_the_same_language() {
    let mut rng = Rng::with_seed(12);
    for _ in 0..200 {
        let (automaton, dialect) = (
            Nfa::random(&mut rng, 5).build(),
            *rng.choice(Dialect::ALL).unwrap(),
        );
        for dialect in [dialect, Dialect::Textbook] {
            let text = automaton.to_pattern(dialect).unwrap();
            let pattern = Operand::pattern(text.trim_end(), dialect, "").unwrap();
            assert_eq!(
                compare(&automaton.clone().into(), &pattern, &Options::default())
                    .unwrap()
                    .verdict,
                Verdict::Same,
                "{dialect} {text}"
            );
        }
    }
}

#[test]
fn textbook_expressions_mean_what_the_regex_crate_takes_them_to() {
    fn random(rng: &mut Rng, depth: u8) -> [String; 2] {
        let (roll, mut inner) = (if depth == 0 { 9 } else { rng.u8(..10) }, || {
            random(rng, depth - 1)
        });
        match roll {
            0..3 => inner()
                .into_iter()
                .zip(inner())
                .map(|(a, b)| a + &b)
                .collect::<Vec<_>>()
                .try_into()
                .unwrap(),
            3..5 => [inner(), inner()]
                .map(|[ours, theirs]| (ours, theirs))
                .into_iter()
                .reduce(|a, b| (format!("({} + {})", a.0, b.0), format!("({}|{})", a.1, b.1)))
                .unwrap()
                .into(),
            5 | 6 => inner().map(|text| format!("({text})*")),
            7 => inner()
                .into_iter()
                .zip(["⁺", "+"])
                .map(|(text, plus)| format!("({text}){plus}"))
                .collect::<Vec<_>>()
                .try_into()
                .unwrap(),
            _ => rng
                .choice([
                    ["b", "b"],
                    ["0", "0"],
                    ["b*", "b*"],
                    ["0⁺*", "0*"],
                    ["ε", "()"],
                    ["λ*", "()"],
                    ["∅", "[a&&b]"],
                    ["∅*", "()"],
                ])
                .unwrap()
                .map(String::from),
        }
    }
    let (mut rng, all) = (Rng::with_seed(13), words(2, 4));
    for _ in 0..300 {
        let [ours, theirs] = random(&mut rng, 4);
        let (operand, oracle) = (
            Operand::pattern(&ours, Dialect::Textbook, "").unwrap(),
            regex::Regex::new(&format!("^{theirs}$")).unwrap(),
        );
        let agrees = |word: Word| {
            operand.automaton().unwrap().accepts(&word) == oracle.is_match(&word.text())
        };
        assert!(all.iter().map(|word| spelled(word)).all(agrees), "{ours}");
    }
}

#[test]
fn info_counts_and_pumps_correctly() {
    let mut rng = Rng::with_seed(14);
    for _ in 0..150 {
        let nfa = Nfa::random(&mut rng, 3);
        let (automaton, all) = (nfa.build(), words(nfa.letters, 5));
        let (info, accepted) = (
            automaton.info(&Limits::default()),
            all.iter()
                .filter(|word| nfa.accepts(word))
                .collect::<Vec<_>>(),
        );
        let counts: Vec<u128> = (0..=5)
            .map(|length| accepted.iter().filter(|word| word.len() == length).count() as u128)
            .collect();
        assert_eq!(info.counts.unwrap()[..6], counts);
        assert_eq!(
            (info.shortest, info.empty),
            (
                accepted.first().map(|word| spelled(word)),
                Some(accepted.is_empty())
            )
        );
        // With n states, a language is infinite exactly if it has a word of length n to 2n - 1.
        assert_eq!(
            info.finite,
            Some(accepted.iter().all(|word| word.len() < 3)),
            "{nfa:?}"
        );
        assert_eq!(info.pump.is_none(), info.finite.unwrap());
        for (pump, times) in info
            .pump
            .iter()
            .flat_map(|pump| (0..4).map(move |times| (pump, times)))
        {
            let word = pump.u.text() + &pump.x.text().repeat(times) + &pump.v.text();
            assert!(
                !pump.x.is_empty() && automaton.accepts(&word.as_str().into()),
                "{nfa:?}"
            );
        }
    }
}

#[test]
fn the_worked_methods_agree_with_the_naive_product_and_with_each_other() {
    let (mut rng, options) = (Rng::with_seed(15), Options::default());
    for _ in 0..150 {
        let [a, b] = Nfa::random_pair(&mut rng, 4);
        let (left, right, want) = (a.build(), b.build(), least(&a, &b, Expect::Same));
        assert_eq!(
            explain::closure(&left, &right, &options).unwrap().witness,
            want
        );
        let table = explain::table(&[&left, &right], &options).unwrap();
        assert_eq!(table.starts.unwrap().word, want);

        let partitions = explain::partitions(&[&left, &right], &options)
            .unwrap()
            .partitions;
        for cell in &table.cells {
            let parts = |classes: &Vec<Vec<String>>| {
                !classes
                    .iter()
                    .any(|class| cell.pair.iter().all(|name| class.contains(name)))
            };
            assert_eq!(partitions.iter().position(parts), cell.round, "{a:?} {b:?}");
        }

        let nerode = explain::nerode(&left, &options).unwrap();
        let size = left
            .minimize(&Limits::default())
            .unwrap()
            .automaton()
            .states();
        assert_eq!(
            (nerode.classes.len(), nerode.suffixes.len()),
            (size, size * (size - 1) / 2)
        );
        for suffix in &nerode.suffixes {
            let [u, v] = suffix.classes.map(|class| &nerode.classes[class].word);
            let accepts =
                |word: &Word| left.accepts(&(word.text() + &suffix.word.text()).as_str().into());
            assert_ne!(accepts(u), accepts(v));
            assert_eq!(
                explain::separate(&left, u, v, &options)
                    .unwrap()
                    .suffix
                    .unwrap()
                    .word,
                suffix.word
            );
        }
    }
}
