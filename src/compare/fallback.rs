//! Asking a second algorithm: when the first gives no answer, or when the user wants both.
//!
//! The closure keeps each pair of states that it visits, and a table only a number for each. So
//! under an expectation other than `same`, two DFAs of a few thousand states can be too much for
//! the first and easy for the second.

use std::time::Instant;

use crate::error::Result;
use crate::question::{Algorithm, Comparison, Options, Verdict};

/// Compares by calling `compare`: once with `options`, and then with other algorithms where those
/// call for it.
pub(crate) fn with_fallback(
    options: &Options,
    mut compare: impl FnMut(&Options) -> Result<Comparison>,
) -> Result<Comparison> {
    // All the algorithms share one time limit.
    let deadline = options
        .limits
        .timeout
        .and_then(|timeout| Instant::now().checked_add(timeout));
    let mut first = compare(options)?;
    let mut compare_by = |algorithm: Algorithm| {
        let mut options = options.clone().with_algorithm(algorithm);
        options.limits.timeout =
            deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        compare(&options)
    };

    if first.search_failed && options.algorithm == Algorithm::Auto {
        let second = compare_by(Algorithm::TableFill)?;
        if second.verdict != Verdict::Undecided {
            return Ok(in_place_of(first, second, options));
        }
    }
    if !options.cross_check || first.verdict == Verdict::Undecided {
        return Ok(first);
    }

    let others: &[Algorithm] = match first.algorithm {
        Algorithm::TableFill | Algorithm::Refinement => &[Algorithm::ForwardClosure],
        // Refinement finds the same classes of states as the table, for machines too large to have
        // one.
        _ => &[Algorithm::TableFill, Algorithm::Refinement],
    };
    for &algorithm in others {
        let second = compare_by(algorithm)?;
        if second.verdict != Verdict::Undecided {
            return Ok(cross_checked(first, &second, algorithm));
        }
    }
    first.warnings.push(format!(
        "nothing was cross-checked, since only {} gave an answer",
        first.algorithm
    ));
    Ok(first)
}

/// The result of table-fill, with a note on why it stands in for one that gave no answer.
fn in_place_of(failed: Comparison, mut by_table: Comparison, options: &Options) -> Comparison {
    let reason = failed.reason.unwrap_or_default();
    by_table.notes.push(format!(
        "Decided by table-fill, after {} gave no answer: {reason}.",
        failed.algorithm
    ));
    if options.cross_check {
        let warning = "nothing was cross-checked, since only table-fill gave an answer";
        by_table.warnings.push(warning.to_owned());
    }
    by_table
}

/// The first result if the second, which `algorithm` found, bears it out.
fn cross_checked(mut first: Comparison, second: &Comparison, algorithm: Algorithm) -> Comparison {
    let own = first.algorithm;
    if !contradict(&first, second) {
        first
            .notes
            .push(format!("Cross-checked: {own} and {algorithm} agree."));
        return first;
    }
    let reason = format!("{own} and {algorithm} disagree (a fault in samelang; please report it)");
    Comparison {
        algorithm: own,
        warnings: first.warnings,
        ..Comparison::undecided(first.expect, reason)
    }
}

/// Whether two results cannot both be right: they differ in a verdict, or in the least witness.
fn contradict(first: &Comparison, second: &Comparison) -> bool {
    if !first.views.is_empty() {
        let mut by_view = first.views.values().zip(second.views.values());
        return by_view.any(|(first, second)| contradict(first, second));
    }
    if let (Some(first), Some(second)) = (&first.witness, &second.witness) {
        return first.shortest && second.shortest && first.word != second.word;
    }
    let are_decided = first.verdict != Verdict::Undecided && second.verdict != Verdict::Undecided;
    are_decided && first.verdict != second.verdict
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Letter;
    use crate::equivalence::{Finding, Found, Question};
    use crate::limits::Budget;
    use crate::question::{Expect, Outcome, Witness};

    fn different(word: &str) -> Comparison {
        Comparison::refuted(
            Expect::Same,
            Witness::new(word.into(), Outcome::Accept, Outcome::Reject),
        )
    }

    /// The outcome if the closure gives one result and the table another.
    fn outcome(cross_check: bool, closure: Comparison, table: Comparison) -> Comparison {
        let by_algorithm = |options: &Options| match options.algorithm {
            Algorithm::Auto => Ok(closure.clone()),
            algorithm => Ok(Comparison {
                algorithm,
                ..table.clone()
            }),
        };
        let options = Options::default().with_cross_check(cross_check);
        with_fallback(&options, by_algorithm).unwrap()
    }

    #[test]
    fn the_table_answers_when_the_witness_of_the_closure_is_not_confirmed() {
        let wrong = |_, _: &mut Budget| {
            let found = Found::least(vec![Letter::new(0)]);
            (Ok(Some(found)), Algorithm::ForwardClosure)
        };
        let finding = Finding::new(Question::plain(Expect::Same), &mut Budget::default(), wrong);
        let unconfirmed =
            finding.confirm(|_| Witness::new("a".into(), Outcome::Reject, Outcome::Reject));
        let result = outcome(false, unconfirmed, different("b"));
        assert_eq!(
            (result.verdict, result.algorithm),
            (Verdict::Different, Algorithm::TableFill)
        );
        assert!(result.notes[0].contains("did not confirm"));
    }

    #[test]
    fn a_cross_check_fails_on_another_verdict_or_witness() {
        let same = || Comparison::proven(Expect::Same);
        for (closure, table) in [
            (same(), different("a")),
            (different("a"), same()),
            (different("a"), different("b")),
        ] {
            let checked = outcome(true, closure.clone(), table.clone());
            assert!(checked.reason.unwrap().contains("disagree"));
            assert_eq!(outcome(false, closure.clone(), table), closure);
        }
        assert_eq!(
            outcome(true, same(), same()).notes,
            ["Cross-checked: forward-closure and table-fill agree."]
        );
        let alone = outcome(
            true,
            same(),
            Comparison::undecided(Expect::Same, "too large"),
        );
        assert!(
            alone.verdict == Verdict::Same
                && alone.warnings[0].contains("nothing was cross-checked")
        );
    }
}
