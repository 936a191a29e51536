//! A [`System`] as a machine. A state is a set of stacks, each holding what is left to match.
//!
//! A call in last position leaves nothing on the stack, so the machine of a regular rule is finite.
//! That of any other is not, but a search can still find a witness in it, or end where the two
//! sides come to the same state.

use hashbrown::{HashMap, HashSet};

use super::system::{EMPTY, System, Term, TermId};
use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, Sets, StateId};
use crate::equivalence::{Pair, Path};
use crate::limits::{Budget, Exhausted};

/// A stack's number. Stacks share their lower parts.
pub(crate) type Stack = u32;

/// The stack with nothing left to match.
pub(crate) const DONE: Stack = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    term: TermId,
    /// For a repeat, the rounds so far. For a subtraction, the states of its two operands.
    progress: [u32; 2],
    below: Stack,
}

/// What a stack does next.
pub(crate) enum Top<'a> {
    /// It reads one of these letters, and becomes this stack.
    Reads(&'a [Letter], Stack),
    /// It becomes each of the stacks that were appended. The flag tells a choice of a non-greedy
    /// loop.
    Becomes(bool),
    Subtracts,
    Done,
}

pub(crate) struct Frames<'a> {
    pub(crate) system: &'a System,
    frames: Vec<Frame>,
    ids: HashMap<Frame, Stack>,
    nullable: Vec<bool>,
}

impl<'a> Frames<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let frames = vec![Frame {
            term: EMPTY,
            progress: [0; 2],
            below: DONE,
        }];
        Self {
            system,
            frames,
            ids: HashMap::new(),
            nullable: vec![true],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn push(&mut self, term: TermId, below: Stack) -> Stack {
        if term == EMPTY {
            return below;
        }
        self.intern(
            Frame {
                term,
                progress: [0; 2],
                below,
            },
            self.system.nullable[term as usize],
        )
    }

    fn intern(&mut self, frame: Frame, nullable: bool) -> Stack {
        *self.ids.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            self.nullable
                .push(nullable && self.nullable[frame.below as usize]);
            self.frames.len() as Stack - 1
        })
    }

    /// Takes one step without input. The stacks that it leads to are appended with the preferred
    /// one last.
    pub(crate) fn top(&mut self, stack: Stack, next: &mut Vec<Stack>) -> Top<'a> {
        let (
            frame @ Frame {
                term,
                progress: [rounds, _],
                below,
            },
            system,
        ) = (self.frames[stack as usize], self.system);
        match system.terms[term as usize] {
            Term::Empty => return Top::Done,
            Term::Set(_) => return Top::Reads(&system.letters[term as usize], below),
            Term::Minus(..) => return Top::Subtracts,
            Term::Then(first, rest) => {
                let rest = self.push(rest, below);
                next.push(self.push(first, rest));
            }
            Term::Alt(ref choices) => {
                next.extend(choices.iter().rev().map(|&choice| self.push(choice, below)))
            }
            Term::Call(slot) => next.push(self.push(system.bodies[slot], below)),
            Term::Repeat(body, count) => {
                let done = if count.max.is_some() {
                    rounds + 1
                } else {
                    rounds.saturating_add(1).min(count.min)
                };
                let nullable = done >= count.min || system.nullable[body as usize];
                let after = match count.max == Some(done) {
                    true => below,
                    false => self.intern(
                        Frame {
                            progress: [done, 0],
                            ..frame
                        },
                        nullable,
                    ),
                };
                let again = self.push(body, after);
                match (rounds >= count.min, count.lazy) {
                    (false, _) => next.push(again),
                    (true, false) => next.extend([below, again]),
                    (true, true) => next.extend([again, below]),
                }
                return Top::Becomes(count.lazy && rounds >= count.min);
            }
        }
        Top::Becomes(false)
    }
}

pub(crate) struct Stacks<'a> {
    frames: Frames<'a>,
    sets: Interner,
    accepting: Vec<bool>,
    /// The moves of each expanded state that do not lead to the empty set.
    rows: Vec<Option<Vec<(Letter, StateId)>>>,
}

impl<'a> Stacks<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let mut stacks = Self {
            frames: Frames::new(system),
            sets: Interner::default(),
            accepting: Vec::new(),
            rows: Vec::new(),
        };
        stacks
            .state_of(&[], &mut Budget::default())
            .expect("the default budget holds one state");
        stacks
    }

    pub(crate) fn start(
        &mut self,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let stack = self.frames.push(term, DONE);
        self.state_of(&[stack], budget)
    }

    fn row(
        &mut self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<&[(Letter, StateId)], Exhausted> {
        if self.rows[state as usize].is_none() {
            let (mut todo, mut seen, mut moves) =
                (self.sets.get(state).to_vec(), HashSet::new(), Vec::new());
            while let Some(stack) = todo.pop() {
                if !seen.insert(stack) {
                    continue;
                }
                let (frames, known) = (self.frames.len(), moves.len());
                match self.frames.top(stack, &mut todo) {
                    Top::Reads(letters, rest) => {
                        moves.extend(letters.iter().map(|&letter| (letter, rest)))
                    }
                    Top::Subtracts => todo.extend(self.subtract(stack, &mut moves, budget)?),
                    Top::Becomes(_) | Top::Done => {}
                }
                budget.spend(12 + 2 * (moves.len() - known) + 32 * (self.frames.len() - frames))?;
                budget.allocate(64 * (self.frames.len() - frames))?;
            }
            moves.sort_unstable();
            moves.dedup();
            let (mut row, mut members) = (Vec::new(), Vec::new());
            for run in moves.chunk_by(|one, next| one.0 == next.0) {
                members.clear();
                members.extend(run.iter().map(|step| step.1));
                row.push((run[0].0, self.state_of(&members, budget)?));
            }
            budget.spend(8 * row.len() + self.letters() / 2)?;
            budget.allocate(size_of_val(&row[..]) + 32)?;
            self.rows[state as usize] = Some(row);
        }
        Ok(self.rows[state as usize].as_deref().unwrap_or_default())
    }

    /// Runs both operands of the subtraction on top of a stack. Returns what lies below, if it may
    /// end here.
    fn subtract(
        &mut self,
        stack: Stack,
        moves: &mut Vec<(Letter, Stack)>,
        budget: &mut Budget,
    ) -> Result<Option<Stack>, Exhausted> {
        let frame = self.frames.frames[stack as usize];
        let [kept, taken] = match (
            frame.progress,
            &self.frames.system.terms[frame.term as usize],
        ) {
            ([0, _], &Term::Minus(kept, taken)) => {
                [self.start(kept, budget)?, self.start(taken, budget)?]
            }
            (states, _) => states,
        };
        let ends = |stacks: &Self, kept, taken| stacks.label(kept) > stacks.label(taken);
        let others = self.row(taken, budget)?.to_vec();
        for (letter, kept) in self.row(kept, budget)?.to_vec() {
            let taken = others
                .binary_search_by_key(&letter, |other| other.0)
                .map_or(0, |at| others[at].1);
            let nullable = ends(self, kept, taken);
            moves.push((
                letter,
                self.frames.intern(
                    Frame {
                        progress: [kept, taken],
                        ..frame
                    },
                    nullable,
                ),
            ));
        }
        Ok(ends(self, kept, taken).then_some(frame.below))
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
        let base = row.len();
        row.resize(base + self.letters(), 0);
        budget.spend(self.letters() / 2)?;
        self.row(state, budget)?
            .iter()
            .for_each(|&(letter, target)| row[base + letter as usize] = target);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.accepting[state as usize].into()
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == 0
    }
}

impl Sets for Stacks<'_> {
    fn members(&self, state: StateId) -> &[u32] {
        self.sets.get(state)
    }

    fn state_of(&mut self, members: &[u32], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let (state, is_new) = self.sets.intern(members, budget)?;
        if is_new {
            self.accepting.push(
                members
                    .iter()
                    .any(|&stack| self.frames.nullable[stack as usize]),
            );
            self.rows.push(None);
        }
        Ok(state)
    }
}

/// Walks the pairs of unequal states breadth first, and calls `visit` for each step onto a pair
/// whose labels differ, until it returns false. Unlike a search for the least witness, this goes on
/// past the first difference.
pub(crate) fn differences<M: Machine>(
    machine: &mut M,
    starts: Pair,
    budget: &mut Budget,
    mut visit: impl FnMut(&M, Pair, &dyn Fn() -> Path) -> bool,
) -> Result<(), Exhausted> {
    let (mut steps, mut seen) = (vec![(starts, 0, 0)], HashSet::<Pair>::from([starts]));
    if starts[0] == starts[1]
        || machine.label(starts[0]) != machine.label(starts[1])
            && !visit(machine, starts, &Vec::new)
    {
        return Ok(());
    }
    let (mut taken, mut rows) = (0, [Vec::new(), Vec::new()]);
    while let Some(&(pair, ..)) = steps.get(taken) {
        for (state, row) in pair.into_iter().zip(&mut rows) {
            row.clear();
            machine.expand(state, budget, row)?;
        }
        for (letter, (&left, &right)) in (0..)
            .zip(rows[0].iter().zip(&rows[1]))
            .filter(|(_, (left, right))| left != right)
        {
            let path = || {
                let earlier = std::iter::successors(Some(taken), |&step| Some(steps[step].1));
                let earlier = earlier
                    .take_while(|&step| step != 0)
                    .map(|step| steps[step].2);
                let mut path: Path = [letter].into_iter().chain(earlier).collect();
                path.reverse();
                path
            };
            if machine.label(left) != machine.label(right) && !visit(machine, [left, right], &path)
            {
                return Ok(());
            }
            budget.spend(4)?;
            if seen.insert([left, right]) {
                steps.push(([left, right], taken, letter));
            }
        }
        budget.check_states(steps.len())?;
        taken += 1;
    }
    Ok(())
}
