//! What a commit changed: the two states of a repository, `samelang.toml`, and what may pass.
//!
//! [`check`] runs the steps: [`git`] lists what differs, [`select`] and [`moves`] find the grammars
//! among that, [`version`] reads each on both sides, and [`policy`] compares them under the options
//! from [`config`]. An accepted edit is made in the old grammar by [`patch`].
//! `diff` checks the patterns of source files in the same [`workspace`].

mod blobs;
mod check;
mod config;
#[cfg(feature = "source")]
pub mod diff;
mod git;
mod moves;
mod patch;
mod policy;
mod report;
mod sections;
mod select;
mod version;
mod workspace;

pub use check::Check;
pub use policy::compare;
pub use report::{FileDiff, Report};
