//! The text on arrows and in states, and the room that it takes.

use unicode_width::UnicodeWidthStr;

use super::geometry::Point;
use crate::automaton::{Automaton, Kind};
use crate::format::layout::Arrow;
use crate::text::printable;

/// The room that a character takes.
pub(super) const GLYPH: Point = Point::new(7.9, 15.0);

/// The most characters shown of a state's name. A tooltip has the rest.
pub(super) const NAME_WIDTH: usize = 12;

/// The most columns and lines beside an arrow.
const LINE_WIDTH: usize = 32;
const MOST_LINES: usize = 4;

/// Two labels share a line if they are narrower than this together.
const SHARED_LINE_WIDTH: usize = 16;

/// What an arrow reads and puts out. A label that could be taken for another, such as `a,b` or a
/// typed `ε`, is quoted.
pub(super) fn arrow_labels(automaton: &Automaton, arrow: &Arrow) -> Vec<String> {
    let word = automaton.alphabet.word(&arrow.label);
    let text = word.text();
    let input = if text.is_empty() {
        "ε".to_owned()
    } else if word.len() > 1 || matches!(text.as_str(), "," | " " | "ε" | "λ") {
        word.quoted()
    } else {
        word.symbols()[0].to_string()
    };
    if automaton.kind() != Kind::Mealy {
        return vec![input];
    }
    let outputs = automaton.edge_outputs(arrow.last);
    outputs
        .map(|output| format!("{input} / {output}"))
        .collect()
}

/// Labels joined by commas, on lines short enough to sit beside an arrow. One with an output begins
/// a line. Nothing if they need more room than that.
pub(super) fn wrap(labels: &[String]) -> Option<Vec<String>> {
    let mut lines: Vec<String> = Vec::new();
    for label in labels {
        let label = printable(label).into_owned();
        if let Some(line) = lines.last_mut()
            && line.width() + label.width() < SHARED_LINE_WIDTH
            && !label.contains(" / ")
        {
            *line += &format!(", {label}");
        } else if lines.len() < MOST_LINES && label.width() <= LINE_WIDTH {
            lines.push(label);
        } else {
            return None;
        }
    }
    Some(lines)
}

/// Printable text of at most so many characters. It ends in `…` if it was cut.
pub(super) fn shorten(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        text.into_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

pub(super) fn size(lines: &[String]) -> Point {
    let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    Point::new(columns as f64 * GLYPH.x, lines.len() as f64 * GLYPH.y)
}
