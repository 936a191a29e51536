//! `*`, `+`, `?` and counts in braces, with the `?` or `+` that makes them lazy or possessive.

use super::parser::{PADDING, Parser};
use crate::error::Result;
use crate::question::Dialect::{self, Go, Java, Pcre, Python};
use crate::regex::syntax::reading::Reading;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::Node;

/// The greatest count in Go, and the greatest product of nested counts.
const GO_MAX_COPIES: u32 = 1_000;

/// How often a repeat may run. No `max` means no limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    min: u32,
    max: Option<u32>,
}

impl Bounds {
    const STAR: Self = Self { min: 0, max: None };
    const PLUS: Self = Self { min: 1, max: None };
    pub(super) const OPTIONAL: Self = Self {
        min: 0,
        max: Some(1),
    };
}

impl<'a> Parser<'a> {
    /// Reads `*`, `+`, `?` or a count in braces, if one is next.
    pub(super) fn bounds(&mut self) -> Result<Option<Bounds>> {
        if !matches!(self.peek_syntax(), Some('*' | '+' | '?' | '{')) {
            return Ok(None);
        }
        let start = self.at;
        let bounds = match self.bump() {
            Some('*') => Some(Bounds::STAR),
            Some('+') => Some(Bounds::PLUS),
            Some('?') => Some(Bounds::OPTIONAL),
            Some('{') => self.count(start)?,
            _ => None,
        };
        if bounds.is_none() {
            self.at = start;
        }
        Ok(bounds)
    }

    /// Reads what follows a `{`. If that is no count, the brace is an ordinary character, except in
    /// Java.
    fn count(&mut self, start: usize) -> Result<Option<Bounds>> {
        let Some((low, high)) = self.digits_of_count() else {
            if self.dialect == Java {
                let error = self.error(start, "this { begins no count");
                return Err(error.with_help(r"write \{ to match a brace"));
            }
            return Ok(None);
        };
        let min = self.number_in_count(low, start)?.unwrap_or(0);
        let max = self.number_in_count(high, start)?;
        if max.is_some_and(|max| max < min) {
            return Err(self.error(start, "the least count is greater than the greatest"));
        }
        Ok(Some(Bounds { min, max }))
    }

    /// Reads `n}`, `n,}` or `n,m}`, and returns the digits of the two bounds.
    fn digits_of_count(&mut self) -> Option<(&'a str, &'a str)> {
        let after_brace = self.at;
        if self.dialect == Pcre {
            self.skip_spaces_in_count();
        }
        let low = self.take_while(|c| c.is_ascii_digit());
        self.skip_spaces_in_count();
        let has_comma = self.eat(",");
        self.skip_spaces_in_count();
        let high = if has_comma {
            self.take_while(|c| c.is_ascii_digit())
        } else {
            low
        };
        self.skip_spaces_in_count();

        let has_leading_zero = |digits: &str| digits.len() > 1 && digits.starts_with('0');
        let is_count = match self.dialect {
            // Python also has `{,m}` and `{,}`.
            Python => !low.is_empty() || has_comma,
            Go => !low.is_empty() && !has_leading_zero(low) && !has_leading_zero(high),
            Pcre => !low.is_empty() || !high.is_empty(),
            _ => !low.is_empty(),
        };
        if !is_count || !self.eat("}") {
            return None;
        }
        let is_loose = low.is_empty() || self.source[after_brace..self.at].contains(PADDING);
        if self.dialect == Pcre && is_loose && !self.has(Change::LooseBraces) {
            return None;
        }
        Some((low, high))
    }

    fn skip_spaces_in_count(&mut self) {
        self.skip_spaces_in_java();
        if self.dialect == Pcre {
            self.take_while(|c| PADDING.contains(&c));
        }
    }

    /// Nothing if the bound is left out.
    fn number_in_count(&self, digits: &str, start: usize) -> Result<Option<u32>> {
        if digits.is_empty() {
            return Ok(None);
        }
        let dialect = self.dialect;
        let limit = greatest_count(dialect);
        match digits.parse() {
            Ok(number) if number <= limit => Ok(Some(number)),
            _ => {
                let dialect = self.dialect_name();
                let message = format!("a count in the {dialect} dialect is at most {limit}");
                Err(self.error(start, message))
            }
        }
    }

    /// Reads the `?` or `+` that may follow the bounds, and builds the repeat. `is_group` says
    /// whether the body was written in parentheses.
    pub(super) fn repeat(
        &mut self,
        body: Node,
        is_group: bool,
        bounds: Bounds,
        start: usize,
    ) -> Result<Node> {
        let dialect = self.dialect;
        let Bounds { min, max } = bounds;
        if matches!(dialect, Pcre | Java) {
            self.skip_ignored()?;
        }
        if dialect != Go && self.eat_syntax("+") {
            if dialect == Python && body.has_group() {
                self.note_stale_captures(Change::PossessiveRestoresCaptures);
            }
            return Ok(possessive(body, bounds, dialect));
        }
        // The flag `U` swaps the greedy and the lazy spelling.
        let has_lazy_mark = self.eat_syntax("?");
        let greedy = has_lazy_mark == self.flags.ungreedy;

        let node = match dialect {
            Java if self.commits_to_iterations(&body, is_group, bounds, start) => {
                body.atomic().repeat(min, max, greedy, dialect)
            }
            Java if is_never_run_in_java(&body, bounds, self.reading) => {
                body.repeat(0, Some(0), greedy, dialect)
            }
            Go if is_redundant_in_go(&body, bounds, greedy) => body,
            _ => body.repeat(min, max, greedy, dialect),
        };
        if dialect == Go && max.unwrap_or(min) > 1 && copies(&node) > GO_MAX_COPIES.into() {
            let message =
                format!("nested counts in the go dialect multiply to at most {GO_MAX_COPIES}");
            return Err(self.error(start, message));
        }
        Ok(node)
    }
}

fn greatest_count(dialect: Dialect) -> u32 {
    match dialect {
        Python => u32::MAX - 1,
        Java => i32::MAX as u32,
        Pcre => 65_535,
        _ => GO_MAX_COPIES,
    }
}

fn possessive(mut body: Node, bounds: Bounds, dialect: Dialect) -> Node {
    // Python and Java never go back into an earlier iteration, not even to reach the least count.
    if dialect != Pcre && !matches!(body, Node::Set(_)) {
        body = body.atomic();
    }
    let greedy = true;
    body.repeat(bounds.min, bounds.max, greedy, dialect)
        .atomic()
}

/// Java does not count an optional iteration of a group that is always empty.
fn is_never_run_in_java(body: &Node, bounds: Bounds, reading: Reading) -> bool {
    matches!(body, Node::Group(..))
        && bounds.min == 0
        && bounds != Bounds::OPTIONAL
        && body.is_zero_width()
        && match reading {
            Reading::Current => body.is_straight(),
            Reading::OfFirstProofs => body.is_straight_but_for(&is_choice_of_lookarounds),
        }
}

/// Whether it has the form of `\b`, as `(?<=a)(?=b)|(?<=c)(?=d)` has.
fn is_choice_of_lookarounds(node: &Node) -> bool {
    let is_branch = |branch: &Node| {
        matches!(
            branch.children(),
            [Node::Look { behind: true, .. }, Node::Look { .. }]
        )
    };
    node.children().iter().all(is_branch)
}

/// Go reads `(?:x*)*` as `x*`, and likewise for `+` and `?`.
fn is_redundant_in_go(body: &Node, outer: Bounds, is_outer_greedy: bool) -> bool {
    let &Node::Repeat {
        min, max, greedy, ..
    } = body
    else {
        return false;
    };
    matches!(outer, Bounds::STAR | Bounds::PLUS | Bounds::OPTIONAL)
        && outer == Bounds { min, max }
        && greedy == is_outer_greedy
}

/// The most copies of anything that Go would make to write out the counted repeats.
fn copies(node: &Node) -> u64 {
    let inside = node.children().iter().map(copies).max().unwrap_or(1);
    match node {
        Node::Repeat { max: Some(0), .. } => 1,
        Node::Repeat { min, max, .. } => {
            let count = max.unwrap_or(*min).max(1);
            inside.saturating_mul(count.into())
        }
        _ => inside,
    }
}
