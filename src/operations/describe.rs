//! Facts about one automaton and its language.

use index_vec::{IndexVec, index_vec};
use serde::Serialize;

use super::language::{Language, Pump};
use crate::alphabet::{Alphabet, Letter, Symbol, Word};
use crate::automaton::{Automaton, EPSILON, Kind};
use crate::limits::{Budget, Exhausted, Limits};

/// What [`Automaton::info`] finds. A fact that does not apply, or is past the limits, is `None`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// Acceptor, Moore or Mealy.
    pub kind: Kind,
    /// The symbols.
    pub alphabet: Vec<Symbol>,
    /// The number of states.
    pub states: usize,
    /// Whether there is one start state, no empty move, and never a choice.
    pub deterministic: bool,
    /// Whether every state has a transition on every symbol.
    pub complete: bool,
    /// The size of the minimal complete machine, over the symbols that some transition reads.
    pub minimal_states: Option<usize>,
    /// Whether no word is accepted.
    pub empty: Option<bool>,
    /// Whether finitely many are.
    pub finite: Option<bool>,
    /// The least accepted word.
    pub shortest: Option<Word>,
    /// How many words of each length from 0 to 8 are accepted. The list ends early if a number
    /// passes 128 bits.
    pub counts: Option<Vec<u128>>,
    /// For an infinite language, a word that can be pumped.
    pub pump: Option<Pump>,
    /// What the author may not have meant, and why a fact is missing.
    pub warnings: Vec<String>,
}

impl Automaton {
    /// Facts about the automaton and its language.
    pub fn info(&self, limits: &Limits) -> Info {
        // Each fact gets a copy of the budget, so that a costly one does not hide the others.
        let budget = Budget::new(limits);
        let mut info = Info {
            kind: self.kind(),
            alphabet: self.alphabet().to_vec(),
            states: self.states(),
            deterministic: self.is_deterministic(),
            complete: self.is_complete(),
            minimal_states: None,
            empty: None,
            finite: None,
            shortest: None,
            counts: None,
            pump: None,
            warnings: self.warnings.clone(),
        };
        if self.kind() == Kind::Acceptor {
            match Language::of(self, &mut budget.clone()) {
                Ok(language) => info.describe(&language, &mut budget.clone()),
                Err(cause) => info.warn_unknown("the language", cause),
            }
        }
        match self.minimal_table(&self.used_alphabet(), &mut budget.clone()) {
            Ok(minimal) => info.minimal_states = Some(minimal.states()),
            Err(cause) => info.warn_unknown("the minimal size", cause),
        }
        info
    }

    /// The symbols that some transition reads.
    fn used_alphabet(&self) -> Alphabet {
        let mut is_used: IndexVec<Letter, bool> = index_vec![false; self.alphabet.len()];
        for edge in self.edges() {
            if edge.letter != EPSILON {
                is_used[edge.letter] = true;
            }
        }
        let symbols = self.alphabet().iter().zip(is_used);
        let used = symbols.filter(|&(_, is_used)| is_used);
        Alphabet::new(used.map(|(symbol, _)| symbol.clone()))
    }
}

impl Info {
    fn describe(&mut self, language: &Language, budget: &mut Budget) {
        self.empty = Some(language.is_empty());
        self.shortest = language.least_word();
        self.pump = language.pump();
        self.finite = Some(self.pump.is_none());
        match language.counts(budget) {
            Ok(counts) => self.counts = Some(counts),
            Err(cause) => self.warn_unknown("the number of words", cause),
        }
    }

    fn warn_unknown(&mut self, fact: &str, cause: Exhausted) {
        self.warnings.push(format!("{fact} is not known: {cause}"));
    }
}
