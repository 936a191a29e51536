//! Sequences without the nesting that parentheses leave, for code that looks at neighbours.

use super::node::Node;

impl Node {
    /// The parts of a sequence. Any other node is its own only part.
    pub(crate) fn parts(&self) -> &[Self] {
        match self {
            Self::Concat(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Leaves no sequence in a sequence, no sequence of one part and no `{1}`.
    pub(crate) fn flatten(&mut self) {
        for child in self.children_mut() {
            child.flatten();
        }
        match self {
            Self::Concat(parts) => {
                let mut flat = Vec::with_capacity(parts.len());
                for part in parts.drain(..) {
                    match part {
                        Self::Concat(inner) => flat.extend(inner),
                        _ => flat.push(part),
                    }
                }
                *self = Self::concat(flat);
            }
            Self::Repeat {
                body,
                min: 1,
                max: Some(1),
                ..
            } => *self = std::mem::replace(body, Self::EMPTY),
            _ => {}
        }
    }
}
