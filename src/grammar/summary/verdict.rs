//! The overall result, from the parts that count.

use crate::grammar::diff::{Diff, RuleDiff, worst};
use crate::question::{Outcome, Relation, Verdict, Witness};

/// What speaks against a witness, the worst first. The best is a whole program, and among those one
/// that was lost.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Drawbacks {
    starts_in_another_mode: bool,
    is_in_tokens: bool,
    is_only_for_the_lexer: bool,
    /// This counts only in a grammar that has a lexer.
    is_gain: bool,
    is_for_one_parser: bool,
    length: usize,
}

/// Fills in the verdict, and what goes with it.
pub(super) fn conclude(diff: &mut Diff) {
    let changed: Vec<RuleDiff> = diff
        .parts()
        .filter(|part| part.entry && part.verdict != Verdict::Same)
        .cloned()
        .collect();
    diff.verdict = worst(changed.iter().map(|part| part.verdict));
    diff.outcome = diff.verdict;
    let Some(first) = changed.first() else {
        diff.relation = Some(Relation::Same);
        return;
    };
    if changed.iter().all(|part| part.relation == first.relation) {
        diff.relation = first.relation;
    }
    let best = changed
        .iter()
        .filter_map(|part| Some((part, part.witness.as_ref()?)))
        .min_by_key(|(part, witness)| drawbacks(diff, part, witness));
    if let Some((part, witness)) = best {
        diff.witness = Some(witness.clone());
        diff.parser = part.parser;
        diff.in_tokens = part.in_tokens;
    }
    if diff.verdict == Verdict::Undecided {
        diff.reason = reason(diff, first);
    }
}

fn drawbacks(diff: &Diff, part: &RuleDiff, witness: &Witness) -> Drawbacks {
    Drawbacks {
        starts_in_another_mode: part.from_mode.is_some(),
        is_in_tokens: part.in_tokens,
        is_only_for_the_lexer: diff.modes.contains(part),
        is_gain: !diff.modes.is_empty() && witness.right == Outcome::Accept,
        is_for_one_parser: part.parser.is_some(),
        length: witness.word.len(),
    }
}

/// Why a part is undecided: the reason of its deepest cause, or else its own.
fn reason(diff: &Diff, part: &RuleDiff) -> Option<String> {
    let cause = diff
        .rules
        .iter()
        .filter(|rule| rule.reason.is_some() && part.through.contains(&rule.name))
        .min_by_key(|rule| rule.through.len())
        .unwrap_or(part);
    Some(format!("{}: {}", cause.name, cause.reason.as_ref()?))
}
