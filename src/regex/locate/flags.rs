//! Flags that are written in a pattern, as the cause of a difference.
//!
//! A tree has no flags, so after `(?i)` is added, the edit seems to be in some letter. That letter
//! is written alike on both sides, which gives it away.

use std::ops::Range;

use super::diff::Ranges;
use super::parts::Part;
use super::trial::Trial;
use super::written::{Outlined, Written};
use crate::limits::Exhausted;
use crate::regex::syntax::outline::Outline;

/// The work of parsing one byte of a pattern.
const WORK_PER_BYTE: usize = 256;

/// The place of the flags that make the text at `place` mean two things, if they are written in a
/// pattern. They are known by the difference that goes when one of their letters is taken out.
pub(super) fn find(
    sides: &[Outlined; 2],
    roots: &[Part; 2],
    place: &Ranges,
    trial: &mut Trial,
) -> Result<Option<Ranges>, Exhausted> {
    let sites = [0, 1].map(|side| sites(&sides[side], &roots[side], place[side].start));
    let text = |side: usize, site: &Range<usize>| &sides[side].written.source[site.clone()];
    let is_shared = |side: usize, site: &Range<usize>| {
        let other = 1 - side;
        (sites[other].iter()).any(|own| text(other, own) == text(side, site))
    };
    for (side, other) in [(0, 1), (1, 0)] {
        for site in sites[side].iter().filter(|site| !is_shared(side, site)) {
            if !is_cause(sides, side, site, trial)? {
                continue;
            }
            let is_trailing =
                |side: usize, site: &Range<usize>| site.start > sides[side].body().end;
            let counterpart = sites[other].iter().find(|own| {
                is_trailing(other, own) == is_trailing(side, site) && !is_shared(other, own)
            });
            let mut ranges = place.clone();
            ranges[side] = site.clone();
            if let Some(counterpart) = counterpart {
                ranges[other] = counterpart.clone();
            } else if site.start == sides[side].body().start {
                let start = sides[other].body().start;
                ranges[other] = start..start;
            }
            return Ok(Some(ranges));
        }
    }
    Ok(None)
}

/// Where flags are written that may be in force at `offset`: each `(?i)` and `(?i:` before it, the
/// nearest first, and then what follows the closing delimiter.
fn sites(side: &Outlined, root: &Part, offset: usize) -> Vec<Range<usize>> {
    let source = side.written.source;
    let mut sites = Vec::new();
    for (start, opening) in source[..offset].rmatch_indices("(?") {
        let letters = &source[start + opening.len()..];
        let rest = letters.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '-');
        if rest.len() < letters.len()
            && rest.starts_with([':', ')'])
            && !(root.atoms()).any(|atom| atom.is_item && atom.range.contains(&start))
        {
            sites.push(start..source.len() - rest.len() + 1);
        }
    }
    sites.extend(side.trailing_flags());
    sites
}

fn is_cause(
    sides: &[Outlined; 2],
    side: usize,
    site: &Range<usize>,
    trial: &mut Trial,
) -> Result<bool, Exhausted> {
    let written = sides[side].written;
    let text = &written.source[site.clone()];
    // First all of them go, and then each letter alone.
    let mut variants = vec![if text.ends_with(':') { "(?:" } else { "" }.to_owned()];
    for (at, letter) in text.match_indices(|c: char| c.is_ascii_alphabetic()) {
        variants.push([&text[..at], &text[at + letter.len()..]].concat());
    }
    for variant in variants {
        let mut source = written.source.to_owned();
        source.replace_range(site.clone(), &variant);
        trial.budget.spend(WORK_PER_BYTE * source.len())?;
        let source = source.as_str();
        let Some(tree) = Written { source, ..written }.parse(&mut Outline::default()) else {
            continue;
        };
        let mut trees = [&sides[0].tree, &sides[1].tree];
        // The witness is spelled in the units of the patterns, so it says nothing of other units.
        if tree.units != trees[side].units {
            if tree.units == trees[1 - side].units && !trial.text.iter().all(|&code| code < 0x80) {
                return Ok(true);
            }
            continue;
        }
        trees[side] = &tree;
        if trial.agree(trees)? {
            return Ok(true);
        }
    }
    Ok(false)
}
