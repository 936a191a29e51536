//! A part of a user's text, underlined as a compiler would.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::escape::printable;

/// A line with more characters than this is cut to a window around the part.
const WINDOW: usize = 88;

/// The fewest characters that a window shows on each side of the part.
const MARGIN: usize = 12;

/// Of a part over more lines than this, the middle ones are left out.
const MOST_LINES: usize = 4;

/// One line in three pieces, made printable, and the line of carets that goes under the middle one.
/// An empty piece gets one caret, under what follows it.
pub(crate) fn underlined(pieces: [&str; 3]) -> [String; 2] {
    let [head, part, tail] = pieces.map(|piece| printable(&piece.replace('\t', " ")).into_owned());
    let carets = " ".repeat(head.width()) + &"^".repeat(part.width().max(1));
    [head + &part + &tail, carets]
}

/// The lines of a text that some of its bytes lie on, each with the carets that go under it. If the
/// text has several lines, they are numbered, with `digits` digits.
pub(crate) fn excerpt(text: &str, part: Range<usize>, digits: Option<usize>) -> Vec<String> {
    let gutter = |number: Option<usize>| match (digits, number) {
        (None, _) => String::new(),
        (Some(digits), Some(number)) => format!("{number:>digits$} | "),
        (Some(digits), None) => format!("{:digits$} | ", ""),
    };
    let mut touched = Vec::new();
    let mut start = 0;
    for (line, number) in text.split('\n').zip(1..) {
        let end = start + line.len();
        if part.start <= end && (start < part.end || start <= part.start) {
            let own = part.start.max(start) - start..part.end.min(end) - start;
            touched.push((number, line, own));
        }
        start = end + 1;
    }

    let mut lines = Vec::new();
    let last = touched.len().saturating_sub(1);
    for (position, (number, line, mut own)) in touched.into_iter().enumerate() {
        if last >= MOST_LINES && (MOST_LINES - 2..last).contains(&position) {
            if position == MOST_LINES - 2 {
                lines.push(gutter(None) + "…");
            }
            continue;
        }
        let line = line.strip_suffix('\r').unwrap_or(line);
        own = own.start.min(line.len())..own.end.min(line.len());
        if position > 0 {
            // The indentation of a later line is no part of what is meant.
            own.start = own.end - line[own.clone()].trim_start().len();
        }
        let [head, middle, tail] = window(line, own);
        let [shown, carets] = underlined([&head, &middle, &tail]);
        lines.push(gutter(Some(number)) + &shown);
        if last == 0 || !middle.is_empty() {
            lines.push(gutter(None) + &carets);
        }
    }
    lines
}

/// What comes before a part of a line, the part, and what comes after it, with `…` for what does
/// not fit into [`WINDOW`].
fn window(line: &str, part: Range<usize>) -> [String; 3] {
    let pieces = [&line[..part.start], &line[part.clone()], &line[part.end..]];
    let [head, middle, tail] = pieces.map(|piece| piece.chars().collect::<Vec<char>>());
    let for_middle = WINDOW - head.len().min(MARGIN) - tail.len().min(MARGIN);
    let around = WINDOW - middle.len().min(for_middle);
    // What one side has no use for goes to the other.
    let for_head = (around / 2).max(around.saturating_sub(tail.len()));
    let for_tail = around - head.len().min(for_head);
    [
        cut(&head, 0, for_head),
        cut(&middle, for_middle / 2, for_middle - for_middle / 2),
        cut(&tail, for_tail, 0),
    ]
}

/// The first and the last so many characters, with `…` for any between.
pub(crate) fn cut(text: &[char], first: usize, last: usize) -> String {
    if text.len() <= first + last + 1 {
        return text.iter().collect();
    }
    let kept = [&text[..first], &['…'], &text[text.len() - last..]];
    kept.concat().into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, part: &str, digits: Option<usize>) -> String {
        let start = text.find(part).unwrap();
        excerpt(text, start..start + part.len(), digits).join("\n")
    }

    #[test]
    fn carets_follow_wide_and_escaped_characters() {
        assert_eq!(
            shown("語\t\u{1b}語!", "\u{1b}語", None),
            "語 \\x1b語!\n   ^^^^^^"
        );
    }

    #[test]
    fn a_long_line_and_a_long_part_are_cut() {
        let text = ["a".repeat(500), "b".repeat(500), "c".repeat(500)].concat();
        let [a, b, c] = [("a", 12), ("b", 32), ("c", 12)].map(|(one, count)| one.repeat(count));
        let expected = format!("…{a}{b}…{b}{c}…\n{}{}", " ".repeat(13), "^".repeat(65));
        assert_eq!(shown(&text, &"b".repeat(500), None), expected);
    }

    #[test]
    fn a_part_over_many_lines_keeps_its_ends() {
        let lines = shown(
            "x\n(a\r\n  b\nc\nd\n e)f\ng",
            "(a\r\n  b\nc\nd\n e)",
            Some(1),
        );
        let expected = "2 | (a\n  | ^^\n3 |   b\n  |   ^\n  | …\n6 |  e)f\n  |  ^^";
        assert_eq!(lines, expected);
    }
}
