//! A plain lexer that confirms witnesses. It works on the rules as they were read, and shares
//! nothing with the search.
//!
//! Each rule is run on its own, as a list of threads in order of preference. Once a rule has
//! matched, its less preferred threads that went through a non-greedy loop are dropped, which is
//! how ANTLR ends such loops.

use std::ops::Range;

use hashbrown::HashSet;

use crate::grammar::model::{Action, AtomKind, Count, Emit, Entry, Expr, Grammar, Move};
use crate::limits::{Budget, Exhausted};

/// How many matches in a row may take no input before the lexer counts as stuck.
const IDLE_MATCHES: usize = 16;

/// How far into a body a glance goes for its first character.
const GLANCE_DEPTH: usize = 8;

/// What a lexer gives for text that no rule matches. Nothing after it is compared.
const ERROR: &str = "(error)";

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) name: String,
    pub(crate) span: Range<usize>,
    /// Nothing for an error.
    pub(crate) action: Option<&'a Action>,
}

impl<'a> Token<'a> {
    fn error(at: usize) -> Self {
        Self {
            name: ERROR.to_owned(),
            span: at..at,
            action: None,
        }
    }

    /// The token that an action makes of a span of the input, if it makes one.
    fn emitted(action: &'a Action, input: &[u32], span: Range<usize>) -> Option<Self> {
        let name = match &action.emit {
            Emit::Token(name) => name.clone(),
            Emit::FirstChar => {
                let byte = input.get(span.start).map_or(0, |&code| code as u8);
                format!("'{}'", byte.escape_ascii())
            }
            Emit::Skip | Emit::More => return None,
        };
        Some(Self {
            name,
            span,
            action: Some(action),
        })
    }

    pub(crate) fn is_error(&self) -> bool {
        self.action.is_none()
    }
}

/// What a lexer makes of an input.
pub(crate) struct Stream<'a> {
    pub(crate) tokens: Vec<Token<'a>>,
    /// The mode at the end of the input, unless the lexer failed or did something that is not
    /// modelled.
    pub(crate) mode: Option<usize>,
}

/// A match of one entry at the start of an input.
#[derive(Clone, Copy)]
pub(crate) struct Match<'a> {
    pub(crate) entry: &'a Entry,
    /// The length that it competes with. Trailing context counts, and the end of the input counts
    /// as one more character.
    length: usize,
    /// Where its token ends.
    end: usize,
}

/// An expression that is left to match.
#[derive(Clone, Copy)]
struct Frame<'a> {
    expr: &'a Expr,
    /// How many items of a sequence, or rounds of a repeat, it has had.
    done: u32,
}

impl<'a> Frame<'a> {
    fn new(expr: &'a Expr) -> Self {
        Self { expr, done: 0 }
    }
}

/// One way through a rule.
#[derive(Clone)]
struct Thread<'a> {
    /// What is left to match, last first.
    rest: Vec<Frame<'a>>,
    /// Whether it went through a non-greedy loop.
    lazy: bool,
    /// Where its trailing context began.
    cut: Option<usize>,
}

impl<'a> Thread<'a> {
    /// A copy that has these to match first, the last of them before the others.
    fn with(&self, frames: &[Frame<'a>]) -> Self {
        Self {
            rest: [&self.rest, frames].concat(),
            ..*self
        }
    }

    /// Equal for threads that have the same future. Expressions are told apart by their addresses.
    fn identity(&self) -> (Vec<(*const Expr, u32)>, bool, Option<usize>) {
        let place = |frame: &Frame| (std::ptr::from_ref(frame.expr), frame.done);
        (self.rest.iter().map(place).collect(), self.lazy, self.cut)
    }

    /// Takes the next character, or the end of the input. Returns whether the thread survives.
    fn read(&mut self, next: Option<u32>) -> bool {
        match (self.rest.pop().map(|frame| frame.expr), next) {
            (Some(Expr::Chars(set)), Some(code)) => set.contains(code),
            (Some(Expr::Atom(atom)), None) => atom.kind == AtomKind::End,
            _ => false,
        }
    }

    /// Appends the ways to go on from a repeat, the preferred one last.
    fn repeat(mut self, repeat: Frame<'a>, body: &'a Expr, count: Count, todo: &mut Vec<Self>) {
        if count.max == Some(repeat.done) {
            todo.push(self);
            return;
        }
        // Without an upper bound, counting stops at the lower one, which keeps the threads few.
        let done = match count.max {
            Some(_) => repeat.done + 1,
            None => count.min.min(repeat.done + 1),
        };
        let mut again = self.with(&[Frame { done, ..repeat }, Frame::new(body)]);
        if repeat.done < count.min {
            todo.push(again);
        } else if count.lazy {
            again.lazy = true;
            self.lazy = true;
            todo.extend([again, self]);
        } else {
            todo.extend([self, again]);
        }
    }
}

/// The threads of one rule, once they have gone as far as they can without input.
struct Unfolded<'a> {
    /// Those that wait for input, in order of preference.
    waiting: Vec<Thread<'a>>,
    /// Where the token ends, if one has matched.
    token_end: Option<usize>,
}

impl Unfolded<'_> {
    /// Whether a thread that comes after those so far is dropped.
    fn drops(&self, thread: &Thread) -> bool {
        self.token_end.is_some() && thread.lazy
    }
}

pub(crate) struct Scanner<'a> {
    pub(crate) grammar: &'a Grammar,
    /// What every predicate returns.
    pub(crate) predicates: bool,
    pub(crate) budget: Budget,
}

impl<'a> Scanner<'a> {
    /// Reads a whole input, beginning in one mode.
    pub(crate) fn scan(&mut self, mode: usize, input: &[u32]) -> Result<Stream<'a>, Exhausted> {
        let mut modes = vec![mode];
        let mut tokens = Vec::new();
        let mut final_mode = None;
        // The next token begins at `start`, which is before `at` if text was kept for it.
        let mut at = 0;
        let mut start = 0;
        let mut idle = 0;
        while idle < IDLE_MATCHES
            && let Some(&mode) = modes.last()
        {
            let (action, end) = if at < input.len() {
                let line_start = at == 0 || input[at - 1] == u32::from('\n');
                let Some(winner) = self.winner(mode, line_start, &input[at..], None)? else {
                    tokens.push(Token::error(start));
                    break;
                };
                (&winner.entry.action, at + winner.end)
            } else {
                final_mode.get_or_insert(mode);
                let Some(action) = &self.grammar.modes[mode].at_end else {
                    break;
                };
                // Text that was kept for the next token is no part of this one.
                start = at;
                (action, at)
            };
            let token = Token::emitted(action, input, start..end);
            // At the end of the input, only a silent change of mode lets another action run.
            let is_last = at == input.len() && (token.is_some() || action.moves.is_empty());
            tokens.extend(token);
            if is_last && !action.strays {
                break;
            }
            if action.strays || self.change_modes(&mut modes, &action.moves).is_none() {
                return Ok(Stream { tokens, mode: None });
            }
            idle = if end == at { idle + 1 } else { 0 };
            at = end;
            if action.emit != Emit::More {
                start = end;
            }
        }
        Ok(Stream {
            tokens,
            mode: final_mode,
        })
    }

    /// Fails if a move names a mode that the grammar lacks.
    fn change_modes(&self, modes: &mut Vec<usize>, moves: &[Move]) -> Option<()> {
        for step in moves {
            if let Move::Pop | Move::Set(_) = step {
                modes.pop();
            }
            if let Move::Push(name) | Move::Set(name) = step {
                modes.push(self.grammar.mode(name)?);
            }
        }
        Some(())
    }

    /// The longest match, or one of exactly `length`, of the earliest entry that has it.
    pub(crate) fn winner(
        &mut self,
        mode: usize,
        line_start: bool,
        input: &[u32],
        length: Option<usize>,
    ) -> Result<Option<Match<'a>>, Exhausted> {
        let mut best: Option<Match> = None;
        for entry in &self.grammar.modes[mode].entries {
            let applies = line_start || !entry.line_start;
            if applies
                && self.may_begin(&entry.body, input.first().copied())
                && let Some(found) = self.longest_match(entry, input, length)?
                && best.is_none_or(|best| best.length < found.length)
            {
                best = Some(found);
            }
        }
        Ok(best)
    }

    fn longest_match(
        &mut self,
        entry: &'a Entry,
        input: &[u32],
        length: Option<usize>,
    ) -> Result<Option<Match<'a>>, Exhausted> {
        let mut longest = None;
        let mut threads = vec![Thread {
            rest: vec![Frame::new(&entry.body)],
            lazy: false,
            cut: None,
        }];
        for at in 0..=input.len() + 1 {
            let Unfolded { waiting, token_end } = self.unfold(threads, at)?;
            if let Some(end) = token_end
                && length.is_none_or(|length| length == at)
            {
                let end = end.min(input.len());
                longest = Some(Match {
                    entry,
                    length: at,
                    end,
                });
            }
            threads = waiting;
            threads.retain_mut(|thread| thread.read(input.get(at).copied()));
            if threads.is_empty() {
                break;
            }
        }
        Ok(longest)
    }

    /// False if a glance shows that a body cannot match, as it does for most keywords.
    fn may_begin(&self, mut body: &'a Expr, first: Option<u32>) -> bool {
        for _ in 0..GLANCE_DEPTH {
            body = match body {
                Expr::Chars(set) => return first.is_some_and(|code| set.contains(code)),
                Expr::Seq(items) if !items.is_empty() => &items[0],
                Expr::Rule(rule) => &self.grammar.rules[*rule].body,
                _ => break,
            };
        }
        true
    }

    /// Follows threads depth first, so that they come out in order of preference.
    fn unfold(&mut self, threads: Vec<Thread<'a>>, at: usize) -> Result<Unfolded<'a>, Exhausted> {
        let mut unfolded = Unfolded {
            waiting: Vec::new(),
            token_end: None,
        };
        let mut seen = HashSet::new();
        let mut todo = Vec::new();
        for first in threads {
            if !unfolded.drops(&first) {
                todo.push(first);
            }
            while let Some(thread) = todo.pop() {
                self.budget.spend(16 + 2 * thread.rest.len())?;
                if seen.insert(thread.identity()) {
                    self.step(thread, at, &mut todo, &mut unfolded)?;
                }
            }
        }
        Ok(unfolded)
    }

    /// Takes one step without input. What the thread becomes is appended to `todo`, the preferred
    /// one last.
    fn step(
        &self,
        mut thread: Thread<'a>,
        at: usize,
        todo: &mut Vec<Thread<'a>>,
        unfolded: &mut Unfolded<'a>,
    ) -> Result<(), Exhausted> {
        let Some(frame) = thread.rest.pop() else {
            let end = thread.cut.unwrap_or(at);
            unfolded.token_end = unfolded.token_end.max(Some(end));
            return Ok(());
        };
        match frame.expr {
            Expr::Rule(rule) => {
                todo.push(thread.with(&[Frame::new(&self.grammar.rules[*rule].body)]));
            }
            Expr::Alt(choices) => {
                for choice in choices.iter().rev() {
                    todo.push(thread.with(&[Frame::new(choice)]));
                }
            }
            Expr::Seq(items) => match items.get(frame.done as usize) {
                Some(item) => {
                    let done = frame.done + 1;
                    todo.push(thread.with(&[Frame { done, ..frame }, Frame::new(item)]));
                }
                None => todo.push(thread),
            },
            Expr::Repeat(body, count) => thread.repeat(frame, body, *count, todo),
            Expr::Atom(atom) if atom.kind == AtomKind::Predicate && !self.predicates => {}
            Expr::Atom(atom) if atom.is_note() => {
                if atom.kind == AtomKind::Cut {
                    thread.cut = Some(at);
                }
                todo.push(thread);
            }
            Expr::Atom(atom) if atom.kind == AtomKind::Unknown => {
                return Err(Exhausted::Other(atom.described()));
            }
            _ if unfolded.drops(&thread) => {}
            _ => unfolded.waiting.push(thread.with(&[frame])),
        }
        Ok(())
    }
}
