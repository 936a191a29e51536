//! flex's patterns. They match bytes, so a character outside ASCII stands for its bytes in UTF-8.

use hashbrown::HashMap;

use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source};
use crate::grammar::read::cursor::Cursor;
use crate::text::quote;

/// How many times one file may read a definition again under other flags.
const MAX_EXPANSIONS: usize = 100_000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Flags {
    caseless: bool,
    dot_all: bool,
    extended: bool,
}

pub(super) struct Patterns<'a, 'g> {
    grammar: &'g mut Grammar,
    /// Where the pattern of each definition begins, and its line.
    definitions: &'g HashMap<&'a str, (usize, Source)>,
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
        grammar: &'g mut Grammar,
        definitions: &'g HashMap<&'a str, (usize, Source)>,
        caseless: bool,
    ) -> Self {
        Self { grammar, definitions, defaults: Flags { caseless, ..Flags::default() }, open: Vec::new(), expansions: 0 }
    }

    /// A rule's whole pattern, and whether it is anchored to the start of a line.
    pub(super) fn rule(&mut self, cursor: &mut Cursor<'a>) -> Result<(Expr, bool)> {
        let (start, mut line_start) = (cursor.at, cursor.eat("^"));
        // flex pastes in a definition that has an anchor as it stands, so that the anchor keeps its meaning.
        if let Ok(Some(name)) = cursor.clone().enclosed("{", "}")
            && let Some((offset, _)) = self.definitions.get(name)
        {
            line_start |= cursor.text[*offset..].starts_with('^');
        }
        let mut items = vec![self.alternatives(cursor, self.defaults)?];
        let has_context = cursor.eat("/");
        if has_context {
            items.extend([Expr::atom(AtomKind::Cut, "/"), self.alternatives(cursor, self.defaults)?]);
        }
        if cursor.eat("$") {
            items.extend((!has_context).then(|| Expr::atom(AtomKind::Cut, "/")));
            items.push(Expr::char('\n'));
        }
        if cursor.at == start || cursor.peek().is_some_and(|c| !c.is_ascii_whitespace()) {
            return Err(cursor.expected("a pattern and then an action"));
        }
        Ok((Expr::seq(items), line_start))
    }

    fn alternatives(&mut self, cursor: &mut Cursor<'a>, flags: Flags) -> Result<Expr> {
        let mut choices = vec![self.sequence(cursor, flags)?];
        while cursor.eat("|") {
            choices.push(self.sequence(cursor, flags)?);
        }
        Ok(Expr::alt(choices))
    }

    fn sequence(&mut self, cursor: &mut Cursor<'a>, flags: Flags) -> Result<Expr> {
        let mut items = Vec::new();
        loop {
            while flags.extended
                && (!cursor.take_while(char::is_whitespace).is_empty() || cursor.enclosed("/*", "*/")?.is_some())
            {
            }
            let (start, mut ahead) = (cursor.at, cursor.rest().chars());
            let count = match (ahead.next(), ahead.next()) {
                (None | Some('|' | ')' | '/' | ' ' | '\t' | '\n'), _) => return Ok(Expr::seq(items)),
                (Some('$'), None | Some(' ' | '\t' | '\n')) => return Ok(Expr::seq(items)),
                (Some('{'), Some('0'..='9')) => {
                    cursor.next();
                    let min = cursor.number(10)?;
                    let max = if cursor.eat(",") { cursor.number(10)? } else { min };
                    cursor.expect("}")?;
                    Some(cursor.count(start, min.unwrap_or(0), max)?)
                }
                (Some(c), _) => Count::of_operator(c).inspect(|_| _ = cursor.next()),
            };
            match count {
                None => self.atom(cursor, flags, &mut items)?,
                Some(count) => {
                    let body = items.pop().ok_or_else(|| cursor.error_at(start, "there is nothing to repeat"))?;
                    items.push(cursor.repeated(body, count)?);
                }
            }
        }
    }

    fn atom(&mut self, cursor: &mut Cursor<'a>, flags: Flags, items: &mut Vec<Expr>) -> Result<()> {
        let start = cursor.at;
        let each =
            |bytes: Vec<u32>| bytes.into_iter().map(move |byte| Expr::Chars(cased(CharSet::single(byte), flags)));
        if cursor.enclosed("(?#", ")")?.is_some() {
            return Ok(());
        } else if cursor.eat("(") {
            items.push(self.group(cursor, flags)?);
        } else if cursor.eat("\"") {
            let mut bytes = Vec::new();
            while !cursor.eat("\"") {
                bytes.extend(character(cursor).ok_or_else(|| cursor.unclosed(start, "string"))?);
            }
            items.push(Expr::seq(each(bytes)));
        } else if cursor.sees("[") {
            let mut set = class(cursor, flags)?;
            while let Some(joins) = [("{-}", false), ("{+}", true)].iter().find(|op| cursor.eat(op.0)).map(|op| op.1) {
                let other = class(cursor, flags)?;
                set = if joins { set.union(&other) } else { set.minus(&other) };
            }
            items.push(Expr::Chars(set));
        } else if let Some(name) = cursor.enclosed("{", "}")? {
            items.push(self.definition(cursor, start, name, flags)?);
        } else if cursor.eat(".") {
            items.push(Expr::Chars(if flags.dot_all { any_byte() } else { any_byte().minus(&CharSet::single(10)) }));
        } else {
            items.extend(each(character(cursor).ok_or_else(|| cursor.expected("a character"))?));
        }
        Ok(())
    }

    fn group(&mut self, cursor: &mut Cursor<'a>, mut flags: Flags) -> Result<Expr> {
        if cursor.eat("?") {
            let mut on = true;
            for letter in cursor.take_while(|c| "isx-".contains(c)).chars() {
                match letter {
                    'i' => flags.caseless = on,
                    's' => flags.dot_all = on,
                    'x' => flags.extended = on,
                    _ => on = false,
                }
            }
            cursor.expect(":")?;
        }
        cursor.enter()?;
        let inner = self.alternatives(cursor, flags)?;
        cursor.expect(")")?;
        cursor.leave();
        Ok(inner)
    }

    fn definition(&mut self, cursor: &mut Cursor<'a>, start: usize, name: &'a str, flags: Flags) -> Result<Expr> {
        let Some((offset, source)) = self.definitions.get(name) else {
            return Err(cursor.error_at(start, format!("there is no definition of {}", quote(name))));
        };
        if flags == self.defaults && self.grammar.is_defined(&title(name)) {
            return Ok(Expr::Rule(self.grammar.mention(&title(name))));
        } else if self.open.contains(&name) {
            return Err(cursor.error_at(start, format!("the definition of {} uses itself", quote(name))));
        }
        self.expansions += 1;
        if self.expansions > MAX_EXPANSIONS {
            return Err(Error::limit("the definitions expand to too large a pattern").at(cursor.text, start));
        }
        let mut inner = cursor.clone();
        inner.at = *offset;
        inner.enter()?;
        let anchored = inner.eat("^");
        self.open.push(name);
        let body = self.alternatives(&mut inner, flags)?;
        self.open.pop();
        if inner.eat("$") && self.open.is_empty() {
            return Ok(Expr::seq([body, Expr::atom(AtomKind::Cut, "/"), Expr::char('\n')]));
        }
        let rest = inner.clone().take_line().trim();
        if !(rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//")) {
            return Err(inner.expected("the end of the definition"));
        }
        if flags != self.defaults || anchored {
            return Ok(body);
        }
        Ok(Expr::Rule(self.grammar.define(&title(name), Role::Fragment, source.clone(), body)))
    }
}

fn cased(set: CharSet, flags: Flags) -> CharSet {
    let letters = set.iter().filter(|&code| flags.caseless && (code as u8).is_ascii_alphabetic());
    set.union(&CharSet::from_ranges(letters.map(|code| (code ^ 32, code ^ 32))))
}

/// The bytes of one character or escape, unless the line ends first.
fn character(cursor: &mut Cursor) -> Option<Vec<u32>> {
    if cursor.eat("\\") {
        let start = cursor.at;
        if let Some(code) = cursor.digits(8, 3).or_else(|| cursor.eat("x").then(|| cursor.digits(16, 2))?) {
            return Some(vec![code & 255]);
        }
        cursor.at = start;
        if let Some(position) = "abtnvfr".find(cursor.peek()?) {
            cursor.next();
            return Some(vec![7 + position as u32]);
        }
    }
    let c = cursor.next().filter(|&c| c != '\n')?;
    Some(c.to_string().bytes().map(u32::from).collect())
}

fn class(cursor: &mut Cursor, flags: Flags) -> Result<CharSet> {
    let start = cursor.at;
    cursor.expect("[")?;
    let (negated, first, mut ranges) = (cursor.eat("^"), cursor.at, Vec::new());
    while cursor.at == first || !cursor.eat("]") {
        let (from, mut ahead) = (cursor.at, cursor.clone());
        if ahead.eat("[:")
            && let (inverted, name) = (ahead.eat("^"), ahead.take_while(|c| c.is_ascii_alphabetic()))
            && ahead.eat(":]")
        {
            let holds = named_class(name).ok_or_else(|| cursor.error_at(from, "there is no such class"))?;
            ranges.extend((0..=255).filter(|byte| holds(byte) != inverted).map(|byte| (byte.into(), byte.into())));
            *cursor = ahead;
            continue;
        }
        let mut bytes = character(cursor).ok_or_else(|| cursor.unclosed(start, "["))?;
        if !cursor.sees("-]") && cursor.eat("-") {
            let mut others = character(cursor).ok_or_else(|| cursor.unclosed(start, "["))?;
            let (low, high) = (bytes.pop().unwrap_or_default(), others.remove(0));
            if high < low {
                return Err(cursor.error_at(from, "the range runs backwards"));
            }
            ranges.push((low, high));
            bytes.extend(others);
        }
        ranges.extend(bytes.into_iter().map(|byte| (byte, byte)));
    }
    let set = cased(CharSet::from_ranges(ranges), flags);
    Ok(if negated { any_byte().minus(&set) } else { set })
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
