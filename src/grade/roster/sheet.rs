//! A roster's CSV file. Every cell is kept, so that the file can be written back.

use crate::error::{Error, Result};
use crate::text::decode;

/// The headings of each kind of column, in lower case and without spaces. Earlier ones are
/// preferred.
const NAMES: [&str; 4] = ["fullname", "name", "student", "studentname"];
const FIRST_NAMES: [&str; 3] = ["firstname", "givenname", "first"];
const LAST_NAMES: [&str; 4] = ["lastname", "surname", "familyname", "last"];
const SECTIONS: [&str; 3] = ["section", "sections", "group"];
const IDS: [&str; 14] = [
    "identifier",
    "id",
    "sid",
    "studentid",
    "studentnumber",
    "idnumber",
    "userid",
    "sisuserid",
    "sisloginid",
    "login",
    "username",
    "netid",
    "email",
    "emailaddress",
];

/// How many rows are searched for the header.
const OPENING_ROWS: usize = 10;

/// Moodle's worksheet has at least this many columns, in any language.
const MOODLE_COLUMNS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Canvas's gradebook export.
    Canvas,
    /// Moodle's grading worksheet.
    Moodle,
    /// Any other list with a header.
    Headed,
    /// A list without one.
    Bare,
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub(crate) kind: Kind,
    pub(crate) delimiter: u8,
    /// Whether it needs a byte-order mark to be read again as it was.
    pub(crate) has_mark: bool,
    /// With the header, and all of one length.
    pub(crate) rows: Vec<Vec<String>>,
    /// The columns that say who a student is.
    pub(crate) naming: Vec<usize>,
    pub(crate) students: Vec<Enrolled>,
}

#[derive(Clone, Debug)]
pub(crate) struct Enrolled {
    /// A position in [`Sheet::rows`].
    pub(crate) row: usize,
    /// The id stands in for a blank one.
    pub(crate) name: String,
    pub(crate) id: Option<String>,
    pub(super) other_ids: Vec<String>,
    pub(crate) section: String,
}

impl Sheet {
    pub(super) fn read(bytes: &[u8]) -> Result<Self> {
        let decoded = decode(bytes)?;
        let delimiter = delimiter(&decoded.text);
        let mut rows = read_rows(&decoded.text, delimiter)?;
        // A title, or Excel's `sep=;`, may stand above the header, which has the most headings.
        let headings = |&row: &usize| Columns::find(&rows[row]).count();
        let header = (0..rows.len().min(OPENING_ROWS)).rev().max_by_key(headings);
        rows.drain(..header.unwrap_or(0));
        let mut columns = Columns::find(rows.first().map_or(&[], Vec::as_slice));
        let kind = kind(&rows, &columns);
        if kind == Kind::Moodle && !plain_headings(&rows[0]).contains(&"grade".to_owned()) {
            // The worksheet is in another language, but its columns are in the same order.
            columns.ids.insert(0, 0);
            columns.name = vec![1];
        }

        let mut students = Vec::new();
        for (row, cells) in rows.iter().enumerate() {
            let student = match kind {
                Kind::Bare => bare_student(row, cells),
                _ if row == 0 => None,
                _ => columns.student(row, cells, kind),
            };
            students.extend(student);
        }
        if students.is_empty() {
            return Err(Error::syntax("the roster lists nobody")
                .with_help("give a CSV file with a row for each student"));
        }
        Ok(Self {
            kind,
            delimiter,
            has_mark: !bytes.starts_with(&decoded.text.as_bytes()[..1])
                || decoded.warning.is_some(),
            rows,
            naming: [columns.name, columns.ids].concat(),
            students,
        })
    }

    /// The position of Canvas's row of each assignment's points.
    pub(crate) fn points_row(&self) -> Option<usize> {
        self.rows.iter().position(|cells| is_points_row(cells))
    }
}

fn is_points_row(cells: &[String]) -> bool {
    cells.iter().any(|cell| cell.trim() == "Points Possible")
}

/// In lower case, and with only their letters and digits.
fn plain_headings(header: &[String]) -> Vec<String> {
    let plain = |cell: &String| {
        cell.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    header.iter().map(plain).collect()
}

/// The commonest of those that spreadsheets use, in the opening rows and outside quotes.
fn delimiter(text: &str) -> u8 {
    let opening: String = text.lines().take(OPENING_ROWS).collect();
    let unquoted: String = opening.split('"').step_by(2).collect();
    let uses = |&delimiter: &u8| unquoted.bytes().filter(|&byte| byte == delimiter).count();
    let commonest = [b',', b';', b'\t'].into_iter().max_by_key(uses);
    commonest.filter(|own| uses(own) > 0).unwrap_or(b',')
}

fn read_rows(text: &str, delimiter: u8) -> Result<Vec<Vec<String>>> {
    // Far more than a course has, and few enough to fill up.
    const MAX_CELLS: usize = 20_000_000;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut rows: Vec<Vec<String>> = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|cause| Error::syntax(cause.to_string()))?;
        // An unclosed quote takes the rest of the file for one cell, and those students with it.
        let start = record.position().map_or(0, |at| at.byte() as usize);
        if record
            .iter()
            .any(|cell| cell.contains('\n') && text.ends_with(cell))
        {
            return Err(Error::syntax("a quote in this row is not closed").at(text, start));
        }
        if record
            .iter()
            .any(|cell| cell.contains(char::is_alphanumeric))
        {
            rows.push(record.iter().map(str::to_owned).collect());
        }
    }
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    if width.saturating_mul(rows.len()) > MAX_CELLS {
        return Err(Error::limit(format!("it has more than {MAX_CELLS} cells")));
    }
    for row in &mut rows {
        row.resize(width, String::new());
    }
    Ok(rows)
}

fn kind(rows: &[Vec<String>], columns: &Columns) -> Kind {
    let Some((header, rest)) = rows.split_first() else {
        return Kind::Bare;
    };
    let headings = plain_headings(header);
    let has = |wanted: &str| headings.iter().any(|heading| heading == wanted);
    let is_canvas = (has("student") || has("lastname"))
        && has("id")
        && has("section")
        && (has("sisloginid") || rest.iter().any(|cells| is_points_row(cells)));
    let is_moodle = has("identifier") && has("grade");
    let is_translated_moodle = header.len() >= MOODLE_COLUMNS
        && columns.name.is_empty()
        && participant_id(&header[0]).is_none()
        && rest.iter().all(|cells| participant_id(&cells[0]).is_some());
    if is_canvas {
        Kind::Canvas
    } else if is_moodle || is_translated_moodle {
        Kind::Moodle
    } else if columns.name.is_empty() && columns.ids.is_empty() {
        Kind::Bare
    } else {
        Kind::Headed
    }
}

/// `11` of `Participant 11`. The word is translated.
fn participant_id(cell: &str) -> Option<&str> {
    let cell = cell.trim();
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    (!word.is_empty() && word.len() < cell.len()).then(|| &cell[word.len()..])
}

struct Columns {
    /// One, or those of the first and the last name.
    name: Vec<usize>,
    /// The main one first.
    ids: Vec<usize>,
    section: Option<usize>,
}

impl Columns {
    fn find(header: &[String]) -> Self {
        let headings = plain_headings(header);
        let all = |wanted: &[&str]| -> Vec<usize> {
            let position = |wanted| headings.iter().position(|heading| heading == wanted);
            wanted.iter().filter_map(position).collect()
        };
        let first = |wanted: &[&str]| all(wanted).first().copied();
        let name = match (first(&FIRST_NAMES), first(&LAST_NAMES), first(&NAMES)) {
            (Some(first), Some(last), _) | (None, Some(last), Some(first)) => vec![first, last],
            (first, last, whole) => Vec::from_iter(whole.or(first).or(last)),
        };
        Self {
            name,
            ids: all(&IDS),
            section: first(&SECTIONS),
        }
    }

    fn count(&self) -> usize {
        self.name.len() + self.ids.len()
    }

    /// Nobody for a row that is about the columns, as Canvas's points are.
    fn student(&self, row: usize, cells: &[String], kind: Kind) -> Option<Enrolled> {
        let filled = |columns: &[usize]| -> Vec<String> {
            let texts = columns.iter().map(|&column| cells[column].trim());
            texts
                .filter(|text| !text.is_empty())
                .map(str::to_owned)
                .collect()
        };
        let mut ids = filled(&self.ids);
        if kind == Kind::Canvas && ids.is_empty() {
            return None;
        }
        if kind == Kind::Moodle
            && let Some(first) = ids.first_mut()
            && let Some(id) = participant_id(first)
        {
            *first = id.to_owned();
        }
        let section = filled(self.section.as_slice()).concat();
        Enrolled::new(row, &filled(&self.name), ids, section)
    }
}

/// Without a header, a cell with a digit or an `@` is an id, and the others are the name.
fn bare_student(row: usize, cells: &[String]) -> Option<Enrolled> {
    let filled = cells.iter().map(|cell| cell.trim().to_owned());
    let is_id = |cell: &String| cell.contains(|c: char| c.is_ascii_digit() || c == '@');
    let (mut ids, mut names): (Vec<_>, Vec<_>) =
        filled.filter(|cell| !cell.is_empty()).partition(is_id);
    if names.is_empty() && ids.len() > 1 {
        names.push(ids.remove(0));
    }
    Enrolled::new(row, &names, ids, String::new())
}

impl Enrolled {
    fn new(row: usize, names: &[String], mut ids: Vec<String>, section: String) -> Option<Self> {
        // A spreadsheet may have taken the ids for fractions.
        for id in &mut ids {
            if let Some(whole) = id.strip_suffix(".0") {
                *id = whole.to_owned();
            }
        }
        let id = (!ids.is_empty()).then(|| ids.remove(0));
        let name = match names {
            [] => id.clone()?,
            _ => names.join(" ").replace(char::is_whitespace, " "),
        };
        Some(Self {
            row,
            name,
            id,
            other_ids: ids,
            section,
        })
    }
}
