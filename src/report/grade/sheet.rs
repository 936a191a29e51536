//! CSV for spreadsheets.

use super::{counted, troubles, words};
use crate::grade::{Gradebook, Student};
use crate::text::printable;

impl Gradebook {
    /// CSV with a row for each answer.
    pub fn to_csv(&self) -> String {
        let header = "student,id,question,score,points,verdict,counted,late,similarity,group,witness,wrongly_accepted,\
                      wrongly_rejected,hint,problems,file";
        let rows = self
            .by_student()
            .flat_map(|(student, marks)| marks.iter().map(move |mark| (student, mark)));
        let rows = rows.map(|(student, mark)| {
            let [name, id] = person(student);
            vec![
                name,
                id,
                cell(mark.question.as_deref().unwrap_or_default()),
                mark.score.to_string(),
                self.questions[mark.place.1].points.to_string(),
                mark.verdict.to_string(),
                mark.counted.to_string(),
                mark.late.to_string(),
                shown(mark.similarity),
                shown(mark.group),
                // Words keep their quotes, or a spreadsheet would take 0011 for a number.
                cell(&shown(mark.witness.as_ref().map(|witness| &witness.word))),
                cell(&words(&mark.wrongly_accepted)),
                cell(&words(&mark.wrongly_rejected)),
                cell(&shown(mark.hint.as_ref())),
                cell(&troubles(mark).cloned().collect::<Vec<_>>().join("; ")),
                cell(&shown(mark.file.as_ref())),
            ]
        });
        sheet(header.split(',').map(str::to_owned).collect(), rows)
    }

    /// CSV with a row for each student: the score that counts for each question, and the total.
    pub fn to_totals_csv(&self) -> String {
        let names = self
            .questions
            .iter()
            .map(|question| question.name.as_deref().unwrap_or("score"));
        let header = ["student", "id"]
            .into_iter()
            .chain(names)
            .chain(["total"])
            .map(cell)
            .collect();
        let rows = self.by_student().map(|(student, marks)| {
            let scores = counted(marks).map(|mark| mark.score).chain([student.score]);
            person(student)
                .into_iter()
                .chain(scores.map(|score| score.to_string()))
                .collect()
        });
        sheet(header, rows)
    }
}

fn shown(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn person(student: &Student) -> [String; 2] {
    [
        cell(&student.name),
        cell(student.id.as_deref().unwrap_or_default()),
    ]
}

/// Text that no spreadsheet takes for a formula, even one that splits lines at semicolons.
fn cell(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        [if is_formula { "'" } else { "" }, part].concat()
    };
    let text = printable(text);
    // A cell's own quotes are doubled when it is written, so a word in quotes needs no guard.
    let parts = text.split(';').enumerate();
    let parts = parts.map(|(index, part)| {
        if index == 0 && part.starts_with('"') {
            part.into()
        } else {
            guard(part)
        }
    });
    parts.collect::<Vec<_>>().join(";")
}

/// The byte-order mark is how Excel knows UTF-8.
fn sheet(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from("\u{feff}"));
    [header].into_iter().chain(rows).for_each(|row| {
        writer
            .write_record(row)
            .expect("the rows are of one length")
    });
    String::from_utf8(writer.into_inner().expect("memory can be written to"))
        .expect("the cells are text")
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn no_cell_is_a_formula() {
        let cells = ["=1+1", " @x", "-2", "\t=1", "a;+b", "a-b", "\"-1\""].map(cell);
        assert_eq!(
            cells,
            ["'=1+1", "' @x", "'-2", "\\t=1", "a;'+b", "a-b", "\"-1\""]
        );
    }
}
