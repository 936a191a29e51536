//! Splitting an expression into letters and operators.

use crate::error::{Error, Result};
use crate::text::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// `+`, `|` or `∪` for union, and spaces mean nothing.
    Textbook,
    /// `+` for union, and almost everything else is a letter.
    Jflap,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Letter(char),
    EmptyWord,
    EmptySet,
    Union,
    Star,
    /// Once or more.
    Plus,
    Open,
    Close,
    /// A space, or a sign for concatenation.
    Blank,
}

/// A token, and the offset in the source at which it begins.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub(super) token: Token,
    pub(super) offset: usize,
}

/// How LaTeX writes the operators.
const SPELLINGS: [(&str, Token); 11] = [
    ("\\varepsilon", Token::EmptyWord),
    ("\\epsilon", Token::EmptyWord),
    ("\\lambda", Token::EmptyWord),
    ("\\emptyset", Token::EmptySet),
    ("\\varnothing", Token::EmptySet),
    ("\\cup", Token::Union),
    ("\\cdot", Token::Blank),
    ("^{*}", Token::Star),
    ("^{+}", Token::Plus),
    ("^*", Token::Star),
    ("^+", Token::Plus),
];

/// All tokens but the blank ones.
pub(super) fn tokenize(source: &str, syntax: Syntax) -> Result<Vec<Located>> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(first) = source[offset..].chars().next() {
        let (token, length) = match syntax {
            Syntax::Jflap => (jflap_token(first), first.len_utf8()),
            Syntax::Textbook => textbook_token(&source[offset..], first)
                .map_err(|error| error.at(source, offset))?,
        };
        if token != Token::Blank {
            tokens.push(Located { token, offset });
        }
        offset += length;
    }
    Ok(tokens)
}

/// The operators that both syntaxes have. Anything else is a letter.
fn common_token(c: char) -> Token {
    match c {
        '(' => Token::Open,
        ')' => Token::Close,
        '+' => Token::Union,
        '*' => Token::Star,
        'ε' | 'λ' => Token::EmptyWord,
        'ø' => Token::EmptySet,
        _ => Token::Letter(c),
    }
}

fn jflap_token(c: char) -> Token {
    match c {
        '!' => Token::EmptyWord,
        _ => common_token(c),
    }
}

/// The token that `text` begins with, and its length. `first` is the first character.
fn textbook_token(text: &str, first: char) -> Result<(Token, usize)> {
    for &(spelling, token) in &SPELLINGS {
        if text.starts_with(spelling) {
            return Ok((token, spelling.len()));
        }
    }
    if let Some(rest) = text.strip_prefix('\\')
        && let Some(escaped) = rest.chars().next()
        && !escaped.is_ascii_alphanumeric()
    {
        return Ok((Token::Letter(escaped), 1 + escaped.len_utf8()));
    }
    let token = match first {
        '|' | '∪' | '∣' => Token::Union,
        '∗' | '⋆' => Token::Star,
        '⁺' => Token::Plus,
        'ϵ' | 'ɛ' | '𝜀' | '𝜆' => Token::EmptyWord,
        '∅' | 'Ø' => Token::EmptySet,
        '·' | '∘' | '⋅' => Token::Blank,
        '\\' | '?' | '[' | ']' | '{' | '}' | '.' | '^' | 'Σ' => return Err(not_textbook(first)),
        _ if first.is_whitespace() => Token::Blank,
        _ => common_token(first),
    };
    Ok((token, first.len_utf8()))
}

fn not_textbook(c: char) -> Error {
    let message = format!(
        "{} has no meaning in the textbook dialect",
        quote(&c.to_string())
    );
    let help = format!("write \\{c} for the letter, or choose an engine's syntax with --dialect");
    Error::syntax(message).with_help(help)
}
