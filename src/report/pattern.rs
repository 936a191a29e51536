//! The text report for two patterns.

use std::fmt;

use crate::result::Comparison;

/// Writes the report of a comparison that has views.
pub(super) fn write(result: &Comparison, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    super::comparison::write(result, f)
}
