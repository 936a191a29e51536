//! The way that each of two patterns takes through a witness, as the plain matcher traces it.

use std::ops::Range;

use super::diff::Ranges;
use super::parts::{Part, Shape};
use super::trial::Trial;
use super::written::Outlined;
use crate::question::{Attempt, Piece, View, Witness};
use crate::regex::plain::matcher::{Run, Tracer};
use crate::regex::plain::replay::Replay;
use crate::regex::tree::encoding::Encoding;
use crate::regex::tree::{Node, Tree, WHOLE_PATTERN};

/// The runs of both sides that make up their outcomes. Offsets count the symbols of the witness.
pub(super) struct Paths<'a> {
    sides: [Marked<'a>; 2],
    runs: [Vec<Run>; 2],
}

/// The items of a pattern that are followed.
struct Marked<'a> {
    side: &'a Outlined<'a>,
    items: Vec<Item>,
}

/// An atom or a lookaround.
struct Item {
    /// In bytes, with the count of a repeat of this item alone.
    range: Range<usize>,
    /// Whether it is a plain character, which is shown as one word with its neighbours.
    is_literal: bool,
}

impl<'a> Paths<'a> {
    pub(super) fn trace(
        sides: &'a [Outlined<'a>; 2],
        witness: &Witness,
        trial: &mut Trial,
    ) -> Option<Self> {
        let [(left, left_tree), (right, right_tree)] =
            [Marked::new(&sides[0])?, Marked::new(&sides[1])?];
        let trees = [&left_tree, &right_tree];
        let tracers = sides
            .each_ref()
            .map(|side| Tracer::new(side.tree.groups + 1));
        let view = trial.view;
        let offset = witness.offset.unwrap_or(0);
        Replay::traced(trees, tracers.each_ref())
            .run(view, &trial.text, offset, &mut trial.budget)
            .ok()?;

        let mut runs = tracers.map(Tracer::into_runs);
        for (runs, tree) in runs.iter_mut().zip(trees) {
            if let Some(encoding) = Encoding::of_mixed(&trees) {
                let (_, offsets) = encoding.decode(&trial.text, tree.units);
                runs.iter_mut().for_each(|run| run.move_offsets(&offsets));
            }
        }
        if view == View::All {
            let matches = [&witness.left, &witness.right].map(|outcome| outcome.matches());
            for side in 0..2 {
                let ends = matches[side].iter().map(|found| found.span.1);
                let has_fewer = matches[side].len() < matches[1 - side].len();
                keep_matches(&mut runs[side], ends, has_fewer);
            }
        } else {
            // To find the longest match takes several runs, of which the last may fail.
            for runs in &mut runs {
                let last_match = runs.iter().rposition(|run| run.failed.is_none());
                *runs = vec![runs.swap_remove(last_match.unwrap_or(0))];
            }
        }
        let sides = [left, right];
        Some(Self { sides, runs })
    }

    pub(super) fn attempts(&self, side: usize) -> Vec<Attempt> {
        let marked = &self.sides[side];
        let runs = self.runs[side].iter();
        runs.map(|run| marked.attempt(run)).collect()
    }

    /// What each side made of the witness: all that took its text, or else the item that failed.
    pub(super) fn extents(&self) -> Option<Ranges> {
        let extent = |side: usize| {
            let (marked, run) = (&self.sides[side], self.runs[side].first()?);
            if run.failed.is_some() {
                return marked.failures(run).next();
            }
            let ranges = run.path.iter().map(|(item, _)| &marked.items[*item].range);
            let start = ranges.clone().map(|range| range.start).min();
            match (start, ranges.map(|range| range.end).max()) {
                (Some(start), Some(end)) => Some(start..end),
                _ => Some(marked.side.body()),
            }
        };
        Some([extent(0)?, extent(1)?])
    }

    /// The items at which the two sides first take different text.
    pub(super) fn parting(&self) -> Option<Ranges> {
        let taken = |run: &Run| {
            let steps = run.path.iter().filter(|(_, text)| !text.is_empty());
            steps.cloned().collect::<Vec<_>>()
        };
        let [left, right] = self
            .sides
            .each_ref()
            .map(|marked| &marked.side.written.source[marked.side.body()]);
        let is_one_text = left == right;
        for (left, right) in self.runs[0].iter().zip(&self.runs[1]) {
            let runs = [left, right];
            let steps = runs.map(taken);
            let item = |side: usize, step: usize| steps[side][step].0;
            // In one text, two engines can also take the same characters in different branches.
            let has_other_item = |step: usize| {
                is_one_text
                    && self.sides[0].offset(item(0, step)) != self.sides[1].offset(item(1, step))
            };
            let both = steps[0].len().min(steps[1].len());
            let differs =
                |&step: &usize| steps[0][step].1 != steps[1][step].1 || has_other_item(step);
            let shared = (0..both).find(differs).unwrap_or(both);
            if steps.iter().all(|steps| steps.len() == shared)
                && left.failed.is_some() == right.failed.is_some()
            {
                continue;
            }
            let place = |side: usize| {
                let (marked, run) = (&self.sides[side], runs[side]);
                let of_step = |(item, _): &(usize, _)| marked.items[*item].range.clone();
                let mut next = steps[side].get(shared).map(of_step);
                if shared < both && has_other_item(shared) {
                    next = marked
                        .pieces(&steps[side][shared..])
                        .into_iter()
                        .next()
                        .map(|piece| piece.pattern);
                }
                next.or_else(|| marked.failures(run).next())
                    .or_else(|| run.path.last().map(of_step))
            };
            return Some([place(0)?, place(1)?]);
        }
        None
    }
}

/// Keeps the runs that gave matches with these ends, and if `keeps_failure` the one that ended the
/// search.
fn keep_matches(runs: &mut Vec<Run>, ends: impl Iterator<Item = usize>, keeps_failure: bool) {
    let failure = runs.pop_if(|run| run.failed.is_some());
    let mut ends = ends.peekable();
    runs.retain(|run| run.failed.is_none() && ends.next_if_eq(&run.end).is_some());
    let last_end = runs.last().map_or(0, |run| run.end);
    if keeps_failure {
        runs.extend(failure.filter(|run| run.start >= last_end));
    }
}

impl<'a> Marked<'a> {
    /// The items, and the tree in which the whole and each item is in a group of its own.
    fn new(side: &'a Outlined<'a>) -> Option<(Self, Tree)> {
        let keeps_groups = true;
        let root = side.parts(keeps_groups)?;
        let items = Vec::new();
        let mut marked = Self { side, items };
        let whole = side.tree.groups + 1;
        let tree = Tree {
            root: Node::Group(whole, Box::new(marked.mark(&root, None))),
            groups: whole + marked.items.len() as u32,
            ..side.tree.clone()
        };
        Some((marked, tree))
    }

    /// `repeat` is the place of a repeat that has this part as its body.
    fn mark(&mut self, part: &Part, repeat: Option<&Range<usize>>) -> Node {
        let mut each = || {
            part.children
                .iter()
                .map(|child| self.mark(child, None))
                .collect()
        };
        match (part.shape, part.node) {
            (Shape::Sequence, _) => Node::Concat(each()),
            (Shape::Choice, _) => Node::Alt(each()),
            (Shape::Atom, Node::Call(WHOLE_PATTERN)) => Node::Call(self.side.tree.groups + 1),
            // The items of the group that is called show what a call does.
            (Shape::Atom, Node::Call(_)) => part.node.clone(),
            (Shape::Atom, node) if !part.is_item || *node == Node::EMPTY => node.clone(),
            (Shape::Atom, _) | (_, Node::Look { .. }) => {
                let text = &self.side.written.source[part.range.clone()];
                self.items.push(Item {
                    range: repeat.unwrap_or(&part.range).clone(),
                    is_literal: repeat.is_none() && is_literal(part.node, text),
                });
                let number = self.side.tree.groups + 1 + self.items.len() as u32;
                Node::Group(number, Box::new(part.node.clone()))
            }
            (Shape::Wrapper, Node::Group(..)) => part.around(self.mark(&part.children[0], None)),
            (Shape::Wrapper, _) => {
                let repeat = repeat.unwrap_or(&part.range);
                part.around(self.mark(&part.children[0], Some(repeat)))
            }
        }
    }

    /// Where an item begins, counted from after any delimiter.
    fn offset(&self, item: usize) -> usize {
        self.items[item].range.start - self.side.body().start
    }

    /// The places of what failed where a run stopped.
    fn failures(&self, run: &Run) -> impl Iterator<Item = Range<usize>> {
        let end = self.side.body().end;
        run.failed.iter().flatten().map(move |item| match item {
            Some(item) => self.items[*item].range.clone(),
            None => end..end,
        })
    }

    /// The steps of a path, with those of one repeat or one word joined. Places are in bytes.
    fn pieces(&self, path: &[(usize, Range<usize>)]) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut last_item: Option<&Item> = None;
        for (item, text) in path {
            let item = &self.items[*item];
            let continues = last_item.is_some_and(|last| {
                let is_word = last.is_literal && item.is_literal;
                last.range == item.range || (is_word && last.range.end == item.range.start)
            });
            match pieces.last_mut() {
                Some(piece) if continues => {
                    piece.pattern.end = item.range.end;
                    piece.text.end = text.end;
                }
                _ => pieces.push(Piece {
                    pattern: item.range.clone(),
                    text: text.clone(),
                }),
            }
            last_item = Some(item);
        }
        pieces
    }

    fn attempt(&self, run: &Run) -> Attempt {
        let mut pieces = self.pieces(&run.path);
        for piece in &mut pieces {
            piece.pattern = self.side.in_characters(&piece.pattern);
        }
        let failed = self.failures(run);
        Attempt {
            matched: run.failed.is_none(),
            text: run.start..run.end,
            pieces,
            failed: failed
                .map(|range| self.side.in_characters(&range))
                .collect(),
        }
    }
}

/// Whether an atom is one character that stands for itself, perhaps after a backslash.
fn is_literal(node: &Node, text: &str) -> bool {
    let mut chars = text.chars();
    let is_plain = match (chars.next(), chars.next(), chars.next()) {
        (Some(only), None, _) => only != '.',
        (Some('\\'), Some(escaped), None) => !escaped.is_alphanumeric(),
        _ => false,
    };
    is_plain && matches!(node, Node::Set(_))
}
