//! Bounds on one comparison, and the budget that enforces them.
//!
//! Only the timeout reads the clock. Every other choice, such as when to change strategy, is made
//! by counting work, so that results are the same on every machine and at every thread count.

mod bounds;
mod budget;
mod cancel;

pub use bounds::Limits;
pub(crate) use budget::{Budget, Exhausted, MOST_STATES};
pub use cancel::Cancel;
