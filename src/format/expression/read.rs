//! From an expression to an NFA, in one pass and without recursion.
//!
//! Parts share states where they can, so the NFA is smaller than Thompson's. That is safe since a
//! repeated part has a first state of its own: no edge leads back into a state that another part
//! begins at.

use super::doubts::doubts;
use super::spellings::Token;
use super::tokens::{Located, Syntax, tokenize};
use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::{Automaton, EPSILON, Edge, Names, Nfa, StateId};
use crate::error::{Error, Result};
use crate::format::ReadOptions;

/// The longest expression, in bytes.
const MAX_LENGTH: usize = 10_000_000;

const START: StateId = StateId::new(0);

pub(crate) fn read(source: &str, syntax: Syntax, options: &ReadOptions) -> Result<Automaton> {
    if source.len() > MAX_LENGTH {
        return Err(Error::limit(format!(
            "the expression is longer than {MAX_LENGTH} bytes"
        )));
    }
    let tokens = tokenize(source, syntax, options)?;
    if tokens.list.is_empty() {
        return Err(Error::syntax("the expression is empty")
            .with_help("write ε for the empty word, or ∅ for no word at all"));
    }
    let mut parser = Parser::new(&options.alphabet);
    for (position, &Located { token, offset }) in tokens.list.iter().enumerate() {
        let next = tokens.list.get(position + 1).map(|next| next.token);
        parser
            .take(token, offset, next)
            .map_err(|error| error.at(source, offset))?;
    }
    let mut automaton = parser.finish(source)?;
    automaton.is_compiled = true;
    automaton.warnings = doubts(source, &tokens, syntax);
    automaton.assumptions = tokens.assumptions;
    Ok(automaton)
}

/// An edge, from before the alphabet is known. With no symbol it is an empty move.
struct SymbolEdge {
    from: StateId,
    reads: Option<Symbol>,
    to: StateId,
}

/// The NFA so far.
struct Graph {
    states: usize,
    edges: Vec<SymbolEdge>,
}

impl Graph {
    fn add_state(&mut self) -> StateId {
        self.states += 1;
        StateId::new(self.states - 1)
    }

    fn add_edge(&mut self, from: StateId, reads: Option<Symbol>, to: StateId) {
        self.edges.push(SymbolEdge { from, reads, to });
    }

    /// A new state that `from` leads to.
    fn add_successor(&mut self, from: StateId, reads: Option<Symbol>) -> StateId {
        let to = self.add_state();
        self.add_edge(from, reads, to);
        to
    }

    /// The one state in which all alternatives of a group end.
    fn join(&mut self, group: &Group) -> StateId {
        if group.ends.is_empty() {
            return group.current;
        }
        let joined = self.add_successor(group.current, None);
        for &end in &group.ends {
            self.add_edge(end, None, joined);
        }
        joined
    }

    fn into_automaton(self, accepting: StateId) -> Automaton {
        let alphabet = Alphabet::new(self.edges.iter().filter_map(|edge| edge.reads.clone()));
        let mut edges = Vec::with_capacity(self.edges.len());
        for SymbolEdge { from, reads, to } in self.edges {
            let letter = reads.and_then(|symbol| alphabet.letter(&symbol));
            edges.push(Edge::new(from, letter.unwrap_or(EPSILON), to));
        }
        let accepting = StateId::all(self.states)
            .map(|state| state == accepting)
            .collect();
        let nfa = Nfa::new(alphabet.len(), vec![START], accepting, edges);
        Automaton::from_nfa(alphabet, nfa, Names::Numbered("q"))
    }
}

/// A parenthesis that is open, or the whole expression.
struct Group {
    /// That of the parenthesis.
    offset: usize,
    /// Where each alternative begins.
    start: StateId,
    /// Where the finished alternatives end.
    ends: Vec<StateId>,
    /// Where the current alternative has got to.
    current: StateId,
    /// Whether the current alternative has nothing in it yet.
    is_empty: bool,
}

impl Group {
    fn new(offset: usize, start: StateId) -> Self {
        Self {
            offset,
            start,
            ends: Vec::new(),
            current: start,
            is_empty: true,
        }
    }
}

struct Parser<'a> {
    /// What `Σ` stands for.
    alphabet: &'a [Symbol],
    graph: Graph,
    /// The innermost group, and those around it.
    group: Group,
    outer: Vec<Group>,
    /// The first state of the last thing read, which a star would repeat.
    operand_start: StateId,
}

impl<'a> Parser<'a> {
    fn new(alphabet: &'a [Symbol]) -> Self {
        Self {
            alphabet,
            graph: Graph {
                states: 1,
                edges: Vec::new(),
            },
            group: Group::new(0, START),
            outer: Vec::new(),
            operand_start: START,
        }
    }

    fn take(&mut self, token: Token, offset: usize, next: Option<Token>) -> Result<()> {
        match token {
            Token::AnySymbol if self.graph.edges.len() + self.alphabet.len() > MAX_LENGTH => {
                let cause = format!("the expression stands for more than {MAX_LENGTH} symbols");
                return Err(Error::limit(cause));
            }
            Token::Letter(_) | Token::AnySymbol | Token::EmptyWord | Token::EmptySet => {
                self.atom(token, next);
            }
            Token::Star | Token::Plus => self.repeat(token)?,
            Token::Union => self.begin_alternative()?,
            Token::Open => self.open_group(offset),
            Token::Close => self.close_group()?,
            Token::Blank => {}
        }
        self.group.is_empty = matches!(token, Token::Open | Token::Union);
        Ok(())
    }

    fn atom(&mut self, token: Token, next: Option<Token>) {
        let mut start = self.group.current;
        if matches!(next, Some(Token::Star | Token::Plus)) {
            start = self.graph.add_successor(start, None);
        }
        self.operand_start = start;
        self.group.current = match token {
            Token::Letter(c) => self.graph.add_successor(start, Some(c.into())),
            Token::AnySymbol => {
                let end = self.graph.add_state();
                for symbol in self.alphabet {
                    self.graph.add_edge(start, Some(symbol.clone()), end);
                }
                end
            }
            Token::EmptyWord => start,
            // Nothing leads to the end of ∅.
            _ => self.graph.add_state(),
        };
    }

    fn repeat(&mut self, token: Token) -> Result<()> {
        if self.group.is_empty {
            return Err(Error::syntax("there is nothing to repeat"));
        }
        let operand_end = self.group.current;
        self.graph.add_edge(operand_end, None, self.operand_start);
        // A star is left from the start of its operand, and so may skip it.
        let exit = match token {
            Token::Star => self.operand_start,
            _ => operand_end,
        };
        self.group.current = self.graph.add_successor(exit, None);
        Ok(())
    }

    fn begin_alternative(&mut self) -> Result<()> {
        if self.group.is_empty {
            return Err(lone_union());
        }
        self.group.ends.push(self.group.current);
        self.group.current = self.group.start;
        Ok(())
    }

    /// It is not yet known whether the group is repeated, so it always gets a first state.
    fn open_group(&mut self, offset: usize) {
        let start = self.graph.add_successor(self.group.current, None);
        let parent = std::mem::replace(&mut self.group, Group::new(offset, start));
        self.outer.push(parent);
    }

    fn close_group(&mut self) -> Result<()> {
        // `()` is the empty word, but `(a+)` is a mistake.
        if self.group.is_empty && !self.group.ends.is_empty() {
            return Err(lone_union());
        }
        let Some(parent) = self.outer.pop() else {
            return Err(Error::syntax("this ) closes nothing"));
        };
        let inner = std::mem::replace(&mut self.group, parent);
        self.operand_start = inner.start;
        self.group.current = self.graph.join(&inner);
        Ok(())
    }

    fn finish(mut self, source: &str) -> Result<Automaton> {
        if !self.outer.is_empty() {
            return Err(Error::syntax("this ( is not closed").at(source, self.group.offset));
        }
        if self.group.is_empty {
            return Err(lone_union().at(source, source.len()));
        }
        let end = self.graph.join(&self.group);
        Ok(self.graph.into_automaton(end))
    }
}

fn lone_union() -> Error {
    Error::syntax("a union needs something on both sides")
        .with_help("+ is union here: write aa* for one or more, and ε for the empty word")
}
