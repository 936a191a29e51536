//! The question that is asked about two operands, and the answer to it.

mod dialect;
mod options;
mod outcome;
mod result;

pub use dialect::Dialect;
pub use options::{Algorithm, Expect, Groups, Options, View};
pub use outcome::Outcome;
pub(crate) use outcome::{GroupKey, Match, Span};
pub use result::{Comparison, Relation, Verdict, Witness};
