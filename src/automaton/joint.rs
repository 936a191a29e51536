//! One automaton, or two side by side, as a single machine whose states can be traced back to
//! theirs.

use super::{
    Automaton, Dfa, DfaMachine, Graph, Kind, Label, Machine, NONE, Nfa, Sets, StateId, Subsets,
    Tabulator,
};
use crate::alphabet::{Alphabet, Letter, Word};
use crate::limits::{Budget, Exhausted};
use crate::question::Witness;

/// The states of the first automaton come first, then those of the second.
pub(crate) struct Joint<'a> {
    pub(crate) sides: Vec<&'a Automaton>,
    pub(crate) alphabet: &'a Alphabet,
    are_deterministic: Vec<bool>,
    graph: Graph,
    tabulator: Option<Tabulator<'a>>,
}

impl<'a> Joint<'a> {
    /// The automata must all be acceptors, or all have outputs.
    pub(crate) fn new(
        sides: &[&'a Automaton],
        alphabet: &'a Alphabet,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        sides.iter().for_each(|side| side.make_room(budget));
        let kind = sides
            .iter()
            .map(|side| side.kind())
            .max()
            .unwrap_or(Kind::Acceptor);
        let mut tabulator = (kind != Kind::Acceptor).then(|| Tabulator::new(alphabet, kind));
        let cells = sides
            .iter()
            .map(|side| side.size() * alphabet.len())
            .sum::<usize>();
        let is_tabled = sides
            .iter()
            .all(|side| matches!(side.graph, Graph::Table(_)));
        let graph =
            if tabulator.is_some() || (is_tabled && budget.clone().allocate(8 * cells).is_ok()) {
                let mut joint = Dfa {
                    letters: alphabet.len(),
                    next: Vec::new(),
                    labels: Vec::new(),
                    start: 0,
                };
                for side in sides {
                    let own = match (&mut tabulator, &side.graph) {
                        (Some(tabulator), _) => &tabulator.tabulate(side, budget)?,
                        (None, Graph::Table(dfa)) if side.alphabet == *alphabet => dfa,
                        (None, _) => &side.nfa_over(alphabet).to_dfa(),
                    };
                    let shift = joint.states() as StateId;
                    joint.next.extend(
                        own.next
                            .iter()
                            .map(|&target| if target == NONE { NONE } else { target + shift }),
                    );
                    joint.labels.extend(&own.labels);
                }
                Graph::Table(joint)
            } else {
                let nothing = Nfa::new(alphabet.len(), Vec::new(), Vec::new(), Vec::new());
                Graph::Lists(sides.iter().fold(nothing, |joint, side| {
                    joint.beside(&side.nfa_over(alphabet))
                }))
            };
        let are_deterministic = sides.iter().map(|side| side.is_deterministic()).collect();
        Ok(Self {
            sides: sides.to_vec(),
            alphabet,
            are_deterministic,
            graph,
            tabulator,
        })
    }

    pub(crate) fn machine(&self) -> JointMachine<'_> {
        match &self.graph {
            Graph::Table(dfa) => JointMachine::Table(dfa.machine()),
            Graph::Lists(nfa) => JointMachine::Sets(Box::new(Subsets::new(nfa))),
        }
    }

    /// The joint numbers of a side's start states.
    pub(crate) fn starts(&self, side: usize) -> Vec<StateId> {
        let shift = self.sides[..side]
            .iter()
            .map(|earlier| earlier.size() as StateId)
            .sum::<StateId>();
        self.sides[side]
            .starts()
            .iter()
            .map(|start| start + shift)
            .collect()
    }

    /// The machine's states for the starts of both sides.
    pub(crate) fn start_pair(
        &self,
        machine: &mut JointMachine,
        budget: &mut Budget,
    ) -> Result<[StateId; 2], Exhausted> {
        Ok([
            machine.state(&self.starts(0), budget)?,
            machine.state(&self.starts(1), budget)?,
        ])
    }

    /// The side that a joint state belongs to, and its number there.
    pub(crate) fn origin(&self, state: StateId) -> (usize, StateId) {
        state
            .checked_sub(self.sides[0].size() as StateId)
            .map_or((0, state), |own| (1, own))
    }

    /// What a state of the machine is called: by its one member in a deterministic automaton, and
    /// otherwise as a set.
    pub(crate) fn name(&self, machine: &JointMachine, state: StateId) -> String {
        let members: Vec<(usize, StateId)> = machine
            .members(state)
            .into_iter()
            .map(|member| self.origin(member))
            .collect();
        let names: Vec<_> = members
            .iter()
            .map(|&(side, own)| self.sides[side].name(own))
            .collect();
        match members.first() {
            None => "∅".to_owned(),
            Some(&(side, _)) if self.are_deterministic[side] => names.concat(),
            Some(_) => format!("{{{}}}", names.join(",")),
        }
    }

    /// Whether a witness is one letter longer than the word that leads to differing labels.
    pub(crate) fn looks_ahead(&self) -> bool {
        self.sides.iter().any(|side| side.kind() == Kind::Mealy)
    }

    /// Whether two states with these labels put out different things on a letter. It needs
    /// [`Joint::looks_ahead`].
    pub(crate) fn differ_on(&self, labels: [Label; 2], letter: Letter) -> bool {
        self.tabulator
            .as_ref()
            .is_some_and(|tabulator| tabulator.differ_on(labels, letter))
    }

    /// The witness that `path` stands for, when it leads from two joint states to differing labels.
    pub(crate) fn word(&self, starts: [&[StateId]; 2], path: &[Letter]) -> Word {
        let mut letters = path.to_vec();
        if let (Some(tabulator), Graph::Table(dfa)) = (&self.tabulator, &self.graph) {
            let step = |state: StateId, &letter: &Letter| {
                Some(dfa.row(state)[letter as usize]).filter(|&to| to != NONE)
            };
            let label = |start: &[StateId]| {
                start
                    .first()
                    .and_then(|&start| path.iter().try_fold(start, step))
            };
            letters.extend(tabulator.last_letter(
                starts.map(|start| label(start).map_or(0, |end| dfa.labels[end as usize])),
            ));
        }
        self.alphabet.word(&letters)
    }

    /// That witness, with what the automata themselves do with it.
    pub(crate) fn replay(&self, starts: [&[StateId]; 2], path: &[Letter]) -> Witness {
        let own = starts.map(|start| {
            start
                .iter()
                .map(|&state| self.origin(state).1)
                .collect::<Vec<_>>()
        });
        let side = |which: usize| {
            (
                self.sides[starts[which]
                    .first()
                    .map_or(0, |&state| self.origin(state).0)],
                &own[which][..],
            )
        };
        super::run::replay([side(0), side(1)], self.word(starts, path))
    }
}

pub(crate) enum JointMachine<'a> {
    Table(DfaMachine<'a>),
    Sets(Box<Subsets<'a>>),
}

impl JointMachine<'_> {
    /// The machine's state for being in any of some joint states. A table takes at most one.
    pub(crate) fn state(
        &mut self,
        states: &[StateId],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        match self {
            Self::Table(_) => Ok(DfaMachine::id(states.first().copied().unwrap_or(NONE))),
            Self::Sets(subsets) => subsets.start(states, budget),
        }
    }

    /// The joint states that a state of the machine stands for.
    pub(crate) fn members(&self, state: StateId) -> Vec<StateId> {
        match self {
            Self::Table(_) => DfaMachine::origin(state).into_iter().collect(),
            Self::Sets(subsets) => subsets.members(state).to_vec(),
        }
    }
}

impl Machine for JointMachine<'_> {
    fn letters(&self) -> usize {
        match self {
            Self::Table(table) => table.letters(),
            Self::Sets(subsets) => subsets.letters(),
        }
    }

    #[inline]
    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        match self {
            Self::Table(table) => table.expand(state, budget, row),
            Self::Sets(subsets) => subsets.expand(state, budget, row),
        }
    }

    fn label(&self, state: StateId) -> Label {
        match self {
            Self::Table(table) => table.label(state),
            Self::Sets(subsets) => subsets.label(state),
        }
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == 0
    }

    fn size_hint(&self) -> usize {
        if let Self::Table(table) = self {
            table.size_hint()
        } else {
            0
        }
    }
}
