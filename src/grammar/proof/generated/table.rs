//! The table-driven parser that Lark or tree-sitter generates for one side, and running a text on
//! it.

use std::rc::Rc;

use hashbrown::HashSet;

use super::action::{Action, Lexed};
use super::flat::Flat;
use super::vocabulary::Vocabulary;
use super::{lark, tree_sitter};
use crate::alphabet::CharSet;
use crate::grammar::proof::lr::{
    ACCEPT, Automaton, Lookaheads, LrState, LrStateId, ProductionId, START, Symbol, TokenId,
    TokenSet,
};
use crate::limits::{Budget, Exhausted};

/// In a text, the codes from here on stand for tokens that outside code supplies.
const FIRST_EXTERNAL: u32 = CharSet::MAX + 1;

/// How many tokens outside code is imagined to add to a text that is rejected without them.
const INSERTIONS: usize = 2;

/// What stands in a text for a token that outside code supplies.
pub(super) fn external_code(token: TokenId) -> u32 {
    FIRST_EXTERNAL + token.raw()
}

/// The reverse of [`external_code`]. Nothing for a character.
pub(super) fn external_token(code: u32) -> Option<TokenId> {
    code.checked_sub(FIRST_EXTERNAL).map(TokenId::from_raw)
}

pub(super) fn has_external_token(text: &[u32]) -> bool {
    text.iter().any(|&code| code >= FIRST_EXTERNAL)
}

pub(super) enum Lexer<'v, 'a> {
    Lark(lark::Lexer<'v, 'a>),
    TreeSitter(tree_sitter::Lexer<'v, 'a>),
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary<'a>, side: usize, flat: &Flat) -> Self {
        if vocabulary.is_lark() {
            Self::Lark(lark::Lexer::new(vocabulary, side))
        } else {
            Self::TreeSitter(tree_sitter::Lexer::new(vocabulary, side, flat))
        }
    }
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
    /// [`START`] is always at the bottom.
    stack: Vec<LrStateId>,
    /// Where the text goes on after the lookahead.
    at: usize,
    /// It is read after each shift, and kept through the reductions that follow.
    lookahead: Option<TokenId>,
    /// How many more tokens outside code may add.
    insertions: usize,
}

impl Thread {
    fn top(&self) -> LrStateId {
        self.stack[self.stack.len() - 1]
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
            Lexer::Lark(_) => Automaton::lalr(&flat.bnf, Lookaheads::Lark, budget)?,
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
        state: LrStateId,
        budget: &mut Budget,
    ) -> Result<Rc<LrState>, Exhausted> {
        self.automaton.state(&self.flat.bnf, state, budget)
    }

    /// What is left once the tool has settled the conflicts.
    pub(super) fn actions(&self, state: &LrState, token: TokenId) -> Vec<Action> {
        match self.lexer {
            Lexer::Lark(_) => lark::actions(self.flat, state, token),
            Lexer::TreeSitter(_) => tree_sitter::actions(self.flat, state, token),
        }
    }

    /// The first place with a choice of actions, in words. It counts even if the tool settles it,
    /// since settling is what can lose a text.
    pub(super) fn conflict(&mut self, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
        let flat = self.flat;
        let is_lark = self.vocabulary.is_lark();
        self.first_place(budget, |state, token| {
            let can_shift = state.after(Symbol::Token(token)).is_some();
            let choices = state.reductions_on(token).count() + usize::from(can_shift);
            choices > 1 && (is_lark || !tree_sitter::is_repetition(flat, state, token))
        })
    }

    /// The first conflict for which Lark refuses to build this parser, in words.
    pub(super) fn refusal(&mut self, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
        if !self.vocabulary.is_lark() {
            return Ok(None);
        }
        let flat = self.flat;
        self.first_place(budget, |state, token| {
            lark::best_reductions(flat, state, token).len() > 1
        })
    }

    /// Looks at each lookahead of each reduction, since every conflict involves one.
    fn first_place(
        &mut self,
        budget: &mut Budget,
        is_wanted: impl Fn(&LrState, TokenId) -> bool,
    ) -> Result<Option<String>, Exhausted> {
        let mut visited = 0;
        while visited < self.automaton.len() {
            let state = self.state(LrStateId::new(visited), budget)?;
            for reduction in &state.reductions {
                let mut lookaheads = reduction.lookaheads.iter();
                if let Some(token) = lookaheads.find(|&token| is_wanted(&state, token)) {
                    return Ok(Some(self.place(reduction.production, token)));
                }
            }
            visited += 1;
        }
        Ok(None)
    }

    /// A place in the table, in the names that the author knows.
    pub(super) fn place(&self, production: ProductionId, token: TokenId) -> String {
        let owner = self.flat.owners[self.flat.bnf.rule_of(production)];
        format!(
            "in {} before {}",
            self.vocabulary.sides[self.side].rules[owner].name,
            self.vocabulary.name(token)
        )
    }

    /// Whether the parser accepts a text, unless that depends on something that is not modelled.
    ///
    /// Outside code may supply a token that has no text, such as a missing semicolon. So a text
    /// counts as rejected only if a few such tokens do not save it.
    pub(super) fn accepts(
        &mut self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        let outcome = self.run(text, 0, budget)?;
        let has_externals = self
            .vocabulary
            .all(self.side)
            .any(|(_, own)| own.is_external);
        if outcome == Some(false)
            && has_externals
            && self.run(text, INSERTIONS, budget)? != Some(false)
        {
            return Ok(None);
        }
        Ok(outcome)
    }

    /// Tries every way through a text, depth first.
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
        let mut seen = HashSet::new();
        // Whether every way that was given up surely fails.
        let mut is_sure = true;
        while let Some(mut thread) = todo.pop() {
            budget.spend(64 + 4 * thread.stack.len())?;
            if !seen.insert(thread.clone()) {
                continue;
            }
            let state = self.state(thread.top(), budget)?;
            if let Some(token) = thread.lookahead {
                for action in self.actions(&state, token) {
                    if action == Action::Reduce(ACCEPT) {
                        return Ok(Some(true));
                    }
                    todo.push(self.apply(thread.clone(), action, budget)?);
                }
                continue;
            }
            let expected = state.expected(&self.flat.bnf);
            self.add_insertions(&thread, &expected, &mut todo);
            match self.next_token(&expected, text, thread.at, budget)? {
                Lexed::Token(token, end) => {
                    thread.lookahead = Some(token);
                    todo.push(Thread { at: end, ..thread });
                }
                Lexed::Skipped(end) => todo.push(Thread { at: end, ..thread }),
                Lexed::Nothing => {}
                Lexed::Unknown => is_sure = false,
            }
        }
        Ok(is_sure.then_some(false))
    }

    fn apply(
        &mut self,
        mut thread: Thread,
        action: Action,
        budget: &mut Budget,
    ) -> Result<Thread, Exhausted> {
        match action {
            Action::Shift(next) => {
                thread.stack.push(next);
                thread.lookahead = None;
            }
            Action::Reduce(production) => {
                let production = &self.flat.bnf.productions[production];
                thread
                    .stack
                    .truncate(thread.stack.len() - production.symbols.len());
                let below = self.state(thread.top(), budget)?;
                thread
                    .stack
                    .extend(below.after(Symbol::Rule(production.rule)));
            }
        }
        Ok(thread)
    }

    /// Adds a thread for each expected token that outside code may supply without reading text.
    fn add_insertions(&self, thread: &Thread, expected: &TokenSet, todo: &mut Vec<Thread>) {
        if thread.insertions == 0 {
            return;
        }
        for token in expected.iter() {
            let definition = self.vocabulary.get(self.side, token);
            if definition.is_some_and(|own| own.is_external && !own.is_literal()) {
                todo.push(Thread {
                    lookahead: Some(token),
                    insertions: thread.insertions - 1,
                    ..thread.clone()
                });
            }
        }
    }

    fn next_token(
        &self,
        expected: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let Some(token) = text.get(at).copied().and_then(external_token) else {
            return match self.lexer {
                Lexer::Lark(lexer) => lexer.next(expected, text, at, budget),
                Lexer::TreeSitter(lexer) => lexer.next(expected, text, at, budget),
            };
        };
        let definition = match self.vocabulary.get(self.side, token) {
            Some(definition) if definition.is_external => definition,
            // What the text of such a token is to a side that lacks it is not known.
            _ => return Ok(Lexed::Unknown),
        };
        if definition.is_extra && !expected.contains(token) {
            return Ok(Lexed::Skipped(at + 1));
        }
        Ok(Lexed::Token(token, at + 1))
    }
}
