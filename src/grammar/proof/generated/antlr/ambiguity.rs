//! Where ANTLR's parser accepts less than its grammar.
//!
//! Of two ambiguous alternatives the parser takes the first, and does not go back if code on that
//! way fails. With `x: ID {p()}?; y: ID;`, the rules `s: x | y` and `s: y | x` have one language,
//! but only the first can reject a name.
//!
//! So any edit may change which code a parse meets, if the entry rule has code. Code that is
//! trusted is taken not to care for the way that led to it, but a predicate still needs the
//! alternatives around it to keep their order.

use index_vec::IndexVec;

use crate::grammar::model::graph::{Graph, reach};
use crate::grammar::model::{Atom, AtomKind, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::generated::job::{Job, RuleFindings};

/// Withdraws the proofs about each entry rule in which an edit may have changed which code a parse
/// meets.
pub(super) fn withdraw_proofs(job: &Job, entries: &[[RuleId; 2]], findings: &mut RuleFindings) {
    let [old_code, new_code] = [OLD, NEW].map(|side| Code::new(job, side));
    for &rules in entries {
        let Some(finding) = &mut findings[rules[OLD]] else {
            continue;
        };
        if finding.within == [false; 2] || !job.holds_for_both(rules, Rule::is_written) {
            continue;
        }
        let doubt = if let Some(doubt) = old_code.doubt(rules) {
            finding.within = [false; 2];
            doubt
        } else if finding.within[OLD]
            && let Some(doubt) = new_code.doubt(rules)
        {
            // A new alternative with code may take a text from an old one, and then reject it. That
            // gains nothing, so a proof that the rule is narrower stands.
            finding.within[OLD] = false;
            doubt
        } else {
            continue;
        };
        if finding.proven {
            finding.reason = Some(doubt);
        } else {
            finding.note = Some(doubt);
        }
        finding.proven = false;
    }
}

/// The code of one side that may reject a parse.
struct Code<'j, 'a> {
    job: &'j Job<'a>,
    side: usize,
    graph: Graph,
    /// For each rule, whether it or a rule below it has such code.
    is_below: IndexVec<RuleId, bool>,
}

impl<'j, 'a> Code<'j, 'a> {
    fn new(job: &'j Job<'a>, side: usize) -> Self {
        let grammar = job.sides[side];
        let graph = Graph::new(grammar);
        let has_code = |&rule: &RuleId| first_code(job, &grammar.rules[rule]).is_some();
        let is_below = reach(&graph.users, grammar.rules.indices().filter(has_code));
        Self {
            job,
            side,
            graph,
            is_below: is_below.into_iter().collect(),
        }
    }

    /// Why the code may tell the two versions of an entry rule apart, if it may.
    fn doubt(&self, entry: [RuleId; 2]) -> Option<String> {
        let Self { job, side, .. } = *self;
        if !self.is_below[entry[side]] {
            return None;
        }
        let reached = reach(&self.graph.uses, [entry[side]]);
        let edited = job.pairing.pairs().find(|&pair| {
            reached[pair[side].index()]
                && job.pairing.is_edited(job.sides, pair)
                && (!job.trusts_code || self.is_below[pair[side]])
        })?;
        // The message names code below the edit, if there is any.
        let root = if self.is_below[edited[side]] {
            edited[side]
        } else {
            entry[side]
        };
        let below = reach(&self.graph.uses, [root]);
        let atom = job.sides[side]
            .rules
            .iter_enumerated()
            .filter(|(id, _)| below[id.index()])
            .find_map(|(_, rule)| first_code(job, rule))?;
        Some(format!(
            "the edit of {} may change which of two ambiguous alternatives is taken, and {} may \
             tell",
            job.sides[NEW].rules[edited[NEW]].name,
            atom.described()
        ))
    }
}

/// The first predicate of a rule, or action that is not trusted.
fn first_code<'a>(job: &Job, rule: &'a Rule) -> Option<&'a Atom> {
    rule.body.atoms().into_iter().find(|atom| match atom.kind {
        AtomKind::Predicate => true,
        AtomKind::Action => !job.trusts_code,
        _ => false,
    })
}
