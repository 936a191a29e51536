//! How Lark's LALR parser settles conflicts, and how its contextual lexer chooses a terminal.

use std::cell::RefCell;
use std::cmp::{Ordering, Reverse};

use hashbrown::HashMap;

use super::action::{Action, Lexed};
use super::flat::Flat;
use super::tokens::Definition;
use super::vocabulary::Vocabulary;
use crate::grammar::model::shape::TokenKind;
use crate::grammar::proof::lr::{END, LrState, ProductionId, Symbol, TokenId, TokenSet};
use crate::limits::{Budget, Exhausted};

/// A shift wins, and among reductions the highest priority.
pub(super) fn actions(flat: &Flat, state: &LrState, token: TokenId) -> Vec<Action> {
    if let Some(next) = state.after(Symbol::Token(token)) {
        return vec![Action::Shift(next)];
    }
    let reductions = best_reductions(flat, state, token);
    reductions.into_iter().map(Action::Reduce).collect()
}

/// The reductions with the highest priority. Lark refuses a grammar in which there are several.
pub(super) fn best_reductions(flat: &Flat, state: &LrState, token: TokenId) -> Vec<ProductionId> {
    let priority = |production| flat.rule_of(production).priority;
    let best = state.reductions_on(token).map(priority).max();
    state
        .reductions_on(token)
        .filter(|&production| Some(priority(production)) == best)
        .collect()
}

/// Of two terminals, that with the greater key is tried first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    priority: i32,
    longest_match: u64,
    source_length: usize,
}

type Terminal<'v, 'a> = (TokenId, &'v Definition<'a>);

/// The lexer tries the terminals that the parser expects in a fixed order, and takes the first that
/// matches.
pub(super) struct Lexer<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    /// In the order in which they are tried.
    terminals: Vec<Terminal<'v, 'a>>,
    keys: HashMap<TokenId, SortKey>,
    /// What [`Self::covers`] has found so far.
    covered: RefCell<HashMap<[TokenId; 2], bool>>,
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary<'a>, side: usize) -> Self {
        let mut terminals = Vec::new();
        let mut keys = HashMap::new();
        for (token, definition) in vocabulary.all(side) {
            if let Some(pattern) = definition.pattern
                && let TokenKind::Lark { length, .. } = definition.token.kind
            {
                let (_, longest_match) = pattern.tree.root.width();
                let key = SortKey {
                    priority: definition.token.priority,
                    longest_match: longest_match.unwrap_or(u64::MAX),
                    source_length: length,
                };
                keys.insert(token, key);
                terminals.push((token, definition));
            }
        }
        terminals.sort_by_key(|(token, definition)| (Reverse(keys[token]), &definition.token.name));
        Self {
            vocabulary,
            side,
            terminals,
            keys,
            covered: RefCell::default(),
        }
    }

    fn get(&self, token: TokenId) -> Option<&'v Definition<'a>> {
        self.vocabulary.get(self.side, token)
    }

    /// `Less` if `one` is tried before `other`. In a tie the name decides, and those that Lark
    /// makes up are not modelled.
    pub(super) fn order(&self, one: TokenId, other: TokenId) -> Option<Ordering> {
        let name = |token| self.get(token)?.token.name.as_ref();
        match self.keys.get(&one)?.cmp(self.keys.get(&other)?) {
            Ordering::Equal => Some(name(one)?.cmp(name(other)?)),
            order => Some(order.reverse()),
        }
    }

    /// Whether a pattern matches all of a string of its own priority. A match of the pattern that
    /// is this string then counts as the string, which is how `"if"` is told from a name.
    pub(super) fn covers(&self, pattern: TokenId, string: TokenId) -> bool {
        *self
            .covered
            .borrow_mut()
            .entry([pattern, string])
            .or_insert_with(|| self.try_covering(pattern, string))
    }

    fn try_covering(&self, pattern: TokenId, string: TokenId) -> bool {
        let (Some(pattern), Some(string)) = (self.get(pattern), self.get(string)) else {
            return false;
        };
        let Some(literal) = &string.token.literal else {
            return false;
        };
        if pattern.is_literal() || pattern.token.priority != string.token.priority {
            return false;
        }
        let text: Vec<u32> = literal.chars().map(u32::from).collect();
        pattern.matches(&text)
    }

    /// Whether the string is left to the pattern, and so is not tried on its own. `"if"i` is not
    /// left to `/[a-z]+/`, which lacks its flag.
    pub(super) fn absorbs(&self, pattern: TokenId, string: TokenId) -> bool {
        let flags = |token| match self.get(token).map(|own| &own.token.kind) {
            Some(TokenKind::Lark { flags, .. }) => flags.as_str(),
            _ => "",
        };
        self.covers(pattern, string)
            && flags(string)
                .chars()
                .all(|flag| flags(pattern).contains(flag))
    }

    pub(super) fn next(
        &self,
        expected: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        if at == text.len() {
            return Ok(Lexed::Token(END, at));
        }
        let is_valid = |&(token, own): &Terminal| expected.contains(token) || own.is_extra;
        let mut all_valid = self.vocabulary.all(self.side).filter(is_valid);
        if all_valid.any(|(_, own)| own.token.kind == TokenKind::Unknown) {
            return Ok(Lexed::Unknown);
        }
        let valid: Vec<Terminal> = self.terminals.iter().copied().filter(is_valid).collect();
        let first = self.first_match(&valid, text, at, budget)?;
        let Lexed::Token(token, end) = first else {
            return Ok(first);
        };
        if self.get(token).is_some_and(|own| own.is_extra) {
            return Ok(Lexed::Skipped(end));
        }
        let matched = &text[at..end];
        for &(string, definition) in &valid {
            if self.covers(token, string)
                && definition.match_end(matched, 0, budget)? == Some(matched.len())
            {
                return Ok(Lexed::Token(string, end));
            }
        }
        Ok(first)
    }

    fn first_match(
        &self,
        valid: &[Terminal],
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let mut first = Lexed::Nothing;
        for &(token, definition) in valid {
            budget.spend(16)?;
            // After a match, only the terminals that Lark may have put before it are of interest.
            if let Lexed::Token(winner, _) = first
                && self.order(winner, token).is_some()
            {
                continue;
            }
            let first_characters = self.vocabulary.first_characters(self.side, token);
            if first_characters.is_some_and(|set| !set.contains(text[at]))
                || valid
                    .iter()
                    .any(|&(pattern, _)| self.absorbs(pattern, token))
            {
                continue;
            }
            let Some(end) = definition.match_end(text, at, budget)? else {
                continue;
            };
            // Neither a tie nor an empty match is modelled.
            if first != Lexed::Nothing || end <= at {
                return Ok(Lexed::Unknown);
            }
            first = Lexed::Token(token, end);
        }
        Ok(first)
    }
}
