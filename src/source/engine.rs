//! A pattern and its flags, as the engine of a language receives them.

use super::syntax::strings::{quoted, spell_surrogates};
use super::value::{Form, Text};
use crate::question::Dialect;
use crate::regex::syntax::php::Literal;

/// What is common in patterns, and rare in globs, paths and prose.
const SIGNS: [&str; 17] = [
    r"\d", r"\w", r"\s", r"\S", r"\.", r"\b", r"\p{", "(?", ".+", "]+", "]*", "]{", "]?", ")+",
    ")*", ")?", ".*?",
];

/// Takes off PHP's delimiters, and puts the flags in order without those that change nothing.
pub(super) fn as_received(form: Form, dialect: Dialect) -> Form {
    let (Some(pattern), is_bytes) = (form.pattern.known(), form.pattern.is_bytes) else {
        return form;
    };
    let is_utf16 = matches!(dialect, Dialect::JavaScript | Dialect::Java);
    let mut pattern = spell_surrogates(pattern, is_utf16);
    let mut flags = form.flags.clone();
    match dialect {
        Dialect::Php => match Literal::split(pattern.strip_suffix('e').unwrap_or(&pattern)) {
            Ok(Literal { body, modifiers }) => {
                flags.push_str(&modifiers.replace(['S', 'X'], ""));
                pattern = pattern[body].to_owned();
            }
            // No dialect has this flag, so the pattern is never compared.
            Err(_) => flags.push_str(NO_DELIMITERS),
        },
        // On a string in UTF-8, `n` changes nothing for a pattern that names no byte beyond ASCII.
        Dialect::Ruby if is_plain_ascii(&pattern) => {
            if let Some(known) = flags.known() {
                flags = Text::new(&known.replace('n', ""));
            }
        }
        Dialect::Python if is_bytes => flags.push_str("a"),
        _ => {}
    }
    if let Some(known) = flags.known() {
        let mut letters: Vec<char> = known.chars().collect();
        letters.sort_unstable();
        letters.dedup();
        // Java's `Pattern.LITERAL`.
        if dialect == Dialect::Java && letters.contains(&'L') {
            letters.retain(|letter| matches!(letter, 'i' | 'u'));
            pattern = quoted(&pattern);
        }
        flags = Text::new(&String::from_iter(letters));
    }
    let mut pattern = Text::new(&pattern);
    pattern.is_bytes = is_bytes;
    Form { pattern, flags }
}

fn is_plain_ascii(pattern: &str) -> bool {
    let is_high = |rest: &str| match rest.as_bytes() {
        [b'x', digit, _, ..] => !(b'0'..=b'7').contains(digit),
        [b'2' | b'3', b'0'..=b'7', b'0'..=b'7', ..] | [b'M' | b'p' | b'P' | b'u', ..] => true,
        _ => false,
    };
    pattern.is_ascii() && !pattern.split('\\').skip(1).any(is_high)
}

/// The flags of a string that PHP would refuse for its delimiters or its modifiers.
pub(super) const NO_DELIMITERS: &str = "?";

pub(super) fn looks_like_pattern(text: &str) -> bool {
    text.starts_with('^') || SIGNS.iter().any(|sign| text.contains(sign))
}
