//! One row of a batch: what it asks, and what came of it.

use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Batch;
use super::cache::{Cache, Shared};
use crate::alphabet::Symbol;
use crate::compare::operands::compare;
use crate::error::{Error, Result};
use crate::format::ReadOptions;
use crate::question::{Comparison, Options};
use crate::text::quote;

/// A row's `id`, which may be any JSON value. A row without one has its line number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Id(Value);

/// A string as it is, and anything else as JSON.
impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::String(text) => f.pad(text),
            other => f.pad(&other.to_string()),
        }
    }
}

impl PartialEq<&str> for Id {
    fn eq(&self, text: &&str) -> bool {
        self.0 == *text
    }
}

/// What came of one row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Its id.
    pub id: Id,
    /// Its line in the batch, counted from 1.
    pub line: usize,
    /// The file and line of source code that it is about, if it names them with the keys `file` and
    /// `line`.
    pub place: Option<(String, usize)>,
    /// The comparison, or why there is none.
    pub result: Result<Comparison>,
}

impl Serialize for Row {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Compared<'a> {
            id: &'a Id,
            #[serde(flatten)]
            result: &'a Comparison,
        }
        #[derive(Serialize)]
        struct Failed<'a> {
            id: &'a Id,
            verdict: &'static str,
            error: String,
        }
        match &self.result {
            Ok(result) => Compared {
                id: &self.id,
                result,
            }
            .serialize(serializer),
            Err(error) => Failed {
                id: &self.id,
                verdict: "error",
                error: error.to_string(),
            }
            .serialize(serializer),
        }
    }
}

/// A list, or one string that holds a list.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
enum List {
    Joined(String),
    Items(Vec<String>),
}

macro_rules! request {
    ($($key:ident: $kind:ty,)+) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields, expecting = "an object with the keys left and right")]
        struct Request<'a> {
            #[serde(borrow)]
            left: Cow<'a, str>,
            #[serde(borrow)]
            right: Cow<'a, str>,
            #[serde(rename = "match")]
            views: Option<List>,
            $($key: Option<$kind>,)+
        }

        const KEYS: &[&str] = &["left", "right", "match", $(stringify!($key)),+];
    };
}

request! {
    id: Value,
    file: String,
    line: usize,
    expect: String,
    algorithm: String,
    cross_check: bool,
    dialect: String,
    left_dialect: String,
    right_dialect: String,
    flags: String,
    left_flags: String,
    right_flags: String,
    from: String,
    labels: String,
    alphabet: List,
    shared_alphabet: bool,
    depth: usize,
    relation: bool,
    timeout: f64,
    max_states: usize,
}

/// The value of a key, where an empty string is as good as none.
fn keyword<T: std::str::FromStr<Err = Error>>(text: &Option<String>) -> Result<Option<T>> {
    text.as_deref()
        .filter(|text| !text.is_empty())
        .map(str::parse)
        .transpose()
}

impl Request<'_> {
    fn options(&self, defaults: &Options) -> Result<Options> {
        let mut options = defaults.clone();
        options.expect = keyword(&self.expect)?.unwrap_or(options.expect);
        options.algorithm = keyword(&self.algorithm)?.unwrap_or(options.algorithm);
        options.cross_check = self.cross_check.unwrap_or(options.cross_check);
        options.views = match &self.views {
            Some(List::Joined(text)) if !text.is_empty() => {
                text.split(',').map(str::parse).collect::<Result<_>>()?
            }
            Some(List::Items(items)) => items
                .iter()
                .map(|item| item.parse())
                .collect::<Result<_>>()?,
            _ => options.views,
        };
        options.alphabet = match &self.alphabet {
            Some(List::Joined(text)) if !text.is_empty() => Some(Symbol::list(text)),
            Some(List::Items(items)) => Some(items.iter().map(|item| Symbol::new(item)).collect()),
            _ => options.alphabet,
        };
        options.shared_alphabet = self.shared_alphabet.unwrap_or(options.shared_alphabet);
        options.depth = self.depth.or(options.depth);
        options.relation = self.relation.unwrap_or(options.relation);
        options.limits.max_states = self.max_states.or(options.limits.max_states);
        if let Some(seconds) = self.timeout {
            let negative =
                |_| Error::usage("the timeout must be a number of seconds that is not negative");
            options.limits.timeout = Some(Duration::try_from_secs_f64(seconds).map_err(negative)?);
        }
        Ok(options)
    }

    fn reading(
        &self,
        defaults: &ReadOptions,
        dialect: &Option<String>,
        flags: &Option<String>,
        options: &Options,
    ) -> Result<ReadOptions> {
        let flags = flags
            .as_ref()
            .filter(|flags| !flags.is_empty())
            .or(self.flags.as_ref())
            .or(flags.as_ref());
        Ok(ReadOptions {
            format: keyword(&self.from)?.or(defaults.format),
            dialect: keyword(dialect)?
                .or(keyword(&self.dialect)?)
                .unwrap_or(defaults.dialect),
            flags: flags.unwrap_or(&defaults.flags).clone(),
            labels: keyword(&self.labels)?.unwrap_or(defaults.labels),
            alphabet: options
                .alphabet
                .as_ref()
                .unwrap_or(&defaults.alphabet)
                .clone(),
        })
    }

    fn answer(self, line: usize, batch: &Batch, cache: &mut Cache, shared: &Shared) -> Row {
        let mut run = || {
            let options = self.options(&batch.options)?;
            let left = self.reading(&batch.left, &self.left_dialect, &self.left_flags, &options)?;
            let right = self.reading(
                &batch.right,
                &self.right_dialect,
                &self.right_flags,
                &options,
            )?;
            let [left, right] = cache.pair([(&self.left, &left), (&self.right, &right)], shared)?;
            compare(left, right, &options)
        };
        let result = run();
        Row {
            id: Id(self.id.unwrap_or(line.into())),
            line,
            place: self.file.map(|file| (file, self.line.unwrap_or(1))),
            result,
        }
    }
}

impl Row {
    pub(super) fn compare(
        text: &[u8],
        line: usize,
        batch: &Batch,
        cache: &mut Cache,
        shared: &Shared,
    ) -> Self {
        if text.trim_ascii_start().starts_with(b"{")
            && let Ok(request) = serde_json::from_slice::<Request>(text)
        {
            return request.answer(line, batch, cache, shared);
        }
        // The slow way finds the id of a bad row, and lets a row carry keys of its own.
        let failed = |id: Option<&Value>, cause: String| {
            let cause = cause.split(" at line ").next().unwrap_or_default();
            let result =
                Err(Error::syntax(format!("the row cannot be read: {cause}")).on_line(line));
            Self {
                id: Id(id.cloned().unwrap_or(line.into())),
                line,
                place: None,
                result,
            }
        };
        let mut object = match serde_json::from_slice::<serde_json::Map<String, Value>>(text) {
            Ok(object) => object,
            Err(cause) => {
                return failed(
                    None,
                    format!(
                        "it is not a JSON object (column {}: {})",
                        cause.column(),
                        cause
                            .to_string()
                            .split(" at line ")
                            .next()
                            .unwrap_or_default()
                    ),
                );
            }
        };
        let unknown: Vec<String> = object
            .keys()
            .filter(|key| !KEYS.contains(&key.as_str()))
            .map(|key| quote(key))
            .collect();
        object.retain(|key, _| KEYS.contains(&key.as_str()));
        let object = Value::Object(object);
        let mut row = match Request::deserialize(&object) {
            Ok(request) => request.answer(line, batch, cache, shared),
            Err(cause) => return failed(object.get("id"), cause.to_string()),
        };
        if let (Ok(result), false) = (&mut row.result, unknown.is_empty()) {
            result
                .warnings
                .push(format!("these keys were ignored: {}", unknown.join(", ")));
        }
        row
    }
}
