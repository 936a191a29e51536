//! The rules of a grammar as flat productions, which is the form that Earley's parser needs.
//!
//! Each group and each repeat becomes a nonterminal of its own.

use index_vec::{IndexVec, index_vec};

use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, RuleId};
use crate::id::id_type;

id_type! {
    /// The rules come first, in their own order, and then the groups and repeats.
    pub(super) struct Nonterminal;
}

impl Nonterminal {
    pub(super) fn of_rule(rule: RuleId) -> Self {
        Self::new(rule.index())
    }
}

id_type! {
    /// A place in a production: that before one of [`Productions::elements`].
    pub(super) struct Dot;
}

impl Dot {
    pub(super) fn next(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// An element of a production.
#[derive(Clone, Copy)]
pub(super) enum Element<'a> {
    /// A set of characters, an atom or a wildcard.
    Leaf(&'a Expr),
    Nonterminal(Nonterminal),
    /// A terminal rule, which takes its own match and no shorter one.
    Terminal(RuleId),
    /// What the first matches and the second does not.
    Minus(Nonterminal, Nonterminal),
    /// The end of a production of this nonterminal.
    End(Nonterminal),
}

pub(super) struct Productions<'a> {
    grammar: &'a Grammar,
    /// All productions, one after another.
    pub(super) elements: IndexVec<Dot, Element<'a>>,
    /// Where the productions of each nonterminal begin.
    pub(super) starts: IndexVec<Nonterminal, Vec<Dot>>,
    /// Whether any rule has a predicate or an unknown part.
    pub(super) has_doubts: bool,
}

impl<'a> Productions<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let mut productions = Self {
            grammar,
            elements: IndexVec::new(),
            starts: index_vec![Vec::new(); grammar.rules.len()],
            has_doubts: false,
        };
        for (id, rule) in grammar.rules.iter_enumerated() {
            // A rule with a pattern is matched by that, and not by its body.
            if rule.pattern.is_none() {
                productions.define(Nonterminal::of_rule(id), &rule.body);
            }
        }
        productions
    }

    /// The element for a mention of a rule.
    pub(super) fn rule(&self, rule: RuleId) -> Element<'a> {
        if self.grammar.rules[rule].role == Role::Terminal {
            Element::Terminal(rule)
        } else {
            Element::Nonterminal(Nonterminal::of_rule(rule))
        }
    }

    /// Gives a nonterminal one production for each alternative of a body.
    fn define(&mut self, nonterminal: Nonterminal, body: &'a Expr) {
        let choices = match body {
            Expr::Alt(choices) => choices,
            _ => std::slice::from_ref(body),
        };
        for choice in choices {
            let parts = match choice {
                Expr::Seq(parts) => parts,
                _ => std::slice::from_ref(choice),
            };
            let elements: Vec<Element> = parts.iter().map(|part| self.element(part)).collect();
            self.add_production(nonterminal, &elements);
        }
    }

    fn add_production(&mut self, nonterminal: Nonterminal, elements: &[Element<'a>]) {
        self.starts[nonterminal].push(self.elements.next_idx());
        self.elements.extend(elements.iter().copied());
        self.elements.push(Element::End(nonterminal));
    }

    /// A new nonterminal that matches an expression.
    fn group(&mut self, body: &'a Expr) -> Nonterminal {
        let nonterminal = self.starts.push(Vec::new());
        self.define(nonterminal, body);
        nonterminal
    }

    /// A new nonterminal with these productions.
    fn helper(&mut self, productions: &[&[Element<'a>]]) -> Element<'a> {
        let nonterminal = self.starts.push(Vec::new());
        for elements in productions {
            self.add_production(nonterminal, elements);
        }
        Element::Nonterminal(nonterminal)
    }

    fn element(&mut self, expr: &'a Expr) -> Element<'a> {
        match expr {
            Expr::Rule(rule) => self.rule(*rule),
            Expr::Seq(_) | Expr::Alt(_) => Element::Nonterminal(self.group(expr)),
            Expr::Minus(operands) => {
                let [kept, taken] = &**operands;
                Element::Minus(self.group(kept), self.group(taken))
            }
            Expr::Repeat(body, count) => self.repeat(body, *count),
            Expr::Atom(atom) => {
                self.has_doubts |= matches!(atom.kind, AtomKind::Predicate | AtomKind::Unknown);
                Element::Leaf(expr)
            }
            Expr::Chars(_) | Expr::TokenExcept(_) => Element::Leaf(expr),
        }
    }

    fn repeat(&mut self, body: &'a Expr, count: Count) -> Element<'a> {
        let body = self.element(body);
        let mut elements = self.times(body, count.min);
        let Some(max) = count.max else {
            // The helper recurses on the left, which Earley's parser takes in linear time.
            let itself = Element::Nonterminal(self.starts.next_idx());
            return self.helper(&[&elements, &[itself, body]]);
        };
        let optional = self.helper(&[&[], &[body]]);
        elements.extend(self.times(optional, max - count.min));
        match elements[..] {
            [only] => only,
            _ => self.helper(&[&elements]),
        }
    }

    /// Elements that match `element` so many times: one for each bit of the count that is set.
    fn times(&mut self, mut element: Element<'a>, mut count: u32) -> Vec<Element<'a>> {
        let mut elements = Vec::new();
        while count > 0 {
            if count % 2 == 1 {
                elements.push(element);
            }
            count /= 2;
            if count > 0 {
                element = self.helper(&[&[element, element]]);
            }
        }
        elements
    }
}
