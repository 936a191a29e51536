//! Automatarium's projects. A label is a set of characters, so `ab` is a or b: the opposite of
//! JFLAP.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use serde::Deserialize;

use super::messages::not_finite;
use super::source::Source;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::symbols::doubt;
use crate::text::{printable, quote};

/// The order that ranges follow.
const RANGE_ORDER: &str = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The most symbols of a set that a warning lists.
const MAX_SHOWN: usize = 40;

/// The keys that only annotate a project, or that [`Header`] reads.
const HARMLESS: [&str; 11] = [
    "projectType",
    "config",
    "_id",
    "id",
    "userid",
    "meta",
    "comments",
    "tests",
    "simResult",
    "states.label",
    "transitions.id",
];

/// Read before the rest, since other kinds of project have other transitions.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    project_type: Option<String>,
    #[serde(default)]
    config: Config,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object")]
struct Config {
    r#type: Option<String>,
    state_prefix: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Project {
    initial_state: Option<i64>,
    states: Vec<StateEntry>,
    transitions: Vec<Transition>,
}

#[derive(Deserialize)]
#[serde(
    rename_all = "camelCase",
    expecting = "a state, such as {\"id\": 0, \"isFinal\": true}"
)]
struct StateEntry {
    id: i64,
    is_final: Option<bool>,
    name: Option<String>,
    x: Option<f64>,
    y: Option<f64>,
}

#[derive(Deserialize)]
#[serde(expecting = "a transition, with \"from\", \"read\" and \"to\"")]
struct Transition {
    from: i64,
    to: i64,
    read: Option<String>,
}

/// `alphabet` is what a negated label ranges over.
pub(super) fn read(source: Source, alphabet: &[Symbol]) -> Result<Automaton> {
    let header: Header = source.parse()?;
    let project_type = header.project_type.or(header.config.r#type);
    match project_type.as_deref() {
        None | Some("FSA") => {}
        Some("PDA") => return Err(not_finite("pushdown automaton")),
        Some("TM") => return Err(not_finite("Turing machine")),
        Some(other) => {
            let message = format!("this is a {} project, not an FSA", quote(other));
            return Err(Error::unsupported(message));
        }
    }
    let (project, unread) = source.parse_with_unread::<Project>(&HARMLESS)?;
    // Other programs have "initialState" too, with keys of their own for what is accepted and what
    // is read.
    if project_type.is_none()
        && let Some(key) = unread.first()
    {
        let error = Error::unsupported(format!("unknown key {}", quote(key)));
        return Err(source.explain_guess(error));
    }
    let mut builder = Builder::new();
    unread.warn(&mut builder);
    let prefix = header.config.state_prefix.as_deref().unwrap_or("q");
    let states = add_states(&project, prefix, &mut builder)?;
    for Transition { from, to, read } in &project.transitions {
        let (Some(&from), Some(&to)) = (states.get(from), states.get(to)) else {
            return Err(Error::syntax(format!(
                "a transition from id {from} to id {to} names a state that is not there"
            )));
        };
        let label = read.as_deref().unwrap_or_default();
        if label.trim().is_empty() {
            builder.empty_move(from, to);
            continue;
        }
        for symbol in read_label(label, from, alphabet, &mut builder)? {
            builder.edge(from, symbol, to);
        }
    }
    builder.build()
}

/// Adds the states, and returns them by id. One without a name is called `prefix` and its id.
fn add_states(
    project: &Project,
    prefix: &str,
    builder: &mut Builder,
) -> Result<HashMap<i64, State>> {
    let mut states = HashMap::new();
    for entry in &project.states {
        let id = entry.id;
        let state = match entry.name.as_deref() {
            None | Some("") => builder.new_state(&format!("{prefix}{id}")),
            Some(name) => builder.new_state(name),
        };
        if states.insert(id, state).is_some() {
            return Err(Error::syntax(format!("two states have the id {id}")));
        }
        if entry.is_final == Some(true) {
            builder.accept(state);
        }
        if project.initial_state == Some(id) {
            builder.start(state);
        }
        if let (Some(x), Some(y)) = (entry.x, entry.y) {
            builder.place(state, x, y);
        }
    }
    Ok(states)
}

/// The symbols that a label reads. It warns if the author may have meant others.
fn read_label(
    label: &str,
    from: State,
    alphabet: &[Symbol],
    builder: &mut Builder,
) -> Result<Vec<Symbol>> {
    let state = quote(builder.name(from));
    let subject = || format!("the label {} on state {state}", quote(label));
    let symbols = match meaning(label) {
        Some(Set::Of(listed)) => {
            for (separator, name) in [(',', "comma"), ('|', "bar")] {
                if listed.len() > 1 && listed.contains(&separator) {
                    builder.warn(format!("{} reads the {name} as a symbol too", subject()));
                }
            }
            listed.into_iter().map(Symbol::from).collect()
        }
        Some(Set::AllBut(_)) if alphabet.is_empty() => {
            let message = format!(
                "{} means any other symbol, but no alphabet is known",
                subject()
            );
            return Err(Error::usage(message).with_help("give one with --alphabet"));
        }
        Some(Set::AllBut(excluded)) => {
            let is_excluded = |symbol: &Symbol| excluded.iter().any(|&c| *symbol == c.into());
            let mut others = alphabet.to_vec();
            others.retain(|symbol| !is_excluded(symbol));
            let shown: Vec<String> = others
                .iter()
                .take(MAX_SHOWN)
                .map(Symbol::to_string)
                .collect();
            let shown = shown.join(", ");
            builder.warn(format!(
                "{} was read as the set {{{}}}",
                subject(),
                printable(&shown)
            ));
            others
        }
        None => {
            let help = "write characters and ranges such as [a-c], or one of !a, !(a&b) and ![a-c]";
            return Err(
                Error::syntax(format!("{} has no clear meaning", subject())).with_help(help)
            );
        }
    };
    for c in label.chars().filter(|c| !c.is_ascii()) {
        if let Some(doubt) = doubt(&c.to_string()) {
            builder.warn(doubt);
        }
    }
    Ok(symbols)
}

#[derive(Debug, PartialEq)]
enum Set {
    Of(Vec<char>),
    AllBut(Vec<char>),
}

/// The characters that a label reads. Nothing for the forms that Automatarium itself reads only by
/// accident.
fn meaning(label: &str) -> Option<Set> {
    if label == "!" || !label.contains('!') {
        return Some(Set::Of(expand(label)?));
    }
    let mut excluded = Vec::new();
    for part in label.strip_prefix('!')?.split('!') {
        excluded.extend(excluded_by(part)?);
    }
    Some(Set::AllBut(excluded))
}

/// The characters that one `!` excludes, if `(a&b)`, `[a-c]` or `ab` follows it.
fn excluded_by(part: &str) -> Option<Vec<char>> {
    let is_plain = |text: &str| !text.is_empty() && !text.contains(['(', ')', '[', ']']);
    if let Some(rest) = part.strip_prefix('(')
        && let Some(list) = rest.strip_suffix(')')
        && is_plain(list)
    {
        return Some(list.chars().filter(|&c| c != '&').collect());
    }
    if part.starts_with('[') && part.find(']') == Some(part.len() - 1) {
        return expand(part);
    }
    if matches!(part, "(" | "[" | ".") || (is_plain(part) && !part.starts_with('.')) {
        return Some(part.chars().collect());
    }
    None
}

/// The characters of a label, with its ranges written out. Nothing if a range runs backwards.
fn expand(label: &str) -> Option<Vec<char>> {
    let chars: Vec<char> = label.chars().collect();
    let mut set = BTreeSet::new();
    let mut rest = chars.as_slice();
    while let [first, after_first @ ..] = rest {
        if let ['[', low, '-', high, ']', after_range @ ..] = rest
            && let Some(low) = RANGE_ORDER.find(*low)
            && let Some(high) = RANGE_ORDER.find(*high)
        {
            if low > high {
                return None;
            }
            set.extend(RANGE_ORDER[low..=high].chars());
            rest = after_range;
        } else {
            if !first.is_whitespace() {
                set.insert(*first);
            }
            rest = after_first;
        }
    }
    Some(set.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_sets() {
        let chars = |text: &str| text.chars().collect();
        for (label, set) in [
            ("b a", "ab"),
            ("[8-b]x", "89abx"),
            ("[y-A]", "Ayz"),
            ("[ab]", "[]ab"),
            ("!", "!"),
        ] {
            assert_eq!(meaning(label), Some(Set::Of(chars(set))), "{label}");
        }
        for (label, set) in [
            ("!a", "a"),
            ("!ab", "ab"),
            ("!(a&b)", "ab"),
            ("![a-c]", "abc"),
            ("!(", "("),
            ("!a!b", "ab"),
        ] {
            assert_eq!(meaning(label), Some(Set::AllBut(chars(set))), "{label}");
        }
        for label in ["[b-a]", "[z-a]", "a!b", "!(a", "![a-c]d", "!)"] {
            assert_eq!(meaning(label), None, "{label}");
        }
    }
}
