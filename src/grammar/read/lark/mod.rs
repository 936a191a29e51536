//! Lark: imports and templates resolved, and each terminal joined into one Python pattern as Lark
//! joins it.
//!
//! Aliases and the `?` and `!` of a rule shape only the tree. All else is modelled, so there is no
//! residue.
//!
//! `syntax` parses a file into a `tree`, and `imports` adds what it takes from other files and from
//! Lark's `library`. `builder` makes the grammar, with a `pattern` for each `terminal`.

mod builder;
mod imports;
mod library;
mod literal;
mod pattern;
mod syntax;
mod terminal;
mod tree;

use super::fetch::Fetch;
use crate::error::Result;
use crate::grammar::model::{Grammar, fingerprint};
use imports::{Loader, Module};

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let mut loader = Loader::new(fetch);
    let module = loader.load(text, "")?;
    let mut grammar = builder::build(&module)?;
    grammar.missing = loader.missing;
    grammar.directives.layout = layout(&module);
    Ok(grammar)
}

/// A fingerprint of all the places where a terminal can go without a name, in order.
fn layout(module: &Module) -> u64 {
    let mut printed = Vec::new();
    for definition in &module.definitions {
        if !tree::is_terminal(&definition.name) {
            printed.push(format!("{:?}", definition.body));
        }
    }
    for ignored in &module.ignored {
        printed.push(format!("{:?}", ignored.node));
    }
    fingerprint(printed)
}
