//! What the machine remembers of the input so far: where the marks were, and what each lookbehind
//! has seen.
//!
//! The body of a lookbehind is begun at every place in the input, and runs forwards. The lookbehind
//! holds where one of those threads has come to its end. See [`Contexts`](super::tables::Contexts)
//! for how this is stored.

use super::engine::Engine;
use super::query::Query;
use super::tables::{
    Context, ContextDrafts, Goal, Guard, Guarded, Marks, Memory, MemoryDraft, NEVER, Passed, Row,
    SetId, Term, Thread, ThreadKey,
};
use crate::limits::Exhausted;

impl Engine<'_> {
    /// The context at the start of the input, given the bodies of the lookbehinds.
    pub(super) fn first_context(&mut self, behinds: &[Term], query: Query) -> Context {
        let mut memories = Vec::new();
        let mut tags_behind = false;
        for &body in behinds {
            // A body that sets the tag runs once for each goal that a thread may come with.
            let mut goals: &[Goal] = &[Goal::Match];
            if self.terms.facts(body).traits.tagged {
                tags_behind = true;
                goals = &[Goal::Match, Goal::ReachMark, Goal::KeepMark];
            }
            for &goal in goals {
                let first = self.thread(ThreadKey::new(body).with_goal(goal));
                memories.push(self.contexts.empty_memory(first));
            }
        }
        memories.sort_unstable();
        memories.dedup();
        let marks = Marks {
            attempt: Passed::at_start(query.has_attempt()),
            tag: Passed::at_start(query.has_tag()),
            tags_behind,
        };
        self.contexts.add(marks, memories)
    }

    /// The condition that the lookbehind whose body begins with this thread has a match that ends
    /// here.
    pub(super) fn ends_here(
        &mut self,
        first: Thread,
        context: Context,
    ) -> Result<Guard, Exhausted> {
        let memory = self.contexts.memory_of(first, context);
        let mut holds = NEVER;
        for Guarded { thread, guard } in self.contexts.running(memory) {
            for id in self.moves_of(thread, context)?.ids() {
                let onward = self.moves.kept[id];
                // Only a thread at `Expr::Stop` has a move that reads nothing.
                if onward.set == SetId::EMPTY {
                    let stops = self.and(guard, onward.guard)?;
                    holds = self.or(holds, stops)?;
                }
            }
        }
        Ok(holds)
    }

    /// The context that follows each letter, the marks included.
    pub(super) fn contexts_after(&mut self, context: Context) -> Result<Row<Context>, Exhausted> {
        if let Some(&row) = self.contexts.successors.get(&context) {
            return Ok(row);
        }
        let marks = self.contexts.marks(context);
        let memories = self.contexts.memories(context).to_vec();
        let letters = self.classes.len();
        let mut after = ContextDrafts::new(letters, marks.after_character(), memories.len());
        for (position, &memory) in memories.iter().enumerate() {
            self.advance_memory(memory, context, position, &mut after)?;
        }
        self.spend(8 * after.size())?;

        // A mark is no character, so no lookbehind sees it.
        after.push(marks.after_attempt_mark(), &memories);
        after.push(marks.after_tag_mark(), &memories);
        Ok(self.contexts.add_successors(context, &after))
    }

    /// Puts what each letter makes of a memory at `position` in that letter's context.
    fn advance_memory(
        &mut self,
        memory: Memory,
        context: Context,
        position: usize,
        after: &mut ContextDrafts,
    ) -> Result<(), Exhausted> {
        let mut buckets = self.advance(&self.contexts.running(memory), context)?;
        let mut draft = MemoryDraft::new(self.contexts.first_thread(memory));
        for (letter, bucket) in buckets.iter_mut_enumerated() {
            self.settle(bucket)?;
            draft.set_running(bucket);
            after.set_memory(letter, position, self.contexts.add_memory(&draft));
        }
        self.spare.buckets = buckets;
        Ok(())
    }
}
