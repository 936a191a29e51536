//! The instructor's report: one HTML file with no script, that fetches nothing.
//!
//! This file says what the page holds, and `page` how it is laid out.

mod page;

use std::cmp::Reverse;

use askama::Template;
use rayon::prelude::*;

use super::phrases::{
    group_title, heading, layout, path, points, problem, score, total, troubles, wrong_words,
};
use super::section::{Section, Standing};
use crate::alphabet::Word;
use crate::format::svg::diagram;
use crate::grade::{Gradebook, Group, Mark, Picture, Student, Verdict, base_name, counted};
use crate::text::{count, printable};
use page::{Figure, GroupPart, MarkCell, Mistake, Page, QuestionPart, StudentRow, Table};

/// A group with more members than this has its list folded away.
const OPEN_MEMBERS: usize = 8;

/// How many mistakes the page opens with.
const LARGEST_MISTAKES: usize = 5;

impl Gradebook {
    /// A report for the instructor, as one HTML file: the class at a glance, and each group with
    /// its state diagram.
    pub fn to_html(&self) -> String {
        let mut questions = Vec::new();
        for (number, section) in (1..).zip(Section::all(self)) {
            questions.push(question_part(self, &section, number));
        }
        let mut students = Vec::new();
        for (student, marks) in self.by_student() {
            students.push(student_row(student, marks));
        }
        let page = Page {
            title: visible(self.title.as_deref().unwrap_or("Grading report")),
            heading: heading(self),
            warnings: self.warnings.iter().map(|text| visible(text)).collect(),
            layout: layout(self),
            mistakes: largest_mistakes(self),
            mismatches: mismatch_table(self),
            questions,
            students,
        };
        page.render()
            .expect("plain values can be written to a string")
    }
}

/// Users' text with its invisible characters spelled out. The template escapes the markup.
fn visible(text: &str) -> String {
    printable(text).into_owned()
}

fn visible_wrong_words(mark: &Mark) -> Vec<(&'static str, String)> {
    let mut lists = wrong_words(mark);
    for (_, words) in &mut lists {
        *words = visible(words);
    }
    lists
}

/// The wrong languages that the most students share, over all the questions.
fn largest_mistakes(gradebook: &Gradebook) -> Vec<Mistake> {
    let size = |group: &Group| gradebook.members(group).filter(|mark| mark.counted).count();
    let is_mistake = |group: &&Group| group.verdict == Verdict::Different && size(group) > 0;
    let mut groups: Vec<&Group> = gradebook.groups.iter().filter(is_mistake).collect();
    groups.sort_by_cached_key(|group| Reverse(size(group)));
    let mut mistakes = Vec::new();
    for group in groups.into_iter().take(LARGEST_MISTAKES) {
        let leader = gradebook.leader(group);
        let students = count(size(group), "student");
        let title = match &group.question {
            Some(question) => format!("{}: {students}", printable(question)),
            None => students,
        };
        // A hint is about one student's states.
        let hint = leader.hint.as_ref();
        mistakes.push(Mistake {
            group: group.group,
            title,
            wrong_words: visible_wrong_words(leader),
            hint: hint.map(|hint| visible(&format!("{}: {hint}", leader.student))),
        });
    }
    mistakes
}

fn question_part(gradebook: &Gradebook, section: &Section<'_>, number: usize) -> QuestionPart {
    let question = section.question;
    let sum = section.counted().fold(0.0, |sum, mark| sum + mark.score);
    let mean = sum / gradebook.students.len() as f64;
    // Laying out the diagrams is most of the work.
    let groups = section.groups.par_iter();
    QuestionPart {
        number,
        name: visible(question.name.as_deref().unwrap_or("Answers")),
        points: points(question.points),
        tally: section.tally(),
        summary: section.summary(),
        mean: format!("{mean:.2} of {}", question.points),
        reference: figure(question.picture.as_ref(), None, "the reference"),
        groups: groups.map(|group| group_part(gradebook, group)).collect(),
        ungrouped: ungrouped_table(section),
    }
}

fn group_part(gradebook: &Gradebook, group: &Group) -> GroupPart {
    let leader = gradebook.leader(group);
    let witness = leader.witness.as_ref().map(|witness| &witness.word);
    let has_unmet = gradebook.members(group).any(|mark| !mark.unmet.is_empty());
    let rows = gradebook.members(group).map(member_row).collect();
    GroupPart {
        number: group.group,
        css_class: match group.verdict {
            Verdict::Same => "right",
            _ => "wrong",
        },
        title: group_title(group, leader),
        wrong_words: visible_wrong_words(leader),
        figure: figure(group.picture.as_ref(), witness, &leader.student),
        is_open: group.members.len() <= OPEN_MEMBERS || has_unmet,
        members: table(["Student", "File", "Path", "Notes"], rows),
    }
}

fn member_row(mark: &Mark) -> [String; 4] {
    let mut notes = troubles(mark);
    notes.extend(mark.hint.as_deref());
    notes.extend(mark.warnings.iter().map(String::as_str));
    if !mark.counted {
        notes.push("does not count");
    }
    [
        mark.student.clone(),
        base_name(mark.file.as_deref().unwrap_or_default()).to_owned(),
        path(mark).unwrap_or_default(),
        notes.join("; "),
    ]
}

/// A diagram with the path of a word marked. Nothing if it is too large to draw.
fn figure(picture: Option<&Picture>, word: Option<&Word>, whose: &str) -> Option<Figure> {
    let picture = picture?;
    let svg = diagram(&picture.automaton, word).ok()?;
    let mut caption = if picture.is_minimised {
        format!("The minimal DFA for {whose}")
    } else {
        format!("The automaton of {whose}")
    };
    if let Some(word) = word {
        caption += &format!(", with the path of {word} marked");
    }
    let caption = visible(&caption);
    Some(Figure { svg, caption })
}

/// The answers that are missing or unreadable, or too large to be grouped.
fn ungrouped_table(section: &Section<'_>) -> Table {
    let mut rows = Vec::new();
    for mark in section.marks.iter().filter(|mark| mark.group.is_none()) {
        let mut notes: Vec<String> = troubles(mark).into_iter().map(str::to_owned).collect();
        for (what, words) in wrong_words(mark) {
            notes.push(format!("{what} {words}"));
        }
        notes.extend(mark.hint.clone());
        rows.push([
            mark.student.clone(),
            Standing::of(mark).to_string(),
            mark.file.clone().unwrap_or_default(),
            notes.join("; "),
        ]);
    }
    table(["Student", "Answer", "File", "Why"], rows)
}

fn mismatch_table(gradebook: &Gradebook) -> Table {
    let mut rows = Vec::new();
    for mismatch in &gradebook.mismatches {
        let student = mismatch.student.clone().unwrap_or_default();
        rows.push([student, mismatch.file.clone(), problem(mismatch)]);
    }
    table(["Student", "File", "Problem"], rows)
}

/// A table without the columns that have nothing in them.
fn table<const N: usize>(header: [&'static str; N], rows: Vec<[String; N]>) -> Table {
    let is_used = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
    let columns: Vec<usize> = (0..N).filter(is_used).collect();
    let mut table = Table {
        header: columns.iter().map(|&column| header[column]).collect(),
        rows: Vec::with_capacity(rows.len()),
    };
    for row in &rows {
        let cells = columns.iter().map(|&column| visible(&row[column]));
        table.rows.push(cells.collect());
    }
    table
}

fn student_row(student: &Student, marks: &[Mark]) -> StudentRow {
    StudentRow {
        name: visible(&student.name),
        cells: counted(marks).map(mark_cell).collect(),
        total: total(student),
    }
}

fn mark_cell(mark: &Mark) -> MarkCell {
    let standing = Standing::of(mark);
    let mut remarks = Vec::new();
    if !matches!(standing, Standing::Right | Standing::Wrong) {
        remarks.push(standing.to_string());
    }
    if mark.late {
        remarks.push("late".to_owned());
    }
    MarkCell {
        score: score(mark),
        standing,
        remark: remarks.join(", "),
        anchor: match mark.group {
            Some(group) => format!("group-{group}"),
            None => format!("other-{}", mark.place.question + 1),
        },
    }
}
