//! Cutting a line of a table into cells, and the name that a cell spells. Cells stay slices of the
//! file, so that errors can point at them.

use std::borrow::Cow;

/// How authors write that there is no transition.
const NOTHING: [&str; 12] = ["", "-", "--", "–", "—", "−", "∅", "Ø", "ø", "φ", "ϕ", "{}"];

/// After a search of this many bytes for a closing brace or quote has failed, no other is made on
/// the line. Otherwise a long line could take quadratic time.
const LONG_SEARCH: usize = 1024;

/// The most hexadecimal digits in `\u{10ffff}`.
const MAX_ESCAPE_DIGITS: usize = 6;

/// Whether a cell says that there is no transition.
pub(super) fn is_nothing(cell: &str) -> bool {
    NOTHING.contains(&cell)
}

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// One such character. A cell may be empty.
    Char(char),
    /// Any run of white space and bars.
    Spaces,
}

impl Separator {
    pub(super) fn split(self, line: &str) -> Vec<&str> {
        split(line, |c| match self {
            Self::Char(separator) => c == separator || (separator == '|' && c == '│'),
            Self::Spaces => c.is_whitespace() || c == '|' || c == '│',
        })
    }
}

/// The trimmed pieces of `text` between separators, up to a comment. There is at least one. Braces
/// and quotes keep their contents together.
pub(super) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut piece_start = 0;
    let mut offset = 0;
    let mut looks_for_groups = true;
    while let Some(c) = text[offset..].chars().next()
        && c != '#'
    {
        let mut length = c.len_utf8();
        if is_separator(c) {
            pieces.push(text[piece_start..offset].trim());
            piece_start = offset + length;
        } else if looks_for_groups
            && (c == '{' || (matches!(c, '\'' | '"') && may_open_quote(&text[piece_start..offset])))
        {
            match group_length(&text[offset..]) {
                Some(whole_group) => length = whole_group,
                None => looks_for_groups = text.len() - offset < LONG_SEARCH,
            }
        }
        offset += length;
    }
    pieces.push(text[piece_start..offset].trim());
    pieces
}

/// Whether a quote after this much of a cell begins a name. The one in `q'` does not.
fn may_open_quote(before: &str) -> bool {
    before.is_empty() || before.ends_with(|c: char| c.is_whitespace() || ">*/,{".contains(c))
}

/// The length of the braces or quotes that `text` opens with, if they are closed.
fn group_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes[0] != b'{' {
        return quoted_length(bytes);
    }
    let mut offset = 1;
    loop {
        match *bytes.get(offset)? {
            b'}' => return Some(offset + 1),
            b'\'' if b"{, /".contains(&bytes[offset - 1]) => {
                offset += quoted_length(&bytes[offset..])?
            }
            _ => offset += 1,
        }
    }
}

/// The length of the quotation that `bytes` opens with. A doubled quote does not close it.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let quote = bytes[0];
    let mut offset = 1;
    loop {
        if *bytes.get(offset)? != quote {
            offset += 1;
        } else if bytes.get(offset + 1) == Some(&quote) {
            offset += 2;
        } else {
            return Some(offset + 1);
        }
    }
}

/// What stands between `open` and `close`, if `text` begins and ends with them.
pub(super) fn between<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// A cell without the quotes of CSV, the emphasis of Markdown or the dollars of LaTeX.
pub(super) fn without_wrappers(mut cell: &str) -> &str {
    if !cell.starts_with(['"', '*', '`', '$']) {
        return cell;
    }
    for wrapper in ["\"", "**", "`", "$"] {
        if let Some(inner) = between(cell, wrapper, wrapper) {
            // A space alone is a symbol.
            cell = if inner.trim().is_empty() {
                inner
            } else {
                inner.trim()
            };
        }
    }
    cell
}

/// The name that a cell spells.
pub(super) fn name(cell: &str) -> Cow<'_, str> {
    if let Some(quoted) = between(cell, "'", "'") {
        unescape(quoted).into()
    } else if cell == "\"\"" {
        // CSV doubles a quote.
        "\"".into()
    } else if cell.starts_with('{') {
        // `{p, q}` and `{p,q}` are one state.
        cell.split_whitespace().collect::<String>().into()
    } else {
        cell.into()
    }
}

/// In single quotes, `''` is a quote, `\\` a backslash, and `\u{1b}` any character.
fn unescape(mut rest: &str) -> String {
    let mut name = String::new();
    while let Some(first) = rest.chars().next() {
        if let Some((escaped, after)) = unicode_escape(rest) {
            name.push(escaped);
            rest = after;
        } else {
            name.push(first);
            let is_doubled = rest.starts_with("''") || rest.starts_with("\\\\");
            rest = &rest[first.len_utf8() + usize::from(is_doubled)..];
        }
    }
    name
}

/// The character of the `\u{1b}` that `text` begins with, and the rest.
fn unicode_escape(text: &str) -> Option<(char, &str)> {
    let code = text.strip_prefix("\\u{")?;
    let end = code
        .bytes()
        .take(MAX_ESCAPE_DIGITS + 1)
        .position(|byte| byte == b'}')?;
    let code_point = u32::from_str_radix(&code[..end], 16).ok()?;
    Some((char::from_u32(code_point)?, &code[end + 1..]))
}
