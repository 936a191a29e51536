//! The outline of a flex action: the token that its C code seems to return, and the modes that it
//! seems to enter.
//!
//! No `same` rests on this. Rules are named by their outlines, and the ids that users store are
//! made from them, so what it makes of an action must not change.

use super::program::{Program, statements, unbraced};
use crate::grammar::model::{Action, Emit, Move, fingerprint, shortened};
use crate::grammar::read::code::{self, in_identifier};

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

pub(super) fn outline<'a>(
    program: &Program<'a>,
    text: &'a str,
    is_mode: impl Fn(&str) -> bool,
) -> Action {
    let tokens = code::tokens(text);
    let mut outline = Outline::default();
    outline.read(unbraced(&tokens), is_mode);
    outline.settle_emit(program);

    let Outline {
        mut action, rest, ..
    } = outline;
    if !rest.is_empty() {
        let reached = program.reached(&rest);
        action.code = fingerprint(&reached);
        action.rewinds = reached.iter().any(|token| REWINDING.contains(token));
        action.strays = action.rewinds || reached.iter().any(|token| STRAYING.contains(token));
        action.rejects = reached.contains(&"REJECT");
        action.uncertain |= action.rejects;
    }
    action
}

/// The start condition that an argument of `BEGIN` stands for.
pub(super) fn mode_name(argument: &str) -> &str {
    if argument == "0" { "INITIAL" } else { argument }
}

#[derive(Default)]
struct Outline<'a> {
    action: Action,
    /// The tokens of the statements that `action` does not describe.
    rest: Vec<&'a str>,
    /// The first `return` that is a statement of its own.
    returned: Option<Vec<&'a str>>,
}

impl<'a> Outline<'a> {
    /// Goes through the statements, up to the first `return`.
    fn read(&mut self, tokens: &[&'a str], is_mode: impl Fn(&str) -> bool) {
        for statement in statements(tokens) {
            let words = without_punctuation(statement);
            // What follows a conditional return may or may not run.
            if !self.rest.contains(&"return")
                && let Some(step) = mode_change(&words, &is_mode)
            {
                self.action.moves.push(step);
                continue;
            }
            // `ECHO;` and `yymore();` count only if they are the whole action.
            match words[..] {
                [] => {}
                ["ECHO"] if tokens.len() <= ["ECHO", ";"].len() => {
                    self.action.emit = Emit::Token("ECHO".to_owned());
                }
                ["yymore"] if tokens.len() <= ["yymore", "(", ")", ";"].len() => {
                    self.action.emit = Emit::More;
                }
                ["return", ..] => {
                    self.returned = Some(statement.to_vec());
                    return;
                }
                _ => self.rest.extend(statement),
            }
        }
    }

    /// Decides what the action seems to return, and whether that is certain.
    fn settle_emit(&mut self, program: &Program<'a>) {
        let may_return = program.expanded(&self.rest).contains(&"return");
        let Some(statement) = &self.returned else {
            if may_return || self.calls_unknown_macro(program) {
                let shown = shortened(&code::joined(&self.rest));
                self.action.emit = Emit::Token(format!("{{{shown}}}"));
                self.action.uncertain = true;
            }
            return;
        };
        if let Some(emit) = constant(&without_punctuation(statement)[1..], &self.rest) {
            self.action.emit = emit;
            self.action.uncertain = may_return;
        } else {
            let value = code::joined(&statement[1..]);
            self.action.emit = Emit::Token(value.trim_end_matches(';').to_owned());
            self.action.uncertain = true;
            self.rest.extend(statement);
        }
    }

    /// A macro from a header may return a token.
    fn calls_unknown_macro(&self, program: &Program) -> bool {
        let is_call = |statement: &[&str]| match *statement {
            [name, "(", ..] => {
                name.starts_with(|c: char| c.is_ascii_uppercase()) && !program.defines(name)
            }
            _ => false,
        };
        statements(&self.rest).into_iter().any(is_call) && !self.rest.contains(&"BEGIN")
    }
}

fn without_punctuation<'a>(statement: &[&'a str]) -> Vec<&'a str> {
    let tokens = statement.iter().copied();
    tokens
        .filter(|&token| !matches!(token, "(" | ")" | ";"))
        .collect()
}

/// The change of mode that a statement without its punctuation seems to be.
fn mode_change(words: &[&str], is_mode: impl Fn(&str) -> bool) -> Option<Move> {
    let mode = |argument| {
        let name = mode_name(argument);
        is_mode(name).then(|| name.to_owned())
    };
    match *words {
        ["BEGIN", name] => mode(name).map(Move::Set),
        ["yy_push_state", name] | ["yy_push_state", name, ",", _] => mode(name).map(Move::Push),
        ["yy_pop_state"] | ["yy_pop_state", _] => Some(Move::Pop),
        _ => None,
    }
}

/// The token that a returned expression names, if that is plain to see. `before` is the code that
/// runs first.
fn constant(value: &[&str], before: &[&str]) -> Option<Emit> {
    match *value {
        ["yytext", "[", "0", "]"] | ["*", "yytext"] => Some(Emit::FirstChar),
        [literal] if literal.starts_with(|c: char| c == '\'' || c.is_ascii_digit()) => {
            Some(Emit::Token(literal.to_owned()))
        }
        [.., name] if name.starts_with(in_identifier) && name.contains(char::is_uppercase) => {
            let is_path = value.iter().skip(1).step_by(2).all(|&token| token == "::");
            let is_assigned = before.windows(2).any(|pair| pair == [name, "="]);
            (is_path && !is_assigned).then(|| Emit::Token(value.concat()))
        }
        _ => None,
    }
}
