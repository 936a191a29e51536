//! A place for every arrow and label, in which no label is covered if that can be helped.
//!
//! First the states are moved apart. Then the labels that are still in the way go to the
//! [legend](super::legend), as do all that are too long.

use std::collections::BTreeMap;

use super::canvas::Canvas;
use super::elements::Mark;
use super::geometry::{Curve, Point};
use super::{labels, legend, placement};
use crate::automaton::{Automaton, StateId};

/// Up to this many arrows, each is steered round the others.
const CAREFUL_LINKS: usize = 250;

/// Up to this many, the states are moved apart and every round is tried.
const PATIENT_LINKS: usize = 80;

/// How far apart the states are moved, in turn.
const SPREADS: [f64; 3] = [1.25, 1.5, 1.8];

/// Moving a label to the legend changes the places of the others. This bounds how often.
const MOST_ROUNDS: usize = 4;

/// A label of this size is hardly larger than a number in the legend.
const SMALL_LABEL: Point = Point::new(7.0 * labels::GLYPH.x, labels::GLYPH.y);

/// The arrows from one state to another, drawn as one.
#[derive(Default)]
pub(super) struct Link {
    pub(super) labels: Vec<String>,
    /// What stands beside it.
    pub(super) lines: Vec<String>,
    pub(super) is_in_legend: bool,
    pub(super) mark: Mark,
}

/// By the states that each leaves and enters.
pub(super) type Links = BTreeMap<(StateId, StateId), Link>;

pub(super) struct Placed {
    pub(super) ends: (StateId, StateId),
    pub(super) curve: Curve,
    /// The label's centre.
    pub(super) label: Point,
    is_covered: bool,
}

pub(super) struct Plan {
    pub(super) canvas: Canvas,
    /// The arrows into the start states.
    pub(super) entries: Vec<Curve>,
    /// In the order in which they were placed.
    pub(super) links: Vec<Placed>,
}

impl Plan {
    /// It also fills in the links' lines.
    pub(super) fn clearest(automaton: &Automaton, links: &mut Links, radius: f64) -> Self {
        for link in links.values_mut() {
            match labels::wrap(&link.labels) {
                Some(lines) => link.lines = lines,
                None => link.is_in_legend = true,
            }
        }
        let is_patient = links.len() <= PATIENT_LINKS;
        let mut rounds_left = if is_patient { MOST_ROUNDS } else { 2 };
        loop {
            let keyed = links.values_mut().filter(|link| link.is_in_legend);
            for (number, link) in (1..).zip(keyed) {
                link.lines = vec![legend::key(number)];
            }
            let plan = Self::spread_out(automaton, links, radius);
            rounds_left -= 1;
            if rounds_left == 0 {
                return plan;
            }
            let mut is_final = true;
            for placed in plan.links.iter().filter(|placed| placed.is_covered) {
                let link = links.get_mut(&placed.ends).expect("it was placed");
                let size = labels::size(&link.lines);
                if size.x > SMALL_LABEL.x || size.y > SMALL_LABEL.y {
                    link.is_in_legend = true;
                    is_final = false;
                }
            }
            if is_final {
                return plan;
            }
        }
    }

    /// The plan with the fewest covered labels, and of those the smallest.
    fn spread_out(automaton: &Automaton, links: &Links, radius: f64) -> Self {
        let label_sizes = links.values().map(|link| labels::size(&link.lines));
        let largest_label = label_sizes.fold(Point::default(), Point::max);
        let centres = placement::centres(automaton, links.keys().copied(), radius, largest_label);
        let plan_with = |spread: f64| {
            let centres = centres.iter().map(|&centre| centre * spread).collect();
            let canvas = Canvas::new(centres, radius, links.len() <= CAREFUL_LINKS);
            Self::place(canvas, links, automaton.starts())
        };
        let mut best = plan_with(1.0);
        for spread in SPREADS {
            if best.covered() == 0 || links.len() > PATIENT_LINKS {
                break;
            }
            let plan = plan_with(spread);
            if plan.covered() < best.covered() {
                best = plan;
            }
        }
        best
    }

    fn covered(&self) -> usize {
        self.links.iter().filter(|link| link.is_covered).count()
    }

    /// Short arrows are placed first, so that long ones go round them. Entries and loops take the
    /// room that is left, and then the labels do.
    fn place(mut canvas: Canvas, links: &Links, starts: &[StateId]) -> Self {
        let (loops, mut others): (Vec<_>, Vec<_>) =
            links.keys().copied().partition(|(from, to)| from == to);
        others.sort_by_key(|&(from, to)| (canvas.centre(from) - canvas.centre(to)).length() as u64);
        let mut curves = Vec::with_capacity(links.len());
        for (from, to) in others {
            let has_opposite = links.contains_key(&(to, from));
            curves.push(((from, to), canvas.add_arrow(from, to, has_opposite)));
        }
        let entries = starts
            .iter()
            .map(|&start| canvas.add_entry(start))
            .collect();
        for ends in loops {
            curves.push((ends, canvas.add_loop(ends.0)));
        }
        let mut placed = Vec::with_capacity(links.len());
        for (ends, curve) in curves {
            let (label, is_covered) = canvas.add_label(curve, labels::size(&links[&ends].lines));
            placed.push(Placed {
                ends,
                curve,
                label,
                is_covered,
            });
        }
        Self {
            canvas,
            entries,
            links: placed,
        }
    }
}
