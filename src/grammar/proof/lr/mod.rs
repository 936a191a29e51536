//! LR automata: which shifts and reductions are possible in each state.
//!
//! A [`State`] keeps every candidate. Each parser generator settles conflicts by rules of its own,
//! so that is left to the caller. [`lalr`] builds the automaton of yacc and Lark, and [`canonical`]
//! that of tree-sitter.

mod canonical;
mod lalr;
mod sets;

use std::rc::Rc;

pub(crate) use sets::TokenSet;

use crate::limits::{Budget, Exhausted};

pub(crate) type TokenId = usize;
pub(crate) type Nonterminal = usize;
pub(crate) type ProductionId = usize;
pub(crate) type StateId = usize;

/// The token that stands for the end of the input.
pub(crate) const END: TokenId = 0;

/// The production whose reduction accepts the input.
pub(crate) const ACCEPT: ProductionId = 0;

/// The state that every parse begins in.
pub(crate) const START: StateId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(Nonterminal),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Production {
    pub(crate) rule: Nonterminal,
    pub(crate) symbols: Vec<Symbol>,
}

/// A production, and how many of its symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    pub(crate) production: ProductionId,
    pub(crate) dot: usize,
}

/// A grammar of plain productions.
pub(crate) struct Bnf {
    pub(crate) tokens: usize,
    /// The first is [`ACCEPT`]. It is the only one of its rule, which no other uses.
    pub(crate) productions: Vec<Production>,
    of_rule: Vec<Vec<ProductionId>>,
    nullable: Vec<bool>,
    first: Vec<TokenSet>,
}

impl Bnf {
    pub(crate) fn new(tokens: usize, rules: usize, productions: Vec<Production>) -> Self {
        let mut of_rule = vec![Vec::new(); rules];
        for (id, production) in productions.iter().enumerate() {
            of_rule[production.rule].push(id);
        }
        let (nullable, first) = (vec![false; rules], vec![TokenSet::new(tokens); rules]);
        let mut bnf = Self {
            tokens,
            productions,
            of_rule,
            nullable,
            first,
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Rules mostly use later ones, so going backwards takes fewer rounds.
            for production in bnf.productions.iter().rev() {
                let mut first = TokenSet::new(tokens);
                if bnf.add_first(&production.symbols, &mut first) && !bnf.nullable[production.rule]
                {
                    bnf.nullable[production.rule] = true;
                    changed = true;
                }
                changed |= bnf.first[production.rule].add_all(&first);
            }
        }
        bnf
    }

    /// Adds the tokens that a sequence can begin with, and returns whether it can be empty.
    pub(crate) fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Token(token) => set.add(token),
                Symbol::Rule(rule) => _ = set.add_all(&self.first[rule]),
            }
            if !self.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.nullable[rule])
    }

    pub(crate) fn can_begin(&self, symbol: Symbol, token: TokenId) -> bool {
        match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Rule(rule) => self.first[rule].contains(token),
        }
    }

    /// The symbols of an item that are still to be read.
    pub(crate) fn rest(&self, item: Item) -> &[Symbol] {
        &self.productions[item.production].symbols[item.dot..]
    }

    /// For each token, those that can come right after it.
    pub(crate) fn followers(&self) -> Vec<TokenSet> {
        let mut of_token = vec![TokenSet::new(self.tokens); self.tokens];
        let mut of_rule = vec![TokenSet::new(self.tokens); self.of_rule.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for production in &self.productions {
                let mut after = of_rule[production.rule].clone();
                for &symbol in production.symbols.iter().rev() {
                    match symbol {
                        Symbol::Token(token) => _ = of_token[token].add_all(&after),
                        Symbol::Rule(rule) => changed |= of_rule[rule].add_all(&after),
                    }
                    if !self.is_nullable(symbol) {
                        after.clear();
                    }
                    self.add_first(&[symbol], &mut after);
                }
            }
        }
        of_token
    }

    /// Whether every production derives some string of tokens, so that every prefix that is read
    /// can be completed.
    pub(crate) fn is_productive(&self) -> bool {
        let mut productive = vec![false; self.of_rule.len()];
        let derives = |production: &Production, productive: &[bool]| {
            production
                .symbols
                .iter()
                .all(|&symbol| !matches!(symbol, Symbol::Rule(rule) if !productive[rule]))
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for production in self.productions.iter().rev() {
                if !productive[production.rule] && derives(production, &productive) {
                    productive[production.rule] = true;
                    changed = true;
                }
            }
        }
        self.productions
            .iter()
            .all(|production| derives(production, &productive))
    }
}

/// All that is possible in one state, conflicts included.
pub(crate) struct State {
    /// The items that the state was entered with.
    pub(crate) kernel: Vec<Item>,
    /// In the order of the symbols.
    pub(crate) transitions: Vec<(Symbol, StateId)>,
    /// Each production that may be reduced, with the tokens that may come next.
    pub(crate) reductions: Vec<(ProductionId, TokenSet)>,
}

impl State {
    pub(crate) fn after(&self, symbol: Symbol) -> Option<StateId> {
        let position = self
            .transitions
            .binary_search_by_key(&symbol, |transition| transition.0)
            .ok()?;
        Some(self.transitions[position].1)
    }

    pub(crate) fn reductions_on(&self, token: TokenId) -> impl Iterator<Item = ProductionId> + '_ {
        self.reductions
            .iter()
            .filter(move |reduction| reduction.1.contains(token))
            .map(|reduction| reduction.0)
    }

    /// The tokens that can be shifted.
    pub(crate) fn shifts(&self, bnf: &Bnf) -> TokenSet {
        let mut tokens = TokenSet::new(bnf.tokens);
        for &(symbol, _) in &self.transitions {
            if let Symbol::Token(token) = symbol {
                tokens.add(token);
            }
        }
        tokens
    }

    /// The tokens that have some action.
    pub(crate) fn expected(&self, bnf: &Bnf) -> TokenSet {
        let mut tokens = self.shifts(bnf);
        for (_, lookaheads) in &self.reductions {
            tokens.add_all(lookaheads);
        }
        tokens
    }
}

pub(crate) enum Automaton {
    Lalr(Vec<Rc<State>>),
    Canonical(Box<canonical::Canonical>),
}

impl Automaton {
    /// The LALR(1) automaton of the textbook or, with `as_lark`, that of Lark. Lark has a few
    /// lookaheads more, since it also follows the items of a rule that were begun in an earlier
    /// state.
    pub(crate) fn lalr(bnf: &Bnf, as_lark: bool, budget: &mut Budget) -> Result<Self, Exhausted> {
        Ok(Self::Lalr(
            lalr::build(bnf, as_lark, budget)?
                .into_iter()
                .map(Rc::new)
                .collect(),
        ))
    }

    /// The LR(1) automaton. It can be huge, so a state is built only when it is asked for.
    pub(crate) fn canonical(bnf: &Bnf) -> Self {
        Self::Canonical(Box::new(canonical::Canonical::new(bnf)))
    }

    /// How many states are known so far. Asking for each in turn, while this grows, visits them
    /// all.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Lalr(states) => states.len(),
            Self::Canonical(automaton) => automaton.len(),
        }
    }

    pub(crate) fn state(
        &mut self,
        bnf: &Bnf,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Rc<State>, Exhausted> {
        match self {
            Self::Lalr(states) => Ok(states[state].clone()),
            Self::Canonical(automaton) => automaton.state(bnf, state, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    fn random_grammar(rng: &mut fastrand::Rng) -> Bnf {
        let mut productions = vec![Production {
            rule: 0,
            symbols: vec![Symbol::Rule(1)],
        }];
        for rule in [1, 1, 2, 2, 3, 3] {
            let mut symbols = Vec::new();
            for _ in 0..rng.usize(0..4) {
                symbols.push(if rng.bool() {
                    Symbol::Token(rng.usize(1..4))
                } else {
                    Symbol::Rule(rng.usize(1..4))
                });
            }
            productions.push(Production { rule, symbols });
        }
        Bnf::new(4, 4, productions)
    }

    /// The reductions of the states, where those with one kernel are merged.
    fn merged(
        bnf: &Bnf,
        mut automaton: Automaton,
    ) -> BTreeMap<Vec<Item>, BTreeSet<(ProductionId, TokenId)>> {
        let (mut all, mut done) = (BTreeMap::<_, BTreeSet<_>>::new(), 0);
        while done < automaton.len() {
            let state = automaton.state(bnf, done, &mut Budget::default()).unwrap();
            let reductions = all.entry(state.kernel.clone()).or_default();
            for (production, tokens) in &state.reductions {
                reductions.extend(tokens.iter().map(|token| (*production, token)));
            }
            done += 1;
        }
        all
    }

    #[test]
    fn lalr_is_the_canonical_automaton_with_its_states_merged() {
        let (mut rng, mut checked) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..500 {
            let bnf = random_grammar(&mut rng);
            if bnf.is_productive() {
                let lalr = Automaton::lalr(&bnf, false, &mut Budget::default()).unwrap();
                assert_eq!(
                    merged(&bnf, lalr),
                    merged(&bnf, Automaton::canonical(&bnf)),
                    "{:?}",
                    bnf.productions
                );
                checked += 1;
            }
        }
        assert!(checked > 200, "{checked}");
    }
}
