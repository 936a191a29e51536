//! The residue of an ANTLR grammar: its code, what that code can read, and the files that were not
//! found.

use super::file::{Definition, File, InForce, Label};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Emit, Grammar, Move, fingerprint};

pub(super) fn residue(grammar: &Grammar, files: &[&File], rules: &[InForce]) -> Vec<Residue> {
    let code_words: Vec<String> = files
        .iter()
        .flat_map(|file| &file.code_words)
        .map(|word| word.to_lowercase())
        .collect();
    let has_code = !code_words.is_empty();

    let mut all = Vec::new();
    for file in files {
        let for_code = if has_code { &file.for_code[..] } else { &[] };
        for piece in file.residue.iter().chain(for_code) {
            all.push(placed(piece.clone(), file));
        }
    }
    if has_code {
        for InForce { file, rule } in rules {
            if let Some(piece) = variables(rule, &code_words) {
                all.push(placed(piece, file));
            }
        }
    }
    if enters_mode_by_number(grammar) {
        let order = fingerprint(grammar.modes.iter().map(|mode| &mode.name));
        all.push(Residue::setting("the order of the modes", order));
    }
    if gives_type_by_number(grammar) {
        let numbering = token_numbering(grammar, files);
        all.push(Residue::setting("the numbers of the tokens", numbering));
    }
    if !grammar.missing.is_empty() {
        let paths = fingerprint(&grammar.missing);
        all.push(Residue::setting("the files that were not found", paths));
    }
    all
}

fn placed(piece: Residue, file: &File) -> Residue {
    match &file.path {
        Some(path) => piece.in_file(path),
        None => piece,
    }
}

/// The variables of a rule and the labels that code reads, if it has any.
fn variables(rule: &Definition, code_words: &[String]) -> Option<Residue> {
    let mut parts: Vec<String> = rule.declarations.iter().map(u64::to_string).collect();
    for Label { name, place } in &rule.labels {
        if is_read(name, code_words) {
            parts.push(format!("{name} {place}"));
        }
    }
    if parts.is_empty() {
        return None;
    }
    let title = format!("the labels and variables of {}", rule.name);
    Some(Residue {
        owner: Some(rule.name.clone()),
        ..Residue::code(title, fingerprint(parts)).at(&rule.source)
    })
}

/// Each target spells a label in its own way: `$low`, `_localctx.low`, `GetLow()`. The words are
/// in lower case.
fn is_read(label: &str, code_words: &[String]) -> bool {
    let label = label.to_lowercase();
    code_words
        .iter()
        .any(|word| *word == label || word.trim_start_matches("get").trim_matches('_') == label)
}

/// A mode that has no such name must be given by its number.
fn enters_mode_by_number(grammar: &Grammar) -> bool {
    let mut moves = grammar.entries().flat_map(|entry| &entry.action.moves);
    moves.any(|step| match step {
        Move::Set(name) | Move::Push(name) => grammar.mode(name).is_none(),
        Move::Pop => false,
    })
}

/// Whether there is a command such as `type(3)`.
fn gives_type_by_number(grammar: &Grammar) -> bool {
    grammar.entries().any(|entry| match &entry.action.emit {
        Emit::Token(name) => name.starts_with(|c: char| c.is_ascii_digit()),
        _ => false,
    })
}

/// A fingerprint of all that decides which token has which number: the declared tokens, the order
/// of the rules, and their commands, since a rule with `type` or `more` gets no number.
fn token_numbering(grammar: &Grammar, files: &[&File]) -> u64 {
    let mut parts = Vec::new();
    for file in files {
        parts.push(file.declared_tokens.join(","));
    }
    for (name, _) in &grammar.vocabulary {
        parts.push(name.clone());
    }
    for entry in grammar.entries() {
        let name = &grammar.rules[entry.rule].name;
        parts.push(format!("{name} {:?}", entry.action.emit));
    }
    fingerprint(parts)
}
