//! The pattern of a terminal: for Python's `re`, or for the `regex` package if it has a Unicode
//! property.

use std::fmt::Write;

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::Regex;
use crate::question::Dialect;
use crate::regex;
use crate::regex::tree::unicode;
use crate::text::quote;

impl Regex {
    pub(crate) fn python(source: String) -> Result<Self> {
        let has_property = has_property(&source);
        Self::read(source, has_property)
    }

    /// The pattern as the `regex` package reads it, if only `other` shows that Lark is run with
    /// that.
    pub(crate) fn beside(&self, other: &Self) -> Option<Self> {
        let is_needed = has_property(&other.source) && !has_property(&self.source);
        if is_needed {
            Self::read(self.source.clone(), true).ok()
        } else {
            None
        }
    }

    fn read(source: String, is_for_package: bool) -> Result<Self> {
        let unreadable = |cause: Error| {
            Error::syntax(format!(
                "the pattern {}: {}",
                quote(&source),
                cause.message()
            ))
        };
        let plain = if is_for_package {
            for_re(&source).map_err(unreadable)?
        } else {
            source.clone()
        };
        Ok(Self {
            tree: regex::syntax::parse(&plain, Dialect::Python, "").map_err(unreadable)?,
            source,
        })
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
    let (mut plain, mut rest) = (String::new(), source);
    // Within a class, where its members begin in `plain`.
    let mut class: Option<usize> = None;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let Some(letter) = rest.chars().next().filter(|_| c == '\\') else {
            match (c, class) {
                ('[', None) => class = Some(plain.len() + 1),
                ('[', Some(_)) if rest.starts_with(':') => {
                    return Err(Error::unsupported("POSIX classes are not read"));
                }
                (']', Some(start)) if !matches!(&plain[start..], "" | "^") => class = None,
                _ => {}
            }
            plain.push(c);
            continue;
        };
        rest = &rest[letter.len_utf8()..];
        let set = match letter {
            'p' | 'P' => property(&mut rest)?,
            'w' | 'W' => CharSet::clone(&unicode::WORD),
            'd' | 'D' => CharSet::clone(&unicode::DIGIT),
            's' | 'S' => CharSet::clone(&unicode::WHITE_SPACE),
            'b' | 'B' if class.is_none() => {
                let word = format!("[{}]", members(&unicode::WORD));
                let (after_word, after_other) = if letter == 'b' {
                    ('!', '=')
                } else {
                    ('=', '!')
                };
                _ = write!(
                    plain,
                    "(?:(?<={word})(?{after_word}{word})|(?<!{word})(?{after_other}{word}))"
                );
                continue;
            }
            _ => {
                plain.extend([c, letter]);
                continue;
            }
        };
        let members = members(&if letter.is_uppercase() {
            set.complement()
        } else {
            set
        });
        plain += &if class.is_some() {
            members
        } else {
            format!("[{members}]")
        };
    }
    Ok(plain)
}

/// Moves past the `L`, `{Lu}` or `{^Lu}` that follows `\p`.
fn property(rest: &mut &str) -> Result<CharSet> {
    let (name, after) = match rest.strip_prefix('{') {
        Some(inner) => inner
            .split_once('}')
            .ok_or_else(|| Error::syntax("a \\p{ is never closed"))?,
        None => rest.split_at(rest.ceil_char_boundary(1)),
    };
    *rest = after;
    let set = unicode::property(name.trim_start_matches('^'));
    let set = set.ok_or_else(|| {
        Error::syntax(format!("the Unicode property {} is not known", quote(name)))
    })?;
    Ok(if name.starts_with('^') {
        set.complement()
    } else {
        set
    })
}

fn members(set: &CharSet) -> String {
    set.ranges()
        .iter()
        .map(|(low, high)| format!("\\U{low:08x}-\\U{high:08x}"))
        .collect()
}
