//! Dividing a flex file into its parts, at the places where flex 2.6.4 does.
//!
//! Every character ends up in a definition, a start condition, an option, a rule, a block of code
//! or a comment. A few things that flex refuses are read as they were meant, such as a comment in
//! the first column among the rules.

use hashbrown::HashMap;

use super::pattern::{Definition, Pattern, Patterns};
use super::spans::{self, is_blank};
use crate::error::Result;
use crate::grammar::model::Source;
use crate::grammar::read::cursor::Cursor;
use crate::text::quote;

const END_OF_FILE: &str = "<<EOF>>";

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
    /// The positions of the start conditions that it or its scopes name.
    pub(super) conditions: Vec<usize>,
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

    /// The first section.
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
        // Each round starts in the first column.
        while !self.cursor.eat("%%") {
            match self.cursor.peek() {
                None => return Err(self.cursor.expected("a line that holds %%")),
                Some('%') if self.cursor.sees("%{") => {
                    self.keep(Place::Definitions, spans::code_between_lines)?;
                }
                Some('%') => self.directive(&mut all)?,
                Some(' ' | '\t' | '\n') => self.keep_indented_lines(Place::Definitions)?,
                Some('/' | '#') => self.keep(Place::Definitions, spans::comment_line)?,
                Some('a'..='z' | 'A'..='Z' | '_') => self.definition(&mut all.definitions)?,
                Some(_) => return Err(self.cursor.expected("a definition or %%")),
            }
            self.next_line();
        }
        self.next_line();
        Ok(all)
    }

    fn keep_indented_lines(&mut self, place: Place) -> Result<()> {
        self.keep(place, |cursor| Ok(spans::indented_lines(cursor)))
    }

    /// A line `NAME pattern`. The pattern is read where it is used.
    fn definition(&mut self, definitions: &mut HashMap<&'a str, Definition>) -> Result<()> {
        let start = self.cursor.at;
        let source = self.cursor.source();
        let name = self.cursor.take_while(in_name);
        self.cursor.take_while(is_blank);
        let from = self.cursor.at;
        let pattern = self.cursor.take_line().trim_end_matches(is_blank);
        if pattern.is_empty() {
            return Err(self.cursor.expected("a pattern"));
        }
        if definitions.contains_key(name) {
            return Err(self.cursor.defined_twice(start, name));
        }
        let span = from..from + pattern.len();
        definitions.insert(name, Definition { source, span });
        Ok(())
    }

    fn directive(&mut self, all: &mut Declarations<'a>) -> Result<()> {
        let start = self.cursor.at;
        let source = self.cursor.source();
        self.cursor.expect("%")?;
        let word = self.cursor.take_while(in_name).to_ascii_lowercase();
        match word.as_str() {
            "top" => self.keep(Place::Top, spans::top_block)?,
            "option" => {
                while has_more_on_line(&mut self.cursor)? {
                    all.settings.push(setting(&mut self.cursor)?);
                }
            }
            "array" | "pointer" => all.settings.push(Setting {
                source,
                name: word,
                value: None,
            }),
            // flex looks only at the first letter, so `%start` and `%state` will do for `%s`.
            _ if word.starts_with(['s', 'x']) => {
                let is_exclusive = word.starts_with('x');
                while has_more_on_line(&mut self.cursor)? {
                    let name = self.new_condition(&all.conditions)?;
                    all.conditions.push(Condition { name, is_exclusive });
                }
            }
            _ if is_table_size(&word) => {}
            _ => {
                let message = format!("flex has no directive {}", quote(&format!("%{word}")));
                return Err(self.cursor.error_at(start, message));
            }
        }
        Ok(())
    }

    /// The name of a start condition that is being declared.
    fn new_condition(&mut self, known: &[Condition]) -> Result<&'a str> {
        let start = self.cursor.at;
        let name = self.cursor.take_while(in_name);
        if name.is_empty() {
            return Err(self.cursor.expected("the name of a start condition"));
        }
        if known.iter().any(|condition| condition.name == name) {
            let message = format!("{} is declared twice", quote(name));
            return Err(self.cursor.error_at(start, message));
        }
        Ok(name)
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
                self.keep_indented_lines(Place::BeforeRules)?;
            } else if self.cursor.sees("/*") {
                self.keep(Place::BeforeRules, spans::comment_line)?;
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
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        loop {
            self.cursor.take_while(|c| c == '\n');
            if self.cursor.is_at_end() || self.cursor.eat("%%") {
                break;
            }
            self.cursor.take_while(is_blank);
            let is_comment = self.cursor.sees("/*") || self.cursor.sees("//");
            if self.cursor.sees("%{") {
                self.keep(Place::BetweenRules, spans::percent_block)?;
            } else if is_comment || self.cursor.is_at_line_end() {
                self.keep(Place::BetweenRules, spans::action)?;
            } else if !scopes.is_empty() && self.cursor.eat("}") {
                scopes.pop();
                self.keep(Place::BetweenRules, spans::action)?;
            } else {
                let source = self.cursor.source();
                let named = conditions(&mut self.cursor, known)?;
                if self.open_scope()? {
                    scopes.push(named);
                } else {
                    let all = [scopes.concat(), named].concat();
                    rules.push(rule(&mut self.cursor, source, all, patterns)?);
                }
            }
        }
        if !scopes.is_empty() {
            return Err(self.cursor.expected("\"}\""));
        }
        self.cursor.take_line();
        self.keep(Place::AfterRules, |cursor| Ok(cursor.rest()))?;
        Ok(rules)
    }

    /// Moves to a pattern, or else past the brace that opens a scope. Says whether it was a brace.
    fn open_scope(&mut self) -> Result<bool> {
        self.cursor.take_while(|c| is_blank(c) || c == '\n');
        // `{NAME}` is a pattern.
        let after_brace = self.cursor.rest().strip_prefix('{');
        if after_brace.is_none_or(|rest| rest.starts_with(in_name)) {
            return Ok(false);
        }
        self.cursor.next();
        if self.cursor.peek().is_some_and(|c| is_blank(c) || c == '/') {
            self.keep(Place::BetweenRules, spans::action)?;
        }
        Ok(true)
    }
}

/// Whether a directive sets the size of one of lex's tables, as `%p 2000` does. flex ignores those.
fn is_table_size(word: &str) -> bool {
    let letter = word.trim_end_matches(|c: char| c.is_ascii_digit());
    matches!(letter, "a" | "c" | "e" | "k" | "n" | "o" | "p" | "r")
}

/// A pattern and its action.
fn rule<'a>(
    cursor: &mut Cursor<'a>,
    source: Source,
    conditions: Vec<usize>,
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
        // flex drops the rest of the line.
        cursor.take_line();
        None
    } else if cursor.sees("%{") {
        Some(spans::percent_block(cursor)?)
    } else {
        Some(spans::action(cursor)?)
    };
    Ok(Rule {
        source,
        conditions,
        text,
        pattern,
        code,
    })
}

fn sees_end_of_file(cursor: &Cursor) -> bool {
    cursor
        .rest()
        .get(..END_OF_FILE.len())
        .is_some_and(|text| text.eq_ignore_ascii_case(END_OF_FILE))
}

/// The positions of the start conditions in the `<...>` that is next. Empty if none is.
fn conditions(cursor: &mut Cursor, known: &[Condition]) -> Result<Vec<usize>> {
    let mut named = Vec::new();
    if sees_end_of_file(cursor) || !cursor.eat("<") {
        return Ok(named);
    }
    while named.is_empty() || cursor.eat(",") {
        cursor.take_while(char::is_whitespace);
        if cursor.eat("*") {
            named.extend(0..known.len());
        } else {
            let start = cursor.at;
            let name = cursor.take_while(in_name);
            let Some(position) = known.iter().position(|condition| condition.name == name) else {
                let message = format!("the start condition {} is not declared", quote(name));
                return Err(cursor.error_at(start, message));
            };
            named.push(position);
        }
        cursor.take_while(char::is_whitespace);
    }
    cursor.expect(">")?;
    Ok(named)
}

/// Moves to the next word of a directive, and says whether there is one.
fn has_more_on_line(cursor: &mut Cursor) -> Result<bool> {
    loop {
        cursor.take_while(|c| is_blank(c) || c == ',');
        if cursor.enclosed("/*", "*/")?.is_none() {
            return Ok(!cursor.is_at_line_end() && !cursor.sees("//"));
        }
    }
}

/// One `name`, `name=value` or `name="value"` of an `%option` line.
fn setting<'a>(cursor: &mut Cursor<'a>) -> Result<Setting<'a>> {
    let source = cursor.source();
    let name = cursor.take_while(|c| in_name(c) || c == '+');
    if name.is_empty() {
        return Err(cursor.expected("an option"));
    }
    cursor.take_while(is_blank);
    let mut value = None;
    if cursor.eat("=") {
        cursor.take_while(is_blank);
        value = match cursor.enclosed("\"", "\"")? {
            Some(quoted) => Some(quoted),
            None => Some(cursor.take_while(|c| !c.is_whitespace())),
        };
    }
    Ok(Setting {
        source,
        name: name.to_ascii_lowercase(),
        value,
    })
}
