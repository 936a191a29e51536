//! Determinising and minimising, with an account of what became of each state.

use serde::Serialize;

use crate::alphabet::{Alphabet, Letter};
use crate::automaton::{
    Automaton, Dfa, DfaMachine, Edge, Explored, Graph, Joint, Kind, Names, Nfa, Outputs, StateId,
};
use crate::equivalence::refine;
use crate::error::Result;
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
    /// For a deterministic original, each reachable state's number in its machine, and in the
    /// minimal automaton.
    origins: Vec<StateId>,
    numbers: Vec<StateId>,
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
        let (reachable, live) = (nfa.reachable(), nfa.live());
        let name = |state: usize| original.name(StateId::new(state)).into_owned();
        let drawn = 0..original.states();
        let is_dead =
            |state: usize| reachable[state] && !live[state] && original.kind() == Kind::Acceptor;
        let states = self
            .origins
            .iter()
            .zip(&self.numbers)
            .filter_map(|(&id, &number)| Some(((DfaMachine::origin(id)?).index(), number)));
        let mut states: Vec<(usize, StateId)> =
            states.filter(|(state, _)| drawn.contains(state)).collect();
        states.sort_unstable();
        let groups = refine::grouped(states.into_iter().map(|(state, number)| (number, state)));
        Changes {
            unreachable: drawn
                .clone()
                .filter(|&state| !reachable[state])
                .map(name)
                .collect(),
            dead: drawn
                .clone()
                .filter(|&state| is_dead(state))
                .map(name)
                .collect(),
            merged: groups
                .into_iter()
                .filter(|group| group.len() > 1)
                .map(|group| group.into_iter().map(name).collect())
                .collect(),
        }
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
            Kind::Acceptor => Automaton::new(
                self.alphabet.clone(),
                Graph::Table(dfa),
                Names::Numbered("q"),
            ),
            _ => self.with_outputs(dfa, &origins.raw, &numbers.raw),
        };
        if self.kind() == Kind::Acceptor && matches!(self.graph, Graph::Lists(_)) {
            origins.clear();
        }
        Ok(Minimized {
            original: self,
            minimal,
            origins: origins.raw,
            numbers: numbers.raw,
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
            names.push(joint.name(&machine, state));
            budget.allocate(names.last().map_or(0, String::len))?;
        }
        Ok(Automaton::new(
            self.alphabet.clone(),
            Graph::Table(dfa),
            Names::Listed(Names::distinct(names.into_iter())),
        ))
    }

    /// The minimal complete table over `alphabet`. Two acceptors have the same language exactly
    /// when theirs are equal.
    pub(crate) fn minimal_table(
        &self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Dfa, Exhausted> {
        let dfa = self.reachable_table(alphabet, budget)?.dfa;
        Ok(refine::minimal(&dfa, budget)?.0)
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
        Dfa::explore(
            &mut joint.machine(),
            &[DfaMachine::id(self.starts()[0])],
            budget,
        )
    }

    /// The minimal table of a machine with outputs, as a machine again. The sink stays implicit.
    fn with_outputs(&self, mut dfa: Dfa, origins: &[StateId], numbers: &[StateId]) -> Automaton {
        let mut examples = vec![None; dfa.states()];
        for (&id, &number) in origins.iter().zip(numbers) {
            examples[number.index()] = examples[number.index()].or(DfaMachine::origin(id));
        }
        let mut fresh = 0..;
        let kept: index_vec::IndexVec<StateId, StateId> = examples
            .iter()
            .map(|example| {
                example
                    .and_then(|_| fresh.next())
                    .map_or(StateId::NONE, StateId::new)
            })
            .collect();
        let examples: Vec<StateId> = examples.into_iter().flatten().collect();
        let own_edge = |state: StateId, letter: Letter| {
            let example = examples[state.index()];
            Some(Edge::new(
                example,
                letter,
                self.targets(example, letter).next()?,
            ))
        };
        dfa.labels.raw.fill(crate::automaton::Label::REJECT);
        let whole = dfa.to_nfa().renumbered(&kept);
        let edges = whole
            .edges()
            .filter(|edge| own_edge(edge.from, edge.letter).is_some())
            .collect();
        let nfa = Nfa::new(
            whole.letters,
            whole.starts.clone(),
            whole.accepting.clone(),
            edges,
        );
        let output = |edge: Edge| {
            Some((
                edge,
                self.edge_outputs(own_edge(edge.from, edge.letter)?)
                    .next()?
                    .to_owned(),
            ))
        };
        let outputs = match self.kind() {
            Kind::Moore => Outputs::Moore(
                examples
                    .iter()
                    .map(|&state| self.state_output(state).map(String::from))
                    .collect(),
            ),
            _ => Outputs::Mealy(nfa.edges().filter_map(output).collect()),
        };
        let mut minimal = Automaton::new(
            self.alphabet.clone(),
            Graph::Lists(nfa),
            Names::Numbered("q"),
        );
        minimal.outputs = Some(outputs);
        minimal
    }
}
