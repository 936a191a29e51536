//! Tokens, and sets of them.

use crate::id::id_type;

id_type! {
    /// A token, or [`END`].
    pub(crate) struct TokenId;
}

/// The token that stands for the end of the input.
pub(crate) const END: TokenId = TokenId::new(0);

const WORD_BITS: usize = u64::BITS as usize;

/// One bit for each token. Sets that meet must have been made for the same number of tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TokenSet {
    words: Vec<u64>,
}

impl TokenSet {
    pub(crate) fn new(token_count: usize) -> Self {
        Self {
            words: vec![0; token_count.div_ceil(WORD_BITS)],
        }
    }

    pub(crate) fn contains(&self, token: TokenId) -> bool {
        self.words[token.index() / WORD_BITS] & (1 << (token.index() % WORD_BITS)) != 0
    }

    pub(crate) fn add(&mut self, token: TokenId) {
        self.words[token.index() / WORD_BITS] |= 1 << (token.index() % WORD_BITS);
    }

    pub(crate) fn clear(&mut self) {
        self.words.fill(0);
    }

    /// Returns whether this set grew.
    pub(crate) fn add_all(&mut self, other: &Self) -> bool {
        let grows = !other.is_subset(self);
        for (own, other) in self.words.iter_mut().zip(&other.words) {
            *own |= other;
        }
        grows
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        let mut words = self.words.iter().zip(&other.words);
        words.all(|(own, other)| own & !other == 0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        TokenId::all(WORD_BITS * self.words.len()).filter(|&token| self.contains(token))
    }
}
