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
    ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"].iter().for_each(|name| _ = command.env_remove(name));
    command.current_dir(folder).env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1")
}

impl Repository {
    fn new(files: &[(&str, &str)]) -> Self {
        let repository = Self(tempfile::tempdir().unwrap());
        repository.git("init -q -b main");
        files.iter().for_each(|(path, text)| repository.write(path, text));
        repository.commit();
        repository
    }

    fn git(&self, line: &str) {
        let mut git = Command::new("git");
        isolated(&mut git, self.0.path()).args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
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
            isolated(&mut command(), &self.0.path().join(folder)).arg("grammar").args(shlex::split(line).unwrap()),
            b"",
        )
    }

    fn check(&self, line: &str) -> Ran {
        self.check_in("", line)
    }
}

#[test]
fn every_changed_grammar_is_found_and_renames_are_followed() {
    let lexer = "%%\n[a-z]+ return NAME;\n";
    let files =
        [("spec/a.abnf", NUMBER), ("b.abnf", NUMBER), ("c.l", lexer), ("gone.ebnf", "a ::= 'a'"), ("init.l", "(a)")];
    let repository = Repository::new(&files);
    assert_eq!(repository.check("--base HEAD").stdout, "same: no grammar was edited since HEAD\n");
    repository.git("mv spec/a.abnf 'spec/-n ä.abnf'");
    repository.write("spec/-n ä.abnf", NARROWER);
    repository.git("rm -q gone.ebnf c.l");
    repository.write("src/c.l", &lexer.replace("[a-z]+", "[a-z][a-z]*"));
    repository.write("fresh.lark", "start: \"a\"");
    repository.write("init.l", "(b)");
    let reports =
        ["text", "markdown", "github", "junit"].map(|style| repository.check(&format!("--base HEAD --report {style}")));
    assert!(reports.iter().all(|ran| ran.status == 1 && ran.stderr.is_empty()));
    snapshot!("grammar_base", reports.map(|ran| ran.stdout).join("\n"));

    let json = repository.check_in("spec", "--base main --json -- '-n ä.abnf'").json();
    assert_eq!((&json["verdict"], &json["witness"]["text"]), (&"different".into(), &"000".into()));
    assert_eq!((json["files"].as_array().unwrap().len(), &json["files"][0]["old_path"]), (1, &"spec/a.abnf".into()));
    assert_eq!(
        ["src", "b.abnf", ".", "absent.abnf", ".."].map(|path| repository.check(&format!("--base HEAD {path}")).status),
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
            &format!("version = 1\n[[grammar]]\npaths = [\"spec/*.txt\"]\nnotation = \"abnf\"\n{policy}"),
        );
        repository.check_in("spec", "--base HEAD").status
    };
    assert_eq!([status(NUMBER, ""), status(WIDER, "")], [0, 1]);
    assert_eq!([status(WIDER, "allow-widening = true"), status(NARROWER, "allow-widening = true")], [0, 1]);
    assert_eq!(status(NARROWER, "rules = [\"DIGIT\"]"), 0);
    assert_eq!(status(NARROWER, ""), 1);
    let advice = repository.check("--base HEAD").stdout;
    let accept = &advice[advice.find("accept = [").unwrap()..];
    assert_eq!([status(NARROWER, accept), status(WIDER, accept)], [0, 1]);
    assert_eq!(status(WIDER, "allow_widening = true"), 2);

    repository.write("samelang.toml", "[[grammar]]\nexclude = [\"vendor\"]\n");
    assert_eq!(repository.check("--base HEAD").status, 0);
    repository.write("samelang.toml", "version = 2\nfuture = true\n");
    assert!(repository.check("--base HEAD").stderr.contains("samelang.toml:1:11: the file has version 2"));
}

#[test]
fn a_missing_revision_says_what_to_do() {
    let repository = Repository::new(&[("a.abnf", NUMBER)]);
    repository.commit();
    let unknown = repository.check("--base origin/main");
    assert!(unknown.status == 2 && unknown.stderr.contains("git fetch origin main"), "{}", unknown.stderr);
    repository.git(&format!("clone -q --depth 1 file://{} shallow", repository.0.path().display()));
    let shallow = repository.check_in("shallow", "--base HEAD~1");
    assert!(shallow.status == 2 && shallow.stderr.contains("fetch-depth: 0"), "{}", shallow.stderr);
    assert!(repository.check("--base=--output=written").stderr.contains("git knows no revision"));
    assert!(!repository.0.path().join("written").exists());
    fs::remove_dir_all(repository.0.path().join(".git")).unwrap();
    assert!(repository.check("--base HEAD").stderr.contains("needs a git working tree"));
}

#[test]
fn three_dots_leave_out_what_the_base_did_since() {
    let repository = Repository::new(&[("a.abnf", NUMBER)]);
    repository.git("branch topic");
    repository.write("a.abnf", WIDER);
    repository.commit();
    repository.git("checkout -q topic");
    let direct = repository.check("--base main");
    assert!(direct.status == 1 && direct.stderr.contains("--base main..."), "{}", direct.stderr);
    assert_eq!(repository.check("--base main...").status, 0);
}

#[test]
fn imports_and_scanners_are_read_from_their_own_revision() {
    let tree_sitter =
        r#"{"rules": {"s": {"type": "SYMBOL", "name": "x"}}, "externals": [{"type": "SYMBOL", "name": "x"}]}"#;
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
    assert_eq!(repository.check("--base HEAD g/Main.g4 --json").json()["witness"]["text"], "b");
    assert_eq!(repository.check("--base HEAD main.lark --json").json()["witness"]["text"], "c");
    let files = repository.check("--base HEAD --json").json()["files"].clone();
    let paths: Vec<&str> = files.as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap()).collect();
    assert_eq!(paths, ["g/Main.g4", "g/Part.g4", "lib/words.lark", "main.lark"]);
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
        (ran.status, &ran.json()["verdict"], &ran.json()["files"][1]["verdict"]),
        (2, &"error".into(), &"different".into())
    );
    assert!(ran.stderr.contains("a.abnf:1:9"), "{}", ran.stderr);
    assert!(fs::read_to_string(repository.0.path().join("out.xml")).unwrap().contains(r#"failures="1" errors="1""#));
    repository.commit();
    repository.write("a.abnf", NUMBER);
    assert_eq!(["", "--allow-undecided"].map(|flag| repository.check(&format!("--base HEAD {flag}")).status), [3, 0]);
}
