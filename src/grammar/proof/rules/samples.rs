//! Short words of rules, and short words that hold a given part.

use index_vec::{IndexVec, index_vec};

use crate::grammar::machine::symbols::{Code, Symbols};
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, RuleId};

/// The longest word that is built.
const MAX_LENGTH: usize = 2_000;

/// How many words that hold a part are kept for one expression.
const KEPT: usize = 8;

/// What a predicate or an unknown part adds to the cost of a word. A word without them is easier to
/// confirm.
const DOUBT: usize = 50;

/// A word, and how much it is to be avoided. The cheaper sample is the lesser.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    cost: usize,
    word: Vec<Code>,
}

impl Sample {
    fn new(cost: usize, word: Vec<Code>) -> Self {
        Self { cost, word }
    }

    /// Nothing if that is too long.
    fn followed_by(mut self, next: &Self) -> Option<Self> {
        self.cost = self.cost.saturating_add(next.cost);
        self.word.extend(&next.word);
        (self.word.len() <= MAX_LENGTH).then_some(self)
    }
}

pub(super) struct Samples<'a> {
    symbols: &'a Symbols,
    /// The least sample of each rule that has one.
    shortest: IndexVec<RuleId, Option<Sample>>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(grammar: &Grammar, graph: &Graph, symbols: &'a Symbols) -> Self {
        let mut samples = Self {
            symbols,
            shortest: index_vec![None; grammar.rules.len()],
        };
        graph.propagate(|rule| {
            let Some(found) = samples.least(&grammar.rules[rule].body) else {
                return false;
            };
            let known = &mut samples.shortest[rule];
            let is_less = known.as_ref().is_none_or(|known| found < *known);
            if is_less {
                *known = Some(found);
            }
            is_less
        });
        samples
    }

    /// The least word of a rule. That of a subtraction is only a guess.
    pub(super) fn shortest(&self, rule: RuleId) -> Option<&[Code]> {
        Some(&self.shortest[rule].as_ref()?.word)
    }

    fn least(&self, expr: &Expr) -> Option<Sample> {
        match expr {
            Expr::Chars(set) => Some(Sample::new(1, vec![self.symbols.char(set.least()?)])),
            Expr::TokenExcept(excluded) => {
                let token = Code::least_of(&self.symbols.tokens_except(excluded))?;
                Some(Sample::new(1, vec![token]))
            }
            Expr::Atom(atom) => Some(self.atom(atom)),
            Expr::Rule(rule) => self.shortest[*rule].clone(),
            Expr::Seq(items) => self.least_of_all(items),
            Expr::Alt(choices) => choices.iter().filter_map(|choice| self.least(choice)).min(),
            Expr::Repeat(body, count) => self.times(body, count.min),
            Expr::Minus(operands) => self.least(&operands[0]),
        }
    }

    fn atom(&self, atom: &Atom) -> Sample {
        let cost = match atom.kind {
            AtomKind::Predicate | AtomKind::Unknown => DOUBT,
            AtomKind::Sample => atom.name.len().max(1),
            _ if atom.is_note() => 0,
            _ => 1,
        };
        if atom.is_note() {
            return Sample::new(cost, Vec::new());
        }
        Sample::new(cost, vec![self.symbols.atom(atom)])
    }

    fn least_of_all(&self, items: &[Expr]) -> Option<Sample> {
        let mut all = Sample::default();
        for item in items {
            all = all.followed_by(&self.least(item)?)?;
        }
        Some(all)
    }

    fn times(&self, body: &Expr, count: u32) -> Option<Sample> {
        let mut all = Sample::default();
        if count > 0 {
            let once = self.least(body)?;
            // More rounds than this are too long, or else empty.
            for _ in 0..count.min(MAX_LENGTH as u32 + 1) {
                all = all.followed_by(&once)?;
            }
        }
        Some(all)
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
            Expr::Alt(_) | Expr::Minus(_) => {
                for child in expr.children() {
                    words.extend(self.holding(child, parts));
                }
            }
            Expr::Repeat(body, count) if count.max != Some(0) => {
                for word in self.holding(body, parts) {
                    if let Some(other_rounds) = self.times(body, count.min.saturating_sub(1)) {
                        words.push([word, other_rounds.word].concat());
                    }
                }
            }
            Expr::Seq(items) => {
                for (position, item) in items.iter().enumerate() {
                    for word in self.holding(item, parts) {
                        if let Some(before) = self.least_of_all(&items[..position])
                            && let Some(after) = self.least_of_all(&items[position + 1..])
                        {
                            words.push([before.word, word, after.word].concat());
                        }
                    }
                }
            }
            _ => {}
        }
        // A part may have any length, but what is built around it may not.
        if matches!(expr, Expr::Repeat(..) | Expr::Seq(_)) {
            words.retain(|word| word.len() <= MAX_LENGTH);
        }
        words.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        words.dedup();
        words.truncate(KEPT);
        words
    }
}
