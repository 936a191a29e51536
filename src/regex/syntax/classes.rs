//! Classes in square brackets, in Python, PCRE, Java and Go.

use super::escapes::Escaped;
use super::parser::{Parser, Piece};
use super::{named, too_deep};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::question::Dialect::{Go, Java, Pcre, Python};
use crate::regex::tree::fold::Fold;
use crate::regex::tree::{MAX_NESTING, Node};
use crate::text::quote;

/// The members of a class so far. Engines fold the case of characters and ranges, but not of named
/// classes.
#[derive(Default)]
struct Members {
    written: Vec<(u32, u32)>,
    named: Vec<(u32, u32)>,
    /// Whether there is a negated ASCII class, such as `\W`.
    has_opposite: bool,
}

impl<'a> Parser<'a> {
    /// Reads what follows a `[` at `start`.
    pub(super) fn bracket(&mut self, start: usize) -> Result<Piece> {
        if self.dialect == Pcre {
            let word = || Node::set(named::shorthand('w', &self.flags));
            let edge = match self.rest().get(..6) {
                Some("[:<:]]") => Some(word().not_behind().then(word().ahead())),
                Some("[:>:]]") => Some(word().behind().then(word().not_ahead())),
                _ => None,
            };
            if let Some(edge) = edge {
                self.at += 6;
                return Ok(Piece::Anchor(edge));
            }
            if self.posix_name(start).is_some() {
                let error = self.error(start, "a POSIX class can only stand inside a class");
                return Err(error.with_help("write it as in [[:alpha:]]"));
            }
        }
        Ok(Piece::Atom(Node::set(self.class(start)?)))
    }

    fn skip_ignored_in_class(&mut self) {
        while match self.dialect {
            Pcre => {
                self.skip_quote_mark()
                    || self.flags.verbose_classes
                        && !self.quoting
                        && (self.eat(" ") || self.eat("\t"))
            }
            Java => self.skip_quote_mark() || self.skip_blank(),
            _ => false,
        } {}
    }

    /// Passes `text` if it is next and is syntax, not quoted.
    fn eat_syntax(&mut self, text: &str) -> bool {
        !self.quoting && self.eat(text)
    }

    fn class(&mut self, start: usize) -> Result<CharSet> {
        if self.dialect == Pcre {
            self.skip_ignored_in_class();
        }
        let negated = self.eat_syntax("^");
        // What Java's `&&` has left of the operands before the present one.
        let mut common: Option<CharSet> = None;
        let (mut members, mut is_first) = (None::<Members>, true);
        loop {
            self.skip_ignored_in_class();
            let at = self.at;
            let is_over = !is_first && self.eat_syntax("]");
            if is_over || self.dialect == Java && self.eat_syntax("&&") {
                if let Some(Members { written, named, .. }) = members.take() {
                    let set = self
                        .flags
                        .folded(CharSet::from_ranges(written))
                        .union(&CharSet::from_ranges(named));
                    common = Some(common.map(|common| common.intersect(&set)).unwrap_or(set));
                } else if !is_first || self.rest().starts_with([']', '&']) {
                    return Err(self.unsupported(at, "an && with nothing on one side"));
                }
                if is_over {
                    let set = common.unwrap_or_default();
                    return Ok(if negated { set.complement() } else { set });
                }
            } else {
                self.member(members.get_or_insert_default(), start)?;
            }
            is_first = false;
        }
    }

    /// Reads a character, a range or a class inside the class that began at `start`.
    fn member(&mut self, members: &mut Members, start: usize) -> Result<()> {
        let at = self.at;
        let low = self.class_atom(start, true)?;
        self.skip_ignored_in_class();
        let ends = if self.dialect == Java {
            &["-]", "-["][..]
        } else {
            &["-]"]
        };
        let has_dash = !self.quoting
            && self.peek() == Some('-')
            && !ends.iter().any(|end| self.rest().starts_with(end));
        let not_a_range = |parser: &Self| {
            parser
                .error(at, "a range must run between two characters")
                .with_help(r"write \- to match a hyphen")
        };
        match low {
            Escaped::Class(_) if has_dash && matches!(self.dialect, Python | Pcre) => {
                return Err(not_a_range(self));
            }
            Escaped::Class(set) => {
                let written = &self.source[at..];
                let is_opposite = [r"\W", r"\D", r"\S", "[:^"]
                    .iter()
                    .any(|mark| written.starts_with(mark));
                // There PCRE2 10.42 forgets that the negated class has every character above
                // U+00FF.
                if self.dialect == Pcre
                    && members.has_opposite
                    && !is_opposite
                    && written.starts_with("[:")
                {
                    let error = self.unsupported(at, "a POSIX class after a negated class");
                    return Err(error.with_help(
                        "put the POSIX class first; in this order PCRE2 can lose characters",
                    ));
                }
                members.has_opposite |= is_opposite && !self.flags.unicode;
                self.count_ranges(&set)?;
                members.named.extend(set.ranges());
            }
            Escaped::Char(low) if has_dash => {
                self.bump();
                self.skip_ignored_in_class();
                if self.dialect == Pcre && !self.quoting && self.peek() == Some(']') {
                    members
                        .written
                        .extend([(low, low), ('-'.into(), '-'.into())]);
                    return Ok(());
                }
                let is_tab = self.dialect == Java && self.eat_syntax(r"\v");
                match if is_tab {
                    Escaped::Char(0x0b)
                } else {
                    self.class_atom(start, self.dialect == Pcre)?
                } {
                    Escaped::Char(high) if low <= high && self.flags.fold() == Some(Fold::Java) => {
                        members.named.extend(Fold::java_range(low, high).ranges());
                    }
                    Escaped::Char(high) if low <= high => members.written.push((low, high)),
                    Escaped::Char(_) => return Err(self.error(at, "this range runs backwards")),
                    Escaped::Class(_) => return Err(not_a_range(self)),
                }
            }
            Escaped::Char(only) => {
                self.note_sharp_s(only);
                members.written.push((only, only));
            }
        }
        Ok(())
    }

    /// With `nested`, a `[` may begin a class of its own.
    fn class_atom(&mut self, start: usize, nested: bool) -> Result<Escaped> {
        let at = self.at;
        let unclosed = |parser: &Self| {
            parser
                .error(start, "this class is never closed")
                .with_help(r"add ], or write \[ to match a bracket")
        };
        let set = match self.bump().ok_or_else(|| unclosed(self))? {
            c if self.quoting => return Ok(Escaped::Char(c.into())),
            '\\' => return self.escaped(at, true),
            '&' if nested && self.dialect == Java && self.skip_blank() => {
                return Err(self
                    .unsupported(at, "a blank after & in a verbose class")
                    .with_help(r"write \&"));
            }
            '[' if nested && self.dialect == Java => {
                if self.depth == MAX_NESTING {
                    return Err(too_deep(self.source, at));
                }
                self.depth += 1;
                let set = self.class(at)?;
                self.depth -= 1;
                set
            }
            '[' if nested && let Some(name) = self.posix_name(at) => {
                let opposite = name.strip_prefix('^');
                let set = named::bracketed(opposite.unwrap_or(name), &self.flags)
                    .filter(|_| self.eat(":"));
                let set = set.ok_or_else(|| {
                    self.error(at, format!("there is no POSIX class {}", quote(name)))
                })?;
                self.at += name.len() + 2;
                if opposite.is_some() {
                    set.complement()
                } else {
                    set
                }
            }
            c => return Ok(Escaped::Char(c.into())),
        };
        Ok(Escaped::Class(set.into()))
    }

    /// The name, if the `[` at `at` begins `[:name:]`. PCRE also spots `[.name.]` and `[=name=]`,
    /// to refuse them.
    fn posix_name(&self, at: usize) -> Option<&'a str> {
        let rest = &self.source[at + 1..];
        let end = match (self.dialect, rest.chars().next()?) {
            (Pcre | Go, ':') => ":]",
            (Pcre, '.') => ".]",
            (Pcre, '=') => "=]",
            _ => return None,
        };
        let (name, _) = rest[1..rest.floor_char_boundary(1_000)].split_once(end)?;
        let is_cut_short = name.replace(r"\\", "").replace(r"\]", "").contains(']')
            || name.contains(&self.source[at..at + 2]);
        (self.dialect == Go || !is_cut_short).then_some(name)
    }
}
