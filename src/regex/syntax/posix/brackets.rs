//! Bracket expressions. A backslash is an ordinary member, and `]`, `-` and `^` are members by
//! where they stand.

use super::locale::{self, FOLD};
use super::parser::Parser;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::tree::Node;
use crate::text::quote;

/// What stands between the brackets, apart from the dash of a range.
enum Element {
    /// It can be an end of a range.
    Char(char),
    Class(CharSet),
}

impl<'a> Parser<'a> {
    /// Reads what follows a `[`, up to and with its `]`.
    pub(super) fn bracket(&mut self, start: usize) -> Result<Node> {
        let negated = self.eat("^");
        let first = self.at;
        let mut members = Vec::new();
        // A `]` that comes first is a member.
        while self.at == first || !self.eat("]") {
            let member = self.member(first, start)?;
            members.extend_from_slice(member.ranges());
            self.set(member)?;
        }
        self.refuse_bare_class(&self.source[first..self.at - 1], start)?;

        let set = CharSet::from_ranges(members);
        if negated {
            self.set(set.union(&self.line_breaks()).complement())
        } else {
            self.set(set)
        }
    }

    /// Both programs take `[:alpha:]` for a slip.
    fn refuse_bare_class(&self, inside: &str, start: usize) -> Result<()> {
        if inside.starts_with(':') && inside.ends_with(':') && inside.contains(|c| c != ':') {
            let error = self.unsupported(start, "a class can only stand inside brackets");
            return Err(error.with_help("write it as in [[:alpha:]]"));
        }
        Ok(())
    }

    /// Reads a character, a range or a class. The first member is at `first`.
    fn member(&mut self, first: usize, bracket_start: usize) -> Result<CharSet> {
        let start = self.at;
        if start > first && self.is_at_range_dash() {
            let error = self.error(start, "a range must run between two characters");
            return Err(error.with_help("put the hyphen last to match it"));
        }
        let low = match self.element(bracket_start)? {
            Element::Class(set) => return Ok(set),
            Element::Char(low) => low,
        };
        if !self.is_at_range_dash() {
            return Ok(self.with_cases(CharSet::single(low.into())));
        }
        self.eat("-");
        let Element::Char(high) = self.element(bracket_start)? else {
            return Err(self.error(start, "a range must run between two characters"));
        };
        self.range(low, high, start)
    }

    fn is_at_range_dash(&self) -> bool {
        self.rest().starts_with('-') && !self.rest().starts_with("-]")
    }

    fn range(&self, low: char, high: char, start: usize) -> Result<CharSet> {
        if !low.is_ascii() || !high.is_ascii() {
            let error = self.error(
                start,
                "in the locale C.UTF-8, a range must stay within ASCII",
            );
            return Err(error.with_help("list the characters, or use a class such as [:alpha:]"));
        }
        if !self.ignore_case {
            if low > high {
                return Err(self.error(start, "this range runs backwards"));
            }
            return Ok(CharSet::range(low.into(), high.into()));
        }
        // glibc puts both the ends and the text in upper case, so `[A-z]` is `[A-Z]`.
        let [upper_low, upper_high] = [low, high].map(|c| c.to_ascii_uppercase());
        if upper_low > upper_high {
            return Err(self.error(start, "this range runs backwards in upper case"));
        }
        if low > high {
            return Err(self.unsupported(start, "this range runs backwards"));
        }
        let range = CharSet::range(upper_low.into(), upper_high.into());
        Ok(FOLD.close(&range.minus(&CharSet::range('a'.into(), 'z'.into()))))
    }

    fn with_cases(&self, set: CharSet) -> CharSet {
        if self.ignore_case {
            FOLD.close(&set)
        } else {
            set
        }
    }

    fn element(&mut self, bracket_start: usize) -> Result<Element> {
        let start = self.at;
        if self.eat("[:") {
            let name = self.name(":]", start)?;
            return self.class(name, start).map(Element::Class);
        }
        if self.eat("[.") {
            return self.collating_element(".]", start).map(Element::Char);
        }
        if self.eat("[=") {
            // In this locale, no two characters are equivalent.
            let only = self.collating_element("=]", start)?;
            let set = self.with_cases(CharSet::single(only.into()));
            return Ok(Element::Class(set));
        }
        match self.bump() {
            Some('\\') if start >= self.pair_end => self.backslash(start).map(Element::Char),
            Some(c) => Ok(Element::Char(c)),
            None => {
                let error = self.error(bracket_start, "this bracket is never closed");
                Err(error.with_help(r"add ], or write \[ to match a bracket"))
            }
        }
    }

    /// The member that a backslash begins. That is the backslash itself, unless sed replaces it.
    fn backslash(&mut self, start: usize) -> Result<char> {
        if let Some(c) = self.sed_character(start)? {
            return Ok(c);
        }
        match self.rest().chars().next() {
            Some('\\') => self.pair_end = self.at + 1,
            // With no digits after them, sed leaves just the letter.
            Some(letter @ ('d' | 'o' | 'x')) if self.is_sed => {
                self.bump();
                self.warn(format!(
                    r"in brackets, \{letter} matches just {letter} in sed"
                ));
                return Ok(letter);
            }
            Some(letter @ ('d' | 'o' | 'x')) => self.warn(format!(
                "in brackets, \\{letter} is a backslash and {letter} to grep, which was compared, \
                 and just {letter} to sed (--flags s)"
            )),
            Some(next @ ('w' | 'W' | 's' | 'S' | 'D' | '-' | '.')) => self.warn(format!(
                r"in brackets a backslash matches itself, so \{next} is no escape"
            )),
            _ => {}
        }
        Ok('\\')
    }

    /// Reads what comes before `closing`, and passes that.
    fn name(&mut self, closing: &str, start: usize) -> Result<&'a str> {
        let Some((name, _)) = self.rest().split_once(closing) else {
            return Err(self.error(start, format!("the closing {closing} is missing")));
        };
        self.at += name.len() + closing.len();
        Ok(name)
    }

    fn class(&self, name: &str, start: usize) -> Result<CharSet> {
        let meant = match name {
            "lower" | "upper" if self.ignore_case => "alpha",
            _ => name,
        };
        match locale::class(meant) {
            Some(set) => Ok(set),
            None => Err(self.error(start, format!("there is no class {}", quote(name)))),
        }
    }

    /// Reads the rest of `[.a.]` or `[=a=]`.
    fn collating_element(&mut self, closing: &str, start: usize) -> Result<char> {
        let name = self.name(closing, start)?;
        if let &[only] = name.as_bytes() {
            return Ok(only.into());
        }
        let message = format!("{} is not one ASCII character", quote(name));
        Err(self.unsupported(start, message))
    }
}
