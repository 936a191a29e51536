//! The keys of a tree-sitter grammar besides its rules and extras.

use serde::Deserialize;
use serde_json::Value;

use super::json::{File, Node};
use super::shapes::written;
use crate::error::{Error, Result};
use crate::grammar::model::fingerprint;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::shape::{self, Directives, Ordered};
use crate::text::quote;

/// The keys that say nothing about what is parsed. The rules of a grammar that is inherited from
/// are in the file.
const HARMLESS_KEYS: [&str; 3] = ["$schema", "name", "inherits"];

pub(super) fn read(file: &File) -> Result<Directives> {
    let mut directives = Directives {
        word: file.word.as_str().map(str::to_owned),
        inline: file.inline.clone().unwrap_or_default(),
        conflicts: file.conflicts.clone().unwrap_or_default(),
        externals: file.externals.iter().map(written).collect(),
        ..Directives::default()
    };
    if let Value::Array(lists) = &file.precedences {
        for list in lists {
            let members = nodes(list)?.into_iter().map(ordered).collect();
            directives.precedences.push(members);
        }
    }
    if let Value::Object(sets) = &file.reserved {
        for (name, words) in sets {
            let words = nodes(words)?.iter().map(written).collect();
            directives.reserved.push((name.clone(), words));
        }
    }
    Ok(directives)
}

fn nodes(list: &Value) -> Result<Vec<Node>> {
    Vec::deserialize(list)
        .map_err(|cause| Error::syntax(format!("a list of rules cannot be read: {cause}")))
}

/// A member of a list of precedences.
fn ordered(node: Node) -> Ordered<String> {
    match node.name {
        Some(name) => Ordered::Rule(name),
        None => Ordered::Precedence(node.value.as_str().unwrap_or_default().into()),
    }
}

/// The directives, which count as changed unless the two parsers are proven alike, and the keys
/// that are not known.
pub(super) fn residue(file: &File, text: &str) -> Vec<Residue> {
    let externals: Vec<String> = file.externals.iter().map(Node::title).collect();
    let mut conflicts = file.conflicts.clone().unwrap_or_default();
    for names in &mut conflicts {
        names.sort();
    }
    conflicts.sort();
    // Inlining a rule matters only through the precedences that it brings into the rules around it.
    let mut inline = Vec::new();
    if text.contains("\"PREC") {
        inline = file.inline.clone().unwrap_or_default();
        inline.sort();
    }

    let mut residue = Vec::new();
    let mut add = |key: &str, name: &str, value: &Value| {
        let json = value.to_string();
        if !matches!(json.as_str(), "[]" | "{}" | "null") {
            residue.push(Residue {
                line: line_of_key(text, key),
                ..Residue::setting(name, fingerprint([json]))
            });
        }
    };
    add("externals", shape::EXTERNALS, &externals.into());
    add("word", shape::WORD, &file.word);
    add("conflicts", shape::CONFLICTS, &conflicts.into());
    add("precedences", shape::PRECEDENCES, &file.precedences);
    add("reserved", shape::RESERVED, &file.reserved);
    add("inline", shape::INLINE, &inline.into());
    for (key, value) in &file.others {
        if !HARMLESS_KEYS.contains(&key.as_str()) {
            add(key, &format!("the key {}", quote(key)), value);
        }
    }
    residue
}

/// The least indented line that has a key. A rule may have the same name.
fn line_of_key(text: &str, key: &str) -> Option<usize> {
    let key = format!("\"{key}\":");
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let (number, _) = (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.contains(&key))
        .min_by_key(|(_, line)| indentation(line))?;
    Some(number)
}
