//! `samelang.toml`, and the section that a failing run prints for it.

use super::repository::{NARROWER, NUMBER, Repository, WIDER};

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
    let config = elsewhere.root().join("samelang.toml");
    assert_eq!(
        repository
            .check(&format!("--base HEAD --config {}", config.display()))
            .status,
        2
    );
}

/// A file with its old text, its new text, and a further edit.
struct History {
    path: &'static str,
    old: String,
    new: String,
    later: String,
}

/// Edits whose acceptance is hard to print.
fn histories() -> Vec<History> {
    let many = |value: &str| -> String {
        (0..30)
            .map(|number| format!("r{number} = \"{value}\"\n"))
            .collect()
    };
    let history = |path, old: &str, new: &str, later: &str| History {
        path,
        old: old.to_owned(),
        new: new.to_owned(),
        later: later.to_owned(),
    };
    vec![
        history(
            "a.abnf",
            "s = k v\nk = w\nv = w\nw = \"a\" / \"b\"\n",
            "s = k v\nk = w / \"b\"\nv = w\nw = \"a\"\n",
            "s = SP\n",
        ),
        history("[b].abnf", &many("a"), &many("b"), "r0 = \"c\"\n"),
        history("c.abnf", "list = (", NUMBER, WIDER),
        history(
            "d.l",
            "%%\na return A;\n<<EOF>> return B;\n",
            "%%\nb return A;\n<<EOF>> return C;\n",
            "%%\nb return A;\n",
        ),
        history(
            "e.l",
            "%%\nif return IF;\n[a-z]+ return W;\n",
            "%%\n[a-z]+ return W;\nif return IF;\n",
            "%%\nif return W;\n",
        ),
        history(
            "f.l",
            "%%\na return A;\n",
            "%%\na return A;\n\"\t\u{202e}\\\"\" ;\n",
            "%%\na return B;\n",
        ),
        history(
            "g.lark",
            "start: \"a\" \"b\"\n%ignore \" \"\n",
            "start: \"a\" \"b\"\n",
            "start: \"a\"\n",
        ),
    ]
}

#[test]
fn the_printed_section_passes_as_it_is_and_passes_nothing_else() {
    let files = histories();
    let existing = "[[grammar]]\naccept = [{ rule = \"w\", id = \"00000000\" }]\n\
                    [[grammar]]\npaths = [\"a.abnf\"]\n";
    for config in ["", existing] {
        let committed: Vec<_> = files.iter().map(|file| (file.path, &*file.old)).collect();
        let repository = Repository::new(&committed);
        repository.write("samelang.toml", config);
        for file in &files {
            repository.write(file.path, &file.new);
        }
        let section = repository.paste();
        assert!(
            section.contains("rule = \"k\"") && !section.contains('\u{202e}'),
            "{section}"
        );
        let warnings = repository.check("--base HEAD").stderr;
        assert!(!warnings.contains("is not this one"));
        for History {
            path, new, later, ..
        } in &files
        {
            let status = |text: &str| {
                repository.write(path, text);
                repository.check(&format!("--base HEAD '{path}'")).status
            };
            assert_eq!(status(&new.replace('\n', "\r\n")), 0, "{path}");
            assert!(matches!(status(later), 1 | 3), "{path}");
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
