//! What a commit changed: the two states of a repository, `samelang.toml`, and what may pass.

mod check;
mod config;
mod git;
mod policy;
mod select;
mod version;

pub use check::{Check, FileDiff, Report};
pub use policy::compare;
