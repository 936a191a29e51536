//! One value for each language, however it was written down. Answers are grouped by it.

use std::hash::{Hash, Hasher};

use crate::alphabet::{Alphabet, Letter, Symbol};
use crate::automaton::{Automaton, Dfa, DfaMachine, Edge, Kind, Label, StateId, Tabulator};
use crate::equivalence::refine;
use crate::limits::{Budget, Exhausted};

/// The minimal complete DFA over the symbols that matter, with its states numbered breadth-first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Language {
    pub(super) alphabet: Alphabet,
    pub(super) dfa: Dfa,
    /// For a Moore or Mealy machine, whose labels are all 0 here: each state's output, and those of
    /// its transitions.
    outputs: Vec<Option<String>>,
}

impl Hash for Language {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.alphabet.symbols().hash(state);
        self.dfa.next.hash(state);
        self.dfa.labels.hash(state);
        self.outputs.hash(state);
    }
}

impl Language {
    pub(super) fn of(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        match automaton.kind() {
            Kind::Acceptor => Self::of_acceptor(automaton, budget),
            Kind::Moore | Kind::Mealy => Self::of_transducer(automaton, budget),
        }
    }

    fn of_acceptor(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        // Comparing a small NFA has left its table behind.
        let explored = match automaton.table() {
            Some(table) => {
                Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?.dfa
            }
            None => automaton.explore(&automaton.alphabet, budget)?.dfa,
        };
        let (mut dfa, _) = refine::minimal(&explored, budget)?;
        let mut alphabet = automaton.alphabet.clone();
        let kept = letters_that_matter(&dfa);
        if kept.len() < dfa.letters {
            alphabet = Alphabet::new(kept.iter().map(|&letter| alphabet.symbol(letter).clone()));
            // Without the other letters the dead state may be out of reach, and the numbering may
            // change.
            let starts = [DfaMachine::id(dfa.start)];
            dfa = Dfa::explore(&mut dfa.machine_over(Some(kept)), &starts, budget)?.dfa;
        }
        Ok(Self {
            alphabet,
            dfa,
            outputs: Vec::new(),
        })
    }

    fn of_transducer(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        let alphabet = reachable_symbols(automaton);
        let table = Tabulator::new(&alphabet, automaton.kind()).tabulate(automaton, budget)?;
        let explored = Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?;
        let classes = refine::classes(&explored.dfa, budget)?;
        let mut outputs = Vec::new();
        for (state, &first_of_class) in classes.iter_enumerated() {
            if state != first_of_class {
                continue;
            }
            // The dead state is not one of the automaton's, and has no outputs.
            let origin = DfaMachine::origin(explored.origins[state]);
            let own_output = origin.and_then(|origin| automaton.state_output(origin));
            outputs.push(own_output.map(str::to_owned));
            for symbol in alphabet.symbols() {
                outputs.push(origin.and_then(|from| transition_output(automaton, from, symbol)));
            }
        }
        // Labels number the outputs in an order of this automaton's own, so they cannot be compared
        // with another's.
        let (mut dfa, _) = refine::quotient(&explored.dfa, &classes);
        for label in &mut dfa.labels {
            *label = Label::REJECT;
        }
        Ok(Self {
            alphabet,
            dfa,
            outputs,
        })
    }

    /// The states of the minimal complete DFA over an alphabet that has all of this one's symbols.
    pub(super) fn states_over(&self, alphabet: &Alphabet) -> usize {
        let has_new_symbols = alphabet.len() > self.alphabet.len();
        let gains_dead_state = has_new_symbols && dead_state(&self.dfa).is_none();
        self.dfa.states() + usize::from(gains_dead_state)
    }

    pub(super) fn has_outputs(&self) -> bool {
        !self.outputs.is_empty()
    }

    /// The machine over another alphabet, in which any new symbol leads to rejection.
    pub(super) fn machine(&self, alphabet: &Alphabet) -> DfaMachine<'_> {
        if *alphabet == self.alphabet {
            return self.dfa.machine_over(None);
        }
        let own_letter = |symbol| self.alphabet.letter(symbol).unwrap_or(Letter::NONE);
        let columns = alphabet.symbols().iter().map(own_letter).collect();
        self.dfa.machine_over(Some(columns))
    }
}

/// The state of a minimal DFA from which nothing is accepted.
fn dead_state(dfa: &Dfa) -> Option<StateId> {
    let only_loops = |state: StateId| dfa.row(state).iter().all(|&to| to == state);
    StateId::all(dfa.states())
        .find(|&state| dfa.labels[state] == Label::REJECT && only_loops(state))
}

/// The letters of a minimal DFA that some accepted word has: those that ever lead anywhere but to
/// the dead state.
fn letters_that_matter(dfa: &Dfa) -> Vec<Letter> {
    let dead = dead_state(dfa);
    let matters = |&letter: &Letter| {
        StateId::all(dfa.states()).any(|state| Some(dfa.target(state, letter)) != dead)
    };
    Letter::all(dfa.letters).filter(matters).collect()
}

/// The symbols on the transitions that some word can take.
fn reachable_symbols(automaton: &Automaton) -> Alphabet {
    let is_reached = automaton.nfa_over(&automaton.alphabet).reachable();
    let edges = automaton.edges().filter(|edge| is_reached[edge.from]);
    // An empty move's letter is past the end of the alphabet.
    let symbols = edges.filter_map(|edge| automaton.alphabet().get(edge.letter.index()));
    Alphabet::new(symbols.cloned())
}

fn transition_output(automaton: &Automaton, from: StateId, symbol: &Symbol) -> Option<String> {
    let letter = automaton.alphabet.letter(symbol)?;
    let to = automaton.targets(from, letter).next()?;
    let output = automaton.edge_outputs(Edge { from, letter, to }).next()?;
    Some(output.to_owned())
}
