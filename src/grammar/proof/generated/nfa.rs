//! A token as an NFA, and how the texts of two tokens overlap.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};

use super::programs::Text;
use crate::alphabet::CharSet;
use crate::grammar::model::Expr;
use crate::grammar::model::shape::{Form, Precedence};
use crate::id::id_type;
use crate::regex::tree::Node;

const MAX_STATES: usize = 20_000;

/// How many pairs of states are visited for one overlap.
const MAX_PAIRS: usize = 200_000;

id_type! {
    /// A position in [`Nfa::states`].
    pub(super) struct NfaStateId;
}

/// The one state that accepts.
pub(super) const FINAL: NfaStateId = NfaStateId::new(0);

pub(super) enum NfaState<'a> {
    Accept,
    /// Goes on to any of these without input.
    Split(Vec<NfaStateId>),
    Read(Read<'a>),
}

pub(super) struct Read<'a> {
    pub(super) set: Cow<'a, CharSet>,
    pub(super) next: NfaStateId,
    /// tree-sitter's precedence for this character.
    pub(super) precedence: i32,
    /// Whether the character belongs to the separators before the token.
    pub(super) is_separator: bool,
}

pub(super) struct Nfa<'a> {
    pub(super) states: IndexVec<NfaStateId, NfaState<'a>>,
    /// Where the token itself begins.
    start: NfaStateId,
    pub(super) start_of_separators: NfaStateId,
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
        let start = builder.form(content, FINAL)?;
        builder.is_separator = true;
        let skip = builder.placeholder()?;
        let mut choices = Vec::new();
        for separator in separators {
            choices.push(builder.form(separator, skip)?);
        }
        choices.push(start);
        builder.states[skip] = NfaState::Split(choices);
        Some(Self {
            states: builder.states,
            start,
            start_of_separators: skip,
        })
    }

    /// At least all that a pattern can match: its assertions are left out. That is safe, since the
    /// proofs only ever rely on what two tokens do *not* share.
    pub(super) fn of_pattern(pattern: &'a Node) -> Option<Self> {
        let mut builder = Builder::new();
        let start = builder.node(pattern, FINAL)?;
        Some(Self {
            states: builder.states,
            start,
            start_of_separators: start,
        })
    }

    /// The states that read or accept, and that `state` leads to without input.
    pub(super) fn closure(&self, state: NfaStateId) -> Vec<NfaStateId> {
        let mut todo = vec![state];
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        while let Some(state) = todo.pop() {
            if !seen.insert(state) {
                continue;
            }
            match &self.states[state] {
                NfaState::Split(next) => todo.extend(next.iter().rev()),
                NfaState::Accept | NfaState::Read(_) => found.push(state),
            }
        }
        found
    }

    /// What a state reads. Of the states of a closure, only [`FINAL`] reads nothing.
    pub(super) fn read(&self, state: NfaStateId) -> Option<&Read<'a>> {
        match &self.states[state] {
            NfaState::Read(read) => Some(read),
            NfaState::Accept | NfaState::Split(_) => None,
        }
    }

    pub(super) fn first_characters(&self) -> CharSet {
        let mut ranges = Vec::new();
        for state in self.closure(self.start) {
            match self.read(state) {
                Some(read) => ranges.extend(read.set.ranges()),
                // After an empty token, anything may come first.
                None => return CharSet::all(),
            }
        }
        CharSet::from_ranges(ranges)
    }

    pub(super) fn has_precedence(&self) -> bool {
        self.states
            .iter()
            .any(|state| matches!(state, NfaState::Read(read) if read.precedence != 0))
    }

    /// Walks the product breadth first, so that [`Overlap::same`] is a shortest text. It is empty
    /// only if no other is.
    pub(super) fn overlap(&self, other: &Self) -> Overlap {
        let mut overlap = Overlap::default();
        // Each pair of states comes with a text that leads to both.
        let mut queue = VecDeque::from([([self.start, other.start], Text::new())]);
        let mut seen = HashSet::new();
        while let Some(([own, theirs], text)) = queue.pop_front() {
            let their_closure = other.closure(theirs);
            for own in self.closure(own) {
                for &theirs in &their_closure {
                    match (self.read(own), other.read(theirs)) {
                        (Some(own), Some(theirs)) => {
                            let next = [own.next, theirs.next];
                            if let Some(code) = own.set.intersect(&theirs.set).least()
                                && seen.insert(next)
                            {
                                queue.push_back((next, [&text[..], &[code]].concat()));
                            }
                        }
                        (Some(own), None) => overlap.longer = overlap.longer.union(&own.set),
                        (None, Some(_)) => overlap.shorter = true,
                        (None, None) => {
                            if overlap.same.as_ref().is_none_or(Vec::is_empty) {
                                overlap.same = Some(text.clone());
                            }
                        }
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

/// Builds from the end. Each method adds the states of a part that goes on to `next`, and returns
/// the first. It returns nothing if the part is not modelled, or if there are too many states.
struct Builder<'a> {
    states: IndexVec<NfaStateId, NfaState<'a>>,
    /// What the next [`Read`] gets.
    precedence: i32,
    is_separator: bool,
}

/// The method of [`Builder`] for one kind of part.
type Build<'a, T> = fn(&mut Builder<'a>, &'a T, NfaStateId) -> Option<NfaStateId>;

impl<'a> Builder<'a> {
    fn new() -> Self {
        Self {
            states: index_vec![NfaState::Accept],
            precedence: 0,
            is_separator: false,
        }
    }

    fn add(&mut self, state: NfaState<'a>) -> Option<NfaStateId> {
        let id = self.states.push(state);
        (self.states.len() <= MAX_STATES).then_some(id)
    }

    /// The head of a loop, to be filled in once its body is built.
    fn placeholder(&mut self) -> Option<NfaStateId> {
        self.add(NfaState::Split(Vec::new()))
    }

    fn read(&mut self, set: Cow<'a, CharSet>, next: NfaStateId) -> Option<NfaStateId> {
        self.add(NfaState::Read(Read {
            set,
            next,
            precedence: self.precedence,
            is_separator: self.is_separator,
        }))
    }

    fn sequence<T>(
        &mut self,
        parts: &'a [T],
        next: NfaStateId,
        build: Build<'a, T>,
    ) -> Option<NfaStateId> {
        let mut first = next;
        for part in parts.iter().rev() {
            first = build(self, part, first)?;
        }
        Some(first)
    }

    fn choice<T>(
        &mut self,
        choices: &'a [T],
        next: NfaStateId,
        build: Build<'a, T>,
    ) -> Option<NfaStateId> {
        let mut firsts = Vec::new();
        for choice in choices {
            firsts.push(build(self, choice, next)?);
        }
        self.add(NfaState::Split(firsts))
    }

    fn repeat(
        &mut self,
        min: u32,
        max: Option<u32>,
        next: NfaStateId,
        once: impl Fn(&mut Self, NfaStateId) -> Option<NfaStateId>,
    ) -> Option<NfaStateId> {
        if max.unwrap_or(min) as usize > MAX_STATES {
            return None;
        }
        // The rounds that may be left out come last, and so are built first.
        let mut first = next;
        if let Some(max) = max {
            for _ in min..max {
                let body = once(self, first)?;
                first = self.add(NfaState::Split(vec![body, next]))?;
            }
        } else {
            first = self.placeholder()?;
            let body = once(self, first)?;
            self.states[first] = NfaState::Split(vec![body, next]);
        }
        for _ in 0..min {
            let body = once(self, first)?;
            // The extra state makes the limit count the rounds of a body that has no states.
            first = self.add(NfaState::Split(vec![body]))?;
        }
        Some(first)
    }

    fn form(&mut self, form: &'a Form, next: NfaStateId) -> Option<NfaStateId> {
        match form {
            Form::Text(expr) => self.expr(expr, next),
            Form::Seq(items) => self.sequence(items, next, Self::form),
            Form::Alt(choices) => self.choice(choices, next, Self::form),
            Form::Repeat(body) => self.repeat(1, None, next, |own, next| own.form(body, next)),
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

    fn expr(&mut self, expr: &'a Expr, next: NfaStateId) -> Option<NfaStateId> {
        match expr {
            Expr::Chars(set) => self.read(Cow::Borrowed(set), next),
            Expr::Seq(items) => self.sequence(items, next, Self::expr),
            Expr::Alt(choices) => self.choice(choices, next, Self::expr),
            Expr::Repeat(body, count) => {
                // tree-sitter takes `{2,}` for `{2}`.
                let max = if count.is_open_from_two() {
                    Some(count.min)
                } else {
                    count.max
                };
                self.repeat(count.min, max, next, |own, next| own.expr(body, next))
            }
            _ => None,
        }
    }

    fn node(&mut self, node: &'a Node, next: NfaStateId) -> Option<NfaStateId> {
        match node {
            Node::Set(set) => self.read(Cow::Borrowed(set), next),
            Node::Concat(parts) => self.sequence(parts, next, Self::node),
            Node::Alt(choices) => self.choice(choices, next, Self::node),
            Node::Repeat { body, min, max, .. } => {
                self.repeat(*min, *max, next, |own, next| own.node(body, next))
            }
            Node::Group(_, body) | Node::Atomic(body) => self.node(body, next),
            Node::Look { .. } | Node::Captured(..) => Some(next),
            // Anything else, such as a backreference, may match any text.
            _ => self.repeat(0, None, next, |own, next| {
                own.read(Cow::Owned(CharSet::all()), next)
            }),
        }
    }
}
