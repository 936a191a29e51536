//! `assert_same!`, for a test that a rewritten pattern still does what the old one did.

use crate::compare::{Operand, compare};
use crate::error::Result;
use crate::question::{Comparison, Dialect, Options};
use crate::text::printable;

/// Panics unless two patterns are proven the same. The message is the report, with its witness.
///
/// The patterns are read as the `regex` crate reads them, and compared under the default views.
///
/// ```
/// samelang::assert_same!(r#""(?:[^"\\]|\\.)*""#, r#""[^"\\]*(?:\\.[^"\\]*)*""#);
/// ```
///
/// ```should_panic
/// // `\d` also matches the digits of other scripts, such as "٠".
/// samelang::assert_same!(r"\d+", "[0-9]+");
/// ```
///
/// A third argument is another [`Dialect`], and a fourth a reference to [`Options`]:
///
/// ```
/// use samelang::{Dialect, Options, View, assert_same};
///
/// assert_same!(r"\d+", "[0-9]+", Dialect::JavaScript);
/// let whole_strings = Options::default().with_views([View::Full]);
/// assert_same!("in|int", "int|in", Dialect::Python, &whole_strings);
/// ```
///
/// It also panics if a pattern cannot be read, or if the comparison is undecided.
#[macro_export]
macro_rules! assert_same {
    ($left:expr, $right:expr $(,)?) => {
        $crate::assert_same!($left, $right, $crate::Dialect::Rust)
    };
    ($left:expr, $right:expr, $dialect:expr $(,)?) => {
        $crate::assert_same!($left, $right, $dialect, &$crate::Options::default())
    };
    ($left:expr, $right:expr, $dialect:expr, $options:expr $(,)?) => {
        $crate::report::assert_same_patterns(&$left, &$right, $dialect, $options)
    };
}

/// What [`assert_same!`] expands to.
#[doc(hidden)]
#[track_caller]
pub fn assert_same_patterns(left: &str, right: &str, dialect: Dialect, options: &Options) {
    let report = match compare_patterns(left, right, dialect, options) {
        Ok(result) if result.verdict.is_proven() => return,
        Ok(result) => {
            let mut report = result.to_string();
            for warning in &result.warnings {
                report += &format!("warning: {}\n", printable(warning));
            }
            report
        }
        Err(error) => format!("error: {error}\n"),
    };
    let [left, right] = [left, right].map(printable);
    panic!("assert_same! failed\n  left: {left}\n right: {right}\n\n{report}");
}

fn compare_patterns(
    left: &str,
    right: &str,
    dialect: Dialect,
    options: &Options,
) -> Result<Comparison> {
    let left = Operand::pattern(left, dialect, "")?;
    let right = Operand::pattern(right, dialect, "")?;
    compare(&left, &right, options)
}
