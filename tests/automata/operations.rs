//! Operations, facts and worked methods, against brute force.

use fastrand::Rng;
use samelang::{
    Automaton, Dialect, Expect, Format, Homomorphism, Limits, Operand, Operation, Options, Verdict,
    Word, combine, compare, explain,
};

use crate::naive::{Nfa, least, spelled, words};

/// Whether `word` is in the language that an operation should make of `a`, or of `a` and `b`.
fn is_in_result(operation: Operation, [a, b]: [&Nfa; 2], word: &[usize]) -> bool {
    match operation {
        Operation::Union => a.accepts(word) || b.accepts(word),
        Operation::Intersect => a.accepts(word) && b.accepts(word),
        Operation::Minus => a.accepts(word) && !b.accepts(word),
        Operation::Concat => {
            (0..=word.len()).any(|cut| a.accepts(&word[..cut]) && b.accepts(&word[cut..]))
        }
        Operation::Star => is_in_star(a, word),
        Operation::Plus => {
            (0..=word.len()).any(|cut| a.accepts(&word[..cut]) && is_in_star(a, &word[cut..]))
        }
        Operation::Reverse => {
            let backwards: Vec<usize> = word.iter().rev().copied().collect();
            a.accepts(&backwards)
        }
        Operation::Complement => !a.accepts(word) && word.iter().all(|&letter| letter < a.letters),
        _ => unimplemented!("{operation}"),
    }
}

fn is_in_star(nfa: &Nfa, word: &[usize]) -> bool {
    word.is_empty()
        || (1..=word.len()).any(|cut| nfa.accepts(&word[..cut]) && is_in_star(nfa, &word[cut..]))
}

#[test]
fn each_operation_accepts_the_words_that_it_should() {
    let mut rng = Rng::with_seed(11);
    let limits = Limits::default();
    let all = words(3, 3);
    for _ in 0..80 {
        let a = Nfa::random(&mut rng, 4);
        let b = Nfa::random(&mut rng, 4);
        let [left, right] = [a.build(), b.build()];
        let check = |name: &str, automaton: &Automaton, meaning: &dyn Fn(&[usize]) -> bool| {
            for word in &all {
                let accepts = automaton.accepts(&spelled(word));
                assert_eq!(accepts, meaning(word), "{name} {word:?} {a:?} {b:?}");
            }
        };
        for &operation in Operation::ALL {
            let operands = match operation {
                Operation::Star | Operation::Plus | Operation::Reverse | Operation::Complement => {
                    vec![&left]
                }
                _ => vec![&left, &right],
            };
            let result = combine(operation, &operands, &limits).unwrap();
            let meaning = |word: &[usize]| is_in_result(operation, [&a, &b], word);
            check(operation.name(), &result, &meaning);
        }

        let difference = left.difference(&right, &Options::default()).unwrap();
        let differ_on = |word: &[usize]| a.accepts(word) != b.accepts(word);
        check("difference", &difference, &differ_on);

        let dfa = left.determinize(&limits).unwrap();
        check("determinize", &dfa, &|word| a.accepts(word));
        assert!(dfa.is_deterministic() && dfa.is_complete());
    }
}

#[test]
fn a_homomorphism_and_its_inverse_map_the_words_that_they_should() {
    let mut rng = Rng::with_seed(16);
    let limits = Limits::default();
    for _ in 0..150 {
        let nfa = Nfa::random(&mut rng, 3);
        let images: Vec<Vec<usize>> = (0..3)
            .map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..3)).collect())
            .collect();
        let rule = |letter: usize| {
            let (symbol, word) = (spelled(&[letter]), spelled(&images[letter]));
            format!("{} = {}", symbol.text(), word.text())
        };
        let map = [2, 0, 1].map(rule).join(",");
        let h: Homomorphism = map.parse().unwrap();
        let apply = |word: &[usize]| -> Vec<usize> {
            word.iter().flat_map(|&own| images[own].clone()).collect()
        };
        let preimage = h.preimage(&nfa.build(), &limits).unwrap();
        for word in words(3, 4) {
            let accepts = preimage.accepts(&spelled(&word));
            assert_eq!(accepts, nfa.accepts(&apply(&word)), "{map} {nfa:?}");
        }

        // With three states, an image of two letters has a source of at most 2 + 3 * 2 letters.
        let image = h.image(&nfa.build(), &limits).unwrap();
        let sources = words(nfa.letters, 8).into_iter();
        let mapped = sources.filter(|word| nfa.accepts(word));
        let mapped: Vec<Vec<usize>> = mapped.map(|word| apply(&word)).collect();
        for word in words(3, 2) {
            let accepts = image.accepts(&spelled(&word));
            assert_eq!(accepts, mapped.contains(&word), "{map} {word:?} {nfa:?}");
        }
    }
}

#[test]
fn a_homomorphism_maps_each_symbol_once() {
    let automaton = Automaton::parse("ab", Format::Regex).unwrap();
    let image = |map: &str| {
        let h: Homomorphism = map.parse()?;
        h.image(&automaton, &Limits::default())
    };
    for (map, message) in [
        ("a=0", "\"b\" is not mapped"),
        ("a=0,b=1,a=1", "\"a\" is mapped twice"),
        ("a=0,b", "\"b\" maps no symbol"),
    ] {
        assert_eq!(image(map).unwrap_err().message(), message);
    }
    let named = image("a=SYN ACK, b=\"FIN\"").unwrap();
    assert!(named.accepts(&named.word("SYN ACK FIN")));
}

#[test]
fn two_words_share_a_syntactic_class_exactly_when_no_context_tells_them_apart() {
    let mut rng = Rng::with_seed(17);
    let mut largest = 0;
    for _ in 0..60 {
        let nfa = Nfa::random(&mut rng, 3);
        let monoid = explain::syntactic(&nfa.build(), &Options::default()).unwrap();
        // Every state is reached, and every two are told apart, by a word shorter than their number.
        if monoid.states.len() > 4 {
            continue;
        }
        let around = words(nfa.letters, 3);
        let mut seen: Vec<(usize, Vec<bool>)> = Vec::new();
        for word in words(nfa.letters, 3) {
            let class = (word.iter()).fold(0, |class, &letter| monoid.classes[class].next[letter]);
            assert_eq!(monoid.classes[class].accepted, nfa.accepts(&word));
            let mut contexts = Vec::new();
            for before in &around {
                for after in &around {
                    contexts.push(nfa.accepts(&[&before[..], &word, after].concat()));
                }
            }
            if seen.iter().all(|(other, _)| *other != class) {
                assert_eq!(monoid.classes[class].word, spelled(&word));
            }
            for (other, other_contexts) in &seen {
                assert_eq!(*other == class, *other_contexts == contexts, "{nfa:?}");
            }
            seen.push((class, contexts));
        }
        largest = largest.max(monoid.classes.len());
    }
    assert!(largest > 6);
}

#[test]
fn an_expression_written_in_any_dialect_reads_back_as_the_same_language() {
    let mut rng = Rng::with_seed(12);
    for _ in 0..200 {
        let automaton = Nfa::random(&mut rng, 5).build();
        let original = Operand::from(automaton.clone());
        for dialect in [*rng.choice(Dialect::ALL).unwrap(), Dialect::Textbook] {
            let text = automaton.to_pattern(dialect).unwrap();
            let pattern = Operand::pattern(text.trim_end(), dialect, "").unwrap();
            let result = compare(&original, &pattern, &Options::default()).unwrap();
            assert_eq!(result.verdict, Verdict::Same, "{dialect} {text}");
        }
    }
}

/// One expression, as a textbook writes it and as the `regex` crate does.
fn random_expression(rng: &mut Rng, depth: u8) -> [String; 2] {
    const LEAVES: [[&str; 2]; 8] = [
        ["b", "b"],
        ["0", "0"],
        ["b*", "b*"],
        ["0⁺*", "0*"],
        ["ε", "()"],
        ["λ*", "()"],
        ["∅", "[a&&b]"],
        ["∅*", "()"],
    ];
    let roll = if depth == 0 { 9 } else { rng.u8(..10) };
    if roll >= 8 {
        return rng.choice(LEAVES).unwrap().map(String::from);
    }
    let [ours, theirs] = random_expression(rng, depth - 1);
    match roll {
        0..3 => {
            let [our_next, their_next] = random_expression(rng, depth - 1);
            [ours + &our_next, theirs + &their_next]
        }
        3..5 => {
            let [our_other, their_other] = random_expression(rng, depth - 1);
            [
                format!("({ours} + {our_other})"),
                format!("({theirs}|{their_other})"),
            ]
        }
        5 | 6 => [format!("({ours})*"), format!("({theirs})*")],
        _ => [format!("({ours})⁺"), format!("({theirs})+")],
    }
}

#[test]
fn textbook_expressions_mean_what_the_regex_crate_takes_them_to() {
    let mut rng = Rng::with_seed(13);
    let all: Vec<Word> = words(2, 4).iter().map(|word| spelled(word)).collect();
    for _ in 0..300 {
        let [ours, theirs] = random_expression(&mut rng, 4);
        let operand = Operand::pattern(&ours, Dialect::Textbook, "").unwrap();
        let automaton = operand.automaton().unwrap();
        let oracle = regex::Regex::new(&format!("^{theirs}$")).unwrap();
        for word in &all {
            assert_eq!(
                automaton.accepts(word),
                oracle.is_match(&word.text()),
                "{ours}"
            );
        }
    }
}

#[test]
fn info_counts_and_pumps_correctly() {
    let mut rng = Rng::with_seed(14);
    for _ in 0..150 {
        let nfa = Nfa::random(&mut rng, 3);
        let automaton = nfa.build();
        let info = automaton.info(&Limits::default());
        let mut accepted = words(nfa.letters, 5);
        accepted.retain(|word| nfa.accepts(word));

        let mut counts = [0; 6];
        for word in &accepted {
            counts[word.len()] += 1;
        }
        assert_eq!(info.counts.unwrap()[..6], counts);
        assert_eq!(info.shortest, accepted.first().map(|word| spelled(word)));
        assert_eq!(info.empty, Some(accepted.is_empty()));
        // With n states, a language is infinite exactly if it has a word of length n to 2n - 1.
        let is_finite = accepted.iter().all(|word| word.len() < 3);
        assert_eq!(info.finite, Some(is_finite), "{nfa:?}");
        assert_eq!(info.pump.is_none(), is_finite);

        let Some(pump) = info.pump else { continue };
        assert!(!pump.x.is_empty(), "{nfa:?}");
        for times in 0..4 {
            let word = pump.u.text() + &pump.x.text().repeat(times) + &pump.v.text();
            assert!(automaton.accepts(&word.as_str().into()), "{nfa:?}");
        }
    }
}

#[test]
fn the_worked_methods_agree_with_the_naive_product_and_with_each_other() {
    let mut rng = Rng::with_seed(15);
    let options = Options::default();
    for _ in 0..150 {
        let [a, b] = Nfa::random_pair(&mut rng, 4);
        let [left, right] = [a.build(), b.build()];
        let want = least(&a, &b, Expect::Same);
        let trace = explain::closure(&left, &right, &options).unwrap();
        assert_eq!(trace.witness, want);
        let table = explain::table(&[&left, &right], &options).unwrap();
        assert_eq!(table.starts.unwrap().word, want);

        // A cell is marked in the round of the first partition that separates its states.
        let refinement = explain::partitions(&[&left, &right], &options).unwrap();
        for cell in &table.cells {
            let has_both = |class: &Vec<String>| cell.pair.iter().all(|name| class.contains(name));
            let separates = |classes: &Vec<Vec<String>>| !classes.iter().any(has_both);
            let round = refinement.partitions.iter().position(separates);
            assert_eq!(round, cell.round, "{a:?} {b:?}");
        }
        check_nerode_classes(&left);
    }
}

/// There is a class for each state of the minimal DFA, and the least suffix for each two.
fn check_nerode_classes(automaton: &Automaton) {
    let options = Options::default();
    let nerode = explain::nerode(automaton, &options).unwrap();
    let minimized = automaton.minimize(&Limits::default()).unwrap();
    let size = minimized.automaton().states();
    assert_eq!(nerode.classes.len(), size);
    assert_eq!(nerode.suffixes.len(), size * (size - 1) / 2);
    for suffix in &nerode.suffixes {
        let [u, v] = suffix.classes.map(|class| &nerode.classes[class].word);
        let accepts_with_suffix = |word: &Word| {
            let whole = word.text() + &suffix.word.text();
            automaton.accepts(&whole.as_str().into())
        };
        assert_ne!(accepts_with_suffix(u), accepts_with_suffix(v));
        let separation = explain::separate(automaton, u, v, &options).unwrap();
        assert_eq!(separation.suffix.unwrap().word, suffix.word);
    }
}
