//! Lining text up in columns.

use unicode_width::UnicodeWidthStr;

/// A wider cell pushes the rest of its own row along, instead of widening its column.
const WIDEST: usize = 60;

/// The rows as lines that begin with `indent`, with two spaces between columns.
pub(crate) fn aligned<Row: AsRef<[String]>>(rows: &[Row], indent: &str) -> String {
    let mut widths = Vec::new();
    for row in rows.iter().map(Row::as_ref) {
        widths.resize(widths.len().max(row.len()), 0);
        let sizes = widths.iter_mut().zip(row.iter().map(|cell| cell.width()));
        sizes
            .filter(|(_, size)| *size <= WIDEST)
            .for_each(|(width, size)| *width = size.max(*width));
    }
    let mut out = String::new();
    for row in rows {
        out.push_str(indent);
        for (cell, width) in row.as_ref().iter().zip(&widths) {
            out.push_str(cell);
            out.extend(std::iter::repeat_n(
                ' ',
                width.saturating_sub(cell.width()) + 2,
            ));
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
    out
}
