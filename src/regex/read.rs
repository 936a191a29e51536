//! Reading a pattern in a version of its engine, and choosing that version for a bare name.

use super::call::Call;
use super::syntax::outline::Outline;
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

/// What is to be read.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) source: &'a str,
    pub(super) flags: &'a str,
    pub(super) call: Option<&'a Call>,
}

impl Text<'_> {
    pub(super) fn parse(self, rules: &Rules, outline: &mut Outline) -> Result<Tree> {
        let Self { source, flags, .. } = self;
        let reading = Reading::Current;
        match self.call {
            Some(call) => call.apply(syntax::parse_bare(source, rules, flags, reading, outline)?),
            None => syntax::parse_outlined(source, rules, flags, reading, outline),
        }
    }
}

pub(super) fn in_version(text: Text, version: Dialect) -> Result<Read> {
    let rules = Rules::new(Version::of(version));
    let tree = text.parse(&rules, &mut Outline::default())?;
    Ok(Read {
        tree,
        version,
        asked: rules.asked(),
    })
}

/// A bare name that lacks some syntax stands for the oldest version that has it.
pub(super) fn as_named(text: Text, dialect: Dialect) -> Result<Read> {
    let mut error = match in_version(text, dialect) {
        Ok(read) => return Ok(read),
        Err(error) => error,
    };
    // What is not supported in the usual version is not quietly read as in another.
    let may_choose = dialect == dialect.family() && error.kind() == ErrorKind::Syntax;
    for version in dialect.family().versions() {
        match in_version(text, version) {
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
