//! Deserialising one program's JSON, with errors in the user's terms and with no key dropped
//! unseen.

use std::collections::BTreeSet;

use serde::de::DeserializeOwned;
use serde_ignored::Path;
use serde_json::error::Category;

use super::messages::{KNOWN_FORMS, in_plain_words};
use crate::automaton::Builder;
use crate::error::{Error, Result};
use crate::text::quote;

/// The text of a file, and the program that is taken to have written it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    text: &'a str,
    /// Nothing if the file names its format, or none is known yet.
    guess: Option<Guess>,
}

#[derive(Clone, Copy)]
struct Guess {
    /// With its possessive: "Automatarium's".
    program: &'static str,
    /// The key that gave it away.
    key: &'static str,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, guess: None }
    }

    /// The same text, taken for one program's because it has `key`.
    pub(super) fn taken_for(self, program: &'static str, key: &'static str) -> Self {
        let guess = Some(Guess { program, key });
        Self { guess, ..self }
    }

    /// Deserialises a type that refuses unknown keys, or that looks at a few and leaves the rest
    /// for later.
    pub(super) fn parse<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_str(self.text).map_err(|cause| self.error(&cause))
    }

    /// Deserialises, and returns the residue: the keys that the type has no field for and
    /// `harmless` does not list.
    ///
    /// A key is named with those around it and without positions in lists, as in `states.label`.
    pub(super) fn parse_with_unread<T: DeserializeOwned>(
        self,
        harmless: &[&str],
    ) -> Result<(T, Unread)> {
        let mut keys = BTreeSet::new();
        let note = |path: Path| {
            let key = key_of(&path);
            if !harmless.contains(&key.as_str()) {
                keys.insert(key);
            }
        };
        let mut reader = serde_json::Deserializer::from_str(self.text);
        let value =
            serde_ignored::deserialize(&mut reader, note).map_err(|cause| self.error(&cause))?;
        Ok((value, Unread { keys }))
    }

    /// Adds to an error about the file's shape that it may be another program's.
    pub(super) fn explain_guess(self, error: Error) -> Error {
        let Some(Guess { program, key }) = self.guess else {
            return error;
        };
        error.with_help(format!(
            "for its key \"{key}\", it was read as {program} JSON; {KNOWN_FORMS}"
        ))
    }

    fn error(self, cause: &serde_json::Error) -> Error {
        // serde counts lines and columns from 1, and columns in bytes.
        let lines_before = self
            .text
            .split_inclusive('\n')
            .take(cause.line().saturating_sub(1));
        let line_start: usize = lines_before.map(str::len).sum();
        let offset = line_start + cause.column().saturating_sub(1);
        let error = Error::syntax(in_plain_words(cause)).at(self.text, offset);
        if cause.classify() == Category::Data {
            self.explain_guess(error)
        } else {
            error
        }
    }
}

fn key_of(path: &Path) -> String {
    match path {
        Path::Root => String::new(),
        Path::Map {
            parent: Path::Root,
            key,
        } => key.clone(),
        Path::Map { parent, key } => format!("{}.{key}", key_of(parent)),
        Path::Seq { parent, .. }
        | Path::Some { parent }
        | Path::NewtypeStruct { parent }
        | Path::NewtypeVariant { parent } => key_of(parent),
    }
}

/// The keys that were neither read nor known to be harmless.
pub(super) struct Unread {
    keys: BTreeSet<String>,
}

impl Unread {
    pub(super) fn first(&self) -> Option<&str> {
        self.keys.first().map(String::as_str)
    }

    pub(super) fn warn(self, builder: &mut Builder) {
        for key in self.keys {
            builder.warn(format!("the key {} was ignored", quote(&key)));
        }
    }
}
