//! The question that is asked about two operands, and the answer to it.

mod dialect;
mod location;
mod options;
mod outcome;
mod result;

pub use dialect::Dialect;
pub(crate) use location::in_bytes;
pub use location::{Attempt, Attempts, Location, Piece};
pub use options::{Algorithm, Expect, Groups, Options, View};
pub use outcome::Outcome;
pub(crate) use outcome::{GroupKey, Match, Span};
pub use result::{Comparison, Relation, Verdict, Witness};
