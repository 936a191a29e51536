//! Lark's `"strings"` and `/patterns/`.

use crate::error::Result;
use crate::grammar::read::cursor::Cursor;

/// The characters that Python's `re.escape` escapes.
const SPECIAL: &str = "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c";

/// The ids of edits, which users store, are made from how this prints with `{:?}`. So its fields
/// must stay as they are.
#[derive(Clone, Debug)]
pub(super) struct Literal {
    /// With Lark's own escapes resolved.
    pub(super) value: String,
    pub(super) flags: String,
    pub(super) is_pattern: bool,
    pub(super) written: String,
}

impl Literal {
    /// A pattern without flags.
    pub(super) fn pattern(value: String, written: String) -> Self {
        Self {
            value,
            flags: String::new(),
            is_pattern: true,
            written,
        }
    }

    /// The pattern for `"a".."z"`.
    pub(super) fn range(first: &Self, last: &Self) -> Self {
        let class = format!("[{}-{}]", escaped(&first.value), escaped(&last.value));
        Self::pattern(class, format!("{}..{}", first.written, last.written))
    }

    /// The string or pattern that is next, with its flags.
    pub(super) fn parse(cursor: &mut Cursor) -> Result<Self> {
        let start = cursor.at;
        let is_pattern = cursor.sees("/");
        let delimiter = if is_pattern { "/" } else { "\"" };
        cursor.expect(delimiter)?;
        let mut value = String::new();
        while !cursor.eat(delimiter) {
            // Only a pattern may span lines.
            let next = if is_pattern {
                cursor.next()
            } else {
                cursor.next_on_line()
            };
            match next {
                None if is_pattern => return Err(cursor.unclosed(start, "pattern")),
                None => return Err(cursor.unclosed(start, "string")),
                Some('\\') => push_escape(cursor, is_pattern, &mut value)?,
                Some(c) => value.push(c),
            }
        }
        let flags = if is_pattern {
            cursor.take_while(|c| "imslux".contains(c))
        } else if cursor.eat("i") {
            "i"
        } else {
            ""
        };
        Ok(Self {
            value,
            flags: flags.to_owned(),
            is_pattern,
            written: cursor.since(start).to_owned(),
        })
    }
}

/// Reads what follows a backslash. Lark resolves a few escapes itself, even in a pattern, where
/// `\x2a` therefore becomes an operator.
fn push_escape(cursor: &mut Cursor, is_pattern: bool, value: &mut String) -> Result<()> {
    let start = cursor.at;
    match cursor.next() {
        Some('\\') if is_pattern && !cursor.sees("\"") => value.push_str("\\\\"),
        Some(c @ ('\\' | '"')) => value.push(c),
        Some('n') => value.push('\n'),
        Some('f') => value.push('\x0c'),
        Some('t') => value.push('\t'),
        Some('r') => value.push('\r'),
        Some(letter @ ('x' | 'u' | 'U')) => {
            let length = match letter {
                'x' => 2,
                'u' => 4,
                _ => 8,
            };
            let Some(code) = cursor.hex_digits(length) else {
                return Err(cursor.error_at(start, "the escape is cut short"));
            };
            match char::from_u32(code) {
                Some(c) => value.push(c),
                // No string can hold a surrogate, so it stays an escape.
                None => value.extend(["\\", cursor.since(start)]),
            }
        }
        _ => value.extend(["\\", cursor.since(start)]),
    }
    Ok(())
}

/// Text as a pattern. It is escaped just as Python does it, since Lark sorts terminals by length.
pub(super) fn escaped(text: &str) -> String {
    let mut pattern = String::new();
    for c in text.chars() {
        if SPECIAL.contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}
