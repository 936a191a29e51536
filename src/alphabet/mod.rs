//! Symbols, words and alphabets, all kept in witness order.
//!
//! A machine never sees symbols, only [`Letter`]s: positions in an [`Alphabet`], or classes of characters that no
//! pattern tells apart. Trying letters in increasing order is what makes a witness the least.

mod charset;
mod classes;
mod symbol;
mod word;

use std::sync::Arc;

pub(crate) use charset::CharSet;
pub(crate) use classes::Classes;
pub use symbol::Symbol;
pub use word::Word;

/// A position in an [`Alphabet`] or in [`Classes`].
pub(crate) type Letter = u32;

/// Distinct symbols in witness order. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Alphabet {
    symbols: Arc<[Symbol]>,
}

impl Alphabet {
    pub(crate) fn new(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut symbols: Vec<Symbol> = symbols.into_iter().collect();
        symbols.sort();
        symbols.dedup();
        Self { symbols: symbols.into() }
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub(crate) fn symbol(&self, letter: Letter) -> &Symbol {
        &self.symbols[letter as usize]
    }

    pub(crate) fn letter(&self, symbol: &Symbol) -> Option<Letter> {
        self.symbols.binary_search(symbol).ok().map(|letter| letter as Letter)
    }

    /// The symbols of both.
    pub(crate) fn join(&self, other: &Self) -> Self {
        if self == other { self.clone() } else { Self::new(self.symbols.iter().chain(other.symbols()).cloned()) }
    }

    /// Whether words need spaces between their symbols.
    pub(crate) fn has_names(&self) -> bool {
        self.symbols.last().is_some_and(|symbol| symbol.code_point().is_none())
    }

    pub(crate) fn word(&self, letters: &[Letter]) -> Word {
        Word::spaced(letters.iter().map(|&letter| self.symbol(letter).clone()).collect(), self.has_names())
    }
}
