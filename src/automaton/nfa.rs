//! A nondeterministic acceptor as sorted edge lists.

use super::{Dfa, NONE, Sources, StateId};
use crate::alphabet::Letter;

/// The letter of an empty move. It sorts after every real one.
pub(crate) const EPSILON: Letter = Letter::MAX;

/// `(source, letter, target)`.
pub(crate) type Edge = (StateId, Letter, StateId);

/// An acceptor with any number of start states, and with empty moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nfa {
    pub(crate) letters: usize,
    pub(crate) starts: Vec<StateId>,
    pub(crate) accepting: Vec<bool>,
    offsets: Vec<usize>,
    moves: Vec<(Letter, StateId)>,
}

impl Nfa {
    /// There are as many states as `accepting` has entries. Edges and starts may be in any order,
    /// and may repeat.
    pub(crate) fn new(
        letters: usize,
        mut starts: Vec<StateId>,
        accepting: Vec<bool>,
        edges: Vec<Edge>,
    ) -> Self {
        starts.sort_unstable();
        starts.dedup();
        // A counting sort by source, then each state's few moves by themselves.
        let mut offsets = vec![0; accepting.len() + 1];
        edges.iter().for_each(|edge| offsets[edge.0 as usize] += 1);
        (1..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        let mut moves = vec![(0, 0); edges.len()];
        for (from, letter, to) in edges.into_iter().rev() {
            offsets[from as usize] -= 1;
            moves[offsets[from as usize]] = (letter, to);
        }
        let mut kept = 0;
        for state in 0..accepting.len() {
            let own = std::mem::replace(&mut offsets[state], kept)..offsets[state + 1];
            moves[own.clone()]
                .sort_unstable_by_key(|&(letter, to)| u64::from(letter) << 32 | u64::from(to));
            for position in own {
                if kept == offsets[state] || moves[kept - 1] != moves[position] {
                    moves[kept] = moves[position];
                    kept += 1;
                }
            }
        }
        moves.truncate(kept);
        offsets[accepting.len()] = kept;
        Self {
            letters,
            starts,
            accepting,
            offsets,
            moves,
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.accepting.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.moves.len()
    }

    /// The `(letter, target)` moves of a state, sorted.
    #[inline]
    pub(crate) fn moves(&self, state: StateId) -> &[(Letter, StateId)] {
        &self.moves[self.offsets[state as usize]..self.offsets[state as usize + 1]]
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
        (0..self.states() as StateId).flat_map(move |from| {
            self.moves(from)
                .iter()
                .map(move |&(letter, to)| (from, letter, to))
        })
    }

    pub(crate) fn has_empty_moves(&self) -> bool {
        self.moves.iter().any(|&(letter, _)| letter == EPSILON)
    }

    /// A state and a letter, perhaps [`EPSILON`], that leave the machine a choice.
    pub(crate) fn first_choice(&self) -> Option<(StateId, Letter)> {
        (0..self.states() as StateId).find_map(|state| {
            let moves = self.moves(state);
            let repeated = moves
                .windows(2)
                .find(|pair| pair[0].0 == pair[1].0)
                .map(|pair| pair[0].0);
            Some((
                state,
                repeated.or(moves
                    .last()
                    .map(|last| last.0)
                    .filter(|&letter| letter == EPSILON))?,
            ))
        })
    }

    pub(crate) fn is_deterministic(&self) -> bool {
        self.starts.len() == 1 && self.first_choice().is_none()
    }

    /// The same states as a table. The machine must be deterministic.
    pub(crate) fn to_dfa(&self) -> Dfa {
        let mut next = vec![NONE; self.states() * self.letters];
        self.edges().for_each(|(from, letter, to)| {
            next[from as usize * self.letters + letter as usize] = to
        });
        let labels = self
            .accepting
            .iter()
            .map(|&accepts| accepts.into())
            .collect();
        Dfa {
            letters: self.letters,
            next,
            labels,
            start: self.starts[0],
        }
    }

    /// The same states over other letters, each of which reads the given old letter, or nothing for
    /// [`NONE`].
    pub(crate) fn over(&self, columns: &[Letter]) -> Self {
        let mut readers = vec![Vec::new(); self.letters];
        for (letter, &column) in (0..).zip(columns).filter(|&(_, &column)| column != NONE) {
            readers[column as usize].push(letter);
        }
        let edges = self.edges().flat_map(|(from, letter, to)| {
            readers
                .get(letter as usize)
                .map_or(&[EPSILON][..], Vec::as_slice)
                .iter()
                .map(move |&new| (from, new, to))
        });
        Self::new(
            columns.len(),
            self.starts.clone(),
            self.accepting.clone(),
            edges.collect(),
        )
    }

    /// Both machines as one, with the states of `other` numbered after these. It accepts the union.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        let (shift, mut both) = (self.states() as StateId, self.clone());
        both.starts
            .extend(other.starts.iter().map(|start| start + shift));
        both.accepting.extend(&other.accepting);
        both.offsets.extend(
            other.offsets[1..]
                .iter()
                .map(|offset| offset + self.moves.len()),
        );
        both.moves.extend(
            other
                .moves
                .iter()
                .map(|&(letter, target)| (letter, target + shift)),
        );
        both
    }

    /// The acceptor of the mirror images.
    pub(crate) fn reverse(&self) -> Self {
        let mut accepting = vec![false; self.states()];
        self.starts
            .iter()
            .for_each(|&start| accepting[start as usize] = true);
        let starts = self.finals().collect();
        Self::new(
            self.letters,
            starts,
            accepting,
            self.edges()
                .map(|(from, letter, to)| (to, letter, from))
                .collect(),
        )
    }

    /// For each state, the source of each edge into it.
    pub(crate) fn sources(&self) -> Sources {
        Sources::new(self.states(), || {
            self.edges().map(|(from, _, to)| (from, to as usize))
        })
    }

    /// The accepting states.
    pub(crate) fn finals(&self) -> impl Iterator<Item = StateId> + '_ {
        (0..)
            .zip(&self.accepting)
            .filter(|&(_, &accepts)| accepts)
            .map(|(state, _)| state)
    }

    /// Which states some word leads to.
    pub(crate) fn reachable(&self) -> Vec<bool> {
        self.flood(self.starts.clone(), |state| {
            self.moves(state).iter().map(|&(_, target)| target)
        })
    }

    /// Which states accept some word.
    pub(crate) fn live(&self) -> Vec<bool> {
        let sources = self.sources();
        self.flood(self.finals().collect(), |state| {
            sources.at(state as usize).iter().copied()
        })
    }

    fn flood<I: Iterator<Item = StateId>>(
        &self,
        mut todo: Vec<StateId>,
        next: impl Fn(StateId) -> I,
    ) -> Vec<bool> {
        let mut seen = vec![false; self.states()];
        todo.iter().for_each(|&state| seen[state as usize] = true);
        while let Some(state) = todo.pop() {
            todo.extend(
                next(state).filter(|&other| !std::mem::replace(&mut seen[other as usize], true)),
            );
        }
        seen
    }
}
