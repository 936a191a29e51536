//! The arguments of automata-lib's `DFA` and `NFA`, and TheorieLearn's form of them. A label is one
//! symbol.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::parse::{Entries, Name, Source};
use crate::automaton::{Automaton, Builder};
use crate::error::{Error, Result};
use crate::format::symbols::doubt;
use crate::text::quote;

#[derive(Deserialize)]
struct File {
    states: Vec<Name>,
    input_symbols: Vec<Name>,
    transitions: Entries<Entries<States>>,
    initial_state: States,
    final_states: Vec<Name>,
    epsilon_symbol: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a state's name, or a list of names")]
enum States {
    One(Name),
    Many(Vec<Name>),
}

impl States {
    fn names(&self) -> &[Name] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

pub(super) fn read(source: Source) -> Result<Automaton> {
    // A missing transition rejects, whether or not the library was told to allow one.
    let (file, unread) =
        source.parse_all::<File>(&["allow_partial", "name", "description", "comment"])?;
    let mut builder = Builder::new();
    unread.warn(&mut builder);
    for Name(name) in &file.states {
        if builder.find(name).is_some() {
            return Err(Error::syntax(format!(
                "\"states\" lists {} twice",
                quote(name)
            )));
        }
        builder.state(name);
    }
    let find = |builder: &Builder, name: &str, key: &str| {
        let unknown = || {
            Error::syntax(format!(
                "\"{key}\" names the state {}, which is not in \"states\"",
                quote(name)
            ))
        };
        builder.find(name).ok_or_else(unknown)
    };
    for Name(name) in file.initial_state.names() {
        let state = find(&builder, name, "initial_state")?;
        builder.start(state);
    }
    for Name(name) in &file.final_states {
        let state = find(&builder, name, "final_states")?;
        builder.accept(state);
    }

    let symbols: BTreeSet<&str> = file
        .input_symbols
        .iter()
        .map(|Name(symbol)| symbol.as_str())
        .collect();
    // A list of start states is the mark of TheorieLearn's editor, whose empty move is `e` unless
    // it says otherwise.
    let is_editors = matches!(file.initial_state, States::Many(_));
    let empty = file
        .epsilon_symbol
        .as_deref()
        .unwrap_or(if is_editors { "e" } else { "" });
    for &symbol in symbols
        .iter()
        .filter(|&&symbol| symbol != empty && !symbol.is_empty())
    {
        builder.symbol(symbol);
        if let Some(doubt) = doubt(symbol) {
            builder.warn(doubt);
        }
    }
    let is_known = |symbol: &str| symbol.is_empty() || symbol == empty || symbols.contains(symbol);
    for (source, row) in &file.transitions.0 {
        let from = find(&builder, source, "transitions")?;
        for (label, targets) in &row.0 {
            let is_list = is_editors
                && !is_known(label)
                && !label.split(',').any(|part| part.trim().is_empty());
            let parts: Vec<&str> = if is_list {
                label.split(',').map(str::trim).collect()
            } else {
                vec![label]
            };
            if let Some(symbol) = parts.iter().find(|symbol| !is_known(symbol)) {
                let (source, symbol) = (quote(source), quote(symbol));
                return Err(Error::syntax(format!(
                    "state {source} reads {symbol}, which is not in \"input_symbols\""
                )));
            }
            if file.epsilon_symbol.is_none() && is_editors && parts.contains(&empty) {
                builder.warn(
                    "\"e\" was read as an empty move; set \"epsilon_symbol\" to change that"
                        .to_owned(),
                );
            }
            for Name(target) in targets.names() {
                let to = find(&builder, target, "transitions")?;
                for &symbol in &parts {
                    match symbol.is_empty() || symbol == empty {
                        true => builder.empty_move(from, to),
                        false => builder.edge(from, symbol, to),
                    };
                }
            }
        }
    }
    builder.build()
}
