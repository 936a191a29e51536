//! What holds for every row of a batch.

use std::path::PathBuf;

use crate::format::ReadOptions;
use crate::question::Options;

/// The settings that a row has unless it gives its own. Start from [`Batch::default`] and set what
/// you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// How to compare.
    pub options: Options,
    /// Whether to [explain](crate::explain::operands) each result.
    pub explain: bool,
    /// How to read left operands.
    pub left: ReadOptions,
    /// How to read right operands.
    pub right: ReadOptions,
    /// What paths are relative to.
    pub folder: PathBuf,
}
