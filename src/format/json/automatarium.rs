//! Automatarium's projects. A label is a set of characters, so `ab` is a or b: the opposite of
//! JFLAP.

use hashbrown::HashMap;
use serde::Deserialize;

use super::parse::Source;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Builder};
use crate::error::{Error, Result};
use crate::format::symbols::doubt;
use crate::text::{printable, quote};

/// The order that ranges follow.
const RANGE: &str = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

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
    let Header {
        project_type,
        config,
    } = source.parse()?;
    let project_type = project_type.or(config.r#type);
    match project_type.as_deref() {
        None | Some("FSA") => {}
        Some("PDA") => {
            return Err(Error::unsupported(
                "this is a pushdown automaton, not a finite automaton",
            ));
        }
        Some("TM") => {
            return Err(Error::unsupported(
                "this is a Turing machine, not a finite automaton",
            ));
        }
        Some(other) => {
            return Err(Error::unsupported(format!(
                "this is a {} project, not an FSA",
                quote(other)
            )));
        }
    }
    let (project, unread) = source.parse_all::<Project>(&HARMLESS)?;
    // Other programs have "initialState" too, with keys of their own for what is accepted and what
    // is read.
    if let (None, Some(key)) = (project_type, unread.first()) {
        return Err(source.misfit(Error::unsupported(format!("unknown key {}", quote(key)))));
    }
    let (mut builder, mut states) = (Builder::new(), HashMap::new());
    unread.warn(&mut builder);
    for StateEntry {
        id,
        is_final,
        name,
        x,
        y,
    } in project.states
    {
        let numbered = || format!("{}{id}", config.state_prefix.as_deref().unwrap_or("q"));
        let state = builder.new_state(
            &name
                .filter(|name| !name.is_empty())
                .unwrap_or_else(numbered),
        );
        if states.insert(id, state).is_some() {
            return Err(Error::syntax(format!("two states have the id {id}")));
        }
        (is_final == Some(true)).then(|| builder.accept(state));
        (project.initial_state == Some(id)).then(|| builder.start(state));
        x.zip(y)
            .into_iter()
            .for_each(|(x, y)| builder.place(state, x, y));
    }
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
        let state = quote(builder.name(from));
        let place = || format!("the label {} on state {state}", quote(label));
        let symbols: Vec<Symbol> = match meaning(label) {
            Some(Set::Of(listed)) => listed.into_iter().map(Symbol::from).collect(),
            Some(Set::AllBut(_)) if alphabet.is_empty() => {
                return Err(Error::usage(format!(
                    "{} means any other symbol, but no alphabet is known",
                    place()
                ))
                .with_help("give one with --alphabet"));
            }
            Some(Set::AllBut(listed)) => {
                let rest = alphabet
                    .iter()
                    .filter(|&symbol| !listed.iter().any(|&c| *symbol == c.into()));
                let shown = rest
                    .clone()
                    .take(40)
                    .map(Symbol::to_string)
                    .collect::<Vec<_>>()
                    .join(", ");
                builder.warn(format!(
                    "{} was read as the set {{{}}}",
                    place(),
                    printable(&shown)
                ));
                rest.cloned().collect()
            }
            None => {
                return Err(Error::syntax(format!("{} has no clear meaning", place()))
                    .with_help("write characters and ranges such as [a-c], or one of !a, !(a&b) and ![a-c]"));
            }
        };
        if symbols.contains(&','.into()) && symbols.len() > 1 && !label.starts_with('!') {
            builder.warn(format!("{} reads the comma as a symbol too", place()));
        }
        if symbols.contains(&'|'.into()) && symbols.len() > 1 && !label.starts_with('!') {
            builder.warn(format!("{} reads the bar as a symbol too", place()));
        }
        for doubt in label
            .chars()
            .filter(|c| !c.is_ascii())
            .filter_map(|c| doubt(&c.to_string()))
        {
            builder.warn(doubt);
        }
        symbols
            .into_iter()
            .for_each(|symbol| _ = builder.edge(from, symbol, to));
    }
    builder.build()
}

#[derive(Debug, PartialEq)]
enum Set {
    Of(Vec<char>),
    AllBut(Vec<char>),
}

/// The characters that a label reads. Nothing for the forms that Automatarium itself reads only by
/// accident.
fn meaning(label: &str) -> Option<Set> {
    let Some(negated) = label.strip_prefix('!').filter(|rest| !rest.is_empty()) else {
        return (label == "!" || !label.contains('!'))
            .then(|| expand(label))?
            .map(Set::Of);
    };
    let mut excluded = Vec::new();
    for part in negated.split('!') {
        let is_plain = |text: &str| !text.is_empty() && !text.contains(['(', ')', '[', ']']);
        if let Some(list) = part
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .filter(|l| is_plain(l))
        {
            excluded.extend(list.chars().filter(|&c| c != '&'));
        } else if part.starts_with('[') && part.find(']') == Some(part.len() - 1) {
            excluded.extend(expand(part)?);
        } else if part == "("
            || part == "["
            || (is_plain(part) && (part == "." || !part.starts_with('.')))
        {
            excluded.extend(part.chars());
        } else {
            return None;
        }
    }
    Some(Set::AllBut(excluded))
}

/// The characters of a label, with its ranges written out. Nothing if a range runs backwards.
fn expand(label: &str) -> Option<Vec<char>> {
    let (chars, mut set) = (
        label.chars().collect::<Vec<_>>(),
        std::collections::BTreeSet::new(),
    );
    let mut rest = &chars[..];
    loop {
        rest = match *rest {
            [] => return Some(set.into_iter().collect()),
            ['[', low, '-', high, ']', ..] if RANGE.contains(low) && RANGE.contains(high) => {
                set.extend(
                    RANGE
                        .get(RANGE.find(low)?..=RANGE.find(high)?)
                        .filter(|run| !run.is_empty())?
                        .chars(),
                );
                &rest[5..]
            }
            [c, ..] => {
                set.extend((!c.is_whitespace()).then_some(c));
                &rest[1..]
            }
        };
    }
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
