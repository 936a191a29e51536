//! Saying why a pair has neither a proof nor a witness.

use std::collections::BTreeSet;

use super::context::Context;
use super::witness::States;
use crate::grammar::model::{Atom, AtomKind, RuleId};
use crate::grammar::pairing::{NEW, OLD, SIDES};

/// Enough work to make a budget look at the clock.
const PROBE_WORK: usize = 1 << 20;

pub(super) fn why_undecided(context: &Context, rules: [RuleId; 2], states: &States) -> String {
    if let Some(limit) = &states[rules[OLD]].limit {
        return limit.to_string();
    }
    if let Err(limit) = context.budget.clone().spend(PROBE_WORK) {
        return limit.to_string();
    }

    let [old, new] = SIDES.map(|side| unmodelled_atoms(context, side, rules[side], states));
    if let Some(atom) = new.difference(&old).chain(old.difference(&new)).next() {
        return format!(
            "the change involves {}, which is not modelled",
            atom.described()
        );
    }
    // In a recursive rule, the recursion is a likelier cause than an atom in another rule.
    let is_regular = context.is_regular(rules);
    let own = context.body(NEW, rules[NEW]).atoms();
    if let Some(atom) = old.iter().find(|atom| is_regular || own.contains(atom)) {
        return format!(
            "the change may hang on {}, which is not modelled",
            atom.described()
        );
    }
    let reason = if is_regular {
        "the tokens changed, but no text was found that shows it"
    } else {
        "the rule is recursive, and neither a proof nor a string that shows a difference was found"
    };
    reason.to_owned()
}

/// What is not modelled in a rule, and in the rules that it reaches without passing through one
/// that the author wrote and that is the same.
fn unmodelled_atoms<'a>(
    context: &Context<'a>,
    side: usize,
    rule: RuleId,
    states: &States,
) -> BTreeSet<&'a Atom> {
    let mut atoms = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut todo = vec![rule];
    while let Some(rule) = todo.pop() {
        let pair = context.pairing.pair(side, rule);
        let is_settled = context.sides[side].rules[rule].is_written()
            && pair.is_some_and(|pair| states[pair].is_same);
        if !is_settled && seen.insert(rule) {
            atoms.extend(context.body(side, rule).atoms());
            todo.extend(&context.graphs[side].uses[rule]);
        }
    }
    atoms.retain(|atom| match atom.kind {
        AtomKind::Sample => false,
        // A token has a version if an external scanner supplies it.
        AtomKind::Token => atom.version != 0,
        _ => true,
    });
    atoms
}
