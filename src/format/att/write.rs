//! An acceptor as AT&T text.

use index_vec::IndexVec;

use super::labels::{EMPTY_LABELS, escape, is_number, is_special};
use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, EPSILON, Edge, StateId};
use crate::error::Result;
use crate::format::options::Format;
use crate::format::refusal::require_symbols;

pub(in crate::format) fn write(automaton: &Automaton) -> Result<String> {
    require_symbols(automaton, Format::Att, |symbol| label(symbol).is_some())?;
    let automaton = &*automaton.with_one_start()?;
    let start = automaton.starts()[0];
    let has_zero = automaton.alphabet().contains(&'0'.into());
    let mut writer = Writer::new(automaton, has_zero);

    // The first line names the start state. An empty move to itself changes nothing, so one stands
    // in if it has no edge, and one shows that 0 is the digit.
    let start_edges = automaton
        .edges()
        .skip_while(|edge| edge.from < start)
        .take_while(|edge| edge.from == start);
    for edge in start_edges {
        writer.edge(edge);
    }
    if writer.text.is_empty() || has_zero {
        writer.edge(Edge::new(start, EPSILON, start));
    }
    for edge in automaton.edges() {
        if edge.from != start {
            writer.edge(edge);
        }
    }
    for state in StateId::all(automaton.size()) {
        if automaton.is_accepting(state) {
            writer.state(state);
            writer.text.push('\n');
        }
    }
    Ok(writer.text)
}

/// The label for a symbol, unless it would be read back as something else.
fn label(symbol: &Symbol) -> Option<String> {
    let text = symbol.to_string();
    if let Some(escaped) = escape(&text) {
        return Some(escaped.to_owned());
    }
    let is_reserved = EMPTY_LABELS.contains(&text.as_str()) || is_special(&text);
    if is_reserved || text.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return None;
    }
    Some(text)
}

/// Writes lines without `format!`, since there may be millions.
struct Writer {
    text: String,
    digits: itoa::Buffer,
    /// All that follows the target on the line of an edge.
    endings: IndexVec<Letter, String>,
    empty_ending: &'static str,
}

impl Writer {
    fn new(automaton: &Automaton, has_zero: bool) -> Self {
        let symbols = automaton.alphabet();
        let labels = symbols.iter().filter_map(label);
        // Numbers stay as fstcompile reads them without a symbol table, where 0 can only be the
        // empty move.
        let is_numeric = !has_zero && symbols.iter().all(|symbol| is_number(&symbol.to_string()));
        // A guess: a line of 8 bytes if it is final, and of 18 for each of up to four edges.
        let bytes_per_state = 8 + 18 * symbols.len().min(4);
        Self {
            text: String::with_capacity(automaton.size() * bytes_per_state),
            digits: itoa::Buffer::new(),
            endings: labels.map(|label| format!("\t{label}\n")).collect(),
            empty_ending: if is_numeric { "\t0\n" } else { "\t<eps>\n" },
        }
    }

    #[inline]
    fn state(&mut self, state: StateId) {
        self.text.push_str(self.digits.format(state.raw()));
    }

    #[inline]
    fn edge(&mut self, edge: Edge) {
        self.state(edge.from);
        self.text.push('\t');
        self.state(edge.to);
        match self.endings.get(edge.letter) {
            Some(ending) => self.text.push_str(ending),
            None => self.text.push_str(self.empty_ending),
        }
    }
}
