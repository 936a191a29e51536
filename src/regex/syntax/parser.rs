//! One parser for Python, PCRE, Java and Go: the reading position, sequences, alternatives and
//! repeats.
//!
//! [`groups`](super::groups), [`escapes`](super::escapes) and [`classes`](super::classes) hold the
//! rest of it.

use super::flags::Flags;
use super::{MAX_RANGES, Reading, java, too_large};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect::{self, Go, Java, Pcre, Python};
use crate::regex::tree::{Departure, Node, Tree, Units, Width};

/// What one step of the parser has read.
pub(super) enum Piece {
    Atom(Node),
    /// An assertion that Python and PCRE do not let a repeat follow.
    Anchor(Node),
    /// Flags, after which there is nothing to repeat.
    Setting,
}

/// The capture groups of a pattern.
#[derive(Clone, Default)]
pub(super) struct Groups {
    pub(super) count: u32,
    pub(super) names: Vec<(u32, String)>,
    /// The width of each group that has been closed, by its number.
    pub(super) widths: hashbrown::HashMap<u32, Width>,
}

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) at: usize,
    pub(super) dialect: Dialect,
    pub(super) flags: Flags,
    pub(super) depth: usize,
    /// Whether the position is between `\Q` and `\E`.
    pub(super) quoting: bool,
    /// Where the flags at the start of the pattern end. Python allows global flags nowhere else.
    pub(super) preamble: usize,
    /// The groups so far.
    pub(super) groups: Groups,
    /// All the groups, on a second reading. There is one if something refers to a group that comes
    /// later.
    pub(super) all_groups: Option<Groups>,
    pub(super) refers_ahead: bool,
    /// The flags and the source, once something that is not modelled has needed them.
    pub(super) whole_text: Option<std::sync::Arc<str>>,
    pub(super) reading: Reading,
    pub(super) departures: Vec<Departure>,
    /// Whether some class has members that take two UTF-16 units. Java's search then steps over
    /// whole characters.
    pub(super) has_wide_class: bool,
    ranges: usize,
}

pub(super) fn parse(
    source: &str,
    dialect: Dialect,
    letters: &str,
    reading: Reading,
) -> Result<Tree> {
    if dialect == Python && letters.contains('a') && letters.contains('u') {
        return Err(Error::usage("the flags a and u cannot be used together"));
    }
    let mut all_groups = None;
    loop {
        let mut parser = Parser {
            source,
            at: 0,
            dialect,
            flags: Flags::new(dialect, letters),
            depth: 0,
            quoting: false,
            preamble: 0,
            groups: Groups::default(),
            all_groups,
            refers_ahead: false,
            whole_text: None,
            reading,
            departures: Vec::new(),
            has_wide_class: false,
            ranges: 0,
        };
        parser.leading_options()?;
        let mut root = Node::alt(parser.alternatives(false)?);
        if parser.at < source.len() {
            return Err(parser
                .error(parser.at, "this ) closes no group")
                .with_help(r"write \) to match a parenthesis"));
        }
        if parser.refers_ahead && parser.all_groups.is_none() {
            all_groups = Some(parser.groups);
            continue;
        }
        if letters.contains('A') {
            if root.walk().any(|node| *node == Node::Call(0)) {
                return Err(Error::unsupported(
                    "the flag A is not supported in a pattern that calls itself",
                ));
            }
            root = Node::SearchStart.then(root);
        }
        let units = match dialect {
            Python => Units::CodePoints,
            Java => Units::Paired,
            _ => Units::Scalars,
        };
        if dialect == Java {
            parser.note_search_inside_pair(&root);
        }
        let Parser {
            groups, departures, ..
        } = parser;
        return Ok(Tree {
            root,
            groups: groups.count,
            names: groups.names,
            units,
            dialect,
            departures,
        });
    }
}

/// The most copies of anything that Go would make to write out the counted repeats.
fn copies(node: &Node) -> u64 {
    let inside = node.children().iter().map(copies).max().unwrap_or(1);
    match node {
        Node::Repeat { max: Some(0), .. } => 1,
        Node::Repeat { min, max, .. } => inside.saturating_mul(max.unwrap_or(*min).max(1).into()),
        _ => inside,
    }
}

impl<'a> Parser<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    /// Reads up to `most` characters, as long as they pass the test.
    pub(super) fn take(&mut self, most: usize, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length: usize = rest
            .chars()
            .take(most)
            .take_while(|&c| test(c))
            .map(char::len_utf8)
            .sum();
        self.at += length;
        &rest[..length]
    }

    /// Reads what comes before `end`, and `end` itself. `start` is where the construct began.
    pub(super) fn until(&mut self, end: char, start: usize) -> Result<&'a str> {
        let text = self.take(usize::MAX, |c| c != end);
        self.bump()
            .map(|_| text)
            .ok_or_else(|| self.error(start, format!("the closing {end} is missing")))
    }

    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        Error::syntax(message).at(self.source, at)
    }

    pub(super) fn unsupported(&self, at: usize, what: &str) -> Error {
        Error::unsupported(format!("{what} is not supported")).at(self.source, at)
    }

    /// Counts a set towards the limit on memory.
    pub(super) fn count_ranges(&mut self, set: &CharSet) -> Result<()> {
        self.ranges += set.ranges().len();
        if self.ranges > MAX_RANGES {
            Err(too_large(self.source, self.at))
        } else {
            Ok(())
        }
    }

    pub(super) fn literal(&mut self, code: u32) -> Node {
        self.note_sharp_s(code);
        Node::set(self.flags.folded(CharSet::single(code)))
    }

    /// Passes `\Q` or `\E`, if one is next.
    pub(super) fn skip_quote_mark(&mut self) -> bool {
        let was_quoting = self.quoting;
        if (was_quoting || self.dialect == Pcre) && self.eat(r"\E") {
            self.quoting = false;
            return true;
        }
        self.quoting |= self.dialect != Python && !was_quoting && self.eat(r"\Q");
        self.quoting != was_quoting
    }

    /// Passes one blank or `#` comment of a verbose pattern, if one is next.
    pub(super) fn skip_blank(&mut self) -> bool {
        let dialect = self.dialect;
        match self.peek().filter(|_| self.flags.verbose && !self.quoting) {
            Some(' ' | '\t'..='\r') => self.bump().is_some(),
            Some('\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
                if dialect == Pcre =>
            {
                self.bump().is_some()
            }
            Some('#') => {
                let ends = |c| {
                    c == '\n'
                        || dialect == Java && matches!(c, '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
                };
                !self.take(usize::MAX, |c| !ends(c)).is_empty()
            }
            _ => false,
        }
    }

    /// Passes everything that matches nothing and is nothing to a repeat.
    fn skip_ignored(&mut self) -> Result<()> {
        let start = self.at;
        loop {
            let comment = self.at;
            if !self.quoting && matches!(self.dialect, Python | Pcre) && self.eat("(?#") {
                // In Python a backslash hides the next character even here.
                while self.dialect == Python && self.peek().is_some_and(|c| c != ')') {
                    self.eat("\\");
                    self.bump();
                }
                self.until(')', comment)?;
            } else if !self.skip_quote_mark() && !self.skip_blank() {
                break;
            }
        }
        if self.preamble == start {
            self.preamble = self.at;
        }
        Ok(())
    }

    /// The branches up to a `)` or the end. With `restart`, each numbers its groups from the same
    /// start.
    pub(super) fn alternatives(&mut self, restart: bool) -> Result<Vec<Node>> {
        let (first, mut most) = (self.groups.count, 0);
        let mut branches = Vec::new();
        loop {
            branches.push(self.sequence()?);
            most = most.max(self.groups.count);
            if !self.eat("|") {
                self.groups.count = most;
                return Ok(branches);
            }
            if restart {
                self.groups.count = first;
            }
        }
    }

    fn sequence(&mut self) -> Result<Node> {
        let (mut parts, mut can_repeat, mut repeated) = (Vec::new(), false, false);
        let mut is_group = false;
        loop {
            self.skip_ignored()?;
            let start = self.at;
            if self
                .peek()
                .is_none_or(|c| !self.quoting && matches!(c, '|' | ')'))
            {
                return Ok(Node::concat(parts));
            }
            if let Some(bounds) = self.bounds()? {
                let body = match parts.pop_if(|_| can_repeat && !repeated) {
                    Some(body) => body,
                    // Java reads a count with nothing before it as a count of the empty word.
                    None if self.dialect == Java && self.source[start..].starts_with('{') => {
                        Node::EMPTY
                    }
                    None => return Err(self.misplaced_repeat(start, repeated)),
                };
                parts.push(self.repeat(body, is_group, bounds, start)?);
                (can_repeat, repeated) = (true, true);
                continue;
            }
            is_group = !self.quoting && self.peek() == Some('(');
            let piece = self.piece()?;
            repeated = false;
            can_repeat = match piece {
                Piece::Atom(_) => true,
                Piece::Anchor(_) => matches!(self.dialect, Java | Go),
                Piece::Setting => can_repeat && self.dialect == Go,
            };
            if let Piece::Atom(node) | Piece::Anchor(node) = piece {
                parts.push(node);
            }
        }
    }

    fn misplaced_repeat(&self, start: usize, repeated: bool) -> Error {
        match repeated {
            true => self
                .error(start, "a repeat follows another")
                .with_help("put the first in a group: (?:...)"),
            false => self
                .error(start, "there is nothing to repeat")
                .with_help("put \\ before it to match it as it is"),
        }
    }

    fn piece(&mut self) -> Result<Piece> {
        let start = self.at;
        let piece = match self.bump().unwrap_or_default() {
            c if self.quoting => Piece::Atom(self.literal(c.into())),
            '(' => return self.group(start),
            '[' => self.bracket(start)?,
            '\\' => self.escape(start)?,
            '.' => Piece::Atom(self.flags.dot()),
            '^' => Piece::Anchor(self.flags.caret()),
            '$' => Piece::Anchor(self.flags.dollar()),
            c => Piece::Atom(self.literal(c.into())),
        };
        if let Piece::Atom(Node::Set(set)) = &piece {
            self.count_ranges(set)?;
            self.has_wide_class |=
                self.source[start..].starts_with(['[', '\\']) && java::is_wide_class(set);
        }
        Ok(piece)
    }

    /// Reads `*`, `+`, `?` or a count in braces, if one is next.
    fn bounds(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let start = self.at;
        let bounds = match self.bump().filter(|_| !self.quoting) {
            Some('*') => Some((0, None)),
            Some('+') => Some((1, None)),
            Some('?') => Some((0, Some(1))),
            Some('{') => self.count(start)?,
            _ => None,
        };
        if bounds.is_none() {
            self.at = start;
        }
        Ok(bounds)
    }

    fn count(&mut self, start: usize) -> Result<Option<(u32, Option<u32>)>> {
        let skip = |parser: &mut Self| while parser.dialect == Java && parser.skip_blank() {};
        let low = self.take(usize::MAX, |c| c.is_ascii_digit());
        skip(self);
        let has_comma = self.eat(",");
        skip(self);
        let high = if has_comma {
            self.take(usize::MAX, |c| c.is_ascii_digit())
        } else {
            low
        };
        skip(self);
        let is_padded =
            |digits: &str| self.dialect == Go && digits.len() > 1 && digits.starts_with('0');
        let is_count = (!low.is_empty() || has_comma && self.dialect == Python)
            && !is_padded(low)
            && !is_padded(high);
        if !(is_count && self.eat("}")) {
            let error = || {
                self.error(start, "this { begins no count")
                    .with_help(r"write \{ to match a brace")
            };
            return if self.dialect == Java {
                Err(error())
            } else {
                Ok(None)
            };
        }
        let limit = match self.dialect {
            Python => u32::MAX - 1,
            Java => i32::MAX as u32,
            Pcre => 65_535,
            _ => 1_000,
        };
        let number = |digits: &str| match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if number <= limit => Ok(Some(number)),
            _ => Err(self.error(
                start,
                format!("a count in the {} dialect is at most {limit}", self.dialect),
            )),
        };
        let (min, max) = (number(low)?.unwrap_or(0), number(high)?);
        if max.is_some_and(|max| max < min) {
            return Err(self.error(start, "the least count is greater than the greatest"));
        }
        Ok(Some((min, max)))
    }

    fn repeat(
        &mut self,
        body: Node,
        is_group: bool,
        (min, max): (u32, Option<u32>),
        start: usize,
    ) -> Result<Node> {
        let dialect = self.dialect;
        let commits =
            dialect == Java && self.commits_to_iterations(&body, is_group, (min, max), start);
        if matches!(dialect, Pcre | Java) {
            self.skip_ignored()?;
        }
        if !self.quoting && dialect != Go && self.eat("+") {
            // Python and Java never go back into an earlier iteration, not even to reach the least
            // count.
            let body = if dialect == Pcre || matches!(body, Node::Set(_)) {
                body
            } else {
                body.atomic()
            };
            return Ok(body.repeat(min, max, true, dialect).atomic());
        }
        let greedy = (!self.quoting && self.eat("?")) == self.flags.ungreedy;
        let node = match (dialect, body) {
            (_, body) if commits => body.atomic().repeat(min, max, greedy, dialect),
            // Java does not count an optional iteration of a group that is always empty.
            (Java, body @ Node::Group(..))
                if min == 0
                    && max != Some(1)
                    && body.width().1 == Some(0)
                    && body.is_straight() =>
            {
                body.repeat(0, Some(0), greedy, dialect)
            }
            // Go reads `(?:x*)*` as `x*`, and likewise for `+` and `?`.
            (
                Go,
                body @ Node::Repeat {
                    min: low,
                    max: high,
                    greedy: inner,
                    ..
                },
            ) if (low, high, inner) == (min, max, greedy)
                && matches!((min, max), (0 | 1, None) | (0, Some(1))) =>
            {
                body
            }
            (_, body) => body.repeat(min, max, greedy, dialect),
        };
        if dialect == Go && max.unwrap_or(min) > 1 && copies(&node) > 1_000 {
            return Err(self.error(
                start,
                "nested counts in the go dialect multiply to at most 1000",
            ));
        }
        Ok(node)
    }
}
