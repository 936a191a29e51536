//! The question that is asked about two operands, and the answer to it.

mod dialect;
mod options;
mod result;

pub use dialect::Dialect;
pub use options::{Algorithm, Expect, Options, View};
pub use result::{Comparison, Outcome, Relation, Verdict, Witness};
