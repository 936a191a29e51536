//! What stands around an expression on its line: `R =`, `2.`, `Answer:` and LaTeX's dollar signs.

use crate::alphabet::Symbol;
use crate::grade::matching::{MARKERS, Matcher};
use crate::text::offset_in;

/// The last word of a label that is not a name or a number.
const ANSWER_WORDS: [&str; 8] = [
    "answer",
    "ans",
    "solution",
    "expression",
    "regex",
    "regexp",
    "re",
    "is",
];

/// The most bytes of a label.
const LONGEST_LABEL: usize = 48;

/// What LaTeX and Markdown put around a formula.
const DELIMITERS: [(&str, &str); 5] = [
    ("$$", "$$"),
    ("$", "$"),
    ("\\(", "\\)"),
    ("\\[", "\\]"),
    ("`", "`"),
];

/// The line with spaces in place of its labels and delimiters, so that columns stay where they are.
/// A mark that is in the alphabet is left alone.
pub(super) fn without_trimmings(line: &str, alphabet: &[Symbol]) -> String {
    let is_stray = |c: char| !alphabet.contains(&c.into());
    let mut rest = line.trim();
    // A question's number, a name and two kinds of delimiter may all be there.
    for _ in 0..4 {
        if let Some((label, mark, after)) = split_label(rest)
            && is_stray(mark)
            && label.chars().any(|c| c.is_alphanumeric() && is_stray(c))
            && is_label(label)
        {
            rest = after.trim();
        } else if let Some(inside) = undelimited(rest, is_stray) {
            rest = inside.trim();
        }
    }
    let start = offset_in(line, rest);
    " ".repeat(line[..start].chars().count()) + rest
}

fn undelimited(text: &str, is_stray: impl Fn(char) -> bool) -> Option<&str> {
    for (open, close) in DELIMITERS {
        if open.chars().all(&is_stray)
            && let Some(inside) = text.strip_prefix(open)
            && let Some(inside) = inside.strip_suffix(close)
            && !inside.contains(open)
        {
            return Some(inside);
        }
    }
    None
}

/// The text before the first mark that could end a label, that mark, and the rest.
fn split_label(line: &str) -> Option<(&str, char, &str)> {
    for (at, mark) in line.char_indices().take(LONGEST_LABEL) {
        let (label, after) = (&line[..at], &line[at + mark.len_utf8()..]);
        let ends_a_number = after.is_empty() || after.starts_with(char::is_whitespace);
        let ends_label = match mark {
            ':' | '=' | '：' | '＝' => true,
            '.' => ends_a_number,
            ')' => ends_a_number && !label.contains('('),
            _ => false,
        };
        if ends_label {
            return Some((label.trim(), mark, after));
        }
    }
    None
}

/// `R`, `r_1`, `L(M)`, `2a`, `Question 2` or `My answer`.
fn is_label(text: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c.is_numeric() || " _-.,'()".contains(c);
    if !text.chars().all(is_plain) {
        return false;
    }
    let text = text.to_lowercase();
    let before_brackets = text.split('(').next().unwrap_or_default();
    let words: Vec<&str> = before_brackets
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .collect();
    let is_short = |word: &&str| word.chars().count() == 1 || MARKERS.contains(word);
    words.last().is_some_and(|last| ANSWER_WORDS.contains(last))
        || (words.len() <= 2 && words.iter().all(is_short))
}

/// The answers in a text that has each after its question's name, as in `q1: a*` or `2. b*`. An
/// answer runs up to the next name.
pub(super) fn split_by_question(text: &str, matcher: &Matcher) -> Vec<(usize, String)> {
    let mut answers: Vec<(usize, String)> = Vec::new();
    for line in text.lines() {
        let mut rest = line;
        let (label, after) = match split_label(line.trim()) {
            Some((label, _, after)) => (label, after.trim_start()),
            // A heading may have no mark, but a bare number could be an answer.
            None if line.trim().starts_with(char::is_alphabetic) => (line.trim(), ""),
            None => ("", ""),
        };
        if label.len() <= LONGEST_LABEL
            && let Some(question) = matcher.named_by(label)
        {
            answers.push((question, String::new()));
            rest = after;
        }
        if let Some((_, answer)) = answers.last_mut() {
            answer.push_str(rest);
            answer.push('\n');
        }
    }
    answers.retain(|(_, answer)| !answer.trim().is_empty());
    answers
}
