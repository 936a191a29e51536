//! What can be told of a JavaScript pattern without parsing it: where a literal ends, and how
//! deeply it nests.

use std::str::CharIndices;

use super::flags::Mode;
use crate::error::Result;
use crate::regex::syntax::limits::too_deep;
use crate::regex::tree::MAX_NESTING;

/// The flags that can follow a literal.
const FLAGS: &str = "dgimsuvy";

/// A character that is no part of an escape.
pub(super) struct Unescaped {
    pub(super) offset: usize,
    c: char,
    /// How many classes are open just after it.
    pub(super) open_classes: usize,
}

/// Goes through a pattern, skipping each `\` and the character after it.
pub(super) struct Scanner<'a> {
    chars: CharIndices<'a>,
    classes_nest: bool,
    open_classes: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a str, mode: Mode) -> Self {
        Self {
            chars: source.char_indices(),
            classes_nest: mode == Mode::UnicodeSets,
            open_classes: 0,
        }
    }
}

impl Iterator for Scanner<'_> {
    type Item = Unescaped;

    fn next(&mut self) -> Option<Unescaped> {
        loop {
            let (offset, c) = self.chars.next()?;
            match c {
                '\\' => {
                    self.chars.next();
                    continue;
                }
                '[' if self.open_classes == 0 || self.classes_nest => self.open_classes += 1,
                ']' => self.open_classes = self.open_classes.saturating_sub(1),
                _ => {}
            }
            return Some(Unescaped {
                offset,
                c,
                open_classes: self.open_classes,
            });
        }
    }
}

/// The body and the flags, if the text is exactly one `/.../flags` literal.
pub(in crate::regex::syntax) fn split_literal(source: &str) -> Option<(&str, &str)> {
    let rest = source.strip_prefix('/')?;
    // `//` and `/*` begin comments.
    if rest.starts_with(['/', '*']) {
        return None;
    }
    // JavaScript finds the end before it has seen the flags, so classes do not nest here.
    let mut scanner = Scanner::new(rest, Mode::Legacy);
    let slash = scanner.find(|next| next.c == '/' && next.open_classes == 0)?;
    let flags = &rest[slash.offset + 1..];
    for (position, letter) in flags.char_indices() {
        if !FLAGS.contains(letter) || flags[..position].contains(letter) {
            return None;
        }
    }
    Some((&rest[..slash.offset], flags))
}

/// The most groups and classes that are open at once. The parser recurses without a limit of its
/// own, so this fails past [`MAX_NESTING`].
pub(super) fn nesting(source: &str, mode: Mode) -> Result<usize> {
    let mut open_groups: usize = 0;
    let mut deepest = 0;
    for next in Scanner::new(source, mode) {
        match next.c {
            '(' if next.open_classes == 0 => open_groups += 1,
            ')' if next.open_classes == 0 => open_groups = open_groups.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open_groups + next.open_classes);
        if deepest > MAX_NESTING {
            return Err(too_deep(source, next.offset));
        }
    }
    Ok(deepest)
}
