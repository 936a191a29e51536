//! Short words of rules, and short words that hold a given part.

use crate::grammar::machine::symbols::{Code, Symbols};
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{AtomKind, Expr, Grammar, RuleId};

/// The longest word that is built.
const MAX_LENGTH: usize = 2_000;

/// How many words that hold a part are kept for one expression.
const KEPT: usize = 8;

/// What a predicate or an unknown part adds to the cost of a word. A word without them is easier to
/// confirm.
const DOUBT: usize = 50;

/// A word after its cost.
type Sample = (usize, Vec<Code>);

pub(super) struct Samples<'a> {
    symbols: &'a Symbols,
    shortest: Vec<Option<Sample>>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(grammar: &Grammar, graph: &Graph, symbols: &'a Symbols) -> Self {
        let mut samples = Self {
            symbols,
            shortest: vec![None; grammar.rules.len()],
        };
        let mut todo: std::collections::VecDeque<RuleId> =
            graph.components.iter().flatten().copied().collect();
        let mut waits = vec![true; grammar.rules.len()];
        while let Some(rule) = todo.pop_front() {
            waits[rule.index()] = false;
            let found = samples.of(&grammar.rules[rule].body);
            if found.is_some()
                && (samples.shortest[rule.index()].is_none()
                    || found < samples.shortest[rule.index()])
            {
                samples.shortest[rule.index()] = found;
                todo.extend(
                    graph.users[rule.index()]
                        .iter()
                        .filter(|&&user| !std::mem::replace(&mut waits[user.index()], true)),
                );
            }
        }
        samples
    }

    /// The least word of a rule. That of a subtraction is only a guess.
    pub(super) fn shortest(&self, rule: RuleId) -> Option<&[Code]> {
        self.shortest[rule.index()]
            .as_ref()
            .map(|sample| &sample.1[..])
    }

    fn of(&self, expr: &Expr) -> Option<Sample> {
        match expr {
            Expr::Chars(set) => Some((1, vec![self.symbols.char(set.least()?)])),
            Expr::TokenExcept(tokens) => {
                Some((1, vec![self.symbols.tokens_except(tokens).least()?]))
            }
            Expr::Atom(atom) => Some(match atom.kind {
                AtomKind::Predicate => (DOUBT, Vec::new()),
                _ if atom.is_note() => Sample::default(),
                AtomKind::Unknown => (DOUBT, vec![self.symbols.atom(atom)]),
                AtomKind::Sample => (atom.name.len().max(1), vec![self.symbols.atom(atom)]),
                _ => (1, vec![self.symbols.atom(atom)]),
            }),
            Expr::Rule(rule) => self.shortest[(*rule).index()].clone(),
            Expr::Seq(items) => joined(items.iter().map(|item| self.of(item))),
            Expr::Alt(choices) => choices.iter().filter_map(|choice| self.of(choice)).min(),
            Expr::Repeat(body, count) => self.times(body, count.min),
            Expr::Minus(sides) => self.of(&sides[0]),
        }
    }

    fn times(&self, body: &Expr, count: u32) -> Option<Sample> {
        let once = if count == 0 {
            Sample::default()
        } else {
            self.of(body)?
        };
        joined(std::iter::repeat_n(
            Some(once),
            (count as usize).min(MAX_LENGTH + 1),
        ))
    }

    /// The shortest words of an expression in which one mention of a rule is one of the `parts`
    /// given for it.
    pub(super) fn holding(
        &self,
        expr: &Expr,
        parts: &mut impl FnMut(RuleId) -> Vec<Vec<Code>>,
    ) -> Vec<Vec<Code>> {
        let mut words = Vec::new();
        match expr {
            Expr::Rule(rule) => words = parts(*rule),
            Expr::Alt(choices) => words.extend(
                choices
                    .iter()
                    .flat_map(|choice| self.holding(choice, parts)),
            ),
            Expr::Minus(sides) => {
                words.extend(sides.iter().flat_map(|side| self.holding(side, parts)))
            }
            Expr::Repeat(body, count) if count.max != Some(0) => {
                for word in self.holding(body, parts) {
                    let rest = self.times(body, count.min.saturating_sub(1));
                    words.extend(joined([Some((0, word)), rest]).map(|sample| sample.1));
                }
            }
            Expr::Seq(items) => {
                for (position, item) in items.iter().enumerate() {
                    for word in self.holding(item, parts) {
                        let [before, after] = [&items[..position], &items[position + 1..]]
                            .map(|others| joined(others.iter().map(|other| self.of(other))));
                        words.extend(
                            joined([before, Some((0, word)), after]).map(|sample| sample.1),
                        );
                    }
                }
            }
            _ => {}
        }
        words.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        words.dedup();
        words.truncate(KEPT);
        words
    }
}

fn joined(parts: impl IntoIterator<Item = Option<Sample>>) -> Option<Sample> {
    parts
        .into_iter()
        .try_fold(Sample::default(), |(cost, mut word), part| {
            let (more, rest) = part?;
            word.extend(rest);
            (word.len() <= MAX_LENGTH).then_some((cost.saturating_add(more), word))
        })
}
