//! How tree-sitter settles conflicts, and how its lexer chooses a token.

use std::cmp::{Ordering, Reverse};

use super::flatten::Flat;
use super::nfa::{Nfa, State as NfaState};
use super::vocabulary::{Version, Vocabulary};
use super::{Action, Lexed};
use crate::grammar::model::shape::{Associativity, Ordered, Precedence, Rank, TokenKind};
use crate::grammar::proof::lr::{END, Item, Nonterminal, State, Symbol, TokenId, TokenSet};
use crate::limits::{Budget, Exhausted};

/// What is left of the actions on a token after precedence and associativity. The parser tries all
/// that are left.
pub(super) fn actions(flat: &Flat, state: &State, token: TokenId) -> Vec<Action> {
    let rule = |production: usize| flat.bnf.productions[production].rule;
    let rank = |production: usize, dot: usize| {
        dot.checked_sub(1)
            .map(|last| flat.steps(production)[last].rank.clone())
            .unwrap_or_default()
    };
    let final_rank = |production: usize| rank(production, flat.steps(production).len());
    let mut reductions: Vec<usize> = Vec::new();
    let against = |own: &Rank, production: usize, reductions: &[usize]| {
        let Some(&last) = reductions.last() else {
            return Ordering::Greater;
        };
        let rules: Vec<Nonterminal> = reductions.iter().map(|&other| rule(other)).collect();
        compare(
            flat,
            [(own, &[rule(production)]), (&final_rank(last), &rules)],
        )
    };
    for production in state.reductions_on(token) {
        match against(&final_rank(production), production, &reductions) {
            Ordering::Greater => reductions = vec![production],
            Ordering::Equal => reductions.push(production),
            Ordering::Less => {}
        }
    }
    let mut actions: Vec<Action> = reductions.iter().copied().map(Action::Reduce).collect();
    let Some(next) = state.after(Symbol::Token(token)) else {
        return actions;
    };
    if reductions.is_empty() {
        return vec![Action::Shift(next)];
    }
    let shifts = shifting_items(flat, state, token);
    let mut rules = shifts
        .iter()
        .map(|item| item.production)
        .chain(state.reductions_on(token))
        .map(rule);
    if flat.rules[rule(reductions[0])].is_repeat && rules.all(|other| other == rule(reductions[0]))
    {
        return actions;
    }
    let orders: Vec<Ordering> = shifts
        .iter()
        .map(|item| {
            against(
                &rank(item.production, item.dot),
                item.production,
                &reductions,
            )
        })
        .collect();
    let all_group = |side| {
        reductions
            .iter()
            .all(|&production| final_rank(production).associativity == Some(side))
    };
    match (
        orders.contains(&Ordering::Greater),
        orders.contains(&Ordering::Less),
    ) {
        (true, false) => actions = vec![Action::Shift(next)],
        (false, true) => {}
        (false, false) if all_group(Associativity::Left) => {}
        (false, false) if all_group(Associativity::Right) => actions = vec![Action::Shift(next)],
        _ => actions.push(Action::Shift(next)),
    }
    actions
}

/// The productions that have been begun and that go on with a token.
fn shifting_items(flat: &Flat, state: &State, token: TokenId) -> Vec<Item> {
    let goes_on = |item: &Item| {
        flat.bnf
            .rest(*item)
            .first()
            .is_some_and(|&next| flat.bnf.can_begin(next, token))
    };
    state
        .kernel
        .iter()
        .copied()
        .filter(|item| item.dot > 0 && goes_on(item))
        .collect()
}

/// Whether the only choice is between `(R R) R` and `R (R R)` for a repeat `R`. Reducing then loses
/// nothing.
pub(super) fn is_repetition(flat: &Flat, state: &State, token: TokenId) -> bool {
    let [production] = state.reductions_on(token).collect::<Vec<_>>()[..] else {
        return false;
    };
    let rule = flat.bnf.productions[production].rule;
    flat.rules[rule].is_repeat
        && flat.bnf.productions[production].symbols == [Symbol::Rule(rule); 2]
        && shifting_items(flat, state, token) == [Item { production, dot: 1 }]
}

/// Numbers are compared with one another, and all else by the first list that holds both.
fn compare(flat: &Flat, sides: [(&Rank, &[Nonterminal]); 2]) -> Ordering {
    let levels = sides.map(|(rank, _)| match rank.precedence {
        None => Some(0),
        Some(Precedence::Level(level)) => Some(level),
        Some(Precedence::Named(_)) => None,
    });
    if let [Some(left), Some(right)] = levels
        && (left, right) != (0, 0)
    {
        return left.cmp(&right);
    }
    for list in &flat.precedences {
        let mut seen = [false; 2];
        for member in list {
            let is_member = |&(rank, rules): &(&Rank, &[Nonterminal])| match member {
                Ordered::Precedence(name) => {
                    matches!(&rank.precedence, Some(Precedence::Named(own)) if own == name)
                }
                Ordered::Rule(rule) => rules.contains(rule),
            };
            match sides.iter().position(is_member) {
                Some(0) if seen[1] => return Ordering::Less,
                Some(1) if seen[0] => return Ordering::Greater,
                Some(side) => seen[side] = true,
                None => {}
            }
        }
    }
    Ordering::Equal
}

/// Of two tokens that match the same text, that with the greater key wins.
pub(super) fn preference(version: &Version) -> impl Ord + use<> {
    let kind = 2 * u8::from(version.token.literal.is_some()) + u8::from(version.is_immediate());
    (version.token.priority, kind, Reverse(version.order))
}

/// The lexer runs the tokens that the parser expects side by side, and takes the longest match that
/// precedence allows.
pub(super) struct Lexer<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    pub(super) word: Option<TokenId>,
    /// The tokens that tree-sitter may read as a word first, and recognise afterwards.
    pub(super) keywords: TokenSet,
    /// Whether it surely does so for all of them. If other tokens compete with the word, it leaves
    /// some out.
    pub(super) are_keywords_sure: bool,
    /// The tokens that begin an extra that is a rule.
    pub(super) openers: TokenSet,
    reserved: TokenSet,
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary<'a>, side: usize, flat: &Flat) -> Self {
        let directives = &vocabulary.sides[side].directives;
        let word = directives
            .word
            .as_ref()
            .and_then(|word| vocabulary.named(side, word));
        let (mut keywords, mut are_keywords_sure) = (TokenSet::new(vocabulary.len()), true);
        let mut texts = hashbrown::HashSet::new();
        if let Some((word, own)) = word.and_then(|word| Some((word, vocabulary.get(side, word)?))) {
            for (token, version) in vocabulary
                .all(side)
                .filter(|(token, version)| *token != word && !version.is_separator)
            {
                let overlap = vocabulary.overlap([(side, token), (side, word)]);
                let is_letter =
                    |code| char::from_u32(code).is_some_and(|c| c.is_alphabetic() || c == '_');
                if overlap.same.is_some()
                    && preference(version) > preference(own)
                    && vocabulary
                        .first_characters(side, token)
                        .is_some_and(|first| first.iter().all(is_letter))
                {
                    keywords.add(token);
                    are_keywords_sure &= version
                        .token
                        .literal
                        .as_ref()
                        .is_some_and(|text| texts.insert(text))
                        && version.token.priority == own.token.priority
                        && version.is_immediate() == own.is_immediate();
                } else {
                    are_keywords_sure &= overlap.is_none();
                }
            }
        }
        let (mut openers, mut reserved) = (
            TokenSet::new(vocabulary.len()),
            TokenSet::new(vocabulary.len()),
        );
        for &rule in &flat.extra_rules {
            flat.bnf.add_first(&[Symbol::Rule(rule)], &mut openers);
        }
        for name in directives.reserved.iter().flat_map(|set| &set.1) {
            vocabulary
                .named(side, name)
                .into_iter()
                .for_each(|token| reserved.add(token));
        }
        Self {
            vocabulary,
            side,
            word,
            keywords,
            are_keywords_sure,
            openers,
            reserved,
        }
    }

    pub(super) fn next(
        &self,
        expected: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let mut valid = self.vocabulary.those(self.side, |token, version| {
            expected.contains(token) || version.is_extra
        });
        valid.add_all(&self.openers);
        let plain = self.longest(valid.iter(), text, at, budget)?;
        let mut lexed = plain;
        if let Some(word) = self.word {
            let as_word = valid.iter().map(|token| {
                if self.keywords.contains(token) {
                    word
                } else {
                    token
                }
            });
            lexed = self.longest(as_word, text, at, budget)?;
            if let Lexed::Token(token, end) = lexed
                && token == word
            {
                lexed = match self.longest(self.keywords.iter(), text, at, budget)? {
                    Lexed::Token(keyword, own_end) if own_end == end && valid.contains(keyword) => {
                        Lexed::Token(keyword, end)
                    }
                    // Which words are reserved where is not modelled.
                    Lexed::Token(keyword, own_end)
                        if own_end == end && self.reserved.contains(keyword) =>
                    {
                        Lexed::Unknown
                    }
                    _ if valid.contains(word) => lexed,
                    _ => Lexed::Nothing,
                };
            }
        }
        // Two runs show what happens if all keywords are read as words, and if none is. That covers
        // the cases between them too, unless two keywords share a text.
        let mut matching = Vec::new();
        for token in valid
            .iter()
            .filter(|&token| !self.are_keywords_sure && self.keywords.contains(token))
        {
            if let Lexed::Token(_, end) = self.longest([token].into_iter(), text, at, budget)? {
                let is_pattern = self
                    .vocabulary
                    .get(self.side, token)
                    .is_some_and(|own| own.token.literal.is_none());
                if matching.iter().any(|&(other_end, other_is_pattern)| {
                    other_end == end || other_is_pattern || is_pattern
                }) {
                    return Ok(Lexed::Unknown);
                }
                matching.push((end, is_pattern));
            }
        }
        Ok(match lexed {
            _ if lexed != plain && !self.are_keywords_sure => Lexed::Unknown,
            Lexed::Token(token, _) if self.openers.contains(token) && !expected.contains(token) => {
                Lexed::Unknown
            }
            Lexed::Token(token, end) if end == at && !expected.contains(token) => Lexed::Unknown,
            Lexed::Token(token, end) if !expected.contains(token) => Lexed::Skipped(end),
            _ if at == text.len() && expected.contains(END) => Lexed::Token(END, at),
            Lexed::Nothing if expected.contains(END) => {
                self.end_after_separators(text, at, budget)?
            }
            _ => lexed,
        })
    }

    /// The end of the input, if only separators are left.
    fn end_after_separators(
        &self,
        text: &[u32],
        mut at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let separators = self
            .vocabulary
            .those(self.side, |_, version| version.is_separator);
        let from = at;
        while at < text.len() {
            match self.longest(separators.iter(), text, at, budget)? {
                Lexed::Token(_, end) if end > at => at = end,
                _ => return Ok(Lexed::Nothing),
            }
        }
        // Which lexer reads these depends on how tree-sitter merged its states.
        let others = self
            .vocabulary
            .those(self.side, |_, version| !version.is_separator);
        Ok(
            if self.longest(others.iter(), text, from, budget)? == Lexed::Nothing {
                Lexed::Token(END, at)
            } else {
                Lexed::Unknown
            },
        )
    }

    fn longest(
        &self,
        tokens: impl Iterator<Item = TokenId>,
        text: &[u32],
        from: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let mut threads: Vec<Thread> = Vec::new();
        for token in tokens {
            match (
                self.vocabulary.get(self.side, token),
                self.vocabulary.nfa(self.side, token),
            ) {
                (Some(version), Some(nfa)) => {
                    let states = nfa.closure(nfa.start_of_separators);
                    threads.extend(states.into_iter().map(|state| Thread {
                        token,
                        version,
                        nfa,
                        state,
                    }));
                }
                (Some(version), None) if version.token.kind != TokenKind::External => {
                    return Ok(Lexed::Unknown);
                }
                _ => {}
            }
        }
        let mut lexed = Lexed::Nothing;
        for at in from..=text.len() {
            budget.spend(24 * (1 + threads.len()))?;
            threads.sort_by_key(|thread| (thread.token, thread.state));
            threads.dedup_by_key(|thread| (thread.token, thread.state));
            let done = threads
                .iter()
                .filter(|thread| thread.state == 0)
                .max_by_key(|thread| preference(thread.version));
            if let Some(done) = done {
                lexed = Lexed::Token(done.token, at);
            }
            let (mut next, mut precedence) = (Vec::new(), i32::MIN);
            let (mut has_separators, mut is_separator) = (false, true);
            for thread in &threads {
                let NfaState::Read(read) = &thread.nfa.states[thread.state] else {
                    continue;
                };
                has_separators |= read.is_separator;
                if text.get(at).is_some_and(|&code| read.set.contains(code)) {
                    precedence = precedence.max(read.precedence);
                    is_separator &= read.is_separator;
                    next.extend(
                        thread
                            .nfa
                            .closure(read.next)
                            .into_iter()
                            .map(|state| Thread { state, ..*thread }),
                    );
                }
            }
            // A finished token gives way to a higher precedence, and at its own only to a longer
            // token.
            let stops =
                done.is_some_and(|done| match precedence.cmp(&done.version.token.priority) {
                    Ordering::Equal => {
                        is_separator
                            || (has_separators
                                && next.iter().all(|thread| thread.token != done.token))
                    }
                    order => order == Ordering::Less,
                });
            if stops || next.is_empty() {
                break;
            }
            threads = next;
        }
        Ok(lexed)
    }
}

#[derive(Clone, Copy)]
struct Thread<'v, 'a> {
    token: TokenId,
    version: &'v Version<'a>,
    nfa: &'v Nfa<'a>,
    state: usize,
}
