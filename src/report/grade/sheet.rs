//! CSV for spreadsheets.

use super::phrases::{troubles, word_list};
use crate::grade::{Gradebook, Mark, Student, counted};
use crate::text::printable;

/// The header of the sheet with a row for each answer.
const ANSWER_COLUMNS: [&str; 16] = [
    "student",
    "id",
    "question",
    "score",
    "points",
    "verdict",
    "counted",
    "late",
    "similarity",
    "group",
    "witness",
    "wrongly_accepted",
    "wrongly_rejected",
    "hint",
    "problems",
    "file",
];

/// What makes a spreadsheet take a cell for a formula, in half and in full width.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// What stands for a score, or a total, that the instructor has yet to give.
const UNDECIDED: &str = "undecided";

impl Gradebook {
    /// CSV with a row for each answer.
    pub fn to_csv(&self) -> String {
        let mut sheet = Sheet::for_excel();
        sheet.add_row(ANSWER_COLUMNS);
        for (student, marks) in self.by_student() {
            for mark in marks {
                let points = self.questions[mark.place.question].points;
                sheet.add_row(answer_row(student, mark, points));
            }
        }
        sheet.finish()
    }

    /// CSV with a row for each student: the score that counts for each question, and the total.
    pub fn to_totals_csv(&self) -> String {
        let mut header = vec![cell("student"), cell("id")];
        for question in &self.questions {
            header.push(cell(question.name.as_deref().unwrap_or("score")));
        }
        header.push(cell("total"));
        let mut sheet = Sheet::for_excel();
        sheet.add_row(header);
        for (student, marks) in self.by_student() {
            let mut row = vec![cell(&student.name), cell(&or_blank(student.id.as_ref()))];
            row.extend(counted(marks).map(score));
            row.push(match student.undecided {
                0 => student.score.to_string(),
                _ => UNDECIDED.to_owned(),
            });
            sheet.add_row(row);
        }
        sheet.finish()
    }
}

fn answer_row(student: &Student, mark: &Mark, points: f64) -> [String; ANSWER_COLUMNS.len()] {
    let witness = mark.witness.as_ref().map(|witness| &witness.word);
    [
        cell(&student.name),
        cell(student.id.as_deref().unwrap_or_default()),
        cell(mark.question.as_deref().unwrap_or_default()),
        score(mark),
        points.to_string(),
        mark.verdict.to_string(),
        mark.counted.to_string(),
        mark.late.to_string(),
        or_blank(mark.similarity),
        or_blank(mark.group),
        // Words keep their quotes, or a spreadsheet would take 0011 for a number.
        cell(&or_blank(witness)),
        cell(&word_list(&mark.wrongly_accepted)),
        cell(&word_list(&mark.wrongly_rejected)),
        cell(mark.hint.as_deref().unwrap_or_default()),
        cell(&troubles(mark).join("; ")),
        cell(mark.file.as_deref().unwrap_or_default()),
    ]
}

fn score(mark: &Mark) -> String {
    if mark.is_unmarked() {
        return UNDECIDED.to_owned();
    }
    mark.score.to_string()
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A cell on one line.
fn cell(text: &str) -> String {
    not_a_formula(&printable(text))
}

/// Text that no spreadsheet takes for a formula, even one that splits lines at semicolons. An
/// apostrophe goes before each part that might be one.
pub(super) fn not_a_formula(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (index, part) in text.split(';').enumerate() {
        if index > 0 {
            out.push(';');
        }
        // A cell's own quotes are doubled when it is written, so a word in quotes needs no guard.
        let is_quoted_word = index == 0 && part.starts_with('"');
        let content = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if content.starts_with(FORMULA_STARTS) && !is_quoted_word {
            out.push('\'');
        }
        out.push_str(part);
    }
    out
}

pub(super) struct Sheet {
    writer: csv::Writer<Vec<u8>>,
}

impl Sheet {
    /// Excel knows UTF-8 by the byte-order mark.
    fn for_excel() -> Self {
        Self::new(b',', true)
    }

    pub(super) fn new(delimiter: u8, has_byte_order_mark: bool) -> Self {
        let start = if has_byte_order_mark { "\u{feff}" } else { "" };
        let writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from(start));
        Self { writer }
    }

    pub(super) fn add_row(&mut self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) {
        let written = self.writer.write_record(cells);
        written.expect("the rows are of one length");
    }

    pub(super) fn finish(self) -> String {
        let bytes = self.writer.into_inner().expect("memory can be written to");
        String::from_utf8(bytes).expect("the cells are text")
    }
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
