//! What the file of a proof holds: one JSON object, with the keys of both structs here.

use serde::Deserialize;

/// What the `format` key of a proof holds.
pub(super) const FORMAT: &str = "samelang-proof";

/// The newest version of the format.
pub(super) const VERSION: u64 = 1;

/// The keys that every version has, so that a later one is told from a damaged one.
#[derive(Deserialize)]
pub(super) struct Header {
    pub(super) format: String,
    pub(super) version: u64,
}

#[derive(Deserialize)]
pub(super) struct Body {
    /// Each is the names of some states of the left, and of some of the right.
    pub(super) pairs: Vec<[Vec<String>; 2]>,
}
