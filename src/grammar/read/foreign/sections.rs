//! Telling flex from the other notations whose files are divided by `%%` lines.

use super::names::{self, Foreign};
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

/// All that follows the second `%%` is one section.
const MAX_SECTIONS: usize = 3;

const YACC_DIRECTIVES: [&str; 10] = [
    "token",
    "left",
    "right",
    "nonassoc",
    "precedence",
    "type",
    "union",
    "define",
    "expect",
    "code",
];

/// Which of the other notations with `%%` lines a file is in, if it is not in flex's.
pub(super) fn other_than_flex(text: &str) -> Option<Foreign> {
    let sections = sections(text);
    let [first, second, rest @ ..] = &sections[..] else {
        return None;
    };
    let declarations = outside_code(first);
    let declares = |directives: &[&str]| {
        let mut own = declarations.iter().filter_map(|line| directive(line));
        own.any(|directive| directives.contains(&directive))
    };
    let has_option = |option: &str| {
        let lines = declarations.iter().filter(|line| line.starts_with("%o"));
        lines
            .flat_map(|line| line.split_whitespace())
            .any(|word| word == option)
    };

    if declares(&["lex", "options"]) {
        Some(names::JISON)
    } else if declares(&YACC_DIRECTIVES) || has_yacc_rules(second) {
        Some(names::BISON)
    } else if declares(&["class", "init", "include"])
        || has_option("unicode")
        || has_option("freespace")
    {
        Some(names::RE_FLEX)
    } else if let [third] = rest
        && is_jflex(&declarations, &outside_code(second), third)
    {
        Some(names::JFLEX)
    } else if names_tokens_in_quotes(second) {
        Some(names::LRLEX)
    } else {
        None
    }
}

fn sections(text: &str) -> Vec<String> {
    let mut sections = vec![String::new()];
    for line in text.split_inclusive('\n') {
        if line.starts_with("%%") && sections.len() < MAX_SECTIONS {
            sections.push(String::new());
        } else if let Some(section) = sections.last_mut() {
            section.push_str(line);
        }
    }
    sections
}

/// The word after the `%` that a line starts with.
fn directive(line: &str) -> Option<&str> {
    line.strip_prefix('%')?.split(|c| !in_identifier(c)).next()
}

/// The lines of a section that are not blank, comments, or within `%{` and `%}`.
fn outside_code(section: &str) -> Vec<&str> {
    let mut cursor = Cursor::new(section);
    let mut lines = Vec::new();
    while cursor.skip_blanks().is_ok() && !cursor.is_at_end() {
        if !matches!(cursor.enclosed("%{", "%}"), Ok(Some(_))) {
            lines.push(cursor.take_line().trim_end());
        }
    }
    lines
}

/// JFlex has Java where flex has definitions, definitions where flex has rules, and rules where
/// flex has C.
fn is_jflex(first: &[&str], second: &[&str], third: &str) -> bool {
    let is_java = |line: &str| {
        (line.starts_with("package ") || line.starts_with("import ")) && line.ends_with(';')
    };
    let is_rule = |line: &str| line.trim_start().starts_with(['<', '"', '[', '\\', '.']);
    if first.iter().copied().any(is_java) {
        return true;
    }
    match second.first() {
        Some(line) => is_jflex_declaration(line),
        None => third.lines().any(is_rule),
    }
}

/// Whether a line is like `Digit = [0-9]` or `%unicode`.
fn is_jflex_declaration(line: &str) -> bool {
    let after_name = line.trim_start_matches(in_identifier);
    let is_macro = after_name.len() < line.len() && after_name.trim_start().starts_with('=');
    let is_directive = line
        .strip_prefix('%')
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    // A flex rule may start in either way, but it has an action.
    let has_action = line.contains(';') || line.ends_with(['|', '}']) || line.ends_with(" {");
    (is_macro || is_directive) && !has_action
}

/// Whether a whole section is rules such as `sum: sum '+' term { ... } | term;`.
fn has_yacc_rules(section: &str) -> bool {
    const PUNCTUATION: [&str; 8] = [":", "|", ";", "%", "-", ".", "[", "]"];
    let Some(tokens) = tokens_outside_braces(section) else {
        return false;
    };
    let starts_with_head = matches!(tokens[..], [name, ":", ..] if name.starts_with(in_identifier));
    let mut heads = 0;
    let mut symbols = 0;
    for token in tokens {
        if is_yacc_symbol(token) {
            symbols += 1;
        } else if token == ":" {
            heads += 1;
        } else if !PUNCTUATION.contains(&token) {
            return false;
        }
    }
    // `case: { n++; }` is a rule of flex, so some rule must have a symbol besides its head.
    starts_with_head && symbols > heads
}

fn is_yacc_symbol(token: &str) -> bool {
    token.starts_with(|c| in_identifier(c) || c == '\'' || c == '"')
        && !["return", "BEGIN", "ECHO", "REJECT"].contains(&token)
}

/// Nothing if a brace is never closed.
fn tokens_outside_braces(section: &str) -> Option<Vec<&str>> {
    let mut cursor = Cursor::new(section);
    let mut tokens = Vec::new();
    while !cursor.is_at_end() {
        if cursor.sees("{") {
            code::block(&mut cursor, ["{", "}"]).ok()?;
        } else {
            tokens.push(code::step(&mut cursor));
        }
    }
    tokens.retain(|token| !code::is_layout(token));
    Some(tokens)
}

/// Whether each rule ends in `"NAME"` or in a lone `;`, with no code.
fn names_tokens_in_quotes(section: &str) -> bool {
    let actions: Vec<&str> = section
        .lines()
        .filter_map(|line| line.split_whitespace().skip(1).last())
        .collect();
    let is_name = |action: &str| {
        action.len() > 2 && action.starts_with(['"', '\'']) && action.ends_with(['"', '\''])
    };
    actions.iter().any(|action| is_name(action))
        && actions
            .iter()
            .all(|&action| is_name(action) || action == ";")
}
