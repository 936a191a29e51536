//! A pattern as its user wrote it, parsed again for the places of its items.

use std::ops::Range;

use super::parts::{Part, Placer};
use crate::question::Dialect;
use crate::regex::call::Call;
use crate::regex::read::Text;
use crate::regex::syntax::outline::Outline;
use crate::regex::syntax::versions::{Rules, Version};
use crate::regex::tree::Tree;

/// All that it takes to parse a pattern.
#[derive(Clone, Copy)]
pub(in crate::regex) struct Written<'a> {
    pub(in crate::regex) source: &'a str,
    /// With the version that it was read in.
    pub(in crate::regex) dialect: Dialect,
    pub(in crate::regex) flags: &'a str,
    pub(in crate::regex) call: Option<&'a Call>,
}

impl Written<'_> {
    pub(super) fn parse(&self, outline: &mut Outline) -> Option<Tree> {
        let Self {
            source,
            flags,
            call,
            ..
        } = *self;
        let rules = Rules::new(Version::of(self.dialect));
        Text {
            source,
            flags,
            call,
        }
        .parse(&rules, outline)
        .ok()
    }
}

/// A pattern with its outline.
pub(super) struct Outlined<'a> {
    pub(super) written: Written<'a>,
    pub(super) tree: Tree,
    outline: Outline,
}

impl<'a> Outlined<'a> {
    pub(super) fn new(written: Written<'a>) -> Option<Self> {
        let mut outline = Outline::wanted();
        let tree = written.parse(&mut outline)?;
        Some(Self {
            written,
            tree,
            outline,
        })
    }

    /// The bytes between its delimiters, or all of them.
    pub(super) fn body(&self) -> Range<usize> {
        let whole = 0..self.written.source.len();
        self.outline.body.clone().unwrap_or(whole)
    }

    /// The bytes after its closing delimiter, if it has one.
    pub(super) fn trailing_flags(&self) -> Option<Range<usize>> {
        let source = self.written.source;
        let body = self.outline.body.as_ref()?;
        Some(source.ceil_char_boundary(body.end + 1)..source.len())
    }

    /// See [`Placer::keeps_groups`].
    pub(super) fn parts(&self, keeps_groups: bool) -> Option<Part<'_>> {
        let tree = &self.tree;
        Placer { tree, keeps_groups }.root(&self.outline.items, self.body().start)
    }

    /// A range of its bytes, as one of its characters.
    pub(super) fn in_characters(&self, range: &Range<usize>) -> Range<usize> {
        let source = self.written.source;
        let start = source[..range.start].chars().count();
        start..start + source[range.clone()].chars().count()
    }
}
