//! The headers that the code of a flex file includes.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::items::{Item, items};
use crate::error::{Error, Result};
use crate::grammar::read::fetch::{Fetch, fetch_text};

const MAX_HEADERS: usize = 1000;

/// The text of each header that the code includes in quotes and that is there, by its path from the
/// grammar's folder. The headers that those include are among them.
pub(super) fn included_by<'a>(
    code: impl Iterator<Item = &'a str>,
    fetch: Fetch,
) -> Result<BTreeMap<String, String>> {
    let mut todo: Vec<String> = code.flat_map(|text| includes(text, "")).collect();
    let mut seen = HashSet::new();
    let mut headers = BTreeMap::new();
    while let Some(path) = todo.pop() {
        if path.starts_with('/') || !seen.insert(path.clone()) {
            continue;
        }
        let Some(text) = fetch_text(fetch, &path)? else {
            continue;
        };
        todo.extend(includes(&text, &path));
        headers.insert(path, text);
        if headers.len() > MAX_HEADERS {
            let message = format!("the scanner includes more than {MAX_HEADERS} headers");
            return Err(Error::limit(message));
        }
    }
    Ok(headers)
}

/// The paths that the text of the file `includer` includes in quotes.
fn includes(text: &str, includer: &str) -> Vec<String> {
    items(text)
        .iter()
        .flat_map(Item::local_headers)
        .map(|name| relative_to(includer, name))
        .collect()
}

fn relative_to(includer: &str, name: &str) -> String {
    if name.starts_with('/') {
        return name.to_owned();
    }
    let mut parts: Vec<&str> = includer.split('/').collect();
    parts.pop();
    for part in name.split('/') {
        if part == ".." && parts.last().is_some_and(|last| *last != "..") {
            parts.pop();
        } else if part != "." {
            parts.push(part);
        }
    }
    parts.join("/")
}
