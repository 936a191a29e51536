//! Rules of both grammars as one system of equations over shared terms.
//!
//! Equal terms get equal numbers, so a search stops as soon as the two sides have the same thing
//! left to match. A rule is either *opened*, which puts its body in its place, or kept as a letter
//! that stands for all its words.

use hashbrown::HashMap;

use super::symbols::{Code, Symbols};
use crate::alphabet::{CharSet, Classes, Letter};
use crate::grammar::model::graph::components;
use crate::grammar::model::{Count, Expr, RuleId};
use crate::grammar::pairing::Sides;
use crate::limits::{Budget, Exhausted};

pub(crate) type TermId = u32;

pub(crate) const EMPTY: TermId = 0;
const NOTHING: TermId = 1;

/// How far into a term recursion is looked for. What lies deeper is left as it is, which is always
/// correct.
const SPLIT_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Empty,
    Set(CharSet),
    Then(TermId, TermId),
    Alt(Vec<TermId>),
    Repeat(TermId, Count),
    /// A recursive rule, by its position in [`System::bodies`].
    Call(usize),
    Minus(TermId, TermId),
}

/// What becomes of a mention of a rule.
pub(crate) enum Use {
    /// It is the letter of this pair.
    Letter(RuleId),
    /// It is the body of this rule of this side.
    Open(usize, RuleId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Notes are letters. So are subtractions, since they cannot be worked out on letters that
    /// stand for words.
    Proof,
    /// Notes are left out, so that every word is one that a parser can be given.
    Search,
    /// Notes are letters, and alternatives keep their order, on which non-greedy loops depend.
    Lexer,
}

pub(crate) struct System {
    pub(crate) terms: Vec<Term>,
    pub(crate) nullable: Vec<bool>,
    pub(crate) bodies: Vec<TermId>,
    /// The letters of each term that is a set.
    pub(crate) letters: Vec<Vec<Letter>>,
    /// The least symbol of each letter.
    pub(crate) codes: Vec<Code>,
}

pub(crate) struct Builder<'a> {
    sides: Sides<'a>,
    symbols: &'a Symbols,
    purpose: Purpose,
    resolve: &'a dyn Fn(usize, RuleId) -> Use,
    system: System,
    ids: HashMap<Term, TermId>,
    opened: HashMap<(usize, RuleId), TermId>,
    subtractions: HashMap<(TermId, TermId), Code>,
    /// The pairs that occur as letters.
    pub(crate) assumed: Vec<RuleId>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(
        sides: Sides<'a>,
        symbols: &'a Symbols,
        purpose: Purpose,
        resolve: &'a dyn Fn(usize, RuleId) -> Use,
    ) -> Self {
        let system = System {
            terms: Vec::new(),
            nullable: Vec::new(),
            bodies: Vec::new(),
            letters: Vec::new(),
            codes: Vec::new(),
        };
        let (ids, opened, subtractions) = Default::default();
        let mut builder = Self {
            sides,
            symbols,
            purpose,
            resolve,
            system,
            ids,
            opened,
            subtractions,
            assumed: Vec::new(),
        };
        builder.term(Term::Empty);
        builder.term(Term::Alt(Vec::new()));
        builder
    }

    /// The term for an expression of one side.
    pub(crate) fn add(
        &mut self,
        side: usize,
        expr: &Expr,
        budget: &mut Budget,
    ) -> Result<TermId, Exhausted> {
        let (mut rules, mut numbers, mut edges) = (Vec::new(), HashMap::new(), Vec::new());
        let mut mentions =
            |side: usize, expr: &Expr, rules: &mut Vec<(usize, RuleId)>| -> Vec<usize> {
                let opened =
                    expr.uses()
                        .into_iter()
                        .filter_map(|rule| match (self.resolve)(side, rule) {
                            Use::Open(side, rule) if !self.opened.contains_key(&(side, rule)) => {
                                Some((side, rule))
                            }
                            _ => None,
                        });
                let mut number = |rule| {
                    *numbers.entry(rule).or_insert_with(|| {
                        rules.push(rule);
                        rules.len() - 1
                    })
                };
                opened.map(&mut number).collect()
            };
        mentions(side, expr, &mut rules);
        while let Some(&(side, rule)) = rules.get(edges.len()) {
            edges.push(mentions(
                side,
                &self.sides[side].rules[rule].body,
                &mut rules,
            ));
        }
        for members in components(&edges) {
            let before = self.system.terms.len();
            match members[..] {
                [only] if !edges[only].contains(&only) => {
                    let (side, rule) = rules[only];
                    let body = self.lower(side, &self.sides[side].rules[rule].body);
                    self.opened.insert(rules[only], body);
                }
                _ => self.open_cycle(
                    &members
                        .iter()
                        .map(|&member| rules[member])
                        .collect::<Vec<_>>(),
                    budget,
                )?,
            }
            budget.spend(64 * (1 + self.system.terms.len() - before))?;
        }
        Ok(self.lower(side, expr))
    }

    /// Turns the recursion at either end of a pair's body into a repeat, by Arden's rule.
    pub(crate) fn with_loops(&mut self, body: TermId, pair: RuleId) -> TermId {
        let own = self.term(Term::Set(CharSet::single(self.symbols.rule(pair))));
        let (before, body) = self.split(body, own, false, SPLIT_DEPTH);
        let (after, core) = self.split(body, own, true, SPLIT_DEPTH);
        let [before, after] = [before, after].map(|part| self.repeat(part, Count::ANY));
        let rest = self.then(core, after);
        self.then(before, rest)
    }

    /// Splits the symbols into the letters that the terms can tell apart, each of `apart` being one
    /// of its own.
    pub(crate) fn finish(self, apart: &[Code]) -> System {
        let mut system = self.system;
        let apart: Vec<CharSet> = apart.iter().map(|&code| CharSet::single(code)).collect();
        let sets = system.terms.iter().filter_map(|term| {
            if let Term::Set(set) = term {
                Some(set)
            } else {
                None
            }
        });
        let sets: Vec<&CharSet> = sets.chain(&apart).collect();
        let universe = CharSet::from_ranges(sets.iter().flat_map(|set| set.ranges()).copied());
        let classes = Classes::new(&universe, sets);
        let letters = |term: &Term| {
            if let Term::Set(set) = term {
                classes.letters(set)
            } else {
                Vec::new()
            }
        };
        system.letters = system.terms.iter().map(letters).collect();
        system.codes = (Letter::all(classes.len()))
            .map(|letter| classes.representative(letter))
            .collect();
        system
    }

    fn lower(&mut self, side: usize, expr: &Expr) -> TermId {
        let parts: Vec<TermId> = expr
            .children()
            .iter()
            .map(|child| self.lower(side, child))
            .collect();
        let set = match expr {
            Expr::Chars(set) => self.symbols.chars(set),
            Expr::Atom(atom) if atom.is_note() && self.purpose == Purpose::Search => return EMPTY,
            Expr::Atom(atom) => CharSet::single(self.symbols.atom(atom)),
            Expr::TokenExcept(tokens) => self.symbols.tokens_except(tokens),
            Expr::Rule(rule) => match (self.resolve)(side, *rule) {
                Use::Open(side, rule) => return self.opened[&(side, rule)],
                Use::Letter(pair) => {
                    self.assumed.push(pair);
                    CharSet::single(self.symbols.rule(pair))
                }
            },
            Expr::Seq(_) => {
                return parts
                    .into_iter()
                    .rfold(EMPTY, |rest, first| self.then(first, rest));
            }
            Expr::Alt(_) => return self.alt(parts),
            Expr::Repeat(_, count) => return self.repeat(parts[0], *count),
            Expr::Minus(_) => match [0, 1].map(|at| &self.system.terms[parts[at] as usize]) {
                _ if self.purpose == Purpose::Proof => {
                    let next = self.symbols.end() + self.subtractions.len() as Code;
                    CharSet::single(
                        *self
                            .subtractions
                            .entry((parts[0], parts[1]))
                            .or_insert(next),
                    )
                }
                [Term::Set(kept), Term::Set(taken)] => kept.minus(taken),
                _ => return self.term(Term::Minus(parts[0], parts[1])),
            },
        };
        if set.is_empty() {
            NOTHING
        } else {
            self.term(Term::Set(set))
        }
    }

    fn term(&mut self, term: Term) -> TermId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let id = self.system.terms.len() as TermId;
        self.system.nullable.push(self.system.is_nullable(&term));
        self.system.terms.push(term.clone());
        self.ids.insert(term, id);
        id
    }

    fn then(&mut self, first: TermId, rest: TermId) -> TermId {
        match (first, rest) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, only) | (only, EMPTY) => only,
            _ => self.term(Term::Then(first, rest)),
        }
    }

    fn repeat(&mut self, body: TermId, count: Count) -> TermId {
        let count = Count {
            lazy: count.lazy && self.purpose == Purpose::Lexer,
            ..count
        };
        match (body, count.min, count.max) {
            (EMPTY, ..) | (NOTHING, 0, _) | (_, _, Some(0)) => EMPTY,
            (NOTHING, ..) | (_, 1, Some(1)) => body,
            _ => self.term(Term::Repeat(body, count)),
        }
    }

    /// Neighbouring sets become one.
    fn alt(&mut self, mut choices: Vec<TermId>) -> TermId {
        let limit = if self.purpose == Purpose::Lexer {
            self.symbols.first_atom()
        } else {
            Code::MAX
        };
        let set = |terms: &[Term], id: TermId| match &terms[id as usize] {
            Term::Set(set) if set.ranges()[0].0 < limit => Some(set.ranges().to_vec()),
            _ => None,
        };
        choices.retain(|&choice| choice != NOTHING);
        if self.purpose != Purpose::Lexer {
            choices.sort_unstable_by_key(|&id| {
                (!matches!(self.system.terms[id as usize], Term::Set(_)), id)
            });
            choices.dedup();
        }
        let (mut merged, mut ranges) = (Vec::new(), Vec::new());
        for choice in choices.into_iter().map(Some).chain([None]) {
            if let Some(more) = choice.and_then(|choice| set(&self.system.terms, choice)) {
                ranges.extend(more);
                continue;
            }
            if !ranges.is_empty() {
                merged.push(self.term(Term::Set(CharSet::from_ranges(ranges.drain(..)))));
            }
            merged.extend(choice);
        }
        if let [only] = merged[..] {
            only
        } else {
            self.term(Term::Alt(merged))
        }
    }

    fn call(&mut self) -> (usize, TermId) {
        self.system.bodies.push(NOTHING);
        let slot = self.system.bodies.len() - 1;
        (slot, self.term(Term::Call(slot)))
    }

    /// Opens rules that all reach one another.
    fn open_cycle(
        &mut self,
        rules: &[(usize, RuleId)],
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (first_term, first_slot) = (self.system.terms.len(), self.system.bodies.len());
        let calls: Vec<TermId> = rules.iter().map(|_| self.call().1).collect();
        self.opened
            .extend(rules.iter().copied().zip(calls.iter().copied()));
        for (slot, &(side, rule)) in (first_slot..).zip(rules) {
            self.system.bodies[slot] = self.lower(side, &self.sides[side].rules[rule].body);
        }
        if self.purpose != Purpose::Lexer {
            let firsts = |slot: usize| {
                self.system
                    .first_calls(self.system.bodies[first_slot + slot], first_term)
            };
            let edges: Vec<Vec<usize>> = (0..rules.len())
                .map(|slot| {
                    firsts(slot)
                        .into_iter()
                        .map(|slot| slot - first_slot)
                        .collect()
                })
                .collect();
            for members in components(&edges)
                .into_iter()
                .filter(|all| all.len() > 1 || edges[all[0]].contains(&all[0]))
            {
                let starts = |&member: &usize| {
                    let within = edges[member]
                        .iter()
                        .filter_map(|first| members.iter().position(|other| other == first));
                    (first_slot + member, calls[member], within.collect())
                };
                self.remove_left_recursion(
                    &members.iter().map(starts).collect::<Vec<_>>(),
                    budget,
                )?;
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            budget.spend(self.system.terms.len() - first_term)?;
            for id in first_term..self.system.terms.len() {
                let nullable = self.system.is_nullable(&self.system.terms[id]);
                changed |= std::mem::replace(&mut self.system.nullable[id], nullable) != nullable;
            }
        }
        Ok(())
    }

    /// The left-corner transform. Each member is given as its slot, its call, and the members it
    /// can begin with.
    ///
    /// If `C = B tail(C, B) | ... | base(C)`, then `A` is the union of `base(B) up(B)`, where
    /// `up(B)` is what can follow a `B` at the start of an `A`: nothing if `B` is `A`, or
    /// `tail(C, B) up(C)`.
    fn remove_left_recursion(
        &mut self,
        members: &[(usize, TermId, Vec<usize>)],
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (mut bases, mut tails) = (Vec::new(), vec![Vec::new(); members.len()]);
        for (member, (slot, _, firsts)) in members.iter().enumerate() {
            let mut base = self.system.bodies[*slot];
            for &first in firsts {
                let (tail, rest) = self.split(base, members[first].1, true, SPLIT_DEPTH);
                tails[first].push((tail, member));
                base = rest;
            }
            bases.push(base);
        }
        // Rules that only stand for one another put nothing on the stack, and their last calls must
        // stay last.
        if tails.iter().flatten().all(|tail| tail.0 == EMPTY) {
            return Ok(());
        }
        for (goal, (slot, ..)) in members.iter().enumerate() {
            let before = self.system.terms.len();
            let ups: Vec<(usize, TermId)> = members.iter().map(|_| self.call()).collect();
            for (corner, tails) in tails.iter().enumerate() {
                let onward = tails
                    .iter()
                    .map(|&(tail, member)| self.then(tail, ups[member].1));
                let choices = onward.chain((corner == goal).then_some(EMPTY)).collect();
                self.system.bodies[ups[corner].0] = self.alt(choices);
            }
            let choices = bases
                .iter()
                .zip(&ups)
                .map(|(&base, up)| self.then(base, up.1))
                .collect();
            self.system.bodies[*slot] = self.alt(choices);
            budget.allocate(200 * (self.system.terms.len() - before))?;
            budget.spend(32 * (self.system.terms.len() - before))?;
        }
        Ok(())
    }

    /// `(part, rest)` such that `term` is `target part | rest`, or for the right end
    /// `part target | rest`.
    fn split(
        &mut self,
        term: TermId,
        target: TermId,
        left: bool,
        depth: usize,
    ) -> (TermId, TermId) {
        // A term is numbered after its parts. Only a letter can hide in a set that was there before
        // it.
        let is_letter = matches!(self.system.terms[target as usize], Term::Set(_));
        if term == target {
            return (EMPTY, NOTHING);
        } else if depth == 0 || (term < target && !is_letter) {
            return (NOTHING, term);
        }
        let (edge, inner, skip) = match (
            self.system.terms[term as usize].clone(),
            &self.system.terms[target as usize],
        ) {
            (Term::Set(set), Term::Set(own)) if set.contains(own.ranges()[0].0) => {
                return (EMPTY, self.term(Term::Set(set.minus(own))));
            }
            (Term::Alt(choices), _) => {
                let (parts, rests) = choices
                    .iter()
                    .map(|&choice| self.split(choice, target, left, depth - 1))
                    .unzip();
                return match self.alt(parts) {
                    NOTHING => (NOTHING, term),
                    part => (part, self.alt(rests)),
                };
            }
            (Term::Then(first, rest), _) if left => (first, rest, NOTHING),
            (Term::Then(first, rest), _) => (rest, first, NOTHING),
            (Term::Repeat(body, count), _) => {
                let fewer = Count::new(count.min.saturating_sub(1), count.max.map(|max| max - 1));
                (
                    body,
                    self.repeat(body, fewer),
                    if count.min == 0 { EMPTY } else { NOTHING },
                )
            }
            _ => return (NOTHING, term),
        };
        let (part, rest) = self.split(edge, target, left, depth - 1);
        if part == NOTHING {
            return (NOTHING, term);
        }
        let [part, rest] = [part, rest].map(|end| {
            if left {
                self.then(end, inner)
            } else {
                self.then(inner, end)
            }
        });
        (part, self.alt(vec![rest, skip]))
    }
}

impl System {
    fn is_nullable(&self, term: &Term) -> bool {
        let nullable = |id: TermId| self.nullable[id as usize];
        match *term {
            Term::Empty => true,
            Term::Set(_) => false,
            Term::Then(first, rest) => nullable(first) && nullable(rest),
            Term::Alt(ref choices) => choices.iter().copied().any(nullable),
            Term::Repeat(body, count) => count.min == 0 || nullable(body),
            Term::Call(slot) => nullable(self.bodies[slot]),
            Term::Minus(kept, taken) => nullable(kept) && !nullable(taken),
        }
    }

    /// The slots of the calls that stand first in a term, among the terms from `from` on.
    fn first_calls(&self, term: TermId, from: usize) -> Vec<usize> {
        let (mut todo, mut slots) = (vec![term], Vec::new());
        while let Some(term) = todo.pop() {
            match self.terms[term as usize] {
                _ if (term as usize) < from => {}
                Term::Call(slot) if !slots.contains(&slot) => slots.push(slot),
                Term::Then(first, _) | Term::Repeat(first, _) => todo.push(first),
                Term::Alt(ref choices) => todo.extend(choices),
                _ => {}
            }
        }
        slots
    }

    pub(crate) fn spell(&self, path: &[Letter]) -> Vec<Code> {
        path.iter()
            .map(|&letter| self.codes[letter.index()])
            .collect()
    }
}
