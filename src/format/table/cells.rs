//! Cutting the lines of a table into cells. Cells stay slices of the file, so that errors can point
//! at them.

use std::borrow::Cow;

use crate::format::residue::Residue;
use crate::text::quote;

/// How authors write that there is no transition.
pub(super) const NOTHING: [&str; 12] =
    ["", "-", "--", "–", "—", "−", "∅", "Ø", "ø", "φ", "ϕ", "{}"];

/// Each mark with whether it means a start state and whether it means an accepting one.
const MARKS: [(&str, bool, bool); 16] = [
    ("-->", true, false),
    ("->", true, false),
    ("–>", true, false),
    ("—>", true, false),
    ("−>", true, false),
    ("=>", true, false),
    (">", true, false),
    ("→", true, false),
    ("⟶", true, false),
    ("⇒", true, false),
    ("↔", true, true),
    ("←", false, true),
    ("*", false, true),
    ("\\*", false, true),
    ("∗", false, true),
    ("★", false, true),
];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    pub(super) start: bool,
    pub(super) accepting: bool,
}

impl Marks {
    /// The marks before and after the name in a cell, and the name.
    pub(super) fn around(cell: &str) -> (Self, &str) {
        let bare = cell.strip_suffix('*').unwrap_or(cell);
        let mut marks = Self {
            start: false,
            accepting: bare.len() < cell.len(),
        };
        let bare = marks.take(bare).trim_end();
        (marks, bare)
    }

    /// Notes the marks at the front of `cell`, and returns the rest.
    pub(super) fn take<'a>(&mut self, mut cell: &'a str) -> &'a str {
        while !cell.starts_with(|c: char| c.is_ascii_alphanumeric())
            && let Some((mark, start, accepting)) =
                MARKS.iter().find(|mark| cell.starts_with(mark.0))
        {
            (self.start, self.accepting) = (self.start | start, self.accepting | accepting);
            cell = cell[mark.len()..].trim_start();
        }
        cell
    }
}

/// Whether a line opens with the mark of a start state.
pub(in crate::format) fn marks_start(line: &str) -> bool {
    let mut marks = Marks::default();
    let is_padding = |c: char| c.is_whitespace() || "|│,;\"`".contains(c);
    let rest = marks.take(line.trim_start_matches(is_padding));
    marks.take(rest.trim_start_matches(is_padding));
    marks.start
}

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// One such character. A cell may be empty.
    Mark(char),
    /// Any run of blanks and bars.
    Blanks,
}

impl Separator {
    pub(super) fn matches(self, c: char) -> bool {
        match self {
            Self::Mark(mark) => c == mark || (mark == '|' && c == '│'),
            Self::Blanks => c.is_whitespace() || c == '|' || c == '│',
        }
    }
}

/// The pieces of `text` between separators, up to a comment. Braces and quotes keep their contents
/// together.
pub(super) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    // Once a search for a closing mark has failed, later ones would too.
    let mut may_close = true;
    while let Some(c) = text[at..].chars().next().filter(|&c| c != '#') {
        if is_separator(c) {
            pieces.push(text[start..at].trim());
            start = at + c.len_utf8();
        } else if may_close && matches!(c, '{' | '\'' | '"') {
            let before = text[start..at].chars().next_back();
            let opens = c == '{'
                || before.is_none_or(|before| before.is_whitespace() || ">*/,{".contains(before));
            match opens.then(|| group_length(&text[at..])) {
                Some(Some(length)) => at += length - 1,
                Some(None) => may_close = text.len() - at < 1024,
                None => {}
            }
        }
        at += c.len_utf8();
    }
    pieces.push(text[start..at].trim());
    pieces
}

/// The length of the braces or quotes that `text` opens with, if they are closed.
fn group_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match (bytes[0], *bytes.get(at)?) {
            (b'{', b'}') => return Some(at + 1),
            (b'{', b'\'') if b"{, /".contains(&bytes[at - 1]) => {
                at += group_length(&text[at..])? - 1
            }
            (b'{', _) => {}
            (quote, byte) if byte == quote && bytes.get(at + 1) == Some(&quote) => at += 1,
            (quote, byte) if byte == quote => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
}

/// One line of the table.
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) marks: Marks,
    /// The state or the corner, without marks, and then the rest.
    pub(super) cells: Vec<&'a str>,
}

/// The position of the column that is headed `state`, if other headings come first, or else 0.
pub(super) fn state_column(body: &[&str], separator: Separator) -> usize {
    let position = |line: &&str| {
        let cells = split(line, |c| separator.matches(c));
        let position = cells
            .iter()
            .position(|cell| unwrap(cell).eq_ignore_ascii_case("state"))?;
        // A column without a heading is the edge of the table, or holds the marks.
        Some(if cells[..position].contains(&"") {
            0
        } else {
            position
        })
    };
    if separator == Separator::Blanks {
        0
    } else {
        body.iter().find_map(position).unwrap_or(0)
    }
}

/// The lines that hold something, without ruled lines and without empty columns at either edge. The
/// cell at `state_column` moves to the front of each.
pub(super) fn lines<'a>(
    body: &[&'a str],
    separator: Separator,
    state_column: usize,
    residue: &mut Residue,
) -> Vec<Line<'a>> {
    let is_rule = |line: &str| {
        line.chars()
            .all(|c| c.is_whitespace() || "-=_:+|,;".contains(c) || ('─'..='╿').contains(&c))
    };
    let mut lines = Vec::new();
    for &text in body
        .iter()
        .filter(|line| !is_rule(line) && !line.trim_start().starts_with("```"))
    {
        let mut cells = split(text, |c| separator.matches(c));
        if let Some(last) = cells.last().filter(|last| !last.is_empty())
            && text[last.as_ptr() as usize - text.as_ptr() as usize + last.len()..].starts_with('#')
        {
            residue.note_at(
                last,
                format!(
                    "the # after {} began a comment; in a name, it needs single quotes",
                    quote(last)
                ),
            );
        }
        cells.iter_mut().for_each(|cell| *cell = unwrap(cell));
        if let Some(up_to_state) = cells.get_mut(..=state_column) {
            up_to_state.rotate_right(1);
        }
        cells.retain(|cell| separator != Separator::Blanks || !cell.is_empty());
        let mut marks = Marks::default();
        if let Some(first) = cells.iter().position(|cell| !marks.take(cell).is_empty()) {
            cells.drain(..first);
            cells[0] = marks.take(cells[0]);
            lines.push(Line { text, marks, cells });
        } else if marks.start || marks.accepting {
            residue.note_at(
                text,
                format!("{} marks no state, and was ignored", quote(text.trim())),
            );
        }
    }
    let filled = |line: &Line| {
        line.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    };
    let rows = lines.iter().filter(|line| line.cells.len() > 1);
    let padding = rows
        .map(|line| line.cells.len() - filled(line))
        .min()
        .unwrap_or(0);
    lines.iter_mut().for_each(|line| {
        line.cells
            .truncate(line.cells.len().saturating_sub(padding).max(1))
    });
    lines
}

/// A cell without the quotes of CSV or the emphasis of Markdown.
fn unwrap(mut cell: &str) -> &str {
    if !cell.starts_with(['"', '*', '`', '$']) {
        return cell;
    }
    for wrapper in ["\"", "**", "`", "$"] {
        if let Some(inner) = cell
            .strip_prefix(wrapper)
            .and_then(|rest| rest.strip_suffix(wrapper))
        {
            cell = if inner.trim().is_empty() && !inner.is_empty() {
                inner
            } else {
                inner.trim()
            };
        }
    }
    cell
}

/// The name that a cell spells. In single quotes, `''` is a quote, `\\` a backslash, and `\u{1b}`
/// any character.
pub(super) fn name(cell: &str) -> Cow<'_, str> {
    let Some(mut rest) = cell
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
    else {
        return match cell {
            "\"\"" => "\"".into(),
            _ if cell.starts_with('{') => cell.split_whitespace().collect::<String>().into(),
            _ => cell.into(),
        };
    };
    let mut name = String::new();
    while let Some(first) = rest.chars().next() {
        let escape = rest.strip_prefix("\\u{").and_then(|code| {
            let end = code.bytes().take(7).position(|byte| byte == b'}')?;
            Some((
                char::from_u32(u32::from_str_radix(&code[..end], 16).ok()?)?,
                end + 4,
            ))
        });
        let is_doubled = rest.starts_with("''") || rest.starts_with("\\\\");
        let (c, length) = escape.unwrap_or((first, first.len_utf8() + usize::from(is_doubled)));
        name.push(c);
        rest = &rest[length..];
    }
    name.into()
}
