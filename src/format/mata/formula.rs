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
    Open,
}

pub(super) struct Formula<'a>(Vec<Token<'a>>);

impl<'a> Formula<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        let (mut output, mut operators) = (Vec::new(), Vec::new());
        let (mut rest, mut wants_operand) = (text.trim_start(), true);
        while let Some(first) = rest.chars().next() {
            let length = rest
                .find(|c: char| "!&|()".contains(c) || c.is_whitespace())
                .unwrap_or(rest.len())
                .max(1);
            let (word, after) = rest.split_at(length);
            match (first, wants_operand) {
                ('!', true) => operators.push(Token::Not),
                ('(', true) => operators.push(Token::Open),
                ('&' | '|' | ')', false) => {
                    let binds = |top: &mut Token| {
                        *top != Token::Open && (first != '&' || *top != Token::Or)
                    };
                    output.extend(std::iter::from_fn(|| operators.pop_if(binds)));
                    match first {
                        ')' => {
                            _ = operators
                                .pop()
                                .ok_or_else(|| Error::syntax("the formula has a ) too many"))?
                        }
                        _ => operators.push(if first == '&' { Token::And } else { Token::Or }),
                    }
                    wants_operand = first != ')';
                }
                ('&' | '|' | ')', true) | (_, false) => {
                    return Err(Error::syntax(format!(
                        "{} is out of place in the formula",
                        quote(word)
                    )));
                }
                _ => {
                    output.push(match word.trim_start_matches('\\') {
                        "true" => Token::Constant(true),
                        "false" => Token::Constant(false),
                        _ => Token::Variable(word),
                    });
                    wants_operand = false;
                }
            }
            if operators.len() > MAX_DEPTH {
                return Err(Error::limit(format!(
                    "the formula nests more than {MAX_DEPTH} deep"
                )));
            }
            rest = after.trim_start();
        }
        if wants_operand || operators.contains(&Token::Open) {
            return Err(Error::syntax("the formula is not finished"));
        }
        output.extend(operators.into_iter().rev());
        Ok(Self(output))
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.0.iter().filter_map(|token| {
            if let Token::Variable(name) = token {
                Some(*name)
            } else {
                None
            }
        })
    }

    /// The formula's value in many cases at once: one bit for each, in `words` words.
    pub(super) fn evaluate<'b>(
        &self,
        words: usize,
        variable: impl Fn(&str) -> &'b [u64],
    ) -> Vec<u64> {
        let mut stack: Vec<Vec<u64>> = Vec::new();
        for token in &self.0 {
            let mut top = || {
                stack
                    .pop()
                    .expect("parsing gave each operator its operands")
            };
            let value = match token {
                Token::Variable(name) => variable(name).to_vec(),
                Token::Constant(value) => vec![if *value { u64::MAX } else { 0 }; words],
                Token::Not => top().into_iter().map(|word| !word).collect(),
                Token::And => top()
                    .into_iter()
                    .zip(top())
                    .map(|(left, right)| left & right)
                    .collect(),
                Token::Or | Token::Open => top()
                    .into_iter()
                    .zip(top())
                    .map(|(left, right)| left | right)
                    .collect(),
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}
