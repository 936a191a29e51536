//! The nodes and edges of a DOT file, each with the attributes that apply to it.

use index_vec::IndexVec;

use super::attributes::Attributes;
use crate::id::id_type;

id_type! {
    /// A node, numbered by where the file first names it.
    pub(super) struct NodeId;
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) name: String,
    pub(super) is_strict: bool,
    pub(super) attributes: Attributes<'a>,
    pub(super) nodes: IndexVec<NodeId, Node<'a>>,
    pub(super) edges: Vec<Edge<'a>>,
}

pub(super) struct Node<'a> {
    /// What the file's statements call it. Its label may differ.
    pub(super) name: String,
    pub(super) attributes: Attributes<'a>,
    /// Where it last had a statement of its own, or else was first named.
    pub(super) offset: usize,
}

pub(super) struct Edge<'a> {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) attributes: Attributes<'a>,
    /// Where its statement begins.
    pub(super) offset: usize,
}

impl Edge<'_> {
    pub(super) fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            attributes: self.attributes.clone(),
            offset: self.offset,
        }
    }
}
