//! An automaton as its author wrote it: with symbols, state names, outputs and a layout.

use std::borrow::Cow;
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};

use super::{Assumption, Dfa, Edge, Explored, Kind, Label, Nfa, Outputs, StateId, Subsets};
use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted, MOST_STATES};
use crate::text::{count, quote};

/// The work spent on determinising a small NFA once, so that every later comparison can use a
/// table.
const SMALL_WORK: u64 = 5_000;

/// The transitions. An acceptor is a table if it is deterministic and the table would not be mostly
/// empty.
#[derive(Clone, Debug)]
pub(crate) enum Graph {
    Table(Dfa),
    Lists(Nfa),
}

/// What the states are called.
#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// Each by its number, after a prefix.
    Numbered(&'static str),
    /// Each by another number.
    Numbers(Vec<u64>),
    Listed(Vec<String>),
}

impl Names {
    /// The names, with a prime added to any that has come before.
    pub(crate) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
        let mut taken = HashSet::new();
        let mut distinct = Vec::new();
        for mut name in names {
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            distinct.push(name);
        }
        distinct
    }
}

/// A finite automaton: a DFA, an NFA, or a Moore or Mealy machine.
///
/// Read one with [`Automaton::read`], or make one with a [`Builder`](crate::Builder) or
/// [`Automaton::from_table`].
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) alphabet: Alphabet,
    pub(crate) graph: Graph,
    pub(crate) names: Names,
    /// How many states the author drew. Any others come last, and lie inside labels of several
    /// symbols.
    pub(crate) drawn: usize,
    /// Set for Moore and Mealy machines, whose graph is always [`Graph::Lists`].
    pub(crate) outputs: Option<Outputs>,
    /// Where the author put each drawn state, or nothing.
    pub(crate) positions: Vec<(f64, f64)>,
    pub(crate) warnings: Vec<String>,
    pub(crate) assumptions: Vec<Assumption>,
    /// Whether it was made from an expression or a grammar, so that its states are not the
    /// author's.
    pub(crate) is_compiled: bool,
    /// The answer of [`Automaton::table`] for an NFA.
    determinised: OnceLock<Option<Dfa>>,
    /// Kept, since a batch asks for it in each row.
    pub(super) emptiness: OnceLock<Option<&'static str>>,
}

impl Automaton {
    pub(crate) fn new(alphabet: Alphabet, graph: Graph, names: Names) -> Self {
        let mut automaton = Self {
            alphabet,
            graph,
            names,
            drawn: 0,
            outputs: None,
            positions: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
            is_compiled: false,
            determinised: OnceLock::new(),
            emptiness: OnceLock::new(),
        };
        automaton.drawn = automaton.size();
        automaton
    }

    /// An acceptor, stored in the form that suits it.
    pub(crate) fn from_nfa(alphabet: Alphabet, nfa: Nfa, names: Names) -> Self {
        let is_dense =
            nfa.states().saturating_mul(nfa.letters) <= 16 * nfa.edge_count() + (1 << 16);
        let graph = if is_dense && nfa.is_deterministic() {
            Graph::Table(Dfa::from_nfa(&nfa))
        } else {
            Graph::Lists(nfa)
        };
        Self::new(alphabet, graph, names)
    }

    /// A Moore or Mealy machine if there are outputs, and otherwise an acceptor.
    pub(super) fn from_parts(
        alphabet: Alphabet,
        nfa: Nfa,
        names: Names,
        outputs: Option<Outputs>,
    ) -> Self {
        if outputs.is_none() {
            return Self::from_nfa(alphabet, nfa, names);
        }
        Self {
            outputs,
            ..Self::new(alphabet, Graph::Lists(nfa), names)
        }
    }

    /// A complete DFA whose states are numbered from 0, which is the start.
    ///
    /// `next` holds a row for each state, with its successor under each of `symbols` in turn.
    ///
    /// ```
    /// let even_ones = samelang::Automaton::from_table(['0', '1'], vec![0, 1, 1, 0], &[true, false])?;
    /// assert!(even_ones.accepts(&"0110".into()));
    /// # Ok::<(), samelang::Error>(())
    /// ```
    pub fn from_table<S: Into<Symbol>>(
        symbols: impl IntoIterator<Item = S>,
        mut next: Vec<u32>,
        accepting: &[bool],
    ) -> Result<Self> {
        let symbols: Vec<Symbol> = symbols.into_iter().map(Into::into).collect();
        let alphabet = Alphabet::new(symbols.iter().cloned());
        let letters = symbols.len();
        let states = accepting.len();
        if alphabet.len() < letters {
            return Err(Error::usage("a symbol is listed twice"));
        }
        if states == 0 || states >= MOST_STATES {
            return Err(Error::usage(format!(
                "a table needs between 1 and {MOST_STATES} states"
            )));
        }
        if next.len() != states * letters {
            let shape = format!(
                "{} and {}",
                count(states, "state"),
                count(letters, "symbol")
            );
            return Err(Error::usage(format!(
                "{shape} need {}, not {}",
                count(states * letters, "cell"),
                next.len()
            )));
        }
        if let Some(target) = next.iter().find(|&&target| target as usize >= states) {
            return Err(Error::usage(format!(
                "there is no state {target}: the last is {}",
                states - 1
            )));
        }
        // The table keeps its columns in witness order.
        if alphabet.symbols() != symbols {
            let mut columns: Vec<usize> = (0..letters).collect();
            columns.sort_by_key(|&column| &symbols[column]);
            next = next
                .chunks(letters)
                .flat_map(|row| columns.iter().map(|&column| row[column]))
                .collect();
        }
        let dfa = Dfa {
            letters,
            next: next.into_iter().map(StateId::from_raw).collect(),
            labels: accepting.iter().copied().map(Label::from).collect(),
            start: StateId::new(0),
        };
        Ok(Self::new(alphabet, Graph::Table(dfa), Names::Numbered("")))
    }

    /// Whether it is an acceptor, a Moore machine or a Mealy machine.
    pub fn kind(&self) -> Kind {
        self.outputs.as_ref().map_or(Kind::Acceptor, Outputs::kind)
    }

    /// The symbols, in witness order.
    pub fn alphabet(&self) -> &[Symbol] {
        self.alphabet.symbols()
    }

    /// The number of states, as the author counts them.
    pub fn states(&self) -> usize {
        self.drawn
    }

    /// What the author may not have meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether there is one start state, no empty move, and never a choice of transition.
    pub fn is_deterministic(&self) -> bool {
        match &self.graph {
            Graph::Table(_) => true,
            Graph::Lists(nfa) => nfa.is_deterministic(),
        }
    }

    /// Whether every state has a transition on every symbol.
    pub fn is_complete(&self) -> bool {
        self.first_gap().is_none()
    }

    /// A state and a letter with no transition.
    pub(crate) fn first_gap(&self) -> Option<(StateId, Letter)> {
        for state in StateId::all(self.size()) {
            for letter in Letter::all(self.alphabet.len()) {
                if self.targets(state, letter).next().is_none() {
                    return Some((state, letter));
                }
            }
        }
        None
    }

    /// The number of states, with those inside labels.
    pub(crate) fn size(&self) -> usize {
        match &self.graph {
            Graph::Table(dfa) => dfa.states(),
            Graph::Lists(nfa) => nfa.states(),
        }
    }

    pub(crate) fn starts(&self) -> &[StateId] {
        match &self.graph {
            Graph::Table(dfa) => std::slice::from_ref(&dfa.start),
            Graph::Lists(nfa) => &nfa.starts,
        }
    }

    pub(crate) fn is_accepting(&self, state: StateId) -> bool {
        match &self.graph {
            Graph::Table(dfa) => dfa.labels[state].accepts(),
            Graph::Lists(nfa) => nfa.accepting[state],
        }
    }

    /// Where a state goes on a letter, or on [`EPSILON`](super::EPSILON).
    pub(crate) fn targets(
        &self,
        state: StateId,
        letter: Letter,
    ) -> impl Iterator<Item = StateId> + '_ {
        let (single, listed) = match &self.graph {
            Graph::Table(dfa) => (
                dfa.row(state)
                    .get(letter.index())
                    .copied()
                    .and_then(StateId::if_any),
                None,
            ),
            Graph::Lists(nfa) => (None, Some(nfa.targets(state, letter))),
        };
        single.into_iter().chain(listed.into_iter().flatten())
    }

    /// Every edge, sorted.
    pub(crate) fn edges(&self) -> Box<dyn Iterator<Item = Edge> + '_> {
        match &self.graph {
            Graph::Table(dfa) => Box::new(dfa.edges()),
            Graph::Lists(nfa) => Box::new(nfa.edges()),
        }
    }

    pub(crate) fn name(&self, state: StateId) -> Cow<'_, str> {
        match &self.names {
            Names::Numbered(prefix) => format!("{prefix}{state}").into(),
            Names::Numbers(numbers) => numbers[state.index()].to_string().into(),
            Names::Listed(names) => names[state.index()].as_str().into(),
        }
    }

    /// The states with these names.
    pub(crate) fn states_named(&self, names: &[&str]) -> Result<Vec<StateId>> {
        let mut found: HashMap<&str, Option<StateId>> =
            names.iter().map(|&name| (name, None)).collect();
        for state in StateId::all(self.drawn) {
            if let Some(slot) = found.get_mut(&*self.name(state)) {
                *slot = Some(state);
            }
        }
        let state_named = |&name: &&str| found[name].ok_or_else(|| self.unknown_state(name));
        names.iter().map(state_named).collect()
    }

    fn unknown_state(&self, name: &str) -> Error {
        const SHOWN: usize = 12;
        let shown = StateId::all(self.drawn.min(SHOWN));
        let known: Vec<Cow<str>> = shown.map(|state| self.name(state)).collect();
        let more = if self.drawn > SHOWN { ", ..." } else { "" };
        Error::usage(format!("there is no state {}", quote(name)))
            .with_help(format!("the states are {}{more}", known.join(", ")))
    }

    /// For each letter of `alphabet`, this automaton's own, or [`Letter::NONE`]. Nothing if the two
    /// alphabets are the same.
    pub(crate) fn columns(&self, alphabet: &Alphabet) -> Option<Vec<Letter>> {
        if std::ptr::eq(alphabet, &self.alphabet) || *alphabet == self.alphabet {
            return None;
        }
        let own = |symbol: &Symbol| self.alphabet.letter(symbol).unwrap_or(Letter::NONE);
        Some(alphabet.symbols().iter().map(own).collect())
    }

    /// The same states as edge lists over `alphabet`, without outputs.
    pub(crate) fn nfa_over(&self, alphabet: &Alphabet) -> Cow<'_, Nfa> {
        let nfa = match &self.graph {
            Graph::Table(dfa) => Cow::Owned(dfa.to_nfa()),
            Graph::Lists(nfa) => Cow::Borrowed(nfa),
        };
        match self.columns(alphabet) {
            Some(columns) => Cow::Owned(nfa.over(&columns)),
            None => nfa,
        }
    }

    /// An acceptor's language as a table, if it is one already or determinising it costs next to
    /// nothing.
    pub(crate) fn table(&self) -> Option<&Dfa> {
        let determinise =
            || self.explore(&self.alphabet, &mut Budget::default().allowance(SMALL_WORK));
        match &self.graph {
            Graph::Table(dfa) => Some(dfa),
            Graph::Lists(nfa) if nfa.edge_count() as u64 > SMALL_WORK => None,
            Graph::Lists(_) => self
                .determinised
                .get_or_init(|| Some(determinise().ok()?.dfa))
                .as_ref(),
        }
    }

    /// An acceptor's language over `alphabet`, as a complete table without unreachable states.
    pub(crate) fn explore(
        &self,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Explored, Exhausted> {
        self.make_room(budget);
        if let Graph::Table(dfa) = &self.graph {
            let mut machine = dfa.machine_over(self.columns(alphabet));
            let start = machine.start();
            return Dfa::explore(&mut machine, &[start], budget);
        }
        let nfa = self.nfa_over(alphabet);
        let mut subsets = Subsets::new(&nfa);
        let start = subsets.start(&nfa.starts, budget)?;
        Dfa::explore(&mut subsets, &[start], budget)
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let edges = match &self.graph {
            Graph::Table(dfa) => size_of_val(dfa.next.as_slice()),
            Graph::Lists(nfa) if self.outputs.is_some() => 80 * nfa.edge_count(),
            Graph::Lists(nfa) => 8 * nfa.edge_count(),
        };
        let states = match self.names {
            Names::Listed(_) => 64 * self.size(),
            _ => 16 * self.size(),
        };
        edges + states
    }

    /// Lets a budget hold a few copies of this automaton, which is in memory already.
    pub(crate) fn make_room(&self, budget: &mut Budget) {
        budget.make_room_for(self.size(), 3 * self.bytes());
    }
}
