//! What a reader could neither model nor show to be harmless.
//!
//! A reader puts each part of a file into one of three bins: modelled, known not to matter, or
//! *residue*. Nothing is known about residue except how it is written, so two grammars are the same
//! only if theirs is written alike.

use std::collections::BTreeSet;

use super::{Source, fingerprint};
use crate::grammar::pairing::{NEW, OLD, Sides};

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

/// The residue of one name, where it differs between the two sides.
pub(crate) struct Change {
    pub(crate) name: String,
    pub(crate) is_code: bool,
    /// The line of the first piece that differs, in the new file.
    pub(crate) line: Option<usize>,
    /// The other file that this piece stands in.
    pub(crate) file: Option<String>,
    /// For each side that has it, what the id of the edit is made from.
    pub(crate) versions: [Option<u64>; 2],
}

/// The residue that changed and has not been accepted, by name.
pub(crate) fn changes(sides: Sides) -> Vec<Change> {
    let all = sides.iter().flat_map(|grammar| &grammar.residue);
    let names: BTreeSet<&str> = all.map(|piece| piece.name.as_str()).collect();
    let is_accepted = |name: &String| sides[OLD].accepted.contains(name);
    let counts = |piece: &Residue| {
        piece
            .only_with
            .iter()
            .all(|rule| sides.iter().all(|side| side.is_defined(rule)))
    };
    let mut changes = Vec::new();
    for name in names {
        let mut pieces = sides.map(|grammar| {
            Vec::from_iter(
                grammar
                    .residue
                    .iter()
                    .filter(|piece| piece.name == name && counts(piece)),
            )
        });
        // A piece may have another owner on the other side, and must then go from both.
        let owned = pieces
            .iter()
            .flatten()
            .filter(|piece| piece.owner.iter().any(is_accepted));
        let owned: BTreeSet<u64> = owned.map(|piece| piece.fingerprint).collect();
        pieces
            .iter_mut()
            .for_each(|own| own.retain(|piece| !owned.contains(&piece.fingerprint)));
        let [old, new] = &pieces;
        let alike = old
            .iter()
            .zip(new)
            .take_while(|(old, new)| old.fingerprint == new.fingerprint)
            .count();
        let [old_live, new_live] = [old, new].map(|own| {
            own.iter()
                .filter(|piece| !piece.is_inert)
                .map(|piece| piece.fingerprint)
        });
        let is_unchanged = (alike == old.len() && alike == new.len()) || old_live.eq(new_live);
        if is_unchanged || is_accepted(&name.to_owned()) {
            continue;
        }
        let mut versions = pieces.each_ref().map(|own| {
            own.iter()
                .map(|piece| piece.id_basis)
                .reduce(u64::wrapping_add)
        });
        if versions[OLD] == versions[NEW] {
            versions = pieces.each_ref().map(|own| {
                Some(fingerprint(
                    own.iter().map(|piece| piece.fingerprint.to_string()),
                ))
            });
        }
        changes.push(Change {
            name: name.to_owned(),
            is_code: old.iter().chain(new).all(|piece| piece.is_code),
            line: new.get(alike).or(new.last()).and_then(|piece| piece.line),
            file: new
                .get(alike)
                .or(old.get(alike))
                .and_then(|piece| piece.file.clone()),
            versions,
        });
    }
    changes
}
