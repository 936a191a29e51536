//! Classes in square brackets.

use super::escapes::{ClassAtom, Place, VERTICAL_TAB};
use super::flags::Flags;
use super::named;
use super::parser::{Parser, Piece};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;
use crate::regex::tree::fold::Fold;
use crate::text::quote;

/// How far, in bytes, the end of a `[:name:]` is looked for. The bound keeps parsing linear.
const POSIX_LOOKAHEAD: usize = 1_000;

/// The members of a class so far, or of one operand of Java's `&&`.
#[derive(Default)]
struct Members {
    /// Characters and ranges, whose case is still to be folded.
    unfolded: Vec<(u32, u32)>,
    /// The ranges of named and nested classes, which are taken as they are.
    folded: Vec<(u32, u32)>,
    /// Whether there is a negated ASCII class, such as `\W`.
    has_negated_class: bool,
}

impl Members {
    fn add_char(&mut self, code: u32) {
        self.unfolded.push((code, code));
    }

    fn into_set(self, flags: &Flags) -> CharSet {
        let written = flags.folded(CharSet::from_ranges(self.unfolded));
        written.union(&CharSet::from_ranges(self.folded))
    }
}

/// Where in a class an atom stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    StartOfMember,
    EndOfRange,
}

impl<'a> Parser<'a> {
    /// Reads what follows a `[` outside a class.
    pub(super) fn bracket(&mut self, start: usize) -> Result<Piece> {
        if self.dialect == Pcre {
            if let Some(edge) = self.word_edge() {
                return Ok(Piece::Anchor(edge));
            }
            if self.posix_name(start).is_some() {
                let error = self.error(start, "a POSIX class can only stand inside a class");
                return Err(error.with_help("write it as in [[:alpha:]]"));
            }
        }
        Ok(Piece::Atom(Node::set(self.class(start)?)))
    }

    /// Reads the rest of PCRE's `[[:<:]]` or `[[:>:]]`, if that is next.
    fn word_edge(&mut self) -> Option<Node> {
        let flags = self.flags;
        let word = || Node::set(named::shorthand('w', &flags));
        if self.eat("[:<:]]") {
            Some(word().not_behind().then(word().ahead()))
        } else if self.eat("[:>:]]") {
            Some(word().behind().then(word().not_ahead()))
        } else {
            None
        }
    }

    /// Reads what follows a `[`, up to and with its `]`.
    pub(super) fn class(&mut self, start: usize) -> Result<CharSet> {
        if self.dialect == Pcre {
            self.skip_ignored_in_class();
        }
        let negated = self.eat_syntax("^");

        // Java's `&&` splits a class into operands. Elsewhere there is only one.
        let mut intersection: Option<CharSet> = None;
        let mut operand: Option<Members> = None;
        // A `]` that comes first is a member.
        let mut is_first = true;
        loop {
            self.skip_ignored_in_class();
            let at = self.at;
            let ends_class = !is_first && self.eat_syntax("]");
            let ends_operand = ends_class || self.dialect == Java && self.eat_syntax("&&");
            if !ends_operand {
                self.member(operand.get_or_insert_default(), start)?;
            } else if let Some(members) = operand.take() {
                let mut set = members.into_set(&self.flags);
                if let Some(earlier) = &intersection {
                    set = earlier.intersect(&set);
                }
                if ends_class {
                    return Ok(if negated { set.complement() } else { set });
                }
                intersection = Some(set);
            } else if !is_first || self.rest().starts_with([']', '&']) {
                // The only empty operand that is understood is the first, as in `[&&a]`.
                return Err(self.unsupported(at, "an && with nothing on one side"));
            }
            is_first = false;
        }
    }

    pub(super) fn skip_ignored_in_class(&mut self) {
        match self.dialect {
            Pcre => while self.skip_quote_mark() || self.skip_space_under_xx() {},
            Java => while self.skip_quote_mark() || self.skip_space() {},
            _ => {}
        }
    }

    fn skip_space_under_xx(&mut self) -> bool {
        self.flags.verbose_classes && (self.eat_syntax(" ") || self.eat_syntax("\t"))
    }

    /// Reads a character, a range or a class, inside the class that began at `class_start`.
    fn member(&mut self, members: &mut Members, class_start: usize) -> Result<()> {
        let start = self.at;
        let atom = self.class_atom(Position::StartOfMember, class_start)?;
        self.skip_ignored_in_class();
        let begins_range = self.is_at_range_dash();
        match atom {
            // Java and Go take the dash for a member.
            ClassAtom::Class(_) if begins_range && matches!(self.dialect, Python | Pcre) => {
                Err(self.not_a_range(start))
            }
            ClassAtom::Class(set) => self.add_class(members, &set, start),
            ClassAtom::Char(low) if begins_range => self.range(members, low, start, class_start),
            ClassAtom::Char(code) => {
                self.note_sharp_s(code);
                members.add_char(code);
                Ok(())
            }
        }
    }

    fn is_at_range_dash(&self) -> bool {
        let rest = self.rest();
        let is_member = rest.starts_with("-]") || self.dialect == Java && rest.starts_with("-[");
        self.peek_syntax() == Some('-') && !is_member
    }

    /// Adds the named or nested class that is written at `start`.
    fn add_class(&mut self, members: &mut Members, set: &CharSet, start: usize) -> Result<()> {
        const NEGATED: [&str; 4] = [r"\W", r"\D", r"\S", "[:^"];
        let written = &self.source[start..];
        let is_negated = NEGATED.iter().any(|opening| written.starts_with(opening));
        let is_plain_posix = written.starts_with("[:") && !is_negated;
        // There PCRE2 10.42 forgets that the negated class has every character above U+00FF.
        if self.dialect == Pcre
            && members.has_negated_class
            && is_plain_posix
            && !self.has(Change::RewrittenClasses)
        {
            let error = self.unsupported(start, "a POSIX class after a negated class");
            let help = "put the POSIX class first; in this order PCRE2 can lose characters";
            return Err(error.with_help(help));
        }
        if is_negated && !self.flags.unicode && !self.flags.bytes {
            members.has_negated_class = true;
        }
        self.count_ranges(set)?;
        members.folded.extend(set.ranges());
        Ok(())
    }

    /// Reads the dash and the end of a range that begins with `low`.
    fn range(
        &mut self,
        members: &mut Members,
        low: u32,
        start: usize,
        class_start: usize,
    ) -> Result<()> {
        self.eat("-");
        self.skip_ignored_in_class();
        // Only ignored text followed the dash, as in `[a-\E]`, so it is a member after all.
        if self.dialect == Pcre && self.peek_syntax() == Some(']') {
            members.add_char(low);
            members.add_char('-'.into());
            return Ok(());
        }
        let high = if self.dialect == Java && self.eat_syntax(r"\v") {
            VERTICAL_TAB
        } else {
            match self.class_atom(Position::EndOfRange, class_start)? {
                ClassAtom::Char(high) => high,
                ClassAtom::Class(_) => return Err(self.not_a_range(start)),
            }
        };
        if low > high {
            return Err(self.error(start, "this range runs backwards"));
        }
        if let Some(fold @ Fold::Java(_)) = self.flags.fold() {
            members.folded.extend(fold.java_range(low, high).ranges());
        } else {
            members.unfolded.push((low, high));
        }
        Ok(())
    }

    fn not_a_range(&self, start: usize) -> Error {
        let error = self.error(start, "a range must run between two characters");
        error.with_help(r"write \- to match a hyphen")
    }

    fn class_atom(&mut self, position: Position, class_start: usize) -> Result<ClassAtom> {
        let start = self.at;
        let Some(c) = self.bump() else {
            let error = self.error(class_start, "this class is never closed");
            return Err(error.with_help(r"add ], or write \[ to match a bracket"));
        };
        if self.quoting {
            return Ok(ClassAtom::Char(c.into()));
        }
        // At the end of a range, only PCRE looks for more than a character or an escape.
        let may_be_syntax = position == Position::StartOfMember || self.dialect == Pcre;
        let set = match (c, self.dialect) {
            ('\\', _) => return self.char_or_class_escape(Place::InClass, start),
            ('&', Java) if may_be_syntax && self.skip_space() => {
                let error = self.unsupported(start, "a space after & in a verbose class");
                return Err(error.with_help(r"write \&"));
            }
            ('[', Java) if may_be_syntax => self.nested(start, Self::class)?,
            ('[', _) if may_be_syntax && let Some(name) = self.posix_name(start) => {
                self.posix_class(name, start)?
            }
            _ => return Ok(ClassAtom::Char(c.into())),
        };
        Ok(ClassAtom::Class(set.into()))
    }

    /// Reads the `:name:]` in which [`Self::posix_name`] has found this name.
    pub(super) fn posix_class(&mut self, name: &str, start: usize) -> Result<CharSet> {
        let negated_name = name.strip_prefix('^');
        if let Some(set) = named::bracketed(negated_name.unwrap_or(name), &self.flags)
            && self.eat(":")
        {
            self.at += name.len() + ":]".len();
            let is_negated = negated_name.is_some();
            return Ok(if is_negated { set.complement() } else { set });
        }
        Err(self.error(start, format!("there is no POSIX class {}", quote(name))))
    }

    /// The name, if the `[` at `start` begins `[:name:]`. PCRE also spots `[.name.]` and
    /// `[=name=]`, to refuse them.
    pub(super) fn posix_name(&self, start: usize) -> Option<&'a str> {
        let rest = &self.source[start + 1..];
        let (opening, closing) = match (self.dialect, rest.chars().next()?) {
            (Pcre | Go, ':') => ("[:", ":]"),
            (Pcre, '.') => ("[.", ".]"),
            (Pcre, '=') => ("[=", "=]"),
            _ => return None,
        };
        let after_opening = &rest[1..rest.floor_char_boundary(POSIX_LOOKAHEAD)];
        let (name, _) = after_opening.split_once(closing)?;
        // PCRE gives up at a `]` that is not escaped, or at another opening.
        if self.dialect == Pcre {
            let unescaped = name.replace(r"\\", "").replace(r"\]", "");
            if unescaped.contains(']') || name.contains(opening) {
                return None;
            }
        }
        Some(name)
    }
}
