//! The summary for a terminal: the marks, then each mistake once, then what needs a person.

use std::fmt;

use super::{
    Section, counted, group_title, heading, path, problem, standing, troubles, wrong_words,
};
use crate::grade::{Gradebook, Mark, Verdict};
use crate::text::{aligned, count, printable};

/// The most groups of a question that are shown, and the most students of a group.
const GROUPS: usize = 12;
const NAMES: usize = 8;

/// A summary for a terminal. It leaves out [`Gradebook::warnings`].
impl fmt::Display for Gradebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self
            .title
            .as_ref()
            .map(|title| format!("{}: ", printable(title)))
            .unwrap_or_default();
        let mut out = format!("{title}{}\n\n{}", heading(self), self.marks_table());
        for (question, section) in self.questions.iter().zip(Section::all(self)) {
            let name = question
                .name
                .as_ref()
                .map(|name| format!("{}: ", printable(name)))
                .unwrap_or_default();
            out += &format!("\n{name}{}\n", section.summary());
            self.write_section(&section, &mut out);
        }
        if !self.mismatches.is_empty() {
            out += "\nfiles to look at\n";
            self.mismatches.iter().for_each(|m| {
                out += &format!("  {}\n", printable(&format!("{} {}", m.file, problem(m))))
            });
        }
        f.write_str(&out)
    }
}

impl Gradebook {
    fn marks_table(&self) -> String {
        let is_single = self.questions.len() == 1;
        let mut rows: Vec<Vec<String>> = vec![match is_single {
            true => ["student", "score", "answer", "group"]
                .map(str::to_owned)
                .into(),
            false => {
                let names = self
                    .questions
                    .iter()
                    .map(|question| question.name.as_deref().unwrap_or_default());
                ["student"]
                    .into_iter()
                    .chain(names)
                    .chain(["total"])
                    .map(|name| printable(name).into_owned())
                    .collect()
            }
        }];
        for (student, marks) in self.by_student() {
            let mut row = vec![printable(&student.name).into_owned()];
            for mark in counted(marks) {
                row.push(if mark.verdict == Verdict::Missing && !is_single {
                    "-".into()
                } else {
                    mark.score.to_string()
                });
                if is_single {
                    row.extend([
                        standing(mark).to_owned(),
                        mark.group.map(|g| g.to_string()).unwrap_or_default(),
                    ]);
                }
            }
            row.extend((!is_single).then(|| student.score.to_string()));
            row.extend(
                counted(marks)
                    .any(|mark| mark.late)
                    .then(|| "late".to_owned()),
            );
            rows.push(row);
        }
        aligned(&rows, "  ")
    }

    fn write_section(&self, section: &Section<'_>, out: &mut String) {
        for group in section.groups.iter().take(GROUPS) {
            let members: Vec<&Mark> = group
                .members
                .iter()
                .map(|&member| &self.submissions[member])
                .collect();
            *out += &format!(
                "  group {}: {}\n",
                group.group,
                group_title(group, members[0])
            );
            let mut names: Vec<_> = members
                .iter()
                .take(NAMES)
                .map(|mark| printable(&mark.student))
                .collect();
            names.extend(
                (members.len() > NAMES)
                    .then(|| format!("and {} more", members.len() - NAMES).into()),
            );
            let mut lines = vec![["students".to_owned(), names.join(", ")]];
            lines.extend(
                wrong_words(members[0])
                    .into_iter()
                    .map(|(what, text)| [what.to_owned(), text]),
            );
            // States and hints are one student's own, so they are named unless the group has no
            // other.
            let whose = |mark: &Mark| match members.len() {
                1 => String::new(),
                _ => format!(" ({})", printable(&mark.student)),
            };
            lines.extend(
                path(members[0]).map(|path| ["path".to_owned(), path + &whose(members[0])]),
            );
            let hint = members
                .iter()
                .find_map(|mark| Some(mark.hint.clone()? + &whose(mark)));
            lines.extend(hint.map(|hint| ["hint".to_owned(), hint]));
            *out += &aligned(&lines, "    ");
        }
        if let Some(rest) = section.groups.get(GROUPS..).filter(|rest| !rest.is_empty()) {
            *out += &format!(
                "  and {}, which --html shows\n",
                count(rest.len(), "more group")
            );
        }
        for mark in &section.marks {
            let file = mark
                .file
                .as_deref()
                .filter(|_| mark.error.is_some())
                .map(|file| format!("{file}: "));
            let line = |trouble| {
                format!(
                    "{}: {}{trouble}",
                    mark.student,
                    file.as_deref().unwrap_or_default()
                )
            };
            troubles(mark)
                .for_each(|trouble| *out += &format!("  {}\n", printable(&line(trouble))));
        }
        let missing = section
            .marks
            .iter()
            .filter(|mark| mark.verdict == Verdict::Missing);
        let missing: Vec<_> = missing.map(|mark| printable(&mark.student)).collect();
        if !missing.is_empty() {
            *out += &format!("  missing: {}\n", missing.join(", "));
        }
    }
}
