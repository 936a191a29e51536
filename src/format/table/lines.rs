//! The lines of a table as lists of cells, with the state first and the decoration gone.

use super::cells::{Separator, without_wrappers};
use super::marks::Marks;
use crate::format::residue::Residue;
use crate::text::{offset_in, quote};

/// One line of the table.
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    /// Those before the first cell.
    pub(super) marks: Marks,
    /// The state or the corner, and then the rest. There is at least one.
    pub(super) cells: Vec<&'a str>,
}

impl<'a> Line<'a> {
    /// In a row, the name of the state, with any star after it.
    pub(super) fn first_cell(&self) -> &'a str {
        self.cells[0]
    }

    /// In a row, one cell for each heading.
    pub(super) fn other_cells(&self) -> &[&'a str] {
        &self.cells[1..]
    }

    /// Whether a star stands before or after the name of the state.
    pub(super) fn is_accepting(&self) -> bool {
        self.marks.accepting || self.first_cell().ends_with('*')
    }
}

/// The position of the column that is headed `state`, if other headings come first, or else 0.
pub(super) fn state_column(body: &[&str], separator: Separator) -> usize {
    if separator == Separator::Spaces {
        return 0;
    }
    let is_state_heading = |cell: &&str| without_wrappers(cell).eq_ignore_ascii_case("state");
    for line in body {
        let cells = separator.split(line);
        if let Some(position) = cells.iter().position(is_state_heading) {
            // A column without a heading is the edge of the table, or holds the marks.
            return if cells[..position].contains(&"") {
                0
            } else {
                position
            };
        }
    }
    0
}

/// The lines that hold something, without ruled lines and without empty columns at either edge. The
/// cell at `state_column` moves to the front of each.
pub(super) fn parse<'a>(
    body: &[&'a str],
    separator: Separator,
    state_column: usize,
    residue: &mut Residue,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for &text in body {
        let is_fence = text.trim_start().starts_with("```");
        if is_ruled(text) || is_fence {
            continue;
        }
        if let Some(line) = parse_line(text, separator, state_column, residue) {
            lines.push(line);
        }
    }
    drop_empty_last_columns(&mut lines);
    lines
}

/// Whether a line is only drawn, with ASCII or with box-drawing characters.
fn is_ruled(line: &str) -> bool {
    line.chars()
        .all(|c| c.is_whitespace() || "-=_:+|,;".contains(c) || ('─'..='╿').contains(&c))
}

fn parse_line<'a>(
    text: &'a str,
    separator: Separator,
    state_column: usize,
    residue: &mut Residue,
) -> Option<Line<'a>> {
    let mut cells = separator.split(text);
    if let Some(last) = cells.last() {
        note_touching_comment(text, last, residue);
    }
    for cell in &mut cells {
        *cell = without_wrappers(cell);
    }
    if let Some(up_to_state) = cells.get_mut(..=state_column) {
        up_to_state.rotate_right(1);
    }
    if separator == Separator::Spaces {
        cells.retain(|cell| !cell.is_empty());
    }
    // The cells before the state's name are empty, or hold only marks.
    let mut marks = Marks::default();
    for position in 0..cells.len() {
        let rest = marks.take(cells[position]);
        if !rest.is_empty() {
            cells[position] = rest;
            cells.drain(..position);
            return Some(Line { text, marks, cells });
        }
    }
    if marks.any() {
        let note = format!("{} marks no state, and was ignored", quote(text.trim()));
        residue.note_at(text, note);
    }
    None
}

/// A `#` right after the last cell may have been meant as a part of it.
fn note_touching_comment(line: &str, last_cell: &str, residue: &mut Residue) {
    let after = &line[offset_in(line, last_cell) + last_cell.len()..];
    if !last_cell.is_empty() && after.starts_with('#') {
        let cell = quote(last_cell);
        let note = format!("the # after {cell} began a comment; in a name, it needs single quotes");
        residue.note_at(last_cell, note);
    }
}

/// Drops as many empty cells as every line of several cells ends with.
fn drop_empty_last_columns(lines: &mut [Line]) {
    let empty_at_end = |line: &Line| {
        line.cells
            .iter()
            .rev()
            .take_while(|cell| cell.is_empty())
            .count()
    };
    let wide_lines = lines.iter().filter(|line| line.cells.len() > 1);
    let padding = wide_lines.map(empty_at_end).min().unwrap_or(0);
    for line in lines {
        let kept = line.cells.len().saturating_sub(padding).max(1);
        line.cells.truncate(kept);
    }
}
