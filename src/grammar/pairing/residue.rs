//! Which [`Residue`] differs between two versions.

use std::collections::BTreeSet;

use super::{NEW, OLD, Sides};
use crate::grammar::model::fingerprint;
use crate::grammar::model::residue::Residue;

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
