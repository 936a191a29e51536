//! Between source text and the tokens of an ANTLR lexer.

use std::cell::RefCell;
use std::ops::Range;

use hashbrown::HashMap;

use crate::grammar::model::{AtomKind, Emit, Entry, Grammar};
use crate::grammar::plain::scan::Scanner;
use crate::grammar::plain::sentences::{Sentences, characters};
use crate::grammar::proof::generated::programs::{SPACE, Text, joinings};
use crate::limits::Budget;

/// How many of the rules that give a token are tried, and how many texts of each.
const RULES_PER_TOKEN: usize = 10;
const TEXTS_PER_RULE: usize = 40;

/// The work for one run of the lexer.
const SCAN_WORK: u64 = 5_000_000;

const INITIAL_MODE: usize = 0;

/// What may stand between two tokens.
const BLANKS: [&[u32]; 3] = [&[], SPACE, &['\n' as u32]];

const PRINTABLE_ASCII: Range<u32> = 32..127;

/// A token that the parser sees, with its text.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Token {
    pub(super) name: String,
    pub(super) text: Text,
}

/// What the lexer makes of a text.
pub(super) enum Scanned {
    Tokens(Vec<Token>),
    Error,
    /// It depends on code.
    Unknown,
}

/// One run of the lexer.
#[derive(PartialEq)]
struct Scan {
    has_failed: bool,
    /// The name and the span of each token that the parser sees.
    tokens: Vec<(String, Range<usize>)>,
}

/// The text to use for the token at one position.
#[derive(Clone, Copy)]
pub(super) struct Substitution<'t> {
    pub(super) position: usize,
    pub(super) text: &'t [u32],
}

/// How hard to look for a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Try the first text of each token.
    Quick,
    /// If that fails, choose a text and a blank token by token.
    Thorough,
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
    /// What [`Self::texts`] has found so far.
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
        // The names of lexer rules begin with a capital.
        let has_predicates = grammar
            .rules
            .iter()
            .filter(|rule| rule.name.starts_with(char::is_uppercase))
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
        self.makers(token)
            .iter()
            .any(|(_, entry)| entry.action.code == 0)
    }

    fn makers(&self, token: &str) -> &[(usize, &'a Entry)] {
        self.makers.get(token).map_or(&[], Vec::as_slice)
    }

    /// Whether every token stands for itself: there is one mode, and no code.
    pub(super) fn is_plain(&self) -> bool {
        let is_plain = |entry: &Entry| entry.action.code == 0 && entry.action.emit != Emit::More;
        self.grammar.modes.len() == 1
            && !self.has_predicates
            && self.grammar.missing.is_empty()
            && self.grammar.residue.is_empty()
            && self.grammar.entries().all(is_plain)
    }

    pub(super) fn scan(&self, text: &[u32]) -> Scanned {
        self.scan_from(INITIAL_MODE, text)
    }

    /// The result counts only if it is the same whether the predicates all hold or all fail.
    fn scan_from(&self, mode: usize, text: &[u32]) -> Scanned {
        let Some(scan) = self.scan_once(mode, text, true) else {
            return Scanned::Unknown;
        };
        if self.has_predicates && self.scan_once(mode, text, false).as_ref() != Some(&scan) {
            return Scanned::Unknown;
        }
        if scan.has_failed {
            return Scanned::Error;
        }
        let tokens = scan.tokens.into_iter().map(|(name, span)| Token {
            name,
            text: text[span].to_vec(),
        });
        Scanned::Tokens(tokens.collect())
    }

    /// Nothing if code decides. `predicates` is what every predicate is taken to say.
    fn scan_once(&self, mode: usize, text: &[u32], predicates: bool) -> Option<Scan> {
        let mut scanner = Scanner {
            grammar: self.grammar,
            predicates,
            budget: self.budget.allowance(SCAN_WORK),
        };
        let stream = scanner.scan(mode, text).ok()?;
        let mut actions = stream.tokens.iter().filter_map(|token| token.action);
        if actions.any(|action| action.uncertain) {
            return None;
        }
        let has_failed = stream
            .tokens
            .last()
            .is_some_and(|token| token.action.is_none());
        // From any other mode only one token is tried, and it does not matter where that leads.
        if stream.mode.is_none() && !has_failed && mode == INITIAL_MODE {
            return None;
        }
        let tokens = stream
            .tokens
            .into_iter()
            .filter(|token| is_visible(&token.name))
            .map(|token| (token.name, token.span))
            .collect();
        Some(Scan { has_failed, tokens })
    }

    /// Whether the lexer cuts a text into just these tokens.
    fn gives(&self, mode: usize, text: &[u32], names: &[&str]) -> bool {
        match self.scan_from(mode, text) {
            Scanned::Tokens(tokens) => tokens.iter().map(|token| &token.name).eq(names),
            Scanned::Error | Scanned::Unknown => false,
        }
    }

    /// For each rule that gives a token, a short text that it wins.
    fn texts(&self, token: &str) -> Vec<Text> {
        if let Some(known) = self.texts.borrow().get(token) {
            return known.clone();
        }
        let texts: Vec<Text> = self
            .makers(token)
            .iter()
            .take(RULES_PER_TOKEN)
            .filter_map(|&(mode, entry)| self.winning_text(token, mode, entry))
            .collect();
        self.texts
            .borrow_mut()
            .insert(token.to_owned(), texts.clone());
        texts
    }

    fn winning_text(&self, token: &str, mode: usize, entry: &'a Entry) -> Option<Text> {
        let variants = self.sentences.variants(&entry.body);
        let mut texts: Vec<Text> = variants.iter().map(|text| characters(text)).collect();
        // The least text of a name is often a keyword, and one more letter mends that.
        if let Some(least) = texts.first() {
            texts.push(least.repeat(2));
        }
        texts.sort_by_key(|text| {
            let is_hard_to_read = text.iter().any(|code| !PRINTABLE_ASCII.contains(code));
            (is_hard_to_read, text.len())
        });
        texts.truncate(TEXTS_PER_RULE);
        texts
            .into_iter()
            .find(|text| self.gives(mode, text, &[token]))
    }

    /// A text that gives these tokens.
    pub(super) fn spell(
        &self,
        tokens: &[&str],
        substitution: Option<Substitution>,
        effort: Effort,
    ) -> Option<Text> {
        let mut choices: Vec<Vec<Text>> = tokens.iter().map(|token| self.texts(token)).collect();
        if let Some(Substitution { position, text }) = substitution {
            choices[position] = vec![text.to_vec()];
        }
        let parts: Vec<&[u32]> = choices
            .iter()
            .map(|texts| texts.first().map(Vec::as_slice))
            .collect::<Option<_>>()?;
        let quick = joinings(&parts, SPACE, |_| true)
            .into_iter()
            .find(|text| self.gives(INITIAL_MODE, text, tokens));
        if quick.is_some() || effort == Effort::Quick {
            return quick;
        }
        // Modes and comments can ask for another text, or another blank, at each place. `text`
        // gives the tokens before `position`.
        let mut text = Text::new();
        for (position, parts) in choices.iter().enumerate() {
            let mut longer = parts
                .iter()
                .flat_map(|part| BLANKS.map(|blank| [&text[..], blank, part].concat()));
            text = longer.find(|longer| self.gives(INITIAL_MODE, longer, &tokens[..=position]))?;
        }
        Some(text)
    }
}
