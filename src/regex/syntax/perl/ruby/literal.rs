//! Patterns that are given as they stand in a program: `/.../flags` or `%r{...}flags`.

use std::ops::Range;

use super::FLAGS;
use crate::error::{Error, Result};

/// Where the body is, and the flags, if the text is exactly one literal.
pub(in crate::regex::syntax) fn split_literal(source: &str) -> Option<(Range<usize>, &str)> {
    let (start, open, close) = if source.starts_with("%r{") {
        ("%r{".len(), Some('{'), '}')
    } else if source.starts_with('/') {
        ("/".len(), None, '/')
    } else {
        return None;
    };

    // Ruby finds the end before it reads the pattern, so even a class cannot hide a delimiter.
    let mut depth = 0;
    let mut chars = source.char_indices().skip(start);
    while let Some((offset, c)) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if Some(c) == open {
            depth += 1;
        } else if c == close && depth > 0 {
            depth -= 1;
        } else if c == close {
            let flags = &source[offset + 1..];
            // The flags for other encodings are refused later, by name.
            let are_flags = flags
                .chars()
                .all(|c| FLAGS.contains(c) || "nes".contains(c));
            return (are_flags && offset > start).then_some((start..offset, flags));
        }
    }
    None
}

/// In a literal, `#{code}`, `#@name` and `#$name` stand for text that only the program knows.
pub(in crate::regex::syntax) fn refuse_interpolation(literal: &str) -> Result<()> {
    let mut chars = literal.char_indices();
    while let Some((offset, c)) = chars.next() {
        let interpolates = match literal.as_bytes()[offset..] {
            [b'#', b'{', ..] => true,
            [b'#', b'@' | b'$', next, ..] => next.is_ascii_alphabetic() || next == b'_',
            _ => false,
        };
        if interpolates {
            let error = Error::unsupported("an interpolation is not supported").at(literal, offset);
            return Err(error.with_help(r"write its value, or \# to match a #"));
        }
        if c == '\\' {
            chars.next();
        }
    }
    Ok(())
}
