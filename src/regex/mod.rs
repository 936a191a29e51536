//! Patterns as programs' engines read them.

pub(crate) mod fold;
mod stack;
pub(crate) mod syntax;
pub(crate) mod tree;
pub(crate) mod unicode;

use crate::alphabet::Alphabet;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::keyword::keywords;
use crate::limits::Limits;
use crate::options::Options;
use crate::result::Comparison;

keywords! {
    /// The syntax and meaning of a pattern.
    #[derive(Default)]
    pub enum Dialect as "dialect" {
        /// PCRE2.
        #[default]
        Pcre = "pcre",
        /// Python's `re`.
        Python = "python",
        /// JavaScript.
        JavaScript = "javascript",
        /// `java.util.regex`.
        Java = "java",
        /// Go's `regexp`, and RE2.
        Go = "go",
        /// The `regex` crate.
        Rust = "rust",
        /// Regular expressions as in a course on automata.
        Textbook = "textbook",
    }
}

/// A parsed pattern in an engine's dialect.
#[derive(Clone, Debug)]
pub(crate) struct Pattern;

impl Pattern {
    pub(crate) fn new(_source: &str, dialect: Dialect, _flags: &str) -> Result<Self> {
        Err(Error::unsupported(format!("the {dialect} dialect is not supported")))
    }

    /// The words that match as a whole, over `alphabet` or else over the characters that the pattern can match.
    pub(crate) fn to_automaton(&self, _alphabet: Option<&Alphabet>, _limits: &Limits) -> Result<Automaton> {
        Err(Error::unsupported("patterns are not supported"))
    }
}

/// Compares two patterns under the views of `options`.
pub(crate) fn compare(_left: &Pattern, _right: &Pattern, _options: &Options) -> Result<Comparison> {
    Err(Error::unsupported("patterns are not supported"))
}

/// Compares a pattern with an acceptor.
pub(crate) fn compare_with_automaton(
    _pattern: &Pattern,
    _automaton: &Automaton,
    _pattern_is_left: bool,
    _options: &Options,
) -> Result<Comparison> {
    Err(Error::unsupported("patterns are not supported"))
}
