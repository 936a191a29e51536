//! How words, outputs and states are written in a report.

use crate::alphabet::{Symbol, Word};
use crate::text::{printable, quote};

/// A word with more symbols than this is shown by its two ends.
const LONGEST_WORD: usize = 400;
const END_LENGTH: usize = 60;

/// The most code points that are spelled out after a word.
const MOST_CODE_POINTS: usize = 4;

/// The shortest run of one character that is counted instead of shown.
const LONG_RUN: usize = 16;

/// A string that would be written in more pieces than this is shown as it is.
const MOST_PIECES: usize = 9;

/// The most states that a list or a set names.
pub(super) const MOST_STATES: usize = 40;

/// A word for people: a very long one loses its middle, and one that could be mistaken gets its
/// code points or its bytes.
pub(super) fn shown(word: &Word) -> String {
    let length = word.len();
    if length > LONGEST_WORD {
        let head = word.slice(0..END_LENGTH);
        let tail = word.slice(length - END_LENGTH..length);
        return format!("{head} ... {tail} ({length} symbols; --json has them all)");
    }
    let is_bytes = word.bytes().is_some();
    let mut codes = Vec::new();
    for code in word.symbols().iter().filter_map(Symbol::code_point) {
        if code > 0x7f && is_bytes {
            codes.push(format!("0x{code:02X}"));
        } else if code > 0x7f {
            codes.push(format!("U+{code:04X}"));
        }
    }
    // If the text is ASCII, any other characters are escaped in it, and so spelled out already.
    let text = word.to_string();
    if text.is_ascii() || codes.is_empty() || codes.len() > MOST_CODE_POINTS {
        text
    } else {
        format!("{text} ({})", codes.join(" "))
    }
}

/// The same for a string. A long run of one character is counted, since its length is usually the
/// point: `"a" × 100 + "b"`.
pub(super) fn abridged(word: &Word) -> String {
    let mut pieces = Vec::new();
    // The symbols before `written` are in `pieces`.
    let mut written = 0;
    let mut position = 0;
    for run in word.symbols().chunk_by(|a, b| a == b) {
        if run.len() >= LONG_RUN {
            if written < position {
                pieces.push(shown(&word.slice(written..position)));
            }
            let character = shown(&word.slice(position..position + 1));
            pieces.push(format!("{character} × {}", run.len()));
            written = position + run.len();
        }
        position += run.len();
    }
    if written < position {
        pieces.push(shown(&word.slice(written..position)));
    }
    match pieces.len() {
        0 => "the empty string".to_owned(),
        1..=MOST_PIECES => pieces.join(" + "),
        _ => shown(word),
    }
}

/// A name, a symbol or an output as it stands in a table: quoted only if its ends would not show.
pub(super) fn cell(value: &impl ToString) -> String {
    let text = value.to_string();
    if text.is_empty() || text.trim() != text {
        quote(&text)
    } else {
        printable(&text).into_owned()
    }
}

/// The same for an output that may be missing.
pub(super) fn output(output: &Option<String>) -> String {
    match output {
        Some(text) => cell(text),
        None => "(none)".to_owned(),
    }
}

pub(super) fn all_of<T: ToString>(items: &[T], separator: &str) -> String {
    let cells: Vec<String> = items.iter().map(cell).collect();
    cells.join(separator)
}

/// The first few items, and how many more there are.
pub(super) fn some_of<T: ToString>(items: &[T], most: usize, separator: &str) -> String {
    if items.len() <= most {
        return all_of(items, separator);
    }
    let first = all_of(&items[..most], separator);
    format!("{first} and {} more", items.len() - most)
}

/// One state by its name, and any other number of them as a set.
pub(super) fn state_set(states: &[String]) -> String {
    match states {
        [] => "∅".to_owned(),
        [only] => printable(only).into_owned(),
        _ => format!("{{{}}}", some_of(states, MOST_STATES, ",")),
    }
}
