//! Proving that one stretch of a pattern can stand for another.
//!
//! Each is put between what its [`Context`] assumes and requires. After it comes the test of a flag,
//! which stands for the places from which the rest of the pattern does not fail.

use super::annotated::{Annotated, Machinery};
use super::context::{Context, Reach};
use super::pieces::Pieces;
use crate::alphabet::CharSet;
use crate::limits::Budget;
use crate::question::Dialect;
use crate::regex::compare::envelope::{Envelopes, drop_groups};
use crate::regex::tree::{Node, WHOLE_PATTERN};

/// The most work for one question to the machine.
const WORK_PER_QUESTION: u64 = 1 << 22;

/// The work of getting each node ready for the machine.
const WORK_PER_NODE: usize = 64;

/// How alike two parts must be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    /// The right gets to each end that the left does, with the same captures where they are read.
    Inclusion,
    /// Both get to the same ends in the same order, with the same captures.
    Order,
}

pub(super) struct Stretches<'a> {
    pub(super) pieces: Pieces<'a>,
    pub(super) envelopes: &'a Envelopes<'a>,
    /// These matter only to groups in lookbehinds, which are aligned only if both sides run them
    /// the same way. So it does no harm that the sides are sometimes swapped.
    pub(super) dialects: [Dialect; 2],
    pub(super) universe: &'a CharSet,
    pub(super) machinery: Machinery,
    pub(super) budget: &'a mut Budget,
}

impl Stretches<'_> {
    /// Whether it is proven that the right parts can stand for the left ones.
    pub(super) fn are_alike(&mut self, sides: [&[Node]; 2], need: Need, context: &Context) -> bool {
        let mut sides = sides.map(|parts| Node::Concat(parts.to_vec()));
        let has_call = sides.iter().any(|side| !side.called_groups().is_empty());
        let Some(flag) = self.put_stand_ins(&mut sides) else {
            return false;
        };
        let rest_succeeds = if context.is_final {
            Node::EMPTY
        } else {
            Node::Captured(flag, true)
        };

        let mut tried = Vec::new();
        for reach in [Reach::Nothing, Reach::Near, Reach::Far] {
            // A context may look at the text that was cut out.
            if has_call && reach != Reach::Nothing {
                break;
            }
            let assumed = context.assumption(reach, self.envelopes);
            let required = context.requirement(reach, self.envelopes);
            let around = [assumed.clone(), required.clone()];
            if tried.contains(&around) {
                continue;
            }
            tried.push(around);
            let roots = sides.clone().map(|side| {
                let rest = rest_succeeds.clone();
                Node::Concat(vec![assumed.clone(), side, rest, required.clone()])
            });
            if self.ask(roots, need) {
                return true;
            }
        }
        false
    }

    /// The number of flags that the stand-ins take, unless the nodes are no stretches.
    fn put_stand_ins(&self, sides: &mut [Node]) -> Option<u32> {
        let all: Vec<&Node> = sides.iter().collect();
        let fit = all.iter().all(|side| self.pieces.fits_in_stretch(side));
        if !fit || !self.pieces.can_cut_out_calls(&all) {
            return None;
        }
        let mut flagged = Vec::new();
        for side in sides {
            self.pieces.replace(side, &mut flagged);
        }
        Some(flagged.len() as u32)
    }

    fn ask(&mut self, roots: [Node; 2], need: Need) -> bool {
        let nodes = roots.iter().flat_map(Node::walk).count();
        if self.budget.spend(WORK_PER_NODE * nodes).is_err() {
            return false;
        }
        let Some(annotated) = Annotated::new(roots, self.dialects, self.universe) else {
            return false;
        };
        let mut share = self.budget.allowance(WORK_PER_QUESTION);
        let holds = match need {
            Need::Inclusion => annotated.is_included(self.machinery, &mut share),
            Need::Order => annotated.prefer_alike(self.machinery, &mut share),
        };
        self.budget.spend(share.spent() as usize).is_ok() && holds
    }

    /// Finds the called groups of a pattern that are [bracketed](super::pieces).
    ///
    /// Each reads a character before it calls anything. So by induction on the text that is left, a
    /// group has at most one end if it has while its calls are taken to.
    pub(super) fn find_bracketed(&mut self, root: &Node) {
        let called = root.called_groups();
        let mut rests = Vec::new();
        for (group, body) in root.groups().chain([(WHOLE_PATTERN, root)]) {
            if !called.contains(&group) {
                continue;
            }
            let mut body = body.clone();
            drop_groups(&mut body, &|inner| !self.pieces.is_used(inner));
            body.flatten();
            if let [Node::Set(opener), rest @ ..] = body.parts() {
                self.pieces.bracketed.insert(group, CharSet::clone(opener));
                rests.push((group, Node::Concat(rest.to_vec())));
            }
        }
        // Each group that drops out may be one that the others have relied on.
        while let Some(failed) = rests.iter().position(|(_, rest)| !self.has_one_end(rest)) {
            let (group, _) = rests.remove(failed);
            self.pieces.bracketed.remove(&group);
        }
    }

    /// Whether it is proven that a stretch never ends both at a flagged place and at another.
    fn has_one_end(&mut self, stretch: &Node) -> bool {
        let mut sides = [stretch.clone()];
        let Some(flag) = self.put_stand_ins(&mut sides) else {
            return false;
        };
        let ends = |is_set| sides[0].clone().then(Node::Captured(flag, is_set)).ahead();
        self.ask([ends(true).then(ends(false)), Node::FAIL], Need::Inclusion)
    }
}
