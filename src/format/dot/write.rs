//! An automaton as DOT, in the form that LearnLib and AALpy read.
//!
//! Where a label alone would be read back differently, the attributes `symbol` and `output` give
//! the exact text.

use super::labels::{entity, items};
use crate::automaton::Edge;
use crate::automaton::{Automaton, Kind, StateId};
use crate::error::Result;
use crate::format::symbols::is_empty_word;
use crate::format::{Format, require_symbols};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Dot, |_| true)?;
    let mut lines = vec![format!(
        "digraph automaton {{\n  samelang={};\n  rankdir=LR;",
        automaton.kind()
    )];
    for state in StateId::all(automaton.size()) {
        let name = automaton.name(state);
        let is_plain = |text: &str| {
            text.chars()
                .all(|c| c.is_alphanumeric() || "_-.+".contains(c))
        };
        let attributes = match automaton.state_output(state) {
            Some(output) if is_plain(&name) && is_plain(output) => {
                format!("label=\"{name}|{output}\", shape=record, style=rounded")
            }
            Some(output) => {
                format!(
                    "label={}, output={}, shape=box",
                    quoted(&format!("{name} / {output}")),
                    quoted(output)
                )
            }
            // A name with a slash would be taken for an output.
            None if automaton.kind() == Kind::Moore && name.contains('/') => "shape=box".to_owned(),
            None => format!(
                "label={}, shape={}circle",
                quoted(&name),
                if automaton.is_accepting(state) {
                    "double"
                } else {
                    ""
                }
            ),
        };
        lines.push(format!("  s{state} [{attributes}];"));
    }
    for edge @ Edge { from, letter, to } in automaton.edges() {
        let symbol = automaton
            .alphabet()
            .get(letter.index())
            .map(ToString::to_string);
        let input = symbol.as_deref().unwrap_or("ε");
        let is_plain = |text: &str| text.trim() == text && !text.contains('\n');
        let is_exact = is_plain(input)
            && symbol.is_some() != is_empty_word(input)
            && items(input, &[',']) == [input];
        let exact = || format!(", symbol={}", quoted(symbol.as_deref().unwrap_or_default()));
        if automaton.kind() != Kind::Mealy {
            lines.push(format!(
                "  s{from} -> s{to} [label={}{}];",
                quoted(input),
                if is_exact { String::new() } else { exact() }
            ));
            continue;
        }
        for output in automaton.edge_outputs(edge) {
            let label = format!("{input}/{output}");
            let is_exact = is_exact
                && is_plain(output)
                && label.matches('/').count() == 1
                && items(&label, &[',']).len() == 1;
            let more = if is_exact {
                String::new()
            } else {
                format!("{}, output={}", exact(), quoted(output))
            };
            lines.push(format!(
                "  s{from} -> s{to} [label={}{more}];",
                quoted(&label)
            ));
        }
    }
    for (number, start) in automaton.starts().iter().enumerate() {
        lines.push(format!("  __start{number} [label=\"\", shape=none];\n  __start{number} -> s{start} [label=\"\"];"));
    }
    lines.push("}\n".to_owned());
    Ok(lines.join("\n"))
}

fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for (at, c) in text.char_indices() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' if entity(&text[at..]).is_some() => out.push_str("&amp;"),
            _ if c.is_control() => out.push_str(&format!("&#{};", u32::from(c))),
            _ => out.push(c),
        }
    }
    out + "\""
}
