//! A deterministic machine as one dense table.

use super::{Label, Machine, Nfa, Sources, StateId};
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};

/// No state, or no letter.
pub(crate) const NONE: u32 = u32::MAX;

/// A deterministic machine with labelled states. A missing transition leads to a sink with the
/// label 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dfa {
    pub(crate) letters: usize,
    /// A row of successors for each state, with [`NONE`] where there is none.
    pub(crate) next: Vec<StateId>,
    pub(crate) labels: Vec<Label>,
    pub(crate) start: StateId,
}

/// The part of a machine that some states reach.
pub(crate) struct Explored {
    /// Complete, and numbered breadth-first, so in the order of the least word that reaches each
    /// state.
    pub(crate) dfa: Dfa,
    /// The new number of each state that the exploration began from.
    pub(crate) starts: Vec<StateId>,
    /// For each new state, its number in the machine.
    pub(crate) origins: Vec<StateId>,
}

impl Dfa {
    pub(crate) fn states(&self) -> usize {
        self.labels.len()
    }

    #[inline]
    pub(crate) fn row(&self, state: StateId) -> &[StateId] {
        &self.next[state as usize * self.letters..][..self.letters]
    }

    /// Builds every state that `machine` reaches from `starts`, which must not be empty.
    pub(crate) fn explore(
        machine: &mut impl Machine,
        starts: &[StateId],
        budget: &mut Budget,
    ) -> Result<Explored, Exhausted> {
        // New numbers are stored plus one, so that a fresh table needs no filling.
        let mut numbers: Vec<StateId> = vec![0; machine.size_hint()];
        let mut renumber = |states: &mut [StateId], origins: &mut Vec<StateId>| {
            for state in states {
                if *state as usize >= numbers.len() {
                    numbers.resize(*state as usize + 1, 0);
                }
                if numbers[*state as usize] == 0 {
                    origins.push(*state);
                    numbers[*state as usize] = origins.len() as StateId;
                }
                *state = numbers[*state as usize] - 1;
            }
        };
        let expected = machine.size_hint().min((1 << 26) / (machine.letters() + 1));
        let (mut starts, mut origins) = (starts.to_vec(), Vec::with_capacity(expected));
        let mut next = Vec::with_capacity(expected * machine.letters());
        renumber(&mut starts, &mut origins);
        let (letters, mut done) = (machine.letters(), 0);
        while done < origins.len() {
            // Rows are fetched a block at a time, so that their cache misses overlap.
            let (block, from) = (done..origins.len().min(done + 256), next.len());
            budget.spend(block.len() * (letters + 1))?;
            budget.allocate(block.len() * (letters + 3) * size_of::<StateId>())?;
            done = block.end;
            std::hint::black_box(
                origins[block.clone()]
                    .iter()
                    .fold(0, |all, &state| all ^ machine.touch(state)),
            );
            origins[block]
                .iter()
                .try_for_each(|&state| machine.expand(state, budget, &mut next))?;
            renumber(&mut next[from..], &mut origins);
            budget.check_states(origins.len())?;
        }
        let labels = origins.iter().map(|&state| machine.label(state)).collect();
        Ok(Explored {
            dfa: Dfa {
                letters,
                next,
                labels,
                start: starts[0],
            },
            starts,
            origins,
        })
    }

    /// This table as a [`Machine`], over its own letters.
    pub(crate) fn machine(&self) -> DfaMachine<'_> {
        DfaMachine {
            dfa: self,
            columns: None,
        }
    }

    /// This table as a [`Machine`] whose letters read the given columns, or nothing for [`NONE`].
    pub(crate) fn machine_over(&self, columns: Option<Vec<Letter>>) -> DfaMachine<'_> {
        DfaMachine { dfa: self, columns }
    }

    /// The transitions as `(source, letter, target)`, in that order.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (StateId, Letter, StateId)> + '_ {
        (0..self.states() as StateId).flat_map(move |state| {
            let row = (0..)
                .zip(self.row(state))
                .filter(|&(_, &target)| target != NONE);
            row.map(move |(letter, &target)| (state, letter, target))
        })
    }

    /// For each state and letter, at `state * letters + letter`, the states that lead there.
    pub(crate) fn sources(&self) -> Sources {
        let slot = |(from, letter, to): (StateId, Letter, StateId)| {
            (from, to as usize * self.letters + letter as usize)
        };
        Sources::new(self.next.len(), || self.edges().map(slot))
    }

    /// The acceptor of the words that end on a label other than 0.
    pub(crate) fn to_nfa(&self) -> Nfa {
        let accepting = self.labels.iter().map(|&label| label != 0).collect();
        Nfa::new(
            self.letters,
            vec![self.start],
            accepting,
            self.edges().collect(),
        )
    }
}

/// A [`Dfa`] completed by a sink. The sink is state 0, and the table's states follow.
pub(crate) struct DfaMachine<'a> {
    dfa: &'a Dfa,
    columns: Option<Vec<Letter>>,
}

impl DfaMachine<'_> {
    /// The machine's number for a state of the table, or for [`NONE`].
    #[inline]
    pub(crate) fn id(state: StateId) -> StateId {
        state.wrapping_add(1)
    }

    /// The table's number for a state of the machine, unless it is the sink.
    pub(crate) fn origin(id: StateId) -> Option<StateId> {
        id.checked_sub(1)
    }

    pub(crate) fn start(&self) -> StateId {
        Self::id(self.dfa.start)
    }
}

impl Machine for DfaMachine<'_> {
    #[inline]
    fn letters(&self) -> usize {
        self.columns.as_ref().map_or(self.dfa.letters, Vec::len)
    }

    #[inline(always)]
    fn expand(
        &mut self,
        state: StateId,
        _: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        match (
            Self::origin(state).map(|state| self.dfa.row(state)),
            &self.columns,
        ) {
            (None, _) => row.resize(row.len() + self.letters(), 0),
            (Some(own), None) => row.extend(own.iter().map(|&target| Self::id(target))),
            (Some(own), Some(columns)) => {
                row.extend(
                    columns
                        .iter()
                        .map(|&column| own.get(column as usize).map_or(0, |&to| Self::id(to))),
                );
            }
        }
        Ok(())
    }

    #[inline]
    fn label(&self, state: StateId) -> Label {
        Self::origin(state).map_or(0, |state| self.dfa.labels[state as usize])
    }

    #[inline]
    fn is_dead(&self, state: StateId) -> bool {
        state == 0
    }

    #[inline(always)]
    fn touch(&self, state: StateId) -> u32 {
        self.dfa
            .next
            .get(
                (state as usize)
                    .wrapping_sub(1)
                    .wrapping_mul(self.dfa.letters),
            )
            .copied()
            .unwrap_or(0)
    }

    fn size_hint(&self) -> usize {
        self.dfa.states() + 1
    }
}
