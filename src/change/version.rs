//! One version of a grammar, together with the files that it was read from.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use super::git::{self, Repository, Tree};
use crate::error::Result;
use crate::grammar::model::fingerprint;
use crate::grammar::read::{self, Fetch};
use crate::grammar::{Grammar, Notation};
use crate::text::{decode, origin, read_bytes};

pub(super) struct Version {
    pub(super) grammar: Result<Grammar>,
    /// The other files that the reader asked for, found or not, by their paths from the grammar's
    /// folder.
    pub(super) wanted: Vec<String>,
    /// A fingerprint of the text of the grammar and of those files.
    pub(super) digest: u64,
}

impl Version {
    fn new(bytes: &[u8], name: &str, notation: Option<Notation>, fetch: Fetch) -> Self {
        // The digest of each file that the reader asks for, if it is found.
        let others = RefCell::new(BTreeMap::new());
        let recording = |name: &str| {
            let found = fetch(name);
            others
                .borrow_mut()
                .insert(name.to_owned(), found.as_deref().map(digest));
            found
        };
        let grammar = read::read(bytes, name, notation, &recording);
        let others = others.into_inner();
        let mut pieces = vec![digest(bytes).to_string()];
        for (name, digest) in &others {
            if let Some(digest) = digest {
                pieces.push(format!("{name} {digest}"));
            }
        }
        Self {
            grammar,
            wanted: others.into_keys().collect(),
            digest: fingerprint(pieces),
        }
    }

    /// The grammar, or why it could not be read.
    pub(super) fn valid_grammar(&self) -> Result<&Grammar> {
        self.grammar.as_ref().map_err(Clone::clone)
    }

    /// For a file that has been read. The others are looked for beside it.
    pub(super) fn from_file(path: &Path, bytes: &[u8], notation: Option<Notation>) -> Self {
        let fetch = |name: &str| {
            let other = path.with_file_name(name);
            if !other.is_file() {
                return None;
            }
            read_bytes(&other).ok()
        };
        Self::new(bytes, &origin(path), notation, &fetch)
    }

    /// For a file of a repository. It fails only if that is not there. `name` is for messages.
    pub(super) fn from_tree(
        repository: &Repository,
        tree: &Tree,
        path: &str,
        name: &str,
        notation: Option<Notation>,
    ) -> Result<Self> {
        let fetch = |name: &str| repository.file(tree, &git::beside(path, name)?).ok();
        let bytes = repository.file(tree, path)?;
        Ok(Self::new(&bytes, name, notation, &fetch))
    }
}

/// The text is decoded first, since a checkout may have other line endings than the one that an id
/// was printed in.
pub(super) fn digest(bytes: &[u8]) -> u64 {
    match decode(bytes) {
        Ok(decoded) => fingerprint([decoded.text]),
        Err(_) => fingerprint([bytes.escape_ascii().to_string()]),
    }
}
