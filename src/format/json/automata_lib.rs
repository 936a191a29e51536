//! The arguments of automata-lib's `DFA` and `NFA`, and TheorieLearn's form of them. A label is one
//! symbol.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::source::Source;
use super::values::{Entries, Name};
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::format::symbols::doubt;
use crate::text::quote;

/// The keys that make no difference. A missing transition rejects, whether or not the library was
/// told to allow one.
const HARMLESS: [&str; 4] = ["allow_partial", "name", "description", "comment"];

#[derive(Deserialize)]
struct File {
    states: Vec<Name>,
    input_symbols: Vec<Name>,
    /// By source, and then by label.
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
    let (file, unread) = source.parse_with_unread::<File>(&HARMLESS)?;
    let mut builder = Builder::new();
    unread.warn(&mut builder);
    add_states(&file, &mut builder)?;
    let labels = Labels::of(&file);
    for &symbol in &labels.symbols {
        if labels.is_empty_move(symbol) {
            continue;
        }
        builder.symbol(symbol);
        if let Some(doubt) = doubt(symbol) {
            builder.warn(doubt);
        }
    }
    for (name, row) in file.transitions.iter() {
        add_row(name, row, &labels, &mut builder)?;
    }
    builder.build()
}

fn add_states(file: &File, builder: &mut Builder) -> Result<()> {
    for name in file.states.iter().map(Name::as_str) {
        if builder.find(name).is_some() {
            return Err(Error::syntax(format!(
                "\"states\" lists {} twice",
                quote(name)
            )));
        }
        builder.state(name);
    }
    for name in file.initial_state.names() {
        let state = find_state(builder, name.as_str(), "initial_state")?;
        builder.start(state);
    }
    for name in &file.final_states {
        let state = find_state(builder, name.as_str(), "final_states")?;
        builder.accept(state);
    }
    Ok(())
}

/// The state with a name that stands under `key`.
fn find_state(builder: &Builder, name: &str, key: &str) -> Result<State> {
    builder.find(name).ok_or_else(|| {
        let name = quote(name);
        Error::syntax(format!(
            "\"{key}\" names the state {name}, which is not in \"states\""
        ))
    })
}

/// Adds the transitions from the state called `name`.
fn add_row(
    name: &str,
    row: &Entries<States>,
    labels: &Labels,
    builder: &mut Builder,
) -> Result<()> {
    let from = find_state(builder, name, "transitions")?;
    for (label, targets) in row.iter() {
        let items = labels.items(label);
        if let Some(unknown) = items.iter().find(|item| !labels.is_known(item)) {
            return Err(Error::syntax(format!(
                "state {} reads {}, which is not in \"input_symbols\"",
                quote(name),
                quote(unknown)
            )));
        }
        if labels.empty_is_guessed && items.contains(&labels.empty) {
            let warning = "\"e\" was read as an empty move; set \"epsilon_symbol\" to change that";
            builder.warn(warning.to_owned());
        }
        for target in targets.names() {
            let to = find_state(builder, target.as_str(), "transitions")?;
            for &item in &items {
                if labels.is_empty_move(item) {
                    builder.empty_move(from, to);
                } else {
                    builder.edge(from, item, to);
                }
            }
        }
    }
    Ok(())
}

/// What the labels of one file mean.
struct Labels<'a> {
    symbols: BTreeSet<&'a str>,
    /// What stands for an empty move, besides the empty label.
    empty: &'a str,
    empty_is_guessed: bool,
    /// Whether a label may list several symbols, separated by commas.
    has_lists: bool,
}

impl<'a> Labels<'a> {
    fn of(file: &'a File) -> Self {
        // A list of start states is the mark of TheorieLearn's editor, whose empty move is `e`
        // unless it says otherwise.
        let is_from_editor = matches!(file.initial_state, States::Many(_));
        let default_empty = if is_from_editor { "e" } else { "" };
        Self {
            symbols: file.input_symbols.iter().map(Name::as_str).collect(),
            empty: file.epsilon_symbol.as_deref().unwrap_or(default_empty),
            empty_is_guessed: is_from_editor && file.epsilon_symbol.is_none(),
            has_lists: is_from_editor,
        }
    }

    fn is_empty_move(&self, item: &str) -> bool {
        item.is_empty() || item == self.empty
    }

    fn is_known(&self, item: &str) -> bool {
        self.is_empty_move(item) || self.symbols.contains(item)
    }

    /// The label itself, or the items of the list that it is.
    fn items<'b>(&self, label: &'b str) -> Vec<&'b str> {
        if self.has_lists && !self.is_known(label) {
            let items: Vec<&str> = label.split(',').map(str::trim).collect();
            if !items.contains(&"") {
                return items;
            }
        }
        vec![label]
    }
}
