//! Grading a class. This file has what the tests share.

#[path = "../common/mod.rs"]
mod common;
mod sketch;

mod bad_input;
mod finding;
mod formats;
mod hints;
mod html;
mod judging;
mod layouts;
mod reports;
mod requirements;
mod roster;
mod similarity;
mod typed;

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use common::{Ran, command, finish};
use samelang::grade::{Assignment, Gradebook, Mark, Question, Reference, Submissions};
use samelang::{Automaton, Options};
use serde_json::Value;
use tempfile::TempDir;

/// A reference for the command line, and a right and a wrong answer to it.
const REFERENCE: &str = "re:(a*b)(a*b)*";
const RIGHT: &[u8] = b"(a+b)*b";
const WRONG: &[u8] = b"a*b";

/// An assignment. `RIGHT` answers its first question, and `WRONG` its second.
const TWO_QUESTIONS: &[u8] = b"\
    [[question]]\nname = 'q1a'\nreference = 're:(a+b)*b'\npoints = 2.5\n\
    [[question]]\nname = 'q2'\nreference = 're:a*b'\n";

const GRADESCOPE_YAML: &[u8] = include_bytes!("../../fixtures/grade/submission_metadata.yml");

/// How many times a random test runs.
fn rounds(default: usize) -> usize {
    std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

/// The bytes with a few cuts, copies and changes.
fn mutated(rng: &mut fastrand::Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let end = bytes.len();
        let at = rng.usize(..=end);
        let from = rng.usize(..=end);
        let length = rng.usize(1..24);
        match rng.u8(..4) {
            0 => {
                bytes.drain(at..end.min(at + length));
            }
            1 => {
                let copy = bytes[from..end.min(from + length)].to_vec();
                bytes.splice(at..at, copy);
            }
            2 if at < end => bytes[at] = *rng.choice(b"0129abq!,[]{}-_.\"\0\xff").unwrap(),
            _ => {
                let text = rng.choice(["é", "-1", "9", "\n", "İ", "_"]).unwrap();
                bytes.splice(at..at, text.bytes());
            }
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

/// A temporary folder that commands run in.
struct Scratch(TempDir);

impl Scratch {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        for (name, content) in files {
            let path = scratch.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        scratch
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    /// Runs `samelang grade` with these arguments.
    fn run(&self, line: &str) -> Ran {
        let mut command = command();
        command.current_dir(self.path()).arg("grade");
        finish(command.args(shlex::split(line).unwrap()), b"")
    }

    fn json(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.status, 0, "{}", ran.stderr);
        ran.json()
    }

    /// Each row as "student [question] verdict", with a star if it does not count.
    fn rows(&self, line: &str) -> Vec<String> {
        let mut rows = Vec::new();
        for mark in self.json(line)["submissions"].as_array().unwrap() {
            let fields = [&mark["student"], &mark["question"], &mark["verdict"]];
            let words: Vec<&str> = fields.into_iter().filter_map(Value::as_str).collect();
            let star = if mark["counted"] == true { "" } else { "*" };
            rows.push(words.join(" ") + star);
        }
        rows
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }
}

/// An assignment of one question, whose reference is an automaton.
fn asking_for(reference: Automaton) -> Assignment {
    Assignment::new(vec![Question::new(Reference::Automaton(reference.into()))])
}

/// An assignment of one question, whose reference is a pattern.
fn pattern(source: &str) -> Assignment {
    Assignment::new(vec![Question::new(Reference::Pattern(source.to_owned()))])
}

/// Grades a class in which each student has one of the answers.
fn grade(assignment: &Assignment, answers: &[impl AsRef<str>]) -> Gradebook {
    let mut submissions = Submissions::default();
    for (number, answer) in answers.iter().enumerate() {
        submissions.add(&format!("student{number}"), "answer.txt", answer.as_ref());
    }
    assignment.grade(&submissions).unwrap()
}

fn mark(assignment: &Assignment, answer: &str) -> Mark {
    grade(assignment, &[answer]).submissions.remove(0)
}

fn same(a: &Automaton, b: &Automaton) -> bool {
    a.compare(b, &Options::default())
        .unwrap()
        .verdict
        .is_proven()
}
