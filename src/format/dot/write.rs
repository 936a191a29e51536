//! An automaton as DOT, in the form that LearnLib and AALpy read.
//!
//! Where a label alone would be read back differently, the attributes `symbol` and `output` give
//! the exact text.

use super::labels::{entity, items};
use crate::automaton::{Automaton, EPSILON, Edge, Kind, StateId};
use crate::error::Result;
use crate::format::options::Format;
use crate::format::refusal::require_symbols;
use crate::format::symbols::is_empty_word;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Dot, |_| true)?;
    let kind = automaton.kind();
    let mut text = format!("digraph automaton {{\n  samelang={kind};\n  rankdir=LR;\n");
    for state in StateId::all(automaton.size()) {
        text += &format!("  s{state} [{}];\n", state_attributes(automaton, state));
    }
    for edge in automaton.edges() {
        let Edge { from, letter, to } = edge;
        let symbol = (letter != EPSILON).then(|| automaton.alphabet.symbol(letter).to_string());
        let symbol = symbol.as_deref();
        if kind == Kind::Mealy {
            for output in automaton.edge_outputs(edge) {
                text += &format!(
                    "  s{from} -> s{to} [{}];\n",
                    mealy_attributes(symbol, output)
                );
            }
        } else {
            text += &format!("  s{from} -> s{to} [{}];\n", edge_attributes(symbol));
        }
    }
    for (number, start) in automaton.starts().iter().enumerate() {
        text += &format!("  __start{number} [label=\"\", shape=none];\n");
        text += &format!("  __start{number} -> s{start} [label=\"\"];\n");
    }
    text += "}\n";
    Ok(text)
}

fn state_attributes(automaton: &Automaton, state: StateId) -> String {
    let name = automaton.name(state);
    let fits_record = |text: &str| {
        text.chars()
            .all(|c| c.is_alphanumeric() || "_-.+".contains(c))
    };
    match automaton.state_output(state) {
        Some(output) if fits_record(&name) && fits_record(output) => {
            format!("label=\"{name}|{output}\", shape=record, style=rounded")
        }
        Some(output) => {
            let label = quoted(&format!("{name} / {output}"));
            format!("label={label}, output={}, shape=box", quoted(output))
        }
        // A name with a slash would be taken for an output.
        None if automaton.kind() == Kind::Moore && name.contains('/') => "shape=box".to_owned(),
        None if automaton.is_accepting(state) => {
            format!("label={}, shape=doublecircle", quoted(&name))
        }
        None => format!("label={}, shape=circle", quoted(&name)),
    }
}

/// `symbol` is `None` for an empty move.
fn edge_attributes(symbol: Option<&str>) -> String {
    let label = quoted(symbol.unwrap_or("ε"));
    match symbol {
        Some(symbol) if !reads_back(symbol) => format!("label={label}, symbol={label}"),
        _ => format!("label={label}"),
    }
}

fn mealy_attributes(symbol: Option<&str>, output: &str) -> String {
    let label = format!("{}/{output}", symbol.unwrap_or("ε"));
    let label_is_enough = symbol.is_none_or(reads_back)
        && is_one_trimmed_line(output)
        && label.matches('/').count() == 1
        && items(&label, &[',']).len() == 1;
    let label = quoted(&label);
    if label_is_enough {
        return format!("label={label}");
    }
    let symbol = quoted(symbol.unwrap_or_default());
    format!("label={label}, symbol={symbol}, output={}", quoted(output))
}

/// Whether a label of just this symbol is read as this symbol.
fn reads_back(symbol: &str) -> bool {
    is_one_trimmed_line(symbol) && !is_empty_word(symbol) && items(symbol, &[',']) == [symbol]
}

fn is_one_trimmed_line(text: &str) -> bool {
    text.trim() == text && !text.contains('\n')
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for (offset, c) in text.char_indices() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '&' if entity(&text[offset..]).is_some() => quoted += "&amp;",
            _ if c.is_control() => quoted += &format!("&#{};", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
