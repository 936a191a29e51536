//! An automaton as an aligned table.

use std::borrow::Cow;

use super::cells::NOTHING;
use super::prose::role;
use crate::alphabet::Letter;
use crate::automaton::Edge;
use crate::automaton::{Automaton, EPSILON, Kind, StateId};
use crate::error::Result;
use crate::format::symbols::is_empty_word;
use crate::format::{Format, require_symbols, symbols};
use crate::text::{aligned, printable};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Table, |_| true)?;
    let has_empty_moves = automaton.edges().any(|edge| edge.letter == EPSILON);
    let letters = Letter::all(automaton.alphabet.len()).chain(has_empty_moves.then_some(EPSILON));
    let is_moore = automaton.kind() == Kind::Moore;
    // A state called `{p,q}` could not be told from a choice between p and q, so there states go by
    // number.
    let states = StateId::all(automaton.size());
    let is_ambiguous = |state: StateId| {
        automaton.name(state).starts_with('{') || NOTHING.contains(&&*automaton.name(state))
    };
    let by_number = states.clone().any(is_ambiguous)
        && !(automaton.is_deterministic() && automaton.is_complete());
    let name = |state: StateId| match automaton.name(state) {
        _ if by_number => format!("q{state}"),
        name if name == "∅" => name.into_owned(),
        name => cell(&name).into_owned(),
    };
    let names: Vec<String> = states.map(name).collect();

    let mut header = vec!["   δ".to_owned()];
    header.extend(
        automaton
            .alphabet()
            .iter()
            .map(|symbol| heading(&symbol.to_string())),
    );
    header.extend(
        has_empty_moves
            .then(|| "ε".to_owned())
            .into_iter()
            .chain(is_moore.then(|| "output".to_owned())),
    );
    let mut rows = vec![header];
    for (state, name) in StateId::all(names.len()).zip(&names) {
        let start = if automaton.starts().binary_search(&state).is_ok() {
            "->"
        } else {
            "  "
        };
        let mut row = vec![format!(
            "{start}{}{name}",
            if automaton.is_accepting(state) {
                '*'
            } else {
                ' '
            }
        )];
        for letter in letters.clone() {
            let mut moves = Vec::new();
            for target in automaton.targets(state, letter) {
                let name = &names[target.index()];
                if automaton.kind() == Kind::Mealy {
                    let outputs = automaton.edge_outputs(Edge {
                        from: state,
                        letter,
                        to: target,
                    });
                    moves.extend(outputs.map(|output| format!("{name}/{}", cell(output))));
                } else {
                    moves.push(name.clone());
                }
            }
            row.push(match moves.len() {
                0 => "-".to_owned(),
                1 if automaton.kind() != Kind::Mealy || !moves[0].contains(',') => moves.remove(0),
                _ => format!("{{{}}}", moves.join(",")),
            });
        }
        row.extend(is_moore.then(|| {
            automaton
                .state_output(state)
                .map_or("-".into(), cell)
                .into_owned()
        }));
        rows.push(row);
    }
    Ok(aligned(&rows, ""))
}

/// A symbol as a cell, and in quotes too if it would be taken for something else above a column.
fn heading(symbol: &str) -> String {
    let has_role = symbol.len() > 1 && role(symbol).is_some();
    if has_role || symbols::doubt(symbol).is_some() {
        quoted(symbol)
    } else {
        cell(symbol).into_owned()
    }
}

/// The name as it stands if nothing in it has a meaning in a table, and otherwise in single quotes.
fn cell(name: &str) -> Cow<'_, str> {
    let is_reserved = NOTHING.contains(&name)
        || is_empty_word(name)
        || name.eq_ignore_ascii_case("output")
        || name == "δ";
    let is_plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || "_·.+()[]!&'".contains(c))
        && !name.starts_with('\'')
        && printable(name) == name;
    let members = name
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'));
    let is_set = members.is_some_and(|members| {
        !members.is_empty() && members.chars().all(|c| c.is_alphanumeric() || c == ',')
    });
    if is_set || (is_plain && !is_reserved && name.contains(|c| c != '_' && c != '+')) {
        return name.into();
    }
    quoted(name).into()
}

fn quoted(name: &str) -> String {
    let mut quoted = String::from("'");
    for c in name.chars() {
        match c {
            '\'' | '\\' => quoted.extend([c, c]),
            _ if printable(c.encode_utf8(&mut [0; 4])).starts_with('\\') => {
                quoted.extend(c.escape_unicode())
            }
            _ => quoted.push(c),
        }
    }
    quoted + "'"
}
