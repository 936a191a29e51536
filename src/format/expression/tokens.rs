//! Splitting an expression into letters and operators.
//!
//! Some marks can be told from letters only by the alphabet. Where none is given, they stay letters
//! or errors.

use super::spellings::{DOUBTFUL, LATEX, Token, jflap_token, textbook_token, unpasted};
use crate::alphabet::Symbol;
use crate::automaton::{Assumption, Meaning};
use crate::error::{Error, Result};
use crate::format::ReadOptions;
use crate::text::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// `+`, `|` or `∪` for union, and spaces mean nothing.
    Textbook,
    /// `+` for union, and almost everything else is a letter.
    Jflap,
}

/// A token, and the offset in the source at which it begins.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub(super) token: Token,
    pub(super) offset: usize,
}

pub(super) struct Tokens {
    /// All but the blank ones.
    pub(super) list: Vec<Located>,
    pub(super) assumptions: Vec<Assumption>,
}

pub(super) fn tokenize(source: &str, syntax: Syntax, options: &ReadOptions) -> Result<Tokens> {
    let mut tokenizer = Tokenizer {
        source,
        offset: 0,
        options,
        tokens: Tokens {
            list: Vec::new(),
            assumptions: Vec::new(),
        },
        open: Vec::new(),
        digits_in_sets: [false; 10],
    };
    while let Some(first) = tokenizer.rest().chars().next() {
        let offset = tokenizer.offset;
        let (token, length) = match syntax {
            Syntax::Jflap => tokenizer.next_of_jflap(first),
            Syntax::Textbook => tokenizer
                .next_of_textbook(first)
                .map_err(|error| error.at(source, offset))?,
        };
        if token != Token::Blank {
            tokenizer.tokens.list.push(Located { token, offset });
        }
        tokenizer.offset += length;
    }
    if let Some(&(Bracket::Brace, offset)) = tokenizer.open.last() {
        return Err(Error::syntax("this { is not closed").at(source, offset));
    }
    Ok(tokenizer.tokens)
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Parenthesis,
    /// Of a set such as `{0,1}`, which is a group in which commas are unions.
    Brace,
}

struct Tokenizer<'a> {
    source: &'a str,
    offset: usize,
    options: &'a ReadOptions,
    tokens: Tokens,
    /// With their offsets.
    open: Vec<(Bracket, usize)>,
    /// Which digits have been members of a set so far.
    digits_in_sets: [bool; 10],
}

impl<'a> Tokenizer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn is_symbol(&self, c: char) -> bool {
        self.options.alphabet.contains(&Symbol::from(c))
    }

    /// Whether an alphabet is given, and lacks the character.
    fn is_stray(&self, c: char) -> bool {
        !self.options.alphabet.is_empty() && !self.is_symbol(c)
    }

    fn assume(&mut self, mark: &str, meaning: Meaning) -> Token {
        let assumption = Assumption {
            mark: mark.to_owned(),
            meaning,
        };
        if !self.tokens.assumptions.contains(&assumption) {
            self.tokens.assumptions.push(assumption);
        }
        meaning.into()
    }

    /// The next token and its length, if it is a doubtful mark that is to be read as an operator.
    fn next_doubtful(&mut self) -> Option<(Token, usize)> {
        if !self.options.accept_readings {
            return None;
        }
        for (mark, meaning) in DOUBTFUL {
            if self.rest().starts_with(mark) && mark.chars().any(|c| self.is_stray(c)) {
                return Some((self.assume(mark, meaning), mark.len()));
            }
        }
        None
    }

    /// The next token and its length. `first` is its first character.
    fn next_of_jflap(&mut self, first: char) -> (Token, usize) {
        let length = first.len_utf8();
        let token = jflap_token(first);
        if token != Token::Letter(first) || !self.options.accept_readings {
            return (token, length);
        }
        if let Some(doubtful) = self.next_doubtful() {
            return doubtful;
        }
        // What is an operator in a textbook is only a doubtful mark here.
        let meaning = match textbook_token(unpasted(first)) {
            _ if !self.is_stray(first) => return (token, length),
            Token::Union => Meaning::Union,
            Token::EmptyWord => Meaning::EmptyWord,
            Token::EmptySet => Meaning::EmptySet,
            Token::Blank => Meaning::Nothing,
            _ => return (token, length),
        };
        (self.assume(&self.rest()[..length], meaning), length)
    }

    fn next_of_textbook(&mut self, first: char) -> Result<(Token, usize)> {
        let rest = self.rest();
        for (spelling, token) in LATEX {
            if rest.starts_with(spelling) {
                return Ok((self.checked(token)?, spelling.len()));
            }
        }
        if let Some(after) = rest.strip_prefix('\\')
            && let Some(escaped) = after.chars().next()
            && !escaped.is_ascii_alphanumeric()
        {
            let length = 1 + escaped.len_utf8();
            // LaTeX has its braces and spaces after a backslash.
            let token = match escaped {
                '{' | '}' if self.is_stray(escaped) => self.brace(escaped, length)?,
                ' ' | ',' | ';' | ':' if self.is_stray(escaped) => Token::Blank,
                _ => Token::Letter(escaped),
            };
            return Ok((token, length));
        }

        let length = first.len_utf8();
        let mut plain = unpasted(first);
        if plain != first && self.is_symbol(first) {
            plain = first;
        }
        if plain == ',' && self.is_in_set() {
            return Ok((Token::Union, length));
        }
        if let Some(doubtful) = self.next_doubtful() {
            return Ok(doubtful);
        }
        let token = match plain {
            '{' | '}' => self.brace(plain, length)?,
            '\\' | '?' | '[' | ']' | '.' | '^' => return Err(not_textbook(plain)),
            _ => self.checked(textbook_token(plain))?,
        };
        Ok((token, length))
    }

    fn is_in_set(&self) -> bool {
        matches!(self.open.last(), Some((Bracket::Brace, _)))
    }

    /// Fails if the token cannot stand here, and takes note of it otherwise.
    fn checked(&mut self, token: Token) -> Result<Token> {
        match token {
            Token::Open => self.open.push((Bracket::Parenthesis, self.offset)),
            Token::Close if self.is_in_set() => return Err(Error::syntax("this ) closes a {")),
            Token::Close => drop(self.open.pop()),
            Token::Letter(c) if self.is_in_set() => {
                if let Some(digit) = c.to_digit(10) {
                    self.digits_in_sets[digit as usize] = true;
                }
            }
            Token::AnySymbol => {
                if self.options.alphabet.is_empty() {
                    return Err(Error::syntax("\"Σ\" needs an alphabet")
                        .with_help("give --alphabet, or write \\Σ for the letter"));
                }
                if self.is_symbol('Σ') {
                    return Err(not_textbook('Σ'));
                }
                self.assume("Σ", Meaning::AnySymbol);
            }
            _ => {}
        }
        Ok(token)
    }

    /// The token for a brace, whose spelling has this `length`.
    fn brace(&mut self, brace: char, length: usize) -> Result<Token> {
        // With these among the symbols, `{a,b}` could be a word.
        if ['{', '}', ','].into_iter().any(|c| self.is_symbol(c)) {
            return Err(not_textbook(brace));
        }
        if brace == '{' {
            if self.may_be_count(&self.rest()[length..]) {
                return Err(
                    Error::syntax("these braces could be a set or a count").with_help(
                        "write a set as (0+1), or choose an engine's syntax with --dialect",
                    ),
                );
            }
            self.open.push((Bracket::Brace, self.offset));
            return Ok(Token::Open);
        }
        let Some((Bracket::Brace, opened_at)) = self.open.pop() else {
            return Err(Error::syntax("this } closes no {"));
        };
        // `{}` has no word, though `()` has one.
        let list = &mut self.tokens.list;
        if list.last().is_some_and(|last| last.offset == opened_at) {
            let (token, offset) = (Token::EmptySet, self.offset);
            list.push(Located { token, offset });
        }
        Ok(Token::Close)
    }

    /// Whether what follows a brace could count repeats, as in `a{2,3}`. That is ruled out if a
    /// star follows a list of symbols, or if the same digits have been a set's members before.
    fn may_be_count(&self, inside: &str) -> bool {
        let previous = self.tokens.list.last().map(|last| last.token);
        if matches!(previous, None | Some(Token::Open | Token::Union)) {
            return false;
        }
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',' || c == ' ');
        let numbers = &inside[..inside.len() - after.len()];
        let Some(after) = after.strip_prefix('}') else {
            return false;
        };
        let mut digits = numbers.chars().filter_map(|c| c.to_digit(10));
        let is_list_of_symbols = numbers.contains(',')
            && numbers
                .chars()
                .all(|c| !c.is_ascii_digit() || self.is_symbol(c));
        let is_repeated = after.starts_with(['*', '∗', '^', '⁺']);
        let is_set = (is_list_of_symbols && is_repeated)
            || digits.all(|digit| self.digits_in_sets[digit as usize]);
        !is_set
    }
}

fn not_textbook(c: char) -> Error {
    let message = format!(
        "{} has no meaning in the textbook dialect",
        quote(&c.to_string())
    );
    let help = format!("write \\{c} for the letter, or choose an engine's syntax with --dialect");
    Error::syntax(message).with_help(help)
}
