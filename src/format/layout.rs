//! An automaton as a drawing: where its states lie, and which arrows join them.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{self, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::alphabet::Letter;
use crate::automaton::{Automaton, EPSILON, Edge, StateId};

/// Past this many states or links, crossings are not untangled: the time that takes grows with
/// their cube.
const UNTANGLED: usize = 120;

/// The distance between columns, the least distance within one, and the margin.
const COLUMN: f64 = 150.0;
const ROW: f64 = 120.0;
const MARGIN: f64 = 80.0;

/// A drawing with more columns than this is folded into bands, if it is low enough for that to
/// help.
const BAND: usize = 8;

/// A transition as its author drew it, between two drawn states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Arrow {
    pub(crate) from: StateId,
    /// Nothing for an empty move, and several letters for a label that is a word.
    pub(crate) label: Vec<Letter>,
    pub(crate) to: StateId,
    /// The edge that ends it, which carries any output.
    pub(crate) last: Edge,
}

/// Every arrow, in the order of the states that they leave.
pub(crate) fn arrows(automaton: &Automaton) -> Vec<Arrow> {
    let drawn = StateId::new(automaton.drawn);
    let entries = entries(automaton);
    let arrow = |last: Edge| {
        let (mut from, mut label) = (
            last.from,
            Vec::from_iter((last.letter != EPSILON).then_some(last.letter)),
        );
        while let Some(inner) = from.index().checked_sub(drawn.index()) {
            let Edge {
                from: before,
                letter,
                ..
            } = entries[inner];
            label.push(letter);
            from = before;
        }
        label.reverse();
        Arrow {
            from,
            label,
            to: last.to,
            last,
        }
    };
    let mut arrows: Vec<Arrow> = automaton
        .edges()
        .filter(|edge| edge.to < drawn)
        .map(arrow)
        .collect();
    arrows.sort_by_key(|arrow| arrow.from);
    arrows
}

/// The one edge into each state that lies inside a label.
fn entries(automaton: &Automaton) -> Vec<Edge> {
    let mut entries =
        vec![Edge::new(StateId::NONE, EPSILON, StateId::NONE); automaton.size() - automaton.drawn];
    if !entries.is_empty() {
        let inward = automaton
            .edges()
            .filter(|edge| edge.to.index() >= automaton.drawn);
        inward.for_each(|edge| entries[edge.to.index() - automaton.drawn] = edge);
    }
    entries
}

/// A position in pixels for every state, those inside labels included. The author's are kept.
pub(crate) fn positions(automaton: &Automaton) -> Vec<(f64, f64)> {
    if automaton.positions.is_empty() {
        return arrange(
            automaton.size(),
            automaton.starts(),
            automaton.edges().map(|edge| (edge.from, edge.to)),
        );
    }
    // A state inside a label goes halfway from the state before it to where the label leads, and a
    // little aside.
    let mut positions = automaton.positions.clone();
    let mut goals: Vec<StateId> = StateId::all(automaton.size()).collect();
    let edges: Vec<Edge> = automaton
        .edges()
        .filter(|edge| edge.from.index() >= automaton.drawn)
        .collect();
    edges
        .iter()
        .rev()
        .for_each(|edge| goals[edge.from.index()] = goals[edge.to.index()]);
    for Edge {
        from: before,
        to: inner,
        ..
    } in entries(automaton)
    {
        let (from, to) = (
            positions[before.index()],
            positions[goals[inner.index()].index()],
        );
        positions.push((
            (from.0 + to.0) / 2.0,
            (from.1 + to.1) / 2.0 + 50.0 + 12.0 * f64::from(inner.raw() % 4),
        ));
    }
    positions
}

/// Lays states out from left to right, by their distance from the start.
pub(crate) fn arrange(
    states: usize,
    starts: &[StateId],
    links: impl Iterator<Item = (StateId, StateId)>,
) -> Vec<(f64, f64)> {
    let mut links: Vec<(usize, usize)> =
        links.map(|(from, to)| (from.index(), to.index())).collect();
    links.sort_unstable();
    links.dedup();
    let (columns, order) = columns(states, starts, &links);
    // Given only links between neighbouring columns, from left to right, the layout keeps these
    // columns.
    links.retain(|&(from, to)| columns[from].abs_diff(columns[to]) == 1);
    links
        .iter_mut()
        .filter(|(from, to)| columns[*from] > columns[*to])
        .for_each(|link| *link = (link.1, link.0));
    links.sort_unstable_by_key(|&link| (columns[link.0], link));
    links.dedup();
    let wished = if states.max(links.len() / 2) <= UNTANGLED {
        untangle(states, &links)
    } else {
        vec![0.0; states]
    };

    let mut stacks = vec![Vec::new(); columns.iter().max().map_or(0, |last| last + 1)];
    order
        .iter()
        .for_each(|&state| stacks[columns[state]].push(state));
    let mut heights = vec![0.0; states];
    for stack in &mut stacks {
        stack.sort_by(|&a, &b| wished[a].total_cmp(&wished[b]));
        // Each column is packed, and centred near where the layout put it.
        let middle = stack
            .iter()
            .map(|&state| wished[state] - wished[order[0]])
            .sum::<f64>()
            / stack.len() as f64;
        let top = (middle / ROW).round().clamp(-1.0, 1.0) * ROW / 2.0
            - (stack.len() - 1) as f64 * ROW / 2.0;
        (0..)
            .zip(&*stack)
            .for_each(|(row, &state)| heights[state] = top + f64::from(row) * ROW);
    }
    let top = heights.iter().copied().fold(0.0, f64::min);
    let height = heights.iter().copied().fold(0.0, f64::max) - top + 1.5 * ROW;
    let is_long = stacks.len() > BAND + 2 && stacks.len() as f64 * COLUMN > 3.0 * height;
    let width = if is_long {
        BAND.max(stacks.len().isqrt())
    } else {
        usize::MAX
    };
    let place = |state: usize| {
        let (band, column) = (columns[state] / width, columns[state] % width);
        let column = if band % 2 == 0 {
            column
        } else {
            width - 1 - column
        };
        (
            MARGIN + column as f64 * COLUMN,
            MARGIN + heights[state] - top + band as f64 * height,
        )
    };
    (0..states).map(place).collect()
}

/// Each state's distance from the start, and the states in breadth-first order. `links` is sorted.
fn columns(
    states: usize,
    starts: &[StateId],
    links: &[(usize, usize)],
) -> (Vec<usize>, Vec<usize>) {
    let (mut columns, mut order, mut done) =
        (vec![usize::MAX; states], Vec::with_capacity(states), 0);
    let mut roots: Vec<usize> = starts.iter().map(|&start| start.index()).collect();
    let mut unreached = 0..states;
    while !roots.is_empty() {
        roots.iter().for_each(|&root| columns[root] = 0);
        order.append(&mut roots);
        while let Some(&state) = order.get(done) {
            done += 1;
            let leaving = links[links.partition_point(|link| link.0 < state)..].iter();
            for &(_, to) in leaving.take_while(|link| link.0 == state) {
                if columns[to] == usize::MAX {
                    columns[to] = columns[state] + 1;
                    order.push(to);
                }
            }
        }
        roots.extend(unreached.find(|&state| columns[state] == usize::MAX));
    }
    (columns, order)
}

/// A height for each state that makes few links cross.
fn untangle(states: usize, links: &[(usize, usize)]) -> Vec<f64> {
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    // The check for cycles follows every path, after every link. These links have none.
    graph.dag.set_validate(false);
    let circle = || {
        Element::create(
            ShapeKind::new_circle(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            Point::splat(60.0),
        )
    };
    let nodes: Vec<_> = (0..states).map(|_| graph.add_node(circle())).collect();
    links
        .iter()
        .for_each(|&(from, to)| graph.add_edge(shapes::Arrow::simple(""), nodes[from], nodes[to]));
    graph.do_it(false, false, false, &mut SVGWriter::new());
    nodes
        .iter()
        .map(|&node| graph.pos(node).center().y)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Word;
    use crate::automaton::Builder;

    #[test]
    fn no_two_states_are_placed_near_each_other() {
        let mut rng = fastrand::Rng::with_seed(4);
        let rounds =
            std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
        for round in 0..rounds {
            let (states, letters) = (
                if round == 0 { 400 } else { rng.u32(1..30) },
                rng.usize(0..4),
            );
            let next = (0..states as usize * letters)
                .map(|_| rng.u32(0..states))
                .collect();
            let automaton = Automaton::from_table(
                "abc".chars().take(letters),
                next,
                &vec![false; states as usize],
            );
            let positions = positions(&automaton.unwrap());
            assert_eq!(positions.len(), states as usize);
            for (index, a) in positions.iter().enumerate() {
                assert!(a.0 >= MARGIN && a.1 >= MARGIN);
                assert!(
                    positions[..index]
                        .iter()
                        .all(|b| (a.0 - b.0).hypot(a.1 - b.1) >= ROW)
                );
            }
        }
    }

    #[test]
    fn labels_of_several_symbols_are_one_arrow_each_and_the_authors_positions_are_kept() {
        let mut builder = Builder::new();
        let (p, q) = (builder.state("p"), builder.state("q"));
        builder.start(p).empty_move(q, p);
        builder.word(p, Word::from("abc").symbols(), None, q).word(
            p,
            Word::from("ac").symbols(),
            None,
            p,
        );
        builder.place(p, 10.0, 20.0);
        builder.place(q, 210.0, 20.0);
        let automaton = builder.build().unwrap();
        let arrows: Vec<_> = arrows(&automaton)
            .into_iter()
            .map(|arrow| {
                let label: Vec<usize> = arrow.label.into_iter().map(Letter::index).collect();
                (arrow.from.index(), label, arrow.to.index())
            })
            .collect();
        assert_eq!(
            arrows,
            [(0, vec![0, 2], 0), (0, vec![0, 1, 2], 1), (1, vec![], 0)]
        );
        let positions = positions(&automaton);
        assert_eq!(
            (positions.len(), &positions[..2]),
            (4, &[(10.0, 20.0), (210.0, 20.0)][..])
        );
    }
}
