//! AT&T text, as OpenFst and foma print it: `source target label` for an edge, and a state alone if
//! it is final.

mod edges;
pub(super) mod labels;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use read::stream;
pub(super) use write::write;
