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

use bytemuck::{Pod, Zeroable};
use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};

use super::keys::Key;
use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, StateId};
use crate::grammar::machine::stacks::{DONE, Frames, Stack, Top};
use crate::grammar::machine::system::{System, TermId};
use crate::id::{IdSlice, id_type};
use crate::limits::{Budget, Exhausted};

id_type! {
    /// A kernel is the list of threads just after a letter, before any step without input.
    struct KernelId;
}

/// A stack, and whether it went through a non-greedy loop. States are long lists of these, so the
/// two are packed into one word, with the flag in the lowest bit.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
struct Thread(u32);

impl Thread {
    fn new(stack: Stack, lazy: bool) -> Self {
        Self(stack.raw() << 1 | u32::from(lazy))
    }

    /// One that has not been through a non-greedy loop.
    fn greedy(stack: Stack) -> Self {
        Self::new(stack, false)
    }

    fn stack(self) -> Stack {
        Stack::from_raw(self.0 >> 1)
    }

    fn is_lazy(self) -> bool {
        self.0 & 1 != 0
    }
}

/// A thread of one rule, in a state or a kernel.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Member {
    key: Key,
    thread: Thread,
}

/// Space that is reused from one rule of a kernel to the next.
#[derive(Default)]
struct Scratch {
    seen: HashSet<Thread>,
    todo: Vec<Thread>,
    next: Vec<Stack>,
}

pub(super) struct Tokens<'a> {
    frames: Frames<'a>,
    labels: &'a IdSlice<Key, Label>,
    /// The letters from this one on are notes.
    first_note: Letter,
    states: Interner<StateId, Member>,
    /// For each state, the first rule that has matched.
    winners: IndexVec<StateId, Option<Key>>,
    rows: IndexVec<StateId, Option<Box<[StateId]>>>,
    kernels: Interner<KernelId, Member>,
    /// The state that each kernel unfolds to, unless the budget ran out on the way.
    unfolded: IndexVec<KernelId, Option<StateId>>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(
        system: &'a System,
        labels: &'a IdSlice<Key, Label>,
        first_note: Letter,
    ) -> Self {
        let mut tokens = Self {
            frames: Frames::new(system),
            labels,
            first_note,
            states: Interner::default(),
            winners: IndexVec::new(),
            rows: IndexVec::new(),
            kernels: Interner::default(),
            unfolded: IndexVec::new(),
        };
        // The first state is `StateId::DEAD`, which has no threads.
        tokens
            .unfold(&[], &mut Budget::default())
            .expect("the default budget holds one state");
        tokens
    }

    /// The state in which these entries begin to compete.
    pub(super) fn start(
        &mut self,
        entries: &[(Key, TermId)],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let mut kernel = Vec::with_capacity(entries.len());
        for &(key, term) in entries {
            let thread = Thread::greedy(self.frames.push(term, DONE));
            kernel.push(Member { key, thread });
        }
        self.unfold(&kernel, budget)
    }

    pub(super) fn winner(&self, state: StateId) -> Option<Key> {
        self.winners[state]
    }

    /// The rules that may still match.
    pub(super) fn keys(&self, state: StateId) -> impl Iterator<Item = Key> + '_ {
        self.states.get(state).iter().map(|member| member.key)
    }

    pub(super) fn is_note(&self, letter: Letter) -> bool {
        letter >= self.first_note
    }

    pub(super) fn step(
        &mut self,
        state: StateId,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        Ok(self.row(state, budget)?[letter.index()])
    }

    /// The state that a kernel comes to without input.
    fn unfold(&mut self, kernel: &[Member], budget: &mut Budget) -> Result<StateId, Exhausted> {
        let (kernel_id, is_new) = self.kernels.intern(kernel, budget)?;
        if is_new {
            self.unfolded.push(None);
        }
        if let Some(state) = self.unfolded[kernel_id] {
            return Ok(state);
        }
        let mut members = Vec::new();
        let mut winner = None;
        let mut scratch = Scratch::default();
        for rule in kernel.chunk_by(|one, next| one.key == next.key) {
            let has_matched = self.unfold_rule(rule, &mut members, &mut scratch, budget)?;
            if has_matched && winner.is_none() {
                winner = Some(rule[0].key);
            }
        }
        let (state, is_new) = self.states.intern(&members, budget)?;
        if is_new {
            self.winners.push(winner);
            self.rows.push(None);
        }
        self.unfolded[kernel_id] = Some(state);
        Ok(state)
    }

    /// Appends what the threads of one rule come to. They are followed depth first, which keeps
    /// them in order of preference. Returns whether one has matched.
    fn unfold_rule(
        &mut self,
        rule: &[Member],
        members: &mut Vec<Member>,
        scratch: &mut Scratch,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let Scratch { seen, todo, next } = scratch;
        seen.clear();
        let mut has_matched = false;
        for &Member { key, thread } in rule {
            if has_matched && thread.is_lazy() {
                continue;
            }
            todo.push(thread);
            while let Some(thread) = todo.pop() {
                if !seen.insert(thread) {
                    continue;
                }
                budget.spend(8)?;
                let known_frames = self.frames.len();
                match self.frames.top(thread.stack(), next) {
                    Top::Becomes { lazy } => {
                        let lazy = lazy || thread.is_lazy();
                        todo.extend(next.drain(..).map(|stack| Thread::new(stack, lazy)));
                    }
                    Top::Done => {
                        // The match is a member too, so that the members determine the winner.
                        has_matched = true;
                        members.push(Member {
                            key,
                            thread: Thread::greedy(DONE),
                        });
                    }
                    _ if has_matched && thread.is_lazy() => {}
                    _ => members.push(Member { key, thread }),
                }
                budget.allocate(96 * (self.frames.len() - known_frames))?;
            }
        }
        Ok(has_matched)
    }

    /// The state that each letter leads to.
    fn row(&mut self, state: StateId, budget: &mut Budget) -> Result<&[StateId], Exhausted> {
        if self.rows[state].is_none() {
            let kernels = self.kernels_after(state, budget)?;
            let mut row: Vec<StateId> = Vec::with_capacity(kernels.len());
            for (letter, kernel) in kernels.iter_enumerated() {
                let target = if kernel.is_empty() {
                    // A note that no thread waits for changes nothing.
                    if self.is_note(letter) {
                        state
                    } else {
                        StateId::DEAD
                    }
                } else if let Some(&previous) = row.last()
                    && kernels[letter.index() - 1] == *kernel
                {
                    // Neighbouring letters often move the same threads, which saves a look-up.
                    previous
                } else {
                    self.unfold(kernel, budget)?
                };
                row.push(target);
            }
            budget.spend(4 * row.len())?;
            budget.allocate(size_of_val(&row[..]) + 32)?;
            self.rows[state] = Some(row.into());
        }
        Ok(self.rows[state].as_deref().unwrap_or_default())
    }

    /// The kernel after each letter. It is empty if no thread reads that letter.
    fn kernels_after(
        &mut self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<IndexVec<Letter, Vec<Member>>, Exhausted> {
        let mut kernels: IndexVec<Letter, Vec<Member>> = index_vec![Vec::new(); self.letters()];
        let members = self.states.get(state);
        for (position, &Member { key, thread }) in members.iter().enumerate() {
            let Top::Reads(letters, rest) = self.frames.top(thread.stack(), &mut Vec::new()) else {
                continue;
            };
            budget.spend(2 + letters.len())?;
            let moved = Member {
                key,
                thread: Thread::new(rest, thread.is_lazy()),
            };
            for &letter in letters {
                let kernel = &mut kernels[letter];
                if self.is_note(letter) {
                    // The threads that do not wait for this note stay where they are.
                    if kernel.is_empty() {
                        kernel.extend_from_slice(members);
                    }
                    kernel[position] = moved;
                } else {
                    kernel.push(moved);
                }
            }
        }
        Ok(kernels)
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
            .map_or(Label::REJECT, |key| self.labels[key])
    }
}
