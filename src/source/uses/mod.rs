//! What a program does with a pattern: where each call anchors it, and what is read from a match.
//!
//! A value is followed forwards, by [`flow`], to the places where something looks at it. Whatever
//! is not understood there is taken to see more, never less.

mod calls;
mod flow;
mod reading;
mod results;
mod usage;

pub(super) use results::Follower;
pub(super) use usage::{Reads, Use, Uses};
