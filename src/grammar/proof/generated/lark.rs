//! How Lark's LALR parser settles conflicts, and how its contextual lexer chooses a terminal.

use std::cell::RefCell;
use std::cmp::{Ordering, Reverse};

use hashbrown::HashMap;

use super::flatten::Flat;
use super::vocabulary::{Version, Vocabulary};
use super::{Action, Lexed};
use crate::grammar::model::shape::TokenKind;
use crate::grammar::proof::lr::{END, State, Symbol, TokenId, TokenSet};
use crate::limits::{Budget, Exhausted};

/// A shift wins, and among reductions the highest priority. Lark refuses a grammar in which several
/// have that.
pub(super) fn actions(flat: &Flat, state: &State, token: TokenId) -> Vec<Action> {
    match state.after(Symbol::Token(token)) {
        Some(next) => vec![Action::Shift(next)],
        None => best_reductions(flat, state, token)
            .into_iter()
            .map(Action::Reduce)
            .collect(),
    }
}

pub(super) fn best_reductions(flat: &Flat, state: &State, token: TokenId) -> Vec<usize> {
    let priority = |production: usize| flat.rules[flat.bnf.productions[production].rule].priority;
    let best = state.reductions_on(token).map(priority).max();
    state
        .reductions_on(token)
        .filter(|&production| Some(priority(production)) == best)
        .collect()
}

/// The lexer tries the terminals that the parser expects in a fixed order, and takes the first that
/// matches.
pub(super) struct Lexer<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    /// The terminals in the order in which they are tried.
    order: Vec<(TokenId, &'v Version<'a>)>,
    keys: HashMap<TokenId, Reverse<(i32, u64, usize)>>,
    covered: RefCell<HashMap<[TokenId; 2], bool>>,
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary<'a>, side: usize) -> Self {
        let (mut order, mut keys) = (Vec::new(), HashMap::new());
        for (token, version) in vocabulary.all(side) {
            if let (Some(pattern), TokenKind::Lark { length, .. }) =
                (version.pattern, &version.token.kind)
            {
                keys.insert(
                    token,
                    Reverse((
                        version.token.priority,
                        pattern.tree.root.width().1.unwrap_or(u64::MAX),
                        *length,
                    )),
                );
                order.push((token, version));
            }
        }
        order.sort_by_key(|(token, version)| (keys[token], &version.token.name));
        Self {
            vocabulary,
            side,
            order,
            keys,
            covered: RefCell::default(),
        }
    }

    /// Which of two terminals is tried first. In a tie the name decides, and those that Lark makes
    /// up are not modelled.
    pub(super) fn order(&self, tokens: [TokenId; 2]) -> Option<Ordering> {
        let [first, second] = tokens.map(|token| self.keys.get(&token));
        let names = tokens.map(|token| {
            self.vocabulary
                .get(self.side, token)
                .and_then(|own| own.token.name.as_ref())
        });
        match first?.cmp(second?) {
            Ordering::Equal => Some(names[0]?.cmp(names[1]?)),
            order => Some(order),
        }
    }

    /// Whether a pattern matches all of a string of its own priority. A match of the pattern that
    /// is this string then counts as the string, which is how `"if"` is told from a name.
    pub(super) fn covers(&self, pattern: TokenId, string: TokenId) -> bool {
        let find = || {
            let (own, other) = (
                self.vocabulary.get(self.side, pattern)?,
                self.vocabulary.get(self.side, string)?,
            );
            if own.token.literal.is_some() || own.token.priority != other.token.priority {
                return None;
            }
            let text: Vec<u32> = other
                .token
                .literal
                .as_ref()?
                .chars()
                .map(u32::from)
                .collect();
            Some(match_end(own, &text, 0, &mut Budget::default()).ok()?? == text.len())
        };
        *self
            .covered
            .borrow_mut()
            .entry([pattern, string])
            .or_insert_with(|| find() == Some(true))
    }

    /// Whether the string is left to the pattern, and so is not tried on its own.
    pub(super) fn absorbs(&self, pattern: TokenId, string: TokenId) -> bool {
        let flags = |token| match self
            .vocabulary
            .get(self.side, token)
            .map(|own| &own.token.kind)
        {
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
        let is_tried =
            |token: TokenId, version: &Version| expected.contains(token) || version.is_extra;
        if self
            .vocabulary
            .all(self.side)
            .any(|(token, own)| own.token.kind == TokenKind::Unknown && is_tried(token, own))
        {
            return Ok(Lexed::Unknown);
        }
        let tried: Vec<_> = self
            .order
            .iter()
            .copied()
            .filter(|(token, version)| is_tried(*token, version))
            .collect();
        let mut winner: Option<(TokenId, &Version, usize)> = None;
        for &(token, version) in &tried {
            budget.spend(16)?;
            if winner.is_some_and(|(winner, ..)| self.order([winner, token]).is_some())
                || self
                    .vocabulary
                    .first_characters(self.side, token)
                    .is_some_and(|first| !first.contains(text[at]))
                || tried
                    .iter()
                    .any(|&(pattern, _)| self.absorbs(pattern, token))
            {
                continue;
            }
            match (match_end(version, text, at, budget)?, winner) {
                (None, _) => {}
                (Some(end), None) if end > at => winner = Some((token, version, end)),
                _ => return Ok(Lexed::Unknown),
            }
        }
        let Some((token, version, end)) = winner else {
            return Ok(Lexed::Nothing);
        };
        if version.is_extra {
            return Ok(Lexed::Skipped(end));
        }
        for &(string, version) in tried
            .iter()
            .filter(|(string, _)| self.covers(token, *string))
        {
            if match_end(version, &text[at..end], 0, budget)? == Some(end - at) {
                return Ok(Lexed::Token(string, end));
            }
        }
        Ok(Lexed::Token(token, end))
    }
}

pub(super) fn match_end(
    version: &Version,
    text: &[u32],
    at: usize,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let Some(matcher) = version.matcher() else {
        return Ok(None);
    };
    Ok(matcher
        .attempt(text, at, budget)?
        .and_then(|spans| Some(spans[0]?.1)))
}
