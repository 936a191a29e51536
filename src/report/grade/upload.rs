//! The roster with the marks filled in, as Canvas or Moodle imports it.
//!
//! Only the cells of marks that are certain change. What was in any other stays, since an import
//! would take a blank or a zero for a decision.

use super::sheet::not_a_formula;
use crate::error::{Error, Result};
use crate::grade::{Gradebook, RosterKind as Kind, RosterSheet as Sheet, Verdict, counted};
use crate::text::{count, listed, quote};

/// A roster with marks in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upload {
    /// The text of the file.
    pub csv: String,
    /// What the instructor should know before importing it, such as who got no mark.
    pub warnings: Vec<String>,
}

/// How to fill in a roster. Start from [`UploadOptions::default`] and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UploadOptions {
    /// The heading of the column for the marks. Canvas's id in brackets may be left out.
    ///
    /// By default it is Moodle's `Grade`, Canvas's column with the assignment's title, and `score`
    /// in any other roster.
    pub column: Option<String>,
    /// Whether to scale the marks to the most that the roster allows.
    pub scale: bool,
}

impl Gradebook {
    /// The [roster](crate::grade::Submissions::set_roster) with the marks in it. It fails if there
    /// is none, or if it is not clear which column is meant.
    pub fn to_upload(&self, options: &UploadOptions) -> Result<Upload> {
        let Some(roster) = &self.roster else {
            return Err(Error::usage("marks are written back into a roster")
                .with_help("give --roster FILE.csv"));
        };
        let mut sheet = roster.sheet.clone();
        let mut warnings = Vec::new();
        let column = self.marks_column(&mut sheet, options.column.as_deref(), &mut warnings)?;
        let mut factor = 1.0;
        match most_points(&sheet, column) {
            Some(most) if options.scale && self.points() > 0.0 => factor = most / self.points(),
            Some(most) if most != self.points() => warnings.push(format!(
                "the marks are out of {}, but the roster's are out of {most}; --scale converts them",
                self.points()
            )),
            None if options.scale => {
                let cause = "the roster does not say what the marks are out of, so none is scaled";
                return Err(Error::usage(cause));
            }
            _ => {}
        }
        self.fill_in(&mut sheet, column, factor, &mut warnings);
        let csv = to_csv(&sheet);
        Ok(Upload { csv, warnings })
    }

    /// The position of the column for the marks, which is added if need be.
    fn marks_column(
        &self,
        sheet: &mut Sheet,
        given: Option<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<usize> {
        let name = match (given, sheet.kind) {
            (Some(name), _) => name,
            (None, Kind::Canvas) => return self.canvas_column(sheet),
            (None, Kind::Moodle) => "Grade",
            (None, Kind::Headed | Kind::Bare) => "score",
        };
        if let Some(column) = find_column(sheet, name)? {
            return Ok(column);
        }
        if sheet.kind == Kind::Moodle {
            let cause = format!("the worksheet has no column {}", quote(name));
            return Err(choice_of_columns(cause, sheet));
        }
        let column = sheet.rows[0].len();
        for row in &mut sheet.rows {
            row.push(String::new());
        }
        if sheet.kind != Kind::Bare {
            sheet.rows[0][column] = name.to_owned();
        }
        if sheet.kind == Kind::Canvas {
            if let Some(row) = sheet.points_row() {
                sheet.rows[row][column] = self.points().to_string();
            }
            warnings.push(format!(
                "the roster has no column {}, so Canvas will offer to make a new assignment",
                quote(name)
            ));
        }
        Ok(column)
    }

    /// The column with the assignment's title, or else the only assignment's if it is still empty.
    fn canvas_column(&self, sheet: &Sheet) -> Result<usize> {
        if let Some(title) = &self.title
            && let Some(column) = find_column(sheet, title)?
        {
            return Ok(column);
        }
        if let [column] = columns_for_marks(sheet)[..] {
            let mut cells = sheet
                .students
                .iter()
                .map(|own| &sheet.rows[own.row][column]);
            if cells.all(|cell| cell.trim().is_empty()) {
                return Ok(column);
            }
        }
        let cause = "it is not clear which column of the roster is this assignment's";
        Err(choice_of_columns(cause.to_owned(), sheet))
    }

    fn fill_in(&self, sheet: &mut Sheet, column: usize, factor: f64, warnings: &mut Vec<String>) {
        let [mut absent, mut undecided, mut excused, mut strangers] = [const { Vec::new() }; 4];
        for (student, marks) in self.by_student() {
            let Some(position) = student.on_roster else {
                strangers.push(&student.name);
                continue;
            };
            let cell = &mut sheet.rows[sheet.students[position].row][column];
            if counted(marks).all(|mark| mark.verdict == Verdict::Missing) {
                absent.push(&student.name);
            } else if student.undecided > 0 {
                undecided.push(&student.name);
            } else if sheet.kind == Kind::Canvas && cell.trim().eq_ignore_ascii_case("EX") {
                excused.push(&student.name);
            } else {
                *cell = ((student.score * factor * 1e5).round() / 1e5).to_string();
            }
        }
        for (names, why) in [
            (absent, "with no answer"),
            (undecided, "with an undecided answer"),
            (excused, "excused in the roster"),
            (strangers, "not on the roster"),
        ] {
            if !names.is_empty() {
                let students = count(names.len(), "student");
                let names = listed(&names);
                warnings.push(format!("no mark is uploaded for {students} {why}: {names}"));
            }
        }
    }
}

/// The columns that could take marks. In Canvas they are those of assignments.
fn columns_for_marks(sheet: &Sheet) -> Vec<usize> {
    let header = &sheet.rows[0];
    let mut columns: Vec<usize> = (0..header.len()).collect();
    match sheet.kind {
        Kind::Bare => columns.clear(),
        Kind::Canvas => {
            let section = header
                .iter()
                .position(|heading| heading.trim().eq_ignore_ascii_case("Section"));
            let points = sheet.points_row().map(|row| &sheet.rows[row]);
            columns.retain(|&column| {
                let is_total = points.is_some_and(|points| points[column].contains("read only"));
                Some(column) > section && !is_total
            });
        }
        Kind::Moodle | Kind::Headed => columns.retain(|column| !sheet.naming.contains(column)),
    }
    columns
}

/// It fails if several columns have the name.
fn find_column(sheet: &Sheet, name: &str) -> Result<Option<usize>> {
    let wanted = name.trim().to_lowercase();
    let mut columns = columns_for_marks(sheet);
    columns.retain(|&column| {
        let heading = sheet.rows[0][column].trim().to_lowercase();
        let without_id = heading.rsplit_once(" (").map(|(title, _)| title);
        heading == wanted || (sheet.kind == Kind::Canvas && without_id == Some(&wanted))
    });
    if columns.len() > 1 {
        let cause = format!("the roster has several columns {}", quote(name));
        return Err(choice_of_columns(cause, sheet));
    }
    Ok(columns.first().copied())
}

fn choice_of_columns(cause: String, sheet: &Sheet) -> Error {
    let heading = |column: usize| quote(&sheet.rows[0][column]);
    let headings: Vec<String> = columns_for_marks(sheet).into_iter().map(heading).collect();
    let mut help = "give --column NAME".to_owned();
    if !headings.is_empty() {
        help += &format!(": {}", listed(&headings));
    }
    Error::usage(cause).with_help(help)
}

/// What the roster says that the marks in a column are out of.
fn most_points(sheet: &Sheet, column: usize) -> Option<f64> {
    let cell = match sheet.kind {
        Kind::Canvas => &sheet.rows[sheet.points_row()?][column],
        // `Maximum Grade` follows `Grade`.
        Kind::Moodle => sheet.rows[sheet.students[0].row].get(column + 1)?,
        Kind::Headed | Kind::Bare => return None,
    };
    let most: f64 = cell.trim().replace(',', ".").parse().ok()?;
    most.is_finite().then_some(most)
}

fn to_csv(sheet: &Sheet) -> String {
    let delimiter = match (sheet.kind, sheet.delimiter) {
        // Neither reads tabs unless it is told to, and Moodle no semicolons.
        (Kind::Moodle, _) | (Kind::Canvas, b'\t') => b',',
        (_, own) => own,
    };
    let mut csv = super::sheet::Sheet::new(delimiter, sheet.has_mark);
    for row in &sheet.rows {
        csv.add_row(row.iter().map(|cell| {
            // A negative number is no formula, and Moodle writes a lone dash for no date.
            let is_number = cell.trim().replace(',', ".").parse::<f64>().is_ok();
            if is_number || cell == "-" {
                cell.clone()
            } else {
                not_a_formula(cell)
            }
        }));
    }
    csv.finish()
}
