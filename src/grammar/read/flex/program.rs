//! The definitions in a flex file's own code, and what a piece of code leads to through them.
//!
//! The ids that users store are made from what is reached, so neither that nor its order may
//! change.

use std::collections::{BTreeMap, BTreeSet};

use super::items::declared_name;
use crate::grammar::model::fingerprint;
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

/// The functions, macros and variables that a file's own code defines.
#[derive(Default)]
pub(super) struct Program<'a> {
    /// The tokens of all the definitions of each name.
    definitions: BTreeMap<&'a str, Vec<&'a str>>,
    macros: BTreeSet<&'a str>,
}

impl<'a> Program<'a> {
    pub(super) fn add(&mut self, text: &'a str) {
        let mut cursor = Cursor::new(text);
        let mut tokens = Vec::new();
        let mut conditions = Vec::new();
        while !cursor.is_at_end() {
            let token = code::step(&mut cursor);
            if token == "#" {
                self.add_directive(&rest_of_line(&mut cursor), &mut conditions);
            } else if !code::is_layout(token) {
                tokens.push(token);
            }
        }
        for statement in statements(&tokens) {
            for name in defined_names(statement) {
                self.definitions.entry(name).or_default().extend(statement);
            }
        }
    }

    /// `conditions` has the tokens of each `#if` that is open. Any of them may decide whether a
    /// macro is defined, so they count as a part of it.
    fn add_directive(&mut self, line: &[&'a str], conditions: &mut Vec<Vec<&'a str>>) {
        match line {
            ["define", name, body @ ..] => {
                self.macros.insert(name);
                let definition = self.definitions.entry(name).or_default();
                definition.extend(conditions.iter().flatten());
                definition.extend(body);
            }
            ["if" | "ifdef" | "ifndef", ..] => conditions.push(line.to_vec()),
            ["else" | "elif", ..] => {
                if let Some(innermost) = conditions.last_mut() {
                    innermost.extend(line);
                }
            }
            ["endif", ..] => {
                conditions.pop();
            }
            _ => {}
        }
    }

    /// The tokens, followed by those of every definition that they lead to through names that pass
    /// `follows`.
    fn reach(&self, tokens: &[&'a str], follows: impl Fn(&str) -> bool) -> Vec<&'a str> {
        // `all` is the queue as well: its first `done` tokens have been looked up.
        let mut all = tokens.to_vec();
        let mut done = 0;
        let mut seen = BTreeSet::new();
        while let Some(&token) = all.get(done) {
            if let Some(body) = self.definitions.get(token)
                && follows(token)
                && seen.insert(token)
            {
                all.extend(body);
            }
            done += 1;
        }
        all
    }

    /// A fingerprint of some code and of all that it uses.
    pub(super) fn fingerprint(&self, tokens: &[&'a str]) -> u64 {
        fingerprint(self.reached(tokens))
    }

    /// The tokens, followed by those of all the definitions that they lead to.
    pub(super) fn reached(&self, tokens: &[&'a str]) -> Vec<&'a str> {
        self.reach(tokens, |_| true)
    }

    /// The same for macros alone, whose statements are those of the action itself.
    pub(super) fn expanded(&self, tokens: &[&'a str]) -> Vec<&'a str> {
        self.reach(tokens, |name| self.macros.contains(name))
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }
}

/// Moves past the end of the line, and returns the tokens up to there.
fn rest_of_line<'a>(cursor: &mut Cursor<'a>) -> Vec<&'a str> {
    let mut tokens = Vec::new();
    loop {
        match code::step(cursor) {
            "" | "\n" => return tokens,
            token if code::is_layout(token) => {}
            token => tokens.push(token),
        }
    }
}

/// The names that a statement outside all functions defines.
fn defined_names<'a>(statement: &[&'a str]) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    if let ["namespace" | "extern", .., "}"] = statement {
        // A namespace is not taken apart: each function in it stands for all of it.
        for pair in statement.windows(2) {
            if let [name, "("] = *pair {
                names.insert(name);
            }
        }
    } else if let Some((name, next)) = declared_name(statement) {
        let is_prototype = next == "(" && statement.last() == Some(&";");
        if !is_prototype {
            names.insert(name);
        }
    }
    names.retain(|name| name.starts_with(in_identifier));
    names
}

/// Code without the braces around the whole of it.
pub(super) fn unbraced<'t, 'a>(mut tokens: &'t [&'a str]) -> &'t [&'a str] {
    // `{ a; } { b; }` starts and ends with a brace too.
    let is_one_statement = |tokens: &[&str]| {
        let all = statements(tokens);
        all.iter().filter(|statement| **statement != [";"]).count() == 1
    };
    while let ["{", inner @ .., "}"] | ["{", inner @ .., "}", ";"] = tokens
        && is_one_statement(tokens)
    {
        tokens = inner;
    }
    tokens
}

/// Splits code after each `;` or `}` that is outside all brackets.
pub(super) fn statements<'t, 'a>(tokens: &'t [&'a str]) -> Vec<&'t [&'a str]> {
    let mut depth = 0_usize;
    let ends = tokens.split_inclusive(|&token| {
        match token {
            "(" | "{" => depth += 1,
            ")" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && matches!(token, ";" | "}")
    });
    ends.collect()
}
