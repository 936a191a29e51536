//! The edits that could change what happens to one wrong word.
//!
//! To reject the word, an edit must take away a transition that was taken. To accept it, it must
//! add one on the word's path.

use std::hash::Hash;
use std::ops::ControlFlow;

use hashbrown::HashSet;

use super::drawing::Drawing;
use super::edit::{Edit, Letters, Transition};
use super::simulation::Configuration;
use crate::alphabet::Letter;
use crate::automaton::StateId;

/// The label of an empty move.
const EMPTY: Letters<'static> = &[];

/// Is given each candidate in turn, and may stop the search.
pub(super) trait Visitor<'a, B>: FnMut(Edit<Letters<'a>>) -> ControlFlow<B> {}

impl<'a, B, F: FnMut(Edit<Letters<'a>>) -> ControlFlow<B>> Visitor<'a, B> for F {}

/// What the word passes through. Each list has the latest first: a mistake tends to lie near the
/// end of the least wrong word.
pub(super) struct Candidates<'a> {
    drawing: &'a Drawing<'a>,
    /// The letters that an edit may use, in order.
    question: &'a [Letter],
    should_accept: bool,
    states: Vec<StateId>,
    /// The states that the whole word leads to.
    ends: Vec<StateId>,
    taken: Vec<Transition<Letters<'a>>>,
    /// Each state with the letter that came next there.
    next_letters: Vec<(StateId, Letter)>,
}

impl<'a> Candidates<'a> {
    /// `reached` is all that the drawing reached on `word`, earliest first.
    pub(super) fn new(
        drawing: &'a Drawing<'a>,
        question: &'a [Letter],
        reached: &[Configuration],
        word: &[Letter],
        should_accept: bool,
    ) -> Self {
        let mut states = Distinct::new();
        let mut ends = Vec::new();
        let mut taken = Distinct::new();
        let mut next_letters = Distinct::new();
        for &Configuration { state, read } in reached.iter().rev() {
            states.push(state);
            let rest = &word[read..];
            match rest.first() {
                Some(&letter) => next_letters.push((state, letter)),
                None => ends.push(state),
            }
            for &transition in drawing.leaving(state) {
                if transition.reads(rest) {
                    taken.push(transition);
                }
            }
        }
        Self {
            drawing,
            question,
            should_accept,
            states: states.items,
            ends,
            taken: taken.items,
            next_letters: next_letters.items,
        }
    }

    /// Narrows down the transitions that the word took to those that may be to blame.
    pub(super) fn retain_taken(&mut self, mut keep: impl FnMut(Transition<Letters<'a>>) -> bool) {
        self.taken.retain(|&transition| keep(transition));
    }

    /// Visits every candidate, the likeliest slips first.
    pub(super) fn visit<B>(&self, visit: &mut impl Visitor<'a, B>) -> ControlFlow<B> {
        // To accept the word, a new label may help on any transition that leaves its path.
        let leaving_path: Vec<_>;
        let mislabelled = if self.should_accept {
            let leaving = |&state: &StateId| self.drawing.leaving(state);
            leaving_path = self.states.iter().flat_map(leaving).copied().collect();
            &leaving_path
        } else {
            &self.taken
        };

        for &old in mislabelled.iter().filter(|old| self.is_odd(old.label)) {
            self.visit_other_labels(old, visit)?;
        }
        for &state in &self.ends {
            visit(Edit::Flip(state))?;
        }
        self.visit_other_starts(visit)?;
        self.visit_other_targets(visit)?;
        if self.should_accept {
            self.visit_additions(visit)?;
        } else {
            for &old in &self.taken {
                visit(Edit::Remove(old))?;
            }
        }
        for &old in mislabelled.iter().filter(|old| !self.is_odd(old.label)) {
            self.visit_other_labels(old, visit)?;
        }
        self.visit_other_sources(visit)
    }

    fn all_states(&self) -> impl Iterator<Item = StateId> {
        StateId::all(self.drawing.states())
    }

    /// The label that is just this letter, if the question has it.
    fn label_of(&self, letter: Letter) -> Option<Letters<'a>> {
        let position = self.question.binary_search(&letter).ok()?;
        Some(std::slice::from_ref(&self.question[position]))
    }

    /// Whether a label is anything but one of the question's symbols.
    fn is_odd(&self, label: Letters<'_>) -> bool {
        match label {
            &[letter] => self.label_of(letter).is_none(),
            _ => true,
        }
    }

    fn visit_other_labels<B>(
        &self,
        old: Transition<Letters<'a>>,
        visit: &mut impl Visitor<'a, B>,
    ) -> ControlFlow<B> {
        for label in self.question.chunks(1).chain([EMPTY]) {
            if label != old.label {
                let new = Transition { label, ..old };
                visit(Edit::Change { old, new })?;
            }
        }
        ControlFlow::Continue(())
    }

    fn visit_other_starts<B>(&self, visit: &mut impl Visitor<'a, B>) -> ControlFlow<B> {
        if let [start] = *self.drawing.starts(None) {
            for state in self.all_states().filter(|&state| state != start) {
                visit(Edit::Start(state))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn visit_other_targets<B>(&self, visit: &mut impl Visitor<'a, B>) -> ControlFlow<B> {
        for &old in &self.taken {
            for to in self.all_states().filter(|&to| to != old.to) {
                let new = Transition { to, ..old };
                visit(Edit::Change { old, new })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// New transitions from the path: on the letter that came next, and then on nothing.
    fn visit_additions<B>(&self, visit: &mut impl Visitor<'a, B>) -> ControlFlow<B> {
        for &(from, letter) in &self.next_letters {
            let Some(label) = self.label_of(letter) else {
                continue;
            };
            for to in self.all_states() {
                visit(Edit::Add(Transition { from, label, to }))?;
            }
        }
        for &from in &self.states {
            for to in self.all_states() {
                let label = EMPTY;
                visit(Edit::Add(Transition { from, label, to }))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Transitions that are turned round, or leave from another state. To accept the word, any may
    /// move onto its path. To reject it, one that was taken may move anywhere.
    fn visit_other_sources<B>(&self, visit: &mut impl Visitor<'a, B>) -> ControlFlow<B> {
        let (movable, sources) = if self.should_accept {
            (&self.drawing.transitions, &self.states)
        } else {
            (&self.taken, &self.all_states().collect::<Vec<_>>())
        };
        for &old in movable {
            if old.from != old.to {
                let new = Transition {
                    from: old.to,
                    label: old.label,
                    to: old.from,
                };
                visit(Edit::Change { old, new })?;
            }
            for &from in sources.iter().filter(|&&from| from != old.from) {
                let new = Transition { from, ..old };
                visit(Edit::Change { old, new })?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// A list that keeps only the first of equal items.
struct Distinct<T> {
    items: Vec<T>,
    seen: HashSet<T>,
}

impl<T: Copy + Eq + Hash> Distinct<T> {
    /// Enough for most paths, so that the set need not grow.
    const CAPACITY: usize = 14;

    fn new() -> Self {
        Self {
            items: Vec::new(),
            seen: HashSet::with_capacity(Self::CAPACITY),
        }
    }

    fn push(&mut self, item: T) {
        if self.seen.insert(item) {
            self.items.push(item);
        }
    }
}
