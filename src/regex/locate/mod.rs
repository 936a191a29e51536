//! Which part of each of two patterns accounts for a witness, and how each side matched it.
//!
//! The patterns are [parsed again](written), now with the places of their [`parts`]. [`diff`] lists
//! the edits between them, and [`cause`] tries those on the witness, one side with an edit of the
//! other. Where the text at the cause is the same, [`flags`] looks for the flag that changed it. A
//! long class is narrowed to one member in [`classes`]. Where no edit is the cause, the [`paths`] of
//! the plain matcher show where the sides part.
//!
//! None of this bears on a verdict. Its work is bounded, and past the bound there is no answer.

mod cause;
mod classes;
mod diff;
mod flags;
mod likeness;
mod merged;
mod parts;
mod paths;
mod trial;
mod written;

use std::sync::Arc;

use super::stack::with_room;
use crate::question::{Attempts, Comparison, Expect, Location};
use diff::Ranges;
use paths::Paths;
use trial::Trial;
use written::Outlined;
pub(super) use written::Written;

/// Patterns with more groups than this may be nested too deeply for the caller's stack.
const FEW_GROUPS: usize = 40;

/// The most bytes of a pattern whose outline is made.
const LONGEST: usize = 1 << 17;

pub(super) fn location(patterns: [Written; 2], result: &Comparison) -> Option<Location> {
    with_outlines(patterns, result, |sides, trial| {
        let [left, right] = place(sides, result, trial)?;
        Some(Location {
            left: sides[0].in_characters(&left),
            right: sides[1].in_characters(&right),
            sources: Arc::new(patterns.map(|pattern| pattern.source.to_owned())),
        })
    })
}

pub(super) fn attempts(patterns: [Written; 2], result: &Comparison) -> Option<Attempts> {
    with_outlines(patterns, result, |sides, trial| {
        let witness = result.witness.as_ref()?;
        let paths = Paths::trace(sides, witness, trial)?;
        Some(Attempts {
            view: trial.view,
            left: paths.attempts(0),
            right: paths.attempts(1),
            word: witness.word.clone(),
            sources: patterns.map(|pattern| pattern.source.to_owned()),
        })
    })
}

fn with_outlines<T: Send>(
    patterns: [Written; 2],
    result: &Comparison,
    work: impl Fn(&[Outlined; 2], &mut Trial) -> Option<T> + Sync,
) -> Option<T> {
    let mut trial = Trial::of(result)?;
    if patterns.iter().any(|one| one.source.len() > LONGEST) {
        return None;
    }
    let mut all = || {
        let sides = [Outlined::new(patterns[0])?, Outlined::new(patterns[1])?];
        work(&sides, &mut trial)
    };
    let is_shallow = |pattern: &Written| pattern.source.matches('(').count() <= FEW_GROUPS;
    if patterns.iter().all(is_shallow) {
        all()
    } else {
        with_room(all).ok()?
    }
}

fn place(sides: &[Outlined; 2], result: &Comparison, trial: &mut Trial) -> Option<Ranges> {
    let witness = result.witness.as_ref()?;
    if matches!(result.expect, Expect::Disjoint | Expect::Cover) {
        // Both sides do the same with such a witness, so no edit accounts for it.
        return Paths::trace(sides, witness, trial)?.extents();
    }
    let keeps_groups = trial.needs_groups([&sides[0].tree, &sides[1].tree]);
    let roots = [sides[0].parts(keeps_groups)?, sides[1].parts(keeps_groups)?];
    let place = match cause::find(sides, &roots, trial).ok()? {
        Some(place) => place,
        None => Paths::trace(sides, witness, trial)?.parting()?,
    };
    let [left, right] = [0, 1].map(|side| &sides[side].written.source[place[side].clone()]);
    if left == right
        && let Ok(Some(flags)) = flags::find(sides, &roots, &place, trial)
    {
        return Some(flags);
    }
    Some(classes::narrow(sides, &roots, &place, trial).unwrap_or(place))
}
