//! Boolean formulas over named bits, kept in postfix order so that no depth of nesting uses the
//! call stack.

use crate::error::{Error, Result};
use crate::text::quote;

/// Each level of nesting can hold a truth table while the formula is worked out.
const MAX_DEPTH: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Variable(&'a str),
    Constant(bool),
    Not,
    And,
    Or,
    /// A `(`. It only ever waits in the parser.
    Open,
}

pub(super) struct Formula<'a> {
    postfix: Vec<Token<'a>>,
}

impl<'a> Formula<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        let mut parser = Parser {
            postfix: Vec::new(),
            waiting: Vec::new(),
            wants_operand: true,
        };
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            // A word is a name, or one character of punctuation.
            let name_end = rest.find(|c: char| "!&|()".contains(c) || c.is_whitespace());
            let (word, after) = rest.split_at(name_end.unwrap_or(rest.len()).max(1));
            parser.push(word)?;
            if parser.waiting.len() > MAX_DEPTH {
                return Err(Error::limit(format!(
                    "the formula nests more than {MAX_DEPTH} deep"
                )));
            }
            rest = after.trim_start();
        }
        parser.finish()
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.postfix.iter().filter_map(|token| match token {
            Token::Variable(name) => Some(*name),
            _ => None,
        })
    }

    /// The formula's value in many cases at once: one bit for each, in `words` words. `variable`
    /// gives a variable's values in the same cases.
    pub(super) fn evaluate<'b>(
        &self,
        words: usize,
        variable: impl Fn(&str) -> &'b [u64],
    ) -> Vec<u64> {
        let mut stack: Vec<Vec<u64>> = Vec::new();
        for token in &self.postfix {
            let mut pop = || {
                stack
                    .pop()
                    .expect("parsing gave each operator its operands")
            };
            let value = match token {
                Token::Variable(name) => variable(name).to_vec(),
                Token::Constant(true) => vec![u64::MAX; words],
                Token::Constant(false) => vec![0; words],
                Token::Not => pop().into_iter().map(|word| !word).collect(),
                Token::And => combine(pop(), &pop(), |left, right| left & right),
                Token::Or => combine(pop(), &pop(), |left, right| left | right),
                Token::Open => unreachable!("parsing closed each bracket"),
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}

fn combine(mut left: Vec<u64>, right: &[u64], operator: impl Fn(u64, u64) -> u64) -> Vec<u64> {
    for (word, &other) in left.iter_mut().zip(right) {
        *word = operator(*word, other);
    }
    left
}

/// Dijkstra's shunting yard. `!` binds tightest, then `&`, then `|`.
struct Parser<'a> {
    postfix: Vec<Token<'a>>,
    /// Open brackets, and operators whose last operand is not finished.
    waiting: Vec<Token<'a>>,
    wants_operand: bool,
}

impl<'a> Parser<'a> {
    fn push(&mut self, word: &'a str) -> Result<()> {
        let must_follow_operand = matches!(word, "&" | "|" | ")");
        if must_follow_operand == self.wants_operand {
            let message = format!("{} is out of place in the formula", quote(word));
            return Err(Error::syntax(message));
        }
        match word {
            "!" => self.waiting.push(Token::Not),
            "(" => self.waiting.push(Token::Open),
            "&" => {
                self.release_until(&[Token::Open, Token::Or]);
                self.waiting.push(Token::And);
            }
            "|" => {
                self.release_until(&[Token::Open]);
                self.waiting.push(Token::Or);
            }
            ")" => {
                self.release_until(&[Token::Open]);
                if self.waiting.pop().is_none() {
                    return Err(Error::syntax("the formula has a ) too many"));
                }
            }
            _ => self.postfix.push(match constant(word) {
                Some(value) => Token::Constant(value),
                None => Token::Variable(word),
            }),
        }
        self.wants_operand = matches!(word, "!" | "(" | "&" | "|");
        Ok(())
    }

    /// Moves waiting operators to the output, down to the first of `stops`.
    fn release_until(&mut self, stops: &[Token<'a>]) {
        while let Some(operator) = self.waiting.pop_if(|top| !stops.contains(top)) {
            self.postfix.push(operator);
        }
    }

    fn finish(mut self) -> Result<Formula<'a>> {
        if self.wants_operand || self.waiting.contains(&Token::Open) {
            return Err(Error::syntax("the formula is not finished"));
        }
        self.release_until(&[]);
        Ok(Formula {
            postfix: self.postfix,
        })
    }
}

/// The value of `true` or `false`, which may be written with a backslash.
pub(super) fn constant(word: &str) -> Option<bool> {
    word.trim_start_matches('\\').parse().ok()
}
