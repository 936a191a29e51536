//! The transitions of `@NFA-bits`. Each reads the bit vectors that satisfy its formula.
//!
//! A letter is a class of vectors that no formula tells apart, so the letters are known only when
//! the whole file has been read.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::formula::Formula;
use crate::alphabet::{Alphabet, Bits, Letter};
use crate::automaton::{Automaton, Builder, State};
use crate::error::{Error, Result};
use crate::id::id_type;

/// The most edges that the formulas of a file may stand for.
const MAX_EDGES: usize = 50_000_000;

id_type! {
    struct FormulaId;
}

struct Transition {
    from: State,
    formula: FormulaId,
    to: State,
}

#[derive(Default)]
pub(super) struct BitTransitions<'a> {
    /// Each is parsed and evaluated once, however many transitions have it.
    formulas: IndexVec<FormulaId, Formula<'a>>,
    by_text: HashMap<&'a str, FormulaId>,
    transitions: Vec<Transition>,
}

impl<'a> BitTransitions<'a> {
    pub(super) fn add(&mut self, from: State, text: &'a str, to: State) -> Result<()> {
        let next = self.formulas.next_idx();
        let formula = *self.by_text.entry(text).or_insert(next);
        if formula == next {
            self.formulas.push(Formula::parse(text)?);
        }
        self.transitions.push(Transition { from, formula, to });
        Ok(())
    }

    /// The automaton with these transitions. `builder` has its states, and no symbol yet.
    pub(super) fn build(&self, mut builder: Builder) -> Result<Automaton> {
        let (alphabet, letters) = self.letters()?;
        let edges = |transition: &Transition| letters[transition.formula].len();
        if self.transitions.iter().map(edges).sum::<usize>() > MAX_EDGES {
            let message = format!("the formulas stand for more than {MAX_EDGES} transitions");
            return Err(Error::limit(message));
        }
        builder.use_alphabet(&alphabet);
        for transition in &self.transitions {
            for &letter in &letters[transition.formula] {
                builder.lettered_edge(transition.from, letter, transition.to);
            }
        }
        let mut automaton = builder.build()?;
        automaton.alphabet = alphabet;
        Ok(automaton)
    }

    /// The alphabet, and the letters that satisfy each formula.
    fn letters(&self) -> Result<(Alphabet, IndexVec<FormulaId, Vec<Letter>>)> {
        let mut bits = Bits::new(self.formulas.iter().flat_map(Formula::variables))?;
        let variables: HashMap<String, Vec<u64>> = bits.truth_tables().collect();
        let words = bits.vectors().div_ceil(64);
        // One bit for each vector. Keeping these for all formulas could take too much memory, so
        // each is worked out twice.
        let truth_table = |formula: &Formula| formula.evaluate(words, |name| &variables[name]);
        for formula in &self.formulas {
            bits.split(&truth_table(formula));
        }
        let alphabet = Alphabet::of_bits(bits);
        // All vectors of a letter satisfy the same formulas, so one of them speaks for it.
        let vectors = alphabet
            .bits()
            .map(Bits::representatives)
            .unwrap_or_default();
        let mut letters = IndexVec::with_capacity(self.formulas.len());
        for formula in &self.formulas {
            let truth = truth_table(formula);
            let mut satisfying = Vec::new();
            for (letter, &vector) in Letter::all(vectors.len()).zip(&vectors) {
                if truth[vector / 64] >> (vector % 64) & 1 == 1 {
                    satisfying.push(letter);
                }
            }
            letters.push(satisfying);
        }
        Ok((alphabet, letters))
    }
}
