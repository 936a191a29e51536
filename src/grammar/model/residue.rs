//! What a reader could neither model nor show to be harmless.
//!
//! A reader puts each part of a file into one of three bins: modelled, known not to matter, or
//! *residue*. Nothing is known about residue except how it is written, so two grammars are the same
//! only if theirs is written alike.

use super::rule::Source;

/// One piece of residue. Pieces of one name are compared in order, and reported as one.
#[derive(Clone, Debug)]
pub(crate) struct Residue {
    /// What reports and `accept` call it, such as `@members`.
    pub(crate) name: String,
    /// Whether it is code in a host language, which `--trust-code` passes over.
    pub(crate) is_code: bool,
    /// Whether the reader has shown that it cannot matter in this version. It may still matter in
    /// the other.
    pub(crate) is_inert: bool,
    /// Its line, if it stands in the grammar's own file.
    pub(crate) line: Option<usize>,
    /// The other file that it stands in.
    pub(crate) file: Option<String>,
    /// The rule that it belongs to. Accepting an edit of that rule accepts this too.
    pub(crate) owner: Option<String>,
    /// A rule that both versions must have for this piece to count.
    pub(crate) only_with: Option<String>,
    /// A fingerprint of all in it that may matter.
    pub(crate) fingerprint: u64,
    /// What the id of an edit is made from. Users store ids, so this stays as it is when
    /// `fingerprint` gets finer.
    pub(crate) id_basis: u64,
}

impl Residue {
    /// Something that the notation's own tool reads, such as an option.
    pub(crate) fn setting(name: impl Into<String>, fingerprint: u64) -> Self {
        Self {
            name: name.into(),
            is_code: false,
            is_inert: false,
            line: None,
            file: None,
            owner: None,
            only_with: None,
            fingerprint,
            id_basis: fingerprint,
        }
    }

    /// Code in a host language.
    pub(crate) fn code(name: impl Into<String>, fingerprint: u64) -> Self {
        Self {
            is_code: true,
            ..Self::setting(name, fingerprint)
        }
    }

    pub(crate) fn at(self, source: &Source) -> Self {
        Self {
            line: source.line(),
            ..self
        }
    }

    pub(crate) fn in_file(self, path: &str) -> Self {
        Self {
            line: None,
            file: Some(path.to_owned()),
            ..self
        }
    }
}
