//! Graphviz DOT, as LearnLib, AALpy, finite-state toolkits and people write it.
//!
//! DOT only describes a drawing. [`graph`] reads its syntax, and [`read`] works out which machine
//! the drawing shows.

mod attributes;
mod drawing;
mod graph;
mod kind;
mod labels;
mod lexer;
mod read;
mod toolkits;
mod write;

pub(super) use lexer::opens_a_graph;
pub(super) use read::read;
pub(super) use write::write;
