//! Placing states in columns, by their distance from the start.

use index_vec::{IndexVec, index_vec};
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{self, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::automaton::StateId;
use crate::id::IdSlice;

/// Past this many states or links, crossings are not untangled: the time that takes grows with
/// their cube.
const MOST_TO_UNTANGLE: usize = 120;

/// The distance between columns, the least distance within one, and the margin.
pub(crate) const COLUMN_GAP: f64 = 150.0;
pub(crate) const ROW_GAP: f64 = 120.0;
pub(super) const MARGIN: f64 = 80.0;

/// A long, low drawing is folded into bands of at least this many columns.
const BAND_COLUMNS: usize = 8;

/// The column of a state that has not been reached yet.
const UNREACHED: usize = usize::MAX;

/// Two states with a transition between them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: StateId,
    to: StateId,
}

/// Lays states out from left to right, and gives the `x` and `y` of each.
pub(crate) fn arrange(
    states: usize,
    starts: &[StateId],
    links: impl Iterator<Item = (StateId, StateId)>,
) -> IndexVec<StateId, (f64, f64)> {
    let mut links: Vec<Link> = links.map(|(from, to)| Link { from, to }).collect();
    links.sort_unstable();
    links.dedup();
    let columns = Columns::new(states, starts, &links);
    let links = columns.between_neighbours(links);
    let wished = if states.max(links.len() / 2) <= MOST_TO_UNTANGLE {
        untangle(states, &links)
    } else {
        index_vec![0.0; states]
    };
    let heights = columns.pack(&wished);

    let top = heights.iter().copied().fold(0.0, f64::min);
    let bottom = heights.iter().copied().fold(0.0, f64::max);
    let band_height = bottom - top + 1.5 * ROW_GAP;
    let band_columns = columns_in_band(columns.count(), band_height);
    let mut positions = IndexVec::with_capacity(states);
    for (state, &column) in columns.of.iter_enumerated() {
        let band = column / band_columns;
        let mut column = column % band_columns;
        // Every other band runs backwards, so that it begins under the end of the one before.
        if band % 2 == 1 {
            column = band_columns - 1 - column;
        }
        let x = MARGIN + column as f64 * COLUMN_GAP;
        let y = MARGIN + heights[state] - top + band as f64 * band_height;
        positions.push((x, y));
    }
    positions
}

/// After how many columns a drawing is folded. That is never, unless it is low enough to gain by
/// it.
fn columns_in_band(columns: usize, height: f64) -> usize {
    let is_long = columns > BAND_COLUMNS + 2 && columns as f64 * COLUMN_GAP > 3.0 * height;
    if is_long {
        BAND_COLUMNS.max(columns.isqrt())
    } else {
        usize::MAX
    }
}

struct Columns {
    /// Each state's column, which is its distance from the start.
    of: IndexVec<StateId, usize>,
    /// The states in breadth-first order.
    order: Vec<StateId>,
}

impl Columns {
    /// `links` must be sorted.
    fn new(states: usize, starts: &[StateId], links: &[Link]) -> Self {
        let mut columns = Self {
            of: index_vec![UNREACHED; states],
            order: Vec::with_capacity(states),
        };
        columns.search_from(starts, links);
        // What the starts do not reach begins in the first column too.
        for state in StateId::all(states) {
            if columns.of[state] == UNREACHED {
                columns.search_from(&[state], links);
            }
        }
        columns
    }

    fn search_from(&mut self, roots: &[StateId], links: &[Link]) {
        // The states after the first `done` of `order` are the queue.
        let mut done = self.order.len();
        for &root in roots {
            self.of[root] = 0;
            self.order.push(root);
        }
        while let Some(&state) = self.order.get(done) {
            done += 1;
            let first = links.partition_point(|link| link.from < state);
            for link in links[first..].iter().take_while(|link| link.from == state) {
                if self.of[link.to] == UNREACHED {
                    self.of[link.to] = self.of[state] + 1;
                    self.order.push(link.to);
                }
            }
        }
    }

    fn count(&self) -> usize {
        self.of.iter().max().map_or(0, |last| last + 1)
    }

    /// The links between neighbouring columns, each turned to run from left to right. Given only
    /// those, [`untangle`] keeps these columns.
    fn between_neighbours(&self, mut links: Vec<Link>) -> Vec<Link> {
        links.retain(|link| self.of[link.from].abs_diff(self.of[link.to]) == 1);
        for link in &mut links {
            if self.of[link.from] > self.of[link.to] {
                std::mem::swap(&mut link.from, &mut link.to);
            }
        }
        links.sort_unstable_by_key(|&link| (self.of[link.from], link));
        links.dedup();
        links
    }

    /// A height for each state. A column keeps the order of the `wished` heights, without gaps, and
    /// its middle is at most half a row from the start, towards where they put it.
    fn pack(&self, wished: &IdSlice<StateId, f64>) -> IndexVec<StateId, f64> {
        let mut members = vec![Vec::new(); self.count()];
        for &state in &self.order {
            members[self.of[state]].push(state);
        }
        let mut heights: IndexVec<StateId, f64> = index_vec![0.0; self.of.len()];
        for mut column in members {
            column.sort_by(|&a, &b| wished[a].total_cmp(&wished[b]));
            let start_height = wished[self.order[0]];
            let offsets = column.iter().map(|&state| wished[state] - start_height);
            let mean_offset = offsets.sum::<f64>() / column.len() as f64;
            let middle = (mean_offset / ROW_GAP).round().clamp(-1.0, 1.0) * ROW_GAP / 2.0;
            let top = middle - (column.len() - 1) as f64 * ROW_GAP / 2.0;
            for (row, state) in column.into_iter().enumerate() {
                heights[state] = top + row as f64 * ROW_GAP;
            }
        }
        heights
    }
}

/// A height for each state that makes few links cross, from the `layout` crate.
fn untangle(states: usize, links: &[Link]) -> IndexVec<StateId, f64> {
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    // The check for cycles follows every path, after every link. These links have none.
    graph.dag.set_validate(false);
    let mut nodes: IndexVec<StateId, _> = IndexVec::with_capacity(states);
    for _ in 0..states {
        let circle = Element::create(
            ShapeKind::new_circle(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            Point::splat(60.0),
        );
        nodes.push(graph.add_node(circle));
    }
    for link in links {
        graph.add_edge(shapes::Arrow::simple(""), nodes[link.from], nodes[link.to]);
    }
    // The crate lays a graph out only in the course of drawing it. The drawing is thrown away.
    graph.do_it(false, false, false, &mut SVGWriter::new());
    nodes
        .iter()
        .map(|&node| graph.pos(node).center().y)
        .collect()
}
