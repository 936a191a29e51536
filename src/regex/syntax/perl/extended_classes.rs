//! PCRE's `(?[...])`, in which classes are combined by operators, as in `(?[ \w - [aeiou] ])`.

use super::escapes::{ClassAtom, Place};
use super::parser::Parser;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::tree::Node;

/// How deeply PCRE lets parentheses and classes nest in one.
const MAX_DEPTH: usize = 14;

impl Parser<'_> {
    /// Reads what follows a `(?[`. The flag that it sets ends with the group.
    pub(super) fn extended_class(&mut self) -> Result<Node> {
        self.flags.verbose_classes = true;
        self.last_extended_class = Some(self.at);
        let set = self.union(0)?;
        if !self.eat_operator("])") {
            return Err(self.error(self.at, "an operator or the closing ]) must come here"));
        }
        Ok(Node::set(set))
    }

    /// Reads operands with the operators between them that bind least: `+`, `|`, `-` and `^`.
    fn union(&mut self, depth: usize) -> Result<CharSet> {
        let mut set = self.intersection(depth)?;
        loop {
            let combine = if self.eat_operator("+") || self.eat_operator("|") {
                CharSet::union
            } else if self.eat_operator("-") {
                CharSet::minus
            } else if self.eat_operator("^") {
                CharSet::symmetric_difference
            } else {
                return Ok(set);
            };
            set = combine(&set, &self.intersection(depth)?);
            self.count_ranges(&set)?;
        }
    }

    fn intersection(&mut self, depth: usize) -> Result<CharSet> {
        let mut set = self.complement(depth)?;
        while self.eat_operator("&") {
            set = set.intersect(&self.complement(depth)?);
            self.count_ranges(&set)?;
        }
        Ok(set)
    }

    fn complement(&mut self, depth: usize) -> Result<CharSet> {
        let mut negated = false;
        while self.eat_operator("!") {
            negated = !negated;
        }
        let set = self.operand(depth)?;
        Ok(if negated { set.complement() } else { set })
    }

    fn operand(&mut self, depth: usize) -> Result<CharSet> {
        let start = self.at;
        if self.eat_syntax(r"\") {
            return Ok(match self.char_or_class_escape(Place::InClass, start)? {
                ClassAtom::Char(code) => self.flags.folded(CharSet::single(code)),
                ClassAtom::Class(set) => CharSet::clone(&set),
            });
        }
        let is_bracket = self.eat_syntax("[");
        if is_bracket && let Some(name) = self.posix_name(start) {
            return self.posix_class(name, start);
        }
        if !is_bracket && !self.eat_syntax("(") {
            let error = self.error(start, "a class or an escape must come here");
            return Err(error.with_help("inside (?[...]), write a character as in [a]"));
        }
        if depth == MAX_DEPTH {
            return Err(self.error(start, "this extended class nests too deeply"));
        }
        if is_bracket {
            return self.class(start);
        }
        let set = self.union(depth + 1)?;
        if !self.eat_operator(")") {
            return Err(self.error(self.at, "an operator or a ) must come here"));
        }
        Ok(set)
    }

    fn eat_operator(&mut self, operator: &str) -> bool {
        self.skip_ignored_in_class();
        self.eat_syntax(operator)
    }
}
