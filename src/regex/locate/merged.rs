//! Two patterns as one tree, with a switch for each edit that leads from one to the other.
//!
//! Setting the switches gives a *hybrid*: one of the patterns with some edits taken from the other.

use std::ops::Range;

use super::parts::{Part, Shape};
use crate::regex::tree::{Node, Tree, WHOLE_PATTERN};

/// The number of an edit. Edits are numbered in the order in which they are written.
pub(super) type EditId = usize;

/// What the two patterns have at one place. Where there is no edit, they do the same.
pub(super) enum Merged<'p> {
    /// A sequence of parts on each side.
    Parts {
        parts: [&'p [Part<'p>]; 2],
        edit: Option<EditId>,
    },
    Sequence(Vec<Merged<'p>>),
    /// A branch that has moved is in two slots.
    Choice {
        branches: Vec<Merged<'p>>,
        slots: Vec<Slot>,
    },
    /// Some wrappers on each side, the outermost first, around one body.
    Wrapped {
        wrappers: [Vec<&'p Part<'p>>; 2],
        edit: Option<EditId>,
        body: Box<Merged<'p>>,
    },
}

/// A place in the order of a choice.
pub(super) struct Slot {
    pub(super) branch: usize,
    /// If only one side has the branch here: the edit, and that side.
    pub(super) only: Option<(EditId, usize)>,
}

/// Makes one hybrid.
pub(super) struct Hybrid {
    /// The side that it starts from.
    base: usize,
    /// The edits for which it takes the other side.
    swapped: Range<EditId>,
    /// Whether groups get their numbers from their order, as they do in nearly all patterns.
    renumbers: bool,
    groups: u32,
    names: Vec<(u32, String)>,
}

impl Hybrid {
    pub(super) fn new(base: usize, swapped: Range<EditId>, renumbers: bool) -> Self {
        Self {
            base,
            swapped,
            renumbers,
            groups: 0,
            names: Vec::new(),
        }
    }

    /// `shell` is the tree of the base, whose root does not matter. There is no hybrid if it would
    /// refer to a group that it lacks.
    pub(super) fn tree(mut self, merged: &Merged, shell: &Tree) -> Option<Tree> {
        let root = self.merged(merged);
        let groups = root.last_group();
        let is_dangling = |node: &Node| match *node {
            Node::Call(group) => group != WHOLE_PATTERN && group > groups,
            _ => node.group_read().is_some_and(|group| group > groups),
        };
        if root.walk().any(is_dangling) {
            return None;
        }
        Some(Tree {
            root,
            groups,
            names: self.names,
            ..shell.clone()
        })
    }

    fn side(&self, edit: Option<EditId>) -> usize {
        match edit {
            Some(edit) if self.swapped.contains(&edit) => 1 - self.base,
            _ => self.base,
        }
    }

    fn merged(&mut self, merged: &Merged) -> Node {
        match merged {
            Merged::Parts { parts, edit } => Node::concat(self.parts(parts[self.side(*edit)])),
            Merged::Sequence(all) => Node::concat(all.iter().map(|one| self.merged(one)).collect()),
            Merged::Choice { branches, slots } => {
                let mut nodes = Vec::new();
                for Slot { branch, only } in slots {
                    if only.is_none_or(|(edit, side)| self.side(Some(edit)) == side) {
                        nodes.push(self.merged(&branches[*branch]));
                    }
                }
                Node::alt(nodes)
            }
            Merged::Wrapped {
                wrappers,
                edit,
                body,
            } => self.wrapped(&wrappers[self.side(*edit)], &|this| this.merged(body)),
        }
    }

    fn parts(&mut self, parts: &[Part]) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(parts.len());
        for part in parts {
            nodes.push(match part.shape {
                Shape::Atom => part.node.clone(),
                Shape::Sequence => Node::Concat(self.parts(&part.children)),
                Shape::Choice => Node::Alt(self.parts(&part.children)),
                Shape::Wrapper => {
                    self.wrapped(&[part], &|this| Node::concat(this.parts(&part.children)))
                }
            });
        }
        nodes
    }

    /// The body is made last, since a group has its number before those inside it.
    fn wrapped(&mut self, wrappers: &[&Part], body: &dyn Fn(&mut Self) -> Node) -> Node {
        let [outermost, others @ ..] = wrappers else {
            return body(self);
        };
        let Node::Group(own_number, _) = *outermost.node else {
            return outermost.around(self.wrapped(others, body));
        };
        self.groups += 1;
        let number = if self.renumbers {
            self.groups
        } else {
            own_number
        };
        if let Some(name) = outermost.name {
            self.names.push((number, name.to_owned()));
        }
        Node::Group(number, Box::new(self.wrapped(others, body)))
    }
}
