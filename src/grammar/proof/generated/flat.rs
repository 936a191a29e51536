//! One version of a grammar as its generator sees it: plain productions, with their precedences.

use index_vec::IndexVec;

use crate::grammar::model::RuleId;
use crate::grammar::model::shape::{Ordered, Rank};
use crate::grammar::proof::lr::{Bnf, Item, Nonterminal, Production, ProductionId, Symbol};

/// A symbol of a production, and what settles a conflict right after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RankedSymbol {
    pub(super) symbol: Symbol,
    pub(super) rank: Rank,
}

impl RankedSymbol {
    pub(super) fn plain(symbol: Symbol) -> Self {
        Self {
            symbol,
            rank: Rank::default(),
        }
    }
}

/// The right-hand side of a production.
pub(super) type Rhs = Vec<RankedSymbol>;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct FlatRule {
    /// In a [`Flat`] they are sorted, and each is there once. Empty if this side does not use the
    /// rule.
    pub(super) productions: Vec<Rhs>,
    pub(super) priority: i32,
    /// Whether it is the helper of a repeat.
    pub(super) is_repeat: bool,
}

pub(crate) struct Flat {
    pub(super) rules: IndexVec<Nonterminal, FlatRule>,
    /// The written rule that each rule is, or is a part of.
    pub(super) owners: IndexVec<Nonterminal, RuleId>,
    pub(super) bnf: Bnf,
    /// For each production of `bnf`, its position among those of its rule.
    positions: IndexVec<ProductionId, usize>,
    pub(super) extra_rules: Vec<Nonterminal>,
    pub(super) precedences: Vec<Vec<Ordered<Nonterminal>>>,
}

impl Flat {
    /// The first rule must be the one that accepts.
    pub(super) fn new(
        token_count: usize,
        mut rules: IndexVec<Nonterminal, FlatRule>,
        owners: IndexVec<Nonterminal, RuleId>,
        extra_rules: Vec<Nonterminal>,
        precedences: Vec<Vec<Ordered<Nonterminal>>>,
    ) -> Self {
        let mut productions = IndexVec::new();
        let mut positions = IndexVec::new();
        for (id, rule) in rules.iter_mut_enumerated() {
            // Neither generator cares for the order of alternatives.
            rule.productions.sort();
            rule.productions.dedup();
            for (position, rhs) in rule.productions.iter().enumerate() {
                let symbols = rhs.iter().map(|ranked| ranked.symbol).collect();
                productions.push(Production { rule: id, symbols });
                positions.push(position);
            }
        }
        Self {
            bnf: Bnf::new(token_count, rules.len(), productions),
            rules,
            owners,
            positions,
            extra_rules,
            precedences,
        }
    }

    pub(super) fn rule_of(&self, production: ProductionId) -> &FlatRule {
        &self.rules[self.bnf.rule_of(production)]
    }

    fn rhs(&self, production: ProductionId) -> &[RankedSymbol] {
        &self.rule_of(production).productions[self.positions[production]]
    }

    /// The rank that holds at the dot, which is that of the symbol before it.
    pub(super) fn rank_at(&self, item: Item) -> Rank {
        match self.rhs(item.production)[..item.dot].last() {
            Some(last) => last.rank.clone(),
            None => Rank::default(),
        }
    }

    /// The rank with which a production is reduced.
    pub(super) fn final_rank(&self, production: ProductionId) -> Rank {
        let dot = self.rhs(production).len();
        self.rank_at(Item { production, dot })
    }
}
