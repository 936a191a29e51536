//! The triangular table of distinguishable pairs.

use serde::Serialize;

use super::subject::Subject;
use crate::alphabet::Word;
use crate::automaton::{Automaton, StateId};
use crate::equivalence::table::Table;
use crate::error::Result;
use crate::question::{Expect, Options};

/// The filled table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Triangle {
    /// The states.
    pub states: Vec<String>,
    /// One cell for each two states, row by row: each state with each one before it.
    pub cells: Vec<Cell>,
    /// The classes of states whose cells stay unmarked.
    pub classes: Vec<Vec<String>>,
    /// For two automata, the cell of their start states.
    pub starts: Option<Cell>,
}

/// Two states, and what tells them apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// The states.
    pub pair: [String; 2],
    /// The round in which they are marked, which is the length of the word. `None` if they are
    /// equivalent.
    pub round: Option<usize>,
    /// The least word on which they disagree.
    pub word: Option<Word>,
}

/// Table-fill on one automaton, or on two combined.
pub fn table(automata: &[&Automaton], options: &Options) -> Result<Triangle> {
    Subject::with(automata, &[], options, |subject, budget| {
        let table = Table::fill(&subject.dfa, Expect::Same, budget)?;
        let cell = |pair: [StateId; 2]| {
            let word = table.witness(pair).map(|path| subject.witness(pair, &path));
            Cell {
                pair: pair.map(|state| subject.name(state)),
                round: word.as_ref().map(Word::len),
                word,
            }
        };
        let pairs = (StateId::all(subject.dfa.states()))
            .flat_map(|row| StateId::all(row.index()).map(move |column| [column, row]));
        Ok(Triangle {
            states: subject.names.clone(),
            cells: pairs.map(cell).collect(),
            classes: subject.grouped(&table.classes().raw),
            starts: subject.starts.first_chunk().copied().map(cell),
        })
    })
}
