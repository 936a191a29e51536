//! State diagrams as SVG. They use no ids, style sheets or scripts, so any number can sit inline in
//! one page.
//!
//! `placement` puts the states somewhere, `canvas` finds curves for the arrows and places for their
//! `labels`, `plan` repeats that until no label is covered, and `elements` writes each piece.

mod canvas;
mod elements;
mod geometry;
mod labels;
mod legend;
mod placement;
mod plan;

use std::collections::BTreeSet;

use super::layout::{Arrow, arrows};
use crate::alphabet::{Letter, Word};
use crate::automaton::{Automaton, StateId};
use crate::error::{Error, Result};
use elements::Mark;
use geometry::Point;
use plan::{Link, Links, Plan};

/// The most states, and the most pairs of them with an arrow, that are drawn.
const MOST_STATES: usize = 1_000;
const MOST_LINKS: usize = 5_000;

const LEGEND_MARGIN: f64 = 10.0;

/// A diagram as a file of its own.
pub(super) fn write(automaton: &Automaton) -> Result<String> {
    let svg = diagram(automaton, None)?;
    Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{svg}"))
}

/// An `svg` element. The states and arrows that `word` leads through are marked, and those it ends
/// in are filled.
pub(crate) fn diagram(automaton: &Automaton, word: Option<&Word>) -> Result<String> {
    if automaton.drawn > MOST_STATES {
        return Err(too_large());
    }
    let path = word.map_or_else(WordPath::default, |word| WordPath::new(automaton, word));
    let mut links = links(automaton, &path);
    if links.len() > MOST_LINKS {
        return Err(too_large());
    }

    let radius = placement::radius(automaton);
    let plan = Plan::clearest(automaton, &mut links, radius);

    // The layers, from the bottom up.
    let mut plain_arrows = String::new();
    let mut marked_arrows = String::new();
    let mut states = String::new();
    let mut texts = String::new();
    let entry_mark = if word.is_some() {
        Mark::OnPath
    } else {
        Mark::None
    };
    for curve in plan.entries {
        plain_arrows += &elements::arrow(curve, entry_mark);
    }
    for placed in plan.links {
        let link = &links[&placed.ends];
        match link.mark {
            Mark::None => plain_arrows += &elements::arrow(placed.curve, Mark::None),
            mark => marked_arrows += &elements::arrow(placed.curve, mark),
        }
        let hidden = if link.is_in_legend {
            &link.labels[..]
        } else {
            &[]
        };
        texts += &elements::label(placed.label, &link.lines, hidden, link.mark);
    }
    for state in StateId::all(automaton.drawn) {
        states += &elements::state(
            automaton,
            state,
            plan.canvas.centre(state),
            radius,
            path.mark(state),
        );
    }
    let (corner, mut size) = plan.canvas.frame();
    let keyed = links.values().filter(|link| link.is_in_legend);
    for (number, link) in (1..).zip(keyed) {
        let lines = legend::entry(number, &link.labels);
        let start = corner + Point::new(LEGEND_MARGIN, size.y);
        texts += &elements::legend_entry(start, &lines, link.mark);
        let own = labels::size(&lines);
        size.x = size.x.max(own.x + 2.0 * LEGEND_MARGIN);
        size.y += own.y + LEGEND_MARGIN / 2.0;
    }
    let content = [plain_arrows, marked_arrows, states, texts].concat();
    Ok(elements::root(corner, size, automaton.drawn, &content))
}

fn too_large() -> Error {
    let message = format!("a diagram takes at most {MOST_STATES} states and {MOST_LINKS} arrows");
    Error::limit(message).with_help("write DOT instead, and draw it with Graphviz")
}

fn links(automaton: &Automaton, path: &WordPath) -> Links {
    let mut links = Links::new();
    for arrow in arrows(automaton) {
        let link: &mut Link = links.entry((arrow.from, arrow.to)).or_default();
        link.labels.extend(labels::arrow_labels(automaton, &arrow));
        if path.takes(&arrow) {
            link.mark = Mark::OnPath;
        }
    }
    links
}

/// Where a word leads. The default is for no word at all, and marks nothing.
#[derive(Default)]
struct WordPath {
    /// The word, with `None` for a symbol that the automaton lacks.
    letters: Vec<Option<Letter>>,
    /// The states after each prefix of it.
    states: Vec<Vec<StateId>>,
    visited: BTreeSet<StateId>,
}

impl WordPath {
    fn new(automaton: &Automaton, word: &Word) -> Self {
        let symbols = word.symbols().iter();
        let states = automaton.path_from(automaton.starts(), word);
        Self {
            letters: symbols
                .map(|symbol| automaton.alphabet.letter(symbol))
                .collect(),
            visited: states.iter().flatten().copied().collect(),
            states,
        }
    }

    /// Whether the word goes on with an arrow's label at a point where it can be at its start.
    fn takes(&self, arrow: &Arrow) -> bool {
        let has_label_at = |position: usize| {
            let mut label = (position..).zip(&arrow.label);
            label.all(|(position, &letter)| self.letters.get(position) == Some(&Some(letter)))
        };
        let mut steps = self.states.iter().enumerate();
        steps.any(|(position, states)| states.contains(&arrow.from) && has_label_at(position))
    }

    fn mark(&self, state: StateId) -> Mark {
        if self.states.last().is_some_and(|last| last.contains(&state)) {
            Mark::End
        } else if self.visited.contains(&state) {
            Mark::OnPath
        } else {
            Mark::None
        }
    }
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
            let svg = diagram(&machine(), Some(&word.into())).unwrap();
            svg.matches("class=\"marked\"").count()
        };
        // The start arrow and each state count as one, beside the arrows.
        assert_eq!(["", "a", "b", "ba,", "ba,b"].map(marks), [2, 5, 4, 4, 5]);
        assert!(!write(&machine()).unwrap().contains("marked"));
    }

    #[test]
    fn names_stay_text_and_a_label_that_is_a_word_is_quoted() {
        let svg = write(&machine()).unwrap();
        assert!(svg.contains(">&lt;p&gt;</text>"));
        assert!(svg.contains(">&quot;a,b&quot;</text>"));
        assert!(svg.contains(">ε<"));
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
