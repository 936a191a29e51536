//! The classical methods at work on your own automata, step by step and in their own state names.
//!
//! Each result prints as text, serialises to JSON, and has a Markdown form in
//! [`report`](crate::report::Markdown). An NFA is shown as its subset construction. Where two
//! automata use one name, the right one's gets a prime.

mod correspondence;
mod named_dfa;
mod nerode;
mod operands;
mod partitions;
mod syntactic;
mod trace;
mod triangle;

pub use crate::question::{Attempt, Attempts, Piece};
pub use correspondence::{Correspondence, Explanation, Mapping, comparison};
pub use nerode::{Class, Nerode, Separation, Suffix, nerode, separate};
pub use operands::operands;
pub use partitions::{Partitions, partitions};
pub use syntactic::{Syntactic, SyntacticClass, syntactic};
pub use trace::{Successor, Trace, TraceStep, closure, closure_of_states};
pub use triangle::{Cell, Triangle, table};
