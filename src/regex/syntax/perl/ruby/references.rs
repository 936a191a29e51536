//! Backreferences, calls and conditions, and finding the groups that they mean.

use super::parser::Ruby;
use crate::error::Result;
use crate::regex::tree::{Node, WHOLE_PATTERN};
use crate::text::quote;

/// A larger number after a `\` is octal or plain text, whatever groups there are.
const GREATEST_REFERENCE: u32 = 1_000;

impl<'a> Ruby<'a> {
    /// Reads `<name>` or `'name'`, if that is next.
    pub(super) fn name_in_marks(&mut self, start: usize) -> Result<Option<&'a str>> {
        for (open, close) in [("<", '>'), ("'", '\'')] {
            if self.text.eat(open) {
                let name = self.text.until(close, start)?;
                // Ruby has replaced escapes by then, and Onigmo takes a first character as it is.
                if name.contains(['\\', ')']) || name.is_empty() {
                    return Err(self.unsupported(start, "a name that is empty or holds \\ or )"));
                }
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// Reads the digits after a `\` as a backreference. If they are none, nothing is read.
    pub(super) fn numbered_reference(&mut self, start: usize) -> Result<Option<Node>> {
        let first_digit = self.text.at;
        let digits = self.text.take_while(|c| c.is_ascii_digit());
        let greatest = self.parentheses.clamp(9, GREATEST_REFERENCE);
        if digits.parse().is_ok_and(|number: u32| number <= greatest) {
            return self.backreference(digits, start).map(Some);
        }
        self.text.at = first_digit;
        Ok(None)
    }

    /// Of several groups with one name, it means the last whose text is next.
    pub(super) fn backreference(&mut self, target: &str, start: usize) -> Result<Node> {
        self.refuse_in_lookbehind(start)?;
        let mut choices = Vec::new();
        for &group in self.groups_read(target, start)?.iter().rev() {
            choices.push(Node::Backref {
                group,
                fold: self.fold(),
                or_empty: false,
            });
        }
        Ok(match choices.len() {
            1 => Node::concat(choices),
            _ => Node::Alt(choices).atomic(),
        })
    }

    /// Reads the `1)` or `<name>)` that follows a `(?(`. A name means its first group.
    pub(super) fn condition(&mut self, start: usize) -> Result<u32> {
        let target = match self.name_in_marks(start)? {
            Some(name) if !name.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => name,
            Some(_) => return Err(self.unsupported(start, "a number in marks as a condition")),
            None => self.text.take_while(|c| c.is_ascii_digit()),
        };
        if target.is_empty() || !self.text.eat(")") {
            return Err(self.error(start, "a condition must be the number or <name> of a group"));
        }
        Ok(self.groups_read(target, start)?[0])
    }

    /// The groups that a backreference or a condition reads. There is at least one.
    fn groups_read(&mut self, target: &str, start: usize) -> Result<Vec<u32>> {
        if target.chars().skip(1).any(|c| c == '+' || c == '-') {
            return Err(self.unsupported(start, "a reference to a level of recursion"));
        }
        let groups = match self.number(target, start)? {
            Some(_) if target.starts_with('+') => Vec::new(),
            Some(number) => vec![number],
            // A name cannot be used before its group.
            None => self.text.groups.named(target).collect(),
        };
        if groups.is_empty() {
            return Err(self.error(start, format!("there is no group {}", quote(target))));
        }
        // Onigmo has by then moved the start of the group, but not yet its end.
        let is_final_pass = self.text.all_groups.is_some();
        if is_final_pass && groups.iter().any(|group| self.open_groups.contains(group)) {
            return Err(self.unsupported(start, "a reference to a group from inside it"));
        }
        Ok(groups)
    }

    pub(super) fn call(&mut self, target: &str, start: usize) -> Result<Node> {
        if self.options.in_lookbehind {
            return Err(self.unsupported(start, "a call in a lookbehind"));
        }
        self.text.needs_second_pass = true;
        if target == "0" {
            return Ok(Node::Call(WHOLE_PATTERN));
        }
        if let Some(number) = self.number(target, start)? {
            return Ok(Node::Call(number));
        }
        let Some(all_groups) = &self.text.all_groups else {
            return Ok(Node::EMPTY);
        };
        let name = quote(target);
        match all_groups.named(target).collect::<Vec<_>>()[..] {
            [_] => Ok(Node::Call(position_among_named(&all_groups.names, target))),
            [] => Err(self.error(start, format!("there is no group {name}"))),
            _ => Err(self.error(start, format!("several groups are named {name}"))),
        }
    }

    /// The group that a target stands for, unless it is a name. `-1` is the group that was opened
    /// last, and `+1` is the next to be opened.
    fn number(&mut self, target: &str, start: usize) -> Result<Option<u32>> {
        self.text.needs_second_pass = true;
        let Ok(written) = target.parse::<i32>().map(i64::from) else {
            return Ok(None);
        };
        if self.has_named_groups() {
            let error = self.error(start, "a pattern with a named group cannot use numbers");
            return Err(error.with_help(r"refer to the group by its name, as in \k<name>"));
        }
        let last_opened = i64::from(self.parentheses);
        let number = match written {
            ..=-1 => last_opened + 1 + written,
            1.. if target.starts_with('+') => last_opened + written,
            _ => written,
        };
        let all_groups = self.text.all_groups.as_ref();
        let greatest = all_groups.map_or(u32::MAX, |groups| groups.count);
        match u32::try_from(number) {
            Ok(number) if (1..=greatest).contains(&number) => Ok(Some(number)),
            _ => Err(self.error(start, format!("there is no group {}", quote(target)))),
        }
    }
}

/// The number of a named group once the others no longer count, as they did on the first pass.
fn position_among_named(names: &[(u32, String)], name: &str) -> u32 {
    let earlier = names.iter().take_while(|(_, own)| own != name);
    earlier.count() as u32 + 1
}
