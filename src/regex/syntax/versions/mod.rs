//! What sets the versions of an engine apart.
//!
//! [`table`] has a row for each version. A parser reads its row through [`Rules`], which remember
//! what was asked, so that a pattern that asks nothing is known to mean the same in all versions.

mod rules;
mod table;

pub(crate) use rules::{Asked, Rules};
pub(crate) use table::{Change, Version};
