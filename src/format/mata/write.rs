//! An acceptor in Mata's format.

use crate::automaton::Edge;
use crate::automaton::{Automaton, StateId};
use crate::error::Result;
use crate::format::{Format, require_symbols};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Mata, |symbol| {
        !symbol.to_string().contains(char::is_control)
    })?;
    let nfa = automaton
        .nfa_over(&automaton.alphabet)
        .without_empty_moves(&mut Default::default())?;
    let (mut text, labels) = match automaton.alphabet.bits() {
        Some(bits) => ("@NFA-bits\n".to_owned(), bits.formulas()),
        None => {
            let labels: Vec<String> = automaton
                .alphabet()
                .iter()
                .map(|symbol| token(&symbol.to_string()))
                .collect();
            (
                format!("@NFA-explicit\n%Alphabet-enum {}\n", labels.join(" ")),
                labels,
            )
        }
    };
    text += "%Initial";
    text.extend(nfa.starts.iter().map(|start| format!(" q{start}")));
    text += "\n%Final";
    text.extend(
        StateId::all(nfa.states())
            .zip(&nfa.accepting)
            .filter(|(_, accepts)| **accepts)
            .map(|(state, _)| format!(" q{state}")),
    );
    text += "\n";
    text.extend(
        nfa.edges()
            .map(|Edge { from, letter, to }| format!("q{from} {} q{to}\n", labels[letter.index()])),
    );
    Ok(text)
}

fn token(name: &str) -> String {
    match name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => name.to_owned(),
        false => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}
