//! A layout that the instructor spells out, such as `{section}/{student}/{question}`.

use crate::error::{Error, Result};
use crate::text::quote;

/// The most ways to cut one name that are tried.
const MAX_TRIES: usize = 20_000;

#[derive(Clone, Debug)]
pub(in crate::grade) struct Pattern {
    pub(super) source: String,
    pub(super) parts: Vec<Part>,
}

/// What stands between two slashes.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Part {
    /// `**`.
    AnyFolders,
    Name(Vec<Piece>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Text(String),
    Student,
    Question,
    Section,
    /// `*`.
    Any,
}

/// What the placeholders of one part stand for in one name.
#[derive(Clone, Copy, Default)]
pub(super) struct Captures<'a> {
    pub(super) student: Option<&'a str>,
    pub(super) question: Option<&'a str>,
    pub(super) section: Option<&'a str>,
}

impl Pattern {
    pub(in crate::grade) fn parse(source: &str) -> Result<Self> {
        let failure = |cause: &str| {
            Error::usage(format!("the layout {} {cause}", quote(source))).with_help(
                "write a path with {student}, and perhaps {question}, {section}, * and **",
            )
        };
        let mut parts = Vec::new();
        for part in source.split('/').filter(|part| !matches!(*part, "" | ".")) {
            if part == "**" {
                parts.push(Part::AnyFolders);
            } else {
                parts.push(Part::Name(pieces(part).map_err(|cause| failure(&cause))?));
            }
        }
        // A pattern only has to fit the beginning of a path.
        if parts.last() == Some(&Part::AnyFolders) {
            parts.pop();
        }
        if source.matches("{student}").count() != 1 {
            return Err(failure("must have {student} once"));
        }
        if parts
            .iter()
            .filter(|&part| *part == Part::AnyFolders)
            .count()
            > 1
        {
            return Err(failure("has more than one **"));
        }
        let source = source.to_owned();
        Ok(Self { source, parts })
    }
}

impl Part {
    pub(super) fn has(&self, piece: &Piece) -> bool {
        matches!(self, Self::Name(pieces) if pieces.contains(piece))
    }
}

/// Fails with the rest of a sentence about the pattern.
fn pieces(mut part: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::new();
    while !part.is_empty() {
        let length = match part.find(['{', '*']) {
            Some(0) if part.starts_with('*') => 1,
            Some(0) => part.find('}').map_or(part.len(), |end| end + 1),
            Some(start) => start,
            None => part.len(),
        };
        let (text, rest) = part.split_at(length);
        pieces.push(match text {
            "*" => Piece::Any,
            "{student}" => Piece::Student,
            "{question}" => Piece::Question,
            "{section}" => Piece::Section,
            _ if text.contains(['{', '}']) => {
                return Err(format!("has {}, which is no placeholder", quote(text)));
            }
            _ => Piece::Text(text.to_owned()),
        });
        part = rest;
    }
    Ok(pieces)
}

/// Every way in which a name fits the pieces. A placeholder takes at least one character.
pub(super) fn fits<'a>(pieces: &[Piece], name: &'a str) -> Vec<Captures<'a>> {
    let mut found = Vec::new();
    let mut waiting = vec![(pieces, name, Captures::default())];
    for _ in 0..MAX_TRIES {
        let Some((pieces, rest, captures)) = waiting.pop() else {
            break;
        };
        let Some((piece, later)) = pieces.split_first() else {
            if rest.is_empty() {
                found.push(captures);
            }
            continue;
        };
        if let Piece::Text(text) = piece {
            if let Some((start, after)) = rest.split_at_checked(text.len())
                && start.eq_ignore_ascii_case(text)
            {
                waiting.push((later, after, captures));
            }
            continue;
        }
        let shortest = match piece {
            _ if later.is_empty() && !rest.is_empty() => rest.len(),
            Piece::Any => 0,
            _ => 1,
        };
        for end in (shortest..=rest.len()).filter(|&end| rest.is_char_boundary(end)) {
            let mut captures = captures;
            match piece {
                Piece::Student => captures.student = Some(&rest[..end]),
                Piece::Question => captures.question = Some(&rest[..end]),
                Piece::Section => captures.section = Some(&rest[..end]),
                Piece::Text(_) | Piece::Any => {}
            }
            waiting.push((later, &rest[end..], captures));
        }
    }
    found
}
