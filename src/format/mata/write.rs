//! An acceptor in Mata's format.

use super::lists::is_plain_name;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Edge};
use crate::error::Result;
use crate::format::options::Format;
use crate::format::refusal::require_symbols;
use crate::limits::Budget;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    let fits_on_a_line = |symbol: &Symbol| !symbol.to_string().contains(char::is_control);
    require_symbols(automaton, Format::Mata, fits_on_a_line)?;
    let nfa = automaton
        .nfa_over(&automaton.alphabet)
        .without_empty_moves(&mut Budget::default())?;
    let mut text = String::new();
    let labels: Vec<String>;
    if let Some(bits) = automaton.alphabet.bits() {
        labels = bits.formulas();
        text += "@NFA-bits\n";
    } else {
        labels = automaton.alphabet().iter().map(token).collect();
        text += &format!("@NFA-explicit\n%Alphabet-enum {}\n", labels.join(" "));
    }
    text += "%Initial";
    for start in &nfa.starts {
        text += &format!(" q{start}");
    }
    text += "\n%Final";
    for state in nfa.finals() {
        text += &format!(" q{state}");
    }
    text += "\n";
    for Edge { from, letter, to } in nfa.edges() {
        text += &format!("q{from} {} q{to}\n", labels[letter.index()]);
    }
    Ok(text)
}

/// A symbol as one word, in double quotes unless it is a plain name.
fn token(symbol: &Symbol) -> String {
    let name = symbol.to_string();
    if is_plain_name(&name) {
        return name;
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{escaped}\"")
}
