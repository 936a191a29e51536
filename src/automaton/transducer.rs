//! The outputs of Moore and Mealy machines, and how they become labels of states.
//!
//! A Moore state's label is its output. A Mealy state's label is the row of outputs on its
//! transitions, so two Mealy machines agree exactly when every word leads them to equal rows. One
//! search then serves all three kinds.

use hashbrown::HashMap;

use super::{Automaton, Dfa, Edge, Interner, Kind, Label, NONE, StateId};
use crate::alphabet::{Alphabet, Letter};
use crate::limits::{Budget, Exhausted};
use crate::text::quote;

/// What a machine puts out.
#[derive(Clone, Debug)]
pub(crate) enum Outputs {
    /// By state.
    Moore(Vec<Option<String>>),
    /// By edge, sorted. An edge that was given several outputs appears once with each.
    Mealy(Vec<(Edge, String)>),
}

impl Outputs {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Moore(_) => Kind::Moore,
            Self::Mealy(_) => Kind::Mealy,
        }
    }
}

impl Automaton {
    /// The output of a state of a Moore machine.
    pub(crate) fn state_output(&self, state: StateId) -> Option<&str> {
        let Some(Outputs::Moore(outputs)) = &self.outputs else {
            return None;
        };
        outputs[state as usize].as_deref()
    }

    /// What taking an edge puts out: its own outputs in a Mealy machine, and its target's in a
    /// Moore machine.
    pub(crate) fn edge_outputs(&self, edge: Edge) -> impl Iterator<Item = &str> {
        let own = match &self.outputs {
            Some(Outputs::Mealy(outputs)) => {
                &outputs[outputs.partition_point(|(other, _)| *other < edge)..]
            }
            _ => &[],
        };
        let own = own
            .iter()
            .take_while(move |(other, _)| *other == edge)
            .map(|(_, output)| output.as_str());
        own.chain(self.state_output(edge.2))
    }

    /// Fails if a word could have several outputs. Equivalence of such machines is undecidable in
    /// general.
    pub(crate) fn require_one_output(&self) -> Result<(), Exhausted> {
        let Some(outputs) = &self.outputs else {
            return Ok(());
        };
        let twice = match outputs {
            Outputs::Mealy(edges) => edges
                .windows(2)
                .find(|pair| pair[0].0 == pair[1].0)
                .map(|pair| pair[0].0),
            Outputs::Moore(_) => None,
        };
        let choice = self
            .nfa_over(&self.alphabet)
            .first_choice()
            .or(twice.map(|edge| (edge.0, edge.1)));
        let cause = match choice.map(|(state, letter)| {
            (
                quote(&self.name(state)),
                self.alphabet().get(letter as usize),
            )
        }) {
            Some((state, Some(symbol))) => format!(
                "state {state} has a choice on {}",
                quote(&symbol.to_string())
            ),
            Some((state, None)) => format!("state {state} has an empty move"),
            None if self.starts().len() > 1 => "it has several start states".to_owned(),
            None => return Ok(()),
        };
        Err(Exhausted::Other(format!(
            "a machine with outputs must be deterministic, but {cause}"
        )))
    }
}

/// Turns Moore and Mealy machines into tables whose labels are equal exactly where their outputs
/// are.
pub(crate) struct Tabulator<'a> {
    alphabet: &'a Alphabet,
    /// Whether a label is a state's own output, or the row of its transitions' outputs.
    by_state: bool,
    outputs: HashMap<&'a str, Label>,
    rows: Interner,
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
            .unwrap_or_else(|| (0..letters as Letter).collect());
        // The sink's label is 0, so the row with no outputs must come first.
        let mut row = vec![0; letters];
        self.rows.intern(&row, budget)?;
        let (mut next, mut labels) = (Vec::new(), Vec::new());
        for state in 0..automaton.size() as StateId {
            for (slot, &column) in row.iter_mut().zip(&columns) {
                let target = automaton.targets(state, column).next();
                *slot = self.number(
                    target.and_then(|to| automaton.edge_outputs((state, column, to)).next()),
                );
                next.push(target.unwrap_or(NONE));
            }
            let own = self.number(automaton.state_output(state));
            labels.push(if self.by_state {
                own
            } else {
                self.rows.intern(&row, budget)?.0
            });
        }
        Ok(Dfa {
            letters,
            next,
            labels,
            start: automaton.starts()[0],
        })
    }

    fn number(&mut self, output: Option<&'a str>) -> Label {
        let fresh = self.outputs.len() as Label + 1;
        output.map_or(0, |output| *self.outputs.entry(output).or_insert(fresh))
    }

    /// Whether two rows have different outputs on a letter.
    pub(crate) fn differ_on(&self, [left, right]: [Label; 2], letter: Letter) -> bool {
        self.rows.get(left)[letter as usize] != self.rows.get(right)[letter as usize]
    }

    /// The letter that must follow a word to show that the labels it leads to differ, if labels are
    /// rows.
    pub(crate) fn last_letter(&self, labels: [Label; 2]) -> Option<Letter> {
        (0..self.alphabet.len() as Letter)
            .find(|&letter| !self.by_state && self.differ_on(labels, letter))
    }
}
