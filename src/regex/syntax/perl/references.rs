//! Backreferences and calls, in all their spellings, and finding the groups that they mean.

use super::parser::Parser;
use crate::error::Result;
use crate::question::Dialect::{Java, Pcre, Python};
use crate::regex::syntax::versions::Change;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::{Node, WHOLE_PATTERN};
use crate::text::quote;

/// Stands, on the first pass, for a group that has not been met yet.
const UNRESOLVED: u32 = u32::MAX;

/// No group has this number, so a reference to it never matches.
const NO_GROUP: u32 = 0;

/// More digits than this might not fit in a `u32`.
const MAX_DIGITS: usize = 9;

impl Parser<'_> {
    /// Reads the digits after a `\` as a backreference. If the engine takes them for an octal
    /// escape, nothing is read.
    pub(super) fn numbered_reference(&mut self, start: usize) -> Result<Option<Node>> {
        let first_digit = self.at;
        let digits = self.take_up_to(MAX_DIGITS, |c| c.is_ascii_digit());
        let Some(length) = self.digits_in_reference(digits) else {
            self.at = first_digit;
            return Ok(None);
        };
        self.at = first_digit + length;
        let target = &digits[..length];

        // Java accepts a reference to a group that does not exist.
        if self.dialect == Java
            && let Some(all_groups) = &self.all_groups
            && !is_at_most(target, all_groups.count)
        {
            return Ok(Some(Node::Backref {
                group: NO_GROUP,
                fold: None,
                or_empty: false,
            }));
        }
        self.reference(target, start).map(Some)
    }

    /// How many of the digits after a `\` make up a group's number, unless they are octal.
    fn digits_in_reference(&self, digits: &str) -> Option<usize> {
        let is_group_so_far = |digits: &str| is_at_most(digits, self.groups.count);
        match self.dialect {
            Python => match digits.as_bytes() {
                [b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => None,
                _ => Some(digits.len().min(2)),
            },
            Java => {
                let mut length = 1;
                while length < digits.len() && is_group_so_far(&digits[..length + 1]) {
                    length += 1;
                }
                Some(length)
            }
            _ => {
                let is_reference =
                    digits.len() == 1 || digits.starts_with(['8', '9']) || is_group_so_far(digits);
                is_reference.then_some(digits.len())
            }
        }
    }

    /// Reads what follows a `\k`.
    pub(super) fn k_reference(&mut self, start: usize) -> Result<Node> {
        let end = match (self.bump(), self.dialect) {
            (Some('<'), _) => '>',
            (Some('{'), Pcre) => '}',
            (Some('\''), Pcre) => '\'',
            _ => return Err(self.error(start, r"\k must be followed by <name>")),
        };
        self.named_reference(end, start)
    }

    /// Reads what follows PCRE's `\g`: a call in angle brackets or quotes, or else a backreference.
    pub(super) fn g_reference(&mut self, start: usize) -> Result<Node> {
        for (open, close) in [("<", '>'), ("'", '\'')] {
            if self.eat(open) {
                let target = self.until(close, start)?;
                return self.call(target, start);
            }
        }
        if self.eat("{") {
            let target = self.until('}', start)?;
            return self.reference(self.without_padding(target), start);
        }
        let number_start = self.at;
        self.take_up_to(1, |c| c == '+' || c == '-');
        self.take_while(|c| c.is_ascii_digit());
        self.reference(&self.source[number_start..self.at], start)
    }

    /// Reads a name and the `end` after it, as a backreference.
    pub(super) fn named_reference(&mut self, end: char, start: usize) -> Result<Node> {
        let name = self.group_name(end, start)?;
        self.reference(name, start)
    }

    /// A backreference. Of several groups with one name, it means the first that has taken part.
    fn reference(&mut self, target: &str, start: usize) -> Result<Node> {
        let groups = self.groups_for(target, start)?;
        if self.dialect == Python && !self.groups.is_closed(groups[0]) {
            let message = format!("no group {} is closed before this reference", quote(target));
            return Err(self.error(start, message));
        }
        let fold = match self.flags.fold() {
            Some(Fold::Python(edition)) => Some(Fold::Lower(edition)),
            other => other,
        };
        let mut choices = Vec::new();
        let mut earlier_are_unset = Vec::new();
        for group in groups {
            let mut parts = earlier_are_unset.clone();
            parts.push(Node::Backref {
                group,
                fold,
                or_empty: false,
            });
            choices.push(Node::concat(parts));
            earlier_are_unset.push(Node::Captured(group, false));
        }
        Ok(Node::alt(choices))
    }

    /// Whether the rest of `(?R)`, `(?1)`, `(?-1)`, `(?&name)` or `(?P>name)` is next.
    pub(super) fn is_at_call(&self) -> bool {
        matches!(
            self.rest().as_bytes(),
            [b'R', b')', ..]
                | [b'&' | b'0'..=b'9', ..]
                | [b'P', b'>', ..]
                | [b'+' | b'-', b'0'..=b'9', ..]
        )
    }

    /// Reads one of those.
    pub(super) fn call_in_parentheses(&mut self, start: usize) -> Result<Node> {
        if !self.eat("&") {
            self.eat("P>");
        }
        match self.until(')', start)? {
            target if target.contains('(') && self.has(Change::CallsReturnGroups) => {
                Err(self.unsupported(start, "a call that returns groups"))
            }
            "R" => self.call("0", start),
            target => self.call(target, start),
        }
    }

    /// A call. Of several groups with one name, it means the first.
    fn call(&mut self, target: &str, start: usize) -> Result<Node> {
        self.note_stale_captures(Change::CallsRestoreCaptures);
        if target == "0" {
            return Ok(Node::Call(WHOLE_PATTERN));
        }
        let groups = self.groups_for(target, start)?;
        Ok(Node::Call(groups[0]))
    }

    /// The groups that a name or a number stands for. There is at least one.
    pub(super) fn groups_for(&mut self, target: &str, start: usize) -> Result<Vec<u32>> {
        let number = self.absolute_number(target);
        // Only PCRE lets a name be used before its group.
        let visible = match &self.all_groups {
            Some(all_groups) if number.is_some() || self.dialect == Pcre => all_groups,
            _ => &self.groups,
        };
        let found: Vec<u32> = match number {
            Some(number) if (1..=i64::from(visible.count)).contains(&number) => vec![number as u32],
            Some(_) => Vec::new(),
            None => visible.named(target).collect(),
        };

        let later_group_may_share_name = number.is_none() && self.dialect == Pcre;
        let are_closed = found.iter().all(|&group| self.groups.is_closed(group));
        if found.is_empty() || later_group_may_share_name || !are_closed {
            self.needs_second_pass = true;
        }

        if !found.is_empty() {
            Ok(found)
        } else if self.all_groups.is_none() {
            Ok(vec![UNRESOLVED])
        } else {
            Err(self.error(start, format!("there is no group {}", quote(target))))
        }
    }

    /// The number that a target stands for, unless it is a name. There may be no such group.
    ///
    /// In PCRE, `-1` is the group that was opened last, and `+1` is the next to be opened.
    fn absolute_number(&self, target: &str) -> Option<i64> {
        let number: i64 = target.parse().ok()?;
        if !target.starts_with(['+', '-']) {
            return Some(number);
        }
        let last_opened = i64::from(self.groups.count);
        Some(match (self.dialect, number) {
            (Pcre, 1..) => last_opened.saturating_add(number),
            (Pcre, ..=-1) => last_opened + 1 + number,
            _ => NO_GROUP.into(),
        })
    }
}

fn is_at_most(digits: &str, bound: u32) -> bool {
    digits.parse().is_ok_and(|number: u32| number <= bound)
}
