//! Knuth's LR(1) automaton, built as far as it is visited.

use std::collections::BTreeMap;
use std::rc::Rc;

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::bnf::{ACCEPT, Bnf, Item, Nonterminal, Symbol};
use super::sets::{END, TokenSet};
use super::state::{LrState, LrStateId, Reduction};
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

id_type! {
    /// A set of lookaheads. Each is stored once, which makes kernels cheap to hash and compare.
    struct SetId;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Lr1Item {
    item: Item,
    lookaheads: SetId,
}

type Kernel = Rc<[Lr1Item]>;

/// A rule that another can begin with, and what follows it there.
struct LeftCorner {
    rule: Nonterminal,
    followers: TokenSet,
    /// Whether it can also be all of the other, and so be followed by what follows that.
    is_last: bool,
}

pub(crate) struct Canonical {
    corners: IndexVec<Nonterminal, Vec<LeftCorner>>,
    kernels: IndexVec<LrStateId, Kernel>,
    state_ids: HashMap<Kernel, LrStateId>,
    /// Nothing for a state that has been reached, but not asked for.
    states: IndexVec<LrStateId, Option<Rc<LrState>>>,
    sets: IndexVec<SetId, TokenSet>,
    set_ids: HashMap<TokenSet, SetId>,
}

impl Canonical {
    pub(super) fn new(bnf: &Bnf) -> Self {
        let mut automaton = Self {
            corners: left_corners(bnf),
            kernels: IndexVec::new(),
            state_ids: HashMap::new(),
            states: IndexVec::new(),
            sets: IndexVec::new(),
            set_ids: HashMap::new(),
        };
        let mut end = bnf.no_tokens();
        end.add(END);
        let start = Lr1Item {
            item: Item::at_start(ACCEPT),
            lookaheads: automaton.intern_set(end),
        };
        automaton.intern_kernel(&[start]);
        automaton
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn state(
        &mut self,
        bnf: &Bnf,
        id: LrStateId,
        budget: &mut Budget,
    ) -> Result<Rc<LrState>, Exhausted> {
        if let Some(known) = &self.states[id] {
            return Ok(known.clone());
        }
        let kernel = self.kernels[id].clone();
        let state = Rc::new(self.build(bnf, &kernel, budget)?);
        self.states[id] = Some(state.clone());
        Ok(state)
    }

    fn build(
        &mut self,
        bnf: &Bnf,
        kernel: &[Lr1Item],
        budget: &mut Budget,
    ) -> Result<LrState, Exhausted> {
        let mut items = kernel.to_vec();
        for (rule, lookaheads) in self.closure(bnf, kernel) {
            let lookaheads = self.intern_set(lookaheads);
            items.extend(
                bnf.start_items(rule)
                    .map(|item| Lr1Item { item, lookaheads }),
            );
        }
        budget.spend(256 + 32 * items.len())?;

        let mut successors: BTreeMap<Symbol, Vec<Lr1Item>> = BTreeMap::new();
        let mut reductions = Vec::new();
        for Lr1Item { item, lookaheads } in items {
            match bnf.rest(item).first() {
                Some(&symbol) => successors.entry(symbol).or_default().push(Lr1Item {
                    item: item.advanced(),
                    lookaheads,
                }),
                None => reductions.push(Reduction {
                    production: item.production,
                    lookaheads: self.sets[lookaheads].clone(),
                }),
            }
        }
        let mut transitions = Vec::new();
        for (symbol, mut successor) in successors {
            successor.sort_unstable();
            transitions.push((symbol, self.intern_kernel(&successor)));
        }
        Ok(LrState {
            kernel: kernel.iter().map(|own| own.item).collect(),
            transitions,
            reductions,
        })
    }

    /// The rules that may begin in a state, each with the tokens that may follow it.
    fn closure(&self, bnf: &Bnf, kernel: &[Lr1Item]) -> BTreeMap<Nonterminal, TokenSet> {
        let mut closure = BTreeMap::new();
        for &Lr1Item { item, lookaheads } in kernel {
            if let [Symbol::Rule(rule), rest @ ..] = bnf.rest(item) {
                let followers = closure.entry(*rule).or_insert_with(|| bnf.no_tokens());
                let is_last = bnf.add_first(rest, followers);
                if is_last {
                    followers.add_all(&self.sets[lookaheads]);
                }
            }
        }
        // A rule of the closure that is not in `todo` has passed its followers on to its corners.
        let mut todo: Vec<Nonterminal> = closure.keys().copied().collect();
        while let Some(rule) = todo.pop() {
            let inherited = closure[&rule].clone();
            for corner in &self.corners[rule] {
                let mut grew = !closure.contains_key(&corner.rule);
                let followers = closure
                    .entry(corner.rule)
                    .or_insert_with(|| bnf.no_tokens());
                grew |= followers.add_all(&corner.followers);
                if corner.is_last {
                    grew |= followers.add_all(&inherited);
                }
                if grew && !todo.contains(&corner.rule) {
                    todo.push(corner.rule);
                }
            }
        }
        closure
    }

    fn intern_set(&mut self, set: TokenSet) -> SetId {
        let entry = self.set_ids.entry(set);
        *entry.or_insert_with_key(|set| self.sets.push(set.clone()))
    }

    fn intern_kernel(&mut self, kernel: &[Lr1Item]) -> LrStateId {
        if let Some(&known) = self.state_ids.get(kernel) {
            return known;
        }
        let kernel = Kernel::from(kernel);
        let id = self.kernels.push(kernel.clone());
        self.state_ids.insert(kernel, id);
        self.states.push(None);
        id
    }
}

/// For each rule, the rules that it can begin with. With these a closure goes from rule to rule,
/// and need not look at every production.
fn left_corners(bnf: &Bnf) -> IndexVec<Nonterminal, Vec<LeftCorner>> {
    let mut all: IndexVec<Nonterminal, Vec<LeftCorner>> = IndexVec::new();
    all.resize_with(bnf.rule_count(), Vec::new);
    for production in &bnf.productions {
        let [Symbol::Rule(rule), ref rest @ ..] = production.symbols[..] else {
            continue;
        };
        let corners = &mut all[production.rule];
        let known = corners.iter().position(|corner| corner.rule == rule);
        let position = known.unwrap_or(corners.len());
        if known.is_none() {
            corners.push(LeftCorner {
                rule,
                followers: bnf.no_tokens(),
                is_last: false,
            });
        }
        let corner = &mut corners[position];
        corner.is_last |= bnf.add_first(rest, &mut corner.followers);
    }
    all
}
