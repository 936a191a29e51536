//! The comparisons that users ask for: of two operands, of the states of one, and of many pairs.

pub mod batch;
mod fallback;
mod machines;
mod misreading;
pub(crate) mod operand;
pub(crate) mod operands;
pub mod proof;
mod states;

pub use machines::{StateMachine, compare_machines};
pub use operand::Operand;
pub use operands::compare;
pub use states::StateClasses;
