//! What a student is shown: feedback files, and Gradescope's `results.json`.
//!
//! Neither names the reference's file or states, spells out a repair, or mentions another student.

use hashbrown::{HashMap, HashSet};
use serde_json::json;

use super::{counted, path, problem, wrong_words};
use crate::error::{Error, Result};
use crate::grade::{Gradebook, Mark, Mismatch, Verdict, base_name};
use crate::text::{aligned, markup, printable};

impl Gradebook {
    /// The name and the text of a feedback file for each student. No two names are alike, on any
    /// file system.
    pub fn feedback(&self) -> Vec<(String, String)> {
        let mut mismatches: HashMap<Option<&str>, Vec<&Mismatch>> = HashMap::new();
        self.mismatches.iter().for_each(|one| {
            mismatches
                .entry(one.student.as_deref())
                .or_default()
                .push(one)
        });
        let (mut taken, mut files) = (HashSet::new(), Vec::new());
        for (student, marks) in self.by_student() {
            let mut out = self
                .title
                .as_ref()
                .map(|title| format!("{}\n", printable(title)))
                .unwrap_or_default();
            out += &format!(
                "{}: {} of {}\n",
                printable(&student.name),
                student.score,
                self.points()
            );
            for (question, mark) in self.questions.iter().zip(counted(marks)) {
                let score = |name: &String| {
                    format!(
                        "{}: {} of {}\n",
                        printable(name),
                        mark.score,
                        question.points
                    )
                };
                out += &format!(
                    "\n{}{}",
                    question.name.as_ref().map(score).unwrap_or_default(),
                    comments(mark, "  ")
                );
            }
            if let Some(own) = mismatches.get(&Some(&*student.name)) {
                out += &format!("\n{}", notes(own.iter().copied()));
            }
            files.push((file_name(&student.name, &mut taken), out));
        }
        files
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
        let test = |mark: &Mark| {
            json!({
                "name": mark.question.as_deref().unwrap_or("answer"),
                "score": mark.score,
                "max_score": self.questions[mark.place.1].points,
                "status": if mark.is_right() { "passed" } else { "failed" },
                "output": comments(mark, ""),
                "output_format": "text",
            })
        };
        let results = json!({
            "score": student.score,
            // The top level renders HTML unless told otherwise, so this is both told and escaped.
            "output": format!("<pre>{}</pre>", markup(&notes(self.mismatches.iter()))).replace("<pre></pre>", ""),
            "output_format": "html",
            // Standard output has the instructor's hints.
            "stdout_visibility": "hidden",
            "tests": counted(&self.submissions).map(test).collect::<Vec<_>>(),
        });
        Ok(format!("{results:#}\n"))
    }
}

fn notes<'a>(mismatches: impl Iterator<Item = &'a Mismatch>) -> String {
    mismatches
        .map(|one| {
            format!(
                "{}\n",
                printable(&format!("{} {}.", base_name(&one.file), problem(one)))
            )
        })
        .collect()
}

fn comments(mark: &Mark, indent: &str) -> String {
    let file = printable(base_name(mark.file.as_deref().unwrap_or_default()));
    let sentence = match mark.verdict {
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
    };
    let mut lines = wrong_words(mark);
    lines.extend(path(mark).map(|path| ("your states", path)));
    lines.extend(mark.student_hint.clone().map(|hint| ("hint", hint)));
    lines.extend(mark.error.iter().map(|error| ("reason", error.clone())));
    lines.extend(
        mark.unmet
            .iter()
            .map(|unmet| ("requirement", unmet.clone())),
    );
    lines.extend(
        mark.warnings
            .iter()
            .map(|warning| ("note", warning.clone())),
    );
    let rows: Vec<_> = lines
        .iter()
        .map(|(what, text)| [(*what).to_owned(), printable(text).into_owned()])
        .collect();
    format!(
        "{indent}{sentence}\n{}",
        aligned(&rows, &format!("{indent}  "))
    )
}

/// A name that cannot leave its folder, hide, or be one of Windows's devices.
fn file_name(student: &str, taken: &mut HashSet<String>) -> String {
    let safe: String = student
        .chars()
        .map(|c| {
            if c.is_alphanumeric() || c == '-' {
                c
            } else {
                '_'
            }
        })
        .collect();
    let safe = safe[..safe.floor_char_boundary(120)].trim_matches(['_', '-']);
    let stem = safe.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .iter()
        .any(|device| stem.eq_ignore_ascii_case(device));
    let safe = if safe.is_empty() || is_device {
        format!("student{safe}")
    } else {
        safe.to_owned()
    };
    let mut names = (1..).map(|copy| {
        if copy == 1 {
            format!("{safe}.txt")
        } else {
            format!("{safe}-{copy}.txt")
        }
    });
    names
        .find(|name| taken.insert(name.to_lowercase()))
        .expect("there is no last number")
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
