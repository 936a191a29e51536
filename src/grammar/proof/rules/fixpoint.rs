//! The largest set of pairs whose proofs rely only on one another.
//!
//! The claim about each pair is the caller's: that it is the same, or that one side lies within the
//! other. The checks of one round run in parallel and see the same assumptions, so the result does
//! not depend on the threads.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::context::Context;
use crate::grammar::model::RuleId;
use crate::grammar::pairing::OLD;
use crate::id::IdSlice;
use crate::limits::Budget;

/// The work for one attempt at a proof in the first round. It halves with each round, down to
/// [`IMPORTANT_WORK`] or [`LITTLE_WORK`].
const PROOF_WORK: u64 = 4_000_000;

/// The least work for an attempt at a proof about a rule that was edited or asked about.
pub(super) const IMPORTANT_WORK: u64 = PROOF_WORK / 4;

/// The work for a search or a proof in a rule that only uses what was edited.
pub(super) const LITTLE_WORK: u64 = 60_000;

/// How often a failed proof is tried again because a rule that it uses failed too.
const RETRIES: u8 = 3;

/// The result of checking the claim about one pair.
pub(super) enum Check<T> {
    /// It holds, if it does for these pairs.
    Holds(Vec<RuleId>),
    /// No proof was found, and this is what was learned.
    Unproven(T),
    /// It is false, and this shows it.
    Refuted(T),
}

/// What a check may build on.
pub(super) struct Round<'r, T> {
    /// The pairs for which the claim may be assumed.
    pub(super) assumed: &'r IdSlice<RuleId, bool>,
    /// What was learned about the pairs that have been dropped.
    pub(super) results: &'r IdSlice<RuleId, T>,
}

/// Drops pairs from `assumed` until `check` passes for all of `pending` that are left. What was
/// learned about a dropped pair goes into `results`.
pub(super) fn greatest_fixpoint<T: Send + Sync>(
    context: &Context,
    mut pending: Vec<RuleId>,
    assumed: &mut IdSlice<RuleId, bool>,
    results: &mut IdSlice<RuleId, T>,
    check: impl Fn([RuleId; 2], &Round<T>, Budget) -> Check<T> + Sync,
) {
    // Between rounds, each pair that is assumed is known to hold, or is pending, or has a proof and
    // is among the `dependents` of all the pairs that the proof relies on.
    let mut dependents: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); assumed.len()];
    let mut retries: IndexVec<RuleId, u8> = index_vec![0; assumed.len()];
    let mut work = PROOF_WORK;
    while !pending.is_empty() {
        let round = Round { assumed, results };
        let checks: Vec<(RuleId, Check<T>)> = pending
            .par_iter()
            .filter_map(|&pair| Some((pair, check_pair(context, pair, &round, work, &check)?)))
            .collect();
        let may_recover = may_recover(context, &checks);

        pending.clear();
        let mut dropped = Vec::new();
        for (pair, check) in checks {
            match check {
                Check::Holds(relied_on) => {
                    for other in relied_on {
                        dependents[other].push(pair);
                    }
                }
                _ if may_recover.contains(&pair)
                    && context.important[pair]
                    && retries[pair] < RETRIES =>
                {
                    retries[pair] += 1;
                    pending.push(pair);
                }
                Check::Unproven(result) | Check::Refuted(result) => {
                    dropped.push(pair);
                    results[pair] = result;
                }
            }
        }
        for pair in dropped {
            assumed[pair] = false;
            pending.append(&mut dependents[pair]);
        }
        pending.retain(|&pair| assumed[pair]);
        pending.sort_unstable();
        pending.dedup();
        work = LITTLE_WORK.max(work / 2);
    }
}

fn check_pair<T>(
    context: &Context,
    pair: RuleId,
    round: &Round<T>,
    mut work: u64,
    check: &impl Fn([RuleId; 2], &Round<T>, Budget) -> Check<T>,
) -> Option<Check<T>> {
    let rules = context.rules(pair)?;
    // Two bodies that are written alike need no machine.
    let uses = &context.graphs[OLD].uses[pair];
    if !context.pairing.is_edited(context.sides, rules)
        && uses.iter().all(|&used| round.assumed[used])
    {
        return Some(Check::Holds(uses.clone()));
    }
    if context.important[pair] {
        work = work.max(IMPORTANT_WORK);
    }
    Some(check(rules, round, context.budget.allowance(work)))
}

/// The pairs whose proof may have failed only because it assumed another pair that is failing too.
fn may_recover<T>(context: &Context, checks: &[(RuleId, Check<T>)]) -> BTreeSet<RuleId> {
    let mut failed = BTreeSet::new();
    for (pair, check) in checks {
        if !matches!(check, Check::Holds(_)) {
            failed.insert(*pair);
        }
    }
    let mut waiting = BTreeSet::new();
    for &(pair, ref check) in checks {
        let mut uses = context.graphs[OLD].uses[pair].iter();
        if matches!(check, Check::Unproven(_))
            && uses.any(|&used| used != pair && failed.contains(&used))
        {
            waiting.insert(pair);
        }
    }
    // If they all wait for one another, another try would change nothing.
    if waiting.len() == failed.len() {
        waiting.clear();
    }
    waiting
}
