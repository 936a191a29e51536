//! From an expression to an NFA, in one pass and without recursion.

use super::doubts::doubts;
use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::Edge;
use crate::automaton::{Automaton, EPSILON, Names, Nfa, StateId};
use crate::error::{Error, Result};
use crate::text::quote;

/// The longest expression, in bytes.
const MAX_LENGTH: usize = 10_000_000;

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
    Plus,
    Open,
    Close,
    Blank,
}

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

/// The token that `text` begins with, and its length.
fn token(text: &str, first: char, syntax: Syntax) -> Result<(Token, usize)> {
    let is_textbook = syntax == Syntax::Textbook;
    if let Some(&(spelling, token)) = SPELLINGS
        .iter()
        .find(|(spelling, _)| is_textbook && text.starts_with(spelling))
    {
        return Ok((token, spelling.len()));
    }
    let token = match first {
        '(' => Token::Open,
        ')' => Token::Close,
        '+' => Token::Union,
        '*' => Token::Star,
        'ε' | 'λ' => Token::EmptyWord,
        'ø' => Token::EmptySet,
        '!' if !is_textbook => Token::EmptyWord,
        _ if !is_textbook => Token::Letter(first),
        '|' | '∪' | '∣' => Token::Union,
        '∗' | '⋆' => Token::Star,
        '⁺' => Token::Plus,
        'ϵ' | 'ɛ' | '𝜀' | '𝜆' => Token::EmptyWord,
        '∅' | 'Ø' => Token::EmptySet,
        '·' | '∘' | '⋅' => Token::Blank,
        _ if first.is_whitespace() => Token::Blank,
        '\\' => match text[1..]
            .chars()
            .next()
            .filter(|c| !c.is_ascii_alphanumeric())
        {
            Some(escaped) => return Ok((Token::Letter(escaped), 1 + escaped.len_utf8())),
            None => return Err(not_textbook(first)),
        },
        '?' | '[' | ']' | '{' | '}' | '.' | '^' | 'Σ' => return Err(not_textbook(first)),
        _ => Token::Letter(first),
    };
    Ok((token, first.len_utf8()))
}

fn not_textbook(c: char) -> Error {
    Error::syntax(format!(
        "{} has no meaning in the textbook dialect",
        quote(&c.to_string())
    ))
    .with_help(format!(
        "write \\{c} for the letter, or choose an engine's syntax with --dialect"
    ))
}

/// A parenthesis that is open. Every part is built with no edge into its first state from within
/// itself.
struct Group {
    offset: usize,
    /// Where the group begins, and where its finished alternatives end.
    start: StateId,
    ends: Vec<StateId>,
    /// Where the current alternative has got to, and whether it has anything in it.
    here: StateId,
    is_empty: bool,
}

#[derive(Default)]
struct Parts {
    states: usize,
    edges: Vec<(StateId, Option<char>, StateId)>,
}

impl Parts {
    /// A new state that `from` leads to.
    fn step(&mut self, from: StateId, letter: Option<char>) -> StateId {
        let to = self.fresh();
        self.edges.push((from, letter, to));
        to
    }

    fn fresh(&mut self) -> StateId {
        self.states += 1;
        StateId::new(self.states - 1)
    }

    fn close(&mut self, group: &Group) -> StateId {
        if group.ends.is_empty() {
            return group.here;
        }
        let end = self.step(group.here, None);
        self.edges
            .extend(group.ends.iter().map(|&other| (other, None, end)));
        end
    }
}

pub(crate) fn read(source: &str, syntax: Syntax) -> Result<Automaton> {
    if source.len() > MAX_LENGTH {
        return Err(Error::limit(format!(
            "the expression is longer than {MAX_LENGTH} bytes"
        )));
    }
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(first) = source[offset..].chars().next() {
        let (token, length) =
            token(&source[offset..], first, syntax).map_err(|error| error.at(source, offset))?;
        tokens.extend((token != Token::Blank).then_some((token, offset)));
        offset += length;
    }
    if tokens.is_empty() {
        return Err(Error::syntax("the expression is empty")
            .with_help("write ε for the empty word, or ∅ for no word at all"));
    }
    let (parts, end) = build(&tokens, source)?;

    let alphabet = Alphabet::new(
        parts
            .edges
            .iter()
            .filter_map(|edge| edge.1)
            .map(Symbol::from),
    );
    let letter = |c: Option<char>| {
        c.and_then(|c| alphabet.letter(&c.into()))
            .unwrap_or(EPSILON)
    };
    let edges = parts
        .edges
        .iter()
        .map(|&(from, c, to)| Edge::new(from, letter(c), to))
        .collect();
    let nfa = Nfa::new(
        alphabet.len(),
        vec![StateId::new(0)],
        StateId::all(parts.states)
            .map(|state| state == end)
            .collect(),
        edges,
    );
    let mut automaton = Automaton::from_nfa(alphabet, nfa, Names::Numbered("q"));
    automaton.is_compiled = true;
    automaton.warnings = doubts(source, &tokens, syntax);
    Ok(automaton)
}

/// The automaton's parts and its accepting state. State 0 is the start.
fn build(tokens: &[(Token, usize)], source: &str) -> Result<(Parts, StateId)> {
    let error = |message: &str, offset: usize| Error::syntax(message).at(source, offset);
    let lone_union = |offset: usize| {
        error("a union needs something on both sides", offset)
            .with_help("+ is union here: write aa* for one or more, and ε for the empty word")
    };
    let mut parts = Parts::default();
    let start = parts.fresh();
    let (mut group, mut outer) = (
        Group {
            offset: 0,
            start,
            ends: Vec::new(),
            here: start,
            is_empty: true,
        },
        Vec::new(),
    );
    // The first state of the last thing read, which a star would repeat.
    let mut last = start;
    for (position, &(token, offset)) in tokens.iter().enumerate() {
        let is_repeated = matches!(
            tokens.get(position + 1),
            Some((Token::Star | Token::Plus, _))
        );
        match token {
            Token::Letter(_) | Token::EmptyWord | Token::EmptySet => {
                last = if is_repeated {
                    parts.step(group.here, None)
                } else {
                    group.here
                };
                group.here = match token {
                    Token::Letter(c) => parts.step(last, Some(c)),
                    Token::EmptyWord => last,
                    _ => parts.fresh(),
                };
            }
            Token::Star | Token::Plus if group.is_empty => {
                return Err(error("there is nothing to repeat", offset));
            }
            Token::Star | Token::Plus => {
                parts.edges.push((group.here, None, last));
                group.here = parts.step(
                    if token == Token::Star {
                        last
                    } else {
                        group.here
                    },
                    None,
                );
            }
            Token::Open => {
                let start = parts.step(group.here, None);
                outer.push(std::mem::replace(
                    &mut group,
                    Group {
                        offset,
                        start,
                        ends: Vec::new(),
                        here: start,
                        is_empty: true,
                    },
                ));
            }
            Token::Union | Token::Close
                if group.is_empty && (token == Token::Union || !group.ends.is_empty()) =>
            {
                return Err(lone_union(offset));
            }
            Token::Union => group
                .ends
                .push(std::mem::replace(&mut group.here, group.start)),
            Token::Close => {
                let parent = outer
                    .pop()
                    .ok_or_else(|| error("this ) closes nothing", offset))?;
                let inner = std::mem::replace(&mut group, parent);
                (last, group.here) = (inner.start, parts.close(&inner));
            }
            Token::Blank => {}
        }
        group.is_empty = matches!(token, Token::Open | Token::Union);
    }
    if !outer.is_empty() {
        return Err(error("this ( is not closed", group.offset));
    }
    if group.is_empty {
        return Err(lone_union(source.len()));
    }
    let end = parts.close(&group);
    Ok((parts, end))
}
