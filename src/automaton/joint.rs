//! One automaton, or two side by side, as a single machine whose states can be traced back to
//! theirs.

use index_vec::IndexVec;

use super::{
    Automaton, Dfa, DfaMachine, Graph, Kind, Label, Machine, Nfa, Pair, Sets, StateId, Subsets,
    Tabulator, replay,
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
    /// Set for machines with outputs.
    tabulator: Option<Tabulator<'a>>,
}

impl<'a> Joint<'a> {
    /// The automata must all be acceptors, or all have outputs.
    pub(crate) fn new(
        sides: &[&'a Automaton],
        alphabet: &'a Alphabet,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        for side in sides {
            side.make_room(budget);
        }
        // A Moore machine beside a Mealy machine is read as one too.
        let kind = sides.iter().map(|side| side.kind()).max();
        let mut tabulator = None;
        let graph = match kind {
            None | Some(Kind::Acceptor) => join_acceptors(sides, alphabet, budget),
            Some(kind) => {
                let tabulator = tabulator.insert(Tabulator::new(alphabet, kind));
                let mut joint = Dfa::without_states(alphabet.len());
                for side in sides {
                    append(&mut joint, &tabulator.tabulate(side, budget)?);
                }
                Graph::Table(joint)
            }
        };
        Ok(Self {
            sides: sides.to_vec(),
            alphabet,
            are_deterministic: sides.iter().map(|side| side.is_deterministic()).collect(),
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
        let earlier = self.sides[..side].iter().map(|side| side.size()).sum();
        let starts = self.sides[side].starts();
        starts.iter().map(|start| start.after(earlier)).collect()
    }

    /// The machine's states for the starts of both sides.
    pub(crate) fn start_pair(
        &self,
        machine: &mut JointMachine,
        budget: &mut Budget,
    ) -> Result<Pair, Exhausted> {
        Ok([
            machine.state(&self.starts(0), budget)?,
            machine.state(&self.starts(1), budget)?,
        ])
    }

    /// The side that a joint state belongs to, and its number there.
    pub(crate) fn origin(&self, state: StateId) -> (usize, StateId) {
        match state.index().checked_sub(self.sides[0].size()) {
            None => (0, state),
            Some(own) => (1, StateId::new(own)),
        }
    }

    /// What a state of the machine is called: by its one member in a deterministic automaton, and
    /// otherwise as a set.
    pub(crate) fn name(&self, machine: &JointMachine, state: StateId) -> String {
        let members = machine.members(state);
        let Some(&first) = members.first() else {
            return "∅".to_owned();
        };
        let mut names = Vec::new();
        for &member in &members {
            let (side, own) = self.origin(member);
            names.push(self.sides[side].name(own));
        }
        let (side, _) = self.origin(first);
        if self.are_deterministic[side] {
            names.concat()
        } else {
            format!("{{{}}}", names.join(","))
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
            let labels = starts.map(|start| label_after(dfa, start, path).unwrap_or(Label::REJECT));
            if let Some(last) = tabulator.last_letter(labels) {
                letters.push(last);
            }
        }
        self.alphabet.word(&letters)
    }

    /// That witness, with what the automata themselves do with it.
    pub(crate) fn replay(&self, starts: [&[StateId]; 2], path: &[Letter]) -> Witness {
        let [(left, lefts), (right, rights)] = starts.map(|states| self.origins(states));
        replay([(left, &lefts), (right, &rights)], self.word(starts, path))
    }

    /// The automaton that some joint states belong to, and their numbers there.
    fn origins(&self, states: &[StateId]) -> (&'a Automaton, Vec<StateId>) {
        let side = states.first().map_or(0, |&state| self.origin(state).0);
        let own = states.iter().map(|&state| self.origin(state).1).collect();
        (self.sides[side], own)
    }
}

/// One table if each side is one and it fits in memory, and otherwise edge lists.
fn join_acceptors(sides: &[&Automaton], alphabet: &Alphabet, budget: &Budget) -> Graph {
    let is_table = |side: &&Automaton| matches!(side.graph, Graph::Table(_));
    let cells: usize = sides.iter().map(|side| side.size() * alphabet.len()).sum();
    if sides.iter().all(is_table) && budget.clone().allocate(8 * cells).is_ok() {
        let mut joint = Dfa::without_states(alphabet.len());
        for side in sides {
            match &side.graph {
                Graph::Table(dfa) if side.alphabet == *alphabet => append(&mut joint, dfa),
                _ => append(&mut joint, &Dfa::from_nfa(&side.nfa_over(alphabet))),
            }
        }
        return Graph::Table(joint);
    }
    let mut joint = Nfa::new(alphabet.len(), Vec::new(), IndexVec::new(), Vec::new());
    for side in sides {
        joint = joint.beside(&side.nfa_over(alphabet));
    }
    Graph::Lists(joint)
}

/// Adds the states of `other` after those of `joint`.
fn append(joint: &mut Dfa, other: &Dfa) {
    let earlier = joint.states();
    joint
        .next
        .extend(other.next.iter().map(|&target| match target {
            StateId::NONE => StateId::NONE,
            _ => target.after(earlier),
        }));
    joint.labels.extend(&other.labels);
}

/// The label that a path leads to from the first of `starts`, unless a transition is missing.
fn label_after(dfa: &Dfa, starts: &[StateId], path: &[Letter]) -> Option<Label> {
    let mut state = *starts.first()?;
    for &letter in path {
        state = dfa.target(state, letter).if_any()?;
    }
    Some(dfa.labels[state])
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
            Self::Table(_) => Ok(DfaMachine::id(
                states.first().copied().unwrap_or(StateId::NONE),
            )),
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
        state == StateId::DEAD
    }

    fn size_hint(&self) -> usize {
        if let Self::Table(table) = self {
            table.size_hint()
        } else {
            0
        }
    }
}
