//! The same language with less in the way.

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};

use super::{Automaton, EPSILON, Edge, Graph, Kind, Names, Nfa, Outputs, StateId};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};

impl Nfa {
    /// The same machine with each state renumbered, or dropped for [`StateId::NONE`]. States with
    /// one number are merged.
    pub(crate) fn renumbered(&self, numbers: &IdSlice<StateId, StateId>) -> Self {
        let number = |state: StateId| numbers[state].if_any();
        let last = numbers.indices().filter_map(number).max();
        let mut accepting = index_vec![false; last.map_or(0, |last| last.index() + 1)];
        for state in self.finals().filter_map(number) {
            accepting[state] = true;
        }
        let mut edges = Vec::with_capacity(self.edge_count());
        for old in numbers.indices() {
            let Some(from) = number(old) else { continue };
            for &(letter, target) in self.moves(old) {
                if let Some(to) = number(target) {
                    edges.push(Edge { from, letter, to });
                }
            }
        }
        let starts = self.starts.iter().copied().filter_map(number).collect();
        Self::new(self.letters, starts, accepting, edges)
    }

    /// New numbers for the states that lie on a path from a start to an accepting state, and
    /// [`StateId::NONE`] for the rest.
    pub(crate) fn useful(&self) -> IndexVec<StateId, StateId> {
        let reachable = self.reachable();
        let live = self.live();
        let mut numbers = index_vec![StateId::NONE; self.states()];
        let mut kept = 0;
        for state in StateId::all(self.states()) {
            if reachable[state] && live[state] {
                numbers[state] = StateId::new(kept);
                kept += 1;
            }
        }
        numbers
    }

    /// Only the useful states. For the empty language there are none, and no start.
    pub(crate) fn trimmed(&self) -> Self {
        self.renumbered(&self.useful())
    }

    /// The same states and the same language from each start, with no empty move.
    pub(crate) fn without_empty_moves(&self, budget: &mut Budget) -> Result<Self, Exhausted> {
        if !self.has_empty_moves() {
            return Ok(self.clone());
        }
        // A state that only empty moves lead to will be unreachable, and needs no edges.
        let mut is_entered: IndexVec<StateId, bool> = index_vec![false; self.states()];
        for edge in self.edges() {
            is_entered[edge.to] |= edge.letter != EPSILON;
        }
        for &start in &self.starts {
            is_entered[start] = true;
        }

        let mut accepting = index_vec![false; self.states()];
        let mut edges = Vec::new();
        // For each state, the last one whose empty moves were followed to it.
        let mut seen_from: IndexVec<StateId, StateId> = index_vec![StateId::NONE; self.states()];
        for state in StateId::all(self.states()).filter(|&state| is_entered[state]) {
            let known = edges.len();
            let mut todo = vec![state];
            while let Some(here) = todo.pop() {
                if seen_from[here] == state {
                    continue;
                }
                seen_from[here] = state;
                budget.spend(1 + self.moves(here).len())?;
                accepting[state] |= self.accepting[here];
                for &(letter, target) in self.moves(here) {
                    if letter == EPSILON {
                        todo.push(target);
                    } else {
                        edges.push(Edge::new(state, letter, target));
                    }
                }
            }
            budget.allocate(2 * size_of_val(&edges[known..]))?;
        }
        let starts = self.starts.clone();
        Ok(Self::new(self.letters, starts, accepting, edges))
    }
}

impl Automaton {
    /// The same automaton, with a new state that leads to each start by an empty move if there are
    /// several.
    pub(crate) fn with_one_start(&self) -> Result<Cow<'_, Self>> {
        if self.starts().len() == 1 {
            return Ok(Cow::Borrowed(self));
        }
        if self.kind() != Kind::Acceptor {
            return Err(Error::unsupported(
                "this format cannot hold a machine with outputs and several start states",
            ));
        }
        let mut accepting = IndexVec::new();
        let mut names = Vec::new();
        for state in StateId::all(self.size()) {
            accepting.push(self.is_accepting(state));
            names.push(self.name(state).into_owned());
        }
        let start = accepting.push(false);
        names.push("start".to_owned());
        let mut edges: Vec<Edge> = self.edges().collect();
        for &old_start in self.starts() {
            edges.push(Edge::new(start, EPSILON, old_start));
        }

        let nfa = Nfa::new(self.alphabet.len(), vec![start], accepting, edges);
        let names = Names::Listed(Names::distinct(names.into_iter()));
        let automaton = Self::new(self.alphabet.clone(), Graph::Lists(nfa), names);
        Ok(Cow::Owned(automaton))
    }

    /// The same acceptor with a letter for each single bit vector.
    pub(crate) fn spelled_out(&self) -> Result<Self> {
        let sizes = self.alphabet.bits().map(|bits| bits.sizes());
        let sizes = sizes.unwrap_or_default();
        let mut edges = 0;
        for edge in self.edges() {
            edges += sizes.get(edge.letter.index()).copied().unwrap_or(1);
        }
        // This fails if the result would not fit in memory.
        Budget::default().allocate(edges as usize * 256)?;
        Ok(self.over(self.alphabet.spelled_out()))
    }

    /// The same states over other symbols. A symbol that is new has no transitions.
    pub(crate) fn over(&self, alphabet: Alphabet) -> Self {
        let nfa = self.nfa_over(&alphabet).into_owned();
        let outputs = self.outputs_over(&alphabet);
        self.redrawn(alphabet, nfa, outputs)
    }

    /// The author's states, with their names and places, and these transitions between them.
    pub(crate) fn redrawn(&self, alphabet: Alphabet, nfa: Nfa, outputs: Option<Outputs>) -> Self {
        let mut automaton = Self::from_parts(alphabet, nfa, self.names.clone(), outputs);
        automaton.drawn = self.drawn;
        automaton.is_compiled = self.is_compiled;
        automaton.positions.clone_from(&self.positions);
        automaton.warnings.clone_from(&self.warnings);
        automaton.assumptions.clone_from(&self.assumptions);
        automaton
    }

    fn outputs_over(&self, alphabet: &Alphabet) -> Option<Outputs> {
        let Some(Outputs::Mealy(by_edge)) = &self.outputs else {
            return self.outputs.clone();
        };
        let mut kept = Vec::new();
        for (edge, output) in by_edge {
            let letter = match edge.letter {
                EPSILON => Some(EPSILON),
                old => alphabet.letter(self.alphabet.symbol(old)),
            };
            if let Some(letter) = letter {
                kept.push((Edge { letter, ..*edge }, output.clone()));
            }
        }
        Some(Outputs::Mealy(kept))
    }
}
