//! Patterns as programs' engines read them.
//!
//! [`syntax`] turns each dialect into one [`tree`]. [`setting`] chooses the letters for a comparison, [`views`] says
//! which languages it comes down to, and [`search`] puts those to the [`machine`]. The [`matcher`] confirms each
//! witness, and gives a [`second_opinion`] on each proof.

mod automata;
mod compare;
mod departures;
mod examples;
pub(crate) mod fold;
mod least;
mod machine;
pub(crate) mod matcher;
mod references;
mod replay;
mod sample;
mod search;
mod second_opinion;
mod setting;
mod stack;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
pub(crate) mod unicode;
mod utf16;
mod views;

use std::sync::Arc;

use self::tree::Tree;
use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::Automaton;
use crate::error::Result;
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

/// A parsed pattern in an engine's dialect. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(Arc<Tree>);

impl Pattern {
    /// `flags` are the dialect's own letters. In JavaScript the source may be a `/.../flags` literal.
    pub(crate) fn new(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        syntax::parse_as_written(source, dialect, flags).map(Self::from_tree)
    }

    pub(crate) fn from_tree(tree: Tree) -> Self {
        Self(Arc::new(tree))
    }

    /// The words that match as a whole, over `alphabet` or else over the characters that the pattern can match.
    pub(crate) fn to_automaton(&self, alphabet: Option<&Alphabet>, limits: &Limits) -> Result<Automaton> {
        automata::to_automaton(&self.0, alphabet, limits)
    }
}

/// Compares two patterns under the views of `options`.
pub(crate) fn compare(left: &Pattern, right: &Pattern, options: &Options) -> Result<Comparison> {
    compare::compare([&left.0, &right.0], options)
}

/// Compares a pattern with an acceptor.
pub(crate) fn compare_with_automaton(
    pattern: &Pattern,
    automaton: &Automaton,
    pattern_is_left: bool,
    options: &Options,
) -> Result<Comparison> {
    automata::compare(&pattern.0, automaton, pattern_is_left, options)
}

/// The words that each pattern matches as a whole, over one alphabet: a character of each class that the patterns can
/// tell apart, and each of `extra`. The states are numbered alike on every run.
pub(crate) fn full_automata(patterns: &[&Pattern], extra: &[Symbol], limits: &Limits) -> Result<Vec<Automaton>> {
    automata::full_automata(&patterns.iter().map(|pattern| &*pattern.0).collect::<Vec<_>>(), extra, limits)
}
