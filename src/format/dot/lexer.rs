//! The tokens of DOT.

use std::borrow::Cow;

use crate::error::{Error, Result};

/// A name or a value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Id<'a> {
    Bare(&'a str),
    /// With `\"` undone. Other escapes are left, since they have a meaning only in labels.
    Quoted(Cow<'a, str>),
    Html(&'a str),
}

impl Id<'_> {
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Bare(text) | Self::Html(text) => text,
            Self::Quoted(text) => text,
        }
    }

    pub(super) fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Bare(word) if word.eq_ignore_ascii_case(keyword))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Id(Id<'a>),
    Arrow,
    Mark(char),
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    end: usize,
    /// The current token and its offset.
    pub(super) token: Token<'a>,
    pub(super) offset: usize,
}

/// Whether the text begins as a DOT file does.
pub(in crate::format) fn opens_a_graph(text: &str) -> bool {
    Lexer::new(text)
        .and_then(|mut lexer| lexer.header())
        .is_ok()
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut lexer = Self {
            text,
            end: 0,
            token: Token::End,
            offset: 0,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn error(&self, message: &str) -> Error {
        Error::syntax(message).at(self.text, self.offset)
    }

    /// Reads up to the opening brace, and returns whether the graph is strict, and its name.
    pub(super) fn header(&mut self) -> Result<(bool, String)> {
        let is_strict = self.keyword("strict")?;
        if !self.keyword("digraph")? && !self.keyword("graph")? {
            return Err(self.error("a DOT file begins with `digraph`"));
        }
        let name = self
            .id()?
            .map(|name| name.text().to_owned())
            .unwrap_or_default();
        self.mark('{')?
            .then_some((is_strict, name))
            .ok_or_else(|| self.error("expected {"))
    }

    /// Takes the token if it is this keyword.
    pub(super) fn keyword(&mut self, keyword: &str) -> Result<bool> {
        self.take_if(matches!(&self.token, Token::Id(id) if id.is_keyword(keyword)))
    }

    /// Takes the token if it is this punctuation.
    pub(super) fn mark(&mut self, mark: char) -> Result<bool> {
        self.take_if(self.token == Token::Mark(mark))
    }

    pub(super) fn take_if(&mut self, is_wanted: bool) -> Result<bool> {
        if is_wanted {
            self.advance()?;
        }
        Ok(is_wanted)
    }

    /// Takes the token if it is a name or a value. Quoted parts may be joined by `+`.
    pub(super) fn id(&mut self) -> Result<Option<Id<'a>>> {
        let Token::Id(mut id) = self.token.clone() else {
            return Ok(None);
        };
        self.advance()?;
        while let Id::Quoted(text) = &mut id
            && self.mark('+')?
        {
            let Token::Id(Id::Quoted(more)) = &self.token else {
                return Err(self.error("expected a quoted string"));
            };
            text.to_mut().push_str(more);
            self.advance()?;
        }
        Ok(Some(id))
    }

    fn advance(&mut self) -> Result<()> {
        let mut rest = &self.text[self.end..];
        loop {
            rest = rest.trim_start();
            self.offset = self.text.len() - rest.len();
            if rest.starts_with("//") || rest.starts_with('#') {
                rest = rest.split_once('\n').map_or("", |(_, after)| after);
            } else if let Some(comment) = rest.strip_prefix("/*") {
                rest = comment
                    .split_once("*/")
                    .ok_or_else(|| self.error("the comment is not closed"))?
                    .1;
            } else {
                break;
            }
        }
        let is_name = |c: char| {
            c.is_ascii_alphanumeric()
                || c == '_'
                || c == '.'
                || !(c.is_ascii() || c.is_whitespace())
        };
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('-') if rest.starts_with("->") => (Token::Arrow, 2),
            Some('-') if rest.starts_with("--") => {
                return Err(self.error("this edge has no direction; use `digraph` and ->"));
            }
            Some('"') => {
                let mut is_escaped = false;
                let closes = |byte: u8| {
                    let closes = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    closes
                };
                let inner = &rest[1..1 + rest
                    .bytes()
                    .skip(1)
                    .position(closes)
                    .ok_or_else(|| self.error("the string is not closed"))?];
                let text = if inner.contains('\\') {
                    inner.replace("\\\"", "\"").replace("\\\n", "").into()
                } else {
                    inner.into()
                };
                (Token::Id(Id::Quoted(text)), inner.len() + 2)
            }
            Some('<') => {
                let mut depth = 0;
                let closes = |byte: u8| {
                    depth += isize::from(byte == b'<') - isize::from(byte == b'>');
                    depth == 0
                };
                let end = rest
                    .bytes()
                    .position(closes)
                    .ok_or_else(|| self.error("the HTML label is not closed"))?;
                (Token::Id(Id::Html(&rest[1..end])), end + 1)
            }
            Some(first) if is_name(first) || first == '-' => {
                let end = rest
                    .char_indices()
                    .skip(1)
                    .find(|&(_, c)| !is_name(c))
                    .map_or(rest.len(), |(end, _)| end);
                (Token::Id(Id::Bare(&rest[..end])), end)
            }
            Some(mark) => (Token::Mark(mark), mark.len_utf8()),
        };
        (self.token, self.end) = (token, self.offset + length);
        Ok(())
    }
}
