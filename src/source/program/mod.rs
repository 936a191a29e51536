//! What the names of a file refer to: variables, fields, functions and imports.

mod calls;
mod fields;
mod variables;

pub(super) use calls::{Argument, Operand, Program};
pub(super) use variables::{Exposure, Scoping, VariableId};
