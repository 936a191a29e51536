//! From the text of a pattern to its [`Tree`].
//!
//! JavaScript and Rust have parsers of their own, whose trees are translated. Python, PCRE, Java
//! and Go share one.

mod classes;
mod escapes;
mod flags;
mod groups;
mod java;
mod javascript;
mod named;
mod pairs;
mod parser;
mod rust;
mod v8;
pub(crate) mod wrapping;

use super::tree::{MAX_NESTING, Tree};
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::text::quote;

/// The longest pattern that is read, in bytes.
const MAX_LENGTH: usize = 1 << 20;

/// How many ranges the sets of one pattern may hold. A few characters can name a Unicode class of
/// hundreds.
const MAX_RANGES: usize = 1 << 23;

impl Dialect {
    /// The letters of its flags.
    pub(crate) fn flags(self) -> &'static str {
        match self {
            Self::Pcre => "imsxnuADJU",
            Self::Python => "aimsux",
            Self::JavaScript => "dgimsuvy",
            Self::Java => "dimsuxU",
            Self::Go => "imsU",
            Self::Rust => "imsuxRU",
            Self::Textbook => "",
        }
    }
}

/// Which tree a pattern is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The one that its engine's behaviour calls for.
    Current,
    /// The one whose states the proofs of samelang 0.1.0 name. It lacks Java's treatment of `\R`
    /// under `?` and in a group, Java's lookbehinds in UTF-16 units, and the captures of PCRE's
    /// negative conditions.
    OfFirstProofs,
}

/// Parses a pattern with its dialect's own flag letters. It is never taken for a `/.../flags`
/// literal.
pub(crate) fn parse(source: &str, dialect: Dialect, flags: &str) -> Result<Tree> {
    read(source, dialect, flags, Reading::Current)
}

fn read(source: &str, dialect: Dialect, flags: &str, reading: Reading) -> Result<Tree> {
    if source.len() > MAX_LENGTH {
        return Err(Error::limit(format!(
            "the pattern is longer than the limit of {MAX_LENGTH} bytes"
        )));
    }
    if dialect == Dialect::Textbook {
        return Err(Error::usage(
            "a textbook expression is not a pattern of an engine",
        ));
    }
    let known = dialect.flags();
    if let Some(letter) = flags.chars().find(|&letter| !known.contains(letter)) {
        let letters: Vec<String> = known.chars().map(String::from).collect();
        return Err(Error::usage(format!(
            "the {dialect} dialect has no flag {}",
            quote(&letter.to_string())
        ))
        .with_help(format!("its flags are {}", letters.join(", "))));
    }
    match dialect {
        Dialect::JavaScript => javascript::parse(source, flags),
        Dialect::Rust => rust::parse(source, flags),
        _ => parser::parse(source, dialect, flags, reading),
    }
}

/// Parses a pattern as a user gives it, which in JavaScript may be a `/.../flags` literal.
pub(crate) fn parse_as_written(
    source: &str,
    dialect: Dialect,
    flags: &str,
    reading: Reading,
) -> Result<Tree> {
    match javascript::split_literal(source).filter(|_| dialect == Dialect::JavaScript) {
        Some((body, own)) => {
            let more = flags.chars().filter(|&letter| !own.contains(letter));
            read(
                body,
                dialect,
                &own.chars().chain(more).collect::<String>(),
                reading,
            )
        }
        None => read(source, dialect, flags, reading),
    }
}

/// Whether [`parse_as_written`] takes this for a literal.
pub(super) fn is_literal(source: &str, dialect: Dialect) -> bool {
    dialect == Dialect::JavaScript && javascript::split_literal(source).is_some()
}

fn too_deep(source: &str, offset: usize) -> Error {
    Error::limit(format!(
        "groups and classes are nested more than {MAX_NESTING} deep"
    ))
    .at(source, offset)
}

fn too_large(source: &str, offset: usize) -> Error {
    Error::limit(format!(
        "the classes of the pattern hold more than {MAX_RANGES} ranges"
    ))
    .at(source, offset)
}
