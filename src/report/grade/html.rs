//! The instructor's report: one HTML file with no script, that fetches nothing.

use rayon::prelude::*;

use super::{
    STANDINGS, Section, counted, group_title, heading, path, points, problem, standing, troubles,
    wrong_words,
};
use crate::alphabet::Word;
use crate::format::svg::diagram;
use crate::grade::{Gradebook, Group, Mark, Picture, QuestionSummary, Verdict, base_name};
use crate::text::{markup, printable};

const STYLE: &str = include_str!("report.css");

/// A group with more members than this has its list folded away.
const OPEN_MEMBERS: usize = 8;

/// Users' text, as text.
fn text(text: &str) -> String {
    markup(&printable(text))
}

/// The style class for a standing.
fn class(word: &str) -> String {
    format!(
        "s{}",
        STANDINGS
            .iter()
            .position(|&other| other == word)
            .unwrap_or_default()
    )
}

fn label(question: &QuestionSummary) -> String {
    text(question.name.as_deref().unwrap_or("Answers"))
}

fn table(header: &[String], rows: impl Iterator<Item = String>) -> String {
    let header: String = header
        .iter()
        .map(|cell| format!("<th>{cell}</th>"))
        .collect();
    let rows: String = rows.map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!(
        "<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

/// A table of plain text. A column with nothing in it is left out.
fn plain_table<const N: usize>(header: [&str; N], rows: Vec<[String; N]>) -> String {
    let used: Vec<usize> = (0..N)
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    let row = |row: &[String; N]| {
        used.iter()
            .map(|&column| format!("<td>{}</td>", text(&row[column])))
            .collect()
    };
    table(
        &used
            .iter()
            .map(|&column| header[column].to_owned())
            .collect::<Vec<_>>(),
        rows.iter().map(row),
    )
}

fn figure(picture: Option<&Picture>, word: Option<&Word>, whose: &str) -> String {
    let drawn = picture.and_then(|picture| {
        Some((
            diagram(&picture.automaton, word).ok()?,
            picture.is_minimised,
        ))
    });
    let Some((svg, is_minimised)) = drawn else {
        return "<p class=\"quiet\">The automaton is too large to draw.</p>\n".to_owned();
    };
    let what = if is_minimised {
        format!("The minimal DFA for {whose}")
    } else {
        format!("The automaton of {whose}")
    };
    let marked = word
        .map(|word| format!(", with the path of {word} marked"))
        .unwrap_or_default();
    format!(
        "<figure><div class=\"wide\">{svg}</div><figcaption>{}.</figcaption></figure>\n",
        text(&(what + &marked))
    )
}

impl Gradebook {
    /// A report for the instructor, as one HTML file: the class at a glance, and each group with
    /// its state diagram.
    pub fn to_html(&self) -> String {
        let (title, sections) = (
            text(self.title.as_deref().unwrap_or("Grading report")),
            Section::all(self),
        );
        let mut out = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
             <p class=\"quiet\">{}. This report shows the reference and every student's marks.</p>\n",
            heading(self)
        );
        self.warnings
            .iter()
            .for_each(|warning| out += &format!("<p class=\"warning\">{}</p>\n", text(warning)));
        out += &self.overview(&sections);
        if !self.mismatches.is_empty() {
            let rows = self.mismatches.iter().map(|m| {
                [
                    m.student.clone().unwrap_or_default(),
                    m.file.clone(),
                    problem(m),
                ]
            });
            out += &format!(
                "<h2>Files to look at</h2>\n{}",
                plain_table(["Student", "File", "Problem"], rows.collect())
            );
        }
        for (index, (question, section)) in self.questions.iter().zip(&sections).enumerate() {
            out += &format!(
                "<h2 id=\"question-{}\">{} <small>{}</small></h2>\n<details><summary>The reference</summary>\n{}</details>\n",
                index + 1,
                label(question),
                points(question.points),
                figure(question.picture.as_ref(), None, "the reference"),
            );
            out += &section
                .groups
                .par_iter()
                .map(|group| self.group(group))
                .collect::<String>();
            out += &ungrouped(section, index);
        }
        out + &format!(
            "<h2 id=\"marks\">Marks</h2>\n{}</body>\n</html>\n",
            self.marks()
        )
    }

    fn overview(&self, sections: &[Section<'_>]) -> String {
        let row = |(index, (question, section)): (usize, (&QuestionSummary, &Section<'_>))| {
            let part = |(word, number)| {
                format!(
                    "<span class=\"{}\" style=\"flex:{number}\"></span>",
                    class(word)
                )
            };
            let sum: f64 = section
                .marks
                .iter()
                .filter(|mark| mark.counted)
                .fold(0.0, |sum, mark| sum + mark.score);
            format!(
                "<td><a href=\"#question-{}\">{}</a></td><td><div class=\"bar\">{}</div></td><td>{}</td>\
                 <td>{:.2} of {}</td><td>{}</td>",
                index + 1,
                label(question),
                section.tally().map(part).collect::<String>(),
                section.summary(),
                sum / self.students.len() as f64,
                question.points,
                section.groups.len()
            )
        };
        let header = ["Question", "Answers", "", "Mean", "Groups"].map(str::to_owned);
        let table = table(
            &header,
            self.questions.iter().zip(sections).enumerate().map(row),
        );
        format!("<h2>Overview</h2>\n{table}<p><a href=\"#marks\">Each student's marks</a></p>\n")
    }

    fn marks(&self) -> String {
        let names = self.questions.iter().map(label);
        let header: Vec<String> = ["Student".to_owned()]
            .into_iter()
            .chain(names)
            .chain(["Total".to_owned()])
            .collect();
        let cell = |mark: &Mark| {
            let link = mark.group.map_or_else(
                || format!("other-{}", mark.place.1 + 1),
                |group| format!("group-{group}"),
            );
            let (word, late) = (standing(mark), if mark.late { ", late" } else { "" });
            format!(
                "<td class=\"{}\"><a href=\"#{link}\">{} <small>{word}{late}</small></a></td>",
                class(word),
                mark.score
            )
        };
        let rows = self.by_student().map(|(student, marks)| {
            let cells: String = counted(marks).map(cell).collect();
            format!(
                "<td>{}</td>{cells}<td>{}</td>",
                text(&student.name),
                student.score
            )
        });
        table(&header, rows)
    }

    fn group(&self, group: &Group) -> String {
        let members = || {
            group
                .members
                .iter()
                .map(|&member| &self.submissions[member])
        };
        let leader = &self.submissions[group.members[0]];
        let facts = wrong_words(leader)
            .into_iter()
            .map(|(what, words)| format!("<dt>{what}</dt><dd>{}</dd>", text(&words)));
        let row = |mark: &Mark| {
            let spare = (!mark.counted).then(|| "does not count".to_owned());
            let notes: Vec<_> = troubles(mark)
                .chain(&mark.hint)
                .chain(&mark.warnings)
                .chain(&spare)
                .cloned()
                .collect();
            let file = base_name(mark.file.as_deref().unwrap_or_default());
            [
                mark.student.clone(),
                file.to_owned(),
                path(mark).unwrap_or_default(),
                notes.join("; "),
            ]
        };
        let is_open =
            group.members.len() <= OPEN_MEMBERS || members().any(|mark| !mark.unmet.is_empty());
        format!(
            "<section id=\"group-{0}\" class=\"{1}\">\n<h3>Group {0} <small>{2}</small></h3>\n<dl>{3}</dl>\n{4}\
             <details{5}><summary>Students</summary>\n{6}</details>\n</section>\n",
            group.group,
            if group.verdict == Verdict::Same {
                "right"
            } else {
                "wrong"
            },
            group_title(group, leader),
            facts.collect::<String>(),
            figure(
                group.picture.as_ref(),
                leader.witness.as_ref().map(|witness| &witness.word),
                &leader.student
            ),
            if is_open { " open" } else { "" },
            plain_table(
                ["Student", "File", "Path", "Notes"],
                members().map(row).collect()
            ),
        )
    }
}

/// The answers that are missing or unreadable, or too large to be grouped.
fn ungrouped(section: &Section<'_>, question: usize) -> String {
    let row = |mark: &&Mark| {
        let words = wrong_words(mark)
            .into_iter()
            .map(|(what, words)| format!("{what} {words}"));
        let notes: Vec<String> = troubles(mark)
            .cloned()
            .chain(words)
            .chain(mark.hint.clone())
            .collect();
        [
            mark.student.clone(),
            standing(mark).to_owned(),
            mark.file.clone().unwrap_or_default(),
            notes.join("; "),
        ]
    };
    let rows: Vec<_> = section
        .marks
        .iter()
        .filter(|mark| mark.group.is_none())
        .map(row)
        .collect();
    if rows.is_empty() {
        return String::new();
    }
    let table = plain_table(["Student", "Answer", "File", "Why"], rows);
    format!(
        "<section id=\"other-{}\">\n<h3>In no group</h3>\n{table}</section>\n",
        question + 1
    )
}
