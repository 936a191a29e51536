//! Which of the edits between two patterns accounts for a witness, found by experiment.
//!
//! Some edits *mend* a side if that side, with those edits taken from the other, does with the
//! witness what the other does. The cause is the least that mends both sides. One side is not
//! enough: half of a harmless rewrite can break the side that matches, and so seem to mend it.

use std::ops::Range;

use super::diff::{Differ, Ranges, Run};
use super::merged::{EditId, Hybrid, Merged};
use super::parts::{Part, Shape};
use super::trial::Trial;
use super::written::Outlined;
use crate::limits::Exhausted;
use crate::regex::tree::encoding::Encoding;
use crate::regex::tree::{Node, Tree};

/// Edits with more unchanged bytes than this between them are at different places.
const NEAR: usize = 12;

/// The place of the edits that account for the witness. There is none if the engines themselves do,
/// as when one reads UTF-16 units and the other characters.
pub(super) fn find(
    sides: &[Outlined; 2],
    roots: &[Part; 2],
    trial: &mut Trial,
) -> Result<Option<Ranges>, Exhausted> {
    let trees = [&sides[0].tree, &sides[1].tree];
    let mut characters = trial.text.clone();
    characters.sort_unstable();
    characters.dedup();
    let mut differ = Differ {
        sources: sides.each_ref().map(|side| side.written.source),
        characters: Encoding::of_mixed(&trees).is_none().then_some(&characters),
        budget: &mut trial.budget,
        edits: Vec::new(),
    };
    let merged = differ.sequences(roots.each_ref().map(Run::of))?;
    let mut edits = differ.edits;

    let renumbers = (0..2).all(|side| has_groups_in_order(&roots[side]));
    let is_one_engine =
        sides[0].written.dialect == sides[1].written.dialect && trees[0].units == trees[1].units;
    if edits.is_empty() || (edits.len() == 1 && is_one_engine && renumbers) {
        return Ok(edits.pop());
    }
    let shell = |tree: &Tree| Tree {
        root: Node::EMPTY,
        ..tree.clone()
    };
    let mut experiments = Experiments {
        merged,
        edits,
        trees,
        shells: trees.map(shell),
        renumbers,
        trial,
    };
    let cause = experiments.cause()?;
    Ok(cause.map(|cause| experiments.place(cause)))
}

/// False if groups share a number, as after PCRE's `(?|`.
fn has_groups_in_order(root: &Part) -> bool {
    let wrappers = root.walk().filter(|part| part.shape == Shape::Wrapper);
    let numbers = wrappers.filter_map(|part| match part.node {
        Node::Group(number, _) => Some(*number),
        _ => None,
    });
    numbers.zip(1..).all(|(number, order)| number == order)
}

struct Experiments<'a> {
    merged: Merged<'a>,
    edits: Vec<Ranges>,
    trees: [&'a Tree; 2],
    /// The trees without their roots.
    shells: [Tree; 2],
    renumbers: bool,
    trial: &'a mut Trial,
}

impl Experiments<'_> {
    fn cause(&mut self) -> Result<Option<Range<EditId>>, Exhausted> {
        let all = 0..self.edits.len();
        // If the hybrids at the two extremes are not like the patterns, the others prove nothing.
        if !self.mends_both(all.clone())? {
            return Ok(None);
        }
        // Edits that touch are tried together first. To turn `xx` into `x{2}` takes two, either
        // of which may happen to mend both sides.
        for rewrite in self.clusters(all.clone(), 0) {
            if rewrite == all || self.mends_both(rewrite.clone())? {
                return self.least(rewrite).map(Some);
            }
        }
        let least = self.shrunk(all)?;
        // Of edits that lie far apart, and each of which would stop a match, the first is shown.
        let clusters = self.clusters(least.clone(), NEAR);
        if clusters.len() > 1 {
            for cluster in clusters {
                if self.mends(0, cluster.clone())? || self.mends(1, cluster.clone())? {
                    return Ok(Some(cluster));
                }
            }
        }
        Ok(Some(least))
    }

    /// Among edits that mend both sides, one that does so alone, or else as few as possible.
    fn least(&mut self, edits: Range<EditId>) -> Result<Range<EditId>, Exhausted> {
        for edit in edits.clone() {
            if edits.len() == 1 || self.mends_both(edit..edit + 1)? {
                return Ok(edit..edit + 1);
            }
        }
        self.shrunk(edits)
    }

    /// Edits that mend both sides, without as many as possible at each end.
    fn shrunk(&mut self, edits: Range<EditId>) -> Result<Range<EditId>, Exhausted> {
        let mut start = edits.end - 1;
        while start > edits.start && !self.mends_both(start..edits.end)? {
            start -= 1;
        }
        let mut end = start + 1;
        while end < edits.end && !self.mends_both(start..end)? {
            end += 1;
        }
        Ok(start..end)
    }

    fn mends_both(&mut self, edits: Range<EditId>) -> Result<bool, Exhausted> {
        Ok(self.mends(0, edits.clone())? && self.mends(1, edits)?)
    }

    fn mends(&mut self, side: usize, edits: Range<EditId>) -> Result<bool, Exhausted> {
        let hybrid = Hybrid::new(side, edits, self.renumbers);
        let Some(hybrid) = hybrid.tree(&self.merged, &self.shells[side]) else {
            return Ok(false);
        };
        let mut trees = self.trees;
        trees[side] = &hybrid;
        self.trial.agree(trees)
    }

    /// The edits, in runs with at most `gap` bytes between one and the next.
    fn clusters(&self, edits: Range<EditId>, gap: usize) -> Vec<Range<EditId>> {
        let mut clusters: Vec<Range<EditId>> = Vec::new();
        for edit in edits {
            let is_near = |side: usize| {
                let [before, own] = [edit - 1, edit].map(|edit| &self.edits[edit][side]);
                own.start <= before.end + gap && before.start <= own.end + gap
            };
            match clusters.last_mut() {
                Some(last) if is_near(0) && is_near(1) => last.end = edit + 1,
                _ => clusters.push(edit..edit + 1),
            }
        }
        clusters
    }

    /// The least ranges that cover what some edits have on each side.
    fn place(&self, edits: Range<EditId>) -> Ranges {
        let edits = &self.edits[edits];
        [0, 1].map(|side| {
            let ranges = edits.iter().map(|ranges| ranges[side].clone());
            let written = ranges.filter(|range| !range.is_empty());
            let whole = written.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            whole.unwrap_or_else(|| edits[0][side].clone())
        })
    }
}
