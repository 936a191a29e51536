//! A grammar of plain productions, with its FIRST and FOLLOW sets.

use index_vec::{IndexVec, index_vec};

use super::sets::{TokenId, TokenSet};
use crate::id::{IdSlice, id_type};

id_type! {
    /// A rule of a [`Bnf`]: one that was written, or a helper that the generator adds.
    pub(crate) struct Nonterminal;
}

id_type! {
    /// A position in [`Bnf::productions`].
    pub(crate) struct ProductionId;
}

/// The production whose reduction accepts the input.
pub(crate) const ACCEPT: ProductionId = ProductionId::new(0);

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

impl Item {
    pub(super) fn at_start(production: ProductionId) -> Self {
        Self { production, dot: 0 }
    }

    /// The item after one more symbol.
    pub(super) fn advanced(self) -> Self {
        Self {
            dot: self.dot + 1,
            ..self
        }
    }
}

pub(crate) struct Bnf {
    token_count: usize,
    /// The first is [`ACCEPT`]. It is the only one of its rule, which no other uses.
    pub(crate) productions: IndexVec<ProductionId, Production>,
    productions_of: IndexVec<Nonterminal, Vec<ProductionId>>,
    nullable: IndexVec<Nonterminal, bool>,
    first: IndexVec<Nonterminal, TokenSet>,
}

impl Bnf {
    pub(crate) fn new(
        token_count: usize,
        rule_count: usize,
        productions: IndexVec<ProductionId, Production>,
    ) -> Self {
        let mut bnf = Self {
            token_count,
            productions,
            productions_of: index_vec![Vec::new(); rule_count],
            nullable: index_vec![false; rule_count],
            first: index_vec![TokenSet::new(token_count); rule_count],
        };
        for (id, production) in bnf.productions.iter_enumerated() {
            bnf.productions_of[production.rule].push(id);
        }
        bnf.compute_first_sets();
        bnf
    }

    /// Grows `nullable` and `first` to their least fixed point.
    fn compute_first_sets(&mut self) {
        let mut changed = true;
        while changed {
            changed = false;
            // Rules mostly use later ones, so going backwards takes fewer rounds.
            for production in self.productions.iter().rev() {
                let mut first = self.no_tokens();
                let is_nullable = self.add_first(&production.symbols, &mut first);
                if is_nullable && !self.nullable[production.rule] {
                    self.nullable[production.rule] = true;
                    changed = true;
                }
                changed |= self.first[production.rule].add_all(&first);
            }
        }
    }

    /// An empty set with room for every token.
    pub(super) fn no_tokens(&self) -> TokenSet {
        TokenSet::new(self.token_count)
    }

    pub(super) fn rule_count(&self) -> usize {
        self.productions_of.len()
    }

    /// The rule that a production belongs to.
    pub(crate) fn rule_of(&self, production: ProductionId) -> Nonterminal {
        self.productions[production].rule
    }

    /// An item for the start of each production of a rule.
    pub(super) fn start_items(&self, rule: Nonterminal) -> impl Iterator<Item = Item> + '_ {
        self.productions_of[rule]
            .iter()
            .copied()
            .map(Item::at_start)
    }

    /// Adds the tokens that a sequence can begin with, and returns whether it can be empty.
    pub(crate) fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Token(token) => set.add(token),
                Symbol::Rule(rule) => {
                    set.add_all(&self.first[rule]);
                }
            }
            if !self.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    pub(super) fn is_nullable(&self, symbol: Symbol) -> bool {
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

    /// The symbol of an item that was read last.
    pub(crate) fn last_read(&self, item: Item) -> Option<Symbol> {
        let symbols = &self.productions[item.production].symbols;
        symbols[..item.dot].last().copied()
    }

    /// For each token, those that can come right after it. The end of the input is left out.
    pub(crate) fn followers(&self) -> IndexVec<TokenId, TokenSet> {
        let mut of_token: IndexVec<TokenId, _> = index_vec![self.no_tokens(); self.token_count];
        let mut of_rule: IndexVec<Nonterminal, _> = index_vec![self.no_tokens(); self.rule_count()];
        let mut changed = true;
        while changed {
            changed = false;
            for production in &self.productions {
                // Going backwards, `after` holds what can follow the symbol at hand.
                let mut after = of_rule[production.rule].clone();
                for &symbol in production.symbols.iter().rev() {
                    match symbol {
                        // Nothing is derived from a token's set, so it asks for no further round.
                        Symbol::Token(token) => {
                            of_token[token].add_all(&after);
                        }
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
        let mut productive: IndexVec<Nonterminal, bool> = index_vec![false; self.rule_count()];
        let mut changed = true;
        while changed {
            changed = false;
            for production in self.productions.iter().rev() {
                if !productive[production.rule] && production.uses_only(&productive) {
                    productive[production.rule] = true;
                    changed = true;
                }
            }
        }
        self.productions
            .iter()
            .all(|production| production.uses_only(&productive))
    }
}

impl Production {
    fn uses_only(&self, is_allowed: &IdSlice<Nonterminal, bool>) -> bool {
        self.symbols.iter().all(|&symbol| match symbol {
            Symbol::Token(_) => true,
            Symbol::Rule(rule) => is_allowed[rule],
        })
    }
}
