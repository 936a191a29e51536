//! One reader for each notation.
//!
//! `detect` tells a file's notation, and refuses the `foreign` ones. The reader of that notation
//! makes a [`Grammar`], with all that it cannot model as residue, and `check` looks the result
//! over.
//!
//! The ids of edits, which users store, are made from the fingerprints that the readers take. What
//! goes into a fingerprint, and in which order, must therefore not change.

mod abnf;
mod antlr;
mod check;
mod code;
mod code_fingerprint;
mod cursor;
mod detect;
mod ebnf;
mod fetch;
mod flex;
mod foreign;
mod implied;
mod lark;
mod tree_sitter;

use std::path::Path;

use super::Notation;
use super::model::Grammar;
use crate::error::Result;
use crate::text::{decode, origin, read_bytes};

pub(crate) use detect::{FLEX_EXTENSIONS, by_content, by_name, by_other_version};
pub(crate) use fetch::Fetch;
pub(crate) use flex::AT_END;
pub(crate) use implied::GAP;

/// Reads a file's content. `name` is for messages, and tells the notation if nothing else does.
pub(crate) fn read(
    bytes: &[u8],
    name: &str,
    notation: Option<Notation>,
    fetch: Fetch,
) -> Result<Grammar> {
    read_and_check(bytes, name, notation, fetch).map_err(|error| error.within(name))
}

fn read_and_check(
    bytes: &[u8],
    name: &str,
    notation: Option<Notation>,
    fetch: Fetch,
) -> Result<Grammar> {
    let decoded = decode(bytes)?;
    let text = &*decoded.text;
    let path = Path::new(name);
    let notation = detect::detect(text, path, notation)?;
    let outcome = match notation {
        Notation::Abnf => abnf::read(text),
        Notation::Ebnf => ebnf::read(text),
        Notation::Antlr => antlr::read(text, fetch),
        Notation::Flex => flex::read(text, bytes, fetch),
        Notation::Lark => lark::read(text, fetch),
        Notation::TreeSitter => tree_sitter::read(text, fetch),
    };
    let mut grammar = outcome.map_err(|error| detect::with_guess(error, text, path, notation))?;
    grammar.warnings.extend(decoded.warning);
    grammar.origin = name.to_owned();
    check::check(&mut grammar)?;
    Ok(grammar)
}

impl Grammar {
    /// Reads a file, or standard input for `-`. Its imports are looked for beside it.
    ///
    /// Without a `notation`, that is told from the content and the name.
    pub fn read(path: impl AsRef<Path>, notation: Option<Notation>) -> Result<Self> {
        let path = path.as_ref();
        let fetch = |name: &str| std::fs::read(path.with_file_name(name)).ok();
        read(&read_bytes(path)?, &origin(path), notation, &fetch)
    }

    /// Reads a grammar from its text. No other file is read, so what it imports is compared by name
    /// only.
    pub fn parse(text: &str, notation: Notation) -> Result<Self> {
        read(text.as_bytes(), "grammar", Some(notation), &|_| None)
    }

    /// The notation that it was read in.
    pub fn notation(&self) -> Notation {
        self.notation
    }
}
