//! The NFA of the strings that a pattern matches as a whole.
//!
//! Its states are the members of the machine's states, numbered breadth-first. Stored proofs rely
//! on that numbering.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::prepared::Prepared;
use crate::alphabet::Letter;
use crate::automaton::{Edge, Machine, Nfa, Sets, StateId};
use crate::limits::{Budget, Exhausted};
use crate::regex::machine::{Anchoring, Engine, MARKS, Query};
use crate::regex::stack::with_enough_stack;

/// The NFA of the prepared tree at a position. Its letters are the classes.
pub(super) fn build(prepared: &Prepared, tree: usize, budget: &Budget) -> Result<Nfa, Exhausted> {
    if let Some(feature) = prepared.irregularity {
        let reason = format!("no automaton can be built, because of {feature}");
        return Err(Exhausted::Other(reason));
    }
    let built = with_enough_stack(|depth| {
        let mut engine = prepared.engine(tree..tree + 1, depth, budget);
        let nfa = members_as_nfa(&mut engine, &mut budget.clone());
        (nfa, engine.wants_more_stack())
    });
    built.map_err(|error| Exhausted::Other(error.to_string()))?
}

/// The state from which a machine for one pattern accepts what that matches as a whole.
pub(super) fn start_state(engine: &mut Engine, budget: &mut Budget) -> Result<StateId, Exhausted> {
    let threads = engine.first_threads(Query::matches(Anchoring::Full), budget)?;
    Ok(engine.starts(&threads)?[0])
}

fn members_as_nfa(engine: &mut Engine, budget: &mut Budget) -> Result<Nfa, Exhausted> {
    let letters = engine.letters() - MARKS;
    let start = start_state(engine, budget)?;
    let mut members: IndexVec<StateId, _> = engine.members(start).to_vec().into();
    if members.is_empty() {
        // An NFA has a start state, even if it accepts nothing.
        let starts = StateId::all(1).collect();
        return Ok(Nfa::new(letters, starts, vec![false].into(), Vec::new()));
    }
    let starts = members.indices().collect();
    let mut states: HashMap<_, StateId> = members.iter().copied().zip(members.indices()).collect();

    // `members` is the queue as well. Those that have an entry in `accepting` are done.
    let mut accepting: IndexVec<StateId, bool> = IndexVec::new();
    let mut edges = Vec::new();
    let mut row = Vec::new();
    while accepting.len() < members.len() {
        let from = accepting.next_idx();
        let alone = engine.state_of(&[members[from]], budget)?;
        accepting.push(engine.label(alone).accepts());
        row.clear();
        engine.expand(alone, budget, &mut row)?;

        let first_new_edge = edges.len();
        for (letter, &next) in Letter::all(letters).zip(&row) {
            for &target in engine.members(next) {
                let to = *states.entry(target).or_insert_with(|| members.push(target));
                edges.push(Edge { from, letter, to });
            }
        }
        // Twice, since the NFA makes its own copy.
        budget.allocate(2 * size_of_val(&edges[first_new_edge..]))?;
    }
    Ok(Nfa::new(letters, starts, accepting, edges))
}
