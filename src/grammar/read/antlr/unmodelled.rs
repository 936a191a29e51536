//! The residue of an ANTLR grammar: its code, what that code can read, and the files that were not
//! found.

use super::syntax::{Definition, File};
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Grammar, Move, fingerprint};

pub(super) fn residue(
    grammar: &Grammar,
    files: &[&File],
    definitions: &[(&File, &Definition)],
) -> Vec<Residue> {
    let has_code = files.iter().any(|file| !file.code_words.is_empty());
    let placed = |file: &File, residue: Residue| match &file.path {
        Some(path) => residue.in_file(path),
        None => residue,
    };
    let mut all = Vec::new();
    for file in files {
        let own = file
            .residue
            .iter()
            .chain(file.for_code.iter().filter(|_| has_code));
        all.extend(own.map(|residue| placed(file, residue.clone())));
    }
    // Each target spells a label in its own way: `$low`, `_localctx.low`, `GetLow()`.
    let words: Vec<String> = files
        .iter()
        .flat_map(|file| &file.code_words)
        .map(|word| word.to_lowercase())
        .collect();
    let is_read = |label: &str| {
        let label = label.to_lowercase();
        words
            .iter()
            .any(|word| word.trim_start_matches("get").trim_matches('_') == label || *word == label)
    };
    for &(file, rule) in definitions.iter().filter(|_| has_code) {
        let mut parts: Vec<String> = rule.declarations.iter().map(u64::to_string).collect();
        let labels = rule.labels.iter().filter(|label| is_read(&label.name));
        parts.extend(labels.map(|label| format!("{} {}", label.name, label.place)));
        if !parts.is_empty() {
            let residue = Residue::code(
                format!("the labels and variables of {}", rule.name),
                fingerprint(parts),
            );
            all.push(placed(
                file,
                Residue {
                    owner: Some(rule.name.clone()),
                    ..residue.at(&rule.source)
                },
            ));
        }
    }
    let mut moves = grammar.entries().flat_map(|entry| &entry.action.moves);
    if moves.any(
        |step| matches!(step, Move::Set(name) | Move::Push(name) if grammar.mode(name).is_none()),
    ) {
        // Such a mode is given by its number.
        all.push(Residue::setting(
            "the order of the modes",
            fingerprint(grammar.modes.iter().map(|mode| &mode.name)),
        ));
    }
    if !grammar.missing.is_empty() {
        all.push(Residue::setting(
            "the files that were not found",
            fingerprint(&grammar.missing),
        ));
    }
    all
}
