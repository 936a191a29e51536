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
    /// The offset of the next character, in bytes.
    pub(super) at: usize,
    /// How many brackets are open.
    depth: usize,
    /// Where lines were last counted, so that a file is counted through only once.
    counted: LineMark,
}

/// An offset and its line.
#[derive(Clone, Copy)]
struct LineMark {
    offset: usize,
    line: usize,
}

impl LineMark {
    const START: Self = Self { offset: 0, line: 1 };
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            depth: 0,
            counted: LineMark::START,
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

    pub(super) fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// Whether a line break is next, or the end of the text.
    pub(super) fn is_at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Moves past the next character, unless the line ends here.
    pub(super) fn next_on_line(&mut self) -> Option<char> {
        if self.is_at_line_end() {
            return None;
        }
        self.next()
    }

    pub(super) fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    /// Moves past `prefix` if it is next, and says whether it was.
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let seen = self.sees(prefix);
        if seen {
            self.at += prefix.len();
        }
        seen
    }

    /// Moves past the `-` of a range in a class. One before the closing `]` stands for itself.
    pub(super) fn eat_range_dash(&mut self) -> bool {
        !self.sees("-]") && self.eat("-")
    }

    /// Moves past a `*`, `+` or `?` if one is next.
    pub(super) fn eat_operator(&mut self) -> Option<Count> {
        let count = Count::of_operator(self.peek()?)?;
        self.next();
        Some(count)
    }

    pub(super) fn expect(&mut self, prefix: &str) -> Result<()> {
        if !self.eat(prefix) {
            return Err(self.expected(&quote(prefix)));
        }
        Ok(())
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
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
        let start = self.at;
        let digits = self.take_while(|c| c.is_digit(radix));
        if digits.is_empty() {
            return Ok(None);
        }
        match u32::from_str_radix(digits, radix) {
            Ok(number) => Ok(Some(number)),
            Err(_) => Err(self.error_at(start, "the number is too large")),
        }
    }

    /// The value of up to `most` digits, if there is at least one.
    pub(super) fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let candidates = self.rest().chars().take(most);
        let length = candidates.take_while(|c| c.is_digit(radix)).count();
        let value = u32::from_str_radix(&self.rest()[..length], radix).ok()?;
        self.at += length;
        Some(value)
    }

    /// The value of exactly `length` hexadecimal digits.
    pub(super) fn hex_digits(&mut self, length: usize) -> Option<u32> {
        let start = self.at;
        let value = self.digits(16, length)?;
        (self.at - start == length).then_some(value)
    }

    /// The count that is written at `start`, unless its bounds are the wrong way round.
    pub(super) fn count(&self, start: usize, min: u32, max: Option<u32>) -> Result<Count> {
        if let Some(max) = max
            && max < min
        {
            let message = format!("at least {min} and at most {max} is no count");
            return Err(self.error_at(start, message));
        }
        Ok(Count::new(min, max))
    }

    /// `body` under one more postfix operator, unless that nests too deeply.
    pub(super) fn repeated(&self, body: Expr, count: Count) -> Result<Expr> {
        self.within_depth(body.repeat(count))
    }

    /// `expr`, unless it nests too deeply. An operator that follows its operand deepens the tree
    /// without any bracket, and always along the first child.
    pub(super) fn within_depth(&self, expr: Expr) -> Result<Expr> {
        let firsts = std::iter::successors(Some(&expr), |expr| expr.children().first());
        if firsts.count() + self.depth > MAX_DEPTH {
            return Err(self.too_deep());
        }
        Ok(expr)
    }

    /// Goes into a bracket. [`Cursor::leave`] comes out again.
    pub(super) fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.too_deep());
        }
        Ok(())
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The current line, as the source of a rule.
    pub(super) fn source(&mut self) -> Source {
        if self.counted.offset > self.at {
            self.counted = LineMark::START;
        }
        let passed = self.since(self.counted.offset);
        self.counted.line += memchr::memchr_iter(b'\n', passed.as_bytes()).count();
        self.counted.offset = self.at;
        Source::Line(self.counted.line)
    }

    fn too_deep(&self) -> Error {
        Error::limit(format!("the rule nests more than {MAX_DEPTH} levels deep"))
            .at(self.text, self.at)
    }

    pub(super) fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::syntax(message).at(self.text, offset)
    }

    /// A message with its place, on one line.
    pub(super) fn warning_at(&self, offset: usize, message: &str) -> String {
        let shown = self.error_at(offset, message).to_string();
        shown.lines().next().unwrap_or_default().to_owned()
    }

    pub(super) fn defined_twice(&self, offset: usize, name: &str) -> Error {
        self.error_at(offset, format!("{} is defined twice", quote(name)))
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
