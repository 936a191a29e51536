//! One deterministic machine for any number of patterns under any view, built only as far as a
//! search looks.
//!
//! A state is a set of [`threads`], each a stack of what is left to match ([`terms`]). A thread may
//! carry a condition on the rest of the input ([`guards`]), which is what a lookahead becomes, and
//! the state remembers what lookbehinds need ([`context`]). A pattern without assertions needs
//! neither, and its states are plain sets.
//!
//! Positions become languages through two extra letters that mark places in the input. One says
//! where a match is attempted. With the other, the machine accepts if the preferred match puts a
//! chosen [`Tag`] at the mark.

mod advance;
mod captures;
mod context;
mod guards;
mod lookaround;
mod lower;
mod normal;
mod states;
mod store;
mod terms;
mod threads;

use std::sync::Arc;

use hashbrown::HashMap;

use super::tree::{Node, Tree};
use crate::alphabet::{CharSet, Classes, Letter};
use crate::automaton::{Interner, StateId};
use crate::limits::{Budget, Exhausted};
use advance::Bucket;
use context::Context;
use guards::{ALWAYS, Guard, Guards, NEVER};
use lower::Lowered;
pub(crate) use lower::Tag;
pub(crate) use states::DEAD;
use states::{Member, MemberId, StateFacts};
use store::{Lists, Store};
use terms::{DONE, Expr, ExprId, OnEmpty, SetId, Term, Terms, UNBOUNDED};
use threads::{Goal, Move, Thread, ThreadFacts, ThreadKey};

type Step<T> = Result<T, Exhausted>;

/// Units of work between two looks at the clock and at memory.
const AUDIT_INTERVAL: usize = 1 << 12;

/// Where a match is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchoring {
    Full,
    Prefix,
    Search,
    /// At the mark of the attempt, where `\G` holds.
    Attempt,
    /// At that mark, as one step of a search that began at the start of the input.
    SearchStep,
}

/// A language that a pattern defines: the inputs with a match or, given a tag, those marked where
/// the match puts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Query {
    pub(crate) anchoring: Anchoring,
    pub(crate) tag: Option<Tag>,
    pub(crate) part: Part,
}

/// How much of each pattern a query is about.
///
/// What comes first in a pattern sees of the rest only whether it matches. So patterns that begin
/// alike agree if their rests, from any offset, agree on that and on the tag. A large count in the
/// common part then costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Whole,
    /// What follows the part that the patterns begin with.
    Rest,
    /// The same rest, but only whether it matches.
    RestMatching,
}

impl Query {
    pub(crate) const fn matches(anchoring: Anchoring) -> Self {
        Self {
            anchoring,
            tag: None,
            part: Part::Whole,
        }
    }

    fn has_attempt(self) -> bool {
        matches!(self.anchoring, Anchoring::Attempt | Anchoring::SearchStep)
    }

    fn has_tag(self) -> bool {
        self.tag.is_some() && self.part != Part::RestMatching
    }

    /// How many marks an accepted word has.
    pub(crate) fn marks(self) -> usize {
        usize::from(self.has_attempt()) + usize::from(self.has_tag())
    }
}

/// Inputs that are no strings of the engines, and whether every pattern is to accept or to reject
/// them.
pub(crate) struct Excluded {
    pub(crate) inputs: Tree,
    pub(crate) are_accepted: bool,
}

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

pub(crate) struct Engine<'a> {
    classes: &'a Classes,
    trees: Vec<&'a Tree>,
    excluded: Option<&'a Excluded>,
    lowered: HashMap<(usize, Option<Tag>, bool), Lowered>,
    /// The letters of a set by its address. The set is kept, so that the address stays its own.
    known_sets: HashMap<usize, (SetId, Arc<CharSet>)>,
    /// What each [`Expr::Obstacle`] is called.
    features: Vec<&'static str>,
    anything: SetId,
    anything_or_end: SetId,

    terms: Terms,
    threads: Store<ThreadKey, ThreadFacts>,
    guards: Guards,
    contexts: Lists,
    /// Each with whether it accepts at the end of the input.
    members: Store<Member, bool>,
    sets: Interner<StateId, MemberId>,
    states: Vec<StateFacts>,

    moves: Vec<Move>,
    moves_in: HashMap<(Thread, Context), (u32, u32)>,
    /// Rows of guards, of contexts and of states, with an entry for each letter.
    rows: Vec<u32>,
    guard_rows: HashMap<(Guard, Context), usize>,
    context_rows: HashMap<Context, usize>,

    /// The moves being gathered, as a stack.
    pending: Vec<Move>,
    spare_buckets: Vec<Bucket>,
    spare_members: Vec<MemberId>,

    /// The machine outlives each search, so it keeps its own account of time, states and memory.
    ledger: Budget,
    bytes: usize,
    work: usize,
    audited: usize,
    depth_left: usize,
    is_too_deep: bool,
}

impl<'a> Engine<'a> {
    /// `classes` must not mix the inside and the outside of any set of the trees. `depth` bounds
    /// recursion.
    pub(crate) fn new(
        classes: &'a Classes,
        trees: Vec<&'a Tree>,
        excluded: Option<&'a Excluded>,
        depth: usize,
        budget: &Budget,
    ) -> Self {
        let mut terms = Terms::new();
        let columns: Vec<Letter> = Letter::all(classes.len() + 1).collect();
        let mut threads = Store::new();
        for term in [u32::MAX, DONE] {
            threads.add(
                ThreadKey {
                    term,
                    ..ThreadKey::default()
                },
                ThreadFacts::default(),
            );
        }
        Self {
            classes,
            trees,
            excluded,
            lowered: HashMap::new(),
            known_sets: HashMap::new(),
            features: Vec::new(),
            anything: terms.lists.add_letters(&columns[..classes.len()]),
            anything_or_end: terms.lists.add_letters(&columns),
            terms,
            threads,
            guards: Guards::new(),
            contexts: Lists::new(),
            members: Store::new(),
            sets: Interner::default(),
            states: Vec::new(),
            moves: Vec::new(),
            moves_in: HashMap::new(),
            rows: [vec![NEVER; columns.len()], vec![ALWAYS; columns.len()]].concat(),
            guard_rows: HashMap::new(),
            context_rows: HashMap::new(),
            pending: Vec::new(),
            spare_buckets: Vec::new(),
            spare_members: Vec::new(),
            ledger: budget.clone(),
            bytes: 0,
            work: 0,
            audited: 0,
            depth_left: depth,
            is_too_deep: false,
        }
    }

    /// Whether some step failed for want of stack, and a larger one can be had.
    pub(crate) fn wants_more_stack(&self) -> bool {
        self.is_too_deep && self.depth_left <= super::stack::SHALLOW
    }

    pub(crate) fn first_threads(
        &mut self,
        query: Query,
        budget: &mut Budget,
    ) -> Step<FirstThreads> {
        let (mut threads, mut behinds, bytes) = (Vec::new(), Vec::new(), self.terms.bytes());
        let mut excluded = self.excluded.map(|excluded| {
            (
                self.lower(&excluded.inputs, None, false),
                excluded.are_accepted,
            )
        });
        behinds.extend(excluded.iter().flat_map(|excluded| &excluded.0.behinds));
        // The mark of an attempt ends only a wait that is on top of a thread, so nothing may be
        // pushed above the wait. What is excluded is then ruled out by a guard. Nobody asks for it
        // to be accepted under such a query.
        let mut guard = ALWAYS;
        if let Some((inputs, _)) = excluded.take_if(|_| query.has_attempt()) {
            let term = self.terms.push(inputs.root, DONE);
            let is_excluded = self.thread(ThreadKey {
                term,
                ..ThreadKey::default()
            });
            guard = self.test(is_excluded, NEVER, ALWAYS);
        }
        let all: Vec<Lowered> = (0..self.trees.len())
            .map(|number| self.lowered(number, query))
            .collect();
        let mut bodies: Vec<Term> = all
            .iter()
            .map(|lowered| self.body(lowered.root, query))
            .collect();
        if query.part != Part::Whole {
            self.drop_common_start(&mut bodies);
        }
        for (lowered, body) in all.iter().zip(bodies) {
            behinds.extend(&lowered.behinds);
            let mut term = self.anchored(body, query.anchoring);
            if let Some((Lowered { root, .. }, are_accepted)) = excluded {
                let body = self.terms.push(root, DONE);
                term = self.terms.push_new(
                    Expr::Ahead {
                        body,
                        negated: true,
                    },
                    term,
                );
                if are_accepted {
                    let both = [root, self.terms.sequence(term)];
                    let both = self.terms.lists.add(&both);
                    term = self.terms.push_new(Expr::Alt(both, 0), DONE);
                }
            }
            let goal = if query.has_tag() {
                Goal::ReachMark
            } else {
                Goal::Match
            };
            let captures = self.first_captures(lowered.callees);
            threads.push(self.thread(ThreadKey {
                term,
                goal,
                captures,
                ..ThreadKey::default()
            }));
        }
        let work = 64 + (self.terms.bytes() - bytes) / 4;
        self.charged_to(budget, |this| this.spend(work))?;
        Ok(FirstThreads {
            threads,
            guard,
            context: self.first_context(&behinds, query.has_attempt(), query.has_tag()),
        })
    }

    fn lowered(&mut self, number: usize, query: Query) -> Lowered {
        let tree = self.trees[number];
        let has = |wanted: Node| tree.root.walk().any(|node| *node == wanted);
        let tag = query
            .tag
            .filter(|tag| tag.group != 0 || !tag.is_end && has(Node::Keep));
        let key = (
            number,
            tag,
            query.anchoring == Anchoring::Attempt && has(Node::SearchStart),
        );
        if !self.lowered.contains_key(&key) {
            let lowered = self.lower(tree, tag, key.2);
            self.lowered.insert(key, lowered);
        }
        self.lowered[&key].clone()
    }

    /// A whole pattern between the tags of the match, or before the end of the input.
    fn body(&mut self, root: ExprId, query: Query) -> Term {
        let terms = &mut self.terms;
        let tag = |is_end| (query.tag == Some(Tag { group: 0, is_end })).then_some(Expr::Tag);
        let any = terms.push_new(Expr::Set(self.anything), DONE);
        let end = (query.anchoring == Anchoring::Full).then_some(Expr::Ahead {
            body: any,
            negated: true,
        });
        let rest = [end, tag(true)]
            .into_iter()
            .flatten()
            .fold(DONE, |rest, expr| terms.push_new(expr, rest));
        let rest = terms.push(root, rest);
        tag(false).map_or(rest, |tag| terms.push_new(tag, rest))
    }

    /// Pops what all the stacks have on top, as long as the rests need no capture and no tag from
    /// it.
    fn drop_common_start(&self, terms: &mut [Term]) {
        let traits = |term: Term| self.terms.facts(term).traits;
        while terms
            .iter()
            .all(|&term| term != DONE && traits(term).reads == 0)
        {
            let top = self.terms.items(terms[0]).next();
            let is_tagged = top.is_some_and(|top| self.terms.traits(top).tagged);
            let can_go = |&term: &Term| {
                self.terms.items(term).next() == top
                    && !(is_tagged && traits(self.terms.pop(term).1).tagged)
            };
            if !terms.iter().all(can_go) {
                break;
            }
            terms
                .iter_mut()
                .for_each(|term| *term = self.terms.pop(*term).1);
        }
    }

    /// The body after what leads to the places where it is tried.
    fn anchored(&mut self, body: Term, anchoring: Anchoring) -> Term {
        let lead = match anchoring {
            Anchoring::Full | Anchoring::Prefix => return body,
            Anchoring::Attempt | Anchoring::SearchStep => Expr::Wait,
            Anchoring::Search => {
                let body = self.terms.expr(Expr::Set(self.anything));
                Expr::Repeat {
                    body,
                    min: 0,
                    max: UNBOUNDED,
                    greedy: false,
                    on_empty: OnEmpty::Continue,
                    site: 0,
                }
            }
        };
        self.terms.push_new(lead, body)
    }

    /// The start state of each tree.
    pub(crate) fn starts(&mut self, first: &FirstThreads) -> Step<Vec<StateId>> {
        self.number(&[])?;
        first
            .threads
            .iter()
            .map(|&thread| self.state(&mut vec![(thread, first.guard)], first.context))
            .collect()
    }

    /// Runs a step that recurses, unless the stack might not hold it.
    #[inline]
    fn deeper<T>(&mut self, step: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        if self.depth_left == 0 {
            self.is_too_deep = true;
            return Err(Exhausted::Other(
                "too many parts of a pattern can match at one place without reading".into(),
            ));
        }
        self.spend(8)?;
        self.depth_left -= 1;
        let outcome = step(self);
        self.depth_left += 1;
        outcome
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Step<()> {
        self.work += work;
        if self.work - self.audited > AUDIT_INTERVAL {
            self.audit()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn audit(&mut self) -> Step<()> {
        let stores =
            self.terms.bytes() + self.threads.bytes() + self.guards.bytes() + self.members.bytes();
        let maps = 28 * (self.moves_in.len() + self.guard_rows.len() + self.context_rows.len());
        let vectors = size_of_val(&self.moves[..])
            + size_of_val(&self.rows[..])
            + size_of_val(&self.states[..]);
        let bytes = stores + maps + vectors + self.contexts.bytes();
        self.ledger.allocate(bytes.saturating_sub(self.bytes))?;
        self.bytes = self.bytes.max(bytes);
        let work = self.work - std::mem::replace(&mut self.audited, self.work);
        self.ledger.spend(work)
    }

    /// Does a step to its end, and then charges its work to the budget of the search that asked for
    /// it.
    fn charged_to<T>(
        &mut self,
        budget: &mut Budget,
        step: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        let before = self.work;
        let result = step(self)?;
        budget.spend(self.work - before).map(|()| result)
    }
}
