//! Automata in JSON. Each program has its own keys and its own meaning of labels, so the keys
//! choose the reader.

mod automata_lib;
mod automatarium;
mod designer;
mod own;
mod parse;

use std::collections::BTreeMap;

use parse::{FORMS, Source};
use serde::de::IgnoredAny;

use super::ReadOptions;
use crate::automaton::Automaton;
use crate::error::{Error, Result};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Automaton> {
    let unknown =
        || Error::unsupported("this JSON is not an automaton in a known form").with_help(FORMS);
    let source = Source { text, guess: None };
    if !text.trim_start().starts_with('{') {
        source.parse::<IgnoredAny>()?;
        return Err(unknown());
    }
    let keys: BTreeMap<String, IgnoredAny> = source.parse()?;
    let has = |key: &str| keys.contains_key(key);
    let first_of = |keys: [&'static str; 2]| keys.into_iter().find(|key| has(key));
    let taken_for = |program, key| Source {
        text,
        guess: Some((program, key)),
    };
    if let Some(key) = first_of(["projectType", "initialState"]) {
        automatarium::read(taken_for("Automatarium's", key), &options.alphabet)
    } else if let Some(key) = first_of(["initial_state", "input_symbols"]) {
        if let Some(key) = first_of(["stack_symbols", "tape_symbols"]) {
            let kind = if key == "stack_symbols" {
                "pushdown automaton"
            } else {
                "Turing machine"
            };
            return Err(Error::unsupported(format!(
                "this is a {kind}, not a finite automaton"
            )));
        }
        automata_lib::read(taken_for("automata-lib's", key))
    } else if has("nodes") && has("links") {
        designer::read(taken_for("the FSM designer's", "links"))
    } else if has("format") {
        own::read(source)
    } else if has("states") && has("transitions") {
        own::read(taken_for("samelang's own", "transitions"))
    } else {
        Err(unknown())
    }
}

pub(super) fn write(automaton: &Automaton) -> String {
    own::write(automaton)
}
