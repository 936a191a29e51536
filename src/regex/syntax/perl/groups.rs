//! Telling apart everything that begins with `(`, and reading the plain and the capturing groups.

use super::lookarounds::Lookaround;
use super::parser::{Parser, Piece};
use super::sequence::Numbering;
use crate::error::Result;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;
use crate::text::quote;

/// The longest name of a group in PCRE, in bytes, before and after [`Change::LongGroupNames`].
const PCRE_SHORT_NAME: usize = 32;
const PCRE_LONG_NAME: usize = 128;

impl<'a> Parser<'a> {
    /// Reads what follows a `(`.
    pub(super) fn group(&mut self, start: usize) -> Result<Piece> {
        let outer_flags = self.flags;
        let piece = self.nested(start, Self::group_of_any_kind)?;
        // Flags that were set inside a group end with it, but `(?i)` acts on the group around it.
        if !matches!(piece, Piece::Directive) {
            self.flags = outer_flags;
        }
        Ok(piece)
    }

    fn group_of_any_kind(&mut self, start: usize) -> Result<Piece> {
        self.skip_spaces_in_java();
        if self.dialect == Pcre && self.is_at_verb() {
            return self.verb(start);
        }
        if self.eat("?") {
            return self.extension(start);
        }
        let node = if self.flags.named_captures_only {
            self.body(start)?
        } else {
            self.capture(start, None)?
        };
        Ok(Piece::Atom(node))
    }

    /// Reads what follows a `(?`. An arm is taken if its opening is next, and passes that opening.
    fn extension(&mut self, start: usize) -> Result<Piece> {
        let dialect = self.dialect;
        let node = match dialect {
            _ if self.eat("=") => self.lookaround(Lookaround::Ahead, start),
            _ if self.eat("!") => self.lookaround(Lookaround::NotAhead, start),
            _ if self.eat("<=") => self.lookaround(Lookaround::Behind, start),
            _ if self.eat("<!") => self.lookaround(Lookaround::NotBehind, start),
            Python | Pcre | Java if self.eat(">") => self.body(start).map(Node::atomic),
            Python | Pcre | Go if self.eat("P<") => self.named_capture('>', start),
            Go if self.peek() == Some('<') && !self.has(Change::NamedGroupWithoutP) => {
                Err(self.error(start, "a named group is written (?P<name>...)"))
            }
            Pcre | Java | Go if self.eat("<") => self.named_capture('>', start),
            Pcre if self.eat("'") => self.named_capture('\'', start),
            Python | Pcre if self.eat("P=") => self.named_reference(')', start),
            Python | Pcre if self.eat("(") => self.conditional(start),
            Pcre if self.eat("|") => self.branches(Numbering::BranchReset, start).map(Node::alt),
            Pcre if self.peek() == Some('[') && self.has(Change::ExtendedClasses) => {
                self.bump();
                self.extended_class()
            }
            Pcre if self.is_at_call() => self.call_in_parentheses(start),
            Pcre if self.eat("C") => {
                // A callout does not change what matches.
                self.until(')', start)?;
                return Ok(Piece::Directive);
            }
            _ => return self.flags_or_plain_group(start),
        };
        node.map(Piece::Atom)
    }

    /// Reads the rest of `(?i)`, `(?i:...)` or `(?:...)`.
    fn flags_or_plain_group(&mut self, start: usize) -> Result<Piece> {
        let has_body = self.inline_flags(start)?;
        if !has_body {
            return Ok(Piece::Directive);
        }
        let mut body = self.body(start)?;
        // Java repeats `(?:(x))` otherwise than `(x)`, so the outer group must still show.
        if matches!(body, Node::Group(..)) {
            body = Node::Concat(vec![body]);
        }
        Ok(Piece::Atom(body))
    }

    /// Reads the alternatives inside a group, and its `)`.
    pub(super) fn branches(&mut self, numbering: Numbering, start: usize) -> Result<Vec<Node>> {
        let branches = self.alternatives(numbering)?;
        if !self.eat(")") {
            let error = self.error(start, "this group is never closed");
            return Err(error.with_help(r"add ), or write \( to match a parenthesis"));
        }
        Ok(branches)
    }

    /// The same, as one node.
    pub(super) fn body(&mut self, start: usize) -> Result<Node> {
        self.branches(Numbering::Consecutive, start).map(Node::alt)
    }

    fn named_capture(&mut self, end_of_name: char, start: usize) -> Result<Node> {
        let name = self.group_name(end_of_name, start)?;
        self.capture(start, Some(name))
    }

    fn capture(&mut self, start: usize, name: Option<&str>) -> Result<Node> {
        self.groups.count += 1;
        let number = self.groups.count;
        if let Some(name) = name {
            // After a branch reset, one number can be given its name again.
            let is_taken = self.groups.named(name).any(|other| other != number);
            if is_taken && !self.flags.duplicate_names && self.dialect != Go {
                return Err(self.error(start, format!("two groups are named {}", quote(name))));
            }
            self.groups.names.push((number, name.to_owned()));
        }
        let body = self.body(start)?;
        self.groups.close(number, &body);
        Ok(Node::Group(number, Box::new(body)))
    }

    /// Reads the name of a group, and the `end` after it.
    pub(super) fn group_name(&mut self, end: char, start: usize) -> Result<&'a str> {
        let name_start = self.at;
        let mut name = self.until(end, start)?;
        if end == '}' {
            name = self.without_padding(name);
        }
        if !self.is_valid_name(name) {
            let message = format!("{} cannot be the name of a group", quote(name));
            return Err(self.error(name_start, message));
        }
        Ok(name)
    }

    fn is_valid_name(&self, name: &str) -> bool {
        let dialect = self.dialect;
        let is_allowed = |c: char| match dialect {
            Java => c.is_ascii_alphanumeric(),
            _ if dialect == Go || self.flags.bytes => c.is_ascii_alphanumeric() || c == '_',
            _ => c.is_alphanumeric() || c == '_',
        };
        !name.is_empty()
            && name.chars().all(is_allowed)
            && (dialect == Go || !name.starts_with(char::is_numeric))
            && (dialect != Pcre
                || name.len() <= PCRE_SHORT_NAME
                || name.len() <= PCRE_LONG_NAME && self.has(Change::LongGroupNames))
    }
}
