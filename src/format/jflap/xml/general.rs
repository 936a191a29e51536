//! The parser for any XML, on `quick-xml`. Every error about the XML's structure comes from here.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, escape};

use super::node::{BYTES_PER_NODE, MAX_DEPTH, Node};
use crate::error::{Error, Result};

/// The elements of a document. There is at least one.
pub(super) fn parse(source: &str) -> Result<Vec<Node<'_>>> {
    let mut reader = Reader::from_str(source);
    let mut tree = Tree {
        source,
        nodes: Vec::with_capacity(source.len() / BYTES_PER_NODE),
        open: Vec::new(),
    };
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|cause| broken(cause).at(source, reader.error_position() as usize))?;
        match event {
            Event::Start(start) => {
                let position = tree.add_element(&start, offset)?;
                tree.open.push(position);
            }
            Event::Empty(start) => {
                tree.add_element(&start, offset)?;
            }
            Event::End(_) => tree.close_element(),
            Event::Eof => return tree.finish(),
            Event::Text(text) if tree.is_before_first_child() => tree.add_text(text.into_inner()),
            Event::CData(data) if tree.is_before_first_child() => tree.add_text(data.into_inner()),
            Event::GeneralRef(entity) if tree.is_before_first_child() => {
                let text = resolve(&entity).map_err(|error| error.at(source, offset))?;
                tree.add_text(text);
            }
            Event::Text(text) if !text.trim().is_empty() => tree.note_later_text(),
            Event::CData(_) => tree.note_later_text(),
            _ => {}
        }
    }
}

pub(super) fn broken(cause: impl Display) -> Error {
    Error::syntax(format!("the XML is broken: {cause}"))
}

/// The text that an entity such as `&lt;` or `&#13;` stands for.
fn resolve(entity: &BytesRef) -> Result<Cow<'static, str>> {
    match entity.resolve_char_ref().map_err(broken)? {
        // JFLAP ends every line with one, so it is worth not allocating.
        Some('\r') => Ok("\r".into()),
        Some(c) => Ok(c.to_string().into()),
        None => match escape::resolve_xml_entity(entity) {
            Some(text) => Ok(text.into()),
            None => Err(broken("unknown entity")),
        },
    }
}

/// The elements so far.
struct Tree<'a> {
    source: &'a str,
    nodes: Vec<Node<'a>>,
    /// The positions of the elements that are not closed yet, outermost first.
    open: Vec<usize>,
}

impl<'a> Tree<'a> {
    /// Adds the element whose `<` is at `offset`, and returns its position.
    fn add_element(&mut self, start: &BytesStart, offset: usize) -> Result<usize> {
        if self.open.len() == MAX_DEPTH {
            let message = format!("elements nest more than {MAX_DEPTH} deep");
            return Err(Error::limit(message).at(self.source, offset));
        }
        // The tag is cut from the source, so that errors can point at it.
        let tag_range = offset + 1..offset + 1 + start.len();
        let tag = self.source.get(tag_range).unwrap_or_default();
        let name_length = start.name().0.len().min(tag.len());
        let position = self.nodes.len();
        self.nodes.push(Node::new(tag, name_length, position));
        Ok(position)
    }

    fn close_element(&mut self) {
        if let Some(closed) = self.open.pop() {
            self.nodes[closed].end = self.nodes.len();
        }
    }

    /// Whether the innermost open element has no child so far. Only then is text kept.
    fn is_before_first_child(&self) -> bool {
        self.open
            .last()
            .is_some_and(|&innermost| innermost + 1 == self.nodes.len())
    }

    fn add_text(&mut self, text: Cow<'a, str>) {
        let Some(node) = self.nodes.last_mut() else {
            return;
        };
        if node.text.is_empty() {
            node.text = text;
        } else {
            node.text.to_mut().push_str(&text);
        }
    }

    fn note_later_text(&mut self) {
        if let Some(&parent) = self.open.last() {
            self.nodes[parent].has_later_text = true;
        }
    }

    fn finish(self) -> Result<Vec<Node<'a>>> {
        if let Some(&innermost) = self.open.last() {
            let name = self.nodes[innermost].name();
            return Err(broken(format!("the file ends inside <{name}>"))
                .at(self.source, self.source.len())
                .with_help("it may be cut short; save it again"));
        }
        let Some(root) = self.nodes.first() else {
            return Err(Error::syntax("this is not a JFLAP file: it holds no XML"));
        };
        if let Some(second_root) = self.nodes.get(root.end) {
            return Err(broken("it has a second root").at_part(self.source, second_root.tag));
        }
        Ok(self.nodes)
    }
}
