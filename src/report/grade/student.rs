//! What a student is shown: feedback files, and Gradescope's `results.json`.
//!
//! Neither names the reference's file or states, spells out a repair, or mentions another student.

use hashbrown::{HashMap, HashSet};
use serde_json::json;

use super::phrases::{path, problem, score, total, wrong_words};
use crate::error::{Error, Result};
use crate::grade::{Gradebook, Mark, Mismatch, Student, Verdict, base_name, counted};
use crate::text::{aligned, markup, printable};

/// The most bytes of a student's name that go into a file's.
const MAX_NAME_BYTES: usize = 120;

/// The names that Windows keeps for devices, some with a digit after them.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

impl Gradebook {
    /// The name and the text of a feedback file for each student. No two names are alike, on any
    /// file system.
    pub fn feedback(&self) -> Vec<(String, String)> {
        let mut mismatches: HashMap<&str, Vec<&Mismatch>> = HashMap::new();
        for mismatch in &self.mismatches {
            if let Some(student) = &mismatch.student {
                mismatches.entry(student).or_default().push(mismatch);
            }
        }
        let mut taken_names = HashSet::new();
        let mut files = Vec::new();
        for (student, marks) in self.by_student() {
            let mut text = self.marks_with_comments(student, marks);
            if let Some(own) = mismatches.get(student.name.as_str()) {
                text += "\n";
                text += &mismatch_notes(own.iter().copied());
            }
            files.push((file_name(&student.name, &mut taken_names), text));
        }
        files
    }

    fn marks_with_comments(&self, student: &Student, marks: &[Mark]) -> String {
        let mut out = String::new();
        if let Some(title) = &self.title {
            out += &format!("{}\n", printable(title));
        }
        out += &score_line(&student.name, &total(student), self.points());
        for (question, mark) in self.questions.iter().zip(counted(marks)) {
            out += "\n";
            if let Some(name) = &question.name {
                out += &score_line(name, &score(mark), question.points);
            }
            out += &comments(mark, "  ");
        }
        out
    }

    /// The `results.json` of a Gradescope autograder. It fails unless there is exactly one student.
    pub fn to_gradescope(&self) -> Result<String> {
        let [student] = &self.students[..] else {
            let cause = format!(
                "Gradescope's results are one student's, but there are {}",
                self.students.len()
            );
            return Err(Error::usage(cause)
                .with_help("if the files are all one student's, say so with --student NAME"));
        };
        let mut tests = Vec::new();
        for mark in counted(&self.submissions) {
            tests.push(json!({
                "name": mark.question.as_deref().unwrap_or("answer"),
                "score": mark.score,
                "max_score": self.questions[mark.place.question].points,
                "status": if mark.is_right() { "passed" } else { "failed" },
                "output": comments(mark, ""),
                "output_format": "text",
            }));
        }
        // The top level renders HTML unless told otherwise, so this is both told and escaped.
        let mut output = String::new();
        if !self.mismatches.is_empty() {
            output = format!("<pre>{}</pre>", markup(&mismatch_notes(&self.mismatches)));
        }
        if student.undecided > 0 {
            output += "<p>The score leaves out what could not be checked automatically.</p>";
        }
        let results = json!({
            "score": student.score,
            "output": output,
            "output_format": "html",
            // Standard output has the instructor's hints.
            "stdout_visibility": "hidden",
            "tests": tests,
        });
        Ok(format!("{results:#}\n"))
    }
}

fn score_line(name: &str, score: &str, points: f64) -> String {
    format!("{}: {score} of {points}\n", printable(name))
}

/// A line for each file whose name needs a look.
fn mismatch_notes<'a>(mismatches: impl IntoIterator<Item = &'a Mismatch>) -> String {
    let mut out = String::new();
    for mismatch in mismatches {
        let sentence = format!("{} {}.", base_name(&mismatch.file), problem(mismatch));
        out += &printable(&sentence);
        out += "\n";
    }
    out
}

/// The verdict in a sentence, and a table of all that the student may know about it.
fn comments(mark: &Mark, indent: &str) -> String {
    let mut rows = Vec::new();
    let mut add_row = |heading: &str, text: &str| {
        rows.push([heading.to_owned(), printable(text).into_owned()]);
    };
    for (heading, words) in wrong_words(mark) {
        add_row(heading, &words);
    }
    if let Some(path) = path(mark) {
        add_row("your states", &path);
    }
    if let Some(hint) = &mark.student_hint {
        add_row("hint", hint);
    }
    if let Some(error) = &mark.error {
        add_row("reason", error);
    }
    for unmet in &mark.unmet {
        add_row("requirement", unmet);
    }
    for warning in &mark.warnings {
        add_row("note", warning);
    }
    let table = aligned(&rows, &format!("{indent}  "));
    format!("{indent}{}\n{table}", verdict_sentence(mark))
}

fn verdict_sentence(mark: &Mark) -> String {
    let file = printable(base_name(mark.file.as_deref().unwrap_or_default()));
    match mark.verdict {
        Verdict::Same if mark.unmet.is_empty() => format!("{file} is right."),
        Verdict::Same => {
            format!("{file} has the right language, but not all that the question asks for.")
        }
        Verdict::Different => format!("{file} is not right."),
        Verdict::Undecided => {
            format!("{file} could not be checked automatically. Please tell your instructor.")
        }
        Verdict::Error => format!("{file} could not be graded."),
        Verdict::Missing => "No answer was found.".to_owned(),
    }
}

/// A safe name for a student's file. `taken` has those so far in lower case, since some file
/// systems ignore case.
fn file_name(student: &str, taken: &mut HashSet<String>) -> String {
    let stem = safe_stem(student);
    let mut name = format!("{stem}.txt");
    let mut copy = 1;
    while !taken.insert(name.to_lowercase()) {
        copy += 1;
        name = format!("{stem}-{copy}.txt");
    }
    name
}

/// A name that cannot leave its folder, hide, or be one of Windows's devices.
fn safe_stem(student: &str) -> String {
    let mut plain = student.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
    plain.truncate(plain.floor_char_boundary(MAX_NAME_BYTES));
    let stem = plain.trim_matches(['_', '-']);
    let unnumbered = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_device = DEVICES
        .iter()
        .any(|device| unnumbered.eq_ignore_ascii_case(device));
    if stem.is_empty() || is_device {
        format!("student{stem}")
    } else {
        stem.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_are_safe_and_distinct() {
        let mut taken = HashSet::new();
        let names =
            ["../../a b", "A/b", "", "NUL", "é"].map(|student| file_name(student, &mut taken));
        assert_eq!(
            names,
            [
                "a_b.txt",
                "A_b-2.txt",
                "student.txt",
                "studentNUL.txt",
                "é.txt"
            ]
        );
    }
}
