//! `--base`, on real temporary repositories.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::common::{Ran, command, finish, snapshot};

const NUMBER: &str = "list = number *(\",\" number)\nnumber = 1*DIGIT\n";
const NARROWER: &str = "list = number *(\",\" number)\nnumber = 1*2DIGIT\n";
const WIDER: &str = "list = number *(\",\" number)\nnumber = 1*HEXDIG\n";

struct Repository(TempDir);

/// Keeps a command from the settings and the repository of whoever runs the tests.
fn isolated<'a>(command: &'a mut Command, folder: &Path) -> &'a mut Command {
    for name in [
        "GIT_DIR",
        "GIT_INDEX_FILE",
        "GIT_WORK_TREE",
        "PRE_COMMIT_FROM_REF",
        "PRE_COMMIT_TO_REF",
    ] {
        command.env_remove(name);
    }
    command
        .current_dir(folder)
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .env("GIT_CONFIG_NOSYSTEM", "1")
}

impl Repository {
    fn new(files: &[(&str, &str)]) -> Self {
        let repository = Self(tempfile::tempdir().unwrap());
        repository.git("init -q -b main");
        files
            .iter()
            .for_each(|(path, text)| repository.write(path, text));
        repository.commit();
        repository
    }

    fn git(&self, line: &str) {
        let mut git = Command::new("git");
        isolated(&mut git, self.0.path()).args([
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
        ]);
        let ran = finish(git.args(shlex::split(line).unwrap()), b"");
        assert_eq!(ran.status, 0, "{}", ran.stderr);
    }

    fn commit(&self) {
        self.git("add -A");
        self.git("commit -q --allow-empty -m change");
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn check_in(&self, folder: &str, line: &str) -> Ran {
        finish(
            isolated(&mut command(), &self.0.path().join(folder))
                .arg("grammar")
                .args(shlex::split(line).unwrap()),
            b"",
        )
    }

    fn check(&self, line: &str) -> Ran {
        self.check_in("", line)
    }

    /// Adds the section that a failing run prints to the configuration, checks that the run then
    /// passes, and returns that section.
    fn paste(&self) -> String {
        let failed = self.check("--base HEAD");
        assert!(
            matches!(failed.status, 1 | 3),
            "{}{}",
            failed.stdout,
            failed.stderr
        );
        let section = &failed.stdout[failed.stdout.find("[[grammar]]").unwrap()..];
        let before = fs::read_to_string(self.0.path().join("samelang.toml")).unwrap_or_default();
        self.write("samelang.toml", &(before + section));
        let passed = self.check("--base HEAD");
        assert_eq!(
            passed.status, 0,
            "{section}{}{}",
            passed.stdout, passed.stderr
        );
        section.to_owned()
    }
}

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
fn the_configuration_chooses_files_rules_and_policy() {
    let repository = Repository::new(&[("spec/syntax.txt", NUMBER), ("vendor/v.abnf", NUMBER)]);
    repository.write("vendor/v.abnf", NARROWER);
    let status = |grammar: &str, policy: &str| {
        repository.write("spec/syntax.txt", grammar);
        repository.write(
            "samelang.toml",
            &format!(
                "version = 1\n[[grammar]]\npaths = [\"spec/*.txt\"]\nnotation = \"abnf\"\n{policy}"
            ),
        );
        repository.check_in("spec", "--base HEAD").status
    };
    assert_eq!([status(NUMBER, ""), status(WIDER, "")], [0, 1]);
    assert_eq!(
        [
            status(WIDER, "allow-widening = true"),
            status(NARROWER, "allow-widening = true")
        ],
        [0, 1]
    );
    assert_eq!(status(NARROWER, "rules = [\"DIGIT\"]"), 0);
    assert_eq!(status(NARROWER, ""), 1);
    let advice = repository.check("--base HEAD").stdout;
    let accept = &advice[advice.find("accept = [").unwrap()..];
    assert_eq!([status(NARROWER, accept), status(WIDER, accept)], [0, 1]);
    assert_eq!(status(WIDER, "allow_widening = true"), 2);

    repository.write("samelang.toml", "[[grammar]]\nexclude = [\"vendor\"]\n");
    assert_eq!(repository.check("--base HEAD").status, 0);
    repository.write("samelang.toml", "version = 2\nfuture = true\n");
    assert!(
        repository
            .check("--base HEAD")
            .stderr
            .contains("samelang.toml:1:11: the file has version 2")
    );
}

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
        repository.0.path().display()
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
    assert!(!repository.0.path().join("written").exists());
    fs::remove_dir_all(repository.0.path().join(".git")).unwrap();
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
    let tree_sitter = r#"{"rules": {"s": {"type": "SYMBOL", "name": "x"}}, "externals": [{"type": "SYMBOL", "name": "x"}]}"#;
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
        fs::read_to_string(repository.0.path().join("out.xml"))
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
fn a_pattern_that_matches_nothing_is_named_and_fails_if_it_may_hide_an_edit() {
    let repository = Repository::new(&[
        ("spec/a.abnf", NUMBER),
        ("doc/b.txt", NUMBER),
        ("old/c.abnf", NUMBER),
    ]);
    let check = |paths: &str| {
        repository.write(
            "samelang.toml",
            &format!("[[grammar]]\npaths = [{paths}]\nexclude = [\"old\"]\n"),
        );
        repository.check("--base HEAD")
    };
    repository.write("old/c.abnf", NARROWER);
    let ran = check(r#""spec", "specs/*.abnf", "doc""#);
    assert_eq!(
        (ran.status, ran.stderr.matches("matches no grammar").count()),
        (0, 2),
        "{}",
        ran.stderr
    );
    assert!(
        ran.stderr
            .contains("samelang.toml:2:18: the pattern \"specs/*.abnf\""),
        "{}",
        ran.stderr
    );

    repository.write("doc/b.txt", NARROWER);
    assert_eq!(
        [r#""docs/*.txt""#, r#""doc/*.txt""#].map(|paths| check(paths).status),
        [2, 1]
    );
    repository.write("spec/a.abnf", NARROWER);
    for paths in [
        r#""specs""#,
        r#""*.abnf""#,
        r#""Spec/a.abnf""#,
        r#""../spec""#,
    ] {
        let ran = check(paths);
        assert!(
            ran.status == 2
                && ran
                    .stderr
                    .contains("spec/a.abnf changed and is not checked"),
            "{}",
            ran.stderr
        );
    }
    for paths in [
        r#""/spec/a.abnf""#,
        r#""./spec/""#,
        r#""**/*.abnf""#,
        r#"".""#,
    ] {
        assert_eq!(check(paths).status, 1, "{paths}");
    }
    assert!(
        repository
            .check("--base HEAD doc")
            .stderr
            .contains("doc holds no grammar that is checked")
    );

    let elsewhere = Repository::new(&[("samelang.toml", "[[grammar]]\n")]);
    let config = elsewhere.0.path().join("samelang.toml");
    assert_eq!(
        repository
            .check(&format!("--base HEAD --config {}", config.display()))
            .status,
        2
    );
}

#[test]
fn a_grammar_is_followed_out_of_sight() {
    let config = "[[grammar]]\npaths = [\"spec/*.abnf\"]\nexclude = [\"spec/old*\"]\nallow-widening = true\n";
    for place in [
        "attic/a.abnf",
        "spec/a.txt",
        "spec/old.abnf",
        "doc/list.abnf",
    ] {
        for is_staged in [false, true] {
            let repository = Repository::new(&[("spec/a.abnf", NUMBER), ("samelang.toml", config)]);
            fs::remove_file(repository.0.path().join("spec/a.abnf")).unwrap();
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
    let whole = "grammar Sum;\nsum: N ('+' N)* EOF;\nPLUS: '+';\nN: [0-9]+;\nBLANKS: [ \\t\\r\\n]+ -> skip;\n";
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

#[test]
fn the_printed_section_passes_as_it_is_and_passes_nothing_else() {
    let many = |value: &str| {
        (0..30)
            .map(|number| format!("r{number} = \"{value}\"\n"))
            .collect::<String>()
    };
    let (many_old, many_new) = (many("a"), many("b"));
    // Each has the old text, the new, and a further edit.
    let cases = [
        (
            "a.abnf",
            [
                "s = k v\nk = w\nv = w\nw = \"a\" / \"b\"\n",
                "s = k v\nk = w / \"b\"\nv = w\nw = \"a\"\n",
                "s = SP\n",
            ],
        ),
        ("[b].abnf", [&many_old[..], &many_new, "r0 = \"c\"\n"]),
        ("c.abnf", ["list = (", NUMBER, WIDER]),
        (
            "d.l",
            [
                "%%\na return A;\n<<EOF>> return B;\n",
                "%%\nb return A;\n<<EOF>> return C;\n",
                "%%\nb return A;\n",
            ],
        ),
        (
            "e.l",
            [
                "%%\nif return IF;\n[a-z]+ return W;\n",
                "%%\n[a-z]+ return W;\nif return IF;\n",
                "%%\nif return W;\n",
            ],
        ),
        (
            "f.l",
            [
                "%%\na return A;\n",
                "%%\na return A;\n\"\t\u{202e}\\\"\" ;\n",
                "%%\na return B;\n",
            ],
        ),
        (
            "g.lark",
            [
                "start: \"a\" \"b\"\n%ignore \" \"\n",
                "start: \"a\" \"b\"\n",
                "start: \"a\"\n",
            ],
        ),
    ];
    let existing = "[[grammar]]\naccept = [{ rule = \"w\", id = \"00000000\" }]\n[[grammar]]\npaths = [\"a.abnf\"]\n";
    for config in ["", existing] {
        let repository = Repository::new(&cases.map(|(path, texts)| (path, texts[0])));
        repository.write("samelang.toml", config);
        cases
            .iter()
            .for_each(|(path, texts)| repository.write(path, texts[1]));
        let section = repository.paste();
        assert!(
            section.contains("rule = \"k\"") && !section.contains('\u{202e}'),
            "{section}"
        );
        assert!(
            !repository
                .check("--base HEAD")
                .stderr
                .contains("is not this one")
        );
        for (path, texts) in cases {
            repository.write(path, &texts[1].replace('\n', "\r\n"));
            assert_eq!(
                repository.check(&format!("--base HEAD '{path}'")).status,
                0,
                "{path}"
            );
            repository.write(path, texts[2]);
            assert!(
                matches!(
                    repository.check(&format!("--base HEAD '{path}'")).status,
                    1 | 3
                ),
                "{path}"
            );
        }
    }
}

#[test]
fn the_id_of_a_whole_change_is_stable_and_is_needed() {
    let repository = Repository::new(&[("a.abnf", "list = (")]);
    repository.write("a.abnf", NUMBER);
    assert_eq!(repository.check("--base HEAD --accept '*'").status, 3);
    // Users store ids, so this one must never change.
    assert_eq!(
        repository.paste(),
        "[[grammar]]\naccept = [\n  { rule = \"*\", id = \"9dce957c9ab5\" },\n]\n"
    );
}

#[test]
fn the_first_commit_has_only_added_grammars() {
    let repository = Repository(tempfile::tempdir().unwrap());
    repository.git("init -q -b main");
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
        isolated(&mut command, repository.0.path())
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
