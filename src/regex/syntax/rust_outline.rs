//! The [`Outline`] of a pattern of the `regex` crate.
//!
//! The tree that [`rust`](super::rust) translates has no places, and has its literals joined and
//! its choices factored. So this builds one of the same meaning from the syntax as it was written,
//! and has the crate translate only the atoms.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, Flag, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;

use super::outline::Outline;
use super::rust::translate;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::tree::{MAX_NESTING, Node, Tree, Units};

const FLAGS: [(char, Flag); 6] = [
    ('i', Flag::CaseInsensitive),
    ('m', Flag::MultiLine),
    ('s', Flag::DotMatchesNewLine),
    ('U', Flag::SwapGreed),
    ('R', Flag::CRLF),
    ('u', Flag::Unicode),
];

/// The pattern must have been read without an error before.
pub(super) fn parse(source: &str, letters: &str, outline: &mut Outline) -> Result<Tree> {
    let syntax = ParserBuilder::new()
        .nest_limit(MAX_NESTING as u32)
        .ignore_whitespace(letters.contains('x'))
        .build()
        .parse(source)
        .map_err(|error| Error::syntax(error.kind().to_string()))?;
    let mut reader = Reader {
        source,
        flags: FLAGS.map(|(letter, _)| letter == 'u' || letters.contains(letter)),
        names: Vec::new(),
        outline,
    };
    let root = reader.node(&syntax)?;
    Ok(Tree {
        names: reader.names,
        units: Units::Scalars,
        ..Tree::plain(root, Dialect::Rust)
    })
}

struct Reader<'a> {
    source: &'a str,
    /// Whether each of [`FLAGS`] is in force.
    flags: [bool; FLAGS.len()],
    names: Vec<(u32, String)>,
    outline: &'a mut Outline,
}

impl Reader<'_> {
    fn node(&mut self, syntax: &Ast) -> Result<Node> {
        let span = syntax.span();
        let opening = self.outline.open(span.start.offset);
        let node = match syntax {
            Ast::Concat(sequence) => return self.sequence(&sequence.asts, span.end.offset),
            Ast::Flags(_) => return self.sequence(std::slice::from_ref(syntax), span.end.offset),
            Ast::Alternation(choice) => {
                let branches = choice.asts.iter().map(|branch| self.node(branch));
                return Ok(Node::Alt(branches.collect::<Result<_>>()?));
            }
            Ast::Repetition(repeat) => self.repeat(repeat)?,
            Ast::Group(group) => self.group(group)?,
            _ => self.atom(syntax)?,
        };
        // Under `x`, the span of an escape or a count takes in the spaces after it.
        let text = &self.source[span.start.offset..span.end.offset];
        let length = match text.trim_end() {
            "" | r"\" => text.len(),
            trimmed => trimmed.len(),
        };
        self.outline
            .close(opening, span.start.offset + length, &node);
        Ok(node)
    }

    fn sequence(&mut self, items: &[Ast], end: usize) -> Result<Node> {
        let mut parts = Vec::new();
        for item in items {
            match item {
                Ast::Flags(change) => self.apply(&change.flags),
                _ => parts.push(self.node(item)?),
            }
        }
        self.outline.note_branch(end, &parts);
        Ok(Node::concat(parts))
    }

    fn repeat(&mut self, repeat: &ast::Repetition) -> Result<Node> {
        let (min, max) = match repeat.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        let greedy = repeat.greedy != self.has(Flag::SwapGreed);
        let body = self.node(&repeat.ast)?;
        Ok(body.repeat(min, max, greedy, Dialect::Rust))
    }

    fn group(&mut self, group: &ast::Group) -> Result<Node> {
        let outer_flags = self.flags;
        match &group.kind {
            GroupKind::NonCapturing(change) => self.apply(change),
            GroupKind::CaptureName { name, .. } => self.names.push((name.index, name.name.clone())),
            GroupKind::CaptureIndex(_) => {}
        }
        let body = self.node(&group.ast)?;
        self.flags = outer_flags;
        Ok(match group.capture_index() {
            Some(number) => Node::Group(number, Box::new(body)),
            None => body,
        })
    }

    fn atom(&self, syntax: &Ast) -> Result<Node> {
        let meaning = TranslatorBuilder::new()
            .case_insensitive(self.has(Flag::CaseInsensitive))
            .multi_line(self.has(Flag::MultiLine))
            .dot_matches_new_line(self.has(Flag::DotMatchesNewLine))
            .crlf(self.has(Flag::CRLF))
            .unicode(self.has(Flag::Unicode))
            .build()
            .translate(self.source, syntax)
            .map_err(|error| Error::syntax(error.kind().to_string()))?;
        Ok(translate(&meaning, &mut Vec::new()))
    }

    fn has(&self, flag: Flag) -> bool {
        std::iter::zip(FLAGS, self.flags).any(|((_, own), is_on)| own == flag && is_on)
    }

    fn apply(&mut self, change: &ast::Flags) {
        for ((_, flag), is_on) in FLAGS.into_iter().zip(&mut self.flags) {
            *is_on = change.flag_state(flag).unwrap_or(*is_on);
        }
    }
}
