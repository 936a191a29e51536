//! Repeats. `{n}?` is an optional `{n}`, `{n,m}+` repeats a repeat, and Onigmo merges a repeat of a
//! repeat by a table that does not always keep its meaning.

use super::case::without_repeated_spellings;
use super::parser::Ruby;
use crate::error::Result;
use crate::question::Dialect;
use crate::regex::tree::Node;

const GREATEST_COUNT: u32 = 100_000;

/// How often a repeat may run, and what it prefers. No `max` means no limit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Counts {
    min: u32,
    max: Option<u32>,
    greedy: bool,
}

const OPTIONAL: Counts = Counts::new(0, Some(1), true);
const STAR: Counts = Counts::new(0, None, true);
const PLUS: Counts = Counts::new(1, None, true);
const LAZY_OPTIONAL: Counts = Counts::new(0, Some(1), false);
const LAZY_STAR: Counts = Counts::new(0, None, false);
const LAZY_PLUS: Counts = Counts::new(1, None, false);

impl Counts {
    const fn new(min: u32, max: Option<u32>, greedy: bool) -> Self {
        Self { min, max, greedy }
    }

    /// An empty iteration ends a loop, as in PCRE. Where Onigmo differs is in `faults`.
    fn of(self, body: Node) -> Node {
        body.repeat(self.min, self.max, self.greedy, Dialect::Pcre)
    }

    /// Whether it can be written without braces.
    fn is_simple(self) -> bool {
        matches!((self.min, self.max), (0, Some(1)) | (0 | 1, None))
    }
}

/// A repeat as it is written.
#[derive(Clone, Copy)]
pub(super) struct Quantifier {
    counts: Counts,
    is_possessive: bool,
}

impl Quantifier {
    pub(super) fn is_once(self) -> bool {
        (self.counts.min, self.counts.max) == (1, Some(1))
    }
}

impl Ruby<'_> {
    /// Reads a repeat, if one is next.
    pub(super) fn quantifier(&mut self) -> Result<Option<Quantifier>> {
        let start = self.text.at;
        let sign = self.text.bump();
        let counts = match sign {
            Some('?') => Some(OPTIONAL),
            Some('*') => Some(STAR),
            Some('+') => Some(PLUS),
            Some('{') => self.count(start)?,
            _ => None,
        };
        let Some(mut counts) = counts else {
            self.text.at = start;
            return Ok(None);
        };
        let is_count = sign == Some('{');
        let is_exact = is_count && !self.text.source[start..self.text.at].contains(',');
        counts.greedy = is_exact || !self.text.eat("?");
        let is_possessive = counts.greedy && !is_count && self.text.eat("+");
        Ok(Some(Quantifier {
            counts,
            is_possessive,
        }))
    }

    /// Reads what follows a `{`. If that is no count, the brace is an ordinary character.
    fn count(&mut self, start: usize) -> Result<Option<Counts>> {
        let low = self.number_in_count(start)?;
        let has_comma = self.text.eat(",");
        let max = if has_comma {
            self.number_in_count(start)?
        } else {
            low
        };
        if low.or(max).is_none() || !self.text.eat("}") {
            return Ok(None);
        }
        let min = low.unwrap_or(0);
        if max.is_some_and(|max| max < min) {
            return Err(self.error(start, "the least count is greater than the greatest"));
        }
        Ok(Some(Counts::new(min, max, true)))
    }

    /// Nothing if the bound is left out.
    fn number_in_count(&mut self, start: usize) -> Result<Option<u32>> {
        let digits = self.text.take_while(|c| c.is_ascii_digit());
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if number <= GREATEST_COUNT => Ok(Some(number)),
            _ => {
                let message = format!("a count in the ruby dialect is at most {GREATEST_COUNT}");
                Err(self.error(start, message))
            }
        }
    }

    pub(super) fn repeat(
        &mut self,
        body: Node,
        quantifier: Quantifier,
        start: usize,
    ) -> Result<Node> {
        let Quantifier {
            counts,
            is_possessive,
        } = quantifier;
        if quantifier.is_once() {
            return Ok(body);
        }
        if counts.min > 1 {
            self.note_counted_letters(&body);
        }
        let node = match body {
            Node::Repeat {
                body,
                min,
                max,
                greedy,
                ..
            } => merged(*body, Counts::new(min, max, greedy), counts),
            _ if counts.max.is_none() && counts.min <= 1 => {
                counts.of(without_repeated_spellings(body))
            }
            _ => counts.of(body),
        };
        let is_fixed = matches!(node, Node::Repeat { min, max, .. } if Some(min) == max);
        if self.options.in_lookbehind && (!is_fixed || is_possessive) {
            return Err(self.error(start, "a repeat in a lookbehind must have one count"));
        }
        Ok(if is_possessive { node.atomic() } else { node })
    }
}

/// What Onigmo makes of `(?:body inner)outer`.
fn merged(body: Node, inner: Counts, mut outer: Counts) -> Node {
    if !inner.is_simple() || !outer.is_simple() {
        // The first iterations can take all that further ones could.
        if matches!(inner, STAR | PLUS) && outer.greedy && outer.max.is_some_and(|max| max > 1) {
            outer.max = Some(outer.min.max(1));
        }
        return outer.of(inner.of(body));
    }
    match (inner, outer) {
        (OPTIONAL, LAZY_PLUS) | (PLUS, LAZY_OPTIONAL) | (LAZY_PLUS, OPTIONAL | STAR | PLUS) => {
            outer.of(inner.of(body))
        }
        (OPTIONAL, STAR | PLUS) | (PLUS, OPTIONAL | STAR) => STAR.of(body),
        (OPTIONAL, LAZY_OPTIONAL) => LAZY_OPTIONAL.of(body),
        (STAR, LAZY_OPTIONAL | LAZY_STAR) | (PLUS, LAZY_STAR) => LAZY_OPTIONAL.of(PLUS.of(body)),
        (OPTIONAL, LAZY_STAR)
        | (LAZY_OPTIONAL, STAR | PLUS | LAZY_STAR | LAZY_PLUS)
        | (LAZY_PLUS, LAZY_OPTIONAL | LAZY_STAR) => LAZY_STAR.of(body),
        _ => inner.of(body),
    }
}
