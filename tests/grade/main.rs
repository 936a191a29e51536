//! `grade`: finding submissions, and the reports. How answers are judged is tested in
//! `grade/judging.rs`.

#[path = "../common/mod.rs"]
mod common;
mod formats;
mod judging;
mod reports;

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use common::{Ran, command, finish};
use serde_json::{Value, json};
use tempfile::TempDir;

const RIGHT: &[u8] = b"(a+b)*b";
const WRONG: &[u8] = b"a*b";
const REFERENCE: &str = "re:(a*b)(a*b)*";
const TWO_QUESTIONS: &[u8] =
    b"[[question]]\nname = 'q1a'\nreference = 're:(a+b)*b'\npoints = 2.5\n[[question]]\nname = 'q2'\nreference = 're:a*b'\n";

fn rounds(default: usize) -> usize {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

/// The bytes with a few cuts, copies and changes.
fn mutated(rng: &mut fastrand::Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let [at, from] = [(); 2].map(|()| rng.usize(..=bytes.len()));
        let length = rng.usize(1..24);
        match rng.u8(..4) {
            0 => drop(bytes.drain(at..(at + length).min(bytes.len()))),
            1 => drop(bytes.splice(
                at..at,
                bytes[from..(from + length).min(bytes.len())].to_vec(),
            )),
            2 if at < bytes.len() => bytes[at] = *rng.choice(b"0129abq!,[]{}-_.\"\0\xff").unwrap(),
            _ => drop(
                bytes.splice(
                    at..at,
                    rng.choice(["é", "-1", "9", "\n", "İ", "_"])
                        .unwrap()
                        .bytes(),
                ),
            ),
        }
    }
    bytes
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A scratch folder that commands run in.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, content) in files {
            let path = desk.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        desk
    }

    fn run(&self, line: &str) -> Ran {
        finish(
            command()
                .current_dir(&self.0)
                .arg("grade")
                .args(shlex::split(line).unwrap()),
            b"",
        )
    }

    fn json(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.status, 0, "{}", ran.stderr);
        ran.json()
    }

    /// Each row as "student [question] verdict", with a star if it does not count.
    fn rows(&self, line: &str) -> Vec<String> {
        let row = |mark: &Value| {
            let words: Vec<_> = ["student", "question", "verdict"]
                .iter()
                .filter_map(|key| mark[key].as_str())
                .collect();
            words.join(" ") + if mark["counted"] == true { "" } else { "*" }
        };
        self.json(line)["submissions"]
            .as_array()
            .unwrap()
            .iter()
            .map(row)
            .collect()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// The rows for the same files as a folder, as a zip, and as a zip of the folder in a zip, which
/// must all agree.
fn rows_however_packed(start: &str, files: &[(&str, &[u8])]) -> Vec<String> {
    let names: Vec<String> = files
        .iter()
        .map(|(name, _)| format!("class/{name}"))
        .collect();
    let mut all: Vec<(&str, &[u8])> = names
        .iter()
        .zip(files)
        .map(|(name, file)| (&**name, file.1))
        .collect();
    let (flat, nested) = (zip(files), zip(&[("download/inner.zip", &zip(&all))]));
    all.extend([
        ("flat.zip", &flat[..]),
        ("nested.zip", &nested),
        ("two.toml", TWO_QUESTIONS),
    ]);
    let desk = Desk::with(&all);
    let rows = desk.rows(&format!("{start} class"));
    for other in ["class/", "flat.zip", "nested.zip --jobs 1"] {
        assert_eq!(desk.rows(&format!("{start} {other}")), rows, "{other}");
    }
    rows
}

#[test]
fn canvas_students_are_told_apart_by_id_and_the_latest_readable_upload_counts() {
    let own_zip = zip(&[
        ("__MACOSX/._a.txt", b"\0\x05\x16\x07"),
        ("hw/a_700_800_x.txt", RIGHT),
    ]);
    let files: &[(&str, &[u8])] = &[
        ("student10_1010_5001_a.txt", RIGHT),
        ("student10_1010_5002_a-1.txt", WRONG),
        (
            "student10_1010_5003_photo.png",
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0",
        ),
        ("student9_LATE_1009_5004_hw.zip", &own_zip),
        ("twin_1001_5005_a.txt", RIGHT),
        ("twin_1002_5006_a.txt", WRONG),
        (".DS_Store", b"\0\0\0\x01Bud1"),
    ];
    let expected = [
        "student9 same",
        "student10 error*",
        "student10 different",
        "student10 same*",
    ];
    assert_eq!(
        rows_however_packed(REFERENCE, files),
        [
            &expected[..],
            &["twin (1001) same", "twin (1002) different"]
        ]
        .concat()
    );
    let json = Desk::with(files).json(&format!("{REFERENCE} ."));
    assert_eq!(
        json["students"][1],
        json!({"name": "student10", "id": "1010", "score": 0.0})
    );
    assert_eq!(
        [
            &json["submissions"][0]["late"],
            &json["submissions"][1]["late"]
        ],
        [true, false]
    );
}

#[test]
fn moodle_is_read_as_folders_and_flat() {
    let files: &[(&str, &[u8])] = &[
        ("Student 01_71_assignsubmission_file/deep/Q1_A.txt", RIGHT),
        ("Student 01_71_assignsubmission_file_/q2.txt", WRONG),
        ("Étudiant Q2_72_assignsubmission_file_q01a.txt", WRONG),
    ];
    let expected = [
        "Student 01 q1a same",
        "Student 01 q2 same",
        "Étudiant Q2 q1a different",
        "Étudiant Q2 q2 missing",
    ];
    assert_eq!(
        rows_however_packed("--assignment two.toml", files),
        expected
    );
}

#[test]
fn gradescope_names_come_from_its_metadata_and_every_submitter_gets_a_mark() {
    let yaml = include_bytes!("../../fixtures/grade/submission_metadata.yml");
    let csv = b"First Name,Last Name,Student ID,Email,Status,Submission ID\nStudent,01,0001,,Graded,101\n\
                Student,02: the second,,s@example.com,Graded,102\nStudent,03,3,,Graded,102\nStudent,04,4,,Missing,\n";
    for metadata in [
        ("export/submission_metadata.yml", &yaml[..]),
        ("export/submission_metadata.csv", csv),
    ] {
        let answers = [
            ("export/submission_101/a.txt", RIGHT),
            ("export/submission_102/a.txt", WRONG),
        ];
        let rows = rows_however_packed(
            REFERENCE,
            &[
                metadata,
                answers[0],
                answers[1],
                ("export/submission_7/a.txt", RIGHT),
            ],
        );
        let named = [
            "Student 01 same",
            "Student 02: the second different",
            "Student 03 different",
            "Student 04 missing",
        ];
        assert_eq!(rows, [&named[..], &["submission_7 same"]].concat());
    }
}

#[test]
fn plain_folders_and_files_name_their_students_however_they_are_passed() {
    let expected = ["s1 same", "s2 different", "s3 missing"];
    let files = [
        ("s1/hw/answer.txt", RIGHT),
        ("s2.zip", &zip(&[("answer.txt", WRONG)])),
        ("s3/.DS_Store", b""),
    ];
    assert_eq!(rows_however_packed(REFERENCE, &files), expected);
    assert_eq!(
        Desk::with(&files).rows(&format!("{REFERENCE} s1 s2.zip s3/")),
        expected
    );

    let desk = Desk::with(&[
        ("s1/answer.txt", RIGHT),
        ("s2/answer.txt", WRONG),
        ("s1.txt", RIGHT),
        ("s2.txt", WRONG),
    ]);
    for paths in ["s1/answer.txt s2/answer.txt", "s2.txt s1.txt s1.txt"] {
        assert_eq!(
            desk.rows(&format!("{REFERENCE} {paths}")),
            expected[..2],
            "{paths}"
        );
    }
    assert_eq!(
        desk.rows(&format!("{REFERENCE} re:b s1.txt")),
        ["re:b different", "s1 same"]
    );
    assert_eq!(
        desk.rows(&format!("{REFERENCE} s1.txt s2 --student me")),
        ["me same", "me different*"]
    );

    let noted = Desk::with(&[
        ("s1/a.txt", b"see the other file"),
        ("s1/answer.regex", RIGHT),
        ("s2/a.txt", WRONG),
    ]);
    assert_eq!(
        noted.rows(&format!("{REFERENCE} .")),
        ["s1 same", "s1 different*", "s2 different"]
    );

    let names = [
        "am/s1.txt",
        "am/s2.txt",
        "am/s3.txt",
        "pm/s3/a.txt",
        "pm/s4/a.txt",
        "pm/s5/a.txt",
    ];
    let sections = Desk::with(&names.map(|name| (name, RIGHT))).rows(&format!("{REFERENCE} am pm"));
    assert_eq!(
        sections,
        [
            "s1 same",
            "s2 same",
            "s3 (am) same",
            "s3 (pm) same",
            "s4 same",
            "s5 same"
        ]
    );
}

#[test]
fn a_class_may_be_sorted_by_student_by_question_or_not_at_all() {
    for names in [
        ["s1/q1a.txt", "s1/q2.txt", "s2/Q1_A.txt"],
        ["q1a/s1.txt", "Question 2/s1.txt", "q1a/s2.txt"],
        ["s1_q1a.txt", "q2-s1.txt", "s2 Q01A (1).txt"],
    ] {
        let rows = rows_however_packed("--assignment two.toml", &names.map(|name| (name, RIGHT)));
        assert_eq!(
            rows,
            [
                "s1 q1a same",
                "s1 q2 different",
                "s2 q1a same",
                "s2 q2 missing"
            ],
            "{names:?}"
        );
    }
    let desk = Desk::with(&[
        ("two.toml", TWO_QUESTIONS),
        ("s1/q1a.txt", RIGHT),
        ("s1/q2.txt", RIGHT),
    ]);
    for paths in ["s1", "s1/q1a.txt s1/q2.txt"] {
        assert_eq!(
            desk.rows(&format!("--assignment two.toml {paths}")),
            ["s1 q1a same", "s1 q2 different"]
        );
    }
}

#[test]
fn every_file_that_matched_nothing_or_twice_is_listed() {
    let names = [
        "c/s1/q1a_q2.txt",
        "c/s1/q2.txt",
        "c/s2/dfa.txt",
        "c/notes.txt",
    ];
    let mut files = names.map(|name| (name, RIGHT)).to_vec();
    files.extend([
        ("two.toml", TWO_QUESTIONS),
        ("c/s3.zip", b"PK\x03\x04 cut short"),
    ]);
    let desk = Desk::with(&files);
    let rows = [
        "s1 q1a same",
        "s1 q2 different",
        "s1 q2 different*",
        "s2 q1a missing",
        "s2 q2 missing",
        "s3 q1a error",
        "s3 q2 error",
    ];
    assert_eq!(desk.rows("--assignment two.toml c"), rows);
    let json = desk.json("--assignment two.toml c");
    let expected = json!([
        {"file": "c/notes.txt", "student": null, "problem": "no-question", "questions": []},
        {"file": "c/s2/dfa.txt", "student": "s2", "problem": "no-question", "questions": []},
        {"file": "c/s3.zip", "student": "s3", "problem": "no-question", "questions": []},
        {"file": "c/s1/q1a_q2.txt", "student": "s1", "problem": "several-questions", "questions": ["q1a", "q2"]},
        {"file": "c/s1/q1a_q2.txt", "student": "s1", "problem": "not-counted", "questions": ["q2"]},
    ]);
    assert_eq!(
        (&json["mismatches"], &json["students"][0]["score"]),
        (&expected, &json!(2.5))
    );
}

#[test]
fn a_bad_submission_gets_its_own_row_and_stops_no_other() {
    let deep = (0..5).fold(zip(&[("a.txt", RIGHT)]), |inner, _| {
        zip(&[("in.zip", &inner)])
    });
    let (large, swollen) = (
        vec![b'a'; (1 << 20) + 1],
        zip(&[("a.txt", &vec![b'a'; 12 << 20])]),
    );
    let desk = Desk::with(&[
        ("c/s1.txt", b""),
        ("c/s2.txt", &large),
        ("c/s3.zip", &zip(&[("a.txt", &large)])),
        ("c/s4.zip", &swollen),
        ("c/s5.zip", &deep),
        ("c/s6.zip", b"not a zip"),
        ("c/s7.table", b"a output\n->p p x"),
        ("c/s8.txt", RIGHT),
    ]);
    let json = desk.json(&format!("{REFERENCE} c --max-file-size 1"));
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
        assert_eq!(
            (&mark["student"], &mark["score"]),
            (&json!(format!("s{}", index + 1)), &json!(0.0))
        );
    }
    assert_eq!(json["submissions"][7]["score"], 1.0);
}

#[test]
fn one_students_huge_file_does_not_use_up_the_allowance_of_a_nested_class() {
    let padded = [&b"a b\n->p p q\n*q p q\n#"[..], &vec![b'-'; 3 << 19]].concat();
    let class = zip(&[("s1.txt", &vec![0; 7 << 20]), ("s2.txt", &padded)]);
    let desk = Desk::with(&[("outer.zip", &zip(&[("class.zip", &class)]))]);
    assert_eq!(
        desk.rows(&format!("{REFERENCE} outer.zip")),
        ["s1 error", "s2 same"]
    );
}

#[test]
fn odd_zips_are_reported_and_a_students_own_file_is_never_metadata() {
    let mut linked = zip::ZipWriter::new(Cursor::new(Vec::new()));
    linked
        .add_symlink("a.txt", "(a+b)*b", zip::write::SimpleFileOptions::default())
        .unwrap();
    let mut twice = zip(&[("1.txt", WRONG), ("2.txt", RIGHT)]);
    memchr::memmem::find_iter(&twice.clone(), b"2.txt").for_each(|at| twice[at] = b'1');
    let mut overlapping = zip(&[("1.txt", RIGHT), ("2.txt", RIGHT)]);
    let claimed = (overlapping.len() as u32 * 2 / 3).to_le_bytes();
    for at in memchr::memmem::find_iter(&overlapping.clone(), b"PK\x01\x02") {
        overlapping[at + 20..at + 24].copy_from_slice(&claimed);
    }
    let desk = Desk::with(&[
        ("c/s1.zip", &linked.finish().unwrap().into_inner()),
        ("c/s2.zip", &twice),
        ("c/s3.zip", &overlapping),
        (
            "c/submission_101/submission_metadata.yml",
            include_bytes!("../../fixtures/grade/submission_metadata.yml"),
        ),
    ]);
    assert_eq!(
        desk.rows(&format!("{REFERENCE} c")),
        ["s1 error", "s2 same", "s3 error", "submission_101 error"]
    );
    let ran = desk.run(&format!("{REFERENCE} c"));
    assert!(
        ran.stderr
            .contains("c/s2.zip holds several files with one name")
            && ran.stdout.contains("files overlap")
    );
}

#[cfg(unix)]
#[test]
fn a_link_to_the_reference_is_not_an_answer() {
    let desk = Desk::with(&[("reference.txt", RIGHT), ("c/s1.txt", RIGHT)]);
    std::os::unix::fs::symlink("../reference.txt", desk.0.path().join("c/s2.txt")).unwrap();
    assert_eq!(desk.rows("reference.txt c"), ["s1 same", "s2 error"]);
}

#[test]
fn the_instructors_own_mistakes_are_errors_that_say_where() {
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
        let ran = Desk::with(&[("a.toml", toml.as_bytes()), ("s.txt", RIGHT)])
            .run("--assignment a.toml s.txt");
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{toml}\n{}",
            ran.stderr
        );
    }
    let desk = Desk::with(&[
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
        let ran = desk.run(&format!("{REFERENCE} {rest}"));
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{rest}\n{}",
            ran.stderr
        );
    }
    assert_eq!(desk.read("c/s.txt").as_bytes(), RIGHT);
}

#[test]
fn damaged_exports_and_assignments_never_panic() {
    use samelang::grade::{Assignment, Submissions};

    let yaml = include_bytes!("../../fixtures/grade/submission_metadata.yml");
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
    let (desk, mut rng, mut graded) = (Desk::with(&[]), fastrand::Rng::with_seed(1), 0);
    let [class, file] = ["class.zip", "a.toml"].map(|name| desk.0.path().join(name));
    let grade =
        |file: &Path, class: &Path| Assignment::read(file)?.grade(&Submissions::open([class])?);
    for round in 0..rounds(60) {
        let mut damage = |part: usize, bytes: &[u8]| {
            if round % 4 == part {
                mutated(&mut rng, bytes)
            } else {
                bytes.into()
            }
        };
        let names: std::collections::BTreeSet<String> = names
            .iter()
            .map(|name| String::from_utf8_lossy(&damage(0, name.as_bytes())).into_owned())
            .collect();
        let (yaml, mut files) = (
            damage(1, yaml),
            names
                .iter()
                .map(|name| (&**name, RIGHT))
                .collect::<Vec<_>>(),
        );
        files.push(("submission_metadata.yml", &yaml));
        fs::write(&class, damage(2, &zip(&files))).unwrap();
        fs::write(&file, damage(3, &toml)).unwrap();
        if let Ok(gradebook) = grade(&file, &class) {
            graded += 1;
            assert_eq!(gradebook.feedback().len(), gradebook.students.len());
            assert!(
                !gradebook.to_csv().contains("a fault in samelang")
                    && gradebook.to_html().ends_with("</html>\n")
            );
        }
    }
    assert!(graded > rounds(60) / 3);
}
