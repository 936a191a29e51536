//! The same language with less in the way.

use std::borrow::Cow;

use super::{Automaton, EPSILON, Graph, Kind, NONE, Names, Nfa, Outputs, StateId};
use crate::alphabet::{Alphabet, Letter};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted};

impl Nfa {
    /// The same machine with each state renumbered, or dropped for [`NONE`]. States with one number
    /// are merged.
    pub(crate) fn renumbered(&self, numbers: &[StateId]) -> Self {
        let size = numbers
            .iter()
            .filter(|&&number| number != NONE)
            .max()
            .map_or(0, |&last| last as usize + 1);
        let number =
            |state: StateId| Some(numbers[state as usize]).filter(|&number| number != NONE);
        let mut accepting = vec![false; size];
        self.finals()
            .filter_map(number)
            .for_each(|state| accepting[state as usize] = true);
        let edges = self
            .edges()
            .filter_map(|(from, letter, to)| Some((number(from)?, letter, number(to)?)))
            .collect();
        Self::new(
            self.letters,
            self.starts
                .iter()
                .filter_map(|&start| number(start))
                .collect(),
            accepting,
            edges,
        )
    }

    /// New numbers for the states that lie on a path from a start to an accepting state, and
    /// [`NONE`] for the rest.
    pub(crate) fn useful(&self) -> Vec<StateId> {
        let mut fresh = 0..;
        let number = |(reachable, live): (bool, bool)| {
            if reachable && live {
                fresh.next().unwrap_or(NONE)
            } else {
                NONE
            }
        };
        self.reachable()
            .into_iter()
            .zip(self.live())
            .map(number)
            .collect()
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
        let mut is_entered = vec![false; self.states()];
        let entered = self
            .edges()
            .filter(|edge| edge.1 != EPSILON)
            .map(|edge| edge.2);
        entered
            .chain(self.starts.iter().copied())
            .for_each(|state| is_entered[state as usize] = true);
        let (mut accepting, mut edges) = (vec![false; self.states()], Vec::new());
        let mut seen_from = vec![NONE; self.states()];
        for state in (0..self.states() as StateId).filter(|&state| is_entered[state as usize]) {
            let (known, mut todo) = (edges.len(), vec![state]);
            while let Some(here) = todo.pop() {
                if std::mem::replace(&mut seen_from[here as usize], state) == state {
                    continue;
                }
                budget.spend(1 + self.moves(here).len())?;
                accepting[state as usize] |= self.accepting[here as usize];
                for &(letter, target) in self.moves(here) {
                    if letter == EPSILON {
                        todo.push(target)
                    } else {
                        edges.push((state, letter, target))
                    }
                }
            }
            budget.allocate(2 * size_of_val(&edges[known..]))?;
        }
        Ok(Self::new(
            self.letters,
            self.starts.clone(),
            accepting,
            edges,
        ))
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
        let start = self.size() as StateId;
        let edges = self
            .edges()
            .chain(self.starts().iter().map(|&old| (start, EPSILON, old)))
            .collect();
        let accepting = (0..start)
            .map(|state| self.is_accepting(state))
            .chain([false])
            .collect();
        let names = Names::distinct(
            (0..start)
                .map(|state| self.name(state).into_owned())
                .chain(["start".to_owned()]),
        );
        let nfa = Nfa::new(self.alphabet.len(), vec![start], accepting, edges);
        Ok(Cow::Owned(Self::new(
            self.alphabet.clone(),
            Graph::Lists(nfa),
            Names::Listed(names),
        )))
    }

    /// The same acceptor with a letter for each single bit vector.
    pub(crate) fn spelled_out(&self) -> Result<Self> {
        let sizes = self
            .alphabet
            .bits()
            .map(|bits| bits.sizes())
            .unwrap_or_default();
        let edges: u64 = self
            .edges()
            .map(|edge| sizes.get(edge.1 as usize).copied().unwrap_or(1))
            .sum();
        Budget::default().allocate(edges as usize * 256)?;
        Ok(self.over(self.alphabet.spelled_out()))
    }

    /// The same states over other symbols. A symbol that is new has no transitions.
    pub(crate) fn over(&self, alphabet: Alphabet) -> Self {
        let nfa = self.nfa_over(&alphabet).into_owned();
        let outputs = self.outputs.as_ref().map(|outputs| match outputs {
            Outputs::Moore(_) => outputs.clone(),
            Outputs::Mealy(edges) => {
                let letter = |old: Letter| {
                    self.alphabet()
                        .get(old as usize)
                        .map_or(Some(EPSILON), |symbol| alphabet.letter(symbol))
                };
                Outputs::Mealy(
                    edges
                        .iter()
                        .filter_map(|((from, old, to), text)| {
                            Some(((*from, letter(*old)?, *to), text.clone()))
                        })
                        .collect(),
                )
            }
        });
        let mut automaton = match outputs {
            Some(_) => Self::new(alphabet, Graph::Lists(nfa), self.names.clone()),
            None => Self::from_nfa(alphabet, nfa, self.names.clone()),
        };
        (automaton.drawn, automaton.outputs, automaton.is_compiled) =
            (self.drawn, outputs, self.is_compiled);
        (automaton.positions, automaton.warnings) = (self.positions.clone(), self.warnings.clone());
        automaton
    }
}
