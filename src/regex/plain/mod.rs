//! The plain checker: a backtracking matcher, and strings to run it on.
//!
//! It works on the tree as it was parsed and shares no code with the machine, on purpose. A fault
//! in either then shows as a disagreement.

mod choices;
pub(crate) mod examples;
pub(crate) mod matcher;
pub(crate) mod replay;
pub(crate) mod sample;
pub(crate) mod second_opinion;
