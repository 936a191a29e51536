//! A stored proof names the states of a tree, so the tree that it was made for must stay available.

/// Which tree a pattern is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The one that its engine's behaviour calls for.
    Current,
    /// The one whose states the proofs of samelang 0.1.0 name. It lacks Java's treatment of `\R`
    /// under `?` and in a group, Java's lookbehinds and `\b` in UTF-16 units, the captures of
    /// PCRE's negative conditions, and its fault with `.*\R`. It takes any repeated choice between lookarounds for Java's
    /// `\b`.
    OfFirstProofs,
}
