//! One state of an LR automaton.

use super::bnf::{Bnf, Item, ProductionId, Symbol};
use super::sets::{TokenId, TokenSet};
use crate::id::id_type;

id_type! {
    /// A state of an LR automaton.
    pub(crate) struct LrStateId;
}

/// The state that every parse begins in.
pub(crate) const START: LrStateId = LrStateId::new(0);

/// All that is possible in one state, conflicts included.
pub(crate) struct LrState {
    /// The items that the state was entered with. There is at least one.
    pub(crate) kernel: Vec<Item>,
    /// In the order of the symbols.
    pub(crate) transitions: Vec<(Symbol, LrStateId)>,
    pub(crate) reductions: Vec<Reduction>,
}

pub(crate) struct Reduction {
    pub(crate) production: ProductionId,
    /// The tokens that may come next.
    pub(crate) lookaheads: TokenSet,
}

impl LrState {
    pub(crate) fn after(&self, symbol: Symbol) -> Option<LrStateId> {
        let position = self
            .transitions
            .binary_search_by_key(&symbol, |&(own, _)| own)
            .ok()?;
        let (_, next) = self.transitions[position];
        Some(next)
    }

    pub(crate) fn reductions_on(&self, token: TokenId) -> impl Iterator<Item = ProductionId> + '_ {
        self.reductions
            .iter()
            .filter(move |reduction| reduction.lookaheads.contains(token))
            .map(|reduction| reduction.production)
    }

    /// The tokens that can be shifted.
    pub(crate) fn shifts(&self, bnf: &Bnf) -> TokenSet {
        let mut tokens = bnf.no_tokens();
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
        for reduction in &self.reductions {
            tokens.add_all(&reduction.lookaheads);
        }
        tokens
    }
}
