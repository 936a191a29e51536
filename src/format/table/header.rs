//! Finding the header of a table among its lines.
//!
//! Titles may stand above it, and rows between it and the start state. It may or may not begin with
//! a *corner*: a cell such as `δ`, above the names of the states.

use super::lines::Line;
use super::prose::role;
use crate::format::symbols::is_one_of;

/// How many rows vote on the width of the table.
const SAMPLE_ROWS: usize = 9;

pub(super) struct Header<'a, 'b> {
    /// Among the lines. Any above it are titles.
    pub(super) position: usize,
    /// Its cells without the corner.
    pub(super) headings: &'b [&'a str],
}

/// What people write above the names of the states.
pub(super) fn is_corner_word(cell: &str) -> bool {
    is_one_of(cell, &["δ", "Δ", "𝛿", "delta", "state", "states", "Q"])
}

pub(super) fn find_header<'a, 'b>(lines: &'b [Line<'a>]) -> Option<Header<'a, 'b>> {
    // The first line cannot be a row, whatever its marks.
    let first_start = (1..lines.len()).find(|&position| lines[position].marks.start)?;
    let (above, rows) = lines.split_at(first_start);
    let known = KnownRows {
        rows,
        width: usual_width(rows)?,
    };
    let position = known.header_among(above);
    let cells = lines[position].cells.as_slice();
    let headings = if known.begins_with_corner(cells) {
        &cells[1..]
    } else {
        cells
    };
    Some(Header { position, headings })
}

/// The most common number of cells in the first rows. A tie goes to the wider.
fn usual_width(rows: &[Line]) -> Option<usize> {
    let widths = || rows.iter().take(SAMPLE_ROWS).map(|row| row.cells.len());
    let votes = |width: usize| widths().filter(|&other| other == width).count();
    widths().max_by_key(|&width| (votes(width), width))
}

/// Whether each cell is one character, or a word such as `final`.
fn are_plain_headings(cells: &[&str]) -> bool {
    cells
        .iter()
        .all(|cell| cell.chars().count() == 1 || role(cell).is_some())
}

/// The lines from the first start state on, which are surely rows.
struct KnownRows<'a, 'b> {
    rows: &'b [Line<'a>],
    /// In cells, with the state's own.
    width: usize,
}

impl KnownRows<'_, '_> {
    /// The position of the likeliest header among the lines above these.
    fn header_among(&self, above: &[Line]) -> usize {
        let may_be_header = |line: &Line| !line.marks.accepting && !line.cells.contains(&"");
        let is_as_wide = |line: &Line| may_be_header(line) && line.cells.len() == self.width;
        let is_one_short = |line: &Line| may_be_header(line) && line.cells.len() + 1 == self.width;
        let is_plainly_header = |line: &Line| {
            (is_as_wide(line) && self.is_corner(line.first_cell()))
                || (is_one_short(line) && are_plain_headings(&line.cells))
        };
        if let Some(position) = above.iter().position(is_plainly_header) {
            return position;
        }
        // A row is not one cell short, but a title may be, so the header is the last such line.
        if let Some(position) = above.iter().rposition(is_one_short) {
            return position;
        }
        // Rows are as wide as a header with a corner, so it is the first such line.
        above.iter().position(is_as_wide).unwrap_or(0)
    }

    /// A word such as `δ`, or a divided cell such as `Q\Σ`, that no row uses as a name.
    fn is_corner(&self, cell: &str) -> bool {
        (is_corner_word(cell) || cell.contains(['\\', '/']))
            && !self.rows.iter().any(|row| row.cells.contains(&cell))
    }

    fn begins_with_corner(&self, header: &[&str]) -> bool {
        if header.len() + 1 == self.width {
            return false;
        }
        if self.is_corner(header[0]) {
            return true;
        }
        // With no sign of a corner, `a b c` over rows of two targets is more likely three symbols
        // and short rows.
        let is_unlike_symbol =
            header[0].starts_with(|c: char| !c.is_ascii_lowercase() && !c.is_ascii_digit());
        header.len() == self.width && (is_unlike_symbol || !are_plain_headings(header))
    }
}
