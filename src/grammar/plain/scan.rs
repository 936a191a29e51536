//! A plain lexer that confirms witnesses. It works on the rules as they were read, and shares
//! nothing with the search.

use std::ops::Range;

use hashbrown::HashSet;

use crate::grammar::model::{Action, AtomKind, Emit, Entry, Expr, Grammar, Move};
use crate::limits::{Budget, Exhausted};

/// How many matches in a row may take no input before the lexer counts as stuck.
const IDLE_MATCHES: usize = 16;

/// What a lexer gives for text that no rule matches. Nothing after it is compared.
pub(crate) const ERROR: &str = "(error)";

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) name: String,
    pub(crate) span: Range<usize>,
    /// Nothing for an error.
    pub(crate) action: Option<&'a Action>,
}

pub(crate) struct Stream<'a> {
    pub(crate) tokens: Vec<Token<'a>>,
    /// The mode at the end of the input, unless the lexer failed or did something that is not
    /// modelled.
    pub(crate) mode: Option<usize>,
}

/// One way through a rule.
#[derive(Clone)]
struct Thread<'a> {
    /// What is left to match, last first, each with the rounds that it has had if it is a repeat.
    rest: Vec<(&'a Expr, u32)>,
    lazy: bool,
    cut: Option<usize>,
}

pub(crate) struct Scanner<'a> {
    pub(crate) grammar: &'a Grammar,
    /// What every predicate returns.
    pub(crate) predicates: bool,
    pub(crate) budget: Budget,
}

impl<'a> Scanner<'a> {
    pub(crate) fn scan(&mut self, mode: usize, input: &[u32]) -> Result<Stream<'a>, Exhausted> {
        let (mut modes, mut tokens, mut at, mut start, mut idle) =
            (vec![mode], Vec::new(), 0, 0, 0);
        let mut final_mode = None;
        while let Some(&mode) = modes.last().filter(|_| idle < IDLE_MATCHES) {
            let (action, end) = if at < input.len() {
                let line_start = at == 0 || input[at - 1] == 10;
                let Some((entry, end)) = self.winner(mode, line_start, &input[at..], None)? else {
                    tokens.push(Token {
                        name: ERROR.to_owned(),
                        span: start..start,
                        action: None,
                    });
                    break;
                };
                (&entry.action, at + end)
            } else {
                final_mode.get_or_insert(mode);
                let Some(action) = &self.grammar.modes[mode].at_end else {
                    break;
                };
                // Text that was kept for the next token is no part of this one.
                start = at;
                (action, at)
            };
            let name = match &action.emit {
                Emit::Token(name) => Some(name.clone()),
                Emit::FirstChar => Some(format!(
                    "'{}'",
                    (input.get(start).map_or(0, |&code| code as u8)).escape_ascii()
                )),
                Emit::Skip | Emit::More => None,
            };
            let is_last = at == input.len() && (name.is_some() || action.moves.is_empty());
            tokens.extend(name.map(|name| Token {
                name,
                span: start..end,
                action: Some(action),
            }));
            if action.strays {
                return Ok(Stream { tokens, mode: None });
            } else if is_last {
                break;
            }
            idle = if end == at { idle + 1 } else { 0 };
            (at, start) = (
                end,
                if action.emit == Emit::More {
                    start
                } else {
                    end
                },
            );
            for step in &action.moves {
                if !matches!(step, Move::Push(_)) {
                    modes.pop();
                }
                if let Move::Push(name) | Move::Set(name) = step {
                    let Some(mode) = self.grammar.mode(name) else {
                        return Ok(Stream { tokens, mode: None });
                    };
                    modes.push(mode);
                }
            }
        }
        Ok(Stream {
            tokens,
            mode: final_mode,
        })
    }

    /// The entry with the longest match, or with a match of exactly `length`, and where its token
    /// ends.
    ///
    /// The end of the input counts as one more character.
    pub(crate) fn winner(
        &mut self,
        mode: usize,
        line_start: bool,
        input: &[u32],
        length: Option<usize>,
    ) -> Result<Option<(&'a Entry, usize)>, Exhausted> {
        let mut best: Option<(usize, &Entry, usize)> = None;
        for entry in self.grammar.modes[mode]
            .entries
            .iter()
            .filter(|entry| line_start || !entry.line_start)
        {
            if !self.may_begin(&entry.body, input.first().copied()) {
                continue;
            }
            let mut threads = vec![Thread {
                rest: vec![(&entry.body, 0)],
                lazy: false,
                cut: None,
            }];
            for at in 0..=input.len() + 1 {
                let (waiting, cut) = self.unfold(threads, at)?;
                if let Some(cut) = cut.filter(|_| length.is_none_or(|length| length == at))
                    && best.is_none_or(|best| best.0 < at)
                {
                    best = Some((at, entry, cut.min(input.len())));
                }
                let reads = |thread: &mut Thread| match (thread.rest.pop(), input.get(at)) {
                    (Some((Expr::Chars(set), _)), Some(&code)) => set.contains(code),
                    (Some((Expr::Atom(atom), _)), None) => atom.kind == AtomKind::End,
                    _ => false,
                };
                threads = waiting;
                threads.retain_mut(reads);
                if threads.is_empty() {
                    break;
                }
            }
        }
        Ok(best.map(|(_, entry, end)| (entry, end)))
    }

    /// False if a glance shows that a body cannot match, as it does for most keywords.
    fn may_begin(&self, mut body: &'a Expr, first: Option<u32>) -> bool {
        for _ in 0..8 {
            body = match body {
                Expr::Chars(set) => return first.is_some_and(|code| set.contains(code)),
                Expr::Seq(items) if !items.is_empty() => &items[0],
                Expr::Rule(rule) => &self.grammar.rules[*rule].body,
                _ => break,
            };
        }
        true
    }

    /// The threads that wait for input, in order of preference, and where the token ends if one has
    /// matched.
    fn unfold(
        &mut self,
        threads: Vec<Thread<'a>>,
        at: usize,
    ) -> Result<(Vec<Thread<'a>>, Option<usize>), Exhausted> {
        let (mut waiting, mut matched, mut seen) = (Vec::new(), None, HashSet::new());
        for first in threads {
            let mut todo = Vec::from_iter((matched.is_none() || !first.lazy).then_some(first));
            while let Some(mut thread) = todo.pop() {
                self.budget.spend(16 + 2 * thread.rest.len())?;
                let places: Vec<_> = thread
                    .rest
                    .iter()
                    .map(|&(expr, count)| (std::ptr::from_ref(expr), count))
                    .collect();
                if !seen.insert((places, thread.lazy, thread.cut)) {
                    continue;
                }
                let Some((expr, count)) = thread.rest.pop() else {
                    matched = matched.max(Some(thread.cut.unwrap_or(at)));
                    continue;
                };
                let with = |more: &[(&'a Expr, u32)]| Thread {
                    rest: [&thread.rest, more].concat(),
                    ..thread
                };
                match expr {
                    Expr::Rule(rule) => todo.push(with(&[(&self.grammar.rules[*rule].body, 0)])),
                    Expr::Alt(choices) => {
                        todo.extend(choices.iter().rev().map(|choice| with(&[(choice, 0)])))
                    }
                    Expr::Seq(items) => todo.push(match items.get(count as usize) {
                        Some(item) => with(&[(expr, count + 1), (item, 0)]),
                        None => thread,
                    }),
                    Expr::Repeat(_, bounds) if bounds.max == Some(count) => todo.push(thread),
                    Expr::Repeat(body, bounds) => {
                        let rounds = if bounds.max.is_some() {
                            count + 1
                        } else {
                            bounds.min.min(count + 1)
                        };
                        let again = with(&[(expr, rounds), (body, 0)]);
                        match (count >= bounds.min, bounds.lazy) {
                            (false, _) => todo.push(again),
                            (true, false) => todo.extend([thread, again]),
                            (true, true) => todo.extend([again, thread].map(|thread| Thread {
                                lazy: true,
                                ..thread
                            })),
                        }
                    }
                    Expr::Atom(atom) if atom.is_note() => match atom.kind {
                        AtomKind::Predicate if !self.predicates => {}
                        AtomKind::Cut => todo.push(Thread {
                            cut: Some(at),
                            ..thread
                        }),
                        _ => todo.push(thread),
                    },
                    Expr::Atom(atom) if atom.kind == AtomKind::Unknown => {
                        return Err(Exhausted::Other(atom.described()));
                    }
                    _ if matched.is_some() && thread.lazy => {}
                    _ => waiting.push(with(&[(expr, 0)])),
                }
            }
        }
        Ok((waiting, matched))
    }
}
