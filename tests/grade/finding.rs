//! Finding each student's answers in exports, folders and zips.

use serde_json::json;

use crate::{GRADESCOPE_YAML, REFERENCE, RIGHT, Scratch, TWO_QUESTIONS, WRONG, zip};

/// The rows for the same files as a folder, as a zip, and as a zip of the folder in a zip, which
/// must all agree. `start` is the arguments that come before the submissions.
fn rows_however_packed(start: &str, files: &[(&str, &[u8])]) -> Vec<String> {
    let paths: Vec<String> = files
        .iter()
        .map(|(name, _)| format!("class/{name}"))
        .collect();
    let mut all: Vec<(&str, &[u8])> = Vec::new();
    for (path, (_, content)) in paths.iter().zip(files) {
        all.push((path, content));
    }
    let flat = zip(files);
    let nested = zip(&[("download/inner.zip", &zip(&all))]);
    all.extend([
        ("flat.zip", &flat[..]),
        ("nested.zip", &nested),
        ("two.toml", TWO_QUESTIONS),
    ]);
    let scratch = Scratch::with(&all);
    let rows = scratch.rows(&format!("{start} class"));
    for other in ["class/", "flat.zip", "nested.zip --jobs 1"] {
        assert_eq!(scratch.rows(&format!("{start} {other}")), rows, "{other}");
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
        "twin (1001) same",
        "twin (1002) different",
    ];
    assert_eq!(rows_however_packed(REFERENCE, files), expected);
    let json = Scratch::with(files).json(&format!("{REFERENCE} ."));
    assert_eq!(
        json["students"][1],
        json!({"name": "student10", "id": "1010", "score": 0.0})
    );
    assert_eq!(json["submissions"][0]["late"], true);
    assert_eq!(json["submissions"][1]["late"], false);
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
    let csv = b"First Name,Last Name,Student ID,Email,Status,Submission ID\n\
                Student,01,0001,,Graded,101\n\
                Student,02: the second,,s@example.com,Graded,102\n\
                Student,03,3,,Graded,102\n\
                Student,04,4,,Missing,\n";
    for metadata in [
        ("export/submission_metadata.yml", GRADESCOPE_YAML),
        ("export/submission_metadata.csv", csv),
    ] {
        let files = [
            metadata,
            ("export/submission_101/a.txt", RIGHT),
            ("export/submission_102/a.txt", WRONG),
            ("export/submission_7/a.txt", RIGHT),
        ];
        let expected = [
            "Student 01 same",
            "Student 02: the second different",
            "Student 03 different",
            "Student 04 missing",
            "submission_7 same",
        ];
        assert_eq!(rows_however_packed(REFERENCE, &files), expected);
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
        Scratch::with(&files).rows(&format!("{REFERENCE} s1 s2.zip s3/")),
        expected
    );

    let scratch = Scratch::with(&[
        ("s1/answer.txt", RIGHT),
        ("s2/answer.txt", WRONG),
        ("s1.txt", RIGHT),
        ("s2.txt", WRONG),
    ]);
    for paths in ["s1/answer.txt s2/answer.txt", "s2.txt s1.txt s1.txt"] {
        assert_eq!(
            scratch.rows(&format!("{REFERENCE} {paths}")),
            expected[..2],
            "{paths}"
        );
    }
    assert_eq!(
        scratch.rows(&format!("{REFERENCE} re:b s1.txt")),
        ["re:b different", "s1 same"]
    );
    assert_eq!(
        scratch.rows(&format!("{REFERENCE} s1.txt s2 --student me")),
        ["me same", "me different*"]
    );
}

#[test]
fn a_note_does_not_count_before_a_file_that_is_named_as_an_answer() {
    let noted = Scratch::with(&[
        ("s1/a.txt", b"see the other file"),
        ("s1/answer.regex", RIGHT),
        ("s2/a.txt", WRONG),
    ]);
    assert_eq!(
        noted.rows(&format!("{REFERENCE} .")),
        ["s1 same", "s1 error*", "s2 different"]
    );
}

#[test]
fn namesakes_in_two_sections_are_told_apart_by_their_folders() {
    let names = [
        "am/s1.txt",
        "am/s2.txt",
        "am/s3.txt",
        "pm/s3/a.txt",
        "pm/s4/a.txt",
        "pm/s5/a.txt",
    ];
    let sections =
        Scratch::with(&names.map(|name| (name, RIGHT))).rows(&format!("{REFERENCE} am pm"));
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
    let scratch = Scratch::with(&[
        ("two.toml", TWO_QUESTIONS),
        ("s1/q1a.txt", RIGHT),
        ("s1/q2.txt", RIGHT),
    ]);
    for paths in ["s1", "s1/q1a.txt s1/q2.txt"] {
        assert_eq!(
            scratch.rows(&format!("--assignment two.toml {paths}")),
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
    let scratch = Scratch::with(&files);
    let rows = [
        "s1 q1a same",
        "s1 q2 different",
        "s1 q2 different*",
        "s2 q1a missing",
        "s2 q2 missing",
        "s3 q1a error",
        "s3 q2 error",
    ];
    assert_eq!(scratch.rows("--assignment two.toml c"), rows);
    let json = scratch.json("--assignment two.toml c");
    let expected = json!([
        {"file": "c/notes.txt", "student": null, "problem": "no-question", "questions": []},
        {"file": "c/s2/dfa.txt", "student": "s2", "problem": "no-question", "questions": []},
        {"file": "c/s3.zip", "student": "s3", "problem": "no-question", "questions": []},
        {"file": "c/s1/q1a_q2.txt", "student": "s1", "problem": "several-questions", "questions": ["q1a", "q2"]},
        {"file": "c/s1/q1a_q2.txt", "student": "s1", "problem": "not-counted", "questions": ["q2"]},
    ]);
    assert_eq!(json["mismatches"], expected);
    assert_eq!(json["students"][0]["score"], 2.5);
}
