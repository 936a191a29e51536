//! The pattern of a terminal: for Python's `re`, or for the `regex` package if it has a Unicode
//! property.

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::Regex;
use crate::grammar::read::cursor::Cursor;
use crate::question::Dialect;
use crate::regex;
use crate::regex::tree::unicode;
use crate::text::quote;

#[derive(Clone, Copy)]
enum Engine {
    Re,
    RegexPackage,
}

impl Regex {
    pub(crate) fn python(source: String) -> Result<Self> {
        let engine = if has_property(&source) {
            Engine::RegexPackage
        } else {
            Engine::Re
        };
        Self::read(source, engine)
    }

    /// The pattern as the `regex` package reads it, if only `other` shows that Lark is run with
    /// that.
    pub(crate) fn beside(&self, other: &Self) -> Option<Self> {
        if !has_property(&other.source) || has_property(&self.source) {
            return None;
        }
        Self::read(self.source.clone(), Engine::RegexPackage).ok()
    }

    fn read(source: String, engine: Engine) -> Result<Self> {
        let parse = |plain: &str| regex::syntax::parse(plain, Dialect::Python, "");
        let parsed = match engine {
            Engine::Re => parse(&source),
            Engine::RegexPackage => for_re(&source).and_then(|plain| parse(&plain)),
        };
        let tree = parsed.map_err(|cause| {
            Error::syntax(format!(
                "the pattern {}: {}",
                quote(&source),
                cause.message()
            ))
        })?;
        Ok(Self { source, tree })
    }
}

fn has_property(source: &str) -> bool {
    let mut chars = source.chars();
    while let Some(c) = chars.next() {
        if c == '\\' && matches!(chars.next(), Some('p' | 'P')) {
            return true;
        }
    }
    false
}

/// Spells out the classes that `re` lacks, and those that the `regex` package defines otherwise.
fn for_re(source: &str) -> Result<String> {
    let mut cursor = Cursor::new(source);
    let mut plain = String::new();
    // Within a class, where its members begin in `plain`.
    let mut class: Option<usize> = None;
    while let Some(c) = cursor.next() {
        if c == '\\'
            && let Some(letter) = cursor.next()
        {
            match escaped_set(letter, &mut cursor)? {
                Some(set) if class.is_some() => plain.push_str(&members(&set)),
                Some(set) => plain.push_str(&format!("[{}]", members(&set))),
                None if letter == 'b' && class.is_none() => plain.push_str(&boundary('!', '=')),
                None if letter == 'B' && class.is_none() => plain.push_str(&boundary('=', '!')),
                None => plain.extend([c, letter]),
            }
            continue;
        }
        match (c, class) {
            ('[', None) => class = Some(plain.len() + 1),
            ('[', Some(_)) if cursor.sees(":") => {
                return Err(Error::unsupported("POSIX classes are not read"));
            }
            // A `]` in the first place is a member.
            (']', Some(start)) if !matches!(&plain[start..], "" | "^") => class = None,
            _ => {}
        }
        plain.push(c);
    }
    Ok(plain)
}

/// The set that a backslash and this letter stand for, if they stand for one.
fn escaped_set(letter: char, cursor: &mut Cursor) -> Result<Option<CharSet>> {
    let set = match letter {
        'p' | 'P' => property(cursor)?,
        'w' | 'W' => CharSet::clone(&unicode::WORD),
        'd' | 'D' => CharSet::clone(&unicode::DIGIT),
        's' | 'S' => CharSet::clone(&unicode::WHITE_SPACE),
        _ => return Ok(None),
    };
    Ok(Some(if letter.is_uppercase() {
        set.complement()
    } else {
        set
    }))
}

/// `\b` or `\B` as lookarounds. Each argument is the `=` or `!` that says whether a word character
/// comes next.
fn boundary(after_word: char, after_other: char) -> String {
    let word = format!("[{}]", members(&unicode::WORD));
    format!("(?:(?<={word})(?{after_word}{word})|(?<!{word})(?{after_other}{word}))")
}

/// Moves past the `L`, `{Lu}` or `{^Lu}` that follows `\p`.
fn property(cursor: &mut Cursor) -> Result<CharSet> {
    let start = cursor.at;
    let name = match cursor.enclosed("{", "}") {
        Ok(Some(name)) => name,
        Ok(None) => {
            cursor.next();
            cursor.since(start)
        }
        Err(_) => return Err(Error::syntax("a \\p{ is never closed")),
    };
    let Some(set) = unicode::property(name.trim_start_matches('^')) else {
        let message = format!("the Unicode property {} is not known", quote(name));
        return Err(Error::syntax(message));
    };
    Ok(if name.starts_with('^') {
        set.complement()
    } else {
        set
    })
}

/// A set as the inside of a class.
fn members(set: &CharSet) -> String {
    set.ranges()
        .iter()
        .map(|(low, high)| format!("\\U{low:08x}-\\U{high:08x}"))
        .collect()
}
