//! Which files of a repository are grammars, and which of them the user wants checked.

use std::path::{Path, PathBuf};

use super::config::{self, Config};
use super::git::{Change, Repository, Tree, resolved};
use super::version::Version;
use crate::error::{Error, Result};
use crate::grammar::{Notation, read};
use crate::text::decode;

/// A repository, with its configuration and what was asked about it. Paths are from its root.
pub(super) struct Workspace {
    pub(super) repository: Repository,
    pub(super) config: Config,
    /// The files and folders that the user named. None means all.
    pub(super) named: Vec<String>,
    /// Whether whatever is named is meant to be a grammar, or to hold some.
    pub(super) names_grammars: bool,
}

impl Workspace {
    /// The repository around `folder`. Without `config`, the nearest `samelang.toml` is read.
    pub(super) fn open(
        folder: &Path,
        base: &str,
        paths: &[PathBuf],
        config: Option<&Path>,
    ) -> Result<Self> {
        let repository = Repository::open(folder, base)?;
        let folder = resolved(folder);
        let nearest = find_config(&repository, &folder);
        let config = Config::read_or_default(config.or(nearest.as_deref()))?;
        let mut named = Vec::new();
        for path in paths {
            let from_root = from_root(&repository, &folder.join(path));
            named.push(from_root.map_err(|error| error.within(path.display()))?);
        }
        Ok(Self {
            repository,
            config,
            named,
            names_grammars: true,
        })
    }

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
        self.config
            .grammars
            .selects(&self.absolute(path), is_grammar)
    }

    /// Either side will do, or a grammar could be moved, or damaged, out of sight.
    pub(super) fn is_checked(&self, change: &Change) -> bool {
        let is_found = |tree: &Tree, path: &Option<String>| {
            path.as_ref().is_some_and(|path| self.is_found(tree, path))
        };
        let is_named = |path: &String| {
            self.named.contains(path)
                && (self.names_grammars || self.looks_like_grammar(&self.repository.new, path))
        };
        change.paths().any(is_named)
            || is_found(&self.repository.new, &change.new)
            || is_found(&self.repository.old, &change.old)
    }

    pub(super) fn read(&self, tree: &Tree, path: &str) -> Option<Version> {
        let notation = self.config.notation(&self.absolute(path));
        Version::from_tree(&self.repository, tree, path, path, notation).ok()
    }
}

/// The nearest `samelang.toml`, from a folder up to the top of the repository.
fn find_config(repository: &Repository, folder: &Path) -> Option<PathBuf> {
    folder
        .ancestors()
        .take_while(|above| above.starts_with(&repository.root))
        .map(|above| above.join(config::FILE_NAME))
        .find(|path| path.is_file())
}

/// A path as git writes it.
fn from_root(repository: &Repository, path: &Path) -> Result<String> {
    let whole = resolved(path);
    let Ok(inner) = whole.strip_prefix(&repository.root) else {
        return Err(Error::usage("the path is outside the repository"));
    };
    let parts: Vec<_> = inner.iter().map(|part| part.to_string_lossy()).collect();
    Ok(parts.join("/"))
}
