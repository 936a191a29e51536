//! The words in and around a table: headings such as `final`, lines such as `Accepting: q1, q2`,
//! and titles.

use super::cells::NOTHING;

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
    if heading.len() > 32 || heading.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let letters: String = heading
        .to_lowercase()
        .chars()
        .filter(|&c| !" _-?:*".contains(c))
        .collect();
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
    let word = heading.trim_end_matches(['s', 'S']);
    ["note", "remark", "comment", "description", "meaning"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(word))
}

/// A cell that says yes or no.
pub(super) fn flag(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "yes" | "y" | "true" | "t" | "x" | "*" | "✓" | "✔" | "->" | "→" | "accept"
        | "final" => Some(true),
        "0" | "no" | "n" | "false" | "reject" | "✗" => Some(false),
        other => NOTHING.contains(&other).then_some(false),
    }
}

/// A line that lists the start states or the accepting states.
pub(super) struct Declaration<'a> {
    pub(super) line: &'a str,
    pub(super) role: Role,
    pub(super) names: Vec<&'a str>,
}

impl<'a> Declaration<'a> {
    pub(super) fn of(line: &'a str) -> Option<Self> {
        let (key, list) = key_and_list(line)?;
        let role = role(key).filter(|&role| role != Role::Output)?;
        let list = list.split('#').next().unwrap_or_default();
        let names = words(list)
            .filter(|name| !NOTHING.contains(name) && !["none", "and"].contains(name))
            .collect();
        Some(Self { line, role, names })
    }
}

/// Whether a line names the start state, as `Start: q0` does.
pub(in crate::format) fn declares_start(line: &str) -> bool {
    Declaration::of(line).is_some_and(|declaration| declaration.role == Role::Start)
}

/// The two sides of `key: list` or `key = list`.
fn key_and_list(line: &str) -> Option<(&str, &str)> {
    let at = memchr::memchr2(b':', b'=', line.as_bytes())?;
    Some((line[..at].trim_matches(is_punctuation), &line[at + 1..]))
}

fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || ",;|{}\"`*$".contains(c)
}

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(is_punctuation)
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| !word.is_empty())
}

/// Whether a line above the header is known not to matter, because it says nothing about any state.
pub(super) fn is_title(line: &str, is_state: impl Fn(&str) -> bool) -> bool {
    let are_states = |list: &str| words(list).next().is_some() && words(list).all(&is_state);
    if let Some((key, list)) = key_and_list(line) {
        match key.to_lowercase().as_str() {
            // The table itself lists both.
            "states" | "q" | "alphabet" | "input alphabet" | "σ" | "sigma" | "symbols"
            | "inputs" => return true,
            _ if are_states(list) => return false,
            _ => {}
        }
    }
    let words: Vec<&str> = words(line)
        .map(|word| word.trim_matches(['(', ')', ':', '=', '-', '>', '→']))
        .collect();
    // In "Question 2" and "A DFA", neither is the state of that name.
    let names_state =
        |word: &&str| is_state(word) && word.chars().count() > 1 && word.parse::<u32>().is_err();
    let is_among =
        |word: &str, list: [&str; 2]| list.iter().any(|known| known.eq_ignore_ascii_case(word));
    let has_role = |word: &str| word.len() > 1 && role(word).is_some();
    let gives_role = |pair: &[&str]| {
        (has_role(pair[0]) && (is_among(pair[1], ["state", "states"]) || is_state(pair[1])))
            || (is_among(pair[0], ["is", "are"]) && has_role(pair[1]))
    };
    !are_states(line) && !words.iter().any(names_state) && !words.windows(2).any(gives_role)
}
