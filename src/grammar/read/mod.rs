//! One reader for each notation.

mod abnf;
mod antlr;
mod code;
mod cursor;
mod detect;
mod ebnf;
mod flex;
mod foreign;
mod host;
mod lark;
mod tree_sitter;

use std::path::Path;

use crate::text::{origin, read_bytes};

use super::Notation;
use super::model::graph::Graph;
use super::model::{Expr, Grammar, Source};
use crate::error::{Error, Result};
use crate::text::{decode, quote};

pub(crate) use detect::{FLEX_EXTENSIONS, by_content, by_name, by_other_version};
use detect::{detect, with_guess};
pub(crate) use flex::AT_END;

/// Fetches a file by its path from the grammar's folder, if it exists.
pub(crate) type Fetch<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// The rule that matches what may stand between two tokens, in notations that have such a thing.
pub(crate) const GAP: &str = "(ignored text)";

/// How many subtractions may lie within one another.
const MAX_SUBTRACTIONS: usize = 30;

/// Reads a file's content. `name` is for messages, and tells the notation if nothing else does.
pub(crate) fn read(
    bytes: &[u8],
    name: &str,
    notation: Option<Notation>,
    fetch: Fetch,
) -> Result<Grammar> {
    let read = || {
        let decoded = decode(bytes)?;
        let text = &*decoded.text;
        let notation = detect(text, Path::new(name), notation)?;
        let mut grammar = match notation {
            Notation::Abnf => abnf::read(text),
            Notation::Ebnf => ebnf::read(text),
            Notation::Antlr => antlr::read(text, fetch),
            Notation::Flex => flex::read(text, bytes, fetch),
            Notation::Lark => lark::read(text, fetch),
            Notation::TreeSitter => tree_sitter::read(text, fetch),
        }
        .map_err(|error| with_guess(error, text, Path::new(name), notation))?;
        grammar.warnings.extend(decoded.warning);
        grammar.origin = name.to_owned();
        check(&mut grammar)?;
        Ok(grammar)
    };
    read().map_err(|error: Error| error.within(name))
}

/// The decoded text of another file that a grammar names.
fn fetch_text(fetch: Fetch, path: &str) -> Result<Option<String>> {
    fetch(path)
        .map(|bytes| {
            Ok(decode(&bytes)
                .map_err(|error| error.within(path))?
                .text
                .into_owned())
        })
        .transpose()
}

fn check(grammar: &mut Grammar) -> Result<()> {
    // An ANTLR file has shown what it is by its heading, and may be a stub for others to import.
    if grammar.rules.is_empty() && grammar.modes.is_empty() && grammar.notation != Notation::Antlr {
        return Err(Error::syntax(format!(
            "the file has no {} rules",
            grammar.notation
        )));
    }
    let undefined = grammar
        .rules
        .iter()
        .filter(|rule| rule.source == Source::Undefined);
    let undefined: Vec<&str> = undefined.map(|rule| rule.name.as_str()).collect();
    if !undefined.is_empty() {
        let names = crate::text::listed(&undefined);
        grammar.warnings.push(format!(
            "used but not defined, so compared by name only: {names}"
        ));
    }
    grammar.warnings.extend(
        grammar
            .missing
            .iter()
            .map(|file| format!("cannot find {file} beside the grammar")),
    );
    if grammar.notation == Notation::Ebnf {
        check_subtractions(grammar)
    } else {
        Ok(())
    }
}

/// A subtraction is worked out before the rule that holds it, so it must not lead back to that
/// rule.
fn check_subtractions(grammar: &Grammar) -> Result<()> {
    fn depth(expr: &Expr, depths: &[Option<usize>], inside: bool) -> Option<usize> {
        let subtracts = matches!(expr, Expr::Minus(_));
        if let Expr::Rule(rule) = expr {
            return depths[(*rule).index()].or((!inside).then_some(0));
        }
        let mut children = expr
            .children()
            .iter()
            .map(|child| depth(child, depths, inside || subtracts));
        Some(children.try_fold(0, |most, depth| Some(most.max(depth?)))? + usize::from(subtracts))
    }
    let mut depths = vec![None; grammar.rules.len()];
    for members in Graph::new(grammar).components {
        let mut most = 0;
        for rule in members.iter().map(|&rule| &grammar.rules[rule]) {
            let error = match depth(&rule.body, &depths, false) {
                None => Error::unsupported(format!(
                    "a subtraction in {} leads back to that rule",
                    quote(&rule.name)
                )),
                Some(depth) if depth > MAX_SUBTRACTIONS => Error::limit(format!(
                    "more than {MAX_SUBTRACTIONS} subtractions lie within one another"
                )),
                Some(depth) => {
                    most = most.max(depth);
                    continue;
                }
            };
            return Err(error.on_line(rule.line().unwrap_or(1)));
        }
        members
            .iter()
            .for_each(|&rule| depths[rule.index()] = Some(most));
    }
    Ok(())
}

impl Grammar {
    /// Reads a file, or standard input for `-`. Its imports are looked for beside it.
    ///
    /// Without a `notation`, that is told from the content and the name.
    pub fn read(path: impl AsRef<Path>, notation: Option<Notation>) -> Result<Self> {
        let path = path.as_ref();
        read(&read_bytes(path)?, &origin(path), notation, &|name| {
            std::fs::read(path.with_file_name(name)).ok()
        })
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
