//! Graphviz DOT, as LearnLib, AALpy, finite-state toolkits and people write it.
//!
//! DOT only describes a drawing. [`parser`] reads its syntax into a [`graph`], [`drawing`] says
//! what each node and edge looks like, and [`mod@read`] works out which machine the whole shows.

mod attributes;
mod drawing;
mod graph;
mod kind;
mod labels;
mod lexer;
mod parser;
mod read;
mod toolkits;
mod write;

pub(super) use parser::opens_a_graph;
pub(super) use read::read;
pub(super) use write::write;
