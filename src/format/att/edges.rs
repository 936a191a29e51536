//! Collecting edges between numbered states.
//!
//! Large files are nearly always DFAs with dense numbers, so edges go straight into the final
//! table. An edge that does not fit there is put aside, and then the machine is built the general
//! way.

use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::Edge;
use crate::automaton::Label;
use crate::automaton::{Automaton, Dfa, EPSILON, Graph, Names, Nfa, StateId};
use index_vec::index_vec;

/// The table is laid out afresh for a new letter only while it has fewer cells than this.
const SMALL_TABLE: usize = 1 << 12;

pub(super) struct Edges {
    /// By letter, in order of appearance.
    pub(super) symbols: Vec<Symbol>,
    width: usize,
    table: Vec<StateId>,
    /// No state number may make the table larger than the file.
    max_cells: usize,
    highest_target: StateId,
    aside: Vec<(u64, Letter, u64)>,
    /// One bit for each state that could be in the table, and the final states beyond those.
    is_final: Vec<u64>,
    far_finals: Vec<u64>,
}

impl Edges {
    pub(super) fn new(file_size: usize) -> Self {
        let max_cells = (file_size / 4 + 64).min(1 << 29);
        let table = Vec::with_capacity(max_cells / 3);
        Self {
            symbols: Vec::new(),
            width: 0,
            table,
            max_cells,
            highest_target: StateId::new(0),
            aside: Vec::new(),
            is_final: vec![0; max_cells.div_ceil(64)],
            far_finals: Vec::new(),
        }
    }

    pub(super) fn add_letter(&mut self, symbol: Symbol) -> Letter {
        if self.width == self.symbols.len() && self.table.len() < SMALL_TABLE && self.width < 256 {
            let rows = self.table.chunks(self.width.max(1));
            let wider: Vec<StateId> = rows
                .flat_map(|row| row.iter().copied().chain([StateId::NONE]))
                .collect();
            self.table.clear();
            self.table.extend(wider);
            self.width += 1;
        }
        self.symbols.push(symbol);
        Letter::new(self.symbols.len() - 1)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, from: u64, letter: Letter, to: u64) {
        if letter.index() < self.width && from.max(to) < self.max_cells as u64 {
            let cell = from as usize * self.width + letter.index();
            if cell >= self.table.len() && cell < self.max_cells {
                self.table.resize(
                    (from as usize + 1 + from as usize / 1024) * self.width,
                    StateId::NONE,
                );
            }
            if let Some(slot @ &mut StateId::NONE) = self.table.get_mut(cell) {
                *slot = StateId::new(to as usize);
                self.highest_target = self.highest_target.max(*slot);
                return;
            }
        }
        // An empty move that goes nowhere only names the start state, or shows how empty moves are
        // written.
        if letter != EPSILON || from != to {
            self.aside.push((from, letter, to));
        }
    }

    #[inline(always)]
    pub(super) fn accept(&mut self, state: u64) {
        match usize::try_from(state / 64)
            .ok()
            .and_then(|word| self.is_final.get_mut(word))
        {
            Some(word) => *word |= 1 << (state % 64),
            None => self.far_finals.push(state),
        }
    }

    fn finals(&self) -> impl Iterator<Item = u64> + '_ {
        let near = (0..)
            .step_by(64)
            .zip(&self.is_final)
            .flat_map(|(base, &word)| {
                let rests =
                    std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
                rests
                    .take_while(|&rest| rest != 0)
                    .map(move |rest| base + u64::from(rest.trailing_zeros()))
            });
        near.chain(self.far_finals.iter().copied())
    }

    /// The automaton. Edges on the symbol `empty` become empty moves.
    pub(super) fn finish(mut self, start: u64, empty: Option<Symbol>) -> Automaton {
        let alphabet = Alphabet::new(
            self.symbols
                .iter()
                .filter(|&symbol| Some(symbol) != empty.as_ref())
                .cloned(),
        );
        let letters: Vec<Letter> = self
            .symbols
            .iter()
            .map(|symbol| alphabet.letter(symbol).unwrap_or(EPSILON))
            .collect();
        if empty.is_none()
            && let Some(dfa) = self.dense_table(start, &letters)
        {
            return Automaton::new(alphabet, Graph::Table(dfa), Names::Numbered(""));
        }
        let cells = self
            .table
            .iter()
            .enumerate()
            .filter(|&(_, &to)| to != StateId::NONE);
        self.aside.extend(cells.map(|(cell, &to)| {
            (
                (cell / self.width) as u64,
                Letter::new(cell % self.width),
                to.raw().into(),
            )
        }));
        let ends = self.aside.iter().flat_map(|&(from, _, to)| [from, to]);
        let mut numbers: Vec<u64> = ends.chain(self.finals()).chain([start]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let is_dense = numbers.last() == Some(&(numbers.len() as u64 - 1));
        let state = |number: u64| {
            StateId::new(if is_dense {
                number as usize
            } else {
                numbers.partition_point(|&other| other < number)
            })
        };
        let letter = |letter: Letter| letters.get(letter.index()).copied().unwrap_or(EPSILON);
        let mut accepting = index_vec![false; numbers.len()];
        self.finals()
            .for_each(|number| accepting[state(number).index()] = true);
        let edges = self
            .aside
            .iter()
            .map(|&(from, on, to)| Edge::new(state(from), letter(on), state(to)))
            .collect();
        let nfa = Nfa::new(alphabet.len(), vec![state(start)], accepting, edges);
        Automaton::from_nfa(alphabet, nfa, Names::Numbers(numbers))
    }

    /// The table itself, if every edge is in it and no state number is skipped.
    fn dense_table(&mut self, start: u64, letters: &[Letter]) -> Option<Dfa> {
        let width = Some(self.width)
            .filter(|&width| width > 0 && width == letters.len() && self.aside.is_empty())?;
        let last_source = self.table.iter().rposition(|&to| to != StateId::NONE)? / width;
        let highest = self
            .finals()
            .chain([start, last_source as u64, self.highest_target.raw().into()])
            .max()?;
        let states = (highest < (self.max_cells / width) as u64).then(|| highest as usize + 1)?;
        self.table.resize(states * width, StateId::NONE);
        let mut labels = index_vec![Label::REJECT; states];
        self.finals()
            .for_each(|state| labels[state as usize] = Label::ACCEPT);

        let has_line = |(row, &label): (&[StateId], &Label)| {
            label.accepts() || row.iter().any(|&to| to != StateId::NONE)
        };
        if !self.table.chunks(width).zip(&labels).all(has_line) {
            let mut is_named: Vec<bool> = self
                .table
                .chunks(width)
                .zip(&labels)
                .map(has_line)
                .collect();
            self.table
                .iter()
                .filter(|&&to| to != StateId::NONE)
                .for_each(|&to| is_named[to.index()] = true);
            is_named.iter().all(|&is_named| is_named).then_some(())?;
        }
        if !letters.is_sorted() {
            let mut old = vec![StateId::NONE; width];
            for row in self.table.chunks_mut(width) {
                old.copy_from_slice(row);
                letters
                    .iter()
                    .zip(&old)
                    .for_each(|(&letter, &to)| row[letter.index()] = to);
            }
        }
        Some(Dfa {
            letters: width,
            next: std::mem::take(&mut self.table),
            labels,
            start: StateId::new(start as usize),
        })
    }
}
