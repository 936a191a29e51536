//! An automaton as a drawing: where its states lie, and which arrows join them.

mod arrange;
mod arrows;

use index_vec::IndexVec;

use crate::automaton::{Automaton, Edge, StateId};
pub(super) use arrange::{COLUMN_GAP, ROW_GAP, arrange};
use arrows::inner_edges;
pub(crate) use arrows::{Arrow, arrows};

/// How far a state inside a label lies below the line of its arrow. It is lower by up to three
/// steps more, so that those of different labels seldom coincide.
const INNER_DROP: f64 = 50.0;
const INNER_STEP: f64 = 12.0;

/// A position in pixels for every state, those inside labels included. The author's are kept.
pub(crate) fn positions(automaton: &Automaton) -> Vec<(f64, f64)> {
    if automaton.positions.is_empty() {
        let links = automaton.edges().map(|edge| (edge.from, edge.to));
        return arrange(automaton.size(), automaton.starts(), links).raw;
    }
    // A state inside a label goes halfway from the state before it to where the label leads, and a
    // little aside.
    let mut positions: IndexVec<StateId, (f64, f64)> = automaton.positions.clone().into();
    let ends = label_ends(automaton);
    for Edge {
        from, to: inner, ..
    } in inner_edges(automaton)
    {
        let (from_x, from_y) = positions[from];
        let (end_x, end_y) = positions[ends[inner]];
        let steps = (inner.index() % 4) as f64;
        let x = (from_x + end_x) / 2.0;
        let y = (from_y + end_y) / 2.0 + INNER_DROP + INNER_STEP * steps;
        positions.push((x, y));
    }
    positions.raw
}

/// For each state inside a label, a drawn state that the label leads to.
fn label_ends(automaton: &Automaton) -> IndexVec<StateId, StateId> {
    let mut ends: IndexVec<StateId, StateId> = StateId::all(automaton.size()).collect();
    let is_from_inside = |edge: &Edge| edge.from.index() >= automaton.drawn;
    let edges: Vec<Edge> = automaton.edges().filter(is_from_inside).collect();
    // The states of a label are numbered along it, so going backwards finds each target done.
    for edge in edges.iter().rev() {
        ends[edge.from] = ends[edge.to];
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::arrange::MARGIN;
    use super::*;
    use crate::alphabet::{Letter, Word};
    use crate::automaton::Builder;

    #[test]
    fn no_two_states_are_placed_near_each_other() {
        let mut rng = fastrand::Rng::with_seed(4);
        let rounds =
            std::env::var("SAMELANG_FUZZ_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
        for round in 0..rounds {
            let states = if round == 0 { 400 } else { rng.u32(1..30) };
            let letters = rng.usize(0..4);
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
            for (index, &(x, y)) in positions.iter().enumerate() {
                assert!(x >= MARGIN && y >= MARGIN);
                for &(other_x, other_y) in &positions[..index] {
                    assert!((x - other_x).hypot(y - other_y) >= ROW_GAP);
                }
            }
        }
    }

    #[test]
    fn labels_of_several_symbols_are_one_arrow_each_and_the_authors_positions_are_kept() {
        let mut builder = Builder::new();
        let (p, q) = (builder.state("p"), builder.state("q"));
        builder.start(p).empty_move(q, p);
        builder.word(p, Word::from("abc").symbols(), None, q);
        builder.word(p, Word::from("ac").symbols(), None, p);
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
        assert_eq!(positions.len(), 4);
        assert_eq!(positions[..2], [(10.0, 20.0), (210.0, 20.0)]);
    }
}
