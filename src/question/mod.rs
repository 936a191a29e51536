//! The question that is asked about two operands, and the answer to it.

mod options;
mod result;

pub use options::{Algorithm, Dialect, Expect, Options, View};
pub use result::{Comparison, Outcome, Relation, Verdict, Witness};
