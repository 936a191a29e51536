//! Deserialising one program's JSON, with errors in the user's terms and with no key dropped
//! unseen.

use std::collections::BTreeSet;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, MapAccess};
use serde_ignored::Path;
use serde_json::error::Category;

use crate::automaton::Builder;
use crate::error::Error;
use crate::text::quote;

/// The JSON that samelang reads, for a user who has some other.
pub(super) const FORMS: &str =
    "the forms are samelang's own, Automatarium's, automata-lib's and the FSM designer's";

/// The text of a file, and the program that is taken to have written it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    /// The program, and the key that gave it away. Nothing if the file names its format, or none is
    /// known yet.
    pub(super) guess: Option<(&'static str, &'static str)>,
}

impl Source<'_> {
    /// Deserialises a type that refuses unknown keys, or that looks at a few and leaves the rest
    /// for later.
    pub(super) fn parse<T: DeserializeOwned>(self) -> Result<T, Error> {
        serde_json::from_str(self.text).map_err(|cause| self.error(&cause))
    }

    /// Deserialises, and returns the residue: the keys that the type has no field for and
    /// `harmless` does not list.
    ///
    /// A key is named with those around it and without positions in lists, as in `states.label`.
    pub(super) fn parse_all<T: DeserializeOwned>(
        self,
        harmless: &[&str],
    ) -> Result<(T, Unread), Error> {
        let mut unread = BTreeSet::new();
        let note = |path: Path| {
            let key = key_of(&path);
            if !harmless.contains(&key.as_str()) {
                unread.insert(key);
            }
        };
        let mut reader = serde_json::Deserializer::from_str(self.text);
        let value =
            serde_ignored::deserialize(&mut reader, note).map_err(|cause| self.error(&cause))?;
        Ok((value, Unread(unread)))
    }

    /// Adds to an error about the file's shape that it may be another program's.
    pub(super) fn misfit(self, error: Error) -> Error {
        match self.guess {
            Some((program, key)) => error.with_help(format!(
                "for its key \"{key}\", it was read as {program} JSON; {FORMS}"
            )),
            None => error,
        }
    }

    fn error(self, cause: &serde_json::Error) -> Error {
        let message = cause.to_string();
        let message = in_plain_words(
            message
                .rsplit_once(" at line ")
                .map_or(&*message, |(cause, _)| cause),
        );
        let line: usize = self
            .text
            .split_inclusive('\n')
            .take(cause.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let error = Error::syntax(message).at(self.text, line + cause.column().saturating_sub(1));
        if cause.classify() == Category::Data {
            self.misfit(error)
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

/// A message of serde's, with JSON's words in place of Rust's.
fn in_plain_words(message: &str) -> String {
    let plain = |term: &str| -> String {
        match term {
            "sequence" | "a sequence" => "a list",
            "map" | "a map" => "an object",
            "i64" | "u64" | "u32" | "usize" => "a whole number",
            "f64" => "a number",
            "a boolean" => "true or false",
            "a tuple of size 2" => "a list of two numbers",
            _ => {
                let kinds = ["string ", "integer ", "floating point ", "boolean "];
                kinds
                    .iter()
                    .find_map(|kind| term.strip_prefix(kind))
                    .unwrap_or(term)
                    .trim_matches('`')
            }
        }
        .chars()
        .take(120)
        .collect()
    };
    if let Some((found, wanted)) = message.rsplit_once(", expected ") {
        if let Some(found) = found
            .strip_prefix("invalid type: ")
            .or(found.strip_prefix("invalid value: "))
        {
            return format!("expected {}, but found {}", plain(wanted), plain(found));
        }
        if found.starts_with("invalid length") {
            return format!("expected {}, but found a list", plain(wanted));
        }
    }
    let words = [
        ("EOF while parsing", "the file ends inside"),
        ("missing field", "missing key"),
        ("unknown field", "unknown key"),
        ("duplicate field", "repeated key"),
        ("unknown variant", "unknown type"),
        ("`", "\""),
    ];
    let message = words
        .iter()
        .fold(message.to_owned(), |message, (theirs, ours)| {
            message.replace(theirs, ours)
        });
    message.chars().take(300).collect()
}

/// The keys that were neither read nor known to be harmless.
pub(super) struct Unread(BTreeSet<String>);

impl Unread {
    pub(super) fn first(&self) -> Option<&str> {
        self.0.first().map(String::as_str)
    }

    pub(super) fn warn(self, builder: &mut Builder) {
        for key in self.0 {
            builder.warn(format!("the key {} was ignored", quote(&key)));
        }
    }
}

/// The entries of an object, sorted by key. A map would silently keep only the last of a repeated
/// key.
pub(super) struct Entries<T>(pub(super) Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = Entries<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                let mut entries = std::collections::BTreeMap::new();
                while let Some(key) = map.next_key::<String>()? {
                    if entries.contains_key(&key) {
                        return Err(de::Error::custom(format!("repeated key {}", quote(&key))));
                    }
                    entries.insert(key, map.next_value()?);
                }
                Ok(Entries(entries.into_iter().collect()))
            }
        }

        deserializer.deserialize_map(Visitor(PhantomData))
    }
}

/// The name of a state or a symbol. Python writes the number 1 as `1` in a list and as `"1"` in a
/// key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Name(pub(super) String);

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
