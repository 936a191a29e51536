//! One small syntax tree for every language, and the table-driven way to it from tree-sitter's.

mod lower;
pub(super) mod strings;
mod tree;

pub(super) use lower::{Grammar, Row, parse};
pub(super) use tree::{Kind, NodeId, Role, Tree};
