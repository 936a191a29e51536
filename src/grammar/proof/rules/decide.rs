//! The order of work: first which pairs are the same, then in which direction the others changed,
//! and last more and shorter witnesses for those.

use std::sync::OnceLock;

use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::context::Context;
use super::fixpoint::{Check, IMPORTANT_WORK, LITTLE_WORK, Round, greatest_fixpoint};
use super::proof::Proof;
use super::witness::{Concrete, PairState, Searched, States, WitnessSearch};
use crate::grammar::model::graph::reach;
use crate::grammar::model::{Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD, SIDES, opposite};
use crate::limits::{Budget, Exhausted};
use crate::question::Expect;

/// The work for a search in a recursive rule that was edited or asked about, and has no witness
/// yet.
const FIRST_WITNESS_WORK: u64 = 24_000_000;

/// The work for such a search when it can only find a better witness.
const BETTER_WITNESS_WORK: u64 = 4_000_000;

/// How many such rules get the full work each. More of them share it.
const FULL_SEARCHES: usize = 3;

/// A [`Concrete`] that is built when the first search needs it.
type LazyConcrete = OnceLock<Result<Concrete, Exhausted>>;

/// All that can be found about each pair that is wanted.
pub(super) fn decide(context: &Context) -> IndexVec<RuleId, PairState> {
    let mut states = prove_same(context);
    let dropped: Vec<[RuleId; 2]> = context
        .wanted_pairs()
        .filter(|rules| !states[rules[OLD]].is_same)
        .collect();
    if !dropped.is_empty() {
        for side in SIDES {
            prove_within(context, side, &dropped, &mut states);
        }
        search_recursive(context, &dropped, &mut states);
        spread_witnesses(context, dropped, &mut states);
    }
    states
}

/// Finds the pairs that are the same, and on the way the witnesses that come cheaply.
fn prove_same(context: &Context) -> IndexVec<RuleId, PairState> {
    let mut assumed: IndexVec<RuleId, bool> = index_vec![false; context.pair_count()];
    let mut states: IndexVec<RuleId, PairState> =
        index_vec![PairState::default(); context.pair_count()];
    let mut pending = Vec::new();
    for [pair, _] in context.wanted_pairs() {
        assumed[pair] = true;
        // A pair that is dropped gets a new state.
        states[pair].is_same = true;
        if !context.untouched[pair] {
            pending.push(pair);
        }
    }
    let concrete = LazyConcrete::new();
    let check =
        |rules, round: &Round<_>, budget| check_same(context, rules, round, &concrete, budget);
    greatest_fixpoint(context, pending, &mut assumed, &mut states, check);
    states
}

fn check_same(
    context: &Context,
    rules: [RuleId; 2],
    round: &Round<PairState>,
    concrete: &LazyConcrete,
    budget: Budget,
) -> Check<PairState> {
    let mut search = WitnessSearch::new(context, rules, PairState::default());
    if context.is_regular(rules) {
        // What was too large for a part is too large for the whole, which then gets little work.
        let uses = &context.graphs[OLD].uses[rules[OLD]];
        let limit_of_part = uses
            .iter()
            .find_map(|&used| round.results[used].limit.as_ref());
        let budget = if limit_of_part.is_some() {
            &budget
        } else {
            context.budget
        };
        let searched = match concrete.get_or_init(|| Concrete::new(context, &context.untouched)) {
            Ok(concrete) => search.search(concrete, budget),
            Err(limit) => Err(limit.clone()),
        };
        match searched {
            Ok(Searched::NoDifference) if !context.has_notes(rules) => {
                return Check::Holds(Vec::new());
            }
            Ok(_) => {}
            Err(Exhausted::Work) => search.state.limit = limit_of_part.cloned(),
            Err(limit) => search.state.limit = Some(limit),
        }
    }
    if !search.state.has_witness() {
        search.inherit(round.results);
    }
    if !search.state.has_witness() {
        let proof = Proof {
            context,
            rules,
            expect: Expect::Same,
            assumed: round.assumed,
            budget,
        };
        if let Some(relied_on) = proof.find(|words| search.realise(words)) {
            return Check::Holds(relied_on);
        }
    }
    if search.state.has_witness() {
        Check::Refuted(search.state)
    } else {
        Check::Unproven(search.state)
    }
}

/// Marks the pairs of which all the words of one side are the other's too.
fn prove_within(context: &Context, side: usize, dropped: &[[RuleId; 2]], states: &mut States) {
    // A rule that grows makes a rule that subtracts it shrink.
    let subtracted = SIDES.map(|side| subtracted_rules(context, side));
    let mut assumed: IndexVec<RuleId, bool> = states.iter().map(|state| state.is_same).collect();
    let mut pending = Vec::new();
    for &[old, new] in dropped {
        let is_refuted = states[old].words[side].is_some();
        assumed[old] = !is_refuted && !subtracted[OLD][old] && !subtracted[NEW][new];
        if assumed[old] && !states[old].finding.within[side] {
            pending.push(old);
        }
    }
    // Only a rule with a witness can be called wider or narrower.
    if pending
        .iter()
        .all(|&pair| states[pair].words[opposite(side)].is_none())
    {
        return;
    }

    let check =
        |rules, round: &Round<()>, budget| check_within(context, side, rules, round, &budget);
    let mut results: IndexVec<RuleId, ()> = index_vec![(); states.len()];
    greatest_fixpoint(context, pending, &mut assumed, &mut results, check);
    for &[pair, _] in dropped {
        states[pair].finding.within[side] |= assumed[pair];
    }
}

fn check_within(
    context: &Context,
    side: usize,
    rules: [RuleId; 2],
    round: &Round<()>,
    budget: &Budget,
) -> Check<()> {
    let is_important = context.important[rules[OLD]];
    let work = if is_important {
        IMPORTANT_WORK
    } else {
        LITTLE_WORK
    };
    let proof = Proof {
        context,
        rules,
        expect: if side == OLD {
            Expect::Subset
        } else {
            Expect::Superset
        },
        assumed: round.assumed,
        budget: budget.allowance(work),
    };
    // Any other pair gives up at the first words that stand in the way.
    match proof.find(|_| !is_important) {
        Some(relied_on) => Check::Holds(relied_on),
        None => Check::Unproven(()),
    }
}

/// The rules that something on this side subtracts, directly or not.
fn subtracted_rules(context: &Context, side: usize) -> IndexVec<RuleId, bool> {
    let mut roots = Vec::new();
    for rule in &context.sides[side].rules {
        rule.body.walk(&mut |expr| {
            if let Expr::Minus(operands) = expr {
                let [_, taken] = &**operands;
                roots.extend(taken.uses());
            }
        });
    }
    reach(&context.graphs[side].uses, roots)
}

/// Searches the words of each recursive pair in order, as far as its share of the work goes.
fn search_recursive(context: &Context, dropped: &[[RuleId; 2]], states: &mut States) {
    let same: IndexVec<RuleId, bool> = states.iter().map(|state| state.is_same).collect();
    let mut recursive = dropped.to_vec();
    recursive.retain(|&rules| !context.is_regular(rules));
    let important = recursive
        .iter()
        .filter(|rules| context.important[rules[OLD]]);
    let shares = important.count().div_ceil(FULL_SEARCHES).max(1) as u64;

    let concrete = LazyConcrete::new();
    step_each(context, &recursive, states, |search, _| {
        let rules = search.rules;
        let work = if !context.important[rules[OLD]] {
            LITTLE_WORK
        } else if search.state.has_witness() {
            LITTLE_WORK.max(BETTER_WITNESS_WORK / shares)
        } else {
            LITTLE_WORK.max(FIRST_WITNESS_WORK / shares)
        };
        if let Ok(concrete) = concrete.get_or_init(|| Concrete::new(context, &same))
            && search.search(concrete, &context.budget.allowance(work))
                == Ok(Searched::NoDifference)
        {
            search.state.is_same = !context.has_notes(rules);
        }
        search.find_overlap();
    });
}

/// Lets the undecided pairs build on the witnesses of the rules that they use, for as long as that
/// gives some of them one.
fn spread_witnesses(context: &Context, mut open: Vec<[RuleId; 2]>, states: &mut States) {
    open.retain(|rules| states[rules[OLD]].is_undecided());
    loop {
        step_each(context, &open, states, |search, states| {
            search.inherit(states)
        });
        let open_before = open.len();
        open.retain(|rules| states[rules[OLD]].is_undecided());
        if open.len() == open_before {
            return;
        }
    }
}

/// Takes a step in the search of each pair, all in parallel and from the same states.
fn step_each(
    context: &Context,
    pairs: &[[RuleId; 2]],
    states: &mut States,
    step: impl Fn(&mut WitnessSearch, &States) + Sync,
) {
    let state_after_step = |&rules: &[RuleId; 2]| {
        let mut search = WitnessSearch::new(context, rules, states[rules[OLD]].clone());
        step(&mut search, states);
        search.state
    };
    let results: Vec<PairState> = pairs.par_iter().map(state_after_step).collect();
    for (rules, state) in pairs.iter().zip(results) {
        states[rules[OLD]] = state;
    }
}
