//! The tokens of two versions under one numbering.
//!
//! Which token stands for which is only a guess that the proofs start from. They check what they
//! need of it.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

use super::job::RuleFindings;
use super::nfa::{Nfa, Overlap};
use super::tokens::{Definition, DefinitionId, Tokens, UNKNOWN};
use crate::alphabet::CharSet;
use crate::grammar::Notation;
use crate::grammar::model::RuleId;
use crate::grammar::model::shape::Form;
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lr::{END, TokenId, TokenSet};

/// A side, and one of its tokens.
type Sided = (usize, TokenId);

/// The definition of one token on each side that has it. [`END`] alone has none.
type Partners = [Option<DefinitionId>; 2];

pub(crate) struct Vocabulary<'a> {
    pub(super) sides: Sides<'a>,
    tokens: [Tokens<'a>; 2],
    partners: IndexVec<TokenId, Partners>,
    /// The reverse of `partners`, for each side.
    ids: [IndexVec<DefinitionId, TokenId>; 2],
    /// What is known of the two definitions of each token, each taken on its own.
    pub(super) findings: IndexVec<TokenId, Finding>,
    overlaps: RefCell<HashMap<[Sided; 2], Rc<Overlap>>>,
}

impl<'a> Vocabulary<'a> {
    /// The tokens that the `entries` lead to.
    pub(super) fn new(
        sides: Sides<'a>,
        entries: [RuleId; 2],
        pairing: &Pairing,
        findings: &RuleFindings,
    ) -> Self {
        let tokens = [OLD, NEW].map(|side| Tokens::new(sides[side], entries[side]));
        let partners = pair_tokens(&tokens, pairing);
        let ids = [OLD, NEW].map(|side| {
            let mut ids: IndexVec<DefinitionId, _> =
                index_vec![END; tokens[side].definitions.len()];
            for (token, partners) in partners.iter_enumerated() {
                if let Some(definition) = partners[side] {
                    ids[definition] = token;
                }
            }
            ids
        });
        let finding = |partners: &Partners| match *partners {
            [None, None] => Finding::same(),
            [Some(old), Some(new)] => {
                let definitions = [&tokens[OLD].definitions[old], &tokens[NEW].definitions[new]];
                token_finding(sides, definitions, findings)
            }
            _ => Finding::default(),
        };
        let findings = partners.iter().map(finding).collect();
        Self {
            sides,
            tokens,
            partners,
            ids,
            findings,
            overlaps: RefCell::default(),
        }
    }

    /// The number of tokens, with [`END`].
    pub(super) fn len(&self) -> usize {
        self.partners.len()
    }

    /// The tokens of either side, without [`END`].
    pub(super) fn tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        TokenId::all(self.len()).skip(1)
    }

    pub(super) fn is_lark(&self) -> bool {
        self.sides[NEW].notation == Notation::Lark
    }

    pub(super) fn get(&self, side: usize, token: TokenId) -> Option<&Definition<'a>> {
        Some(&self.tokens[side].definitions[self.partners[token][side]?])
    }

    /// The tokens of a side, in its own order.
    pub(super) fn all(&self, side: usize) -> impl Iterator<Item = (TokenId, &Definition<'a>)> {
        let ids = self.ids[side].iter().copied();
        ids.zip(&self.tokens[side].definitions)
    }

    /// The tokens of a side that pass a test.
    pub(super) fn select(
        &self,
        side: usize,
        test: impl Fn(TokenId, &Definition) -> bool,
    ) -> TokenSet {
        let mut set = TokenSet::new(self.len());
        for (token, definition) in self.all(side) {
            if test(token, definition) {
                set.add(token);
            }
        }
        set
    }

    /// The tokens that a lexer may return where its parser expects some: those and the extras, but
    /// not [`END`].
    pub(super) fn valid(&self, side: usize, expected: &TokenSet) -> TokenSet {
        self.select(side, |token, own| expected.contains(token) || own.is_extra)
    }

    pub(super) fn name(&self, token: TokenId) -> &'a str {
        self.get(NEW, token)
            .or(self.get(OLD, token))
            .map_or("the end of the input", |definition| definition.name)
    }

    /// The token that a form is, if it is one.
    pub(super) fn token(&self, side: usize, form: &Form) -> Option<TokenId> {
        Some(self.ids[side][self.tokens[side].of_form(form)?])
    }

    /// The token that a directive names, by its rule or by how it is written.
    pub(super) fn named(&self, side: usize, name: &str) -> Option<TokenId> {
        Some(self.ids[side][self.tokens[side].named(name)?])
    }

    pub(super) fn is_used(&self, side: usize, rule: RuleId) -> bool {
        self.tokens[side].is_used[rule]
    }

    pub(super) fn extra_rules(&self, side: usize) -> &[RuleId] {
        &self.tokens[side].extra_rules
    }

    /// Nothing if the token is not known, or too large.
    pub(super) fn nfa(&self, side: usize, token: TokenId) -> Option<&Nfa<'a>> {
        self.tokens[side].nfa(self.partners[token][side]?)
    }

    /// At least the characters that a token can begin with, if the side has it.
    pub(super) fn first_characters(&self, side: usize, token: TokenId) -> Option<&CharSet> {
        Some(self.tokens[side].first_characters(self.partners[token][side]?))
    }

    /// Whether two tokens may begin with the same character.
    pub(super) fn begin_alike(&self, tokens: [Sided; 2]) -> bool {
        match tokens.map(|(side, token)| self.first_characters(side, token)) {
            [Some(one), Some(other)] => !one.intersect(other).is_empty(),
            _ => false,
        }
    }

    /// How the texts of two tokens overlap. A token that only code supplies overlaps with none.
    pub(super) fn overlap(&self, tokens: [Sided; 2]) -> Rc<Overlap> {
        self.overlaps
            .borrow_mut()
            .entry(tokens)
            .or_insert_with(|| Rc::new(self.find_overlap(tokens)))
            .clone()
    }

    fn find_overlap(&self, tokens: [Sided; 2]) -> Overlap {
        let has_text = |(side, token)| self.get(side, token).is_some_and(|own| !own.has_no_text());
        if !tokens.into_iter().all(has_text) || !self.begin_alike(tokens) {
            return Overlap::default();
        }
        match tokens.map(|(side, token)| self.nfa(side, token)) {
            [Some(one), Some(other)] => one.overlap(other),
            _ => Overlap::total(),
        }
    }
}

/// A reason to take two definitions for one token.
#[derive(Clone, Copy)]
enum Evidence {
    PairedAndWrittenAlike,
    WrittenAlike,
    Paired,
}

/// Numbers the tokens: [`END`], those of the old side, and those that only the new side has.
fn pair_tokens(tokens: &[Tokens; 2], pairing: &Pairing) -> IndexVec<TokenId, Partners> {
    let [old, new] = tokens.each_ref().map(|tokens| &tokens.definitions);
    let are_paired =
        |old: &Definition, new: &Definition| pairing.partner(OLD, old.rule) == Some(new.rule);
    let mut partner_of: IndexVec<DefinitionId, Option<DefinitionId>> = index_vec![None; old.len()];
    let mut is_taken: IndexVec<DefinitionId, bool> = index_vec![false; new.len()];
    for evidence in [
        Evidence::PairedAndWrittenAlike,
        Evidence::WrittenAlike,
        Evidence::Paired,
    ] {
        for own in old {
            if partner_of[own.id].is_some() {
                continue;
            }
            let fits = |other: &Definition| match evidence {
                Evidence::PairedAndWrittenAlike => {
                    are_paired(own, other) && are_written_alike(own, other)
                }
                Evidence::WrittenAlike => are_written_alike(own, other),
                Evidence::Paired => are_paired(own, other),
            };
            if let Some(other) = new.iter().find(|other| !is_taken[other.id] && fits(other)) {
                partner_of[own.id] = Some(other.id);
                is_taken[other.id] = true;
            }
        }
    }
    let mut partners = index_vec![[None, None]];
    for (own, &other) in partner_of.iter_enumerated() {
        partners.push([Some(own), other]);
    }
    for own in new.indices().filter(|&own| !is_taken[own]) {
        partners.push([None, Some(own)]);
    }
    partners
}

fn are_written_alike(old: &Definition, new: &Definition) -> bool {
    old.token.written == new.token.written && *old.token != UNKNOWN
}

/// What is known of two definitions that [`pair_tokens`] has joined.
fn token_finding(sides: Sides, [old, new]: [&Definition; 2], findings: &RuleFindings) -> Finding {
    if are_written_alike(old, new) {
        return Finding::same();
    }
    // So their rules are a pair. A rule says what its token matches, but not whether separators
    // may come first, nor that tree-sitter takes `{2,}` for `{2}`.
    let is_misread =
        |side: usize, rule: RuleId| sides[side].rules[rule].body.has_count_open_from_two();
    if old.is_immediate() != new.is_immediate()
        || is_misread(OLD, old.rule)
        || is_misread(NEW, new.rule)
    {
        return Finding::default();
    }
    findings[old.rule].clone().unwrap_or_default()
}
