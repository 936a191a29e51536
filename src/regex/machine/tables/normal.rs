//! Normal forms for repeats of sets, nested repeats and choices. Each keeps the order in which an
//! engine tries things.
//!
//! Many rewrites change nothing else, and so are decided without a search. In the rest, more is
//! shared.

use hashbrown::{HashMap, HashSet};

use super::expr::{Expr, Repeat, UNBOUNDED, one_fewer};
use super::ids::{DONE, ExprId, SetId, Site, Term};
use super::terms::Terms;
use crate::alphabet::Letter;

/// How many letters of common prefix are taken out of a choice.
const MOST_FACTORED: usize = 48;

/// Some letters of one set, such as `\d`, `\d+` or `a{2,5}?`.
#[derive(Clone, Copy)]
struct SetRepeat {
    set: SetId,
    min: u32,
    max: u32,
    greedy: bool,
}

impl SetRepeat {
    fn is_fixed(self) -> bool {
        self.min == self.max
    }

    /// The repeat whose counts are worked out from its own and two others, unless they grow too
    /// large.
    fn combined(self, min: u32, max: u32, operation: fn(u32, u32) -> Option<u32>) -> Option<Self> {
        let finite = |a, b| operation(a, b).filter(|&count| count != UNBOUNDED);
        let min = finite(self.min, min)?;
        let max = if self.max == UNBOUNDED || max == UNBOUNDED {
            UNBOUNDED
        } else {
            finite(self.max, max)?
        };
        Some(Self { min, max, ..self })
    }

    /// One repeat for this one followed by another, if that prefers the same lengths.
    fn then(self, next: Self) -> Option<Self> {
        if self.set != next.set {
            return None;
        }
        let greedy = if self.is_fixed() {
            next.greedy
        } else if next.is_fixed() || next.greedy == self.greedy {
            self.greedy
        } else {
            return None;
        };
        let both = self.combined(next.min, next.max, u32::checked_add)?;
        Some(Self { greedy, ..both })
    }
}

/// A branch of a choice, as the set that it must read first and what is left of it then.
#[derive(Clone, Copy)]
struct Peeled {
    first: SetId,
    rest: Term,
}

impl Terms {
    fn as_set_repeat(&self, expr: Expr) -> Option<SetRepeat> {
        let (body, min, max, greedy) = match expr {
            Expr::Repeat(repeat) if repeat.site == Site::NONE => {
                (self.get(repeat.body), repeat.min, repeat.max, repeat.greedy)
            }
            _ => (expr, 1, 1, true),
        };
        let Expr::Set(set) = body else {
            return None;
        };
        Some(SetRepeat {
            set,
            min,
            max,
            greedy,
        })
    }

    fn push_set_repeat(&mut self, repeat: SetRepeat, rest: Term) -> Term {
        let body = self.expr(Expr::Set(repeat.set));
        match (repeat.min, repeat.max) {
            (0, 0) => rest,
            (1, 1) => self.push(body, rest),
            (min, max) => {
                let repeat = Repeat {
                    greedy: repeat.greedy || repeat.is_fixed(),
                    ..Repeat::new(body, min, max)
                };
                self.push_new(Expr::Repeat(repeat), rest)
            }
        }
    }

    /// Pushes an expression, so that `\d\d*` is `\d+`.
    pub(crate) fn prepend(&mut self, expr: ExprId, rest: Term) -> Term {
        if rest != DONE
            && let Some(first) = self.as_set_repeat(self.get(expr))
            && let (top, below) = self.pop(rest)
            && let Some(second) = self.as_set_repeat(top)
            && let Some(both) = first.then(second)
        {
            return self.push_set_repeat(both, below);
        }
        self.push(expr, rest)
    }

    /// One repeat for a repeat of a repeat of a set, such as `a+` for `(?:a+)+`, if it has no gaps
    /// and prefers the same lengths.
    pub(crate) fn flattened(&mut self, outer: Repeat) -> Option<ExprId> {
        let inner = self.as_set_repeat(self.get(outer.body))?;
        let are_fixed = inner.is_fixed() && outer.min == outer.max;
        let is_greedy_without_gaps = inner.min <= 1 && inner.greedy && outer.greedy;
        if !are_fixed && !is_greedy_without_gaps {
            return None;
        }
        let flat = inner.combined(outer.min, outer.max, u32::checked_mul)?;
        let term = self.push_set_repeat(flat, DONE);
        Some(self.sequence(term))
    }

    /// Splits off the set that an expression must read first, if there is one.
    fn peel(&mut self, expr: ExprId) -> Option<Peeled> {
        let term = self.push(expr, DONE);
        if term == DONE {
            return None;
        }
        let (top, below) = self.pop(term);
        let mut repeat = self.as_set_repeat(top)?;
        repeat.min = repeat.min.checked_sub(1)?;
        repeat.max = one_fewer(repeat.max);
        Some(Peeled {
            first: repeat.set,
            rest: self.push_set_repeat(repeat, below),
        })
    }

    /// The first of some branches that lets the rest match.
    pub(crate) fn choice(&mut self, branches: &[ExprId], site: Site) -> ExprId {
        // Factoring makes new choices, which would have no site.
        let depth = if site == Site::NONE { MOST_FACTORED } else { 0 };
        self.choice_within(branches, site, depth)
    }

    /// The same, with at most `depth` letters of common prefix taken out.
    fn choice_within(&mut self, given: &[ExprId], site: Site, depth: usize) -> ExprId {
        let mut branches = Vec::with_capacity(given.len());
        for &branch in given {
            match self.get(branch) {
                Expr::Alt(inner, Site::NONE) => branches.extend_from_slice(self.lists.get(inner)),
                _ => branches.push(branch),
            }
        }
        if depth > 0 && branches.len() > 1 {
            branches = self.factored(&branches, depth - 1);
        }
        // A branch that has been tried cannot succeed the second time.
        let mut seen = HashSet::with_capacity(branches.len());
        branches.retain(|&branch| seen.insert(branch));
        let branches = self.with_sets_united(&branches);
        if let [only] = branches[..] {
            return only;
        }
        let list = self.lists.add(&branches);
        self.expr(Expr::Alt(list, site))
    }

    /// Makes one set of neighbouring branches that are sets, so that `a|b` is `[ab]`.
    fn with_sets_united(&mut self, branches: &[ExprId]) -> Vec<ExprId> {
        let mut kept: Vec<ExprId> = Vec::with_capacity(branches.len());
        for &branch in branches {
            if let Some(last) = kept.last_mut()
                && let (Expr::Set(before), Expr::Set(set)) = (self.get(*last), self.get(branch))
            {
                let mut letters = [self.lists.get(before), self.lists.get(set)].concat();
                letters.sort();
                letters.dedup();
                let both = self.lists.add(&letters);
                *last = self.expr(Expr::Set(both));
            } else {
                kept.push(branch);
            }
        }
        kept
    }

    /// The branches as a trie. Among neighbours that begin with different letters, order means
    /// nothing.
    fn factored(&mut self, branches: &[ExprId], depth: usize) -> Vec<ExprId> {
        let mut done = Vec::new();
        // The first sets of the neighbours are equal or disjoint. `owners` has the one that each
        // letter is in.
        let mut neighbours = Vec::new();
        let mut owners: HashMap<Letter, SetId> = HashMap::new();
        for &branch in branches {
            let peeled = self.peel(branch);
            if peeled.is_none_or(|peeled| self.overlaps_another(peeled.first, &owners)) {
                self.join(std::mem::take(&mut neighbours), depth, &mut done);
                owners.clear();
            }
            if let Some(peeled) = peeled {
                let letters = self.lists.get(peeled.first);
                owners.extend(letters.iter().map(|&letter| (letter, peeled.first)));
                neighbours.push(peeled);
            } else {
                done.push(branch);
            }
        }
        self.join(neighbours, depth, &mut done);
        done
    }

    fn overlaps_another(&self, set: SetId, owners: &HashMap<Letter, SetId>) -> bool {
        let letters = self.lists.get(set).iter();
        letters
            .filter_map(|letter| owners.get(letter))
            .any(|&owner| owner != set)
    }

    /// Adds one branch to `done` for each first set.
    fn join(&mut self, mut neighbours: Vec<Peeled>, depth: usize, done: &mut Vec<ExprId>) {
        // The sort is stable, so branches with one first set stay in their order.
        neighbours.sort_by_key(|branch| branch.first);
        let from = done.len();
        for alike in neighbours.chunk_by(|a, b| a.first == b.first) {
            let rests: Vec<ExprId> = alike
                .iter()
                .map(|branch| self.sequence(branch.rest))
                .collect();
            let rest = match rests[..] {
                [only] => only,
                _ => self.choice_within(&rests, Site::NONE, depth),
            };
            let first = self.expr(Expr::Set(alike[0].first));
            let rest = self.push(rest, DONE);
            let term = self.prepend(first, rest);
            done.push(self.sequence(term));
        }
        // Single letters end up side by side, and become one set.
        done[from..].sort_by_key(|&branch| !matches!(self.get(branch), Expr::Set(_)));
    }
}
