//! The edits that lead from one pattern to another, found on their trees.
//!
//! Parts are compared by meaning, so a respelled character, a comment or a pair of parentheses that
//! changes nothing is no edit, while a `\d` that means something else in another dialect is one.

use std::ops::Range;

use super::likeness::{
    Fingerprint, Pair, RELATED, are_equal, pair_in_any_order, pair_in_order, unmoved, widened,
    wrap_alike,
};
use super::merged::{EditId, Merged, Slot};
use super::parts::{Part, Shape};
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Node;

/// A repeat that is longer than this, in bytes, is not underlined whole for a change of its count.
const SHORT_REPEAT: usize = 16;

/// A range of bytes in each pattern.
pub(super) type Ranges = [Range<usize>; 2];

/// Some parts that follow one another, and their place.
#[derive(Clone)]
pub(super) struct Run<'p> {
    parts: &'p [Part<'p>],
    range: Range<usize>,
    /// The same with the parentheses around it.
    outer: Range<usize>,
}

impl<'p> Run<'p> {
    pub(super) fn of(part: &'p Part<'p>) -> Self {
        Self {
            parts: part.in_sequence(),
            range: part.range.clone(),
            outer: part.outer.clone(),
        }
    }

    /// Some of its parts. If there are none, the place is after the part before.
    fn slice(&self, positions: Range<usize>) -> Self {
        let parts = &self.parts[positions.clone()];
        let (range, outer) = match parts {
            [only] => (only.range.clone(), only.outer.clone()),
            [first, .., last] => {
                let range = first.outer.start..last.outer.end;
                (range.clone(), range)
            }
            [] => {
                let before = self.parts[..positions.start].last();
                let at = before.map_or(self.range.start, |part| part.outer.end);
                (at..at, at..at)
            }
        };
        Self {
            parts,
            range,
            outer,
        }
    }

    /// Its only part, if that has the shape.
    fn only(&self, shape: Shape) -> Option<&'p Part<'p>> {
        match self.parts {
            [only] if only.shape == shape => Some(only),
            _ => None,
        }
    }

    fn is_one_compound(&self) -> bool {
        matches!(self.parts, [only] if only.shape != Shape::Atom)
    }

    fn branches(&self) -> Vec<Self> {
        match self.only(Shape::Choice) {
            Some(choice) => choice.children.iter().map(Self::of).collect(),
            None => vec![self.clone()],
        }
    }

    /// The wrappers around all of it, the outermost first.
    fn wrappers(&self) -> Vec<&'p Part<'p>> {
        let inner = |part: &&'p Part<'p>| Self::of(&part.children[0]).only(Shape::Wrapper);
        std::iter::successors(self.only(Shape::Wrapper), inner).collect()
    }
}

/// Merges two patterns, and lists the edits.
pub(super) struct Differ<'a> {
    pub(super) sources: [&'a str; 2],
    /// The characters of the witness. Two classes that agree on them are not an edit.
    pub(super) characters: Option<&'a [u32]>,
    pub(super) budget: &'a mut Budget,
    /// The place of each edit.
    pub(super) edits: Vec<Ranges>,
}

impl Differ<'_> {
    pub(super) fn sequences<'p>(&mut self, runs: [Run<'p>; 2]) -> Result<Merged<'p>, Exhausted> {
        let [left, right] = [runs[0].parts, runs[1].parts];
        self.budget.spend(left.len() + right.len())?;
        let is_equal = |&(a, b): &(&Part, &Part)| are_equal(a, b);
        let head = left.iter().zip(right).take_while(is_equal).count();
        let from_ends = left[head..].iter().rev().zip(right[head..].iter().rev());
        let tail = from_ends.take_while(is_equal).count();
        let unchanged = |parts| Merged::Parts { parts, edit: None };
        if head == left.len() && head == right.len() {
            return Ok(unchanged([left, right]));
        }
        if head + tail == 0 {
            return self.changed(runs);
        }
        let middles = runs.map(|run| run.slice(head..run.parts.len() - tail));
        Ok(Merged::Sequence(vec![
            unchanged([&left[..head], &right[..head]]),
            self.changed(middles)?,
            unchanged([left, right].map(|parts| &parts[parts.len() - tail..])),
        ]))
    }

    /// Two sequences that differ at both ends.
    fn changed<'p>(&mut self, runs: [Run<'p>; 2]) -> Result<Merged<'p>, Exhausted> {
        let parts = [runs[0].parts, runs[1].parts];
        if parts.iter().any(|parts| parts.is_empty()) {
            return Ok(self.replaced(runs));
        }
        if let [Some(left), Some(right)] = runs.each_ref().map(|run| run.only(Shape::Atom)) {
            if self.agree_on_witness(left.node, right.node) {
                return Ok(Merged::Parts { parts, edit: None });
            }
            return Ok(self.replaced(runs));
        }

        let prints = [0, 1].map(|side| {
            let each = parts[side].chunks(1);
            let prints = each.map(|part| Fingerprint::of(part, self.sources[side]));
            prints.collect::<Vec<_>>()
        });
        if self.has_gained_a_level(&runs, &prints)? {
            return self.compounds(runs);
        }
        let pairs = pair_in_order(parts, [&prints[0], &prints[1]], self.budget)?;
        if pairs.is_empty() || parts.iter().all(|parts| parts.len() == 1) {
            return Ok(self.replaced(runs));
        }
        let mut merged = Vec::new();
        let mut done = [0, 0];
        let ends = parts.map(<[Part]>::len);
        for (position, &pair) in pairs.iter().enumerate() {
            let next = pairs.get(position + 1).unwrap_or(&ends);
            let free = [done[0]..next[0], done[1]..next[1]];
            let partners = widened(pair, free, [&prints[0], &prints[1]], self.budget)?;
            if partners == [0..ends[0], 0..ends[1]] {
                return self.compounds(runs);
            }
            let gaps = [0, 1].map(|side| runs[side].slice(done[side]..partners[side].start));
            merged.push(self.sequences(gaps)?);
            done = [partners[0].end, partners[1].end];
            let partners = [0, 1].map(|side| runs[side].slice(partners[side].clone()));
            merged.push(self.sequences(partners)?);
        }
        let rests = [0, 1].map(|side| runs[side].slice(done[side]..ends[side]));
        merged.push(self.sequences(rests)?);
        Ok(Merged::Sequence(merged))
    }

    /// Whether one side is a choice or a wrapper that is best taken for the whole of the other.
    fn has_gained_a_level(
        &mut self,
        runs: &[Run; 2],
        prints: &[Vec<Fingerprint>; 2],
    ) -> Result<bool, Exhausted> {
        if let [Some(left), Some(right)] = runs.each_ref().map(|run| run.only(Shape::Wrapper))
            && wrap_alike(left, right)
        {
            return Ok(true);
        }
        let Some(side) = runs.iter().position(Run::is_one_compound) else {
            return Ok(false);
        };
        let other = 1 - side;
        let compound = &prints[side][0];
        let whole = Fingerprint::joined(&prints[other]);
        let likeness = compound.likeness(&whole, self.budget)?;
        for one in &prints[other] {
            if compound.likeness(one, self.budget)? > likeness {
                return Ok(false);
            }
        }
        // A choice may have gained any number of branches.
        let is_choice = runs.iter().any(|run| run.only(Shape::Choice).is_some());
        Ok(likeness >= RELATED || (is_choice && likeness > 0))
    }

    fn agree_on_witness(&self, left: &Node, right: &Node) -> bool {
        let (Node::Set(left), Node::Set(right), Some(codes)) = (left, right, self.characters)
        else {
            return false;
        };
        (codes.iter()).all(|&code| left.contains(code) == right.contains(code))
    }

    fn replaced<'p>(&mut self, [left, right]: [Run<'p>; 2]) -> Merged<'p> {
        Merged::Parts {
            parts: [left.parts, right.parts],
            edit: Some(self.edit([left.range, right.range])),
        }
    }

    fn edit(&mut self, ranges: Ranges) -> EditId {
        self.edits.push(ranges);
        self.edits.len() - 1
    }

    /// Two sequences of which at least one is a single wrapper or choice.
    fn compounds<'p>(&mut self, runs: [Run<'p>; 2]) -> Result<Merged<'p>, Exhausted> {
        let mut wrappers = runs.each_ref().map(Run::wrappers);
        match &wrappers.each_ref().map(|all| all.first()) {
            [None, None] => return self.choices(runs),
            [Some(left), Some(right)] if wrap_alike(left, right) => {
                let bodies = [left, right].map(|wrapper| Run::of(&wrapper.children[0]));
                return Ok(Merged::Wrapped {
                    wrappers: [vec![left], vec![right]],
                    edit: None,
                    body: Box::new(self.sequences(bodies)?),
                });
            }
            // In `a+` and `a+|b`, the repeat is a branch.
            [Some(only), None] | [None, Some(only)]
                if runs.iter().any(|run| run.only(Shape::Choice).is_some())
                    && only.walk().all(|part| part.shape != Shape::Choice) =>
            {
                return self.choices(runs);
            }
            _ => {}
        }
        // The inner wrappers that both have belong to the body.
        while let [Some(left), Some(right)] = wrappers.each_ref().map(|all| all.last())
            && wrap_alike(left, right)
        {
            wrappers[0].pop();
            wrappers[1].pop();
        }
        let bodies = [0, 1].map(|side| match wrappers[side].last() {
            Some(innermost) => Run::of(&innermost.children[0]),
            None => runs[side].clone(),
        });
        let edit = self.edit(place_of_wrappers(self.sources, &runs, &wrappers, &bodies));
        Ok(Merged::Wrapped {
            wrappers,
            edit: Some(edit),
            body: Box::new(self.sequences(bodies)?),
        })
    }

    fn choices<'p>(&mut self, runs: [Run<'p>; 2]) -> Result<Merged<'p>, Exhausted> {
        let sides = runs.each_ref().map(Run::branches);
        // Without a choice on either side there is nothing smaller to go on with.
        if sides.iter().all(|branches| branches.len() == 1) {
            return Ok(self.replaced(runs));
        }
        let pairs = self.pair_branches(&sides)?;
        let mut partners = sides.each_ref().map(|all| vec![None; all.len()]);
        for &[i, j] in &pairs {
            partners[0][i] = Some(j);
            partners[1][j] = Some(i);
        }
        let mut choice = Choice {
            sides,
            partners,
            moved: Vec::new(),
            branches: Vec::new(),
            slots: Vec::new(),
        };
        let mut done = [0, 0];
        for pair in unmoved(&pairs) {
            self.between_branches(&mut choice, [done[0]..pair[0], done[1]..pair[1]])?;
            self.add_pair(&mut choice, pair, None)?;
            done = pair.map(|position| position + 1);
        }
        let rests = [0, 1].map(|side| done[side]..choice.sides[side].len());
        self.between_branches(&mut choice, rests)?;
        Ok(Merged::Choice {
            branches: choice.branches,
            slots: choice.slots,
        })
    }

    fn pair_branches(&mut self, sides: &[Vec<Run>; 2]) -> Result<Vec<Pair>, Exhausted> {
        let mut prints = [Vec::new(), Vec::new()];
        let mut texts = [Vec::new(), Vec::new()];
        for (side, source) in self.sources.into_iter().enumerate() {
            for branch in &sides[side] {
                prints[side].push(Fingerprint::of(branch.parts, source));
                texts[side].push(&source[branch.range.clone()]);
            }
        }
        pair_in_any_order(
            [&prints[0], &prints[1]],
            [&texts[0], &texts[1]],
            self.budget,
        )
    }

    /// Adds the branches between two pairs that have kept their order.
    fn between_branches<'p>(
        &mut self,
        choice: &mut Choice<'p>,
        mut gaps: [Range<usize>; 2],
    ) -> Result<(), Exhausted> {
        while gaps.iter().any(|gap| !gap.is_empty()) {
            let next = [gaps[0].start, gaps[1].start];
            let is_left_over = |side: usize| !gaps[side].is_empty();
            let partner = |side: usize| choice.partners[side][next[side]];
            if let Some(side) = (0..2).find(|&side| is_left_over(side) && partner(side).is_some()) {
                let mut pair = next;
                pair[1 - side] = partner(side).unwrap_or_default();
                self.add_moved(choice, pair, side)?;
                gaps[side].start += 1;
            } else if is_left_over(0) && is_left_over(1) {
                // One branch has taken the place of another.
                self.add_pair(choice, next, None)?;
                gaps[0].start += 1;
                gaps[1].start += 1;
            } else {
                let side = usize::from(is_left_over(1));
                self.add_alone(choice, next, side);
                gaps[side].start += 1;
            }
        }
        Ok(())
    }

    fn add_pair<'p>(
        &mut self,
        choice: &mut Choice<'p>,
        pair: Pair,
        only: Option<(EditId, usize)>,
    ) -> Result<(), Exhausted> {
        let runs = [0, 1].map(|side| choice.sides[side][pair[side]].clone());
        let merged = self.sequences(runs)?;
        choice.push(merged, only);
        Ok(())
    }

    /// Adds the slot that a moved branch has on one side.
    fn add_moved<'p>(
        &mut self,
        choice: &mut Choice<'p>,
        pair: Pair,
        side: usize,
    ) -> Result<(), Exhausted> {
        self.budget.spend(choice.moved.len())?;
        if let Some(&(_, edit, branch)) = choice.moved.iter().find(|(own, ..)| *own == pair) {
            let only = Some((edit, side));
            choice.slots.push(Slot { branch, only });
            return Ok(());
        }
        let edit = self.edit([0, 1].map(|side| choice.sides[side][pair[side]].range.clone()));
        choice.moved.push((pair, edit, choice.branches.len()));
        self.add_pair(choice, pair, Some((edit, side)))
    }

    /// Adds the next branch of one side, which the other lacks.
    fn add_alone<'p>(&mut self, choice: &mut Choice<'p>, next: Pair, side: usize) {
        let own = &choice.sides[side][next[side]];
        let others = &choice.sides[1 - side];
        let at = match others[..next[1 - side]].last() {
            Some(before) => before.outer.end,
            None => others[0].outer.start,
        };
        let mut ranges = [at..at, at..at];
        ranges[side] = own.range.clone();
        let parts = [own.parts; 2];
        let edit = self.edit(ranges);
        choice.push(Merged::Parts { parts, edit: None }, Some((edit, side)));
    }
}

/// Two choices that are being merged.
struct Choice<'p> {
    sides: [Vec<Run<'p>>; 2],
    /// For each branch of each side, the position of its partner.
    partners: [Vec<Option<usize>>; 2],
    /// The pairs that have moved and have a slot, each with its edit and its merged branch.
    moved: Vec<(Pair, EditId, usize)>,
    branches: Vec<Merged<'p>>,
    slots: Vec<Slot>,
}

impl<'p> Choice<'p> {
    fn push(&mut self, merged: Merged<'p>, only: Option<(EditId, usize)>) {
        let branch = self.branches.len();
        self.branches.push(merged);
        self.slots.push(Slot { branch, only });
    }
}

/// The place of a change of wrappers: all that they wrap, or for a repeat of more than a short atom
/// its count alone.
fn place_of_wrappers(
    sources: [&str; 2],
    runs: &[Run; 2],
    wrappers: &[Vec<&Part>; 2],
    bodies: &[Run; 2],
) -> Ranges {
    let wholes = runs.each_ref().map(|run| run.range.clone());
    // Only a repeat begins where its body does.
    let is_count =
        |side: usize| wrappers[side].is_empty() || wholes[side].start == bodies[side].outer.start;
    let is_short = wholes.iter().all(|whole| whole.len() <= SHORT_REPEAT);
    let is_new = wrappers.iter().any(Vec::is_empty);
    let is_atom = bodies.iter().all(|body| body.only(Shape::Atom).is_some());
    if !(is_count(0) && is_count(1)) || (is_short && (is_new || is_atom)) {
        return wholes;
    }
    [0, 1].map(|side| {
        let mut start = bodies[side].outer.end;
        // A run that was spliced into its sequence has left its parentheses behind.
        let is_bare = wrappers[side].is_empty() && bodies[side].parts.len() > 1;
        if is_bare && sources[side][start..].starts_with(')') {
            start += 1;
        }
        start..wholes[side].end.max(start)
    })
}
