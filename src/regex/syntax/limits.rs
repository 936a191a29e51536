//! The limits on the size of a pattern, and the errors for passing them.

use crate::error::Error;
use crate::regex::tree::MAX_NESTING;

/// The longest pattern that is read, in bytes.
pub(super) const MAX_LENGTH: usize = 1 << 20;

/// How many ranges the sets of one pattern may hold. A few characters can name a Unicode class of
/// hundreds.
pub(super) const MAX_RANGES: usize = 1 << 23;

pub(super) fn too_long() -> Error {
    let message = format!("the pattern is longer than the limit of {MAX_LENGTH} bytes");
    Error::limit(message)
}

pub(super) fn too_deep(source: &str, offset: usize) -> Error {
    let message = format!("groups and classes are nested more than {MAX_NESTING} deep");
    Error::limit(message).at(source, offset)
}

pub(super) fn too_large(source: &str, offset: usize) -> Error {
    let message = format!("the classes of the pattern hold more than {MAX_RANGES} ranges");
    Error::limit(message).at(source, offset)
}
