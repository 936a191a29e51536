//! The LALR(1) automaton: the LR(0) states, with lookaheads by the method of DeRemer and Pennello.
//!
//! Lookaheads are worked out for each *goto*, a transition on a rule. A goto *reads* the tokens
//! that can be shifted after it, past any rules that can be empty. It *includes* what follows the
//! goto of a rule that it ends. The lookaheads of a reduction are what follows each goto that it
//! can lead to.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

use super::bnf::{ACCEPT, Bnf, Item, Nonterminal, ProductionId, Symbol};
use super::sets::{END, TokenSet};
use super::state::{LrState, LrStateId, Reduction, START};
use crate::id::{IdSlice, id_type};
use crate::limits::{Budget, Exhausted};

/// Whose lookaheads are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookaheads {
    /// Exactly those of the canonical automaton, merged. The tests check the method by these.
    #[cfg(test)]
    Textbook,
    /// Lark has a few more, since it also follows the items of a rule that were begun in an
    /// earlier state.
    Lark,
}

id_type! {
    /// A transition on a rule.
    struct GotoId;
}

#[derive(Clone, Copy)]
struct Goto {
    from: LrStateId,
    rule: Nonterminal,
    to: LrStateId,
}

/// A reduction in some state, and a goto that it can lead to.
struct Lookback {
    state: LrStateId,
    production: ProductionId,
    goto: GotoId,
}

/// For each goto, those that get all of its tokens.
type Edges = IndexVec<GotoId, Vec<GotoId>>;

/// How tokens flow from goto to goto, and on to the reductions.
struct Relations<'a> {
    bnf: &'a Bnf,
    states: &'a IdSlice<LrStateId, LrState>,
    goto_ids: HashMap<(LrStateId, Symbol), GotoId>,
    readers: Edges,
    includers: Edges,
    lookbacks: Vec<Lookback>,
}

pub(super) fn build(
    bnf: &Bnf,
    lookaheads: Lookaheads,
    budget: &mut Budget,
) -> Result<IndexVec<LrStateId, LrState>, Exhausted> {
    let mut states = lr0(bnf, budget)?;
    let gotos = gotos(&states);
    let mut relations = Relations::new(bnf, &states, &gotos);
    let mut follow: IndexVec<GotoId, TokenSet> = IndexVec::new();
    for (id, &goto) in gotos.iter_enumerated() {
        follow.push(direct_reads(bnf, &states, goto));
        relations.add_reads(id, goto);
        for item in bnf.start_items(goto.rule) {
            relations.follow_item(id, goto.from, item, budget)?;
        }
        if lookaheads == Lookaheads::Lark {
            for &item in &states[goto.from].kernel {
                if bnf.rule_of(item.production) == goto.rule {
                    relations.follow_item(id, goto.from, item, budget)?;
                }
            }
        }
    }
    // What is read must be complete first: included tokens do not flow on to readers.
    propagate(&mut follow, &relations.readers, budget)?;
    propagate(&mut follow, &relations.includers, budget)?;
    for lookback in relations.lookbacks {
        for reduction in &mut states[lookback.state].reductions {
            if reduction.production == lookback.production {
                reduction.lookaheads.add_all(&follow[lookback.goto]);
            }
        }
    }
    Ok(states)
}

fn gotos(states: &IdSlice<LrStateId, LrState>) -> IndexVec<GotoId, Goto> {
    let mut gotos = IndexVec::new();
    for (from, state) in states.iter_enumerated() {
        for &(symbol, to) in &state.transitions {
            if let Symbol::Rule(rule) = symbol {
                gotos.push(Goto { from, rule, to });
            }
        }
    }
    gotos
}

/// The tokens that can come straight after a goto.
fn direct_reads(bnf: &Bnf, states: &IdSlice<LrStateId, LrState>, goto: Goto) -> TokenSet {
    let mut tokens = states[goto.to].shifts(bnf);
    if goto.from == START && bnf.productions[ACCEPT].symbols == [Symbol::Rule(goto.rule)] {
        tokens.add(END);
    }
    tokens
}

impl<'a> Relations<'a> {
    fn new(
        bnf: &'a Bnf,
        states: &'a IdSlice<LrStateId, LrState>,
        gotos: &IdSlice<GotoId, Goto>,
    ) -> Self {
        let goto_ids = gotos
            .iter_enumerated()
            .map(|(id, goto)| ((goto.from, Symbol::Rule(goto.rule)), id))
            .collect();
        Self {
            bnf,
            states,
            goto_ids,
            readers: index_vec![Vec::new(); gotos.len()],
            includers: index_vec![Vec::new(); gotos.len()],
            lookbacks: Vec::new(),
        }
    }

    /// A goto reads all that the next one reads, if the rule of that one can be empty.
    fn add_reads(&mut self, id: GotoId, goto: Goto) {
        for &(symbol, _) in &self.states[goto.to].transitions {
            if self.bnf.is_nullable(symbol) {
                let next = self.goto_ids[&(goto.to, symbol)];
                self.readers[next].push(id);
            }
        }
    }

    /// Walks an item of the rule of `goto` to its end, from the state that the goto leaves.
    fn follow_item(
        &mut self,
        goto: GotoId,
        from: LrStateId,
        item: Item,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let rest = self.bnf.rest(item);
        budget.spend(16 * (1 + rest.len()))?;
        budget.allocate(48)?;
        // From this position on, a symbol can be the last that matches anything.
        let tail = rest
            .iter()
            .rposition(|&symbol| !self.bnf.is_nullable(symbol))
            .unwrap_or(0);
        let mut state = from;
        for (position, &symbol) in rest.iter().enumerate() {
            if position >= tail
                && let Some(&inner) = self.goto_ids.get(&(state, symbol))
            {
                self.includers[goto].push(inner);
            }
            state = self.states[state]
                .after(symbol)
                .expect("a state has a transition for each of its items");
        }
        if item.dot == 0 {
            self.lookbacks.push(Lookback {
                state,
                production: item.production,
                goto,
            });
        }
        Ok(())
    }
}

/// Gives the tokens of each set to all the sets that its edges lead to.
fn propagate(
    sets: &mut IdSlice<GotoId, TokenSet>,
    edges: &Edges,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    // A set that is not in the queue has given all its tokens to its neighbours.
    let mut queue: VecDeque<GotoId> = sets.indices().collect();
    let mut is_queued: IndexVec<GotoId, bool> = index_vec![true; sets.len()];
    while let Some(from) = queue.pop_front() {
        is_queued[from] = false;
        budget.spend(8 * (1 + edges[from].len()))?;
        let tokens = sets[from].clone();
        for &to in &edges[from] {
            let grew = sets[to].add_all(&tokens);
            if grew && !is_queued[to] {
                is_queued[to] = true;
                queue.push_back(to);
            }
        }
    }
    Ok(())
}

/// The LR(0) states. Only the reduction that accepts has its lookahead yet.
fn lr0(bnf: &Bnf, budget: &mut Budget) -> Result<IndexVec<LrStateId, LrState>, Exhausted> {
    let mut kernels: IndexVec<LrStateId, Vec<Item>> = index_vec![vec![Item::at_start(ACCEPT)]];
    let mut ids = HashMap::new();
    let mut states: IndexVec<LrStateId, LrState> = IndexVec::new();
    // The kernels past the last state have been reached, and wait for their turn.
    while let Some(kernel) = kernels.get(states.next_idx()).cloned() {
        let Moves {
            successors,
            reductions,
        } = moves(bnf, &kernel, budget)?;
        let mut transitions = Vec::new();
        for (symbol, mut successor) in successors {
            successor.sort_unstable();
            budget.allocate(24)?;
            if !ids.contains_key(&successor) {
                budget.allocate(3 * size_of_val(&successor[..]))?;
                let id = kernels.push(successor.clone());
                ids.insert(successor.clone(), id);
            }
            transitions.push((symbol, ids[&successor]));
        }
        budget.check_states(kernels.len())?;
        states.push(LrState {
            kernel,
            transitions,
            reductions,
        });
    }
    Ok(states)
}

/// What the items of one LR(0) state can do.
#[derive(Default)]
struct Moves {
    /// The kernel that each symbol leads to.
    successors: BTreeMap<Symbol, Vec<Item>>,
    reductions: Vec<Reduction>,
}

fn moves(bnf: &Bnf, kernel: &[Item], budget: &mut Budget) -> Result<Moves, Exhausted> {
    let mut moves = Moves::default();
    let mut todo = kernel.to_vec();
    while let Some(item) = todo.pop() {
        budget.spend(16)?;
        let Some(&symbol) = bnf.rest(item).first() else {
            let mut lookaheads = bnf.no_tokens();
            if item.production == ACCEPT {
                lookaheads.add(END);
            }
            moves.reductions.push(Reduction {
                production: item.production,
                lookaheads,
            });
            continue;
        };
        let successor = moves.successors.entry(symbol).or_default();
        // The first item that waits for a rule brings that rule into the closure.
        if let Symbol::Rule(rule) = symbol
            && successor.is_empty()
        {
            todo.extend(bnf.start_items(rule));
        }
        successor.push(item.advanced());
    }
    Ok(moves)
}
