//! AT&T text, as OpenFst and foma print it: `source target label` for an edge, and a state alone if
//! it is final.
//!
//! The largest inputs come in this format, so reading it is tuned. [`mod@stream`] feeds a file to
//! [`mod@read`] in chunks, [`scan`] parses the usual line, and [`edges`] fills the table in place.

mod edges;
pub(super) mod labels;
mod read;
mod scan;
mod stream;
mod write;

pub(super) use read::{looks_like_att, read};
pub(crate) use stream::stream;
pub(super) use write::write;
