//! Whether the lexer of one side makes the choices that the other's makes.
//!
//! Take a text that one side, the *source*, accepts. At some place its parser expects a set of
//! tokens, and its lexer chooses `t`. The lexer of the *target* chooses `t` there too, with the
//! same end, if
//!
//! - `t` matches as it did wherever something follows that can follow `t`, and
//! - each other token that the target expects either stood to `t` just so in the source, and so
//!   lost there too, or cannot win at that place at all.
//!
//! All that is unknown about a token counts against it.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;

use hashbrown::{HashMap, HashSet};

use super::flatten::Flat;
use super::table::Lexer;
use super::tree_sitter::preference;
use super::vocabulary::Vocabulary;
use crate::alphabet::CharSet;
use crate::grammar::model::shape::TokenKind;
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::lr::{END, TokenId, TokenSet};
use crate::grammar::proof::terminals::ask;
use crate::limits::Limits;
use crate::question::{Verdict, View};
use crate::regex::tree::{Node, Tree};

/// Why a proof fails.
pub(super) type Doubt = String;

pub(super) struct Rivals<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    lexers: &'v [Lexer<'v, 'a>; 2],
    flat: &'v Flat,
    source: usize,
    limits: &'v Limits,
    followers: OnceCell<Vec<TokenSet>>,
    following_characters: Vec<OnceCell<CharSet>>,
    agreements: RefCell<HashMap<[TokenId; 2], bool>>,
    checked: RefCell<HashSet<[TokenSet; 2]>>,
}

/// All that a lexer's choice between two tokens depends on, besides what they match.
#[derive(PartialEq)]
struct Standing {
    /// Nothing if it is not known.
    order: Option<Ordering>,
    /// In Lark, whether each covers the other, and whether it absorbs it.
    covering: [bool; 4],
}

impl<'v, 'a> Rivals<'v, 'a> {
    /// `flat` is the source.
    pub(super) fn new(
        vocabulary: &'v Vocabulary<'a>,
        lexers: &'v [Lexer<'v, 'a>; 2],
        source: usize,
        flat: &'v Flat,
        limits: &'v Limits,
    ) -> Self {
        Self {
            vocabulary,
            lexers,
            flat,
            source,
            limits,
            followers: OnceCell::new(),
            following_characters: vec![OnceCell::new(); vocabulary.len()],
            agreements: RefCell::default(),
            checked: RefCell::default(),
        }
    }

    fn target(&self) -> usize {
        1 - self.source
    }

    /// Checks what does not depend on the state of the parser.
    pub(super) fn check_directives(&self) -> Result<(), Doubt> {
        let vocabulary = self.vocabulary;
        for token in 1..vocabulary.len() {
            let [own, other] = [self.source, self.target()].map(|side| {
                vocabulary
                    .get(side, token)
                    .map(|own| (own.is_extra, own.is_separator, own.is_external))
            });
            let is_fine = match (own, other) {
                (Some(own), Some(other)) => {
                    own == other && (!own.1 || vocabulary.findings[token].proven)
                }
                (Some((is_extra, is_separator, _)), None) => !is_extra && !is_separator,
                (None, other) => other.is_none_or(|(_, is_separator, _)| !is_separator),
            };
            if !is_fine {
                return Err(format!(
                    "{} is skipped, or supplied by code, in another way",
                    vocabulary.name(token)
                ));
            }
        }
        if let [Lexer::TreeSitter(old), Lexer::TreeSitter(new)] = self.lexers {
            let is_shared = |&token: &TokenId| {
                [OLD, NEW]
                    .iter()
                    .all(|&side| vocabulary.get(side, token).is_some())
            };
            let is_keyword_alike =
                |token| old.keywords.contains(token) == new.keywords.contains(token);
            if old.word != new.word
                || !(1..vocabulary.len())
                    .filter(is_shared)
                    .all(is_keyword_alike)
            {
                return Err("the word token, or what is a keyword, changed".to_owned());
            }
        }
        Ok(())
    }

    /// Checks two lexers that have the same tokens, whichever of them are expected together.
    pub(super) fn check_all_alike(&self) -> Result<(), Doubt> {
        self.check_directives()?;
        if let Some(token) =
            (1..self.vocabulary.len()).find(|&token| !self.vocabulary.findings[token].proven)
        {
            return Err(format!("{} changed", self.vocabulary.name(token)));
        }
        for token in 1..self.vocabulary.len() {
            for rival in 1..token {
                if self.may_change_places(rival, token) {
                    return Err(self.takes_text(rival, token));
                }
            }
        }
        Ok(())
    }

    /// Whether two tokens that both sides have can compete, and do not surely stand to each other
    /// as they did.
    pub(super) fn may_change_places(&self, rival: TokenId, token: TokenId) -> bool {
        let compete = |side| {
            let overlap = self.vocabulary.overlap([(side, rival), (side, token)]);
            if self.vocabulary.is_lark() {
                !overlap.is_none()
            } else {
                overlap.same.is_some()
            }
        };
        !self.stand_alike([rival, token]) && (compete(OLD) || compete(NEW))
    }

    fn stand_alike(&self, tokens: [TokenId; 2]) -> bool {
        let [old, new] = [OLD, NEW].map(|side| self.standing(side, tokens));
        let [old_layout, new_layout] = self
            .vocabulary
            .sides
            .map(|grammar| grammar.directives.layout);
        old == new && (old.order.is_some() || old_layout == new_layout)
    }

    fn standing(&self, side: usize, [one, other]: [TokenId; 2]) -> Standing {
        match &self.lexers[side] {
            Lexer::Lark(lexer) => {
                let covering = [
                    lexer.covers(one, other),
                    lexer.covers(other, one),
                    lexer.absorbs(one, other),
                    lexer.absorbs(other, one),
                ];
                // A string that is absorbed is not tried, so its place in the order does not count.
                let order = if covering[2] || covering[3] {
                    Some(Ordering::Equal)
                } else {
                    lexer.order([one, other])
                };
                Standing { order, covering }
            }
            Lexer::TreeSitter(_) => {
                let [one, other] =
                    [one, other].map(|token| self.vocabulary.get(side, token).map(preference));
                Standing {
                    order: Some(one.cmp(&other)),
                    covering: [false; 4],
                }
            }
        }
    }

    fn takes_text(&self, rival: TokenId, token: TokenId) -> Doubt {
        format!(
            "{} and {} compete for text in a new way",
            self.vocabulary.name(rival),
            self.vocabulary.name(token)
        )
    }

    /// Checks a place where the source expects some tokens and the target others.
    pub(super) fn check(&self, source: &TokenSet, target: &TokenSet) -> Result<(), Doubt> {
        if !self
            .checked
            .borrow_mut()
            .insert([source.clone(), target.clone()])
        {
            return Ok(());
        }
        let vocabulary = self.vocabulary;
        for token in source
            .iter()
            .chain(target.iter())
            .filter(|&token| source.contains(token) != target.contains(token))
        {
            let mut versions = [OLD, NEW]
                .into_iter()
                .filter_map(|side| vocabulary.get(side, token));
            if !vocabulary.is_lark()
                && versions.any(|version| version.is_external || version.is_extra)
            {
                return Err(format!(
                    "{} is expected in other places",
                    vocabulary.name(token)
                ));
            }
        }
        let chosen = vocabulary.those(self.source, |token, version| {
            source.contains(token) || version.is_extra
        });
        let (own, other) = (
            self.tried(self.source, source),
            self.tried(self.target(), target),
        );
        for token in chosen.iter() {
            if !other.contains(token) {
                // The source cannot have chosen it here, but it may have hidden a string that it
                // covers.
                let is_rival = |rival| {
                    rival != token
                        && vocabulary
                            .overlap([(self.source, rival), (self.source, token)])
                            .same
                            .is_some()
                };
                match own.iter().find(|&rival| is_rival(rival)) {
                    Some(rival) => return Err(self.takes_text(rival, token)),
                    None => continue,
                }
            }
            if !self.keeps(token) {
                return Err(format!("{} may now end elsewhere", vocabulary.name(token)));
            }
            for rival in other.iter().filter(|&rival| rival != token) {
                let lost_before = own.contains(rival)
                    && self.stand_alike([rival, token])
                    && (vocabulary.is_lark() || vocabulary.findings[token].proven)
                    && (vocabulary.findings[rival].proven || self.agrees(rival, token));
                if !lost_before && !self.cannot_win(rival, token, &own) {
                    return Err(self.takes_text(rival, token));
                }
            }
        }
        Ok(())
    }

    /// The tokens that the lexer tries where the parser expects some.
    fn tried(&self, side: usize, expected: &TokenSet) -> TokenSet {
        let mut tried = self.vocabulary.those(side, |token, version| {
            expected.contains(token) || version.is_extra
        });
        if let Lexer::TreeSitter(lexer) = &self.lexers[side]
            && let Some(word) = lexer
                .word
                .filter(|_| tried.iter().any(|token| lexer.keywords.contains(token)))
        {
            tried.add(word);
        }
        tried
    }

    /// Whether a token of the source matches in the target as it did, wherever something follows
    /// that can follow it.
    pub(super) fn keeps(&self, token: TokenId) -> bool {
        let finding = &self.vocabulary.findings[token];
        if finding.proven || self.vocabulary.is_lark() {
            return finding.proven || self.agrees(token, token);
        }
        let longer = &self
            .vocabulary
            .overlap([(self.target(), token), (self.source, token)])
            .longer;
        finding.within[self.source]
            && longer
                .intersect(self.following_characters(token))
                .is_empty()
            && [OLD, NEW]
                .into_iter()
                .all(|side| self.is_plain(side, token))
    }

    /// In tree-sitter, whether a token has no precedence and cannot begin within separators.
    fn is_plain(&self, side: usize, token: TokenId) -> bool {
        self.vocabulary
            .nfa(side, token)
            .is_some_and(|nfa| !nfa.has_precedence())
            && !self.meets_separators(side, token)
    }

    fn meets_separators(&self, side: usize, token: TokenId) -> bool {
        let mut separators = self
            .vocabulary
            .all(side)
            .filter(|(_, version)| version.is_separator);
        separators.any(|(separator, _)| self.begin_alike(side, [separator, token]))
    }

    fn begin_alike(&self, side: usize, tokens: [TokenId; 2]) -> bool {
        let [one, other] = tokens.map(|token| self.vocabulary.first_characters(side, token));
        one.zip(other)
            .is_some_and(|(one, other)| !one.intersect(other).is_empty())
    }

    /// Whether a token of the target cannot win where the source chose `token` among those that it
    /// `tried`.
    fn cannot_win(&self, rival: TokenId, token: TokenId, tried: &TokenSet) -> bool {
        let (vocabulary, target) = (self.vocabulary, self.target());
        let [Some(own), Some(other)] = [token, rival].map(|token| vocabulary.get(target, token))
        else {
            return false;
        };
        if [own, other]
            .iter()
            .any(|version| version.token.kind == TokenKind::External)
        {
            return true;
        }
        let overlap = vocabulary.overlap([(target, rival), (self.source, token)]);
        if overlap.same.is_some()
            || !overlap
                .longer
                .intersect(self.following_characters(token))
                .is_empty()
        {
            return false;
        }
        if vocabulary.is_lark() {
            // Of two strings the longer is tried first. A covered string takes the place of its
            // pattern.
            let is_shorter_string = own.token.literal.is_some()
                && other.token.literal.is_some()
                && own.token.priority == other.token.priority;
            let is_apart = |side| self.standing(side, [rival, token]).covering == [false; 4];
            return (!overlap.shorter || is_shorter_string)
                && is_apart(target)
                && (!tried.contains(rival) || is_apart(self.source));
        }
        let has_precedence = |token| {
            vocabulary
                .nfa(target, token)
                .is_none_or(|nfa| nfa.has_precedence())
        };
        !(self.meets_separators(target, rival)
            || self.meets_separators(target, token)
            || (self.begin_alike(target, [rival, token])
                && (has_precedence(rival) || has_precedence(token))))
    }

    /// In Lark, whether a terminal matches alike on both sides wherever the source can have chosen
    /// `chosen`.
    fn agrees(&self, token: TokenId, chosen: TokenId) -> bool {
        let find = || {
            let tree = |side, token| Some(&self.vocabulary.get(side, token)?.pattern?.tree);
            let (own, other, place) = (
                tree(self.source, token)?,
                tree(self.target(), token)?,
                tree(self.source, chosen)?,
            );
            // The groups of two patterns would share their numbers.
            if [own, other, place]
                .iter()
                .flat_map(|tree| tree.root.walk())
                .any(|node| matches!(node, Node::Backref { .. } | Node::Captured(..)))
            {
                return None;
            }
            let misfit = Node::set(self.following_characters(chosen).complement());
            let guard = place.root.clone().atomic().then(misfit.not_ahead()).ahead();
            let groups = own.groups.max(other.groups).max(place.groups);
            let [own, other] = [own, other].map(|tree| Tree {
                root: guard.clone().then(tree.root.clone()),
                groups,
                ..tree.clone()
            });
            Some(
                ask([&own, &other], View::Offsets, self.limits)
                    .ok()?
                    .verdict
                    == Verdict::Same,
            )
        };
        if let Some(&known) = self.agreements.borrow().get(&[token, chosen]) {
            return known;
        }
        let agrees = find() == Some(true);
        self.agreements.borrow_mut().insert([token, chosen], agrees);
        agrees
    }

    /// At least the characters that can come right after a token in a text that the source accepts.
    fn following_characters(&self, token: TokenId) -> &CharSet {
        self.following_characters[token].get_or_init(|| {
            let vocabulary = self.vocabulary;
            let followers = self.followers.get_or_init(|| self.flat.bnf.followers());
            let is_anywhere = vocabulary.get(self.source, token).is_none_or(|version| version.is_extra);
            let mut all = CharSet::default();
            for (next, version) in vocabulary.all(self.source) {
                // Lark finds a string through the pattern that covers it, which so has the string's
                // followers too.
                let follows = |before: TokenId| {
                    followers[before].contains(next)
                        && (before == token
                            || matches!(&self.lexers[self.source], Lexer::Lark(lexer) if lexer.covers(token, before)))
                };
                if is_anywhere || version.is_extra || version.is_separator || (END + 1..vocabulary.len()).any(follows) {
                    all = all.union(vocabulary.first_characters(self.source, next).unwrap_or(&CharSet::all()));
                }
            }
            all
        })
    }
}
