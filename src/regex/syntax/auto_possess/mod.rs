//! Faults in one of PCRE2's optimisations.
//!
//! It makes a repeat of one class possessive if nothing that can follow it shares a character with
//! that class. It is wrong about that for some [`named_classes`], and behind some [`atomic_groups`].

mod atomic_groups;
mod named_classes;

use crate::alphabet::CharSet;
use crate::regex::tree::{Departure, Reach, Tree, Units, utf8};

/// Adds the faults that can touch a tree. `source` is its body.
pub(super) fn note(tree: &mut Tree, source: &str) {
    let fault = r"wrongly makes a repeat possessive in patterns like .*\R and \S+\h";
    add(
        tree,
        fault,
        named_classes::wrongly_kept(&tree.root, source),
        source,
    );
    let fault = "wrongly makes a repeat possessive before an atomic group, as in a+(?:bc)?+a";
    add(tree, fault, atomic_groups::wrongly_kept(&tree.root), source);
}

fn add(tree: &mut Tree, fault: &'static str, mut kept: CharSet, source: &str) {
    // A byte above ASCII can be a part of almost any character, or of none.
    if tree.units == Units::Bytes && utf8::exceeds_ascii(&kept) {
        kept = kept.union(&utf8::ascii().complement());
    }
    if !kept.is_empty() {
        Departure::note(&mut tree.departures, fault, Reach::TextsWith(kept), source);
    }
}
