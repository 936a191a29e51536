//! Symbols as people write them. Where a label is free text, any text is a symbol, so this is also
//! where a reader asks whether the author meant something more by it.

use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::text::{other_readings, quote};

/// How authors write the empty word.
const EMPTY_WORDS: [&str; 11] = [
    "ε",
    "λ",
    "ϵ",
    "ɛ",
    "𝜀",
    "𝜆",
    "eps",
    "epsilon",
    "lambda",
    "\\epsilon",
    "\\lambda",
];

/// What stands for the empty word in some books and tools, and for a symbol in others.
const LIKE_EMPTY_WORDS: [&str; 11] = [
    "Λ",
    "є",
    "∈",
    "∊",
    "𝛆",
    "𝜖",
    "\\varepsilon",
    "<eps>",
    "<epsilon>",
    "@0@",
    "&epsi;",
];

/// What stands for all symbols, or for all that have no transition of their own.
const WILDCARDS: [&str; 8] = [
    "Σ",
    "∑",
    "\\Sigma",
    "else",
    "otherwise",
    "<sigma>",
    "<rho>",
    "<phi>",
];

/// Whether `text` is one of `words`, in upper or lower case.
pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(crate) fn is_empty_word(text: &str) -> bool {
    is_one_of(text, &EMPTY_WORDS)
}

/// Whether text that a reader takes for a symbol may be meant as the empty word.
pub(super) fn looks_empty(text: &str) -> bool {
    // LaTeX puts it between dollar signs.
    let text = text.trim_matches('$');
    is_empty_word(text) || is_one_of(text, &LIKE_EMPTY_WORDS)
}

/// A warning, if text that is read as one symbol looks like something else.
pub(super) fn doubt(text: &str) -> Option<String> {
    let meant = if looks_empty(text) {
        "an empty move"
    } else if is_one_of(text, &WILDCARDS) {
        "a choice of symbols"
    } else if ends_in_probability(text) {
        "a probability"
    } else if text.contains("->") || (text.contains('→') && text != "→") {
        "a move on a stack or a tape"
    } else if is_range(text) {
        "a range"
    } else if is_list(text) {
        "a list"
    } else {
        return None;
    };
    Some(format!(
        "{} was read as one symbol, not as {meant}",
        quote(text)
    ))
}

/// `0.25`, `go:0.9`, `go (1.0)` or `go 50%`, but not `TLS1.0` or `v:1.2`.
pub(super) fn ends_in_probability(text: &str) -> bool {
    let text = text.trim_end_matches([')', ']', ' ']);
    let without_percent = text.trim_end_matches('%');
    let before = without_percent.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number = &without_percent[before.len()..];
    let Ok(value) = number.parse::<f64>() else {
        return false;
    };
    let is_percentage = without_percent != text;
    let is_fraction = is_percentage || (number.contains('.') && value <= 1.0);
    is_fraction && !before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
}

/// `a-z` or `0..9`, or anything in square brackets that begins so.
fn is_range(text: &str) -> bool {
    let are_bounds = |low: u8, high: u8| {
        low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() && low < high
    };
    if let Some(class) = text.strip_prefix('[') {
        let class = class.trim_start_matches('^').as_bytes();
        return matches!(*class, [low, b'-', high, ..] if are_bounds(low, high));
    }
    match text.as_bytes() {
        [low, between @ .., high] => {
            matches!(between, b"-" | b".." | b"...") && are_bounds(*low, *high)
        }
        _ => false,
    }
}

/// Single letters or digits with something between them, such as `a|b`, `0 1` or `{a,b}`.
fn is_list(text: &str) -> bool {
    let is_item = |item: &str| item.chars().count() == 1 && item.chars().all(char::is_alphanumeric);
    let mut items = text
        .split(|c: char| " |+;,∪{}[]".contains(c))
        .filter(|item| !item.is_empty());
    items.clone().count() > 1 && items.all(is_item)
}

/// Refuses an automaton from a file of unknown encoding if one of its symbols may really be ε or λ.
pub(crate) fn require_sure_symbols(automaton: &Automaton) -> Result<()> {
    for symbol in automaton.alphabet() {
        let symbol = symbol.to_string();
        if symbol.is_ascii() {
            continue;
        }
        if let Some(other) = other_readings(&symbol).find(|other| is_empty_word(other)) {
            let message = format!(
                "the file is not UTF-8, and its symbol {} is {other} in another code page",
                quote(&symbol)
            );
            return Err(Error::syntax(message).with_help("save it as UTF-8"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_symbols_that_look_like_something_else_are_doubted() {
        for text in [
            "Λ",
            "$\\epsilon$",
            "else",
            "go:0.9",
            "(.5)",
            "a 50%",
            "X → Y",
            "0-9",
            "[^a-z0-9]",
            "a|b",
            "{a,b}",
        ] {
            assert!(doubt(text).is_some(), "{text}");
        }
        for text in [
            "a",
            "0",
            "1",
            ".",
            "%",
            "-",
            "→",
            "e",
            "10",
            "TLS1.0",
            "v:1.2",
            "SYN+ACK",
            "ACK(V,V,0)",
            "x-a",
        ] {
            assert_eq!(doubt(text), None);
        }
    }
}
