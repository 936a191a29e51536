//! A flex action: wholly one of the few forms that are understood, or else code.
//!
//! Code is equal only to the same code. Its outline says what it seems to return, for reports and
//! witnesses.

use std::collections::BTreeSet;

use super::host::Host;
use super::items::{integer, items};
use super::layout::Condition;
use super::outline::{Program, statements, unbraced};
use crate::grammar::model::{Action, Emit, Move, fingerprint};
use crate::grammar::read::code::{self, in_identifier};

pub(super) struct Actions<'a, 'h> {
    pub(super) program: &'h Program<'a>,
    pub(super) host: &'h Host<'a>,
    pub(super) conditions: &'h [Condition<'a>],
}

impl<'a> Actions<'a, '_> {
    pub(super) fn is_mode(&self, name: &str) -> bool {
        self.conditions
            .iter()
            .any(|condition| condition.name == name)
    }

    pub(super) fn read(&self, text: &'a str, outline: &Action) -> Action {
        let tokens: Vec<&str> = items(text)
            .into_iter()
            .flat_map(|item| item.tokens)
            .collect();
        let action = self
            .understood(&tokens)
            .unwrap_or_else(|| self.code(text, &tokens, outline));
        Action {
            outlets: self.outlets(text, &action.moves),
            ..action
        }
    }

    /// Changes of mode, then at most one statement that says what becomes of the text.
    fn understood(&self, tokens: &[&str]) -> Option<Action> {
        let (mut action, mut has_left) = (Action::default(), false);
        // Between statements, braces mean nothing. One within a statement leaves that without its
        // `;`.
        for statement in tokens.split_inclusive(|token| matches!(*token, ";" | "{" | "}")) {
            let words = match statement {
                [";" | "{" | "}"] => continue,
                [words @ .., ";"]
                    if !has_left && !words.iter().any(|word| self.host.defines(word)) =>
                {
                    words
                }
                _ => return None,
            };
            let mode = |name: &str| {
                let name = if name == "0" { "INITIAL" } else { name };
                self.is_mode(name).then(|| name.to_owned())
            };
            let emit = match *words {
                ["BEGIN", name] | ["BEGIN", "(", name, ")"] => {
                    action.moves.push(Move::Set(mode(name)?));
                    continue;
                }
                ["yy_push_state", "(", name, ")"]
                | ["yy_push_state", "(", name, ",", "yyscanner", ")"] => {
                    action.moves.push(Move::Push(mode(name)?));
                    continue;
                }
                ["yy_pop_state", "(", ")"] | ["yy_pop_state", "(", "yyscanner", ")"] => {
                    action.moves.push(Move::Pop);
                    continue;
                }
                ["break"] => {
                    has_left = true;
                    continue;
                }
                ["ECHO"] => Emit::Token("ECHO".to_owned()),
                ["yymore", "(", ")"] => Emit::More,
                ["return", ref value @ ..] => {
                    has_left = true;
                    constant(value).filter(|_| !value.iter().any(|word| self.is_mode(word)))?
                }
                _ => return None,
            };
            if std::mem::replace(&mut action.emit, emit) != Emit::Skip {
                return None;
            }
        }
        Some(action)
    }

    /// The outline, with its doubts made explicit, and a fingerprint of all the text.
    fn code(&self, text: &'a str, tokens: &[&str], outline: &Action) -> Action {
        let mut action = outline.clone();
        // A mode that is plainly entered may be renamed, so it counts by its place among the moves.
        let target = |token: &str| {
            outline
                .moves
                .iter()
                .position(|step| destination(step) == Some(token))
        };
        let pieces = tokens
            .iter()
            .map(|token| target(token).map_or((*token).to_owned(), |at| format!("mode {at}")));
        action.code = fingerprint(pieces.chain([outline.code.to_string()]));

        let own = code::tokens(text);
        let expanded = self.program.expanded(&own);
        let has = |words: &[&str]| expanded.iter().any(|token| words.contains(token));
        let may_jump = own.contains(&"#") || has(&["break", "continue", "goto"]);
        let is_redefined = ["BEGIN", "yy_push_state", "yy_pop_state"]
            .iter()
            .any(|name| self.host.defines_macro(name));
        let returned = returns(&own).last().map(|value| {
            let is_plain = !value
                .iter()
                .any(|word| self.host.defines(word) || self.is_mode(word));
            constant(value).filter(|_| is_plain)
        });
        match returned {
            Some(Some(emit)) if !outline.uncertain => action.emit = emit,
            Some(_) => action.uncertain = true,
            None if action.emit == Emit::Skip && has(&["ECHO"]) => {
                (action.emit, action.uncertain) = (Emit::Token("ECHO".to_owned()), true);
            }
            None => {}
        }
        action.uncertain |= may_jump && has(&["return"]);
        if action.uncertain {
            let always_returns = !may_jump
                && statements(unbraced(&own))
                    .iter()
                    .any(|own| own[0] == "return");
            action.alternatives = self.alternatives(&own, always_returns);
        }
        action.strays |= has(&["goto"]) || ((may_jump || is_redefined) && !action.moves.is_empty());
        action
    }

    /// The constants that some code or its helpers may return.
    fn alternatives(&self, tokens: &[&'a str], always_returns: bool) -> Vec<Emit> {
        let mut alternatives = if always_returns {
            Vec::new()
        } else {
            vec![Emit::Skip]
        };
        let reached = self.program.reached(tokens);
        for value in returns(&reached)
            .into_iter()
            .flat_map(|value| value.split(|word| ["?", ":"].contains(word)))
        {
            alternatives.extend(constant(value).filter(|emit| !alternatives.contains(emit)));
        }
        // A macro for an expression has no `return` of its own.
        for word in self
            .program
            .expanded(tokens)
            .into_iter()
            .filter(|word| word.starts_with(char::is_uppercase))
        {
            alternatives.extend(
                constant(&[word])
                    .filter(|emit| !alternatives.contains(emit) && !self.is_mode(word)),
            );
        }
        alternatives
    }

    /// A fingerprint of the tokens that an action names in its returns, and of the modes that it
    /// may enter unseen.
    fn outlets(&self, text: &'a str, moves: &[Move]) -> u64 {
        let (own, mut names) = (code::tokens(text), BTreeSet::new());
        let expanded = self.program.expanded(&own);
        if expanded.contains(&"ECHO") {
            names.insert("ECHO".to_owned());
        }
        for value in returns(&expanded) {
            if let Some(Emit::Token(name)) = constant(value) {
                names.insert(name);
                continue;
            }
            for (at, word) in value.iter().enumerate() {
                if word.starts_with(char::is_uppercase)
                    && !matches!(value.get(at + 1), Some(&("(" | "::")))
                {
                    names.insert((*word).to_owned());
                }
            }
        }
        for target in mode_arguments(&self.program.reached(&own))
            .into_iter()
            .flatten()
        {
            if self.is_mode(target) && moves.iter().all(|step| destination(step) != Some(target)) {
                names.insert(format!("mode {target}"));
            }
        }
        fingerprint(names)
    }
}

fn destination(step: &Move) -> Option<&str> {
    match step {
        Move::Set(name) | Move::Push(name) => Some(name),
        Move::Pop => None,
    }
}

/// What follows each of these keywords, up to the end of its statement.
fn following<'t, 'a>(tokens: &'t [&'a str], keywords: &[&str]) -> Vec<&'t [&'a str]> {
    let mut found = Vec::new();
    for statement in tokens.split(|token| matches!(*token, ";" | "}")) {
        if let Some(at) = statement.iter().position(|token| keywords.contains(token)) {
            found.push(&statement[at + 1..]);
        }
    }
    found
}

fn returns<'t, 'a>(tokens: &'t [&'a str]) -> Vec<&'t [&'a str]> {
    following(tokens, &["return"])
}

/// What each change of mode in some code is given.
pub(super) fn mode_arguments<'t, 'a>(tokens: &'t [&'a str]) -> Vec<&'t [&'a str]> {
    following(tokens, &["BEGIN", "yy_push_state"])
}

/// The token that a returned expression is, if it is a number, a character, a name with a capital,
/// or the first byte.
fn constant(mut value: &[&str]) -> Option<Emit> {
    while let ["(", inner @ .., ")"] = value {
        value = inner;
    }
    match *value {
        ["yytext", "[", "0", "]"] | ["*", "yytext"] => Some(Emit::FirstChar),
        [literal] if literal.starts_with(|c: char| c == '\'' || c.is_ascii_digit()) => {
            // One value has one name, which is also what the first byte of a text is shown as.
            let number = integer(literal)?;
            let is_character = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
            Some(Emit::Token(match u8::try_from(number) {
                Ok(byte) if is_character(&byte) || (byte > 0 && literal.starts_with('\'')) => {
                    format!("'{}'", byte.escape_ascii())
                }
                _ => number.to_string(),
            }))
        }
        [.., name] if name.starts_with(in_identifier) && name.contains(char::is_uppercase) => {
            let is_path = value
                .chunks(2)
                .all(|pair| matches!(pair, [_] | [_, "::"]) && pair[0].starts_with(in_identifier));
            is_path.then(|| Emit::Token(value.concat()))
        }
        _ => None,
    }
}

/// Whether an action at the end of the input does just what the scanner would do without it.
pub(super) fn only_terminates(text: &str, host: &Host) -> bool {
    let words: Vec<&str> = code::tokens(text)
        .into_iter()
        .filter(|word| !["{", "}", "(", ")"].contains(word))
        .collect();
    let is_plain = !host.defines("yyterminate") && !host.defines("YY_NULL");
    is_plain
        && matches!(
            statements(&words)[..],
            [["yyterminate", ";"] | ["return", "0" | "YY_NULL", ";"]]
        )
}
