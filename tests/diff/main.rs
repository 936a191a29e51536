//! `samelang diff`: finding and comparing patterns; files, git, `samelang.toml`, the reports and the
//! action.

#[cfg(unix)]
mod action;
#[path = "../common/mod.rs"]
mod common;
mod config;
mod edits;
mod files;
mod git;
mod programs;
mod reports;
mod strings;

use common::Ran;
use common::repository::Repository;

/// A Python file with one pattern, which must match the whole string.
fn python(name: &str, pattern: &str) -> String {
    format!(
        "import re\n\n_{name} = re.compile(r'{pattern}')\n\n\
         def is_{name}(text):\n    return bool(_{name}.fullmatch(text))\n"
    )
}

/// A repository in which each file has been edited from its first text to its second.
fn edited(files: &[(&str, &str, &str)]) -> Repository {
    let old: Vec<(&str, &str)> = files.iter().map(|&(path, old, _)| (path, old)).collect();
    let repository = Repository::new(&old);
    for (path, _, new) in files {
        repository.write(path, new);
    }
    repository
}

/// The same with one pattern in each file, which has become narrower.
fn narrowed(paths: &[&str]) -> Repository {
    let [old, new] = ["a+", "a"].map(|pattern| python("WORD", pattern));
    edited(&Vec::from_iter(
        paths.iter().map(|&path| (path, &*old, &*new)),
    ))
}

fn check(repository: &Repository, options: &str) -> Ran {
    repository.run(&format!("diff --base HEAD {options}"))
}

#[track_caller]
fn expect(repository: &Repository, options: &str, status: i32) -> String {
    let ran = check(repository, options);
    assert_eq!(ran.status, status, "{}{}", ran.stderr, ran.stdout);
    ran.stderr + &ran.stdout
}

/// Each file of the JSON report, as its path and its verdict.
fn verdicts(repository: &Repository, options: &str) -> Vec<String> {
    let json = check(repository, &format!("--json {options}")).json();
    let files = json["files"].as_array().unwrap_or_else(|| panic!("{json}"));
    let text = |value: &serde_json::Value| value.as_str().unwrap_or("-").to_owned();
    let summary = |file: &serde_json::Value| text(&file["path"]) + " " + &text(&file["verdict"]);
    files.iter().map(summary).collect()
}

/// `SAMELANG_SEED` chooses other generated cases.
fn seed() -> u64 {
    std::env::var("SAMELANG_SEED").map_or(1, |seed| seed.parse().unwrap())
}

/// `SAMELANG_FUZZ_ROUNDS` says how many, in place of the usual number.
fn rounds(usual: usize) -> usize {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// What a program prints. It is saved under `name`, which is the command's last argument.
fn run_program(command: &[&str], name: &str, program: &str, input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), program).unwrap();
    std::fs::write(folder.path().join("input"), input).unwrap();
    let output = std::process::Command::new(command[0])
        .args(&command[1..])
        .arg(name)
        .current_dir(folder.path())
        .stdin(std::fs::File::open(folder.path().join("input")).unwrap())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{:.3000}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
