//! `samelang.toml`, the policy and accepted edits.

use std::fs;

use crate::common::repository::Repository;
use crate::common::snapshot;
use crate::{check, edited, expect, narrowed, python, verdicts};

/// Adds what a failing run prints to the configuration, checks that the run then passes, and
/// returns what was added.
fn paste(repository: &Repository) -> String {
    let failed = check(repository, "");
    assert!(
        matches!(failed.status, 1 | 3),
        "{}{}",
        failed.stderr,
        failed.stdout
    );
    let (_, lines) = failed.stdout.split_once("samelang.toml:\n\n").unwrap();
    let before = fs::read_to_string(repository.root().join("samelang.toml")).unwrap_or_default();
    repository.write("samelang.toml", &(before + lines));
    expect(repository, "", 0);
    lines.to_owned()
}

#[test]
fn one_line_accepts_one_edit_after_any_section() {
    for before in [
        "",
        "version = 1\n",
        "[[grammar]]\naccept = []\n",
        "[[regex]]\nkeys = []\n",
    ] {
        let repository = narrowed(&["a.py"]);
        repository.write("samelang.toml", before);
        assert_eq!(paste(&repository).lines().count(), 1);
        assert_eq!(check(&repository, "--json").json()["outcome"], "holds");
    }
}

#[test]
fn an_id_survives_a_move_within_the_file_and_nothing_else() {
    let repository = narrowed(&["a.py", "b.py"]);
    repository.git("checkout -q b.py");
    paste(&repository);
    repository.write(
        "a.py",
        &format!("# Two more\n# lines.\n{}", python("WORD", "a")),
    );
    expect(&repository, "", 0);

    for other in [
        python("WORD", "aa"),
        python("WORD", "a").replace("')", "', re.I)"),
        python("WORD", "a").replace("fullmatch", "search"),
    ] {
        repository.write("a.py", &other);
        expect(&repository, "", 1);
    }
    repository.write("a.py", &python("WORD", "a"));
    repository.write("b.py", &python("WORD", "a"));
    expect(&repository, "", 1);
}

/// An edit of each kind: different, undecided, unresolved, not checked, and to a grammar.
fn every_kind() -> Repository {
    let built =
        |tail: &str| format!("import re\ndef f(x, s):\n    return re.search(x + '{tail}', s)\n");
    let minified = |pattern: &str| format!("var r=/{pattern}/;{}", "f(1);".repeat(20_000));
    edited(&[
        ("a.py", &python("WORD", "a+"), &python("WORD", "a")),
        ("b.py", &built("+"), &built("*")),
        (
            "c.js",
            "export const C = /a+/g;\n",
            "export const C = /a+/gi;\n",
        ),
        ("d.js", &minified("a"), &minified("b")),
        ("n.abnf", "n = 1*DIGIT\n", "n = *DIGIT\n"),
    ])
}

#[test]
fn edits_of_every_kind_are_accepted_together() {
    let repository = every_kind();
    assert_eq!(paste(&repository).matches("[accept.").count(), 4);
    assert_eq!(repository.run("grammar --base HEAD").status, 0);
}

#[test]
fn stored_ids_keep_their_meaning() {
    let repository = every_kind();
    let stored = include_str!("../../fixtures/stored/accepted.v1.toml");
    repository.write("samelang.toml", stored);
    assert!(expect(&repository, "", 0).contains("accepted: one letter is enough"));
}

#[test]
fn the_policy_passes_only_what_it_names() {
    let built =
        |tail: &str| format!("import re\ndef f(x, s):\n    return re.search(x + '{tail}', s)\n");
    let repository = edited(&[
        ("more.py", &python("A", "a+"), &python("A", "a*")),
        ("less.py", &python("B", "b*"), &python("B", "b+")),
        ("both.py", &python("C", "c"), &python("C", "d")),
        ("built.py", &built("+"), &built("*")),
    ]);
    for (path, statuses) in [
        ("more.py", [0, 1]),
        ("less.py", [1, 1]),
        ("both.py", [1, 1]),
        ("built.py", [3, 0]),
    ] {
        for (key, status) in ["allow-widening", "allow-undecided"]
            .into_iter()
            .zip(statuses)
        {
            repository.write("samelang.toml", "");
            expect(&repository, &format!("{path} --{key}"), status);
            repository.write("samelang.toml", &format!("[[regex]]\n{key} = true\n"));
            expect(&repository, path, status);
        }
    }
    let id = check(&repository, "less.py --json").json()["files"][0]["changes"][0]["id"].clone();
    expect(&repository, &format!("less.py --accept {id}"), 0);
    expect(&repository, "less.py --accept _B", 0);
    expect(&repository, "less.py --accept _A", 1);
}

#[test]
fn commenting_passes_everything_but_a_mistake_in_the_command() {
    let repository = every_kind();
    repository.write("n.abnf", "n = (\n");
    expect(&repository, "", 2);
    assert!(expect(&repository, "--comment-only", 0).contains("now matches less"));
    let annotations = expect(&repository, "--comment-only --report github", 0);
    assert!(annotations.contains("::warning file=a.py") && !annotations.contains("::error"));
    let junit = expect(&repository, "--comment-only --report junit", 0);
    assert!(junit.contains(r#"failures="0" errors="0""#), "{junit}");

    assert_eq!(
        repository.run("diff --base absent --comment-only").status,
        2
    );
    repository.write("samelang.toml", "[[regex]]\npath = []\n");
    expect(&repository, "--comment-only", 2);
}

#[test]
fn sections_for_patterns_and_for_grammars_leave_each_other_alone() {
    let [old, new] = ["a+", "a*"].map(|pattern| python("WORD", pattern));
    let (before, after) = ("n = 1*DIGIT\n", "n = *DIGIT\n");
    let repository = edited(&[
        ("one/a.py", &old, &new),
        ("two/a.py", &old, &new),
        ("one/n.abnf", before, after),
        ("two/n.abnf", before, after),
    ]);
    let paths = || {
        verdicts(&repository, "")
            .join(" ")
            .replace(" different", "")
    };
    let section = "paths = [\"one\"]\nallow-widening = true\n";
    repository.write("samelang.toml", &format!("[[regex]]\n{section}"));
    assert_eq!(paths(), "one/a.py one/n.abnf two/n.abnf");
    expect(&repository, "one/a.py", 0);
    expect(&repository, "one/n.abnf", 1);
    assert_eq!(repository.run("grammar --base HEAD two").status, 1);

    repository.write("samelang.toml", &format!("[[grammar]]\n{section}"));
    assert_eq!(paths(), "one/a.py two/a.py one/n.abnf");
    expect(&repository, "one/a.py", 1);
    expect(&repository, "one/n.abnf", 0);
}

#[test]
fn a_section_names_functions_keys_engines_views_and_languages() {
    let text = |pattern: &str| format!("from web import *\nroute(home, '{pattern}')\n");
    let keyed = |pattern: &str| format!("RULE = {{'skip': '{pattern}'}}\n");
    let replaced = |pattern: &str| format!("import re\nre.sub('{pattern}', '', s)\n");
    let repository = edited(&[
        ("a.py", &text("a+"), &text("a*")),
        ("b.py", &keyed("a+"), &keyed("a*")),
        ("c.py", &replaced("in|int"), &replaced("int|in")),
        ("bin/tool", &python("WORD", "a+"), &python("WORD", "a")),
    ]);
    let with = |keys: &str| {
        repository.write("samelang.toml", &format!("[[regex]]\n{keys}\n"));
        verdicts(&repository, "")
    };
    assert_eq!(with(""), ["c.py different"]);
    assert_eq!(with("match = [\"search\"]"), ["c.py same"]);
    expect(&repository, "--match span", 1);
    let function = "functions = [{ name = \"route\", pattern = 2, match = [\"full\"] }]";
    assert_eq!(with(function), ["a.py different", "c.py different"]);
    assert_eq!(
        with("keys = [\"skip\"]"),
        ["b.py different", "c.py different"]
    );
    assert_eq!(
        with("paths = [\"bin\"]\nlanguage = \"python\""),
        ["bin/tool different"]
    );

    with("dialects = { python = \"python@3.14\" }");
    let json = check(&repository, "--json").json();
    assert_eq!(json["files"][0]["changes"][0]["dialect"], "python@3.14");
}

#[test]
fn mistakes_in_the_configuration_are_placed() {
    let repository = narrowed(&["src/a.py"]);
    let mut transcript = String::new();
    for text in [
        "[regex]\n",
        "[[regex]]\nallow_widening = true\n",
        "[[regex]]\npaths = [\"scr\"]\n",
        "[[regex]]\naccept = [\"0123456789ab\"]\n",
        "[[regex]]\nfunctions = [\"compile\"]\n",
        "[[regex]]\nfunctions = [{ name = \"compile()\" }]\n",
        "[[regex]]\nfunctions = [{ name = \"compile\", pattern = 0 }]\n",
        "[[regex]]\ndialects = { python = \"3.11\" }\n",
        "[accept.0123456789ab]\n[accept.0123456789ab]\n",
        "[accept.0123456789ab]\nallow-widening = true\n",
    ] {
        repository.write("samelang.toml", text);
        transcript += &expect(&repository, "--config samelang.toml", 2);
    }
    snapshot!("diff_config_errors", transcript);
}
