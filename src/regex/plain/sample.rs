//! Looking for a witness by trial, where the machine cannot search or has not got far enough.

use super::examples::Examples;
use crate::alphabet::{CharSet, Classes, Letter};
use crate::equivalence::Path;
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Tree;

/// How many of the least words are tried, and as many that are drawn from the patterns.
const TRIALS: usize = 2_000;

/// The most work for one word, so that one that is slow to match does not use up the trials of the
/// rest.
const MOST_WORK_PER_WORD: u64 = 1 << 20;

/// The work of trying a word, apart from the matcher's steps.
const WORK_PER_WORD: usize = 256;

/// The work of each node that spelling a word visits.
const WORK_PER_NODE: usize = 2;

/// Stretches up to this length are removed at every position, and every such length is tried.
const SHORT_STRETCH: usize = 4;

/// A word of classes that passes `is_witness`, cut down as far as the budget allows. The same
/// patterns give the same word.
pub(crate) fn witness(
    trees: [&Tree; 2],
    universe: &CharSet,
    classes: &Classes,
    budget: &mut Budget,
    mut is_witness: impl FnMut(&[Letter], &mut Budget) -> Result<bool, Exhausted>,
) -> Option<Path> {
    let mut passes = |word: &[Letter], budget: &mut Budget| {
        let mut share = budget.allowance(MOST_WORK_PER_WORD);
        let passes = is_witness(word, &mut share) == Ok(true);
        budget.spend(WORK_PER_WORD + share.spent() as usize)?;
        Ok(passes)
    };
    let letters = classes.len();
    let representatives: Vec<u32> = Letter::all(letters)
        .map(|letter| classes.representative(letter))
        .collect();
    let mut examples = Examples::new(universe, &representatives);
    // With no letters there is only the empty word.
    let trials = if letters == 0 { 1 } else { TRIALS };
    for trial in 0..trials {
        let text = examples.any(trees[trial % trees.len()]);
        let drawn = text
            .iter()
            .filter_map(|&code| classes.letter(code))
            .collect();
        budget.spend(WORK_PER_NODE * examples.steps()).ok()?;
        for word in [nth_word(trial, letters), drawn] {
            if passes(&word, budget).ok()? {
                return Some(shrunk(word, |shorter| passes(shorter, budget)));
            }
        }
    }
    None
}

/// Words are counted by length, and then in order.
fn nth_word(mut number: usize, letters: usize) -> Path {
    let mut word = Vec::new();
    while number > 0 {
        word.push(Letter::new((number - 1) % letters));
        number = (number - 1) / letters;
    }
    word.reverse();
    word
}

/// Removes stretches of the word, from long to short, while it still passes.
fn shrunk(mut word: Path, mut passes: impl FnMut(&[Letter]) -> Result<bool, Exhausted>) -> Path {
    let mut length = word.len().div_ceil(2);
    while length > 0 {
        let is_short = length <= SHORT_STRETCH;
        let length_before = word.len();
        let mut from = 0;
        while from + length <= word.len() {
            let shorter = [&word[..from], &word[from + length..]].concat();
            match passes(&shorter) {
                Ok(true) => word = shorter,
                Ok(false) if is_short => from += 1,
                Ok(false) => from += length,
                Err(_) => return word,
            }
        }
        // Single letters are tried again and again, until none can go.
        if length > 1 || word.len() == length_before {
            length = if is_short { length - 1 } else { length / 2 };
        }
    }
    word
}
