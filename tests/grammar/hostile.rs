//! Damaged, deep and huge grammars end in a verdict or an error, never in a panic.

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use samelang::Verdict;
use samelang::grammar::{Grammar, Notation, Options, compare};

use crate::{FIXTURES, diff, diff_with, fixture, rounds};

/// What a mutation may put into a grammar, besides parts of the grammar itself.
const PIECES: [&str; 24] = [
    "(", ")", "[", "]", "{", "}", "\"", "'", "\\", "/", "*", "+", "?", "|", "-", "~", "%", "<",
    ">", "\n", "é", "0", "^", "$",
];

/// A few bytes somewhere in a text.
fn random_span(rng: &mut Rng, text: &str) -> Range<usize> {
    let start = text.floor_char_boundary(rng.usize(..text.len()));
    start..text.floor_char_boundary(start + rng.usize(0..6))
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..4) {
        let piece = if rng.bool() {
            PIECES[rng.usize(..PIECES.len())].to_owned()
        } else {
            text[random_span(rng, &text)].to_owned()
        };
        text.replace_range(random_span(rng, &text), &piece);
    }
    text
}

#[test]
fn mutated_fixtures_are_read_or_refused() {
    let mut options = Options::default();
    options.limits.timeout = Some(Duration::from_millis(200));
    options.limits.max_states = Some(5_000);
    let mut read = 0;
    for [_, path] in FIXTURES.map(fixture) {
        let original = Grammar::read(&path, None).unwrap();
        let original_text = std::fs::read_to_string(&path).unwrap();
        for seed in 0..rounds(40) {
            let text = mutated(&mut Rng::with_seed(seed), &original_text);
            let Ok(mutant) = Grammar::parse(&text, original.notation()) else {
                continue;
            };
            read += 1;

            let with_itself = compare(&mutant, &mutant, &options).unwrap();
            assert_eq!(with_itself.verdict, Verdict::Same, "{text}");
            let diff = compare(&original, &mutant, &options).unwrap();
            let is_different = diff.verdict == Verdict::Different;
            assert_eq!(is_different, diff.witness.is_some(), "{text}\n{diff}");
        }
    }
    assert!(read > rounds(40), "only {read} mutants were read");
}

#[test]
fn deep_nesting_is_refused() {
    let [open, close, many] = ["(", ")", "?"].map(|piece| piece.repeat(50_000));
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
    let chain: String = (0..3_000)
        .map(|rule| format!("r{rule} = r{}\n", rule + 1))
        .collect();
    let [old, new] = ["SP", "LF"].map(|last| format!("{chain}r3000 = {last}"));
    let witness = diff(Notation::Abnf, &old, &new).witness.unwrap();
    assert_eq!(witness.word.text(), " ");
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
