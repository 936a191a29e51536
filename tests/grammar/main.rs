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

/// The paths of the old and the new file of a fixture.
fn fixture((name, extension): (&str, &str)) -> [String; 2] {
    ["old", "new"].map(|side| format!("fixtures/grammar/{name}/{side}.{extension}"))
}

fn fixture_named(name: &str) -> [String; 2] {
    fixture(FIXTURES.into_iter().find(|&(own, _)| own == name).unwrap())
}

/// The command line that compares the two files of a fixture.
fn comparing(name: &str) -> String {
    format!("grammar {}", fixture_named(name).join(" "))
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
    let mut all = vec![String::new()];
    let mut done = 0;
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
    for (name, _) in FIXTURES {
        snapshot!(format!("grammar_{name}"), transcript(&[&comparing(name)]));
    }
}

#[test]
fn an_unchanged_file_is_the_same() {
    for file in FIXTURES.into_iter().flat_map(fixture) {
        let ran = run(&format!("grammar {file} {file}"));
        assert_eq!(ran.status, 0, "{file}");
        assert_eq!(ran.stdout, "same: no rule changed its language\n", "{file}");
    }
}

#[test]
fn the_reports_for_machines() {
    let mut lines = Vec::new();
    for style in ["markdown", "junit", "github"] {
        for name in ["escapes", "keyword", "predicate"] {
            lines.push(format!("{} --report {style}", comparing(name)));
        }
    }
    let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
    snapshot!("grammar_reports", transcript(&lines));

    let json = run(&format!("{} --json", comparing("template"))).json();
    snapshot!("grammar_json", serde_json::to_string_pretty(&json).unwrap());
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    for (name, _) in FIXTURES {
        let output = |jobs: u32| run(&format!("{} --json -j {jobs}", comparing(name))).stdout;
        assert_eq!(output(1), output(5));
    }
}

#[test]
fn chosen_rules_alone_make_the_verdict() {
    let escapes = comparing("escapes");
    assert_eq!(
        run(&format!("{escapes} --rule NUMBER --rule name")).status,
        0
    );
    let ran = run(&format!("{escapes} --rule name --rule text --json"));
    assert_eq!(ran.status, 1);
    assert_eq!(ran.json()["witness"]["text"], r#""\n""#);

    let template = comparing("template");
    for (name, status) in [("DEFAULT_MODE", 0), ("CODE", 1), ("IF", 0), ("NAME", 1)] {
        let ran = run(&format!("{template} --rule {name}"));
        assert_eq!(ran.status, status, "{name}");
    }
}

#[test]
fn mistakes_in_usage_say_what_to_do() {
    let [old, new] = fixture_named("escapes");
    let [lexer, _] = fixture_named("keyword");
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
