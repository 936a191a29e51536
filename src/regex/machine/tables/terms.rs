//! What is left to match, as a stack of expressions.
//!
//! Expressions and stacks are numbered by their content. So whatever two patterns have in common is
//! one thing to the machine, and a counted repeat is unfolded only as far as a search goes.

use super::expr::{ALL_SLOTS, Expr, Repeat, Traits, UNBOUNDED, slot_bit};
use super::ids::{DONE, ExprId, SetId, Shape, Term};
use super::lists::Lists;
use super::store::Store;
use crate::alphabet::Letter;

/// Repeats with at least this many optional iterations are worth comparing by their counts.
const LARGE_COUNT: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stack {
    top: ExprId,
    rest: Term,
}

#[derive(Clone, Copy)]
pub(crate) struct TermFacts {
    pub(crate) traits: Traits,
    /// Inside an atomic group, the stack down to the end of that group.
    pub(crate) cut: Option<Term>,
    pub(crate) shape: Shape,
}

/// A stack with its large counts erased.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ShapeKey {
    top: Expr,
    /// The shape of the rest.
    below: Shape,
    /// The rest itself if it has no shape, and else [`DONE`].
    rest: Term,
}

pub(crate) struct Terms {
    exprs: Store<ExprId, Expr, Traits>,
    stacks: Store<Term, Stack, TermFacts>,
    shapes: Store<Shape, ShapeKey, ()>,
    pub(crate) lists: Lists,
    /// Every class of characters.
    pub(crate) anything: SetId,
    /// Those and the end of the input, which is what a thread that has matched reads.
    pub(crate) anything_or_end: SetId,
}

impl Terms {
    pub(crate) fn new(classes: usize) -> Self {
        let mut lists = Lists::new();
        let columns: Vec<Letter> = Letter::all(classes + 1).collect();
        let mut terms = Self {
            exprs: Store::new(),
            stacks: Store::new(),
            shapes: Store::new(),
            anything: lists.add(&columns[..classes]),
            anything_or_end: lists.add(&columns),
            lists,
        };
        // Keys that nothing else has take the ids of `DONE` and `Shape::NONE`.
        let no_stack = Stack {
            top: ExprId::from_raw(u32::MAX),
            rest: DONE,
        };
        let facts = TermFacts {
            traits: Traits::EMPTY,
            cut: None,
            shape: Shape::NONE,
        };
        terms.stacks.add(no_stack, facts);
        let no_shape = ShapeKey {
            top: Expr::Stop,
            below: Shape::from_raw(u32::MAX),
            rest: DONE,
        };
        terms.shapes.add(no_shape, ());
        terms
    }

    pub(crate) fn bytes(&self) -> usize {
        self.exprs.bytes() + self.stacks.bytes() + self.shapes.bytes() + self.lists.bytes()
    }

    #[inline]
    pub(crate) fn letters_without_end(&self, set: SetId) -> &[Letter] {
        if set == self.anything_or_end {
            self.lists.get(self.anything)
        } else {
            self.lists.get(set)
        }
    }

    pub(crate) fn expr(&mut self, expr: Expr) -> ExprId {
        match self.exprs.find(expr) {
            Some(known) => known,
            None => self.exprs.add(expr, self.work_out_traits(expr)),
        }
    }

    pub(crate) fn get(&self, expr: ExprId) -> Expr {
        self.exprs.key(expr)
    }

    pub(crate) fn traits(&self, expr: ExprId) -> Traits {
        *self.exprs.facts(expr)
    }

    pub(crate) fn facts(&self, term: Term) -> &TermFacts {
        self.stacks.facts(term)
    }

    fn work_out_traits(&self, expr: Expr) -> Traits {
        let mut traits = Traits::ASSERTION;
        match expr {
            Expr::Set(_) => traits = Traits::CHARACTER,
            Expr::Seq(term) => traits = self.facts(term).traits,
            Expr::Alt(branches, _) => {
                traits = Traits::CHARACTER;
                for &branch in self.lists.get(branches) {
                    traits = traits.or(self.traits(branch));
                }
            }
            Expr::Repeat(Repeat { body, min: 0, .. }) => {
                traits = self.traits(body).or(Traits::EMPTY);
            }
            Expr::Repeat(Repeat { body, .. }) | Expr::Atomic(body) => traits = self.traits(body),
            Expr::Look(look) if look.behind => {
                traits.tagged = self.facts(look.body).traits.tagged;
                traits.looks_back = true;
            }
            Expr::Look(look) => {
                traits = traits.then(self.facts(look.body).traits);
                traits.consumes = false;
            }
            Expr::FailIfEmpty | Expr::Stop | Expr::Wait => {}
            Expr::ExitIfEmpty | Expr::Commit | Expr::Restore(_) => traits = Traits::EMPTY,
            Expr::Open(_) | Expr::Close(_) | Expr::Assign { .. } => traits = Traits::EMPTY,
            Expr::Tag | Expr::Untag => {
                traits = Traits::EMPTY;
                traits.tagged = true;
            }
            Expr::Backref { slot, .. } | Expr::Captured { slot, .. } | Expr::Holds { slot, .. } => {
                traits.reads = slot_bit(slot);
            }
            Expr::Call(_) => {
                // The callee is not known here, so the worst is assumed.
                traits.looks_back = true;
                traits.reads = ALL_SLOTS;
            }
            Expr::AtAttempt => traits.looks_back = true,
            Expr::Obstacle { content, .. } => {
                traits.tagged = self.traits(content).tagged;
                traits.reads = ALL_SLOTS;
            }
        }
        traits
    }

    /// The top of a stack. For [`DONE`] it is an id that no expression has.
    pub(crate) fn top(&self, term: Term) -> ExprId {
        self.stacks.key(term).top
    }

    /// A stack without its top.
    pub(crate) fn rest(&self, term: Term) -> Term {
        self.stacks.key(term).rest
    }

    /// The top of a stack that is not [`DONE`], and the rest.
    pub(crate) fn pop(&self, term: Term) -> (Expr, Term) {
        let Stack { top, rest } = self.stacks.key(term);
        (self.get(top), rest)
    }

    /// Pushes an expression, or the parts of a sequence.
    pub(crate) fn push(&mut self, expr: ExprId, mut rest: Term) -> Term {
        let Expr::Seq(mut sequence) = self.get(expr) else {
            return self.push_one(expr, rest);
        };
        if rest == DONE {
            return sequence;
        }
        let mut parts = Vec::new();
        while sequence != DONE {
            parts.push(self.top(sequence));
            sequence = self.rest(sequence);
        }
        for &part in parts.iter().rev() {
            rest = self.push_one(part, rest);
        }
        rest
    }

    /// Pushes an expression that may have no id yet.
    pub(crate) fn push_new(&mut self, expr: Expr, rest: Term) -> Term {
        let expr = self.expr(expr);
        self.push(expr, rest)
    }

    fn push_one(&mut self, top: ExprId, rest: Term) -> Term {
        let stack = Stack { top, rest };
        if let Some(term) = self.stacks.find(stack) {
            return term;
        }
        let expr = self.get(top);
        let below = *self.facts(rest);
        let cut = if expr == Expr::Commit {
            Some(DONE)
        } else {
            below.cut.map(|cut| self.push_one(top, cut))
        };
        let shape = match cut {
            // In an atomic group, a larger count can match less.
            Some(_) => Shape::NONE,
            None => self.shape(expr, rest),
        };
        let traits = self.traits(top).then(below.traits);
        self.stacks.add(stack, TermFacts { traits, cut, shape })
    }

    /// The shape of the stack with `top` on `rest`.
    fn shape(&mut self, top: Expr, rest: Term) -> Shape {
        let below = self.facts(rest).shape;
        let top = match top {
            Expr::Repeat(repeat)
                if repeat.min == 0 && (LARGE_COUNT..UNBOUNDED).contains(&repeat.max) =>
            {
                Expr::Repeat(Repeat { max: 0, ..repeat })
            }
            _ if below == Shape::NONE => return Shape::NONE,
            _ => top,
        };
        let rest = if below == Shape::NONE { rest } else { DONE };
        let key = ShapeKey { top, below, rest };
        match self.shapes.find(key) {
            Some(known) => known,
            None => self.shapes.add(key, ()),
        }
    }

    /// One expression for a stack.
    pub(crate) fn sequence(&mut self, term: Term) -> ExprId {
        if term != DONE && self.rest(term) == DONE {
            self.top(term)
        } else {
            self.expr(Expr::Seq(term))
        }
    }

    /// Whether `large` matches all that `small` does, for two stacks of one shape.
    pub(crate) fn covers(&self, mut large: Term, mut small: Term) -> bool {
        // Stacks of one shape have one length, and so become equal at the latest when both are
        // done.
        while large != small {
            let (large_top, large_rest) = self.pop(large);
            let (small_top, small_rest) = self.pop(small);
            if let (Expr::Repeat(large), Expr::Repeat(small)) = (large_top, small_top)
                && large.max < small.max
            {
                return false;
            }
            large = large_rest;
            small = small_rest;
        }
        true
    }
}
