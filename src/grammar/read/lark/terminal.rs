//! Joining the parts of a terminal into one Python pattern, as Lark joins them.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::library;
use super::syntax::{Definition, Literal, Node};
use crate::error::{Error, Result};
use crate::grammar::model::Regex;
use crate::grammar::read::cursor::MAX_DEPTH;

/// A bound on what terminals within terminals may grow to.
const MAX_PATTERN_BYTES: usize = 1 << 20;

/// Text as a pattern, with the characters escaped that Python's `re.escape` does, since Lark sorts
/// by length.
pub(super) fn escaped(text: &str) -> String {
    let is_special = |c: char| "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c".contains(c);
    text.chars()
        .flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

/// A terminal, or a part of one.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) source: String,
    /// Its text, if it is just one string.
    pub(super) literal: Option<String>,
    pub(super) flags: String,
    /// The length of Lark's own pattern for it, without its flags and with them. Lark sorts by the
    /// first.
    pub(super) length: usize,
    full_length: usize,
}

impl Piece {
    fn pattern(source: String, length: usize, flags: &str) -> Self {
        let full_length = length + "(?i:)".len() * flags.len();
        Self {
            source,
            literal: None,
            flags: flags.to_owned(),
            length,
            full_length,
        }
    }

    fn of_literal(
        Literal {
            value,
            flags,
            is_pattern,
            written,
        }: &Literal,
    ) -> Self {
        let plain = if *is_pattern {
            value.clone()
        } else {
            escaped(value)
        };
        let built_in = written
            .split_once('.')
            .and_then(|(module, name)| library::pattern(module, name));
        let length = built_in.map_or(plain.chars().count(), |(_, length)| length);
        let piece = Self::pattern(
            flags
                .chars()
                .fold(plain, |inner, flag| format!("(?{flag}:{inner})")),
            length,
            flags,
        );
        if *is_pattern {
            piece
        } else {
            Self {
                literal: Some(value.clone()),
                length: value.chars().count(),
                ..piece
            }
        }
    }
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
        match piece {
            Some(piece) if piece.source.len() > MAX_PATTERN_BYTES => {
                Err(Error::limit("the terminal is too large"))
            }
            piece => Ok(piece),
        }
    }

    fn join(&mut self, node: &Node) -> Result<Option<Piece>> {
        let mut all = |nodes: &[Node]| {
            nodes
                .iter()
                .map(|node| self.piece(node))
                .collect::<Result<Option<Vec<_>>>>()
        };
        let total = |pieces: &[Piece]| pieces.iter().map(|piece| piece.full_length).sum::<usize>();
        Ok(match node {
            Node::Literal(literal) => Some(Piece::of_literal(literal)),
            Node::Name(name) => {
                if !self.known.contains_key(name)
                    && let Some(Definition {
                        body: Some(body), ..
                    }) = self.by_name.get(&**name)
                {
                    let piece = self.piece(body)?;
                    self.known.insert(name.clone(), piece);
                }
                self.known.get(name).cloned().flatten()
            }
            Node::Template(..) | Node::Group(..) => {
                return Err(Error::syntax("a terminal cannot use a rule or a template"));
            }
            Node::Seq(items) => all(items)?.map(|pieces| {
                Piece::pattern(
                    pieces.iter().map(|piece| &*piece.source).collect(),
                    total(&pieces),
                    "",
                )
            }),
            Node::Alt(choices) => {
                let Some(pieces) = all(choices)? else {
                    return Ok(None);
                };
                let length = total(&pieces) + pieces.len() + "(?:".len();
                let mut keyed = Vec::new();
                for piece in pieces {
                    let Regex { source, tree } = Regex::python(piece.source)?;
                    let (least, most) = tree.root.width();
                    keyed.push((
                        Reverse((most.unwrap_or(u64::MAX), least, piece.length)),
                        source,
                    ));
                }
                keyed.sort_by_key(|choice| choice.0);
                let sources: Vec<String> = keyed.into_iter().map(|choice| choice.1).collect();
                Some(Piece::pattern(
                    format!("(?:{})", sources.join("|")),
                    length,
                    "",
                ))
            }
            Node::Repeat(body, count) => self.piece(body)?.map(|piece| {
                let operator = match (count.min, count.max) {
                    (0, None) => "*".to_owned(),
                    (_, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (min, Some(max)) if min == max => format!("{{{min}}}"),
                    (min, Some(max)) => format!("{{{min},{max}}}"),
                };
                let length = piece.full_length + "(?:)".len() + operator.len();
                Piece::pattern(
                    format!("(?:{}){operator}", piece.source),
                    length,
                    &piece.flags,
                )
            }),
        })
    }
}
