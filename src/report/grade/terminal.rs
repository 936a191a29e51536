//! The summary for a terminal: the marks, then each mistake once, then what needs a person.

use std::fmt::{self, Write};

use super::phrases::{
    group_title, heading, layout, path, problem, score, total, troubles, wrong_words,
};
use super::section::{Section, Standing};
use crate::grade::{Gradebook, Group, Mark, Student, Verdict, counted};
use crate::text::{aligned, count, joined, printable};

/// The most groups of a question that are shown, and the most students of a group.
const MAX_GROUPS: usize = 12;
const MAX_NAMES: usize = 8;

/// A summary for a terminal. It leaves out [`Gradebook::warnings`].
impl fmt::Display for Gradebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(title) = &self.title {
            write!(f, "{}: ", printable(title))?;
        }
        writeln!(f, "{}", heading(self))?;
        if let Some(layout) = layout(self) {
            writeln!(f, "layout: {layout}")?;
        }
        write!(f, "\n{}", marks_table(self))?;
        for section in Section::all(self) {
            writeln!(f)?;
            write_section(self, &section, f)?;
        }
        if !self.mismatches.is_empty() {
            writeln!(f, "\nfiles to look at")?;
        }
        for mismatch in &self.mismatches {
            let line = format!("{} {}", mismatch.file, problem(mismatch));
            writeln!(f, "  {}", printable(&line))?;
        }
        Ok(())
    }
}

/// A row for each student. With only one question, there is room to say more about the answer.
fn marks_table(gradebook: &Gradebook) -> String {
    let has_one_question = gradebook.questions.len() == 1;
    let mut header = vec!["student".to_owned()];
    if has_one_question {
        header.extend(["score", "answer", "group"].map(str::to_owned));
    } else {
        for question in &gradebook.questions {
            let name = question.name.as_deref().unwrap_or_default();
            header.push(printable(name).into_owned());
        }
        header.push("total".to_owned());
    }
    let mut rows = vec![header];
    for (student, marks) in gradebook.by_student() {
        let mut row = vec![printable(&student.name).into_owned()];
        if has_one_question {
            push_answer(marks, &mut row);
        } else {
            push_scores(student, marks, &mut row);
        }
        if counted(marks).any(|mark| mark.late) {
            row.push("late".to_owned());
        }
        rows.push(row);
    }
    aligned(&rows, "  ")
}

fn push_answer(marks: &[Mark], row: &mut Vec<String>) {
    for mark in counted(marks) {
        row.push(score(mark));
        row.push(Standing::of(mark).to_string());
        row.push(
            mark.group
                .map(|group| group.to_string())
                .unwrap_or_default(),
        );
    }
}

fn push_scores(student: &Student, marks: &[Mark], row: &mut Vec<String>) {
    for mark in counted(marks) {
        row.push(match mark.verdict {
            Verdict::Missing => "-".to_owned(),
            _ => score(mark),
        });
    }
    row.push(total(student));
}

fn write_section(
    gradebook: &Gradebook,
    section: &Section<'_>,
    out: &mut impl Write,
) -> fmt::Result {
    if let Some(name) = &section.question.name {
        write!(out, "{}: ", printable(name))?;
    }
    writeln!(out, "{}", section.summary())?;
    for group in section.groups.iter().take(MAX_GROUPS) {
        write_group(gradebook, group, out)?;
    }
    if section.groups.len() > MAX_GROUPS {
        let rest = count(section.groups.len() - MAX_GROUPS, "more group");
        writeln!(out, "  and {rest}, which --html shows")?;
    }
    let mut missing = Vec::new();
    for mark in &section.marks {
        write_troubles(mark, out)?;
        if mark.verdict == Verdict::Missing {
            missing.push(&*mark.student);
        }
    }
    if !missing.is_empty() {
        writeln!(out, "  missing: {}", printable(&joined(&missing)))?;
    }
    Ok(())
}

fn write_group(gradebook: &Gradebook, group: &Group, out: &mut impl Write) -> fmt::Result {
    let leader = gradebook.leader(group);
    let size = group.members.len();
    writeln!(
        out,
        "  group {}: {}",
        group.group,
        group_title(group, leader)
    )?;

    let named = gradebook.members(group).take(MAX_NAMES);
    let mut names: Vec<_> = named.map(|mark| printable(&mark.student)).collect();
    if size > MAX_NAMES {
        names.push(format!("and {} more", size - MAX_NAMES).into());
    }
    let mut rows = vec![["students".to_owned(), joined(&names)]];
    for (heading, words) in wrong_words(leader) {
        rows.push([heading.to_owned(), words]);
    }
    // States and hints are one student's own, so they are named unless the group has no other.
    let attributed = |text: &str, mark: &Mark| match size {
        1 => text.to_owned(),
        _ => format!("{text} ({})", printable(&mark.student)),
    };
    if let Some(path) = path(leader) {
        rows.push(["path".to_owned(), attributed(&path, leader)]);
    }
    for mark in gradebook.members(group) {
        if let Some(hint) = &mark.hint {
            rows.push(["hint".to_owned(), attributed(hint, mark)]);
            break;
        }
    }
    out.write_str(&aligned(&rows, "    "))
}

fn write_troubles(mark: &Mark, out: &mut impl Write) -> fmt::Result {
    let student = &mark.student;
    for trouble in troubles(mark) {
        // An error may point to a line, so it comes with its file.
        let line = match &mark.file {
            Some(file) if mark.error.is_some() => format!("{student}: {file}: {trouble}"),
            _ => format!("{student}: {trouble}"),
        };
        writeln!(out, "  {}", printable(&line))?;
    }
    Ok(())
}
