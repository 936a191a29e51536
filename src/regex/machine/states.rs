//! Sets of guarded threads as the states of a deterministic machine: the subset construction.

use index_vec::IndexVec;

use super::engine::Engine;
use super::query::MARKS;
use super::tables::{
    ALWAYS, Bucket, Context, Expr, FAILED, Guarded, MATCHED, Member, MemberId, NEVER, NO_CONTEXT,
    Passed, Row, StateFacts, Thread,
};
use crate::alphabet::Letter;
use crate::automaton::{Label, Machine, Sets, StateId};
use crate::limits::{Budget, Exhausted};

/// The entry of a bucket that accepts whatever follows.
const ACCEPTS_ALL: Guarded = Guarded {
    thread: MATCHED,
    guard: ALWAYS,
};

/// The state whose row is being built.
struct Source {
    state: StateId,
    threads: Bucket,
    context: Context,
    /// The context after each letter, if any member needs one.
    contexts_after: Option<Row<Context>>,
}

/// Some letters of a row that differ from one another. Most letters do the same as an earlier one,
/// and comparing buckets is far cheaper than making a state of one.
struct DistinctLetters {
    kept: [Letter; Self::CAPACITY],
    added: usize,
}

impl DistinctLetters {
    const CAPACITY: usize = 8;
    /// The first few are kept for good, since the commonest is nearly always among them.
    const PERMANENT: usize = 4;

    fn new() -> Self {
        Self {
            kept: [Letter::NONE; Self::CAPACITY],
            added: 0,
        }
    }

    fn iter(&self) -> impl Iterator<Item = Letter> {
        self.kept[..self.added.min(Self::CAPACITY)].iter().copied()
    }

    fn add(&mut self, letter: Letter) {
        let position = if self.added < Self::CAPACITY {
            self.added
        } else {
            Self::PERMANENT + self.added % (Self::CAPACITY - Self::PERMANENT)
        };
        self.kept[position] = letter;
        self.added += 1;
    }
}

impl Engine<'_> {
    /// The number of a member, unless it can never accept.
    fn member(&mut self, entry: Guarded, context: Context) -> Result<Option<MemberId>, Exhausted> {
        let thread = entry.thread;
        let facts = *self.threads.facts(thread);
        if entry.guard == ALWAYS && facts.member.is_some() {
            return Ok(facts.member);
        }
        if thread == FAILED || self.has_missed(thread, context) {
            return Ok(None);
        }
        let guard = self.guard_for(thread, entry.guard)?;
        let needs_context = facts.needs_context || self.guards.tests.facts(guard).needs_context;
        let member = Member {
            thread,
            guard,
            context: if needs_context { context } else { NO_CONTEXT },
        };
        self.spend(4)?;
        if let Some(known) = self.states.members.find(member) {
            return Ok(Some(known));
        }
        if guard == NEVER {
            return Ok(None);
        }
        let accepts = self.accepts(thread, guard, context)?;
        let id = self.states.members.add(member, accepts);
        if guard == ALWAYS && !needs_context {
            self.threads.facts_mut(thread).member = Some(id);
        }
        Ok(Some(id))
    }

    /// The state that some threads make in a context.
    pub(super) fn state(
        &mut self,
        bucket: &mut Bucket,
        context: Context,
    ) -> Result<StateId, Exhausted> {
        self.settle(bucket)?;
        // The bucket is sorted, and only `FAILED` comes before `MATCHED`.
        if bucket.iter().take(2).any(|&entry| entry == ACCEPTS_ALL) {
            bucket.clear();
            bucket.push(ACCEPTS_ALL);
        }
        let mut members = std::mem::take(&mut self.spare.members);
        members.clear();
        for &entry in bucket.iter() {
            if let Some(member) = self.member(entry, context)? {
                members.push(member);
            }
        }
        members.sort_unstable();
        let state = self.state_with(&members);
        self.spare.members = members;
        state
    }

    /// The state with exactly these members, which are increasing.
    pub(super) fn state_with(&mut self, members: &[MemberId]) -> Result<StateId, Exhausted> {
        self.spend(8 + members.len())?;
        let states = &mut self.states;
        let (state, is_new) = states.sets.intern(members, &mut self.meter.budget)?;
        if is_new {
            let accepts = members.iter().any(|&member| *states.members.facts(member));
            states.facts.push(StateFacts {
                accepts,
                row: Row::UNKNOWN,
            });
        }
        Ok(state)
    }

    /// What a state says of every input, if it is plain that it says the same of all.
    pub(super) fn certain_answer(&self, state: StateId) -> Option<bool> {
        match *self.states.sets.get(state) {
            [] => Some(false),
            [only] if self.threads.facts(MATCHED).member == Some(only) => Some(true),
            _ => None,
        }
    }

    pub(super) fn successor(
        &mut self,
        state: StateId,
        letter: Letter,
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        let row = self.row(state, budget)?;
        Ok(self.states.rows.get(row, letter))
    }

    #[inline]
    fn row(&mut self, state: StateId, budget: &mut Budget) -> Result<Row<StateId>, Exhausted> {
        let row = self.states.facts[state].row;
        if row == Row::UNKNOWN {
            return self.charged_to(budget, |this| this.build_row(state));
        }
        Ok(row)
    }

    /// Works out and stores the successors of a state.
    fn build_row(&mut self, state: StateId) -> Result<Row<StateId>, Exhausted> {
        let source = self.source(state)?;
        let mut successors = std::mem::take(&mut self.spare.row);
        successors.clear();
        successors.reserve(self.letters());
        self.push_character_successors(&source, &mut successors)?;
        let attempt_mark = successors.next_idx();
        successors.push(self.after_attempt_mark(&source, attempt_mark)?);
        let tag_mark = successors.next_idx();
        successors.push(self.after_tag_mark(source, tag_mark)?);

        self.spend(16 + successors.len())?;
        let row = self.states.rows.add(successors.iter().copied());
        self.states.facts[state].row = row;
        self.spare.row = successors;
        Ok(row)
    }

    fn source(&mut self, state: StateId) -> Result<Source, Exhausted> {
        let members = self.states.sets.get(state);
        let mut threads = Bucket::with_capacity(members.len());
        // The members that need a context all have the same one, and the others have the least.
        let mut context = NO_CONTEXT;
        for &id in members {
            let member = self.states.members.key(id);
            context = context.max(member.context);
            threads.push(Guarded {
                thread: member.thread,
                guard: member.guard,
            });
        }
        let contexts_after = match context {
            NO_CONTEXT => None,
            _ => Some(self.contexts_after(context)?),
        };
        Ok(Source {
            state,
            threads,
            context,
            contexts_after,
        })
    }

    fn context_after(&self, source: &Source, letter: Letter) -> Context {
        match source.contexts_after {
            Some(row) => self.contexts.rows.get(row, letter),
            None => NO_CONTEXT,
        }
    }

    fn push_character_successors(
        &mut self,
        source: &Source,
        successors: &mut IndexVec<Letter, StateId>,
    ) -> Result<(), Exhausted> {
        let buckets = self.advance(&source.threads, source.context)?;
        let mut distinct = DistinctLetters::new();
        let mut copy = Bucket::new();
        for (letter, bucket) in buckets.iter_enumerated() {
            if bucket.is_empty() {
                successors.push(StateId::DEAD);
                continue;
            }
            let context = self.context_after(source, letter);
            let alike = distinct.iter().find(|&other| {
                buckets[other] == *bucket && self.context_after(source, other) == context
            });
            if let Some(other) = alike {
                successors.push(successors[other]);
            } else {
                distinct.add(letter);
                // Making a state reorders the bucket, which later letters are yet to be compared
                // to.
                copy.clone_from(bucket);
                successors.push(self.state(&mut copy, context)?);
            }
        }
        self.spare.buckets = buckets;
        Ok(())
    }

    /// The mark of the attempt ends the wait. A state in which nothing waits ignores it.
    fn after_attempt_mark(&mut self, source: &Source, mark: Letter) -> Result<StateId, Exhausted> {
        let mut started = source.threads.clone();
        for entry in &mut started {
            entry.thread = self.without_wait(entry.thread);
        }
        if started == source.threads {
            return Ok(source.state);
        }
        self.state(&mut started, self.context_after(source, mark))
    }

    fn without_wait(&mut self, thread: Thread) -> Thread {
        if thread == FAILED || thread == MATCHED {
            return thread;
        }
        let key = self.threads.key(thread);
        match self.terms.pop(key.term) {
            (Expr::Wait, rest) => self.thread(key.with_term(rest)),
            _ => thread,
        }
    }

    /// The mark of the tag changes only the context, and only the first time.
    fn after_tag_mark(&mut self, mut source: Source, mark: Letter) -> Result<StateId, Exhausted> {
        if source.context == NO_CONTEXT || self.contexts.marks(source.context).tag != Passed::NotYet
        {
            return Ok(source.state);
        }
        let context = self.context_after(&source, mark);
        self.state(&mut source.threads, context)
    }
}

impl Machine for Engine<'_> {
    fn letters(&self) -> usize {
        self.classes.len() + MARKS
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        successors: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        let row = self.row(state, budget)?;
        successors.extend_from_slice(self.states.rows.entries(row, self.letters()));
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.states.facts[state].accepts.into()
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }
}

impl Sets for Engine<'_> {
    type Member = MemberId;

    fn members(&self, state: StateId) -> &[MemberId] {
        self.states.sets.get(state)
    }

    fn state_of(
        &mut self,
        members: &[MemberId],
        budget: &mut Budget,
    ) -> Result<StateId, Exhausted> {
        self.charged_to(budget, |this| this.state_with(members))
    }
}
