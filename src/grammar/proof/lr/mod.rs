//! LR automata: which shifts and reductions are possible in each state.
//!
//! An [`LrState`] keeps every candidate. Each parser generator settles conflicts by rules of its
//! own, so that is left to the caller. [`lalr`] builds the automaton of yacc and Lark, and
//! [`canonical`] that of tree-sitter. Both start from a grammar in [`bnf`].

mod bnf;
mod canonical;
mod lalr;
mod sets;
mod state;

use std::rc::Rc;

use index_vec::IndexVec;

pub(crate) use bnf::{ACCEPT, Bnf, Item, Nonterminal, Production, ProductionId, Symbol};
pub(crate) use lalr::Lookaheads;
pub(crate) use sets::{END, TokenId, TokenSet};
pub(crate) use state::{LrState, LrStateId, START};

use crate::limits::{Budget, Exhausted};
use canonical::Canonical;

pub(crate) enum Automaton {
    Lalr(IndexVec<LrStateId, Rc<LrState>>),
    Canonical(Box<Canonical>),
}

impl Automaton {
    /// The LALR(1) automaton.
    pub(crate) fn lalr(
        bnf: &Bnf,
        lookaheads: Lookaheads,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let states = lalr::build(bnf, lookaheads, budget)?;
        Ok(Self::Lalr(states.into_iter().map(Rc::new).collect()))
    }

    /// The LR(1) automaton. It can be huge, so a state is built only when it is asked for.
    pub(crate) fn canonical(bnf: &Bnf) -> Self {
        Self::Canonical(Box::new(Canonical::new(bnf)))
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
        state: LrStateId,
        budget: &mut Budget,
    ) -> Result<Rc<LrState>, Exhausted> {
        match self {
            Self::Lalr(states) => Ok(states[state].clone()),
            Self::Canonical(automaton) => automaton.state(bnf, state, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use index_vec::index_vec;

    use super::*;

    /// The number of tokens, and of rules. The first of each is reserved.
    const SIZE: usize = 4;

    fn random_grammar(rng: &mut fastrand::Rng) -> Bnf {
        let mut productions = index_vec![Production {
            rule: Nonterminal::new(0),
            symbols: vec![Symbol::Rule(Nonterminal::new(1))],
        }];
        for rule in [1, 1, 2, 2, 3, 3].map(Nonterminal::new) {
            let mut symbols = Vec::new();
            for _ in 0..rng.usize(0..4) {
                symbols.push(if rng.bool() {
                    Symbol::Token(TokenId::new(rng.usize(1..SIZE)))
                } else {
                    Symbol::Rule(Nonterminal::new(rng.usize(1..SIZE)))
                });
            }
            productions.push(Production { rule, symbols });
        }
        Bnf::new(SIZE, SIZE, productions)
    }

    /// The reductions of the states, where those with one kernel are merged.
    fn merged(
        bnf: &Bnf,
        mut automaton: Automaton,
    ) -> BTreeMap<Vec<Item>, BTreeSet<(ProductionId, TokenId)>> {
        let mut by_kernel = BTreeMap::<_, BTreeSet<_>>::new();
        let mut done = 0;
        while done < automaton.len() {
            let id = LrStateId::new(done);
            let state = automaton.state(bnf, id, &mut Budget::default()).unwrap();
            let reductions = by_kernel.entry(state.kernel.clone()).or_default();
            for reduction in &state.reductions {
                for token in reduction.lookaheads.iter() {
                    reductions.insert((reduction.production, token));
                }
            }
            done += 1;
        }
        by_kernel
    }

    #[test]
    fn lalr_is_the_canonical_automaton_with_its_states_merged() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut checked = 0;
        for _ in 0..500 {
            let bnf = random_grammar(&mut rng);
            if !bnf.is_productive() {
                continue;
            }
            let lalr = Automaton::lalr(&bnf, Lookaheads::Textbook, &mut Budget::default()).unwrap();
            assert_eq!(
                merged(&bnf, lalr),
                merged(&bnf, Automaton::canonical(&bnf)),
                "{:?}",
                bnf.productions
            );
            checked += 1;
        }
        assert!(checked > 200, "{checked}");
    }
}
