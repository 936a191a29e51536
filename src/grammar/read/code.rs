//! Code in a grammar, taken apart just far enough to ignore its layout and to find where it ends.

use super::cursor::Cursor;
use crate::error::Result;

/// The characters that make one token when they are doubled, as in `++` and `::`.
const DOUBLED: [char; 8] = ['+', '-', '&', '|', '<', '>', '=', ':'];

pub(super) fn in_identifier(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Moves past one token or comment, or one character of white space, and returns it. That is empty
/// only at the end of the text.
pub(super) fn step<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    if cursor.sees("//") {
        cursor.take_line();
    } else if cursor.eat("/*") {
        let rest = cursor.rest();
        cursor.at += rest.find("*/").map_or(rest.len(), |end| end + "*/".len());
    } else if cursor.take_while(in_identifier).is_empty()
        && let Some(first) = cursor.next()
    {
        if first == '"' || first == '\'' {
            // A quote that its line does not close is an apostrophe, as in a comment of another
            // language.
            let mut ahead = cursor.clone();
            if skip_string(&mut ahead, first) {
                *cursor = ahead;
            }
        } else if first == '\\' || (DOUBLED.contains(&first) && cursor.peek() == Some(first)) {
            cursor.next();
        }
    }
    cursor.since(start)
}

/// Moves past the closing `quote` of a string, or else to the end of the line. Says whether the
/// string was closed.
pub(super) fn skip_string(cursor: &mut Cursor, quote: char) -> bool {
    while let Some(c) = cursor.next_on_line() {
        if c == quote {
            return true;
        }
        if c == '\\' {
            cursor.next();
        }
    }
    false
}

/// Whether it is white space, a comment, or a backslash that joins two lines.
pub(super) fn is_layout(token: &str) -> bool {
    token.trim().is_empty() || token == "\\\n" || token.starts_with("//") || token.starts_with("/*")
}

/// The tokens, without white space and comments.
pub(super) fn tokens(code: &str) -> Vec<&str> {
    let mut cursor = Cursor::new(code);
    let mut tokens = Vec::new();
    while !cursor.is_at_end() {
        let token = step(&mut cursor);
        if !is_layout(token) {
            tokens.push(token);
        }
    }
    tokens
}

/// The character that `\a`, `\n` or one of their kin stands for in C, given its letter.
pub(super) fn control_character(letter: char) -> Option<u8> {
    match letter {
        'a' => Some(0x07),
        'b' => Some(0x08),
        't' => Some(b'\t'),
        'n' => Some(b'\n'),
        'v' => Some(0x0b),
        'f' => Some(0x0c),
        'r' => Some(b'\r'),
        _ => None,
    }
}

/// Tokens on one line, with a space only where two words would run together.
pub(super) fn joined(tokens: &[&str]) -> String {
    let mut out = String::new();
    for token in tokens {
        if out.ends_with(in_identifier) && token.starts_with(in_identifier) {
            out.push(' ');
        }
        out.push_str(token);
    }
    out
}

/// Moves past the bracket that is next and its partner, and returns what lies between.
pub(super) fn block<'a>(cursor: &mut Cursor<'a>, [open, close]: [&str; 2]) -> Result<&'a str> {
    let start = cursor.at;
    cursor.expect(open)?;
    let mut depth = 1;
    while depth > 0 {
        match step(cursor) {
            "" => return Err(cursor.unclosed(start, open)),
            token if token == open => depth += 1,
            token if token == close => depth -= 1,
            _ => {}
        }
    }
    Ok(&cursor.text[start + open.len()..cursor.at - close.len()])
}
