//! How the outputs of Moore and Mealy machines become labels of states.
//!
//! A Moore state's label is its output. A Mealy state's label is the row of outputs on its
//! transitions, so two Mealy machines agree exactly when every word leads them to equal rows. One
//! search then serves all three kinds.

use hashbrown::HashMap;

use super::{Automaton, Dfa, EPSILON, Edge, Interner, Kind, Label, Outputs, StateId};
use crate::alphabet::{Alphabet, Letter};
use crate::limits::{Budget, Exhausted};
use crate::text::quote;

impl Automaton {
    /// The output of a state of a Moore machine.
    pub(crate) fn state_output(&self, state: StateId) -> Option<&str> {
        match &self.outputs {
            Some(Outputs::Moore(outputs)) => outputs[state].as_deref(),
            _ => None,
        }
    }

    /// What taking an edge puts out: its own outputs in a Mealy machine, and its target's in a
    /// Moore machine.
    pub(crate) fn edge_outputs(&self, edge: Edge) -> impl Iterator<Item = &str> {
        let by_edge = match &self.outputs {
            Some(Outputs::Mealy(outputs)) => outputs.as_slice(),
            _ => &[],
        };
        let first = by_edge.partition_point(|(other, _)| *other < edge);
        by_edge[first..]
            .iter()
            .take_while(move |(other, _)| *other == edge)
            .map(|(_, output)| output.as_str())
            .chain(self.state_output(edge.to))
    }

    /// Fails if a word could have several outputs. Equivalence of such machines is undecidable in
    /// general.
    pub(crate) fn require_one_output(&self) -> Result<(), Exhausted> {
        if self.outputs.is_none() {
            return Ok(());
        }
        let choice = self.nfa_over(&self.alphabet).first_choice();
        let cause = match choice.or_else(|| self.first_choice_of_output()) {
            Some((state, EPSILON)) => {
                format!("state {} has an empty move", quote(&self.name(state)))
            }
            Some((state, letter)) => {
                let symbol = quote(&self.alphabet.symbol(letter).to_string());
                format!(
                    "state {} has a choice on {symbol}",
                    quote(&self.name(state))
                )
            }
            None if self.starts().len() > 1 => "it has several start states".to_owned(),
            None => return Ok(()),
        };
        Err(Exhausted::Other(format!(
            "a machine with outputs must be deterministic, but {cause}"
        )))
    }

    /// The state and the letter of an edge that has two outputs.
    fn first_choice_of_output(&self) -> Option<(StateId, Letter)> {
        let Some(Outputs::Mealy(outputs)) = &self.outputs else {
            return None;
        };
        for [(edge, _), (next, _)] in outputs.array_windows() {
            if edge == next {
                return Some((edge.from, edge.letter));
            }
        }
        None
    }
}

/// Turns Moore and Mealy machines into tables whose labels are equal exactly where their outputs
/// are.
pub(crate) struct Tabulator<'a> {
    alphabet: &'a Alphabet,
    /// Whether a label is a state's own output, or the row of its transitions' outputs.
    by_state: bool,
    outputs: HashMap<&'a str, Label>,
    /// Rows of the numbers in `outputs`.
    rows: Interner<Label, Label>,
}

impl<'a> Tabulator<'a> {
    /// With [`Kind::Mealy`], a Moore machine is read as putting out each state's output on the way
    /// in.
    pub(crate) fn new(alphabet: &'a Alphabet, kind: Kind) -> Self {
        Self {
            alphabet,
            by_state: kind == Kind::Moore,
            outputs: HashMap::new(),
            rows: Interner::default(),
        }
    }

    /// The table of a machine, with the same state numbers.
    pub(crate) fn tabulate(
        &mut self,
        automaton: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Dfa, Exhausted> {
        automaton.require_one_output()?;
        automaton.make_room(budget);
        let letters = self.alphabet.len();
        budget.allocate(automaton.size() * letters * size_of::<StateId>())?;
        let columns = automaton
            .columns(self.alphabet)
            .unwrap_or_else(|| Letter::all(letters).collect());
        // The sink has the first label, so the row with no outputs must come first.
        let mut row = vec![Label::REJECT; letters];
        self.rows.intern(&row, budget)?;

        let mut dfa = Dfa::without_states(letters);
        dfa.start = automaton.starts()[0];
        for from in StateId::all(automaton.size()) {
            row.clear();
            for &letter in &columns {
                let target = automaton.targets(from, letter).next();
                let edge = target.map(|to| Edge { from, letter, to });
                let output = edge.and_then(|edge| automaton.edge_outputs(edge).next());
                row.push(self.number(output));
                dfa.next.push(target.unwrap_or(StateId::NONE));
            }
            let own = self.number(automaton.state_output(from));
            if self.by_state {
                dfa.labels.push(own);
            } else {
                dfa.labels.push(self.rows.intern(&row, budget)?.0);
            }
        }
        Ok(dfa)
    }

    fn number(&mut self, output: Option<&'a str>) -> Label {
        let Some(output) = output else {
            return Label::REJECT;
        };
        let fresh = Label::new(self.outputs.len() + 1);
        *self.outputs.entry(output).or_insert(fresh)
    }

    /// Whether two rows have different outputs on a letter.
    pub(crate) fn differ_on(&self, [left, right]: [Label; 2], letter: Letter) -> bool {
        self.rows.get(left)[letter.index()] != self.rows.get(right)[letter.index()]
    }

    /// The letter that must follow a word to show that the labels it leads to differ, if labels are
    /// rows.
    pub(crate) fn last_letter(&self, labels: [Label; 2]) -> Option<Letter> {
        if self.by_state {
            return None;
        }
        Letter::all(self.alphabet.len()).find(|&letter| self.differ_on(labels, letter))
    }
}
