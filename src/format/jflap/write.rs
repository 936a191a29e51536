//! An automaton as a JFLAP 7 file, which JFLAP 8 opens too.

use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, EPSILON, Edge, Kind, StateId};
use crate::error::Result;
use crate::format::layout;
use crate::format::options::Format;
use crate::format::refusal::{cannot_hold, require_symbols};
use crate::text::markup;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Jflap, is_jflap_symbol)?;
    let kind = automaton.kind();
    let automaton = &*automaton.with_one_start()?;
    let type_name = match kind {
        Kind::Acceptor => "fa",
        Kind::Moore | Kind::Mealy => kind.name(),
    };
    let mut text =
        format!("{DECLARATION}\n<structure>\n\t<type>{type_name}</type>\n\t<automaton>\n");
    for (state, (x, y)) in StateId::all(automaton.size()).zip(layout::positions(automaton)) {
        let name = markup(&automaton.name(state));
        text += &format!("\t\t<state id=\"{state}\" name=\"{name}\"><x>{x:.1}</x><y>{y:.1}</y>");
        if automaton.starts() == [state] {
            text += "<initial/>";
        }
        if automaton.is_accepting(state) {
            text += "<final/>";
        }
        if kind == Kind::Moore {
            let Some(output) = automaton.state_output(state) else {
                return Err(cannot_hold(Format::Jflap, "a state without an output"));
            };
            text += &format!("<output>{}</output>", escaped_output(output)?);
        }
        text += "</state>\n";
    }
    for edge in automaton.edges() {
        let Edge { from, letter, to } = edge;
        let label = escaped_label(automaton, letter);
        let head = format!("\t\t<transition><from>{from}</from><to>{to}</to><read>{label}</read>");
        if kind == Kind::Acceptor {
            text += &format!("{head}</transition>\n");
        }
        for output in automaton.edge_outputs(edge) {
            let output = escaped_output(output)?;
            text += &format!("{head}<transout>{output}</transout></transition>\n");
        }
    }
    text += "\t</automaton>\n</structure>\n";
    Ok(text)
}

/// Whether XML 1.0 allows a character.
fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// A symbol of JFLAP's is one UTF-16 unit.
fn is_jflap_symbol(symbol: &Symbol) -> bool {
    let character = symbol.code_point().and_then(char::from_u32);
    character.is_some_and(|c| is_xml_char(c) && c.len_utf16() == 1)
}

fn escaped_label(automaton: &Automaton, letter: Letter) -> String {
    if letter == EPSILON {
        return String::new();
    }
    let label = automaton.alphabet.symbol(letter).to_string();
    // JFLAP takes any label with a bracket for a range.
    if label == "[" && automaton.kind() == Kind::Acceptor {
        return "[[-[]".to_owned();
    }
    markup(&label)
}

fn escaped_output(output: &str) -> Result<String> {
    if !output.chars().all(is_xml_char) {
        return Err(cannot_hold(
            Format::Jflap,
            "an output with a control character",
        ));
    }
    Ok(markup(output))
}
