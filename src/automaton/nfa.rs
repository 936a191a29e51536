//! A nondeterministic acceptor as sorted edge lists.

use index_vec::{IndexVec, index_vec};

use super::{EPSILON, Edge, Move, Sources, StateId};
use crate::alphabet::Letter;

/// An acceptor with any number of start states, and with empty moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nfa {
    pub(crate) letters: usize,
    pub(crate) starts: Vec<StateId>,
    pub(crate) accepting: IndexVec<StateId, bool>,
    /// The moves of a state lie between its offset and the next.
    offsets: Vec<usize>,
    moves: Vec<Move>,
}

impl Nfa {
    /// There are as many states as `accepting` has entries. Edges and starts may be in any order,
    /// and may repeat.
    pub(crate) fn new(
        letters: usize,
        mut starts: Vec<StateId>,
        accepting: IndexVec<StateId, bool>,
        edges: Vec<Edge>,
    ) -> Self {
        starts.sort_unstable();
        starts.dedup();

        // A counting sort by source. Each offset is first the end of its list, and moves to the
        // beginning as the list is filled.
        let mut offsets = vec![0; accepting.len() + 1];
        for edge in &edges {
            offsets[edge.from.index()] += 1;
        }
        for state in 1..offsets.len() {
            offsets[state] += offsets[state - 1];
        }
        let mut moves = vec![(EPSILON, StateId::NONE); edges.len()];
        for edge in edges.into_iter().rev() {
            let offset = &mut offsets[edge.from.index()];
            *offset -= 1;
            moves[*offset] = (edge.letter, edge.to);
        }

        let mut nfa = Self {
            letters,
            starts,
            accepting,
            offsets,
            moves,
        };
        nfa.sort_each_list();
        nfa
    }

    /// Sorts each state's moves, and closes up over those that repeat.
    fn sort_each_list(&mut self) {
        let states = self.states();
        // `moves[..kept]` holds the finished lists, and never reaches into one that is still to do.
        let mut kept = 0;
        for state in 0..states {
            let own = self.offsets[state]..self.offsets[state + 1];
            self.offsets[state] = kept;
            self.moves[own.clone()].sort_unstable_by_key(|&(letter, to)| {
                u64::from(letter.raw()) << 32 | u64::from(to.raw())
            });
            for position in own {
                let is_first = kept == self.offsets[state];
                if is_first || self.moves[kept - 1] != self.moves[position] {
                    self.moves[kept] = self.moves[position];
                    kept += 1;
                }
            }
        }
        self.moves.truncate(kept);
        self.offsets[states] = kept;
    }

    pub(crate) fn states(&self) -> usize {
        self.accepting.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.moves.len()
    }

    /// The moves of a state, sorted.
    #[inline]
    pub(crate) fn moves(&self, state: StateId) -> &[Move] {
        &self.moves[self.offsets[state.index()]..self.offsets[state.index() + 1]]
    }

    /// Where a state goes on one letter, or on [`EPSILON`].
    pub(crate) fn targets(
        &self,
        state: StateId,
        letter: Letter,
    ) -> impl Iterator<Item = StateId> + '_ {
        let moves = self.moves(state);
        let from = moves.partition_point(|&(other, _)| other < letter);
        moves[from..]
            .iter()
            .take_while(move |&&(other, _)| other == letter)
            .map(|&(_, target)| target)
    }

    /// Every edge, sorted.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        StateId::all(self.states()).flat_map(move |from| {
            let moves = self.moves(from).iter();
            moves.map(move |&(letter, to)| Edge { from, letter, to })
        })
    }

    pub(crate) fn has_empty_moves(&self) -> bool {
        self.moves.iter().any(|&(letter, _)| letter == EPSILON)
    }

    /// A state and a letter, perhaps [`EPSILON`], that leave the machine a choice.
    pub(crate) fn first_choice(&self) -> Option<(StateId, Letter)> {
        for state in StateId::all(self.states()) {
            let mut previous = None;
            for &(letter, _) in self.moves(state) {
                if letter == EPSILON || previous == Some(letter) {
                    return Some((state, letter));
                }
                previous = Some(letter);
            }
        }
        None
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.starts.len() == 1 && self.first_choice().is_none()
    }

    /// The same states over other letters, each of which reads the given old letter, or nothing for
    /// [`Letter::NONE`].
    pub(crate) fn over(&self, columns: &[Letter]) -> Self {
        // For each old letter, the new ones that read it.
        let mut readers: IndexVec<Letter, Vec<Letter>> = index_vec![Vec::new(); self.letters];
        for (letter, &column) in Letter::all(columns.len()).zip(columns) {
            if column != Letter::NONE {
                readers[column].push(letter);
            }
        }
        let mut edges = Vec::with_capacity(self.edge_count());
        for edge in self.edges() {
            if edge.letter == EPSILON {
                edges.push(edge);
                continue;
            }
            for &letter in &readers[edge.letter] {
                edges.push(Edge { letter, ..edge });
            }
        }
        let starts = self.starts.clone();
        Self::new(columns.len(), starts, self.accepting.clone(), edges)
    }

    /// Both machines as one, with the states of `other` numbered after these. It accepts the union.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let shifted = |state: StateId| state.after(self.states());
        let starts = other.starts.iter().copied().map(shifted);
        let offsets = other.offsets[1..].iter().map(|at| at + self.moves.len());
        let moves = other.moves.iter().map(|&(on, to)| (on, shifted(to)));

        let mut both = self.clone();
        both.starts.extend(starts);
        both.accepting.extend(&other.accepting);
        both.offsets.extend(offsets);
        both.moves.extend(moves);
        both
    }

    /// The acceptor of the mirror images.
    pub(crate) fn reverse(&self) -> Self {
        let mut accepting = index_vec![false; self.states()];
        for &start in &self.starts {
            accepting[start] = true;
        }
        let backwards = |edge: Edge| Edge::new(edge.to, edge.letter, edge.from);
        let edges = self.edges().map(backwards).collect();
        Self::new(self.letters, self.finals().collect(), accepting, edges)
    }

    /// At the index of each state, the source of each edge into it.
    pub(crate) fn sources(&self) -> Sources {
        let backwards = |edge: Edge| (edge.from, edge.to.index());
        Sources::new(self.states(), || self.edges().map(backwards))
    }

    /// The accepting states.
    pub(crate) fn finals(&self) -> impl Iterator<Item = StateId> + '_ {
        StateId::all(self.states()).filter(|&state| self.accepting[state])
    }

    /// Which states some word leads to.
    pub(crate) fn reachable(&self) -> IndexVec<StateId, bool> {
        let successors = |state| self.moves(state).iter().map(|&(_, target)| target);
        self.flood(self.starts.clone(), successors)
    }

    /// Which states accept some word.
    pub(crate) fn live(&self) -> IndexVec<StateId, bool> {
        let sources = self.sources();
        let predecessors = |state: StateId| sources.at(state.index()).iter().copied();
        self.flood(self.finals().collect(), predecessors)
    }

    /// Which states can be reached from those of `todo`, going from each to its `neighbours`.
    fn flood<I: Iterator<Item = StateId>>(
        &self,
        mut todo: Vec<StateId>,
        neighbours: impl Fn(StateId) -> I,
    ) -> IndexVec<StateId, bool> {
        let mut is_seen = index_vec![false; self.states()];
        for &state in &todo {
            is_seen[state] = true;
        }
        while let Some(state) = todo.pop() {
            for neighbour in neighbours(state) {
                if !is_seen[neighbour] {
                    is_seen[neighbour] = true;
                    todo.push(neighbour);
                }
            }
        }
        is_seen
    }
}
