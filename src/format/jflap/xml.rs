//! An XML document as a flat list of elements, so that no walk over it uses the call stack.

use std::borrow::Cow;
use std::cell::Cell;

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::{Reader, XmlVersion, escape};

use super::plain;
use crate::error::{Error, Result};

/// JFLAP's own files nest eight deep.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) struct Node<'a> {
    /// The name and the attributes, as written.
    pub(super) tag: &'a str,
    pub(super) name_length: usize,
    /// The first text inside, which is all that JFLAP reads.
    pub(super) text: Cow<'a, str>,
    /// The position after the last descendant.
    pub(super) end: usize,
    /// Whether it has text after a child.
    has_later_text: bool,
    usage: Cell<Use>,
}

/// How much of an element the reader has asked for.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Use {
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
            usage: Cell::new(Use::Nothing),
        }
    }

    pub(super) fn name(&self) -> &'a str {
        self.tag.get(..self.name_length).unwrap_or_default()
    }
}

pub(super) struct Document<'a> {
    source: &'a str,
    pub(super) nodes: Vec<Node<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(source: &'a str) -> Result<Self> {
        plain::nodes(source).map_or_else(
            || Self::parse_generally(source),
            |nodes| Ok(Self { source, nodes }),
        )
    }

    pub(super) fn parse_generally(source: &'a str) -> Result<Self> {
        let broken = |cause: &dyn std::fmt::Display, at: u64| {
            Error::syntax(format!("the XML is broken: {cause}")).at(source, at as usize)
        };
        let mut reader = Reader::from_str(source);
        let (mut nodes, mut open) = (
            Vec::<Node>::with_capacity(source.len() / 24),
            Vec::<usize>::new(),
        );
        loop {
            let at = reader.buffer_position();
            let event = reader
                .read_event()
                .map_err(|cause| broken(&cause, reader.error_position()))?;
            let text: Cow<str> = match event {
                Event::Start(ref start) | Event::Empty(ref start) => {
                    if open.len() == MAX_DEPTH {
                        return Err(Error::limit(format!(
                            "elements nest more than {MAX_DEPTH} deep"
                        ))
                        .at(source, at as usize));
                    }
                    open.extend(matches!(event, Event::Start(_)).then_some(nodes.len()));
                    let tag = source
                        .get(at as usize + 1..at as usize + 1 + start.len())
                        .unwrap_or_default();
                    let name_length = start.name().0.len().min(tag.len());
                    nodes.push(Node::new(tag, name_length, nodes.len()));
                    continue;
                }
                Event::End(_) => {
                    let end = nodes.len();
                    open.pop()
                        .into_iter()
                        .for_each(|closed| nodes[closed].end = end);
                    continue;
                }
                Event::Eof => break,
                // Text counts only before an element's first child.
                _ if open.last().is_none_or(|&last| last + 1 != nodes.len()) => {
                    let is_text = matches!(&event, Event::Text(text) if !text.trim().is_empty());
                    if let Some(&parent) = open
                        .last()
                        .filter(|_| is_text || matches!(event, Event::CData(_)))
                    {
                        nodes[parent].has_later_text = true;
                    }
                    continue;
                }
                Event::Text(text) => text.into_inner(),
                Event::CData(data) => data.into_inner(),
                Event::GeneralRef(entity) => match entity
                    .resolve_char_ref()
                    .map_err(|cause| broken(&cause, at))?
                {
                    Some('\r') => "\r".into(),
                    Some(c) => c.to_string().into(),
                    None => escape::resolve_xml_entity(&entity)
                        .ok_or_else(|| broken(&"unknown entity", at))?
                        .into(),
                },
                _ => continue,
            };
            match nodes.last_mut().map(|node| &mut node.text) {
                Some(kept) if !kept.is_empty() => kept.to_mut().push_str(&text),
                Some(kept) => *kept = text,
                None => {}
            }
        }
        let document = Self { source, nodes };
        match (open.last(), document.nodes.first()) {
            (Some(&index), _) => {
                let name = Element {
                    document: &document,
                    index,
                }
                .name();
                Err(broken(
                    &format!("the file ends inside <{name}>"),
                    source.len() as u64,
                )
                .with_help("it may be cut short; save it again"))
            }
            (None, None) => Err(Error::syntax("this is not a JFLAP file: it holds no XML")),
            (None, Some(root)) if root.end < document.nodes.len() => Err(Element {
                document: &document,
                index: root.end,
            }
            .error("the XML is broken: it has a second root")),
            _ => Ok(document),
        }
    }

    pub(super) fn root(&self) -> Element<'_> {
        Element {
            document: self,
            index: 0,
        }
        .used(Use::Presence)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node<'a> {
        &self.document.nodes[self.index]
    }

    pub(super) fn name(self) -> &'a str {
        self.node().name()
    }

    pub(super) fn text(self) -> &'a str {
        self.used(Use::Text).peek()
    }

    /// The text, without counting it as used.
    pub(super) fn peek(self) -> &'a str {
        &self.node().text
    }

    pub(super) fn has_later_text(self) -> bool {
        self.node().has_later_text
    }

    /// Records a use of the element.
    pub(super) fn used(self, usage: Use) -> Self {
        if usage > self.usage() {
            self.node().usage.set(usage);
        }
        self
    }

    pub(super) fn usage(self) -> Use {
        self.node().usage.get()
    }

    /// Whether it is only a name and a text that was used, as most elements are.
    pub(super) fn is_wholly_used(self) -> bool {
        let node = self.node();
        node.usage.get() == Use::Text
            && node.end == self.index + 1
            && node.tag.len() == node.name_length
    }

    /// Whether it, or any element inside it, has been used.
    pub(super) fn is_any_used(self) -> bool {
        self.document.nodes[self.index..self.node().end]
            .iter()
            .any(|node| node.usage.get() != Use::Nothing)
    }

    /// The names of its attributes, but for the known ones and namespaces.
    pub(super) fn other_attributes(self, known: &[&str]) -> Vec<&'a str> {
        let Node {
            tag, name_length, ..
        } = *self.node();
        let mut rest = tag.get(name_length..).unwrap_or_default();
        while let Some((key, _, after)) = plain::attribute(rest)
            && known.contains(&key)
        {
            rest = after;
        }
        if rest.is_empty() {
            return Vec::new();
        }
        let mut attributes = Attributes::new(tag, name_length);
        let keys = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .map(|attribute| attribute.key.0);
        keys.filter(|key| {
            !known.contains(key) && !key.starts_with("xml") && !key.starts_with("xsi:")
        })
        .collect()
    }

    pub(super) fn attribute(self, name: &str) -> Result<Option<Cow<'a, str>>> {
        let mut rest = self
            .node()
            .tag
            .get(self.node().name_length..)
            .unwrap_or_default();
        while let Some((key, value, after)) = plain::attribute(rest) {
            if key == name {
                return Ok(Some(value.into()));
            }
            rest = after;
        }
        let broken =
            |cause: &dyn std::fmt::Display| self.error(format!("the XML is broken: {cause}"));
        for attribute in
            Attributes::new(self.node().tag, self.node().name_length).with_checks(false)
        {
            let attribute = attribute.map_err(|cause| broken(&cause))?;
            if attribute.key.0 == name {
                return attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map(Some)
                    .map_err(|cause| broken(&cause));
            }
        }
        Ok(None)
    }

    pub(super) fn children(self, name: &str) -> impl Iterator<Item = Self> {
        self.peek_children()
            .filter(move |child| child.name() == name)
            .map(|child| child.used(Use::Presence))
    }

    /// All its children, without counting them as used.
    pub(super) fn peek_children(self) -> impl Iterator<Item = Self> {
        let at = move |index: usize| (index < self.node().end).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.node().end))
    }

    /// This element and all within it that have the name, in the order of the file.
    pub(super) fn all(self, name: &str) -> impl Iterator<Item = Self> {
        let within = (self.index..self.node().end).map(move |index| Self { index, ..self });
        within
            .filter(move |inner| inner.name() == name)
            .map(|inner| inner.used(Use::Presence))
    }

    /// Of repeated children, JFLAP uses the last.
    pub(super) fn child(self, name: &str) -> Option<Self> {
        self.peek_children()
            .filter(|child| child.name() == name)
            .last()
            .map(|child| child.used(Use::Presence))
    }

    /// The text of a child, which is empty if the child is missing.
    pub(super) fn value(self, name: &str) -> &'a str {
        self.child(name).map_or("", Self::text)
    }

    pub(super) fn required(self, name: &str) -> Result<Self> {
        self.child(name)
            .ok_or_else(|| self.error(format!("<{}> has no <{name}>", self.name())))
    }

    pub(super) fn error(self, message: impl Into<String>) -> Error {
        self.locate(Error::syntax(message))
    }

    pub(super) fn locate(self, error: Error) -> Error {
        error.at_part(self.document.source, self.node().tag)
    }
}
