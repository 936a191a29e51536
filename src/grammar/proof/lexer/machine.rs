//! The modes of two lexers as one machine, whose label is the action of the rule that wins the text
//! read so far.
//!
//! A state lists, rule by rule, the stacks that are still alive, in order of preference. Once a
//! rule has matched, its less preferred stacks that went through a non-greedy loop are dropped,
//! which is how ANTLR ends such loops.
//!
//! A note is a letter that takes no input: it moves the stacks that wait for it, and leaves the
//! rest where they are. Machines that agree on all such words therefore agree whatever the
//! predicates return.

use hashbrown::HashSet;

use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, StateId};
use crate::grammar::machine::stacks::{DONE, Frames, Stack, Top};
use crate::grammar::machine::system::{System, TermId};
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

/// The number of a rule with its action. The two sides share it if they give the rule the same name
/// and action.
pub(super) type Key = u32;

id_type! {
    struct KernelId;
}

/// A state is stored as a key and a thread in turn. A thread is a stack, doubled, plus this if it
/// was non-greedy.
const LAZY: u32 = 1;

pub(super) struct Tokens<'a> {
    frames: Frames<'a>,
    /// The label of each key, from 1 on.
    labels: &'a [Label],
    /// The letters from this one on are notes.
    pub(super) first_note: Letter,
    states: Interner<StateId>,
    winners: Vec<Option<Key>>,
    /// The threads just after a letter, and the state that each such list unfolds to.
    kernels: Interner<KernelId>,
    unfolded: Vec<Option<StateId>>,
    rows: Vec<Option<Box<[StateId]>>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(system: &'a System, labels: &'a [Label], first_note: Letter) -> Self {
        let (states, winners, kernels, unfolded, rows) = Default::default();
        let mut tokens = Self {
            frames: Frames::new(system),
            labels,
            first_note,
            states,
            winners,
            kernels,
            unfolded,
            rows,
        };
        tokens
            .unfold(&[], &mut Budget::default())
            .expect("the default budget holds one state");
        tokens
    }

    pub(super) fn start(
        &mut self,
        entries: &[(Key, TermId)],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let kernel: Vec<u32> = entries
            .iter()
            .flat_map(|&(key, term)| [key, 2 * self.frames.push(term, DONE).raw()])
            .collect();
        self.unfold(&kernel, budget)
    }

    pub(super) fn winner(&self, state: StateId) -> Option<Key> {
        self.winners[state.index()]
    }

    /// The rules that may still match.
    pub(super) fn keys(&self, state: StateId) -> impl Iterator<Item = Key> + '_ {
        self.states.get(state).iter().copied().step_by(2)
    }

    pub(super) fn step(
        &mut self,
        state: StateId,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        Ok(self.row(state, budget)?[letter.index()])
    }

    fn unfold(&mut self, kernel: &[u32], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let (number, is_new) = self.kernels.intern(kernel, budget)?;
        self.unfolded.extend(is_new.then_some(None));
        if let Some(state) = self.unfolded[number.index()] {
            return Ok(state);
        }
        let (mut members, mut winner) = (Vec::new(), None);
        let (mut seen, mut threads, mut todo, mut next) =
            (HashSet::new(), Vec::new(), Vec::new(), Vec::new());
        for group in kernel
            .as_chunks::<2>()
            .0
            .chunk_by(|one, next| one[0] == next[0])
        {
            let (key, mut has_matched) = (group[0][0], false);
            seen.clear();
            for &[_, first] in group {
                todo.extend((!has_matched || first & LAZY == 0).then_some(first));
                while let Some(thread) = todo.pop() {
                    if !seen.insert(thread) {
                        continue;
                    }
                    budget.spend(8)?;
                    let frames = self.frames.len();
                    match self.frames.top(Stack::from_raw(thread / 2), &mut next) {
                        Top::Becomes(lazy) => todo.extend(
                            next.drain(..)
                                .map(|to| (2 * to.raw()) | (thread & LAZY) | u32::from(lazy)),
                        ),
                        Top::Done => has_matched = true,
                        _ if has_matched && thread & LAZY != 0 => continue,
                        _ => threads.push(thread),
                    }
                    budget.allocate(96 * (self.frames.len() - frames))?;
                    threads.extend((thread / 2 == DONE.raw()).then_some(DONE.raw()));
                }
            }
            members.extend(threads.drain(..).flat_map(|thread| [key, thread]));
            winner = winner.or(has_matched.then_some(key));
        }
        let (state, is_new) = self.states.intern(&members, budget)?;
        if is_new {
            self.winners.push(winner);
            self.rows.push(None);
        }
        self.unfolded[number.index()] = Some(state);
        Ok(state)
    }

    fn row(&mut self, state: StateId, budget: &mut Budget) -> Result<&[StateId], Exhausted> {
        if self.rows[state.index()].is_none() {
            let members = self.states.get(state).as_chunks::<2>().0.to_vec();
            let mut kernels = vec![Vec::new(); self.letters()];
            for (position, &[key, thread]) in members.iter().enumerate() {
                let Top::Reads(letters, rest) = self
                    .frames
                    .top(Stack::from_raw(thread / 2), &mut Vec::new())
                else {
                    continue;
                };
                budget.spend(2 + letters.len())?;
                for &letter in letters {
                    let (kernel, moved) = (
                        &mut kernels[letter.index()],
                        (2 * rest.raw()) | (thread & LAZY),
                    );
                    if letter < self.first_note {
                        kernel.extend([key, moved]);
                        continue;
                    } else if kernel.is_empty() {
                        kernel.extend(members.as_flattened());
                    }
                    kernel[2 * position + 1] = moved;
                }
            }
            let mut row: Vec<StateId> = Vec::with_capacity(kernels.len());
            for (letter, kernel) in kernels.iter().enumerate() {
                row.push(match row.last() {
                    _ if kernel.is_empty() => {
                        if letter < self.first_note.index() {
                            StateId::DEAD
                        } else {
                            state
                        }
                    }
                    Some(&last) if kernels[letter - 1] == *kernel => last,
                    _ => self.unfold(kernel, budget)?,
                });
            }
            budget.spend(4 * row.len())?;
            budget.allocate(size_of_val(&row[..]) + 32)?;
            self.rows[state.index()] = Some(row.into());
        }
        Ok(self.rows[state.index()].as_deref().unwrap_or_default())
    }
}

impl Machine for Tokens<'_> {
    fn letters(&self) -> usize {
        self.frames.system.codes.len()
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        row.extend(self.row(state, budget)?);
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.winner(state)
            .map_or(Label::REJECT, |key| self.labels[key as usize])
    }
}
