//! A flex action: wholly one of the few forms that are understood, or else code.
//!
//! Code is equal only to the same code. Its outline says what it seems to return, for reports and
//! witnesses.

use std::collections::BTreeSet;

use super::host::Host;
use super::items::{self, integer};
use super::layout::Condition;
use super::outline::{mode_name, outline};
use super::program::{Program, statements, unbraced};
use crate::grammar::model::{Action, Emit, Move, fingerprint};
use crate::grammar::read::code::{self, in_identifier};

/// Reads actions, given all that may bear on their meaning.
#[derive(Clone, Copy)]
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

    pub(super) fn outline(&self, text: &'a str) -> Action {
        outline(self.program, text, |name| self.is_mode(name))
    }

    pub(super) fn read(&self, text: &'a str, outline: &Action) -> Action {
        let written = items::tokens(text);
        let words = code::tokens(text);
        let mut action = match self.understood(&written) {
            Some(action) => action,
            None => Action {
                code: action_fingerprint(&written, outline),
                ..self.with_doubts(&words, outline)
            },
        };
        action.outlets = self.outlets(&words, &action.moves);
        action
    }

    /// The action, if it has nothing but changes of mode and at most one statement that says what
    /// becomes of the text.
    fn understood(&self, tokens: &[&str]) -> Option<Action> {
        let mut action = Action::default();
        let mut has_left = false;
        // Between statements, braces mean nothing. One within a statement leaves that without its
        // `;`.
        for statement in tokens.split_inclusive(|token| matches!(*token, ";" | "{" | "}")) {
            let words = match statement {
                [";" | "{" | "}"] => continue,
                [words @ .., ";"] => words,
                _ => return None,
            };
            if has_left || words.iter().any(|word| self.host.defines(word)) {
                return None;
            }
            has_left = matches!(words, ["break"] | ["return", ..]);
            if let Some(step) = self.mode_change(words) {
                action.moves.push(step);
            } else if words != ["break"] {
                let has_emitted = action.emit != Emit::Skip;
                if has_emitted {
                    return None;
                }
                action.emit = self.emitted(words)?;
            }
        }
        Some(action)
    }

    /// The change of mode that a statement is, if it is exactly that.
    fn mode_change(&self, words: &[&str]) -> Option<Move> {
        let mode = |argument| {
            let name = mode_name(argument);
            self.is_mode(name).then(|| name.to_owned())
        };
        match *words {
            ["BEGIN", name] | ["BEGIN", "(", name, ")"] => mode(name).map(Move::Set),
            ["yy_push_state", "(", name, ")"]
            | ["yy_push_state", "(", name, ",", "yyscanner", ")"] => mode(name).map(Move::Push),
            ["yy_pop_state", "(", ")"] | ["yy_pop_state", "(", "yyscanner", ")"] => Some(Move::Pop),
            _ => None,
        }
    }

    /// What a statement makes of the text, if it does exactly that.
    fn emitted(&self, words: &[&str]) -> Option<Emit> {
        match words {
            ["ECHO"] => Some(Emit::Token("ECHO".to_owned())),
            ["yymore", "(", ")"] => Some(Emit::More),
            ["return", value @ ..] => self.plain_constant(value),
            _ => None,
        }
    }

    /// The token that a returned expression is, unless the file gives it another meaning.
    fn plain_constant(&self, value: &[&str]) -> Option<Emit> {
        if value
            .iter()
            .any(|word| self.host.defines(word) || self.is_mode(word))
        {
            return None;
        }
        constant(value)
    }

    /// The outline of an action that is not understood, with its doubts made explicit.
    fn with_doubts(&self, words: &[&'a str], outline: &Action) -> Action {
        let mut action = outline.clone();
        let expanded = self.program.expanded(words);
        let has = |word: &str| expanded.contains(&word);
        let may_jump = words.contains(&"#") || has("break") || has("continue") || has("goto");

        if let Some(value) = returns(words).last() {
            match self.plain_constant(value) {
                Some(emit) if !outline.uncertain => action.emit = emit,
                _ => action.uncertain = true,
            }
        } else if action.emit == Emit::Skip && has("ECHO") {
            action.emit = Emit::Token("ECHO".to_owned());
            action.uncertain = true;
        }
        action.uncertain |= may_jump && has("return");
        if action.uncertain {
            let is_return = |statement: &&[&str]| statement[0] == "return";
            let always_returns = !may_jump && statements(unbraced(words)).iter().any(is_return);
            action.alternatives = self.possible_tokens(words);
            if !always_returns {
                action.alternatives.insert(0, Emit::Skip);
            }
        }

        let redefines_moves = ["BEGIN", "yy_push_state", "yy_pop_state"]
            .iter()
            .any(|name| self.host.defines_macro(name));
        let has_unsure_moves = !action.moves.is_empty() && (may_jump || redefines_moves);
        action.strays |= has("goto") || has_unsure_moves;
        action
    }

    /// The constants that some code or its helpers may return, each once.
    fn possible_tokens(&self, words: &[&'a str]) -> Vec<Emit> {
        let mut found = Vec::new();
        let mut add = |value: &[&str]| {
            if let Some(emit) = constant(value)
                && !found.contains(&emit)
            {
                found.push(emit);
            }
        };
        for value in returns(&self.program.reached(words)) {
            for branch in value.split(|&word| word == "?" || word == ":") {
                add(branch);
            }
        }
        // A macro for an expression has no `return` of its own.
        for word in self.program.expanded(words) {
            if word.starts_with(char::is_uppercase) && !self.is_mode(word) {
                add(&[word]);
            }
        }
        found
    }

    /// A fingerprint of the tokens that an action names in its returns, and of the modes that it
    /// may enter unseen.
    fn outlets(&self, words: &[&'a str], moves: &[Move]) -> u64 {
        let mut names = BTreeSet::new();
        let expanded = self.program.expanded(words);
        if expanded.contains(&"ECHO") {
            names.insert("ECHO".to_owned());
        }
        for value in returns(&expanded) {
            if let Some(Emit::Token(name)) = constant(value) {
                names.insert(name);
                continue;
            }
            for (at, &word) in value.iter().enumerate() {
                let is_function_or_scope = matches!(value.get(at + 1), Some(&("(" | "::")));
                if word.starts_with(char::is_uppercase) && !is_function_or_scope {
                    names.insert(word.to_owned());
                }
            }
        }
        let reached = self.program.reached(words);
        for target in mode_arguments(&reached).into_iter().flatten() {
            let is_seen = moves.iter().any(|step| destination(step) == Some(target));
            if self.is_mode(target) && !is_seen {
                names.insert(format!("mode {target}"));
            }
        }
        fingerprint(names)
    }
}

/// A fingerprint of all the text of an action, and of what it calls.
fn action_fingerprint(tokens: &[&str], outline: &Action) -> u64 {
    let mut pieces = Vec::new();
    for &token in tokens {
        // A mode that is plainly entered may be renamed, so it counts by its place among the moves.
        let enters = |step: &Move| destination(step) == Some(token);
        match outline.moves.iter().position(enters) {
            Some(position) => pieces.push(format!("mode {position}")),
            None => pieces.push(token.to_owned()),
        }
    }
    pieces.push(outline.code.to_string());
    fingerprint(pieces)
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
            literal_name(literal).map(Emit::Token)
        }
        [.., name] if name.starts_with(in_identifier) && name.contains(char::is_uppercase) => {
            // A path such as `Parser::Token::NAME`.
            let is_segment = |segment: &[&str]| match segment {
                [name] | [name, "::"] => name.starts_with(in_identifier),
                _ => false,
            };
            let is_path = value.chunks(2).all(is_segment);
            is_path.then(|| Emit::Token(value.concat()))
        }
        _ => None,
    }
}

/// The name of the token that a number or a character is. One value has one name, which is also
/// what the first byte of a text is shown as.
fn literal_name(literal: &str) -> Option<String> {
    let number = integer(literal)?;
    if let Ok(byte) = u8::try_from(number) {
        let is_visible = byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        if is_visible || (byte > 0 && literal.starts_with('\'')) {
            return Some(format!("'{}'", byte.escape_ascii()));
        }
    }
    Some(number.to_string())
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
