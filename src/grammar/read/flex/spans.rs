//! Where each kind of code in a flex file ends. Each function moves past one, and returns its text.

use crate::error::Result;
use crate::grammar::read::code::skip_string;
use crate::grammar::read::cursor::Cursor;

pub(super) fn is_blank(c: char) -> bool {
    c == ' ' || c == '\t'
}

/// Lines that are indented or empty, up to the end of the last. A comment may span several.
pub(super) fn indented_lines<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    cursor.take_line();
    while cursor.sees("\n ") || cursor.sees("\n\t") || cursor.sees("\n\n") {
        cursor.next();
        cursor.take_line();
    }
    cursor.since(start)
}

/// A block of the first section. flex drops the rest of the line of `%{`, and wants `%}` in the
/// first column.
pub(super) fn code_between_lines<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let Some(length) = cursor.rest().find("\n%}") else {
        return percent_block(cursor);
    };
    let end = cursor.at + length;
    cursor.take_line();
    let code = &cursor.text[cursor.at..end];
    cursor.at = end + 1;
    Ok(code)
}

/// A block among the rules. flex drops the rest of the line of `%}`.
pub(super) fn percent_block<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let code = cursor.enclosed("%{", "%}")?.unwrap_or_default();
    cursor.take_line();
    Ok(code)
}

/// In `%top{ ... }` flex counts every brace, even in strings and comments.
pub(super) fn top_block<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    cursor.take_while(is_blank);
    let start = cursor.at;
    let mut depth = 1;
    cursor.expect("{")?;
    while depth > 0 {
        match cursor.next() {
            None => return Err(cursor.unclosed(start, "{")),
            Some('{') => depth += 1,
            Some('}') => depth -= 1,
            Some(_) => {}
        }
    }
    Ok(&cursor.text[start + 1..cursor.at - 1])
}

/// Up to the first end of a line that is outside `/* */` and outside braces.
pub(super) fn action<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    to_line_end(cursor, Braces::Nest)
}

/// Up to the first end of a line that is outside `/* */`.
pub(super) fn comment_line<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    to_line_end(cursor, Braces::ArePlain)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Braces {
    Nest,
    ArePlain,
}

/// flex does not know `//`, so braces and quotes after it count.
fn to_line_end<'a>(cursor: &mut Cursor<'a>, braces: Braces) -> Result<&'a str> {
    let start = cursor.at;
    let mut outermost_brace = start;
    // As in flex, a stray `}` takes this below zero.
    let mut depth = 0_isize;
    while depth > 0 || !cursor.is_at_line_end() {
        if cursor.enclosed("/*", "*/")?.is_some() {
            continue;
        }
        match cursor.next() {
            None => return Err(cursor.unclosed(outermost_brace, "{")),
            Some('{') if braces == Braces::Nest => {
                if depth == 0 {
                    outermost_brace = cursor.at - 1;
                }
                depth += 1;
            }
            Some('}') => depth -= 1,
            Some(quote @ ('"' | '\'')) => {
                skip_string(cursor, quote);
            }
            Some(_) => {}
        }
    }
    Ok(cursor.since(start))
}
