//! The thread that begins each pattern under a query, and the start states.

use super::engine::Engine;
use super::longest;
use super::lower::Lowered;
use super::query::{Anchoring, Part, Query, Tag};
use super::tables::{
    ALWAYS, Context, DONE, Expr, ExprId, Goal, Guard, Guarded, Look, NEVER, Repeat, Site, Term,
    Terms, Thread, ThreadKey, UNBOUNDED,
};
use crate::automaton::StateId;
use crate::limits::{Budget, Exhausted};

/// The thread that begins each tree under some query, and the guard and context that they share.
pub(crate) struct FirstThreads {
    threads: Vec<Thread>,
    guard: Guard,
    context: Context,
}

impl FirstThreads {
    /// Whether the trees are one and the same, once they are normalised.
    pub(crate) fn are_identical(&self) -> bool {
        self.threads.iter().all(|&thread| thread == self.threads[0])
    }
}

/// How the inputs that are no strings are dealt with. An expression here matches those inputs.
#[derive(Clone, Copy)]
enum Exclusion {
    /// Every first thread has this guard.
    ByGuard(Guard),
    /// Every pattern begins by looking ahead for them, and fails.
    Rejected(ExprId),
    /// Every pattern has them as its first branch.
    Accepted(ExprId),
}

impl Engine<'_> {
    pub(crate) fn first_threads(
        &mut self,
        query: Query,
        budget: &mut Budget,
    ) -> Result<FirstThreads, Exhausted> {
        let bytes_before = self.terms.bytes();
        let mut behinds = Vec::new();
        let exclusion = self.exclusion(query, &mut behinds);
        let patterns: Vec<Lowered> = self.patterns.lower_all(query, &mut self.terms);
        let mut bodies: Vec<Term> = patterns
            .iter()
            .map(|pattern| body(&mut self.terms, pattern.root, query))
            .collect();
        if longest::matters_to(query) && self.patterns.prefer_longest().any(|prefers| prefers) {
            // Which match is the longest depends on all of a pattern, so no part is left out.
            self.apply_longest(&mut bodies, query, &mut behinds);
        } else if query.part != Part::Whole {
            drop_common_start(&self.terms, &mut bodies);
        }

        let goal = if query.has_tag() {
            Goal::ReachMark
        } else {
            Goal::Match
        };
        let mut threads = Vec::new();
        for (pattern, body) in patterns.iter().zip(bodies) {
            behinds.extend(&pattern.behinds);
            let term = anchored(&mut self.terms, body, query.anchoring);
            let term = with_exclusion(&mut self.terms, term, exclusion);
            let key = ThreadKey {
                goal,
                captures: self.terms.lists.first_captures(pattern.callees),
                ..ThreadKey::new(term)
            };
            threads.push(self.thread(key));
        }

        // Lowering counts no work of its own, so it is charged by how much it has built.
        let work = 64 + (self.terms.bytes() - bytes_before) / 4;
        self.charged_to(budget, |this| this.spend(work))?;
        Ok(FirstThreads {
            threads,
            guard: match exclusion {
                Exclusion::ByGuard(guard) => guard,
                _ => ALWAYS,
            },
            context: self.first_context(&behinds, query),
        })
    }

    /// Replaces the body of each pattern whose longest match wins.
    fn apply_longest(&mut self, bodies: &mut [Term], query: Query, behinds: &mut Vec<Term>) {
        let untagged = Query { tag: None, ..query };
        let patterns = self.patterns.lower_all(untagged, &mut self.terms);
        for (position, prefers_longest) in self.patterns.prefer_longest().enumerate() {
            if prefers_longest {
                let terms = &mut self.terms;
                let plain = body(terms, patterns[position].root, untagged);
                bodies[position] = longest::body(terms, bodies[position], plain, query, behinds);
            }
        }
    }

    /// Lowers the excluded inputs, if there are any, and adds their lookbehinds to `behinds`.
    fn exclusion(&mut self, query: Query, behinds: &mut Vec<Term>) -> Exclusion {
        let Some(excluded) = self.patterns.excluded else {
            return Exclusion::ByGuard(ALWAYS);
        };
        let inputs = self.patterns.lower_plain(&excluded.inputs, &mut self.terms);
        behinds.extend(&inputs.behinds);
        if query.has_attempt() {
            // The mark of an attempt ends only a wait that is on top of a thread, so nothing may be
            // pushed above the wait. Nobody asks for the inputs to be accepted under such a query.
            let term = self.terms.push(inputs.root, DONE);
            let is_excluded = self.thread(ThreadKey::new(term));
            Exclusion::ByGuard(self.test(is_excluded, NEVER, ALWAYS))
        } else if excluded.are_accepted {
            Exclusion::Accepted(inputs.root)
        } else {
            Exclusion::Rejected(inputs.root)
        }
    }

    /// The start state of each tree.
    pub(crate) fn starts(&mut self, first: &FirstThreads) -> Result<Vec<StateId>, Exhausted> {
        (0..first.threads.len())
            .map(|position| self.start_of(first, position))
            .collect()
    }

    /// The start state of the tree at a position.
    pub(super) fn start_of(
        &mut self,
        first: &FirstThreads,
        position: usize,
    ) -> Result<StateId, Exhausted> {
        if position == 0 {
            // The empty set is numbered first, which makes it `StateId::DEAD`.
            self.state_with(&[])?;
        }
        let entry = Guarded {
            thread: first.threads[position],
            guard: first.guard,
        };
        self.state(&mut vec![entry], first.context)
    }
}

/// A whole pattern between the tags of the match, or before the end of the input.
fn body(terms: &mut Terms, root: ExprId, query: Query) -> Term {
    // A stack is built from the end of the pattern to its start.
    let any_character = terms.push_new(Expr::Set(terms.anything), DONE);
    let mut term = DONE;
    if query.anchoring == Anchoring::Full {
        term = terms.push_new(Expr::Look(Look::not_ahead(any_character)), term);
    }
    if query.must_advance {
        let at_attempt = terms.push_new(Expr::AtAttempt, DONE);
        term = terms.push_new(Expr::Look(Look::not_ahead(at_attempt)), term);
    }
    if query.tag == Some(Tag::MATCH_END) {
        term = terms.push_new(Expr::Tag, term);
    }
    term = terms.push(root, term);
    if query.tag == Some(Tag::MATCH_START) {
        term = terms.push_new(Expr::Tag, term);
    }
    term
}

/// Pops what all the stacks have on top, as long as the rests need no capture and no tag from it.
fn drop_common_start(terms: &Terms, stacks: &mut [Term]) {
    let can_pop = |stack: Term, common: ExprId| {
        if stack == DONE || terms.top(stack) != common || terms.facts(stack).traits.reads != 0 {
            return false;
        }
        let rest = terms.facts(terms.rest(stack));
        !(terms.traits(common).tagged && rest.traits.tagged)
    };
    loop {
        let common = terms.top(stacks[0]);
        if !stacks.iter().all(|&stack| can_pop(stack, common)) {
            return;
        }
        for stack in stacks.iter_mut() {
            *stack = terms.rest(*stack);
        }
    }
}

/// The body after what leads to the places where it is tried.
fn anchored(terms: &mut Terms, body: Term, anchoring: Anchoring) -> Term {
    match anchoring {
        Anchoring::Full | Anchoring::Prefix => body,
        Anchoring::Attempt | Anchoring::SearchStep => terms.push_new(Expr::Wait, body),
        Anchoring::Search => after_skipping(terms, body, 0),
        Anchoring::SearchFrom | Anchoring::SearchPast => {
            let least = u32::from(anchoring == Anchoring::SearchPast);
            let search = after_skipping(terms, body, least);
            terms.push_new(Expr::Wait, search)
        }
    }
}

/// The body after as few characters as will do, and at least `least`.
fn after_skipping(terms: &mut Terms, body: Term, least: u32) -> Term {
    let any_character = terms.expr(Expr::Set(terms.anything));
    let skip = Repeat {
        greedy: false,
        ..Repeat::new(any_character, least, UNBOUNDED)
    };
    terms.push_new(Expr::Repeat(skip), body)
}

/// `(?!inputs)term` if the excluded inputs are rejected, or `inputs|(?!inputs)term` if accepted.
fn with_exclusion(terms: &mut Terms, term: Term, exclusion: Exclusion) -> Term {
    let (Exclusion::Rejected(inputs) | Exclusion::Accepted(inputs)) = exclusion else {
        return term;
    };
    let body = terms.push(inputs, DONE);
    let rejecting = terms.push_new(Expr::Look(Look::not_ahead(body)), term);
    if matches!(exclusion, Exclusion::Rejected(_)) {
        return rejecting;
    }
    let branches = [inputs, terms.sequence(rejecting)];
    let branches = terms.lists.add(&branches);
    terms.push_new(Expr::Alt(branches, Site::NONE), DONE)
}
