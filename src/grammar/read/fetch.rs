//! How a reader gets at the other files that a grammar names.

use crate::error::Result;
use crate::text::decode;

/// Fetches a file by its path from the grammar's folder, if it exists.
pub(crate) type Fetch<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// The decoded text of a file, if it exists.
pub(super) fn fetch_text(fetch: Fetch, path: &str) -> Result<Option<String>> {
    let Some(bytes) = fetch(path) else {
        return Ok(None);
    };
    let decoded = decode(&bytes).map_err(|error| error.within(path))?;
    Ok(Some(decoded.text.into_owned()))
}

/// A path up to and including its last `/`.
pub(super) fn folder_of(path: &str) -> &str {
    let end = path.rfind('/').map_or(0, |slash| slash + 1);
    &path[..end]
}
