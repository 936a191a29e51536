//! flex: definitions, start conditions and rules.

mod action;
mod pattern;

use action::Program;
use hashbrown::HashMap;
use pattern::Patterns;

use super::code::{self, in_identifier};
use super::cursor::Cursor;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::{Action, Emit, Entry, Expr, Grammar, Mode, Role, Source};
use crate::grammar::residue::Residue;
use crate::text::quote;

/// Macros and functions that the scanner calls of its own accord.
const HOOKS: [&str; 5] = ["YY_USER_ACTION", "YY_USER_INIT", "YY_INPUT", "YY_BREAK", "yywrap"];

/// Options that change how patterns are read, in ways that are not modelled.
const UNMODELLED_OPTIONS: [&str; 4] = ["lex-compat", "posix-compat", "posix", "7bit"];

/// The first section.
#[derive(Default)]
struct Prologue<'a> {
    definitions: HashMap<&'a str, (usize, Source)>,
    /// Each start condition, and whether it is exclusive.
    conditions: Vec<(&'a str, bool)>,
    options: Vec<&'a str>,
    program: Program<'a>,
}

struct Rule<'a> {
    source: Source,
    /// The positions of its start conditions, if it names any.
    conditions: Option<Vec<usize>>,
    text: &'a str,
    /// The pattern and whether it is anchored, or nothing for `<<EOF>>`.
    pattern: Option<(Expr, bool)>,
    /// Nothing for `|`.
    code: Option<&'a str>,
}

pub(super) fn read(text: &str) -> Result<Grammar> {
    let (mut cursor, mut grammar) = (Cursor::new(text), Grammar::new(Notation::Flex));
    let mut prologue = prologue(&mut cursor)?;
    let mut caseless = false;
    for option in &prologue.options {
        match option.trim_start_matches("no") {
            "case-insensitive" | "caseless" => caseless = !option.starts_with("no"),
            "case-sensitive" | "caseful" => caseless = option.starts_with("no"),
            _ if UNMODELLED_OPTIONS.contains(option) => {
                grammar.residue.push(Residue::setting(format!("%option {option}"), 1))
            }
            _ => {}
        }
    }
    let mut patterns = Patterns::new(&mut grammar, &prologue.definitions, caseless);
    let (rules, preamble) = rules(&mut cursor, &prologue.conditions, &mut patterns)?;
    prologue.program.add(cursor.rest());
    let Prologue { program, conditions, options, .. } = prologue;

    let hooks = HOOKS.iter().filter(|hook| program.defines(hook));
    grammar.residue.extend(hooks.map(|hook| Residue::code(*hook, program.fingerprint(&[hook]))));
    grammar.sees_every_match = program.defines("YY_USER_ACTION");
    if !preamble.is_empty() {
        grammar.residue.push(Residue::code("the code before the first rule", program.fingerprint(&preamble)));
    }
    let mode = |&(name, _): &(&str, bool)| Mode { name: name.to_owned(), entries: Vec::new(), at_end: None };
    grammar.modes = conditions.iter().map(mode).collect();
    for (position, rule) in rules.iter().enumerate() {
        let code = rules[position..].iter().find_map(|rule| rule.code).unwrap_or_default();
        let action = program.action(code, |name| conditions.iter().any(|condition| condition.0 == name));
        let applies = |mode: &usize| match &rule.conditions {
            Some(named) => named.contains(mode),
            None => !conditions[*mode].1 || rule.pattern.is_none(),
        };
        let Some((body, line_start)) = rule.pattern.clone() else {
            for mode in (0..conditions.len()).filter(applies) {
                grammar.modes[mode].at_end.get_or_insert_with(|| action.clone());
            }
            continue;
        };
        let name = match &action.emit {
            Emit::Token(token) if !action.uncertain => token,
            _ => rule.text,
        };
        // A pattern such as `{DIGIT}` must not take the name of the definition.
        let name = if name.starts_with('{') { format!("({name})") } else { name.to_owned() };
        let rule = grammar.extend(&name, Role::Lexeme, rule.source.clone(), body.clone());
        for mode in (0..conditions.len()).filter(applies) {
            grammar.modes[mode].entries.push(Entry { rule, body: body.clone(), line_start, action: action.clone() });
        }
    }
    if !options.contains(&"nodefault") {
        let body = Expr::Chars(pattern::any_byte());
        let rule = grammar.define("(default rule)", Role::Lexeme, Source::Implied, body.clone());
        let action = Action { emit: Emit::Token("ECHO".to_owned()), ..Action::default() };
        let entry = Entry { rule, body, line_start: false, action };
        grammar.modes.iter_mut().for_each(|mode| mode.entries.push(entry.clone()));
    }
    Ok(grammar)
}

fn prologue<'a>(cursor: &mut Cursor<'a>) -> Result<Prologue<'a>> {
    let mut prologue = Prologue { conditions: vec![("INITIAL", false)], ..Prologue::default() };
    while !cursor.eat("%%") {
        if cursor.peek().is_none() {
            return Err(cursor.expected("a line that holds %%"));
        } else if let Some(code) = cursor.enclosed("%{", "%}")? {
            prologue.program.add(code);
        } else if cursor.eat("%top") {
            cursor.take_while(char::is_whitespace);
            prologue.program.add(code::block(cursor, ["{", "}"])?);
        } else if cursor.eat("%") {
            let (directive, line) = (cursor.take_while(in_identifier), cursor.take_line());
            let words = line.split("/*").next().unwrap_or_default().split([' ', '\t', ',']).filter(|w| !w.is_empty());
            match directive.chars().next() {
                _ if directive == "option" => prologue.options.extend(words),
                Some('s' | 'S') => prologue.conditions.extend(words.map(|name| (name, false))),
                Some('x' | 'X') => prologue.conditions.extend(words.map(|name| (name, true))),
                _ => {}
            }
        } else if cursor.peek().is_some_and(in_identifier) {
            let (start, source) = (cursor.at, cursor.source());
            let name = cursor.take_while(|c| in_identifier(c) || c == '-');
            cursor.skip_spaces();
            if prologue.definitions.insert(name, (cursor.at, source)).is_some() {
                return Err(cursor.error_at(start, format!("{} is defined twice", quote(name))));
            }
            cursor.take_line();
        } else if cursor.peek().is_some_and(char::is_whitespace) || cursor.sees("/") || cursor.sees("#") {
            prologue.program.add(line_of_code(cursor, false)?);
        } else {
            return Err(cursor.expected("a definition or %%"));
        }
        cursor.take_line();
        cursor.next();
    }
    cursor.take_line();
    Ok(prologue)
}

/// Moves to the first end of a line that is outside comments and, with `braces`, outside braces.
fn line_of_code<'a>(cursor: &mut Cursor<'a>, braces: bool) -> Result<&'a str> {
    let start = cursor.at;
    while cursor.peek().is_some_and(|c| c != '\n') {
        if braces && cursor.sees("{") {
            code::block(cursor, ["{", "}"])?;
        } else {
            code::step(cursor);
        }
    }
    Ok(cursor.since(start))
}

/// The second section: its rules, and the code that comes before them.
fn rules<'a>(
    cursor: &mut Cursor<'a>,
    known: &[(&str, bool)],
    patterns: &mut Patterns<'a, '_>,
) -> Result<(Vec<Rule<'a>>, Vec<&'a str>)> {
    let (mut rules, mut preamble, mut scopes) = (Vec::new(), Vec::new(), Vec::<Vec<usize>>::new());
    loop {
        cursor.take_while(|c| c == '\n');
        if cursor.peek().is_none() || cursor.eat("%%") {
            return if scopes.is_empty() { Ok((rules, preamble)) } else { Err(cursor.expected("\"}\"")) };
        }
        let start = cursor.at;
        cursor.skip_spaces();
        let is_code = cursor.at > start && scopes.is_empty() && !cursor.sees("<");
        if let Some(code) = cursor.enclosed("%{", "%}")? {
            preamble.extend(code::tokens(code));
        } else if is_code || cursor.sees("/*") || cursor.sees("\n") {
            preamble.extend(code::tokens(line_of_code(cursor, false)?));
        } else if !scopes.is_empty() && cursor.eat("}") {
            scopes.pop();
            line_of_code(cursor, false)?;
        } else {
            let (source, named) = (cursor.source(), conditions(cursor, known)?);
            let mut ahead = cursor.clone();
            ahead.take_while(char::is_whitespace);
            if let Some(named) = &named
                && ahead.eat("{")
                && (ahead.peek().is_none_or(char::is_whitespace) || ahead.sees("/*"))
            {
                scopes.push(named.clone());
                *cursor = ahead;
                continue;
            }
            let all = scopes.iter().chain(&named).flatten().copied();
            let conditions = (named.is_some() || !scopes.is_empty()).then(|| all.collect());
            cursor.skip_spaces();
            let start = cursor.at;
            let pattern = if cursor.eat("<<EOF>>") { None } else { Some(patterns.rule(cursor)?) };
            let text = cursor.since(start);
            cursor.skip_spaces();
            let code = match cursor.enclosed("%{", "%}")? {
                Some(code) => code,
                None => line_of_code(cursor, true)?,
            };
            rules.push(Rule { source, conditions, text, pattern, code: (!code.starts_with('|')).then_some(code) });
        }
    }
}

/// The start conditions in the `<...>` that is next, if one is.
fn conditions(cursor: &mut Cursor, known: &[(&str, bool)]) -> Result<Option<Vec<usize>>> {
    if cursor.sees("<<EOF>>") || !cursor.eat("<") {
        return Ok(None);
    }
    let mut named = Vec::new();
    while named.is_empty() || cursor.eat(",") {
        cursor.skip_spaces();
        if cursor.eat("*") {
            named.extend(0..known.len());
            continue;
        }
        let (start, name) = (cursor.at, cursor.take_while(|c| in_identifier(c) || c == '-'));
        let undeclared = || cursor.error_at(start, format!("the start condition {} is not declared", quote(name)));
        named.push(known.iter().position(|condition| condition.0 == name).ok_or_else(undeclared)?);
    }
    cursor.expect(">")?;
    Ok(Some(named))
}
