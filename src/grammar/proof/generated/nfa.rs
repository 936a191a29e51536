//! A token as an NFA, and how the texts of two tokens overlap.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::HashSet;

use crate::alphabet::CharSet;
use crate::grammar::model::Expr;
use crate::grammar::model::shape::{Form, Precedence};
use crate::regex::tree::Node;

const MAX_STATES: usize = 20_000;

/// How many pairs of states are visited for one overlap.
const MAX_PAIRS: usize = 200_000;

pub(super) type Text = Vec<u32>;

pub(super) enum State<'a> {
    Accept,
    Split(Vec<usize>),
    Read(Read<'a>),
}

pub(super) struct Read<'a> {
    pub(super) set: Cow<'a, CharSet>,
    pub(super) next: usize,
    /// tree-sitter's precedence for this character, and whether it belongs to the separators before
    /// the token.
    pub(super) precedence: i32,
    pub(super) is_separator: bool,
}

/// State 0 accepts.
pub(super) struct Nfa<'a> {
    pub(super) states: Vec<State<'a>>,
    /// Where the token itself begins, and where the separators before it do.
    start: usize,
    pub(super) start_of_separators: usize,
}

/// How the texts of a token compare with those of another that begin at the same place.
#[derive(Default)]
pub(super) struct Overlap {
    /// A text of both.
    pub(super) same: Option<Text>,
    /// The characters with which the first can go on after a text of the second.
    pub(super) longer: CharSet,
    /// Whether the second can go on after a text of the first.
    pub(super) shorter: bool,
}

impl Overlap {
    /// What must be assumed where nothing is known.
    pub(super) fn total() -> Self {
        Self {
            same: Some(Text::new()),
            longer: CharSet::all(),
            shorter: true,
        }
    }

    pub(super) fn is_none(&self) -> bool {
        self.same.is_none() && self.longer.is_empty() && !self.shorter
    }
}

impl<'a> Nfa<'a> {
    /// A token of tree-sitter, after any number of separators. Nothing if it is too large.
    pub(super) fn of_token(content: &'a Form, separators: &[&'a Form]) -> Option<Self> {
        let mut builder = Builder::new();
        let start = builder.form(content, 0)?;
        builder.is_separator = true;
        let skip = builder.add(State::Accept)?;
        let mut next = separators
            .iter()
            .map(|separator| builder.form(separator, skip))
            .collect::<Option<Vec<_>>>()?;
        next.push(start);
        builder.states[skip] = State::Split(next);
        Some(Self {
            states: builder.states,
            start,
            start_of_separators: skip,
        })
    }

    /// At least all that a pattern can match: its assertions are left out.
    pub(super) fn of_pattern(pattern: &'a Node) -> Option<Self> {
        let mut builder = Builder::new();
        let start = builder.node(pattern, 0)?;
        Some(Self {
            states: builder.states,
            start,
            start_of_separators: start,
        })
    }

    /// The states that read or accept, and that `state` leads to without input.
    pub(super) fn closure(&self, state: usize) -> Vec<usize> {
        let (mut todo, mut seen, mut found) = (vec![state], HashSet::new(), Vec::new());
        while let Some(state) = todo.pop() {
            match &self.states[state] {
                _ if !seen.insert(state) => {}
                State::Split(next) => todo.extend(next.iter().rev()),
                _ => found.push(state),
            }
        }
        found
    }

    pub(super) fn first_characters(&self) -> CharSet {
        let mut ranges = Vec::new();
        for state in self.closure(self.start) {
            match &self.states[state] {
                State::Read(read) => ranges.extend(read.set.ranges()),
                // After an empty token, anything may come first.
                _ => return CharSet::all(),
            }
        }
        CharSet::from_ranges(ranges)
    }

    pub(super) fn has_precedence(&self) -> bool {
        self.states
            .iter()
            .any(|state| matches!(state, State::Read(read) if read.precedence != 0))
    }

    /// Walks the product breadth first, so that [`Overlap::same`] is a shortest text. It is empty
    /// only if no other is.
    pub(super) fn overlap(&self, other: &Self) -> Overlap {
        let mut overlap = Overlap::default();
        let (mut todo, mut seen) = (
            VecDeque::from([(self.start, other.start, Text::new())]),
            HashSet::new(),
        );
        while let Some((own, others, text)) = todo.pop_front() {
            let others = other.closure(others);
            for own in self.closure(own) {
                for &theirs in &others {
                    match (&self.states[own], &other.states[theirs]) {
                        (State::Read(own), State::Read(theirs)) => {
                            if let Some(code) = own.set.intersect(&theirs.set).least()
                                && seen.insert((own.next, theirs.next))
                            {
                                todo.push_back((
                                    own.next,
                                    theirs.next,
                                    [&text[..], &[code]].concat(),
                                ));
                            }
                        }
                        (State::Read(own), _) => overlap.longer = overlap.longer.union(&own.set),
                        (_, State::Read(_)) => overlap.shorter = true,
                        _ if overlap.same.as_ref().is_none_or(Vec::is_empty) => {
                            overlap.same = Some(text.clone())
                        }
                        _ => {}
                    }
                }
            }
            if seen.len() > MAX_PAIRS {
                return Overlap::total();
            }
        }
        overlap
    }
}

/// Each method adds the states of a part that goes on to `next`, and returns the first.
struct Builder<'a> {
    states: Vec<State<'a>>,
    precedence: i32,
    is_separator: bool,
}

impl<'a> Builder<'a> {
    fn new() -> Self {
        Self {
            states: vec![State::Accept],
            precedence: 0,
            is_separator: false,
        }
    }

    fn add(&mut self, state: State<'a>) -> Option<usize> {
        self.states.push(state);
        (self.states.len() <= MAX_STATES).then_some(self.states.len() - 1)
    }

    fn read(&mut self, set: Cow<'a, CharSet>, next: usize) -> Option<usize> {
        self.add(State::Read(Read {
            set,
            next,
            precedence: self.precedence,
            is_separator: self.is_separator,
        }))
    }

    fn repeat(
        &mut self,
        (min, max): (u32, Option<u32>),
        next: usize,
        mut once: impl FnMut(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        if max.unwrap_or(min) as usize > MAX_STATES {
            return None;
        }
        let mut first = next;
        if let Some(max) = max {
            for _ in min..max {
                let more = once(self, first)?;
                first = self.add(State::Split(vec![more, next]))?;
            }
        } else {
            first = self.add(State::Accept)?;
            self.states[first] = State::Split(vec![once(self, first)?, next]);
        }
        for _ in 0..min {
            // The extra state counts the rounds of a part that has none of its own.
            first = once(self, first).and_then(|state| self.add(State::Split(vec![state])))?;
        }
        Some(first)
    }

    fn form(&mut self, form: &'a Form, next: usize) -> Option<usize> {
        match form {
            Form::Text(expr) => self.expr(expr, next),
            Form::Seq(items) => items
                .iter()
                .try_rfold(next, |next, item| self.form(item, next)),
            Form::Alt(choices) => {
                let firsts = choices
                    .iter()
                    .map(|choice| self.form(choice, next))
                    .collect::<Option<_>>()?;
                self.add(State::Split(firsts))
            }
            Form::Repeat(body) => {
                self.repeat((1, None), next, |builder, next| builder.form(body, next))
            }
            Form::Ranked(rank, inner) => {
                let outer = self.precedence;
                if let Some(Precedence::Level(level)) = rank.precedence {
                    self.precedence = level;
                }
                let first = self.form(inner, next);
                self.precedence = outer;
                first
            }
            Form::Marked(_, inner) => self.form(inner, next),
            Form::Rule(_) | Form::Token(..) | Form::Times(..) => None,
        }
    }

    fn expr(&mut self, expr: &'a Expr, next: usize) -> Option<usize> {
        match expr {
            Expr::Chars(set) => self.read(Cow::Borrowed(set), next),
            Expr::Seq(items) => items
                .iter()
                .try_rfold(next, |next, item| self.expr(item, next)),
            Expr::Alt(choices) => {
                let firsts = choices
                    .iter()
                    .map(|choice| self.expr(choice, next))
                    .collect::<Option<_>>()?;
                self.add(State::Split(firsts))
            }
            Expr::Repeat(body, count) => {
                let max = if count.is_open_from_two() {
                    Some(count.min)
                } else {
                    count.max
                };
                self.repeat((count.min, max), next, |builder, next| {
                    builder.expr(body, next)
                })
            }
            _ => None,
        }
    }

    fn node(&mut self, node: &'a Node, next: usize) -> Option<usize> {
        match node {
            Node::Set(set) => self.read(Cow::Borrowed(set), next),
            Node::Concat(parts) => parts
                .iter()
                .try_rfold(next, |next, part| self.node(part, next)),
            Node::Alt(choices) => {
                let firsts = choices
                    .iter()
                    .map(|choice| self.node(choice, next))
                    .collect::<Option<_>>()?;
                self.add(State::Split(firsts))
            }
            Node::Repeat { body, min, max, .. } => {
                self.repeat((*min, *max), next, |builder, next| builder.node(body, next))
            }
            Node::Group(_, body) | Node::Atomic(body) => self.node(body, next),
            Node::Look { .. } | Node::Captured(..) => Some(next),
            _ => self.repeat((0, None), next, |builder, next| {
                builder.read(Cow::Owned(CharSet::all()), next)
            }),
        }
    }
}
