//! Classes in many layouts. Every student must get their own marks, or the command must stop.

use std::collections::BTreeMap;

use fastrand::Rng;
use samelang::grade::{Assignment, Gradebook, Question, Reference, Roster, Submissions};
use serde_json::json;

use crate::{GRADESCOPE_YAML, REFERENCE, RIGHT, Scratch, TWO_QUESTIONS, WRONG, rounds, zip};

/// Paths with `NAME` for the student, `Q` for the question's name or number, `#` for its number,
/// `SECTION`, and `UID` and `FID` for the ids of the student and the upload.
const LAYOUTS: [&str; 27] = [
    "NAME/Q.txt",
    "NAME/hw4/Q.txt",
    "NAME/project/Q.txt",
    "NAME/Q/answer.txt",
    "NAME/NAME_L01_Q.txt",
    "NAME/cs_301_2026_q#.txt",
    "NAME/lee_20261234_#_q#.txt",
    "hw4_NAME/Q.txt",
    "handins/NAME/Q.txt",
    "spring/cs301/NAME/Q.txt",
    "SECTION/NAME/Q.txt",
    "SECTION/submissions/NAME/hw/Q.txt",
    "SECTION/NAME_q#.txt",
    "SECTION/q#/NAME.txt",
    "q#/NAME.txt",
    "Question #/NAME/dfa.txt",
    "q#/SECTION/NAME.txt",
    "NAME_q#.txt",
    "hw4_q#_NAME.txt",
    "cs301 q# - NAME.txt",
    "cs_301_2026_NAME_problem#_final.txt",
    "NAME_q#/answer.txt",
    "NAME_UID_FID_Q.txt",
    "SECTION/NAME_UID_FID_Q.txt",
    "q#/NAME_UID_FID_dfa.txt",
    "NAMEUID_question_770#_FID_Q.txt",
    "SECTION/NAME_UID_assignsubmission_file/Q.txt",
];

/// Layouts that say nothing of the question, for an assignment that has only one.
const LAYOUTS_OF_ONE: [&str; 5] = [
    "NAME.txt",
    "NAME/answer.txt",
    "NAME/even.txt",
    "SECTION/NAME.txt",
    "SECTION/NAME/my dfa.txt",
];

const NAMES: [&str; 14] = [
    "ann", "bo", "cy", "Di Roy", "ed_lee", "flo_lee", "Zoë", "李伟", "o'neil", "gus-kim", "s17",
    "s18", "hal", "ivy.new",
];

const SECTIONS: [[&str; 3]; 3] = [
    ["monday", "friday", "evening"],
    ["Section 1", "Section 2", "Section 3"],
    ["north", "south", "online"],
];

const QUESTIONS: [&str; 5] = ["q#", "Q0#", "problem #", "#", "hw3_#"];

struct Class {
    layout: &'static str,
    questions: usize,
    files: BTreeMap<String, Vec<u8>>,
    /// What each student earns on each question.
    marks: BTreeMap<&'static str, Vec<f64>>,
}

/// The right answer to question `n` is `n` letters.
fn answer(question: usize) -> String {
    "a".repeat(question)
}

impl Class {
    fn random(rng: &mut Rng) -> Self {
        let (layout, questions) = match rng.u8(..5) {
            0 => (rng.choice(LAYOUTS_OF_ONE).unwrap(), 1),
            _ => (rng.choice(LAYOUTS).unwrap(), rng.usize(2..5)),
        };
        let mut class = Self {
            layout,
            questions,
            files: BTreeMap::new(),
            marks: BTreeMap::new(),
        };
        let mut names = NAMES;
        rng.shuffle(&mut names);
        let sections = &rng.choice(SECTIONS).unwrap()[..rng.usize(1..4)];
        let students = rng.usize(2 * sections.len()..=NAMES.len());
        let has_late_folder = rng.u8(..3) == 0;
        for (number, name) in names.into_iter().take(students).enumerate() {
            let mut path = layout
                .replace("SECTION", sections[number % sections.len()])
                .replace("UID", &(1001 + number).to_string());
            // The first two of each section hand in everything, and on time.
            let is_diligent = number < 2 * sections.len();
            if has_late_folder && !is_diligent && rng.u8(..3) == 0 {
                path = format!("late/{path}");
            }
            class.add_student(name, &path, is_diligent, rng);
        }
        if rng.bool() {
            let paperwork = rng
                .choice(["README.txt", "roster.csv", "marks.csv"])
                .unwrap();
            class.files.insert(paperwork.into(), b"name,id".into());
        }
        class
    }

    fn add_student(&mut self, name: &'static str, path: &str, is_diligent: bool, rng: &mut Rng) {
        let spelling = rng.choice(QUESTIONS).unwrap();
        let mut marks = Vec::new();
        for question in 1..=self.questions {
            if !is_diligent && question > 1 && rng.u8(..4) == 0 {
                marks.push(0.0);
                continue;
            }
            let is_right = rng.bool();
            marks.push(f64::from(u8::from(is_right)));
            // An earlier copy has the opposite mark, and must not count.
            let mut versions = vec![("", is_right)];
            if rng.u8(..6) == 0 {
                let mark = rng.choice(["-1", " (2)"]).unwrap();
                versions = vec![("", !is_right), (mark, is_right)];
            }
            for (mark, is_right) in versions {
                let path = path
                    .replace("Q.txt", &format!("{spelling}.txt"))
                    .replace("Q/", &format!("{spelling}/"))
                    .replace('#', &question.to_string())
                    .replace("FID", &(90001 + self.files.len()).to_string())
                    .replace("NAME", &self.spelled(name))
                    .replace(".txt", &format!("{mark}.txt"));
                let text = if is_right {
                    answer(question)
                } else {
                    "b".into()
                };
                self.files.insert(path, text.into());
            }
        }
        self.marks.insert(name, marks);
    }

    /// A quiz runs the name and the id together, so no name may end in a digit.
    fn spelled(&self, name: &str) -> String {
        if self.layout.contains("NAMEUID") {
            name.replace('7', "g").replace('8', "h")
        } else {
            name.to_owned()
        }
    }

    fn grade(&self, prepare: impl FnOnce(&mut Submissions)) -> samelang::Result<Gradebook> {
        let files: Vec<(&str, &[u8])> = self.files.iter().map(|(a, b)| (&**a, &**b)).collect();
        let scratch = Scratch::with(&[("class.zip", &zip(&files))]);
        let mut submissions = Submissions::open([scratch.path().join("class.zip")])?;
        prepare(&mut submissions);
        let mut questions = Vec::new();
        for number in 1..=self.questions {
            let mut question = Question::new(Reference::Pattern(answer(number)));
            question.name = Some(format!("q{number}"));
            questions.push(question);
        }
        Assignment::new(questions).grade(&submissions)
    }

    fn check(&self, how: &str, book: samelang::Result<Gradebook>) -> Gradebook {
        let context = format!("{how} {} {:#?}", self.layout, self.files.keys());
        let book = book.unwrap_or_else(|error| panic!("{error} {context}"));
        let mut found = BTreeMap::new();
        for (student, marks) in book.by_student() {
            let counted = marks.iter().filter(|mark| mark.counted);
            let scores: Vec<f64> = counted.map(|mark| mark.score).collect();
            found.insert(student.name.clone(), scores);
        }
        let expected = self.marks.iter();
        let expected = expected.map(|(name, marks)| (self.spelled(name), marks.clone()));
        assert_eq!(found, expected.collect(), "{context}");
        book
    }
}

#[test]
fn each_student_gets_their_own_marks_in_every_layout() {
    let seed = std::env::var("SAMELANG_SEED").map_or(16, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    for _ in 0..rounds(600) {
        let class = Class::random(&mut rng);
        class.check("guessed", class.grade(|_| {}));

        let names = class.marks.keys().map(|name| class.spelled(name) + "\n");
        let list = "name\n".to_owned() + &names.collect::<String>();
        let roster = Roster::from_bytes(list.as_bytes()).unwrap();
        let with_roster = class.grade(|submissions| {
            submissions.set_roster(roster);
        });
        class.check("with a roster", with_roster);
    }
}

fn students(scratch: &Scratch, line: &str) -> Vec<String> {
    let json = scratch.json(line);
    let students = json["students"].as_array().unwrap().iter();
    let row = |student: &serde_json::Value| {
        format!("{} {}", student["name"].as_str().unwrap(), student["score"])
    };
    students.map(row).collect()
}

fn class_of(paths: &[&str]) -> Scratch {
    let paths: Vec<String> = paths.iter().map(|path| format!("c/{path}")).collect();
    let mut files: Vec<(&str, &[u8])> = paths.iter().map(|path| (&**path, RIGHT)).collect();
    files.push(("two.toml", TWO_QUESTIONS));
    Scratch::with(&files)
}

#[test]
fn the_layout_that_was_found_is_printed_and_can_be_given_back() {
    for (paths, layout) in [
        (
            &["x/ann/q1a.txt", "x/bo/q1a.txt", "y/cy/q1a.txt"][..],
            "{section}/{student}/{question}",
        ),
        (
            &["hw4_q1a_ann.txt", "hw4_q1a_bo.txt", "hw4_q1a_cy.txt"],
            "*_{question}_{student}",
        ),
        (
            &["all/q1a/ann.txt", "all/q1a/bo.txt", "all/q1a/cy.txt"],
            "all/{question}/{student}",
        ),
    ] {
        let scratch = class_of(paths);
        let ran = scratch.run("--assignment two.toml c");
        assert_eq!(
            ran.stdout.lines().nth(1),
            Some(&*format!("layout: {layout}"))
        );
        for option in [String::new(), format!("--layout '{layout}'")] {
            let line = format!("--assignment two.toml c {option}");
            assert_eq!(students(&scratch, &line), ["ann 2.5", "bo 2.5", "cy 2.5"]);
        }
    }
}

#[test]
fn an_ambiguous_layout_stops_and_each_option_that_it_names_settles_it() {
    for (paths, as_one, as_several) in [
        (
            &["ann/q1a.txt", "x/bo/q1a.txt", "x/cy/q1a.txt"][..],
            &["ann 2.5", "x 2.5"][..],
            &["ann 2.5", "bo 2.5", "cy 2.5"][..],
        ),
        (
            &["x/1/q1a.txt", "x/7/q1a.txt", "y/1/q1a.txt", "y/7/q1a.txt"],
            &["x 2.5", "y 2.5"],
            &["1 (x) 2.5", "1 (y) 2.5", "7 (x) 2.5", "7 (y) 2.5"],
        ),
        (
            &["x/ann_q1a.txt", "x/bo_q1a.txt", "y/cy_q1a.txt"],
            &["x 2.5", "y 2.5"],
            &["ann 2.5", "bo 2.5", "cy 2.5"],
        ),
    ] {
        let scratch = class_of(paths);
        let ran = scratch.run("--assignment two.toml c");
        assert_eq!(ran.status, 2, "{paths:?}");
        let (_, options) = ran.stderr.split_once("--roster FILE.csv; or ").unwrap();
        let (one, rest) = options.split_once(" for one, or ").unwrap();
        let (several, _) = rest.split_once(" for several").unwrap();
        for (option, expected) in [(one, as_one), (several, as_several)] {
            let line = format!("--assignment two.toml c {option}");
            assert_eq!(students(&scratch, &line), expected, "{line}");
        }
    }
}

#[test]
fn a_pattern_overrides_the_guess_and_lists_what_it_leaves_out() {
    let scratch = class_of(&[
        "Week 2_ann_lee_attempt_2026-03-01_q1a.txt",
        "Week 2_bo_attempt_2026-03-02_q1a.txt",
        "Week 2_bo_attempt_2026-03-03_q2.txt",
        "other q2.txt",
    ]);
    let line = "--assignment two.toml c --layout '*_{student}_attempt_*_{question}'";
    assert_eq!(students(&scratch, line), ["ann_lee 2.5", "bo 2.5"]);
    assert_eq!(scratch.json(line)["mismatches"][0]["problem"], "no-student");

    let scratch = class_of(&["ann_lee_q1_a.txt", "ann_kim_q1_a.txt"]);
    let line = "--assignment two.toml c --layout '{student}_{question}'";
    assert_eq!(students(&scratch, line), ["ann_kim 2.5", "ann_lee 2.5"]);

    let scratch = class_of(&["x/ann/q1a.txt", "y/z/bo/q1a.txt", "y/cy/.keep"]);
    let line = "--assignment two.toml c/x c/y --layout '**/{student}/{question}'";
    assert_eq!(students(&scratch, line), ["ann 2.5", "bo 2.5"]);
    let line = "--assignment two.toml c/x c/y --layout '{section}/{student}/{question}'";
    assert_eq!(students(&scratch, line), ["ann 2.5", "cy 0.0", "z 2.5"]);

    for (pattern, message) in [
        ("{question}", "must have {student} once"),
        ("{name}/{student}", "\"{name}\", which is no placeholder"),
        ("hw/{student}", "no file fits the layout"),
    ] {
        let ran = scratch.run(&format!("{REFERENCE} c --layout '{pattern}'"));
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn a_students_own_folders_and_drafts_make_no_students() {
    for own in [
        &["ann/old/q1a.txt", "ann/v2/q1a.txt"][..],
        &["ann/lee_q1a.txt", "ann/lee_q1a_corrected.txt"],
        &["ann/q1a_even.txt", "ann/q1a_second.txt"],
        &["ann/first/q1a.txt", "ann/second/q2.txt"],
        &["ann/lee_q1a_b.txt", "ann/lee_q1a_c.txt", "ann/x_q2.txt"],
        &["ann/hw_1_2_q1a.txt"],
        &["ann/submission_1/q1a.txt"],
    ] {
        let scratch = class_of(&[own, &["bo/q1a.txt"]].concat());
        let found = students(&scratch, "--assignment two.toml c");
        assert_eq!(found, ["ann 2.5", "bo 2.5"], "{own:?}");
    }
    let scratch = Scratch::with(&[("c/ann/even.txt", RIGHT), ("c/ann/sorry.txt", b"So sorry")]);
    assert_eq!(students(&scratch, &format!("{REFERENCE} c")), ["ann 1.0"]);
}

#[test]
fn a_reference_that_lies_among_the_students_is_nobodys() {
    let scratch = class_of(&["q1a.txt", "ann/q1a.txt", "bo_q1a.txt"]);
    let line = "--assignment two.toml c";
    assert_eq!(students(&scratch, line), ["ann 2.5", "bo 2.5"]);
    assert_eq!(scratch.json(line)["mismatches"][0]["problem"], "no-student");
}

#[test]
fn a_file_above_the_students_is_a_students_only_if_it_is_an_answer() {
    let scratch = Scratch::with(&[
        ("c/handins/ann/a.txt", RIGHT),
        ("c/handins/bo/a.txt", RIGHT),
        ("c/list.csv", b"name,id\nann,1\n"),
        ("c/syllabus.pdf", b"%PDF-1.7\n\0\0\0"),
        ("c/cy.txt", WRONG),
    ]);
    let line = format!("{REFERENCE} c");
    assert_eq!(students(&scratch, &line), ["ann 1.0", "bo 1.0", "cy 0.0"]);
    assert_eq!(
        scratch.json(&line)["mismatches"].as_array().unwrap().len(),
        2
    );
}

#[test]
fn a_students_number_is_no_questions() {
    let scratch = class_of(&["1/q1a.txt", "2/dfa.txt"]);
    let rows = scratch.rows("--assignment two.toml c");
    assert_eq!(rows[2..], ["2 q1a missing", "2 q2 missing"]);
}

#[test]
fn late_work_goes_to_the_same_student_and_counts() {
    let scratch = Scratch::with(&[
        ("c/am/ann/a.txt", WRONG),
        ("c/pm/bo/a.txt", RIGHT),
        ("c/late/Ann/a.txt", RIGHT),
    ]);
    let json = scratch.json(&format!("{REFERENCE} c"));
    assert_eq!(
        json["students"][0],
        json!({"name": "ann", "id": null, "score": 1.0})
    );
    assert_eq!(json["submissions"][0]["late"], true);
    assert_eq!(json["students"].as_array().unwrap().len(), 2);
}

#[test]
fn an_export_with_one_submission_has_one_student() {
    let scratch = Scratch::with(&[
        ("c/assignment_9_export/submission_101/a.txt", RIGHT),
        (
            "c/assignment_9_export/submission_metadata.csv",
            b"Name,SID,Submission ID\nAnn,1,101\n",
        ),
        ("d/assignment_9_export/submission_101/a.txt", RIGHT),
        ("e/submission_101/a.txt", RIGHT),
        ("e/submission_metadata.yml", GRADESCOPE_YAML),
        ("f/tuesday night/leeann_1001_90001_a.txt", RIGHT),
    ]);
    for (class, student) in [
        ("c", "Ann 1.0"),
        ("d", "submission_101 1.0"),
        ("e", "Student 01 1.0"),
        ("f", "leeann 1.0"),
    ] {
        let mut found = students(&scratch, &format!("{REFERENCE} {class}"));
        found.retain(|row| class != "e" || row.ends_with("1.0"));
        assert_eq!(found, [student]);
    }
}

#[test]
fn a_quiz_says_which_question_a_file_answers() {
    let scratch = Scratch::with(&[
        ("two.toml", TWO_QUESTIONS),
        ("c/lee_ann1001_question_7701_90001_dfa.txt", RIGHT),
        ("c/lee_ann1001_question_7702_90002_dfa-1.txt", WRONG),
        ("d/lee_ann1001_question_7701_90001_dfa.txt", WRONG),
        ("d/kim_bo1002_question_7701_90002_q2.txt", WRONG),
    ]);
    let line = "--assignment two.toml c";
    assert_eq!(students(&scratch, line), ["lee_ann 3.5"]);
    assert!(
        scratch
            .run(line)
            .stderr
            .contains("7701, 7702 were taken for")
    );
    let line = "--assignment two.toml d";
    assert_eq!(students(&scratch, line), ["kim_bo 1.0", "lee_ann 1.0"]);
}

#[test]
fn one_text_box_may_answer_several_questions() {
    let page = b"<html><p>Hello there</p><p>1a) (a+b)*b</p><p>Question 2</p><p>a*b</p></html>";
    let scratch = Scratch::with(&[("two.toml", TWO_QUESTIONS), ("c/ann_1001_text.html", page)]);
    assert_eq!(students(&scratch, "--assignment two.toml c"), ["ann 3.5"]);
    let scratch = Scratch::with(&[("two.toml", TWO_QUESTIONS), ("bo.txt", b"q2: a*b\n")]);
    assert_eq!(
        students(&scratch, "--assignment two.toml bo.txt"),
        ["bo 1.0"]
    );
}

#[test]
fn a_folder_of_references_is_an_assignment() {
    let scratch = Scratch::with(&[
        ("key/q10.regex", WRONG),
        ("key/q2.txt", RIGHT),
        ("key/README.md", b"The answers"),
        ("key/sheet.pdf", b"%PDF"),
        ("twice/q1.txt", RIGHT),
        ("twice/q1.regex", RIGHT),
        ("none/sheet.pdf", b"%PDF"),
        ("c/ann/q2.txt", RIGHT),
        ("c/ann/q10.txt", RIGHT),
    ]);
    let expected = ["ann q2 same", "ann q10 different"];
    assert_eq!(scratch.rows("key c"), expected);
    assert_eq!(students(&scratch, "key c --points 3"), ["ann 3.0"]);
    for (line, message) in [
        ("twice c", "name one question"),
        ("none c", "there is no reference"),
        ("key c --csv key/q2.txt", "could overwrite"),
    ] {
        let ran = scratch.run(line);
        assert!(
            ran.status == 2 && ran.stderr.contains(message),
            "{}",
            ran.stderr
        );
    }
}
