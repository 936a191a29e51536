//! State diagrams as SVG. They use no ids, style sheets or scripts, so any number can sit inline in
//! one page.

mod geometry;

use std::collections::{BTreeMap, BTreeSet};

use unicode_width::UnicodeWidthStr;

use super::layout::{Arrow, arrange, arrows};
use crate::alphabet::{Letter, Word};
use crate::automaton::{Automaton, Kind, StateId};
use crate::error::{Error, Result};
use crate::text::{count, markup, printable};
use geometry::{Canvas, Curve, Point, bounds};

/// The most states, and the most pairs of them with an arrow, that are drawn.
const MOST_STATES: usize = 1_000;
const MOST_LINKS: usize = 5_000;

/// Up to this many arrows, each is steered round the others.
const CAREFUL_LINKS: usize = 250;

/// The most characters shown of a name and of a line of a label, and the most lines. A tooltip has
/// the rest.
const NAME_WIDTH: usize = 12;
const LINE_WIDTH: usize = 32;
const LINES: usize = 6;

/// The room that a character takes.
const GLYPH: Point = Point(7.9, 15.0);

const INK: &str = "#1f2933";
const MARK: &str = "#c2410c";

/// A diagram as a file of its own.
pub(super) fn write(automaton: &Automaton) -> Result<String> {
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}",
        diagram(automaton, None)?
    ))
}

/// The arrows from one state to another, drawn as one.
#[derive(Default)]
struct Link {
    labels: Vec<String>,
    is_marked: bool,
}

/// An `svg` element. The states and arrows that `word` leads through are marked, and those it ends
/// in are filled.
pub(crate) fn diagram(automaton: &Automaton, word: Option<&Word>) -> Result<String> {
    let too_large = || {
        Error::limit(format!(
            "a diagram takes at most {MOST_STATES} states and {MOST_LINKS} arrows"
        ))
        .with_help("write DOT instead, and draw it with Graphviz")
    };
    if automaton.drawn > MOST_STATES {
        return Err(too_large());
    }
    let path = word.map_or_else(Vec::new, |word| {
        automaton.path_from(automaton.starts(), word)
    });
    let letters: Vec<Option<Letter>> = word
        .iter()
        .flat_map(|word| word.symbols())
        .map(|symbol| automaton.alphabet.letter(symbol))
        .collect();
    let mut links: BTreeMap<(StateId, StateId), Link> = BTreeMap::new();
    for arrow in arrows(automaton) {
        let link = links.entry((arrow.from, arrow.to)).or_default();
        link.labels.extend(labels(automaton, &arrow));
        let reads_at = |at: usize| {
            (at..)
                .zip(&arrow.label)
                .all(|(at, &own)| letters.get(at) == Some(&Some(own)))
        };
        link.is_marked |= path
            .iter()
            .enumerate()
            .any(|(at, states)| states.contains(&arrow.from) && reads_at(at));
    }
    if links.len() > MOST_LINKS {
        return Err(too_large());
    }

    let names: Vec<String> = (StateId::all(automaton.drawn))
        .map(|state| automaton.name(state).into_owned())
        .collect();
    let outputs = StateId::all(names.len()).filter_map(|state| automaton.state_output(state));
    let widest = names
        .iter()
        .map(String::as_str)
        .chain(outputs)
        .map(|text| cut(text, NAME_WIDTH).width())
        .max();
    let least_radius = if automaton.kind() == Kind::Moore {
        27.0
    } else {
        21.0
    };
    let radius = (widest.unwrap_or(0) as f64 * GLYPH.0 / 2.0 + 9.0)
        .round()
        .max(least_radius);
    let texts: Vec<Vec<String>> = links.values().map(|link| lines(&link.labels)).collect();
    let room = texts
        .iter()
        .map(|lines| size(lines))
        .fold(Point::default(), |a, b| Point(a.0.max(b.0), a.1.max(b.1)));
    let centres = authors_centres(automaton, 2.0 * radius + room.0.clamp(16.0, 90.0) + 16.0)
        .unwrap_or_else(|| {
            let stretch = Point(
                ((2.0 * radius + room.0 + 70.0) / 150.0).max(1.0),
                (2.0 * radius + room.1 + 60.0) / 120.0,
            );
            let places = arrange(names.len(), automaton.starts(), links.keys().copied());
            places
                .into_iter()
                .map(|(x, y)| Point(x * stretch.0, y * stretch.1))
                .collect()
        });

    // Short arrows are placed first, so that long ones go round them. Loops and labels take the
    // room that is left.
    let mut canvas = Canvas::new(centres.clone(), radius, links.len() <= CAREFUL_LINKS);
    let mut order: Vec<_> = links.iter().zip(&texts).collect();
    let span = |&(from, to): &(StateId, StateId)| {
        (centres[from.index()] - centres[to.index()]).length() as u64
    };
    order.sort_by_key(|&((ends, _), _)| span(ends).wrapping_sub(1));
    let (straight, loops) =
        order.split_at(order.partition_point(|((ends, _), _)| ends.0 != ends.1));
    let link = |&((&(from, to), _), _): &((&(StateId, StateId), &Link), _)| {
        canvas.link(from.index(), to.index(), links.contains_key(&(to, from)))
    };
    let mut curves: Vec<Curve> = straight.iter().map(link).collect();
    let entries: Vec<Curve> = automaton
        .starts()
        .iter()
        .map(|&start| canvas.entry(start.index()))
        .collect();
    curves.extend(
        loops
            .iter()
            .map(|((ends, _), _)| canvas.ring(ends.0.index())),
    );

    // Marked arrows are painted over the others, then the states, then the labels.
    let mut layers: [String; 4] = Default::default();
    entries
        .iter()
        .for_each(|curve| layers[0] += &stroke(curve, word.is_some()));
    for (((_, link), lines), curve) in order.iter().zip(&curves) {
        layers[usize::from(link.is_marked)] += &stroke(curve, link.is_marked);
        let (centre, colour) = (
            canvas.label(*curve, size(lines)),
            if link.is_marked { MARK } else { INK },
        );
        let is_cut = lines.iter().any(|line| line.ends_with('…'));
        let tip = if is_cut {
            tooltip(&link.labels.join(", "))
        } else {
            String::new()
        };
        layers[3] += &format!(
            "<g fill=\"{colour}\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\">{tip}{}</g>\n",
            text(centre, lines)
        );
    }
    let visited: BTreeSet<StateId> = path.iter().flatten().copied().collect();
    for (state, &centre) in StateId::all(centres.len()).zip(&centres) {
        let is_last = path.last().is_some_and(|last| last.contains(&state));
        layers[2] += &circle(
            automaton,
            state,
            (centre, radius),
            visited.contains(&state),
            is_last,
        );
    }
    let (corner, size) = canvas.frame();
    let [x, y, width, height] =
        [corner.0, corner.1, size.0, size.1].map(|number| number.round() as i64);
    // A page may shrink the diagram to fit, but only while its text can be read.
    let legible = width * 2 / 3;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x} {y} {width} {height}\" width=\"{width}\" \
         height=\"{height}\" role=\"img\" aria-label=\"A state diagram with {}\" text-anchor=\"middle\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" \
         style=\"min-width:{legible}px\">\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
        count(names.len(), "state"),
        layers.concat()
    ))
}

/// The author's positions, spread out if they leave too little room. Nothing if they are absent,
/// piled up or far apart.
fn authors_centres(automaton: &Automaton, least_gap: f64) -> Option<Vec<Point>> {
    let centres: Vec<Point> = automaton
        .positions
        .iter()
        .map(|&(x, y)| Point(x, y))
        .collect();
    let gaps = centres
        .iter()
        .enumerate()
        .flat_map(|(index, &a)| centres[..index].iter().map(move |&b| (a - b).length()));
    let scale = (least_gap / gaps.fold(f64::MAX, f64::min)).max(1.0);
    let (low, high) = bounds(centres.iter().copied());
    let is_usable = !centres.is_empty() && scale <= 4.0 && (high - low).length() < 20_000.0;
    is_usable.then(|| {
        centres
            .iter()
            .map(|&centre| (centre - low) * scale)
            .collect()
    })
}

/// What an arrow reads and puts out. A label that could be taken for another, such as `a,b` or a
/// typed `ε`, is quoted.
fn labels(automaton: &Automaton, arrow: &Arrow) -> Vec<String> {
    let word = automaton.alphabet.word(&arrow.label);
    let input = match word.text() {
        text if text.is_empty() => "ε".to_owned(),
        text if word.len() > 1 || matches!(&*text, "," | " " | "ε" | "λ") => word.quoted(),
        _ => word.symbols()[0].to_string(),
    };
    match automaton.kind() {
        Kind::Mealy => automaton
            .edge_outputs(arrow.last)
            .map(|output| format!("{input} / {output}"))
            .collect(),
        _ => vec![input],
    }
}

/// Labels joined by commas, on lines short enough to sit beside an arrow.
fn lines(labels: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for label in labels.iter().map(|label| cut(label, LINE_WIDTH)) {
        let has_room = lines.len() < LINES;
        match lines.last_mut() {
            Some(line) if line.width() + label.width() < 16 && !label.contains(" / ") => {
                *line += &format!(", {label}")
            }
            Some(line) if !has_room => {
                *line += ", …";
                break;
            }
            _ => lines.push(label),
        }
    }
    lines
}

fn cut(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        text.into_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

fn size(lines: &[String]) -> Point {
    Point(
        lines.iter().map(|line| line.width()).max().unwrap_or(0) as f64 * GLYPH.0,
        lines.len() as f64 * GLYPH.1,
    )
}

fn tooltip(text: &str) -> String {
    format!("<title>{}</title>", markup(&cut(text, 2_000)))
}

fn text(centre: Point, lines: &[String]) -> String {
    let top = centre.1 - (lines.len() as f64 - 1.0) * GLYPH.1 / 2.0 + 4.5;
    let line = |(row, line): (u32, &String)| {
        let [x, y] = [centre.0, top + f64::from(row) * GLYPH.1].map(|number| number.round() as i64);
        format!("<text x=\"{x}\" y=\"{y}\">{}</text>", markup(line))
    };
    (0..).zip(lines).map(line).collect()
}

/// The attributes of a line. A marked one is thicker too, so that it shows without colour.
fn pen(is_marked: bool) -> String {
    match is_marked {
        true => format!("class=\"marked\" color=\"{MARK}\" stroke=\"{MARK}\" stroke-width=\"2.6\""),
        false => format!("color=\"{INK}\" stroke=\"{INK}\" stroke-width=\"1.1\""),
    }
}

fn stroke(curve: &Curve, is_marked: bool) -> String {
    let ([a, b, c, d], [tip, left, right]) = (curve.0, curve.head());
    format!(
        "<g {}><path d=\"M{a} C{b} {c} {d}\" fill=\"none\"/>\
         <path d=\"M{tip} L{left} {right}z\" fill=\"currentColor\" stroke-width=\"1\"/></g>\n",
        pen(is_marked)
    )
}

fn circle(
    automaton: &Automaton,
    state: StateId,
    (centre, radius): (Point, f64),
    marked: bool,
    last: bool,
) -> String {
    let name = automaton.name(state);
    let mut whole = vec![name.into_owned()];
    whole.extend(
        automaton
            .state_output(state)
            .map(|output| format!("/{output}")),
    );
    let lines: Vec<String> = whole.iter().map(|line| cut(line, NAME_WIDTH)).collect();
    let tip = if lines == whole {
        String::new()
    } else {
        tooltip(&whole.join(" "))
    };
    let [x, y] = [centre.0, centre.1].map(|number| number.round() as i64);
    let ring = |radius: f64| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>");
    let inner = if automaton.is_accepting(state) {
        ring(radius - 4.5)
    } else {
        String::new()
    };
    let (fill, pen) = (if last { "#fed7aa" } else { "#f8fafc" }, pen(marked));
    let name = text(centre, &lines);
    format!(
        "<g fill=\"{INK}\">{tip}<g fill=\"{fill}\" {pen}>{}{inner}</g>{name}</g>\n",
        ring(radius)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::Builder;

    fn machine() -> Automaton {
        let mut builder = Builder::new();
        let (p, q, r) = (builder.state("<p>"), builder.state("q"), builder.state("r"));
        builder
            .start(p)
            .accept(r)
            .edge(p, 'a', q)
            .edge(p, 'b', r)
            .edge(q, 'b', q)
            .empty_move(q, p);
        builder.word(r, Word::from("a,b").symbols(), None, r);
        builder.build().unwrap()
    }

    #[test]
    fn only_what_the_word_passes_through_is_marked() {
        let marks = |word: &str| {
            diagram(&machine(), Some(&word.into()))
                .unwrap()
                .matches("class=\"marked\"")
                .count()
        };
        // The start arrow and each state count as one, beside the arrows.
        assert_eq!(
            [
                marks(""),
                marks("a"),
                marks("b"),
                marks("ba,"),
                marks("ba,b")
            ],
            [2, 5, 4, 4, 5]
        );
        assert!(!write(&machine()).unwrap().contains("marked"));
    }

    #[test]
    fn names_stay_text_and_a_label_that_is_a_word_is_quoted() {
        let svg = write(&machine()).unwrap();
        assert!(
            svg.contains(">&lt;p&gt;</text>")
                && svg.contains(">&quot;a,b&quot;</text>")
                && svg.contains(">ε<")
        );
    }

    #[test]
    fn positions_are_the_authors_unless_they_are_piled_up() {
        let mut automaton = machine();
        automaton.positions = vec![(5.0, 5.0), (305.0, 5.0), (5.0, 205.0)];
        assert!(write(&automaton).unwrap().contains("cx=\"300\" cy=\"0\""));
        automaton.positions = vec![(5.0, 5.0); 3];
        assert_eq!(write(&automaton), write(&machine()));
    }
}
