//! Collecting edges between numbered states.
//!
//! Large files are nearly always DFAs with dense numbers, so edges go straight into the final
//! table. An edge that does not fit there is put aside, and then the machine is built the general
//! way.

use index_vec::{IndexVec, index_vec};

use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::{Automaton, Dfa, EPSILON, Edge, Graph, Label, Names, Nfa, StateId};
use crate::id::IdSlice;

/// The table gets a column for a new letter only while it has fewer cells than this, since every
/// row has to move.
const SMALL_TABLE: usize = 1 << 12;

const MAX_WIDTH: usize = 256;

/// The table never has more cells than this, however large the file.
const MAX_CELLS: usize = 1 << 29;

/// An edge between states as the file numbers them.
#[derive(Clone, Copy)]
struct NumberedEdge {
    from: u64,
    letter: Letter,
    to: u64,
}

/// The edges and final states so far. Letters are numbered in order of appearance until the end.
pub(super) struct Edges {
    symbols: IndexVec<Letter, Symbol>,
    /// A row of `width` targets for each state number, with [`StateId::NONE`] for no edge.
    table: Vec<StateId>,
    width: usize,
    /// No state number may make the table larger than the file.
    max_cells: usize,
    highest_target: StateId,
    /// Empty moves, second targets, and edges whose letter or state is beyond the table.
    aside: Vec<NumberedEdge>,
    /// One bit for each state that could be in the table.
    final_bits: Vec<u64>,
    /// The final states beyond those bits.
    far_finals: Vec<u64>,
}

impl Edges {
    pub(super) fn new(file_size: usize) -> Self {
        let max_cells = (file_size / size_of::<StateId>() + 64).min(MAX_CELLS);
        Self {
            symbols: IndexVec::new(),
            // The line for an edge of a large file is at least three times the size of its cell.
            table: Vec::with_capacity(max_cells / 3),
            width: 0,
            max_cells,
            highest_target: StateId::new(0),
            aside: Vec::new(),
            final_bits: vec![0; max_cells.div_ceil(64)],
            far_finals: Vec::new(),
        }
    }

    pub(super) fn symbols(&self) -> &IdSlice<Letter, Symbol> {
        &self.symbols
    }

    pub(super) fn add_letter(&mut self, symbol: Symbol) -> Letter {
        let has_every_letter = self.width == self.symbols.len();
        if has_every_letter && self.table.len() < SMALL_TABLE && self.width < MAX_WIDTH {
            self.add_column();
        }
        self.symbols.push(symbol)
    }

    fn add_column(&mut self) {
        // The table is refilled, not replaced, to keep the room that was reserved for it.
        let narrow = self.table.clone();
        self.table.clear();
        for row in narrow.chunks(self.width.max(1)) {
            self.table.extend_from_slice(row);
            self.table.push(StateId::NONE);
        }
        self.width += 1;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, from: u64, letter: Letter, to: u64) {
        if letter.index() < self.width && from.max(to) < self.max_cells as u64 {
            let row = from as usize;
            let cell = row * self.width + letter.index();
            if cell >= self.table.len() && cell < self.max_cells {
                // A few rows to spare save most calls of `resize`.
                let rows = row + 1 + row / 1024;
                self.table.resize(rows * self.width, StateId::NONE);
            }
            if let Some(target) = self.table.get_mut(cell)
                && *target == StateId::NONE
            {
                *target = StateId::new(to as usize);
                self.highest_target = self.highest_target.max(*target);
                return;
            }
        }
        // An empty move that goes nowhere only names the start state, or shows how empty moves are
        // written.
        if letter != EPSILON || from != to {
            self.aside.push(NumberedEdge { from, letter, to });
        }
    }

    #[inline(always)]
    pub(super) fn accept(&mut self, state: u64) {
        if let Ok(index) = usize::try_from(state / 64)
            && let Some(word) = self.final_bits.get_mut(index)
        {
            *word |= 1 << (state % 64);
        } else {
            self.far_finals.push(state);
        }
    }

    /// The numbers of the final states.
    fn finals(&self) -> impl Iterator<Item = u64> + '_ {
        let words = self.final_bits.iter().enumerate();
        let near = words.flat_map(|(index, &word)| set_bits(word, 64 * index as u64));
        near.chain(self.far_finals.iter().copied())
    }

    /// The automaton. Edges on the symbol `empty` become empty moves.
    pub(super) fn finish(mut self, start: u64, empty: Option<Symbol>) -> Automaton {
        let symbols = self.symbols.iter();
        let alphabet = Alphabet::new(
            symbols
                .filter(|&symbol| Some(symbol) != empty.as_ref())
                .cloned(),
        );
        // For each letter in order of appearance, the alphabet's.
        let letters: IndexVec<Letter, Letter> = self
            .symbols
            .iter()
            .map(|symbol| alphabet.letter(symbol).unwrap_or(EPSILON))
            .collect();
        if empty.is_none()
            && let Some(dfa) = self.take_dfa(start, &letters)
        {
            return Automaton::new(alphabet, Graph::Table(dfa), Names::Numbered(""));
        }
        self.into_nfa(start, alphabet, &letters)
    }

    /// The table itself, if every edge is in it and no state number is skipped.
    fn take_dfa(&mut self, start: u64, letters: &IdSlice<Letter, Letter>) -> Option<Dfa> {
        let width = self.width;
        if width == 0 || width != letters.len() || !self.aside.is_empty() {
            return None;
        }
        let highest_source = self.table.iter().rposition(|&to| to != StateId::NONE)? / width;
        let others = [
            start,
            highest_source as u64,
            self.highest_target.index() as u64,
        ];
        let highest = self.finals().chain(others).max()?;
        if highest >= (self.max_cells / width) as u64 {
            return None;
        }
        let states = highest as usize + 1;
        self.table.resize(states * width, StateId::NONE);
        let mut labels: IndexVec<StateId, Label> = index_vec![Label::REJECT; states];
        // `for_each` runs the nested iterator as plain loops, which `for` would not.
        self.finals()
            .for_each(|state| labels[StateId::new(state as usize)] = Label::ACCEPT);
        if !self.mentions_every_state(&labels) {
            return None;
        }
        self.sort_columns(letters);
        Some(Dfa {
            letters: width,
            next: std::mem::take(&mut self.table),
            labels,
            start: StateId::new(start as usize),
        })
    }

    /// Whether each row of the table is that of a final state, a source or a target.
    fn mentions_every_state(&self, labels: &IdSlice<StateId, Label>) -> bool {
        let has_own_line = || {
            let rows = self.table.chunks(self.width).zip(labels);
            rows.map(|(row, label)| label.accepts() || row.iter().any(|&to| to != StateId::NONE))
        };
        // The usual case needs neither memory nor a look at the targets.
        if has_own_line().all(|has_line| has_line) {
            return true;
        }
        let mut is_mentioned: IndexVec<StateId, bool> = has_own_line().collect();
        for &to in &self.table {
            if to != StateId::NONE {
                is_mentioned[to] = true;
            }
        }
        is_mentioned.iter().all(|&is_mentioned| is_mentioned)
    }

    /// Moves each column to the place of its letter in the alphabet.
    fn sort_columns(&mut self, letters: &IdSlice<Letter, Letter>) {
        if letters.iter().is_sorted() {
            return;
        }
        let mut old_row = vec![StateId::NONE; self.width];
        for row in self.table.chunks_mut(self.width) {
            old_row.copy_from_slice(row);
            for (letter, &to) in letters.iter().zip(&old_row) {
                row[letter.index()] = to;
            }
        }
    }

    /// The general way, for any edges and any state numbers.
    fn into_nfa(
        mut self,
        start: u64,
        alphabet: Alphabet,
        letters: &IdSlice<Letter, Letter>,
    ) -> Automaton {
        for (cell, &to) in self.table.iter().enumerate() {
            if to != StateId::NONE {
                self.aside.push(NumberedEdge {
                    from: (cell / self.width) as u64,
                    letter: Letter::new(cell % self.width),
                    to: to.index() as u64,
                });
            }
        }
        let ends = self.aside.iter().flat_map(|edge| [edge.from, edge.to]);
        let mut numbers: Vec<u64> = ends.chain(self.finals()).chain([start]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        // A state's id is the rank of its number, which needs no search if none is skipped.
        let is_dense = numbers.last() == Some(&(numbers.len() as u64 - 1));
        let state = |number: u64| {
            if is_dense {
                StateId::new(number as usize)
            } else {
                StateId::new(numbers.partition_point(|&other| other < number))
            }
        };
        let mut accepting: IndexVec<StateId, bool> = index_vec![false; numbers.len()];
        for number in self.finals() {
            accepting[state(number)] = true;
        }
        let renumber = |edge: &NumberedEdge| {
            let letter = letters.get(edge.letter).copied().unwrap_or(EPSILON);
            Edge::new(state(edge.from), letter, state(edge.to))
        };
        let edges = self.aside.iter().map(renumber).collect();
        let nfa = Nfa::new(alphabet.len(), vec![state(start)], accepting, edges);
        Automaton::from_nfa(alphabet, nfa, Names::Numbers(numbers))
    }
}

/// The positions of the bits that are set in `word`, counted from `base`.
fn set_bits(mut word: u64, base: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let lowest = word.trailing_zeros();
        word &= word - 1;
        Some(base + u64::from(lowest))
    })
}
