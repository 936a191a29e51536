//! How tree-sitter's lexer chooses a token.
//!
//! It runs the tokens that the parser expects side by side, and takes the longest match that
//! precedence allows. If the grammar has a *word* token, the *keywords* are left out of that run:
//! the lexer reads a whole word, and then looks whether it is one of them.

use std::cmp::{Ordering, Reverse};

use hashbrown::HashSet;

use crate::grammar::proof::generated::action::Lexed;
use crate::grammar::proof::generated::flat::Flat;
use crate::grammar::proof::generated::nfa::{FINAL, Nfa, NfaStateId};
use crate::grammar::proof::generated::tokens::{Definition, DefinitionId};
use crate::grammar::proof::generated::vocabulary::Vocabulary;
use crate::grammar::proof::lr::{END, Symbol, TokenId, TokenSet};
use crate::limits::{Budget, Exhausted};

/// Of two tokens that match the same text, the greater wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Preference {
    precedence: i32,
    is_literal: bool,
    is_immediate: bool,
    first_use: Reverse<DefinitionId>,
}

pub(crate) fn preference(definition: &Definition) -> Preference {
    Preference {
        precedence: definition.token.priority,
        is_literal: definition.is_literal(),
        is_immediate: definition.is_immediate(),
        first_use: Reverse(definition.id),
    }
}

pub(crate) struct Lexer<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    pub(crate) word: Option<TokenId>,
    /// The tokens that tree-sitter may read as a word first, and recognise afterwards.
    pub(crate) keywords: TokenSet,
    /// Whether it surely does so for all of them. If other tokens compete with the word, it leaves
    /// some out.
    pub(crate) are_keywords_sure: bool,
    /// The tokens that begin an extra that is a rule.
    openers: TokenSet,
    /// The words that are reserved anywhere.
    reserved: TokenSet,
}

impl<'v, 'a> Lexer<'v, 'a> {
    pub(crate) fn new(vocabulary: &'v Vocabulary<'a>, side: usize, flat: &Flat) -> Self {
        let directives = &vocabulary.sides[side].directives;
        let mut lexer = Self {
            vocabulary,
            side,
            word: directives
                .word
                .as_ref()
                .and_then(|word| vocabulary.named(side, word)),
            keywords: TokenSet::new(vocabulary.len()),
            are_keywords_sure: true,
            openers: TokenSet::new(vocabulary.len()),
            reserved: TokenSet::new(vocabulary.len()),
        };
        if let Some(word) = lexer.word {
            lexer.find_keywords(word);
        }
        for &rule in &flat.extra_rules {
            flat.bnf
                .add_first(&[Symbol::Rule(rule)], &mut lexer.openers);
        }
        for name in directives.reserved.iter().flat_map(|(_, words)| words) {
            if let Some(token) = vocabulary.named(side, name) {
                lexer.reserved.add(token);
            }
        }
        lexer
    }

    /// A keyword begins with a letter, and wins a text that the word matches too.
    fn find_keywords(&mut self, word: TokenId) {
        let Self {
            vocabulary, side, ..
        } = *self;
        let Some(word_definition) = vocabulary.get(side, word) else {
            return;
        };
        let is_letter = |code| char::from_u32(code).is_some_and(|c| c.is_alphabetic() || c == '_');
        let mut literals = HashSet::new();
        for (token, own) in vocabulary.all(side) {
            if token == word || own.is_separator {
                continue;
            }
            let overlap = vocabulary.overlap([(side, token), (side, word)]);
            let first = vocabulary.first_characters(side, token);
            let is_keyword = overlap.same.is_some()
                && preference(own) > preference(word_definition)
                && first.is_some_and(|first| first.iter().all(is_letter));
            if !is_keyword {
                self.are_keywords_sure &= overlap.is_none();
                continue;
            }
            self.keywords.add(token);
            // tree-sitter leaves out a keyword that shares a text with another, or that competes
            // with some token in another way than the word does.
            let has_own_text = own
                .token
                .literal
                .as_ref()
                .is_some_and(|text| literals.insert(text));
            self.are_keywords_sure &= has_own_text
                && own.token.priority == word_definition.token.priority
                && own.is_immediate() == word_definition.is_immediate();
        }
    }

    pub(crate) fn next(
        &self,
        expected: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let mut valid = self.vocabulary.valid(self.side, expected);
        valid.add_all(&self.openers);
        let without_word = self.longest(valid.iter(), text, at, budget)?;
        let lexed = match self.word {
            Some(word) => self.longest_through_word(word, &valid, text, at, budget)?,
            None => without_word,
        };
        // The two runs show what happens if all keywords are read as words, and if none is. That
        // covers the cases between them too, unless two keywords share a text.
        if !self.are_keywords_sure
            && (self.may_keywords_clash(&valid, text, at, budget)? || lexed != without_word)
        {
            return Ok(Lexed::Unknown);
        }
        if let Lexed::Token(token, end) = lexed
            && !expected.contains(token)
        {
            // It is an extra. One that is a rule, or is empty, is not modelled.
            if self.openers.contains(token) || end == at {
                return Ok(Lexed::Unknown);
            }
            return Ok(Lexed::Skipped(end));
        }
        if expected.contains(END) && at == text.len() {
            return Ok(Lexed::Token(END, at));
        }
        if expected.contains(END) && lexed == Lexed::Nothing {
            return self.end_after_separators(text, at, budget);
        }
        Ok(lexed)
    }

    /// The longest match, where the word runs in the place of every keyword.
    fn longest_through_word(
        &self,
        word: TokenId,
        valid: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let stand_in = |token| {
            if self.keywords.contains(token) {
                word
            } else {
                token
            }
        };
        let lexed = self.longest(valid.iter().map(stand_in), text, at, budget)?;
        let end = match lexed {
            Lexed::Token(token, end) if token == word => end,
            _ => return Ok(lexed),
        };
        if let Lexed::Token(keyword, keyword_end) =
            self.longest(self.keywords.iter(), text, at, budget)?
            && keyword_end == end
        {
            if valid.contains(keyword) {
                return Ok(Lexed::Token(keyword, end));
            }
            // Which words are reserved where is not modelled.
            if self.reserved.contains(keyword) {
                return Ok(Lexed::Unknown);
            }
        }
        // tree-sitter looks for the keyword from where the word begins, after any separators. So one
        // that is immediate may be found after all.
        let is_immediate = |&token: &TokenId| {
            self.vocabulary
                .get(self.side, token)
                .is_some_and(Definition::is_immediate)
        };
        let immediate: Vec<TokenId> = self.keywords.iter().filter(is_immediate).collect();
        if !immediate.is_empty() {
            for start in at + 1..end {
                let found = self.longest(immediate.iter().copied(), text, start, budget)?;
                if matches!(found, Lexed::Token(_, keyword_end) if keyword_end == end) {
                    return Ok(Lexed::Unknown);
                }
            }
        }
        Ok(if valid.contains(word) {
            lexed
        } else {
            Lexed::Nothing
        })
    }

    /// Whether two valid keywords match here that may share a text: two strings with one end, or a
    /// pattern and any other.
    fn may_keywords_clash(
        &self,
        valid: &TokenSet,
        text: &[u32],
        at: usize,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut ends = Vec::new();
        let mut has_pattern = false;
        for token in valid.iter().filter(|&token| self.keywords.contains(token)) {
            let Lexed::Token(_, end) = self.longest([token], text, at, budget)? else {
                continue;
            };
            let definition = self.vocabulary.get(self.side, token);
            has_pattern |= definition.is_some_and(|own| !own.is_literal());
            if ends.contains(&end) || (has_pattern && !ends.is_empty()) {
                return Ok(true);
            }
            ends.push(end);
        }
        Ok(false)
    }

    /// The end of the input, if only separators are left.
    fn end_after_separators(
        &self,
        text: &[u32],
        from: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let separators = self.vocabulary.select(self.side, |_, own| own.is_separator);
        let mut at = from;
        while at < text.len() {
            match self.longest(separators.iter(), text, at, budget)? {
                Lexed::Token(_, end) if end > at => at = end,
                _ => return Ok(Lexed::Nothing),
            }
        }
        // Which lexer reads these depends on how tree-sitter merged its states, so no token at all
        // may match them.
        let others = self
            .vocabulary
            .select(self.side, |_, own| !own.is_separator);
        match self.longest(others.iter(), text, from, budget)? {
            Lexed::Nothing => Ok(Lexed::Token(END, at)),
            _ => Ok(Lexed::Unknown),
        }
    }

    /// Runs some tokens side by side, each after any separators.
    fn longest(
        &self,
        tokens: impl IntoIterator<Item = TokenId>,
        text: &[u32],
        from: usize,
        budget: &mut Budget,
    ) -> Result<Lexed, Exhausted> {
        let Some(mut threads) = self.start_threads(tokens) else {
            return Ok(Lexed::Unknown);
        };
        // `threads` have read the text up to `at`, and `lexed` is the last token that finished.
        let mut lexed = Lexed::Nothing;
        for at in from..=text.len() {
            budget.spend(24 * (1 + threads.len()))?;
            threads.sort_by_key(|thread| (thread.token, thread.state));
            threads.dedup_by_key(|thread| (thread.token, thread.state));
            let transition = Transition::new(&threads, text.get(at).copied());
            let finished = threads
                .iter()
                .filter(|thread| thread.state == FINAL)
                .max_by_key(|thread| preference(thread.definition));
            if let Some(finished) = finished {
                lexed = Lexed::Token(finished.token, at);
                if !transition.is_preferred_to(finished) {
                    break;
                }
            }
            if transition.threads.is_empty() {
                break;
            }
            threads = transition.threads;
        }
        Ok(lexed)
    }

    /// Nothing if the text of some token is not known.
    fn start_threads(
        &self,
        tokens: impl IntoIterator<Item = TokenId>,
    ) -> Option<Vec<Thread<'v, 'a>>> {
        let mut threads = Vec::new();
        for token in tokens {
            let definition = match self.vocabulary.get(self.side, token) {
                Some(definition) if !definition.has_no_text() => definition,
                _ => continue,
            };
            let nfa = self.vocabulary.nfa(self.side, token)?;
            for state in nfa.closure(nfa.start_of_separators) {
                threads.push(Thread {
                    token,
                    definition,
                    nfa,
                    state,
                });
            }
        }
        Some(threads)
    }
}

/// One state of the NFA of one token.
#[derive(Clone, Copy)]
struct Thread<'v, 'a> {
    token: TokenId,
    definition: &'v Definition<'a>,
    nfa: &'v Nfa<'a>,
    state: NfaStateId,
}

/// What becomes of some threads on one character.
struct Transition<'v, 'a> {
    threads: Vec<Thread<'v, 'a>>,
    /// The highest with which any thread reads the character.
    precedence: i32,
    /// Whether every thread that reads the character takes it for a separator.
    is_separator: bool,
    /// Whether any thread was still among the separators, whatever it reads.
    leaves_separators: bool,
}

impl<'v, 'a> Transition<'v, 'a> {
    /// There is no character at the end of the text.
    fn new(threads: &[Thread<'v, 'a>], character: Option<u32>) -> Self {
        let mut transition = Self {
            threads: Vec::new(),
            precedence: i32::MIN,
            is_separator: true,
            leaves_separators: false,
        };
        for thread in threads {
            let Some(read) = thread.nfa.read(thread.state) else {
                continue;
            };
            transition.leaves_separators |= read.is_separator;
            if character.is_some_and(|code| read.set.contains(code)) {
                transition.precedence = transition.precedence.max(read.precedence);
                transition.is_separator &= read.is_separator;
                for state in thread.nfa.closure(read.next) {
                    transition.threads.push(Thread { state, ..*thread });
                }
            }
        }
        transition
    }

    /// A finished token gives way to a higher precedence, and at its own only to a longer token.
    fn is_preferred_to(&self, finished: &Thread) -> bool {
        match self.precedence.cmp(&finished.definition.token.priority) {
            Ordering::Greater => true,
            Ordering::Less => false,
            Ordering::Equal if self.is_separator => false,
            // Where separators compete, the finished token must itself go on.
            Ordering::Equal if self.leaves_separators => self
                .threads
                .iter()
                .any(|thread| thread.token == finished.token),
            Ordering::Equal => true,
        }
    }
}
