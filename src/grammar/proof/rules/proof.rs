//! Proofs about recursive rules.
//!
//! Assume that each of some pairs of rules is the same, and write one letter for it on both sides.
//! If the two bodies of every such pair then match the same words, both grammars are the least
//! solution of the same equations, and the assumption was right. Any rule may first be replaced by
//! its own body, as that changes no solution. The same argument proves that one side lies within
//! the other.

use std::collections::BTreeSet;

use super::Context;
use crate::equivalence::{Question, decide_sets, differences};
use crate::grammar::machine::stacks::Stacks;
use crate::grammar::machine::symbols::{Code, Meaning};
use crate::grammar::machine::system::{Builder, Purpose, Use};
use crate::grammar::model::{Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// How many words that tell two bodies apart are gathered from one attempt.
const COUNTEREXAMPLES: usize = 12;

/// How many times the rules that seem to be in the way are opened.
const REFINEMENTS: usize = 4;

/// How many attempts may run out of work before the search ends.
const EXHAUSTIONS: usize = 3;

pub(super) struct Proof<'p, 'a> {
    pub(super) context: &'p Context<'a>,
    pub(super) rules: [RuleId; 2],
    pub(super) expect: Expect,
    /// For each pair, whether it may be assumed.
    pub(super) assumed: &'p [bool],
    /// What each attempt may use.
    pub(super) budget: Budget,
}

enum Attempt {
    /// It holds, given these pairs.
    Holds(Vec<RuleId>),
    /// These words, in which rules are letters, are in one body alone.
    Fails(Vec<Vec<Code>>),
}

impl Proof<'_, '_> {
    /// The pairs that a proof assumed, if one is found. `refutes` is shown the words that stand in
    /// the way, and ends the search by returning true.
    pub(super) fn find(
        &self,
        mut refutes: impl FnMut(&[Vec<Code>]) -> bool,
    ) -> Option<Vec<RuleId>> {
        let (context, pair) = (self.context, self.rules[OLD]);
        let (mut tried, mut patience) = (BTreeSet::new(), EXHAUSTIONS);
        // Ends the search with `Err`, or goes on with the words that stood in the way.
        let mut attempt = |opened: &BTreeSet<RuleId>, loops: bool| {
            if !tried.insert((opened.clone(), loops)) {
                return Ok(Vec::new());
            }
            match self.attempt(opened, loops) {
                Ok(Attempt::Holds(assumed)) => Err(Some(assumed)),
                Ok(Attempt::Fails(words)) if refutes(&words) => Err(None),
                Ok(Attempt::Fails(words)) => Ok(words),
                Err(_) => {
                    patience -= 1;
                    if patience > 0 {
                        Ok(Vec::new())
                    } else {
                        Err(None)
                    }
                }
            }
        };
        let mut search = || {
            let mut opened = BTreeSet::new();
            let mut words = attempt(&opened, false)?;
            for refinement in 0..REFINEMENTS {
                let [old, new] = [OLD, NEW].map(|side| self.letters(side, &opened));
                if old.contains(&pair) || new.contains(&pair) {
                    attempt(&opened, true)?;
                }
                // Inlining a rule, or extracting one, leaves it on one side alone.
                let mut next: BTreeSet<RuleId> = &old ^ &new;
                if refinement == 0 && !next.is_empty() {
                    attempt(&(&old - &new), false)?;
                    attempt(&(&new - &old), false)?;
                } else if next.is_empty() {
                    let meanings = words
                        .iter()
                        .take(2)
                        .flatten()
                        .map(|&code| context.symbols.meaning(code));
                    next.extend(meanings.filter_map(|meaning| {
                        if let Meaning::Rule(rule) = meaning {
                            Some(rule)
                        } else {
                            None
                        }
                    }));
                }
                if next.len() > 1 {
                    next.remove(&pair);
                }
                opened.extend(next);
                words = attempt(&opened, false)?;
            }
            let all = |wanted: &dyn Fn(RuleId, RuleId) -> bool| {
                context
                    .pairing
                    .pairs()
                    .filter(|&[old, new]| wanted(old, new))
                    .map(|rules| rules[OLD])
                    .collect()
            };
            attempt(&all(&|old, new| context.is_regular([old, new])), false)?;
            let cuts = context.cuts();
            let uncut = all(&|old, new| !(cuts[OLD][old.index()] || cuts[NEW][new.index()]));
            attempt(&uncut, false)?;
            attempt(&uncut, true)
        };
        search().err().flatten()
    }

    /// The pair that a mention of a rule is a letter for, unless the rule is opened.
    fn letter(&self, side: usize, rule: RuleId, opened: &BTreeSet<RuleId>) -> Option<RuleId> {
        self.context
            .pairing
            .pair(side, rule)
            .filter(|pair| self.assumed[(*pair).index()] && !opened.contains(pair))
    }

    /// The pairs that occur as letters in the body of one side.
    fn letters(&self, side: usize, opened: &BTreeSet<RuleId>) -> BTreeSet<RuleId> {
        let uses = &self.context.graphs[side].uses;
        let (mut letters, mut seen, mut todo) = (
            BTreeSet::new(),
            BTreeSet::new(),
            uses[self.rules[side].index()].clone(),
        );
        while let Some(rule) = todo.pop() {
            match self.letter(side, rule, opened) {
                Some(pair) => _ = letters.insert(pair),
                None if seen.insert(rule) => todo.extend(&uses[rule.index()]),
                None => {}
            }
        }
        letters
    }

    fn attempt(&self, opened: &BTreeSet<RuleId>, loops: bool) -> Result<Attempt, Exhausted> {
        let (context, budget) = (self.context, &mut self.budget.clone());
        let resolve = |side, rule| match self.letter(side, rule, opened) {
            Some(pair) => Use::Letter(pair),
            None => context.opened(side, rule, &context.untouched),
        };
        let mut builder = Builder::new(context.sides, context.symbols, Purpose::Proof, &resolve);
        let body = |side: usize| -> &Expr { &context.sides[side].rules[self.rules[side]].body };
        let mut terms = [
            builder.add(OLD, body(OLD), budget)?,
            builder.add(NEW, body(NEW), budget)?,
        ];
        if loops {
            terms = terms.map(|term| builder.with_loops(term, self.rules[OLD]));
        }
        let assumed = std::mem::take(&mut builder.assumed);
        if terms[OLD] == terms[NEW] {
            return Ok(Attempt::Holds(assumed));
        }
        let system = builder.finish(&[]);
        let mut machine = Stacks::new(&system);
        let starts = [
            machine.start(terms[OLD], budget)?,
            machine.start(terms[NEW], budget)?,
        ];
        let Some(found) =
            decide_sets(&mut machine, starts, Question::plain(self.expect), budget).answer?
        else {
            return Ok(Attempt::Holds(assumed));
        };
        let mut words = vec![system.spell(&found.path)];
        if self.expect == Expect::Same {
            // These only add to the candidates, so it does not matter if the work runs out.
            let _ = differences(
                &mut machine,
                starts,
                &mut budget.allowance(100_000),
                |_, _, path| {
                    words.push(system.spell(&path()));
                    words.len() <= COUNTEREXAMPLES
                },
            );
            words.dedup();
        }
        Ok(Attempt::Fails(words))
    }
}
