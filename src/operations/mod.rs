//! Making one automaton from others, and describing one.

mod combine;
mod describe;
mod homomorphism;
mod language;
mod minimize;

pub use combine::{Operation, combine};
pub use describe::Info;
pub use homomorphism::Homomorphism;
pub use language::Pump;
pub use minimize::{Changes, Minimized};
