//! Which [`Residue`] differs between two versions.

use std::collections::BTreeSet;

use super::sides::{NEW, OLD, Sides};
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
    let names: BTreeSet<&String> = all.map(|piece| &piece.name).collect();
    let mut changes = Vec::new();
    for name in names {
        if !sides[OLD].accepted.contains(name) {
            let [old, new] = pieces_that_count(sides, name);
            changes.extend(change(name, &old, &new));
        }
    }
    changes
}

/// For each side, the pieces of one name, but for those of rules that are missing or accepted.
fn pieces_that_count<'a>(sides: Sides<'a>, name: &str) -> [Vec<&'a Residue>; 2] {
    let is_on_both_sides = |rule: &String| sides.iter().all(|side| side.is_defined(rule));
    let counts = |piece: &&Residue| {
        piece.name == name && piece.only_with.as_ref().is_none_or(is_on_both_sides)
    };
    let mut pieces: [Vec<&Residue>; 2] =
        sides.map(|grammar| grammar.residue.iter().filter(counts).collect());

    // A piece may have another owner on the other side, and must then go from both.
    let mut accepted = BTreeSet::new();
    for piece in pieces.iter().flatten() {
        if let Some(owner) = &piece.owner
            && sides[OLD].accepted.contains(owner)
        {
            accepted.insert(piece.fingerprint);
        }
    }
    for own in &mut pieces {
        own.retain(|piece| !accepted.contains(&piece.fingerprint));
    }
    pieces
}

/// Nothing if the pieces are written alike, or differ only in those that cannot matter.
fn change(name: &str, old: &[&Residue], new: &[&Residue]) -> Option<Change> {
    let alike = old
        .iter()
        .zip(new)
        .take_while(|(old, new)| old.fingerprint == new.fingerprint)
        .count();
    let are_all_alike = alike == old.len() && alike == new.len();
    if are_all_alike || live_fingerprints(old).eq(live_fingerprints(new)) {
        return None;
    }
    let first_unlike = new.get(alike);
    Some(Change {
        name: name.to_owned(),
        is_code: old.iter().chain(new).all(|piece| piece.is_code),
        line: first_unlike.or(new.last()).and_then(|piece| piece.line),
        file: first_unlike
            .or(old.get(alike))
            .and_then(|piece| piece.file.clone()),
        versions: versions([old, new]),
    })
}

fn live_fingerprints(pieces: &[&Residue]) -> impl Iterator<Item = u64> {
    pieces
        .iter()
        .filter(|piece| !piece.is_inert)
        .map(|piece| piece.fingerprint)
}

/// See [`Change::versions`].
fn versions(pieces: [&[&Residue]; 2]) -> [Option<u64>; 2] {
    let sums = pieces.map(|own| {
        own.iter()
            .map(|piece| piece.id_basis)
            .reduce(u64::wrapping_add)
    });
    if sums[OLD] != sums[NEW] {
        return sums;
    }
    // The change is in the order of the pieces, or too fine for their `id_basis`.
    pieces.map(|own| {
        let fingerprints = own.iter().map(|piece| piece.fingerprint.to_string());
        Some(fingerprint(fingerprints))
    })
}
