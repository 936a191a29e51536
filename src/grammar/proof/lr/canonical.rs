//! Knuth's LR(1) automaton, built as far as it is visited.

use std::collections::BTreeMap;
use std::rc::Rc;

use hashbrown::HashMap;

use super::{ACCEPT, Bnf, END, Item, Nonterminal, State, StateId, Symbol, TokenSet};
use crate::limits::{Budget, Exhausted};

/// Items, each with the number of its set of lookaheads.
type Kernel = Rc<[(Item, usize)]>;

/// A rule that another can begin with, and what follows it there.
struct Corner {
    rule: Nonterminal,
    followers: TokenSet,
    /// Whether it can also be all of the other, and so be followed by what follows that.
    is_last: bool,
}

pub(crate) struct Canonical {
    corners: Vec<Vec<Corner>>,
    kernels: Vec<Kernel>,
    numbers: HashMap<Kernel, StateId>,
    states: Vec<Option<Rc<State>>>,
    sets: Vec<TokenSet>,
    set_numbers: HashMap<TokenSet, usize>,
}

impl Canonical {
    pub(super) fn new(bnf: &Bnf) -> Self {
        let mut corners: Vec<Vec<Corner>> = bnf.of_rule.iter().map(|_| Vec::new()).collect();
        for production in &bnf.productions {
            let [Symbol::Rule(rule), ref rest @ ..] = production.symbols[..] else {
                continue;
            };
            let own = &mut corners[production.rule];
            let position = own
                .iter()
                .position(|corner| corner.rule == rule)
                .unwrap_or_else(|| {
                    own.push(Corner {
                        rule,
                        followers: TokenSet::new(bnf.tokens),
                        is_last: false,
                    });
                    own.len() - 1
                });
            own[position].is_last |= bnf.add_first(rest, &mut own[position].followers);
        }
        let mut automaton = Self {
            corners,
            kernels: Vec::new(),
            numbers: HashMap::new(),
            states: Vec::new(),
            sets: Vec::new(),
            set_numbers: HashMap::new(),
        };
        let mut end = TokenSet::new(bnf.tokens);
        end.add(END);
        let end = automaton.set_number(end);
        automaton.number(&[(
            Item {
                production: ACCEPT,
                dot: 0,
            },
            end,
        )]);
        automaton
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn state(
        &mut self,
        bnf: &Bnf,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Rc<State>, Exhausted> {
        if let Some(known) = &self.states[state] {
            return Ok(known.clone());
        }
        let kernel = self.kernels[state].clone();
        let mut items = kernel.to_vec();
        for (rule, lookaheads) in self.closure(bnf, &kernel) {
            let lookaheads = self.set_number(lookaheads);
            items.extend(
                bnf.of_rule[rule]
                    .iter()
                    .map(|&production| (Item { production, dot: 0 }, lookaheads)),
            );
        }
        budget.spend(256 + 32 * items.len())?;
        let mut successors: BTreeMap<Symbol, Vec<(Item, usize)>> = BTreeMap::new();
        let mut reductions = Vec::new();
        for (item, lookaheads) in items {
            match bnf.rest(item).first() {
                Some(&symbol) => successors.entry(symbol).or_default().push((
                    Item {
                        dot: item.dot + 1,
                        ..item
                    },
                    lookaheads,
                )),
                None => reductions.push((item.production, self.sets[lookaheads].clone())),
            }
        }
        let mut transitions = Vec::new();
        for (symbol, mut successor) in successors {
            successor.sort_unstable();
            transitions.push((symbol, self.number(&successor)));
        }
        let built = Rc::new(State {
            kernel: kernel.iter().map(|entry| entry.0).collect(),
            transitions,
            reductions,
        });
        self.states[state] = Some(built.clone());
        Ok(built)
    }

    /// The rules that may begin in a state, each with the tokens that may follow it.
    fn closure(&self, bnf: &Bnf, kernel: &[(Item, usize)]) -> BTreeMap<Nonterminal, TokenSet> {
        let mut closure = BTreeMap::new();
        for &(item, lookaheads) in kernel {
            if let [Symbol::Rule(rule), rest @ ..] = bnf.rest(item) {
                let followers = closure
                    .entry(*rule)
                    .or_insert_with(|| TokenSet::new(bnf.tokens));
                if bnf.add_first(rest, followers) {
                    followers.add_all(&self.sets[lookaheads]);
                }
            }
        }
        let mut todo: Vec<Nonterminal> = closure.keys().copied().collect();
        while let Some(rule) = todo.pop() {
            let inherited = closure[&rule].clone();
            for corner in &self.corners[rule] {
                let mut grew = !closure.contains_key(&corner.rule);
                let followers = closure
                    .entry(corner.rule)
                    .or_insert_with(|| TokenSet::new(bnf.tokens));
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

    fn set_number(&mut self, set: TokenSet) -> usize {
        *self.set_numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn number(&mut self, kernel: &[(Item, usize)]) -> StateId {
        if let Some(&known) = self.numbers.get(kernel) {
            return known;
        }
        let kernel = Kernel::from(kernel);
        self.numbers.insert(kernel.clone(), self.kernels.len());
        self.kernels.push(kernel);
        self.states.push(None);
        self.kernels.len() - 1
    }
}
