//! `*`, `+`, `?` and counts in braces, and what they mean where there is nothing to repeat.

use super::parser::{Parser, Place};
use crate::error::Result;
use crate::question::Dialect;
use crate::regex::syntax::limits::too_deep;
use crate::regex::tree::{MAX_NESTING, Node};

/// glibc's `RE_DUP_MAX`.
const GREATEST_COUNT: u32 = 32_767;

/// The least and the greatest count. No greatest means no limit.
type Bounds = (u32, Option<u32>);

impl Parser<'_> {
    /// Reads the repeats that follow an atom. Each applies to all that is before it.
    pub(super) fn repeats(&mut self, mut node: Node) -> Result<Node> {
        let first = self.at;
        let mut start = first;
        while let Some((min, max)) = self.bounds()? {
            if start > first {
                self.check_stacked_repeat(start)?;
            }
            // The longest match does not depend on how a loop ends, so PCRE's rule serves.
            node = node.repeat(min, max, true, Dialect::Pcre);
            self.outline.note_repeat(self.source, start..self.at, &node);
            start = self.at;
        }
        if self.at > first && !self.is_extended && self.rest().starts_with('?') {
            self.warn("no repeat is lazy in grep and sed".to_owned());
        }
        Ok(node)
    }

    fn check_stacked_repeat(&mut self, start: usize) -> Result<()> {
        self.stacked_repeats += 1;
        if self.stacked_repeats > MAX_NESTING {
            return Err(too_deep(self.source, start));
        }
        let written = &self.source[start..self.at];
        if self.is_sed && !self.is_extended && !matches!(written, r"\+" | r"\?") {
            let error = self.error(start, "sed does not let this repeat follow another");
            return Err(error.with_help(r"put the first in a group: \(...\)"));
        }
        if written.ends_with('?') {
            self.warn(format!(
                "{written} after a repeat makes it optional, not lazy; the longest match wins"
            ));
        }
        Ok(())
    }

    /// Reads a repeat, if one is next.
    fn bounds(&mut self) -> Result<Option<Bounds>> {
        let start = self.at;
        if self.eat("*") {
            Ok(Some((0, None)))
        } else if self.eat_operator(r"\+") {
            Ok(Some((1, None)))
        } else if self.eat_operator(r"\?") {
            Ok(Some((0, Some(1))))
        } else if self.eat_operator(r"\{") {
            self.count(start)
        } else {
            Ok(None)
        }
    }

    /// Reads what follows an opening brace. To `grep -E`, one that begins no count is text, and
    /// then nothing is read.
    fn count(&mut self, start: usize) -> Result<Option<Bounds>> {
        let low = self.digits(10, usize::MAX);
        let has_comma = self.eat(",");
        let high = if has_comma {
            self.digits(10, usize::MAX)
        } else {
            low
        };
        let is_closed = self.eat_operator(r"\}");
        // glibc lets a backslash stand before a comma or a 0, where grep's own matcher does not.
        if !is_closed && (self.rest().starts_with(r"\,") || self.rest().starts_with(r"\0")) {
            return Err(self.unsupported(self.at, "a count cannot hold a backslash"));
        }
        if !is_closed && self.is_extended && !self.is_sed && !self.rest().starts_with(',') {
            self.at = start;
            return Ok(None);
        }
        if !is_closed || low.is_empty() && !has_comma {
            let error = self.error(start, "this brace begins no count");
            return Err(error.with_help("write [{] to match a brace"));
        }

        let min = self.number_in_count(low, start)?.unwrap_or(0);
        let max = self.number_in_count(high, start)?;
        if max.is_some_and(|max| max < min) {
            return Err(self.error(start, "the least count is greater than the greatest"));
        }
        Ok(Some((min, max)))
    }

    /// Nothing if the bound is left out.
    fn number_in_count(&self, digits: &str, start: usize) -> Result<Option<u32>> {
        if digits.is_empty() {
            return Ok(None);
        }
        match digits.parse() {
            Ok(number) if number <= GREATEST_COUNT => Ok(Some(number)),
            _ => Err(self.error(start, format!("a count is at most {GREATEST_COUNT}"))),
        }
    }

    /// Reads the sign of a repeat that follows no atom, if one is next and it is text there.
    pub(super) fn repeat_of_nothing(&mut self, place: Place) -> Result<Option<Node>> {
        let start = self.at;
        if self.is_at_operator(r"\{") {
            // After an atom, it has been found to begin no count.
            if self.is_extended && place == Place::AfterAtom {
                self.bump();
                return Ok(Some(Node::char('{')));
            }
        } else if self.eat("*") || self.eat_operator(r"\+") || self.eat_operator(r"\?") {
            if !self.is_extended && matches!(place, Place::First | Place::AfterCaret) {
                let sign = self.source.as_bytes()[self.at - 1];
                return Ok(Some(Node::char(sign)));
            }
        } else {
            return Ok(None);
        }
        // sed refuses most of these, and the two matchers inside grep disagree on them.
        let error = self.unsupported(start, "there is nothing to repeat");
        Err(error.with_help("put the sign in brackets to match it as it is, as in [*]"))
    }
}
