//! Timbuk tree automata whose trees are words: `a(p) -> q` is an edge, and `x -> q` makes `q` a
//! start state.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
