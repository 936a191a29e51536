//! Reading one line of a batch, and making the comparison that it asks for.

use std::borrow::Cow;
use std::str::FromStr;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::cache::{LocalCache, SharedCache};
use super::row::{Id, Row};
use super::settings::Batch;
use crate::alphabet::Symbol;
use crate::compare::dispatch::compare;
use crate::error::{Error, Result};
use crate::explain::{self, Explanation};
use crate::format::ReadOptions;
use crate::question::{Comparison, Options};
use crate::text::quote;

/// A list, or one string that holds a list.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
enum List {
    Joined(String),
    Items(Vec<String>),
}

/// Defines [`Request`] and [`KEYS`] from one list of the optional keys.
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
    groups: String,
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
    explain: bool,
    timeout: f64,
    max_states: usize,
}

/// What comes of the row in `text`, which is on that `line` of the batch.
pub(super) fn answer_line(
    text: &[u8],
    line: usize,
    batch: &Batch,
    cache: &mut LocalCache,
    shared: &SharedCache,
) -> Row {
    // The usual row is read directly. The test for `{` is there since serde takes an array too.
    if text.trim_ascii_start().starts_with(b"{")
        && let Ok(request) = serde_json::from_slice::<Request>(text)
    {
        return request.answer(line, batch, cache, shared);
    }

    // The slow way finds the id of a bad row, and lets a row carry keys of its own.
    let mut object: Map<String, Value> = match serde_json::from_slice(text) {
        Ok(object) => object,
        Err(cause) => {
            let column = cause.column();
            let cause = without_position(&cause);
            let cause = format!("it is not a JSON object (column {column}: {cause})");
            return unreadable_row(None, line, &cause);
        }
    };
    let unknown_keys = remove_unknown_keys(&mut object);
    let object = Value::Object(object);
    let mut row = match Request::deserialize(&object) {
        Ok(request) => request.answer(line, batch, cache, shared),
        Err(cause) => return unreadable_row(object.get("id"), line, &without_position(&cause)),
    };
    if let Ok(result) = &mut row.result
        && !unknown_keys.is_empty()
    {
        let keys = unknown_keys.join(", ");
        result
            .warnings
            .push(format!("these keys were ignored: {keys}"));
    }
    row
}

/// Returns the keys that were removed, in quotes.
fn remove_unknown_keys(object: &mut Map<String, Value>) -> Vec<String> {
    let is_known = |key: &String| KEYS.contains(&key.as_str());
    let unknown = object.keys().filter(|key| !is_known(key));
    let unknown = unknown.map(|key| quote(key)).collect();
    object.retain(|key, _| is_known(key));
    unknown
}

/// The message of a JSON error. Its position is left out, since it takes each row for line 1.
fn without_position(cause: &serde_json::Error) -> String {
    let mut message = cause.to_string();
    if let Some(end) = message.find(" at line ") {
        message.truncate(end);
    }
    message
}

fn unreadable_row(id: Option<&Value>, line: usize, cause: &str) -> Row {
    let error = Error::syntax(format!("the row cannot be read: {cause}"));
    Row {
        id: Id::new(id.cloned(), line),
        line,
        place: None,
        result: Err(error.on_line(line)),
        explanation: None,
    }
}

/// The value of a key, where an empty string is as good as none.
fn keyword<T: FromStr<Err = Error>>(text: &Option<String>) -> Result<Option<T>> {
    match text.as_deref() {
        None | Some("") => Ok(None),
        Some(text) => text.parse().map(Some),
    }
}

impl Request<'_> {
    fn answer(
        self,
        line: usize,
        batch: &Batch,
        cache: &mut LocalCache,
        shared: &SharedCache,
    ) -> Row {
        let (result, explanation) = match self.compare(batch, cache, shared) {
            Ok((result, explanation)) => (Ok(result), explanation),
            Err(error) => (Err(error), None),
        };
        Row {
            id: Id::new(self.id, line),
            line,
            place: self.file.map(|file| (file, self.line.unwrap_or(1))),
            result,
            explanation,
        }
    }

    fn compare(
        &self,
        batch: &Batch,
        cache: &mut LocalCache,
        shared: &SharedCache,
    ) -> Result<(Comparison, Option<Explanation>)> {
        let options = self.options(&batch.options)?;
        let left =
            self.read_options(&batch.left, &self.left_dialect, &self.left_flags, &options)?;
        let right = self.read_options(
            &batch.right,
            &self.right_dialect,
            &self.right_flags,
            &options,
        )?;
        let [left, right] = cache.pair([(&self.left, &left), (&self.right, &right)], shared)?;
        let result = compare(left, right, &options)?;
        let mut explanation = None;
        if self.explain.unwrap_or(batch.explain) {
            explanation = explain::operands(left, right, &result, &options)?;
        }
        Ok((result, explanation))
    }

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
        options.groups = keyword(&self.groups)?.or(options.groups);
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
            let Ok(timeout) = Duration::try_from_secs_f64(seconds) else {
                return Err(Error::usage(
                    "the timeout must be a number of seconds that is not negative",
                ));
            };
            options.limits.timeout = Some(timeout);
        }
        Ok(options)
    }

    /// How to read one side. Its own keys come first, then those for both sides, then `defaults`.
    fn read_options(
        &self,
        defaults: &ReadOptions,
        own_dialect: &Option<String>,
        own_flags: &Option<String>,
        options: &Options,
    ) -> Result<ReadOptions> {
        let format = keyword(&self.from)?.or(defaults.format);
        let dialect = keyword(own_dialect)?.or(keyword(&self.dialect)?);
        // A side's empty flags yield to the row's, but still replace the default.
        let flags = match (own_flags, &self.flags) {
            (Some(own), _) if !own.is_empty() => own,
            (_, Some(flags)) | (Some(flags), None) => flags,
            (None, None) => &defaults.flags,
        };
        let alphabet = options.alphabet.as_ref().unwrap_or(&defaults.alphabet);
        Ok(ReadOptions {
            format,
            dialect: dialect.unwrap_or(defaults.dialect),
            flags: flags.clone(),
            labels: keyword(&self.labels)?.unwrap_or(defaults.labels),
            alphabet: alphabet.clone(),
            accept_readings: false,
        })
    }
}
