//! The comparisons that users ask for: of two operands, of the states of one, and of many pairs.
//!
//! [`compare`] hands two [`Operand`]s to the front end that fits them: `automata`, or
//! [`regex`](crate::regex) if one is a pattern. Around that, `fallback` asks a second algorithm
//! where one is called for, `versions` asks the other versions of an engine, and `misreading` looks
//! for signs of a pattern that was misread.

mod automata;
pub mod batch;
mod dispatch;
mod fallback;
mod machines;
mod misreading;
mod operand;
pub mod proof;
mod states;
mod versions;

pub(crate) use automata::compare_from_states;
pub use dispatch::compare;
pub use machines::{StateMachine, compare_machines};
pub use operand::Operand;
pub use states::StateClasses;
