//! The parser's state, and how it moves through the text: over syntax, quoting and comments.

use std::sync::Arc;

use hashbrown::HashMap;

use super::flags::Flags;
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::question::Dialect::{self, Java, Pcre, Python};
use crate::regex::syntax::limits::{MAX_RANGES, too_deep, too_large};
use crate::regex::syntax::outline::Outline;
use crate::regex::syntax::reading::Reading;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::{ANY_WIDTH, Departure, MAX_NESTING, Node, Width};

/// What later versions of PCRE ignore inside braces.
pub(super) const PADDING: [char; 2] = [' ', '\t'];

/// One item of a sequence, without the repeat that may follow it.
pub(super) enum Piece {
    Atom(Node),
    /// An assertion, which Python and PCRE do not let a repeat follow.
    Anchor(Node),
    /// Flags such as `(?i)`, or one of PCRE's callouts. It adds nothing to the tree.
    Directive,
}

/// The capture groups of a pattern.
#[derive(Default)]
pub(super) struct Groups {
    pub(super) count: u32,
    /// The number and the name of each group that has a name.
    pub(super) names: Vec<(u32, String)>,
    /// The width of each group that has been closed, by its number.
    widths: HashMap<u32, Width>,
}

impl Groups {
    /// The numbers of the groups with this name.
    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = u32> {
        self.names
            .iter()
            .filter(move |(_, own)| own == name)
            .map(|&(number, _)| number)
    }

    pub(super) fn close(&mut self, number: u32, body: &Node) {
        self.widths.insert(number, self.width_of(body));
    }

    pub(super) fn is_closed(&self, number: u32) -> bool {
        self.widths.contains_key(&number)
    }

    /// The width of a node that may refer to these groups.
    pub(super) fn width_of(&self, node: &Node) -> Width {
        node.width_given(&|group| self.widths.get(&group).copied().unwrap_or(ANY_WIDTH))
    }
}

pub(super) struct Parser<'a> {
    pub(super) source: &'a str,
    pub(super) dialect: Dialect,
    pub(super) reading: Reading,

    /// The offset of the next character to read.
    pub(super) at: usize,
    /// In a pattern of bytes, how many of that character have been read.
    pub(super) bytes_passed: usize,
    /// The flags in force at that offset.
    pub(super) flags: Flags<'a>,
    /// Whether that offset is between `\Q` and `\E`.
    pub(super) quoting: bool,
    /// Where the flags and comments that open the pattern end. Python allows global flags nowhere
    /// else.
    pub(super) preamble_end: usize,

    /// The groups so far.
    pub(super) groups: Groups,
    /// Whether something may refer to a group that is closed later. The tree is then a draft.
    pub(super) needs_second_pass: bool,
    /// On the second pass, all the groups that the first one found.
    pub(super) all_groups: Option<Groups>,

    pub(super) outline: Outline,
    pub(super) departures: Vec<Departure>,
    /// Whether some class has members that take two UTF-16 units. Java's search then steps over
    /// whole characters.
    pub(super) has_wide_class: bool,
    /// Where the latest `(?[...])` began.
    pub(super) last_extended_class: Option<usize>,
    /// The text that all nodes from [`Self::unmodelled`] share.
    unmodelled_text: Option<Arc<str>>,

    /// How many groups and classes are open.
    depth: usize,
    /// How many ranges the sets so far hold.
    ranges: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a str, flags: Flags<'a>, reading: Reading) -> Self {
        Self {
            source,
            dialect: flags.dialect,
            reading,
            at: 0,
            bytes_passed: 0,
            flags,
            quoting: false,
            preamble_end: 0,
            groups: Groups::default(),
            needs_second_pass: false,
            all_groups: None,
            outline: Outline::default(),
            departures: Vec::new(),
            has_wide_class: false,
            last_extended_class: None,
            unmodelled_text: None,
            depth: 0,
            ranges: 0,
        }
    }

    /// Whether the engine's version has a change. Ask only where the pattern uses what changed.
    pub(super) fn has(&self, change: Change) -> bool {
        self.flags.rules.has(change)
    }

    /// What messages call the dialect. PHP is read as PCRE, but has a name of its own.
    pub(super) fn dialect_name(&self) -> Dialect {
        self.flags.rules.family()
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        if self.flags.bytes {
            return self.peek_byte();
        }
        self.rest().chars().next()
    }

    /// The next character, unless it is quoted.
    pub(super) fn peek_syntax(&self) -> Option<char> {
        if self.quoting { None } else { self.peek() }
    }

    /// Reads one character.
    pub(super) fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        if self.flags.bytes {
            self.pass_byte();
        } else {
            self.at += next.len_utf8();
        }
        Some(next)
    }

    /// Reads `text` if it is next, and says whether it was.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        if is_next {
            self.at += text.len();
        }
        is_next
    }

    /// The same, unless it is quoted.
    pub(super) fn eat_syntax(&mut self, text: &str) -> bool {
        !self.quoting && self.eat(text)
    }

    /// Reads characters as long as they pass the test.
    pub(super) fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take_up_to(usize::MAX, test)
    }

    /// The same, but no more than `most` of them.
    pub(super) fn take_up_to(&mut self, most: usize, test: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        for c in self.rest().chars().take(most) {
            if !test(c) {
                break;
            }
            self.at += c.len_utf8();
            self.bytes_passed = 0;
        }
        &self.source[start..self.at]
    }

    /// Reads what comes before `end`, and passes `end` itself.
    pub(super) fn until(&mut self, end: char, start: usize) -> Result<&'a str> {
        let text = self.take_while(|c| c != end);
        if self.bump().is_none() {
            return Err(self.error(start, format!("the closing {end} is missing")));
        }
        Ok(text)
    }

    /// Passes everything that may stand between two pieces, or between a piece and its repeat.
    pub(super) fn skip_ignored(&mut self) -> Result<()> {
        let is_in_preamble = self.at == self.preamble_end;
        while self.skip_comment_group()? || self.skip_quote_mark() || self.skip_space() {}
        if is_in_preamble {
            self.preamble_end = self.at;
        }
        Ok(())
    }

    /// Passes a `(?#...)`, and says whether one was next.
    fn skip_comment_group(&mut self) -> Result<bool> {
        let start = self.at;
        if !(matches!(self.dialect, Python | Pcre) && self.eat_syntax("(?#")) {
            return Ok(false);
        }
        if self.dialect == Python {
            // A backslash hides the next character even here.
            while self.peek().is_some_and(|c| c != ')') {
                self.eat("\\");
                self.bump();
            }
        }
        self.until(')', start)?;
        Ok(true)
    }

    /// Passes a `\Q` or an `\E`, and says whether one was next.
    pub(super) fn skip_quote_mark(&mut self) -> bool {
        // PCRE ignores an `\E` that ends nothing.
        if (self.quoting || self.dialect == Pcre) && self.eat(r"\E") {
            self.quoting = false;
            return true;
        }
        if self.dialect != Python && self.eat_syntax(r"\Q") {
            self.quoting = true;
            return true;
        }
        false
    }

    /// In a verbose pattern, passes one space or `#` comment, and says whether one was next.
    pub(super) fn skip_space(&mut self) -> bool {
        if !self.flags.verbose {
            return false;
        }
        let dialect = self.dialect;
        match self.peek_syntax() {
            Some('#') => {
                self.take_while(|c| !ends_comment(c, dialect));
            }
            Some(c) if is_space(c, dialect) => {
                self.bump();
            }
            _ => return false,
        }
        true
    }

    /// Java ignores spaces and comments even inside a count or the opening of a group.
    pub(super) fn skip_spaces_in_java(&mut self) {
        if self.dialect == Java {
            while self.skip_space() {}
        }
    }

    /// Passes the spaces and tabs that PCRE may allow inside braces.
    pub(super) fn skip_padding(&mut self) {
        if self.dialect == Pcre && self.rest().starts_with(PADDING) && self.has(Change::LooseBraces)
        {
            self.take_while(|c| PADDING.contains(&c));
        }
    }

    /// What stood between braces, without those at its ends.
    pub(super) fn without_padding(&self, text: &'a str) -> &'a str {
        let trimmed = text.trim_matches(PADDING);
        if self.dialect == Pcre && trimmed != text && self.has(Change::LooseBraces) {
            trimmed
        } else {
            text
        }
    }

    /// Notes that the engine can keep a capture that it should undo, unless this change mends that.
    pub(super) fn note_stale_captures(&mut self, mended_by: Change) {
        if !self.departures.contains(&Departure::StaleCaptures) && !self.has(mended_by) {
            self.departures.push(Departure::StaleCaptures);
        }
    }

    /// Reads the inside of a group or a class, within the limit on nesting.
    pub(super) fn nested<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self, usize) -> Result<T>,
    ) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.source, start));
        }
        self.depth += 1;
        let inside = read(self, start);
        self.depth -= 1;
        inside
    }

    /// Counts a set towards the limit on memory.
    pub(super) fn count_ranges(&mut self, set: &CharSet) -> Result<()> {
        self.ranges += set.ranges().len();
        if self.ranges > MAX_RANGES {
            return Err(too_large(self.source, self.at));
        }
        Ok(())
    }

    /// A node for something whose meaning depends on how the whole pattern is written. It holds the
    /// flags and the source, so that only the same text is alike.
    pub(super) fn unmodelled(&mut self, feature: &'static str) -> Node {
        let text = self
            .unmodelled_text
            .get_or_insert_with(|| format!("{:?}{}", self.flags, self.source).into());
        Node::Opaque {
            feature,
            text: text.clone(),
        }
    }

    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        Error::syntax(message).at(self.source, at)
    }

    pub(super) fn unsupported(&self, at: usize, what: &str) -> Error {
        Error::unsupported(format!("{what} is not supported")).at(self.source, at)
    }
}

/// Whether a verbose pattern ignores this character.
fn is_space(c: char, dialect: Dialect) -> bool {
    match c {
        ' ' | '\t'..='\r' => true,
        '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}' => dialect == Pcre,
        _ => false,
    }
}

fn ends_comment(c: char, dialect: Dialect) -> bool {
    match c {
        '\n' => true,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => dialect == Java,
        _ => false,
    }
}
