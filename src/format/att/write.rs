//! An acceptor as AT&T text.

use super::labels::{BLANK_LABELS, EMPTY_LABELS, is_number, is_special};
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, EPSILON, Edge, StateId};
use crate::error::Result;
use crate::format::{Format, require_symbols};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    let label = |symbol: &Symbol| {
        let text = symbol.to_string();
        let is_plain = !(EMPTY_LABELS.contains(&text.as_str())
            || is_special(&text)
            || text.contains(|c: char| c.is_whitespace() || c.is_control()));
        BLANK_LABELS
            .iter()
            .find(|blank| blank.1 == text)
            .map(|blank| blank.0.to_owned())
            .or(is_plain.then_some(text))
    };
    require_symbols(automaton, Format::Att, |symbol| label(symbol).is_some())?;
    let automaton = &*automaton.with_one_start()?;
    let endings: Vec<String> = automaton
        .alphabet()
        .iter()
        .filter_map(label)
        .map(|label| format!("\t{label}\n"))
        .collect();
    // Numbers stay as fstcompile reads them without a symbol table, where 0 can only be the empty
    // move.
    let has_zero = automaton.alphabet().contains(&'0'.into());
    let is_numeric = !has_zero
        && automaton
            .alphabet()
            .iter()
            .all(|symbol| is_number(&symbol.to_string()));
    let empty_ending = if is_numeric { "\t0\n" } else { "\t<eps>\n" };
    let (start, mut digits) = (automaton.starts()[0], itoa::Buffer::new());
    let mut text = String::with_capacity(automaton.size() * (8 + 18 * endings.len().min(4)));
    let mut line = |Edge { from, letter, to }: Edge| {
        text.push_str(digits.format(from.raw()));
        text.push('\t');
        text.push_str(digits.format(to.raw()));
        text.push_str(
            endings
                .get(letter.index())
                .map_or(empty_ending, String::as_str),
        );
    };
    // The first line names the start state. An empty move to itself changes nothing, so one stands
    // in if it has no edge, and one shows that 0 is the digit.
    let mut first: Vec<Edge> = automaton
        .edges()
        .skip_while(|edge| edge.from < start)
        .take_while(|edge| edge.from == start)
        .collect();
    if first.is_empty() || has_zero {
        first.push(Edge {
            from: start,
            letter: EPSILON,
            to: start,
        });
    }
    first.into_iter().for_each(&mut line);
    automaton
        .edges()
        .filter(|edge| edge.from != start)
        .for_each(line);
    for state in StateId::all(automaton.size()).filter(|&state| automaton.is_accepting(state)) {
        text.push_str(digits.format(state.raw()));
        text.push('\n');
    }
    Ok(text)
}
