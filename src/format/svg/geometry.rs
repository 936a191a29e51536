//! Points, curves and rectangles, in pixels.

use std::fmt;
use std::ops::{Add, Mul, Sub};

/// The length of an arrowhead, and half its width.
const HEAD_LENGTH: f64 = 11.0;
const HEAD_HALF_WIDTH: f64 = 4.5;

/// A point, a direction or a size. `y` grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// As in the data of an SVG path.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.rounded();
        write!(f, "{x},{y}")
    }
}

impl Point {
    pub(super) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(super) const fn splat(both: f64) -> Self {
        Self::new(both, both)
    }

    /// The direction at an angle, clockwise from the right.
    pub(super) fn at_angle(radians: f64) -> Self {
        Self::new(radians.cos(), radians.sin())
    }

    pub(super) fn rounded(self) -> [i64; 2] {
        [self.x.round() as i64, self.y.round() as i64]
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction with length 1, unless it has no length at all.
    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn to the left.
    pub(super) fn across(self) -> Self {
        Self::new(self.y, -self.x)
    }

    /// The lesser of each coordinate.
    fn min(self, other: Self) -> Self {
        Self::new(self.x.min(other.x), self.y.min(other.y))
    }

    /// The greater of each coordinate.
    pub(super) fn max(self, other: Self) -> Self {
        Self::new(self.x.max(other.x), self.y.max(other.y))
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    /// The start, the two control points, and the end.
    pub(super) points: [Point; 4],
}

impl Curve {
    /// The quadratic curve with one control point.
    pub(super) fn quadratic(start: Point, control: Point, end: Point) -> Self {
        let towards_control = |point: Point| point + (control - point) * (2.0 / 3.0);
        Self {
            points: [start, towards_control(start), towards_control(end), end],
        }
    }

    pub(super) fn start(&self) -> Point {
        self.points[0]
    }

    pub(super) fn end(&self) -> Point {
        self.points[3]
    }

    /// The point at `t`, which runs from 0 to 1.
    pub(super) fn at(&self, t: f64) -> Point {
        let [a, b, c, d] = self.points;
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    /// Points along it, about ten pixels apart unless it is very long.
    pub(super) fn samples(self) -> impl Iterator<Item = Point> {
        let legs = self.points.array_windows();
        let length: f64 = legs.map(|&[from, to]| (to - from).length()).sum();
        let steps = ((length / 10.0) as u32).clamp(4, 250);
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }

    /// The corners of the arrowhead at its end.
    pub(super) fn head(&self) -> [Point; 3] {
        let tip = self.end();
        let backwards = (self.at(0.93) - tip).unit();
        let base = tip + backwards * HEAD_LENGTH;
        let aside = backwards.across() * HEAD_HALF_WIDTH;
        [tip, base + aside, base - aside]
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    pub(super) centre: Point,
    pub(super) half_size: Point,
}

impl Rectangle {
    /// Whether a point would be inside if each side were moved out by `reach`.
    pub(super) fn is_near(&self, point: Point, reach: Point) -> bool {
        let offset = point - self.centre;
        let limit = self.half_size + reach;
        offset.x.abs() < limit.x && offset.y.abs() < limit.y
    }

    /// The top left and the bottom right.
    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.half_size, self.centre + self.half_size]
    }
}

/// The least and the greatest of each coordinate.
pub(super) fn bounds(points: impl IntoIterator<Item = Point>) -> (Point, Point) {
    let mut low = Point::splat(f64::MAX);
    let mut high = Point::splat(f64::MIN);
    for point in points {
        low = low.min(point);
        high = high.max(point);
    }
    (low, high)
}
