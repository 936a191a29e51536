//! Making one automaton from others, and describing one.

mod combine;
mod describe;
mod minimize;

pub use combine::{Operation, combine};
pub use describe::{Info, Pump};
pub use minimize::{Changes, Minimized};
