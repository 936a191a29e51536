//! Every pair of states that disagrees, for those who need more than the first.
//!
//! The closure stops at its first conflict, and skips pairs on the assumption that there is none.
//! This walk goes on past each difference, so it can skip only the pairs that it has seen.

use hashbrown::HashSet;

use super::successors::Successors;
use super::trail::{Path, Trail, VisitId};
use crate::automaton::{Machine, Pair};
use crate::limits::{Budget, Exhausted};

/// Walks the pairs of unequal states breadth first, and calls `report` for each step onto a pair
/// whose labels differ, until it returns false. Its last argument gives the word that led there.
pub(crate) fn differences<M: Machine>(
    machine: &mut M,
    starts: Pair,
    budget: &mut Budget,
    mut report: impl FnMut(&M, Pair, &dyn Fn() -> Path) -> bool,
) -> Result<(), Exhausted> {
    let differ = |machine: &M, [left, right]: Pair| machine.label(left) != machine.label(right);
    if starts[0] == starts[1] {
        return Ok(());
    }
    if differ(machine, starts) && !report(machine, starts, &Vec::new) {
        return Ok(());
    }

    let mut trail = Trail::with_capacity(32);
    trail.start(starts);
    let mut seen = HashSet::<Pair>::from([starts]);
    let mut successors = Successors::new(machine);
    let mut taken = 0;
    while taken < trail.len() {
        let parent = VisitId::new(taken);
        successors.fetch([*trail.place(parent)], machine, budget)?;
        for (letter, pair) in successors.row(0) {
            if pair[0] == pair[1] {
                continue;
            }
            let path = || {
                let mut path = trail.path_to(parent);
                path.push(letter);
                path
            };
            if differ(machine, pair) && !report(machine, pair, &path) {
                return Ok(());
            }
            budget.spend(4)?;
            if seen.insert(pair) {
                trail.extend(parent, letter, pair);
            }
        }
        budget.check_states(trail.len())?;
        taken += 1;
    }
    Ok(())
}
