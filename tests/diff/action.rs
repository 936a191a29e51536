//! The script of `action.yml`, in clones like those that `actions/checkout` makes.

use std::fs;
use std::process::Command;

use crate::common::repository::{Repository, isolated};
use crate::common::{Ran, finish};
use crate::narrowed;

fn hash(repository: &Repository, name: &str) -> String {
    let mut git = Command::new("git");
    let ran = finish(
        isolated(&mut git, repository.root()).args(["rev-parse", name]),
        b"",
    );
    ran.stdout.trim().to_owned()
}

/// A clone of one commit of `origin`, which narrows a pattern.
fn checkout() -> (Repository, Repository) {
    let origin = narrowed(&["a.py", "my src/b.py"]);
    origin.commit();
    let clone = Repository::empty();
    clone.git(&format!(
        "remote add origin 'file://{}'",
        origin.root().display()
    ));
    clone.git("fetch -q --depth=1 origin main");
    clone.git("checkout -q FETCH_HEAD");
    (origin, clone)
}

fn run(origin: &Repository, clone: &Repository, variables: &[(&str, &str)]) -> Ran {
    let mut bash = Command::new("bash");
    isolated(&mut bash, clone.root())
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/action/check.sh"))
        .env("SAMELANG", env!("CARGO_BIN_EXE_samelang"))
        .env("GITHUB_STEP_SUMMARY", clone.root().join(".git/summary"))
        .env("GITHUB_EVENT_NAME", "pull_request")
        .env("GITHUB_SHA", hash(origin, "HEAD"))
        .env("EVENT_BASE", hash(origin, "HEAD^"))
        .envs(variables.iter().copied());
    finish(&mut bash, b"")
}

#[test]
fn the_base_of_each_event_is_fetched_into_a_shallow_clone() {
    for event in ["pull_request", "merge_group", "push"] {
        let (origin, clone) = checkout();
        let ran = run(&origin, &clone, &[("GITHUB_EVENT_NAME", event)]);
        assert_eq!(ran.status, 1, "{}{}", ran.stderr, ran.stdout);
        assert!(ran.stdout.starts_with("::error file=a.py,line=3,"));
        let summary = fs::read_to_string(clone.root().join(".git/summary")).unwrap();
        assert!(summary.contains("now matches less"));
    }
}

#[test]
fn an_event_that_cannot_be_checked_fails() {
    let (origin, clone) = checkout();
    for variable in [
        ("EVENT_BASE", ""),
        ("EVENT_BASE", &*"0".repeat(40)),
        ("GITHUB_EVENT_NAME", "pull_request_target"),
        // The branch itself is checked out, without the history that shows where it began.
        ("GITHUB_SHA", "another"),
    ] {
        assert_eq!(run(&origin, &clone, &[variable]).status, 2, "{variable:?}");
    }
}

#[test]
fn inputs_are_values_and_never_code_or_options() {
    let (origin, clone) = checkout();
    let inputs = [
        ("INPUT_PATHS", "my src\n\n"),
        ("INPUT_COMMENT_ONLY", "true"),
        ("INPUT_SARIF", "a $(touch ran).sarif"),
    ];
    let ran = run(&origin, &clone, &inputs);
    assert_eq!(
        (ran.status, ran.stdout.lines().count()),
        (0, 1),
        "{}",
        ran.stderr
    );
    assert!(clone.root().join(inputs[2].1).is_file());

    for name in [
        "INPUT_BASE",
        "INPUT_PATHS",
        "INPUT_CONFIG",
        "INPUT_COMMENT_ONLY",
    ] {
        for value in ["$(touch ran)", "\"; touch ran; \"", "--comment-only"] {
            assert_eq!(
                run(&origin, &clone, &[(name, value)]).status,
                2,
                "{name}={value}"
            );
        }
    }
    assert!(!clone.root().join("ran").exists());
}
