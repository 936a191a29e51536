//! Lining text up in columns.

use unicode_width::UnicodeWidthStr;

/// A wider cell pushes the rest of its own row along, instead of widening its column.
const WIDEST: usize = 60;

/// The spaces between two columns.
const GAP: usize = 2;

/// The rows as lines that begin with `indent`, with two spaces between columns.
pub(crate) fn aligned<Row: AsRef<[String]>>(rows: &[Row], indent: &str) -> String {
    let widths = column_widths(rows);
    let mut out = String::new();
    for row in rows {
        out.push_str(indent);
        for (cell, width) in row.as_ref().iter().zip(&widths) {
            let padding = width.saturating_sub(cell.width()) + GAP;
            out.push_str(cell);
            out.extend(std::iter::repeat_n(' ', padding));
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
    out
}

fn column_widths<Row: AsRef<[String]>>(rows: &[Row]) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        for (column, cell) in row.as_ref().iter().enumerate() {
            if column == widths.len() {
                widths.push(0);
            }
            let width = cell.width();
            if width <= WIDEST {
                widths[column] = width.max(widths[column]);
            }
        }
    }
    widths
}
