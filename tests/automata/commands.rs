//! What the commands print, pinned in `snapshots/`, and how they treat files.

use std::fs;

use crate::common::{command, finish, run, samelang, snapshot, transcript};

/// A transcript in which `@name` is a table among the fixtures.
fn session(lines: &[&str]) -> String {
    let expanded: Vec<String> = lines.iter().map(|line| expand_tables(line)).collect();
    let lines: Vec<&str> = expanded.iter().map(String::as_str).collect();
    transcript(&lines)
}

fn expand_tables(line: &str) -> String {
    let expand = |word: &str| match word.strip_prefix('@') {
        Some(name) => format!("fixtures/tables/{name}.table"),
        None => word.to_owned(),
    };
    let words: Vec<String> = line.split(' ').map(expand).collect();
    words.join(" ")
}

#[test]
fn check() {
    let lines = [
        "check @ends-in-ab @ends-in-ab-long",
        "check @ends-in-ab @ends-in-ab-slip",
        "check @ends-in-ab @ends-in-ab-slip --json --algorithm table-fill",
        "check @ends-in-ab @ends-in-ab-slip --depth 2",
        "check @ends-in-ab @two-starts",
        "check @ends-in-ab @two-starts --expect disjoint",
        "check @ends-in-ab @two-starts --expect cover",
        "check @two-starts re:a* --dialect textbook --alphabet a",
        "check @two-starts re:a* --dialect textbook --expect superset",
        "check @ends-in-ab @ends-in-ab-long --max-states 2",
        "check @ends-in-ab fixtures/jflap/doubtful-labels.jff",
        "check @ends-in-ab fixtures/jflap/doubtful-labels.jff --labels list --alphabet ab",
        "check @parity @parity-mealy",
        "check fixtures/models/turnstile.dot fixtures/models/turnstile-learned.dot",
        "check fixtures/models/turnstile.dot fixtures/models/turnstile-learned.dot --shared-alphabet --json",
        "check fixtures/broken/coin-toss.jff fixtures/broken/coin-toss.jff",
    ];
    snapshot!("check", session(&lines));
}

#[test]
fn one_automaton() {
    let lines = [
        "states @ends-in-ab-long",
        "states @ends-in-ab-long --depth 0 --json",
        "states @ends-in-ab-long S B S A",
        "states @parity n0 n1",
        "info @ends-in-ab-nfa",
        "info @two-starts --json",
        "info fixtures/broken/coin-toss.jff",
        "run @two-starts '' abab aab",
        "run @parity 011 --json",
        "run fixtures/models/turnstile.dot 'coin push push' coin",
        "run 're:[é-ü]+\\d' éü7 é",
        "minimize @ends-in-ab-long",
        "minimize @ends-in-ab-long --json",
        "minimize @parity",
    ];
    snapshot!("one_automaton", session(&lines));
}

#[test]
fn states_warns_if_a_cross_check_could_not_be_made() {
    let ran = run("states fixtures/tables/ends-in-ab-long.table S B --cross-check --max-states 4");
    assert_eq!(ran.status, 0);
    let warning = "warning: [S B] nothing was cross-checked";
    assert!(ran.stderr.starts_with(warning), "{}", ran.stderr);
}

#[test]
fn conversions() {
    let lines = [
        "convert @two-starts --determinize",
        "convert @two-starts --to jflap",
        "convert @two-starts --to dot",
        "convert @two-starts --to att",
        "convert @two-starts --to timbuk",
        "convert @two-starts --to mata",
        "convert @two-starts --to regex",
        "convert @ends-in-ab --to regex --dialect textbook",
        "convert fixtures/models/turnstile.dot",
        "convert fixtures/models/turnstile.dot --to jflap",
        "convert @parity --to att",
        "convert re:0*1 --dialect textbook --to att",
        "combine concat @ends-in-ab @ends-in-ab",
        "combine complement re:a* --dialect textbook --alphabet ab",
        "combine star @ends-in-ab @ends-in-ab",
    ];
    snapshot!("conversions", session(&lines));
}

#[test]
fn worked_methods() {
    let lines = [
        "check @ends-in-ab @ends-in-ab-long --explain",
        "check @ends-in-ab @ends-in-ab-nfa --explain --json",
        "check @ends-in-ab-nfa @ends-in-ab-slip --explain",
        "explain closure @ends-in-ab @ends-in-ab-long",
        "explain closure @ends-in-ab @ends-in-ab-slip --markdown",
        "explain closure @ends-in-ab-long A C --json",
        "explain table @ends-in-ab-long",
        "explain table @ends-in-ab @ends-in-ab --markdown",
        "explain table fixtures/models/turnstile-learned.dot",
        "explain partitions @ends-in-ab-long",
        "explain partitions @parity --json",
        "explain partitions fixtures/models/turnstile-learned.dot",
        "explain nerode @two-starts",
        "explain nerode @ends-in-ab a b",
        "explain nerode @ends-in-ab a ba",
    ];
    snapshot!("worked_methods", session(&lines));
}

#[test]
fn errors() {
    let mut broken: Vec<_> = fs::read_dir("fixtures/broken")
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    broken.sort();
    let files: Vec<String> = broken
        .iter()
        .map(|name| format!("minimize fixtures/broken/{}", name.display()))
        .collect();
    let mut lines: Vec<&str> = files.iter().map(String::as_str).collect();
    lines.extend([
        "info absent.jff --json",
        "info LICENSE",
        "check @parity @ends-in-ab",
        "check @parity @parity --expect subset",
        "check @ends-in-ab @ends-in-ab --match span",
        "check - -",
        "states @ends-in-ab none nowhere",
        "states @ends-in-ab none",
        "regex --dialect textbook 'a+' a",
        "regex --dialect textbook '(a(b)' a",
        "regex --dialect textbook '[ab]' a",
        "check a b --expect never --json",
    ]);
    snapshot!("errors", session(&lines));
}

#[test]
fn help_puts_the_three_main_jobs_first() {
    snapshot!("help", run("--help").stdout);
    assert!(run("man").stdout.contains(".SH \"SAMELANG VERIFY\""));
    assert!(run("completions bash").stdout.contains("--left-dialect"));
}

#[test]
fn an_operand_can_come_from_standard_input() {
    let ran = finish(
        command().args(["check", "-", "fixtures/tables/ends-in-ab.table"]),
        &fs::read("fixtures/jflap/ends-in-ab.jff").unwrap(),
    );
    assert_eq!(
        (ran.status, ran.stdout.as_str()),
        (0, "same: they agree on every word\n")
    );
}

#[test]
fn evidence_is_written_to_files_that_the_other_commands_read() {
    let folder = tempfile::tempdir().unwrap();
    let [proof, difference] =
        ["same.proof", "difference.jff"].map(|name| folder.path().join(name).display().to_string());
    let [right, long, slip] =
        ["", "-long", "-slip"].map(|name| format!("fixtures/tables/ends-in-ab{name}.table"));
    let ran = samelang(&[
        "check",
        &right,
        &slip,
        "--proof",
        &proof,
        "--difference",
        &difference,
    ]);
    assert_eq!(ran.status, 1);
    let info = samelang(&["info", &difference, "--json"]).json();
    assert_eq!(info["shortest"]["text"], "aab");
    assert!(!fs::exists(&proof).unwrap());

    let ran = samelang(&["check", &right, &long, "--proof", &proof]);
    assert_eq!(ran.status, 0);
    assert_eq!(samelang(&["verify", &right, &long, &proof]).status, 0);
    assert_eq!(samelang(&["verify", &right, &slip, &proof]).status, 1);
}

#[test]
fn a_failed_conversion_leaves_the_old_file_whole_and_nothing_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.att").display().to_string();
    fs::write(&path, "old").unwrap();
    let moore = "fixtures/tables/parity.table";
    assert_eq!(samelang(&["convert", moore, "-o", &path]).status, 2);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");

    let dfa = "fixtures/tables/ends-in-ab.table";
    assert_eq!(samelang(&["convert", dfa, "-o", &path]).status, 0);
    assert_eq!(samelang(&["check", dfa, &path]).status, 0);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

/// A limit on file size stands in for a full disk.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.table");
    fs::write(&path, "old").unwrap();
    let shell = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_samelang")]);
        finish(shell.arg(&path), b"")
    };
    let ran = shell(r#"trap '' XFSZ; ulimit -f 1; "$0" convert 're:a{500}' -o "$1""#);
    assert_eq!(ran.status, 2, "{}", ran.stderr);
    assert!(
        ran.stderr.contains("kept.table: cannot write the file"),
        "{}",
        ran.stderr
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    let ran = shell(r#""$0" regex a a > /dev/full"#);
    assert_eq!(ran.status, 2, "{}", ran.stderr);
    assert!(ran.stderr.contains("No space left"), "{}", ran.stderr);
}

#[test]
fn piped_output_is_never_coloured() {
    let forced =
        |arguments: [&str; 3]| finish(command().env("CLICOLOR_FORCE", "1").args(arguments), b"");
    assert!(forced(["regex", "a", "a"]).stdout.starts_with("same:"));
    assert!(forced(["regex", "a", "("]).stderr.starts_with("error:"));
}
