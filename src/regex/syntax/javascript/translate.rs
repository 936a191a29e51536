//! From Oxc's tree of a JavaScript pattern to a [`Node`]. The `classes` module has the rest.

use std::ops::Range;

use oxc_regular_expression::ast::{
    BoundaryAssertionKind, CapturingGroup, CharacterClassEscapeKind, Disjunction, IgnoreGroup,
    LookAroundAssertion, LookAroundAssertionKind, Quantifier, Term,
};

use super::flags::Flags;
use super::respell::Respelled;
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect;
use crate::regex::syntax::outline::Outline;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;
use crate::regex::tree::unicode::char_class;

/// No string is this long, and engines read such a count as no bound.
const ENDLESS: u64 = i32::MAX as u64;

pub(super) struct Translator<'a> {
    pub(super) pattern: &'a Respelled<'a>,
    pub(super) flags: Flags<'a>,
    /// The number of capture groups so far.
    pub(super) groups: u32,
    /// The groups that have names, in the order of their numbers.
    pub(super) names: Vec<(u32, String)>,
    /// How many ranges the Unicode properties so far hold.
    pub(super) ranges: usize,
    outline: &'a mut Outline,
}

fn line_breaks() -> CharSet {
    char_class("\n\r\u{2028}\u{2029}")
}

impl<'a> Translator<'a> {
    pub(super) fn new(
        pattern: &'a Respelled<'a>,
        flags: Flags<'a>,
        outline: &'a mut Outline,
    ) -> Self {
        Self {
            pattern,
            flags,
            groups: 0,
            names: Vec::new(),
            ranges: 0,
            outline,
        }
    }

    /// Translates the whole pattern.
    pub(super) fn pattern(&mut self, body: &Disjunction) -> Result<Node> {
        let root = self.disjunction(body)?;
        if self.names.is_empty() || !self.pattern.source.contains(r"\k") {
            return Ok(root);
        }
        // A reference may come before its group, so it takes a second pass with all the names.
        self.groups = 0;
        self.ranges = 0;
        *self.outline = self.outline.fresh();
        self.disjunction(body)
    }

    fn disjunction(&mut self, disjunction: &Disjunction) -> Result<Node> {
        let mut branches = Vec::with_capacity(disjunction.body.len());
        for alternative in &disjunction.body {
            let mut parts = Vec::with_capacity(alternative.body.len());
            for term in &alternative.body {
                parts.push(self.term(term)?);
            }
            let end = self.pattern.offset_in_source(alternative.span.end);
            self.outline.note_branch(end, &parts);
            branches.push(Node::concat(parts));
        }
        Ok(Node::alt(branches))
    }

    fn term(&mut self, term: &Term) -> Result<Node> {
        if !self.outline.is_wanted() {
            return self.meaning(term);
        }
        let place = self.place(term);
        let opening = self.outline.open(place.start);
        let node = self.meaning(term)?;
        self.outline.close(opening, place.end, &node);
        Ok(node)
    }

    /// Where a term is in the user's text.
    fn place(&self, term: &Term) -> Range<usize> {
        let span = match term {
            Term::Character(own) => own.span,
            Term::Dot(own) => own.span,
            Term::CharacterClassEscape(own) => own.span,
            Term::UnicodePropertyEscape(own) => own.span,
            Term::CharacterClass(own) => own.span,
            Term::BoundaryAssertion(own) => own.span,
            Term::LookAroundAssertion(own) => own.span,
            Term::Quantifier(own) => own.span,
            Term::CapturingGroup(own) => own.span,
            Term::IgnoreGroup(own) => own.span,
            Term::IndexedReference(own) => own.span,
            Term::NamedReference(own) => own.span,
        };
        let [start, end] = [span.start, span.end].map(|at| self.pattern.offset_in_source(at));
        // The second half of a character has no text of its own, and gets that of the whole.
        let last = self
            .pattern
            .source
            .floor_char_boundary(end.saturating_sub(1));
        start.min(last)..end
    }

    fn meaning(&mut self, term: &Term) -> Result<Node> {
        Ok(match term {
            Term::Character(c) => self.literal(c.value),
            Term::Dot(_) if self.flags.dot_all => Node::any(),
            Term::Dot(_) => Node::set(line_breaks().complement()),
            Term::CharacterClassEscape(escape) => Node::set(self.shorthand(escape.kind)),
            Term::UnicodePropertyEscape(escape) if escape.strings => Node::Opaque {
                feature: "a property of strings",
                text: format!("{:?}{}", self.flags.fold(), escape.name).into(),
            },
            Term::UnicodePropertyEscape(escape) => Node::set(self.property(escape)?),
            Term::CharacterClass(class) => self.class_node(class)?,
            Term::BoundaryAssertion(assertion) => self.assertion(assertion.kind),
            Term::LookAroundAssertion(look) => self.lookaround(look)?,
            Term::Quantifier(repeat) => self.repeat(repeat)?,
            Term::CapturingGroup(group) => self.capture(group)?,
            Term::IgnoreGroup(group) => self.plain_group(group)?,
            Term::IndexedReference(reference) => self.reference(reference.index),
            Term::NamedReference(reference) => self.named_reference(reference.name.as_str()),
        })
    }

    pub(super) fn literal(&self, code: u32) -> Node {
        Node::set(self.flags.folded(CharSet::single(code)))
    }

    fn assertion(&self, kind: BoundaryAssertionKind) -> Node {
        use BoundaryAssertionKind::{Boundary, End, NegativeBoundary, Start};
        match kind {
            Start if self.flags.multiline => Node::line_start(&line_breaks()),
            Start => Node::text_start(),
            End if self.flags.multiline => Node::line_end(&line_breaks()),
            End => Node::text_end(),
            Boundary | NegativeBoundary => {
                let word = Node::set(self.shorthand(CharacterClassEscapeKind::W));
                Node::boundary(word.clone(), word, kind == NegativeBoundary)
            }
        }
    }

    fn lookaround(&mut self, look: &LookAroundAssertion) -> Result<Node> {
        let body = self.disjunction(&look.body)?;
        Ok(match look.kind {
            LookAroundAssertionKind::Lookahead => body.ahead(),
            LookAroundAssertionKind::NegativeLookahead => body.not_ahead(),
            LookAroundAssertionKind::Lookbehind => body.behind(),
            LookAroundAssertionKind::NegativeLookbehind => body.not_behind(),
        })
    }

    fn repeat(&mut self, repeat: &Quantifier) -> Result<Node> {
        let min = repeat.min.min(ENDLESS) as u32;
        let max = match repeat.max {
            Some(max) if max < ENDLESS => Some(max as u32),
            _ => None,
        };
        let body = self.term(&repeat.body)?;
        Ok(body.repeat(min, max, repeat.greedy, Dialect::JavaScript))
    }

    fn capture(&mut self, group: &CapturingGroup) -> Result<Node> {
        self.groups += 1;
        let number = self.groups;
        // On the second pass, every name is listed already.
        let is_new = self.names.last().is_none_or(|&(last, _)| last < number);
        if is_new && let Some(name) = &group.name {
            if self.names.iter().any(|(_, own)| own == name.as_str()) {
                self.require_es2025("two groups have this name", group.span.start)?;
            }
            self.names.push((number, name.to_string()));
        }
        let body = self.disjunction(&group.body)?;
        Ok(Node::Group(number, Box::new(body)))
    }

    fn plain_group(&mut self, group: &IgnoreGroup) -> Result<Node> {
        let outer_flags = self.flags;
        if let Some(modifiers) = &group.modifiers {
            self.require_es2025("a group cannot set flags", group.span.start)?;
            self.flags = outer_flags.modified(modifiers);
        }
        let body = self.disjunction(&group.body)?;
        self.flags = outer_flags;
        Ok(body)
    }

    /// Fails with this message, unless the version has the groups of ECMAScript 2025.
    fn require_es2025(&self, message: &str, at: u32) -> Result<()> {
        if self.flags.rules.has(Change::Es2025Groups) {
            return Ok(());
        }
        Err(Error::syntax(message).at(self.pattern.source, self.pattern.offset_in_source(at)))
    }

    fn reference(&self, group: u32) -> Node {
        Node::Backref {
            group,
            fold: self.flags.fold(),
            or_empty: true,
        }
    }

    /// Of the groups that share a name, at most one has taken part, and the others add nothing.
    fn named_reference(&self, name: &str) -> Node {
        let mut parts = Vec::new();
        for (group, own_name) in &self.names {
            if own_name == name {
                parts.push(self.reference(*group));
            }
        }
        Node::concat(parts)
    }
}
