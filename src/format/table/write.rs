//! An automaton as an aligned table.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::cells::{between, is_nothing};
use super::prose::role;
use crate::alphabet::Letter;
use crate::automaton::{Automaton, EPSILON, Edge, Kind, StateId};
use crate::error::Result;
use crate::format::options::Format;
use crate::format::refusal::require_symbols;
use crate::format::symbols::{self, is_empty_word};
use crate::id::IdSlice;
use crate::text::{aligned, printable};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Table, |_| true)?;
    let is_moore = automaton.kind() == Kind::Moore;
    let mut letters: Vec<Letter> = Letter::all(automaton.alphabet.len()).collect();
    let mut header = vec!["   δ".to_owned()];
    for symbol in automaton.alphabet() {
        header.push(heading(&symbol.to_string()));
    }
    if automaton.edges().any(|edge| edge.letter == EPSILON) {
        letters.push(EPSILON);
        header.push("ε".to_owned());
    }
    if is_moore {
        header.push("output".to_owned());
    }

    let names = state_names(automaton);
    let mut rows = vec![header];
    for (state, name) in names.iter_enumerated() {
        let is_start = automaton.starts().binary_search(&state).is_ok();
        let arrow = if is_start { "->" } else { "  " };
        let star = if automaton.is_accepting(state) {
            '*'
        } else {
            ' '
        };
        let mut row = vec![format!("{arrow}{star}{name}")];
        for &letter in &letters {
            row.push(targets_cell(automaton, &names, state, letter));
        }
        if is_moore {
            let output = automaton.state_output(state).map_or("-".into(), cell);
            row.push(output.into_owned());
        }
        rows.push(row);
    }
    Ok(aligned(&rows, ""))
}

/// Each state's name, as a cell.
fn state_names(automaton: &Automaton) -> IndexVec<StateId, String> {
    let states = StateId::all(automaton.size());
    // A state called `{p,q}` or `∅` could not be told from a choice between p and q, or from a
    // missing transition. If the machine has either, states go by number.
    let is_ambiguous = |state: StateId| {
        let name = automaton.name(state);
        name.starts_with('{') || is_nothing(&name)
    };
    if states.clone().any(is_ambiguous)
        && !(automaton.is_deterministic() && automaton.is_complete())
    {
        return states.map(|state| format!("q{state}")).collect();
    }
    let name_cell = |state: StateId| match automaton.name(state) {
        name if name == "∅" => name.into_owned(),
        name => cell(&name).into_owned(),
    };
    states.map(name_cell).collect()
}

/// Where a state goes on a letter: `-`, `q`, `q/output` or `{p,q}`.
fn targets_cell(
    automaton: &Automaton,
    names: &IdSlice<StateId, String>,
    from: StateId,
    letter: Letter,
) -> String {
    let is_mealy = automaton.kind() == Kind::Mealy;
    let mut moves = Vec::new();
    for to in automaton.targets(from, letter) {
        if is_mealy {
            for output in automaton.edge_outputs(Edge::new(from, letter, to)) {
                moves.push(format!("{}/{}", names[to], cell(output)));
            }
        } else {
            moves.push(names[to].clone());
        }
    }
    match moves.as_slice() {
        [] => "-".to_owned(),
        // A move with an output and a comma would be read as a list, so it gets braces.
        [only] if !(is_mealy && only.contains(',')) => moves.remove(0),
        _ => format!("{{{}}}", moves.join(",")),
    }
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
    if is_set(name) || is_plain(name) {
        name.into()
    } else {
        quoted(name).into()
    }
}

/// A name such as `{p,q}`.
fn is_set(name: &str) -> bool {
    let members = between(name, "{", "}").unwrap_or_default();
    !members.is_empty() && members.chars().all(|c| c.is_alphanumeric() || c == ',')
}

fn is_plain(name: &str) -> bool {
    let is_reserved = is_nothing(name)
        || is_empty_word(name)
        || name.eq_ignore_ascii_case("output")
        || name == "δ";
    // A row of only these would be skipped as a ruled line.
    let is_like_ruling = name.chars().all(|c| c == '_' || c == '+');
    !is_reserved
        && !is_like_ruling
        && !name.starts_with('\'')
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_·.+()[]!&'".contains(c))
        && printable(name) == name
}

fn quoted(name: &str) -> String {
    let mut text = String::from("'");
    for c in name.chars() {
        if c == '\'' || c == '\\' {
            text.extend([c, c]);
        } else if printable(c.encode_utf8(&mut [0; 4])).starts_with('\\') {
            text.extend(c.escape_unicode());
        } else {
            text.push(c);
        }
    }
    text + "'"
}
