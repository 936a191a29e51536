//! The JSON formats, and diagrams.

use std::fs;

use samelang::{Automaton, Dialect, Format, Operand, Options, ReadOptions};

use crate::common::snapshot;
use crate::{REFERENCE, Scratch, mutated, rounds, same};

const FIXTURES: [&str; 6] = [
    "samelang.json",
    "automatarium.ao",
    "automata-lib-dfa.json",
    "automata-lib-nfa.json",
    "theorielearn.json",
    "designer.json",
];

fn fixture(name: &str) -> String {
    fs::read_to_string(format!(
        "{}/fixtures/json/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

#[test]
fn every_programs_json_is_read_with_its_own_meaning_of_labels() {
    let expected = Operand::pattern("(a+b+c)*(a+b)", Dialect::Textbook, "").unwrap();
    for name in FIXTURES {
        let read =
            Operand::from_bytes(fixture(name).as_bytes(), name, &ReadOptions::default()).unwrap();
        let result = samelang::compare(&read, &expected, &Options::default()).unwrap();
        assert!(
            result.verdict.is_proven() && result.warnings.is_empty(),
            "{name}: {result}"
        );
    }
    let own = fixture("samelang.json");
    assert_eq!(
        Automaton::parse(&own, Format::Json)
            .unwrap()
            .to_text(Format::Json)
            .unwrap(),
        own
    );
}

#[test]
fn a_negated_label_takes_the_questions_alphabet_and_is_refused_without_one() {
    let negated = fixture("negated.ao");
    assert!(
        Automaton::parse(&negated, Format::Json)
            .unwrap_err()
            .message()
            .contains("no alphabet is known")
    );
    let scratch = Scratch::with(&[("s.ao", negated.as_bytes())]);
    let mark = &scratch.json("re:b* s.ao")["submissions"][0];
    assert_eq!(
        [&mark["verdict"], &mark["warnings"][0]],
        [
            "same",
            "the label \"!a\" on state \"q0\" was read as the set {b}"
        ]
    );
    assert_eq!(scratch.rows("re:b* s.ao --alphabet abc"), ["s different"]);
    assert_eq!(scratch.rows(&format!("{REFERENCE} s.ao")), ["s different"]);
}

#[test]
fn bad_json_is_refused_with_the_cause() {
    let edits = [
        ("samelang.json", "\"version\": 1", "\"version\": 2"),
        ("samelang.json", "\"to\":\"r\"", "\"to\":\"z\""),
        ("samelang.json", "\"read\":\"c\"", "\"read\":\"d\""),
        ("samelang.json", "\"read\":[],", ""),
        ("samelang.json", "accepting", "final"),
        ("samelang.json", "\"name\":\"q\"", "\"name\":\"p\""),
        ("samelang.json", "\n  ]\n}", ""),
        ("automatarium.ao", "FSA", "PDA"),
        (
            "automatarium.ao",
            "\"initialState\": 0",
            "\"initialState\": null",
        ),
        ("automatarium.ao", "\"to\": 7", "\"to\": 8"),
        ("automatarium.ao", "[a-b]", "[b-a]"),
        ("automata-lib-dfa.json", "\"b\", \"c\"]", "\"b\"]"),
        (
            "automata-lib-dfa.json",
            "\"final_states\": [1]",
            "\"final_states\": [2]",
        ),
        ("automata-lib-dfa.json", "allow_partial", "tape_symbols"),
        ("designer.json", "a,b", ""),
        ("designer.json", "\"nodeB\": 2", "\"nodeB\": 3"),
        ("designer.json", "nodes", "vertices"),
    ];
    let mut errors = String::new();
    for (name, old, new) in edits {
        let text = fixture(name).replace(old, new);
        let read = Operand::from_bytes(text.as_bytes(), name, &ReadOptions::default());
        errors += &format!("{}\n", read.unwrap_err());
    }
    snapshot!("grade_json_errors", errors);
}

#[test]
fn damaged_json_is_refused_or_can_be_written_back_and_drawn() {
    let fixtures = FIXTURES.map(fixture);
    let mut rng = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for round in 0..rounds(3_000) {
        let bytes = mutated(&mut rng, fixtures[round % fixtures.len()].as_bytes());
        let Ok(read) = Automaton::parse(&String::from_utf8_lossy(&bytes), Format::Json) else {
            continue;
        };
        accepted += 1;
        let again = Automaton::parse(&read.to_text(Format::Json).unwrap(), Format::Json).unwrap();
        assert!(same(&read, &again));
        assert!(!read.to_text(Format::Svg).unwrap().contains("NaN"));
    }
    assert!(accepted > 50);
}
