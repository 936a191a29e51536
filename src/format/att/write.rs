//! An acceptor as AT&T text.

use super::{BLANK_LABELS, EMPTY_LABELS, is_special};
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Edge, StateId};
use crate::error::Result;
use crate::format::{Format, require_symbols};

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    let label = |symbol: &Symbol| {
        let text = symbol.to_string();
        let is_plain = !(EMPTY_LABELS.contains(&text.as_str())
            || is_special(&text)
            || text.contains(|c: char| c.is_whitespace() || c.is_control()));
        BLANK_LABELS.iter().find(|blank| blank.1 == text).map(|blank| blank.0.to_owned()).or(is_plain.then_some(text))
    };
    require_symbols(automaton, Format::Att, |symbol| label(symbol).is_some())?;
    let automaton = &*automaton.with_one_start()?;
    let endings: Vec<String> =
        automaton.alphabet().iter().filter_map(label).map(|label| format!("\t{label}\n")).collect();
    let (start, mut digits) = (automaton.starts()[0], itoa::Buffer::new());
    let mut text = String::with_capacity(automaton.size() * (8 + 18 * endings.len().min(4)));
    let mut line = |(from, letter, to): Edge| {
        text.push_str(digits.format(from));
        text.push('\t');
        text.push_str(digits.format(to));
        text.push_str(endings.get(letter as usize).map_or("\t0\n", String::as_str));
    };
    // The first line names the start state. If that has no edge, an empty move to itself changes nothing.
    let mut first: Vec<Edge> =
        automaton.edges().skip_while(|edge| edge.0 < start).take_while(|edge| edge.0 == start).collect();
    first.extend(first.is_empty().then_some((start, crate::automaton::EPSILON, start)));
    first.into_iter().for_each(&mut line);
    automaton.edges().filter(|edge| edge.0 != start).for_each(line);
    for state in (0..automaton.size() as StateId).filter(|&state| automaton.is_accepting(state)) {
        text.push_str(digits.format(state));
        text.push('\n');
    }
    Ok(text)
}
