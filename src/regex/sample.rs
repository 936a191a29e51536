//! Looking for a witness by trial, where the machine cannot search or has not got far enough.

use super::setting::Setting;
use super::tree::{Node, Tree};
use crate::alphabet::{Classes, Letter};
use crate::equivalence::Path;
use crate::limits::{Budget, Exhausted};

/// How many of the least words are tried, and then how many that are drawn from the patterns.
const TRIALS: usize = 2_000;

/// The most nodes that drawing one word may visit.
const MOST_STEPS: usize = 20_000;

/// A word that passes `is_witness`, cut down as far as the budget allows. The same patterns give the same word.
pub(super) fn witness(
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
    let mut drawing = Drawing { classes: &setting.classes, seed: 0, word: Vec::new(), captures: Vec::new(), steps: 0 };
    for trial in 0..if letters == 0 { 1 } else { TRIALS } {
        for word in [nth_word(trial, letters), drawing.draw(&setting.trees[trial % 2])] {
            budget.spend(drawing.steps).ok()?;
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
        word.push(((number - 1) % letters) as Letter);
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

struct Drawing<'a> {
    classes: &'a Classes,
    seed: u64,
    word: Path,
    captures: Vec<Path>,
    steps: usize,
}

impl Drawing<'_> {
    /// A number below `bound`, from a linear congruential generator.
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.seed >> 32) * bound as u64) >> 32) as usize
    }

    /// A word that the pattern is likely to match, or one that is close to such a word.
    fn draw(&mut self, tree: &Tree) -> Path {
        (self.steps, self.captures) = (0, vec![Vec::new(); tree.groups as usize + 1]);
        self.spell(tree, &tree.root, 0);
        for _ in 0..if self.classes.len() == 0 { 0 } else { self.below(3) } {
            let (length, letter) = (self.word.len(), self.below(self.classes.len()) as Letter);
            let at = [0, length, self.below(length + 1), self.below(length + 1)][self.below(4)];
            match self.below(4) {
                0 if at < length => _ = self.word.remove(at),
                1 if at < length => self.word.insert(at, self.word[at]),
                _ => self.word.insert(at, letter),
            }
        }
        std::mem::take(&mut self.word)
    }

    fn spell(&mut self, tree: &Tree, node: &Node, depth: usize) {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > 100 {
            return;
        }
        match node {
            Node::Set(set) => {
                let (classes, first) = (self.classes, self.below(self.classes.len()));
                let mut letters = (0..classes.len()).map(|shift| ((first + shift) % classes.len()) as Letter);
                self.word.extend(letters.find(|&letter| set.contains(classes.representative(letter))));
            }
            Node::Alt(parts) if !parts.is_empty() => {
                let part = &parts[self.below(parts.len())];
                self.spell(tree, part, depth + 1);
            }
            Node::Repeat { body, min, max, .. } => {
                // Differences lie at the bounds, and just past the other pattern's.
                let most = max.map_or(MOST_STEPS, |max| max as usize);
                let more = [0, 0, 1, 1, 1, 2, 2, 3, 1 << self.below(9), if max.is_some() { most } else { 0 }];
                let count = (*min as usize + more[self.below(more.len())]).min(most);
                for _ in 0..count.min(MOST_STEPS.saturating_sub(self.steps)) {
                    self.spell(tree, body, depth + 1);
                }
            }
            Node::Group(group, body) => {
                let from = self.word.len();
                self.spell(tree, body, depth + 1);
                self.captures[*group as usize] = self.word[from..].to_vec();
            }
            Node::Backref { group, .. } => {
                self.steps += self.captures[*group as usize].len();
                self.word.extend(&self.captures[*group as usize]);
            }
            Node::Call(group) => tree.group(*group).into_iter().for_each(|body| self.spell(tree, body, depth + 10)),
            Node::Look { .. } if self.below(3) > 0 => {}
            _ => node.children().iter().for_each(|part| self.spell(tree, part, depth + 1)),
        }
    }
}
