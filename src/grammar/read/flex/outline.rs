//! The outline of a flex action: the token that its C code seems to return, and the modes that it
//! seems to enter.
//!
//! No `same` rests on this. Rules are named by their outlines, and the ids that users store are
//! made from them, so what it makes of an action must not change.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::model::{Action, Emit, Move, fingerprint, shortened};
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

/// Calls that change how much text a token takes.
const REWINDING: [&str; 7] = [
    "yyless", "yymore", "unput", "yyunput", "input", "yyinput", "REJECT",
];

/// Other calls after which the scanner may be in another mode or at another position.
const STRAYING: [&str; 7] = [
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "yyterminate",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yy_set_bol",
];

/// The functions, macros and variables that a file's own code defines.
#[derive(Default)]
pub(super) struct Program<'a> {
    definitions: BTreeMap<&'a str, Vec<&'a str>>,
    macros: BTreeSet<&'a str>,
}

impl<'a> Program<'a> {
    pub(super) fn add(&mut self, text: &'a str) {
        let (mut cursor, mut tokens) = (Cursor::new(text), Vec::new());
        // The conditions of the `#if` lines so far, any of which may decide whether a definition
        // counts.
        let mut conditions = Vec::new();
        loop {
            match code::step(&mut cursor) {
                "" => break,
                "#" => {
                    let line = std::iter::from_fn(|| {
                        Some(code::step(&mut cursor)).filter(|t| !matches!(*t, "" | "\n"))
                    });
                    match &line
                        .filter(|token| !code::is_layout(token))
                        .collect::<Vec<_>>()[..]
                    {
                        ["define", name, body @ ..] => {
                            self.macros.insert(name);
                            self.definitions
                                .entry(name)
                                .or_default()
                                .extend(conditions.iter().flatten().chain(body));
                        }
                        ["endif", ..] => _ = conditions.pop(),
                        line @ ["if" | "ifdef" | "ifndef", ..] => conditions.push(line.to_vec()),
                        line @ ["else" | "elif", ..] => conditions
                            .last_mut()
                            .into_iter()
                            .for_each(|c| c.extend(line)),
                        _ => {}
                    }
                }
                token if !code::is_layout(token) => tokens.push(token),
                _ => {}
            }
        }
        for item in statements(&tokens) {
            let head = &item[..item
                .iter()
                .position(|&token| matches!(token, "(" | "=" | "[" | "{" | ";"))
                .unwrap_or(0)];
            let is_prototype = item.get(head.len()) == Some(&"(") && item.last() == Some(&";");
            let names = match item {
                // A namespace is not taken apart: each function in it stands for all of it.
                ["namespace" | "extern", ..] if item.last() == Some(&"}") => item
                    .windows(2)
                    .filter(|pair| pair[1] == "(")
                    .map(|pair| pair[0])
                    .collect(),
                _ => Vec::from_iter(head.last().copied().filter(|_| !is_prototype)),
            };
            for name in BTreeSet::from_iter(names)
                .into_iter()
                .filter(|name| name.starts_with(in_identifier))
            {
                self.definitions.entry(name).or_default().extend(item);
            }
        }
    }

    /// The tokens, followed by those of every definition that they lead to through names that pass
    /// `follows`.
    fn reach(&self, tokens: &[&'a str], follows: impl Fn(&str) -> bool) -> Vec<&'a str> {
        let (mut all, mut seen, mut done) = (tokens.to_vec(), BTreeSet::new(), 0);
        while let Some(&token) = all.get(done) {
            if let Some(body) = self
                .definitions
                .get(token)
                .filter(|_| follows(token) && seen.insert(token))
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

    pub(super) fn outline(&self, text: &'a str, is_mode: impl Fn(&str) -> bool) -> Action {
        let tokens = code::tokens(text);
        let tokens = unbraced(&tokens);
        let (mut action, mut rest, mut returned) = (Action::default(), Vec::new(), None);
        for statement in statements(tokens) {
            let bare: Vec<&str> = statement
                .iter()
                .copied()
                .filter(|token| !matches!(*token, "(" | ")" | ";"))
                .collect();
            let mode = |name: &str| if name == "0" { "INITIAL" } else { name }.to_owned();
            // What follows a conditional return may or may not run.
            let certain = !rest.contains(&"return");
            match bare[..] {
                [] => {}
                ["BEGIN", name] if certain && is_mode(&mode(name)) => {
                    action.moves.push(Move::Set(mode(name)))
                }
                ["yy_push_state", name] | ["yy_push_state", name, ",", _]
                    if certain && is_mode(&mode(name)) =>
                {
                    action.moves.push(Move::Push(mode(name)));
                }
                ["yy_pop_state"] | ["yy_pop_state", _] if certain => action.moves.push(Move::Pop),
                ["ECHO"] if tokens.len() <= 2 => action.emit = Emit::Token("ECHO".to_owned()),
                ["yymore"] if tokens.len() <= 4 => action.emit = Emit::More,
                ["return", ..] => {
                    returned = Some((statement, constant(&bare[1..], &rest)));
                    break;
                }
                _ => rest.extend(statement),
            }
        }
        let shown = |tokens: &[&str]| format!("{{{}}}", shortened(&code::joined(tokens)));
        let may_return = self.expanded(&rest).contains(&"return");
        match returned {
            Some((_, Some(emit))) => (action.emit, action.uncertain) = (emit, may_return),
            Some((statement, None)) => {
                action.emit = Emit::Token(
                    code::joined(&statement[1..])
                        .trim_end_matches(';')
                        .to_owned(),
                );
                action.uncertain = true;
                rest.extend(statement);
            }
            None if may_return => {
                (action.emit, action.uncertain) = (Emit::Token(shown(&rest)), true)
            }
            // A macro from a header may return a token.
            None => {
                let is_macro = |name: &str| {
                    name.starts_with(|c: char| c.is_ascii_uppercase()) && !self.defines(name)
                };
                let calls_macro = statements(&rest)
                    .iter()
                    .any(|s| is_macro(s[0]) && matches!(s.get(1), Some(&"(")));
                action.uncertain = calls_macro && !rest.contains(&"BEGIN");
                if action.uncertain {
                    action.emit = Emit::Token(shown(&rest));
                }
            }
        }
        if !rest.is_empty() {
            let reached = self.reached(&rest);
            action.code = fingerprint(&reached);
            action.rewinds = reached.iter().any(|token| REWINDING.contains(token));
            action.strays = action.rewinds || reached.iter().any(|token| STRAYING.contains(token));
            action.rejects = reached.contains(&"REJECT");
            action.uncertain |= action.rejects;
        }
        action
    }
}

/// The token that a returned expression names, if that is plain to see.
fn constant(value: &[&str], before: &[&str]) -> Option<Emit> {
    match value {
        ["yytext", "[", "0", "]"] | ["*", "yytext"] => Some(Emit::FirstChar),
        [literal] if literal.starts_with(|c: char| c == '\'' || c.is_ascii_digit()) => {
            Some(Emit::Token((*literal).to_owned()))
        }
        [.., name]
            if value.iter().skip(1).step_by(2).all(|&token| token == "::")
                && name.starts_with(in_identifier) =>
        {
            let is_assigned = before.windows(2).any(|pair| pair == [name, "="]);
            (name.contains(char::is_uppercase) && !is_assigned).then(|| Emit::Token(value.concat()))
        }
        _ => None,
    }
}

/// Code without the braces around the whole of it.
pub(super) fn unbraced<'t, 'a>(mut tokens: &'t [&'a str]) -> &'t [&'a str] {
    while let ["{", inner @ .., "}"] | ["{", inner @ .., "}", ";"] = tokens
        && statements(tokens)
            .iter()
            .filter(|statement| **statement != [";"])
            .count()
            == 1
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
