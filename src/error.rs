//! The one error type: what went wrong, where, and how to put it right.

use std::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a program could not be read, written or run.
    Io,
    /// The input is not well formed.
    Syntax,
    /// The input is well formed, but is not something that can be compared, such as a Turing
    /// machine.
    Unsupported,
    /// The request makes no sense, such as a state that the machine does not have.
    Usage,
    /// The input is past a stated limit.
    Limit,
    /// The input is fine, but the work could not be finished within the [`Limits`](crate::Limits).
    Undecided,
}

/// Bad input or bad usage. It prints as `file:line:column: cause`, with the place shown and a fix
/// where one is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// These are boxed, so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    origin: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    /// The offending line: what is before the place, and what is from there on.
    excerpt: Option<(String, String)>,
    help: Option<String>,
}

/// How many characters of the offending line are shown on each side of the place.
const CONTEXT: usize = 60;

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            origin: None,
            line: None,
            column: None,
            excerpt: None,
            help: None,
        }))
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message.into())
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message.into())
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message.into())
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message.into())
    }

    pub(crate) fn undecided(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undecided, message.into())
    }

    /// `action` completes "cannot ...", as in "read the file".
    pub(crate) fn io(action: &str, cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"))
    }

    /// Places the error at a byte offset of `text`, unless it has a place already.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        if self.0.line.is_some() {
            return self;
        }
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let earlier_lines = memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let head = &before[line_start..];
        self.0.line = Some(earlier_lines + 1);
        self.0.column = Some(head.chars().count() + 1);
        self.0.excerpt = Some((context_before(head), context_after(after)));
        self
    }

    /// Places the error at `part`, which is a slice of `text`.
    pub(crate) fn at_part(self, text: &str, part: &str) -> Self {
        match (part.as_ptr() as usize).checked_sub(text.as_ptr() as usize) {
            Some(offset) if offset <= text.len() => self.at(text, offset),
            _ => self,
        }
    }

    /// Moves a place in the part of `text` that begins at `start` to the same place in all of it.
    pub(crate) fn in_whole(mut self, text: &str, start: usize) -> Self {
        let (Some(line), Some(column)) = (self.0.line, self.0.column) else {
            return self;
        };
        let earlier_lines = text[start..].split_inclusive('\n').take(line - 1);
        let line_start = start + earlier_lines.map(str::len).sum::<usize>();
        let before = text[line_start..].chars().take(column - 1);
        let offset = line_start + before.map(char::len_utf8).sum::<usize>();
        self.0.line = None;
        self.at(text, offset)
    }

    /// Places the error on a line, counted from 1, unless it has a place already.
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Names the file or pattern that the error is in, unless one is named already.
    pub(crate) fn within(mut self, origin: impl fmt::Display) -> Self {
        self.0.origin.get_or_insert_with(|| origin.to_string());
        self
    }

    /// Says how to put it right.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without the place or the fix.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file or pattern that the error is in.
    pub fn origin(&self) -> Option<&str> {
        self.0.origin.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// The offending line: what is before the place, and what is from there on.
    pub(crate) fn excerpt(&self) -> Option<&(String, String)> {
        self.0.excerpt.as_ref()
    }

    /// How to put it right.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl std::error::Error for Error {}

/// The last [`CONTEXT`] characters of a text, after a `…` if there are more.
fn context_before(text: &str) -> String {
    match text.char_indices().nth_back(CONTEXT) {
        Some((offset, left_out)) => format!("…{}", &text[offset + left_out.len_utf8()..]),
        None => text.to_owned(),
    }
}

/// The first [`CONTEXT`] characters of a text's first line, before a `…` if there are more.
fn context_after(text: &str) -> String {
    let mut line = text.chars().take_while(|&c| c != '\n');
    let mut shown: String = line.by_ref().take(CONTEXT).collect();
    if line.next().is_some() {
        shown.push('…');
    }
    shown
}
