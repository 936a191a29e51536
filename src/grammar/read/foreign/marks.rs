//! The signs that tell ABNF, W3C EBNF and ANTLR 4 from the notations that resemble them.

use std::path::Path;

use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

/// Whether a file has something that ABNF has and a PEG has not.
pub(super) fn has_abnf_marks(text: &str) -> bool {
    const SIGNS: [&str; 6] = ["%x", "%d", "%b", "%s\"", "%i\"", "=/"];
    const CORE_RULES: [&str; 9] = [
        "ALPHA", "DIGIT", "HEXDIG", "SP", "WSP", "CRLF", "DQUOTE", "VCHAR", "OCTET",
    ];
    let bare = bare_abnf(text);
    let defines = |name: &str| {
        let mut heads = bare.lines().filter_map(|line| line.split('=').next());
        heads.any(|head| head.trim() == name)
    };
    let mut words = bare.split(|c| !in_identifier(c));
    let mut definitions = bare.lines().filter_map(|line| line.split_once('='));

    SIGNS.iter().any(|sign| bare.contains(sign))
        || text.lines().any(|line| line.trim_start().starts_with("; "))
        || bare.split_whitespace().any(is_prefix_repeat)
        || words.any(|word| CORE_RULES.contains(&word) && !defines(word))
        || definitions.any(|(head, _)| is_hyphenated(head.trim()))
}

/// Whether a word is like `1*item`.
fn is_prefix_repeat(word: &str) -> bool {
    let word = word.trim_start_matches(['(', '[']);
    let element = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '*' || c == '#');
    element.len() < word.len()
        && element.starts_with(|c: char| c.is_alphabetic() || c == '(' || c == '"')
}

fn is_hyphenated(name: &str) -> bool {
    name.contains('-') && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
}

/// Whether there is `item* next`, `"word"i` or `[a-z]`. The ABNF reader would take each of them for
/// something else.
pub(super) fn has_peg_operators(text: &str) -> bool {
    let bare = bare_abnf(text) + "\n";
    let has_suffix = bare.as_bytes().windows(3).any(|bytes| match *bytes {
        [item, b'*', next] => {
            (item.is_ascii_alphabetic() || b")]\"".contains(&item)) && next.is_ascii_whitespace()
        }
        [b'"', b'i', next] => next.is_ascii_whitespace() || b")/".contains(&next),
        _ => false,
    });
    let after_brackets = bare.split('[').skip(1);
    let mut bracketed = after_brackets.filter_map(|rest| rest.split_once(']'));
    has_suffix || bracketed.any(|(inside, _)| is_letter_ranges(inside))
}

/// Whether the text is like `a-z` or `a-zA-Z`.
fn is_letter_ranges(text: &str) -> bool {
    let is_range = |range: &[u8]| match range {
        [low, b'-', high] => low.is_ascii_alphabetic() && low < high,
        _ => false,
    };
    !text.is_empty() && text.as_bytes().chunks(3).all(is_range)
}

/// Whether there are operators of a PEG that ABNF has no use for.
pub(super) fn has_peg_signs(text: &str) -> bool {
    bare_abnf(text).contains(['+', '?', '!', '&'])
}

/// Whether what follows the `=` of a rule is like `{ ... }` or `@{ ... }`.
pub(super) fn is_pest_body(body: &str) -> bool {
    body.trim_start_matches(['_', '@', '$', '!'])
        .starts_with('{')
}

/// Whether what follows the `=` of a rule is like `a, b | c;`.
pub(super) fn is_iso_body(body: &str) -> bool {
    body.ends_with(';') && bare_abnf(body).contains([',', '|'])
}

/// Whether a file has something that W3C EBNF has, and that GBNF and plain BNF have not.
pub(super) fn has_ebnf_marks(text: &str) -> bool {
    // GBNF has neither `#x20` nor single quotes, but a string or a class of its own may hold them.
    let delimiters = [("\"", "\""), ("[", "]"), ("# ", "\n")];
    let bare = emptied(text, &delimiters, Backslash::Escapes);
    text.contains("::=") && (bare.contains("#x") || bare.contains('\'')) && !has_angle_heads(text)
}

pub(super) fn is_gbnf(text: &str) -> bool {
    defines_root(text) && has_escapes(text) && !has_ebnf_marks(text)
}

/// What stands before each `::=`.
fn heads(text: &str) -> impl Iterator<Item = &str> {
    let definitions = text.lines().filter_map(|line| line.split_once("::="));
    definitions.map(|(head, _)| head.trim())
}

/// Whether the first rule is written `<name> ::=`.
pub(super) fn has_angle_heads(text: &str) -> bool {
    let first = heads(text).next();
    first.is_some_and(|head| head.starts_with('<') && head.ends_with('>'))
}

/// GBNF starts at the rule of this name.
pub(super) fn defines_root(text: &str) -> bool {
    heads(text).any(|head| head == "root")
}

/// Whether a backslash is used as in C. In W3C EBNF it is a character like any other.
fn has_escapes(text: &str) -> bool {
    const ESCAPES: [&str; 10] = [
        "\\n", "\\t", "\\r", "\\x", "\\u", "\\U", "\\\\", "\\\"", "\\[", "\\]",
    ];
    ESCAPES.iter().any(|escape| text.contains(escape))
}

pub(super) fn is_antlr_3(text: &str, path: &Path) -> bool {
    // ANTLR 4 only warns of the options of its predecessor, so grammars that were ported may still
    // have them.
    let extension = path.extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("g4") {
        return false;
    }
    let is_mark = |tokens: &[&str]| {
        matches!(
            tokens,
            ["$", "channel", "="]
                | ["output", "=", "AST"]
                | ["backtrack", "=", "true"]
                | ["greedy", "=", "false"]
        )
    };
    code::tokens(text).windows(3).any(is_mark)
}

/// ABNF with its strings, prose and comments emptied.
fn bare_abnf(text: &str) -> String {
    let delimiters = [("\"", "\""), ("<", ">"), (";", "\n")];
    emptied(text, &delimiters, Backslash::IsPlain)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Backslash {
    Escapes,
    IsPlain,
}

/// The text without what lies between each pair of delimiters, none of which reaches past its line.
fn emptied(text: &str, delimiters: &[(&str, &str)], backslash: Backslash) -> String {
    let mut cursor = Cursor::new(text);
    let mut bare = String::new();
    while !cursor.is_at_end() {
        let Some((open, close)) = delimiters.iter().find(|(open, _)| cursor.sees(open)) else {
            bare.extend(cursor.next());
            continue;
        };
        cursor.at += open.len();
        bare.push_str(open);
        while !cursor.sees(close)
            && let Some(c) = cursor.next_on_line()
        {
            if c == '\\' && backslash == Backslash::Escapes {
                cursor.next_on_line();
            }
        }
        if cursor.eat(close) {
            bare.push_str(close);
        }
    }
    bare
}
