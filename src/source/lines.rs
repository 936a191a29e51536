//! The lines of two versions of a file, and the runs of them that changed.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// After this long, what is left to compare is taken as one hunk.
const DIFF_TIME: Duration = Duration::from_secs(5);

/// Lines of each version, from 0, that stand in place of each other. One range may be empty.
pub(super) type Hunk = [Range<usize>; 2];

pub(super) struct Lines<'a> {
    pub(super) texts: [&'a str; 2],
    /// The byte at which each line begins.
    starts: [Vec<usize>; 2],
    hunks: OnceCell<Vec<Hunk>>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(texts: [&'a str; 2]) -> Self {
        let starts = texts.map(|text| {
            let later = text.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(later).collect()
        });
        Self {
            texts,
            starts,
            hunks: OnceCell::new(),
        }
    }

    /// The line of a byte, from 0.
    pub(super) fn line(&self, side: usize, byte: usize) -> usize {
        self.starts[side].partition_point(|&start| start <= byte) - 1
    }

    /// The line and the column of a byte, from 1.
    pub(super) fn place(&self, side: usize, byte: usize) -> (usize, usize) {
        let line = self.line(side, byte);
        let before = &self.texts[side][self.starts[side][line]..byte];
        (line + 1, before.chars().count() + 1)
    }

    pub(super) fn text(&self, side: usize, lines: &Range<usize>) -> &'a str {
        let byte = |line: usize| {
            self.starts[side]
                .get(line)
                .map_or(self.texts[side].len(), |&start| start)
        };
        &self.texts[side][byte(lines.start)..byte(lines.end)]
    }

    /// What stands before some bytes on their first line, and after them on their last.
    pub(super) fn around(&self, side: usize, bytes: &Range<usize>) -> [&'a str; 2] {
        let text = self.texts[side];
        let start = self.starts[side][self.line(side, bytes.start)];
        let after = self.starts[side].get(self.line(side, bytes.end) + 1);
        [
            &text[start..bytes.start],
            &text[bytes.end..after.map_or(text.len(), |&end| end)],
        ]
    }

    /// A line whose indentation alone has changed is in none.
    pub(super) fn hunks(&self) -> &[Hunk] {
        self.hunks.get_or_init(|| {
            let [old, new] = self
                .texts
                .map(|text| Vec::from_iter(text.split('\n').map(str::trim)));
            let deadline = Some(Instant::now() + DIFF_TIME);
            let mut hunks: Vec<Hunk> = Vec::new();
            for step in capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
                let (tag, old, new) = step.as_tag_tuple();
                match hunks.last_mut() {
                    _ if tag == DiffTag::Equal => {}
                    Some([before, after]) if (before.end, after.end) == (old.start, new.start) => {
                        (before.end, after.end) = (old.end, new.end);
                    }
                    _ => hunks.push([old, new]),
                }
            }
            hunks
        })
    }

    /// The positions of the hunks that have a line of some bytes, or that lie among those lines.
    pub(super) fn hunks_at(&self, side: usize, bytes: &Range<usize>) -> Range<usize> {
        let [first, last] = [bytes.start, bytes.end].map(|byte| self.line(side, byte));
        let hunks = self.hunks();
        hunks.partition_point(|hunk| hunk[side].end <= first)
            ..hunks.partition_point(|hunk| hunk[side].start <= last)
    }

    /// The lines that one version has more often than the other. It names an edit without resting
    /// on how the file is read or how hunks are found.
    pub(super) fn identity(&self) -> String {
        let mut surplus: BTreeMap<&str, isize> = BTreeMap::new();
        for (text, step) in self.texts.into_iter().zip([-1, 1]) {
            for line in text.lines() {
                *surplus.entry(line).or_default() += step;
            }
        }
        surplus.retain(|_, count| *count != 0);
        surplus
            .iter()
            .map(|(line, count)| format!("{count} {line}\n"))
            .collect()
    }
}
