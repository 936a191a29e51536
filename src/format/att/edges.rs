//! Collecting edges between numbered states.
//!
//! Large files are nearly always DFAs with dense numbers, so edges go straight into the final
//! table. An edge that does not fit there is put aside, and then the machine is built the general
//! way.

use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::{Automaton, Dfa, EPSILON, Graph, NONE, Names, Nfa, StateId};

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
            highest_target: 0,
            aside: Vec::new(),
            is_final: vec![0; max_cells.div_ceil(64)],
            far_finals: Vec::new(),
        }
    }

    pub(super) fn add_letter(&mut self, symbol: Symbol) -> Letter {
        if self.width == self.symbols.len() && self.table.len() < SMALL_TABLE && self.width < 256 {
            let rows = self.table.chunks(self.width.max(1));
            let wider: Vec<StateId> = rows
                .flat_map(|row| row.iter().copied().chain([NONE]))
                .collect();
            self.table.clear();
            self.table.extend(wider);
            self.width += 1;
        }
        self.symbols.push(symbol);
        self.symbols.len() as Letter - 1
    }

    #[inline(always)]
    pub(super) fn add(&mut self, from: u64, letter: Letter, to: u64) {
        if (letter as usize) < self.width && from.max(to) < self.max_cells as u64 {
            let cell = from as usize * self.width + letter as usize;
            if cell >= self.table.len() && cell < self.max_cells {
                self.table.resize(
                    (from as usize + 1 + from as usize / 1024) * self.width,
                    NONE,
                );
            }
            if let Some(slot @ &mut NONE) = self.table.get_mut(cell) {
                *slot = to as StateId;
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
        let cells = self.table.iter().enumerate().filter(|&(_, &to)| to != NONE);
        self.aside.extend(cells.map(|(cell, &to)| {
            (
                (cell / self.width) as u64,
                (cell % self.width) as Letter,
                to.into(),
            )
        }));
        let ends = self.aside.iter().flat_map(|&(from, _, to)| [from, to]);
        let mut numbers: Vec<u64> = ends.chain(self.finals()).chain([start]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let is_dense = numbers.last() == Some(&(numbers.len() as u64 - 1));
        let state = |number: u64| {
            (if is_dense {
                number as usize
            } else {
                numbers.partition_point(|&other| other < number)
            }) as StateId
        };
        let letter = |letter: Letter| letters.get(letter as usize).copied().unwrap_or(EPSILON);
        let mut accepting = vec![false; numbers.len()];
        self.finals()
            .for_each(|number| accepting[state(number) as usize] = true);
        let edges = self
            .aside
            .iter()
            .map(|&(from, on, to)| (state(from), letter(on), state(to)))
            .collect();
        let nfa = Nfa::new(alphabet.len(), vec![state(start)], accepting, edges);
        Automaton::from_nfa(alphabet, nfa, Names::Numbers(numbers))
    }

    /// The table itself, if every edge is in it and no state number is skipped.
    fn dense_table(&mut self, start: u64, letters: &[Letter]) -> Option<Dfa> {
        let width = Some(self.width)
            .filter(|&width| width > 0 && width == letters.len() && self.aside.is_empty())?;
        let last_source = self.table.iter().rposition(|&to| to != NONE)? / width;
        let highest = self
            .finals()
            .chain([start, last_source as u64, self.highest_target.into()])
            .max()?;
        let states = (highest < (self.max_cells / width) as u64).then(|| highest as usize + 1)?;
        self.table.resize(states * width, NONE);
        let mut labels = vec![0; states];
        self.finals().for_each(|state| labels[state as usize] = 1);

        let has_line =
            |(row, &label): (&[StateId], &u32)| label == 1 || row.iter().any(|&to| to != NONE);
        if !self.table.chunks(width).zip(&labels).all(has_line) {
            let mut is_named: Vec<bool> = self
                .table
                .chunks(width)
                .zip(&labels)
                .map(has_line)
                .collect();
            self.table
                .iter()
                .filter(|&&to| to != NONE)
                .for_each(|&to| is_named[to as usize] = true);
            is_named.iter().all(|&is_named| is_named).then_some(())?;
        }
        if !letters.is_sorted() {
            let mut old = vec![NONE; width];
            for row in self.table.chunks_mut(width) {
                old.copy_from_slice(row);
                letters
                    .iter()
                    .zip(&old)
                    .for_each(|(&letter, &to)| row[letter as usize] = to);
            }
        }
        Some(Dfa {
            letters: width,
            next: std::mem::take(&mut self.table),
            labels,
            start: start as StateId,
        })
    }
}
