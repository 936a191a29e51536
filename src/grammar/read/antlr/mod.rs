//! ANTLR 4: a file and its imports, put together as the tool does.
//!
//! `syntax` parses each `file`. `builder` makes one grammar of the rules that are in force, and
//! what is `unmodelled` becomes its residue.

mod builder;
mod chars;
mod commands;
mod file;
mod rule;
mod syntax;
mod tokens;
mod unmodelled;

use hashbrown::HashSet;

use super::fetch::{Fetch, fetch_text};
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Grammar, fingerprint};
use file::{File, InForce, Kind};

pub(super) use syntax::has_header;

pub(super) fn read(text: &str, fetch: Fetch) -> Result<Grammar> {
    let mut grammar = Grammar::new(Notation::Antlr);
    let mut loader = Loader {
        fetch,
        missing: Vec::new(),
    };
    let files = loader.with_imports(syntax::parse(text, None)?)?;
    let root = &files[0];
    let mut lexer_files = Vec::new();
    if let Some(name) = &root.vocabulary {
        if root.kind == Kind::Parser
            && let Some(lexer) = loader.load(name, None)?
        {
            lexer_files = loader.with_imports(lexer)?;
        } else {
            grammar.residue.push(token_numbers(name, fetch)?);
        }
    }
    grammar.missing = loader.missing;

    let mut rules = rules_in_force(&files);
    rules.extend(rules_in_force(&lexer_files));
    builder::build(&mut grammar, &files, &rules);
    let all_files: Vec<&File> = files.iter().chain(&lexer_files).collect();
    let residue = unmodelled::residue(&grammar, &all_files, &rules);
    grammar.residue.extend(residue);
    Ok(grammar)
}

/// A `.tokens` file gives each token its number, and may give two of them the same.
fn token_numbers(vocabulary: &str, fetch: Fetch) -> Result<Residue> {
    let numbers = fetch_text(fetch, &format!("{vocabulary}.tokens"))?.unwrap_or_default();
    let words = numbers.split_whitespace().chain([vocabulary]);
    Ok(Residue::setting(
        "the tokenVocab option",
        fingerprint(words),
    ))
}

/// The first definition of each name.
fn rules_in_force(files: &[File]) -> Vec<InForce<'_>> {
    let mut seen = HashSet::new();
    let mut rules = Vec::new();
    for file in files {
        for rule in &file.rules {
            if seen.insert(&rule.name) {
                rules.push(InForce { file, rule });
            }
        }
    }
    rules
}

struct Loader<'a> {
    fetch: Fetch<'a>,
    /// The paths that were not found.
    missing: Vec<String>,
}

impl Loader<'_> {
    fn load(&mut self, name: &str, importer: Option<&File>) -> Result<Option<File>> {
        let path = format!("{name}.g4");
        let Some(text) = fetch_text(self.fetch, &path)? else {
            self.missing.push(path);
            return Ok(None);
        };
        let mut file = syntax::parse(&text, importer).map_err(|error| error.within(&path))?;
        file.path = Some(path);
        Ok(Some(file))
    }

    /// A file and all that it imports, depth first, which is the order in which their rules take
    /// precedence.
    fn with_imports(&mut self, root: File) -> Result<Vec<File>> {
        let mut todo: Vec<String> = root.imports.iter().rev().cloned().collect();
        let mut files = vec![root];
        let mut seen = HashSet::new();
        while let Some(name) = todo.pop() {
            if seen.insert(name.clone())
                && let Some(file) = self.load(&name, files.first())?
            {
                todo.extend(file.imports.iter().rev().cloned());
                files.push(file);
            }
        }
        Ok(files)
    }
}
