//! The search for one edit that makes a wrong automaton right.
//!
//! An edit must change what happens to each wrong word, so only those that touch the path of one
//! are tried. Each is run on the words known to matter. One that passes goes to the engine, which
//! proves it or gives one more such word.

use std::ops::ControlFlow;

use super::language::Language;
use crate::alphabet::{Alphabet, Letter, Symbol, Word};
use crate::automaton::Edge;
use crate::automaton::{Automaton, Both, EPSILON, Nfa, StateId, Subsets, both};
use crate::equivalence::least_witness;
use crate::format::layout::arrows;
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// A transition between two drawn states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Move<L> {
    pub(super) from: StateId,
    pub(super) label: L,
    pub(super) to: StateId,
}

/// One change to an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit<M> {
    /// The state becomes accepting, or stops being so.
    Flip(StateId),
    /// The state becomes the only start.
    Start(StateId),
    Add(M),
    Remove(M),
    /// The first transition is replaced by the second.
    Change(M, M),
}

type Step<'a> = Move<&'a [Letter]>;

impl<'a> Edit<Step<'a>> {
    /// The transition that goes, and the one that comes.
    fn moves(self) -> [Option<Step<'a>>; 2] {
        match self {
            Self::Flip(_) | Self::Start(_) => [None, None],
            Self::Add(new) => [None, Some(new)],
            Self::Remove(old) => [Some(old), None],
            Self::Change(old, new) => [Some(old), Some(new)],
        }
    }

    fn spelled(self, alphabet: &Alphabet) -> Edit<Move<Word>> {
        let spell = |Move { from, label, to }: Step<'_>| Move {
            from,
            label: alphabet.word(label),
            to,
        };
        match self {
            Self::Flip(state) => Edit::Flip(state),
            Self::Start(state) => Edit::Start(state),
            Self::Add(new) => Edit::Add(spell(new)),
            Self::Remove(old) => Edit::Remove(spell(old)),
            Self::Change(old, new) => Edit::Change(spell(old), spell(new)),
        }
    }
}

/// What is to be repaired.
pub(super) struct Task<'a> {
    pub(super) answer: &'a Automaton,
    pub(super) reference: &'a Language,
    /// The symbols that an edit may use.
    pub(super) question: &'a Alphabet,
    /// Words that the answer gets wrong, with whether each should be accepted. There is at least
    /// one.
    pub(super) wrong: Vec<(&'a Word, bool)>,
    pub(super) may_add_choice: bool,
}

/// An edit after which the answer has the reference's language, if there is one. Those that add no
/// choice come first.
pub(super) fn repair(
    task: &Task<'_>,
    budget: &mut Budget,
) -> Result<Option<Edit<Move<Word>>>, Exhausted> {
    let alphabet = task.question.join(&task.answer.alphabet);
    let letter = |symbol: &Symbol| {
        alphabet
            .letter(symbol)
            .expect("the joined alphabet has every symbol")
    };
    let mut arrows = arrows(task.answer);
    let own = arrows.iter_mut().flat_map(|arrow| &mut arrow.label);
    own.for_each(|own| *own = letter(task.answer.alphabet.symbol(*own)));
    let steps: Vec<Step<'_>> = arrows
        .iter()
        .map(|a| Move {
            from: a.from,
            label: &a.label[..],
            to: a.to,
        })
        .collect();
    let offsets = StateId::all(task.answer.drawn + 1)
        .map(|state| steps.partition_point(|s| s.from < state))
        .collect();
    let drawing = Drawing {
        answer: task.answer,
        steps,
        offsets,
    };
    let spell = |&(word, accept): &(&Word, bool)| {
        (
            word.symbols().iter().map(letter).collect::<Vec<_>>(),
            accept,
        )
    };
    let mut tests: Vec<(Vec<Letter>, bool)> = task.wrong.iter().map(spell).collect();
    // A wrongly accepted word leaves the fewest edits to try.
    tests.sort_by_key(|&(_, should_accept)| should_accept);
    let letters: Vec<Letter> = task.question.symbols().iter().map(letter).collect();

    let mut run = Simulation::default();
    let (first, should_accept) = tests[0].clone();
    run.accepts(&drawing, None, &first, budget)?;
    let mut path = Path::new(&drawing, &run, &first, should_accept);
    // A step is to blame only if every wrongly accepted word needs it, since what replaces it can
    // only add words.
    for (word, _) in tests.iter().filter(|(_, should_accept)| !should_accept) {
        let mut is_needed =
            |step| run.accepts(&drawing, Some(Edit::Remove(step)), word, budget) != Ok(true);
        path.taken.retain(|&step| is_needed(step));
    }
    for adds_choice in [false, true]
        .into_iter()
        .filter(|&adds| !adds || task.may_add_choice)
    {
        let mut attempt = |edit| -> Result<bool, Exhausted> {
            budget.spend(4)?;
            if drawing.adds_choice(edit) != adds_choice {
                return Ok(false);
            }
            for (index, (word, should_accept)) in tests.iter().enumerate() {
                if run.accepts(&drawing, Some(edit), word, budget)? != *should_accept {
                    // The word that refutes one edit tends to refute the next.
                    tests.swap(0, index);
                    return Ok(false);
                }
            }
            let Some(word) = drawing.refute(edit, task.reference, &alphabet, budget)? else {
                return Ok(true);
            };
            let should_accept = !run.accepts(&drawing, Some(edit), &word, budget)?;
            tests.insert(0, (word, should_accept));
            Ok(false)
        };
        let search = path.candidates(&drawing, &letters, &mut |edit| match attempt(edit) {
            Ok(false) => ControlFlow::Continue(()),
            outcome => ControlFlow::Break(outcome.map(|_| edit)),
        });
        if let ControlFlow::Break(edit) = search {
            return Ok(Some(edit?.spelled(&alphabet)));
        }
    }
    Ok(None)
}

/// The answer as its author drew it.
struct Drawing<'a> {
    answer: &'a Automaton,
    steps: Vec<Step<'a>>,
    /// Where each state's steps begin.
    offsets: Vec<usize>,
}

impl<'a> Drawing<'a> {
    fn leaving(&self, state: StateId) -> &[Step<'a>] {
        &self.steps[self.offsets[state.index()]..self.offsets[state.index() + 1]]
    }

    fn is_accepting(&self, edit: Option<Edit<Step<'_>>>, state: StateId) -> bool {
        self.answer.is_accepting(state)
            != matches!(edit, Some(Edit::Flip(flipped)) if flipped == state)
    }

    fn starts<'b>(&'b self, edit: Option<&'b Edit<Step<'_>>>) -> &'b [StateId] {
        if let Some(Edit::Start(state)) = edit {
            std::slice::from_ref(state)
        } else {
            self.answer.starts()
        }
    }

    fn adds_choice(&self, edit: Edit<Step<'a>>) -> bool {
        let [old, Some(new)] = edit.moves() else {
            return false;
        };
        let is_rival =
            |step: &Step<'a>| step.label.first() == new.label.first() && Some(*step) != old;
        new.label.is_empty() || self.leaving(new.from).iter().any(is_rival)
    }

    /// The least word that the edited answer still gets wrong.
    fn refute(
        &self,
        edit: Edit<Step<'a>>,
        reference: &Language,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Letter>>, Exhausted> {
        let [old, new] = edit.moves();
        let mut accepting: Vec<bool> = (StateId::all(self.answer.drawn))
            .map(|s| self.is_accepting(Some(edit), s))
            .collect();
        let mut edges = Vec::with_capacity(self.steps.len() + 1);
        for Move {
            mut from,
            label,
            to,
        } in self
            .steps
            .iter()
            .copied()
            .filter(|&step| Some(step) != old)
            .chain(new)
        {
            let (&last, inner) = label.split_last().unwrap_or((&EPSILON, &[]));
            for &letter in inner {
                edges.push(Edge::new(from, letter, StateId::new(accepting.len())));
                from = StateId::new(accepting.len());
                accepting.push(false);
            }
            edges.push(Edge::new(from, last, to));
        }
        budget.spend(8 * edges.len())?;
        let nfa = Nfa::new(
            alphabet.len(),
            self.starts(Some(&edit)).to_vec(),
            accepting.into(),
            edges,
        );
        let (reference, mut edited) = (reference.machine(alphabet), Subsets::new(&nfa));
        let starts = both(reference.start(), edited.start(&nfa.starts, budget)?);
        least_witness(
            &mut Both(reference, edited),
            starts,
            Expect::Same,
            None,
            budget,
        )
    }
}

/// Runs a drawing on a word as if it were edited, reusing its buffers.
#[derive(Default)]
struct Simulation {
    /// Each state that was reached, with how much of the word had been read.
    reached: Vec<(StateId, usize)>,
    /// Whether each such pair was reached.
    seen: Vec<bool>,
}

impl Simulation {
    fn accepts<'a>(
        &mut self,
        drawing: &Drawing<'a>,
        edit: Option<Edit<Step<'a>>>,
        word: &[Letter],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let Self { reached, seen } = self;
        let states = drawing.answer.drawn;
        reached
            .drain(..)
            .for_each(|(state, read)| seen[read * states + state.index()] = false);
        if seen.len() < (word.len() + 1) * states {
            budget.spend(((word.len() + 1) * states - seen.len()) / 2)?;
            seen.resize((word.len() + 1) * states, false);
        }
        let mut reach = |reached: &mut Vec<(StateId, usize)>, state: StateId, read: usize| {
            if !std::mem::replace(&mut seen[read * states + state.index()], true) {
                reached.push((state, read));
            }
        };
        drawing
            .starts(edit.as_ref())
            .iter()
            .for_each(|&start| reach(reached, start, 0));
        let [old, new] = edit.map_or([None, None], Edit::moves);
        let (mut done, mut work, mut accepts) = (0, 0, false);
        while let Some(&(state, read)) = reached.get(done) {
            done += 1;
            accepts |= read == word.len() && drawing.is_accepting(edit, state);
            let (steps, rest) = (drawing.leaving(state), &word[read..]);
            work += 2 + steps.len();
            for step in steps
                .iter()
                .filter(|&step| reads(step, rest) && Some(*step) != old)
            {
                reach(reached, step.to, read + step.label.len());
            }
            if let Some(step) = new.filter(|step| step.from == state && reads(step, rest)) {
                reach(reached, step.to, read + step.label.len());
            }
        }
        budget.spend(work)?;
        Ok(accepts)
    }
}

#[inline]
fn reads(step: &Step<'_>, rest: &[Letter]) -> bool {
    step.label.len() <= rest.len() && step.label.iter().zip(rest).all(|(a, b)| a == b)
}

/// What a wrong word passes through, latest first: a mistake tends to lie near the end of the least
/// wrong word.
struct Path<'a> {
    should_accept: bool,
    states: Vec<StateId>,
    ends: Vec<StateId>,
    taken: Vec<Step<'a>>,
    /// Each state with the letter that came next there.
    next: Vec<(StateId, Letter)>,
}

impl<'a> Path<'a> {
    fn new(drawing: &Drawing<'a>, run: &Simulation, word: &[Letter], should_accept: bool) -> Self {
        fn distinct<T, K: Eq + std::hash::Hash>(
            items: impl Iterator<Item = T>,
            key: impl Fn(&T) -> K,
        ) -> Vec<T> {
            let mut seen = hashbrown::HashSet::with_capacity(14);
            items.filter(|item| seen.insert(key(item))).collect()
        }
        let reached = || run.reached.iter().rev().copied();
        let taken = reached().flat_map(|(s, read)| {
            drawing
                .leaving(s)
                .iter()
                .filter(move |s| reads(s, &word[read..]))
        });
        Self {
            should_accept,
            states: distinct(reached().map(|(state, _)| state), |&state| state),
            ends: reached()
                .filter(|&(_, read)| read == word.len())
                .map(|(state, _)| state)
                .collect(),
            taken: distinct(taken.copied(), |step| (step.from, step.label, step.to)),
            next: distinct(
                reached().filter_map(|(state, read)| Some((state, *word.get(read)?))),
                |&pair| pair,
            ),
        }
    }

    /// Visits every edit that could change the word's fate, the likeliest slips first.
    ///
    /// To reject the word, an edit must take away a step that was taken. To accept it, it must add
    /// one on the path.
    fn candidates<B>(
        &self,
        drawing: &Drawing<'a>,
        letters: &'a [Letter],
        visit: &mut impl FnMut(Edit<Step<'a>>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let all = || StateId::all(drawing.answer.drawn);
        let labels = || letters.chunks(1).chain([&[][..]]);
        let nearby: Vec<Step<'a>> = self
            .states
            .iter()
            .flat_map(|&state| drawing.leaving(state))
            .copied()
            .collect();
        let (suspects, movable) = if self.should_accept {
            (&nearby, &drawing.steps)
        } else {
            (&self.taken, &self.taken)
        };
        let mut change = |old: Step<'a>, new: Step<'a>| match old == new {
            true => ControlFlow::Continue(()),
            false => visit(Edit::Change(old, new)),
        };
        // A label that is not one of the question's symbols is the first suspect.
        let is_odd = |step: &Step<'_>| !matches!(step.label, [letter] if letters.binary_search(letter).is_ok());
        for &old in suspects.iter().filter(|step| is_odd(step)) {
            labels().try_for_each(|label| change(old, Move { label, ..old }))?;
        }
        self.ends
            .iter()
            .try_for_each(|&state| visit(Edit::Flip(state)))?;
        if let [start] = *drawing.answer.starts() {
            all()
                .filter(|&state| state != start)
                .try_for_each(|state| visit(Edit::Start(state)))?;
        }
        for &old in &self.taken {
            all()
                .filter(|&to| to != old.to)
                .try_for_each(|to| visit(Edit::Change(old, Move { to, ..old })))?;
        }
        if self.should_accept {
            let own = |(from, letter)| {
                Some((from, &letters[letters.binary_search(&letter).ok()?..][..1]))
            };
            let moves = self
                .next
                .iter()
                .copied()
                .filter_map(own)
                .chain(self.states.iter().map(|&from| (from, &[][..])));
            for (from, label) in moves {
                all().try_for_each(|to| visit(Edit::Add(Move { from, label, to })))?;
            }
        } else {
            self.taken
                .iter()
                .try_for_each(|&old| visit(Edit::Remove(old)))?;
        }
        for &old in suspects.iter().filter(|step| !is_odd(step)) {
            labels()
                .filter(|&l| l != old.label)
                .try_for_each(|label| visit(Edit::Change(old, Move { label, ..old })))?;
        }
        let sources = if self.should_accept {
            self.states.clone()
        } else {
            all().collect()
        };
        for &old in movable {
            let turned = (old.from != old.to).then_some(Move {
                from: old.to,
                to: old.from,
                ..old
            });
            let moved = sources
                .iter()
                .filter(|&&from| from != old.from)
                .map(|&from| Move { from, ..old });
            turned
                .into_iter()
                .chain(moved)
                .try_for_each(|new| visit(Edit::Change(old, new)))?;
        }
        ControlFlow::Continue(())
    }
}
