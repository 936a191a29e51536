//! The table-driven parser that Lark or tree-sitter generates for one side, and running a text on
//! it.

use std::rc::Rc;

use hashbrown::HashSet;

use super::flatten::Flat;
use super::vocabulary::Vocabulary;
use super::{Action, Lexed, lark, tree_sitter};
use crate::alphabet::CharSet;
use crate::grammar::proof::lr::{
    ACCEPT, Automaton, START, State, StateId, Symbol, TokenId, TokenSet,
};
use crate::limits::{Budget, Exhausted};

/// In a text, this plus the number of a token stands for that token as outside code supplies it.
pub(super) const EXTERNAL: u32 = CharSet::MAX + 1;

/// How many tokens outside code is imagined to add to a text that is rejected without them.
const INSERTIONS: usize = 2;

pub(super) enum Lexer<'v, 'a> {
    Lark(lark::Lexer<'v, 'a>),
    TreeSitter(tree_sitter::Lexer<'v, 'a>),
}

pub(super) struct Table<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    pub(super) flat: &'v Flat,
    pub(super) lexer: &'v Lexer<'v, 'a>,
    pub(super) automaton: Automaton,
}

/// One way through a text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Thread {
    stack: Vec<StateId>,
    /// Where the text goes on after the lookahead.
    at: usize,
    lookahead: Option<TokenId>,
    insertions: usize,
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary<'a>, side: usize, flat: &Flat) -> Self {
        match vocabulary.is_lark() {
            true => Self::Lark(lark::Lexer::new(vocabulary, side)),
            false => Self::TreeSitter(tree_sitter::Lexer::new(vocabulary, side, flat)),
        }
    }
}

impl<'v, 'a> Table<'v, 'a> {
    pub(super) fn new(
        vocabulary: &'v Vocabulary<'a>,
        side: usize,
        flat: &'v Flat,
        lexer: &'v Lexer<'v, 'a>,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let automaton = match lexer {
            Lexer::Lark(_) => Automaton::lalr(&flat.bnf, true, budget)?,
            Lexer::TreeSitter(_) => Automaton::canonical(&flat.bnf),
        };
        Ok(Self {
            vocabulary,
            side,
            flat,
            lexer,
            automaton,
        })
    }

    pub(super) fn state(
        &mut self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Rc<State>, Exhausted> {
        self.automaton.state(&self.flat.bnf, state, budget)
    }

    pub(super) fn actions(&self, state: &State, token: TokenId) -> Vec<Action> {
        match self.lexer {
            Lexer::Lark(_) => lark::actions(self.flat, state, token),
            Lexer::TreeSitter(_) => tree_sitter::actions(self.flat, state, token),
        }
    }

    /// The first place with a choice of actions, in words.
    pub(super) fn conflict(&mut self, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
        self.first_place(budget, |table, state, token| {
            let choices = state.reductions_on(token).count()
                + usize::from(state.after(Symbol::Token(token)).is_some());
            choices > 1
                && (table.vocabulary.is_lark()
                    || !tree_sitter::is_repetition(table.flat, state, token))
        })
    }

    /// The first conflict for which Lark refuses to build this parser, in words.
    pub(super) fn refusal(&mut self, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
        if !self.vocabulary.is_lark() {
            return Ok(None);
        }
        self.first_place(budget, |table, state, token| {
            lark::best_reductions(table.flat, state, token).len() > 1
        })
    }

    fn first_place(
        &mut self,
        budget: &mut Budget,
        is_wanted: impl Fn(&Self, &State, TokenId) -> bool,
    ) -> Result<Option<String>, Exhausted> {
        let mut next = START;
        while next < self.automaton.len() {
            let state = self.state(next, budget)?;
            for (production, tokens) in &state.reductions {
                if let Some(token) = tokens.iter().find(|&token| is_wanted(self, &state, token)) {
                    return Ok(Some(self.place(*production, token)));
                }
            }
            next += 1;
        }
        Ok(None)
    }

    pub(super) fn place(&self, production: usize, token: TokenId) -> String {
        let owner = self.flat.owners[self.flat.bnf.productions[production].rule];
        format!(
            "in {} before {}",
            self.vocabulary.sides[self.side].rules[owner].name,
            self.vocabulary.name(token)
        )
    }

    /// Whether the parser accepts a text, unless that hangs on something that is not modelled.
    ///
    /// Outside code may supply a token that has no text, such as a missing semicolon. So a text
    /// counts as rejected only if a few such tokens do not save it.
    pub(super) fn accepts(
        &mut self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        let plain = self.run(text, 0, budget)?;
        let has_externals = self
            .vocabulary
            .all(self.side)
            .any(|(_, version)| version.is_external);
        if plain == Some(false)
            && has_externals
            && self.run(text, INSERTIONS, budget)? == Some(true)
        {
            return Ok(None);
        }
        Ok(plain)
    }

    fn run(
        &mut self,
        text: &[u32],
        insertions: usize,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        let mut todo = vec![Thread {
            stack: vec![START],
            at: 0,
            lookahead: None,
            insertions,
        }];
        let (mut seen, mut is_sure) = (HashSet::new(), true);
        while let Some(thread) = todo.pop() {
            budget.spend(64 + 4 * thread.stack.len())?;
            if !seen.insert(thread.clone()) {
                continue;
            }
            let state = self.state(thread.stack[thread.stack.len() - 1], budget)?;
            let Some(token) = thread.lookahead else {
                let expected = state.expected(&self.flat.bnf);
                for token in expected.iter().filter(|_| thread.insertions > 0) {
                    if self
                        .vocabulary
                        .get(self.side, token)
                        .is_some_and(|own| own.is_external && own.token.literal.is_none())
                    {
                        todo.push(Thread {
                            lookahead: Some(token),
                            insertions: thread.insertions - 1,
                            ..thread.clone()
                        });
                    }
                }
                match self.next_token(&expected, text, thread.at, budget)? {
                    Lexed::Token(token, at) => todo.push(Thread {
                        lookahead: Some(token),
                        at,
                        ..thread
                    }),
                    Lexed::Skipped(at) => todo.push(Thread { at, ..thread }),
                    Lexed::Nothing => {}
                    Lexed::Unknown => is_sure = false,
                }
                continue;
            };
            for action in self.actions(&state, token) {
                let mut next = thread.clone();
                match action {
                    Action::Reduce(ACCEPT) => return Ok(Some(true)),
                    Action::Shift(state) => {
                        next.stack.push(state);
                        next.lookahead = None;
                    }
                    Action::Reduce(production) => {
                        let production = &self.flat.bnf.productions[production];
                        next.stack
                            .truncate(next.stack.len() - production.symbols.len());
                        let below = self.state(next.stack[next.stack.len() - 1], budget)?;
                        next.stack
                            .extend(below.after(Symbol::Rule(production.rule)));
                    }
                }
                todo.push(next);
            }
        }
        Ok(is_sure.then_some(false))
    }

    fn next_token(
        &self,
        expected: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        if let Some(token) = text
            .get(at)
            .and_then(|code| code.checked_sub(EXTERNAL))
            .map(|token| token as TokenId)
        {
            return Ok(match self.vocabulary.get(self.side, token) {
                // What the text of such a token is to a side that lacks it is not known.
                None => Lexed::Unknown,
                Some(version) if !version.is_external => Lexed::Unknown,
                Some(version) if version.is_extra && !expected.contains(token) => {
                    Lexed::Skipped(at + 1)
                }
                Some(_) => Lexed::Token(token, at + 1),
            });
        }
        match self.lexer {
            Lexer::Lark(lexer) => lexer.next(expected, text, at, budget),
            Lexer::TreeSitter(lexer) => lexer.next(expected, text, at, budget),
        }
    }
}
