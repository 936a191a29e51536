//! Sets of tokens.

use super::TokenId;

/// One bit for each token. Sets that meet must have been made for the same number of tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TokenSet(Vec<u64>);

impl TokenSet {
    pub(crate) fn new(tokens: usize) -> Self {
        Self(vec![0; tokens.div_ceil(64)])
    }

    pub(crate) fn contains(&self, token: TokenId) -> bool {
        self.0[token / 64] & (1 << (token % 64)) != 0
    }

    pub(crate) fn add(&mut self, token: TokenId) {
        self.0[token / 64] |= 1 << (token % 64);
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }

    /// Returns whether this set grew.
    pub(crate) fn add_all(&mut self, other: &Self) -> bool {
        let grows = !other.is_subset(self);
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own |= other;
        }
        grows
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .all(|(own, other)| own & !other == 0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        (0..64 * self.0.len()).filter(|&token| self.contains(token))
    }
}
