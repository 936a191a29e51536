//! Damaged, deep and huge grammars end in a verdict or an error, never in a panic.

use std::time::Duration;

use fastrand::Rng;
use samelang::Verdict;
use samelang::grammar::{Grammar, Notation, Options, compare};

use crate::{FIXTURES, diff, diff_with, fixture, rounds};

#[test]
fn mutated_fixtures_are_read_or_refused() {
    let mut options = Options::default();
    (options.limits.timeout, options.limits.max_states) =
        (Some(Duration::from_millis(200)), Some(5_000));
    let pieces = [
        "(", ")", "[", "]", "{", "}", "\"", "'", "\\", "/", "*", "+", "?", "|", "-", "~", "%", "<",
        ">", "\n", "é", "0", "^", "$",
    ];
    let mut read = 0;
    for path in FIXTURES.map(|pair| fixture(pair)[1].clone()) {
        let (original, text) = (
            Grammar::read(&path, None).unwrap(),
            std::fs::read_to_string(&path).unwrap(),
        );

        for seed in 0..rounds(40) {
            let (rng, mut text) = (&mut Rng::with_seed(seed), text.clone());
            for _ in 0..rng.usize(1..4) {
                let [from, other] =
                    [(); 2].map(|()| text.floor_char_boundary(rng.usize(..text.len())));
                let [to, other_end] =
                    [from, other].map(|start| text.floor_char_boundary(start + rng.usize(0..6)));
                let piece = if rng.bool() {
                    pieces[rng.usize(..pieces.len())]
                } else {
                    &text[other..other_end]
                }
                .to_owned();
                text.replace_range(from..to, &piece);
            }
            if let Ok(mutant) = Grammar::parse(&text, original.notation()) {
                assert_eq!(
                    compare(&mutant, &mutant, &options).unwrap().verdict,
                    Verdict::Same,
                    "{text}"
                );
                let diff = compare(&original, &mutant, &options).unwrap();
                assert_eq!(
                    diff.verdict == Verdict::Different,
                    diff.witness.is_some(),
                    "{text}\n{diff}"
                );
                read += 1;
            }
        }
    }
    assert!(read > rounds(40), "only {read} mutants were read");
}

#[test]
fn deep_nesting_is_refused() {
    let (open, close, many) = ("(".repeat(50_000), ")".repeat(50_000), "?".repeat(50_000));
    let chain = |line: fn(usize) -> String| (0..5_000).map(line).collect::<String>();
    let cases = [
        (Notation::Abnf, format!("a = {open}b{close}")),
        (Notation::Ebnf, format!("a ::= {open}b{close}")),
        (Notation::Ebnf, format!("a ::= b{many}")),
        (Notation::Ebnf, format!("a ::= b{}", " - b".repeat(50_000))),
        (
            Notation::Ebnf,
            chain(|rule| format!("r{rule} ::= 'a' - r{}\n", rule + 1)),
        ),
        (Notation::Antlr, format!("grammar G; a: {open}b{close};")),
        (
            Notation::Antlr,
            format!("grammar G; A: {}'a';", "~".repeat(50_000)),
        ),
        (Notation::Flex, format!("%%\n{open}b{close} ;")),
        (Notation::Flex, format!("%%\nb{many} ;")),
        (
            Notation::Flex,
            chain(|rule| format!("D{rule} {{D{}}}\n", rule + 1)) + "%%\n{D0} ;",
        ),
        (Notation::Lark, format!("a: {open}b{close}")),
        (
            Notation::Lark,
            chain(|rule| format!("T{rule}: T{0} T{0}\n", rule + 1)),
        ),
        (Notation::Lark, "start: t{\"a\"}\nt{x}: t{t{x}}".to_owned()),
        (
            Notation::TreeSitter,
            format!(
                r#"{{"rules": {{"a": {}"#,
                r#"{"type": "REPEAT", "content": "#.repeat(50_000)
            ),
        ),
    ];
    for (notation, text) in cases {
        assert!(Grammar::parse(&text, notation).is_err(), "{}", &text[..20]);
    }
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    let grammar = |last: &str| {
        (0..3_000)
            .map(|rule| format!("r{rule} = r{}\n", rule + 1))
            .collect::<String>()
            + "r3000 = "
            + last
    };
    assert_eq!(
        diff(Notation::Abnf, &grammar("SP"), &grammar("LF"))
            .witness
            .unwrap()
            .word
            .text(),
        " "
    );
}

#[test]
fn a_limit_gives_undecided_and_names_itself() {
    let mut options = Options::default();
    options.limits.max_states = Some(100);
    let diff = diff_with(
        Notation::Abnf,
        "a = 4000000000SP",
        "a = 4000000001SP",
        &options,
    );
    assert_eq!(
        diff.reason.as_deref(),
        Some("a: the limit of 100 states was reached (raise --max-states)")
    );
}
