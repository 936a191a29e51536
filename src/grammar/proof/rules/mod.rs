//! Comparing rules as context-free languages.
//!
//! Every pair starts out assumed to be the same. Round by round, the pairs whose [`proof`] fails
//! are dropped, and the proofs that relied on them are tried again, until those that are left prove
//! one another: a greatest [`fixpoint`]. A regular pair is decided outright. For the others that
//! were dropped, [`witness`] looks for a string, which [`confirm`] runs on the plain parser.
//!
//! [`decide`] takes these steps in turn, on the tables of one [`context`].

mod confirm;
mod context;
mod decide;
mod fixpoint;
mod proof;
mod reason;
mod samples;
mod witness;

use context::Context;
pub(crate) use context::Task;
use index_vec::{IndexVec, index_vec};

use super::finding::Finding;
use crate::grammar::machine::symbols::Symbols;
use crate::grammar::model::{AtomKind, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::Piece;
use crate::grammar::plain::opinion::{self, RuleOpinion};
use crate::id::IdSlice;

/// By old rule, the finding for each pair that was asked for or that those use.
pub(crate) fn compare(task: &Task) -> Vec<Option<Finding>> {
    let symbols = Symbols::new(task.sides);
    let context = Context::new(task, &symbols);
    let states = decide::decide(&context);

    let mut findings: IndexVec<RuleId, Option<Finding>> = index_vec![None; states.len()];
    for rules in context.wanted_pairs() {
        let state = &states[rules[OLD]];
        findings[rules[OLD]] = Some(if state.is_same {
            Finding::same()
        } else if state.has_witness() {
            state.finding.clone()
        } else {
            Finding::undecided(reason::why_undecided(&context, rules, &states))
        });
    }
    take_second_opinion(&context, &mut findings);
    findings.raw
}

/// Tries the proofs about the edited rules and the entry rules on the plain parser.
fn take_second_opinion(context: &Context, findings: &mut IdSlice<RuleId, Option<Finding>>) {
    let mut claims = Vec::new();
    for rules in context.pairing.pairs() {
        let pair = rules[OLD];
        if context.important[pair]
            && !context.untouched[pair]
            && let Some(finding) = &findings[pair]
            && finding.within.contains(&true)
        {
            claims.push((rules, finding.within));
        }
    }
    if claims.is_empty() {
        return;
    }
    let opinion = RuleOpinion::new(context.sides);
    let budget = opinion::share(context.budget, claims.len());
    for (rules, within) in claims {
        let Some((side, string)) = opinion.objection(rules, within, &budget) else {
            continue;
        };
        let word = confirm::shown(context, &string);
        let name = &context.sides[NEW].rules[rules[NEW]].name;
        debug_assert!(false, "{word} contradicts a proof about {name}");

        let mut finding = Finding::undecided("the plain parser contradicts the proof");
        // Letters that stand for the texts of terminals make no witness.
        let is_sample =
            |piece: &Piece| matches!(piece, Piece::Atom(atom) if atom.kind == AtomKind::Sample);
        if !string.iter().any(is_sample) {
            finding.record(side, word);
        }
        findings[rules[OLD]] = Some(finding);
    }
}
