//! A position in a grammar's text, with the steps that every reader takes.

use crate::error::{Error, Result};
use crate::grammar::model::{Count, Expr, Source};
use crate::text::quote;

/// How deeply brackets and operators may nest. Walks over a rule's body recurse, so this bounds
/// their stack.
pub(super) const MAX_DEPTH: usize = 100;

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    depth: usize,
    /// An offset and its line, to count on from.
    counted: (usize, usize),
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            depth: 0,
            counted: (0, 1),
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let seen = self.sees(prefix);
        self.at += if seen { prefix.len() } else { 0 };
        seen
    }

    pub(super) fn expect(&mut self, prefix: &str) -> Result<()> {
        if self.eat(prefix) {
            Ok(())
        } else {
            Err(self.expected(&quote(prefix)))
        }
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self
            .rest()
            .find(|c| !wanted(c))
            .unwrap_or(self.rest().len());
        self.since(start)
    }

    /// Moves to the end of the line, before its line break.
    pub(super) fn take_line(&mut self) -> &'a str {
        self.take_while(|c| c != '\n')
    }

    /// Moves past spaces and tabs.
    pub(super) fn skip_spaces(&mut self) {
        self.take_while(|c| c != '\n' && c.is_whitespace());
    }

    /// If `open` is next, moves past the following `close` and returns what lies between.
    pub(super) fn enclosed(&mut self, open: &str, close: &str) -> Result<Option<&'a str>> {
        let Some(rest) = self.rest().strip_prefix(open) else {
            return Ok(None);
        };
        let length = rest
            .find(close)
            .ok_or_else(|| self.unclosed(self.at, open))?;
        self.at += open.len() + length + close.len();
        Ok(Some(&rest[..length]))
    }

    /// Moves past white space and comments in the style of C.
    pub(super) fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take_while(char::is_whitespace);
            if self.sees("//") {
                self.take_line();
            } else if self.enclosed("/*", "*/")?.is_none() {
                return Ok(());
            }
        }
    }

    /// The number that is next, if there is one.
    pub(super) fn number(&mut self, radix: u32) -> Result<Option<u32>> {
        let (start, digits) = (self.at, self.take_while(|c| c.is_digit(radix)));
        let number = (!digits.is_empty())
            .then(|| u32::from_str_radix(digits, radix))
            .transpose();
        number.map_err(|_| self.error_at(start, "the number is too large"))
    }

    /// The value of up to `most` digits.
    pub(super) fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let length = self
            .rest()
            .chars()
            .take(most)
            .take_while(|c| c.is_digit(radix))
            .count();
        let value = u32::from_str_radix(&self.rest()[..length], radix).ok()?;
        self.at += length;
        Some(value)
    }

    pub(super) fn count(&self, start: usize, min: u32, max: Option<u32>) -> Result<Count> {
        match max {
            Some(max) if max < min => Err(self.error_at(
                start,
                format!("at least {min} and at most {max} is no count"),
            )),
            _ => Ok(Count::new(min, max)),
        }
    }

    /// `body` under one more postfix operator, unless that nests too deeply.
    pub(super) fn repeated(&self, body: Expr, count: Count) -> Result<Expr> {
        self.within_depth(body.repeat(count))
    }

    pub(super) fn within_depth(&self, expr: Expr) -> Result<Expr> {
        let firsts = std::iter::successors(Some(&expr), |expr| expr.children().first());
        if firsts.count() + self.depth > MAX_DEPTH {
            Err(self.too_deep())
        } else {
            Ok(expr)
        }
    }

    /// Goes into a bracket. [`Cursor::leave`] comes out again.
    pub(super) fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(self.too_deep())
        } else {
            Ok(())
        }
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The current line, as the source of a rule.
    pub(super) fn source(&mut self) -> Source {
        let (from, line) = if self.counted.0 <= self.at {
            self.counted
        } else {
            (0, 1)
        };
        self.counted = (
            self.at,
            line + memchr::memchr_iter(b'\n', self.since(from).as_bytes()).count(),
        );
        Source::Line(self.counted.1)
    }

    fn too_deep(&self) -> Error {
        Error::limit(format!("the rule nests more than {MAX_DEPTH} levels deep"))
            .at(self.text, self.at)
    }

    pub(super) fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::syntax(message).at(self.text, offset)
    }

    pub(super) fn unclosed(&self, offset: usize, open: &str) -> Error {
        self.error_at(offset, format!("this {open} is never closed"))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some('\n') => "the end of the line".to_owned(),
            Some(c) => quote(c.encode_utf8(&mut [0; 4])),
        };
        self.error_at(self.at, format!("expected {what}, but found {found}"))
    }
}
