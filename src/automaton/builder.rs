//! Putting an automaton together from named states and edges. Every reader ends here.

use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

use super::{Automaton, EPSILON, Edge, Names, Nfa, Outputs, StateId};
use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::error::{Error, Result};
use crate::text::{count, quote};

/// The most warnings that one input gives in full.
const WARNINGS: usize = 20;

/// A state of the [`Builder`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(StateId);

impl State {
    /// How many states were added before it.
    pub(crate) fn index(self) -> usize {
        self.0.index()
    }
}

/// Builds an [`Automaton`].
///
/// It is an acceptor unless it is given outputs: on states for a Moore machine, on edges for a
/// Mealy machine.
///
/// ```
/// let mut builder = samelang::Builder::new();
/// let (waiting, seen) = (builder.state("waiting"), builder.state("seen"));
/// builder.start(waiting).accept(seen);
/// builder.edge(waiting, 'a', waiting).edge(waiting, 'b', seen);
/// assert!(builder.build()?.accepts(&"aab".into()));
/// # Ok::<(), samelang::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    names: IndexVec<StateId, String>,
    by_name: HashMap<String, StateId>,
    /// The states inside labels of several symbols.
    hidden: HashSet<StateId>,
    /// The state inside a label that a state's edges reach on a letter.
    inside: HashMap<(StateId, Letter), StateId>,
    /// Until `build`, letters are numbered in order of appearance.
    letters: HashMap<Symbol, Letter>,
    letters_by_text: HashMap<String, Letter>,
    is_mealy: bool,
    starts: Vec<StateId>,
    accepting: Vec<StateId>,
    edges: Vec<Edge>,
    state_outputs: Vec<(StateId, String)>,
    edge_outputs: Vec<(Edge, String)>,
    positions: HashMap<StateId, (f64, f64)>,
    warnings: Vec<String>,
    unshown_warnings: usize,
}

impl Builder {
    /// A builder with no states.
    pub fn new() -> Self {
        Self::default()
    }

    /// The state with this name, which is added if it is new.
    pub fn state(&mut self, name: &str) -> State {
        self.find(name).unwrap_or_else(|| {
            let state = self.names.push(name.to_owned());
            self.by_name.insert(name.to_owned(), state);
            State(state)
        })
    }

    pub(crate) fn find(&self, name: &str) -> Option<State> {
        self.by_name.get(name).copied().map(State)
    }

    /// Always a new state. If the name is taken, `#` and a number are added to it.
    pub(crate) fn new_state(&mut self, name: &str) -> State {
        let mut unique = name.to_owned();
        let mut number = self.names.len();
        while self.by_name.contains_key(&unique) {
            unique = format!("{name}#{number}");
            number += 1;
        }
        self.state(&unique)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = State> + use<> {
        StateId::all(self.names.len()).map(State)
    }

    pub(crate) fn name(&self, state: State) -> &str {
        &self.names[state.0]
    }

    /// Makes a state a start state. There may be several.
    pub fn start(&mut self, state: State) -> &mut Self {
        self.starts.push(state.0);
        self
    }

    pub(crate) fn has_start(&self) -> bool {
        !self.starts.is_empty()
    }

    /// Makes a state accepting.
    pub fn accept(&mut self, state: State) -> &mut Self {
        self.accepting.push(state.0);
        self
    }

    /// Adds a symbol to the alphabet, even if no edge reads it.
    pub fn symbol(&mut self, symbol: impl Into<Symbol>) -> &mut Self {
        self.letter(symbol.into());
        self
    }

    fn letter(&mut self, symbol: Symbol) -> Letter {
        let fresh = Letter::new(self.letters.len());
        *self.letters.entry(symbol).or_insert(fresh)
    }

    /// Adds a transition.
    pub fn edge(&mut self, from: State, symbol: impl Into<Symbol>, to: State) -> &mut Self {
        let letter = self.letter(symbol.into());
        self.lettered_edge(from, letter, to);
        self
    }

    /// The same as [`Builder::edge`], without making a symbol for each call.
    pub(crate) fn named_edge(&mut self, from: State, symbol: &str, to: State) {
        let letter = match self.letters_by_text.get(symbol) {
            Some(&letter) => letter,
            None => {
                let letter = self.letter(symbol.into());
                self.letters_by_text.insert(symbol.to_owned(), letter);
                letter
            }
        };
        self.lettered_edge(from, letter, to);
    }

    /// Takes over the letters of an alphabet, for [`Builder::lettered_edge`]. It must come before
    /// any symbol.
    pub(crate) fn use_alphabet(&mut self, alphabet: &Alphabet) {
        let symbols = alphabet.symbols().iter().cloned();
        self.letters = symbols.zip(Letter::all(alphabet.len())).collect();
    }

    pub(crate) fn lettered_edge(&mut self, from: State, letter: Letter, to: State) {
        self.edges.push(Edge::new(from.0, letter, to.0));
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Makes it a Mealy machine even if it gets no transition.
    pub(crate) fn mealy(&mut self) {
        self.is_mealy = true;
    }

    /// Adds a transition that reads nothing.
    pub fn empty_move(&mut self, from: State, to: State) -> &mut Self {
        self.lettered_edge(from, EPSILON, to);
        self
    }

    /// Gives a state of a Moore machine its output.
    pub fn state_output(&mut self, state: State, output: &str) -> &mut Self {
        self.state_outputs.push((state.0, output.to_owned()));
        self
    }

    /// Adds a transition of a Mealy machine.
    pub fn edge_with_output(
        &mut self,
        from: State,
        symbol: impl Into<Symbol>,
        output: &str,
        to: State,
    ) -> &mut Self {
        self.word(from, &[symbol.into()], Some(output), to)
    }

    /// Adds a transition that reads several symbols, or none. Labels that begin alike share their
    /// inner states, and an output is given with the last symbol.
    pub(crate) fn word(
        &mut self,
        from: State,
        symbols: &[Symbol],
        output: Option<&str>,
        to: State,
    ) -> &mut Self {
        let mut here = from.0;
        let mut letter = EPSILON;
        for (position, symbol) in symbols.iter().enumerate() {
            letter = self.letter(symbol.clone());
            if position + 1 == symbols.len() {
                break;
            }
            if let Some(&inner) = self.inside.get(&(here, letter)) {
                here = inner;
                continue;
            }
            let inner = self.hidden_state(from, &symbols[..=position]);
            self.inside.insert((here, letter), inner);
            self.push(Edge::new(here, letter, inner), output.map(|_| ""));
            here = inner;
        }
        self.push(Edge::new(here, letter, to.0), output);
        self
    }

    /// A new state inside a label, named after where that begins and what has been read of it.
    fn hidden_state(&mut self, from: State, read: &[Symbol]) -> StateId {
        let read: String = read.iter().take(16).map(Symbol::to_string).collect();
        let State(inner) = self.new_state(&format!("{}·{read}", self.name(from)));
        self.hidden.insert(inner);
        inner
    }

    fn push(&mut self, edge: Edge, output: Option<&str>) {
        self.edges.push(edge);
        if let Some(output) = output {
            self.edge_outputs.push((edge, output.to_owned()));
        }
    }

    /// Records where the author drew a state.
    pub(crate) fn place(&mut self, state: State, x: f64, y: f64) {
        if x.is_finite() && y.is_finite() {
            self.positions.insert(state.0, (x, y));
        }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        if self.warnings.len() == WARNINGS {
            self.unshown_warnings += 1;
        } else if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The automaton. It fails if there is no start state, or if the outputs fit neither Moore nor
    /// Mealy.
    pub fn build(mut self) -> Result<Automaton> {
        self.validate()?;
        let alphabet = Alphabet::new(self.letters.keys().cloned());
        // Hidden states move to the end.
        let (mut order, hidden): (Vec<StateId>, Vec<StateId>) =
            StateId::all(self.names.len()).partition(|state| !self.hidden.contains(state));
        let drawn = order.len();
        let position = |state: &StateId| self.positions.get(state).copied();
        let positions: Option<Vec<(f64, f64)>> = order.iter().map(position).collect();
        order.extend(hidden);
        self.renumber(&order, &alphabet);

        let outputs = self.take_outputs(drawn);
        let mut accepting = index_vec![false; self.names.len()];
        for &state in &self.accepting {
            accepting[state] = true;
        }
        let nfa = Nfa::new(alphabet.len(), self.starts, accepting, self.edges);
        if self.unshown_warnings > 0 {
            let more = count(self.unshown_warnings, "more warning");
            self.warnings.push(format!("and {more}"));
        }

        let names = Names::Listed(self.names.raw);
        let mut automaton = Automaton::from_parts(alphabet, nfa, names, outputs);
        automaton.drawn = drawn;
        automaton.warnings = self.warnings;
        automaton.positions = positions.unwrap_or_default();
        Ok(automaton)
    }

    /// Numbers the states as in `order`, and the letters as in `alphabet`, wherever the automaton
    /// will use them.
    fn renumber(&mut self, order: &[StateId], alphabet: &Alphabet) {
        let mut letters: IndexVec<Letter, Letter> = index_vec![EPSILON; alphabet.len()];
        for letter in Letter::all(alphabet.len()) {
            letters[self.letters[alphabet.symbol(letter)]] = letter;
        }
        let mut numbers: IndexVec<StateId, StateId> = index_vec![StateId::NONE; order.len()];
        let mut names = IndexVec::with_capacity(order.len());
        for &state in order {
            numbers[state] = names.push(std::mem::take(&mut self.names[state]));
        }
        self.names = names;

        let with_outputs = self.state_outputs.iter_mut().map(|(state, _)| state);
        let states = self.starts.iter_mut().chain(&mut self.accepting);
        for state in states.chain(with_outputs) {
            *state = numbers[*state];
        }
        let with_outputs = self.edge_outputs.iter_mut().map(|(edge, _)| edge);
        for edge in self.edges.iter_mut().chain(with_outputs) {
            edge.from = numbers[edge.from];
            edge.to = numbers[edge.to];
            if edge.letter != EPSILON {
                edge.letter = letters[edge.letter];
            }
        }
    }

    /// The states from `drawn` on lie inside labels, and put out nothing.
    fn take_outputs(&mut self, drawn: usize) -> Option<Outputs> {
        if self.is_mealy || !self.edge_outputs.is_empty() {
            let mut outputs = std::mem::take(&mut self.edge_outputs);
            outputs.sort_unstable();
            outputs.dedup();
            return Some(Outputs::Mealy(outputs));
        }
        if self.state_outputs.is_empty() {
            return None;
        }
        let mut outputs = index_vec![None; drawn];
        outputs.resize(self.names.len(), Some(String::new()));
        for (state, output) in self.state_outputs.drain(..) {
            outputs[state] = Some(output);
        }
        Some(Outputs::Moore(outputs))
    }

    fn validate(&self) -> Result<()> {
        let mut used = (self.edges.iter().flat_map(|edge| [&edge.from, &edge.to]))
            .chain(&self.starts)
            .chain(&self.accepting)
            .chain(self.state_outputs.iter().map(|(state, _)| state));
        if used.any(|state| state.index() >= self.names.len()) {
            return Err(Error::usage("a state of another builder was used"));
        }
        if self.starts.is_empty() {
            return Err(Error::syntax("there is no start state"));
        }
        if self.letters.contains_key(&Symbol::new("")) {
            return Err(
                Error::syntax("a symbol is empty").with_help("use an empty move to read nothing")
            );
        }
        let by_state = !self.state_outputs.is_empty();
        let by_edge = !self.edge_outputs.is_empty();
        if by_state && by_edge {
            return Err(Error::unsupported(
                "both states and transitions have outputs",
            ));
        }
        if (by_state || by_edge)
            && let Some(&state) = self.accepting.first()
        {
            let name = quote(&self.names[state]);
            return Err(Error::unsupported(format!(
                "state {name} is accepting, but the machine has outputs"
            )));
        }
        if by_edge && self.edge_outputs.len() < self.edges.len() {
            return Err(Error::unsupported(
                "some transitions have an output and some have none",
            ));
        }
        Ok(())
    }
}
