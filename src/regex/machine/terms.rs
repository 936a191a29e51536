//! What is left to match, as a stack of expressions.
//!
//! Expressions and stacks are numbered by their content. So whatever two patterns have in common is
//! one thing to the machine, and a counted repeat is unfolded only as far as a search goes.

use super::store::{Lists, Store};
use crate::regex::tree::fold::Fold;

pub(super) type ExprId = u32;
/// A stack of expressions, to be matched from the top.
pub(super) type Term = u32;
/// A list of letters, in [`Terms::lists`].
pub(super) type SetId = u32;

/// The empty stack: the match is complete.
pub(super) const DONE: Term = 0;
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// Repeats with at least this many optional iterations are worth comparing by their counts.
const LARGE_COUNT: u32 = 3;

/// What an engine does about an iteration that matches nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum OnEmpty {
    /// Nothing, or there cannot be one.
    Continue,
    /// An optional one fails: JavaScript.
    Fail,
    /// It ends the repeat, unless more than this many iterations were still required.
    Exit(u32),
}

/// Tells apart the choices inside a loop of Go or Rust whose body can be empty. There, a path ends
/// if it comes to one choice twice without reading anything. Elsewhere it is 0.
pub(super) type Site = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Expr {
    Set(SetId),
    /// Never on a stack: its parts are pushed instead.
    Seq(Term),
    /// A list of expressions.
    Alt(u32, Site),
    Repeat {
        body: ExprId,
        min: u32,
        max: u32,
        greedy: bool,
        on_empty: OnEmpty,
        site: Site,
    },
    /// The end of an iteration that must not be empty.
    FailIfEmpty,
    /// The end of an iteration that, if it is empty, skips the rest of the repeat, which lies under
    /// this.
    ExitIfEmpty,
    Ahead {
        body: Term,
        negated: bool,
    },
    /// The body ends with [`Expr::Stop`].
    Behind {
        body: Term,
        negated: bool,
    },
    Stop,
    Atomic(ExprId),
    /// The end of an atomic group.
    Commit,
    /// Sets the one position that the question is about, such as where a group ends.
    Tag,
    /// Unsets it.
    Untag,
    /// Begins to record the text of a group that is referred to. Such groups are numbered by slots.
    Open(u32),
    Close(u32),
    /// Gives a slot a text, or none. See [`captures`](super::captures) for how texts are numbered.
    Assign {
        slot: u32,
        text: u32,
    },
    /// Holds if the slot has that text.
    Holds {
        slot: u32,
        text: u32,
    },
    Backref {
        slot: u32,
        fold: Option<Fold>,
        or_empty: bool,
    },
    Captured(u32, bool),
    /// A position in the pattern's list of called groups.
    Call(u32),
    /// The end of a call, with the captures from before it.
    Restore(u32),
    /// Reads anything until the mark of the attempt.
    Wait,
    /// Holds at the mark of the attempt.
    AtAttempt,
    /// Something that the machine cannot run, with whatever tells it from others of its kind.
    Obstacle {
        feature: u32,
        content: ExprId,
    },
}

/// What is known of an expression or a stack without running it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Traits {
    /// It cannot match the empty word.
    pub(super) consumes: bool,
    /// It might not match. Otherwise it matches whatever the text is.
    pub(super) can_fail: bool,
    pub(super) tagged: bool,
    /// It depends on what came before.
    pub(super) looks_back: bool,
    /// One bit for each slot that it may read. The last bit stands for all further slots.
    pub(super) reads: u32,
}

pub(super) fn slot_bit(slot: u32) -> u32 {
    1 << slot.min(31)
}

impl Traits {
    fn then(self, other: Self) -> Self {
        Self {
            consumes: self.consumes | other.consumes,
            can_fail: self.can_fail | other.can_fail,
            tagged: self.tagged | other.tagged,
            looks_back: self.looks_back | other.looks_back,
            reads: self.reads | other.reads,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            consumes: self.consumes & other.consumes,
            can_fail: self.can_fail & other.can_fail,
            ..self.then(other)
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct TermFacts {
    pub(super) traits: Traits,
    /// Inside an atomic group, the stack down to the end of that group.
    pub(super) cut: Option<Term>,
    /// If there are large counts on the stack, a number that stacks share when they differ only in
    /// those. Else 0.
    pub(super) shape: u32,
}

pub(super) struct Terms {
    exprs: Store<Expr, Traits>,
    stacks: Store<(ExprId, Term), TermFacts>,
    shapes: Store<(Expr, u32, Term), ()>,
    pub(super) lists: Lists,
}

impl Terms {
    pub(super) fn new() -> Self {
        let mut terms = Self {
            exprs: Store::new(),
            stacks: Store::new(),
            shapes: Store::new(),
            lists: Lists::new(),
        };
        terms.stacks.add((ExprId::MAX, DONE), TermFacts::default());
        terms.shapes.add((Expr::Stop, u32::MAX, DONE), ());
        terms
    }

    pub(super) fn bytes(&self) -> usize {
        self.exprs.bytes() + self.stacks.bytes() + self.shapes.bytes() + self.lists.bytes()
    }

    pub(super) fn expr(&mut self, expr: Expr) -> ExprId {
        self.exprs
            .find(expr)
            .unwrap_or_else(|| self.exprs.add(expr, self.work_out(expr)))
    }

    pub(super) fn get(&self, expr: ExprId) -> Expr {
        self.exprs.key(expr)
    }

    pub(super) fn traits(&self, expr: ExprId) -> Traits {
        *self.exprs.facts(expr)
    }

    pub(super) fn facts(&self, term: Term) -> &TermFacts {
        self.stacks.facts(term)
    }

    fn work_out(&self, expr: Expr) -> Traits {
        let (plain, test) = (
            Traits::default(),
            Traits {
                can_fail: true,
                ..Traits::default()
            },
        );
        match expr {
            Expr::Set(_) => Traits {
                consumes: true,
                ..test
            },
            Expr::Seq(term) => self.facts(term).traits,
            Expr::Alt(list, _) => {
                let branches = self
                    .lists
                    .get(list)
                    .iter()
                    .map(|&branch| self.traits(branch));
                branches.fold(
                    Traits {
                        consumes: true,
                        ..test
                    },
                    Traits::or,
                )
            }
            Expr::Repeat { body, min: 0, .. } => self.traits(body).or(plain),
            Expr::Repeat { body, .. } | Expr::Atomic(body) => self.traits(body),
            Expr::Ahead { body, .. } => Traits {
                consumes: false,
                ..self.facts(body).traits.then(test)
            },
            Expr::Behind { body, .. } => Traits {
                tagged: self.facts(body).traits.tagged,
                looks_back: true,
                ..test
            },
            Expr::FailIfEmpty | Expr::Stop | Expr::Wait => test,
            Expr::ExitIfEmpty
            | Expr::Commit
            | Expr::Open(_)
            | Expr::Close(_)
            | Expr::Assign { .. }
            | Expr::Restore(_) => plain,
            Expr::Tag | Expr::Untag => Traits {
                tagged: true,
                ..plain
            },
            Expr::Backref { slot, .. } | Expr::Captured(slot, _) | Expr::Holds { slot, .. } => {
                Traits {
                    reads: slot_bit(slot),
                    ..test
                }
            }
            Expr::Call(_) => Traits {
                looks_back: true,
                reads: u32::MAX,
                ..test
            },
            Expr::AtAttempt => Traits {
                looks_back: true,
                ..test
            },
            Expr::Obstacle { content, .. } => Traits {
                tagged: self.traits(content).tagged,
                reads: u32::MAX,
                ..test
            },
        }
    }

    /// The top of a stack that is not [`DONE`], and the rest.
    pub(super) fn pop(&self, term: Term) -> (Expr, Term) {
        let (top, rest) = self.stacks.key(term);
        (self.get(top), rest)
    }

    /// The expressions on a stack, from the top.
    pub(super) fn items(&self, mut term: Term) -> impl Iterator<Item = ExprId> {
        std::iter::from_fn(move || {
            let (top, rest) = self.stacks.key(term);
            (std::mem::replace(&mut term, rest) != DONE).then_some(top)
        })
    }

    pub(super) fn push(&mut self, expr: ExprId, rest: Term) -> Term {
        match self.get(expr) {
            Expr::Seq(parts) if rest == DONE => parts,
            Expr::Seq(parts) => {
                let parts: Vec<ExprId> = self.items(parts).collect();
                parts
                    .into_iter()
                    .rev()
                    .fold(rest, |rest, part| self.push_one(part, rest))
            }
            _ => self.push_one(expr, rest),
        }
    }

    pub(super) fn push_new(&mut self, expr: Expr, rest: Term) -> Term {
        let expr = self.expr(expr);
        self.push(expr, rest)
    }

    fn push_one(&mut self, top: ExprId, rest: Term) -> Term {
        if let Some(term) = self.stacks.find((top, rest)) {
            return term;
        }
        let (expr, below) = (self.get(top), *self.facts(rest));
        let cut = if expr == Expr::Commit {
            Some(DONE)
        } else {
            below.cut.map(|cut| self.push_one(top, cut))
        };
        let outline = match expr {
            // In an atomic group, a larger count can match less.
            _ if cut.is_some() => None,
            Expr::Repeat {
                body,
                min: 0,
                max: max @ LARGE_COUNT..,
                greedy,
                on_empty,
                site,
            } if max != UNBOUNDED => Some(Expr::Repeat {
                body,
                min: 0,
                max: 0,
                greedy,
                on_empty,
                site,
            }),
            _ => (below.shape != 0).then_some(expr),
        };
        let shape = outline.map_or(0, |outline| {
            let key = (
                outline,
                below.shape,
                if below.shape == 0 { rest } else { DONE },
            );
            self.shapes
                .find(key)
                .unwrap_or_else(|| self.shapes.add(key, ()))
        });
        self.stacks.add(
            (top, rest),
            TermFacts {
                traits: self.traits(top).then(below.traits),
                cut,
                shape,
            },
        )
    }

    /// One expression for a stack.
    pub(super) fn sequence(&mut self, term: Term) -> ExprId {
        match self.stacks.key(term) {
            (only, DONE) if term != DONE => only,
            _ => self.expr(Expr::Seq(term)),
        }
    }

    /// Whether `large` matches all that `small` does, for two stacks of one shape.
    pub(super) fn covers(&self, mut large: Term, mut small: Term) -> bool {
        while large != small {
            let (above, below) = (self.pop(large), self.pop(small));
            if matches!((above.0, below.0), (Expr::Repeat { max: most, .. }, Expr::Repeat { max, .. }) if most < max)
            {
                return false;
            }
            (large, small) = (above.1, below.1);
        }
        true
    }
}
