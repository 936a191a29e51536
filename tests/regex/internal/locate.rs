//! Places and traces on generated pairs, in the whole syntax of each dialect and under every view.

use super::generate::Generator;
use super::support::{DIALECTS, assert_none, options, pick, rng, rounds, views_for};
use crate::compare::{Operand, compare};
use crate::explain::{self, Attempt, Explanation};
use crate::question::{Dialect, Expect, Groups, Outcome, View};

/// What is wrong with the attempts of a side, given what the untraced matcher did.
fn fault_in(attempts: &[Attempt], outcome: &Outcome, length: usize) -> Option<&'static str> {
    let matched = attempts.iter().filter(|attempt| attempt.matched);
    let ends: Vec<usize> = matched.map(|attempt| attempt.text.end).collect();
    let is_as_untraced = match outcome {
        Outcome::Accept => ends.len() == 1,
        _ => outcome.matches().iter().map(|one| one.span.1).eq(ends),
    };
    if !is_as_untraced {
        return Some("its matches are not those of the witness");
    }
    for attempt in attempts {
        let mut at = attempt.text.start;
        for piece in &attempt.pieces {
            if piece.text.start != at {
                return Some("its pieces do not follow one another");
            }
            if piece.pattern.is_empty() || piece.pattern.end > length {
                return Some("a piece is no part of the pattern");
            }
            at = piece.text.end;
        }
        if at != attempt.text.end {
            return Some("its pieces end before its text");
        }
    }
    None
}

#[test]
fn nearly_every_witness_has_a_place_and_traces_that_agree_with_it() {
    let rng = &mut rng();
    let dialects = [&DIALECTS[..], &[Dialect::Ere, Dialect::Bre]].concat();
    let (mut refuted, mut unplaced, mut faults) = (0, Vec::new(), Vec::new());
    for &dialect in dialects.iter().cycle().take(rounds(200)) {
        let [left, mut right] = Generator::wide(rng, dialect).pair_of_cases();
        // Some pairs are ports, and some of those have one text.
        let right_dialect = if rng.u8(..4) == 0 {
            pick(rng, &dialects)
        } else {
            dialect
        };
        if right_dialect != dialect && rng.bool() {
            right.pattern = left.pattern.clone();
        }
        let sides = [(&left, dialect), (&right, right_dialect)]
            .map(|(case, dialect)| Operand::pattern(&case.pattern, dialect, &case.flags));
        let [Ok(left_side), Ok(right_side)] = &sides else {
            continue;
        };
        let expect = if rng.u8(..4) == 0 {
            pick(rng, Expect::ALL)
        } else {
            Expect::Same
        };
        let view = pick(rng, &views_for(expect));
        let mut options = options(&[view]).with_expect(expect);
        if expect == Expect::Same && view != View::Search && rng.u8(..4) == 0 {
            options.groups = Some(Groups::Numbered);
        }
        let result = compare(left_side, right_side, &options).unwrap();
        let Some(witness) = &result.witness else {
            continue;
        };

        refuted += 1;
        let case = format!(
            "{:?} /{} {:?} /{}\n{result}",
            left.pattern, left.flags, right.pattern, right.flags
        );
        if result.location.is_none() {
            unplaced.push(case.clone());
        }
        let explanation = explain::operands(left_side, right_side, &result, &options).unwrap();
        let Some(explanation @ Explanation::Attempts(all)) = &explanation else {
            faults.push(format!("there is no trace for {case}"));
            continue;
        };
        let [left_length, right_length] = [left, right].map(|case| case.pattern.chars().count());
        let fault = fault_in(&all.left, &witness.left, left_length).or(fault_in(
            &all.right,
            &witness.right,
            right_length,
        ));
        let shown = explanation.to_string();
        faults.extend(fault.map(|fault| format!("{fault}: {case}\n{shown}")));
    }
    println!(
        "{}\n{} of {refuted} have no place",
        unplaced.join("\n"),
        unplaced.len()
    );
    assert_none(faults, refuted, rounds(200) / 8);
    assert!(20 * unplaced.len() <= refuted);
}
