//! The alphabet of an automaton: a list with one symbol for each letter.

use std::sync::Arc;

use super::{Bits, Letter, Symbol, Word};
use crate::error::Result;

/// Up to this many symbols, a scan beats a binary search: comparing for equality is much cheaper
/// than for witness order.
const FEW_SYMBOLS: usize = 8;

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

    /// A letter for each class of vectors, whose symbol is that of its least member.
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
        match self.bits() {
            Some(bits) => Self::new((0..bits.vectors()).map(|vector| bits.symbol(vector))),
            None => self.clone(),
        }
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
        if let Some(bits) = &self.bits {
            return bits.letter(symbol);
        }
        let position = if self.len() <= FEW_SYMBOLS {
            self.symbols.iter().position(|own| own == symbol)
        } else {
            self.symbols.binary_search(symbol).ok()
        };
        position.map(Letter::new)
    }

    /// Whether each letter of `other` is a letter here.
    pub(crate) fn holds(&self, other: &Self) -> bool {
        if self.len() < other.len() {
            return false;
        }
        // Both lists are sorted, so each search goes on from where the last one ended.
        let mut rest = self.symbols.iter();
        let is_in_rest = |symbol| rest.any(|own| own == symbol);
        other.symbols.iter().all(is_in_rest) && self.bits == other.bits
    }

    /// The symbols of both.
    pub(crate) fn join(&self, other: &Self) -> Self {
        if self.holds(other) {
            return self.clone();
        }
        if other.holds(self) {
            return other.clone();
        }
        let mut symbols = self.spelled_out().symbols.to_vec();
        symbols.extend_from_slice(&other.spelled_out().symbols);
        Self::new(symbols)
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
        // Names sort after characters.
        let last = self.symbols.last();
        last.is_some_and(|symbol| symbol.name().is_some())
    }

    pub(crate) fn word(&self, letters: &[Letter]) -> Word {
        let symbols = letters.iter().map(|&letter| self.symbol(letter).clone());
        Word::spaced(symbols.collect(), self.has_names())
    }
}
