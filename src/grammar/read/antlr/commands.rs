//! The commands of a lexer rule, as in `-> channel(HIDDEN), popMode`.

use super::file::DEFAULT_MODE;
use super::tokens::Tokens;
use crate::error::Result;
use crate::grammar::model::{Action, Emit, Move, fingerprint};
use crate::text::quote;

/// What an alternative of `rule` does, going by the commands that are next, if any are.
pub(super) fn parse(tokens: &mut Tokens, rule: &str) -> Result<Action> {
    let mut commands = Commands {
        token: rule,
        channel: None,
        instead: None,
        moves: Vec::new(),
    };
    let mut has_more = tokens.eat("->")?;
    while has_more {
        let start = tokens.cursor.at;
        let command = tokens.name()?;
        let mut argument = None;
        if tokens.eat("(")? {
            argument = Some(tokens.name()?);
            tokens.expect(")")?;
        }
        if !commands.apply(command, argument) {
            let message = format!("{} is no lexer command", quote(command));
            return Err(tokens.cursor.error_at(start, message));
        }
        has_more = tokens.eat(",")?;
    }
    Ok(commands.into_action())
}

/// What the commands so far add up to.
struct Commands<'a> {
    token: &'a str,
    /// Nothing for the default channel.
    channel: Option<&'a str>,
    /// What `skip` or `more` does instead of emitting the token.
    instead: Option<Emit>,
    moves: Vec<Move>,
}

impl<'a> Commands<'a> {
    /// Says whether there is such a command.
    fn apply(&mut self, command: &str, argument: Option<&'a str>) -> bool {
        // ANTLR looks commands up with a capital, so either case works.
        match (command.to_ascii_lowercase().as_str(), argument) {
            ("skip", None) => self.instead = Some(Emit::Skip),
            ("more", None) => self.instead = Some(Emit::More),
            ("popmode", None) => self.moves.push(Move::Pop),
            ("mode", Some(name)) => self.moves.push(Move::Set(mode_name(name))),
            ("pushmode", Some(name)) => self.moves.push(Move::Push(mode_name(name))),
            // `skip` and `more` are types too, so the last of the three counts.
            ("type", Some(name)) => {
                self.token = name;
                self.instead = None;
            }
            ("channel", Some("0" | "DEFAULT_TOKEN_CHANNEL")) => self.channel = None,
            ("channel", Some("1")) => self.channel = Some("HIDDEN"),
            ("channel", Some(name)) => self.channel = Some(name),
            _ => return false,
        }
        true
    }

    fn into_action(self) -> Action {
        let token = match self.channel {
            Some(channel) => format!("{}@{channel}", self.token),
            None => self.token.to_owned(),
        };
        let mut action = Action {
            emit: self.instead.unwrap_or(Emit::Token(token)),
            moves: self.moves,
            ..Action::default()
        };
        // After `more`, the channel carries over to the token that the text becomes a part of. That
        // is not modelled, so it counts as code that `--trust-code` does not pass over.
        if action.emit == Emit::More
            && let Some(channel) = self.channel
        {
            action.code = fingerprint(["channel", channel]);
            action.outlets = action.code;
            action.strays = true;
        }
        action
    }
}

fn mode_name(argument: &str) -> String {
    match argument {
        "0" => DEFAULT_MODE.to_owned(),
        name => name.to_owned(),
    }
}
