//! The class list, and the marks written back into it.

use samelang::grade::{Roster, Submissions};
use samelang::report::UploadOptions;

use crate::{REFERENCE, RIGHT, Scratch, WRONG, mutated, pattern, rounds};

const CANVAS: &str = "\
    Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Homework 2 (501),Current Score\r\n\
    ,,,,,,Manual Posting,\r\n    \
    Points Possible,,,,,5,4.00,(read only)\r\n\
    \"Lee, Ann\",1001,s1,alee,Monday,-1,,50\r\n\
    \"Lee, Ann\",1002,s2,alee2,Friday,5,,50\r\n\
    \"Roy, Cy\",1003,s3,croy,Friday,3,2,50\r\n\
    \"=1+1, Di\",1004,s4,di,Friday,3,EX,50\r\n";

const MOODLE: &str = "\u{feff}\
    Identifier,Full name,Online text,Grade,Maximum Grade,Last modified (grade)\r\n\
    Participant 11,Ann Lee,\"@SUM(A1)\nsecond line\",,1.00,-\r\n\
    Participant 12,Bo Kim,,,1.00,-\r\n";

/// Each student as "name id score".
fn students(scratch: &Scratch, rest: &str) -> Vec<String> {
    let json = scratch.json(&format!("{REFERENCE} c --roster roster.csv {rest}"));
    let mut rows = Vec::new();
    for student in json["students"].as_array().unwrap() {
        let [name, id] = ["name", "id"].map(|key| student[key].as_str().unwrap_or("-"));
        rows.push(format!("{name} {id} {}", student["score"]));
    }
    rows
}

fn canvas_class() -> Scratch {
    Scratch::with(&[
        ("roster.csv", CANVAS.as_bytes()),
        ("c/leeann_1001_90001_a.txt", RIGHT),
        ("c/lee_ann1002_question_7701_90002_a.txt", WRONG),
        ("c/di_1004_90003_a.txt", RIGHT),
        ("c/roycy_1099_90004_a.txt", RIGHT),
    ])
}

#[test]
fn canvas_gets_its_gradebook_back_with_one_column_filled_in() {
    let scratch = canvas_class();
    let expected = [
        "=1+1, Di 1004 1.0",
        "Lee, Ann (1001) 1001 1.0",
        "Lee, Ann (1002) 1002 0.0",
        "Roy, Cy 1003 0.0",
        "roycy 1099 1.0",
    ];
    assert_eq!(students(&scratch, ""), expected);

    let line = format!("{REFERENCE} c --roster roster.csv --upload up.csv --column 'homework 2'");
    let ran = scratch.run(&line);
    for warning in [
        "the marks are out of 1, but the roster's are out of 4",
        "1 student on the roster handed in nothing: Roy, Cy",
        "1 student with no answer: Roy, Cy",
        "1 student excused in the roster",
        "1 student not on the roster: roycy",
    ] {
        assert!(ran.stderr.contains(warning), "{}", ran.stderr);
    }
    let filled = |mark: &str| {
        CANVAS
            .replace("-1,,", &format!("-1,{mark},"))
            .replace("Friday,5,,", "Friday,5,0,")
            .replace("=1+1", "'=1+1")
    };
    assert_eq!(scratch.read("up.csv"), filled("1"));
    scratch.run(&format!("{line} --scale"));
    assert_eq!(scratch.read("up.csv"), filled("4"));
}

#[test]
fn the_column_is_never_guessed_among_several() {
    let scratch = canvas_class();
    let run = |rest: &str| scratch.run(&format!("{REFERENCE} c --roster roster.csv {rest}"));
    for (rest, message) in [
        ("--upload up.csv", "\"Quiz (7)\", \"Homework 2 (501)\""),
        ("--upload roster.csv --column Quiz", "could overwrite"),
    ] {
        let ran = run(rest);
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{}",
            ran.stderr
        );
    }
    let ran = run("--upload up.csv --column 'Homework 3'");
    assert!(ran.stderr.contains("offer to make a new assignment"));
    let sheet = scratch.read("up.csv");
    assert!(sheet.contains("Current Score,Homework 3\r\n") && sheet.contains("(read only),1\r\n"));
}

#[test]
fn moodle_gets_its_worksheet_back_in_any_language() {
    let german = MOODLE
        .replace("Identifier,Full name", "ID,Vollständiger Name")
        .replace(",Grade,", ",Bewertung,")
        .replace("Participant ", "Teilnehmer/in");
    for (roster, rest) in [(MOODLE, ""), (&german, "--column Bewertung")] {
        let scratch = Scratch::with(&[
            ("roster.csv", roster.as_bytes()),
            ("c/Participant_11_assignsubmission_file/a.txt", RIGHT),
            ("c/Bo Kim_12_assignsubmission_file/a.txt", WRONG),
        ]);
        let found = students(&scratch, &format!("--upload up.csv {rest}"));
        assert_eq!(found, ["Ann Lee 11 1.0", "Bo Kim 12 0.0"]);
        let expected = roster
            .replace("line\",,", "line\",1,")
            .replace("Kim,,,", "Kim,,0,")
            .replace("@SUM", "'@SUM");
        assert_eq!(scratch.read("up.csv"), expected);
    }
}

#[test]
fn a_plain_list_knows_a_name_however_it_is_written() {
    for roster in [
        &b"Last name;First name;Student ID;Email\nL\xe9e;Ann;20261234;al7@example.com\n"[..],
        "name\tid\tlogin\nAnn Lée\t20261234\tal7\n".as_bytes(),
        "sep=;\nOur class\nNAME;ID;Login\nAnn\u{a0}Lée;20261234.0;al7\n".as_bytes(),
        "Ann Lée,20261234,al7\n".as_bytes(),
    ] {
        for name in ["lee_ann", "AnnLee", "ann", "20261234", "x_20261234", "al7"] {
            let path = format!("c/{name}/a.txt");
            let scratch = Scratch::with(&[("roster.csv", roster), (&path, RIGHT)]);
            let found = students(&scratch, "--upload up.csv");
            assert_eq!(found, ["Ann Lée 20261234 1.0"], "{name}");
            assert!(scratch.read("up.csv").ends_with("1\r\n"));
        }
    }
}

#[test]
fn a_doubtful_name_never_takes_another_students_row() {
    let scratch = Scratch::with(&[
        (
            "roster.csv",
            b"name,id\nAnn Lee,11\nAnn Roy,12\nBo Kim,13\n",
        ),
        ("c/ann/kim.txt", RIGHT),
        ("c/bo/a.txt", RIGHT),
        ("c/kim_bo/a.txt", WRONG),
        ("c/Cy Tan_11_assignsubmission_file/a.txt", RIGHT),
    ]);
    let expected = [
        "ann - 1.0",
        "Ann Lee 11 0.0",
        "Ann Roy 12 0.0",
        "bo - 1.0",
        "Bo Kim 13 0.0",
        "Cy Tan 11 1.0",
    ];
    assert_eq!(students(&scratch, ""), expected);
}

#[test]
fn a_roster_settles_an_ambiguous_layout() {
    let files = ["c/ann/a.txt", "c/x/bo/a.txt", "c/x/cy/a.txt"].map(|path| (path, RIGHT));
    for (roster, expected) in [
        (
            &b"ann\nbo\ncy\n"[..],
            &["ann - 1.0", "bo - 1.0", "cy - 1.0"][..],
        ),
        (b"ann\nx\n", &["ann - 1.0", "x - 1.0"]),
    ] {
        let scratch = Scratch::with(&[&files[..], &[("roster.csv", roster)]].concat());
        assert_eq!(scratch.run(&format!("{REFERENCE} c")).status, 2);
        assert_eq!(students(&scratch, ""), expected);
    }
}

#[test]
fn an_undecided_answer_is_no_zero_in_any_sheet() {
    let tail = "(a+b)".repeat(14);
    let hard = format!("(a+b)*a{tail}+(a+b)*b{tail}+{}", "(a+b+ε)".repeat(14));
    let scratch = Scratch::with(&[
        ("roster.csv", b"name\nann\n"),
        ("c/ann.txt", hard.as_bytes()),
    ]);
    let ran = scratch.run(
        "re:(a+b)* c --max-states 50 --roster roster.csv --upload up.csv --totals totals.csv \
         --csv answers.csv --feedback notes --html page.html",
    );
    assert!(
        ran.stdout.contains("ann      ?      undecided"),
        "{}",
        ran.stdout
    );
    assert!(ran.stderr.contains("with an undecided answer: ann"));
    assert_eq!(scratch.read("up.csv"), "name,score\r\nann,\r\n");
    assert!(
        scratch
            .read("totals.csv")
            .ends_with("ann,,undecided,undecided\r\n")
    );
    assert!(
        scratch
            .read("answers.csv")
            .contains("ann,,,undecided,1,undecided")
    );
    assert!(scratch.read("notes/ann.txt").starts_with("ann: ? of 1"));
    assert!(scratch.read("page.html").contains("? <small>undecided"));
}

#[test]
fn a_damaged_roster_is_an_error_or_is_written_back_but_never_panics() {
    for (text, message) in [
        ("name,id\n", "lists nobody"),
        ("", "lists nobody"),
        (
            "name\nann\n\"bo\ncy\n",
            "3:1: a quote in this row is not closed",
        ),
    ] {
        let scratch = Scratch::with(&[("r.csv", text.as_bytes()), ("ann.txt", RIGHT)]);
        let ran = scratch.run(&format!("{REFERENCE} ann.txt --roster r.csv"));
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{}",
            ran.stderr
        );
    }
    let mut rng = fastrand::Rng::with_seed(3);
    let mut written = 0;
    for text in [CANVAS, MOODLE].into_iter().cycle().take(rounds(2_000)) {
        let Ok(roster) = Roster::from_bytes(&mutated(&mut rng, text.as_bytes())) else {
            continue;
        };
        let mut submissions = Submissions::default();
        submissions.add("Cy Roy", "a.txt", "a").set_roster(roster);
        let mut options = UploadOptions::default();
        options.column = rng.choice([None, Some("Quiz".to_owned())]).unwrap();
        options.scale = rng.bool();
        if let Ok(upload) = pattern("a")
            .grade(&submissions)
            .unwrap()
            .to_upload(&options)
        {
            Roster::from_bytes(upload.csv.as_bytes()).unwrap();
            written += 1;
        }
    }
    assert!(written > rounds(2_000) / 5);
}
