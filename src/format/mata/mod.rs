//! Mata's NFAs: `@NFA-explicit`, whose labels are symbols, and `@NFA-bits`, whose labels are
//! Boolean formulas.

mod bit_vectors;
mod formula;
mod lists;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
