//! Whether the lexer of one side makes the choices that the other's makes.
//!
//! Take a text that one side, the *source*, accepts. At some place its parser expects a set of
//! tokens, and its lexer chooses `t`. The lexer of the *target* chooses `t` there too, with the
//! same end, if
//!
//! - `t` matches as it did wherever something follows that can follow `t`, and
//! - each other token that the target expects, a *rival*, either stood to `t` just so in the
//!   source, and so lost there too, or cannot win at that place at all.
//!
//! All that is unknown about a token counts against it.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;

use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

use super::flat::Flat;
use super::table::Lexer;
use super::tree_sitter::preference;
use super::vocabulary::Vocabulary;
use crate::alphabet::CharSet;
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
    source_flat: &'v Flat,
    source: usize,
    target: usize,
    limits: &'v Limits,
    /// For each token, those that can come right after it in the source.
    followers: OnceCell<IndexVec<TokenId, TokenSet>>,
    /// What the methods of these names have found so far.
    following_characters: IndexVec<TokenId, OnceCell<CharSet>>,
    matches_alike: RefCell<HashMap<[TokenId; 2], bool>>,
    /// The arguments of [`Self::check`] so far. They all passed, since a failure ends the proof.
    checked: RefCell<HashSet<[TokenSet; 2]>>,
}

/// All that a lexer's choice between two tokens depends on, besides what they match.
#[derive(Default, PartialEq)]
struct Standing {
    /// Nothing if it is not known.
    order: Option<Ordering>,
    /// In Lark, whether the first covers the second, and the reverse.
    covers: [bool; 2],
    /// The same for absorbing, which implies covering.
    absorbs: [bool; 2],
}

impl<'v, 'a> Rivals<'v, 'a> {
    pub(super) fn new(
        vocabulary: &'v Vocabulary<'a>,
        lexers: &'v [Lexer<'v, 'a>; 2],
        source: usize,
        source_flat: &'v Flat,
        limits: &'v Limits,
    ) -> Self {
        Self {
            vocabulary,
            lexers,
            source_flat,
            source,
            target: 1 - source,
            limits,
            followers: OnceCell::new(),
            following_characters: index_vec![OnceCell::new(); vocabulary.len()],
            matches_alike: RefCell::default(),
            checked: RefCell::default(),
        }
    }

    /// Checks what does not depend on the state of the parser.
    pub(super) fn check_directives(&self) -> Result<(), Doubt> {
        for token in self.vocabulary.tokens() {
            if !self.keeps_role(token) {
                let name = self.vocabulary.name(token);
                return Err(format!(
                    "{name} is skipped, or supplied by code, in another way"
                ));
            }
        }
        if !self.keeps_keywords() {
            return Err("the word token, or what is a keyword, changed".to_owned());
        }
        Ok(())
    }

    /// Whether a token is skipped, or supplied by code, in the target as it is in the source.
    fn keeps_role(&self, token: TokenId) -> bool {
        let source = self.vocabulary.get(self.source, token);
        let target = self.vocabulary.get(self.target, token);
        match (source, target) {
            // A separator is part of every token and is never checked as a rival, so it must not
            // change at all.
            (Some(source), Some(target)) => {
                source.is_extra == target.is_extra
                    && source.is_separator == target.is_separator
                    && source.is_external == target.is_external
                    && (!source.is_separator || self.is_same(token))
            }
            // No table mentions what is skipped, so nothing else would notice that it is gone.
            (Some(source), None) => !source.is_extra && !source.is_separator,
            // A new extra is checked as a rival in every state.
            (None, Some(target)) => !target.is_separator,
            (None, None) => true,
        }
    }

    /// In tree-sitter `if` matches the start of `iffy`, unless it is a keyword.
    fn keeps_keywords(&self) -> bool {
        let [Lexer::TreeSitter(old), Lexer::TreeSitter(new)] = self.lexers else {
            return true;
        };
        let vocabulary = self.vocabulary;
        let mut shared = vocabulary.tokens().filter(|&token| {
            vocabulary.get(OLD, token).is_some() && vocabulary.get(NEW, token).is_some()
        });
        old.word == new.word
            && shared.all(|token| old.keywords.contains(token) == new.keywords.contains(token))
    }

    /// Whether a token, on its own, is proven to match the same on both sides.
    fn is_same(&self, token: TokenId) -> bool {
        self.vocabulary.findings[token].proven
    }

    /// Checks two lexers that have the same tokens, whichever of them are expected together.
    pub(super) fn check_all_alike(&self) -> Result<(), Doubt> {
        self.check_directives()?;
        let vocabulary = self.vocabulary;
        if let Some(token) = vocabulary.tokens().find(|&token| !self.is_same(token)) {
            return Err(format!("{} changed", vocabulary.name(token)));
        }
        for token in vocabulary.tokens() {
            for rival in vocabulary.tokens().take_while(|&rival| rival < token) {
                if self.may_change_places(rival, token) {
                    return Err(self.competition(rival, token));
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
            // Lark takes the first match of any length. In tree-sitter the order only breaks ties.
            if self.vocabulary.is_lark() {
                !overlap.is_none()
            } else {
                overlap.same.is_some()
            }
        };
        !self.stand_alike(rival, token) && (compete(OLD) || compete(NEW))
    }

    fn stand_alike(&self, one: TokenId, other: TokenId) -> bool {
        let [old, new] = [OLD, NEW].map(|side| self.standing(side, one, other));
        // An order that is not known comes from the names that Lark makes up. It makes up the same
        // ones if the rules are laid out as they were.
        let layouts = self
            .vocabulary
            .sides
            .map(|grammar| grammar.directives.layout);
        old == new && (old.order.is_some() || layouts[OLD] == layouts[NEW])
    }

    fn standing(&self, side: usize, one: TokenId, other: TokenId) -> Standing {
        let Lexer::Lark(lexer) = &self.lexers[side] else {
            let preference = |token| self.vocabulary.get(side, token).map(preference);
            return Standing {
                order: Some(preference(one).cmp(&preference(other))),
                ..Standing::default()
            };
        };
        let absorbs = [lexer.absorbs(one, other), lexer.absorbs(other, one)];
        // A string that is absorbed is not tried, so its place in the order does not count.
        let order = if absorbs.contains(&true) {
            Some(Ordering::Equal)
        } else {
            lexer.order(one, other)
        };
        Standing {
            order,
            covers: [lexer.covers(one, other), lexer.covers(other, one)],
            absorbs,
        }
    }

    fn competition(&self, rival: TokenId, token: TokenId) -> Doubt {
        format!(
            "{} and {} compete for text in a new way",
            self.vocabulary.name(rival),
            self.vocabulary.name(token)
        )
    }

    /// Checks a place where the source expects some tokens and the target others. The caller must
    /// have shown that the target expects each token with which the source can go on to accept.
    pub(super) fn check(&self, source: &TokenSet, target: &TokenSet) -> Result<(), Doubt> {
        let is_new = self
            .checked
            .borrow_mut()
            .insert([source.clone(), target.clone()]);
        if !is_new {
            return Ok(());
        }
        self.check_externals_and_extras(source, target)?;
        let source_tries = self.tried(self.source, source);
        let target_tries = self.tried(self.target, target);
        for token in self.vocabulary.valid(self.source, source).iter() {
            if target_tries.contains(token) {
                self.check_choice(token, &source_tries, &target_tries)?;
            } else {
                self.check_dropped(token, &source_tries)?;
            }
        }
        if source.contains(END) {
            self.check_end(&source_tries, &target_tries)?;
        }
        Ok(())
    }

    /// tree-sitter skips separators before the end of the input, and a new token, such as a line
    /// break, may take them. A token that the source tries too was checked as a choice.
    fn check_end(&self, source_tries: &TokenSet, target_tries: &TokenSet) -> Result<(), Doubt> {
        for rival in target_tries.iter() {
            if !source_tries.contains(rival) && self.meets_separators(self.target, rival) {
                return Err(self.competition(rival, END));
            }
        }
        Ok(())
    }

    /// tree-sitter tells its scanner which external tokens are expected, and the scanner may do
    /// anything with that. An extra that becomes expected is shifted, where it would be skipped.
    fn check_externals_and_extras(
        &self,
        source: &TokenSet,
        target: &TokenSet,
    ) -> Result<(), Doubt> {
        if self.vocabulary.is_lark() {
            return Ok(());
        }
        for token in source.iter().chain(target.iter()) {
            if source.contains(token) && target.contains(token) {
                continue;
            }
            let definitions = [OLD, NEW].map(|side| self.vocabulary.get(side, token));
            if definitions
                .iter()
                .flatten()
                .any(|own| own.is_external || own.is_extra)
            {
                let name = self.vocabulary.name(token);
                return Err(format!("{name} is expected in other places"));
            }
        }
        Ok(())
    }

    /// The tokens that the lexer tries where the parser expects some. For a keyword, tree-sitter
    /// tries the word.
    fn tried(&self, side: usize, expected: &TokenSet) -> TokenSet {
        let mut tried = self.vocabulary.valid(side, expected);
        if let Lexer::TreeSitter(lexer) = &self.lexers[side]
            && let Some(word) = lexer.word
            && tried.iter().any(|token| lexer.keywords.contains(token))
        {
            tried.add(word);
        }
        tried
    }

    /// A token that the target does not try is in no text that the source accepts here. But it may
    /// have absorbed a string, which without it is tried at its own place in the order.
    fn check_dropped(&self, token: TokenId, source_tries: &TokenSet) -> Result<(), Doubt> {
        for rival in source_tries.iter().filter(|&rival| rival != token) {
            let overlap = self
                .vocabulary
                .overlap([(self.source, rival), (self.source, token)]);
            if overlap.same.is_some() {
                return Err(self.competition(rival, token));
            }
        }
        Ok(())
    }

    /// Checks that the target chooses a token where the source did.
    fn check_choice(
        &self,
        token: TokenId,
        source_tries: &TokenSet,
        target_tries: &TokenSet,
    ) -> Result<(), Doubt> {
        if !self.keeps_end(token) {
            return Err(format!(
                "{} may now end elsewhere",
                self.vocabulary.name(token)
            ));
        }
        for rival in target_tries.iter().filter(|&rival| rival != token) {
            let lost_before = source_tries.contains(rival) && self.loses_again(rival, token);
            if !lost_before && !self.cannot_win(rival, token, source_tries) {
                return Err(self.competition(rival, token));
            }
        }
        Ok(())
    }

    /// Whether a rival that lost to a token in the source loses to it in the target too.
    fn loses_again(&self, rival: TokenId, token: TokenId) -> bool {
        // Lark tries one terminal at a time, so it is enough that the winner ends as it did.
        // tree-sitter runs them together, and how far one gets decides how far the other may go.
        self.stand_alike(rival, token)
            && (self.vocabulary.is_lark() || self.is_same(token))
            && (self.is_same(rival) || self.matches_alike(rival, token))
    }

    /// Whether a token of the source matches in the target as it did, wherever something follows
    /// that can follow it.
    pub(super) fn keeps_end(&self, token: TokenId) -> bool {
        if self.is_same(token) {
            return true;
        }
        if self.vocabulary.is_lark() {
            return self.matches_alike(token, token);
        }
        // The target's token has each text of the source's, and cannot run on after it. That
        // settles the longest match, which is what tree-sitter takes of a plain token.
        let overlap = self
            .vocabulary
            .overlap([(self.target, token), (self.source, token)]);
        self.vocabulary.findings[token].within[self.source]
            && !self.may_follow(token, &overlap.longer)
            && self.is_plain(OLD, token)
            && self.is_plain(NEW, token)
    }

    /// In tree-sitter, whether a token has no precedence and cannot begin within separators.
    fn is_plain(&self, side: usize, token: TokenId) -> bool {
        !self.may_have_precedence(side, token) && !self.meets_separators(side, token)
    }

    fn may_have_precedence(&self, side: usize, token: TokenId) -> bool {
        let nfa = self.vocabulary.nfa(side, token);
        nfa.is_none_or(|nfa| nfa.has_precedence())
    }

    /// Whether a token may begin as a separator does. It can then start before its rivals, or
    /// after them, while an overlap only tells of tokens that start at one place.
    fn meets_separators(&self, side: usize, token: TokenId) -> bool {
        self.vocabulary.all(side).any(|(other, definition)| {
            definition.is_separator && self.vocabulary.begin_alike([(side, other), (side, token)])
        })
    }

    /// Whether a token of the target cannot win where the source chose `token`.
    fn cannot_win(&self, rival: TokenId, token: TokenId, source_tries: &TokenSet) -> bool {
        let Self {
            vocabulary,
            source,
            target,
            ..
        } = *self;
        let [Some(own), Some(other)] = [token, rival].map(|token| vocabulary.get(target, token))
        else {
            return false;
        };
        // Outside code decides about these, before the lexer or after it.
        if own.has_no_text() || other.has_no_text() {
            return true;
        }
        // The rival must match neither the text of the token, nor that and more of the input.
        let overlap = vocabulary.overlap([(target, rival), (source, token)]);
        if overlap.same.is_some() || self.may_follow(token, &overlap.longer) {
            return false;
        }
        // It may still match a shorter text.
        if vocabulary.is_lark() {
            // That wins if it is tried first. Of two strings of one priority, the longer is.
            let is_tried_later = own.is_literal()
                && other.is_literal()
                && own.token.priority == other.token.priority;
            // A covered string takes the place of its pattern, whichever of the two has matched.
            let is_apart = |side| self.standing(side, rival, token).covers == [false; 2];
            return (!overlap.shorter || is_tried_later)
                && is_apart(target)
                && (!source_tries.contains(rival) || is_apart(source));
        }
        // In tree-sitter it loses to the longer, unless separators or a precedence interfere.
        let may_cut_short = vocabulary.begin_alike([(target, rival), (target, token)])
            && (self.may_have_precedence(target, rival) || self.may_have_precedence(target, token));
        !may_cut_short
            && !self.meets_separators(target, rival)
            && !self.meets_separators(target, token)
    }

    /// In Lark, whether a terminal matches alike on both sides wherever the source can have chosen
    /// `chosen`.
    fn matches_alike(&self, token: TokenId, chosen: TokenId) -> bool {
        if let Some(&known) = self.matches_alike.borrow().get(&[token, chosen]) {
            return known;
        }
        let are_alike = self
            .guarded_patterns(token, chosen)
            .is_some_and(|[one, other]| {
                let answer = ask([&one, &other], View::Offsets, self.limits);
                answer.is_ok_and(|answer| answer.verdict == Verdict::Same)
            });
        self.matches_alike
            .borrow_mut()
            .insert([token, chosen], are_alike);
        are_alike
    }

    /// The pattern of a token on each side, after `(?=(?>CHOSEN)(?![^FOLLOWING]))`. That guard
    /// holds where `chosen` matches, and the text then ends or goes on as it may.
    fn guarded_patterns(&self, token: TokenId, chosen: TokenId) -> Option<[Tree; 2]> {
        let tree = |side, token| Some(&self.vocabulary.get(side, token)?.pattern?.tree);
        let source = tree(self.source, token)?;
        let target = tree(self.target, token)?;
        let place = tree(self.source, chosen)?;
        // The groups of two patterns would share their numbers.
        let mut nodes = [source, target, place]
            .into_iter()
            .flat_map(|tree| tree.root.walk());
        if nodes.any(|node| matches!(node, Node::Backref { .. } | Node::Captured(..))) {
            return None;
        }
        let misfit = Node::set(self.following_characters(chosen).complement());
        let guard = place.root.clone().atomic().then(misfit.not_ahead()).ahead();
        let groups = source.groups.max(target.groups).max(place.groups);
        Some([source, target].map(|tree| Tree {
            root: guard.clone().then(tree.root.clone()),
            groups,
            ..tree.clone()
        }))
    }

    /// Whether any of these characters may come right after a token.
    fn may_follow(&self, token: TokenId, characters: &CharSet) -> bool {
        !characters
            .intersect(self.following_characters(token))
            .is_empty()
    }

    /// At least the characters that can come right after a token in a text that the source accepts.
    fn following_characters(&self, token: TokenId) -> &CharSet {
        self.following_characters[token].get_or_init(|| {
            let vocabulary = self.vocabulary;
            let is_anywhere = vocabulary
                .get(self.source, token)
                .is_none_or(|own| own.is_extra);
            let mut characters = CharSet::default();
            for (next, definition) in vocabulary.all(self.source) {
                let is_skipped = definition.is_extra || definition.is_separator;
                if is_anywhere || is_skipped || self.can_precede(token, next) {
                    let first = vocabulary.first_characters(self.source, next);
                    characters = characters.union(first.unwrap_or(&CharSet::all()));
                }
            }
            characters
        })
    }

    /// Whether a match of `token` can come right before `next` in the source. Lark finds a string
    /// through the pattern that covers it, which so has the followers of the string too.
    fn can_precede(&self, token: TokenId, next: TokenId) -> bool {
        let followers = self
            .followers
            .get_or_init(|| self.source_flat.bnf.followers());
        if followers[token].contains(next) {
            return true;
        }
        let Lexer::Lark(lexer) = &self.lexers[self.source] else {
            return false;
        };
        let mut strings = self.vocabulary.tokens();
        strings.any(|string| followers[string].contains(next) && lexer.covers(token, string))
    }
}
