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
        Error::syntax(cause.message()).at(text, cause.span().map_or(0, |span| span.start))
    };
    let header: Header = toml::from_str(text).map_err(placed)?;
    if let Some(other) = header.version.filter(|given| *given.get_ref() != version) {
        let cause = format!(
            "the file has version {}, but this samelang reads {version}",
            other.get_ref()
        );
        return Err(Error::unsupported(cause)
            .at(text, other.span().start)
            .with_help("upgrade samelang"));
    }
    toml::from_str(text).map_err(placed)
}
