//! Writing samelang's own JSON, with one state or transition a line so that it diffs well.

use serde::Serialize;
use serde_json::{Value, json};

use super::schema::{FORMAT, StateEntry, TransitionEntry, VERSION};
use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, Kind, StateId};
use crate::format::layout::arrows;
use crate::format::refusal::surrogate;

pub(in crate::format) fn write(automaton: &Automaton) -> String {
    let kind = automaton.kind();
    let alphabet: Value = automaton.alphabet().iter().map(symbol_value).collect();
    let states = states(automaton);
    let transitions = transitions(automaton);
    format!(
        r#"{{
  "format": "{FORMAT}",
  "version": {VERSION},
  "kind": "{kind}",
  "alphabet": {alphabet},
  "states": {states},
  "transitions": {transitions}
}}
"#
    )
}

fn states(automaton: &Automaton) -> String {
    let mut list = List::default();
    for state in StateId::all(automaton.drawn) {
        list.push(&StateEntry {
            name: &*automaton.name(state),
            start: automaton.starts().binary_search(&state).is_ok(),
            accepting: automaton.is_accepting(state),
            output: automaton.state_output(state),
            position: automaton.positions.get(state.index()).copied(),
        });
    }
    list.finish()
}

fn transitions(automaton: &Automaton) -> String {
    let mut list = List::default();
    for arrow in arrows(automaton) {
        let from = automaton.name(arrow.from);
        let to = automaton.name(arrow.to);
        let mut entry = TransitionEntry {
            from: &*from,
            read: label_value(automaton, &arrow.label),
            to: &*to,
            output: None,
        };
        if automaton.kind() == Kind::Mealy {
            for output in automaton.edge_outputs(arrow.last) {
                entry.output = Some(output);
                list.push(&entry);
            }
        } else {
            list.push(&entry);
        }
    }
    list.finish()
}

/// One symbol alone, or else a list.
fn label_value(automaton: &Automaton, label: &[Letter]) -> Value {
    let value = |&letter: &Letter| symbol_value(automaton.alphabet.symbol(letter));
    match label {
        [only] => value(only),
        _ => label.iter().map(value).collect(),
    }
}

fn symbol_value(symbol: &Symbol) -> Value {
    match surrogate(symbol) {
        Some(code) => json!({ "code_point": code }),
        None => json!(symbol.to_string()),
    }
}

/// A JSON list with each item on a line of its own.
#[derive(Default)]
struct List {
    text: String,
}

impl List {
    fn push(&mut self, item: &impl Serialize) {
        self.text += if self.text.is_empty() {
            "[\n    "
        } else {
            ",\n    "
        };
        self.text += &serde_json::to_string(item).expect("names and finite numbers can be written");
    }

    fn finish(self) -> String {
        if self.text.is_empty() {
            "[]".to_owned()
        } else {
            self.text + "\n  ]"
        }
    }
}
