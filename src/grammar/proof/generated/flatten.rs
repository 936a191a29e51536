//! From rules to plain productions, step for step as Lark and tree-sitter do it.
//!
//! Both write out choices and options, and give each repeat a helper rule. The two sides share one
//! numbering of rules, so that their productions can be compared.

use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

use super::flat::{Flat, FlatRule, RankedSymbol, Rhs};
use super::vocabulary::Vocabulary;
use crate::grammar::model::shape::{Form, Ordered, Rank};
use crate::grammar::model::{Grammar, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing};
use crate::grammar::proof::lr::{Nonterminal, Symbol};
use crate::limits::{Budget, Exhausted};

/// How many productions one side may have.
const MAX_PRODUCTIONS: usize = 100_000;

/// From this count on, Lark builds `x ~ n..m` from helper rules, which are not modelled.
const MAX_TIMES: u32 = 50;

/// The rule of the production that accepts.
const ROOT: Nonterminal = Nonterminal::new(0);

/// What a rule is known by on both sides.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// A rule with a partner goes by the old one of the two.
    Written { side: usize, rule: RuleId },
    /// What is repeated, and how many repeats of the same side had that before.
    Repeat { once: Vec<Rhs>, earlier: usize },
}

/// A rule, and the written rule that it is or is a part of.
struct OwnedRule {
    rule: FlatRule,
    owner: RuleId,
}

/// Where a form stands in its rule.
#[derive(Clone, Copy)]
struct Surroundings<'r> {
    /// The precedence and associativity around it.
    rank: &'r Rank,
    /// Whether nothing is written after it.
    is_at_end: bool,
}

pub(super) fn flatten(
    vocabulary: &Vocabulary,
    pairing: &Pairing,
    entries: [RuleId; 2],
    budget: &mut Budget,
) -> Result<[Flat; 2], Exhausted> {
    let mut ids = HashMap::new();
    let mut of_side = |side: usize| {
        let flattener = Flattener {
            vocabulary,
            pairing,
            side,
            grammar: vocabulary.sides[side],
            ids: &mut ids,
            budget: &mut *budget,
            rules: HashMap::new(),
            repeats: HashMap::new(),
            todo: Vec::new(),
            owner: entries[side],
        };
        flattener.run(entries[side])
    };
    Ok([of_side(OLD)?, of_side(NEW)?])
}

struct Flattener<'f, 'a> {
    vocabulary: &'f Vocabulary<'a>,
    pairing: &'f Pairing,
    side: usize,
    grammar: &'a Grammar,
    /// The numbering that the sides share. It leaves out [`ROOT`].
    ids: &'f mut HashMap<Key, Nonterminal>,
    budget: &'f mut Budget,
    /// The rules of this side so far.
    rules: HashMap<Nonterminal, OwnedRule>,
    /// The helper for what each repeat holds. Repeats that are written alike share one.
    repeats: HashMap<&'a Form, Nonterminal>,
    /// The rules that have been mentioned, and may not be defined yet.
    todo: Vec<RuleId>,
    /// The rule that is being flattened.
    owner: RuleId,
}

impl<'a> Flattener<'_, 'a> {
    fn run(mut self, entry: RuleId) -> Result<Flat, Exhausted> {
        let root = FlatRule {
            productions: vec![vec![RankedSymbol::plain(self.mention(entry))]],
            ..FlatRule::default()
        };
        self.add(ROOT, root);
        let mut extra_rules = Vec::new();
        for &rule in self.vocabulary.extra_rules(self.side) {
            self.todo.push(rule);
            extra_rules.push(self.id(rule));
        }
        while let Some(rule) = self.todo.pop() {
            self.define(rule)?;
        }
        let precedences = self.precedences();
        self.inline(entry)?;

        let count = self.ids.len() + 1;
        let mut rules: IndexVec<Nonterminal, _> = index_vec![FlatRule::default(); count];
        let mut owners: IndexVec<Nonterminal, _> = index_vec![entry; count];
        for (id, OwnedRule { rule, owner }) in self.rules {
            rules[id] = rule;
            owners[id] = owner;
        }
        let token_count = self.vocabulary.len();
        Ok(Flat::new(
            token_count,
            rules,
            owners,
            extra_rules,
            precedences,
        ))
    }

    /// tree-sitter's lists of precedences. It drops a list that names an unused rule.
    fn precedences(&mut self) -> Vec<Vec<Ordered<Nonterminal>>> {
        let grammar = self.grammar;
        let lists = grammar.directives.precedences.iter();
        lists
            .filter_map(|list| list.iter().map(|member| self.resolve(member)).collect())
            .collect()
    }

    fn resolve(&mut self, member: &Ordered<String>) -> Option<Ordered<Nonterminal>> {
        match member {
            Ordered::Precedence(name) => Some(Ordered::Precedence(name.clone())),
            Ordered::Rule(name) => {
                let rule = self.grammar.find(name)?;
                let is_used = self.vocabulary.is_used(self.side, rule);
                is_used.then(|| Ordered::Rule(self.id(rule)))
            }
        }
    }

    fn intern(&mut self, key: Key) -> Nonterminal {
        let next = Nonterminal::new(self.ids.len() + 1);
        *self.ids.entry(key).or_insert(next)
    }

    fn id(&mut self, rule: RuleId) -> Nonterminal {
        let side = self.side;
        self.intern(match self.pairing.pair(side, rule) {
            Some(rule) => Key::Written { side: OLD, rule },
            None => Key::Written { side, rule },
        })
    }

    /// The symbol for a written rule, which is queued unless it is a token.
    fn mention(&mut self, rule: RuleId) -> Symbol {
        if let Some(token) = self.vocabulary.token(self.side, &Form::Rule(rule)) {
            return Symbol::Token(token);
        }
        self.todo.push(rule);
        Symbol::Rule(self.id(rule))
    }

    fn add(&mut self, id: Nonterminal, rule: FlatRule) {
        let owner = self.owner;
        self.rules.insert(id, OwnedRule { rule, owner });
    }

    fn define(&mut self, rule: RuleId) -> Result<(), Exhausted> {
        let id = self.id(rule);
        if self.rules.contains_key(&id) {
            return Ok(());
        }
        let Some(shape) = self.grammar.rules[rule].shape.as_deref() else {
            return Ok(());
        };
        self.owner = rule;
        let flat = match &shape.form {
            // A hidden rule of tree-sitter that is just a repeat is its own helper.
            Form::Repeat(body) if shape.is_hidden => {
                let once = self.expand_body(body)?;
                self.repeat_rule(id, once)
            }
            form => FlatRule {
                productions: self.expand_body(form)?,
                priority: shape.priority,
                is_repeat: false,
            },
        };
        self.add(id, flat);
        check_size(
            self.rules
                .values()
                .map(|own| own.rule.productions.len())
                .sum(),
        )
    }

    /// The productions of a form that is all of a rule.
    fn expand_body(&mut self, form: &'a Form) -> Result<Vec<Rhs>, Exhausted> {
        let around = Surroundings {
            rank: &Rank::default(),
            is_at_end: true,
        };
        self.expand(form, around)
    }

    /// Every string of symbols that a form stands for.
    fn expand(&mut self, form: &'a Form, around: Surroundings) -> Result<Vec<Rhs>, Exhausted> {
        let single = |symbol| {
            let rank = around.rank.clone();
            vec![vec![RankedSymbol { symbol, rank }]]
        };
        match form {
            Form::Rule(rule) => Ok(single(self.mention(*rule))),
            Form::Token(..) | Form::Text(_) => match self.vocabulary.token(self.side, form) {
                Some(token) => Ok(single(Symbol::Token(token))),
                None => Ok(Vec::new()),
            },
            Form::Repeat(body) => Ok(single(Symbol::Rule(self.repeat(body)?))),
            Form::Marked(_, inner) => self.expand(inner, around),
            Form::Times(body, min, max) => self.expand_times(body, *min, *max, around),
            Form::Ranked(rank, inner) => self.expand_ranked(rank, inner, around),
            Form::Alt(choices) => {
                let mut all = Vec::new();
                for choice in choices {
                    all.extend(self.expand(choice, around)?);
                    check_size(all.len())?;
                }
                Ok(all)
            }
            Form::Seq(items) => {
                let mut all = vec![Rhs::new()];
                for (position, item) in items.iter().enumerate() {
                    let is_at_end = around.is_at_end && position + 1 == items.len();
                    let next = self.expand(
                        item,
                        Surroundings {
                            is_at_end,
                            ..around
                        },
                    )?;
                    all = self.product(&all, &next)?;
                }
                Ok(all)
            }
        }
    }

    fn expand_times(
        &mut self,
        body: &'a Form,
        min: u32,
        max: u32,
        around: Surroundings,
    ) -> Result<Vec<Rhs>, Exhausted> {
        if max >= MAX_TIMES {
            let cause = format!("a count of {MAX_TIMES} or more is not modelled");
            return Err(Exhausted::Other(cause));
        }
        let once = self.expand(body, around)?;
        let mut repeated = vec![Rhs::new()];
        let mut all = Vec::new();
        for count in 0..=max {
            if count > 0 {
                repeated = self.product(&repeated, &once)?;
            }
            if count >= min {
                all.extend(repeated.iter().cloned());
            }
        }
        Ok(all)
    }

    fn expand_ranked(
        &mut self,
        rank: &Rank,
        inner: &'a Form,
        around: Surroundings,
    ) -> Result<Vec<Rhs>, Exhausted> {
        let outer = around.rank;
        let within = Surroundings {
            rank: &Rank {
                precedence: rank.precedence.clone().or(outer.precedence.clone()),
                associativity: rank.associativity.or(outer.associativity),
                reserved: rank.reserved.clone().or(outer.reserved.clone()),
            },
            is_at_end: around.is_at_end,
        };
        let mut all = self.expand(inner, within)?;
        if around.is_at_end {
            return Ok(all);
        }
        // A rank holds after its symbol, which for the last symbol is outside again.
        for last in all.iter_mut().filter_map(|rhs| rhs.last_mut()) {
            if rank.precedence.is_some() {
                last.rank.precedence.clone_from(&outer.precedence);
            }
            if rank.associativity.is_some() {
                last.rank.associativity = outer.associativity;
            }
        }
        Ok(all)
    }

    /// Each of `firsts` followed by each of `seconds`.
    fn product(&mut self, firsts: &[Rhs], seconds: &[Rhs]) -> Result<Vec<Rhs>, Exhausted> {
        check_size(firsts.len().saturating_mul(seconds.len()))?;
        let mut all = Vec::new();
        for first in firsts {
            for second in seconds {
                self.budget.spend(16 + 4 * (first.len() + second.len()))?;
                all.push([&first[..], second].concat());
            }
        }
        Ok(all)
    }

    /// The helper rule for one or more of a form.
    fn repeat(&mut self, body: &'a Form) -> Result<Nonterminal, Exhausted> {
        if let Some(&known) = self.repeats.get(body) {
            return Ok(known);
        }
        let mut once = self.expand_body(body)?;
        once.sort();
        once.dedup();
        // Repeats that are written differently get a helper each, even if they expand alike. That
        // matters, since two such helpers can be in conflict.
        let mut earlier = 0;
        let id = loop {
            let once = once.clone();
            let id = self.intern(Key::Repeat { once, earlier });
            if !self.rules.contains_key(&id) {
                break id;
            }
            earlier += 1;
        };
        self.add(id, self.repeat_rule(id, once));
        self.repeats.insert(body, id);
        Ok(id)
    }

    /// Lark repeats by `R = x | R x`, and tree-sitter by `R = x | R R`.
    fn repeat_rule(&self, id: Nonterminal, once: Vec<Rhs>) -> FlatRule {
        let own = [RankedSymbol::plain(Symbol::Rule(id))];
        let more: Vec<Rhs> = if self.vocabulary.is_lark() {
            once.iter().map(|rhs| [&own[..], rhs].concat()).collect()
        } else {
            vec![[own.clone(), own].concat()]
        };
        FlatRule {
            productions: [once, more].concat(),
            priority: 0,
            is_repeat: true,
        }
    }

    /// Puts the productions of tree-sitter's `inline` rules in the place of each mention.
    fn inline(&mut self, entry: RuleId) -> Result<(), Exhausted> {
        let names = self.grammar.directives.inline.iter();
        let mut named: HashSet<RuleId> = names.filter_map(|name| self.grammar.find(name)).collect();
        named.remove(&entry);
        let inlined: HashMap<Symbol, Vec<Rhs>> = self
            .rules
            .extract_if(|_, own| named.contains(&own.owner) && !own.rule.is_repeat)
            .map(|(id, own)| (Symbol::Rule(id), own.rule.productions))
            .collect();
        let mut total = 0;
        for OwnedRule { rule, .. } in self.rules.values_mut() {
            // A production goes back into the rule once it mentions nothing that is inlined. A rule
            // that is inlined into itself runs into a limit.
            let mut todo = std::mem::take(&mut rule.productions);
            while let Some(rhs) = todo.pop() {
                self.budget.spend(16 + 8 * rhs.len())?;
                check_size(total + todo.len() + rule.productions.len())?;
                let Some(position) = rhs.iter().position(|own| inlined.contains_key(&own.symbol))
                else {
                    rule.productions.push(rhs);
                    continue;
                };
                for inner in &inlined[&rhs[position].symbol] {
                    todo.push(substitute(&rhs, position, inner.clone()));
                }
            }
            total += rule.productions.len();
        }
        Ok(())
    }
}

/// Replaces one symbol by `inner`, whose last symbol takes over what it lacks of the rank.
fn substitute(rhs: &[RankedSymbol], position: usize, mut inner: Rhs) -> Rhs {
    let outer = &rhs[position].rank;
    if let Some(RankedSymbol { rank, .. }) = inner.last_mut() {
        rank.precedence = rank.precedence.take().or(outer.precedence.clone());
        rank.associativity = rank.associativity.or(outer.associativity);
    }
    [&rhs[..position], &inner, &rhs[position + 1..]].concat()
}

fn check_size(productions: usize) -> Result<(), Exhausted> {
    if productions > MAX_PRODUCTIONS {
        return Err(Exhausted::Other(format!(
            "written out, the grammar has more than {MAX_PRODUCTIONS} productions"
        )));
    }
    Ok(())
}
