//! The SVG for each piece of a diagram, once its place is known.

use super::geometry::{Curve, Point};
use super::labels::{GLYPH, NAME_WIDTH, shorten};
use crate::automaton::{Automaton, StateId};
use crate::text::{count, markup};

const INK: &str = "#1f2933";
const MARKED_INK: &str = "#c2410c";
const STATE_FILL: &str = "#f8fafc";
const END_FILL: &str = "#fed7aa";

/// How far the baseline of a line of text is below its middle.
const BASELINE: f64 = 4.5;

/// The distance between the two circles of an accepting state.
const RING_GAP: f64 = 4.5;

const TOOLTIP_WIDTH: usize = 2_000;

/// What the word that is shown has to do with a state or an arrow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    None,
    /// It leads through here.
    OnPath,
    /// It ends in this state.
    End,
}

impl Mark {
    fn ink(self) -> &'static str {
        match self {
            Self::None => INK,
            Self::OnPath | Self::End => MARKED_INK,
        }
    }

    /// The attributes of a line. A marked one is thicker too, so that it shows without colour.
    fn pen(self) -> String {
        let ink = self.ink();
        if self == Self::None {
            format!(r#"color="{ink}" stroke="{ink}" stroke-width="1.1""#)
        } else {
            format!(r#"class="marked" color="{ink}" stroke="{ink}" stroke-width="2.6""#)
        }
    }
}

/// The `svg` element around `content`, which lies within `size` from `corner`.
pub(super) fn root(corner: Point, size: Point, states: usize, content: &str) -> String {
    let [x, y] = corner.rounded();
    let [width, height] = size.rounded();
    let states = count(states, "state");
    // A page may shrink the diagram to fit, but only while its text can be read.
    let legible = width * 2 / 3;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x} {y} {width} {height}\" \
         width=\"{width}\" height=\"{height}\" role=\"img\" \
         aria-label=\"A state diagram with {states}\" text-anchor=\"middle\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" \
         style=\"min-width:{legible}px\">\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
         {content}</svg>\n"
    )
}

pub(super) fn arrow(curve: Curve, mark: Mark) -> String {
    let [a, b, c, d] = curve.points;
    let [tip, left, right] = curve.head();
    let pen = mark.pen();
    format!(
        "<g {pen}><path d=\"M{a} C{b} {c} {d}\" fill=\"none\"/>\
         <path d=\"M{tip} L{left} {right}z\" fill=\"currentColor\" stroke-width=\"1\"/></g>\n"
    )
}

/// Lines from a top left corner.
pub(super) fn legend_entry(corner: Point, lines: &[String], mark: Mark) -> String {
    let height = lines.len() as f64 * GLYPH.y;
    let text = text(corner + Point::new(0.0, height / 2.0), lines);
    let ink = mark.ink();
    // Spaces indent the lines, and these are the only ones that no viewer runs together.
    let text = text.replace("  ", "\u{a0}\u{a0}");
    format!("<g fill=\"{ink}\" text-anchor=\"start\">{text}</g>\n")
}

/// The text beside an arrow, with a white edge that keeps it readable over lines. If it is only the
/// arrow's number in the legend, a tooltip has the `hidden` labels.
pub(super) fn label(centre: Point, lines: &[String], hidden: &[String], mark: Mark) -> String {
    let mut tip = String::new();
    if !hidden.is_empty() {
        tip = tooltip(&hidden.join(", "));
    }
    let ink = mark.ink();
    let text = text(centre, lines);
    format!(
        "<g fill=\"{ink}\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\">\
         {tip}{text}</g>\n"
    )
}

/// A circle with the state's name and any output, and a second circle if it accepts.
pub(super) fn state(
    automaton: &Automaton,
    state: StateId,
    centre: Point,
    radius: f64,
    mark: Mark,
) -> String {
    let mut whole = vec![automaton.name(state).into_owned()];
    if let Some(output) = automaton.state_output(state) {
        whole.push(format!("/{output}"));
    }
    let lines: Vec<String> = whole.iter().map(|line| shorten(line, NAME_WIDTH)).collect();
    let mut tip = String::new();
    if lines != whole {
        tip = tooltip(&whole.join(" "));
    }
    let mut circles = circle(centre, radius);
    if automaton.is_accepting(state) {
        circles += &circle(centre, radius - RING_GAP);
    }
    let fill = if mark == Mark::End {
        END_FILL
    } else {
        STATE_FILL
    };
    let pen = mark.pen();
    let name = text(centre, &lines);
    format!("<g fill=\"{INK}\">{tip}<g fill=\"{fill}\" {pen}>{circles}</g>{name}</g>\n")
}

fn circle(centre: Point, radius: f64) -> String {
    let [x, y] = centre.rounded();
    format!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)
}

fn tooltip(text: &str) -> String {
    format!("<title>{}</title>", markup(&shorten(text, TOOLTIP_WIDTH)))
}

fn text(centre: Point, lines: &[String]) -> String {
    let top = centre.y - (lines.len() as f64 - 1.0) * GLYPH.y / 2.0 + BASELINE;
    let mut text = String::new();
    for (row, line) in lines.iter().enumerate() {
        let [x, y] = Point::new(centre.x, top + row as f64 * GLYPH.y).rounded();
        text += &format!(r#"<text x="{x}" y="{y}">{}</text>"#, markup(line));
    }
    text
}
