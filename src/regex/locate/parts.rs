//! A tree joined with its outline: each node with the place where it was written.

use std::iter::Peekable;
use std::ops::Range;
use std::slice;

use crate::regex::syntax::outline::Item;
use crate::regex::tree::{Node, Tree};

/// How a part is made of smaller ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// It was written as one thing, like `\d` or `$`, whatever nodes that stands for.
    Atom,
    Sequence,
    Choice,
    /// A repeat, a group or a lookaround, with one child.
    Wrapper,
}

/// A node and its place. No sequence is a child of a sequence, and no choice of a choice.
pub(super) struct Part<'t> {
    pub(super) node: &'t Node,
    pub(super) shape: Shape,
    pub(super) children: Vec<Part<'t>>,
    /// False for an atom that the parser added of its own, such as the test of a conditional.
    pub(super) is_item: bool,
    /// In bytes.
    pub(super) range: Range<usize>,
    /// The same with any parentheses around it that have no part of their own.
    pub(super) outer: Range<usize>,
    /// The name of a capture group.
    pub(super) name: Option<&'t str>,
}

type Items<'i> = Peekable<slice::Iter<'i, Item>>;

/// Finds the items of an outline in the tree, in the order in which they were written.
pub(super) struct Placer<'t> {
    pub(super) tree: &'t Tree,
    /// Whether a capture group is a part. If not, it is only its body.
    pub(super) keeps_groups: bool,
}

impl<'t> Placer<'t> {
    /// The whole pattern, which begins at `start`. There is none if the tree has lost an item.
    pub(super) fn root(&self, items: &[Item], start: usize) -> Option<Part<'t>> {
        let mut items = items.iter().peekable();
        let mut at = start;
        let root = self.part(&self.tree.root, &mut items, &mut at);
        items.peek().is_none().then_some(root)
    }

    /// `items` are those that are still to be found, and `at` is the end of the last that was.
    fn part(&self, node: &'t Node, items: &mut Items, at: &mut usize) -> Part<'t> {
        let Some(item) = items.next_if(|item| item.node == *node) else {
            return self.unwritten(node, items, at);
        };
        let mut part = atom(node, item.range.clone());
        if !item.inside.is_empty() {
            let mut inside = item.inside.iter().peekable();
            *at = item.range.start;
            let divided = self.part(node, &mut inside, at);
            // Where the parser has rearranged what is inside, the item stays whole.
            if inside.peek().is_none() {
                part = divided;
            }
        }
        if part.shape == Shape::Wrapper && std::ptr::eq(part.node, node) && is_own(item) {
            part.range = item.range.clone();
        }
        part.outer = item.range.clone();
        *at = item.range.end;
        part
    }

    /// A node that is no item, though it may hold some.
    fn unwritten(&self, node: &'t Node, items: &mut Items, at: &mut usize) -> Part<'t> {
        let items_before = items.len();
        let shape = match node {
            Node::Concat(_) => Shape::Sequence,
            Node::Alt(_) => Shape::Choice,
            _ => Shape::Wrapper,
        };
        let mut children = Vec::with_capacity(node.children().len());
        for child in node.children() {
            children.push(self.part(child, items, at));
        }
        if items.len() == items_before {
            // What the parser added of its own was asked for by the text up to the next item.
            let next = items.peek().map_or(*at, |item| item.range.start);
            return Part {
                is_item: false,
                ..atom(node, *at..next.max(*at))
            };
        }
        let is_plain_group = !self.keeps_groups && matches!(node, Node::Group(..));
        if children.len() == 1 && (shape != Shape::Wrapper || is_plain_group) {
            return children.remove(0);
        }
        let range = children[0].outer.start..children[children.len() - 1].outer.end;
        Part {
            shape,
            children: flattened(children, shape),
            name: self.name(node),
            ..atom(node, range)
        }
    }

    fn name(&self, node: &Node) -> Option<&'t str> {
        let Node::Group(number, _) = node else {
            return None;
        };
        let (_, name) = self.tree.names.iter().find(|(own, _)| own == number)?;
        Some(name)
    }
}

/// Whether an item makes a node of its own, as `(?:a+)` does not.
fn is_own(item: &Item) -> bool {
    !matches!(&item.inside[..], [only] if only.node == item.node)
}

fn atom(node: &Node, range: Range<usize>) -> Part<'_> {
    Part {
        node,
        shape: Shape::Atom,
        children: Vec::new(),
        is_item: true,
        outer: range.clone(),
        range,
        name: None,
    }
}

/// The children of a part of this shape, with those of the same shape replaced by their own.
fn flattened(children: Vec<Part>, shape: Shape) -> Vec<Part> {
    if shape == Shape::Wrapper || children.iter().all(|child| child.shape != shape) {
        return children;
    }
    let mut flat = Vec::new();
    for child in children {
        if child.shape == shape {
            flat.extend(child.children);
        } else {
            flat.push(child);
        }
    }
    flat
}

impl<'t> Part<'t> {
    /// This part and all below it, in the order in which they are written.
    pub(super) fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            let part = todo.pop()?;
            todo.extend(part.children.iter().rev());
            Some(part)
        })
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = &Self> {
        self.walk().filter(|part| part.shape == Shape::Atom)
    }

    /// The parts that this is a sequence of.
    pub(super) fn in_sequence(&self) -> &[Self] {
        match self.shape {
            Shape::Sequence => &self.children,
            Shape::Atom if *self.node == Node::EMPTY => &[],
            _ => slice::from_ref(self),
        }
    }

    /// The node of a wrapper, around another body.
    pub(super) fn around(&self, body: Node) -> Node {
        match *self.node {
            Node::Repeat {
                min,
                max,
                greedy,
                dialect,
                ..
            } => body.repeat(min, max, greedy, dialect),
            Node::Group(number, _) => Node::Group(number, Box::new(body)),
            Node::Look {
                behind, negated, ..
            } => body.look(behind, negated),
            _ => {
                let mut node = self.node.clone();
                node.children_mut()[0] = body;
                node
            }
        }
    }
}
