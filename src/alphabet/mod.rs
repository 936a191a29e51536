//! Symbols, words and alphabets, all kept in witness order.
//!
//! A machine never sees symbols, only [`Letter`]s: positions in an [`Alphabet`], or classes of
//! characters that no pattern tells apart. Trying letters in increasing order is what makes a
//! witness the least.

mod bits;
mod charset;
mod classes;
mod symbol;
mod word;

use std::sync::Arc;

pub(crate) use bits::Bits;
pub(crate) use charset::CharSet;
pub(crate) use classes::Classes;
pub use symbol::Symbol;
pub use word::Word;

use crate::error::Result;
use crate::id::id_type;

id_type! {
    /// A position in an [`Alphabet`] or in [`Classes`].
    pub(crate) struct Letter;
}

impl Letter {
    /// Stands for a symbol that an alphabet does not have.
    pub(crate) const NONE: Self = Self(u32::MAX);
}

/// Distinct symbols in witness order. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Alphabet {
    symbols: Arc<[Symbol]>,
    /// Set if each letter stands for a class of bit vectors.
    bits: Option<Arc<Bits>>,
}

impl Alphabet {
    pub(crate) fn new(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut symbols: Vec<Symbol> = symbols.into_iter().collect();
        symbols.sort();
        symbols.dedup();
        Self {
            symbols: symbols.into(),
            bits: None,
        }
    }

    pub(crate) fn of_bits(mut bits: Bits) -> Self {
        bits.renumber();
        let symbols = bits
            .representatives()
            .into_iter()
            .map(|vector| bits.symbol(vector))
            .collect();
        Self {
            symbols,
            bits: Some(bits.into()),
        }
    }

    pub(crate) fn bits(&self) -> Option<&Bits> {
        self.bits.as_deref()
    }

    /// The same symbols, with a letter for each single one.
    pub(crate) fn spelled_out(&self) -> Self {
        self.bits().map_or_else(
            || self.clone(),
            |bits| Self::new((0..bits.vectors()).map(|vector| bits.symbol(vector))),
        )
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub(crate) fn symbol(&self, letter: Letter) -> &Symbol {
        &self.symbols[letter.index()]
    }

    pub(crate) fn letter(&self, symbol: &Symbol) -> Option<Letter> {
        match &self.bits {
            Some(bits) => bits.letter(symbol),
            // Comparing for equality is much cheaper than for witness order.
            None if self.len() <= 8 => self
                .symbols
                .iter()
                .position(|own| own == symbol)
                .map(Letter::new),
            None => self.symbols.binary_search(symbol).ok().map(Letter::new),
        }
    }

    /// The symbols of both.
    pub(crate) fn join(&self, other: &Self) -> Self {
        let sides = [self, other];
        match sides
            .into_iter()
            .find(|side| side.holds(self) && side.holds(other))
        {
            Some(larger) => larger.clone(),
            None => Self::new(
                sides
                    .iter()
                    .flat_map(|side| side.spelled_out().symbols.to_vec()),
            ),
        }
    }

    /// Whether each letter of `other` is a letter here.
    pub(crate) fn holds(&self, other: &Self) -> bool {
        let mut rest = self.symbols.iter();
        let is_within = self.len() >= other.len()
            && other
                .symbols
                .iter()
                .all(|symbol| rest.any(|own| own == symbol));
        is_within && self.bits == other.bits
    }

    /// The same, but classes of bit vectors stay classes. It fails if there are too many bits in
    /// all.
    pub(crate) fn join_classes(&self, other: &Self) -> Result<Self> {
        match (self.bits(), other.bits()) {
            (Some(left), Some(right)) if left != right => Ok(Self::of_bits(left.join(right)?)),
            _ => Ok(self.join(other)),
        }
    }

    /// Whether words need spaces between their symbols.
    pub(crate) fn has_names(&self) -> bool {
        self.symbols
            .last()
            .is_some_and(|symbol| symbol.code_point().is_none())
    }

    pub(crate) fn word(&self, letters: &[Letter]) -> Word {
        Word::spaced(
            letters
                .iter()
                .map(|&letter| self.symbol(letter).clone())
                .collect(),
            self.has_names(),
        )
    }
}
