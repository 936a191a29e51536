//! The forward closure, pair by pair.

use serde::Serialize;

use super::subject::Subject;
use crate::alphabet::Letter;
use crate::alphabet::Word;
use crate::automaton::{Automaton, DfaMachine, StateId};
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
    Subject::with(&[left, right], &[], options, trace)
}

/// The forward closure from two states of one automaton.
pub fn closure_of_states(
    automaton: &Automaton,
    left: &str,
    right: &str,
    options: &Options,
) -> Result<Trace> {
    Subject::with(&[automaton], &[left, right], options, trace)
}

/// Runs the real search, and then retells it from the pairs that it merged.
fn trace(subject: &Subject, budget: &mut Budget) -> Result<Trace, Exhausted> {
    let (dfa, starts) = (&subject.dfa, [subject.starts[0], subject.starts[1]]);
    let mut machine = dfa.machine();
    let merged = Merged::new(&machine);
    let search = Closure::run(
        &mut machine,
        starts.map(DfaMachine::id),
        Expect::Same,
        merged,
        None,
        budget,
    )?;
    let path = search.witness();
    let pairs: Vec<[StateId; 2]> = search
        .visits()
        .iter()
        .map(|step| step.place.map(|id| StateId::new(id.index() - 1)))
        .collect();
    let names = |pair: [StateId; 2]| pair.map(|state| subject.name(state));

    let mut classes: Vec<StateId> = StateId::all(dfa.states()).collect();
    let merge = |classes: &mut [StateId], pair: [StateId; 2]| {
        let [kept, gone] = pair.map(|state| classes[state.index()]);
        classes
            .iter_mut()
            .filter(|class| **class == gone)
            .for_each(|class| *class = kept);
    };
    merge(&mut classes, starts);
    let (mut steps, mut known) = (Vec::new(), 1);
    let is_cut_short = |known: usize| path.is_some() && known == pairs.len();
    for (taken, &pair) in pairs.iter().enumerate() {
        let mut successors = Vec::new();
        for letter in Letter::all(dfa.letters) {
            if is_cut_short(known) {
                break;
            }
            let merged = search
                .visits()
                .get(known)
                .is_some_and(|step| (step.parent.index(), step.letter) == (taken, letter));
            let next = pair.map(|state| dfa.row(state)[letter.index()]);
            merge(&mut classes, next);
            known += usize::from(merged);
            successors.push(Successor {
                symbol: subject.word(&[letter]).text(),
                pair: names(next),
                merged,
            });
        }
        if successors.is_empty() && is_cut_short(known) {
            break;
        }
        let partition = subject
            .grouped(&classes)
            .into_iter()
            .filter(|class| class.len() > 1)
            .collect();
        let waiting = pairs[taken + 1..known].iter().copied().map(names).collect();
        steps.push(TraceStep {
            pair: names(pair),
            word: subject.word(&search.path_to(VisitId::new(taken))),
            successors,
            partition,
            waiting,
        });
    }
    let conflict = path.as_ref().and(pairs.last().copied()).map(names);
    Ok(Trace {
        start: names(starts),
        steps,
        conflict,
        witness: path.map(|path| subject.witness(starts, &path)),
    })
}
