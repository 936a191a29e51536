//! The tokens of DOT.

use std::borrow::Cow;

use crate::error::{Error, Result};

/// A name or a value, which DOT's grammar calls an ID.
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
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Id(Id<'a>),
    Arrow,
    Punctuation(char),
    End,
}

/// It stands on one token. Each `take` method moves past that if it is of the wanted kind.
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub(super) token: Token<'a>,
    /// Where the token begins and ends.
    pub(super) offset: usize,
    end: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut lexer = Self {
            text,
            token: Token::End,
            offset: 0,
            end: 0,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// A syntax error at the token.
    pub(super) fn error(&self, message: &str) -> Error {
        Error::syntax(message).at(self.text, self.offset)
    }

    pub(super) fn take_keyword(&mut self, keyword: &str) -> Result<bool> {
        let is_keyword =
            matches!(self.token, Token::Id(Id::Bare(word)) if word.eq_ignore_ascii_case(keyword));
        self.take_if(is_keyword)
    }

    pub(super) fn take(&mut self, punctuation: char) -> Result<bool> {
        self.take_if(self.token == Token::Punctuation(punctuation))
    }

    pub(super) fn take_arrow(&mut self) -> Result<bool> {
        self.take_if(self.token == Token::Arrow)
    }

    fn take_if(&mut self, is_wanted: bool) -> Result<bool> {
        if is_wanted {
            self.advance()?;
        }
        Ok(is_wanted)
    }

    /// Takes a name or a value. Quoted parts may be joined by `+`.
    pub(super) fn take_id(&mut self) -> Result<Option<Id<'a>>> {
        let Token::Id(mut id) = self.token.clone() else {
            return Ok(None);
        };
        self.advance()?;
        while let Id::Quoted(text) = &mut id
            && self.take('+')?
        {
            let Token::Id(Id::Quoted(more)) = &self.token else {
                return Err(self.error("expected a quoted string"));
            };
            text.to_mut().push_str(more);
            self.advance()?;
        }
        Ok(Some(id))
    }

    /// Takes a name or a value, or fails with `message`.
    pub(super) fn require_id(&mut self, message: &str) -> Result<Id<'a>> {
        self.take_id()?.ok_or_else(|| self.error(message))
    }

    fn advance(&mut self) -> Result<()> {
        let rest = self.skip_spaces_and_comments()?;
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('-') if rest.starts_with("->") => (Token::Arrow, 2),
            Some('-') if rest.starts_with("--") => {
                return Err(self.error("this edge has no direction; use `digraph` and ->"));
            }
            Some('"') => {
                let inner = quoted(rest).ok_or_else(|| self.error("the string is not closed"))?;
                (Token::Id(Id::Quoted(unescape(inner))), inner.len() + 2)
            }
            Some('<') => {
                let inner = html(rest).ok_or_else(|| self.error("the HTML label is not closed"))?;
                (Token::Id(Id::Html(inner)), inner.len() + 2)
            }
            // A minus may begin a number.
            Some(first) if is_name_char(first) || first == '-' => {
                let after = rest[first.len_utf8()..].trim_start_matches(is_name_char);
                let name = &rest[..rest.len() - after.len()];
                (Token::Id(Id::Bare(name)), name.len())
            }
            Some(other) => (Token::Punctuation(other), other.len_utf8()),
        };
        self.token = token;
        self.end = self.offset + length;
        Ok(())
    }

    /// Moves `offset` to the next token, and returns the text from there on.
    fn skip_spaces_and_comments(&mut self) -> Result<&'a str> {
        let mut rest = &self.text[self.end..];
        loop {
            rest = rest.trim_start();
            self.offset = self.text.len() - rest.len();
            if rest.starts_with("//") || rest.starts_with('#') {
                rest = rest.split_once('\n').map_or("", |(_, after)| after);
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some((_, after)) = comment.split_once("*/") else {
                    return Err(self.error("the comment is not closed"));
                };
                rest = after;
            } else {
                return Ok(rest);
            }
        }
    }
}

fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '.'
    } else {
        !c.is_whitespace()
    }
}

/// What stands inside the double quotes that `text` opens with.
fn quoted(text: &str) -> Option<&str> {
    let mut offset = 1;
    loop {
        match text.as_bytes().get(offset)? {
            b'"' => return Some(&text[1..offset]),
            b'\\' => offset += 2,
            _ => offset += 1,
        }
    }
}

/// Undoes `\"`, and joins lines that end in a backslash.
fn unescape(quoted: &str) -> Cow<'_, str> {
    if quoted.contains('\\') {
        quoted.replace("\\\"", "\"").replace("\\\n", "").into()
    } else {
        quoted.into()
    }
}

/// What stands inside the angle brackets that `text` opens with. They nest.
fn html(text: &str) -> Option<&str> {
    let mut depth = 0_usize;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if depth == 1 => return Some(&text[1..offset]),
            b'>' => depth -= 1,
            _ => {}
        }
    }
    None
}
