//! Grammars that were moved, renamed, split or merged.

use std::fs;

use super::repository::{NARROWER, NUMBER, Repository, WIDER};
use crate::common::snapshot;

#[test]
fn every_changed_grammar_is_found_and_renames_are_followed() {
    let lexer = "%%\n[a-z]+ return NAME;\n";
    let files = [
        ("spec/a.abnf", NUMBER),
        ("b.abnf", NUMBER),
        ("c.l", lexer),
        ("gone.ebnf", "a ::= 'a'"),
        ("init.l", "(a)"),
    ];
    let repository = Repository::new(&files);
    assert_eq!(
        repository.check("--base HEAD").stdout,
        "same: no grammar was edited since HEAD\n"
    );
    repository.git("mv spec/a.abnf 'spec/-n ä.abnf'");
    repository.write("spec/-n ä.abnf", NARROWER);
    repository.git("rm -q gone.ebnf c.l");
    repository.write("src/c.l", &lexer.replace("[a-z]+", "[a-z][a-z]*"));
    repository.write("fresh.lark", "start: \"a\"");
    repository.write("init.l", "(b)");
    let reports = ["text", "markdown", "github", "junit"]
        .map(|style| repository.check(&format!("--base HEAD --report {style}")));
    assert!(
        reports
            .iter()
            .all(|ran| ran.status == 1 && ran.stderr.is_empty())
    );
    snapshot!("grammar_base", reports.map(|ran| ran.stdout).join("\n"));

    let json = repository
        .check_in("spec", "--base main --json -- '-n ä.abnf'")
        .json();
    assert_eq!(
        (&json["verdict"], &json["witness"]["text"]),
        (&"different".into(), &"000".into())
    );
    assert_eq!(
        (
            json["files"].as_array().unwrap().len(),
            &json["files"][0]["old_path"]
        ),
        (1, &"spec/a.abnf".into())
    );
    assert_eq!(
        ["src", "b.abnf", ".", "absent.abnf", ".."]
            .map(|path| repository.check(&format!("--base HEAD {path}")).status),
        [0, 0, 1, 2, 2]
    );
}

#[test]
fn a_grammar_is_followed_out_of_sight() {
    let config = "[[grammar]]\npaths = [\"spec/*.abnf\"]\nexclude = [\"spec/old*\"]\n\
                  allow-widening = true\n";
    for place in [
        "attic/a.abnf",
        "spec/a.txt",
        "spec/old.abnf",
        "doc/list.abnf",
    ] {
        for is_staged in [false, true] {
            let repository = Repository::new(&[("spec/a.abnf", NUMBER), ("samelang.toml", config)]);
            fs::remove_file(repository.root().join("spec/a.abnf")).unwrap();
            repository.write(place, WIDER);
            if is_staged {
                repository.git("add -A");
            }
            let ran = repository.check("--base HEAD");
            assert!(
                ran.status == 0 && ran.stderr.contains("will not be checked again"),
                "{place}: {}",
                ran.stderr
            );
            repository.write(place, NARROWER);
            repository.paste();
        }
    }
}

#[test]
fn a_grammar_is_followed_into_another_notation_and_into_a_damaged_state() {
    let status = |path: &str, text: &str| {
        let repository = Repository::new(&[
            ("a.abnf", "digit = %x30-39\n"),
            ("s.l", "%%\na return A;\n"),
        ]);
        if path != "s.l" {
            repository.git("rm -q a.abnf");
        }
        repository.write(path, text);
        repository.check("--base HEAD").status
    };
    assert_eq!(
        [
            status("a.ebnf", "digit ::= [0-9]"),
            status("a.ebnf", "digit ::= [0-7]")
        ],
        [0, 1]
    );
    assert_eq!(status("a.lark", "digit: /[0-9]/"), 3);
    assert_eq!(status("s.l", "a return A;\n"), 2);
}

#[test]
fn a_split_or_merged_grammar_is_compared() {
    let whole = "grammar Sum;\nsum: N ('+' N)* EOF;\nPLUS: '+';\nN: [0-9]+;\n\
                 BLANKS: [ \\t\\r\\n]+ -> skip;\n";
    let lexer = "lexer grammar Words;\nPLUS: '+';\nN: [0-7]+;\nBLANKS: [ \\t\\r\\n]+ -> skip;\n";
    let parser = "parser grammar Sums;\noptions { tokenVocab = Words; }\nsum: N ('+' N)* EOF;\n";
    let repository = Repository::new(&[("Sum.g4", whole)]);
    repository.git("rm -q Sum.g4");
    repository.write("Words.g4", lexer);
    repository.write("Sums.g4", parser);
    repository.git("add -A");
    let files = repository.check("--base HEAD --json").json()["files"].clone();
    assert_eq!(
        (&files[0]["path"], &files[0]["old_path"]),
        (&"Sums.g4".into(), &"Sum.g4".into())
    );
    repository.paste();
    repository.commit();

    repository.git("rm -q Words.g4 Sums.g4");
    repository.write("Sum.g4", whole);
    repository.paste();

    let repository = Repository::new(&[("all.abnf", NUMBER)]);
    repository.git("rm -q all.abnf");
    repository.write("first.abnf", "number = 1*2DIGIT\n");
    repository.write("second.abnf", "list = number *(\",\" number)\n");
    assert!(
        repository
            .check("--base HEAD")
            .stdout
            .contains("second.abnf (was all.abnf)")
    );
    repository.paste();
}

#[test]
fn grammars_that_move_together_keep_their_partners() {
    let [first, second] = ["start: \"a\"+\n", "start: \"b\" \"c\"\n"];
    let repository = Repository::new(&[
        ("x/a.lark", first),
        ("x/b.lark", second),
        ("x/c.lark", "start: \"d\""),
    ]);
    repository.git("rm -rq x");
    repository.write("y/a.lark", first);
    repository.write("y/b.lark", second);
    let ran = repository.check("--base HEAD");
    assert!(
        ran.status == 0 && ran.stdout.contains("x/c.lark\nremoved"),
        "{}",
        ran.stdout
    );
}
