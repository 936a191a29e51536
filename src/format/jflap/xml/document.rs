//! Looking things up in a parsed document.
//!
//! Each lookup records what it used, so that the rest can be reported. The methods with `peek` in
//! their names record nothing.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attributes;

use super::general::{self, broken};
use super::node::{Node, Usage};
use super::plain;
use crate::error::{Error, Result};

pub(crate) struct Document<'a> {
    source: &'a str,
    nodes: Vec<Node<'a>>,
}

impl<'a> Document<'a> {
    pub(crate) fn parse(source: &'a str) -> Result<Self> {
        let nodes = match plain::parse(source) {
            Some(nodes) => nodes,
            None => general::parse(source)?,
        };
        Ok(Self { source, nodes })
    }

    pub(crate) fn root(&self) -> Element<'_> {
        let root = Element {
            document: self,
            position: 0,
        };
        root.used(Usage::Presence)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    document: &'a Document<'a>,
    position: usize,
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node<'a> {
        &self.document.nodes[self.position]
    }

    pub(crate) fn name(self) -> &'a str {
        self.node().name()
    }

    /// The text before its first child.
    pub(crate) fn text(self) -> &'a str {
        self.used(Usage::Text).peek_text()
    }

    pub(crate) fn peek_text(self) -> &'a str {
        &self.node().text
    }

    pub(crate) fn has_later_text(self) -> bool {
        self.node().has_later_text
    }

    /// Records a use of the element.
    pub(crate) fn used(self, usage: Usage) -> Self {
        if usage > self.usage() {
            self.node().usage.set(usage);
        }
        self
    }

    pub(crate) fn usage(self) -> Usage {
        self.node().usage.get()
    }

    /// Whether it is only a name and a text that was used, as most elements are.
    pub(crate) fn is_wholly_used(self) -> bool {
        let node = self.node();
        let has_children = node.end != self.position + 1;
        let has_attributes = node.tag.len() != node.name_length;
        node.usage.get() == Usage::Text && !has_children && !has_attributes
    }

    /// Whether it, or any element inside it, has been used.
    pub(crate) fn is_any_used(self) -> bool {
        let subtree = &self.document.nodes[self.position..self.node().end];
        subtree
            .iter()
            .any(|node| node.usage.get() != Usage::Nothing)
    }

    /// The keys of its attributes, except for the known ones and namespaces.
    pub(crate) fn other_attributes(self, known: &[&str]) -> Vec<&'a str> {
        let node = self.node();
        // Usually all are plain and known, and the general parser is not needed.
        let mut rest = node.attribute_text();
        while let Some(attribute) = plain::attribute(rest)
            && known.contains(&attribute.key)
        {
            rest = attribute.rest;
        }
        let mut others = Vec::new();
        if rest.is_empty() {
            return others;
        }
        for attribute in Attributes::new(node.tag, node.name_length).with_checks(false) {
            let Ok(attribute) = attribute else { break };
            let key = attribute.key.0;
            let is_namespace = key.starts_with("xml") || key.starts_with("xsi:");
            if !known.contains(&key) && !is_namespace {
                others.push(key);
            }
        }
        others
    }

    /// The decoded value of an attribute.
    pub(crate) fn attribute(self, key: &str) -> Result<Option<Cow<'a, str>>> {
        let node = self.node();
        let mut rest = node.attribute_text();
        while let Some(attribute) = plain::attribute(rest) {
            if attribute.key == key {
                return Ok(Some(attribute.value.into()));
            }
            rest = attribute.rest;
        }
        for attribute in Attributes::new(node.tag, node.name_length).with_checks(false) {
            let attribute = attribute.map_err(|cause| self.locate(broken(cause)))?;
            if attribute.key.0 == key {
                let value = attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_err(|cause| self.locate(broken(cause)))?;
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    pub(crate) fn peek_children(self) -> impl Iterator<Item = Self> {
        let child_at = move |position: usize| {
            (position < self.node().end).then_some(Self { position, ..self })
        };
        // Each child's next sibling comes after its last descendant.
        let first = child_at(self.position + 1);
        std::iter::successors(first, move |child| child_at(child.node().end))
    }

    pub(crate) fn children(self, name: &str) -> impl Iterator<Item = Self> {
        self.peek_children()
            .filter(move |child| child.name() == name)
            .map(|child| child.used(Usage::Presence))
    }

    /// The elements with a name among this one and its descendants, in the order of the file.
    pub(crate) fn find_all(self, name: &str) -> impl Iterator<Item = Self> {
        (self.position..self.node().end)
            .map(move |position| Self { position, ..self })
            .filter(move |element| element.name() == name)
            .map(|element| element.used(Usage::Presence))
    }

    /// Of repeated children, JFLAP uses the last.
    pub(crate) fn child(self, name: &str) -> Option<Self> {
        let named = self.peek_children().filter(|child| child.name() == name);
        Some(named.last()?.used(Usage::Presence))
    }

    /// The text of a child, which is empty if the child is missing.
    pub(crate) fn child_text(self, name: &str) -> &'a str {
        self.child(name).map_or("", Self::text)
    }

    pub(crate) fn required_child(self, name: &str) -> Result<Self> {
        self.child(name)
            .ok_or_else(|| self.error(format!("<{}> has no <{name}>", self.name())))
    }

    /// A syntax error that points at this element.
    pub(crate) fn error(self, message: impl Into<String>) -> Error {
        self.locate(Error::syntax(message))
    }

    pub(crate) fn locate(self, error: Error) -> Error {
        error.at_part(self.document.source, self.node().tag)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attribute_is_read_alike_with_and_without_the_shortcut() {
        let tags = [
            (r#"id="1" name="é &lt;""#, "é <"),
            (r#"name="a=b" id="1""#, "a=b"),
            (r#"id='1'  name = "a""#, "a"),
            ("id=\"1\" name=\"a\tb\"", "a b"),
        ];
        for (attributes, name) in tags {
            let source = format!("<state {attributes} odd=\"2\"/>");
            let document = Document::parse(&source).unwrap();
            let root = document.root();
            assert_eq!(root.attribute("name").unwrap().as_deref(), Some(name));
            assert_eq!(root.attribute("type").unwrap(), None);
            assert_eq!(root.other_attributes(&["id", "name"]), ["odd"]);
        }
    }
}
