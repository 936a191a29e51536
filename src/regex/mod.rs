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

use self::syntax::Reading;
use self::tree::Tree;
use crate::alphabet::{Alphabet, CharSet, Symbol};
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
pub(crate) struct Pattern(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    tree: Tree,
    /// As the user gave them. Both are empty for a tree that was built by hand.
    source: String,
    flags: String,
}

impl Pattern {
    /// `flags` are the dialect's own letters. In JavaScript the source may be a `/.../flags` literal.
    pub(crate) fn new(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        let tree = syntax::parse_as_written(source, dialect, flags, Reading::Current)?;
        Ok(Self(Arc::new(Parsed { tree, source: source.to_owned(), flags: flags.to_owned() })))
    }

    pub(crate) fn from_tree(tree: Tree) -> Self {
        Self(Arc::new(Parsed { tree, source: String::new(), flags: String::new() }))
    }

    fn tree(&self) -> &Tree {
        &self.0.tree
    }

    /// The pattern whose states the first release's proofs name, if that is not this one.
    pub(crate) fn as_in_first_proofs(&self) -> Option<Self> {
        let Parsed { tree, source, flags } = &*self.0;
        let first = syntax::parse_as_written(source, tree.dialect, flags, Reading::OfFirstProofs).ok()?;
        (first.root != tree.root).then(|| Self::from_tree(first))
    }

    /// The words that match as a whole, over `alphabet` or else over the characters that the pattern can match.
    pub(crate) fn to_automaton(&self, alphabet: Option<&Alphabet>, limits: &Limits) -> Result<Automaton> {
        automata::to_automaton(self.tree(), alphabet, limits)
    }
}

/// Compares two patterns under the views of `options`.
pub(crate) fn compare(left: &Pattern, right: &Pattern, options: &Options) -> Result<Comparison> {
    compare::compare([left.tree(), right.tree()], options)
}

/// Compares a pattern with an acceptor.
pub(crate) fn compare_with_automaton(
    pattern: &Pattern,
    automaton: &Automaton,
    pattern_is_left: bool,
    options: &Options,
) -> Result<Comparison> {
    automata::compare(pattern.tree(), automaton, pattern_is_left, options)
}

/// The words that each pattern matches as a whole, over one alphabet: a character of each class that the patterns can
/// tell apart, and each of `extra`. The states are numbered alike on every run.
pub(crate) fn full_automata(patterns: &[&Pattern], extra: &[Symbol], limits: &Limits) -> Result<Vec<Automaton>> {
    let trees: Vec<&Tree> = patterns.iter().map(|pattern| pattern.tree()).collect();
    automata::full_automata(&trees, extra, limits)
}

/// Fails unless those automata agree exactly where the engines do, on words over `alphabet` if there is one.
pub(crate) fn require_faithful_automata(patterns: &[&Pattern], alphabet: Option<&[Symbol]>) -> Result<()> {
    let trees: Vec<&Tree> = patterns.iter().map(|pattern| pattern.tree()).collect();
    if matches!(trees[..], [left, right] if left == right) {
        return Ok(());
    }
    let universe = match alphabet {
        Some(symbols) => setting::characters(symbols, &trees)?,
        None => CharSet::all(),
    };
    automata::require_no_doubt(&trees, &universe)
}
