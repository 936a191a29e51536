//! Facts about one automaton and its language.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::alphabet::{Alphabet, Letter, Symbol, Word};
use crate::automaton::{Automaton, Kind, Machine, Nfa, Sources, StateId, Subsets};
use crate::limits::{Budget, Exhausted, Limits};

/// Accepted words are counted up to this length.
const COUNTED: usize = 8;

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

/// Three words such that `u`, then `x` any number of times, then `v` is accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pump {
    /// The beginning.
    pub u: Word,
    /// The part that repeats, which is not empty.
    pub x: Word,
    /// The end.
    pub v: Word,
}

impl Automaton {
    /// Facts about the automaton and its language.
    pub fn info(&self, limits: &Limits) -> Info {
        let (budget, mut warnings) = (Budget::new(limits), self.warnings.clone());
        let mut missing =
            |fact: &str, cause: Exhausted| warnings.push(format!("{fact} is not known: {cause}"));
        let mut is_used = vec![false; self.alphabet.len()];
        self.edges().for_each(|edge| {
            is_used
                .get_mut(edge.letter.index())
                .into_iter()
                .for_each(|used| *used = true)
        });
        let used = Alphabet::new(
            self.alphabet()
                .iter()
                .zip(is_used)
                .filter(|(_, used)| *used)
                .map(|(symbol, _)| symbol.clone()),
        );

        let language = (self.kind() == Kind::Acceptor)
            .then(|| self.nfa_over(&self.alphabet))
            .and_then(|nfa| {
                let mut budget = budget.clone();
                self.make_room(&mut budget);
                let nfa = nfa
                    .without_empty_moves(&mut budget)
                    .map_err(|cause| missing("the language", cause))
                    .ok()?;
                Some(Language::new(nfa.trimmed(), &self.alphabet))
            });
        let counts = language
            .as_ref()
            .map(|language| language.counts(&mut budget.clone()));
        let counts = counts.and_then(|counts| {
            counts
                .map_err(|cause| missing("the number of words", cause))
                .ok()
        });
        let minimal = self
            .minimal_table(&used, &mut budget.clone())
            .map_err(|cause| missing("the minimal size", cause));
        let pump = language.as_ref().map(Language::pump);
        Info {
            kind: self.kind(),
            alphabet: self.alphabet().to_vec(),
            states: self.states(),
            deterministic: self.is_deterministic(),
            complete: self.is_complete(),
            minimal_states: minimal.ok().map(|dfa| dfa.states()),
            empty: language
                .as_ref()
                .map(|language| language.nfa.starts.is_empty()),
            finite: pump.as_ref().map(Option::is_none),
            shortest: language
                .and_then(|language| language.least_from(language.nfa.starts.clone())),
            counts,
            pump: pump.flatten(),
            warnings,
        }
    }
}

/// A trimmed NFA without empty moves. Most facts need no determinising.
struct Language<'a> {
    nfa: Nfa,
    sources: Sources,
    alphabet: &'a Alphabet,
    /// For each state, the length of the shortest word accepted from it.
    distances: Vec<u32>,
}

impl<'a> Language<'a> {
    fn new(nfa: Nfa, alphabet: &'a Alphabet) -> Self {
        let sources = nfa.sources();
        let (mut distances, mut queue) = (
            vec![u32::MAX; nfa.states()],
            nfa.finals().collect::<Vec<_>>(),
        );
        queue.iter().for_each(|&state| distances[state.index()] = 0);
        let mut taken = 0;
        while let Some(&state) = queue.get(taken) {
            taken += 1;
            for &source in sources.at(state.index()) {
                if distances[source.index()] == u32::MAX {
                    distances[source.index()] = distances[state.index()] + 1;
                    queue.push(source);
                }
            }
        }
        Self {
            nfa,
            sources,
            alphabet,
            distances,
        }
    }

    /// The least word accepted from any of `states`: always the first letter that leads one step
    /// nearer.
    fn least_from(&self, mut states: Vec<StateId>) -> Option<Word> {
        let mut letters = Vec::new();
        for left in (0..states
            .iter()
            .map(|&state| self.distances[state.index()])
            .min()?)
            .rev()
        {
            let moves = states.iter().flat_map(|&state| self.nfa.moves(state));
            let mut nearer: Vec<(Letter, StateId)> = moves
                .copied()
                .filter(|&(_, to)| self.distances[to.index()] == left)
                .collect();
            nearer.sort_unstable();
            nearer.dedup();
            let letter = nearer.first()?.0;
            states = nearer
                .iter()
                .take_while(|step| step.0 == letter)
                .map(|step| step.1)
                .collect();
            letters.push(letter);
        }
        Some(self.alphabet.word(&letters))
    }

    /// A way to a cycle, round it, and on to an accepting state.
    fn pump(&self) -> Option<Pump> {
        // Peel off the states that lead to no cycle. Each of the rest keeps a move to another.
        let states = StateId::all(self.nfa.states());
        let mut moves_left: Vec<usize> = states
            .clone()
            .map(|state| self.nfa.moves(state).len())
            .collect();
        let mut peeled: Vec<StateId> = states
            .filter(|&state| moves_left[state.index()] == 0)
            .collect();
        while let Some(state) = peeled.pop() {
            for &source in self.sources.at(state.index()) {
                moves_left[source.index()] -= 1;
                peeled.extend((moves_left[source.index()] == 0).then_some(source));
            }
        }
        let mut state = *self
            .nfa
            .starts
            .iter()
            .find(|&&start| moves_left[start.index()] > 0)?;
        let (mut letters, mut reached_after) = (Vec::new(), vec![None; self.nfa.states()]);
        let loop_start = loop {
            if let Some(length) = reached_after[state.index()].replace(letters.len()) {
                break length;
            }
            let (letter, target) = *self
                .nfa
                .moves(state)
                .iter()
                .find(|step| moves_left[step.1.index()] > 0)?;
            letters.push(letter);
            state = target;
        };
        let (u, x) = letters.split_at(loop_start);
        Some(Pump {
            u: self.alphabet.word(u),
            x: self.alphabet.word(x),
            v: self.least_from(vec![state])?,
        })
    }

    fn counts(&self, budget: &mut Budget) -> Result<Vec<u128>, Exhausted> {
        let weights = self.alphabet.bits().map(|bits| bits.sizes());
        let mut subsets = Subsets::new(&self.nfa);
        let mut words = BTreeMap::from([(subsets.start(&self.nfa.starts, budget)?, 1_u128)]);
        let (mut counts, mut row) = (Vec::new(), Vec::new());
        loop {
            let accepted = words
                .iter()
                .filter(|(state, _)| subsets.label(**state).accepts());
            counts.push(accepted.fold(0, |sum: u128, (_, &ways)| sum.saturating_add(ways)));
            if counts.pop_if(|count| *count == u128::MAX).is_some() || counts.len() > COUNTED {
                return Ok(counts);
            }
            for (state, ways) in std::mem::take(&mut words) {
                row.clear();
                subsets.expand(state, budget, &mut row)?;
                budget.spend(row.len())?;
                for (letter, &target) in row
                    .iter()
                    .enumerate()
                    .filter(|&(_, &target)| !subsets.is_dead(target))
                {
                    let weight = weights.as_ref().map_or(1, |weights| weights[letter]);
                    let total = words.entry(target).or_insert(0);
                    *total = ways.saturating_mul(weight.into()).saturating_add(*total);
                }
            }
        }
    }
}
