//! Automata in JSON. Each program has its own keys and its own meaning of labels, so the keys
//! choose the reader.

mod automata_lib;
mod automatarium;
mod designer;
mod messages;
mod own;
mod source;
mod values;

use std::collections::BTreeMap;

use messages::{KNOWN_FORMS, not_finite};
pub(super) use own::write;
use serde::de::IgnoredAny;
use source::Source;

use super::options::ReadOptions;
use crate::automaton::Automaton;
use crate::error::{Error, Result};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Automaton> {
    let source = Source::new(text);
    if !text.trim_start().starts_with('{') {
        // Broken JSON gets the more exact error.
        source.parse::<IgnoredAny>()?;
        return Err(unknown_form());
    }
    let keys: BTreeMap<String, IgnoredAny> = source.parse()?;
    let has = |key: &str| keys.contains_key(key);
    let first_of = |keys: [&'static str; 2]| keys.into_iter().find(|key| has(key));
    if let Some(key) = first_of(["projectType", "initialState"]) {
        automatarium::read(source.taken_for("Automatarium's", key), &options.alphabet)
    } else if let Some(key) = first_of(["initial_state", "input_symbols"]) {
        if has("stack_symbols") {
            return Err(not_finite("pushdown automaton"));
        }
        if has("tape_symbols") {
            return Err(not_finite("Turing machine"));
        }
        automata_lib::read(source.taken_for("automata-lib's", key))
    } else if has("nodes") && has("links") {
        designer::read(source.taken_for("the FSM designer's", "links"))
    } else if has("format") {
        own::read(source)
    } else if has("states") && has("transitions") {
        own::read(source.taken_for("samelang's own", "transitions"))
    } else {
        Err(unknown_form())
    }
}

fn unknown_form() -> Error {
    Error::unsupported("this JSON is not an automaton in a known form").with_help(KNOWN_FORMS)
}
