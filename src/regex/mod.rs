//! Patterns as programs' engines read them.
//!
//! [`syntax`] turns each dialect into one [`tree`]. [`mod@compare`] says which languages a question
//! comes down to, and puts those to the [`machine`]. The [`plain`] matcher confirms each witness,
//! and gives a second opinion on each proof. [`locate`] finds the parts that account for a witness.

#[cfg_attr(not(feature = "source"), allow(dead_code))]
pub(crate) mod call;
mod compare;
mod locate;
mod machine;
pub(crate) mod plain;
mod read;
mod stack;
pub(crate) mod syntax;
#[cfg(test)]
#[path = "../../tests/regex/internal/mod.rs"]
mod tests;
pub(crate) mod tree;

use std::sync::Arc;

use crate::alphabet::{Alphabet, CharSet, Symbol, Word};
use crate::automaton::{Automaton, Run};
use crate::error::Result;
use crate::limits::Limits;
use crate::question::{Attempts, Comparison, Dialect, Location, Options, View};
use crate::text::shell_word;
use call::Call;
use compare::{automata, characters, emptiness, patterns, with_automaton};
use locate::Written;
use read::{Read, Text};
use syntax::Reading;
use syntax::versions::{Asked, Rules, Version};
pub(crate) use syntax::wrapping::Wrapping;
use tree::{Tree, Units};

/// A parsed pattern in an engine's dialect. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    read: Read,
    /// The dialect that the user gave, which may be a bare name.
    named: Dialect,
    /// As the user gave them. Both are empty for a tree that was built by hand.
    source: String,
    flags: String,
    /// Set if it was found in a program.
    call: Option<Call>,
}

impl Pattern {
    /// `flags` are the dialect's own letters. In JavaScript the source may be a `/.../flags`
    /// literal.
    pub(crate) fn new(source: &str, dialect: Dialect, flags: &str) -> Result<Self> {
        let call = None;
        let parse = |source: &str| {
            read::as_named(
                Text {
                    source,
                    flags,
                    call,
                },
                dialect,
            )
        };
        let read = parse(source).map_err(|error| {
            if let Some(wrapping) = stray_wrapping(source, dialect)
                && parse(wrapping.inside()).is_ok()
            {
                let marks = wrapping.name();
                let inside = shell_word(wrapping.inside());
                return error.with_help(format!("leave out the {marks}: {inside}"));
            }
            error
        })?;
        Ok(Self(Arc::new(Parsed {
            read,
            named: dialect,
            source: source.to_owned(),
            flags: flags.to_owned(),
            call: None,
        })))
    }

    /// A pattern as a call in a program runs it. In PHP, `source` is the body alone.
    #[cfg(feature = "source")]
    pub(crate) fn called(source: &str, dialect: Dialect, flags: &str, call: &Call) -> Result<Self> {
        let call = Some(call);
        Ok(Self(Arc::new(Parsed {
            read: read::as_named(
                Text {
                    source,
                    flags,
                    call,
                },
                dialect,
            )?,
            named: dialect,
            source: source.to_owned(),
            flags: flags.to_owned(),
            call: call.cloned(),
        })))
    }

    pub(crate) fn from_tree(tree: Tree) -> Self {
        let version = tree.dialect;
        let asked = Asked::default();
        Self(Arc::new(Parsed {
            read: Read {
                tree,
                version,
                asked,
            },
            named: version,
            source: String::new(),
            flags: String::new(),
            call: None,
        }))
    }

    fn tree(&self) -> &Tree {
        &self.0.read.tree
    }

    fn text(&self) -> Text<'_> {
        Text {
            source: &self.0.source,
            flags: &self.0.flags,
            call: self.0.call.as_ref(),
        }
    }

    fn written(&self) -> Written<'_> {
        Written {
            source: &self.0.source,
            dialect: self.version(),
            flags: &self.0.flags,
            call: self.0.call.as_ref(),
        }
    }

    pub(crate) fn source(&self) -> &str {
        &self.0.source
    }

    /// Its dialect, without a version.
    pub(crate) fn dialect(&self) -> Dialect {
        self.tree().dialect
    }

    /// Its dialect as the user gave it.
    pub(crate) fn named(&self) -> Dialect {
        self.0.named
    }

    /// Its dialect as it was read, which for a bare name may be one of the versions.
    pub(crate) fn version(&self) -> Dialect {
        self.0.read.version
    }

    /// What its reading owes to that version.
    pub(crate) fn asked(&self) -> Asked {
        self.0.read.asked
    }

    /// The same text under the same name, as another version reads it.
    pub(crate) fn in_version(&self, version: Dialect) -> Result<Self> {
        let Parsed { source, flags, .. } = &*self.0;
        Ok(Self(Arc::new(Parsed {
            read: read::in_version(self.text(), version)?,
            named: self.named(),
            source: source.clone(),
            flags: flags.clone(),
            call: self.0.call.clone(),
        })))
    }

    pub(crate) fn has_tree_of(&self, other: &Self) -> bool {
        self.tree() == other.tree()
    }

    /// Whether its engine may break its own rules on it.
    pub(crate) fn has_departures(&self) -> bool {
        !self.tree().departures.is_empty()
    }

    /// The delimiters or quotes that seem to stand around the pattern, and that were read as a part
    /// of it.
    pub(crate) fn wrapping(&self) -> Option<Wrapping<'_>> {
        // What a program gives its engine is the pattern, whatever it looks like.
        stray_wrapping(self.source(), self.dialect()).filter(|_| self.0.call.is_none())
    }

    /// What it has that is valid, but likely meant as in another dialect.
    pub(crate) fn likely_mistakes(&self) -> Vec<String> {
        syntax::posix::warnings(self.source(), self.dialect(), &self.0.flags)
    }

    /// Whether it is proven that no string matches, under a view that says yes or no.
    pub(crate) fn matches_nothing(&self, view: View, options: &Options) -> bool {
        emptiness::matches_nothing(self.tree(), view, options)
    }

    /// The pattern whose states the first release's proofs name, if that is not this one.
    pub(crate) fn as_in_first_proofs(&self) -> Option<Self> {
        let Parsed { source, flags, .. } = &*self.0;
        let rules = &Rules::new(Version::of(self.version()));
        let first = syntax::parse_as_written(source, rules, flags, Reading::OfFirstProofs).ok()?;
        (first.root != self.tree().root).then(|| Self::from_tree(first))
    }

    /// Whether it matches all of a text, which is its bytes to a pattern that reads those.
    pub(crate) fn run(&self, text: &str, limits: &Limits) -> Result<Run> {
        let reads_bytes = self.tree().units == Units::Bytes;
        let word: Word = if reads_bytes {
            text.bytes().map(Symbol::from_byte).collect()
        } else {
            text.into()
        };
        let alphabet = Alphabet::new(word.symbols().iter().cloned());
        let mut run = self.to_automaton(Some(&alphabet), limits)?.run(&word)?;
        run.path.clear();
        if reads_bytes {
            run.word = Word::from_bytes(text.bytes());
        }
        Ok(run)
    }

    /// The words that match as a whole, over `alphabet` or else over the characters that the
    /// pattern can match.
    pub(crate) fn to_automaton(
        &self,
        alphabet: Option<&Alphabet>,
        limits: &Limits,
    ) -> Result<Automaton> {
        automata::to_automaton(self.tree(), alphabet, limits)
    }
}

/// The delimiters or quotes around a pattern, unless they make a literal that its dialect reads.
fn stray_wrapping(source: &str, dialect: Dialect) -> Option<Wrapping<'_>> {
    let wrapping = Wrapping::of(source)?;
    if syntax::is_literal(source, dialect) {
        return None;
    }
    Some(wrapping)
}

/// Compares two patterns under the views of `options`.
pub(crate) fn compare(left: &Pattern, right: &Pattern, options: &Options) -> Result<Comparison> {
    patterns::compare([left.tree(), right.tree()], options)
}

/// The part of each pattern that accounts for the witness of their comparison, if it has one.
pub(crate) fn location(left: &Pattern, right: &Pattern, result: &Comparison) -> Option<Location> {
    locate::location([left.written(), right.written()], result)
}

/// How each pattern goes through that witness.
pub(crate) fn attempts(left: &Pattern, right: &Pattern, result: &Comparison) -> Option<Attempts> {
    locate::attempts([left.written(), right.written()], result)
}

/// Compares a pattern with an acceptor.
pub(crate) fn compare_with_automaton(
    pattern: &Pattern,
    automaton: &Automaton,
    pattern_is_left: bool,
    options: &Options,
) -> Result<Comparison> {
    with_automaton::compare(pattern.tree(), automaton, pattern_is_left, options)
}

/// The words that each pattern matches as a whole, over one alphabet: a character of each class
/// that the patterns can tell apart, and each of `extra`. The states are numbered alike on every
/// run.
pub(crate) fn full_automata(
    patterns: &[&Pattern],
    extra: &[Symbol],
    limits: &Limits,
) -> Result<Vec<Automaton>> {
    let trees: Vec<&Tree> = patterns.iter().map(|pattern| pattern.tree()).collect();
    automata::full_automata(&trees, extra, limits)
}

/// Fails unless those automata agree exactly where the engines do, on words over `alphabet` if
/// there is one.
pub(crate) fn require_faithful_automata(
    patterns: &[&Pattern],
    alphabet: Option<&[Symbol]>,
) -> Result<()> {
    let trees: Vec<&Tree> = patterns.iter().map(|pattern| pattern.tree()).collect();
    // Whatever an engine does with a pattern, it does the same with an identical one.
    if matches!(trees[..], [left, right] if left == right) {
        return Ok(());
    }
    let universe = match alphabet {
        Some(symbols) => characters::characters(symbols, &trees)?,
        None => CharSet::all(),
    };
    automata::require_no_doubt(&trees, &universe)
}
