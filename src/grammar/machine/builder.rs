//! From the rules of both grammars to one [`System`].
//!
//! A rule is either *opened*, which puts its body in its place, or kept as a letter that stands for
//! all its words. The caller says which.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::recursion::{self, MemberId};
use super::symbols::{Code, Symbols};
use super::system::{EMPTY, System, Term, TermId};
use super::terms::{Purpose, Recursive, Terms};
use crate::grammar::model::graph::{components, is_cyclic};
use crate::grammar::model::{Expr, RuleId};
use crate::grammar::pairing::Sides;
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

/// What becomes of a mention of a rule.
pub(crate) enum Use {
    /// It is the letter of this pair.
    Letter(RuleId),
    /// It is the body of this rule of this side.
    Open(usize, RuleId),
}

/// A rule of one side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SideRule {
    side: usize,
    rule: RuleId,
}

id_type! {
    /// A position in [`Unopened::rules`].
    struct NodeId;
}

/// The rules that an expression needs and that have no term yet, as a graph.
#[derive(Default)]
struct Unopened {
    rules: IndexVec<NodeId, SideRule>,
    ids: HashMap<SideRule, NodeId>,
    uses: IndexVec<NodeId, Vec<NodeId>>,
}

pub(crate) struct Builder<'a> {
    sides: Sides<'a>,
    symbols: &'a Symbols,
    /// Says what becomes of a rule of a side.
    resolve: &'a dyn Fn(usize, RuleId) -> Use,
    terms: Terms,
    opened: HashMap<SideRule, TermId>,
    /// In a proof, the letter for each two operands of a subtraction.
    subtractions: HashMap<(TermId, TermId), Code>,
    /// The pairs that occur as letters.
    pub(crate) assumed: Vec<RuleId>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(
        sides: Sides<'a>,
        symbols: &'a Symbols,
        purpose: Purpose,
        resolve: &'a dyn Fn(usize, RuleId) -> Use,
    ) -> Self {
        Self {
            sides,
            symbols,
            resolve,
            terms: Terms::new(purpose, symbols.first_atom()),
            opened: HashMap::new(),
            subtractions: HashMap::new(),
            assumed: Vec::new(),
        }
    }

    /// The term for an expression of one side.
    pub(crate) fn add(
        &mut self,
        side: usize,
        expr: &Expr,
        budget: &mut Budget,
    ) -> Result<TermId, Exhausted> {
        // Rules are opened from the bottom up, so that a long chain of them needs no call stack.
        let Unopened { rules, uses, .. } = self.unopened(side, expr);
        for component in components(&uses) {
            let first_new = self.terms.next_id();
            if is_cyclic(&component, &uses) {
                let cycle: Vec<SideRule> = component.iter().map(|&node| rules[node]).collect();
                self.open_cycle(&cycle, budget)?;
            } else {
                let rule = rules[component[0]];
                let body = self.lower(rule.side, self.body(rule));
                self.opened.insert(rule, body);
            }
            budget.spend(64 * (1 + self.terms.count_since(first_new)))?;
        }
        Ok(self.lower(side, expr))
    }

    /// Turns the recursion at either end of a pair's body into a repeat.
    pub(crate) fn with_loops(&mut self, body: TermId, pair: RuleId) -> TermId {
        let own = self.terms.set(self.symbols.rule(pair).to_set());
        recursion::with_loops(&mut self.terms, body, own)
    }

    /// The system, in which each of `apart` is a letter of its own.
    pub(crate) fn finish(self, apart: &[Code]) -> System {
        self.terms.finish(apart)
    }

    fn body(&self, SideRule { side, rule }: SideRule) -> &'a Expr {
        &self.sides[side].rules[rule].body
    }

    fn unopened(&self, side: usize, expr: &Expr) -> Unopened {
        let mut graph = Unopened::default();
        self.add_nodes(side, expr, &mut graph);
        // The rules past the end of `uses` have not been looked into.
        while let Some(&rule) = graph.rules.get(graph.uses.next_idx()) {
            let used = self.add_nodes(rule.side, self.body(rule), &mut graph);
            graph.uses.push(used);
        }
        graph
    }

    /// The nodes of the unopened rules that an expression mentions.
    fn add_nodes(&self, side: usize, expr: &Expr, graph: &mut Unopened) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        for used in expr.uses() {
            let Use::Open(side, rule) = (self.resolve)(side, used) else {
                continue;
            };
            let rule = SideRule { side, rule };
            if !self.opened.contains_key(&rule) {
                nodes.push(
                    *graph
                        .ids
                        .entry(rule)
                        .or_insert_with(|| graph.rules.push(rule)),
                );
            }
        }
        nodes
    }

    /// Opens rules that all reach one another.
    fn open_cycle(&mut self, rules: &[SideRule], budget: &mut Budget) -> Result<(), Exhausted> {
        let first_new = self.terms.next_id();
        let mut cycle: IndexVec<MemberId, Recursive> = IndexVec::new();
        for &rule in rules {
            let declared = self.terms.declare();
            self.opened.insert(rule, declared.call);
            cycle.push(declared);
        }
        for (&rule, &declared) in rules.iter().zip(&cycle) {
            let body = self.lower(rule.side, self.body(rule));
            self.terms.define(declared, body);
        }
        if self.terms.purpose != Purpose::Lexer {
            recursion::remove_left_recursion(&mut self.terms, &cycle, budget)?;
        }
        self.terms.settle_nullable(first_new, budget)
    }

    /// The term for an expression whose rules have all been opened or declared.
    fn lower(&mut self, side: usize, expr: &Expr) -> TermId {
        let children = expr.children().iter();
        let parts: Vec<TermId> = children.map(|child| self.lower(side, child)).collect();
        let terms = &mut self.terms;
        match expr {
            Expr::Chars(set) => terms.set(self.symbols.chars(set)),
            Expr::Atom(atom) if atom.is_note() && terms.purpose == Purpose::Search => EMPTY,
            Expr::Atom(atom) => terms.set(self.symbols.atom(atom).to_set()),
            Expr::TokenExcept(tokens) => terms.set(self.symbols.tokens_except(tokens)),
            Expr::Rule(rule) => match (self.resolve)(side, *rule) {
                Use::Open(side, rule) => self.opened[&SideRule { side, rule }],
                Use::Letter(pair) => {
                    self.assumed.push(pair);
                    terms.set(self.symbols.rule(pair).to_set())
                }
            },
            Expr::Seq(_) => parts
                .into_iter()
                .rfold(EMPTY, |rest, first| terms.then(first, rest)),
            Expr::Alt(_) => terms.alt(parts),
            Expr::Repeat(_, count) => terms.repeat(parts[0], *count),
            Expr::Minus(_) => self.subtraction(parts[0], parts[1]),
        }
    }

    fn subtraction(&mut self, kept: TermId, taken: TermId) -> TermId {
        if self.terms.purpose == Purpose::Proof {
            let unused = self.symbols.end().plus(self.subtractions.len());
            let letter = *self.subtractions.entry((kept, taken)).or_insert(unused);
            return self.terms.set(letter.to_set());
        }
        match (&self.terms[kept], &self.terms[taken]) {
            (Term::Set(kept), Term::Set(taken)) => self.terms.set(kept.minus(taken)),
            _ => self.terms.intern(Term::Minus(kept, taken)),
        }
    }
}
