//! One answer, out of its file. It may be read more than once, to see what else it could mean.

use std::borrow::Cow;

use super::files::{Content, File};
use super::typed::{self, Typed};
use crate::compare::Operand;
use crate::error::Result;
use crate::format::ReadOptions;

pub(super) struct Answer<'a> {
    file: &'a File,
    /// All of the file, or the part of it that answers one question.
    bytes: Cow<'a, [u8]>,
}

impl<'a> Answer<'a> {
    /// Reads the file, unless it has more than `limit` bytes, or an `excerpt` of it is the answer.
    pub(super) fn open(file: &'a File, excerpt: Option<&'a str>, limit: u64) -> Result<Self> {
        let bytes = match excerpt {
            Some(text) => Cow::Borrowed(text.as_bytes()),
            None => file.read(limit)?,
        };
        Ok(Self { file, bytes })
    }

    pub(super) fn read(&self, options: &ReadOptions) -> Result<Typed> {
        let name = self.file.name();
        let operand = match &self.file.content {
            Content::Pattern(pattern) => Operand::pattern_with(pattern, options)?,
            _ if typed::may_be_typed(name) => {
                return typed::read(typed::text_of(&self.bytes)?, name, options);
            }
            _ => Operand::from_bytes(&self.bytes, name, options)?,
        };
        let warnings = Vec::new();
        Ok(Typed::Answer { operand, warnings })
    }
}
