//! From rules to plain productions, step for step as Lark and tree-sitter do it.
//!
//! Both write out choices and options, and give each repeat a helper rule. The two sides share one
//! numbering of rules, so that their productions can be compared.

use hashbrown::{HashMap, HashSet};

use super::vocabulary::Vocabulary;
use crate::grammar::model::shape::{Form, Ordered, Rank};
use crate::grammar::model::{Grammar, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing};
use crate::grammar::proof::lr::{Bnf, Nonterminal, Production, Symbol};
use crate::limits::{Budget, Exhausted};

/// How many productions one side may have.
const MAX_PRODUCTIONS: usize = 100_000;

/// From this count on, Lark builds `x ~ n..m` from helper rules, which are not modelled.
const MAX_TIMES: u32 = 50;

/// The rule of the production that accepts.
const ROOT: Nonterminal = 0;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Step {
    pub(super) symbol: Symbol,
    pub(super) rank: Rank,
}

type Steps = Vec<Step>;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct FlatRule {
    /// In order, and each once. Empty if this side does not use the rule.
    pub(super) productions: Vec<Steps>,
    pub(super) priority: i32,
    /// Whether it is the helper of a repeat.
    pub(super) is_repeat: bool,
}

/// One side, as its generator sees it.
pub(super) struct Flat {
    pub(super) rules: Vec<FlatRule>,
    /// The written rule that each rule is, or is a part of.
    pub(super) owners: Vec<RuleId>,
    pub(super) bnf: Bnf,
    /// For each production of `bnf`, its place among those of its rule.
    places: Vec<usize>,
    pub(super) extra_rules: Vec<Nonterminal>,
    pub(super) precedences: Vec<Vec<Ordered<Nonterminal>>>,
}

impl Flat {
    pub(super) fn steps(&self, production: usize) -> &[Step] {
        &self.rules[self.bnf.productions[production].rule].productions[self.places[production]]
    }
}

/// What a rule is known by on both sides.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Written {
        side: usize,
        rule: RuleId,
    },
    /// What is repeated, and how many repeats of the same side had that before.
    Repeat(Vec<Steps>, usize),
}

pub(super) fn flatten(
    vocabulary: &Vocabulary,
    pairing: &Pairing,
    entries: [RuleId; 2],
    budget: &mut Budget,
) -> Result<[Flat; 2], Exhausted> {
    let mut numbers = HashMap::new();
    let mut of_side = |side: usize| {
        let flattener = Flattener {
            vocabulary,
            pairing,
            side,
            grammar: vocabulary.sides[side],
            numbers: &mut numbers,
            budget: &mut *budget,
            rules: HashMap::new(),
            repeats: HashMap::new(),
            todo: Vec::new(),
            owner: entries[side],
        };
        flattener.run()
    };
    Ok([of_side(OLD)?, of_side(NEW)?])
}

struct Flattener<'f, 'a> {
    vocabulary: &'f Vocabulary<'a>,
    pairing: &'f Pairing,
    side: usize,
    grammar: &'a Grammar,
    numbers: &'f mut HashMap<Key, Nonterminal>,
    budget: &'f mut Budget,
    /// The rules so far, each with its owner.
    rules: HashMap<Nonterminal, (FlatRule, RuleId)>,
    repeats: HashMap<&'a Form, Nonterminal>,
    todo: Vec<RuleId>,
    /// The rule that is being flattened.
    owner: RuleId,
}

impl<'a> Flattener<'_, 'a> {
    fn run(mut self) -> Result<Flat, Exhausted> {
        let entry = self.owner;
        let root = FlatRule {
            productions: vec![vec![plain(self.symbol(entry))]],
            ..FlatRule::default()
        };
        self.rules.insert(ROOT, (root, entry));
        let extra_rules = self.vocabulary.extra_rules(self.side);
        self.todo.extend(extra_rules);
        let extra_rules: Vec<Nonterminal> =
            extra_rules.iter().map(|&rule| self.number(rule)).collect();
        while let Some(rule) = self.todo.pop() {
            self.define(rule)?;
        }
        let mut precedences = Vec::new();
        for list in &self.grammar.directives.precedences {
            // tree-sitter drops a list that names an unused rule.
            let member = |member: &Ordered<String>| match member {
                Ordered::Precedence(name) => Some(Ordered::Precedence(name.clone())),
                Ordered::Rule(name) => {
                    let rule = self
                        .grammar
                        .find(name)
                        .filter(|&rule| self.vocabulary.is_used(self.side, rule))?;
                    Some(Ordered::Rule(self.number(rule)))
                }
            };
            precedences.extend(list.iter().map(member).collect::<Option<Vec<_>>>());
        }
        self.inline(entry)?;

        let count = self.numbers.len() + 1;
        let (mut rules, mut owners) = (vec![FlatRule::default(); count], vec![entry; count]);
        for (number, (rule, owner)) in self.rules {
            (rules[number], owners[number]) = (rule, owner);
        }
        let (mut productions, mut places) = (Vec::new(), Vec::new());
        for (number, rule) in rules.iter_mut().enumerate() {
            rule.productions.sort();
            rule.productions.dedup();
            for (place, steps) in rule.productions.iter().enumerate() {
                productions.push(Production {
                    rule: number,
                    symbols: steps.iter().map(|step| step.symbol).collect(),
                });
                places.push(place);
            }
        }
        let bnf = Bnf::new(self.vocabulary.len(), count, productions);
        Ok(Flat {
            rules,
            owners,
            bnf,
            places,
            extra_rules,
            precedences,
        })
    }

    fn number_of(&mut self, key: Key) -> Nonterminal {
        let next = self.numbers.len() + 1;
        *self.numbers.entry(key).or_insert(next)
    }

    fn number(&mut self, rule: RuleId) -> Nonterminal {
        let (side, rule) = self
            .pairing
            .pair(self.side, rule)
            .map_or((self.side, rule), |pair| (OLD, pair));
        self.number_of(Key::Written { side, rule })
    }

    fn symbol(&mut self, rule: RuleId) -> Symbol {
        if let Some(token) = self.vocabulary.token(self.side, &Form::Rule(rule)) {
            return Symbol::Token(token);
        }
        self.todo.push(rule);
        Symbol::Rule(self.number(rule))
    }

    fn define(&mut self, rule: RuleId) -> Result<(), Exhausted> {
        let number = self.number(rule);
        let Some(shape) = self.grammar.rules[rule]
            .shape
            .as_deref()
            .filter(|_| !self.rules.contains_key(&number))
        else {
            return Ok(());
        };
        self.owner = rule;
        let flat = match &shape.form {
            // A hidden rule of tree-sitter that is just a repeat is its own helper.
            Form::Repeat(body) if shape.is_hidden => {
                let once = self.expand(body, &Rank::default(), true)?;
                self.repeat_rule(number, once)
            }
            form => {
                let productions = self.expand(form, &Rank::default(), true)?;
                FlatRule {
                    productions,
                    priority: shape.priority,
                    is_repeat: false,
                }
            }
        };
        self.rules.insert(number, (flat, rule));
        self.check_size(
            self.rules
                .values()
                .map(|(rule, _)| rule.productions.len())
                .sum(),
        )
    }

    /// Lark repeats by `R = x | R x`, and tree-sitter by `R = x | R R`.
    fn repeat_rule(&self, number: Nonterminal, once: Vec<Steps>) -> FlatRule {
        let own = [plain(Symbol::Rule(number))];
        let more: Vec<Steps> = match self.vocabulary.is_lark() {
            true => once
                .iter()
                .map(|steps| [&own[..], steps].concat())
                .collect(),
            false => vec![[own.clone(), own].concat()],
        };
        FlatRule {
            productions: [once, more].concat(),
            priority: 0,
            is_repeat: true,
        }
    }

    fn check_size(&mut self, productions: usize) -> Result<(), Exhausted> {
        if productions > MAX_PRODUCTIONS {
            return Err(Exhausted::Other(format!(
                "written out, the grammar has more than {MAX_PRODUCTIONS} productions"
            )));
        }
        Ok(())
    }

    /// The productions of a form that lies within `outer`. `at_end` says whether nothing is written
    /// after it.
    fn expand(
        &mut self,
        form: &'a Form,
        outer: &Rank,
        at_end: bool,
    ) -> Result<Vec<Steps>, Exhausted> {
        let single = |symbol| {
            vec![vec![Step {
                symbol,
                rank: outer.clone(),
            }]]
        };
        let mut all = Vec::new();
        match form {
            Form::Rule(rule) => all = single(self.symbol(*rule)),
            Form::Token(..) | Form::Text(_) => {
                all = self
                    .vocabulary
                    .token(self.side, form)
                    .map(|token| single(Symbol::Token(token)))
                    .unwrap_or_default();
            }
            Form::Repeat(body) => all = single(Symbol::Rule(self.repeat(body)?)),
            Form::Marked(_, inner) => all = self.expand(inner, outer, at_end)?,
            Form::Alt(choices) => {
                for choice in choices {
                    all.extend(self.expand(choice, outer, at_end)?);
                    self.check_size(all.len())?;
                }
            }
            Form::Seq(items) => {
                all.push(Steps::new());
                for (position, item) in items.iter().enumerate() {
                    let next = self.expand(item, outer, at_end && position + 1 == items.len())?;
                    all = self.product(&all, &next)?;
                }
            }
            Form::Times(_, _, MAX_TIMES..) => {
                return Err(Exhausted::Other(format!(
                    "a count of {MAX_TIMES} or more is not modelled"
                )));
            }
            Form::Times(body, min, max) => {
                let (once, mut repeated) = (self.expand(body, outer, at_end)?, vec![Steps::new()]);
                for count in 0..=*max {
                    if count > 0 {
                        repeated = self.product(&repeated, &once)?;
                    }
                    if count >= *min {
                        all.extend(repeated.iter().cloned());
                    }
                }
            }
            Form::Ranked(rank, inner) => {
                let within = Rank {
                    precedence: rank.precedence.clone().or(outer.precedence.clone()),
                    associativity: rank.associativity.or(outer.associativity),
                    reserved: rank.reserved.clone().or(outer.reserved.clone()),
                };
                all = self.expand(inner, &within, at_end)?;
                // A step's precedence holds after its symbol, which for the last is outside again.
                for last in all
                    .iter_mut()
                    .filter_map(|steps| steps.last_mut())
                    .filter(|_| !at_end)
                {
                    if rank.precedence.is_some() {
                        last.rank.precedence.clone_from(&outer.precedence);
                    }
                    if rank.associativity.is_some() {
                        last.rank.associativity = outer.associativity;
                    }
                }
            }
        }
        Ok(all)
    }

    fn product(&mut self, firsts: &[Steps], seconds: &[Steps]) -> Result<Vec<Steps>, Exhausted> {
        self.check_size(firsts.len().saturating_mul(seconds.len()))?;
        let mut all = Vec::new();
        for first in firsts {
            for second in seconds {
                self.budget.spend(16 + 4 * (first.len() + second.len()))?;
                all.push([&first[..], second].concat());
            }
        }
        Ok(all)
    }

    fn repeat(&mut self, body: &'a Form) -> Result<Nonterminal, Exhausted> {
        if let Some(&known) = self.repeats.get(body) {
            return Ok(known);
        }
        let mut once = self.expand(body, &Rank::default(), true)?;
        once.sort();
        once.dedup();
        let (mut earlier, mut number) = (0, ROOT);
        while self.rules.contains_key(&number) {
            number = self.number_of(Key::Repeat(once.clone(), earlier));
            earlier += 1;
        }
        self.rules
            .insert(number, (self.repeat_rule(number, once), self.owner));
        self.repeats.insert(body, number);
        Ok(number)
    }

    /// Puts the productions of tree-sitter's `inline` rules in the place of each mention.
    fn inline(&mut self, entry: RuleId) -> Result<(), Exhausted> {
        let named = self
            .grammar
            .directives
            .inline
            .iter()
            .filter_map(|name| self.grammar.find(name));
        let named: HashSet<RuleId> = named.filter(|&rule| rule != entry).collect();
        let is_inlined =
            |(rule, owner): &(FlatRule, RuleId)| named.contains(owner) && !rule.is_repeat;
        let inlined: HashMap<Symbol, Vec<Steps>> =
            (self.rules.extract_if(|_, rule| is_inlined(rule)))
                .map(|(number, (rule, _))| (Symbol::Rule(number), rule.productions))
                .collect();
        let mut total = 0;
        for number in self.rules.keys().copied().collect::<Vec<_>>() {
            let (mut todo, mut done) = (self.rules[&number].0.productions.clone(), Vec::new());
            while let Some(steps) = todo.pop() {
                self.budget.spend(16 + 8 * steps.len())?;
                self.check_size(total + todo.len() + done.len())?;
                let Some(position) = steps
                    .iter()
                    .position(|step| inlined.contains_key(&step.symbol))
                else {
                    done.push(steps);
                    continue;
                };
                let mention = &steps[position];
                for mut inner in inlined[&mention.symbol].iter().cloned() {
                    if let Some(Step { rank, .. }) = inner.last_mut() {
                        rank.precedence =
                            rank.precedence.take().or(mention.rank.precedence.clone());
                        rank.associativity = rank.associativity.or(mention.rank.associativity);
                    }
                    todo.push([&steps[..position], &inner, &steps[position + 1..]].concat());
                }
            }
            total += done.len();
            self.rules
                .entry(number)
                .and_modify(|(rule, _)| rule.productions = done);
        }
        Ok(())
    }
}

fn plain(symbol: Symbol) -> Step {
    Step {
        symbol,
        rank: Rank::default(),
    }
}
