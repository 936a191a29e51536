//! Putting an automaton together from named states and edges. Every reader ends here.

use hashbrown::{HashMap, HashSet};

use super::{Automaton, EPSILON, Edge, Graph, Names, Nfa, Outputs, StateId};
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
        self.0 as usize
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
    names: Vec<String>,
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
            let state = self.names.len() as StateId;
            self.by_name.insert(name.to_owned(), state);
            self.names.push(name.to_owned());
            State(state)
        })
    }

    pub(crate) fn find(&self, name: &str) -> Option<State> {
        self.by_name.get(name).copied().map(State)
    }

    /// Always a new state. If the name is taken, `#` and a number are added to it.
    pub(crate) fn new_state(&mut self, name: &str) -> State {
        let (mut unique, mut number) = (name.to_owned(), self.names.len());
        while self.by_name.contains_key(&unique) {
            unique = format!("{name}#{number}");
            number += 1;
        }
        self.state(&unique)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = State> + use<> {
        (0..self.names.len() as StateId).map(State)
    }

    pub(crate) fn name(&self, state: State) -> &str {
        &self.names[state.0 as usize]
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
        let fresh = self.letters.len() as Letter;
        *self.letters.entry(symbol).or_insert(fresh)
    }

    /// Adds a transition.
    pub fn edge(&mut self, from: State, symbol: impl Into<Symbol>, to: State) -> &mut Self {
        let letter = self.letter(symbol.into());
        self.edges.push((from.0, letter, to.0));
        self
    }

    /// The same as [`Builder::edge`], without making a symbol for each call.
    pub(crate) fn named_edge(&mut self, from: State, symbol: &str, to: State) {
        let letter = self
            .letters_by_text
            .get(symbol)
            .copied()
            .unwrap_or_else(|| {
                let letter = self.letter(symbol.into());
                self.letters_by_text.insert(symbol.to_owned(), letter);
                letter
            });
        self.lettered_edge(from, letter, to);
    }

    /// Takes over the letters of an alphabet, for [`Builder::lettered_edge`]. It must come before
    /// any symbol.
    pub(crate) fn use_alphabet(&mut self, alphabet: &Alphabet) {
        self.letters = alphabet.symbols().iter().cloned().zip(0..).collect();
    }

    pub(crate) fn lettered_edge(&mut self, from: State, letter: Letter, to: State) {
        self.edges.push((from.0, letter, to.0));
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
        self.edges.push((from.0, EPSILON, to.0));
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
        let (mut here, mut letter) = (from.0, EPSILON);
        for (position, symbol) in symbols.iter().enumerate() {
            letter = self.letter(symbol.clone());
            if position + 1 == symbols.len() {
                break;
            }
            here = self
                .inside
                .get(&(here, letter))
                .copied()
                .unwrap_or_else(|| {
                    let read: String = symbols[..(position + 1).min(16)]
                        .iter()
                        .map(Symbol::to_string)
                        .collect();
                    let inner = self.new_state(&format!("{}·{read}", self.name(from))).0;
                    self.hidden.insert(inner);
                    self.inside.insert((here, letter), inner);
                    self.push((here, letter, inner), output.map(|_| ""));
                    inner
                });
        }
        self.push((here, letter, to.0), output);
        self
    }

    fn push(&mut self, edge: Edge, output: Option<&str>) {
        self.edges.push(edge);
        self.edge_outputs
            .extend(output.map(|output| (edge, output.to_owned())));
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
        let mut letters = vec![0; alphabet.len()];
        (0..)
            .zip(alphabet.symbols())
            .for_each(|(letter, symbol)| letters[self.letters[symbol] as usize] = letter);

        // Hidden states move to the end.
        let size = self.names.len();
        let (mut order, hidden): (Vec<_>, Vec<_>) =
            (0..size as StateId).partition(|state| !self.hidden.contains(state));
        let drawn = order.len();
        let positions: Option<Vec<_>> = order
            .iter()
            .map(|state| self.positions.get(state).copied())
            .collect();
        order.extend(hidden);
        let mut numbers = vec![0; size];
        (0..)
            .zip(&order)
            .for_each(|(number, &state)| numbers[state as usize] = number);
        let number = |state: StateId| numbers[state as usize];
        let renumber = |(from, letter, to): Edge| {
            (
                number(from),
                letters.get(letter as usize).copied().unwrap_or(EPSILON),
                number(to),
            )
        };

        let mut accepting = vec![false; size];
        self.accepting
            .iter()
            .for_each(|&state| accepting[number(state) as usize] = true);
        let starts = self.starts.iter().map(|&state| number(state)).collect();
        let nfa = Nfa::new(
            alphabet.len(),
            starts,
            accepting,
            self.edges.into_iter().map(renumber).collect(),
        );
        let names = Names::Listed(
            order
                .iter()
                .map(|&state| std::mem::take(&mut self.names[state as usize]))
                .collect(),
        );
        let outputs = if self.is_mealy || !self.edge_outputs.is_empty() {
            let mut outputs: Vec<_> = self
                .edge_outputs
                .into_iter()
                .map(|(edge, text)| (renumber(edge), text))
                .collect();
            outputs.sort_unstable();
            outputs.dedup();
            Some(Outputs::Mealy(outputs))
        } else if !self.state_outputs.is_empty() {
            let mut outputs = vec![None; size];
            outputs[drawn..].fill(Some(String::new()));
            self.state_outputs
                .into_iter()
                .for_each(|(state, text)| outputs[number(state) as usize] = Some(text));
            Some(Outputs::Moore(outputs))
        } else {
            None
        };

        let mut automaton = match outputs {
            Some(_) => Automaton::new(alphabet, Graph::Lists(nfa), names),
            None => Automaton::from_nfa(alphabet, nfa, names),
        };
        if self.unshown_warnings > 0 {
            self.warnings.push(format!(
                "and {}",
                count(self.unshown_warnings, "more warning")
            ));
        }
        (automaton.drawn, automaton.outputs, automaton.warnings) = (drawn, outputs, self.warnings);
        automaton.positions = positions.unwrap_or_default();
        Ok(automaton)
    }

    fn validate(&self) -> Result<()> {
        let ends = self.edges.iter().flat_map(|edge| [&edge.0, &edge.2]);
        let mut used = ends
            .chain(&self.starts)
            .chain(&self.accepting)
            .chain(self.state_outputs.iter().map(|o| &o.0));
        if used.any(|&state| state as usize >= self.names.len()) {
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
        let (by_state, by_edge) = (
            !self.state_outputs.is_empty(),
            !self.edge_outputs.is_empty(),
        );
        if by_state && by_edge {
            return Err(Error::unsupported(
                "both states and transitions have outputs",
            ));
        }
        if let Some(&state) = self.accepting.first().filter(|_| by_state || by_edge) {
            let name = quote(&self.names[state as usize]);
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
