//! The least input among marked words.
//!
//! The forward closure orders marks like letters, so its witness is a shortest input but not always
//! the first. This search takes together all the pairs that one input leads to, wherever its marks
//! are.

use crate::alphabet::Letter;
use crate::automaton::Machine;
use crate::equivalence::assumptions::Merged;
use crate::equivalence::closure::Assumptions;
use crate::equivalence::{Pair, Path};
use crate::limits::{Budget, Exhausted};
use crate::regex::machine::Engine;

/// One input: the earlier input that it extends, and where its pairs end.
struct Input {
    parent: usize,
    letter: Letter,
    end: usize,
}

/// The least input that the two states disagree on under some marking. There must be one.
pub(crate) fn least_input(
    engine: &mut Engine,
    starts: Pair,
    budget: &mut Budget,
) -> Result<Option<Path>, Exhausted> {
    let (columns, letters) = (engine.letters(), engine.letters() - 2);
    let (mut merged, mut pairs, mut inputs) =
        (Merged::new(engine), Vec::new(), Vec::<Input>::new());
    let (mut rows, mut marked) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    let mut found = vec![starts];
    let (mut parent, mut letter) = (0, 0);
    loop {
        let known = pairs.len();
        while let Some(pair) = found.pop() {
            if merged.add(pair, engine, budget)?.is_none() {
                continue;
            } else if engine.label(pair[0]) != engine.label(pair[1]) {
                inputs.push(Input {
                    parent,
                    letter,
                    end: 0,
                });
                let steps = std::iter::successors(Some(inputs.len() - 1), |&input| {
                    Some(inputs[input].parent)
                });
                let mut path: Path = steps
                    .take_while(|&input| input != 0)
                    .map(|input| inputs[input].letter)
                    .collect();
                path.reverse();
                return Ok(Some(path));
            }
            pairs.push(pair);
            for (state, row) in pair.into_iter().zip(&mut marked) {
                row.clear();
                engine.expand(state, budget, row)?;
            }
            found.extend((letters..columns).map(|mark| [marked[0][mark], marked[1][mark]]));
        }
        let is_first = inputs.is_empty();
        if pairs.len() > known {
            inputs.push(Input {
                parent,
                letter,
                end: pairs.len(),
            });
        }
        letter += Letter::from(!is_first);
        if is_first || letter as usize == letters {
            (parent, letter) = (parent + usize::from(!is_first), 0);
            let Some(input) = inputs.get(parent).filter(|_| letters > 0) else {
                return Ok(None);
            };
            rows.iter_mut().for_each(Vec::clear);
            for pair in
                &pairs[parent.checked_sub(1).map_or(0, |before| inputs[before].end)..input.end]
            {
                engine.expand(pair[0], budget, &mut rows[0])?;
                engine.expand(pair[1], budget, &mut rows[1])?;
            }
            budget.spend(rows[0].len())?;
        }
        found.extend(
            (letter as usize..rows[0].len())
                .step_by(columns)
                .map(|cell| [rows[0][cell], rows[1][cell]]),
        );
    }
}
