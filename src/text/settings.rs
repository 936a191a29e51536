//! The TOML files that users keep: assignments and grammar policies.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::error::{Error, Result};

/// Reads a file whose optional `version` key must be `version`. That is checked first, since a
/// later version may have keys that this one does not know.
pub(crate) fn parse_settings<T: DeserializeOwned>(text: &str, version: i64) -> Result<T> {
    #[derive(Deserialize)]
    struct Header {
        version: Option<Spanned<i64>>,
    }

    let placed = |cause: toml::de::Error| {
        let offset = cause.span().map_or(0, |span| span.start);
        Error::syntax(cause.message()).at(text, offset)
    };
    let header: Header = toml::from_str(text).map_err(placed)?;
    if let Some(given) = header.version
        && *given.get_ref() != version
    {
        let other = given.get_ref();
        let message = format!("the file has version {other}, but this samelang reads {version}");
        let error = Error::unsupported(message).at(text, given.span().start);
        return Err(error.with_help("upgrade samelang"));
    }
    toml::from_str(text).map_err(placed)
}
