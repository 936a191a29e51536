//! What `grade` writes, for the example class and for awkward ones.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use crate::common::{run, snapshot, transcript};
use crate::sketch::Sketch;
use crate::{REFERENCE, Scratch, WRONG};

const EXAMPLE: &str =
    "grade --assignment examples/class/assignment.toml examples/class/submissions";

#[test]
fn the_example_class_gives_these_reports() {
    let scratch = Scratch::with(&[]);
    let out = scratch.path().display();
    let outputs = format!("--csv '{out}/a.csv' --totals '{out}/t.csv' --feedback '{out}/f'");
    assert_eq!(run(&format!("{EXAMPLE} {outputs}")).status, 0);
    snapshot!("grade_terminal", transcript(&[EXAMPLE]));
    let sheets = [scratch.read("a.csv"), scratch.read("t.csv")];
    for sheet in &sheets {
        assert!(sheet.starts_with('\u{feff}') && sheet.ends_with("\r\n"));
    }
    snapshot!("grade_csv", sheets.concat().replace(['\u{feff}', '\r'], ""));
    let feedback = (1..=5)
        .map(|number| scratch.read(&format!("f/student0{number}.txt")))
        .collect::<Vec<_>>()
        .join("----\n");
    for secret in [
        "rem0",
        "afterA",
        "multiples",
        "references",
        "(a+b)*aba",
        "should go to",
        "examples/",
    ] {
        assert!(!feedback.contains(secret), "{secret}");
    }
    snapshot!("grade_feedback", feedback);
    let json = run(&format!("{EXAMPLE} --json")).json();
    let samples = json!([
        json["submissions"][3],
        json["groups"][0],
        json["questions"][0]
    ]);
    snapshot!("grade_json", format!("{samples:#}"));
}

#[test]
fn no_report_depends_on_the_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(5);
    let scratch = Scratch::with(&[]);
    fs::create_dir(scratch.path().join("c")).unwrap();
    for student in 0..150 {
        let answer = Sketch::random(&mut rng, 3).jflap();
        fs::write(scratch.path().join(format!("c/s{student}.jff")), answer).unwrap();
    }
    let reports = |jobs: u8| {
        (
            scratch.json(&format!("{REFERENCE} c --html r.html --jobs {jobs}")),
            scratch.read("r.html"),
        )
    };
    assert!(reports(1) == reports(7));
    assert_eq!(
        scratch.json(&format!("{REFERENCE} c"))["submissions"][149]["student"],
        "s149"
    );
}

#[test]
fn a_name_stays_text_in_a_spreadsheet_and_on_a_terminal() {
    let scratch = Scratch::with(&[("a.txt", WRONG)]);
    let ran = scratch.run(&format!(
        "{REFERENCE} a.txt --student '=SUM(1,\"2\")\x1b[2J' --csv a.csv --totals t.csv"
    ));
    assert!(ran.stdout.contains("\\x1b[2J") && !ran.stdout.contains('\x1b'));
    for sheet in [scratch.read("a.csv"), scratch.read("t.csv")] {
        let row = csv::Reader::from_reader(sheet.as_bytes())
            .records()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!(&row[0], "'=SUM(1,\"2\")\\x1b[2J");
    }
}

/// Lays out a folder as Gradescope does, around its `submission`, and runs the example's scripts.
#[cfg(unix)]
fn run_autograder(root: &Path, autograder: &Path) {
    let source = autograder.join("source");
    fs::create_dir(&source).unwrap();
    fs::create_dir(autograder.join("results")).unwrap();
    for path in [
        Path::new(env!("CARGO_BIN_EXE_samelang")),
        &root.join("examples/class/assignment.toml"),
        &root.join("examples/class/references"),
    ] {
        std::os::unix::fs::symlink(path, source.join(path.file_name().unwrap())).unwrap();
    }
    for script in ["setup.sh", "run_autograder"] {
        let mut command = Command::new(root.join("examples/gradescope").join(script));
        let ran = command.env("AUTOGRADER", autograder).output().unwrap();
        assert!(ran.status.success(), "{ran:?}");
    }
}

#[cfg(unix)]
#[test]
fn the_gradescope_example_works_as_an_autograder() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let answer = fs::read(root.join("examples/class/submissions/student02/Q01.jff")).unwrap();
    let files = [
        ("submission/me_q1.jff", &answer[..]),
        ("submission/<b>.txt", b""),
        ("submission/q3.txt", b"(b+ab)*(a+\xce\xb5)"),
    ];
    for (name, files) in [
        ("grade_gradescope", &files[..]),
        ("grade_gradescope_empty", &[("submission/.keep", &[][..])]),
    ] {
        let scratch = Scratch::with(files);
        run_autograder(root, scratch.path());
        snapshot!(name, scratch.read("results/results.json"));
    }
}
