//! Alphabets whose symbols are bit vectors.
//!
//! Sixteen bits make 65,536 symbols, of which an automaton tells few apart. So a letter is a class
//! of vectors, and goes by the name of its least member, such as `a1&!a2&a3`.

use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

use super::{Letter, Symbol};
use crate::error::{Error, Result};
use crate::text::quote;

/// The most variables in one file.
const MAX_BITS: usize = 20;

/// How many vectors one word of a truth table covers.
const WORD_BITS: usize = u64::BITS as usize;

/// A partition of all vectors over some variables. The first variable is the highest bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits {
    /// Shorter names come first, so that `a2` is before `a10`.
    variables: Vec<String>,
    /// The class of each vector. In an alphabet, classes are numbered in the order of their least
    /// members.
    classes: Vec<Letter>,
    /// How many class numbers are taken. After a split, some of those classes may be empty.
    count: usize,
}

impl Bits {
    /// All vectors in one class.
    pub(crate) fn new<'a>(variables: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut variables: Vec<&str> = variables.collect();
        variables.sort_unstable_by_key(|name| (name.len(), *name));
        variables.dedup();
        let used = variables.len();
        if used > MAX_BITS {
            let message = format!("the labels use {used} bits, and the limit is {MAX_BITS}");
            return Err(Error::limit(message));
        }
        for name in &variables {
            if name.len() < 2 || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                let message = format!("{} is not the name of a bit, such as a1", quote(name));
                return Err(Error::syntax(message));
            }
        }
        Ok(Self {
            classes: vec![Letter::new(0); 1 << variables.len()],
            variables: variables.into_iter().map(String::from).collect(),
            count: 1,
        })
    }

    /// How many vectors there are.
    pub(crate) fn vectors(&self) -> usize {
        self.classes.len()
    }

    /// The bit of a vector that holds the variable at this position.
    fn mask(&self, variable: usize) -> usize {
        self.vectors() >> (variable + 1)
    }

    fn mask_by_name(&self, name: &str) -> Option<usize> {
        let variable = self.variables.iter().position(|own| own == name)?;
        Some(self.mask(variable))
    }

    /// Each variable with its value in every vector, 64 to a word.
    pub(crate) fn truth_tables(&self) -> impl Iterator<Item = (String, Vec<u64>)> + '_ {
        let variables = self.variables.iter().enumerate();
        variables.map(|(variable, name)| (name.clone(), self.truth_table(variable)))
    }

    fn truth_table(&self, variable: usize) -> Vec<u64> {
        let mask = self.mask(variable);
        let mut table = Vec::with_capacity(self.vectors().div_ceil(WORD_BITS));
        for first_vector in (0..self.vectors()).step_by(WORD_BITS) {
            let mut word = 0;
            for bit in 0..WORD_BITS {
                let is_true = (first_vector + bit) & mask != 0;
                word |= u64::from(is_true) << bit;
            }
            table.push(word);
        }
        table
    }

    /// Separates the vectors in a truth table from the others.
    pub(crate) fn split(&mut self, truth: &[u64]) {
        // Take back the numbers of empty classes before they pile up.
        if self.count > 2 * self.vectors() {
            self.renumber();
        }
        // For each class, the new one to which its vectors in the table move.
        let mut moved = HashMap::new();
        for (classes, &word) in self.classes.chunks_mut(WORD_BITS).zip(truth) {
            if word == 0 {
                continue;
            }
            for (bit, class) in classes.iter_mut().enumerate() {
                if word >> bit & 1 == 1 {
                    let fresh = Letter::new(self.count + moved.len());
                    *class = *moved.entry(*class).or_insert(fresh);
                }
            }
        }
        self.count += moved.len();
    }

    /// Numbers the classes in the order of their least members.
    pub(super) fn renumber(&mut self) {
        let mut new_numbers: IndexVec<Letter, Letter> = index_vec![Letter::NONE; self.count];
        self.count = 0;
        for class in &mut self.classes {
            if new_numbers[*class] == Letter::NONE {
                new_numbers[*class] = Letter::new(self.count);
                self.count += 1;
            }
            *class = new_numbers[*class];
        }
    }

    /// The least vector of each class, once they are renumbered.
    pub(crate) fn representatives(&self) -> Vec<usize> {
        let mut least = Vec::new();
        for (vector, class) in self.classes.iter().enumerate() {
            if class.index() == least.len() {
                least.push(vector);
            }
        }
        least
    }

    /// How many vectors each class has.
    pub(crate) fn sizes(&self) -> Vec<u64> {
        let mut sizes = vec![0; self.count];
        for class in &self.classes {
            sizes[class.index()] += 1;
        }
        sizes
    }

    /// The conjunction that fixes the first `length` variables as they are in `vector`.
    fn conjunction(&self, vector: usize, length: usize, and: &str) -> String {
        if length == 0 {
            return "true".to_owned();
        }
        let mut text = String::new();
        for (variable, name) in self.variables[..length].iter().enumerate() {
            if variable > 0 {
                text.push_str(and);
            }
            if vector & self.mask(variable) == 0 {
                text.push('!');
            }
            text.push_str(name);
        }
        text
    }

    /// A vector's name. `!` sorts before any letter, so names sort as their vectors do.
    pub(super) fn symbol(&self, vector: usize) -> Symbol {
        Symbol::new(&self.conjunction(vector, self.variables.len(), "&"))
    }

    /// The class of a symbol that gives a value to each of these variables, and perhaps to others.
    pub(super) fn letter(&self, symbol: &Symbol) -> Option<Letter> {
        let mut vector = 0;
        let mut given_bits = 0;
        for literal in symbol.name()?.split('&') {
            let Some(mask) = self.mask_by_name(literal.trim_start_matches('!')) else {
                continue;
            };
            given_bits |= mask;
            if !literal.starts_with('!') {
                vector |= mask;
            }
        }
        let all_bits = self.vectors() - 1;
        (given_bits == all_bits).then(|| self.classes[vector])
    }

    /// A formula for each class.
    pub(crate) fn formulas(&self) -> Vec<String> {
        let mut terms: IndexVec<Letter, Vec<String>> = index_vec![Vec::new(); self.count];
        let mut vector = 0;
        while vector < self.vectors() {
            let free = self.free_variables(vector);
            let term = self.conjunction(vector, self.variables.len() - free, " & ");
            terms[self.classes[vector]].push(format!("({term})"));
            vector += 1 << free;
        }
        let disjunction = |terms: &Vec<String>| match &terms[..] {
            [only] => only.clone(),
            _ => format!("({})", terms.join(" | ")),
        };
        terms.iter().map(disjunction).collect()
    }

    /// How many of the last variables are false in `vector` and can take any values without leaving
    /// its class. The vectors that this gives are the ones that follow it.
    fn free_variables(&self, vector: usize) -> usize {
        let false_at_end = self.variables.len().min(vector.trailing_zeros() as usize);
        let block = &self.classes[vector..][..1 << false_at_end];
        let in_class = block.iter().take_while(|&&class| class == block[0]).count();
        in_class.ilog2() as usize
    }

    /// The coarsest partition, over the variables of both, that refines both.
    pub(super) fn join(&self, other: &Self) -> Result<Self> {
        let variables = self.variables.iter().chain(&other.variables);
        let mut joint = Self::new(variables.map(String::as_str))?;
        let own_masks = self.masks_in(&joint);
        let other_masks = other.masks_in(&joint);
        // A joint class for each pair of classes that occurs.
        let mut pairs = HashMap::new();
        for (vector, class) in joint.classes.iter_mut().enumerate() {
            let own_class = self.classes[project(vector, &own_masks)];
            let other_class = other.classes[project(vector, &other_masks)];
            let fresh = Letter::new(pairs.len());
            *class = *pairs.entry((own_class, other_class)).or_insert(fresh);
        }
        joint.count = pairs.len();
        Ok(joint)
    }

    /// The bit of each of these variables in the vectors of `wider`, which has them all.
    fn masks_in(&self, wider: &Self) -> Vec<usize> {
        let names = self.variables.iter();
        names.filter_map(|name| wider.mask_by_name(name)).collect()
    }
}

/// The shorter vector that is made of some bits of `vector`, the highest first.
fn project(vector: usize, masks: &[usize]) -> usize {
    let mut projected = 0;
    for mask in masks {
        projected = projected << 1 | usize::from(vector & mask != 0);
    }
    projected
}
