//! Automata in JSON. Each program has its own keys and its own meaning of labels, so the keys choose the reader.

mod automata_lib;
mod automatarium;
mod designer;
mod own;

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, IgnoredAny};

use super::ReadOptions;
use crate::automaton::Automaton;
use crate::error::{Error, Result};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Automaton> {
    let keys: BTreeMap<String, IgnoredAny> = parse(text)?;
    let has = |key: &str| keys.contains_key(key);
    if has("initialState") || has("projectType") {
        automatarium::read(text, &options.alphabet)
    } else if has("initial_state") || has("input_symbols") {
        if let Some(key) = ["stack_symbols", "tape_symbols"].into_iter().find(|key| has(key)) {
            let kind = if key == "stack_symbols" { "pushdown automaton" } else { "Turing machine" };
            return Err(Error::unsupported(format!("this is a {kind}, not a finite automaton")));
        }
        automata_lib::read(text)
    } else if has("nodes") && has("links") {
        designer::read(text)
    } else if has("format") || (has("states") && has("transitions")) {
        own::read(text)
    } else {
        Err(Error::unsupported("this JSON is not an automaton in a known form")
            .with_help("the forms are samelang's own, Automatarium's, automata-lib's and the FSM designer's"))
    }
}

pub(super) fn write(automaton: &Automaton) -> Result<String> {
    Ok(own::write(automaton))
}

/// Deserialises, with any error placed in the text.
fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let message: String = message.replace("EOF while parsing", "the file ends inside").chars().take(300).collect();
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        Error::syntax(message).at(text, line + error.column().saturating_sub(1))
    })
}

/// The name of a state or a symbol. Python writes the number 1 as `1` in a list and as `"1"` in a key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Name(String);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl de::Visitor<'_> for Visitor {
            type Value = Name;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string or a whole number")
            }

            fn visit_str<E>(self, text: &str) -> Result<Name, E> {
                Ok(Name(text.to_owned()))
            }

            fn visit_u64<E>(self, number: u64) -> Result<Name, E> {
                Ok(Name(number.to_string()))
            }

            fn visit_i64<E>(self, number: i64) -> Result<Name, E> {
                Ok(Name(number.to_string()))
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}
