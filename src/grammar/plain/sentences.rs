//! Strings made from the syntax trees of rules, with no machine in between.
//!
//! They are only candidates. Whoever uses one runs it on a parser, so a string that its rule does
//! not match is harmless.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};

use super::earley::Piece;
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Atom, AtomKind, Count, Expr, Grammar, RuleId};

pub(crate) type Sentence<'a> = Vec<Piece<'a>>;

/// The longest string that is built.
const MAX_LENGTH: usize = 300;

/// How many variants are kept of one expression, and how many ranges of a class give their ends.
const MAX_VARIANTS: usize = 3_000;
const MAX_RANGES: usize = 4;

/// Once a random string is longer than this, the rest of it is as short as can be.
const RANDOM_LENGTH: usize = MAX_LENGTH / 10;

/// A repeat that needs this many rounds or more gets no random ones.
const RANDOM_ROUNDS: u32 = 8;

/// Costs stop growing here, so that adding two cannot overflow.
const MAX_COST: usize = 1 << 30;

/// What a part that is hard to confirm, such as a predicate, adds to the cost of a string.
pub(crate) const DOUBT: usize = 40;

/// A string, and how much it is to be avoided.
#[derive(Clone, Default)]
struct Costed<'a> {
    cost: usize,
    pieces: Sentence<'a>,
}

impl<'a> Costed<'a> {
    fn new(cost: usize, pieces: Sentence<'a>) -> Self {
        Self { cost, pieces }
    }

    /// Nothing if that is too long.
    fn followed_by(mut self, next: &Self) -> Option<Self> {
        self.cost = self.cost.saturating_add(next.cost).min(MAX_COST);
        self.pieces.extend(&next.pieces);
        (self.pieces.len() <= MAX_LENGTH).then_some(self)
    }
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

/// Random numbers that are the same on every run: Knuth's linear congruential generator for MMIX.
#[derive(Default)]
pub(crate) struct Dice {
    state: u64,
}

impl Dice {
    const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
    const INCREMENT: u64 = 1_442_695_040_888_963_407;

    /// A number below the bound, or 0 if there is none.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(Self::MULTIPLIER)
            .wrapping_add(Self::INCREMENT);
        // The high bits are the most random.
        (self.state >> 33) as usize % bound.max(1)
    }
}

/// Makes strings of the expressions of one grammar.
pub(crate) struct Sentences<'a> {
    pub(crate) grammar: &'a Grammar,
    cost_of_token: Box<dyn Fn(&Atom) -> usize + 'a>,
    /// Some tokens of the grammar, for wildcards.
    tokens: Vec<&'a Atom>,
    /// The cheapest string of each rule that has one.
    shortest: IndexVec<RuleId, Option<Costed<'a>>>,
}

impl<'a> Sentences<'a> {
    pub(crate) fn new(grammar: &'a Grammar, cost_of_token: impl Fn(&Atom) -> usize + 'a) -> Self {
        let atoms = grammar.rules.iter().flat_map(|rule| rule.body.atoms());
        let mut sentences = Self {
            grammar,
            cost_of_token: Box::new(cost_of_token),
            tokens: atoms.filter(|atom| atom.is_ordinary_token()).collect(),
            shortest: index_vec![None; grammar.rules.len()],
        };
        Graph::new(grammar).propagate(|rule| {
            let Some(found) = sentences.least(&grammar.rules[rule].body) else {
                return false;
            };
            let known = &mut sentences.shortest[rule];
            let is_cheaper = known.as_ref().is_none_or(|known| found.cost < known.cost);
            if is_cheaper {
                *known = Some(found);
            }
            is_cheaper
        });
        sentences
    }

    /// The cheapest string of an expression.
    pub(crate) fn shortest(&self, expr: &'a Expr) -> Option<Sentence<'a>> {
        Some(self.least(expr)?.pieces)
    }

    fn least(&self, expr: &'a Expr) -> Option<Costed<'a>> {
        match expr {
            Expr::Chars(set) => Some(Costed::new(1, vec![Piece::Char(set.least()?)])),
            Expr::TokenExcept(excluded) => {
                let token = self.tokens.iter().find(|token| !excluded.contains(token))?;
                Some(self.atom(token))
            }
            Expr::Atom(atom) => Some(self.atom(atom)),
            Expr::Rule(rule) => self.shortest[*rule].clone(),
            Expr::Seq(items) => self.least_of_all(items),
            Expr::Alt(choices) => choices
                .iter()
                .filter_map(|choice| self.least(choice))
                .min_by_key(|least| least.cost),
            Expr::Repeat(body, count) => self.times(body, count.min),
            Expr::Minus(operands) => self.least(&operands[0]),
        }
    }

    fn atom(&self, atom: &'a Atom) -> Costed<'a> {
        match atom.kind {
            AtomKind::Token => Costed::new((self.cost_of_token)(atom), vec![Piece::Atom(atom)]),
            AtomKind::Predicate => Costed::new(DOUBT, Vec::new()),
            _ if atom.is_note() => Costed::default(),
            _ => Costed::new(DOUBT, vec![Piece::Atom(atom)]),
        }
    }

    fn least_of_all(&self, items: &'a [Expr]) -> Option<Costed<'a>> {
        let mut all = Costed::default();
        for item in items {
            all = all.followed_by(&self.least(item)?)?;
        }
        Some(all)
    }

    fn times(&self, body: &'a Expr, count: u32) -> Option<Costed<'a>> {
        let mut all = Costed::default();
        if count > 0 {
            let once = self.least(body)?;
            // More rounds than this are too long, or else empty.
            for _ in 0..count.min(MAX_LENGTH as u32 + 1) {
                all = all.followed_by(&once)?;
            }
        }
        Some(all)
    }

    /// Strings that between them take every alternative, each repeat at and beside its bounds, and
    /// the ends of each class. Other rules give their shortest string.
    pub(crate) fn variants(&self, expr: &'a Expr) -> Vec<Sentence<'a>> {
        let mut all = Vec::from_iter(self.shortest(expr));
        match expr {
            Expr::Chars(set) => {
                for &(low, high) in set.ranges().iter().take(MAX_RANGES) {
                    all.push(vec![Piece::Char(low)]);
                    all.push(vec![Piece::Char(high)]);
                }
            }
            Expr::Alt(_) | Expr::Minus(_) => {
                for part in expr.children() {
                    all.extend(self.variants(part));
                }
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
            Expr::Repeat(body, count) => self.add_repeat_variants(body, *count, &mut all),
            _ => {}
        }
        let mut seen = HashSet::new();
        all.retain(|variant| variant.len() <= MAX_LENGTH && seen.insert(variant.clone()));
        all.truncate(MAX_VARIANTS);
        all
    }

    fn add_repeat_variants(&self, body: &'a Expr, count: Count, all: &mut Vec<Sentence<'a>>) {
        let one_fewer = count.min.saturating_sub(1);
        if let Some(rest) = self.times(body, one_fewer) {
            for mut variant in self.variants(body) {
                variant.extend(&rest.pieces);
                all.push(variant);
            }
        }
        let max = count.max.unwrap_or(1);
        for rounds in [
            one_fewer,
            count.min.saturating_add(1),
            max,
            max.saturating_add(1),
        ] {
            if let Some(repeated) = self.times(body, rounds) {
                all.push(repeated.pieces);
            }
        }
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
            _ if out.len() > RANDOM_LENGTH => out.extend(self.shortest(expr).unwrap_or_default()),
            Expr::Chars(set) if !set.is_empty() => {
                let (low, high) = set.ranges()[dice.below(set.ranges().len())];
                let choices = [low, high, set.least().unwrap_or(low)];
                out.push(Piece::Char(choices[dice.below(choices.len())]));
            }
            Expr::Rule(rule) if depth > 0 => {
                let depth = if dice.below(4) == 0 {
                    depth / 2
                } else {
                    depth - 1
                };
                self.draw(&self.grammar.rules[*rule].body, depth, dice, out);
            }
            Expr::Seq(items) => {
                for item in items {
                    self.draw(item, depth, dice, out);
                }
            }
            Expr::Alt(choices) if !choices.is_empty() => {
                self.draw(&choices[dice.below(choices.len())], depth, dice, out);
            }
            Expr::Repeat(body, count) if count.min < RANDOM_ROUNDS => {
                let rounds = count.min + dice.below(3) as u32;
                for _ in 0..rounds.min(count.max.unwrap_or(u32::MAX)) {
                    self.draw(body, depth, dice, out);
                }
            }
            _ => out.extend(self.shortest(expr).unwrap_or_default()),
        }
    }

    /// For each rule that `start` leads to, its cheapest context there (by Dijkstra's algorithm).
    pub(crate) fn contexts(&self, start: RuleId) -> IndexVec<RuleId, Option<Context<'a>>> {
        let mut contexts: IndexVec<RuleId, Option<Context>> =
            index_vec![None; self.grammar.rules.len()];
        contexts[start] = Some(Context::default());
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((cost, rule))) = queue.pop() {
            let outer = match &contexts[rule] {
                Some(context) if context.cost() == cost => context.clone(),
                // A cheaper context was found after this one was queued.
                _ => continue,
            };
            let body = &self.grammar.rules[rule].body;
            self.each_mention(body, &outer, &mut |used, context| {
                let known = contexts[used].as_ref();
                if known.is_none_or(|known| context.cost() < known.cost()) {
                    queue.push(Reverse((context.cost(), used)));
                    contexts[used] = Some(context.clone());
                }
            });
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
                    let may_mention = matches!(item, Expr::Rule(_)) || !item.children().is_empty();
                    if may_mention && let Some(context) = self.within(items, position, outer) {
                        self.each_mention(item, &context, visit);
                    }
                }
            }
            Expr::Repeat(body, count) => {
                if let Some(other_rounds) = self.times(body, count.min.saturating_sub(1))
                    && let Some(after) = other_rounds.followed_by(&outer.after)
                {
                    let before = outer.before.clone();
                    self.each_mention(body, &Context { before, after }, visit);
                }
            }
            Expr::Alt(_) | Expr::Minus(_) => {
                for part in expr.children() {
                    self.each_mention(part, outer, visit);
                }
            }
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
        let earlier = self.least_of_all(&items[..position])?;
        let before = outer.before.clone().followed_by(&earlier)?;
        let later = self.least_of_all(&items[position + 1..])?;
        let after = later.followed_by(&outer.after)?;
        Some(Context { before, after })
    }
}

/// The characters of a string, without anything else that it holds.
pub(crate) fn characters(sentence: &[Piece]) -> Vec<u32> {
    sentence
        .iter()
        .filter_map(|piece| piece.code_point())
        .collect()
}
