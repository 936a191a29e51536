//! From an automaton to an expression, by eliminating its states one at a time.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::terms::{Expression, Notation};
use crate::alphabet::{Letter, Symbol};
use crate::automaton::{Automaton, EPSILON, Edge, Kind, Nfa, StateId};
use crate::equivalence::refine;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::format::refusal::{cannot_hold, require_symbols};
use crate::id::IdSlice;
use crate::limits::Budget;
use crate::question::Dialect;

/// An expression can be exponentially longer than its automaton.
const MAX_LENGTH: usize = 1_000_000;

impl Automaton {
    /// A regular expression that matches exactly the accepted words, each as a whole.
    pub fn to_pattern(&self, dialect: Dialect) -> Result<String> {
        if self.kind() != Kind::Acceptor {
            return Err(cannot_hold(Format::Regex, "a machine with outputs"));
        }
        let character = |symbol: &Symbol| symbol.code_point().and_then(char::from_u32);
        let fits = |c: char| match dialect {
            Dialect::Textbook => !c.is_control(),
            // grep reads lines, and no argument of a command can hold a NUL.
            Dialect::Ere | Dialect::Bre => c != '\n' && c != '\0',
            _ => true,
        };
        require_symbols(self, Format::Regex, |symbol| {
            character(symbol).is_some_and(fits)
        })?;
        let notation = Notation::from(dialect);
        let characters = self.alphabet().iter().filter_map(character);
        let letters: IndexVec<Letter, Expression> =
            characters.map(|c| notation.letter(c)).collect();

        // Either the automaton as given or its minimal DFA may give the shorter text.
        let budget = &mut Budget::default();
        let from_minimal = self
            .small_minimal_dfa(budget)
            .and_then(|minimal| write(&minimal, &letters, notation, budget).ok());
        let own = self.nfa_over(&self.alphabet).trimmed();
        let text = match (write(&own, &letters, notation, budget), from_minimal) {
            (Ok(own), Some(minimal)) if own.len() < minimal.len() => own,
            (_, Some(minimal)) => minimal,
            (own, None) => own?,
        };
        // A slash in the text has a backslash before it.
        if dialect.family() == Dialect::Php {
            return Ok(format!("/{text}/u\n"));
        }
        Ok(text + "\n")
    }

    /// The minimal DFA without its dead state, unless determinising makes many more states.
    fn small_minimal_dfa(&self, budget: &mut Budget) -> Option<Nfa> {
        let few_states = &mut budget.with_at_most(4 * self.size() + 16);
        let explored = self.explore(&self.alphabet, few_states).ok()?;
        let (minimal, _) = refine::minimal(&explored.dfa, budget).ok()?;
        Some(minimal.to_nfa().trimmed())
    }
}

/// The expression for an NFA, given that for each letter.
fn write(
    nfa: &Nfa,
    letters: &IdSlice<Letter, Expression>,
    notation: Notation,
    budget: &mut Budget,
) -> Result<String> {
    // Two more states stay to the end, when the edge between them holds the whole expression.
    let first = StateId::new(nfa.states());
    let last = first.after(1);
    let mut graph = Gnfa::new(nfa.states() + 2);
    for &start in &nfa.starts {
        graph.add(first, start, Expression::EMPTY_WORD);
    }
    for state in nfa.finals() {
        graph.add(state, last, Expression::EMPTY_WORD);
    }
    for Edge { from, letter, to } in nfa.edges() {
        match letter {
            EPSILON => graph.add(from, to, Expression::EMPTY_WORD),
            _ => graph.add(from, to, letters[letter].clone()),
        }
    }

    // The state that adds the least text goes first. Costs are brought up to date when they come to
    // the front.
    let mut waiting: BTreeSet<(usize, StateId)> = StateId::all(nfa.states())
        .map(|state| (graph.cost(state), state))
        .collect();
    while let Some((known_cost, state)) = waiting.pop_first() {
        budget.spend(graph.sources[state].len() + graph.edges[state].len())?;
        let cost = graph.cost(state);
        if cost > known_cost {
            waiting.insert((cost, state));
        } else {
            graph.eliminate(state, notation)?;
        }
    }
    Ok(notation.whole(&graph.remove(first, last)))
}

/// A generalised NFA: a graph with an expression on each edge.
struct Gnfa {
    /// By source, and then by target.
    edges: IndexVec<StateId, BTreeMap<StateId, Expression>>,
    /// The states with an edge to each state.
    sources: IndexVec<StateId, BTreeSet<StateId>>,
    /// That of the text on all edges together.
    length: usize,
}

impl Gnfa {
    fn new(states: usize) -> Self {
        Self {
            edges: index_vec![BTreeMap::new(); states],
            sources: index_vec![BTreeSet::new(); states],
            length: 0,
        }
    }

    /// Adds an edge, or more alternatives to the one that is there.
    fn add(&mut self, from: StateId, to: StateId, expression: Expression) {
        self.length += self.edges[from].entry(to).or_default().unite(expression);
        self.sources[to].insert(from);
    }

    /// Removes an edge and returns its expression. If there is none, that is the empty language.
    fn remove(&mut self, from: StateId, to: StateId) -> Expression {
        self.sources[to].remove(&from);
        let expression = self.edges[from].remove(&to).unwrap_or_default();
        self.length -= expression.length();
        expression
    }

    /// Replaces each way through a state by an edge that goes past it.
    fn eliminate(&mut self, state: StateId, notation: Notation) -> Result<()> {
        let around = self.remove(state, state);
        let sources: Vec<StateId> = self.sources[state].iter().copied().collect();
        let targets: Vec<StateId> = self.edges[state].keys().copied().collect();
        let afters: Vec<Expression> = targets.iter().map(|&to| self.remove(state, to)).collect();
        for from in sources {
            let before = self.remove(from, state);
            for (&to, after) in targets.iter().zip(&afters) {
                self.add(from, to, notation.through(&before, &around, after));
                if self.length > MAX_LENGTH {
                    return Err(Error::limit(format!(
                        "the expression would be longer than {MAX_LENGTH} characters"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Roughly how much text eliminating a state writes: each edge into it is copied for each edge
    /// out of it, and the other way round.
    fn cost(&self, state: StateId) -> usize {
        let mut incoming = 0;
        for &from in &self.sources[state] {
            incoming += 1 + self.edges[from][&state].length();
        }
        let mut outgoing = 0;
        for expression in self.edges[state].values() {
            outgoing += 1 + expression.length();
        }
        incoming * self.edges[state].len() + outgoing * self.sources[state].len()
    }
}
