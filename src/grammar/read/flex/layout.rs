//! Dividing a flex file into its parts, at the places where flex 2.6.4 does.
//!
//! Every character ends up in a definition, a start condition, an option, a rule, a block of code
//! or a comment. A few things that flex refuses are read as they were meant, such as a comment in
//! the first column among the rules.

use hashbrown::HashMap;

use super::pattern::{Definition, Pattern, Patterns};
use crate::error::Result;
use crate::grammar::model::Source;
use crate::grammar::read::cursor::Cursor;
use crate::text::quote;

/// Where flex puts a block of code in the scanner that it writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Top,
    Definitions,
    /// At the start of `yylex`.
    BeforeRules,
    /// After the action of the rule before it.
    BetweenRules,
    AfterRules,
}

pub(super) struct Block<'a> {
    pub(super) place: Place,
    pub(super) source: Source,
    pub(super) text: &'a str,
}

pub(super) struct Condition<'a> {
    pub(super) name: &'a str,
    pub(super) is_exclusive: bool,
}

/// One word of an `%option` line.
pub(super) struct Setting<'a> {
    pub(super) source: Source,
    pub(super) name: String,
    pub(super) value: Option<&'a str>,
}

/// The first section.
pub(super) struct Declarations<'a> {
    pub(super) definitions: HashMap<&'a str, Definition>,
    pub(super) conditions: Vec<Condition<'a>>,
    pub(super) settings: Vec<Setting<'a>>,
}

pub(super) struct Rule<'a> {
    pub(super) source: Source,
    /// The positions of its start conditions, if it names any.
    pub(super) conditions: Option<Vec<usize>>,
    /// The pattern as it is written.
    pub(super) text: &'a str,
    /// Nothing for `<<EOF>>`.
    pub(super) pattern: Option<Pattern>,
    /// Nothing for `|`.
    pub(super) code: Option<&'a str>,
}

pub(super) struct Layout<'a> {
    cursor: Cursor<'a>,
    /// The code outside the actions, in the order of the file.
    pub(super) blocks: Vec<Block<'a>>,
}

fn is_blank(c: char) -> bool {
    c == ' ' || c == '\t'
}

fn in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}

impl<'a> Layout<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            cursor: Cursor::new(text),
            blocks: Vec::new(),
        }
    }

    fn next_line(&mut self) {
        self.cursor.take_line();
        self.cursor.next();
    }

    /// Keeps the text that `take` returns, which starts on the current line.
    fn keep(
        &mut self,
        place: Place,
        take: impl FnOnce(&mut Cursor<'a>) -> Result<&'a str>,
    ) -> Result<()> {
        let source = self.cursor.source();
        let text = take(&mut self.cursor)?;
        if !text.trim().is_empty() {
            self.blocks.push(Block {
                place,
                source,
                text,
            });
        }
        Ok(())
    }

    pub(super) fn declarations(&mut self) -> Result<Declarations<'a>> {
        let initial = Condition {
            name: "INITIAL",
            is_exclusive: false,
        };
        let mut all = Declarations {
            definitions: HashMap::new(),
            conditions: vec![initial],
            settings: Vec::new(),
        };
        while !self.cursor.eat("%%") {
            let cursor = &mut self.cursor;
            match cursor.peek() {
                None => return Err(cursor.expected("a line that holds %%")),
                Some('%') if cursor.sees("%{") => {
                    self.keep(Place::Definitions, code_between_lines)?
                }
                Some('%') => self.directive(&mut all)?,
                Some(' ' | '\t' | '\n') => {
                    self.keep(Place::Definitions, |cursor| Ok(indented_lines(cursor)))?
                }
                Some('/' | '#') => {
                    self.keep(Place::Definitions, |cursor| rest_of_action(cursor, false))?
                }
                Some(first) if first.is_ascii_alphabetic() || first == '_' => {
                    let (start, source) = (cursor.at, cursor.source());
                    let name = cursor.take_while(in_name);
                    cursor.take_while(is_blank);
                    let (from, pattern) =
                        (cursor.at, cursor.take_line().trim_end_matches(is_blank));
                    if pattern.is_empty() {
                        return Err(cursor.expected("a pattern"));
                    }
                    if all
                        .definitions
                        .insert(
                            name,
                            Definition {
                                source,
                                span: from..from + pattern.len(),
                            },
                        )
                        .is_some()
                    {
                        return Err(
                            cursor.error_at(start, format!("{} is defined twice", quote(name)))
                        );
                    }
                }
                Some(_) => return Err(cursor.expected("a definition or %%")),
            }
            self.next_line();
        }
        self.next_line();
        Ok(all)
    }

    fn directive(&mut self, all: &mut Declarations<'a>) -> Result<()> {
        let (start, source) = (self.cursor.at, self.cursor.source());
        self.cursor.next();
        let word = self.cursor.take_while(in_name).to_ascii_lowercase();
        let is_table_size = word.trim_end_matches(|c: char| c.is_ascii_digit()).len() == 1;
        match word.chars().next() {
            _ if word == "top" => self.keep(Place::Top, top_block)?,
            _ if word == "option" => all.settings.extend(settings(&mut self.cursor)?),
            _ if word == "array" || word == "pointer" => all.settings.push(Setting {
                source,
                name: word,
                value: None,
            }),
            Some(kind @ ('s' | 'x')) => {
                while has_more_on_line(&mut self.cursor)? {
                    let (start, name) = (self.cursor.at, self.cursor.take_while(in_name));
                    if name.is_empty() {
                        return Err(self.cursor.expected("the name of a start condition"));
                    } else if all.conditions.iter().any(|known| known.name == name) {
                        return Err(self
                            .cursor
                            .error_at(start, format!("{} is declared twice", quote(name))));
                    }
                    all.conditions.push(Condition {
                        name,
                        is_exclusive: kind == 'x',
                    });
                }
            }
            // The table sizes of lex, which flex ignores.
            Some('a' | 'c' | 'e' | 'k' | 'n' | 'o' | 'p' | 'r') if is_table_size => {}
            _ => {
                return Err(self.cursor.error_at(
                    start,
                    format!("flex has no directive {}", quote(&format!("%{word}"))),
                ));
            }
        }
        Ok(())
    }

    /// The code before the first rule: indented lines, and all between `%{` and `%}`.
    fn preamble(&mut self) -> Result<()> {
        loop {
            if self.cursor.sees("%{") {
                self.keep(Place::BeforeRules, |cursor| {
                    Ok(cursor.enclosed("%{", "%}")?.unwrap_or_default())
                })?;
                self.keep(Place::BeforeRules, |cursor| Ok(cursor.take_line()))?;
            } else if self.cursor.peek().is_some_and(|c| is_blank(c) || c == '\n') {
                self.keep(Place::BeforeRules, |cursor| Ok(indented_lines(cursor)))?;
            } else if self.cursor.sees("/*") {
                self.keep(Place::BeforeRules, |cursor| rest_of_action(cursor, false))?;
            } else {
                return Ok(());
            }
            self.next_line();
        }
    }

    /// The second section, and the third. After the first rule, an indented line is a rule like any
    /// other.
    pub(super) fn rules(
        &mut self,
        known: &[Condition],
        patterns: &mut Patterns<'a, '_>,
    ) -> Result<Vec<Rule<'a>>> {
        self.preamble()?;
        let mut rules = Vec::new();
        // The start conditions of each scope that is open. A brace may also stand alone.
        let mut scopes: Vec<Option<Vec<usize>>> = Vec::new();
        loop {
            self.cursor.take_while(|c| c == '\n');
            if self.cursor.peek().is_none() || self.cursor.eat("%%") {
                break;
            }
            self.cursor.take_while(is_blank);
            if self.cursor.sees("%{") {
                self.keep(Place::BetweenRules, percent_block)?;
                continue;
            } else if self.cursor.peek().is_none_or(|c| c == '\n')
                || self.cursor.sees("/*")
                || self.cursor.sees("//")
            {
                self.keep(Place::BetweenRules, |cursor| rest_of_action(cursor, true))?;
                continue;
            } else if !scopes.is_empty() && self.cursor.eat("}") {
                scopes.pop();
                self.keep(Place::BetweenRules, |cursor| rest_of_action(cursor, true))?;
                continue;
            }
            let (source, named) = (self.cursor.source(), conditions(&mut self.cursor, known)?);
            self.cursor.take_while(|c| is_blank(c) || c == '\n');
            let after_brace = self.cursor.rest().strip_prefix('{');
            if after_brace.is_some_and(|rest| !rest.starts_with(in_name)) {
                self.cursor.next();
                scopes.push(named);
                if self.cursor.peek().is_some_and(|c| is_blank(c) || c == '/') {
                    self.keep(Place::BetweenRules, |cursor| rest_of_action(cursor, true))?;
                }
                continue;
            }
            let conditions = scopes
                .iter()
                .chain([&named])
                .flatten()
                .cloned()
                .reduce(|all, more| [all, more].concat());
            rules.push(rule(&mut self.cursor, source, conditions, patterns)?);
        }
        if !scopes.is_empty() {
            return Err(self.cursor.expected("\"}\""));
        }
        self.cursor.take_line();
        self.keep(Place::AfterRules, |cursor| Ok(cursor.rest()))?;
        Ok(rules)
    }
}

fn rule<'a>(
    cursor: &mut Cursor<'a>,
    source: Source,
    conditions: Option<Vec<usize>>,
    patterns: &mut Patterns<'a, '_>,
) -> Result<Rule<'a>> {
    let start = cursor.at;
    let pattern = if sees_end_of_file(cursor) {
        cursor.at += END_OF_FILE.len();
        None
    } else {
        Some(patterns.rule(cursor)?)
    };
    let text = cursor.since(start);
    cursor.take_while(is_blank);
    let code = if cursor.sees("|") {
        cursor.take_line();
        None
    } else if cursor.sees("%{") {
        Some(percent_block(cursor)?)
    } else {
        Some(rest_of_action(cursor, true)?)
    };
    Ok(Rule {
        source,
        conditions,
        text,
        pattern,
        code,
    })
}

const END_OF_FILE: &str = "<<EOF>>";

fn sees_end_of_file(cursor: &Cursor) -> bool {
    cursor
        .rest()
        .get(..END_OF_FILE.len())
        .is_some_and(|text| text.eq_ignore_ascii_case(END_OF_FILE))
}

/// The start conditions in the `<...>` that is next, if one is.
fn conditions(cursor: &mut Cursor, known: &[Condition]) -> Result<Option<Vec<usize>>> {
    if sees_end_of_file(cursor) || !cursor.eat("<") {
        return Ok(None);
    }
    let mut named = Vec::new();
    while named.is_empty() || cursor.eat(",") {
        cursor.take_while(char::is_whitespace);
        if cursor.eat("*") {
            named.extend(0..known.len());
        } else {
            let (start, name) = (cursor.at, cursor.take_while(in_name));
            let undeclared = || {
                cursor.error_at(
                    start,
                    format!("the start condition {} is not declared", quote(name)),
                )
            };
            named.push(
                known
                    .iter()
                    .position(|condition| condition.name == name)
                    .ok_or_else(undeclared)?,
            );
        }
        cursor.take_while(char::is_whitespace);
    }
    cursor.expect(">")?;
    Ok(Some(named))
}

/// Moves to the next word of a directive, and says whether there is one.
fn has_more_on_line(cursor: &mut Cursor) -> Result<bool> {
    loop {
        cursor.take_while(|c| is_blank(c) || c == ',');
        if cursor.enclosed("/*", "*/")?.is_none() {
            return Ok(cursor.peek().is_some_and(|c| c != '\n') && !cursor.sees("//"));
        }
    }
}

fn settings<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Setting<'a>>> {
    let mut settings = Vec::new();
    while has_more_on_line(cursor)? {
        let (source, name) = (
            cursor.source(),
            cursor
                .take_while(|c| in_name(c) || c == '+')
                .to_ascii_lowercase(),
        );
        if name.is_empty() {
            return Err(cursor.expected("an option"));
        }
        cursor.take_while(is_blank);
        let mut value = None;
        if cursor.eat("=") {
            cursor.take_while(is_blank);
            value = Some(
                cursor
                    .enclosed("\"", "\"")?
                    .unwrap_or_else(|| cursor.take_while(|c| !c.is_whitespace())),
            );
        }
        settings.push(Setting {
            source,
            name,
            value,
        });
    }
    Ok(settings)
}

/// Lines that are indented or empty, up to the end of the last. A comment may span several.
fn indented_lines<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    cursor.take_line();
    while cursor.sees("\n ") || cursor.sees("\n\t") || cursor.sees("\n\n") {
        cursor.next();
        cursor.take_line();
    }
    cursor.since(start)
}

/// A block of the first section. flex drops the rest of the line of `%{`, and wants `%}` in the
/// first column.
fn code_between_lines<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let Some(length) = cursor.rest().find("\n%}") else {
        return percent_block(cursor);
    };
    let end = cursor.at + length;
    cursor.take_line();
    let code = &cursor.text[cursor.at..end];
    cursor.at = end + 1;
    Ok(code)
}

/// A block among the rules. flex drops the rest of the line of `%}`.
fn percent_block<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let code = cursor.enclosed("%{", "%}")?.unwrap_or_default();
    cursor.take_line();
    Ok(code)
}

/// In `%top{ ... }` flex counts every brace, even in strings and comments.
fn top_block<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    cursor.take_while(is_blank);
    let (start, mut depth) = (cursor.at, 1);
    cursor.expect("{")?;
    while depth > 0 {
        match cursor.next() {
            None => return Err(cursor.unclosed(start, "{")),
            Some('{') => depth += 1,
            Some('}') => depth -= 1,
            Some(_) => {}
        }
    }
    Ok(&cursor.text[start + 1..cursor.at - 1])
}

/// Moves to the first end of a line that is outside `/* */` and, with `has_braces`, outside braces.
///
/// flex does not know `//`, so braces and quotes after it count.
fn rest_of_action<'a>(cursor: &mut Cursor<'a>, has_braces: bool) -> Result<&'a str> {
    let (start, mut opened, mut depth) = (cursor.at, cursor.at, 0_isize);
    while depth > 0 || cursor.peek().is_some_and(|c| c != '\n') {
        if cursor.enclosed("/*", "*/")?.is_some() {
            continue;
        }
        match cursor.next() {
            None => return Err(cursor.unclosed(opened, "{")),
            Some('{') if has_braces => {
                if depth == 0 {
                    opened = cursor.at - 1;
                }
                depth += 1;
            }
            Some('}') => depth -= 1,
            Some(quote @ ('"' | '\'')) => {
                while let Some(c) = cursor.peek().filter(|&c| c != '\n') {
                    cursor.next();
                    if c == quote {
                        break;
                    } else if c == '\\' {
                        cursor.next();
                    }
                }
            }
            Some(_) => {}
        }
    }
    Ok(cursor.since(start))
}
