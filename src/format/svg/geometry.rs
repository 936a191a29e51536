//! The shapes of a state diagram, and the choice of curves and label places that keep clear of each
//! other.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

/// A point, or a direction. The second coordinate grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point(pub(super) f64, pub(super) f64);

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{},{}", self.0.round() as i64, self.1.round() as i64)
    }
}

impl Point {
    fn at_angle(angle: f64) -> Self {
        Self(angle.cos(), angle.sin())
    }

    pub(super) fn length(self) -> f64 {
        (self.0 * self.0 + self.1 * self.1).sqrt()
    }

    fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn to the left.
    fn across(self) -> Self {
        Self(self.1, -self.0)
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub(super) [Point; 4]);

impl Curve {
    fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    /// Points along it, a few pixels apart unless it is very long.
    fn samples(self) -> impl Iterator<Item = Point> {
        let length: f64 = self
            .0
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).length())
            .sum();
        let steps = ((length / 10.0) as u32).clamp(4, 80);
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }

    /// The corners of the arrowhead at its end.
    pub(super) fn head(&self) -> [Point; 3] {
        let (tip, back) = (self.0[3], (self.at(0.93) - self.0[3]).unit());
        [
            tip,
            tip + back * 11.0 + back.across() * 4.5,
            tip + back * 11.0 - back.across() * 4.5,
        ]
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug)]
struct Area {
    centre: Point,
    half: Point,
}

impl Area {
    fn is_near(&self, point: Point, reach: Point) -> bool {
        let offset = point - self.centre;
        offset.0.abs() < self.half.0 + reach.0 && offset.1.abs() < self.half.1 + reach.1
    }
}

/// What has been drawn so far. Each new piece takes the place, among a few, that costs least.
pub(super) struct Canvas {
    centres: Vec<Point>,
    radius: f64,
    ink: Vec<Point>,
    labels: Vec<Area>,
    /// Whether to try more than the first place, which takes time quadratic in the drawing's size.
    is_careful: bool,
}

impl Canvas {
    pub(super) fn new(centres: Vec<Point>, radius: f64, is_careful: bool) -> Self {
        Self {
            centres,
            radius,
            ink: Vec::new(),
            labels: Vec::new(),
            is_careful,
        }
    }

    /// The first of the cheapest choices. No cost is negative, so one that costs nothing ends the
    /// search.
    fn cheapest<T>(&self, choices: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> f64) -> T {
        let mut choices = choices.into_iter();
        let mut best = choices.next().expect("there is a choice");
        let mut least = if self.is_careful { cost(&best) } else { 0.0 };
        while let Some(choice) = choices.next().filter(|_| least > 0.0) {
            let cost = cost(&choice);
            if cost < least {
                (best, least) = (choice, cost);
            }
        }
        best
    }

    /// How deeply a curve cuts into states other than its ends.
    fn intrusion(&self, curve: Curve, ends: [usize; 2]) -> f64 {
        let depth = |point: Point| -> f64 {
            let others = self
                .centres
                .iter()
                .enumerate()
                .filter(|(state, _)| !ends.contains(state));
            others
                .map(|(_, &centre)| (self.radius + 12.0 - (point - centre).length()).max(0.0))
                .sum()
        };
        curve.samples().map(depth).sum()
    }

    /// How much of what is drawn lies under a curve.
    fn clutter(&self, curve: Curve) -> f64 {
        let (low, high) = bounds(curve.0.into_iter());
        let around = Area {
            centre: (low + high) * 0.5,
            half: (high - low) * 0.5,
        };
        let near: Vec<Point> = self
            .ink
            .iter()
            .copied()
            .filter(|&ink| around.is_near(ink, Point(9.0, 9.0)))
            .collect();
        curve
            .samples()
            .filter(|&point| near.iter().any(|&ink| (ink - point).length() < 9.0))
            .count() as f64
    }

    fn draw(&mut self, curve: Curve) -> Curve {
        self.ink.extend(curve.samples());
        curve
    }

    /// An arrow between two states: straight, unless one runs the other way or a state lies
    /// between.
    pub(super) fn link(&mut self, from: usize, to: usize, is_paired: bool) -> Curve {
        let (a, b) = (self.centres[from], self.centres[to]);
        let bent = |bend: f64| {
            let control = (a + b) * 0.5 + (b - a).unit().across() * (2.0 * bend);
            let [start, end] =
                [a, b].map(|centre| centre + (control - centre).unit() * self.radius);
            Curve([
                start,
                start + (control - start) * (2.0 / 3.0),
                end + (control - end) * (2.0 / 3.0),
                end,
            ])
        };
        let step = 16.0 + (b - a).length() / 28.0;
        let bends = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0, -4.0, 5.0, -5.0];
        let choices = bends
            .into_iter()
            .filter(|&bend| !is_paired || bend > 0.0)
            .map(|bend| (bend, bent(bend * step)));
        let cost = |&(bend, curve): &(f64, Curve)| {
            // Crossing another arrow costs nothing, but running along one does.
            self.intrusion(curve, [from, to])
                + 3.0 * (self.clutter(curve) - 6.0).max(0.0)
                + 4.0 * bend.abs()
        };
        let (_, curve) = self.cheapest(choices, cost);
        self.draw(curve)
    }

    /// A shape beside a state, turned to the side that is most free. `turns` are eighths, clockwise
    /// from the right.
    fn beside(
        &mut self,
        state: usize,
        turns: [u8; 8],
        shape: impl Fn(Point, f64) -> Curve,
    ) -> Curve {
        let choices = turns.map(|turn| shape(self.centres[state], f64::from(turn) * TAU / 8.0));
        let curve = self.cheapest(choices, |&curve| {
            self.intrusion(curve, [state; 2]) + 5.0 * self.clutter(curve)
        });
        self.draw(curve)
    }

    /// An arrow from a state to itself, on top if there is room.
    pub(super) fn ring(&mut self, state: usize) -> Curve {
        let radius = self.radius;
        let stops = [
            (-0.42, radius),
            (-0.5, radius + 50.0),
            (0.5, radius + 50.0),
            (0.42, radius),
        ];
        self.beside(state, [6, 2, 0, 7, 5, 1, 3, 4], |centre, angle| {
            Curve(stops.map(|(turn, distance)| centre + Point::at_angle(angle + turn) * distance))
        })
    }

    /// The arrow into a start state, on the left if there is room.
    pub(super) fn entry(&mut self, state: usize) -> Curve {
        let radius = self.radius;
        self.beside(state, [4, 5, 3, 6, 2, 7, 1, 0], |centre, angle| {
            Curve(
                [33.0, 22.0, 11.0, 0.0]
                    .map(|distance| centre + Point::at_angle(angle) * (radius + distance)),
            )
        })
    }

    /// The centre for a label of this size beside a curve.
    pub(super) fn label(&mut self, curve: Curve, size: Point) -> Point {
        let half = size * 0.5;
        let chord = (curve.0[3] - curve.0[0]).unit().across();
        let bulge = curve.at(0.5) - (curve.0[0] + curve.0[3]) * 0.5;
        let outward = if bulge.0 * chord.0 + bulge.1 * chord.1 < -1.0 {
            -1.0
        } else {
            1.0
        };
        let choice = |(t, side): (f64, f64)| {
            let normal =
                (curve.at(t + 0.02) - curve.at(t - 0.02)).unit().across() * (side * outward);
            let clearance = 3.0 + normal.0.abs() * half.0 + normal.1.abs() * half.1;
            Area {
                centre: curve.at(t) + normal * clearance,
                half,
            }
        };
        let stops = [0.5, 0.38, 0.62, 0.27, 0.73, 0.17];
        let choices = [1.0, -1.0]
            .into_iter()
            .flat_map(|side| stops.map(|t| (t, side)))
            .map(choice);
        let area = self.cheapest(choices, |area| {
            let states = self
                .centres
                .iter()
                .filter(|&&at| area.is_near(at, Point(self.radius, self.radius) * 0.9));
            let labels = self
                .labels
                .iter()
                .filter(|other| area.is_near(other.centre, other.half + Point(3.0, 0.0)));
            let lines = self
                .ink
                .iter()
                .filter(|&&ink| area.is_near(ink, Point(1.0, 1.0)));
            (20 * (states.count() + labels.count()) + lines.count()) as f64
        });
        self.labels.push(area);
        area.centre
    }

    /// The top left corner and the size of all that is drawn, with a margin.
    pub(super) fn frame(&self) -> (Point, Point) {
        let states = self.centres.iter().map(|&centre| Area {
            centre,
            half: Point(self.radius, self.radius),
        });
        let areas = states.chain(self.labels.iter().copied());
        let corners = areas.flat_map(|area| [area.centre - area.half, area.centre + area.half]);
        let (low, high) = bounds(corners.chain(self.ink.iter().copied()));
        (low - Point(10.0, 10.0), high - low + Point(20.0, 20.0))
    }
}

/// The least and the greatest of each coordinate.
pub(super) fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    points.fold(
        (Point(f64::MAX, f64::MAX), Point(f64::MIN, f64::MIN)),
        |(low, high), point| {
            (
                Point(low.0.min(point.0), low.1.min(point.1)),
                Point(high.0.max(point.0), high.1.max(point.1)),
            )
        },
    )
}
