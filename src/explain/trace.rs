//! The forward closure, pair by pair.

use index_vec::IndexVec;
use serde::Serialize;

use super::named_dfa::NamedDfa;
use crate::alphabet::{Letter, Word};
use crate::automaton::{Automaton, DfaMachine, Pair, StateId};
use crate::equivalence::VisitId;
use crate::equivalence::assumptions::Merged;
use crate::equivalence::closure::Closure;
use crate::error::Result;
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Options};

/// A run of Hopcroft and Karp's algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The pair that is merged first.
    pub start: [String; 2],
    /// One step for each pair taken from the queue.
    pub steps: Vec<TraceStep>,
    /// The merged pair that disagrees, if one does.
    pub conflict: Option<[String; 2]>,
    /// The word that shows it.
    pub witness: Option<Word>,
}

/// What taking one pair from the queue did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceStep {
    /// The pair.
    pub pair: [String; 2],
    /// The word that led to it.
    pub word: Word,
    /// Where each symbol takes it, up to a conflict.
    pub successors: Vec<Successor>,
    /// The classes afterwards that have more than one state.
    pub partition: Vec<Vec<String>>,
    /// The queue afterwards.
    pub waiting: Vec<[String; 2]>,
}

/// Where one symbol takes a pair.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Successor {
    /// The symbol.
    pub symbol: String,
    /// The pair that it leads to.
    pub pair: [String; 2],
    /// Whether that joined two classes. If not, the pair was in one class already.
    pub merged: bool,
}

/// The forward closure from the start states of two automata.
pub fn closure(left: &Automaton, right: &Automaton, options: &Options) -> Result<Trace> {
    NamedDfa::with(&[left, right], &[], options, trace)
}

/// The forward closure from two states of one automaton.
pub fn closure_of_states(
    automaton: &Automaton,
    left: &str,
    right: &str,
    options: &Options,
) -> Result<Trace> {
    NamedDfa::with(&[automaton], &[left, right], options, trace)
}

/// Runs the real search, and then retells it from the pairs that it merged.
fn trace(named: &NamedDfa, budget: &mut Budget) -> Result<Trace, Exhausted> {
    let starts = [named.starts[0], named.starts[1]];
    let mut machine = named.dfa.machine();
    let merged = Merged::new(&machine);
    let machine_starts = starts.map(DfaMachine::id);
    let search = Closure::run(
        &mut machine,
        machine_starts,
        Expect::Same,
        merged,
        None,
        budget,
    )?;

    let mut replay = Replay::new(named, &search, starts);
    let mut steps = Vec::new();
    for visit in VisitId::all(replay.pairs.len()) {
        if replay.has_met_conflict() {
            break;
        }
        steps.push(replay.step(visit));
    }
    Ok(Trace {
        start: named.pair_names(starts),
        steps,
        conflict: replay.conflict.map(|pair| named.pair_names(pair)),
        witness: search.witness().map(|path| named.witness(starts, &path)),
    })
}

/// A finished search, gone through again one symbol at a time.
struct Replay<'a> {
    named: &'a NamedDfa<'a>,
    search: &'a Closure<Merged>,
    /// The pairs that the search merged, in order.
    pairs: Vec<Pair>,
    /// The last of them, if it disagrees.
    conflict: Option<Pair>,
    /// How many of `pairs` have been merged so far.
    merged: usize,
    /// For each state, one of its class so far.
    classes: IndexVec<StateId, StateId>,
}

impl<'a> Replay<'a> {
    fn new(named: &'a NamedDfa<'a>, search: &'a Closure<Merged>, starts: Pair) -> Self {
        let origin = |id| DfaMachine::origin(id).expect("a complete table never leads to the sink");
        let visits = search.visits().iter();
        let pairs: Vec<Pair> = visits.map(|visit| visit.place.map(origin)).collect();
        let mut replay = Self {
            named,
            search,
            conflict: search.witness().and(pairs.last().copied()),
            pairs,
            merged: 1,
            classes: StateId::all(named.dfa.states()).collect(),
        };
        replay.join_classes(starts);
        replay
    }

    fn has_met_conflict(&self) -> bool {
        self.conflict.is_some() && self.merged == self.pairs.len()
    }

    fn join_classes(&mut self, pair: Pair) {
        let [kept, gone] = pair.map(|state| self.classes[state]);
        for class in &mut self.classes {
            if *class == gone {
                *class = kept;
            }
        }
    }

    /// Takes a pair from the queue.
    fn step(&mut self, visit: VisitId) -> TraceStep {
        let named = self.named;
        let mut successors = Vec::new();
        for letter in Letter::all(named.dfa.letters) {
            if self.has_met_conflict() {
                break;
            }
            successors.push(self.follow(visit, letter));
        }
        let mut partition = named.grouped(&self.classes);
        partition.retain(|class| class.len() > 1);
        let waiting = &self.pairs[visit.index() + 1..self.merged];
        TraceStep {
            pair: named.pair_names(self.pairs[visit.index()]),
            word: named.word(&self.search.path_to(visit)),
            successors,
            partition,
            waiting: waiting.iter().map(|&pair| named.pair_names(pair)).collect(),
        }
    }

    fn follow(&mut self, visit: VisitId, letter: Letter) -> Successor {
        let pair = self.pairs[visit.index()].map(|state| self.named.dfa.target(state, letter));
        // The search merged this pair exactly if its next visit came about in this way.
        let next = self.search.visits().get(self.merged);
        let merged = next.is_some_and(|next| next.parent == visit && next.letter == letter);
        if merged {
            self.merged += 1;
        }
        self.join_classes(pair);
        Successor {
            symbol: self.named.word(&[letter]).text(),
            pair: self.named.pair_names(pair),
            merged,
        }
    }
}
