//! Between source text and the tokens of an ANTLR lexer.

use std::cell::RefCell;

use hashbrown::HashMap;

use super::nfa::Text;
use super::programs::joinings;
use crate::grammar::model::{AtomKind, Emit, Entry, Grammar};
use crate::grammar::plain::scan::Scanner;
use crate::grammar::plain::sentences::{Sentences, characters};
use crate::limits::Budget;

/// How many texts of one lexer rule are tried.
const TEXTS: usize = 10;

/// The work for one run of the lexer.
const SCAN_WORK: u64 = 5_000_000;

/// A token that the parser sees, with its text.
pub(super) struct Token {
    pub(super) name: String,
    pub(super) text: Text,
}

/// What the lexer makes of a text.
pub(super) enum Scanned {
    Tokens(Vec<Token>),
    Error,
    /// It hangs on code.
    Unknown,
}

/// A token on another channel is called `NAME@CHANNEL`, and that of a literal may be called `'@'`.
fn is_visible(token: &str) -> bool {
    token.ends_with('\'') || !token.contains('@')
}

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    sentences: Sentences<'a>,
    has_predicates: bool,
    /// The entries that give each token, with their modes.
    makers: HashMap<&'a str, Vec<(usize, &'a Entry)>>,
    texts: RefCell<HashMap<String, Vec<Text>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(grammar: &'a Grammar, budget: &'a Budget) -> Self {
        let mut makers: HashMap<&str, Vec<_>> = HashMap::new();
        for (position, mode) in grammar.modes.iter().enumerate() {
            for entry in &mode.entries {
                if let Emit::Token(name) = &entry.action.emit {
                    makers.entry(name).or_default().push((position, entry));
                }
            }
        }
        let lexical = grammar
            .rules
            .iter()
            .filter(|rule| rule.name.starts_with(char::is_uppercase));
        let has_predicates = lexical
            .flat_map(|rule| rule.body.atoms())
            .any(|atom| atom.kind == AtomKind::Predicate);
        Self {
            grammar,
            budget,
            sentences: Sentences::new(grammar, |_| 1),
            has_predicates,
            makers,
            texts: RefCell::default(),
        }
    }

    /// The tokens that the parser sees, in the order of their rules.
    pub(super) fn visible_tokens(&self) -> impl Iterator<Item = &'a str> {
        self.grammar
            .entries()
            .filter_map(|entry| match &entry.action.emit {
                Emit::Token(name) if is_visible(name) => Some(name.as_str()),
                _ => None,
            })
    }

    /// Whether the lexer has a rule for a token that runs no code.
    pub(super) fn has_plain_rule(&self, token: &str) -> bool {
        self.makers
            .get(token)
            .is_some_and(|makers| makers.iter().any(|(_, entry)| entry.action.code == 0))
    }

    /// Whether every token stands for itself: there is one mode, and no code.
    pub(super) fn is_plain(&self) -> bool {
        self.grammar.modes.len() == 1
            && !self.has_predicates
            && self.grammar.missing.is_empty()
            && self.grammar.residue.is_empty()
            && self
                .grammar
                .entries()
                .all(|entry| entry.action.code == 0 && entry.action.emit != Emit::More)
    }

    pub(super) fn scan(&self, text: &[u32]) -> Scanned {
        self.scan_from(0, text)
    }

    fn scan_from(&self, mode: usize, text: &[u32]) -> Scanned {
        let mut streams = Vec::new();
        for predicates in [true, false]
            .into_iter()
            .take(1 + usize::from(self.has_predicates))
        {
            let mut scanner = Scanner {
                grammar: self.grammar,
                predicates,
                budget: self.budget.allowance(SCAN_WORK),
            };
            let Ok(stream) = scanner.scan(mode, text) else {
                return Scanned::Unknown;
            };
            if stream
                .tokens
                .iter()
                .any(|token| token.action.is_some_and(|action| action.uncertain))
            {
                return Scanned::Unknown;
            }
            let has_failed = stream
                .tokens
                .last()
                .is_some_and(|token| token.action.is_none());
            if stream.mode.is_none() && !has_failed && mode == 0 {
                return Scanned::Unknown;
            }

            let seen = stream
                .tokens
                .into_iter()
                .filter(|token| is_visible(&token.name));
            streams.push((
                has_failed,
                seen.map(|token| (token.name, token.span))
                    .collect::<Vec<_>>(),
            ));
        }
        streams.dedup();
        match streams.pop() {
            Some((true, _)) if streams.is_empty() => Scanned::Error,
            Some((false, tokens)) if streams.is_empty() => Scanned::Tokens(
                tokens
                    .into_iter()
                    .map(|(name, span)| Token {
                        name,
                        text: text[span].to_vec(),
                    })
                    .collect(),
            ),
            _ => Scanned::Unknown,
        }
    }

    fn gives(&self, mode: usize, text: &[u32], names: &[&str]) -> bool {
        matches!(self.scan_from(mode, text), Scanned::Tokens(tokens) if tokens.iter().map(|token| &token.name).eq(names))
    }

    /// For each rule that gives a token, a short text that it wins.
    fn texts(&self, token: &str) -> Vec<Text> {
        let find = || {
            let mut found = Vec::new();
            for &(mode, entry) in self.makers.get(token).into_iter().flatten().take(TEXTS) {
                let mut texts: Vec<Text> = self
                    .sentences
                    .variants(&entry.body)
                    .iter()
                    .map(|text| characters(text))
                    .collect();
                // The least text of a name is often a keyword, and one more letter mends that.
                texts.extend(texts.first().map(|least| least.repeat(2)));
                texts.sort_by_key(|text| {
                    (
                        text.iter().any(|code| !(32..127).contains(code)),
                        text.len(),
                    )
                });
                found.extend(
                    texts
                        .into_iter()
                        .take(4 * TEXTS)
                        .find(|text| self.gives(mode, text, &[token])),
                );
            }
            found
        };
        self.texts
            .borrow_mut()
            .entry_ref(token)
            .or_insert_with(find)
            .clone()
    }

    /// A text that gives these tokens, where `special` is the text to use at one position.
    pub(super) fn spell(
        &self,
        tokens: &[&str],
        special: Option<(usize, &[u32])>,
        is_important: bool,
    ) -> Option<Text> {
        let mut choices: Vec<Vec<Text>> = tokens.iter().map(|token| self.texts(token)).collect();
        if let Some((position, text)) = special {
            choices[position] = vec![text.to_vec()];
        }
        let parts: Vec<&[u32]> = choices
            .iter()
            .map(|texts| texts.first().map(|text| &text[..]))
            .collect::<Option<_>>()?;
        let quick = joinings(&parts, &[32], |_| true)
            .into_iter()
            .find(|text| self.gives(0, text, tokens));
        if quick.is_some() || !is_important {
            return quick;
        }
        // Modes and comments can ask for another text, or another blank, at each place.
        let mut text = Text::new();
        for (position, texts) in choices.iter().enumerate() {
            let blanks: [&[u32]; 3] = [&[], &[32], &[10]];
            let mut longer = texts
                .iter()
                .flat_map(|part| blanks.map(|blank| [&text[..], blank, part].concat()));
            text = longer.find(|longer| self.gives(0, longer, &tokens[..=position]))?;
        }
        Some(text)
    }
}
