//! flex's patterns, and the definitions that they use.

use hashbrown::HashMap;

use super::chars::{CharReader, Encoding, any_byte};
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source};
use crate::grammar::read::cursor::Cursor;
use crate::text::quote;

/// How many times one file may read a definition.
const MAX_EXPANSIONS: usize = 100_000;

pub(super) struct Pattern {
    pub(super) body: Expr,
    /// Whether it matches only at the start of a line.
    pub(super) line_start: bool,
    /// Whether it ends in `$`.
    pub(super) line_end: bool,
}

/// Where the pattern of a definition stands in the file.
pub(super) struct Definition {
    pub(super) source: Source,
    pub(super) span: std::ops::Range<usize>,
}

/// The options that bear on how patterns are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Syntax {
    pub(super) caseless: bool,
    /// Whether `ab{2}` repeats `ab`.
    pub(super) posix_repeats: bool,
    /// Whether definitions are pasted in without brackets.
    pub(super) lex_compat: bool,
}

/// What `(?isx:...)` sets.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Flags {
    caseless: bool,
    dot_all: bool,
    extended: bool,
}

/// What has been read between two brackets, or of a whole rule. flex pastes some definitions in
/// without brackets, and those go on adding to the level that uses them.
#[derive(Default)]
struct Level {
    is_whole_rule: bool,
    line_start: bool,
    line_end: bool,
    /// What came before the `/` or `$`.
    head: Option<Expr>,
    choices: Vec<Expr>,
    items: Vec<Expr>,
}

impl Level {
    fn is_empty(&self) -> bool {
        self.choices.is_empty() && self.items.is_empty()
    }

    fn end_choice(&mut self) {
        let items = std::mem::take(&mut self.items);
        self.choices.push(Expr::seq(items));
    }

    /// All that was read since the start, or since the `/`.
    fn take(&mut self) -> Expr {
        self.end_choice();
        Expr::alt(std::mem::take(&mut self.choices))
    }

    /// Moves past the `/` or the final `$` that is next.
    fn start_context(&mut self, cursor: &mut Cursor) -> Result<()> {
        if !self.is_whole_rule {
            let message = "trailing context cannot stand within brackets";
            return Err(cursor.error_at(cursor.at, message));
        }
        if self.head.is_some() {
            return Err(cursor.error_at(cursor.at, "the rule has trailing context twice"));
        }
        self.head = Some(self.take());
        if cursor.next() == Some('$') {
            self.line_end = true;
            self.items.push(Expr::char('\n'));
        }
        Ok(())
    }

    /// Applies the operator at `start` to the last item.
    fn repeat_last(&mut self, cursor: &Cursor, start: usize, count: Count) -> Result<()> {
        let Some(body) = self.items.pop() else {
            return Err(cursor.error_at(start, "there is nothing to repeat"));
        };
        self.items.push(cursor.repeated(body, count)?);
        Ok(())
    }
}

/// What comes after the text that is being read, once definitions are pasted in. A `$` is an
/// operator only at the end of the pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FollowedBy {
    Action,
    MorePattern,
}

/// A `{NAME}` in a pattern.
#[derive(Clone, Copy)]
struct Mention<'a> {
    name: &'a str,
    /// The offset of its brace.
    start: usize,
    flags: Flags,
}

pub(super) struct Patterns<'a, 'g> {
    file: &'a str,
    encoding: Encoding,
    syntax: Syntax,
    grammar: &'g mut Grammar,
    definitions: &'g HashMap<&'a str, Definition>,
    defaults: Flags,
    /// The definitions that are being read.
    open: Vec<&'a str>,
    expansions: usize,
}

impl<'a, 'g> Patterns<'a, 'g> {
    pub(super) fn new(
        file: &'a str,
        encoding: Encoding,
        syntax: Syntax,
        grammar: &'g mut Grammar,
        definitions: &'g HashMap<&'a str, Definition>,
    ) -> Self {
        let defaults = Flags {
            caseless: syntax.caseless,
            ..Flags::default()
        };
        Self {
            file,
            encoding,
            syntax,
            grammar,
            definitions,
            defaults,
            open: Vec::new(),
            expansions: 0,
        }
    }

    /// Reads the pattern of a rule.
    pub(super) fn rule(&mut self, cursor: &mut Cursor<'a>) -> Result<Pattern> {
        let start = cursor.at;
        let mut level = Level {
            is_whole_rule: true,
            line_start: cursor.eat("^"),
            ..Level::default()
        };
        self.read(cursor, self.defaults, &mut level, FollowedBy::Action)?;
        if cursor.at == start || cursor.peek().is_some_and(|c| !c.is_ascii_whitespace()) {
            return Err(cursor.expected("a pattern and then an action"));
        }
        let last = level.take();
        let body = match level.head {
            Some(head) => Expr::seq([head, Expr::atom(AtomKind::Cut, "/"), last]),
            None => last,
        };
        Ok(Pattern {
            body,
            line_start: level.line_start,
            line_end: level.line_end,
        })
    }

    /// Adds to a level, up to a blank, a closing bracket or the end of the text.
    fn read(
        &mut self,
        cursor: &mut Cursor<'a>,
        flags: Flags,
        level: &mut Level,
        followed_by: FollowedBy,
    ) -> Result<()> {
        loop {
            if flags.extended {
                skip_layout(cursor)?;
            }
            let start = cursor.at;
            if let Some(count) = cursor.eat_operator() {
                level.repeat_last(cursor, start, count)?;
                continue;
            }
            let mut ahead = cursor.rest().chars();
            match (ahead.next(), ahead.next()) {
                (None | Some(')' | ' ' | '\t' | '\n'), _) => return Ok(()),
                (Some('|'), _) => {
                    cursor.next();
                    level.end_choice();
                }
                (Some('/'), _) | (Some('$'), Some(' ' | '\t' | '\n')) => {
                    level.start_context(cursor)?;
                }
                (Some('$'), None) if followed_by == FollowedBy::Action => {
                    level.start_context(cursor)?;
                }
                (Some('{'), Some('0'..='9')) => self.counted_repeat(cursor, level)?,
                (Some('{'), _) => self.mention(cursor, flags, level, followed_by)?,
                _ => self.atom(cursor, flags, &mut level.items)?,
            }
        }
    }

    /// Reads the `{2}`, `{2,}` or `{2,5}` that is next.
    fn counted_repeat(&self, cursor: &mut Cursor, level: &mut Level) -> Result<()> {
        let start = cursor.at;
        cursor.expect("{")?;
        let min = cursor.number(10)?;
        let max = if cursor.eat(",") {
            cursor.number(10)?
        } else {
            min
        };
        cursor.expect("}")?;
        let count = cursor.count(start, min.unwrap_or(0), max)?;
        if self.syntax.posix_repeats && !level.items.is_empty() {
            level.items = vec![Expr::seq(std::mem::take(&mut level.items))];
        }
        level.repeat_last(cursor, start, count)
    }

    fn atom(&mut self, cursor: &mut Cursor<'a>, flags: Flags, items: &mut Vec<Expr>) -> Result<()> {
        let is_comment = cursor.enclosed("(?#", ")")?.is_some();
        if is_comment {
            return Ok(());
        }
        let chars = CharReader {
            encoding: self.encoding,
            caseless: flags.caseless,
        };
        if cursor.eat("(") {
            items.push(self.group(cursor, flags)?);
        } else if cursor.sees("\"") {
            items.push(chars.string(cursor)?);
        } else if cursor.sees("[") {
            items.push(chars.classes(cursor, &mut self.grammar.warnings)?);
        } else if cursor.eat(".") {
            let mut set = any_byte();
            if !flags.dot_all {
                set = set.minus(&CharSet::single('\n'.into()));
            }
            items.push(Expr::Chars(set));
        } else {
            // An operator after a character of several bytes repeats only the last.
            items.extend(chars.character(cursor)?);
        }
        Ok(())
    }

    /// What follows a `(`, up to and including the `)`.
    fn group(&mut self, cursor: &mut Cursor<'a>, mut flags: Flags) -> Result<Expr> {
        if cursor.eat("?") {
            let mut on = true;
            for letter in cursor.take_while(|c| "isxISX-".contains(c)).chars() {
                match letter.to_ascii_lowercase() {
                    'i' => flags.caseless = on,
                    's' => flags.dot_all = on,
                    'x' => flags.extended = on,
                    _ => on = false,
                }
            }
            cursor.expect(":")?;
        }
        cursor.enter()?;
        let mut level = Level::default();
        self.read(cursor, flags, &mut level, FollowedBy::MorePattern)?;
        cursor.expect(")")?;
        cursor.leave();
        Ok(level.take())
    }

    /// Reads the `{NAME}` that is next.
    fn mention(
        &mut self,
        cursor: &mut Cursor<'a>,
        flags: Flags,
        level: &mut Level,
        followed_by: FollowedBy,
    ) -> Result<()> {
        let start = cursor.at;
        let name = cursor.enclosed("{", "}")?.unwrap_or_default();
        let Some(Definition { span, .. }) = self.definitions.get(name) else {
            let message = format!("there is no definition of {}", quote(name));
            return Err(cursor.error_at(start, message));
        };
        let mention = Mention { name, start, flags };
        let followed_by = match cursor.peek() {
            _ if flags.extended => FollowedBy::MorePattern,
            None => followed_by,
            Some(c) if c.is_ascii_whitespace() => FollowedBy::Action,
            Some(_) => FollowedBy::MorePattern,
        };

        // flex leaves out the brackets at the end of trailing context too. That shows only after
        // something else there, and only if the definition has a `|` outside its own brackets.
        let ends_context =
            followed_by == FollowedBy::Action && level.head.is_some() && !level.is_empty();
        let text = &self.file[span.clone()];
        let lacks_brackets = self.syntax.lex_compat
            || text.starts_with('^')
            || text.ends_with('$')
            || (ends_context && self.has_choices(cursor, mention)?);
        if lacks_brackets {
            self.paste(cursor, mention, level, followed_by)?;
        } else if flags == self.defaults {
            level.items.push(self.fragment(cursor, mention)?);
        } else {
            // Under other flags it matches something else than its fragment does.
            level.items.push(self.bracketed(cursor, mention)?);
        }
        Ok(())
    }

    /// A use of the rule for a definition, which is read at its first mention.
    fn fragment(&mut self, cursor: &Cursor<'a>, mention: Mention<'a>) -> Result<Expr> {
        // The braces keep it apart from a token of the same name.
        let title = format!("{{{}}}", mention.name);
        if !self.grammar.is_defined(&title) {
            let body = self.bracketed(cursor, mention)?;
            let source = self.definitions[mention.name].source.clone();
            self.grammar.define(&title, Role::Fragment, source, body);
        }
        Ok(Expr::Rule(self.grammar.mention(&title)))
    }

    /// A definition, read as if it stood in brackets.
    fn bracketed(&mut self, cursor: &Cursor<'a>, mention: Mention<'a>) -> Result<Expr> {
        let mut level = Level::default();
        self.paste(cursor, mention, &mut level, FollowedBy::MorePattern)?;
        Ok(level.take())
    }

    /// Whether a definition at the end of trailing context has a `|` outside all brackets.
    fn has_choices(&mut self, cursor: &Cursor<'a>, mention: Mention<'a>) -> Result<bool> {
        let mut trial = Level {
            head: Some(Expr::EMPTY),
            items: vec![Expr::EMPTY],
            ..Level::default()
        };
        self.paste(cursor, mention, &mut trial, FollowedBy::Action)?;
        Ok(!trial.choices.is_empty())
    }

    /// Adds the text of a definition to a level.
    fn paste(
        &mut self,
        cursor: &Cursor<'a>,
        mention: Mention<'a>,
        level: &mut Level,
        followed_by: FollowedBy,
    ) -> Result<()> {
        let Mention { name, start, flags } = mention;
        if self.open.contains(&name) {
            let message = format!("the definition of {} uses itself", quote(name));
            return Err(cursor.error_at(start, message));
        }
        self.expansions += 1;
        if self.expansions > MAX_EXPANSIONS {
            let error = Error::limit("the definitions expand to too large a pattern");
            return Err(error.at(cursor.text, start));
        }

        // A copy of the cursor keeps its depth, and offsets in the file keep errors in place.
        let span = &self.definitions[name].span;
        let mut inner = cursor.clone();
        inner.text = &self.file[..span.end];
        inner.at = span.start;
        inner.enter()?;
        if inner.eat("^") {
            if !level.is_whole_rule || !level.is_empty() || level.head.is_some() {
                let message = format!("{} starts with ^, so it must come first", quote(name));
                return Err(cursor.error_at(start, message));
            }
            level.line_start = true;
        }
        self.open.push(name);
        self.read(&mut inner, flags, level, followed_by)?;
        self.open.pop();

        let rest = inner.rest().trim();
        if !(rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//")) {
            return Err(inner.expected("the end of the definition"));
        }
        Ok(())
    }
}

/// Moves past the white space and comments that `(?x:...)` allows.
fn skip_layout(cursor: &mut Cursor) -> Result<()> {
    loop {
        cursor.take_while(|c| c.is_ascii_whitespace());
        if cursor.enclosed("/*", "*/")?.is_none() {
            return Ok(());
        }
    }
}
