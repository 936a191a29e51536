//! Joining the parts of a terminal into one Python pattern, as Lark joins them.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::library;
use super::literal::{Literal, escaped};
use super::tree::{Definition, Node};
use crate::error::{Error, Result};
use crate::grammar::model::shape::{Token, TokenKind};
use crate::grammar::model::{Count, Regex};
use crate::grammar::read::cursor::MAX_DEPTH;

/// A bound on what terminals within terminals may grow to.
const MAX_PATTERN_BYTES: usize = 1 << 20;

/// A terminal, or a part of one.
#[derive(Clone)]
pub(super) struct Piece {
    /// The pattern, with its flags spelled out.
    pub(super) source: String,
    /// Its text, if it is just one string.
    literal: Option<String>,
    flags: String,
    /// The length that Lark sorts by: that of its own pattern without the flags, or of the string.
    length: usize,
    /// What it adds to the length of a pattern that it is a part of.
    full_length: usize,
}

impl Piece {
    fn pattern(source: String, length: usize, flags: &str) -> Self {
        Self {
            source,
            literal: None,
            flags: flags.to_owned(),
            length,
            full_length: length + "(?i:)".len() * flags.len(),
        }
    }

    fn of_literal(literal: &Literal) -> Self {
        let mut source = if literal.is_pattern {
            literal.value.clone()
        } else {
            escaped(&literal.value)
        };
        // A terminal of Lark's own modules is written `module.NAME`.
        let mut length = source.chars().count();
        if let Some((module, name)) = literal.written.split_once('.')
            && let Some(built_in) = library::terminal(module, name)
        {
            length = built_in.length;
        }
        for flag in literal.flags.chars() {
            source = format!("(?{flag}:{source})");
        }
        let mut piece = Self::pattern(source, length, &literal.flags);
        if !literal.is_pattern {
            piece.literal = Some(literal.value.clone());
            piece.length = literal.value.chars().count();
        }
        piece
    }

    /// Lark puts no brackets around the parts, so `/a|b/ "c"` is `a|bc`.
    fn sequence(pieces: Vec<Self>) -> Self {
        let source = pieces.iter().map(|piece| &*piece.source).collect();
        Self::pattern(source, total_length(&pieces), "")
    }

    /// Lark tries first the choices that can match the most, then those that must match the most,
    /// and then those with the longest patterns.
    fn choice(pieces: Vec<Self>) -> Result<Self> {
        let bars_and_bracket = pieces.len();
        let length = "(?:".len() + total_length(&pieces) + bars_and_bracket;
        let mut ranked = Vec::new();
        for piece in pieces {
            let Regex { source, tree } = Regex::python(piece.source)?;
            let (least, most) = tree.root.width();
            let rank = Reverse((most.unwrap_or(u64::MAX), least, piece.length));
            ranked.push((rank, source));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let sources: Vec<String> = ranked.into_iter().map(|(_, source)| source).collect();
        Ok(Self::pattern(
            format!("(?:{})", sources.join("|")),
            length,
            "",
        ))
    }

    fn repeat(self, count: Count) -> Self {
        let operator = match (count.min, count.max) {
            (0, None) => "*".to_owned(),
            (_, None) => "+".to_owned(),
            (0, Some(1)) => "?".to_owned(),
            (min, Some(max)) if min == max => format!("{{{min}}}"),
            (min, Some(max)) => format!("{{{min},{max}}}"),
        };
        let length = self.full_length + "(?:)".len() + operator.len();
        Self::pattern(
            format!("(?:{}){operator}", self.source),
            length,
            &self.flags,
        )
    }

    /// The terminal as the parser generator sees it, with no name and no priority.
    pub(super) fn into_token(self) -> Token {
        let delimiter = if self.literal.is_some() { '"' } else { '/' };
        Token {
            written: format!("{delimiter}{}{delimiter}", self.source),
            name: None,
            literal: self.literal,
            priority: 0,
            kind: TokenKind::Lark {
                length: self.length,
                flags: self.flags,
            },
        }
    }
}

fn total_length(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.full_length).sum()
}

pub(super) struct Joiner<'a> {
    by_name: &'a HashMap<&'a str, &'a Definition>,
    /// Each named terminal so far, unless a part of it is not known.
    known: HashMap<String, Option<Piece>>,
    depth: usize,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(by_name: &'a HashMap<&'a str, &'a Definition>) -> Self {
        Self {
            by_name,
            known: HashMap::new(),
            depth: 0,
        }
    }

    /// Nothing if a part is not known.
    pub(super) fn piece(&mut self, node: &Node) -> Result<Option<Piece>> {
        self.depth += 1;
        if self.depth > 2 * MAX_DEPTH {
            return Err(Error::syntax(
                "a terminal is made of itself, or nests too deeply",
            ));
        }
        let piece = self.join(node)?;
        self.depth -= 1;
        if let Some(piece) = &piece
            && piece.source.len() > MAX_PATTERN_BYTES
        {
            return Err(Error::limit("the terminal is too large"));
        }
        Ok(piece)
    }

    fn join(&mut self, node: &Node) -> Result<Option<Piece>> {
        match node {
            Node::Literal(literal) => Ok(Some(Piece::of_literal(literal))),
            Node::Name(name) => self.named(name),
            Node::Seq(items) => Ok(self.pieces(items)?.map(Piece::sequence)),
            Node::Alt(choices) => self.pieces(choices)?.map(Piece::choice).transpose(),
            Node::Repeat(body, count) => Ok(self.piece(body)?.map(|piece| piece.repeat(*count))),
            Node::Template(..) | Node::Group(..) => {
                Err(Error::syntax("a terminal cannot use a rule or a template"))
            }
        }
    }

    /// Nothing if any of them is not known.
    fn pieces(&mut self, nodes: &[Node]) -> Result<Option<Vec<Piece>>> {
        nodes.iter().map(|node| self.piece(node)).collect()
    }

    fn named(&mut self, name: &str) -> Result<Option<Piece>> {
        if let Some(known) = self.known.get(name) {
            return Ok(known.clone());
        }
        let definition = self.by_name.get(name);
        let Some(body) = definition.and_then(|definition| definition.body.as_ref()) else {
            return Ok(None);
        };
        let piece = self.piece(body)?;
        self.known.insert(name.to_owned(), piece.clone());
        Ok(piece)
    }
}
