//! One value for each language, however it was written down. Answers are grouped by it.

use std::hash::{Hash, Hasher};

use crate::alphabet::{Alphabet, Letter};
use crate::automaton::Edge;
use crate::automaton::Label;
use crate::automaton::{Automaton, Dfa, DfaMachine, Kind, StateId, Tabulator};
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
        (
            self.alphabet.symbols(),
            &self.dfa.next,
            &self.dfa.labels,
            &self.outputs,
        )
            .hash(state);
    }
}

impl Language {
    pub(super) fn of(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        if automaton.kind() != Kind::Acceptor {
            return Self::of_transducer(automaton, budget);
        }
        // Comparing a small NFA has left its table behind.
        let explored = match automaton.table() {
            Some(table) => {
                Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?.dfa
            }
            None => automaton.explore(&automaton.alphabet, budget)?.dfa,
        };
        let (mut dfa, _) = refine::minimal(&explored, budget)?;
        let mut alphabet = automaton.alphabet.clone();

        // A symbol matters if some accepted word has it, which is if it ever leads anywhere but to
        // the dead state.
        let (states, dead) = (StateId::all(dfa.states()), dead_state(&dfa));
        let matters = |&letter: &Letter| {
            states
                .clone()
                .any(|state| Some(dfa.row(state)[letter.index()]) != dead)
        };
        let kept: Vec<Letter> = Letter::all(dfa.letters).filter(matters).collect();
        if kept.len() < dfa.letters {
            alphabet = Alphabet::new(kept.iter().map(|&letter| alphabet.symbol(letter).clone()));
            dfa = Dfa::explore(
                &mut dfa.machine_over(Some(kept)),
                &[DfaMachine::id(dfa.start)],
                budget,
            )?
            .dfa;
        }
        Ok(Self {
            alphabet,
            dfa,
            outputs: Vec::new(),
        })
    }

    fn of_transducer(automaton: &Automaton, budget: &mut Budget) -> Result<Self, Exhausted> {
        let is_reached = automaton.nfa_over(&automaton.alphabet).reachable();
        let used = automaton
            .edges()
            .filter(|edge| is_reached[edge.from.index()]);
        let alphabet = Alphabet::new(
            used.filter_map(|edge| automaton.alphabet().get(edge.letter.index()).cloned()),
        );
        let table = Tabulator::new(&alphabet, automaton.kind()).tabulate(automaton, budget)?;
        let explored = Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?;
        let classes = refine::classes(&explored.dfa, budget)?;
        let mut outputs = Vec::new();
        for (_, &first) in classes
            .iter_enumerated()
            .filter(|&(state, &first)| state == first)
        {
            let state = DfaMachine::origin(explored.origins[first.index()]);
            outputs.push(
                state
                    .and_then(|state| automaton.state_output(state))
                    .map(str::to_owned),
            );
            outputs.extend(alphabet.symbols().iter().map(|symbol| {
                let (from, letter) = state.zip(automaton.alphabet.letter(symbol))?;
                let to = automaton.targets(from, letter).next()?;
                automaton
                    .edge_outputs(Edge { from, letter, to })
                    .next()
                    .map(str::to_owned)
            }));
        }
        let (mut dfa, _) = refine::quotient(&explored.dfa, &classes);
        dfa.labels.raw.fill(Label::REJECT);
        Ok(Self {
            alphabet,
            dfa,
            outputs,
        })
    }

    /// The states of the minimal complete DFA over an alphabet that has all of this one's symbols.
    pub(super) fn states_over(&self, alphabet: &Alphabet) -> usize {
        self.dfa.states()
            + usize::from(alphabet.len() > self.alphabet.len() && dead_state(&self.dfa).is_none())
    }

    pub(super) fn has_outputs(&self) -> bool {
        !self.outputs.is_empty()
    }

    /// The machine over another alphabet, in which any new symbol leads to rejection.
    pub(super) fn machine(&self, alphabet: &Alphabet) -> DfaMachine<'_> {
        let own = |symbol| self.alphabet.letter(symbol).unwrap_or(Letter::NONE);
        self.dfa.machine_over(
            (*alphabet != self.alphabet).then(|| alphabet.symbols().iter().map(own).collect()),
        )
    }
}

/// The state of a minimal DFA from which nothing is accepted.
fn dead_state(dfa: &Dfa) -> Option<StateId> {
    (StateId::all(dfa.states()))
        .find(|&s| dfa.labels[s.index()] == Label::REJECT && dfa.row(s).iter().all(|&to| to == s))
}
