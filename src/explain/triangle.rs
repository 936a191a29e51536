//! The triangular table of distinguishable pairs.

use serde::Serialize;

use super::named_dfa::NamedDfa;
use crate::alphabet::Word;
use crate::automaton::{Automaton, Pair, StateId};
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
    NamedDfa::with(automata, &[], options, |named, budget| {
        let table = Table::fill(&named.dfa, Expect::Same, budget)?;
        let mut cells = Vec::new();
        for row in StateId::all(named.dfa.states()) {
            for column in StateId::all(row.index()) {
                cells.push(cell(named, &table, [column, row]));
            }
        }
        let starts = match named.starts[..] {
            [left, right] => Some(cell(named, &table, [left, right])),
            _ => None,
        };
        Ok(Triangle {
            states: named.names(),
            cells,
            classes: named.grouped(&table.classes()),
            starts,
        })
    })
}

fn cell(named: &NamedDfa, table: &Table, pair: Pair) -> Cell {
    let word = table.witness(pair).map(|path| named.witness(pair, &path));
    Cell {
        pair: named.pair_names(pair),
        round: word.as_ref().map(Word::len),
        word,
    }
}
