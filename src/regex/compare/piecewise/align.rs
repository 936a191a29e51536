//! Pairing the irregular nodes of two trees, and finding the stretches between them.
//!
//! Every method says whether it is proven that the right side can stand for the left.

use std::collections::BTreeSet;

use super::context::Context;
use super::stretch::{Need, Stretches};
use crate::question::Dialect;
use crate::regex::compare::envelope::is_regular;
use crate::regex::tree::Node;
use crate::regex::tree::Node::{Alt, Atomic, Group, Look, Repeat};

/// The work of looking at one pair of nodes.
const WORK_PER_PAIR: usize = 256;

type Pair<'n> = [&'n Node; 2];
type Rows<'n> = [&'n [Node]; 2];

pub(super) struct Aligner<'a> {
    stretches: Stretches<'a>,
    called: BTreeSet<u32>,
    /// How alike the called groups must be, for the most demanding of the calls.
    need_of_calls: Need,
}

impl<'a> Aligner<'a> {
    pub(super) fn new(stretches: Stretches<'a>, roots: Pair, need: Need) -> Self {
        let commits_to_call = |node: &Node| {
            matches!(node, Look { .. } | Atomic(_)) && !node.called_groups().is_empty()
        };
        let commits = roots.into_iter().flat_map(Node::walk).any(commits_to_call);
        Self {
            stretches,
            called: roots.into_iter().flat_map(Node::called_groups).collect(),
            need_of_calls: if commits { Need::Order } else { need },
        }
    }

    /// The bodies of a called group, which can be entered from anywhere.
    pub(super) fn called(&mut self, bodies: Pair, need: Need) -> bool {
        self.nodes(bodies, need.max(self.need_of_calls), &Context::unknown())
    }

    pub(super) fn nodes(&mut self, pair: Pair, need: Need, context: &Context) -> bool {
        let rows = pair.map(Node::parts);
        let pieces = &self.stretches.pieces;
        let cuts = rows.map(|row| positions(row, |part| !pieces.fits_in_stretch(part)));
        self.between_cuts(rows, &cuts, need, context, Self::gap)
    }

    /// Pairs the parts at the cuts in order, and gives what lies between them to `gap`.
    fn between_cuts(
        &mut self,
        [left, right]: Rows,
        [left_cuts, right_cuts]: &[Vec<usize>; 2],
        need: Need,
        context: &Context,
        gap: fn(&mut Self, Rows, Need, &Context) -> bool,
    ) -> bool {
        if left_cuts.len() != right_cuts.len() {
            return false;
        }
        let around = |before: usize, after: usize| {
            let context = context.preceded_by(&right[..before]);
            context.followed_by(&left[after..])
        };
        let (mut l_from, mut r_from) = (0, 0);
        for (&l_cut, &r_cut) in left_cuts.iter().zip(right_cuts) {
            let rows = [&left[l_from..l_cut], &right[r_from..r_cut]];
            let pair = [&left[l_cut], &right[r_cut]];
            if !gap(self, rows, need, &around(r_from, l_cut))
                || !self.by_structure(pair, need, &around(r_cut, l_cut + 1))
            {
                return false;
            }
            (l_from, r_from) = (l_cut + 1, r_cut + 1);
        }
        let rows = [&left[l_from..], &right[r_from..]];
        gap(self, rows, need, &around(r_from, left.len()))
    }

    /// Parts that all fit in a stretch. Stand-ins lose what a piece really matches and cost letters,
    /// so first the pieces are paired like any other irregular node.
    fn gap(&mut self, rows: Rows, need: Need, context: &Context) -> bool {
        let cuts = rows.map(|row| positions(row, |part| !is_regular(part)));
        let has_pieces = !cuts[0].is_empty();
        (has_pieces && self.between_cuts(rows, &cuts, need, context, Self::stretch))
            || self.stretch(rows, need, context)
    }

    /// Tries just the parts that differ, which is cheapest, and then takes in their neighbours.
    fn stretch(&mut self, [left, right]: Rows, need: Need, context: &Context) -> bool {
        if left == right {
            return true;
        }
        let same_start = common_length(left.iter(), right.iter());
        let ends = [left, right].map(|row| row[same_start..].iter().rev());
        let [left_end, right_end] = ends;
        let same_end = common_length(left_end, right_end);

        let mut trims = vec![(same_start, same_end), (same_start, 0), (0, 0)];
        trims.dedup();
        for (start, end) in trims {
            let rows = [left, right].map(|row| &row[start..row.len() - end]);
            let context = context.preceded_by(&right[..start]);
            let context = context.followed_by(&left[left.len() - end..]);
            if let [[left], [right]] = rows
                && is_regular(left)
                && self.by_structure([left, right], need, &context)
            {
                return true;
            }
            if self.stretches.are_alike(rows, need, &context) {
                return true;
            }
        }
        false
    }

    /// Two nodes of one kind, by what is in them.
    fn by_structure(&mut self, pair: Pair, need: Need, context: &Context) -> bool {
        if pair[0] == pair[1] {
            return true;
        }
        if self.stretches.budget.spend(WORK_PER_PAIR).is_err() {
            return false;
        }
        match pair {
            [Group(group, left), Group(other, right)] if group == other => {
                if self.called.contains(group) {
                    self.called([left, right], need)
                } else {
                    self.nodes([left, right], need, &context.in_group(*group))
                }
            }
            [Atomic(left), Atomic(right)] => {
                self.nodes([left, right], Need::Order, &context.committing())
            }
            // Where the first end is taken anyway, it changes nothing to commit to it.
            [Atomic(left), right] if context.is_final => {
                self.nodes([left, right], Need::Order, context)
            }
            [left, Atomic(right)] if context.is_final => {
                self.nodes([left, right], Need::Order, context)
            }
            [Look { .. }, Look { .. }] => self.lookarounds(pair, context),
            [Repeat { .. }, Repeat { .. }] => self.repeats(pair, need, context),
            [Alt(left), Alt(right)] => self.choices([left, right], need, context),
            [left, Alt(right)] if need == Need::Inclusion => right
                .iter()
                .any(|branch| self.nodes([left, branch], need, context)),
            _ => false,
        }
    }

    fn lookarounds(&mut self, pair: Pair, context: &Context) -> bool {
        let [
            Look {
                behind: false,
                negated,
                body: left,
            },
            Look {
                behind: false,
                negated: other,
                body: right,
            },
        ] = pair
        else {
            return false;
        };
        if negated != other {
            return false;
        }
        let inside = context.committing();
        // Unless the body leaves something behind, it only matters whether it matches.
        let has_effect = |node: &Node| matches!(node, Group(..) | Node::Keep | Node::Call(_));
        if !negated && left.walk().chain(right.walk()).any(has_effect) {
            return self.nodes([left, right], Need::Order, &inside);
        }
        self.nodes([left, right], Need::Inclusion, &inside)
            && self.nodes([right, left], Need::Inclusion, &inside)
    }

    fn repeats(&mut self, pair: Pair, need: Need, context: &Context) -> bool {
        let [Some(left), Some(right)] = pair.map(Loop::of) else {
            return false;
        };
        let bodies = [left.body, right.body];
        let envelopes = self.stretches.envelopes;
        let is_plain = |body: &Node| {
            // Every engine makes the same of an empty backreference.
            matches!(body, Node::Backref { .. }) || envelopes.always_reads(body)
        };
        let run_alike = if bodies.into_iter().all(is_plain) {
            left.counts_within(right, need)
        } else {
            // In Go and Rust, what ends such a loop depends on the way that was taken through it.
            left.counts_within(right, Need::Order)
                && left.dialect == right.dialect
                && !matches!(left.dialect, Dialect::Go | Dialect::Rust)
        };
        if !run_alike || left.groups_unset() != right.groups_unset() {
            return false;
        }
        let can_go_round = right.max.is_none_or(|max| max > 1);
        self.nodes(bodies, need, &context.in_repeat(bodies, can_go_round))
    }

    fn choices(&mut self, rows: Rows, need: Need, context: &Context) -> bool {
        let [left, right] = rows.map(|row| self.split_branches(row));
        if need == Need::Inclusion {
            // Each way through the left may be any way through the right.
            let regular = [&left, &right].map(|side| Alt(side.regular_runs.concat()));
            return self.regular_branches(&regular, need, context)
                && left.irregular.iter().all(|&own| {
                    let mut others = right.irregular.iter();
                    others.any(|&other| self.nodes([own, other], need, context))
                });
        }
        if left.irregular.len() != right.irregular.len() {
            return false;
        }
        let mut irregular = left.irregular.into_iter().zip(right.irregular);
        let mut runs = left.regular_runs.into_iter().zip(right.regular_runs);
        irregular.all(|(own, other)| self.nodes([own, other], need, context))
            && runs.all(|(own, other)| {
                self.regular_branches(&[Alt(own.to_vec()), Alt(other.to_vec())], need, context)
            })
    }

    /// Two choices with no irregular branch. They are alike if the branches that differ are.
    fn regular_branches(&mut self, choices: &[Node; 2], need: Need, context: &Context) -> bool {
        let [left, right] = choices.each_ref().map(Node::children);
        let mut pairs = left.iter().zip(right);
        if left.len() == right.len()
            && pairs.all(|(own, other)| self.nodes([own, other], need, context))
        {
            return true;
        }
        let rows = choices.each_ref().map(std::slice::from_ref);
        self.stretches.are_alike(rows, need, context)
    }

    fn split_branches<'n>(&self, branches: &'n [Node]) -> Branches<'n> {
        let pieces = &self.stretches.pieces;
        let is_irregular = |branch: &Node| !is_regular(branch) || pieces.sets_used_group(branch);
        Branches {
            irregular: branches.iter().filter(|node| is_irregular(node)).collect(),
            regular_runs: branches.split(is_irregular).collect(),
        }
    }
}

/// The branches of a choice.
struct Branches<'n> {
    irregular: Vec<&'n Node>,
    /// The others, as they stand before, between and after those.
    regular_runs: Vec<&'n [Node]>,
}

/// The fields of a [`Node::Repeat`].
#[derive(Clone, Copy)]
struct Loop<'n> {
    body: &'n Node,
    min: u32,
    max: Option<u32>,
    greedy: bool,
    dialect: Dialect,
}

impl<'n> Loop<'n> {
    fn of(node: &'n Node) -> Option<Self> {
        let &Repeat {
            ref body,
            min,
            max,
            greedy,
            dialect,
        } = node
        else {
            return None;
        };
        Some(Self {
            body,
            min,
            max,
            greedy: greedy || max == Some(min),
            dialect,
        })
    }

    /// Whether the other allows each count that this does, and in the same order if that is needed.
    fn counts_within(self, other: Self, need: Need) -> bool {
        match need {
            Need::Order => {
                (self.min, self.max, self.greedy) == (other.min, other.max, other.greedy)
            }
            Need::Inclusion => {
                let is_within = |most| self.max.is_some_and(|max| max <= most);
                self.min >= other.min && other.max.is_none_or(is_within)
            }
        }
    }

    /// The groups that each iteration unsets.
    fn groups_unset(self) -> BTreeSet<u32> {
        if self.dialect != Dialect::JavaScript {
            return BTreeSet::new();
        }
        self.body.groups().map(|(group, _)| group).collect()
    }
}

fn positions(row: &[Node], test: impl Fn(&Node) -> bool) -> Vec<usize> {
    (0..row.len()).filter(|&at| test(&row[at])).collect()
}

fn common_length<'n>(
    left: impl Iterator<Item = &'n Node>,
    right: impl Iterator<Item = &'n Node>,
) -> usize {
    left.zip(right).take_while(|(a, b)| a == b).count()
}
