//! One element in the list that the parsers make.
//!
//! The list is in the order of the opening tags, so an element's descendants directly follow it.

use std::borrow::Cow;
use std::cell::Cell;

/// JFLAP's own files nest eight deep.
pub(super) const MAX_DEPTH: usize = 256;

/// About how much of a JFLAP file one element takes, for reserving the list.
pub(super) const BYTES_PER_NODE: usize = 24;

pub(super) struct Node<'a> {
    /// The name and the attributes, as written.
    pub(super) tag: &'a str,
    pub(super) name_length: usize,
    /// The text before the first child, which is all that JFLAP reads.
    pub(super) text: Cow<'a, str>,
    /// The position after the last descendant.
    pub(super) end: usize,
    /// Whether it has text after a child.
    pub(super) has_later_text: bool,
    pub(super) usage: Cell<Usage>,
}

/// How much of an element the reader has asked for, from least to most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Usage {
    Nothing,
    Presence,
    Text,
}

impl<'a> Node<'a> {
    /// An element with nothing in it yet, at a position in the list.
    pub(super) fn new(tag: &'a str, name_length: usize, position: usize) -> Self {
        Self {
            tag,
            name_length,
            text: "".into(),
            end: position + 1,
            has_later_text: false,
            usage: Cell::new(Usage::Nothing),
        }
    }

    pub(super) fn name(&self) -> &'a str {
        self.tag.get(..self.name_length).unwrap_or_default()
    }

    /// The rest of the tag after the name.
    pub(super) fn attribute_text(&self) -> &'a str {
        self.tag.get(self.name_length..).unwrap_or_default()
    }
}
