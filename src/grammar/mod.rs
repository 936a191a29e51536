//! What a change did to a grammar: which rules really changed, with a string that shows it.
//!
//! ```
//! use samelang::grammar::{Grammar, Notation, Options, compare};
//!
//! let old = Grammar::parse("number = 1*DIGIT", Notation::Abnf)?;
//! let new = Grammar::parse("number = \"0\" / %x31-39 *DIGIT", Notation::Abnf)?;
//! let diff = compare(&old, &new, &Options::default())?;
//! assert_eq!(diff.witness.map(|witness| witness.word.text()).as_deref(), Some("00"));
//! # Ok::<(), samelang::Error>(())
//! ```
//!
//! [`Check`] does the same for files, and for a working tree against a git revision.

// `read` turns each notation into the one `model`, and `pairing` matches the rules of two versions. `rules` compares
// them as context-free languages, `lexer` compares lexers whole, and `terminals` handles tokens that are matched one
// at a time. All three put their questions to the machine of `stacks`, which is built from a `system` of shared terms.
// `earley` and the lexer's own scanner confirm each witness, and give each proof a second `opinion`. `generated` turns
// what holds for the rules into what holds for the parser that a tool makes of them, with the tables of `lr`. What is
// not modelled is `residue`. `summary` adds it all up, and `policy` says what may pass.

mod check;
mod compare;
mod config;
mod diff;
mod earley;
mod finding;
mod generated;
mod git;
mod graph;
mod lexer;
mod lr;
mod model;
mod opinion;
mod pairing;
mod policy;
mod read;
mod renames;
mod residue;
mod rules;
mod select;
mod sentences;
mod shape;
mod stacks;
mod summary;
mod symbols;
mod system;
mod terminals;
mod trust;
mod version;

use std::path::Path;

pub use check::{Check, FileDiff, Report};
use compare::Entries;
pub use diff::{Diff, Edit, RuleDiff, TrustedCode};
pub use model::Grammar;

use crate::error::Result;
use crate::keyword::keywords;
use crate::limits::Limits;
use crate::text::{origin, read_bytes};

keywords! {
    /// A way of writing grammars.
    pub enum Notation as "notation" {
        /// ABNF, as in RFC 5234 and RFC 7405.
        Abnf = "abnf",
        /// The EBNF of W3C specifications.
        Ebnf = "ebnf",
        /// ANTLR 4: a lexer, a parser, or both.
        Antlr = "antlr",
        /// A flex scanner.
        Flex = "flex",
        /// Lark.
        Lark = "lark",
        /// tree-sitter's `grammar.json`.
        TreeSitter = "tree-sitter",
    }
}

keywords! {
    /// One of Lark's parsers. They accept different texts for one grammar.
    pub enum Parser as "parser" {
        /// Earley's parser with the dynamic lexer, which is Lark's default.
        Earley = "earley",
        /// The LALR(1) parser with the contextual lexer.
        Lalr = "lalr",
    }
}

impl Grammar {
    /// Reads a file, or standard input for `-`. Its imports are looked for beside it.
    ///
    /// Without a `notation`, that is told from the content and the name.
    pub fn read(path: impl AsRef<Path>, notation: Option<Notation>) -> Result<Self> {
        let path = path.as_ref();
        read::read(&read_bytes(path)?, &origin(path), notation, &|name| {
            std::fs::read(path.with_file_name(name)).ok()
        })
    }

    /// Reads a grammar from its text. No other file is read, so what it imports is compared by name only.
    pub fn parse(text: &str, notation: Notation) -> Result<Self> {
        read::read(text.as_bytes(), "grammar", Some(notation), &|_| None)
    }

    /// The notation that it was read in.
    pub fn notation(&self) -> Notation {
        self.notation
    }
}

/// The entry rules and the policy of one comparison. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The rules, or lexer modes, that count toward the verdict. If empty: the start rule, every rule that no other
    /// uses, and the lexer.
    pub rules: Vec<String>,
    /// Whether an entry rule may accept more, if it is proven to lose nothing.
    pub allow_widening: bool,
    /// Whether an undecided change may pass.
    pub allow_undecided: bool,
    /// Whether changed host code (actions, predicates, scanners) is taken to behave as it did. The result says so.
    pub trust_code: bool,
    /// Which of Lark's parsers is meant. Without it, `same` and `wider` must hold for both.
    pub parser: Option<Parser>,
    /// The edits that are intended.
    pub accept: Vec<Accept>,
    /// The time for the whole comparison, and the states for each search in it.
    pub limits: Limits,
}

/// An intended edit of one rule. It passes, and so does all that follows from it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Accept {
    /// The rule's name.
    pub rule: String,
    /// The [`RuleDiff::id`] of the edit. Without it, every edit of the rule is accepted.
    pub id: Option<String>,
    /// Why, for the report.
    pub reason: Option<String>,
}

impl Accept {
    /// Accepts every edit of a rule.
    pub fn new(rule: impl Into<String>) -> Self {
        Self {
            rule: rule.into(),
            id: None,
            reason: None,
        }
    }
}

/// Compares two versions of a grammar, with their rules in parallel.
///
/// It fails only if the notations do not go together, or if an entry rule is in neither version.
pub fn compare(old: &Grammar, new: &Grammar, options: &Options) -> Result<Diff> {
    let entries = if options.rules.is_empty() {
        Entries::Default
    } else {
        Entries::Named(&options.rules)
    };
    let mut diff = compare::compare(old, new, &entries, options)?;
    policy::apply(&mut diff, old, new, options)?;
    Ok(diff)
}

/// Some names for a message, and how many more there are.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    let more = if names.len() > SHOWN {
        format!(" and {} more", names.len() - SHOWN)
    } else {
        String::new()
    };
    shown.join(", ") + &more
}
