//! A [`System`] as a machine. A state is a set of stacks, each holding what is left to match.
//!
//! A call in last position leaves nothing on the stack, so the machine of a regular rule is finite.
//! That of any other is not, but a search can still find a witness in it, or end where the two
//! sides come to the same state.

use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

use super::system::{EMPTY, System, Term, TermId};
use crate::alphabet::Letter;
use crate::automaton::{Label, Machine, Move, SetCache, Sets, StateId, spell_out};
use crate::grammar::model::Count;
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

id_type! {
    /// A stack's number. Stacks share their lower parts.
    pub(crate) struct Stack;
}

/// The stack with nothing left to match.
pub(crate) const DONE: Stack = Stack::new(0);

/// The top of a stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    term: TermId,
    /// For a repeat, the rounds so far. For a subtraction, the states of its two operands.
    progress: [u32; 2],
    below: Stack,
}

impl Frame {
    /// A frame whose term has not begun.
    fn new(term: TermId, below: Stack) -> Self {
        Self {
            term,
            progress: [0; 2],
            below,
        }
    }
}

/// What a stack does next.
pub(crate) enum Top<'a> {
    /// It reads one of these letters, and becomes this stack.
    Reads(&'a [Letter], Stack),
    /// It becomes each of the stacks that were appended. `lazy` tells a choice of a non-greedy
    /// loop.
    Becomes {
        lazy: bool,
    },
    /// Its top is a subtraction, which takes whole states to run.
    Subtracts,
    Done,
}

/// All stacks so far, each stored once.
pub(crate) struct Frames<'a> {
    pub(crate) system: &'a System,
    frames: IndexVec<Stack, Frame>,
    ids: HashMap<Frame, Stack>,
    /// Whether all that is left on a stack may match the empty word.
    nullable: IndexVec<Stack, bool>,
}

impl<'a> Frames<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Self {
            system,
            frames: index_vec![Frame::new(EMPTY, DONE)],
            ids: HashMap::new(),
            nullable: index_vec![true],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn push(&mut self, term: TermId, below: Stack) -> Stack {
        if term == EMPTY {
            return below;
        }
        self.intern(Frame::new(term, below), self.system.nullable[term])
    }

    /// `nullable` tells whether the top frame alone may match the empty word.
    fn intern(&mut self, frame: Frame, nullable: bool) -> Stack {
        *self.ids.entry(frame).or_insert_with(|| {
            self.nullable.push(nullable && self.nullable[frame.below]);
            self.frames.push(frame)
        })
    }

    /// Takes one step without input. The stacks that it leads to are appended with the preferred
    /// one last.
    pub(crate) fn top(&mut self, stack: Stack, next: &mut Vec<Stack>) -> Top<'a> {
        let system = self.system;
        let frame = self.frames[stack];
        let below = frame.below;
        match system.terms[frame.term] {
            Term::Empty => return Top::Done,
            Term::Set(_) => return Top::Reads(&system.letters[frame.term], below),
            Term::Minus(..) => return Top::Subtracts,
            Term::Repeat(body, count) => return self.repeat(frame, body, count, next),
            Term::Then(first, rest) => {
                let rest = self.push(rest, below);
                next.push(self.push(first, rest));
            }
            Term::Alt(ref choices) => {
                next.extend(choices.iter().rev().map(|&choice| self.push(choice, below)));
            }
            Term::Call(body) => next.push(self.push(system.bodies[body], below)),
        }
        Top::Becomes { lazy: false }
    }

    /// [`Self::top`] for a repeat: it goes round again, or it ends if it may.
    #[inline]
    fn repeat(
        &mut self,
        frame: Frame,
        body: TermId,
        count: Count,
        next: &mut Vec<Stack>,
    ) -> Top<'a> {
        let [rounds, _] = frame.progress;
        // Without an upper bound, counting stops at the lower one, which keeps the stacks finite.
        let rounds_after = match count.max {
            Some(_) => rounds + 1,
            None => rounds.saturating_add(1).min(count.min),
        };
        let after = if count.max == Some(rounds_after) {
            frame.below
        } else {
            let progress = [rounds_after, 0];
            let nullable = rounds_after >= count.min || self.system.nullable[body];
            self.intern(Frame { progress, ..frame }, nullable)
        };
        let again = self.push(body, after);

        let may_end = rounds >= count.min;
        if !may_end {
            next.push(again);
        } else if count.lazy {
            next.extend([again, frame.below]);
        } else {
            next.extend([frame.below, again]);
        }
        Top::Becomes {
            lazy: count.lazy && may_end,
        }
    }
}

/// The machine. Its states are made as a search comes to them.
pub(crate) struct Stacks<'a> {
    frames: Frames<'a>,
    cache: SetCache<Stack>,
}

impl<'a> Stacks<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Self {
            frames: Frames::new(system),
            cache: SetCache::new(),
        }
    }

    pub(crate) fn start(
        &mut self,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let stack = self.frames.push(term, DONE);
        self.state_of(&[stack], budget)
    }

    /// The moves of a state that do not lead to the empty set.
    fn row(&mut self, state: StateId, budget: &mut Budget) -> Result<&[Move], Exhausted> {
        if self.cache.row(state).is_none() {
            let reads = self.reads(state, budget)?;
            let mut row = Vec::new();
            let mut members = Vec::new();
            for same_letter in reads.chunk_by(|(letter, _), (next, _)| letter == next) {
                let (letter, _) = same_letter[0];
                members.clear();
                members.extend(same_letter.iter().map(|&(_, stack)| stack));
                row.push((letter, self.state_of(&members, budget)?));
            }
            budget.spend(8 * row.len() + self.letters() / 2)?;
            self.cache.keep_row(state, &row, budget)?;
        }
        Ok(self.cache.row(state).unwrap_or_default())
    }

    /// Each letter that a stack of a state can read next, with the stack that is left. Sorted.
    fn reads(
        &mut self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Vec<(Letter, Stack)>, Exhausted> {
        let mut todo = self.cache.members(state).to_vec();
        let mut seen = HashSet::new();
        let mut reads = Vec::new();
        while let Some(stack) = todo.pop() {
            if !seen.insert(stack) {
                continue;
            }
            let known_frames = self.frames.len();
            let known_reads = reads.len();
            match self.frames.top(stack, &mut todo) {
                Top::Reads(letters, rest) => {
                    reads.extend(letters.iter().map(|&letter| (letter, rest)));
                }
                Top::Subtracts => {
                    if let Some(below) = self.subtract(stack, &mut reads, budget)? {
                        todo.push(below);
                    }
                }
                Top::Becomes { .. } | Top::Done => {}
            }
            let new_frames = self.frames.len() - known_frames;
            budget.spend(12 + 2 * (reads.len() - known_reads) + 32 * new_frames)?;
            budget.allocate(64 * new_frames)?;
        }
        reads.sort_unstable();
        reads.dedup();
        Ok(reads)
    }

    /// Runs both operands of the subtraction on top of a stack. Returns what lies below, if it may
    /// end here.
    fn subtract(
        &mut self,
        stack: Stack,
        reads: &mut Vec<(Letter, Stack)>,
        budget: &mut Budget,
    ) -> Result<Option<Stack>, Exhausted> {
        let frame = self.frames.frames[stack];
        let [mut kept, mut taken] = frame.progress.map(StateId::from_raw);
        // A subtraction that has begun has a living state of its first operand.
        if kept == StateId::DEAD
            && let Term::Minus(kept_term, taken_term) = self.frames.system.terms[frame.term]
        {
            kept = self.start(kept_term, budget)?;
            taken = self.start(taken_term, budget)?;
        }
        let taken_moves = self.row(taken, budget)?.to_vec();
        for (letter, kept) in self.row(kept, budget)?.to_vec() {
            let taken = match taken_moves.binary_search_by_key(&letter, |&(letter, _)| letter) {
                Ok(position) => taken_moves[position].1,
                Err(_) => StateId::DEAD,
            };
            let progress = [kept.raw(), taken.raw()];
            let nullable = self.accepts_without(kept, taken);
            let rest = self.frames.intern(Frame { progress, ..frame }, nullable);
            reads.push((letter, rest));
        }
        Ok(self.accepts_without(kept, taken).then_some(frame.below))
    }

    fn accepts_without(&self, kept: StateId, taken: StateId) -> bool {
        self.label(kept).accepts() && !self.label(taken).accepts()
    }
}

impl Machine for Stacks<'_> {
    fn letters(&self) -> usize {
        self.frames.system.codes.len()
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        let letters = self.letters();
        budget.spend(letters / 2)?;
        spell_out(self.row(state, budget)?, letters, row);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.cache.label(state)
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }
}

impl Sets for Stacks<'_> {
    type Member = Stack;

    fn members(&self, state: StateId) -> &[Stack] {
        self.cache.members(state)
    }

    fn state_of(&mut self, members: &[Stack], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let accepts = |stack: Stack| self.frames.nullable[stack];
        self.cache.state_of(members, accepts, budget)
    }
}
