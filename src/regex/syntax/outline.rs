//! Where in its text each item of a pattern was written.
//!
//! A [`Tree`](crate::regex::tree::Tree) has no places, so that two spellings of one pattern are
//! equal. When places are needed the pattern is parsed again, and the parser notes them here.

use std::ops::Range;

use crate::regex::tree::Node;

/// A character, class, anchor, group or repeat, or an empty branch.
pub(crate) struct Item {
    /// In bytes. That of a repeat begins with what is repeated.
    pub(crate) range: Range<usize>,
    /// What it was read as.
    pub(crate) node: Node,
    /// The items that are written inside it.
    pub(crate) inside: Vec<Item>,
}

/// An item that is being read.
pub(super) struct Opening {
    start: usize,
    /// How many items came before it.
    earlier: usize,
}

/// The items of a pattern. The default one notes nothing.
#[derive(Default)]
pub(crate) struct Outline {
    is_wanted: bool,
    /// The items that are inside no other, so far.
    pub(crate) items: Vec<Item>,
    /// The pattern proper, if it has delimiters around it.
    pub(crate) body: Option<Range<usize>>,
}

impl Outline {
    pub(crate) fn wanted() -> Self {
        Self {
            is_wanted: true,
            ..Self::default()
        }
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    /// One with no items, for a pass over the pattern.
    pub(super) fn fresh(&self) -> Self {
        Self {
            is_wanted: self.is_wanted,
            ..Self::default()
        }
    }

    /// Begins an item. All that is noted until it is closed lies inside it.
    pub(super) fn open(&self, start: usize) -> Opening {
        let earlier = self.items.len();
        Opening { start, earlier }
    }

    #[inline]
    pub(super) fn close(&mut self, opening: Opening, end: usize, node: &Node) {
        if !self.is_wanted {
            return;
        }
        let inside = self.items.split_off(opening.earlier);
        let first_inside = inside.first().map_or(end, |item| item.range.start);
        self.items.push(Item {
            range: opening.start.min(first_inside)..end,
            node: node.clone(),
            inside,
        });
    }

    /// Notes a repeat of the last item. `count` is the place in `source` of its `*`, `+` or braces,
    /// and of any spaces and comments that were passed after them.
    pub(super) fn note_repeat(&mut self, source: &str, count: Range<usize>, node: &Node) {
        if !self.is_wanted {
            return;
        }
        let mut opening = self.open(count.start);
        // Java has repeats of nothing, and then the last item is not the body.
        let is_body = |item: &Item| node.walk().any(|part| *part == item.node);
        if self.items.last().is_some_and(is_body) {
            opening.earlier -= 1;
        }
        let before_comment = source[count.clone()].split(['#', '(']).next();
        let length = before_comment.unwrap_or_default().trim_end().len();
        self.close(opening, count.start + length, node);
    }

    /// Notes a branch that ends at `end`, if it has no item to show where it is.
    pub(super) fn note_branch(&mut self, end: usize, parts: &[Node]) {
        if parts.is_empty() {
            self.close(self.open(end), end, &Node::EMPTY);
        }
    }

    /// Says that what was parsed is this part of the user's text.
    pub(super) fn place_within(&mut self, body: Range<usize>) {
        let mut todo: Vec<&mut Item> = self.items.iter_mut().collect();
        while let Some(item) = todo.pop() {
            item.range = body.start + item.range.start..body.start + item.range.end;
            todo.extend(&mut item.inside);
        }
        self.body = Some(body);
    }
}
