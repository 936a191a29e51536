//! Damaged and oversized submissions, and the instructor's own mistakes.

use std::collections::BTreeSet;
use std::fs;
use std::io::Cursor;
use std::path::Path;

use samelang::grade::{Assignment, Gradebook, Roster, Submissions};
use serde_json::json;

use crate::{
    GRADESCOPE_YAML, REFERENCE, RIGHT, Scratch, TWO_QUESTIONS, WRONG, mutated, pattern, rounds, zip,
};

#[test]
fn a_bad_submission_gets_its_own_row_and_stops_no_other() {
    let mut deep = zip(&[("a.txt", RIGHT)]);
    for _ in 0..5 {
        deep = zip(&[("in.zip", &deep)]);
    }
    let large = vec![b'a'; (1 << 20) + 1];
    let swollen = zip(&[("a.txt", &vec![b'a'; 12 << 20])]);
    let scratch = Scratch::with(&[
        ("c/s1.txt", b""),
        ("c/s2.txt", &large),
        ("c/s3.zip", &zip(&[("a.txt", &large)])),
        ("c/s4.zip", &swollen),
        ("c/s5.zip", &deep),
        ("c/s6.zip", b"not a zip"),
        ("c/s7.table", b"a output\n->p p x"),
        ("c/s8.txt", RIGHT),
    ]);
    let json = scratch.json(&format!("{REFERENCE} c --max-file-size 1"));
    let too_large = "the file is larger than the limit of 1 MiB";
    let reasons = [
        "is empty",
        too_large,
        too_large,
        "unpacks to 12 MiB",
        "more than 4 deep",
        "open the zip",
        "a Moore",
    ];
    for (index, reason) in reasons.iter().enumerate() {
        let mark = &json["submissions"][index];
        assert!(mark["error"].as_str().unwrap().contains(reason), "{mark}");
        assert_eq!(mark["student"], format!("s{}", index + 1));
        assert_eq!(mark["score"], json!(0.0));
    }
    assert_eq!(json["submissions"][7]["score"], 1.0);
}

#[test]
fn one_students_huge_file_does_not_use_up_the_allowance_of_a_nested_class() {
    let padded = [&b"a b\n->p p q\n*q p q\n#"[..], &vec![b'-'; 3 << 19]].concat();
    let class = zip(&[("s1.txt", &vec![0; 7 << 20]), ("s2.txt", &padded)]);
    let scratch = Scratch::with(&[("outer.zip", &zip(&[("class.zip", &class)]))]);
    assert_eq!(
        scratch.rows(&format!("{REFERENCE} outer.zip")),
        ["s1 error", "s2 same"]
    );
}

fn zip_with_a_link() -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    writer.add_symlink("a.txt", "(a+b)*b", options).unwrap();
    writer.finish().unwrap().into_inner()
}

fn zip_with_one_name_twice() -> Vec<u8> {
    let mut bytes = zip(&[("1.txt", WRONG), ("2.txt", RIGHT)]);
    for at in memchr::memmem::find_iter(&bytes.clone(), b"2.txt") {
        bytes[at] = b'1';
    }
    bytes
}

/// Each of its two files claims two thirds of its bytes.
fn zip_with_overlapping_files() -> Vec<u8> {
    const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
    const PACKED_SIZE_OFFSET: usize = 20;
    let mut bytes = zip(&[("1.txt", RIGHT), ("2.txt", RIGHT)]);
    let claimed = (bytes.len() as u32 * 2 / 3).to_le_bytes();
    for entry in memchr::memmem::find_iter(&bytes.clone(), DIRECTORY_ENTRY) {
        bytes[entry + PACKED_SIZE_OFFSET..][..claimed.len()].copy_from_slice(&claimed);
    }
    bytes
}

#[test]
fn odd_zips_are_reported_and_a_students_own_file_is_never_metadata() {
    let scratch = Scratch::with(&[
        ("c/s1.zip", &zip_with_a_link()),
        ("c/s2.zip", &zip_with_one_name_twice()),
        ("c/s3.zip", &zip_with_overlapping_files()),
        ("c/submission_101/submission_metadata.yml", GRADESCOPE_YAML),
    ]);
    assert_eq!(
        scratch.rows(&format!("{REFERENCE} c")),
        ["s1 error", "s2 same", "s3 error", "submission_101 error"]
    );
    let ran = scratch.run(&format!("{REFERENCE} c"));
    assert!(
        ran.stderr
            .contains("c/s2.zip holds several files with one name")
    );
    assert!(ran.stdout.contains("files overlap"));
}

#[cfg(unix)]
#[test]
fn a_link_to_the_reference_is_not_an_answer() {
    let scratch = Scratch::with(&[("reference.txt", RIGHT), ("c/s1.txt", RIGHT)]);
    std::os::unix::fs::symlink("../reference.txt", scratch.path().join("c/s2.txt")).unwrap();
    assert_eq!(scratch.rows("reference.txt c"), ["s1 same", "s2 error"]);
}

#[test]
fn mistakes_in_an_assignment_are_errors_that_say_where() {
    let question = |rest: &str| format!("[[question]]\nname = 'q1'\nreference = 're:ab'\n{rest}\n");
    let cases = [
        (question("point = 2"), "a.toml:4:1: unknown field `point`"),
        (question("points = -1"), "a.toml:1:1: the points must be"),
        (
            question("files = 'q[1'"),
            "the file pattern \"q[1\" is not valid",
        ),
        (question("alphabet = ['a']"), "the reference reads \"b\""),
        (
            question("form = 'expression'\nminimal = true"),
            "an expression has no states",
        ),
        (
            question("").repeat(2),
            "a.toml:5:1: two questions are called \"q1\"",
        ),
        (
            question("").replace("re:ab", "gone.jff"),
            "gone.jff: cannot read the file",
        ),
        (
            question("files = 'z*'"),
            "no file's name matches a question",
        ),
        (
            "version = 2\nnew = true".to_owned(),
            "a.toml:1:11: the file has version 2",
        ),
        (String::new(), "there is no question"),
    ];
    for (toml, message) in cases {
        let ran = Scratch::with(&[("a.toml", toml.as_bytes()), ("s.txt", RIGHT)])
            .run("--assignment a.toml s.txt");
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{toml}\n{}",
            ran.stderr
        );
    }
}

#[test]
fn mistakes_on_the_command_line_are_errors_that_overwrite_nothing() {
    let scratch = Scratch::with(&[
        ("c/s.txt", RIGHT),
        ("c/t.txt", RIGHT),
        ("none/.keep", b""),
        ("bad.zip", b"x"),
    ]);
    for (rest, message) in [
        ("", "give the submissions"),
        ("gone", "gone: cannot open it"),
        ("none", "there are no submissions"),
        ("bad.zip", "bad.zip: cannot open the zip"),
        ("c --feedback c/", "could overwrite"),
        ("c/s.txt --feedback c", "could overwrite"),
        ("c/s.txt --csv c/s.txt", "could overwrite"),
        ("c --gradescope out.json", "one student's, but there are 2"),
    ] {
        let ran = scratch.run(&format!("{REFERENCE} {rest}"));
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{rest}\n{}",
            ran.stderr
        );
    }
    assert_eq!(scratch.read("c/s.txt").as_bytes(), RIGHT);
}

/// What one round of the test below damages.
#[derive(Clone, Copy, PartialEq)]
enum Damaged {
    Names,
    Metadata,
    Zip,
    Assignment,
}

fn grade_files(assignment: &Path, class: &Path) -> samelang::Result<Gradebook> {
    Assignment::read(assignment)?.grade(&Submissions::open([class])?)
}

#[test]
fn damaged_exports_and_assignments_never_panic() {
    let toml = [
        TWO_QUESTIONS,
        b"files = '*q2*.txt'\nalphabet = ['a', 'b']\nminimal = true\n",
    ]
    .concat();
    let names = [
        "s_LATE_1001_5001_Q1_a.txt",
        "S 2_7_assignsubmission_file/q2.txt",
        "submission_101/q2.txt",
        "s4 q2 (1).txt",
    ];
    let scratch = Scratch::with(&[]);
    let class = scratch.path().join("class.zip");
    let assignment = scratch.path().join("a.toml");
    let mut rng = fastrand::Rng::with_seed(1);
    let mut graded = 0;
    let parts = [
        Damaged::Names,
        Damaged::Metadata,
        Damaged::Zip,
        Damaged::Assignment,
    ];
    for damaged in parts.into_iter().cycle().take(rounds(60)) {
        let mut damage = |part: Damaged, bytes: &[u8]| {
            if part == damaged {
                mutated(&mut rng, bytes)
            } else {
                bytes.to_vec()
            }
        };
        let mut paths = BTreeSet::new();
        for name in names {
            let bytes = damage(Damaged::Names, name.as_bytes());
            paths.insert(String::from_utf8_lossy(&bytes).into_owned());
        }
        let yaml = damage(Damaged::Metadata, GRADESCOPE_YAML);
        let mut files: Vec<_> = paths.iter().map(|path| (path.as_str(), RIGHT)).collect();
        files.push(("submission_metadata.yml", &yaml));
        fs::write(&class, damage(Damaged::Zip, &zip(&files))).unwrap();
        fs::write(&assignment, damage(Damaged::Assignment, &toml)).unwrap();
        if let Ok(gradebook) = grade_files(&assignment, &class) {
            graded += 1;
            assert_eq!(gradebook.feedback().len(), gradebook.students.len());
            assert!(!gradebook.to_csv().contains("a fault in samelang"));
            assert!(gradebook.to_html().ends_with("</html>\n"));
        }
    }
    assert!(graded > rounds(60) / 3);
}

#[test]
fn whatever_the_names_each_file_is_graded_or_listed() {
    const PIECES: [&str; 28] = [
        "ann",
        "bo",
        "İé",
        "q1a",
        "q2",
        "2",
        "hw4",
        "late",
        "monday",
        "final",
        "notes",
        "_1001_5001_",
        "_question_7701_9001_",
        "_7_assignsubmission_",
        "submission_1",
        "/",
        "/",
        "/",
        "_",
        " ",
        "-1",
        " (2)",
        "(",
        "*",
        "{",
        ".txt",
        ".csv",
        "\u{301}",
    ];
    const LAYOUTS: [&str; 4] = [
        "{student}",
        "**/{student}/{question}",
        "{section}/*{student}_{question}",
        "{question}{student}é*",
    ];
    let scratch = Scratch::with(&[("two.toml", TWO_QUESTIONS)]);
    let assignments = [
        Assignment::read(scratch.path().join("two.toml")).unwrap(),
        pattern("a"),
    ];
    let class = scratch.path().join("c.zip");
    let mut rng = fastrand::Rng::with_seed(4);
    let mut graded = 0;
    for _ in 0..rounds(1_500) {
        let mut paths = BTreeSet::new();
        for _ in 0..rng.usize(1..8) {
            let path: String = (0..rng.usize(1..7))
                .map(|_| PIECES[rng.usize(..28)])
                .collect();
            let names = path
                .split('/')
                .filter(|name| !name.is_empty() && !name.starts_with('.'));
            paths.insert(names.collect::<Vec<_>>().join("/"));
        }
        paths.remove("");
        let files: Vec<_> = paths.iter().map(|path| (path.as_str(), RIGHT)).collect();
        fs::write(&class, zip(&files)).unwrap();
        let mut submissions = Submissions::open([&class]).unwrap();
        if rng.u8(..3) == 0 {
            submissions
                .add_layout(rng.choice(LAYOUTS).unwrap())
                .unwrap();
        }
        if rng.u8(..3) == 0 {
            submissions.set_roster(Roster::from_bytes(b"Ann Lee,1001\nbo,2\n").unwrap());
        }
        let Ok(book) = rng.choice(&assignments).unwrap().grade(&submissions) else {
            continue;
        };
        graded += 1;
        let marked = book
            .submissions
            .iter()
            .filter_map(|mark| mark.file.as_ref());
        let listed = book.mismatches.iter().map(|mismatch| &mismatch.file);
        let inside = |file: &String| file.split_once("c.zip/").unwrap().1.to_owned();
        assert_eq!(
            marked.chain(listed).map(inside).collect::<BTreeSet<_>>(),
            paths
        );
    }
    assert!(graded > rounds(1_500) / 2);
}

#[test]
fn damaged_typed_answers_never_panic() {
    let answers = [
        "Dear Ann,\n2. R = $\\{a,\\,b\\}^* ∪ Σ{0,1}（𝜖 U eps）$",
        "<html><title>x</title><p>a<sup>*</sup>&cup;<s>b</s></p><table><tr><td>a<td><pre>b</html>",
    ];
    let mut assignment = pattern("(a+b)*");
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..rounds(2_000) / 50 {
        let mut submissions = Submissions::default();
        for student in 0..50 {
            let answer = mutated(&mut rng, answers[student % 2].as_bytes());
            submissions.add(&student.to_string(), "a.txt", answer);
        }
        assignment.accept_readings = rng.bool();
        let sheet = assignment.grade(&submissions).unwrap().to_csv();
        assert!(!sheet.contains("a fault in samelang"), "{sheet}");
    }
}
