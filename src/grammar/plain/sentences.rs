//! Strings made from the syntax trees of rules, with no machine in between.
//!
//! They are only candidates. Whoever uses one runs it on a parser, so a string that its rule does
//! not match is harmless.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::HashSet;

use super::earley::Piece;
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Atom, AtomKind, Count, Expr, Grammar, RuleId};

pub(crate) type Sentence<'a> = Vec<Piece<'a>>;

/// The longest string that is built.
const MAX_LENGTH: usize = 300;

/// How many variants are kept of one expression, and how many ranges of a class give their ends.
const MAX_VARIANTS: usize = 3_000;
const MAX_RANGES: usize = 4;

/// What a part that is hard to confirm, such as a predicate, adds to the cost of a string.
pub(crate) const DOUBT: usize = 40;

#[derive(Clone, Default)]
struct Costed<'a> {
    cost: usize,
    pieces: Sentence<'a>,
}

/// What stands before and after a rule in a short string of another.
#[derive(Clone, Default)]
pub(crate) struct Context<'a> {
    before: Costed<'a>,
    after: Costed<'a>,
}

impl<'a> Context<'a> {
    pub(crate) fn cost(&self) -> usize {
        self.before.cost + self.after.cost
    }

    pub(crate) fn around(&self, inner: &[Piece<'a>]) -> Sentence<'a> {
        [&self.before.pieces, inner, &self.after.pieces].concat()
    }
}

/// Numbers that are the same on every run.
#[derive(Default)]
pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound.max(1)
    }
}

pub(crate) struct Sentences<'a> {
    pub(crate) grammar: &'a Grammar,
    cost_of_token: Box<dyn Fn(&Atom) -> usize + 'a>,
    /// Some tokens of the grammar, for wildcards.
    tokens: Vec<&'a Atom>,
    shortest: Vec<Option<Costed<'a>>>,
}

impl<'a> Sentences<'a> {
    pub(crate) fn new(grammar: &'a Grammar, cost_of_token: impl Fn(&Atom) -> usize + 'a) -> Self {
        let mut tokens: Vec<&Atom> = grammar
            .rules
            .iter()
            .flat_map(|rule| rule.body.atoms())
            .collect();
        tokens.retain(|atom| atom.kind == AtomKind::Token && &*atom.name != "EOF");
        let shortest = vec![None; grammar.rules.len()];
        let mut sentences = Self {
            grammar,
            cost_of_token: Box::new(cost_of_token),
            tokens,
            shortest,
        };
        let graph = Graph::new(grammar);
        let mut todo: VecDeque<RuleId> = graph.components.iter().flatten().copied().collect();
        let mut waits = vec![true; grammar.rules.len()];
        while let Some(rule) = todo.pop_front() {
            waits[rule.index()] = false;
            let Some(found) = sentences.least(&grammar.rules[rule].body) else {
                continue;
            };
            if sentences.shortest[rule.index()]
                .as_ref()
                .is_none_or(|known| found.cost < known.cost)
            {
                sentences.shortest[rule.index()] = Some(found);
                todo.extend(
                    graph.users[rule.index()]
                        .iter()
                        .filter(|&&user| !std::mem::replace(&mut waits[user.index()], true)),
                );
            }
        }
        sentences
    }

    pub(crate) fn shortest(&self, expr: &'a Expr) -> Option<Sentence<'a>> {
        Some(self.least(expr)?.pieces)
    }

    fn least(&self, expr: &'a Expr) -> Option<Costed<'a>> {
        let token = |atom: &'a Atom| Costed {
            cost: (self.cost_of_token)(atom),
            pieces: vec![Piece::Atom(atom)],
        };
        match expr {
            Expr::Chars(set) => Some(Costed {
                cost: 1,
                pieces: vec![Piece::Char(set.least()?)],
            }),
            Expr::TokenExcept(others) => self
                .tokens
                .iter()
                .find(|atom| !others.contains(atom))
                .map(|atom| token(atom)),
            Expr::Atom(atom) => Some(match atom.kind {
                AtomKind::Predicate => Costed {
                    cost: DOUBT,
                    pieces: Vec::new(),
                },
                AtomKind::Token => token(atom),
                _ if atom.is_note() => Costed::default(),
                _ => Costed {
                    cost: DOUBT,
                    pieces: vec![Piece::Atom(atom)],
                },
            }),
            Expr::Rule(rule) => self.shortest[(*rule).index()].clone(),
            Expr::Seq(items) => self.least_of_all(items),
            Expr::Alt(choices) => choices
                .iter()
                .filter_map(|choice| self.least(choice))
                .min_by_key(|least| least.cost),
            Expr::Repeat(body, count) => self.times(body, count.min),
            Expr::Minus(sides) => self.least(&sides[0]),
        }
    }

    fn least_of_all(&self, items: &'a [Expr]) -> Option<Costed<'a>> {
        items.iter().try_fold(Costed::default(), |all, item| {
            joined(all, &self.least(item)?)
        })
    }

    fn times(&self, body: &'a Expr, count: u32) -> Option<Costed<'a>> {
        if count == 0 {
            return Some(Costed::default());
        }
        let once = self.least(body)?;
        (0..count.min(MAX_LENGTH as u32 + 1))
            .try_fold(Costed::default(), |all, _| joined(all, &once))
    }

    /// Strings that between them take every alternative, each repeat at and beside its bounds, and
    /// the ends of each class. Other rules give their shortest string.
    pub(crate) fn variants(&self, expr: &'a Expr) -> Vec<Sentence<'a>> {
        let mut all = Vec::from_iter(self.shortest(expr));
        match expr {
            Expr::Chars(set) => {
                let ends = set
                    .ranges()
                    .iter()
                    .take(MAX_RANGES)
                    .flat_map(|&(low, high)| [low, high]);
                all.extend(ends.map(|code| vec![Piece::Char(code)]));
            }
            Expr::Alt(_) | Expr::Minus(_) => {
                all.extend(expr.children().iter().flat_map(|part| self.variants(part)))
            }
            Expr::Seq(items) if items.len() <= MAX_LENGTH => {
                for (position, item) in items.iter().enumerate() {
                    let variants = self.variants(item);
                    if variants.len() > 1
                        && let Some(context) = self.within(items, position, &Context::default())
                    {
                        all.extend(variants.iter().map(|variant| context.around(variant)));
                    }
                }
            }
            Expr::Repeat(body, Count { min, max, .. }) => {
                if let Some(rest) = self.times(body, min.saturating_sub(1)) {
                    all.extend(
                        self.variants(body)
                            .into_iter()
                            .map(|variant| [variant, rest.pieces.clone()].concat()),
                    );
                }
                let max = max.unwrap_or(1);
                for count in [
                    min.saturating_sub(1),
                    min.saturating_add(1),
                    max,
                    max.saturating_add(1),
                ] {
                    all.extend(self.times(body, count).map(|repeated| repeated.pieces));
                }
            }
            _ => {}
        }
        let mut seen = HashSet::new();
        all.retain(|variant| variant.len() <= MAX_LENGTH && seen.insert(variant.clone()));
        all.truncate(MAX_VARIANTS);
        all
    }

    /// Adds a random string of an expression. Rules that lie more than `depth` deep give their
    /// shortest.
    pub(crate) fn draw(
        &self,
        expr: &'a Expr,
        depth: usize,
        dice: &mut Dice,
        out: &mut Sentence<'a>,
    ) {
        match expr {
            _ if out.len() > MAX_LENGTH / 10 => {
                out.extend(self.shortest(expr).into_iter().flatten())
            }
            Expr::Chars(set) if !set.is_empty() => {
                let (low, high) = set.ranges()[dice.below(set.ranges().len())];
                out.push(Piece::Char(
                    [low, high, set.least().unwrap_or(low)][dice.below(3)],
                ));
            }
            Expr::Rule(rule) if depth > 0 => {
                let depth = if dice.below(4) == 0 {
                    depth / 2
                } else {
                    depth - 1
                };
                self.draw(&self.grammar.rules[*rule].body, depth, dice, out);
            }
            Expr::Seq(items) => items
                .iter()
                .for_each(|item| self.draw(item, depth, dice, out)),
            Expr::Alt(choices) if !choices.is_empty() => {
                self.draw(&choices[dice.below(choices.len())], depth, dice, out)
            }
            Expr::Repeat(body, count) if count.min < 8 => {
                for _ in 0..(count.min + dice.below(3) as u32).min(count.max.unwrap_or(u32::MAX)) {
                    self.draw(body, depth, dice, out);
                }
            }
            _ => out.extend(self.shortest(expr).into_iter().flatten()),
        }
    }

    /// For each rule that `start` leads to, its cheapest context there (by Dijkstra's algorithm).
    pub(crate) fn contexts(&self, start: RuleId) -> Vec<Option<Context<'a>>> {
        let mut contexts: Vec<Option<Context>> = vec![None; self.grammar.rules.len()];
        contexts[start.index()] = Some(Context::default());
        let mut todo = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((cost, rule))) = todo.pop() {
            let Some(context) = contexts[rule.index()]
                .clone()
                .filter(|context| context.cost() == cost)
            else {
                continue;
            };
            self.each_mention(
                &self.grammar.rules[rule].body,
                &context,
                &mut |used, context| {
                    if contexts[used.index()]
                        .as_ref()
                        .is_none_or(|known| context.cost() < known.cost())
                    {
                        todo.push(Reverse((context.cost(), used)));
                        contexts[used.index()] = Some(context.clone());
                    }
                },
            );
        }
        contexts
    }

    /// Visits each mention of a rule in an expression, with what stands around it.
    pub(crate) fn each_mention(
        &self,
        expr: &'a Expr,
        outer: &Context<'a>,
        visit: &mut impl FnMut(RuleId, &Context<'a>),
    ) {
        match expr {
            Expr::Rule(rule) => visit(*rule, outer),
            Expr::Seq(items) if items.len() <= MAX_LENGTH => {
                for (position, item) in items.iter().enumerate() {
                    if (matches!(item, Expr::Rule(_)) || !item.children().is_empty())
                        && let Some(context) = self.within(items, position, outer)
                    {
                        self.each_mention(item, &context, visit);
                    }
                }
            }
            Expr::Repeat(body, count) => {
                if let Some(after) = self
                    .times(body, count.min.saturating_sub(1))
                    .and_then(|rest| joined(rest, &outer.after))
                {
                    self.each_mention(
                        body,
                        &Context {
                            before: outer.before.clone(),
                            after,
                        },
                        visit,
                    );
                }
            }
            Expr::Alt(_) | Expr::Minus(_) => expr
                .children()
                .iter()
                .for_each(|part| self.each_mention(part, outer, visit)),
            _ => {}
        }
    }

    /// The context of one item of a sequence.
    fn within(
        &self,
        items: &'a [Expr],
        position: usize,
        outer: &Context<'a>,
    ) -> Option<Context<'a>> {
        let before = joined(
            outer.before.clone(),
            &self.least_of_all(&items[..position])?,
        )?;
        let after = joined(self.least_of_all(&items[position + 1..])?, &outer.after)?;
        Some(Context { before, after })
    }
}

fn joined<'a>(mut first: Costed<'a>, second: &Costed<'a>) -> Option<Costed<'a>> {
    first.cost = first.cost.saturating_add(second.cost).min(1 << 30);
    first.pieces.extend(&second.pieces);
    (first.pieces.len() <= MAX_LENGTH).then_some(first)
}

/// The characters of a string, without anything else that it holds.
pub(crate) fn characters(sentence: &[Piece]) -> Vec<u32> {
    sentence
        .iter()
        .filter_map(|piece| {
            if let Piece::Char(code) = piece {
                Some(*code)
            } else {
                None
            }
        })
        .collect()
}
