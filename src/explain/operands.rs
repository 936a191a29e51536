//! The evidence for a comparison of any two operands.

use super::correspondence::{Explanation, comparison};
use crate::compare::Operand;
use crate::error::Result;
use crate::question::{Comparison, Options};

/// Explains the result of comparing two operands: two automata as [`comparison`] does, and two
/// patterns by how each went through the witness.
///
/// There is nothing to show for two patterns without a witness, or for a pattern and an automaton.
///
/// ```
/// use samelang::explain::{self, Explanation};
/// use samelang::{Dialect, Operand, Options, compare};
///
/// let left = Operand::pattern(r"\d+px", Dialect::Go, "")?;
/// let right = Operand::pattern(r"\d+pt", Dialect::Go, "")?;
/// let options = Options::default();
/// let result = compare(&left, &right, &options)?;
/// let Some(Explanation::Attempts(on_0pt)) = explain::operands(&left, &right, &result, &options)?
/// else {
///     panic!("two patterns that differ have attempts");
/// };
/// assert_eq!(on_0pt.left[0].failed, [4..5]);
/// assert!(on_0pt.right[0].matched);
/// # Ok::<(), samelang::Error>(())
/// ```
pub fn operands(
    left: &Operand,
    right: &Operand,
    result: &Comparison,
    options: &Options,
) -> Result<Option<Explanation>> {
    if let (Some(left), Some(right)) = (left.automaton(), right.automaton()) {
        return comparison(left, right, result, options);
    }
    let attempts = Operand::attempts([left, right], result)?;
    Ok(attempts.map(|attempts| Explanation::Attempts(Box::new(attempts))))
}
