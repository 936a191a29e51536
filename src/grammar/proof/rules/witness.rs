//! Finding words that tell two rules apart.
//!
//! Candidates come from a search of all words in order, from the witnesses of the rules that a rule
//! uses, and from failed proofs. None is kept unless the plain parsers confirm it.

use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};

use super::confirm::{PlainParsers, has_samples, inputs, shown};
use super::context::Context;
use crate::automaton::Pair;
use crate::equivalence::{Found, Question, decide_sets, differences};
use crate::grammar::machine::builder::Builder;
use crate::grammar::machine::stacks::Stacks;
use crate::grammar::machine::symbols::{Code, Meaning};
use crate::grammar::machine::system::{EMPTY, System, TermId};
use crate::grammar::machine::terms::Purpose;
use crate::grammar::model::{Atom, Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD, SIDES};
use crate::grammar::proof::finding::Finding;
use crate::id::IdSlice;
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Verdict};

/// How many words of a search are tried when the least is not confirmed.
const CANDIDATES: usize = 40;

/// How many rules without a witness of their own are looked through for one to build on.
const DETOURS: usize = 24;

/// What is known about one pair so far.
#[derive(Clone, Default)]
pub(super) struct PairState {
    /// Whether the pair is the same. While proofs are still being dropped, that is only assumed.
    pub(super) is_same: bool,
    pub(super) finding: Finding,
    /// The words of `finding.only`, as symbols.
    pub(super) words: [Option<Vec<Code>>; 2],
    /// The limit that ended the search of a regular pair.
    pub(super) limit: Option<Exhausted>,
}

pub(super) type States = IdSlice<RuleId, PairState>;

impl PairState {
    pub(super) fn has_witness(&self) -> bool {
        self.finding.verdict() == Verdict::Different
    }

    pub(super) fn is_undecided(&self) -> bool {
        !self.is_same && !self.has_witness()
    }

    fn has_word_on_each_side(&self) -> bool {
        self.words.iter().all(Option::is_some)
    }
}

/// Both grammars with every rule opened.
pub(super) struct Concrete {
    system: System,
    /// The two terms of each pair that is wanted and not known to be the same.
    terms: IndexVec<RuleId, [TermId; 2]>,
}

impl Concrete {
    /// A rule of a pair that is the `same` is one term on both sides.
    pub(super) fn new(context: &Context, same: &IdSlice<RuleId, bool>) -> Result<Self, Exhausted> {
        let resolve = |side, rule| context.opened(side, rule, same);
        let mut builder = Builder::new(context.sides, context.symbols, Purpose::Search, &resolve);
        let mut terms: IndexVec<RuleId, [TermId; 2]> = index_vec![[EMPTY; 2]; same.len()];
        let budget = &mut context.budget.clone();
        for rules in context.wanted_pairs().filter(|rules| !same[rules[OLD]]) {
            for side in SIDES {
                terms[rules[OLD]][side] = builder.add(side, &Expr::Rule(rules[side]), budget)?;
            }
        }
        Ok(Self {
            system: builder.finish(&[]),
            terms,
        })
    }
}

/// The two rules of a pair as a machine. Each question about them has the whole budget.
struct PairMachine<'m> {
    system: &'m System,
    stacks: Stacks<'m>,
    starts: Pair,
    budget: &'m Budget,
}

impl<'m> PairMachine<'m> {
    fn new(concrete: &'m Concrete, pair: RuleId, budget: &'m Budget) -> Result<Self, Exhausted> {
        let system = &concrete.system;
        let mut stacks = Stacks::new(system);
        let [old, new] = concrete.terms[pair].map(|term| stacks.start(term, &mut budget.clone()));
        Ok(Self {
            system,
            stacks,
            starts: [old?, new?],
            budget,
        })
    }

    /// A word, no longer than `depth`, that refutes what is expected.
    fn refute(&mut self, expect: Expect, depth: Option<usize>) -> Result<Option<Found>, Exhausted> {
        let question = Question {
            depth,
            ..Question::plain(expect)
        };
        let budget = &mut self.budget.clone();
        decide_sets(&mut self.stacks, self.starts, question, budget).answer
    }
}

/// How a search of all words ended.
#[derive(PartialEq, Eq)]
pub(super) enum Searched {
    /// The two rules match the same words, if their notes are left out.
    NoDifference,
    /// They differ on the machine or have a witness already. The state tells what was confirmed.
    Difference,
}

/// The search for witnesses of one pair.
pub(super) struct WitnessSearch<'s, 'a> {
    context: &'s Context<'a>,
    pub(super) rules: [RuleId; 2],
    pub(super) state: PairState,
    tried: HashSet<Vec<Code>>,
    parsers: PlainParsers<'s, 'a>,
}

impl<'s, 'a> WitnessSearch<'s, 'a> {
    pub(super) fn new(context: &'s Context<'a>, rules: [RuleId; 2], state: PairState) -> Self {
        Self {
            context,
            rules,
            state,
            tried: HashSet::new(),
            parsers: PlainParsers::new(context, rules),
        }
    }

    /// Searches all words in order, up to the length of any known witness.
    pub(super) fn search(
        &mut self,
        concrete: &Concrete,
        budget: &Budget,
    ) -> Result<Searched, Exhausted> {
        let mut machine = PairMachine::new(concrete, self.rules[OLD], budget)?;
        let depth = self.state.words.iter().flatten().map(Vec::len).min();
        let least = match machine.refute(Expect::Same, depth)? {
            Some(least) => least,
            None if depth.is_some() => return Ok(Searched::Difference),
            None => return Ok(Searched::NoDifference),
        };
        let word = machine.system.spell(&least.path);
        self.offer(&word);
        let is_confirmed = self
            .state
            .words
            .iter()
            .flatten()
            .any(|known| *known == word);
        // The fewest terminals need not make the shortest text.
        let is_text = !has_samples(self.context.symbols, &word);
        self.state.finding.shortest = is_confirmed && least.is_least && is_text;

        self.find_relation(&mut machine, &word);
        if !self.state.has_witness() {
            self.offer_more(&mut machine)?;
        }
        Ok(Searched::Difference)
    }

    /// Asks for a word of each side alone, and for one that they share. `least` is the least word
    /// of either side alone.
    fn find_relation(&mut self, machine: &mut PairMachine, least: &[Code]) {
        let is_regular = self.context.is_regular(self.rules);
        for (side, expect) in [(OLD, Expect::Subset), (NEW, Expect::Superset)] {
            let is_worth_asking = match &self.state.words[side] {
                // Only a regular pair is cheap enough to search for a better word.
                Some(known) => is_regular && known != least,
                None => true,
            };
            if self.state.finding.within[side] || !is_worth_asking {
                continue;
            }
            match machine.refute(expect, None) {
                Ok(Some(found)) => self.offer(&machine.system.spell(&found.path)),
                Ok(None) => self.state.finding.within[side] = !self.context.has_notes(self.rules),
                Err(_) => {}
            }
        }
        if is_regular && self.state.has_word_on_each_side() {
            let common = machine.refute(Expect::Disjoint, None);
            self.state.finding.overlap = common.ok().map(|word| word.is_some());
        }
    }

    /// Offers the words on which the machine differs, in order, until one is confirmed.
    fn offer_more(&mut self, machine: &mut PairMachine) -> Result<(), Exhausted> {
        let budget = &mut machine.budget.clone();
        let mut offered = 0;
        differences(&mut machine.stacks, machine.starts, budget, |_, _, path| {
            self.offer(&machine.system.spell(&path()));
            offered += 1;
            offered < CANDIDATES && !self.state.has_witness()
        })
    }

    /// Builds on the witnesses of the rules that this one uses.
    pub(super) fn inherit(&mut self, states: &States) {
        for side in SIDES {
            let rule = self.rules[side];
            for word in self.words_around_witnesses(side, rule, states, &mut Vec::new()) {
                if self.state.finding.only[side].is_some() {
                    break;
                }
                self.offer(&word);
            }
        }
    }

    /// Short words of a rule in which a part is a word that this side alone has for another rule.
    fn words_around_witnesses(
        &self,
        side: usize,
        rule: RuleId,
        states: &States,
        visited: &mut Vec<RuleId>,
    ) -> Vec<Vec<Code>> {
        let context = self.context;
        visited.push(rule);
        let mut parts = |used: RuleId| {
            if let Some(pair) = context.pairing.pair(side, used) {
                let state = &states[pair];
                if let Some(word) = &state.words[side] {
                    return vec![word.clone()];
                }
                if state.is_same || state.finding.within[side] {
                    return Vec::new();
                }
            }
            if visited.len() > DETOURS || visited.contains(&used) {
                return Vec::new();
            }
            self.words_around_witnesses(side, used, states, visited)
        };
        context
            .samples(side)
            .holding(context.body(side, rule), &mut parts)
    }

    /// Tries words in which rules are letters. Returns whether there is a witness afterwards.
    pub(super) fn realise(&mut self, words: &[Vec<Code>]) -> bool {
        for word in words {
            for side in SIDES {
                if let Some(concrete) = self.without_rules(side, word) {
                    self.offer(&concrete);
                }
            }
        }
        self.state.has_witness()
    }

    /// A word with the shortest word of each rule, on one side, in place of its letter.
    fn without_rules(&self, side: usize, word: &[Code]) -> Option<Vec<Code>> {
        let context = self.context;
        let mut concrete = Vec::new();
        for &code in word {
            match context.symbols.meaning(code) {
                // This letter stands for a subtraction.
                _ if code >= context.symbols.end() => return None,
                Meaning::Rule(pair) => {
                    let rule = context.rules(pair)?[side];
                    concrete.extend(context.samples(side).shortest(rule)?);
                }
                Meaning::Char(_) | Meaning::Atom(_) => concrete.push(code),
            }
        }
        Some(concrete)
    }

    /// Notes that the two rules overlap, if the shortest word of one is the other's too.
    pub(super) fn find_overlap(&mut self) {
        if self.state.finding.overlap.is_some() || !self.state.has_word_on_each_side() {
            return;
        }
        for side in SIDES {
            let Some(word) = self.context.samples(side).shortest(self.rules[side]) else {
                continue;
            };
            for input in inputs(self.context.symbols, word) {
                if self.parsers.accept(&input) == Some([true, true]) {
                    self.state.finding.overlap = Some(true);
                    return;
                }
            }
        }
    }

    /// Keeps a word if the parsers confirm that one side alone accepts it.
    fn offer(&mut self, word: &[Code]) {
        let symbols = self.context.symbols;
        let mut word = word.to_vec();
        word.retain(|&code| !symbols.as_atom(code).is_some_and(Atom::is_note));
        if !self.tried.insert(word.clone()) {
            return;
        }
        for input in inputs(symbols, &word) {
            let side = match self.parsers.accept(&input) {
                Some([true, false]) => OLD,
                Some([false, true]) => NEW,
                _ => continue,
            };
            if self.state.finding.record(side, shown(self.context, &input)) {
                self.state.words[side] = Some(word);
            }
            return;
        }
    }
}
