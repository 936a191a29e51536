//! The least word, a word to pump, and the number of words of an acceptor's language.

use std::collections::{BTreeMap, VecDeque};

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use crate::alphabet::{Alphabet, Word};
use crate::automaton::{Automaton, Machine, Move, Nfa, Sources, StateId, Subsets};
use crate::limits::{Budget, Exhausted};

/// Accepted words are counted up to this length.
const LONGEST_COUNTED: usize = 8;

/// The distance of a state that has not been reached yet.
const UNKNOWN: u32 = u32::MAX;

/// Three words such that `u`, then `x` any number of times, then `v` is accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pump {
    /// The beginning.
    pub u: Word,
    /// The part that repeats, which is not empty.
    pub x: Word,
    /// The end.
    pub v: Word,
}

/// A trimmed NFA without empty moves, so each of its states is on the way to accepting some word.
/// Most facts need no determinising.
pub(super) struct Language<'a> {
    nfa: Nfa,
    sources: Sources,
    alphabet: &'a Alphabet,
    /// For each state, the length of the shortest word accepted from it.
    distances: IndexVec<StateId, u32>,
}

impl<'a> Language<'a> {
    pub(super) fn of(acceptor: &'a Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        let alphabet = &acceptor.alphabet;
        acceptor.make_room(budget);
        let nfa = acceptor
            .nfa_over(alphabet)
            .without_empty_moves(budget)?
            .trimmed();
        let sources = nfa.sources();
        let distances = distances_to_accept(&nfa, &sources);
        Ok(Self {
            nfa,
            sources,
            alphabet,
            distances,
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nfa.starts.is_empty()
    }

    pub(super) fn least_word(&self) -> Option<Word> {
        self.least_from(self.nfa.starts.clone())
    }

    /// The least word accepted from any of `states`: always the first letter that leads one step
    /// nearer.
    fn least_from(&self, mut states: Vec<StateId>) -> Option<Word> {
        let length = states.iter().map(|&state| self.distances[state]).min()?;
        let mut letters = Vec::new();
        for remaining in (0..length).rev() {
            let mut nearer: Vec<Move> = Vec::new();
            for &state in &states {
                let moves = self.nfa.moves(state).iter();
                nearer.extend(moves.filter(|&&(_, to)| self.distances[to] == remaining));
            }
            nearer.sort_unstable();
            nearer.dedup();
            let &(least, _) = nearer.first()?;
            nearer.retain(|&(letter, _)| letter == least);
            states = nearer.into_iter().map(|(_, to)| to).collect();
            letters.push(least);
        }
        Some(self.alphabet.word(&letters))
    }

    /// A way to a cycle, round it, and on to an accepting state. A finite language has none.
    pub(super) fn pump(&self) -> Option<Pump> {
        let moves_to_cycles = self.moves_to_cycles();
        let leads_to_cycle = |state: StateId| moves_to_cycles[state] > 0;
        let mut state = self
            .nfa
            .starts
            .iter()
            .copied()
            .find(|&start| leads_to_cycle(start))?;
        let mut letters = Vec::new();
        // For each state on the way, how many letters led to it.
        let mut reached_after: IndexVec<StateId, Option<usize>> =
            index_vec![None; self.nfa.states()];
        // A state that leads to a cycle has a move to another that does, so some state comes twice.
        let cycle_start = loop {
            if let Some(length) = reached_after[state] {
                break length;
            }
            reached_after[state] = Some(letters.len());
            let moves = self.nfa.moves(state);
            let &(letter, target) = moves.iter().find(|&&(_, to)| leads_to_cycle(to))?;
            letters.push(letter);
            state = target;
        };
        let (u, x) = letters.split_at(cycle_start);
        Some(Pump {
            u: self.alphabet.word(u),
            x: self.alphabet.word(x),
            v: self.least_from(vec![state])?,
        })
    }

    /// For each state, how many of its moves lead to a cycle. A state with no move left leads to
    /// none, and is peeled off with the moves into it.
    fn moves_to_cycles(&self) -> IndexVec<StateId, usize> {
        let states = StateId::all(self.nfa.states());
        let mut moves_left: IndexVec<StateId, usize> = states
            .clone()
            .map(|state| self.nfa.moves(state).len())
            .collect();
        let mut peeled: Vec<StateId> = states.filter(|&state| moves_left[state] == 0).collect();
        while let Some(state) = peeled.pop() {
            for &source in self.sources.at(state.index()) {
                moves_left[source] -= 1;
                if moves_left[source] == 0 {
                    peeled.push(source);
                }
            }
        }
        moves_left
    }

    /// How many words of each length are accepted, until a number is too large to hold.
    pub(super) fn counts(&self, budget: &mut Budget) -> Result<Vec<u128>, Exhausted> {
        // Over bit vectors, one letter stands for many symbols.
        let weights = self.alphabet.bits().map(|bits| bits.sizes());
        let mut subsets = Subsets::new(&self.nfa);
        // How many words of length `counts.len()` lead to each set of states.
        let mut words = BTreeMap::from([(subsets.start(&self.nfa.starts, budget)?, 1_u128)]);
        let mut counts = Vec::new();
        let mut row = Vec::new();
        loop {
            let mut accepted = 0_u128;
            for (&state, &ways) in &words {
                if subsets.label(state).accepts() {
                    accepted = accepted.saturating_add(ways);
                }
            }
            if accepted == u128::MAX {
                return Ok(counts);
            }
            counts.push(accepted);
            if counts.len() > LONGEST_COUNTED {
                return Ok(counts);
            }
            for (state, ways) in std::mem::take(&mut words) {
                row.clear();
                subsets.expand(state, budget, &mut row)?;
                budget.spend(row.len())?;
                for (letter, &target) in row.iter().enumerate() {
                    if subsets.is_dead(target) {
                        continue;
                    }
                    let weight = weights.as_ref().map_or(1, |weights| weights[letter]);
                    let total = words.entry(target).or_insert(0);
                    *total = ways.saturating_mul(weight.into()).saturating_add(*total);
                }
            }
        }
    }
}

/// A breadth-first search backwards from the accepting states.
fn distances_to_accept(nfa: &Nfa, sources: &Sources) -> IndexVec<StateId, u32> {
    let mut distances: IndexVec<StateId, u32> = index_vec![UNKNOWN; nfa.states()];
    let mut queue: VecDeque<StateId> = nfa.finals().collect();
    for &state in &queue {
        distances[state] = 0;
    }
    while let Some(state) = queue.pop_front() {
        for &source in sources.at(state.index()) {
            if distances[source] == UNKNOWN {
                distances[source] = distances[state] + 1;
                queue.push_back(source);
            }
        }
    }
    distances
}
