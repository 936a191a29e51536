//! Which files of a repository are grammars, and which of them the user wants checked.

use std::path::{Path, PathBuf};

use super::config::Config;
use super::git::{Change, Repository, Tree};
use super::version::Version;
use crate::grammar::{Notation, read};
use crate::text::decode;

/// A repository, with its configuration and what was asked about it. Paths are from its root.
pub(super) struct Workspace<'a> {
    pub(super) repository: &'a Repository,
    pub(super) config: &'a Config,
    /// The files and folders that the user named. None means all.
    pub(super) named: &'a [String],
}

impl Workspace<'_> {
    /// The path that the configuration takes.
    pub(super) fn absolute(&self, path: &str) -> PathBuf {
        self.repository.root.join(path)
    }

    pub(super) fn is_asked_for(&self, path: &str) -> bool {
        let path = Path::new(path);
        self.named.is_empty() || self.named.iter().any(|above| path.starts_with(above))
    }

    /// Whether a file is a grammar by its name. Other kinds of files share the names of two
    /// notations, so for those the content must agree.
    pub(super) fn looks_like_grammar(&self, tree: &Tree, path: &str) -> bool {
        match read::by_name(Path::new(path)) {
            Some(notation @ (Notation::Flex | Notation::TreeSitter)) => {
                let bytes = self.repository.file(tree, path).unwrap_or_default();
                decode(&bytes)
                    .is_ok_and(|decoded| read::by_content(&decoded.text) == Some(notation))
            }
            other => other.is_some(),
        }
    }

    /// Whether a file is checked without being named on the command line.
    pub(super) fn is_found(&self, tree: &Tree, path: &str) -> bool {
        let is_grammar = || self.looks_like_grammar(tree, path);
        self.config.selects(&self.absolute(path), is_grammar)
    }

    /// Either side will do, or a grammar could be moved, or damaged, out of sight.
    pub(super) fn is_checked(&self, change: &Change) -> bool {
        let is_found = |tree: &Tree, path: &Option<String>| {
            path.as_ref().is_some_and(|path| self.is_found(tree, path))
        };
        change.paths().any(|path| self.named.contains(path))
            || is_found(&self.repository.new, &change.new)
            || is_found(&self.repository.old, &change.old)
    }

    pub(super) fn read(&self, tree: &Tree, path: &str) -> Option<Version> {
        let notation = self.config.notation(&self.absolute(path));
        Version::from_tree(self.repository, tree, path, path, notation).ok()
    }
}
