//! Choosing curves and places for labels that keep clear of the states and of each other.

use std::f64::consts::TAU;

use index_vec::IndexVec;

use super::geometry::{Curve, Point, Rectangle, bounds};
use crate::automaton::StateId;

/// The room that a curve should leave around a state, and beside another curve.
const STATE_CLEARANCE: f64 = 12.0;
const CURVE_CLEARANCE: f64 = 9.0;

/// The room between a label and its curve.
const LABEL_CLEARANCE: f64 = 3.0;

/// The room between two labels, without which they would read as one.
const LABEL_GAP: Point = Point::new(8.0, 6.0);

const MARGIN: f64 = 10.0;

/// How far an arrow may bend to its left, in steps, with the best first.
const BENDS: [f64; 11] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0, -4.0, 5.0, -5.0];

/// A curve that only crosses another has up to this many samples near it.
const CROSSING_SAMPLES: f64 = 6.0;

/// The sides of a state, in eighths of a turn clockwise from the right, with the best first.
const LOOP_SIDES: [u8; 8] = [6, 2, 0, 7, 5, 1, 3, 4];
const ENTRY_SIDES: [u8; 8] = [4, 5, 3, 6, 2, 7, 1, 0];

/// Where along its curve a label may stand, with the best first.
const LABEL_STOPS: [f64; 11] = [
    0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74, 0.19, 0.81,
];

/// The sine of the least angle at which a curve is neither level nor upright.
const SLANT: f64 = 0.2;

/// What has been drawn so far. Each new piece takes the place, among a few, that costs least. The
/// weights in the costs only say what looks worse than what.
pub(super) struct Canvas {
    centres: IndexVec<StateId, Point>,
    radius: f64,
    /// Samples of all curves.
    ink: Vec<Point>,
    labels: Vec<Rectangle>,
    /// Whether to try more than the first place, which takes time quadratic in the drawing's size.
    is_careful: bool,
}

impl Canvas {
    pub(super) fn new(centres: IndexVec<StateId, Point>, radius: f64, is_careful: bool) -> Self {
        Self {
            centres,
            radius,
            ink: Vec::new(),
            labels: Vec::new(),
            is_careful,
        }
    }

    pub(super) fn centre(&self, state: StateId) -> Point {
        self.centres[state]
    }

    /// An arrow between two states: straight, unless one runs the other way or a state lies
    /// between.
    pub(super) fn add_arrow(&mut self, from: StateId, to: StateId, has_opposite: bool) -> Curve {
        let [a, b] = [self.centres[from], self.centres[to]];
        let step = 16.0 + (b - a).length() / 28.0;
        // Two opposite arrows each bend to their own left, and so away from each other.
        let bends = BENDS
            .into_iter()
            .filter(|&bend| !has_opposite || bend > 0.0);
        let choices = bends.map(|bend| (bend, self.bent(a, b, bend * step)));
        let (_, curve) = self.cheapest(choices, |&(bend, curve)| {
            // Crossing another arrow costs nothing, but running along one does.
            let alongside = (self.clutter(curve) - CROSSING_SAMPLES).max(0.0);
            self.intrusion(curve, [from, to]) + 3.0 * alongside + 4.0 * bend.abs()
        });
        self.draw(curve)
    }

    /// A curve between the rims of two states, whose middle is about `aside` to the left.
    fn bent(&self, from: Point, to: Point, aside: f64) -> Curve {
        let control = (from + to) * 0.5 + (to - from).unit().across() * (2.0 * aside);
        let rim = |centre: Point| centre + (control - centre).unit() * self.radius;
        Curve::quadratic(rim(from), control, rim(to))
    }

    /// An arrow from a state to itself, on top if there is room.
    pub(super) fn add_loop(&mut self, state: StateId) -> Curve {
        let shape = [(-0.42, 0.0), (-0.5, 50.0), (0.5, 50.0), (0.42, 0.0)];
        self.add_beside(state, LOOP_SIDES, shape)
    }

    /// The arrow into a start state, on the left if there is room.
    pub(super) fn add_entry(&mut self, state: StateId) -> Curve {
        let shape = [(0.0, 33.0), (0.0, 22.0), (0.0, 11.0), (0.0, 0.0)];
        self.add_beside(state, ENTRY_SIDES, shape)
    }

    /// A curve on the side of a state that is most free. Each point of its `shape` is an angle from
    /// that side, and a distance from the rim.
    fn add_beside(&mut self, state: StateId, sides: [u8; 8], shape: [(f64, f64); 4]) -> Curve {
        let choices = sides.map(|side| {
            let side = f64::from(side) * TAU / 8.0;
            let points = shape.map(|(angle, distance)| {
                self.centres[state] + Point::at_angle(side + angle) * (self.radius + distance)
            });
            Curve { points }
        });
        let curve = self.cheapest(choices, |&curve| {
            self.intrusion(curve, [state; 2]) + 5.0 * self.clutter(curve)
        });
        self.draw(curve)
    }

    /// The centre for a label of this size beside a curve, on its outer side if there is room.
    /// Also whether something covers it even so.
    pub(super) fn add_label(&mut self, curve: Curve, size: Point) -> (Point, bool) {
        let left = (curve.end() - curve.start()).unit().across();
        let bulge = curve.at(0.5) - (curve.start() + curve.end()) * 0.5;
        let outward = if bulge.dot(left) < -1.0 { -1.0 } else { 1.0 };
        let choices = [outward, -outward]
            .into_iter()
            .flat_map(|side| LABEL_STOPS.map(|stop| label_place(curve, stop, side, size)));
        let place = self.cheapest(choices, |place| self.hidden_by(place));
        let is_covered = self.is_careful && self.hidden_by(&place) > 0.0;
        self.labels.push(place);
        (place.centre, is_covered)
    }

    /// The top left corner and the size of all that is drawn, with a margin.
    pub(super) fn frame(&self) -> (Point, Point) {
        let half_size = Point::splat(self.radius);
        let states = self
            .centres
            .iter()
            .map(|&centre| Rectangle { centre, half_size });
        let rectangles = states.chain(self.labels.iter().copied());
        let corners = rectangles.flat_map(Rectangle::corners);
        let (low, high) = bounds(corners.chain(self.ink.iter().copied()));
        (
            low - Point::splat(MARGIN),
            high - low + Point::splat(2.0 * MARGIN),
        )
    }

    fn draw(&mut self, curve: Curve) -> Curve {
        self.ink.extend(curve.samples());
        curve
    }

    /// The first of the cheapest choices.
    fn cheapest<T>(&self, choices: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> f64) -> T {
        let mut choices = choices.into_iter();
        let mut best = choices.next().expect("there is a choice");
        if !self.is_careful {
            return best;
        }
        let mut least = cost(&best);
        // No cost is negative, so a choice that costs nothing ends the search.
        while least > 0.0
            && let Some(choice) = choices.next()
        {
            let cost = cost(&choice);
            if cost < least {
                best = choice;
                least = cost;
            }
        }
        best
    }

    /// How deeply a curve cuts into states other than its ends.
    fn intrusion(&self, curve: Curve, ends: [StateId; 2]) -> f64 {
        let depth_at = |point: Point| {
            let mut depth = 0.0;
            for (state, &centre) in self.centres.iter_enumerated() {
                if !ends.contains(&state) {
                    depth += (self.radius + STATE_CLEARANCE - (point - centre).length()).max(0.0);
                }
            }
            depth
        };
        curve.samples().map(depth_at).sum()
    }

    /// How many samples of a curve lie close to a curve that is drawn.
    fn clutter(&self, curve: Curve) -> f64 {
        // A curve stays within the bounds of its four points, which rules out most ink at once.
        let (low, high) = bounds(curve.points);
        let around = Rectangle {
            centre: (low + high) * 0.5,
            half_size: (high - low) * 0.5,
        };
        let is_around = |ink: &Point| around.is_near(*ink, Point::splat(CURVE_CLEARANCE));
        let near: Vec<Point> = self.ink.iter().copied().filter(is_around).collect();
        let is_close = |point: &Point| {
            near.iter()
                .any(|&ink| (ink - *point).length() < CURVE_CLEARANCE)
        };
        curve.samples().filter(is_close).count() as f64
    }

    /// How much a label in this place would cover. A state or a label counts for far more than a
    /// bit of a curve.
    fn hidden_by(&self, place: &Rectangle) -> f64 {
        let state_reach = Point::splat(self.radius) * 0.9;
        let covers_state = |centre: &&Point| place.is_near(**centre, state_reach);
        let covers_label =
            |label: &&Rectangle| place.is_near(label.centre, label.half_size + LABEL_GAP);
        let covers_ink = |ink: &&Point| place.is_near(**ink, Point::splat(1.0));
        let states = self.centres.iter().filter(covers_state).count();
        let labels = self.labels.iter().filter(covers_label).count();
        let ink = self.ink.iter().filter(covers_ink).count();
        (20 * (states + labels) + ink) as f64
    }
}

/// The place of a label that just clears a curve at `stop`. `side` is 1 for the left, and -1 for
/// the right.
fn label_place(curve: Curve, stop: f64, side: f64, size: Point) -> Rectangle {
    let half_size = size * 0.5;
    let tangent = curve.at(stop + 0.02) - curve.at(stop - 0.02);
    let normal = tangent.unit().across() * side;
    if normal.x.abs().min(normal.y.abs()) > SLANT {
        // A corner touches a slanting curve, which keeps a wide label near its own.
        let corner = Point::new(
            half_size.x.copysign(normal.x),
            half_size.y.copysign(normal.y),
        );
        let centre = curve.at(stop) + normal * LABEL_CLEARANCE + corner;
        return Rectangle { centre, half_size };
    }
    let distance = LABEL_CLEARANCE + normal.x.abs() * half_size.x + normal.y.abs() * half_size.y;
    Rectangle {
        centre: curve.at(stop) + normal * distance,
        half_size,
    }
}
