//! What a pattern means, whatever its dialect.
//!
//! A [`Tree`] is a root [`Node`] with what is known of the pattern as a whole. It has no flags:
//! case is folded into the sets, and every anchor is spelled out as a lookaround.

pub(crate) mod edition;
pub(crate) mod encoding;
mod flat;
pub(crate) mod fold;
pub(crate) mod inside_pair;
mod iteration;
mod java;
mod node;
mod pattern;
pub(crate) mod references;
pub(crate) mod unicode;
pub(crate) mod utf16;
pub(crate) mod utf8;
pub(crate) mod verbs;
mod width;

pub(crate) use iteration::AfterEmpty;
pub(crate) use node::{MAX_NESTING, Node, WHOLE_PATTERN};
pub(crate) use pattern::{Departure, Reach, Tree, Units};
pub(crate) use width::{ANY_WIDTH, Width};
