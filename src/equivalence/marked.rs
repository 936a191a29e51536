//! The least input among marked words.
//!
//! The last letters of some machines are *marks*: they stand between the characters of an input, as
//! for where a match begins, and are no part of it. The forward closure orders marks like letters,
//! so its witness is a shortest input but not always the first.
//!
//! This is the same search with inputs in the place of words. It takes together all the pairs that
//! one input leads to, wherever its marks are.

use std::ops::Range;

use super::assumptions::{Assumptions, Merged};
use super::successors::Successors;
use super::trail::{Path, Trail, VisitId};
use crate::alphabet::Letter;
use crate::automaton::{Machine, Pair};
use crate::limits::{Budget, Exhausted};

struct Search<'a, M> {
    machine: &'a mut M,
    budget: &'a mut Budget,
    /// The letters from this one on are marks.
    first_mark: usize,
    merged: Merged,
    /// Every assumed pair. Those of one input lie together.
    pairs: Vec<Pair>,
    after_marks: Successors,
}

/// What the pairs of one input turn out to be.
enum Assumed {
    /// They agree. The new ones lie here in `pairs`.
    Agreeing(Range<usize>),
    Conflict,
}

/// The least input that two states disagree on under some marking, where the machine's last `marks`
/// letters are marks.
pub(crate) fn least_input(
    machine: &mut impl Machine,
    starts: Pair,
    marks: usize,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let mut successors = Successors::new(machine);
    let mut search = Search {
        first_mark: machine.letters() - marks,
        merged: Merged::new(machine),
        pairs: Vec::new(),
        after_marks: Successors::new(machine),
        machine,
        budget,
    };
    let mut todo = vec![starts];
    // The inputs in witness order, each with the pairs that it was the first to lead to.
    let mut inputs = Trail::with_capacity(32);
    match search.assume(&mut todo)? {
        Assumed::Conflict => return Ok(Some(Path::new())),
        Assumed::Agreeing(pairs) => inputs.start(pairs),
    };

    let mut taken = 0;
    while taken < inputs.len() && search.first_mark > 0 {
        let input = VisitId::new(taken);
        let own = inputs.place(input).clone();
        let pairs = search.pairs[own.clone()].iter().copied();
        successors.fetch(pairs, search.machine, search.budget)?;
        search.budget.spend(successors.lefts.len())?;
        for letter in Letter::all(search.first_mark) {
            todo.extend((0..own.len()).map(|row| successors.at(row, letter)));
            match search.assume(&mut todo)? {
                Assumed::Conflict => {
                    let mut path = inputs.path_to(input);
                    path.push(letter);
                    return Ok(Some(path));
                }
                // All its pairs follow from those of smaller inputs.
                Assumed::Agreeing(pairs) if pairs.is_empty() => {}
                Assumed::Agreeing(pairs) => {
                    inputs.extend(input, letter, pairs);
                }
            }
        }
        taken += 1;
    }
    Ok(None)
}

impl<M: Machine> Search<'_, M> {
    /// Assumes the pairs of `todo` and all that marks lead to from them, which have the same input.
    fn assume(&mut self, todo: &mut Vec<Pair>) -> Result<Assumed, Exhausted> {
        let known = self.pairs.len();
        while let Some(pair) = todo.pop() {
            if self.merged.add(pair, self.machine, self.budget)?.is_none() {
                continue;
            }
            if self.machine.label(pair[0]) != self.machine.label(pair[1]) {
                return Ok(Assumed::Conflict);
            }
            self.pairs.push(pair);
            self.after_marks.fetch([pair], self.machine, self.budget)?;
            for mark in self.first_mark..self.machine.letters() {
                todo.push(self.after_marks.at(0, Letter::new(mark)));
            }
        }
        Ok(Assumed::Agreeing(known..self.pairs.len()))
    }
}
