//! Proofs about recursive rules.
//!
//! Assume that each of some pairs of rules is the same, and write one letter for it on both sides.
//! If the two bodies of every such pair then match the same words, both grammars are the least
//! solution of the same equations, and the assumption was right. Any rule may first be replaced by
//! its own body, as that changes no solution. The same argument proves that one side lies within
//! the other.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use super::context::Context;
use crate::equivalence::{Question, decide_sets, differences};
use crate::grammar::machine::builder::{Builder, Use};
use crate::grammar::machine::stacks::Stacks;
use crate::grammar::machine::symbols::{Code, Meaning};
use crate::grammar::machine::system::{System, TermId};
use crate::grammar::machine::terms::Purpose;
use crate::grammar::model::RuleId;
use crate::grammar::pairing::{NEW, OLD, SIDES};
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// How many words that tell two bodies apart are gathered from one attempt, and with how much work.
const COUNTEREXAMPLES: usize = 12;
const COUNTEREXAMPLE_WORK: u64 = 100_000;

/// How many of those words are looked at for rules to open.
const HINTS: usize = 2;

/// How many times the rules that seem to be in the way are opened.
const REFINEMENTS: usize = 4;

/// How many attempts may run out of work before the search ends.
const EXHAUSTIONS: usize = 3;

type Pairs = BTreeSet<RuleId>;

/// Words that are in one body alone. Rules are letters in them.
type Counterexamples = Vec<Vec<Code>>;

/// A claim about one pair, and what its proof may use.
pub(super) struct Proof<'p, 'a> {
    pub(super) context: &'p Context<'a>,
    pub(super) rules: [RuleId; 2],
    pub(super) expect: Expect,
    /// For each pair, whether it may be assumed.
    pub(super) assumed: &'p IdSlice<RuleId, bool>,
    /// What each attempt may use.
    pub(super) budget: Budget,
}

/// What an attempt does where a body begins or ends with its own rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Recursion {
    AsWritten,
    /// It becomes a repeat, so that it can meet a repeat or the other kind of recursion.
    AsLoops,
}

enum Attempt {
    /// It holds, given these pairs.
    Holds(Vec<RuleId>),
    Fails(Counterexamples),
}

impl Proof<'_, '_> {
    /// The pairs that a proof assumed, if one is found. `refutes` is shown the words that stand in
    /// the way, and ends the search by returning true.
    pub(super) fn find(&self, refutes: impl FnMut(&[Vec<Code>]) -> bool) -> Option<Vec<RuleId>> {
        let mut search = ProofSearch {
            proof: self,
            refutes,
            tried: BTreeSet::new(),
            exhaustions: 0,
        };
        match search.run() {
            Break(assumed) => assumed,
            Continue(()) => None,
        }
    }

    /// The pair that a mention of a rule is a letter for, unless the rule is opened.
    fn letter(&self, side: usize, rule: RuleId, opened: &Pairs) -> Option<RuleId> {
        let pair = self.context.pairing.pair(side, rule)?;
        (self.assumed[pair] && !opened.contains(&pair)).then_some(pair)
    }

    /// The pairs that occur as letters in the body of one side.
    fn letters(&self, side: usize, opened: &Pairs) -> Pairs {
        let uses = &self.context.graphs[side].uses;
        let mut letters = Pairs::new();
        let mut seen = BTreeSet::new();
        let mut todo = uses[self.rules[side]].clone();
        while let Some(rule) = todo.pop() {
            if let Some(pair) = self.letter(side, rule, opened) {
                letters.insert(pair);
            } else if seen.insert(rule) {
                todo.extend(&uses[rule]);
            }
        }
        letters
    }

    /// The pairs that are letters in the first few of these words.
    fn letters_in(&self, words: &[Vec<Code>]) -> Pairs {
        let mut letters = Pairs::new();
        for &code in words.iter().take(HINTS).flatten() {
            if let Meaning::Rule(pair) = self.context.symbols.meaning(code) {
                letters.insert(pair);
            }
        }
        letters
    }

    fn pairs_where(&self, is_wanted: impl Fn([RuleId; 2]) -> bool) -> Pairs {
        let wanted = self
            .context
            .pairing
            .pairs()
            .filter(|&rules| is_wanted(rules));
        wanted.map(|rules| rules[OLD]).collect()
    }

    /// Compares the two bodies, with a letter for each assumed pair that is not `opened`.
    fn attempt(&self, opened: &Pairs, recursion: Recursion) -> Result<Attempt, Exhausted> {
        let context = self.context;
        let budget = &mut self.budget.clone();
        let resolve = |side, rule| match self.letter(side, rule, opened) {
            Some(pair) => Use::Letter(pair),
            None => context.opened(side, rule, &context.untouched),
        };
        let mut builder = Builder::new(context.sides, context.symbols, Purpose::Proof, &resolve);
        let mut terms = [
            builder.add(OLD, context.body(OLD, self.rules[OLD]), budget)?,
            builder.add(NEW, context.body(NEW, self.rules[NEW]), budget)?,
        ];
        if recursion == Recursion::AsLoops {
            terms = terms.map(|term| builder.with_loops(term, self.rules[OLD]));
        }
        let assumed = std::mem::take(&mut builder.assumed);
        if terms[OLD] == terms[NEW] {
            return Ok(Attempt::Holds(assumed));
        }
        match self.counterexamples(&builder.finish(&[]), terms, budget)? {
            Some(words) => Ok(Attempt::Fails(words)),
            None => Ok(Attempt::Holds(assumed)),
        }
    }

    /// Nothing if the claim holds for the two terms.
    fn counterexamples(
        &self,
        system: &System,
        [old, new]: [TermId; 2],
        budget: &mut Budget,
    ) -> Result<Option<Counterexamples>, Exhausted> {
        let mut machine = Stacks::new(system);
        let starts = [machine.start(old, budget)?, machine.start(new, budget)?];
        let question = Question::plain(self.expect);
        let Some(found) = decide_sets(&mut machine, starts, question, budget).answer? else {
            return Ok(None);
        };
        let mut words = vec![system.spell(&found.path)];
        if self.expect == Expect::Same {
            // These only add to the candidates, so it does not matter if the work runs out.
            let budget = &mut budget.allowance(COUNTEREXAMPLE_WORK);
            let _ = differences(&mut machine, starts, budget, |_, _, path| {
                words.push(system.spell(&path()));
                words.len() <= COUNTEREXAMPLES
            });
            words.dedup();
        }
        Ok(Some(words))
    }
}

/// A step of a [`ProofSearch`] either ends it, with the result of [`Proof::find`], or goes on.
type Flow<T> = ControlFlow<Option<Vec<RuleId>>, T>;

/// The search for a set of rules to open that lets a proof go through.
struct ProofSearch<'s, 'a, R> {
    proof: &'s Proof<'s, 'a>,
    refutes: R,
    tried: BTreeSet<(Pairs, Recursion)>,
    /// How many attempts ran out of work.
    exhaustions: usize,
}

impl<R: FnMut(&[Vec<Code>]) -> bool> ProofSearch<'_, '_, R> {
    fn run(&mut self) -> Flow<()> {
        self.open_gradually()?;
        // Failing that, open wholesale: every regular rule, and then all that need not stay letters
        // to break the cycles.
        let context = self.proof.context;
        let regular = self.proof.pairs_where(|rules| context.is_regular(rules));
        self.attempt(&regular, Recursion::AsWritten)?;
        let uncut = self.proof.pairs_where(|rules| !context.is_cut(rules));
        self.attempt(&uncut, Recursion::AsWritten)?;
        self.attempt(&uncut, Recursion::AsLoops)?;
        Continue(())
    }

    /// Begins with no rule opened, and again and again opens those that seem to be in the way.
    fn open_gradually(&mut self) -> Flow<()> {
        let proof = self.proof;
        let own = proof.rules[OLD];
        let mut opened = Pairs::new();
        let mut words = self.attempt(&opened, Recursion::AsWritten)?;
        for refinement in 0..REFINEMENTS {
            let [old, new] = SIDES.map(|side| proof.letters(side, &opened));
            if old.contains(&own) || new.contains(&own) {
                self.attempt(&opened, Recursion::AsLoops)?;
            }
            // Inlining a rule, or extracting one, leaves it on one side alone.
            let mut in_the_way = &old ^ &new;
            if in_the_way.is_empty() {
                in_the_way = proof.letters_in(&words);
            } else if refinement == 0 {
                self.attempt(&(&old - &new), Recursion::AsWritten)?;
                self.attempt(&(&new - &old), Recursion::AsWritten)?;
            }
            // Opening the pair itself gives up its assumption, so that is the last resort.
            if in_the_way.len() > 1 {
                in_the_way.remove(&own);
            }
            opened.extend(in_the_way);
            words = self.attempt(&opened, Recursion::AsWritten)?;
        }
        Continue(())
    }

    /// Goes on with the words that stood in the way, if any are known.
    fn attempt(&mut self, opened: &Pairs, recursion: Recursion) -> Flow<Counterexamples> {
        if !self.tried.insert((opened.clone(), recursion)) {
            return Continue(Vec::new());
        }
        match self.proof.attempt(opened, recursion) {
            Ok(Attempt::Holds(assumed)) => Break(Some(assumed)),
            Ok(Attempt::Fails(words)) if (self.refutes)(&words) => Break(None),
            Ok(Attempt::Fails(words)) => Continue(words),
            Err(_) => {
                self.exhaustions += 1;
                if self.exhaustions < EXHAUSTIONS {
                    Continue(Vec::new())
                } else {
                    Break(None)
                }
            }
        }
    }
}
