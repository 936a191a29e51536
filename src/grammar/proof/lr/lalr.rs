//! The LALR(1) automaton: the LR(0) states, with lookaheads by the method of DeRemer and Pennello.
//!
//! Lookaheads are worked out for each *goto*, a transition on a rule. A goto *reads* the tokens
//! that can be shifted after it, past any rules that can be empty. It *includes* what follows the
//! goto of a rule that it ends. The lookaheads of a reduction are what follows each goto that it
//! can lead to.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::{ACCEPT, Bnf, END, Item, Nonterminal, START, State, StateId, Symbol, TokenSet};
use crate::limits::{Budget, Exhausted};

pub(super) fn build(
    bnf: &Bnf,
    as_lark: bool,
    budget: &mut Budget,
) -> Result<Vec<State>, Exhausted> {
    let mut states = lr0(bnf, budget)?;
    let mut gotos: Vec<(StateId, Nonterminal, StateId)> = Vec::new();
    for (from, state) in states.iter().enumerate() {
        for &(symbol, to) in &state.transitions {
            if let Symbol::Rule(rule) = symbol {
                gotos.push((from, rule, to));
            }
        }
    }
    let numbers: HashMap<(StateId, Symbol), usize> = gotos
        .iter()
        .enumerate()
        .map(|(number, &(from, rule, _))| ((from, Symbol::Rule(rule)), number))
        .collect();

    // `readers[g]` and `includers[g]` are the gotos that get all the tokens of `g`.
    let (mut readers, mut includers) =
        (vec![Vec::new(); gotos.len()], vec![Vec::new(); gotos.len()]);
    let (mut follow, mut lookbacks) = (Vec::new(), Vec::new());
    for (number, &(from, rule, to)) in gotos.iter().enumerate() {
        let mut read = states[to].shifts(bnf);
        if from == START && bnf.productions[ACCEPT].symbols == [Symbol::Rule(rule)] {
            read.add(END);
        }
        follow.push(read);
        for &(symbol, _) in states[to]
            .transitions
            .iter()
            .filter(|transition| bnf.is_nullable(transition.0))
        {
            readers[numbers[&(to, symbol)]].push(number);
        }
        let mut items: Vec<Item> = bnf.of_rule[rule]
            .iter()
            .map(|&production| Item { production, dot: 0 })
            .collect();
        if as_lark {
            items.extend(
                states[from]
                    .kernel
                    .iter()
                    .filter(|item| bnf.productions[item.production].rule == rule),
            );
        }
        for item in items {
            let (rest, mut state) = (bnf.rest(item), from);
            budget.spend(16 * (1 + rest.len()))?;
            budget.allocate(48)?;
            let last = rest
                .iter()
                .rposition(|&symbol| !bnf.is_nullable(symbol))
                .unwrap_or(0);
            for (position, &symbol) in rest.iter().enumerate() {
                if position >= last {
                    includers[number].extend(numbers.get(&(state, symbol)));
                }
                state = states[state]
                    .after(symbol)
                    .expect("a state has a transition for each of its items");
            }
            if item.dot == 0 {
                lookbacks.push((state, item.production, number));
            }
        }
    }
    spread(&mut follow, &readers, budget)?;
    spread(&mut follow, &includers, budget)?;
    for (state, production, goto) in lookbacks {
        for (_, tokens) in states[state]
            .reductions
            .iter_mut()
            .filter(|reduction| reduction.0 == production)
        {
            tokens.add_all(&follow[goto]);
        }
    }
    Ok(states)
}

/// Gives the tokens of each set to all the sets that its edges lead to.
fn spread(
    sets: &mut [TokenSet],
    edges: &[Vec<usize>],
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut todo: std::collections::VecDeque<usize> = (0..sets.len()).collect();
    let mut waits = vec![true; sets.len()];
    while let Some(from) = todo.pop_front() {
        waits[from] = false;
        budget.spend(8 * (1 + edges[from].len()))?;
        let tokens = sets[from].clone();
        for &to in &edges[from] {
            if sets[to].add_all(&tokens) && !waits[to] {
                waits[to] = true;
                todo.push_back(to);
            }
        }
    }
    Ok(())
}

/// The LR(0) states. Only the reduction that accepts has its lookahead yet.
fn lr0(bnf: &Bnf, budget: &mut Budget) -> Result<Vec<State>, Exhausted> {
    let mut kernels = vec![vec![Item {
        production: ACCEPT,
        dot: 0,
    }]];
    let (mut numbers, mut states) = (HashMap::new(), Vec::new());
    while let Some(kernel) = kernels.get(states.len()).cloned() {
        let mut successors: BTreeMap<Symbol, Vec<Item>> = BTreeMap::new();
        let (mut todo, mut reductions) = (kernel.clone(), Vec::new());
        while let Some(item) = todo.pop() {
            budget.spend(16)?;
            let Some(&symbol) = bnf.rest(item).first() else {
                let mut tokens = TokenSet::new(bnf.tokens);
                if item.production == ACCEPT {
                    tokens.add(END);
                }
                reductions.push((item.production, tokens));
                continue;
            };
            let successor = successors.entry(symbol).or_default();
            if let (Symbol::Rule(rule), true) = (symbol, successor.is_empty()) {
                todo.extend(
                    bnf.of_rule[rule]
                        .iter()
                        .map(|&production| Item { production, dot: 0 }),
                );
            }
            successor.push(Item {
                dot: item.dot + 1,
                ..item
            });
        }
        let mut transitions = Vec::new();
        for (symbol, mut successor) in successors {
            successor.sort_unstable();
            budget.allocate(24)?;
            if !numbers.contains_key(&successor) {
                budget.allocate(3 * size_of_val(&successor[..]))?;
                numbers.insert(successor.clone(), kernels.len());
                kernels.push(successor.clone());
            }
            transitions.push((symbol, numbers[&successor]));
        }
        budget.check_states(kernels.len())?;
        states.push(State {
            kernel,
            transitions,
            reductions,
        });
    }
    Ok(states)
}
