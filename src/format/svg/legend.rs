//! The labels that have no room beside their arrows. Each arrow gets a number, and the labels are
//! listed under the diagram.

use unicode_width::UnicodeWidthChar;

use crate::text::printable;

/// The most columns of a line, and the most lines for one arrow.
const LINE_WIDTH: usize = 100;
const MOST_LINES: usize = 60;

/// What stands beside an arrow whose labels are in the legend.
pub(super) fn key(number: usize) -> String {
    format!("[{number}]")
}

/// The lines for one arrow. A label with an output begins a line, and a long one runs on.
pub(super) fn entry(number: usize, labels: &[String]) -> Vec<String> {
    let mut text = String::new();
    for label in labels {
        if !text.is_empty() {
            text += if label.contains(" / ") { "\n" } else { ", " };
        }
        text += &printable(label);
    }
    let mut lines = vec![format!("{:<6}", key(number))];
    let mut width = 0;
    for c in text.chars() {
        if c == '\n' || width >= LINE_WIDTH {
            if lines.len() == MOST_LINES {
                lines.push("      …".to_owned());
                break;
            }
            lines.push(" ".repeat(if c == '\n' { 6 } else { 8 }));
            width = 0;
        }
        if c != '\n' {
            width += c.width().unwrap_or(1);
            lines.last_mut().expect("there is a first line").push(c);
        }
    }
    lines
}
