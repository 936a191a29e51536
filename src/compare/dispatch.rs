//! Comparing two operands, by handing them to the front end that fits.

use std::time::Instant;

use super::fallback::with_fallback;
use super::misreading;
use super::operand::{Content, Operand};
use super::versions::Review;
use crate::error::Result;
use crate::question::{Comparison, Options};
use crate::regex;

/// Compares two operands.
///
/// An error means that the question makes no sense. A limit that is reached gives an undecided
/// result instead.
///
/// ```
/// use samelang::{Dialect, Operand, Options, Verdict, compare};
///
/// let left = Operand::pattern("(a+b)*abb", Dialect::Textbook, "")?;
/// let right = Operand::pattern("(a+b)*bb", Dialect::Textbook, "")?;
/// let result = compare(&left, &right, &Options::default())?;
/// assert_eq!(result.verdict, Verdict::Different);
/// assert_eq!(result.witness.unwrap().word.text(), "bb");
/// # Ok::<(), samelang::Error>(())
/// ```
pub fn compare(left: &Operand, right: &Operand, options: &Options) -> Result<Comparison> {
    let started = options.limits.timeout.map(|_| Instant::now());
    let [left, right] = &Operand::in_one_version([left, right])?;
    let sides = [left.as_ref(), right.as_ref()];
    let mut result = with_fallback(options, |options| compare_once(sides, options))?;
    result.left_dialect = left.dialect;
    result.right_dialect = right.dialect;
    let from_reading = left.warnings().chain(right.warnings());
    result.warnings.splice(..0, from_reading);
    let review = Review {
        sides,
        options,
        started,
        compare: compare_once,
    };
    review.add_to(&mut result);
    if options.relation
        && let [Some(left), Some(right)] = sides.map(Operand::engine_pattern)
    {
        result.location = regex::location(left, right, &result);
    }
    misreading::review(sides, options, &mut result, compare_once)?;
    Ok(result)
}

fn compare_once([left, right]: [&Operand; 2], options: &Options) -> Result<Comparison> {
    match (&left.content, &right.content) {
        (Content::Automaton(left), Content::Automaton(right)) => left.compare_once(right, options),
        (Content::Pattern(left), Content::Pattern(right)) => regex::compare(left, right, options),
        (Content::Pattern(pattern), Content::Automaton(other)) => {
            regex::compare_with_automaton(pattern, other, true, options)
        }
        (Content::Automaton(other), Content::Pattern(pattern)) => {
            regex::compare_with_automaton(pattern, other, false, options)
        }
    }
}
