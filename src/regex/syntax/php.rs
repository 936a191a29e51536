//! A pattern as PHP's `preg_match` takes it: a body between delimiters, and then modifiers.
//!
//! PHP finds the end of the body without parsing it, and hands it to PCRE2 as it stands, with the
//! backslash of an escaped delimiter still in it.

use std::ops::Range;

use super::wrapping::Wrapping;
use crate::error::{Error, Result};
use crate::text::{quote, shell_word};

/// Every modifier. `S` and `X` are accepted and do nothing.
pub(super) const MODIFIERS: &str = "imsxnruADJSUX";

/// The delimiters that another character closes. These nest.
const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

/// Delimiters to suggest, the most usual first.
const USUAL_DELIMITERS: [char; 6] = ['/', '#', '~', '%', '@', '!'];

/// A pattern, taken apart.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    /// Where the body is in the text.
    pub(crate) body: Range<usize>,
    /// The letters that follow it.
    pub(crate) modifiers: String,
}

impl Literal {
    pub(crate) fn split(source: &str) -> Result<Self> {
        let start = source.len() - source.trim_start_matches(is_space).len();
        let Some(opening) = source[start..].chars().next() else {
            let error = Error::syntax("the pattern is empty, but PHP needs delimiters");
            return Err(error.with_help("write // for the pattern that matches the empty string"));
        };
        let fault = |message: String| {
            let error = Error::syntax(message).at(source, start);
            error.with_help(how_to_delimit(source))
        };
        let shown = quote(&opening.to_string());
        if opening.is_ascii_alphanumeric() || matches!(opening, '\\' | '\0') {
            return Err(fault(format!(
                "a PHP pattern begins with a delimiter, and {shown} cannot be one"
            )));
        }
        // PHP would end the body at the first byte of this character, and refuse the next.
        if !opening.is_ascii() {
            return Err(fault(format!(
                "a PHP pattern begins with a delimiter of one byte, and {shown} has several"
            )));
        }

        let first = start + 1;
        let Some(length) = body_length(&source[first..], opening) else {
            return Err(fault(format!(
                "PHP takes {shown} for the delimiter, and the closing {} is missing",
                quote(&closing(opening).to_string())
            )));
        };
        let body = first..first + length;
        let modifiers = modifiers(source, opening, &body)?;
        Ok(Self { body, modifiers })
    }
}

/// Whether the text is a whole pattern in the quotes of a string, as in `'/a+/i'`.
pub(super) fn is_quoted_literal(source: &str) -> bool {
    match Wrapping::of(source) {
        Some(Wrapping::Quotes { inside, .. }) => Literal::split(inside).is_ok(),
        _ => false,
    }
}

/// White space in the C locale.
fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

fn closing(opening: char) -> char {
    let pair = BRACKETS.iter().find(|&&(own, _)| own == opening);
    pair.map_or(opening, |&(_, closing)| closing)
}

/// The offset of the delimiter that closes `opening`. Only a backslash hides one: a class, a
/// comment or `\Q` does not.
fn body_length(rest: &str, opening: char) -> Option<usize> {
    let closing = closing(opening);
    let mut depth = 0;
    let mut chars = rest.char_indices();
    while let Some((offset, c)) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if c == closing && depth == 0 {
            return Some(offset);
        } else if c == closing {
            depth -= 1;
        } else if c == opening {
            depth += 1;
        }
    }
    None
}

/// The letters after the body, without the spaces and line breaks that PHP ignores there.
fn modifiers(source: &str, opening: char, body: &Range<usize>) -> Result<String> {
    let first = body.end + 1;
    let mut letters = String::new();
    for (offset, letter) in source[first..].char_indices() {
        if MODIFIERS.contains(letter) {
            letters.push(letter);
        } else if !matches!(letter, ' ' | '\n' | '\r') {
            let message = format!("PHP has no modifier {}", quote(&letter.to_string()));
            let help = help_with_modifier(source, opening, &source[first..], letter);
            let error = Error::syntax(message).at(source, first + offset);
            return Err(error.with_help(help));
        }
    }
    Ok(letters)
}

/// `rest` is all that follows the closing delimiter, and `letter` the first of it that is no
/// modifier.
fn help_with_modifier(source: &str, opening: char, rest: &str, letter: char) -> String {
    let are_letters = rest.chars().all(|c| c.is_ascii_alphabetic());
    if are_letters && letter == 'e' {
        "it went in PHP 7; leave it out, since it never changed what matches".to_owned()
    } else if are_letters && letter == 'g' {
        "leave it out; --match all compares what preg_match_all and preg_replace find".to_owned()
    } else if are_letters {
        let letters: Vec<String> = MODIFIERS.chars().map(String::from).collect();
        format!("its modifiers are {}", letters.join(", "))
    } else if closing(opening) == opening && rest.contains(opening) {
        format!(r"the second {opening} ends the pattern; write \{opening} to match one")
    } else {
        let advice = how_to_delimit(source);
        format!("the first {opening} was taken for a delimiter; {advice}")
    }
}

/// Advice for a pattern that seems to lack its delimiters.
fn how_to_delimit(source: &str) -> String {
    const LONGEST_SHOWN: usize = 200;
    let unused = USUAL_DELIMITERS.iter().find(|&&c| !source.contains(c));
    match unused {
        Some(mark) if source.len() <= LONGEST_SHOWN && !source.starts_with(USUAL_DELIMITERS) => {
            let delimited = shell_word(&format!("{mark}{source}{mark}"));
            format!("give the pattern as preg_match takes it: {delimited}")
        }
        _ => "give the pattern as preg_match takes it, as in '/a+/i'".to_owned(),
    }
}
