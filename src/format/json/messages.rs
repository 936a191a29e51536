//! The wording of errors about JSON.

use crate::error::Error;

/// The JSON that samelang reads, for a user who has some other.
pub(super) const KNOWN_FORMS: &str =
    "the forms are samelang's own, Automatarium's, automata-lib's and the FSM designer's";

/// serde quotes from the file, so its messages and the values in them are cut to these lengths.
const MAX_MESSAGE_CHARS: usize = 300;
const MAX_TERM_CHARS: usize = 120;

/// serde's words, and ours.
const REPLACEMENTS: [(&str, &str); 6] = [
    ("EOF while parsing", "the file ends inside"),
    ("missing field", "missing key"),
    ("unknown field", "unknown key"),
    ("duplicate field", "repeated key"),
    ("unknown variant", "unknown type"),
    ("`", "\""),
];

/// What serde puts before a value that it found.
const TYPE_PREFIXES: [&str; 4] = ["string ", "integer ", "floating point ", "boolean "];

/// The refusal of a kind of machine that is not regular.
pub(super) fn not_finite(kind: &str) -> Error {
    Error::unsupported(format!("this is a {kind}, not a finite automaton"))
}

/// A message of serde's, without its position, and with JSON's words in place of Rust's.
pub(super) fn in_plain_words(cause: &serde_json::Error) -> String {
    let mut message = cause.to_string();
    if let Some(position) = message.rfind(" at line ") {
        message.truncate(position);
    }
    if let Some((problem, wanted)) = message.rsplit_once(", expected ") {
        let wanted = plain_term(wanted);
        let found = problem
            .strip_prefix("invalid type: ")
            .or(problem.strip_prefix("invalid value: "));
        if let Some(found) = found {
            return format!("expected {wanted}, but found {}", plain_term(found));
        }
        if problem.starts_with("invalid length") {
            return format!("expected {wanted}, but found a list");
        }
    }
    for (theirs, ours) in REPLACEMENTS {
        message = message.replace(theirs, ours);
    }
    message.chars().take(MAX_MESSAGE_CHARS).collect()
}

/// A type or a value, as someone who writes JSON knows it.
fn plain_term(term: &str) -> String {
    let plain = match term {
        "sequence" | "a sequence" => "a list",
        "map" | "a map" => "an object",
        "i64" | "u64" | "u32" | "usize" => "a whole number",
        "f64" => "a number",
        "a boolean" => "true or false",
        "a tuple of size 2" => "a list of two numbers",
        _ => {
            let value = TYPE_PREFIXES
                .iter()
                .find_map(|prefix| term.strip_prefix(prefix));
            value.unwrap_or(term).trim_matches('`')
        }
    };
    plain.chars().take(MAX_TERM_CHARS).collect()
}
