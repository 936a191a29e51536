//! Reading a pattern in a version of its engine, and choosing that version for a bare name.

use super::syntax::versions::{Asked, Rules, Version};
use super::syntax::{self, Reading};
use super::tree::Tree;
use crate::error::{Error, ErrorKind, Result};
use crate::question::Dialect;

/// A pattern as one version reads it.
#[derive(Debug)]
pub(super) struct Read {
    pub(super) tree: Tree,
    /// A bare name here stands for its own row in the table of versions.
    pub(super) version: Dialect,
    pub(super) asked: Asked,
}

pub(super) fn in_version(source: &str, version: Dialect, flags: &str) -> Result<Read> {
    let rules = Rules::new(Version::of(version));
    let tree = syntax::parse_as_written(source, &rules, flags, Reading::Current)?;
    Ok(Read {
        tree,
        version,
        asked: rules.asked(),
    })
}

/// A bare name that lacks some syntax stands for the oldest version that has it.
pub(super) fn as_named(source: &str, dialect: Dialect, flags: &str) -> Result<Read> {
    let mut error = match in_version(source, dialect, flags) {
        Ok(read) => return Ok(read),
        Err(error) => error,
    };
    // What is not supported in the usual version is not quietly read as in another.
    let may_choose = dialect == dialect.family() && error.kind() == ErrorKind::Syntax;
    for version in dialect.family().versions() {
        match in_version(source, version, flags) {
            Ok(read) if may_choose => return Ok(read),
            Ok(_) => return Err(with_hint(error, version)),
            // The latest version knows the most syntax, so its complaint is the one to mend.
            Err(later) if may_choose => error = later,
            Err(_) => {}
        }
    }
    Err(error)
}

fn with_hint(error: Error, version: Dialect) -> Error {
    if error.help().is_some() {
        return error;
    }
    error.with_help(format!("{version} accepts this pattern"))
}
