//! Grammar changes: the command, each notation, and random grammars against plain oracles and the
//! real engines.

#[path = "../common/mod.rs"]
mod common;
mod engines;
mod flex;
mod foreign;
mod git;
mod hostile;
mod lexers;
mod notations;
mod parsers;
mod policy;
mod residue;
mod rules;

use common::{run, snapshot, transcript};
use samelang::grammar::{Diff, Grammar, Notation, Options, RuleDiff, compare};

/// The folders of `fixtures/grammar`, each with the extension of its `old` and `new` file.
const FIXTURES: [(&str, &str); 11] = [
    ("calculator", "g4"),
    ("comments", "l"),
    ("escapes", "abnf"),
    ("forms", "json"),
    ("keyword", "l"),
    ("markup", "ebnf"),
    ("predicate", "g4"),
    ("query", "lark"),
    ("refactor", "abnf"),
    ("template", "g4"),
    ("trailing-comma", "abnf"),
];

fn fixture((name, extension): (&str, &str)) -> [String; 2] {
    ["old", "new"].map(|side| format!("fixtures/grammar/{name}/{side}.{extension}"))
}

/// How many rounds a random test runs.
fn rounds(default: u64) -> u64 {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

fn diff_with(notation: Notation, old: &str, new: &str, options: &Options) -> Diff {
    let [old, new] = [old, new].map(|text| {
        Grammar::parse(text, notation).unwrap_or_else(|error| panic!("{error}\n{text}"))
    });
    compare(&old, &new, options).unwrap()
}

fn diff(notation: Notation, old: &str, new: &str) -> Diff {
    diff_with(notation, old, new, &Options::default())
}

fn rule<'a>(diff: &'a Diff, name: &str) -> &'a RuleDiff {
    diff.rules
        .iter()
        .find(|rule| rule.name == name)
        .unwrap_or_else(|| panic!("no rule {name} in\n{diff}"))
}

/// Every string over an alphabet up to a length, shortest first.
fn strings(alphabet: &str, length: usize) -> Vec<String> {
    let (mut all, mut done) = (vec![String::new()], 0);
    while all[done].len() < length {
        let longer: Vec<String> = alphabet
            .chars()
            .map(|c| format!("{}{c}", all[done]))
            .collect();
        all.extend(longer);
        done += 1;
    }
    all
}

#[test]
fn each_fixture_has_its_report() {
    for pair in FIXTURES {
        snapshot!(
            format!("grammar_{}", pair.0),
            transcript(&[&format!("grammar {}", fixture(pair).join(" "))])
        );
    }
}

#[test]
fn an_unchanged_file_is_the_same() {
    for file in FIXTURES.into_iter().flat_map(fixture) {
        let ran = run(&format!("grammar {file} {file}"));
        assert_eq!(
            (ran.status, ran.stdout.as_str()),
            (0, "same: no rule changed its language\n"),
            "{file}"
        );
    }
}

#[test]
fn the_reports_for_machines() {
    let lines = ["markdown", "junit", "github"].map(|style| {
        [FIXTURES[2], FIXTURES[4], FIXTURES[6]]
            .map(|pair| format!("grammar {} --report {style}", fixture(pair).join(" ")))
    });
    snapshot!(
        "grammar_reports",
        transcript(
            &lines
                .iter()
                .flatten()
                .map(String::as_str)
                .collect::<Vec<_>>()
        )
    );
    let json = run(&format!(
        "grammar {} --json",
        fixture(FIXTURES[9]).join(" ")
    ))
    .json();
    snapshot!("grammar_json", serde_json::to_string_pretty(&json).unwrap());
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    for pair in FIXTURES {
        let [one, many] = [1, 5].map(|jobs| {
            run(&format!(
                "grammar {} --json -j {jobs}",
                fixture(pair).join(" ")
            ))
            .stdout
        });
        assert_eq!(one, many);
    }
}

#[test]
fn chosen_rules_alone_make_the_verdict() {
    let files = fixture(FIXTURES[2]).join(" ");
    assert_eq!(
        run(&format!("grammar {files} --rule NUMBER --rule name")).status,
        0
    );
    let ran = run(&format!("grammar {files} --rule name --rule text --json"));
    assert_eq!(
        (ran.status, ran.json()["witness"]["text"].as_str()),
        (1, Some(r#""\n""#))
    );
    let files = fixture(FIXTURES[9]).join(" ");
    assert_eq!(
        ["DEFAULT_MODE", "CODE", "IF", "NAME"]
            .map(|name| run(&format!("grammar {files} --rule {name}")).status),
        [0, 1, 0, 1]
    );
}

#[test]
fn mistakes_in_usage_say_what_to_do() {
    let ([old, new], [lexer, _]) = (fixture(FIXTURES[2]), fixture(FIXTURES[4]));
    snapshot!(
        "grammar_usage",
        transcript(&[
            &format!("grammar {old}"),
            &format!("grammar {old} {new} --rule escape"),
            &format!("grammar {old} {lexer}"),
            &format!("grammar {old} absent.abnf"),
            &format!("grammar {old} {new} --from antlr"),
            "grammar LICENSE LICENSE",
        ])
    );
}
