//! The words in and around a table: headings such as `final`, lines such as `Accepting: q1, q2`,
//! and titles.

use super::cells::is_nothing;
use crate::format::symbols::is_one_of;

/// No longer text is looked at as the name of a role.
const MAX_ROLE_BYTES: usize = 32;

/// The keys of lines that list the states or the symbols, as the table itself does.
const REDUNDANT_KEYS: [&str; 8] = [
    "states",
    "q",
    "alphabet",
    "input alphabet",
    "σ",
    "sigma",
    "symbols",
    "inputs",
];

/// What a column or a line tells about the states, other than their transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Start,
    Accepting,
    Output,
}

/// The role that a heading names, however it is spelled: `final`, `Accepting?`, `is_final`,
/// `Start state`.
pub(super) fn role(heading: &str) -> Option<Role> {
    if heading.len() > MAX_ROLE_BYTES || heading.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let mut letters = heading.to_lowercase();
    letters.retain(|c| !" _-?:*".contains(c));
    let word = letters.strip_prefix("is").unwrap_or(&letters);
    let word = word
        .strip_suffix("states")
        .or(word.strip_suffix("state"))
        .unwrap_or(word);
    match word {
        "start" | "starting" | "initial" | "init" => Some(Role::Start),
        "accept" | "accepting" | "accepted" | "acc" | "final" | "finals" | "f" => {
            Some(Role::Accepting)
        }
        "out" | "output" | "outputs" | "o/p" => Some(Role::Output),
        _ => None,
    }
}

/// Whether a heading announces a column of comments.
pub(super) fn is_remarks(heading: &str) -> bool {
    let singular = heading.trim_end_matches(['s', 'S']);
    is_one_of(
        singular,
        &["note", "remark", "comment", "description", "meaning"],
    )
}

/// What a cell says, if it says yes or no.
pub(super) fn flag(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "yes" | "y" | "true" | "t" | "x" | "*" | "✓" | "✔" | "->" | "→" | "accept"
        | "final" => Some(true),
        "0" | "no" | "n" | "false" | "reject" | "✗" => Some(false),
        other if is_nothing(other) => Some(false),
        _ => None,
    }
}

pub(super) fn says_yes(cell: &str) -> bool {
    flag(cell) == Some(true)
}

/// A line that lists the start states or the accepting states.
pub(super) struct Declaration<'a> {
    pub(super) line: &'a str,
    /// Never [`Role::Output`].
    pub(super) role: Role,
    pub(super) names: Vec<&'a str>,
}

impl<'a> Declaration<'a> {
    pub(super) fn parse(line: &'a str) -> Option<Self> {
        let (key, list) = key_and_list(line)?;
        let role = role(key).filter(|&role| role != Role::Output)?;
        let before_comment = list.split('#').next().unwrap_or_default();
        let names = words(before_comment)
            .filter(|&word| !is_nothing(word) && !matches!(word, "none" | "and"))
            .collect();
        Some(Self { line, role, names })
    }
}

/// Whether a line names the start state, as `Start: q0` does.
pub(in crate::format) fn declares_start(line: &str) -> bool {
    Declaration::parse(line).is_some_and(|declaration| declaration.role == Role::Start)
}

/// The two sides of `key: list` or `key = list`.
fn key_and_list(line: &str) -> Option<(&str, &str)> {
    let sign = memchr::memchr2(b':', b'=', line.as_bytes())?;
    Some((line[..sign].trim_matches(is_punctuation), &line[sign + 1..]))
}

fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || ",;|{}\"`*$".contains(c)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_punctuation)
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| !word.is_empty())
}

/// Whether a line above the header is known not to matter, because it says nothing about any state.
pub(super) fn is_title(line: &str, is_state: impl Fn(&str) -> bool) -> bool {
    let lists_states = |list: &str| words(list).next().is_some() && words(list).all(&is_state);
    if let Some((key, list)) = key_and_list(line) {
        if REDUNDANT_KEYS.contains(&key.to_lowercase().as_str()) {
            return true;
        }
        if lists_states(list) {
            return false;
        }
    }
    if lists_states(line) {
        return false;
    }
    let words: Vec<&str> = words(line)
        .map(|word| word.trim_matches(['(', ')', ':', '=', '-', '>', '→']))
        .collect();
    // In "Question 2" and "A DFA", neither is the state of that name.
    let names_state =
        |word: &&str| is_state(word) && word.chars().count() > 1 && word.parse::<u32>().is_err();
    let has_role = |pair: &[&str]| gives_role(pair[0], pair[1], &is_state);
    !words.iter().any(names_state) && !words.windows(2).any(has_role)
}

/// Whether two words in a row are like "final states", "start A" or "are accepting".
fn gives_role(first: &str, second: &str, is_state: impl Fn(&str) -> bool) -> bool {
    let is_role = |word: &str| word.len() > 1 && role(word).is_some();
    (is_role(first) && (is_one_of(second, &["state", "states"]) || is_state(second)))
        || (is_one_of(first, &["is", "are"]) && is_role(second))
}
