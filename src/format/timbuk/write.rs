//! An acceptor in Timbuk's format.

use index_vec::IndexVec;

use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, Edge, StateId};
use crate::error::Result;
use crate::format::options::Format;
use crate::format::refusal::require_symbols;
use crate::limits::Budget;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Timbuk, is_word)?;
    let nfa = automaton
        .nfa_over(&automaton.alphabet)
        .without_empty_moves(&mut Budget::default())?;
    let symbols: IndexVec<Letter, String> =
        automaton.alphabet().iter().map(Symbol::to_string).collect();
    // The symbol that marks start states must differ from all others.
    let mut leaf = "x".to_owned();
    while symbols.contains(&leaf) {
        leaf.push('x');
    }

    let mut text = String::from("Ops");
    for symbol in &symbols {
        text += &format!(" {symbol}:1");
    }
    text += &format!(" {leaf}:0\n\nAutomaton A\nStates");
    for state in StateId::all(nfa.states()) {
        text += &format!(" q{state}");
    }
    text += "\nFinal States";
    for state in nfa.finals() {
        text += &format!(" q{state}");
    }
    text += "\nTransitions\n";
    for start in &nfa.starts {
        text += &format!("{leaf} -> q{start}\n");
    }
    for Edge { from, letter, to } in nfa.edges() {
        text += &format!("{}(q{from}) -> q{to}\n", symbols[letter]);
    }
    Ok(text)
}

fn is_word(symbol: &Symbol) -> bool {
    symbol
        .to_string()
        .chars()
        .all(|c| c.is_alphanumeric() || "_!&.+".contains(c))
}
