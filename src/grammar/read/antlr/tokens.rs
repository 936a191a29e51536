//! The tokens of an ANTLR file.

use crate::error::Result;
use crate::grammar::model::Count;
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

pub(super) const BRACES: [&str; 2] = ["{", "}"];
pub(super) const BRACKETS: [&str; 2] = ["[", "]"];

/// Every step leaves the cursor on the next token.
pub(super) struct Tokens<'a> {
    pub(super) cursor: Cursor<'a>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        cursor.skip_blanks()?;
        Ok(Self { cursor })
    }

    pub(super) fn sees(&self, token: &str) -> bool {
        self.cursor.sees(token)
    }

    pub(super) fn sees_name(&self) -> bool {
        self.cursor.peek().is_some_and(in_identifier)
    }

    /// Takes a step of the cursor, and then moves on to the next token.
    pub(super) fn read<T>(&mut self, step: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
        let value = step(&mut self.cursor)?;
        self.cursor.skip_blanks()?;
        Ok(value)
    }

    pub(super) fn eat(&mut self, token: &str) -> Result<bool> {
        self.read(|cursor| Ok(cursor.eat(token)))
    }

    pub(super) fn eat_keyword(&mut self, word: &str) -> Result<bool> {
        let next_word = self.cursor.clone().take_while(in_identifier);
        Ok(next_word == word && self.eat(word)?)
    }

    pub(super) fn eat_operator(&mut self) -> Result<Option<Count>> {
        self.read(|cursor| Ok(cursor.eat_operator()))
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<()> {
        self.read(|cursor| cursor.expect(token))
    }

    pub(super) fn name(&mut self) -> Result<&'a str> {
        if !self.sees_name() {
            return Err(self.cursor.expected("a name"));
        }
        self.read(|cursor| Ok(cursor.take_while(in_identifier)))
    }

    /// The text between the bracket that is next and its partner.
    pub(super) fn block(&mut self, brackets: [&str; 2]) -> Result<&'a str> {
        self.read(|cursor| code::block(cursor, brackets))
    }

    /// The name and the code of `@name {...}` or `@scope::name {...}`, after the `@`.
    pub(super) fn named_action(&mut self) -> Result<(String, &'a str)> {
        let mut name = self.name()?.to_owned();
        if self.eat("::")? {
            name = format!("{name}::{}", self.name()?);
        }
        Ok((name, self.block(BRACES)?))
    }

    /// Each name and value in the `{ name = value; ... }` that is next.
    pub(super) fn options(&mut self) -> Result<Vec<(&'a str, String)>> {
        let tokens = code::tokens(self.block(BRACES)?);
        let mut options = Vec::new();
        for option in tokens.split(|&token| token == ";") {
            if let [name, _equals, value @ ..] = option
                && !value.is_empty()
            {
                options.push((*name, value.concat().trim_matches('\'').to_owned()));
            }
        }
        Ok(options)
    }
}
