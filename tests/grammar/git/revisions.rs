//! Which revisions are compared, and what is read from each.

use std::fs;

use super::repository::{NARROWER, NUMBER, Repository, WIDER, isolated};
use crate::common::{command, finish};

#[test]
fn a_missing_revision_says_what_to_do() {
    let repository = Repository::new(&[("a.abnf", NUMBER)]);
    repository.commit();
    let unknown = repository.check("--base origin/main");
    assert!(
        unknown.status == 2 && unknown.stderr.contains("git fetch origin main"),
        "{}",
        unknown.stderr
    );
    repository.git(&format!(
        "clone -q --depth 1 file://{} shallow",
        repository.root().display()
    ));
    let shallow = repository.check_in("shallow", "--base HEAD~1");
    assert!(
        shallow.status == 2 && shallow.stderr.contains("fetch-depth: 0"),
        "{}",
        shallow.stderr
    );
    assert!(
        repository
            .check("--base=--output=written")
            .stderr
            .contains("git knows no revision")
    );
    assert!(!repository.root().join("written").exists());
    fs::remove_dir_all(repository.root().join(".git")).unwrap();
    assert!(
        repository
            .check("--base HEAD")
            .stderr
            .contains("needs a git working tree")
    );
}

#[test]
fn three_dots_leave_out_what_the_base_did_since() {
    let repository = Repository::new(&[("a.abnf", NUMBER)]);
    repository.git("branch topic");
    repository.write("a.abnf", WIDER);
    repository.commit();
    repository.git("checkout -q topic");
    let direct = repository.check("--base main");
    assert!(
        direct.status == 1 && direct.stderr.contains("--base main..."),
        "{}",
        direct.stderr
    );
    assert_eq!(repository.check("--base main...").status, 0);
}

#[test]
fn imports_and_scanners_are_read_from_their_own_revision() {
    let tree_sitter = r#"{"rules": {"s": {"type": "SYMBOL", "name": "x"}},
        "externals": [{"type": "SYMBOL", "name": "x"}]}"#;
    let repository = Repository::new(&[
        ("g/Main.g4", "lexer grammar Main; import Part; A: F+;"),
        ("g/Part.g4", "lexer grammar Part; fragment F: 'a';"),
        ("main.lark", "start: word\n%import .lib.words.word"),
        ("lib/words.lark", "word: LETTER+\nLETTER: \"a\""),
        ("src/grammar.json", tree_sitter),
        ("src/scanner.c", "int scan() { return 0; }"),
    ]);
    repository.write("g/Part.g4", "lexer grammar Part; fragment F: [ab];");
    repository.write("lib/words.lark", "word: LETTER+\nLETTER: \"a\" | \"c\"");
    assert_eq!(
        repository.check("--base HEAD g/Main.g4 --json").json()["witness"]["text"],
        "b"
    );
    assert_eq!(
        repository.check("--base HEAD main.lark --json").json()["witness"]["text"],
        "c"
    );
    let files = repository.check("--base HEAD --json").json()["files"].clone();
    let paths: Vec<&str> = files
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file["path"].as_str().unwrap())
        .collect();
    assert_eq!(
        paths,
        ["g/Main.g4", "g/Part.g4", "lib/words.lark", "main.lark"]
    );
    assert_eq!(repository.check("--base HEAD g/Part.g4").status, 1);
    repository.write("src/scanner.c", "int scan() {\n  return 0;\n}");
    assert_eq!(repository.check("--base HEAD src").status, 0);
    repository.write("src/scanner.c", "int scan() { return 1; }");
    assert_eq!(repository.check("--base HEAD src").status, 3);
}

#[test]
fn a_broken_grammar_is_an_error_and_its_repair_is_undecided() {
    let repository = Repository::new(&[("a.abnf", NUMBER), ("b.abnf", NUMBER)]);
    repository.write("a.abnf", "list = (");
    repository.write("b.abnf", WIDER);
    let ran = repository.check("--base HEAD --json --junit out.xml");
    assert_eq!(
        (
            ran.status,
            &ran.json()["verdict"],
            &ran.json()["files"][1]["verdict"]
        ),
        (2, &"error".into(), &"different".into())
    );
    assert!(ran.stderr.contains("a.abnf:1:9"), "{}", ran.stderr);
    assert!(
        fs::read_to_string(repository.root().join("out.xml"))
            .unwrap()
            .contains(r#"failures="1" errors="1""#)
    );
    repository.commit();
    repository.write("a.abnf", NUMBER);
    assert_eq!(
        ["", "--allow-undecided"]
            .map(|flag| repository.check(&format!("--base HEAD {flag}")).status),
        [3, 0]
    );
}

#[test]
fn the_first_commit_has_only_added_grammars() {
    let repository = Repository::empty();
    repository.write("a.abnf", NUMBER);
    repository.git("add -A");
    let ran = repository.check("--base HEAD --json");
    assert_eq!(
        (ran.status, &ran.json()["files"][0]["edit"]),
        (0, &"added".into())
    );
    assert_eq!(repository.check("--base main").status, 2);
}

#[test]
fn the_hook_checks_the_range_that_pre_commit_gives() {
    let repository = Repository::new(&[
        ("a.abnf", NUMBER),
        ("s.lark", "%import .t.T\nstart: T"),
        ("t.lark", "T: /a/"),
    ]);
    repository.git("checkout -q -b words");
    repository.write("t.lark", "T: /b/");
    repository.commit();
    repository.git("checkout -q -b digits main");
    repository.write("a.abnf", NARROWER);
    repository.commit();
    let checked = |base: &str, from: &str, to: &str| {
        let mut command = command();
        isolated(&mut command, repository.root())
            .env("PRE_COMMIT_FROM_REF", from)
            .env("PRE_COMMIT_TO_REF", to);
        let json = finish(command.args(["grammar", "--json", "--base", base]), b"").json();
        let different = json["files"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|file| file["verdict"] == "different");
        different
            .map(|file| file["path"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(checked("HEAD", "main", "HEAD"), ["a.abnf"]);
    assert_eq!(checked("HEAD", "main", "words"), ["s.lark", "t.lark"]);
    assert!(checked("digits", "main", "HEAD").is_empty());
}

#[test]
fn an_edit_of_grammar_js_alone_gets_a_warning() {
    let json = r#"{"rules": {"s": {"type": "STRING", "value": "x"}}}"#;
    let repository = Repository::new(&[("grammar.js", "// one"), ("src/grammar.json", json)]);
    repository.write("grammar.js", "// two");
    assert!(
        repository
            .check("--base HEAD")
            .stderr
            .contains("run `tree-sitter generate`")
    );
}
