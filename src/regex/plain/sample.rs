//! Looking for a witness by trial, where the machine cannot search or has not got far enough.

use super::examples::Examples;
use crate::alphabet::Letter;
use crate::equivalence::Path;
use crate::limits::{Budget, Exhausted};
use crate::regex::compare::setting::Setting;

/// How many of the least words are tried, and then how many that are drawn from the patterns.
const TRIALS: usize = 2_000;

/// A word that passes `is_witness`, cut down as far as the budget allows. The same patterns give
/// the same word.
pub(crate) fn witness(
    setting: &Setting,
    budget: &mut Budget,
    mut is_witness: impl FnMut(&[Letter], &mut Budget) -> Result<bool, Exhausted>,
) -> Option<Path> {
    let letters = setting.classes.len();
    // One word that is slow to match must not use up the trials of the rest.
    let mut passes = |word: &[Letter], budget: &mut Budget| {
        let mut own = budget.allowance(1 << 20);
        let passes = is_witness(word, &mut own).unwrap_or(false);
        budget.spend(256 + own.spent() as usize).map(|()| passes)
    };
    let representatives: Vec<u32> = (Letter::all(letters))
        .map(|letter| setting.classes.representative(letter))
        .collect();
    let mut examples = Examples::new(&setting.universe, &representatives);
    for trial in 0..if letters == 0 { 1 } else { TRIALS } {
        let text = examples.any(&setting.trees[trial % 2]);
        let drawn = text
            .iter()
            .filter_map(|&code| setting.classes.letter(code))
            .collect();
        budget.spend(2 * examples.steps()).ok()?;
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
        let (mut from, before) = (0, word.len());
        while from + length <= word.len() {
            let shorter = [&word[..from], &word[from + length..]].concat();
            match passes(&shorter) {
                Ok(true) => word = shorter,
                Ok(false) => from += if length > 4 { length } else { 1 },
                Err(_) => return word,
            }
        }
        if length > 1 || word.len() == before {
            length = if length > 4 { length / 2 } else { length - 1 };
        }
    }
    word
}
