//! Normal forms for runs, nested repeats and choices. Each keeps the order in which an engine tries
//! things.
//!
//! Many rewrites change nothing else, and so are decided without a search. In the rest, more is
//! shared.

use hashbrown::{HashMap, HashSet};

use super::terms::{DONE, Expr, ExprId, OnEmpty, SetId, Site, Term, Terms, UNBOUNDED};
use crate::alphabet::Letter;

/// How many letters of common prefix are taken out of a choice.
const MOST_FACTORED: usize = 48;

/// Some letters of one set.
#[derive(Clone, Copy)]
struct Run {
    set: SetId,
    min: u32,
    max: u32,
    greedy: bool,
}

impl Run {
    fn is_fixed(self) -> bool {
        self.min == self.max
    }

    /// The run whose counts are worked out from its own and two others, unless they grow too large.
    fn combined(self, min: u32, max: u32, operation: fn(u32, u32) -> Option<u32>) -> Option<Self> {
        let finite = |a, b| operation(a, b).filter(|&count| count != UNBOUNDED);
        let max = if self.max == UNBOUNDED || max == UNBOUNDED {
            UNBOUNDED
        } else {
            finite(self.max, max)?
        };
        Some(Self {
            min: finite(self.min, min)?,
            max,
            ..self
        })
    }
}

impl Terms {
    fn run(&self, expr: Expr) -> Option<Run> {
        match expr {
            Expr::Set(set) => Some(Run {
                set,
                min: 1,
                max: 1,
                greedy: true,
            }),
            Expr::Repeat {
                body,
                min,
                max,
                greedy,
                site: 0,
                ..
            } => match self.get(body) {
                Expr::Set(set) => Some(Run {
                    set,
                    min,
                    max,
                    greedy,
                }),
                _ => None,
            },
            _ => None,
        }
    }

    fn push_run(
        &mut self,
        Run {
            set,
            min,
            max,
            greedy,
        }: Run,
        rest: Term,
    ) -> Term {
        let (body, greedy) = (self.expr(Expr::Set(set)), greedy || min == max);
        match (min, max) {
            (0, 0) => rest,
            (1, 1) => self.push(body, rest),
            _ => self.push_new(
                Expr::Repeat {
                    body,
                    min,
                    max,
                    greedy,
                    on_empty: OnEmpty::Continue,
                    site: 0,
                },
                rest,
            ),
        }
    }

    /// Pushes an expression, so that `\d\d*` is `\d+`.
    pub(super) fn prepend(&mut self, expr: ExprId, rest: Term) -> Term {
        let joined = || {
            let first = self.run(self.get(expr)).filter(|_| rest != DONE)?;
            let (top, below) = self.pop(rest);
            let second = self.run(top).filter(|second| second.set == first.set)?;
            let greedy = if first.is_fixed() {
                second.greedy
            } else {
                first.greedy
            };
            let both = Run {
                greedy,
                ..first.combined(second.min, second.max, u32::checked_add)?
            };
            (second.is_fixed() || second.greedy == greedy).then_some((both, below))
        };
        match joined() {
            Some((run, below)) => self.push_run(run, below),
            None => self.push(expr, rest),
        }
    }

    /// One run for a repeat of a run, such as `a+` for `(?:a+)+`, if it has no gaps and prefers the
    /// same lengths.
    pub(super) fn flattened(
        &mut self,
        body: ExprId,
        min: u32,
        max: u32,
        greedy: bool,
    ) -> Option<ExprId> {
        let inner = self.run(self.get(body))?;
        let is_one_run = inner.is_fixed() && min == max || inner.min <= 1 && inner.greedy && greedy;
        let term = self.push_run(
            inner
                .combined(min, max, u32::checked_mul)
                .filter(|_| is_one_run)?,
            DONE,
        );
        Some(self.sequence(term))
    }

    /// The set that an expression must read first, and what is left of it then.
    fn peel(&mut self, expr: ExprId) -> Option<(SetId, Term)> {
        let term = Some(self.push(expr, DONE)).filter(|&term| term != DONE)?;
        let (top, rest) = self.pop(term);
        let run = self.run(top).filter(|run| run.min > 0)?;
        let max = run.max - u32::from(run.max != UNBOUNDED);
        Some((
            run.set,
            self.push_run(
                Run {
                    min: run.min - 1,
                    max,
                    ..run
                },
                rest,
            ),
        ))
    }

    /// The first of some branches that lets the rest match.
    pub(super) fn choice(&mut self, branches: &[ExprId], site: Site) -> ExprId {
        self.choice_within(branches, site, if site == 0 { MOST_FACTORED } else { 0 })
    }

    fn choice_within(&mut self, given: &[ExprId], site: Site, depth: usize) -> ExprId {
        let mut branches = Vec::with_capacity(given.len());
        for &branch in given {
            match self.get(branch) {
                Expr::Alt(inner, 0) => branches.extend_from_slice(self.lists.get(inner)),
                _ => branches.push(branch),
            }
        }
        if depth > 0 && branches.len() > 1 {
            branches = self.factored(&branches, depth - 1);
        }
        // A branch that has been tried cannot succeed the second time.
        let mut seen = HashSet::with_capacity(branches.len());
        branches.retain(|&branch| seen.insert(branch));
        let mut kept: Vec<ExprId> = Vec::with_capacity(branches.len());
        for branch in branches {
            match (kept.last().map(|&last| self.get(last)), self.get(branch)) {
                (Some(Expr::Set(before)), Expr::Set(set)) => {
                    let mut letters =
                        [self.lists.letters(before), self.lists.letters(set)].concat();
                    letters.sort();
                    letters.dedup();
                    let both = self.lists.add_letters(&letters);
                    kept.pop();
                    kept.push(self.expr(Expr::Set(both)));
                }
                _ => kept.push(branch),
            }
        }
        if let [only] = kept[..] {
            return only;
        }
        let list = self.lists.add(&kept);
        self.expr(Expr::Alt(list, site))
    }

    /// The branches as a trie. Among neighbours that begin with different letters, order means
    /// nothing.
    fn factored(&mut self, branches: &[ExprId], depth: usize) -> Vec<ExprId> {
        let (mut done, mut neighbours) = (Vec::new(), Vec::new());
        let mut owners: HashMap<Letter, SetId> = HashMap::new();
        for &branch in branches {
            let first = self.peel(branch);
            let clashes = |set| {
                self.lists
                    .letters(set)
                    .iter()
                    .any(|letter| owners.get(letter).is_some_and(|&own| own != set))
            };
            if first.is_none_or(|(set, _)| clashes(set)) {
                self.join(std::mem::take(&mut neighbours), depth, &mut done);
                owners.clear();
            }
            match first {
                Some((set, rest)) => {
                    owners.extend(self.lists.letters(set).iter().map(|&letter| (letter, set)));
                    neighbours.push((set, rest));
                }
                None => done.push(branch),
            }
        }
        self.join(neighbours, depth, &mut done);
        done
    }

    /// Adds one branch for each first set.
    fn join(&mut self, mut neighbours: Vec<(SetId, Term)>, depth: usize, done: &mut Vec<ExprId>) {
        neighbours.sort_by_key(|neighbour| neighbour.0);
        let from = done.len();
        for alike in neighbours.chunk_by(|a, b| a.0 == b.0) {
            let rests: Vec<ExprId> = alike.iter().map(|branch| self.sequence(branch.1)).collect();
            let rest = if let [only] = rests[..] {
                only
            } else {
                self.choice_within(&rests, 0, depth)
            };
            let (first, rest) = (self.expr(Expr::Set(alike[0].0)), self.push(rest, DONE));
            let term = self.prepend(first, rest);
            done.push(self.sequence(term));
        }
        // Single letters end up side by side, and become one set.
        done[from..].sort_by_key(|&branch| !matches!(self.get(branch), Expr::Set(_)));
    }
}
