//! Alphabets whose symbols are bit vectors.
//!
//! Sixteen bits make 65,536 symbols, of which an automaton tells few apart. So a letter is a class
//! of vectors, and goes by the name of its least member, such as `a1&!a2&a3`.

use hashbrown::HashMap;

use super::{Letter, Symbol};
use crate::error::{Error, Result};

/// The most variables in one file.
const MAX_BITS: usize = 20;

/// A partition of all vectors over some variables. The first variable is the highest bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits {
    variables: Vec<String>,
    /// The class of each vector. In an alphabet, classes are numbered in the order of their least
    /// members.
    classes: Vec<Letter>,
    count: usize,
}

impl Bits {
    /// All vectors in one class.
    pub(crate) fn new<'a>(variables: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut variables: Vec<&str> = variables.collect();
        variables.sort_unstable_by_key(|name| (name.len(), *name));
        variables.dedup();
        if variables.len() > MAX_BITS {
            return Err(Error::limit(format!(
                "the labels use {} bits, and the limit is {MAX_BITS}",
                variables.len()
            )));
        }
        if let Some(name) = variables
            .iter()
            .find(|name| name.len() < 2 || !name.starts_with(|c: char| c.is_ascii_alphabetic()))
        {
            return Err(Error::syntax(format!(
                "{} is not the name of a bit, such as a1",
                crate::text::quote(name)
            )));
        }
        Ok(Self {
            classes: vec![Letter::new(0); 1 << variables.len()],
            variables: variables.into_iter().map(String::from).collect(),
            count: 1,
        })
    }

    pub(crate) fn vectors(&self) -> usize {
        self.classes.len()
    }

    fn mask(&self, variable: usize) -> usize {
        self.vectors() >> (variable + 1)
    }

    /// Each variable with its value in every vector, 64 to a word.
    pub(crate) fn truth_tables(&self) -> impl Iterator<Item = (String, Vec<u64>)> + '_ {
        self.variables.iter().enumerate().map(|(variable, name)| {
            let word = |base: usize| {
                (0..64)
                    .map(|bit| u64::from((base + bit) & self.mask(variable) != 0) << bit)
                    .sum()
            };
            (
                name.clone(),
                (0..self.vectors()).step_by(64).map(word).collect(),
            )
        })
    }

    /// Parts the vectors in a truth table from the others.
    pub(crate) fn split(&mut self, truth: &[u64]) {
        if self.count > 2 * self.vectors() {
            self.renumber();
        }
        let mut moved = HashMap::new();
        for (chunk, &word) in self
            .classes
            .chunks_mut(64)
            .zip(truth)
            .filter(|&(_, &word)| word != 0)
        {
            for (_, class) in chunk
                .iter_mut()
                .enumerate()
                .filter(|(bit, _)| word >> bit & 1 == 1)
            {
                let fresh = Letter::new(self.count + moved.len());
                *class = *moved.entry(*class).or_insert(fresh);
            }
        }
        self.count += moved.len();
    }

    /// Numbers the classes in the order of their least members.
    pub(super) fn renumber(&mut self) {
        let mut numbers = vec![None; self.count];
        self.count = 0;
        for class in &mut self.classes {
            *class = *numbers[(*class).index()].get_or_insert(Letter::new(self.count));
            self.count = self.count.max(class.index() + 1);
        }
    }

    /// The least vector of each class.
    pub(crate) fn representatives(&self) -> Vec<usize> {
        let mut least = Vec::new();
        for (vector, &class) in self.classes.iter().enumerate() {
            least.extend((class.index() == least.len()).then_some(vector));
        }
        least
    }

    /// How many vectors each class has.
    pub(crate) fn sizes(&self) -> Vec<u64> {
        let mut sizes = vec![0; self.count];
        self.classes
            .iter()
            .for_each(|&class| sizes[class.index()] += 1);
        sizes
    }

    /// The conjunction that fixes the first `length` variables as they are in `vector`.
    fn cube(&self, vector: usize, length: usize, and: &str) -> String {
        let literal = |(variable, name): (usize, &String)| {
            format!(
                "{}{name}",
                if vector & self.mask(variable) == 0 {
                    "!"
                } else {
                    ""
                }
            )
        };
        let literals: Vec<String> = self
            .variables
            .iter()
            .enumerate()
            .take(length)
            .map(literal)
            .collect();
        if literals.is_empty() {
            "true".to_owned()
        } else {
            literals.join(and)
        }
    }

    /// A vector's name. `!` sorts before any letter, so names sort as their vectors do.
    pub(super) fn symbol(&self, vector: usize) -> Symbol {
        Symbol::new(&self.cube(vector, self.variables.len(), "&"))
    }

    /// The class of a symbol that gives a value to each of these variables, and perhaps to others.
    pub(super) fn letter(&self, symbol: &Symbol) -> Option<Letter> {
        let (mut vector, mut given) = (0, 0);
        for literal in symbol.name()?.split('&') {
            let name = literal.trim_start_matches('!');
            if let Some(variable) = self.variables.iter().position(|own| own == name) {
                given |= self.mask(variable);
                vector |= if name == literal {
                    self.mask(variable)
                } else {
                    0
                };
            }
        }
        (given + 1 == self.vectors()).then(|| self.classes[vector])
    }

    /// A formula for each class.
    pub(crate) fn formulas(&self) -> Vec<String> {
        let (mut cubes, mut vector) = (vec![Vec::new(); self.count], 0);
        while vector < self.vectors() {
            // The largest aligned block that stays within one class is one conjunction.
            let (class, aligned) = (
                self.classes[vector],
                1 << (vector | self.vectors()).trailing_zeros(),
            );
            let free = self.classes[vector..][..aligned]
                .iter()
                .take_while(|&&other| other == class)
                .count()
                .ilog2();
            cubes[class.index()].push(format!(
                "({})",
                self.cube(vector, self.variables.len() - free as usize, " & ")
            ));
            vector += 1 << free;
        }
        cubes
            .iter()
            .map(|cubes| {
                if let [only] = &cubes[..] {
                    only.clone()
                } else {
                    format!("({})", cubes.join(" | "))
                }
            })
            .collect()
    }

    /// The coarsest partition, over the variables of both, that refines both.
    pub(super) fn join(&self, other: &Self) -> Result<Self> {
        let mut joint = Self::new(
            self.variables
                .iter()
                .chain(&other.variables)
                .map(String::as_str),
        )?;
        let masks = [self, other].map(|side| {
            let position = |name: &String| joint.variables.iter().position(|joint| joint == name);
            side.variables
                .iter()
                .filter_map(position)
                .map(|variable| joint.mask(variable))
                .collect::<Vec<_>>()
        });
        let mut pairs = HashMap::new();
        for (vector, class) in joint.classes.iter_mut().enumerate() {
            let [left, right] = masks.each_ref().map(|masks| {
                masks
                    .iter()
                    .fold(0, |own, mask| 2 * own + usize::from(vector & mask != 0))
            });
            let fresh = Letter::new(pairs.len());
            *class = *pairs
                .entry((self.classes[left], other.classes[right]))
                .or_insert(fresh);
        }
        joint.count = pairs.len();
        Ok(joint)
    }
}
