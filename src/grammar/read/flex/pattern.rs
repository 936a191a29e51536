//! flex's patterns. They match bytes, so a character outside ASCII stands for its bytes in UTF-8.

use hashbrown::{HashMap, HashSet};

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
    /// Whether each character of the text stands for one byte of the file.
    pub(super) is_raw: bool,
}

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

    fn take(&mut self) -> Expr {
        self.choices
            .push(Expr::seq(std::mem::take(&mut self.items)));
        Expr::alt(std::mem::take(&mut self.choices))
    }
}

pub(super) struct Patterns<'a, 'g> {
    file: &'a str,
    syntax: Syntax,
    grammar: &'g mut Grammar,
    definitions: &'g HashMap<&'a str, Definition>,
    defaults: Flags,
    /// The definitions that are being read.
    open: Vec<&'a str>,
    expansions: usize,
}

pub(super) fn any_byte() -> CharSet {
    CharSet::range(0, 255)
}

/// What reports call a definition. The braces keep it apart from a token of the same name.
fn title(name: &str) -> String {
    format!("{{{name}}}")
}

impl<'a, 'g> Patterns<'a, 'g> {
    pub(super) fn new(
        file: &'a str,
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
            syntax,
            grammar,
            definitions,
            defaults,
            open: Vec::new(),
            expansions: 0,
        }
    }

    pub(super) fn rule(&mut self, cursor: &mut Cursor<'a>) -> Result<Pattern> {
        let start = cursor.at;
        let mut level = Level {
            is_whole_rule: true,
            line_start: cursor.eat("^"),
            ..Level::default()
        };
        self.read(cursor, self.defaults, &mut level, true)?;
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

    /// Adds to a level, up to a blank or a closing bracket. `ends_rule` says whether the end of the
    /// text is as a blank.
    fn read(
        &mut self,
        cursor: &mut Cursor<'a>,
        flags: Flags,
        level: &mut Level,
        ends_rule: bool,
    ) -> Result<()> {
        loop {
            if flags.extended {
                while !cursor.take_while(|c| c.is_ascii_whitespace()).is_empty()
                    || cursor.enclosed("/*", "*/")?.is_some()
                {}
            }
            let (start, mut ahead) = (cursor.at, cursor.rest().chars());
            let (Some(first), second) = (ahead.next(), ahead.next()) else {
                return Ok(());
            };
            let is_last = second.map_or(ends_rule, |c| matches!(c, ' ' | '\t' | '\n'));
            match first {
                ')' | ' ' | '\t' | '\n' => return Ok(()),
                '|' => {
                    cursor.next();
                    level
                        .choices
                        .push(Expr::seq(std::mem::take(&mut level.items)));
                }
                '/' | '$' if first == '/' || is_last => {
                    if !level.is_whole_rule {
                        return Err(
                            cursor.error_at(start, "trailing context cannot stand within brackets")
                        );
                    } else if level.head.is_some() {
                        return Err(cursor.error_at(start, "the rule has trailing context twice"));
                    }
                    cursor.next();
                    level.head = Some(level.take());
                    if first == '$' {
                        level.line_end = true;
                        level.items.push(Expr::char('\n'));
                    }
                }
                '{' if second.is_some_and(|c| c.is_ascii_digit()) => {
                    cursor.next();
                    let min = cursor.number(10)?;
                    let max = if cursor.eat(",") {
                        cursor.number(10)?
                    } else {
                        min
                    };
                    cursor.expect("}")?;
                    if self.syntax.posix_repeats && !level.items.is_empty() {
                        level.items = vec![Expr::seq(std::mem::take(&mut level.items))];
                    }
                    repeat_last(
                        cursor,
                        start,
                        level,
                        cursor.count(start, min.unwrap_or(0), max)?,
                    )?;
                }
                '{' => self.definition(cursor, flags, level, ends_rule)?,
                _ => match Count::of_operator(first) {
                    Some(count) => {
                        cursor.next();
                        repeat_last(cursor, start, level, count)?;
                    }
                    None => self.atom(cursor, flags, &mut level.items)?,
                },
            }
        }
    }

    fn atom(&mut self, cursor: &mut Cursor<'a>, flags: Flags, items: &mut Vec<Expr>) -> Result<()> {
        let start = cursor.at;
        let each = |bytes: Vec<u32>| {
            bytes
                .into_iter()
                .map(move |byte| Expr::Chars(range(byte, byte, flags)))
        };
        if cursor.enclosed("(?#", ")")?.is_some() {
            return Ok(());
        } else if cursor.eat("(") {
            items.push(self.group(cursor, flags)?);
        } else if cursor.eat("\"") {
            let mut bytes = Vec::new();
            while !cursor.eat("\"") {
                bytes.extend(
                    self.character(cursor)
                        .ok_or_else(|| cursor.unclosed(start, "string"))?,
                );
            }
            items.push(Expr::seq(each(bytes)));
        } else if cursor.sees("[") {
            items.push(Expr::Chars(self.classes(cursor, flags)?));
        } else if cursor.eat(".") {
            items.push(Expr::Chars(if flags.dot_all {
                any_byte()
            } else {
                any_byte().minus(&CharSet::single(10))
            }));
        } else {
            items.extend(each(
                self.character(cursor)
                    .ok_or_else(|| cursor.expected("a character"))?,
            ));
        }
        Ok(())
    }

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
        self.read(cursor, flags, &mut level, false)?;
        cursor.expect(")")?;
        cursor.leave();
        Ok(level.take())
    }

    /// Reads the `{NAME}` that is next.
    fn definition(
        &mut self,
        cursor: &mut Cursor<'a>,
        flags: Flags,
        level: &mut Level,
        ends_rule: bool,
    ) -> Result<()> {
        let start = cursor.at;
        let name = cursor.enclosed("{", "}")?.unwrap_or_default();
        let Some(Definition { source, span }) = self.definitions.get(name) else {
            return Err(
                cursor.error_at(start, format!("there is no definition of {}", quote(name)))
            );
        };
        let text = &self.file[span.clone()];
        let is_last =
            cursor.peek().map_or(ends_rule, |c| c.is_ascii_whitespace()) && !flags.extended;
        // flex leaves out the brackets at the end of trailing context too. That shows only after
        // something else there, and only if the definition has a `|` outside its own brackets.
        let is_bare = self.syntax.lex_compat
            || text.starts_with('^')
            || text.ends_with('$')
            || (is_last
                && level.head.is_some()
                && !level.is_empty()
                && self.has_choices(cursor, start, name, flags)?);
        if is_bare {
            return self.paste(cursor, start, name, flags, level, is_last);
        }
        if flags != self.defaults || !self.grammar.is_defined(&title(name)) {
            let mut inner = Level::default();
            self.paste(cursor, start, name, flags, &mut inner, false)?;
            if flags != self.defaults {
                level.items.push(inner.take());
                return Ok(());
            }
            self.grammar
                .define(&title(name), Role::Fragment, source.clone(), inner.take());
        }
        level
            .items
            .push(Expr::Rule(self.grammar.mention(&title(name))));
        Ok(())
    }

    fn has_choices(
        &mut self,
        cursor: &Cursor<'a>,
        start: usize,
        name: &'a str,
        flags: Flags,
    ) -> Result<bool> {
        let mut trial = Level {
            head: Some(Expr::EMPTY),
            items: vec![Expr::EMPTY],
            ..Level::default()
        };
        self.paste(cursor, start, name, flags, &mut trial, true)?;
        Ok(!trial.choices.is_empty())
    }

    /// Adds the text of the definition that is named at `start` to a level.
    fn paste(
        &mut self,
        cursor: &Cursor<'a>,
        start: usize,
        name: &'a str,
        flags: Flags,
        level: &mut Level,
        ends_rule: bool,
    ) -> Result<()> {
        self.expansions += 1;
        if self.open.contains(&name) {
            return Err(cursor.error_at(
                start,
                format!("the definition of {} uses itself", quote(name)),
            ));
        } else if self.expansions > MAX_EXPANSIONS {
            return Err(
                Error::limit("the definitions expand to too large a pattern")
                    .at(cursor.text, start),
            );
        }
        let (span, mut inner) = (&self.definitions[name].span, cursor.clone());
        (inner.text, inner.at) = (&self.file[..span.end], span.start);
        inner.enter()?;
        if inner.eat("^") {
            if !level.is_whole_rule || !level.is_empty() || level.head.is_some() {
                return Err(cursor.error_at(
                    start,
                    format!("{} starts with ^, so it must come first", quote(name)),
                ));
            }
            level.line_start = true;
        }
        self.open.push(name);
        self.read(&mut inner, flags, level, ends_rule)?;
        self.open.pop();
        let rest = inner.rest().trim();
        if !(rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//")) {
            return Err(inner.expected("the end of the definition"));
        }
        Ok(())
    }

    /// The bytes of one character or escape, unless the line ends first.
    fn character(&self, cursor: &mut Cursor) -> Option<Vec<u32>> {
        if cursor.eat("\\") {
            let start = cursor.at;
            if let Some(code) = cursor
                .digits(8, 3)
                .or_else(|| cursor.eat("x").then(|| cursor.digits(16, 2))?)
            {
                return Some(vec![code & 255]);
            }
            cursor.at = start;
            if cursor.eat("X") {
                // flex takes the digits for part of the escape, and then makes nothing of them.
                cursor.digits(16, 2);
                return Some(vec!['X'.into()]);
            } else if let Some(position) = "abtnvfr".find(cursor.peek()?) {
                cursor.next();
                return Some(vec![7 + position as u32]);
            }
        }
        let c = cursor.next().filter(|&c| c != '\n')?;
        Some(if self.syntax.is_raw {
            vec![c.into()]
        } else {
            c.to_string().bytes().map(u32::from).collect()
        })
    }

    /// A class, and those that `{-}` and `{+}` join to it.
    fn classes(&mut self, cursor: &mut Cursor, flags: Flags) -> Result<CharSet> {
        let mut class = self.class(cursor, flags)?;
        loop {
            let start = cursor.at;
            let listed = if cursor.eat("{-}") {
                class.members().minus(&self.class(cursor, flags)?.members())
            } else if cursor.eat("{+}") {
                let other = self.class(cursor, flags)?;
                if class.is_negated || other.is_negated {
                    let warning = cursor
                        .error_at(start, "flex ignores the ^ of a class beside {+}")
                        .to_string();
                    self.grammar
                        .warnings
                        .extend(warning.lines().next().map(str::to_owned));
                }
                class.listed.union(&other.listed)
            } else {
                return Ok(class.members());
            };
            class = Class {
                listed,
                is_negated: false,
            };
        }
    }

    fn class(&self, cursor: &mut Cursor, flags: Flags) -> Result<Class> {
        let start = cursor.at;
        cursor.expect("[")?;
        let (is_negated, first, mut ranges) = (cursor.eat("^"), cursor.at, Vec::new());
        while cursor.at == first || !cursor.eat("]") {
            let (from, mut ahead) = (cursor.at, cursor.clone());
            if ahead.eat("[:")
                && let (inverted, name) = (
                    ahead.eat("^"),
                    ahead.take_while(|c| c.is_ascii_alphabetic()),
                )
                && ahead.eat(":]")
            {
                *cursor = ahead;
                let is_cased = flags.caseless
                    && ["lower", "upper"]
                        .iter()
                        .any(|own| name.eq_ignore_ascii_case(own));
                let holds = named_class(if is_cased { "alpha" } else { name });
                let holds = holds.ok_or_else(|| cursor.error_at(from, "there is no such class"))?;
                // flex calls `[:^lower:]` ambiguous where case is ignored, and leaves it empty.
                let members =
                    (0..=255).filter(|byte| holds(byte) != inverted && !(is_cased && inverted));
                ranges.extend(members.map(|byte| (byte.into(), byte.into())));
                continue;
            }
            let mut bytes = self
                .character(cursor)
                .ok_or_else(|| cursor.unclosed(start, "["))?;
            if !cursor.sees("-]") && cursor.eat("-") {
                let mut others = self
                    .character(cursor)
                    .ok_or_else(|| cursor.unclosed(start, "["))?;
                let (low, high) = (bytes.pop().unwrap_or_default(), others.remove(0));
                if high < low {
                    return Err(cursor.error_at(from, "the range runs backwards"));
                }
                ranges.extend(range(low, high, flags).ranges());
                bytes.extend(others);
            }
            for byte in bytes {
                ranges.extend(range(byte, byte, flags).ranges());
            }
        }
        Ok(Class {
            listed: CharSet::from_ranges(ranges),
            is_negated,
        })
    }
}

struct Class {
    listed: CharSet,
    is_negated: bool,
}

impl Class {
    fn members(&self) -> CharSet {
        if self.is_negated {
            any_byte().minus(&self.listed)
        } else {
            self.listed.clone()
        }
    }
}

fn repeat_last(cursor: &Cursor, start: usize, level: &mut Level, count: Count) -> Result<()> {
    let body = level
        .items
        .pop()
        .ok_or_else(|| cursor.error_at(start, "there is nothing to repeat"))?;
    level.items.push(cursor.repeated(body, count)?);
    Ok(())
}

/// Where case is ignored, flex swaps the case of a range's ends, if both have one. So `[@-_]` has
/// no small letters.
fn range(low: u32, high: u32, flags: Flags) -> CharSet {
    let has_case = [low, high]
        .iter()
        .all(|&code| (code as u8).is_ascii_alphabetic());
    if flags.caseless && has_case && low ^ 32 <= high ^ 32 {
        CharSet::from_ranges([(low, high), (low ^ 32, high ^ 32)])
    } else {
        CharSet::range(low, high)
    }
}

/// Whether flex may end the token elsewhere than the pattern says, which its manual calls dangerous
/// trailing context.
///
/// If it sees no fixed length on either side, it cuts at the last place where the head matched,
/// even if that lies within the context. It does the same with `is_forced`, whatever the lengths.
pub(super) fn has_unsure_cut(body: &Expr, grammar: &Grammar, is_forced: bool) -> bool {
    let items = body.children();
    let Some(cut) = items.iter().position(is_cut) else {
        return false;
    };
    let [(head, head_varies), (context, context_varies)] =
        [&items[..cut], &items[cut + 1..]].map(|part| {
            let (mut todo, mut seen, mut bytes, mut varies) =
                (Vec::from_iter(part), HashSet::new(), Vec::new(), false);
            while let Some(expr) = todo.pop() {
                match expr {
                    Expr::Chars(set) => bytes.extend(set.ranges()),
                    Expr::Rule(rule) if seen.insert(*rule) => todo.push(&grammar.rules[*rule].body),
                    Expr::Alt(_) | Expr::Repeat(..) => varies = true,
                    _ => {}
                }
                todo.extend(expr.children());
            }
            (CharSet::from_ranges(bytes), varies)
        });
    head_varies && (context_varies || is_forced) && head.minus(&context) != head
}

fn is_cut(expr: &Expr) -> bool {
    matches!(expr, Expr::Atom(atom) if atom.kind == AtomKind::Cut)
}

/// Makes the cut of a pattern equal only to those of the same version.
pub(super) fn mark_cut(body: &mut Expr, version: u64) {
    body.rewrite(&mut |expr| {
        if let Expr::Atom(cut) = expr {
            cut.version = version;
        }
    });
}

fn named_class(name: &str) -> Option<fn(&u8) -> bool> {
    Some(match name.to_ascii_lowercase().as_str() {
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "blank" => |byte| matches!(byte, b' ' | b'\t'),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| (32..127).contains(byte),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| matches!(byte, 9..=13 | b' '),
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
