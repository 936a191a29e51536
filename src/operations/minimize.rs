//! Determinising and minimising, with an account of what became of each state.

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use crate::alphabet::{Alphabet, Letter};
use crate::automaton::{
    Automaton, Dfa, DfaMachine, Edge, Explored, Graph, Joint, Kind, Label, Names, Nfa, Outputs,
    StateId,
};
use crate::equivalence::refine;
use crate::error::Result;
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted, Limits};

/// What minimising does to the states that the author drew.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The states that no word leads to.
    pub unreachable: Vec<String>,
    /// The other states from which no word is accepted.
    pub dead: Vec<String>,
    /// Each group of equivalent states that becomes one. Empty for an NFA, whose states become sets
    /// instead.
    pub merged: Vec<Vec<String>>,
}

/// A minimal automaton, and where it came from.
#[derive(Debug)]
pub struct Minimized<'a> {
    original: &'a Automaton,
    minimal: Automaton,
    /// For each state of the table that was minimised, its number in the original's [`DfaMachine`].
    /// Empty for an NFA, whose table has sets for states.
    origins: IndexVec<StateId, StateId>,
    /// For each state of that table, its number in the minimal automaton.
    numbers: IndexVec<StateId, StateId>,
}

impl Minimized<'_> {
    /// The minimal automaton.
    pub fn automaton(&self) -> &Automaton {
        &self.minimal
    }

    /// The minimal automaton, to keep.
    pub fn into_automaton(self) -> Automaton {
        self.minimal
    }

    /// Which states were unreachable, dead or merged.
    pub fn changes(&self) -> Changes {
        let original = self.original;
        let nfa = original.nfa_over(&original.alphabet);
        let reachable = nfa.reachable();
        let live = nfa.live();
        let mut changes = Changes::default();
        for state in StateId::all(original.states()) {
            if !reachable[state] {
                changes.unreachable.push(self.original_name(state));
            } else if !live[state] && original.kind() == Kind::Acceptor {
                changes.dead.push(self.original_name(state));
            }
        }
        for group in self.classes() {
            if group.len() > 1 {
                let names = group.into_iter().map(|state| self.original_name(state));
                changes.merged.push(names.collect());
            }
        }
        changes
    }

    /// The reachable states that the author drew, grouped by the state that they become.
    fn classes(&self) -> Vec<Vec<StateId>> {
        let mut members = Vec::new();
        for (&origin, &number) in self.origins.iter().zip(&self.numbers) {
            if let Some(state) = DfaMachine::origin(origin)
                && state.index() < self.original.states()
            {
                members.push((number, state));
            }
        }
        members.sort_unstable_by_key(|&(_, state)| state);
        refine::grouped(members.into_iter())
    }

    fn original_name(&self, state: StateId) -> String {
        self.original.name(state).into_owned()
    }
}

impl Automaton {
    /// The deterministic automaton with the fewest states that does the same.
    ///
    /// A minimal acceptor is complete, so it may have a dead state. States are numbered in the
    /// order of the least word that reaches them, so automata with the same alphabet and language
    /// give the same result.
    pub fn minimize(&self, limits: &Limits) -> Result<Minimized<'_>> {
        let mut budget = Budget::new(limits);
        let Explored {
            dfa, mut origins, ..
        } = self.reachable_table(&self.alphabet, &mut budget)?;
        let (dfa, numbers) = refine::minimal(&dfa, &mut budget)?;
        let minimal = match self.kind() {
            Kind::Acceptor => self.with_graph(Graph::Table(dfa), Names::Numbered("q")),
            Kind::Moore | Kind::Mealy => self.with_outputs(dfa, &origins, &numbers),
        };
        if self.kind() == Kind::Acceptor && matches!(self.graph, Graph::Lists(_)) {
            origins.clear();
        }
        Ok(Minimized {
            original: self,
            minimal,
            origins,
            numbers,
        })
    }

    /// A complete DFA by the subset construction, with each state named after its set.
    pub fn determinize(&self, limits: &Limits) -> Result<Automaton> {
        self.require_one_output()?;
        if self.kind() != Kind::Acceptor || (self.is_deterministic() && self.is_complete()) {
            return Ok(self.clone());
        }
        let mut budget = Budget::new(limits);
        let joint = Joint::new(&[self], &self.alphabet, &mut budget)?;
        let mut machine = joint.machine();
        let start = machine.state(self.starts(), &mut budget)?;
        let Explored { dfa, origins, .. } = Dfa::explore(&mut machine, &[start], &mut budget)?;
        let mut names = Vec::new();
        for &state in &origins {
            let name = joint.name(&machine, state);
            budget.allocate(name.len())?;
            names.push(name);
        }
        let names = Names::Listed(Names::distinct(names.into_iter()));
        Ok(self.with_graph(Graph::Table(dfa), names))
    }

    /// The minimal complete table over `alphabet`. Two acceptors have the same language exactly
    /// when theirs are equal.
    pub(crate) fn minimal_table(
        &self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Dfa, Exhausted> {
        let dfa = self.reachable_table(alphabet, budget)?.dfa;
        let (minimal, _) = refine::minimal(&dfa, budget)?;
        Ok(minimal)
    }

    fn reachable_table(
        &self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Explored, Exhausted> {
        if self.kind() == Kind::Acceptor {
            return self.explore(alphabet, budget);
        }
        let joint = Joint::new(&[self], alphabet, budget)?;
        let start = DfaMachine::id(self.starts()[0]);
        Dfa::explore(&mut joint.machine(), &[start], budget)
    }

    /// Another automaton over the same alphabet.
    fn with_graph(&self, graph: Graph, names: Names) -> Automaton {
        Automaton::new(self.alphabet.clone(), graph, names)
    }

    /// The minimal table of a machine with outputs, as a machine again. The sink stays implicit.
    ///
    /// Each state copies its outputs, and which transitions it lacks, from a *representative*: the
    /// first state of this machine that became it.
    fn with_outputs(
        &self,
        mut minimal: Dfa,
        origins: &IdSlice<StateId, StateId>,
        numbers: &IdSlice<StateId, StateId>,
    ) -> Automaton {
        let mut firsts: IndexVec<StateId, Option<StateId>> = index_vec![None; minimal.states()];
        for (&origin, &number) in origins.iter().zip(numbers) {
            if firsts[number].is_none() {
                firsts[number] = DfaMachine::origin(origin);
            }
        }
        // A state that only the sink became has no representative, and is dropped.
        let mut representatives: IndexVec<StateId, StateId> = IndexVec::new();
        let mut kept: IndexVec<StateId, StateId> = IndexVec::new();
        for first in firsts {
            kept.push(match first {
                Some(state) => representatives.push(state),
                None => StateId::NONE,
            });
        }
        let original_edge = |edge: Edge| self.edge_on(representatives[edge.from], edge.letter);

        // The labels stand for outputs, and must not turn into accepting states.
        minimal.labels.raw.fill(Label::REJECT);
        let whole = minimal.to_nfa().renumbered(&kept);
        let edges = whole
            .edges()
            .filter(|&edge| original_edge(edge).is_some())
            .collect();
        let nfa = Nfa::new(
            whole.letters,
            whole.starts.clone(),
            whole.accepting.clone(),
            edges,
        );
        let outputs = if self.kind() == Kind::Moore {
            let output = |&state: &StateId| self.state_output(state).map(String::from);
            Outputs::Moore(representatives.iter().map(output).collect())
        } else {
            let with_output = |edge: Edge| {
                let output = self.edge_outputs(original_edge(edge)?).next()?;
                Some((edge, output.to_owned()))
            };
            Outputs::Mealy(nfa.edges().filter_map(with_output).collect())
        };
        let mut machine = self.with_graph(Graph::Lists(nfa), Names::Numbered("q"));
        machine.outputs = Some(outputs);
        machine
    }

    fn edge_on(&self, from: StateId, letter: Letter) -> Option<Edge> {
        let to = self.targets(from, letter).next()?;
        Some(Edge::new(from, letter, to))
    }
}
