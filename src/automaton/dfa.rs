//! A deterministic machine as one dense table.

use std::hint::black_box;

use index_vec::IndexVec;

use super::{Edge, Label, Machine, Nfa, Sources, StateId};
use crate::alphabet::Letter;
use crate::limits::{Budget, Exhausted};

/// How many rows [`Dfa::explore`] fetches at a time, so that their cache misses overlap.
const BLOCK: usize = 256;

/// A deterministic machine with labelled states. A missing transition leads to a rejecting sink.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dfa {
    pub(crate) letters: usize,
    /// A row of successors for each state, with [`StateId::NONE`] where there is none.
    pub(crate) next: Vec<StateId>,
    pub(crate) labels: IndexVec<StateId, Label>,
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
    pub(crate) origins: IndexVec<StateId, StateId>,
}

/// New numbers for a machine's states, in the order in which they are met.
struct Renumbering {
    /// By old number: the new one plus one, or 0. A table of zeros costs nothing until it is used.
    numbers: IndexVec<StateId, u32>,
    /// By new number: the old one.
    origins: IndexVec<StateId, StateId>,
}

impl Renumbering {
    #[inline]
    fn apply(&mut self, states: &mut [StateId]) {
        for state in states {
            if state.index() >= self.numbers.len() {
                self.numbers.resize(state.index() + 1, 0);
            }
            let number = &mut self.numbers[*state];
            if *number == 0 {
                *number = self.origins.push(*state).raw() + 1;
            }
            *state = StateId::from_raw(*number - 1);
        }
    }
}

impl Dfa {
    /// A table to add rows and labels to. The first state that is added is the start.
    pub(crate) fn without_states(letters: usize) -> Self {
        Self {
            letters,
            next: Vec::new(),
            labels: IndexVec::new(),
            start: StateId::new(0),
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.labels.len()
    }

    #[inline]
    pub(crate) fn row(&self, state: StateId) -> &[StateId] {
        &self.next[state.index() * self.letters..][..self.letters]
    }

    /// The place of a transition in `next`, which is also its slot in [`Dfa::sources`].
    #[inline]
    pub(crate) fn cell(&self, state: StateId, letter: Letter) -> usize {
        state.index() * self.letters + letter.index()
    }

    /// Where a state goes on a letter, which may be [`StateId::NONE`].
    #[inline]
    pub(crate) fn target(&self, state: StateId, letter: Letter) -> StateId {
        self.row(state)[letter.index()]
    }

    /// Builds every state that `machine` reaches from `starts`, which must not be empty.
    pub(crate) fn explore(
        machine: &mut impl Machine,
        starts: &[StateId],
        budget: &mut Budget,
    ) -> Result<Explored, Exhausted> {
        let letters = machine.letters();
        let expected = machine.size_hint().min((1 << 26) / (letters + 1));
        let mut next = Vec::with_capacity(expected * letters);
        let mut renumbering = Renumbering {
            numbers: IndexVec::from_vec(vec![0; machine.size_hint()]),
            origins: IndexVec::with_capacity(expected),
        };
        let mut starts = starts.to_vec();
        renumbering.apply(&mut starts);

        // The first `done` states have their rows in `next`. The others are the queue.
        let mut done = 0;
        while done < renumbering.origins.len() {
            let waiting = &renumbering.origins.raw[done..];
            let block = &waiting[..waiting.len().min(BLOCK)];
            done += block.len();
            budget.spend(block.len() * (letters + 1))?;
            budget.allocate(block.len() * (letters + 3) * size_of::<StateId>())?;
            let mut touched = 0;
            for &state in block {
                touched ^= machine.touch(state);
            }
            black_box(touched);

            let from = next.len();
            for &state in block {
                machine.expand(state, budget, &mut next)?;
            }
            renumbering.apply(&mut next[from..]);
            budget.check_states(renumbering.origins.len())?;
        }

        let origins = renumbering.origins;
        let dfa = Dfa {
            letters,
            next,
            labels: origins.iter().map(|&state| machine.label(state)).collect(),
            start: starts[0],
        };
        Ok(Explored {
            dfa,
            starts,
            origins,
        })
    }

    /// This table as a [`Machine`], over its own letters.
    pub(crate) fn machine(&self) -> DfaMachine<'_> {
        self.machine_over(None)
    }

    /// This table as a [`Machine`] whose letters read the given columns, or nothing for
    /// [`Letter::NONE`].
    pub(crate) fn machine_over(&self, columns: Option<Vec<Letter>>) -> DfaMachine<'_> {
        DfaMachine { dfa: self, columns }
    }

    /// Every transition, sorted.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        StateId::all(self.states()).flat_map(move |from| {
            Letter::all(self.letters)
                .zip(self.row(from))
                .filter(|&(_, &to)| to != StateId::NONE)
                .map(move |(letter, &to)| Edge { from, letter, to })
        })
    }

    /// At the [`Dfa::cell`] of each state and letter, the states that lead there on that letter.
    pub(crate) fn sources(&self) -> Sources {
        let backwards = |edge: Edge| (edge.from, self.cell(edge.to, edge.letter));
        Sources::new(self.next.len(), || self.edges().map(backwards))
    }

    /// The acceptor of the words that end on any label but [`Label::REJECT`].
    pub(crate) fn to_nfa(&self) -> Nfa {
        let accepting = self.labels.iter().map(|label| label.accepts()).collect();
        let edges = self.edges().collect();
        Nfa::new(self.letters, vec![self.start], accepting, edges)
    }

    /// The same states as a table. The machine must be deterministic.
    pub(crate) fn from_nfa(nfa: &Nfa) -> Self {
        let mut dfa = Self {
            letters: nfa.letters,
            next: vec![StateId::NONE; nfa.states() * nfa.letters],
            labels: nfa.accepting.iter().copied().map(Label::from).collect(),
            start: nfa.starts[0],
        };
        for from in StateId::all(nfa.states()) {
            for &(letter, to) in nfa.moves(from) {
                let cell = dfa.cell(from, letter);
                dfa.next[cell] = to;
            }
        }
        dfa
    }
}

/// A [`Dfa`] completed by a sink. The sink is [`StateId::DEAD`], and the table's states follow.
pub(crate) struct DfaMachine<'a> {
    dfa: &'a Dfa,
    columns: Option<Vec<Letter>>,
}

impl DfaMachine<'_> {
    /// The machine's number for a state of the table. [`StateId::NONE`] wraps around to the sink.
    #[inline(always)]
    pub(crate) fn id(state: StateId) -> StateId {
        StateId::from_raw(state.raw().wrapping_add(1))
    }

    /// The table's number for a state of the machine, unless it is the sink.
    #[inline(always)]
    pub(crate) fn origin(id: StateId) -> Option<StateId> {
        id.raw().checked_sub(1).map(StateId::from_raw)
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
        let Some(state) = Self::origin(state) else {
            row.resize(row.len() + self.letters(), StateId::DEAD);
            return Ok(());
        };
        let own = self.dfa.row(state);
        match &self.columns {
            None => row.extend(own.iter().copied().map(Self::id)),
            Some(columns) => row.extend(columns.iter().map(|column| {
                own.get(column.index())
                    .map_or(StateId::DEAD, |&target| Self::id(target))
            })),
        }
        Ok(())
    }

    #[inline]
    fn label(&self, state: StateId) -> Label {
        Self::origin(state).map_or(Label::REJECT, |state| self.dfa.labels[state])
    }

    #[inline]
    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }

    #[inline(always)]
    fn touch(&self, state: StateId) -> u32 {
        // For the sink this wraps around to a cell that is not there.
        let cell = state.index().wrapping_sub(1).wrapping_mul(self.dfa.letters);
        self.dfa.next.get(cell).map_or(0, |target| target.raw())
    }

    fn size_hint(&self) -> usize {
        self.dfa.states() + 1
    }
}
