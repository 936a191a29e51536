//! Code in a grammar, taken apart just far enough to ignore its layout and to find where it ends.

use super::cursor::Cursor;
use crate::error::Result;

pub(super) fn in_identifier(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Moves past one token or comment, or one character of white space.
pub(super) fn step<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    if cursor.sees("//") {
        cursor.take_line();
    } else if cursor.eat("/*") {
        cursor.at += cursor
            .rest()
            .find("*/")
            .map_or(cursor.rest().len(), |end| end + 2);
    } else if cursor.take_while(in_identifier).is_empty() {
        match cursor.next() {
            // A quote that its line does not close is an apostrophe, as in a comment of another
            // language.
            Some(quote @ ('"' | '\'')) => {
                let mut string = cursor.clone();
                while let Some(c) = string.next().filter(|&c| c != '\n') {
                    if c == quote {
                        *cursor = string;
                        break;
                    } else if c == '\\' {
                        string.next();
                    }
                }
            }
            Some('\\') => _ = cursor.next(),
            Some(c @ ('+' | '-' | '&' | '|' | '<' | '>' | '=' | ':'))
                if cursor.peek() == Some(c) =>
            {
                _ = cursor.next()
            }
            _ => {}
        }
    }
    cursor.since(start)
}

pub(super) fn is_layout(token: &str) -> bool {
    token.trim().is_empty() || token == "\\\n" || token.starts_with("//") || token.starts_with("/*")
}

/// The tokens, without white space and comments.
pub(super) fn tokens(code: &str) -> Vec<&str> {
    let mut cursor = Cursor::new(code);
    let all = std::iter::from_fn(|| Some(step(&mut cursor)).filter(|token| !token.is_empty()));
    all.filter(|token| !is_layout(token)).collect()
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
