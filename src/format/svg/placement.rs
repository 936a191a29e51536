//! How large the states of a diagram are, and where they lie.

use index_vec::IndexVec;
use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, bounds};
use super::labels::{GLYPH, NAME_WIDTH, shorten};
use crate::automaton::{Automaton, Kind, StateId};
use crate::format::layout::{COLUMN_GAP, ROW_GAP, arrange};

/// The least radius for one line of text, and for a name above an output.
const LEAST_RADIUS: f64 = 21.0;
const LEAST_MOORE_RADIUS: f64 = 27.0;

/// The room between a name and its circle.
const PADDING: f64 = 9.0;

/// The author's positions are not used if they would have to be spread by more than this factor, or
/// if they span this many pixels.
const MOST_SPREAD: f64 = 4.0;
const MOST_EXTENT: f64 = 20_000.0;

/// One radius for all states, which fits the widest name or output.
pub(super) fn radius(automaton: &Automaton) -> f64 {
    let mut widest = 0;
    for state in StateId::all(automaton.drawn) {
        widest = widest.max(shorten(&automaton.name(state), NAME_WIDTH).width());
        if let Some(output) = automaton.state_output(state) {
            widest = widest.max(shorten(output, NAME_WIDTH).width());
        }
    }
    let least = match automaton.kind() {
        Kind::Moore => LEAST_MOORE_RADIUS,
        Kind::Acceptor | Kind::Mealy => LEAST_RADIUS,
    };
    (widest as f64 * GLYPH.x / 2.0 + PADDING).round().max(least)
}

/// The centre of each drawn state, with room between them for a label of `label_size`.
pub(super) fn centres(
    automaton: &Automaton,
    links: impl Iterator<Item = (StateId, StateId)>,
    radius: f64,
    label_size: Point,
) -> IndexVec<StateId, Point> {
    let diameter = 2.0 * radius;
    let least_distance = diameter + label_size.x.clamp(16.0, 90.0) + 16.0;
    if let Some(centres) = authors_centres(automaton, least_distance) {
        return centres;
    }
    // The grid is stretched so that a column or row holds a state, a label and some arrow.
    let stretch_x = ((diameter + label_size.x + 70.0) / COLUMN_GAP).max(1.0);
    let stretch_y = (diameter + label_size.y + 60.0) / ROW_GAP;
    arrange(automaton.drawn, automaton.starts(), links)
        .into_iter()
        .map(|(x, y)| Point::new(x * stretch_x, y * stretch_y))
        .collect()
}

/// The author's positions, spread out if they leave too little room. Nothing if they are absent,
/// piled up or far apart.
fn authors_centres(automaton: &Automaton, least_distance: f64) -> Option<IndexVec<StateId, Point>> {
    let positions = automaton.positions.iter();
    let centres: Vec<Point> = positions.map(|&(x, y)| Point::new(x, y)).collect();
    let mut nearest = f64::MAX;
    for (index, &centre) in centres.iter().enumerate() {
        for &earlier in &centres[..index] {
            nearest = nearest.min((centre - earlier).length());
        }
    }
    let spread = (least_distance / nearest).max(1.0);
    let (low, high) = bounds(centres.iter().copied());
    let is_usable =
        !centres.is_empty() && spread <= MOST_SPREAD && (high - low).length() < MOST_EXTENT;
    if !is_usable {
        return None;
    }
    Some(
        centres
            .into_iter()
            .map(|centre| (centre - low) * spread)
            .collect(),
    )
}
