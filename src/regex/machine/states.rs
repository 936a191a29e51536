//! Sets of guarded threads as the states of a deterministic machine.

use super::advance::Bucket;
use super::context::{Context, NO_CONTEXT, Passed};
use super::guards::{ALWAYS, Guard, NEVER};
use super::terms::Expr;
use super::threads::{FAILED, MATCHED, Thread, ThreadKey};
use super::{Engine, Step};
use crate::automaton::{Label, Machine, Sets, StateId};
use crate::id::id_type;
use crate::limits::Budget;

/// The state with no members.
pub(crate) const DEAD: StateId = StateId::DEAD;

/// How many of a row's distinct buckets are remembered, since most letters do the same as an
/// earlier one.
const RECENT: usize = 8;

id_type! {
    pub(crate) struct MemberId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Member {
    thread: Thread,
    guard: Guard,
    context: Context,
}

#[derive(Clone, Copy)]
pub(super) struct StateFacts {
    accepts: bool,
    /// Where in [`Engine::rows`] its successors begin, or 0 if they are not known.
    row: usize,
}

impl Engine<'_> {
    /// The number of a member, unless it can never accept.
    fn member(&mut self, thread: Thread, guard: Guard, context: Context) -> Step<Option<MemberId>> {
        let facts = *self.threads.facts(thread);
        if guard == ALWAYS && facts.member.is_some() {
            return Ok(facts.member);
        } else if thread == FAILED || self.has_missed(thread, context) {
            return Ok(None);
        }
        let guard = self.guard_for(thread, guard)?;
        let needs_context = facts.needs_context || self.guards.tests.facts(guard).needs_context;
        let member = Member {
            thread,
            guard,
            context: if needs_context { context } else { NO_CONTEXT },
        };
        self.spend(4)?;
        if let Some(known) = self.members.find(member) {
            return Ok(Some(MemberId::from_raw(known)));
        } else if guard == NEVER {
            return Ok(None);
        }
        let accepts = self.accepts(thread, guard, context)?;
        let id = MemberId::from_raw(self.members.add(member, accepts));
        if guard == ALWAYS && !needs_context {
            self.threads.facts_mut(thread).member = Some(id);
        }
        Ok(Some(id))
    }

    pub(super) fn state(&mut self, bucket: &mut Bucket, context: Context) -> Step<StateId> {
        self.settle(bucket)?;
        if bucket
            .iter()
            .take(2)
            .any(|&first| first == (MATCHED, ALWAYS))
        {
            *bucket = vec![(MATCHED, ALWAYS)];
        }
        let mut members = std::mem::take(&mut self.spare_members);
        members.clear();
        for &(thread, guard) in bucket.iter() {
            members.extend(self.member(thread, guard, context)?);
        }
        members.sort_unstable();
        let state = self.number(&members);
        self.spare_members = members;
        state
    }

    pub(super) fn number(&mut self, members: &[MemberId]) -> Step<StateId> {
        self.spend(8 + members.len())?;
        let (state, is_new) = self.sets.intern(members, &mut self.ledger)?;
        if is_new {
            let accepts = members
                .iter()
                .any(|&member| *self.members.facts(member.raw()));
            self.states.push(StateFacts { accepts, row: 0 });
        }
        Ok(state)
    }

    fn build_row(&mut self, state: StateId) -> Step<usize> {
        let members = self
            .sets
            .get(state)
            .iter()
            .map(|&member| self.members.key(member.raw()));
        let context = members
            .clone()
            .map(|member| member.context)
            .max()
            .unwrap_or(NO_CONTEXT);
        let threads: Bucket = members
            .map(|member| (member.thread, member.guard))
            .collect();
        let contexts = if context == NO_CONTEXT {
            None
        } else {
            Some(self.contexts_after(context)?)
        };
        let after =
            |this: &Self, letter: usize| contexts.map_or(NO_CONTEXT, |row| this.rows[row + letter]);
        let buckets = self.advance(&threads, context)?;
        let mut row = Vec::with_capacity(self.letters());
        let (mut recent, mut distinct, mut scratch) = ([0; RECENT], 0, Bucket::new());
        for (letter, bucket) in buckets.iter().enumerate().take(self.classes.len()) {
            let is_alike = |&&other: &&usize| {
                buckets[other] == *bucket && after(self, other) == after(self, letter)
            };
            row.push(if bucket.is_empty() {
                DEAD
            } else if let Some(&other) = recent[..distinct.min(RECENT)].iter().find(is_alike) {
                row[other]
            } else {
                // The first few are kept for good, since the commonest is nearly always among them.
                recent[if distinct < RECENT {
                    distinct
                } else {
                    RECENT / 2 + distinct % (RECENT / 2)
                }] = letter;
                distinct += 1;
                scratch.clone_from(bucket);
                self.state(&mut scratch, after(self, letter))?
            });
        }
        self.spare_buckets = buckets;

        // The mark of the attempt ends the wait. Otherwise a mark changes only the context.
        let mut started = threads.clone();
        for (thread, _) in started.iter_mut().filter(|(thread, _)| *thread > MATCHED) {
            let key = self.threads.key(*thread);
            if let (Expr::Wait, term) = self.terms.pop(key.term) {
                *thread = self.thread(ThreadKey { term, ..key });
            }
        }
        let (is_waiting, letters) = (started != threads, self.classes.len());
        let awaits_tag = context != NO_CONTEXT && self.marks(context).tag == Passed::NotYet;
        row.push(if is_waiting {
            self.state(&mut started, after(self, letters))?
        } else {
            state
        });
        row.push(if awaits_tag {
            self.state(&mut { threads }, after(self, letters + 1))?
        } else {
            state
        });

        self.spend(16 + row.len())?;
        self.states[state.index()].row = self.rows.len();
        self.rows.extend_from_slice(bytemuck::cast_slice(&row));
        Ok(self.states[state.index()].row)
    }
}

impl Machine for Engine<'_> {
    /// The classes, then the mark of the attempt, then the mark of the tag.
    fn letters(&self) -> usize {
        self.classes.len() + 2
    }

    fn expand(&mut self, state: StateId, budget: &mut Budget, row: &mut Vec<StateId>) -> Step<()> {
        let from = match self.states[state.index()].row {
            0 => self.charged_to(budget, |this| this.build_row(state))?,
            known => known,
        };
        row.extend_from_slice(bytemuck::cast_slice(&self.rows[from..][..self.letters()]));
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        self.states[state.index()].accepts.into()
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == DEAD
    }
}

impl Sets for Engine<'_> {
    type Member = MemberId;

    fn members(&self, state: StateId) -> &[MemberId] {
        self.sets.get(state)
    }

    fn state_of(&mut self, members: &[MemberId], budget: &mut Budget) -> Step<StateId> {
        self.charged_to(budget, |this| this.number(members))
    }
}
