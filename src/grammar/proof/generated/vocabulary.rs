//! The tokens of two versions under one numbering.
//!
//! Which token stands for which is only a guess that the proofs start from. They check what they
//! need of it.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;

use super::nfa::{Nfa, Overlap};
use crate::alphabet::CharSet;
use crate::grammar::Notation;
use crate::grammar::model::shape::{Form, Token, TokenKind};
use crate::grammar::model::{Expr, Grammar, Regex, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lr::{TokenId, TokenSet};
use crate::grammar::read::GAP;
use crate::regex::plain::matcher::Matcher;

/// A side, and one of its tokens.
type Sided = (usize, TokenId);

/// A token as one side has it.
pub(super) struct Version<'a> {
    pub(super) token: &'a Token,
    /// The rule that says what it matches, and that reports call it by.
    pub(super) rule: RuleId,
    pub(super) name: &'a str,
    pub(super) pattern: Option<&'a Regex>,
    /// Its place among the tokens of its side, by first use.
    pub(super) order: usize,
    uses: usize,
    /// Whether it may stand between any two others.
    pub(super) is_extra: bool,
    /// Whether tree-sitter's lexer skips it, so that the parser never sees it.
    pub(super) is_separator: bool,
    /// Whether code outside the grammar may supply it.
    pub(super) is_external: bool,
    nfa: OnceCell<Option<Nfa<'a>>>,
    first_characters: OnceCell<CharSet>,
    matcher: OnceCell<Option<Matcher<'a>>>,
}

/// The tokens of one side.
struct Tokens<'a> {
    versions: Vec<Version<'a>>,
    by_spelling: HashMap<(&'a str, Option<&'a str>), usize>,
    /// The rules that are tokens.
    by_rule: HashMap<RuleId, usize>,
    is_used: Vec<bool>,
    /// The extras that are no tokens.
    extra_rules: Vec<RuleId>,
}

pub(super) struct Vocabulary<'a> {
    pub(super) sides: Sides<'a>,
    tokens: [Tokens<'a>; 2],
    /// For each number, its place among the tokens of each side, and the reverse. Number 0 is the
    /// end of the input.
    places: Vec<[Option<usize>; 2]>,
    numbers: [Vec<TokenId>; 2],
    /// For each number, what is known of its two versions. The end of the input is the same.
    pub(super) findings: Vec<Finding>,
    overlaps: RefCell<HashMap<[Sided; 2], Rc<Overlap>>>,
}

static UNKNOWN: Token = Token {
    written: String::new(),
    name: None,
    literal: None,
    priority: 0,
    kind: TokenKind::Unknown,
};

impl<'a> Vocabulary<'a> {
    /// The tokens that the `entries` lead to. `findings` are those about the pairs of rules.
    pub(super) fn new(
        sides: Sides<'a>,
        entries: [RuleId; 2],
        pairing: &Pairing,
        findings: &[Option<Finding>],
    ) -> Self {
        let tokens = [OLD, NEW].map(|side| Tokens::new(sides[side], entries[side]));
        let [old, new] = tokens.each_ref().map(|tokens| &tokens.versions);
        let are_paired =
            |old: &Version, new: &Version| pairing.partner(OLD, old.rule) == Some(new.rule);
        let are_alike = |old: &Version, new: &Version| {
            old.token.written == new.token.written && *old.token != UNKNOWN
        };
        let mut partners: Vec<Option<usize>> = vec![None; old.len()];
        let mut is_taken = vec![false; new.len()];
        for [must_be_paired, must_be_alike] in [[true, true], [false, true], [true, false]] {
            for (version, partner) in old
                .iter()
                .zip(&mut partners)
                .filter(|(_, partner)| partner.is_none())
            {
                *partner = (0..new.len()).find(|&other| {
                    !is_taken[other]
                        && (!must_be_paired || are_paired(version, &new[other]))
                        && (!must_be_alike || are_alike(version, &new[other]))
                });
                partner.iter().for_each(|&other| is_taken[other] = true);
            }
        }
        let mut places = vec![[None; 2]];
        places.extend(
            partners
                .iter()
                .enumerate()
                .map(|(own, &other)| [Some(own), other]),
        );
        places.extend(
            (0..new.len())
                .filter(|&own| !is_taken[own])
                .map(|own| [None, Some(own)]),
        );
        let mut numbers = [vec![0; old.len()], vec![0; new.len()]];
        for (number, place) in places.iter().enumerate() {
            for side in [OLD, NEW] {
                place[side]
                    .iter()
                    .for_each(|&own| numbers[side][own] = number);
            }
        }
        // The rule of a token says what it matches, but for these two things.
        let are_comparable = |old: &Version, new: &Version| {
            let mut bodies = [(OLD, old.rule), (NEW, new.rule)]
                .into_iter()
                .map(|(side, rule)| &sides[side].rules[rule].body);
            old.is_immediate() == new.is_immediate() && !bodies.any(Expr::has_count_open_from_two)
        };
        let finding = |place: &[Option<usize>; 2]| match *place {
            [None, None] => Finding::same(),
            [Some(own), Some(other)] if are_alike(&old[own], &new[other]) => Finding::same(),
            [Some(own), Some(other)] if are_comparable(&old[own], &new[other]) => {
                findings[old[own].rule.index()].clone().unwrap_or_default()
            }
            _ => Finding::default(),
        };
        let findings = places.iter().map(finding).collect();
        Self {
            sides,
            tokens,
            places,
            numbers,
            findings,
            overlaps: RefCell::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn is_lark(&self) -> bool {
        self.sides[NEW].notation == Notation::Lark
    }

    pub(super) fn get(&self, side: usize, token: TokenId) -> Option<&Version<'a>> {
        Some(&self.tokens[side].versions[self.places[token][side]?])
    }

    pub(super) fn all(&self, side: usize) -> impl Iterator<Item = (TokenId, &Version<'a>)> {
        self.numbers[side]
            .iter()
            .copied()
            .zip(&self.tokens[side].versions)
    }

    /// The tokens of a side that pass a test.
    pub(super) fn those(&self, side: usize, test: impl Fn(TokenId, &Version) -> bool) -> TokenSet {
        let mut set = TokenSet::new(self.len());
        self.all(side)
            .filter(|(token, version)| test(*token, version))
            .for_each(|(token, _)| set.add(token));
        set
    }

    pub(super) fn name(&self, token: TokenId) -> &'a str {
        self.get(NEW, token)
            .or(self.get(OLD, token))
            .map_or("the end of the input", |version| version.name)
    }

    /// The token that a form is, if it is one.
    pub(super) fn token(&self, side: usize, form: &Form) -> Option<TokenId> {
        let place = match form {
            Form::Rule(rule) => self.tokens[side].by_rule.get(rule),
            Form::Token(_, token) => self.tokens[side]
                .by_spelling
                .get(&(&*token.written, token.name.as_deref())),
            _ => None,
        };
        Some(self.numbers[side][*place?])
    }

    /// The token that a directive names, by its rule or by how it is written.
    pub(super) fn named(&self, side: usize, name: &str) -> Option<TokenId> {
        Some(self.numbers[side][self.tokens[side].named(self.sides[side], name)?])
    }

    pub(super) fn is_used(&self, side: usize, rule: RuleId) -> bool {
        self.tokens[side].is_used[rule.index()]
    }

    pub(super) fn extra_rules(&self, side: usize) -> &[RuleId] {
        &self.tokens[side].extra_rules
    }

    /// Nothing if the token is not known, or too large.
    pub(super) fn nfa(&self, side: usize, token: TokenId) -> Option<&Nfa<'a>> {
        let version = self.get(side, token)?;
        let build = || match version.content() {
            Some(content) => {
                let has_separators = !version.is_immediate() && !version.is_separator;
                let separators = self.tokens[side]
                    .versions
                    .iter()
                    .filter(|other| other.is_separator && has_separators);
                Nfa::of_token(
                    content,
                    &separators.filter_map(Version::content).collect::<Vec<_>>(),
                )
            }
            None => Nfa::of_pattern(&version.pattern?.tree.root),
        };
        version.nfa.get_or_init(build).as_ref()
    }

    /// At least the characters that a token can begin with.
    pub(super) fn first_characters(&self, side: usize, token: TokenId) -> Option<&CharSet> {
        let first = || {
            self.nfa(side, token)
                .map_or_else(CharSet::all, Nfa::first_characters)
        };
        Some(self.get(side, token)?.first_characters.get_or_init(first))
    }

    /// How the texts of two tokens overlap, each given with its side. An external token has no text
    /// of its own.
    pub(super) fn overlap(&self, tokens: [Sided; 2]) -> Rc<Overlap> {
        let find = || {
            let has_text = |(side, token)| {
                self.get(side, token)
                    .is_some_and(|own| own.token.kind != TokenKind::External)
            };
            let [own, other] = tokens.map(|(side, token)| self.first_characters(side, token));
            if !tokens.into_iter().all(has_text)
                || own
                    .zip(other)
                    .is_none_or(|(own, other)| own.intersect(other).is_empty())
            {
                return Overlap::default();
            }
            let [own, other] = tokens.map(|(side, token)| self.nfa(side, token));
            own.zip(other)
                .map_or_else(Overlap::total, |(own, other)| own.overlap(other))
        };
        self.overlaps
            .borrow_mut()
            .entry(tokens)
            .or_insert_with(|| Rc::new(find()))
            .clone()
    }
}

impl<'a> Version<'a> {
    pub(super) fn is_immediate(&self) -> bool {
        matches!(
            self.token.kind,
            TokenKind::TreeSitter {
                is_immediate: true,
                ..
            }
        )
    }

    fn content(&self) -> Option<&'a Form> {
        if let TokenKind::TreeSitter { content, .. } = &self.token.kind {
            Some(content)
        } else {
            None
        }
    }

    pub(super) fn matcher(&self) -> Option<&Matcher<'a>> {
        self.matcher
            .get_or_init(|| Some(Matcher::new(&self.pattern?.tree)))
            .as_ref()
    }
}

fn form_of(rule: &Rule) -> Option<&Form> {
    rule.shape.as_deref().map(|shape| &shape.form)
}

impl<'a> Tokens<'a> {
    fn new(grammar: &'a Grammar, entry: RuleId) -> Self {
        let gap = grammar.find(GAP);
        let mut is_used = vec![false; grammar.rules.len()];
        let word = grammar
            .directives
            .word
            .as_deref()
            .and_then(|word| grammar.find(word));
        let start = grammar
            .start
            .filter(|_| grammar.notation == Notation::TreeSitter);
        let mut todo: Vec<RuleId> = [Some(entry), start, gap, word]
            .into_iter()
            .flatten()
            .collect();
        while let Some(rule) = todo.pop() {
            if !std::mem::replace(&mut is_used[rule.index()], true)
                && let Some(form) = form_of(&grammar.rules[rule])
            {
                form.walk(&mut |form| {
                    if let Form::Rule(used) = form {
                        todo.push(*used);
                    }
                });
            }
        }
        let mut rules: Vec<RuleId> = RuleId::all(is_used.len())
            .filter(|&rule| is_used[rule.index()] && Some(rule) != gap)
            .collect();
        rules.sort_by_key(|&rule| grammar.rules[rule].line().unwrap_or(usize::MAX));
        let mut tokens = Self {
            versions: Vec::new(),
            by_spelling: HashMap::new(),
            by_rule: HashMap::new(),
            is_used,
            extra_rules: Vec::new(),
        };
        for &rule in &rules {
            let Some(form) = form_of(&grammar.rules[rule]) else {
                let place = tokens.add(grammar, rule, &UNKNOWN);
                tokens.by_rule.insert(rule, place);
                continue;
            };
            form.walk(&mut |form| {
                if let Form::Token(rule, token) = form {
                    tokens.mention(grammar, *rule, token);
                }
            });
        }
        for &rule in &rules {
            tokens.promote(grammar, rule);
        }
        for extra in gap
            .and_then(|gap| form_of(&grammar.rules[gap]))
            .map_or(&[][..], Form::children)
        {
            tokens.add_extra(grammar, extra);
        }
        for name in &grammar.directives.externals {
            if let Some(place) = tokens.named(grammar, name) {
                tokens.versions[place].is_external = true;
            }
        }
        tokens
    }

    fn add(&mut self, grammar: &'a Grammar, rule: RuleId, token: &'a Token) -> usize {
        self.versions.push(Version {
            token,
            rule,
            name: &grammar.rules[rule].name,
            pattern: grammar.rules[rule].pattern.as_deref(),
            order: self.versions.len(),
            uses: 0,
            is_extra: false,
            is_separator: false,
            is_external: token.kind == TokenKind::External,
            nfa: OnceCell::new(),
            first_characters: OnceCell::new(),
            matcher: OnceCell::new(),
        });
        self.versions.len() - 1
    }

    fn mention(&mut self, grammar: &'a Grammar, rule: RuleId, token: &'a Arc<Token>) -> usize {
        let spelling = (&*token.written, token.name.as_deref());
        let place = self
            .by_spelling
            .get(&spelling)
            .copied()
            .unwrap_or_else(|| self.add(grammar, rule, token));
        self.by_spelling.insert(spelling, place);
        self.versions[place].uses += 1;
        place
    }

    /// Makes a rule that is just a token that token. tree-sitter does so only if nothing else
    /// spells it out, and never for a hidden string.
    fn promote(&mut self, grammar: &Grammar, rule: RuleId) {
        let Some(shape) = &grammar.rules[rule].shape else {
            return;
        };
        let Form::Token(own, token) = &shape.form else {
            return;
        };
        let place = self.by_spelling[&(&*token.written, token.name.as_deref())];
        let uses = self.versions[place].uses
            + usize::from(grammar.directives.externals.contains(&token.written));
        let stays_rule = matches!(token.kind, TokenKind::TreeSitter { .. })
            && (uses > 1 || (shape.is_hidden && token.literal.is_some()));
        if *own == rule && !stays_rule {
            self.by_rule.insert(rule, place);
        }
    }

    fn add_extra(&mut self, grammar: &'a Grammar, extra: &'a Form) {
        match extra {
            Form::Rule(rule) => match self.by_rule.get(rule) {
                Some(&place) => self.versions[place].is_extra = true,
                None => self.extra_rules.push(*rule),
            },
            Form::Token(rule, token) => {
                let known = self.versions.len();
                let place = self.mention(grammar, *rule, token);
                let version = &mut self.versions[place];
                version.is_separator |= place == known && grammar.notation == Notation::TreeSitter;
                version.is_extra = !version.is_separator;
            }
            _ => {}
        }
    }

    fn named(&self, grammar: &Grammar, name: &str) -> Option<usize> {
        let by_rule = grammar.find(name).and_then(|rule| self.by_rule.get(&rule));
        self.by_spelling.get(&(name, None)).or(by_rule).copied()
    }
}
